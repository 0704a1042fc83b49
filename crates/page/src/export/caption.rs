//! The words round a slide's picture.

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
    /// What it is a picture of.
    pub subject: String,
    /// The values that were changed, and the measures.
    pub changes: Vec<String>,
    pub notes: Vec<String>,
    pub source: String,
    pub link: String,
}

/// All that differs from the model or its preset. A value that names one of the chart's lines is left to that line.
pub fn changes(
    controls: &[Control],
    settings: &[Setting],
    measures: &[MeasureControl],
    chart: &Chart,
) -> Vec<String> {
    let value =
        |(Control { name, label, .. }, Setting { value, default }): (&Control, &Setting)| {
            let at_line = format!(
                "{} = {}",
                short_name(name, label.as_deref()),
                figure(*value, 4)
            );
            let is_at_line = chart
                .traces
                .iter()
                .any(|trace| trace.label.split(", ").any(|part| part == at_line));
            (value != default && !is_at_line).then(|| {
                format!(
                    "{} = {}",
                    long_name(name, label.as_deref()),
                    number(*value, 4)
                )
            })
        };
    let first_date = chart
        .origin
        .filter(|_| !matches!(chart.horizontal, Horizontal::Time { .. }));
    let described = measures
        .iter()
        .map(|measure| description(measure, first_date));
    controls
        .iter()
        .zip(settings)
        .filter_map(value)
        .chain(described)
        .collect()
}

/// A measure with its settings. `first_date` is that of the model's day 0, if it has one.
fn description(measure: &MeasureControl, first_date: Option<f64>) -> String {
    let strength = &measure.strength;
    let (offset, factor) = strength.gauge.offset_and_factor();
    let unit = strength.gauge.unit().unwrap_or_default();
    let size = format!(
        "{}: {}{unit}",
        strength.label,
        number(offset + factor * measure.size, 3)
    );
    let start = measure.start.map(|day| match first_date {
        Some(first_date) => say!("start: {}", date(first_date + day)),
        None => say!("start: day {}", number(day, 4)),
    });
    let length = measure
        .length
        .map(|days| say!("length: {} days", number(days, 4)));
    let interval = measure.interval.map(|days| match days {
        DAYS_A_YEAR => tr!("repeated every year").into(),
        _ => say!("repeated every {} days", number(days, 4)),
    });
    let times = measure.times.map(|times| say!("{times} times in all"));
    let settings: Vec<String> = [Some(size), start, length, interval, times]
        .into_iter()
        .flatten()
        .collect();
    format!("{} ({})", measure.title, settings.join("; "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_document::figures::outbreak::{Part, panel_chart};
    use denguelab_scenario::Link;
    use denguelab_scenario::page::page;

    #[test]
    fn changed_values_and_measures_are_told_unless_a_line_tells_them() {
        let link = Link::parse(
            "model=sir&beta=0.6&gamma=0.2&compare.name=beta&compare.values=0.4&measure.1=vaccination",
        );
        let page = page(&link);
        let picture = page.outbreak.unwrap();
        let chart = panel_chart(&picture, &picture.panels[0], &link, Part::First).unwrap();
        assert_eq!(
            changes(
                &page.sheet.unwrap().controls,
                &page.settings,
                &page.measures,
                &chart
            ),
            [
                "Recovery rate = 0.2",
                "Vaccination (People vaccinated: 300; start: day 5; length: 10 days)"
            ]
        );
    }
}
