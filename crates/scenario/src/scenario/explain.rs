//! Adds the likely cause to an error: the values that are out of range or negative.

use super::Scenario;
use crate::link::Message;
use denguelab_core::{Note, figure};
use denguelab_words::say;

/// The most likely causes that one error names.
const MOST_CAUSES: usize = 4;

impl Scenario {
    /// Starts an error's text with the values that are out of bounds, which are its likeliest cause.
    pub fn explain(&self, error: Message) -> Message {
        // An error about a key already names its cause.
        if error.key.is_some() {
            return error;
        }
        let mut sentences: Vec<String> = self
            .likely_causes()
            .iter()
            .take(MOST_CAUSES)
            .map(describe_cause)
            .collect();
        sentences.push(error.text);
        Message {
            text: sentences.join(" "),
            ..error
        }
    }

    fn likely_causes(&self) -> Vec<Note> {
        let mut causes: Vec<Note> = self
            .changes
            .iter()
            .filter_map(|&(input, value)| self.model.input(input).out_of_range(value))
            .collect();
        let link_is_in_range = causes.is_empty();
        let Ok(instance) = self.instance() else {
            return causes;
        };
        for note in instance.notes() {
            match note {
                // Otherwise the value may be out of range only because one of the link's is.
                Note::OutOfRange { .. } if link_is_in_range => causes.push(note),
                Note::Negative { .. } => causes.push(note),
                _ => {}
            }
        }
        causes
    }
}

fn describe_cause(note: &Note) -> String {
    let &Note::OutOfRange {
        ref name,
        value,
        low,
        high,
    } = note
    else {
        return note.to_string();
    };
    let number = figure(value, 6);
    let least = figure(low, 6);
    let most = figure(high, 6);
    let looks_like_percentage =
        high <= 1.0 && value > 1.0 && (low..=high).contains(&(value / 100.0));
    if looks_like_percentage {
        say!(
            "`{name}` is {number}, outside its range of {least} to {most}. For a percentage, write `{number}%`."
        )
    } else {
        say!("`{name}` is {number}, outside its range of {least} to {most}.")
    }
}
