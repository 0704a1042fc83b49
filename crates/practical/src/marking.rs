//! The key of each question, and the marks of a student's responses.

use crate::calculator::{Calculator, Engine, is_within};
use crate::mistake::Mistake;
use crate::practical::{Choice, LiveScenario, Practical, Question, Task, Tolerance};
use crate::sheet::Response;
use denguelab_scenario::Link;
use denguelab_words::{say, tr};

#[derive(Clone, Debug, PartialEq)]
pub enum Key {
    Number {
        value: f64,
        margin: f64,
    },
    /// The index of the right choice.
    Choice(usize),
    /// Values of the sliders that meet the conditions, if the practical gives some.
    Sliders(Option<Link>),
}

/// Counts of the questions that are scored, which are all but the predictions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Score {
    pub right: usize,
    pub answered: usize,
    pub total: usize,
}

impl Score {
    /// `mark_of` gives whether a question was answered rightly, or `None` if it was not answered.
    pub fn of<'q>(
        questions: impl Iterator<Item = &'q Question>,
        mark_of: impl Fn(&Question) -> Option<bool>,
    ) -> Self {
        let mut score = Self::default();
        for question in questions.filter(|question| !question.is_prediction) {
            let mark = mark_of(question);
            score.right += usize::from(mark == Some(true));
            score.answered += usize::from(mark.is_some());
            score.total += 1;
        }
        score
    }
}

impl<E: Engine> Calculator<E> {
    pub async fn key(&self, question: &Question) -> Result<Key, Mistake> {
        let scenario = &question.scenario;
        match &question.task {
            Task::Number { answer, tolerance } => {
                let value = self.measure(answer, &scenario.link).await?;
                Ok(Key::Number {
                    value,
                    margin: tolerance.margin(value),
                })
            }
            Task::Choose(choices) => self.right_choice(question, choices).await.map(Key::Choice),
            Task::Reach {
                conditions,
                tolerance,
                solution,
            } => {
                if self
                    .all_hold(conditions, *tolerance, &scenario.link)
                    .await?
                {
                    let reason =
                        tr!("The conditions of this question hold before any slider is moved.");
                    return Err(Mistake::new(question.line, reason));
                }
                if let Some(solution) = solution
                    && !self.all_hold(conditions, *tolerance, solution).await?
                {
                    let reason = tr!("The solution of this question does not meet its conditions.");
                    return Err(Mistake::new(question.line, reason));
                }
                Ok(Key::Sliders(
                    solution.as_ref().map(|link| scenario.slider_values(link)),
                ))
            }
        }
    }

    async fn right_choice(
        &self,
        question: &Question,
        choices: &[Choice],
    ) -> Result<usize, Mistake> {
        let mut right_indices = Vec::new();
        for (index, choice) in choices.iter().enumerate() {
            let holds = !choice.conditions.is_empty()
                && self
                    .all_hold(
                        &choice.conditions,
                        Tolerance::default(),
                        &question.scenario.link,
                    )
                    .await?;
            if choice.is_right || holds {
                right_indices.push(index);
            }
        }
        match right_indices[..] {
            [index] => Ok(index),
            _ => Err(Mistake::new(
                question.line,
                say!(
                    "Exactly one choice must be right, and here the number is {}. Use `right:` or `when:`.",
                    right_indices.len()
                ),
            )),
        }
    }

    /// Whether a response is right. One of the wrong kind is not.
    pub async fn mark(&self, question: &Question, response: &Response) -> Result<bool, Mistake> {
        if let (
            Task::Reach {
                conditions,
                tolerance,
                ..
            },
            Response::Sliders(values),
        ) = (&question.task, response)
        {
            let link = question.scenario.with_sliders_of(values);
            return match self.all_hold(conditions, *tolerance, &link).await {
                Ok(all_hold) => Ok(all_hold),
                // If the question itself works, it is the student's values that give no result.
                Err(_) => self.key(question).await.map(|_| false),
            };
        }
        Ok(match (self.key(question).await?, response) {
            (Key::Number { value, margin }, Response::Number(given)) => {
                is_within(*given, value, margin)
            }
            (Key::Choice(right), Response::Choice(chosen)) => right == *chosen,
            _ => false,
        })
    }

    /// The mistakes that show only when a practical's scenarios and keys are computed.
    pub async fn mistakes(&self, practical: &Practical) -> Vec<Mistake> {
        let mut mistakes = Vec::new();
        for step in &practical.steps {
            if let Some(scenario) = step.scenario()
                && let Err(mistake) = self.check_scenario(scenario).await
            {
                mistakes.push(mistake);
                continue;
            }
            for question in step.questions() {
                mistakes.extend(self.key(question).await.err());
            }
        }
        mistakes
    }

    async fn check_scenario(&self, scenario: &LiveScenario) -> Result<(), Mistake> {
        // Any analysis checks the whole link, and this one suits every model.
        let outcome = self.answer("latex", &scenario.embed_link()).await;
        outcome.map_err(|reason| Mistake::new(scenario.line, reason))?;
        for readout in &scenario.readouts {
            self.measure(&readout.measurement, &scenario.link).await?;
        }
        Ok(())
    }
}
