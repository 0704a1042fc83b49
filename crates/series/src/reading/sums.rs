//! Adds up several places, and counts no case twice.

use super::groups::labels;
use super::layout::Layout;
use super::numbers::readings;
use super::stamp::Stamp;
use super::subtotals::{self, Values};
use super::times::Timed;
use super::vocabulary::{fold, is_total};
use super::{Log, Table, quote};
use crate::{Refusal, Series, Setting};
use denguelab_words::say;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// A sum that is this many times the file's own total must hold subtotals that were not found.
const TOO_MUCH: f64 = 1.2;

/// The rows of one place.
pub struct Place {
    pub name: String,
    pub rows: Vec<(u32, Stamp)>,
    pub total: f64,
    /// Whether its name says that it is a total.
    is_total: bool,
}

/// The places that `columns` tell apart, less those that are sums of others. Only their rows are left in `timed`.
pub fn places(
    table: &Table,
    layout: &Layout,
    columns: &[usize],
    mark: usize,
    timed: &mut Timed,
    log: &mut Log<'_>,
) -> Result<Vec<Place>, Refusal> {
    let mut all = by_label(table, columns, &timed.rows);
    let mut times: FxHashMap<Stamp, usize> = FxHashMap::default();
    let (mut values, mut covers) = (Vec::new(), Vec::new());
    for place in &mut all {
        let (mut own, mut known) = (Values::default(), FxHashSet::default());
        for (&(row, stamp), &(column, heading)) in place
            .rows
            .iter()
            .flat_map(|row| layout.values.iter().map(move |own| (row, own)))
        {
            let (next, Some(value)) = (times.len(), readings(table.cell(row, column))[mark]) else {
                continue;
            };
            let time = *times.entry(heading.or(stamp)).or_insert(next);
            own.add(time, value);
            known.insert(time);
        }
        place.total = own.total();
        // A named total takes no part in the search.
        values.push(if place.is_total {
            Values::default()
        } else {
            own
        });
        covers.push(known.len());
    }
    let row_total = |row: &u32| {
        layout
            .values
            .iter()
            .filter_map(|own| readings(table.cell(*row, own.0))[mark])
            .sum::<f64>()
    };
    let named = all
        .iter()
        .filter(|place| place.is_total)
        .map(|place| place.total);
    let stated: Vec<f64> = named.chain(timed.totals.iter().map(row_total)).collect();
    // Of several totals, only one that is at least all the rest together can be the whole file's.
    let stated = stated
        .iter()
        .copied()
        .reduce(f64::max)
        .filter(|&most| most > 0.0 && (stated.len() == 1 || 2.0 * most >= stated.iter().sum()));
    let are_sums = subtotals::find(&values, stated);
    if let Some(first) = are_sums.iter().position(|&is_sum| is_sum) {
        let (name, count) = (
            quote(&all[first].name),
            are_sums.iter().filter(|&&is_sum| is_sum).count(),
        );
        log.remark(say!("`{name}` is the sum of other rows. Such series were left out of the sum: {count} in all."));
    }
    let grand_total = subtotals::grand_total(&values, &are_sums);
    if let Some(name) = grand_total.map(|index| quote(&all[index].name)) {
        log.warn(say!("`{name}` is the total of the other rows, and some of those hold others, so it was read alone."));
    }
    let is_kept = |index: usize| {
        grand_total.map_or(!are_sums[index] && !all[index].is_total, |total| {
            total == index
        })
    };
    if (0..all.len()).any(|place| is_kept(place) && covers[place] < times.len()) {
        log.warn(denguelab_words::tr!(
            "Not every series has a value at every time. Each sum is of those that do."
        ));
    }
    let kept: Vec<bool> = (0..all.len()).map(is_kept).collect();
    let kept: Vec<Place> = all
        .into_iter()
        .zip(kept)
        .filter(|own| own.1)
        .map(|own| own.0)
        .collect();
    let sum: f64 = kept.iter().map(|place| place.total).sum();
    match stated {
        Some(stated) if (sum - stated).abs() <= 1e-6 * stated => {
            log.remark(say!("The sum agrees with the file's own total, {stated}."))
        }
        Some(stated) if sum > TOO_MUCH * stated => {
            let text = say!(
                "The rows add up to {sum}, but the file's own total is {stated}, so some of them must hold others. Which should be read?"
            );
            return Err(log.ask(Setting::Where, text));
        }
        Some(stated) => log.warn(say!(
            "The rows add up to {sum}, but the file's own total is {stated}."
        )),
        None => {}
    }
    timed.totals.clear();
    timed.rows = kept
        .iter()
        .flat_map(|place| place.rows.iter().copied())
        .collect();
    timed.rows.sort_unstable();
    Ok(kept)
}

/// In the order in which they first come.
fn by_label(table: &Table, columns: &[usize], rows: &[(u32, Stamp)]) -> Vec<Place> {
    let cells: Vec<Vec<&str>> = columns
        .iter()
        .map(|&column| labels(table, column).collect())
        .collect();
    let (mut as_written, mut folded, mut places) = (
        FxHashMap::default(),
        FxHashMap::default(),
        Vec::<Place>::new(),
    );
    for &(row, stamp) in rows {
        let label: Vec<&str> = cells
            .iter()
            .map(|own| own[(row - table.rows().start) as usize])
            .collect();
        let place = *as_written
            .entry(label)
            .or_insert_with_key(|label: &Vec<&str>| {
                *folded.entry(fold(&label.join("\t"))).or_insert_with(|| {
                    let is_total = label.iter().any(|cell| is_total(cell));
                    places.push(Place {
                        name: label.join(", "),
                        rows: Vec::new(),
                        total: 0.0,
                        is_total,
                    });
                    places.len() - 1
                })
            });
        places[place].rows.push((row, stamp));
    }
    places
}

/// The sum of some series at each time of `whole`.
pub fn added(parts: &[Series], mut whole: Series) -> Series {
    let mut sums: BTreeMap<u64, f64> = BTreeMap::new();
    for (time, value) in parts
        .iter()
        .flat_map(|part| part.times.iter().zip(&part.values))
        .filter(|own| !own.1.is_nan())
    {
        *sums.entry(time.to_bits()).or_default() += value;
    }
    whole.values = whole
        .times
        .iter()
        .map(|time| sums.get(&time.to_bits()).copied().unwrap_or(f64::NAN))
        .collect();
    whole
}
