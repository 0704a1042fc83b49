//! The one slider of an indexed name. It sets elements that are equal, and scales those that differ.

use denguelab_document::format::to_digits;
use denguelab_scenario::{Link, keys, parse_number, write_number};

/// Elements that differ need a key each, so a longer family has no slider for their mean.
pub const MOST_SCALED: usize = 400;
const DIGITS: usize = 7;

/// The value that the link gives a control, under either form of its key.
pub fn value_in(link: &Link, key: &str) -> Option<f64> {
    let is_same = |other: &str| {
        other == key || keys::name_in(other).is_some_and(|name| keys::name_in(key) == Some(name))
    };
    link.pairs()
        .find(|(other, _)| is_same(other))
        .and_then(|(_, value)| parse_number(value).ok())
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Family {
    pub key: String,
    /// Each element's key, and its value when the link has no such key.
    pub elements: Vec<(String, f64)>,
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn differ(values: &[f64]) -> bool {
    values.iter().any(|value| *value != values[0])
}

impl Family {
    fn defaults(&self) -> Vec<f64> {
        self.elements.iter().map(|&(_, default)| default).collect()
    }

    fn values(&self, link: &Link) -> Vec<f64> {
        let shared = value_in(link, &self.key);
        self.elements
            .iter()
            .map(|(key, default)| value_in(link, key).or(shared).unwrap_or(*default))
            .collect()
    }

    /// The mean of the elements, if the link sets any.
    pub fn mean_in(&self, link: &Link) -> Option<f64> {
        let sets_element = self
            .elements
            .iter()
            .any(|(key, _)| value_in(link, key).is_some());
        if sets_element {
            Some(to_digits(mean(&self.values(link)), DIGITS - 2))
        } else {
            value_in(link, &self.key)
        }
    }

    pub fn reset(&self, link: &mut Link) {
        for key in self.elements.iter().map(|(key, _)| key).chain([&self.key]) {
            link.set(key, None);
        }
    }

    pub fn set_mean(&self, link: &mut Link, wanted: f64) {
        let present = self.values(link);
        let defaults = self.defaults();
        // The defaults' ratios have no rounding in them, and they outlast a visit to zero.
        let factor = mean(&present) / mean(&defaults);
        let follows_defaults = present
            .iter()
            .zip(&defaults)
            .all(|(value, default)| (value - factor * default).abs() <= 1e-5 * value.abs());
        let pattern = if follows_defaults && value_in(link, &self.key).is_none() {
            defaults
        } else {
            present
        };
        self.reset(link);
        if !differ(&pattern) {
            return link.set(&self.key, Some(&write_number(wanted)));
        }
        let old_mean = mean(&pattern);
        let has_both_signs =
            pattern.iter().any(|&value| value > 0.0) && pattern.iter().any(|&value| value < 0.0);
        for ((key, _), value) in self.elements.iter().zip(pattern) {
            let new = if has_both_signs {
                value + wanted - old_mean
            } else {
                value * wanted / old_mean
            };
            link.set(key, Some(&write_number(to_digits(new, DIGITS))));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(defaults: [f64; 2], query: &str, means: &[f64]) -> String {
        let family = Family {
            key: "c".into(),
            elements: ["c_1", "c_2"]
                .map(String::from)
                .into_iter()
                .zip(defaults)
                .collect(),
        };
        let mut link = Link::parse(query);
        for &wanted in means {
            family.set_mean(&mut link, wanted);
            assert_eq!(family.mean_in(&link), Some(wanted));
        }
        link.query()
    }

    #[test]
    fn elements_that_differ_keep_their_ratios() {
        assert_eq!(after([1.0, 3.0], "", &[4.0]), "c_1=2&c_2=6");
        assert_eq!(after([1.0, 3.0], "", &[0.123, 0.0, 1.0]), "c_1=0.5&c_2=1.5");
        assert_eq!(after([1.0, 1.0], "c=1&c_2=3", &[4.0]), "c_1=2&c_2=6");
        assert_eq!(after([-1.0, 1.0], "", &[0.5]), "c_1=-0.5&c_2=1.5");
    }

    #[test]
    fn equal_elements_share_one_key() {
        assert_eq!(after([1.0, 1.0], "", &[0.0, 4.0]), "c=4");
    }
}
