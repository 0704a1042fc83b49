//! The count at each time, from the cells of the chosen rows.

use super::columns::sample;
use super::grid::Separator;
use super::layout::Layout;
use super::log::Faults;
use super::numbers::{Evidence, is_mark, readings};
use super::stamp::Stamp;
use super::times::Timed;
use super::vocabulary::is_missing;
use super::{Log, Table, quote};
use crate::{Refusal, Setting, limits};
use denguelab_words::{say, tr};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

const MARKS: [(&str, &str); 2] = [("point", "1,234.5"), ("comma", "1.234,5")];

/// What is known of one time.
struct Count {
    value: f64,
    line: u32,
    /// The cells with a number in them.
    cells: u32,
}

/// Each time with its count, in no order. NaN is a gap. Without a decimal `mark`, the rows themselves are counted.
pub fn gather(
    table: &Table,
    layout: &Layout,
    timed: &Timed,
    mark: Option<usize>,
    sums: bool,
    log: &mut Log<'_>,
) -> Result<Vec<(Stamp, f64)>, Refusal> {
    let mut counts: FxHashMap<Stamp, Count> = FxHashMap::default();
    let Some(mark) = mark else {
        timed.rows.iter().for_each(|row| {
            counts
                .entry(row.1)
                .or_insert(Count {
                    value: 0.0,
                    line: 0,
                    cells: 1,
                })
                .value += 1.0
        });
        return Ok(counts
            .into_iter()
            .map(|(stamp, count)| (stamp, count.value))
            .collect());
    };
    let repeats = if sums {
        Some("sum")
    } else {
        log.chosen(Setting::Repeats)
    };
    let [mut unread, mut doubled, mut negative, mut dashes, mut marks] = <[Faults; 5]>::default();
    let mut clash = None;
    for (&(row, stamp), &(column, heading)) in timed
        .rows
        .iter()
        .flat_map(|row| layout.values.iter().map(move |own| (row, own)))
    {
        let (cell, line) = (table.cell(row, column), table.line(row));
        let mut value = readings(cell)[mark].unwrap_or(f64::NAN);
        match cell {
            // A count of −99 may be a correction.
            _ if is_mark(value) && (value <= -999.0 || layout.is_weather) => {
                marks.add(line, cell);
                value = f64::NAN;
            }
            _ if value < 0.0 => negative.add(line, cell),
            "-" => dashes.add(line, cell),
            _ if value.is_nan() && !is_missing(cell) => unread.add(line, cell),
            _ => {}
        }
        let new = Count {
            value,
            line,
            cells: u32::from(!value.is_nan()),
        };
        match (counts.entry(heading.or(stamp)), repeats) {
            (Entry::Vacant(entry), _) => drop(entry.insert(new)),
            _ if value.is_nan() => {}
            (Entry::Occupied(mut old), _) if old.get().cells == 0 || repeats == Some("last") => {
                drop(old.insert(new))
            }
            (Entry::Occupied(old), Some("sum")) => {
                let old = old.into_mut();
                (old.value, old.cells) = (old.value + value, old.cells + 1);
            }
            (Entry::Occupied(old), None) if old.get().value != value => {
                clash = clash.or(Some((old.get().line, line)))
            }
            (Entry::Occupied(_), None) => doubled.add(line, cell),
            _ => {}
        }
        if counts.len() > limits::POINTS {
            return Err(Refusal::new(say!(
                "The series has more points than the limit of {}.",
                limits::POINTS
            )));
        }
    }
    if clash.is_some() || doubled.count > 0 || log.chosen(Setting::Repeats).is_some() {
        log.offer(
            Setting::Repeats,
            tr!("Rows of one time"),
            repeats.or(clash.is_none().then_some("first")),
            [
                ("sum", tr!("Add them up")),
                ("first", tr!("Take the first")),
                ("last", tr!("Take the last")),
            ],
        );
    }
    if let Some((first, second)) = clash {
        return Err(log.ask(Setting::Repeats, say!("Lines {first} and {second} have the same time and different counts. Another column may give better times; if not, what should be done with such rows?")));
    }
    let known = || counts.values().filter(|count| count.cells > 0);
    let name = quote(&layout.name);
    if known().next().is_none() {
        return Err(log.refuse(
            Setting::Column,
            say!("There are no numbers under `{name}` in the rows that were read."),
        ));
    } else if !known()
        .map(|count| count.value.abs())
        .sum::<f64>()
        .is_finite()
    {
        return Err(Refusal::new(say!(
            "The numbers under `{name}` are too large to add up."
        )));
    }
    report_unread(&unread, log);
    report_marks(&marks, &layout.name, log);
    if let Faults {
        count: count @ 1..,
        line,
        ..
    } = doubled
    {
        log.warn(say!(
            "Line {line} repeats an earlier time with the same count. Such rows were counted once: {count} in all."
        ));
    }
    if let (
        Faults {
            count: count @ 1..,
            line,
            text,
        },
        true,
    ) = (negative, layout.is_sure && !layout.is_weather)
    {
        log.warn(say!("`{text}` on line {line} is below zero. Such counts were kept as they are: {count} in all."));
    }
    if dashes.count > 0 {
        log.assume(
            Setting::Gaps,
            say!(
                "A dash, as on line {}, was read as a gap. Some publishers write it for zero.",
                dashes.line
            ),
        );
    }
    check_total(
        table,
        layout,
        timed,
        mark,
        known().map(|count| count.value).sum(),
        log,
    );
    Ok(counts
        .into_iter()
        .map(|(stamp, count)| (stamp, count.value))
        .collect())
}

pub fn report_unread(unread: &Faults, log: &mut Log<'_>) {
    if let Faults {
        count: count @ 1..,
        line,
        text,
    } = unread
    {
        log.warn(say!(
            "`{text}` on line {line} is not a number. Such cells were read as gaps: {count} in all."
        ));
    }
}

pub fn report_marks(marks: &Faults, name: &str, log: &mut Log<'_>) {
    if let (
        Faults {
            count: count @ 1..,
            line,
            text,
        },
        name,
    ) = (marks, quote(name))
    {
        log.remark(say!("`{text}` on line {line}, under `{name}`, marks a missing value. Such cells were read as gaps: {count} in all."));
    }
}

/// Sets the sum against the file's own, if it gives one.
fn check_total(
    table: &Table,
    layout: &Layout,
    timed: &Timed,
    mark: usize,
    sum: f64,
    log: &mut Log<'_>,
) {
    let Some(&row) = timed.totals.last() else {
        return;
    };
    let stated = layout
        .values
        .iter()
        .filter_map(|own| readings(table.cell(row, own.0))[mark])
        .reduce(|a, b| a + b);
    let line = table.line(row);
    match stated.filter(|_| timed.totals.len() == 1) {
        Some(stated) if (stated - sum).abs() <= 1e-6 * sum.abs() => {
            log.remark(say!("The total on line {line} was left out, and agrees with the sum of the rows."))
        }
        Some(stated) => log.warn(say!(
            "The total on line {line} was left out. It says {stated}, but the rows that were read add up to {sum}."
        )),
        None => log.remark(say!("Rows of totals, as on line {line}, were left out.")),
    }
}

/// 0 if the point is the decimal mark, and 1 if the comma is.
pub fn decimal_mark(
    table: &Table,
    layout: &Layout,
    timed: &Timed,
    log: &mut Log<'_>,
) -> Result<usize, Refusal> {
    let mut own = Evidence::default();
    for row in timed
        .rows
        .iter()
        .map(|row| row.0)
        .chain(timed.totals.iter().copied())
    {
        layout
            .values
            .iter()
            .for_each(|value| own.add(table.line(row), table.cell(row, value.0)));
    }
    if own.doubtful.is_none() && own.only == [None; 2] {
        return Ok(0);
    }
    let elsewhere = || {
        let mut all = Evidence::default();
        for row in sample(table.rows(), 2000).filter(|&row| !table.is_footnote(row)) {
            (0..table.width().min(100))
                .filter(|&column| layout.time.iter().all(|own| own.0 != column))
                .for_each(|column| all.add(0, table.cell(row, column)));
        }
        all.mark()
    };
    let has_comma = own.doubtful.is_some_and(|cell| cell.1.contains(','));
    // Those who write decimal commas do not separate columns by commas.
    let is_english = table.separator == Separator::Byte(b',')
        || (table.separator == Separator::Byte(b'\t') && own.plain > 0 && layout.is_sure);
    let by_habit = if own.has_ungrouped {
        Some(usize::from(has_comma))
    } else {
        (has_comma && is_english).then_some(0)
    };
    let mark = match (log.chosen(Setting::Decimal), own.only) {
        (Some(name), _) => MARKS.iter().position(|mark| mark.0 == name),
        (None, [Some(_), Some(_)]) => None,
        (None, _) => own.mark().or_else(|| match elsewhere().or(by_habit) {
            // Among whole counts, one that seems to have three decimals more likely has thousands.
            Some(mark) if mark == usize::from(has_comma) && own.plain >= own.doubts => {
                (has_comma && is_english).then_some(0)
            }
            mark => mark,
        }),
    };
    log.offer(
        Setting::Decimal,
        tr!("Numbers are written"),
        mark.map(|mark| MARKS[mark].0),
        MARKS,
    );
    match (mark, own.only, own.doubtful) {
        (Some(mark), [None, None], Some((_, cell))) => {
            log.assume(
                Setting::Decimal,
                say!(
                    "`{}` was read as {}.",
                    quote(cell),
                    readings(cell)[mark].unwrap_or_default()
                ),
            );
            Ok(mark)
        }
        (Some(mark), ..) => Ok(mark),
        (None, [Some((first, point)), Some((second, comma))], _) => {
            let (point, comma) = (quote(point), quote(comma));
            Err(log.refuse(
                Setting::Decimal,
                say!("The numbers mix two styles: `{point}` on line {first}, and `{comma}` on line {second}."),
            ))
        }
        (None, _, doubtful) => {
            let (line, cell) = doubtful.map_or((0, String::new()), |own| (own.0, quote(own.1)));
            Err(log.ask(Setting::Decimal, say!("`{cell}` on line {line} is ambiguous: its mark may be for decimals or for thousands. Which is the decimal mark?")))
        }
    }
}
