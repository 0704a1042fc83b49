//! Keys and responses as the reader sees them.

use crate::marking::Key;
use crate::practical::{Question, Task};
use crate::prose::Html;
use crate::sheet::Response;
use denguelab_document::format;
use denguelab_scenario::{Link, parse_number};
use denguelab_words::{say, tr};

const KEY_DIGITS: usize = 4;
const RESPONSE_DIGITS: usize = 12;

impl Question {
    pub fn key_html(&self, key: &Key) -> Html {
        let text = match key {
            Key::Choice(index) => return self.choice_html(*index),
            Key::Number { value, margin } => say!(
                "{} (from {} to {} is right)",
                self.number_text(*value, KEY_DIGITS),
                format::safe_limit(value - margin, KEY_DIGITS, true),
                format::safe_limit(value + margin, KEY_DIGITS, false)
            ),
            Key::Sliders(Some(values)) => say!("For example: {}", slider_text(values)),
            Key::Sliders(None) => tr!("Any values that meet the condition are right.").into(),
        };
        Html::from_text(&text)
    }

    pub fn response_html(&self, response: &Response) -> Html {
        match response {
            Response::Choice(index) => self.choice_html(*index),
            Response::Number(value) => Html::from_text(&self.number_text(*value, RESPONSE_DIGITS)),
            Response::Sliders(values) => Html::from_text(&slider_text(values)),
        }
    }

    fn number_text(&self, value: f64, digits: usize) -> String {
        match &self.task {
            Task::Number { answer, .. } => answer.text(value, digits),
            _ => format::number(value, digits),
        }
    }

    /// A sheet for another version of the practical may name a choice that is not there.
    fn choice_html(&self, index: usize) -> Html {
        match &self.task {
            Task::Choose(choices) if index < choices.len() => choices[index].text.clone(),
            _ => Html::from_text("?"),
        }
    }
}

fn slider_text(values: &Link) -> String {
    let mut settings = Vec::new();
    for (key, text) in values.pairs() {
        let value = parse_number(text).map_or_else(
            |_| text.into(),
            |value| format::number(value, RESPONSE_DIGITS),
        );
        settings.push(format!("{key} = {value}"));
    }
    if settings.is_empty() {
        return tr!("The sliders were not moved.").into();
    }
    settings.join("; ")
}
