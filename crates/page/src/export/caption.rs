//! The text around a slide's picture.

use denguelab_core::figure;
use denguelab_document::chart::{Chart, Horizontal};
use denguelab_document::dates::date;
use denguelab_document::format::{DAYS_A_YEAR, number};
use denguelab_scenario::page::names::{long_name, short_name};
use denguelab_scenario::page::{Control, MeasureControl, Setting};
use denguelab_words::{say, tr};

#[derive(Clone, Debug, Default)]
pub struct Caption {
    /// What the picture shows, in a sentence or a few.
    pub finding: String,
    /// What the picture is of.
    pub subject: String,
    /// The values that were changed, and the measures.
    pub changes: Vec<String>,
    pub notes: Vec<String>,
    pub source: String,
    pub link: String,
}

/// All that differs from the model or its preset, except for values that label the chart's lines.
pub fn changes(
    controls: &[Control],
    settings: &[Setting],
    measures: &[MeasureControl],
    chart: &Chart,
) -> Vec<String> {
    let mut changes = Vec::new();
    for (control, setting) in controls.iter().zip(settings) {
        if setting.value != setting.default && !labels_a_line(control, setting.value, chart) {
            let name = long_name(&control.name, control.label.as_deref());
            changes.push(format!("{name} = {}", number(setting.value, 4)));
        }
    }

    let first_date = match chart.horizontal {
        Horizontal::Time { .. } => None,
        _ => chart.origin,
    };
    for measure in measures {
        changes.push(describe_measure(measure, first_date));
    }
    changes
}

/// Whether the label of one of the chart's lines already gives this value of the control.
fn labels_a_line(control: &Control, value: f64, chart: &Chart) -> bool {
    let name = short_name(&control.name, control.label.as_deref());
    let assignment = format!("{name} = {}", figure(value, 4));
    chart
        .traces
        .iter()
        .any(|trace| trace.label.split(", ").any(|part| part == assignment))
}

/// A measure with its settings. `first_date` is that of the model's day 0, if it has one.
fn describe_measure(measure: &MeasureControl, first_date: Option<f64>) -> String {
    let strength = &measure.strength;
    let (offset, factor) = strength.gauge.offset_and_factor();
    let size = number(offset + factor * measure.size, 3);
    let unit = strength.gauge.unit().unwrap_or_default();

    let mut settings = vec![format!("{}: {size}{unit}", strength.label)];
    if let Some(day) = measure.start {
        settings.push(match first_date {
            Some(first_date) => say!("start: {}", date(first_date + day)),
            None => say!("start: day {}", number(day, 4)),
        });
    }
    if let Some(days) = measure.length {
        settings.push(say!("length: {} days", number(days, 4)));
    }
    if let Some(days) = measure.interval {
        settings.push(match days {
            DAYS_A_YEAR => tr!("repeated every year").into(),
            _ => say!("repeated every {} days", number(days, 4)),
        });
    }
    if let Some(times) = measure.times {
        settings.push(say!("{times} times in all"));
    }
    format!("{} ({})", measure.title, settings.join("; "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_document::figures::outbreak::{Part, panel_chart};
    use denguelab_scenario::Link;
    use denguelab_scenario::page::page;

    #[test]
    fn changed_values_and_measures_are_listed_unless_they_label_a_line() {
        let link = Link::parse(
            "model=sir&beta=0.6&gamma=0.2&compare.name=beta&compare.values=0.4\
             &measure.1=vaccination",
        );
        let page = page(&link);
        let controls = page.sheet.unwrap().controls;
        let picture = page.outbreak.unwrap();
        let chart = panel_chart(&picture, &picture.panels[0], &link, Part::First).unwrap();
        assert_eq!(
            changes(&controls, &page.settings, &page.measures, &chart),
            [
                "Recovery rate = 0.2",
                "Vaccination (People vaccinated: 300; start: day 5; length: 10 days)"
            ]
        );
    }
}
