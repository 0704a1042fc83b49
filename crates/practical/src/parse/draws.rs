//! The values that a seed draws for a step, and the `{name}` gaps that they fill.

use super::fields::{Fenced, Field};
use crate::hash::hash;
use crate::mistake::Mistake;
use denguelab_document::format::{number, to_digits};
use denguelab_scenario::{Link, parse_number, write_number};
use denguelab_words::{say, tr};

const MAX_DRAWS: usize = 20;
const MAX_VALUES: f64 = 1e6;
/// Enough for any step, and few enough to drop the rounding errors of adding steps.
const DIGITS: usize = 12;

/// Each key with its value.
#[derive(Default)]
pub struct Draws(Vec<(String, f64)>);

impl Draws {
    pub fn read(scenario: &Fenced, seed: u32) -> Result<Self, Mistake> {
        if let Some(excess) = scenario.all("draw").nth(MAX_DRAWS) {
            return Err(excess.mistake(say!("A step can draw at most {MAX_DRAWS} values.")));
        }
        let values: Result<_, _> = scenario
            .all("draw")
            .map(|field| draw(field, seed))
            .collect();
        values.map(Self)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn set_in(&self, link: &mut Link) {
        for (key, value) in &self.0 {
            link.set(key, Some(&write_number(*value)));
        }
    }

    /// Fills the gaps with numbers as the reader writes them. `{name%}` is a percentage.
    pub fn in_prose(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for (key, value) in &self.0 {
            text = text.replace(&format!("{{{key}}}"), &number(*value, DIGITS));
            text = text.replace(
                &format!("{{{key}%}}"),
                &format!("{}%", number(100.0 * value, DIGITS)),
            );
        }
        text
    }

    /// Fills the gaps with numbers as links write them.
    pub fn in_code(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for (key, value) in &self.0 {
            text = text.replace(&format!("{{{key}}}"), &write_number(*value));
        }
        text
    }
}

/// The same line draws the same value in every step.
fn draw(field: &Field, seed: u32) -> Result<(String, f64), Mistake> {
    let words: Vec<&str> = field.text.split_whitespace().collect();
    let [key, "from", low, "to", high, "by", step] = words[..] else {
        return Err(field.mistake(tr!("Write it like `draw: b from 0.3 to 0.7 by 0.05`.")));
    };
    let [Ok(low), Ok(high), Ok(step)] = [low, high, step].map(parse_number) else {
        return Err(field.mistake(tr!("Write it like `draw: b from 0.3 to 0.7 by 0.05`.")));
    };
    let count = ((high - low) / step + 1e-9).floor() + 1.0;
    if step <= 0.0 || !(1.0..=MAX_VALUES).contains(&count) {
        return Err(field.mistake(tr!(
            "The range must rise, in at most a million steps that are above 0."
        )));
    }
    let index = hash(&format!("{seed} {key}")) % count as u64;
    let value = low + index as f64 * step;
    let is_zero = value.abs() < 1e-9 * step;
    Ok((
        key.into(),
        if is_zero {
            0.0
        } else {
            to_digits(value, DIGITS)
        },
    ))
}
