//! The values that a file leaves to R, as the user gives them.

use super::definitions::{Definitions, argument};
use super::parser::Syntax;
use crate::Values;
use crate::refusal::{MissingValue, Reason, Refusal};
use std::collections::HashMap;

/// Numbers in the order of their subscripts, of which the last runs fastest.
pub struct Given {
    pub numbers: Vec<f64>,
    pub row_count: usize,
}

impl Given {
    /// Each number may be a fraction, such as `1/7`.
    fn parse(text: &str) -> Option<Self> {
        let mut numbers = Vec::new();
        let rows: Vec<&str> = text.split(';').collect();
        for row in &rows {
            if row.matches(',').count() != rows[0].matches(',').count() {
                return None;
            }
            for cell in row.split(',') {
                let (numerator, denominator) = cell.split_once('/').unwrap_or((cell, "1"));
                let [numerator, denominator] =
                    [numerator, denominator].map(|part| part.trim().parse::<f64>().ok());
                numbers.push(Some(numerator? / denominator?).filter(|number| number.is_finite())?);
            }
        }
        Some(Self {
            numbers,
            row_count: rows.len(),
        })
    }

    /// The sizes of an array that takes them from these values.
    pub fn shape(&self, rank: usize) -> Option<Vec<usize>> {
        match rank {
            1 => Some(vec![self.numbers.len()]),
            2 => Some(vec![self.row_count, self.numbers.len() / self.row_count]),
            _ => None,
        }
    }

    /// Whether they are one number for all, or one for each element.
    pub fn fit(&self, shape: &[usize]) -> bool {
        let has_right_rows = self.row_count == 1 || shape.first() == Some(&self.row_count);
        self.numbers.len() == 1
            || (has_right_rows && self.numbers.len() == shape.iter().product::<usize>())
    }
}

/// Refuses the file, with a list, while any value without a default is not given.
pub fn read<'s>(
    definitions: &Definitions<'s>,
    values: &Values,
) -> Result<HashMap<&'s str, Given>, Refusal> {
    let mut given = HashMap::new();
    let mut missing = Vec::new();
    for (&name, definition) in &definitions.by_name {
        let assignment = definition.values[0];
        let Some(arguments) = assignment.user_arguments() else {
            continue;
        };
        if !matches!(
            argument(arguments, "default", 0),
            None | Some(Syntax::Name("NULL"))
        ) {
            continue;
        }
        match values.get(name).filter(|text| !text.trim().is_empty()) {
            Some(text) => {
                let parsed = Given::parse(text).ok_or_else(|| Reason::BadValues(name.into()))?;
                given.insert(name, parsed);
            }
            None => missing.push(MissingValue {
                name: name.into(),
                label: definition.label.clone(),
                rank: definition.rank(),
            }),
        }
    }
    if missing.is_empty() {
        Ok(given)
    } else {
        Err(Reason::MissingValues(missing).into())
    }
}

impl super::definitions::Definition<'_> {
    /// The number of its subscripts, as far as its own lines show it.
    pub fn rank(&self) -> usize {
        let written = self.values[0].subscripts.len();
        let Some(size) = self.size else {
            return written;
        };
        let stated = size
            .user_arguments()
            .and_then(|arguments| argument(arguments, "rank", usize::MAX));
        match (stated, size.call_of(&["c"])) {
            (Some(Syntax::Number(rank)), _) => *rank as usize,
            (_, Some(sizes)) => sizes.len(),
            _ => written.max(1),
        }
    }
}
