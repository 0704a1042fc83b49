//! Draws one input at several values.

use denguelab_document::format::to_digits;
use denguelab_scenario::page::Control;
use denguelab_scenario::{Link, keys, parse_number, write_number};

/// The present value and one on each side of it, as far as the slider's range allows.
pub fn suggested(
    Control {
        range: (low, high),
        step,
        ..
    }: &Control,
    present: f64,
) -> Vec<f64> {
    let others = match present {
        0.0 => [0.25 * high, 0.5 * high],
        _ if 1.4 * present > *high => [0.3 * present, 0.6 * present],
        _ => [0.6 * present, 1.4 * present],
    };
    let tidy = |value: f64| {
        step.map_or(to_digits(value, 2), |step| {
            to_digits((value / step).round() * step, 9)
        })
    };
    let mut values: Vec<f64> = others.map(|value| tidy(value).max(*low).min(*high)).into();
    values.push(present);
    values.sort_by(f64::total_cmp);
    values.dedup();
    if values.len() > 1 {
        values
    } else {
        vec![*low, *high]
    }
}

pub fn values(link: &Link) -> Vec<f64> {
    let list = link.get(keys::COMPARE_VALUES).unwrap_or_default();
    list.split(['_', ';'])
        .filter_map(|value| parse_number(value).ok())
        .collect()
}

/// With no values, the comparison ends.
pub fn set_values(link: &mut Link, values: &[f64]) {
    let list = values
        .iter()
        .map(|&value| write_number(value))
        .collect::<Vec<_>>()
        .join("_");
    link.set(
        keys::COMPARE_VALUES,
        Some(list.as_str()).filter(|list| !list.is_empty()),
    );
    if values.is_empty() {
        link.set(keys::COMPARE_NAME, None);
    }
}

/// The slider moves to the nearest of the values, so that three values give three lines.
pub fn compare(link: &mut Link, control: &Control, present: f64, values: &[f64]) {
    link.set(keys::COMPARE_NAME, Some(&control.name));
    set_values(link, values);
    let nearest = values
        .iter()
        .min_by(|a, b| (*a - present).abs().total_cmp(&(*b - present).abs()));
    if let Some(&nearest) = nearest.filter(|&&nearest| nearest != present) {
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
                let values = suggested(control, setting.value);
                let is_fit = |&value: &f64| {
                    value == setting.value || (control.range.0..=control.range.1).contains(&value)
                };
                assert!(
                    values.len() > 1
                        && values.is_sorted_by(|a, b| a < b)
                        && values.iter().all(is_fit),
                    "{control:?} {values:?}"
                );
            }
        }
    }

    #[test]
    fn three_values_give_three_runs() {
        let mut link = Link::parse("model=basic");
        let bites = page(&link).sheet.unwrap().controls.remove(0);
        assert_eq!(suggested(&bites, 0.5), [0.3, 0.5, 0.7]);
        compare(&mut link, &bites, 0.5, &[0.2, 0.4, 0.8]);
        let names: Vec<String> = page(&link)
            .outbreak
            .unwrap()
            .runs
            .into_iter()
            .map(|run| run.name)
            .collect();
        assert_eq!(names, ["b = 0.4", "b = 0.2", "b = 0.8"]);
        set_values(&mut link, &[]);
        assert_eq!(link.query(), "model=basic&b=0.4");
    }
}
