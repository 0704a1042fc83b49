//! A student's answers, as the browser keeps them and as they are handed in.
//!
//! A sheet holds no marks, since whoever opens it works them out again.

use crate::mistake::Mistake;
use crate::practical::Practical;
use denguelab_scenario::{Link, write_number};
use denguelab_words::tr;
use std::collections::BTreeMap;
use std::fmt;

pub const MAX_SHEET_BYTES: usize = 200_000;
const FILE_MARK: &str = "denguelab-answers";
const VERSION: &str = "1";
/// The last line, which shows that a sheet is whole.
const END: &str = "end";

#[derive(Clone, Debug, PartialEq)]
pub enum Response {
    Number(f64),
    /// An index from 0. The file counts from 1.
    Choice(usize),
    Sliders(Link),
}

/// The latest response to a question.
#[derive(Clone, Debug, PartialEq)]
pub struct Attempt {
    pub response: Response,
    pub tries: u32,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct AnswerSheet {
    pub title: String,
    pub fingerprint: u32,
    pub name: String,
    pub seed: u32,
    /// By the number of the question.
    pub attempts: BTreeMap<usize, Attempt>,
}

impl AnswerSheet {
    /// Whether a text is meant to be a sheet, whole or not.
    pub fn is_sheet(text: &str) -> bool {
        text.trim_start_matches('\u{feff}')
            .trim_start()
            .starts_with(FILE_MARK)
    }

    pub fn parse(text: &str) -> Result<Self, Mistake> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let mut lines = (1..)
            .zip(text.lines().map(str::trim))
            .filter(|(_, line)| !line.is_empty());
        let first_line = lines.next().filter(|_| Self::is_sheet(&text));
        let Some((_, first_line)) = first_line else {
            return Err(Mistake::new(
                1,
                tr!("This is not an answer sheet of Dengue Lab."),
            ));
        };
        if first_line
            .split_whitespace()
            .nth(1)
            .is_some_and(|version| version != VERSION)
        {
            return Err(Mistake::new(
                1,
                tr!("This answer sheet was made by a newer version of Dengue Lab."),
            ));
        }

        let damaged =
            |line: usize| Mistake::new(line, tr!("This answer sheet is cut off or damaged."));
        let mut sheet = Self::default();
        let mut has_seed = false;
        while let Some((number, line)) = lines.next() {
            if line == END && has_seed {
                return match lines.next() {
                    Some((further, _)) => Err(damaged(further)),
                    None => Ok(sheet),
                };
            }
            sheet.read_line(line).ok_or_else(|| damaged(number))?;
            has_seed |= line.starts_with("seed:");
        }
        Err(damaged(text.lines().count()))
    }

    fn read_line(&mut self, line: &str) -> Option<()> {
        let (field, text) = line.split_once(':')?;
        let text = text.trim();
        match field {
            "practical" => self.title = text.into(),
            "fingerprint" => self.fingerprint = u32::from_str_radix(text, 16).ok()?,
            "name" => self.name = text.into(),
            "seed" => self.seed = text.parse().ok()?,
            _ => {
                let earlier = self
                    .attempts
                    .insert(field.parse().ok()?, read_attempt(text)?);
                return earlier.is_none().then_some(());
            }
        }
        Some(())
    }

    /// Makes this the latest response to a question. The same one again is not another try.
    pub fn record(&mut self, question_number: usize, response: Response) {
        let tries = match self.attempts.get(&question_number) {
            Some(earlier) if earlier.response == response => return,
            Some(earlier) => earlier.tries.saturating_add(1),
            None => 1,
        };
        self.attempts
            .insert(question_number, Attempt { response, tries });
    }

    pub fn label_for(&mut self, practical: &Practical) {
        self.title = practical.title.clone();
        self.fingerprint = practical.fingerprint;
    }
}

/// Reads `number 2.4 tries 1`, `choice 2 tries 1` or `sliders ?b=0.2 tries 1`.
fn read_attempt(text: &str) -> Option<Attempt> {
    let words: Vec<&str> = text.split_whitespace().collect();
    let [kind, value, "tries", tries] = words[..] else {
        return None;
    };
    let response = match kind {
        "number" => Response::Number(
            value
                .parse()
                .ok()
                .filter(|number: &f64| number.is_finite())?,
        ),
        "choice" => Response::Choice(value.parse::<usize>().ok()?.checked_sub(1)?),
        "sliders" => Response::Sliders(Link::parse(value)),
        _ => return None,
    };
    Some(Attempt {
        response,
        tries: tries.parse().ok()?,
    })
}

impl fmt::Display for AnswerSheet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let on_one_line = |text: &str| text.replace(char::is_control, " ");
        writeln!(f, "{FILE_MARK} {VERSION}")?;
        writeln!(f, "practical: {}", on_one_line(&self.title))?;
        writeln!(f, "fingerprint: {:08x}", self.fingerprint)?;
        writeln!(f, "name: {}", on_one_line(&self.name))?;
        writeln!(f, "seed: {}", self.seed)?;
        for (number, attempt) in &self.attempts {
            let response = match &attempt.response {
                Response::Number(value) => format!("number {}", write_number(*value)),
                Response::Choice(index) => format!("choice {}", index + 1),
                Response::Sliders(values) => format!("sliders {values}"),
            };
            writeln!(f, "{number}: {response} tries {}", attempt.tries)?;
        }
        writeln!(f, "{END}")
    }
}
