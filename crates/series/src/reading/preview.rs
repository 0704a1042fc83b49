//! A corner of the table, for the user to see and to choose from.

use super::{Table, quote};

const ROWS: usize = 5;
const COLUMNS: usize = 7;
/// While the column of cases is in doubt, as many as this are shown.
const MOST_COLUMNS: usize = 30;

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
pub struct Shown {
    pub numeric: Vec<usize>,
    rows: Vec<u32>,
    used: Vec<usize>,
    suspects: Vec<usize>,
}

impl Shown {
    pub fn take(&mut self, rows: &[u32], used: impl Iterator<Item = usize>, suspects: &[usize]) {
        (self.rows, self.used, self.suspects) = (
            rows.iter().copied().take(ROWS).collect(),
            used.collect(),
            suspects.to_vec(),
        );
    }

    pub fn preview(mut self, table: &Table) -> Preview {
        if self.rows.is_empty() {
            self.rows = table.rows().take(ROWS).collect();
        }
        let mut columns: Vec<usize> = self
            .used
            .iter()
            .chain(&self.suspects)
            .copied()
            .take(MOST_COLUMNS)
            .collect();
        columns.sort_unstable();
        columns.dedup();
        let others = (0..table.width()).filter(|column| !columns.contains(column));
        columns.extend(
            others
                .take(COLUMNS.saturating_sub(columns.len()))
                .collect::<Vec<_>>(),
        );
        columns.sort_unstable();
        let cells = |&row: &u32| {
            (
                table.line(row),
                columns
                    .iter()
                    .map(|&column| quote(table.cell(row, column)))
                    .collect(),
            )
        };
        Preview {
            headings: columns
                .iter()
                .map(|column| (quote(table.name(*column)), self.used.contains(column)))
                .collect(),
            choices: columns
                .iter()
                .map(|column| {
                    self.numeric
                        .contains(column)
                        .then(|| table.name(*column).into())
                })
                .collect(),
            rows: self.rows.iter().map(cells).collect(),
            size: (table.rows().len(), table.width()),
        }
    }
}
