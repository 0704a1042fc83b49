//! The link's keys that compare runs at several values of one control.

use denguelab_document::format::to_digits;
use denguelab_scenario::page::Control;
use denguelab_scenario::{Link, keys, parse_number, write_number};

/// The current value and two others in increasing order: one on each side of it, if the slider's
/// range allows.
pub fn suggested_values(control: &Control, current: f64) -> Vec<f64> {
    let (low, high) = control.range;
    let others = if current == 0.0 {
        [0.25 * high, 0.5 * high]
    } else if 1.4 * current > high {
        [0.3 * current, 0.6 * current]
    } else {
        [0.6 * current, 1.4 * current]
    };

    let mut values = Vec::new();
    for other in others {
        values.push(round_to_step(other, control.step).max(low).min(high));
    }
    values.push(current);
    values.sort_by(f64::total_cmp);
    values.dedup();
    if values.len() > 1 {
        values
    } else {
        vec![low, high]
    }
}

/// Rounds to a multiple of the step or, without one, to two significant digits.
fn round_to_step(value: f64, step: Option<f64>) -> f64 {
    match step {
        Some(step) => to_digits((value / step).round() * step, 9),
        None => to_digits(value, 2),
    }
}

pub fn compared_values(link: &Link) -> Vec<f64> {
    let list = link.get(keys::COMPARE_VALUES).unwrap_or_default();
    list.split(['_', ';'])
        .filter_map(|number| parse_number(number).ok())
        .collect()
}

/// With no values, the comparison ends.
pub fn set_compared_values(link: &mut Link, values: &[f64]) {
    if values.is_empty() {
        link.set(keys::COMPARE_VALUES, None);
        link.set(keys::COMPARE_NAME, None);
        return;
    }
    let numbers: Vec<String> = values.iter().copied().map(write_number).collect();
    link.set(keys::COMPARE_VALUES, Some(&numbers.join("_")));
}

/// Compares `values` of a control. Its slider moves from `current` to the nearest of them, so that
/// three values give three lines.
pub fn compare(link: &mut Link, control: &Control, current: f64, values: &[f64]) {
    link.set(keys::COMPARE_NAME, Some(&control.name));
    set_compared_values(link, values);

    let distance = |value: &f64| (value - current).abs();
    let nearest = values
        .iter()
        .min_by(|a, b| distance(a).total_cmp(&distance(b)));
    if let Some(&nearest) = nearest
        && nearest != current
    {
        link.set(&control.key, Some(&write_number(nearest)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_scenario::catalogue;
    use denguelab_scenario::page::page;

    #[test]
    fn every_slider_of_the_catalogue_gets_distinct_values_within_its_range() {
        for entry in catalogue::entries() {
            let page = page(&Link::parse(&format!("model={}&view=model", entry.id)));
            for (control, setting) in page.sheet.unwrap().controls.iter().zip(page.settings) {
                let values = suggested_values(control, setting.value);
                let (low, high) = control.range;
                let is_allowed =
                    |value: &f64| *value == setting.value || (low..=high).contains(value);
                assert!(values.len() > 1, "{control:?} {values:?}");
                assert!(values.is_sorted_by(|a, b| a < b), "{control:?} {values:?}");
                assert!(values.iter().all(is_allowed), "{control:?} {values:?}");
            }
        }
    }

    #[test]
    fn three_values_give_three_runs() {
        let mut link = Link::parse("model=basic");
        let bites = page(&link).sheet.unwrap().controls.remove(0);
        assert_eq!(suggested_values(&bites, 0.5), [0.3, 0.5, 0.7]);

        compare(&mut link, &bites, 0.5, &[0.2, 0.4, 0.8]);
        let runs = page(&link).outbreak.unwrap().runs;
        let names: Vec<String> = runs.into_iter().map(|run| run.name).collect();
        assert_eq!(names, ["b = 0.4", "b = 0.2", "b = 0.8"]);

        set_compared_values(&mut link, &[]);
        assert_eq!(link.query(), "model=basic&b=0.4");
    }
}
