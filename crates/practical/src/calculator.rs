//! Works out expressions and conditions, by asking for the analyses that they name.

use crate::expression::{Comparison, Condition, Expression, Quantity, Term};
use crate::mistake::{Mistake, quoted};
use crate::practical::{Measurement, Tolerance};
use denguelab_scenario::{Link, parse_number, write_number};
use denguelab_words::say;
use serde_json::Value;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

/// How many of the latest answers are kept.
const KEPT_ANSWERS: usize = 32;
/// The most fields that a message lists.
const MAX_LISTED_FIELDS: usize = 30;

pub trait Engine {
    /// An analysis's answer as JSON, or why there is none.
    fn run(&self, analysis: &str, link: &Link) -> impl Future<Output = Result<String, String>>;
}

pub struct Calculator<E> {
    engine: E,
    /// Each request with its answer, the newest last.
    answers: RefCell<VecDeque<(String, Rc<Value>)>>,
}

impl<E: Engine> Calculator<E> {
    pub fn new(engine: E) -> Self {
        Self {
            engine,
            answers: RefCell::default(),
        }
    }

    fn kept_answer(&self, request: &str) -> Option<Rc<Value>> {
        let answers = self.answers.borrow();
        let (_, answer) = answers.iter().find(|(kept, _)| kept == request)?;
        Some(Rc::clone(answer))
    }

    pub(crate) async fn answer(&self, analysis: &str, link: &Link) -> Result<Rc<Value>, String> {
        let request = format!("{analysis} {link}");
        if let Some(answer) = self.kept_answer(&request) {
            return Ok(answer);
        }
        let json = self.engine.run(analysis, link).await?;
        let answer = Rc::new(serde_json::from_str(&json).map_err(|error| error.to_string())?);
        let mut answers = self.answers.borrow_mut();
        if answers.len() == KEPT_ANSWERS {
            answers.pop_front();
        }
        answers.push_back((request, Rc::clone(&answer)));
        Ok(answer)
    }

    async fn quantity(&self, quantity: &Quantity, scenario: &Link) -> Result<f64, String> {
        let mut link = scenario.clone();
        for (key, value) in quantity.changes.pairs() {
            link.set(key, (!value.is_empty()).then_some(value));
        }
        let answer = self.answer(&quantity.analysis, &link).await?;
        number_at(&answer, &quantity.path)
    }

    /// Arithmetic is in the model language, so it is worked out as the parameter of a model.
    async fn arithmetic(&self, text: &str) -> Result<f64, String> {
        let inner = text
            .trim()
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'));
        if let Ok(number) = parse_number(inner.unwrap_or(text)) {
            return Ok(number);
        }
        let mut link = Link::parse("days=1&step=1");
        link.set_text(&format!(
            "param value = {text}\noutput shown = value\nstate x = 1\nx -> : x"
        ));
        let value = self
            .answer("simulate", &link)
            .await
            .and_then(|answer| number_at(&answer, "series.shown.0"));
        value.map_err(|_| {
            say!(
                "`{}` cannot be calculated. In arithmetic, put each result in square brackets, as in `1 - 1/[r0 r0]`.",
                quoted(text)
            )
        })
    }

    async fn value(&self, expression: &Expression, scenario: &Link) -> Result<f64, Mistake> {
        let on_line = |reason: String| Mistake::new(expression.line, reason);
        let mut text = String::new();
        for term in &expression.terms {
            match term {
                Term::Arithmetic(arithmetic) => text += arithmetic,
                Term::Quantity(quantity) => {
                    let number = self.quantity(quantity, scenario).await.map_err(on_line)?;
                    text += &format!("({})", write_number(number));
                }
            }
        }
        self.arithmetic(&text).await.map_err(on_line)
    }

    /// The value in the measurement's unit.
    pub async fn measure(
        &self,
        measurement: &Measurement,
        scenario: &Link,
    ) -> Result<f64, Mistake> {
        let value = self.value(&measurement.expression, scenario).await?;
        Ok(if measurement.is_percentage() {
            100.0 * value
        } else {
            value
        })
    }

    pub(crate) async fn all_hold(
        &self,
        conditions: &[Condition],
        tolerance: Tolerance,
        scenario: &Link,
    ) -> Result<bool, Mistake> {
        let mut all_hold = true;
        for condition in conditions {
            let left = self.value(&condition.left, scenario).await?;
            let right = self.value(&condition.right, scenario).await?;
            all_hold &= match condition.comparison {
                Comparison::Below => left < right,
                Comparison::Above => left > right,
                Comparison::Equal => is_within(left, right, tolerance.margin(right)),
            };
        }
        Ok(all_hold)
    }
}

/// A value on the very edge is within, whatever its rounding errors.
pub fn is_within(value: f64, expected: f64, margin: f64) -> bool {
    (value - expected).abs() <= margin + 1e-9 * expected.abs()
}

/// An item of a list is named by its index from 0, or by `last`. True is 1 and false is 0.
fn number_at(answer: &Value, path: &str) -> Result<f64, String> {
    let mut value = answer;
    for name in path.split('.') {
        let inner = match value {
            Value::Null => break,
            Value::Array(items) if name == "last" => items.last(),
            Value::Array(items) => name.parse().ok().and_then(|index: usize| items.get(index)),
            _ => value.get(name),
        };
        value = inner.ok_or_else(|| no_number_message(value, path))?;
    }
    match value {
        Value::Null => Err(say!("`{}` has no value in this scenario.", quoted(path))),
        Value::Bool(is_true) => Ok(f64::from(u8::from(*is_true))),
        _ => value.as_f64().ok_or_else(|| no_number_message(value, path)),
    }
}

/// `reached` is the part of the answer at which the path ends or fails.
fn no_number_message(reached: &Value, path: &str) -> String {
    let path = quoted(path);
    let choices: Vec<String> = match reached {
        Value::Object(fields) => fields.keys().take(MAX_LISTED_FIELDS).cloned().collect(),
        Value::Array(items) if !items.is_empty() => {
            vec![format!("0…{}", items.len() - 1), "last".into()]
        }
        _ => return say!("The analysis has no number `{path}`."),
    };
    say!(
        "The analysis has no number `{path}`. Here it has: {}.",
        choices.join(", ")
    )
}
