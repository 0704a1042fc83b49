//! Writes the Markdown that the page's forms add to a practical.

use crate::practical::LiveScenario;
use denguelab_scenario::{keys, write_number};
use denguelab_words::tr;
use std::ops::Range;

/// A line of text that cannot end the block or the heading that it is put in.
fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A fenced block. A field with no text is left out.
fn block(kind: &str, fields: &[(&str, String)]) -> String {
    let mut markdown = format!("```{kind}\n");
    for (name, text) in fields {
        let text = one_line(text);
        if !text.is_empty() {
            markdown += &format!("{name}: {text}\n");
        }
    }
    markdown + "```\n"
}

/// A practical with no steps yet.
pub fn new_practical(title: &str) -> String {
    format!("---\npractical: 1\n---\n\n# {}\n", one_line(title))
}

pub fn step(title: &str, prose: &str, scenario: &LiveScenario) -> String {
    let mut link = scenario.link.clone();
    link.set(keys::LANG, None);
    let shown = if scenario.shown.is_empty() {
        "-".into()
    } else {
        scenario.shown.join(", ")
    };
    let fields = [
        ("link", link.to_string().trim_start_matches('?').to_owned()),
        ("sliders", scenario.sliders.join(", ")),
        ("show", shown),
    ];
    let with_prose = appended(&format!("## {}\n", one_line(title)), prose);
    appended(&with_prose, &block("scenario", &fields))
}

/// A result that the form for a question offers.
#[derive(Clone, Copy)]
pub struct CommonResult {
    pub title: &'static str,
    pub quantity: &'static str,
    pub unit: &'static str,
}

pub fn common_results() -> [CommonResult; 8] {
    let result = |title, quantity, unit| CommonResult {
        title,
        quantity,
        unit,
    };
    [
        result("R₀", "r0 r0", ""),
        result(tr!("The reproduction number on day 0"), "r0 at_start", ""),
        result(
            tr!("The reproduction number from person to person"),
            "r0 person_to_person",
            "",
        ),
        result(
            tr!("The percentage that must be immune"),
            "r0 immune_share",
            "%",
        ),
        result(tr!("The total number of cases"), "outbreak cases", ""),
        result(tr!("The height of the peak"), "outbreak peak", ""),
        result(tr!("The day of the peak"), "outbreak peak_day", ""),
        result(
            tr!("The cases that the measures avert"),
            "control averted",
            "",
        ),
    ]
}

pub enum NewTask {
    Number {
        result: CommonResult,
        tolerance: f64,
    },
    Choose {
        choices: Vec<String>,
        right_index: usize,
    },
    /// `sign` is `<`, `>` or `=`, and `target` is in the result's unit.
    Reach {
        result: CommonResult,
        sign: String,
        target: f64,
    },
}

pub struct NewQuestion {
    pub text: String,
    pub is_prediction: bool,
    pub task: NewTask,
    pub hint: String,
    pub explanation: String,
}

impl NewQuestion {
    /// The practical with this at the end of its last step. A prediction goes before that step's
    /// scenario, which it hides until it is made.
    pub fn added_to(self, practical: &str) -> String {
        let last_step_start = practical.rfind("\n## ").unwrap_or(0);
        let scenario_start = practical
            .rfind("\n```scenario")
            .filter(|&start| start >= last_step_start);
        match scenario_start {
            Some(start) if self.is_prediction => {
                let (before, after) = practical.split_at(start);
                appended(&appended(before, &self.markdown()), after)
            }
            _ => appended(practical, &self.markdown()),
        }
    }

    fn markdown(self) -> String {
        let mut fields = vec![(
            if self.is_prediction { "predict" } else { "ask" },
            self.text,
        )];
        match self.task {
            NewTask::Number { result, tolerance } => {
                fields.push(("answer", result.quantity.into()));
                fields.push(("unit", result.unit.into()));
                fields.push(("within", percentage(100.0 * tolerance)));
            }
            NewTask::Choose {
                choices,
                right_index,
            } => {
                for (index, choice) in choices.into_iter().enumerate() {
                    fields.push((
                        if index == right_index {
                            "right"
                        } else {
                            "choice"
                        },
                        choice,
                    ));
                }
            }
            NewTask::Reach {
                result,
                sign,
                target,
            } => {
                let target = if result.unit == "%" {
                    percentage(target)
                } else {
                    write_number(target)
                };
                fields.push(("until", format!("{} {sign} {target}", result.quantity)));
            }
        }
        fields.push(("hint", self.hint));
        fields.push(("explain", self.explanation));
        block("question", &fields)
    }
}

fn percentage(value: f64) -> String {
    format!(
        "{}%",
        write_number(denguelab_document::format::to_digits(value, 12))
    )
}

/// The text, an empty line and the addition.
pub fn appended(text: &str, addition: &str) -> String {
    match addition.trim() {
        "" => text.into(),
        addition => format!("{}\n\n{addition}\n", text.trim_end()),
    }
}

/// The first title in a practical's text, which may have mistakes.
pub fn title_in(text: &str) -> Option<&str> {
    let mut lines = text.trim_start_matches('\u{feff}').split(['\n', '\r']);
    lines
        .find_map(|line| line.strip_prefix("# "))
        .map(str::trim)
}

/// Where a line lies in a text, in the UTF-16 units by which browsers count. Lines count from 1.
pub fn line_span(text: &str, line: usize) -> Range<u32> {
    let mut lengths = text.lines().map(|line| line.encode_utf16().count() as u32);
    let start = lengths
        .by_ref()
        .take(line.saturating_sub(1))
        .map(|length| length + 1)
        .sum();
    start..start + lengths.next().unwrap_or(0)
}
