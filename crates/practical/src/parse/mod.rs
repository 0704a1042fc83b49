//! From Markdown to a [`Practical`]: first its outline, then each step with its drawn numbers.

mod draws;
mod fields;
mod outline;
mod question;
mod scenario;

use crate::hash::hash;
use crate::mistake::Mistake;
use crate::practical::{Part, Practical, Step};
use crate::prose::Html;
use denguelab_words::{say, tr};
use draws::Draws;
use outline::{Block, Outline, Section};

pub const MAX_BYTES: usize = 200_000;
const MAX_STEPS: usize = 50;
const MAX_QUESTIONS: usize = 200;

/// The fields whose text is for the reader, and has no effect on the marks.
const WORDED_FIELDS: [&str; 4] = ["ask", "predict", "choice", "right"];
/// The fields that only say what is shown.
const DISPLAY_FIELDS: [&str; 5] = ["show", "result", "unit", "hint", "explain"];

/// Whether a text is meant to be a practical, whatever its file is called.
pub fn is_practical(text: &str) -> bool {
    text.split(['\n', '\r']).any(|line| {
        let language = line.strip_prefix("```").map(str::trim);
        matches!(language, Some("scenario" | "question"))
    })
}

impl Practical {
    /// Reads a practical with the numbers that `seed` draws. The mistakes are in order of line.
    pub fn parse(text: &str, seed: u32) -> Result<Self, Vec<Mistake>> {
        if text.len() > MAX_BYTES {
            let reason = say!("A practical can have at most {MAX_BYTES} bytes.");
            return Err(vec![Mistake::new(1, reason)]);
        }
        let text = text
            .trim_start_matches('\u{feff}')
            .replace("\r\n", "\n")
            .replace('\r', "\n");
        let outline = Outline::read(&text).map_err(|mistake| vec![mistake])?;
        if let Some(section) = outline.sections.get(MAX_STEPS) {
            let reason = say!("A practical can have at most {MAX_STEPS} steps.");
            return Err(vec![Mistake::new(section.line, reason)]);
        }
        if outline.sections.is_empty() {
            let reason = tr!(
                "This practical has no steps. Start each one with a heading such as `## The threshold`."
            );
            return Err(vec![Mistake::new(1, reason)]);
        }

        let mut reader = StepReader {
            seed,
            ..StepReader::default()
        };
        let steps = outline
            .sections
            .iter()
            .map(|section| reader.step(section))
            .collect();
        if !reader.mistakes.is_empty() {
            reader.mistakes.sort_by_key(|mistake| mistake.line);
            return Err(reader.mistakes);
        }
        Ok(Self {
            title: outline
                .title
                .clone()
                .unwrap_or_else(|| tr!("A practical").into()),
            steps,
            has_draws: reader.has_draws,
            fingerprint: fingerprint(&outline),
        })
    }
}

#[derive(Default)]
struct StepReader {
    seed: u32,
    question_count: usize,
    has_draws: bool,
    mistakes: Vec<Mistake>,
}

impl StepReader {
    fn step(&mut self, section: &Section<'_>) -> Step {
        let parts = self.parts(section).unwrap_or_else(|mistake| {
            self.mistakes.push(mistake);
            Vec::new()
        });
        Step {
            title: section.title.clone(),
            parts,
        }
    }

    /// The error is a mistake in the step's scenario, on which all the rest depends.
    fn parts(&mut self, section: &Section<'_>) -> Result<Vec<Part>, Mistake> {
        let mut scenario_blocks = section.blocks.iter().filter_map(|block| match block {
            Block::Scenario(fenced) => Some(fenced),
            _ => None,
        });
        let mut draws = Draws::default();
        let mut live_scenario = None;
        if let Some(fenced) = scenario_blocks.next() {
            draws = Draws::read(fenced, self.seed)?;
            live_scenario = Some(scenario::read(fenced, &draws)?);
        }
        if let Some(second) = scenario_blocks.next() {
            let reason = tr!("A step has one scenario. Start a new step with a `##` heading.");
            return Err(Mistake::new(second.line, reason));
        }
        self.has_draws |= !draws.is_empty();

        let mut parts = Vec::new();
        for block in &section.blocks {
            match block {
                Block::Prose(markdown) => {
                    parts.push(Part::Prose(Html::from_markdown(&draws.in_prose(markdown))))
                }
                Block::Scenario(_) => parts.extend(live_scenario.clone().map(Part::Scenario)),
                Block::Question(fenced) => {
                    self.question_count += 1;
                    if self.question_count > MAX_QUESTIONS {
                        let reason =
                            say!("A practical can have at most {MAX_QUESTIONS} questions.");
                        return Err(Mistake::new(fenced.line, reason));
                    }
                    match question::read(
                        fenced,
                        self.question_count,
                        live_scenario.as_ref(),
                        &draws,
                    ) {
                        Ok(question) => parts.push(Part::Question(Box::new(question))),
                        Err(mistake) => self.mistakes.push(mistake),
                    }
                }
            }
        }
        Ok(parts)
    }
}

fn fingerprint(outline: &Outline<'_>) -> u32 {
    let mut essentials = String::new();
    for block in outline.sections.iter().flat_map(|section| &section.blocks) {
        let (Block::Scenario(fenced) | Block::Question(fenced)) = block else {
            continue;
        };
        for field in &fenced.fields {
            let name = field.name.as_str();
            if DISPLAY_FIELDS.contains(&name) {
                continue;
            }
            essentials += name;
            if !WORDED_FIELDS.contains(&name) {
                essentials += &field.text;
            }
        }
    }
    hash(&essentials) as u32
}
