//! A few rows and columns of the table, for the user to see and to choose from.

use super::{Table, quote};

const ROWS: usize = 5;
const USUAL_COLUMNS: usize = 7;
/// While the column of cases is not known, as many as this are shown.
const MAX_COLUMNS: usize = 30;

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Preview {
    /// Each heading, and whether its column was used.
    pub headings: Vec<(String, bool)>,
    /// For each column of numbers, the value of [`crate::Setting::Column`] that chooses it.
    pub choices: Vec<Option<String>>,
    /// Each row's line in the file, and its cells.
    pub rows: Vec<(u32, Vec<String>)>,
    /// Rows and columns in the whole table.
    pub size: (usize, usize),
}

/// The rows and columns that the preview should hold.
#[derive(Default)]
pub struct PreviewSelection {
    pub numeric_columns: Vec<usize>,
    rows: Vec<u32>,
    used_columns: Vec<usize>,
    /// The columns that could hold the cases.
    value_candidates: Vec<usize>,
}

impl PreviewSelection {
    pub fn select(
        &mut self,
        rows: &[u32],
        used_columns: impl Iterator<Item = usize>,
        value_candidates: &[usize],
    ) {
        self.rows = rows.iter().copied().take(ROWS).collect();
        self.used_columns = used_columns.collect();
        self.value_candidates = value_candidates.to_vec();
    }

    /// The columns that are or could be used, and then the first others up to the usual number.
    fn columns(&self, table_width: usize) -> Vec<usize> {
        let relevant = self.used_columns.iter().chain(&self.value_candidates);
        let mut columns: Vec<usize> = relevant.copied().take(MAX_COLUMNS).collect();
        columns.sort_unstable();
        columns.dedup();
        for column in 0..table_width {
            if columns.len() < USUAL_COLUMNS && !columns.contains(&column) {
                columns.push(column);
            }
        }
        columns.sort_unstable();
        columns
    }

    pub fn into_preview(mut self, table: &Table) -> Preview {
        if self.rows.is_empty() {
            self.rows = table.rows().take(ROWS).collect();
        }
        let columns = self.columns(table.width());
        let mut preview = Preview {
            size: (table.rows().len(), table.width()),
            ..Preview::default()
        };
        for column in &columns {
            let name = table.name(*column);
            let is_used = self.used_columns.contains(column);
            let is_numeric = self.numeric_columns.contains(column);
            preview.headings.push((quote(name), is_used));
            preview.choices.push(is_numeric.then(|| name.into()));
        }
        for &row in &self.rows {
            let cells = columns.iter().map(|&column| quote(table.cell(row, column)));
            preview.rows.push((table.line(row), cells.collect()));
        }
        preview
    }
}
