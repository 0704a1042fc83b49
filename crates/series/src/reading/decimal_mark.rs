//! Decides whether the point or the comma is the decimal mark of the values.

use super::columns::sample_rows;
use super::layout::Layout;
use super::numbers::{self, DecimalMark, is_all_digits};
use super::row_times::TimedRows;
use super::separator::{COMMA, TAB};
use super::{Log, Table, quote};
use crate::{Refusal, Setting};
use denguelab_words::{say, tr};

impl DecimalMark {
    const ALL: [Self; 2] = [Self::Point, Self::Comma];

    /// The name by which the user's choices refer to this mark.
    fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }

    fn example(self) -> &'static str {
        match self {
            Self::Point => "1,234.5",
            Self::Comma => "1.234,5",
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Example<'t> {
    line: u32,
    cell: &'t str,
}

/// What some cells show of their decimal mark.
#[derive(Default)]
struct Evidence<'t> {
    /// The first cell that is a number only with a decimal point.
    needs_point: Option<Example<'t>>,
    /// The first cell that is a number only with a decimal comma.
    needs_comma: Option<Example<'t>>,
    /// The first cell that has a different value with each, such as `1,234`.
    ambiguous: Option<Example<'t>>,
    ambiguous_count: usize,
    /// How many cells have neither mark.
    unmarked_count: usize,
    /// Whether a cell with neither mark is a thousand or more, without any separator.
    has_ungrouped_thousands: bool,
}

impl<'t> Evidence<'t> {
    fn add(&mut self, line: u32, cell: &'t str) {
        let example = Example { line, cell };
        let values = numbers::interpretations(cell);
        match (values.with_point, values.with_comma) {
            (Some(_), None) => {
                self.needs_point.get_or_insert(example);
            }
            (None, Some(_)) => {
                self.needs_comma.get_or_insert(example);
            }
            (Some(with_point), Some(with_comma)) if with_point != with_comma => {
                self.ambiguous.get_or_insert(example);
                self.ambiguous_count += 1;
            }
            (Some(value), Some(_)) => {
                self.unmarked_count += 1;
                self.has_ungrouped_thousands |= value >= 1000.0 && is_all_digits(cell);
            }
            (None, None) => {}
        }
    }

    fn needs_a_mark(&self) -> bool {
        self.needs_point.is_some() || self.needs_comma.is_some()
    }

    /// The mark, if the cells allow only one.
    fn only_possible_mark(&self) -> Option<DecimalMark> {
        match (self.needs_point, self.needs_comma) {
            (Some(_), None) => Some(DecimalMark::Point),
            (None, Some(_)) => Some(DecimalMark::Comma),
            _ => None,
        }
    }
}

/// The user's choice, or else the mark that the cells show. Asks if they do not.
pub fn choose(
    table: &Table,
    layout: &Layout,
    timed: &TimedRows,
    log: &mut Log<'_>,
) -> Result<DecimalMark, Refusal> {
    let mut evidence = Evidence::default();
    let data_rows = timed.rows.iter().map(|timed_row| timed_row.row);
    for row in data_rows.chain(timed.total_rows.iter().copied()) {
        for source in &layout.values {
            evidence.add(table.line(row), table.cell(row, source.column));
        }
    }
    if evidence.ambiguous.is_none() && !evidence.needs_a_mark() {
        return Ok(DecimalMark::Point);
    }
    let mark = match log.chosen(Setting::Decimal) {
        Some(name) => DecimalMark::ALL
            .into_iter()
            .find(|mark| mark.name() == name),
        None if evidence.needs_a_mark() => evidence.only_possible_mark(),
        None => guess_for_ambiguous_cells(table, layout, &evidence),
    };
    let options = DecimalMark::ALL.map(|mark| (mark.name(), mark.example()));
    let current = mark.map(DecimalMark::name);
    log.offer(
        Setting::Decimal,
        tr!("Numbers are written"),
        current,
        options,
    );
    let Some(mark) = mark else {
        return Err(refusal(&evidence, log));
    };
    if !evidence.needs_a_mark()
        && let Some(Example { cell, .. }) = evidence.ambiguous
    {
        let value = numbers::parse(cell, mark).unwrap_or_default();
        log.assume(
            Setting::Decimal,
            say!("`{}` was read as {}.", quote(cell), value),
        );
    }
    Ok(mark)
}

/// Guesses from the rest of the table and from convention, where every value fits both marks.
fn guess_for_ambiguous_cells(
    table: &Table,
    layout: &Layout,
    evidence: &Evidence<'_>,
) -> Option<DecimalMark> {
    let has_comma = evidence
        .ambiguous
        .is_some_and(|example| example.cell.contains(','));
    let written_mark = if has_comma {
        DecimalMark::Comma
    } else {
        DecimalMark::Point
    };
    // Those who write decimal commas do not separate columns by commas.
    let is_english_style = table.separator == COMMA
        || (table.separator == TAB && evidence.unmarked_count > 0 && layout.is_value_certain);
    let by_style = (has_comma && is_english_style).then_some(DecimalMark::Point);
    let by_convention = if evidence.has_ungrouped_thousands {
        Some(written_mark)
    } else {
        by_style
    };
    let guess = mark_of_whole_table(table, layout).or(by_convention);
    // Among whole counts, one that seems to have three decimals more likely has thousands.
    if guess == Some(written_mark) && evidence.unmarked_count >= evidence.ambiguous_count {
        by_style
    } else {
        guess
    }
}

/// The only mark that a sample of all the columns but those of the time allows.
fn mark_of_whole_table(table: &Table, layout: &Layout) -> Option<DecimalMark> {
    let mut evidence = Evidence::default();
    for row in sample_rows(table.rows(), 2000).filter(|&row| !table.is_footnote(row)) {
        for column in 0..table.width().min(100) {
            if !layout.is_time_column(column) {
                evidence.add(table.line(row), table.cell(row, column));
            }
        }
    }
    evidence.only_possible_mark()
}

fn refusal(evidence: &Evidence<'_>, log: &Log<'_>) -> Refusal {
    if let Some((with_point, with_comma)) = evidence.needs_point.zip(evidence.needs_comma) {
        let point = quote(with_point.cell);
        let first = with_point.line;
        let comma = quote(with_comma.cell);
        let second = with_comma.line;
        let text = say!(
            "The numbers mix two styles: `{point}` on line {first}, and `{comma}` on line {second}."
        );
        return log.refuse(Setting::Decimal, text);
    }
    let Example { line, cell } = evidence.ambiguous.unwrap_or_default();
    let cell = quote(cell);
    let text = say!(
        "`{cell}` on line {line} is ambiguous: its mark may be for decimals or for thousands. Which is the decimal mark?"
    );
    log.ask(Setting::Decimal, text)
}
