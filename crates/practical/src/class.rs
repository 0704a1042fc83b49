//! A class's answer sheets, marked against the teacher's copy of the practical.

use crate::calculator::{Calculator, Engine};
use crate::marking::Score;
use crate::mistake::{Mistake, quoted};
use crate::practical::Practical;
use crate::sheet::AnswerSheet;
use denguelab_document::Table;
use denguelab_words::{say, tr};
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq)]
pub struct MarkedSheet {
    pub file_name: String,
    pub sheet: AnswerSheet,
    /// Whether each answered question is right, by its number.
    pub marks: BTreeMap<usize, bool>,
    pub score: Score,
    /// Whether the student's copy had other scenarios or questions.
    pub is_of_other_version: bool,
}

impl<E: Engine> Calculator<E> {
    /// Marks a sheet with the numbers that its seed draws. The error is a sentence.
    pub async fn mark_sheet(
        &self,
        practical_text: &str,
        file_name: &str,
        sheet_text: &str,
    ) -> Result<MarkedSheet, String> {
        let in_practical = |mistake: &Mistake| say!("The practical has a mistake. {mistake}");
        let sheet = AnswerSheet::parse(sheet_text).map_err(|mistake| mistake.to_string())?;
        let practical = Practical::parse(practical_text, sheet.seed)
            .map_err(|mistakes| in_practical(&mistakes[0]))?;
        let is_of_other_version = sheet.fingerprint != practical.fingerprint;
        if is_of_other_version && sheet.title != practical.title {
            return Err(say!(
                "It has the answers to another practical, `{}`.",
                quoted(&sheet.title)
            ));
        }

        let mut marks = BTreeMap::new();
        for question in practical.questions() {
            if let Some(attempt) = sheet.attempts.get(&question.number) {
                let is_right = self
                    .mark(question, &attempt.response)
                    .await
                    .map_err(|mistake| in_practical(&mistake))?;
                marks.insert(question.number, is_right);
            }
        }
        Ok(MarkedSheet {
            file_name: file_name.into(),
            score: Score::of(practical.questions(), |question| {
                marks.get(&question.number).copied()
            }),
            sheet,
            marks,
            is_of_other_version,
        })
    }
}

/// A row for each sheet, in order of name. A right answer is 1, a wrong one 0, and none is empty.
pub fn class_table(practical: &Practical, sheets: &[MarkedSheet]) -> Table {
    let mut head: Vec<String> = [tr!("Name"), tr!("Score"), tr!("Out of")]
        .map(String::from)
        .into();
    for question in practical.questions() {
        let number = question.number;
        head.push(if question.is_prediction {
            say!("Prediction {number}")
        } else {
            say!("Question {number}")
        });
    }
    head.extend([tr!("Tries"), tr!("Seed"), tr!("File"), tr!("Note")].map(String::from));

    let mut sorted: Vec<&MarkedSheet> = sheets.iter().collect();
    sorted.sort_by_cached_key(|marked| marked.sheet.name.to_lowercase());
    Table {
        name: tr!("Marks").into(),
        caption: String::new(),
        head,
        rows: sorted
            .into_iter()
            .map(|marked| row(practical, marked, sheets))
            .collect(),
        is_matrix: false,
        links: Vec::new(),
        choices: Vec::new(),
    }
}

fn row(practical: &Practical, marked: &MarkedSheet, class: &[MarkedSheet]) -> Vec<String> {
    let sheet = &marked.sheet;
    let mut cells = vec![
        sheet.name.clone(),
        marked.score.right.to_string(),
        marked.score.total.to_string(),
    ];
    for question in practical.questions() {
        let mark = marked.marks.get(&question.number);
        cells.push(mark.map_or_else(String::new, |&is_right| u8::from(is_right).to_string()));
    }
    let tries: u64 = sheet
        .attempts
        .values()
        .map(|attempt| u64::from(attempt.tries))
        .sum();

    let mut notes = Vec::new();
    if marked.is_of_other_version {
        notes.push(tr!("It was answered on another version of this practical."));
    }
    if class
        .iter()
        .filter(|other| other.sheet.name == sheet.name)
        .count()
        > 1
    {
        notes.push(tr!("Another sheet has the same name."));
    }
    cells.extend([
        tries.to_string(),
        sheet.seed.to_string(),
        marked.file_name.clone(),
        notes.join(" "),
    ]);
    cells
}
