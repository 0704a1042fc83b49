//! The text around a slide's picture.

use denguelab_document::chart::{Chart, Horizontal};
use denguelab_document::dates::date;
use denguelab_document::format::{DAYS_A_YEAR, number};
use denguelab_scenario::page::names::{long_name, plain_symbol, short_name, value_text};
use denguelab_scenario::page::{Control, MeasureControl, Setting};
use denguelab_words::{say, tr};

#[derive(Clone, Debug, Default)]
pub struct Caption {
    /// What the picture shows, in a sentence or a few.
    pub finding: String,
    /// What the picture is of.
    pub subject: String,
    /// What each symbol in the names of the lines stands for.
    pub symbols: Vec<String>,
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
            changes.push(format!(
                "{name} = {}",
                value_text(setting.value, control.is_proportion)
            ));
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

/// The meaning and the unit of each control whose symbol names one of the chart's lines.
pub fn symbols(controls: &[Control], chart: &Chart) -> Vec<String> {
    let mut meanings = Vec::new();
    for control in controls {
        let Some((symbol, label)) = plain_symbol(&control.name).zip(control.label.as_ref()) else {
            continue;
        };
        let assignment = format!("{symbol} = ");
        let mut parts = chart
            .traces
            .iter()
            .flat_map(|trace| trace.label.split(", "));
        if !parts.any(|part| part.starts_with(&assignment)) {
            continue;
        }
        meanings.push(
            match control.unit.as_ref().filter(|_| !control.is_proportion) {
                Some(unit) => format!("{symbol}: {label} ({unit})"),
                None => format!("{symbol}: {label}"),
            },
        );
    }
    meanings
}

/// Whether the label of one of the chart's lines already gives this value of the control.
fn labels_a_line(control: &Control, value: f64, chart: &Chart) -> bool {
    let name = short_name(&control.name, control.label.as_deref());
    let assignment = format!("{name} = {}", value_text(value, control.is_proportion));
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
        settings.push(say!("length in days: {}", number(days, 4)));
    }
    if let Some(days) = measure.interval {
        settings.push(match days {
            DAYS_A_YEAR => tr!("repeated every year").into(),
            _ => say!("interval in days: {}", number(days, 4)),
        });
    }
    if let Some(times) = measure.times {
        settings.push(say!("number of times: {times}"));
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
        assert_eq!(symbols(&controls, &chart), ["β: Transmission rate (1/day)"]);
        assert_eq!(
            changes(&controls, &page.settings, &page.measures, &chart),
            [
                "Recovery rate = 0.2",
                "Vaccination (People vaccinated: 300; start: day 5; length in days: 10)"
            ]
        );
    }
}
