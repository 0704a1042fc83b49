//! A practical that has been read, with one student's numbers in it.

use crate::expression::{Condition, Expression};
use crate::prose::Html;
use denguelab_document::format;
use denguelab_scenario::{Link, keys};

/// Those of [`keys::EMBED_PARTS`] that a scenario shows unless it lists others.
pub const USUAL_PARTS: [&str; 6] = ["r0", "start", "verdict", "summary", "chart", "labels"];

#[derive(Clone, Debug, PartialEq)]
pub struct Practical {
    pub title: String,
    pub steps: Vec<Step>,
    /// Whether another seed would give other numbers.
    pub has_draws: bool,
    /// A hash of all that decides the marks. A translation has the same one.
    pub fingerprint: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub title: String,
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Prose(Html),
    Scenario(LiveScenario),
    Question(Box<Question>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct LiveScenario {
    pub line: usize,
    pub link: Link,
    pub sliders: Vec<String>,
    /// Some of [`keys::EMBED_PARTS`].
    pub shown: Vec<String>,
    pub readouts: Vec<Readout>,
}

/// A number that is shown beside a scenario, and follows its sliders.
#[derive(Clone, Debug, PartialEq)]
pub struct Readout {
    pub label: String,
    pub measurement: Measurement,
}

/// An expression with its unit. The unit `%` makes a proportion a percentage.
#[derive(Clone, Debug, PartialEq)]
pub struct Measurement {
    pub expression: Expression,
    pub unit: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    /// Counted from 1 through the whole practical.
    pub number: usize,
    pub line: usize,
    pub text: Html,
    /// A prediction is made once, before the rest of its step is shown, and is not scored.
    pub is_prediction: bool,
    pub task: Task,
    pub hint: Option<Html>,
    pub explanation: Option<Html>,
    /// That of its step.
    pub scenario: LiveScenario,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Task {
    Number {
        answer: Measurement,
        tolerance: Tolerance,
    },
    Choose(Vec<Choice>),
    /// Moving the sliders until every condition holds.
    Reach {
        conditions: Vec<Condition>,
        tolerance: Tolerance,
        /// The scenario with values that meet the conditions.
        solution: Option<Link>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub text: Html,
    /// Whether it is right whatever the scenario gives.
    pub is_right: bool,
    /// It is right if there are some, and all hold.
    pub conditions: Vec<Condition>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tolerance {
    Relative(f64),
    Absolute(f64),
}

impl Default for Tolerance {
    fn default() -> Self {
        Self::Relative(0.02)
    }
}

impl Tolerance {
    /// How far an answer may lie from `expected`.
    pub fn margin(self, expected: f64) -> f64 {
        match self {
            Self::Relative(proportion) => proportion * expected.abs(),
            Self::Absolute(margin) => margin,
        }
    }
}

impl Practical {
    pub fn questions(&self) -> impl Iterator<Item = &Question> {
        self.steps.iter().flat_map(Step::questions)
    }
}

impl Step {
    pub fn scenario(&self) -> Option<&LiveScenario> {
        self.parts.iter().find_map(|part| match part {
            Part::Scenario(scenario) => Some(scenario),
            _ => None,
        })
    }

    pub fn questions(&self) -> impl Iterator<Item = &Question> {
        self.parts.iter().filter_map(|part| match part {
            Part::Question(question) => Some(question.as_ref()),
            _ => None,
        })
    }
}

impl LiveScenario {
    /// The link of the frame that shows it.
    pub fn embed_link(&self) -> Link {
        let list = |names: &[String]| {
            if names.is_empty() {
                keys::NO_SLIDERS.into()
            } else {
                names.join(",")
            }
        };
        let mut link = self.link.clone();
        link.set(keys::EMBED, Some("1"));
        link.set(keys::EMBED_SLIDERS, Some(&list(&self.sliders)));
        link.set(keys::EMBED_SHOW, Some(&list(&self.shown)));
        link
    }

    /// Whether one of the sliders sets a key. A measure's slider stands for its days too, and a
    /// family's for its elements.
    pub fn has_slider_for(&self, key: &str) -> bool {
        let name = keys::name_in(key).unwrap_or(key);
        self.sliders
            .iter()
            .any(|slider| match name.strip_prefix(slider.as_str()) {
                Some("") => !keys::MEASURES.contains(&name),
                Some(rest) if keys::MEASURES.contains(&slider.as_str()) => rest.starts_with('.'),
                Some(rest) => rest.starts_with('_'),
                None => false,
            })
    }

    /// Those keys of a link that the sliders set.
    pub fn slider_values(&self, link: &Link) -> Link {
        let mut values = Link::parse(&link.query());
        values.retain(|key| self.has_slider_for(key));
        values
    }

    /// The keys and values that make `moved` this scenario again. An empty value removes its key.
    pub fn changes_back_from(&self, moved: &Link) -> Vec<(String, String)> {
        let mut changes = Vec::new();
        for (key, _) in self.link.pairs().chain(moved.pairs()) {
            let original = self.link.get(key);
            if original != moved.get(key) {
                changes.push((key.into(), original.unwrap_or_default().into()));
            }
        }
        changes
    }

    /// The scenario with the sliders where `moved` has them. Nothing else of `moved` counts.
    pub fn with_sliders_of(&self, moved: &Link) -> Link {
        let mut link = self.link.clone();
        link.retain(|key| !self.has_slider_for(key));
        for (key, value) in self.slider_values(moved).pairs() {
            link.set(key, Some(value));
        }
        link
    }
}

impl Measurement {
    pub fn is_percentage(&self) -> bool {
        self.unit == "%"
    }

    /// A value with this unit.
    pub fn text(&self, value: f64, digits: usize) -> String {
        let number = format::number(value, digits);
        match self.unit.as_str() {
            "" => number,
            "%" => format!("{number}%"),
            unit => format!("{number} {unit}"),
        }
    }

    /// Reads a student's number, which may be grouped in thousands as the page writes it.
    pub fn read(&self, typed: &str) -> Result<f64, String> {
        let typed = typed.trim();
        let number = typed.strip_suffix(&self.unit).unwrap_or(typed).trim_end();
        let as_shown =
            format::read_back(number).filter(|&value| format::number(value, 15) == number);
        match as_shown {
            Some(value) => Ok(value),
            None if self.is_percentage() => Ok(format::to_digits(
                100.0 * format::typed_percentage(number)?,
                15,
            )),
            None => format::typed(number),
        }
    }
}
