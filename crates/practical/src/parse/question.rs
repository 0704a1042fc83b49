//! A `question` block.

use super::draws::Draws;
use super::fields::{Fenced, Field};
use crate::expression::{Condition, Expression};
use crate::mistake::{Mistake, quoted};
use crate::practical::{Choice, LiveScenario, Measurement, Question, Task, Tolerance};
use crate::prose::{Html, is_too_deep, too_deep_message};
use denguelab_scenario::{Link, parse_number};
use denguelab_words::{say, tr};

const MAX_LINES: usize = 50;
const COMMON_FIELDS: [&str; 4] = ["ask", "predict", "hint", "explain"];

pub fn read(
    block: &Fenced,
    number: usize,
    scenario: Option<&LiveScenario>,
    draws: &Draws,
) -> Result<Question, Mistake> {
    if let Some(excess) = block.fields.get(MAX_LINES) {
        return Err(excess.mistake(say!("A question can have at most {MAX_LINES} lines.")));
    }
    if let Some(field) = block.fields.iter().find(|field| is_too_deep(&field.text)) {
        return Err(field.mistake(too_deep_message()));
    }
    let reader = Reader {
        block,
        scenario,
        draws,
    };
    let task = reader.task()?;
    let (text, is_prediction) = match (block.first("ask"), block.first("predict")) {
        (Some(text), None) => (text, false),
        (None, Some(text)) => (text, true),
        _ => {
            return Err(Mistake::new(
                block.line,
                tr!("A question needs one line `ask:` or `predict:`."),
            ));
        }
    };
    if is_prediction && matches!(task, Task::Reach { .. }) {
        return Err(text.mistake(tr!(
            "A prediction is a number or a choice, since the sliders are not shown yet."
        )));
    }
    Ok(Question {
        number,
        line: block.line,
        text: reader.html(text),
        is_prediction,
        task,
        hint: block.first("hint").map(|field| reader.html(field)),
        explanation: block.first("explain").map(|field| reader.html(field)),
        scenario: scenario.cloned().unwrap_or_default(),
    })
}

struct Reader<'a> {
    block: &'a Fenced,
    scenario: Option<&'a LiveScenario>,
    draws: &'a Draws,
}

impl Reader<'_> {
    fn html(&self, field: &Field) -> Html {
        Html::from_markdown(&self.draws.in_prose(&field.text))
    }

    fn check_fields(&self, single: &[&str], repeatable: &[&str]) -> Result<(), Mistake> {
        self.block
            .check(&[&COMMON_FIELDS, single].concat(), repeatable)
    }

    fn task(&self) -> Result<Task, Mistake> {
        if let Some(answer) = self.block.first("answer") {
            self.check_fields(&["answer", "unit", "within"], &[])?;
            self.number_task(answer)
        } else if let Some(until) = self.block.first("until") {
            self.check_fields(&["within", "solution"], &["until"])?;
            self.reach_task(until)
        } else if self
            .block
            .first("choice")
            .or(self.block.first("right"))
            .is_some()
        {
            self.check_fields(&[], &["choice", "right", "when"])?;
            self.choice_task()
        } else {
            self.check_fields(
                &["answer", "unit", "within", "solution"],
                &["until", "choice", "right", "when"],
            )?;
            let reason = tr!("A question needs a line `answer:`, `choice:` or `until:`.");
            Err(Mistake::new(self.block.line, reason))
        }
    }

    fn check_scenario(&self, field: &Field, is_needed: bool) -> Result<(), Mistake> {
        if is_needed && self.scenario.is_none() {
            return Err(field.mistake(tr!(
                "This line uses a result, but its step has no scenario."
            )));
        }
        Ok(())
    }

    fn condition(&self, field: &Field) -> Result<Condition, Mistake> {
        let condition = Condition::parse(field.line, &self.draws.in_code(&field.text))?;
        self.check_scenario(field, condition.needs_scenario())?;
        Ok(condition)
    }

    fn tolerance(&self) -> Result<Tolerance, Mistake> {
        let Some(field) = self.block.first("within") else {
            return Ok(Tolerance::default());
        };
        match parse_number(&field.text) {
            Ok(size) if size >= 0.0 && field.text.ends_with(['%', '％']) => {
                Ok(Tolerance::Relative(size))
            }
            Ok(size) if size >= 0.0 => Ok(Tolerance::Absolute(size)),
            _ => Err(field.mistake(tr!("Write it like `within: 2%` or `within: 0.5`."))),
        }
    }

    fn number_task(&self, field: &Field) -> Result<Task, Mistake> {
        let expression = Expression::parse(field.line, &self.draws.in_code(&field.text))?;
        self.check_scenario(field, expression.needs_scenario())?;
        let unit = self
            .block
            .first("unit")
            .map(|unit| unit.text.clone())
            .unwrap_or_default();
        Ok(Task::Number {
            answer: Measurement { expression, unit },
            tolerance: self.tolerance()?,
        })
    }

    fn reach_task(&self, first: &Field) -> Result<Task, Mistake> {
        let Some(scenario) = self
            .scenario
            .filter(|scenario| !scenario.sliders.is_empty())
        else {
            return Err(first.mistake(tr!(
                "This question needs a scenario with a line `sliders:`."
            )));
        };
        let conditions: Result<_, _> = self
            .block
            .all("until")
            .map(|field| self.condition(field))
            .collect();
        let solution = self
            .block
            .first("solution")
            .map(|field| self.solution(field, scenario));
        Ok(Task::Reach {
            conditions: conditions?,
            tolerance: self.tolerance()?,
            solution: solution.transpose()?,
        })
    }

    fn solution(&self, field: &Field, scenario: &LiveScenario) -> Result<Link, Mistake> {
        let mut link = scenario.link.clone();
        for (key, value) in Link::parse(&self.draws.in_code(&field.text)).pairs() {
            if !scenario.has_slider_for(key) {
                return Err(field.mistake(say!("No slider of this step sets `{}`.", quoted(key))));
            }
            link.set(key, Some(value));
        }
        Ok(link)
    }

    /// A `when` line belongs to the choice before it.
    fn choice_task(&self) -> Result<Task, Mistake> {
        let mut choices: Vec<Choice> = Vec::new();
        for field in &self.block.fields {
            match (field.name.as_str(), choices.last_mut()) {
                (name @ ("choice" | "right"), _) => choices.push(Choice {
                    text: self.html(field),
                    is_right: name == "right",
                    conditions: Vec::new(),
                }),
                ("when", Some(choice)) if !choice.is_right => {
                    choice.conditions.push(self.condition(field)?)
                }
                ("when", _) => {
                    return Err(field.mistake(tr!("A line `when:` must follow a line `choice:`.")));
                }
                _ => {}
            }
        }
        if choices.len() < 2 {
            return Err(Mistake::new(
                self.block.line,
                tr!("A question needs at least two choices."),
            ));
        }
        Ok(Task::Choose(choices))
    }
}
