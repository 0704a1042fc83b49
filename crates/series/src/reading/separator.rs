//! Detects what separates the columns of a text, by trying each separator on a sample.

use super::grid::{Grid, is_datum};
use super::{Log, numbers};
use crate::{Refusal, Setting};
use denguelab_words::{later, tr, translate};

/// The most bytes that are looked at.
const SAMPLE_BYTES: usize = 300_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Byte(u8),
    /// Two spaces or more.
    WideSpace,
    /// Any run of spaces or tabs.
    Space,
    None,
}

pub const TAB: Separator = Separator::Byte(b'\t');
pub const COMMA: Separator = Separator::Byte(b',');

/// Each separator with its name in the user's choices and its label, in the order in which they are
/// tried.
const SEPARATORS: [(Separator, &str, &str); 7] = [
    (TAB, "tab", later!("Tabs")),
    (Separator::Byte(b';'), "semicolon", later!("Semicolons")),
    (Separator::Byte(b'|'), "bar", later!("Bars")),
    (COMMA, "comma", later!("Commas")),
    (Separator::WideSpace, "spaces", later!("Wide spaces")),
    (Separator::Space, "space", later!("Spaces")),
    (Separator::None, "none", later!("Nothing: one column")),
];

pub fn offer(current: Separator, log: &mut Log<'_>) {
    let current_name = SEPARATORS
        .iter()
        .find(|&&(separator, ..)| separator == current)
        .map(|&(_, name, _)| name);
    let options = SEPARATORS.map(|(_, name, label)| (name, translate(label)));
    log.offer(
        Setting::Separator,
        tr!("Columns are split by"),
        current_name,
        options,
    );
}

/// The separator that is chosen, declared by a first line of `sep=`, or else detected. Also returns
/// the text after any such line.
pub fn find<'t>(text: &'t str, chosen: Option<&str>) -> Result<(Separator, &'t str), Refusal> {
    let declared = text
        .trim_start_matches('"')
        .strip_prefix("sep=")
        .and_then(|rest| rest.bytes().next())
        .filter(u8::is_ascii);
    let body = match declared {
        Some(_) => text.split_once('\n').map_or("", |(_, body)| body),
        None => text,
    };
    let separator = match (chosen, declared) {
        (Some(name), _) => named(name)?,
        (None, Some(byte)) => Separator::Byte(byte),
        (None, None) => detect(body),
    };
    Ok((separator, body))
}

fn named(wanted: &str) -> Result<Separator, Refusal> {
    SEPARATORS
        .iter()
        .find(|&&(_, name, _)| name == wanted)
        .map(|&(separator, ..)| separator)
        .ok_or_else(|| Refusal::about(Setting::Separator, tr!("This is not a known separator.")))
}

/// The sample, split by one separator.
struct Trial {
    separator: Separator,
    /// Empty if `has_failed`.
    grid: Grid,
    has_failed: bool,
    /// How many rows have two cells or more, and a number or a time among them.
    data_rows: usize,
}

impl Trial {
    fn new(sample: &str, separator: Separator) -> Self {
        let grid = Grid::new(sample, separator);
        let has_failed = grid.is_err();
        let grid = grid.unwrap_or_default();
        let data_rows = rows_with_digits(&grid)
            .filter(|&row| grid.width(row) > 1 && grid.cells(row).any(is_datum))
            .count();
        Self {
            separator,
            grid,
            has_failed,
            data_rows,
        }
    }

    /// How many rows hold nothing but numbers and times.
    fn clean_rows(&self) -> usize {
        rows_with_digits(&self.grid)
            .filter(|&row| self.grid.cells(row).all(is_datum))
            .count()
    }

    /// Whether every line under a row of headings has as many fields as it, blank or not.
    fn matches_headings(&self, sample: &str) -> bool {
        let Separator::Byte(delimiter) = self.separator else {
            return false;
        };
        let field_count = |line: &str| {
            let unquoted_bytes = line.split('"').step_by(2).flat_map(str::bytes);
            unquoted_bytes.filter(|&byte| byte == delimiter).count() + 1
        };
        let grid = &self.grid;
        let matches_lines_below = |row: u32| {
            let mut lines_below = sample
                .lines()
                .skip(grid.line(row) as usize)
                .filter(|line| !line.is_empty())
                .peekable();
            lines_below.peek().is_some()
                && lines_below.all(|line| field_count(line) == grid.width(row))
        };
        grid.rows()
            .take(10)
            .any(|row| grid.is_text_row(row) && matches_lines_below(row))
    }

    /// Whether headings or ordered first numbers show that there are two columns. One column of
    /// numbers with decimal commas would look like two as well.
    fn has_real_columns(&self) -> bool {
        let grid = &self.grid;
        let first_numbers: Vec<f64> = rows_with_digits(grid)
            .filter_map(|row| grid.cell(row, 0).parse().ok())
            .collect();
        let has_headings = grid.rows().any(|row| grid.is_text_row(row));
        let is_ordered = numbers::is_strictly_monotonic(&first_numbers);
        let is_always_split = grid.rows().all(|row| grid.width(row) > 1);
        self.data_rows > 0 && (has_headings || (is_ordered && is_always_split))
    }
}

/// The first 300 rows that have a digit in them.
fn rows_with_digits(grid: &Grid) -> impl Iterator<Item = u32> {
    let has_digit = |cell: &str| cell.bytes().any(|byte| byte.is_ascii_digit());
    grid.rows()
        .filter(move |&row| grid.cells(row).any(has_digit))
        .take(300)
}

/// The whole lines in the first [`SAMPLE_BYTES`].
fn sample_of(text: &str) -> &str {
    if text.len() <= SAMPLE_BYTES {
        return text;
    }
    let first_bytes = &text.as_bytes()[..SAMPLE_BYTES];
    match first_bytes.iter().rposition(|&byte| byte == b'\n') {
        Some(end) => &text[..end],
        None => text,
    }
}

fn detect(text: &str) -> Separator {
    let sample = sample_of(text);
    let trials = SEPARATORS.map(|(separator, ..)| Trial::new(sample, separator));
    let [tab, semicolon, bar, comma, wide_space, space, unsplit] = &trials;

    // A separator that is in the text and fails is chosen, so that its fault is reported later.
    for trial in &trials {
        if let Separator::Byte(byte) = trial.separator
            && trial.has_failed
            && sample.contains(byte as char)
        {
            return trial.separator;
        }
    }
    // These three are rare inside cells, so they need not be the best.
    let most_data_rows = trials
        .iter()
        .map(|trial| trial.data_rows)
        .max()
        .unwrap_or(0);
    for trial in [tab, semicolon, bar] {
        if trial.data_rows > 0 && 2 * trial.data_rows >= most_data_rows {
            return trial.separator;
        }
    }
    if let Some(trial) = trials.iter().find(|trial| trial.matches_headings(sample)) {
        return trial.separator;
    }
    if is_single_column(unsplit, comma, space, most_data_rows) {
        return Separator::None;
    }
    let comma_beats_space = 2 * space.data_rows < comma.data_rows
        || comma.clean_rows() >= space.clean_rows().min(space.data_rows);
    if 2 * comma.data_rows >= most_data_rows && comma_beats_space {
        COMMA
    } else if 2 * wide_space.data_rows > most_data_rows
        && wide_space.clean_rows() >= space.clean_rows()
    {
        Separator::WideSpace
    } else {
        Separator::Space
    }
}

/// Whether the commas and spaces are only parts of numbers or dates.
fn is_single_column(unsplit: &Trial, comma: &Trial, space: &Trial, most_data_rows: usize) -> bool {
    if most_data_rows == 0 {
        return true;
    }
    if comma.has_real_columns() {
        return false;
    }
    let number_lines = rows_with_digits(&unsplit.grid)
        .filter(|&row| numbers::is_number(unsplit.grid.cell(row, 0)))
        .count();
    let has_spaced_columns = space.data_rows > 0 && space.data_rows >= number_lines;
    let is_column_of_numbers = number_lines >= most_data_rows && !has_spaced_columns;
    let clean_lines = unsplit.clean_rows();
    let is_column_of_times = clean_lines > most_data_rows
        || (comma.data_rows == 0
            && clean_lines >= most_data_rows
            && space.clean_rows() < most_data_rows);
    is_column_of_numbers || is_column_of_times
}
