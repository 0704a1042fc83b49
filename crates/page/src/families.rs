//! The one slider of a family: the elements of an indexed name, such as `c[1]` and `c[2]`. It sets
//! elements that are equal, and scales those that differ.

use denguelab_document::format::to_digits;
use denguelab_scenario::{Link, keys, parse_number, write_number};

/// Elements that differ need a key each, so a longer family has no slider for their mean.
pub const MAX_SCALED_ELEMENTS: usize = 400;
/// The significant digits of an element in the link.
const ELEMENT_DIGITS: usize = 7;
/// The mean has fewer, which hides the rounding of the elements.
const MEAN_DIGITS: usize = ELEMENT_DIGITS - 2;

/// The value that the link gives a control, under either form of its key.
pub fn value_in(link: &Link, key: &str) -> Option<f64> {
    let is_same_control = |other: &str| {
        other == key || keys::name_in(other).is_some_and(|name| keys::name_in(key) == Some(name))
    };
    let (_, value) = link.pairs().find(|(other, _)| is_same_control(other))?;
    parse_number(value).ok()
}

#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub key: String,
    /// The element's value when the link does not set it.
    pub default: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Family {
    /// The key that gives every element the same value.
    pub key: String,
    pub elements: Vec<Element>,
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn all_equal(values: &[f64]) -> bool {
    values.iter().all(|&value| value == values[0])
}

/// Whether `values` are `defaults` times one factor, but for rounding.
fn is_proportional(values: &[f64], defaults: &[f64]) -> bool {
    let factor = mean(values) / mean(defaults);
    values
        .iter()
        .zip(defaults)
        .all(|(value, default)| (value - factor * default).abs() <= 1e-5 * value.abs())
}

impl Family {
    fn values(&self, link: &Link) -> Vec<f64> {
        let shared = value_in(link, &self.key);
        let value_of = |element: &Element| {
            value_in(link, &element.key)
                .or(shared)
                .unwrap_or(element.default)
        };
        self.elements.iter().map(value_of).collect()
    }

    /// The mean of the elements, if the link sets any.
    pub fn mean_in(&self, link: &Link) -> Option<f64> {
        let sets_an_element = self
            .elements
            .iter()
            .any(|element| value_in(link, &element.key).is_some());
        if sets_an_element {
            Some(to_digits(mean(&self.values(link)), MEAN_DIGITS))
        } else {
            value_in(link, &self.key)
        }
    }

    pub fn reset(&self, link: &mut Link) {
        for element in &self.elements {
            link.set(&element.key, None);
        }
        link.set(&self.key, None);
    }

    /// Scales the elements to a new mean, or shifts them if they have both signs.
    pub fn set_mean(&self, link: &mut Link, new_mean: f64) {
        let old_values = self.values_to_scale(link);
        self.reset(link);
        if all_equal(&old_values) {
            link.set(&self.key, Some(&write_number(new_mean)));
            return;
        }

        let old_mean = mean(&old_values);
        let has_both_signs = old_values.iter().any(|&value| value > 0.0)
            && old_values.iter().any(|&value| value < 0.0);
        for (element, old_value) in self.elements.iter().zip(old_values) {
            let new_value = if has_both_signs {
                old_value + new_mean - old_mean
            } else {
                old_value * new_mean / old_mean
            };
            let written = write_number(to_digits(new_value, ELEMENT_DIGITS));
            link.set(&element.key, Some(&written));
        }
    }

    /// The elements' values or, if those are only the defaults scaled, the defaults. Their ratios
    /// have no rounding in them, and are not lost when the mean has been set to zero.
    fn values_to_scale(&self, link: &Link) -> Vec<f64> {
        let values = self.values(link);
        let defaults: Vec<f64> = self
            .elements
            .iter()
            .map(|element| element.default)
            .collect();
        if is_proportional(&values, &defaults) && value_in(link, &self.key).is_none() {
            defaults
        } else {
            values
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The query after the slider of a family of two has been set to each of `means` in turn.
    fn query_after(defaults: [f64; 2], query: &str, means: &[f64]) -> String {
        let element = |key: &str, default| Element {
            key: key.into(),
            default,
        };
        let family = Family {
            key: "c".into(),
            elements: vec![element("c_1", defaults[0]), element("c_2", defaults[1])],
        };
        let mut link = Link::parse(query);
        for &new_mean in means {
            family.set_mean(&mut link, new_mean);
            assert_eq!(family.mean_in(&link), Some(new_mean));
        }
        link.query()
    }

    #[test]
    fn elements_that_differ_keep_their_ratios() {
        assert_eq!(query_after([1.0, 3.0], "", &[4.0]), "c_1=2&c_2=6");
        assert_eq!(
            query_after([1.0, 3.0], "", &[0.123, 0.0, 1.0]),
            "c_1=0.5&c_2=1.5"
        );
        assert_eq!(query_after([1.0, 1.0], "c=1&c_2=3", &[4.0]), "c_1=2&c_2=6");
        assert_eq!(query_after([-1.0, 1.0], "", &[0.5]), "c_1=-0.5&c_2=1.5");
    }

    #[test]
    fn equal_elements_share_one_key() {
        assert_eq!(query_after([1.0, 1.0], "", &[0.0, 4.0]), "c=4");
    }
}
