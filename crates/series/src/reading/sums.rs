//! Adds up several places, and counts no case twice.

use super::counts::row_sum;
use super::filter::labels;
use super::layout::Layout;
use super::numbers::{self, DecimalMark};
use super::row_times::{TimedRow, TimedRows};
use super::subtotals::{self, SparseSeries};
use super::timestamp::Timestamp;
use super::vocabulary::{fold, is_total};
use super::{Log, Table, quote};
use crate::{Refusal, Series, Setting};
use denguelab_words::{say, tr};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// A sum that is more than this many times the file's total must hold subtotals that were not found.
const MAX_EXCESS_RATIO: f64 = 1.2;

/// The rows of one place, or of whatever else the summed columns name.
#[derive(Default)]
pub struct Place {
    pub name: String,
    pub rows: Vec<TimedRow>,
    pub total: f64,
    /// Whether its name says that it is a total.
    is_total: bool,
    /// How many times it has a value for.
    known_times: usize,
}

/// The places that `columns` tell apart, less those that are sums of others. Only their rows are left in `timed`.
pub fn places_to_sum(
    table: &Table,
    layout: &Layout,
    columns: &[usize],
    mark: DecimalMark,
    timed: &mut TimedRows,
    log: &mut Log<'_>,
) -> Result<Vec<Place>, Refusal> {
    let mut places = group_by_label(table, columns, &timed.rows);
    let mut time_indexes: FxHashMap<Timestamp, usize> = FxHashMap::default();
    let mut series = Vec::new();
    for place in &mut places {
        let mut values = SparseSeries::default();
        let mut known_times = FxHashSet::default();
        for &TimedRow { row, time } in &place.rows {
            for source in &layout.values {
                if let Some(value) = numbers::parse(table.cell(row, source.column), mark) {
                    let next_index = time_indexes.len();
                    let index = *time_indexes
                        .entry(source.time.or(time))
                        .or_insert(next_index);
                    values.add(index, value);
                    known_times.insert(index);
                }
            }
        }
        place.total = values.total();
        place.known_times = known_times.len();
        // A named total takes no part in the search for subtotals.
        series.push(if place.is_total {
            SparseSeries::default()
        } else {
            values
        });
    }
    let named_totals = places
        .iter()
        .filter(|place| place.is_total)
        .map(|place| place.total);
    let row_totals = timed
        .total_rows
        .iter()
        .filter_map(|&row| row_sum(table, layout, row, mark));
    let stated = whole_file_total(&named_totals.chain(row_totals).collect::<Vec<_>>());

    let places = without_subtotals(places, &series, stated, log);
    if places
        .iter()
        .any(|place| place.known_times < time_indexes.len())
    {
        log.warn(tr!(
            "Not every series has a value at every time. Each sum includes only the series that have one."
        ));
    }
    if let Some(stated) = stated {
        compare_with_total(places.iter().map(|place| place.total).sum(), stated, log)?;
    }
    timed.total_rows.clear();
    timed.rows = places
        .iter()
        .flat_map(|place| place.rows.iter().copied())
        .collect();
    timed.rows.sort_unstable();
    Ok(places)
}

/// Of several totals, only one that is at least all the rest together can be the whole file's.
fn whole_file_total(totals: &[f64]) -> Option<f64> {
    let largest = totals.iter().copied().reduce(f64::max)?;
    let covers_others = totals.len() == 1 || 2.0 * largest >= totals.iter().sum();
    (largest > 0.0 && covers_others).then_some(largest)
}

fn without_subtotals(
    mut places: Vec<Place>,
    series: &[SparseSeries],
    stated: Option<f64>,
    log: &mut Log<'_>,
) -> Vec<Place> {
    let are_sums = subtotals::find(series, stated);
    if let Some(first) = are_sums.iter().position(|&is_sum| is_sum) {
        let name = quote(&places[first].name);
        let count = are_sums.iter().filter(|&&is_sum| is_sum).count();
        log.remark(say!(
            "`{name}` is the sum of other rows. Such series were left out of the sum: {count} in all."
        ));
    }
    if let Some(index) = subtotals::grand_total(series, &are_sums) {
        let name = quote(&places[index].name);
        log.warn(say!(
            "`{name}` is the total of the other rows, and some of those include others, so only this total was read."
        ));
        return vec![places.swap_remove(index)];
    }
    places
        .into_iter()
        .zip(are_sums)
        .filter(|(place, is_sum)| !is_sum && !place.is_total)
        .map(|(place, _)| place)
        .collect()
}

fn compare_with_total(sum: f64, stated: f64, log: &mut Log<'_>) -> Result<(), Refusal> {
    if (sum - stated).abs() <= 1e-6 * stated {
        log.remark(say!("The sum agrees with the file's own total, {stated}."));
    } else if sum > MAX_EXCESS_RATIO * stated {
        let text = say!(
            "The rows add up to {sum}, but the file's own total is {stated}, so some of them must include others. Which should be read?"
        );
        return Err(log.ask(Setting::Where, text));
    } else {
        log.warn(say!(
            "The rows add up to {sum}, but the file's own total is {stated}."
        ));
    }
    Ok(())
}

/// The places in the order in which they first come. Letter case and accents do not matter.
pub fn group_by_label(table: &Table, columns: &[usize], rows: &[TimedRow]) -> Vec<Place> {
    let label_columns: Vec<Vec<&str>> = columns
        .iter()
        .map(|&column| labels(table, column).collect())
        .collect();
    let mut by_spelling = FxHashMap::default();
    let mut by_folded = FxHashMap::default();
    let mut places: Vec<Place> = Vec::new();
    for &timed in rows {
        let offset = (timed.row - table.rows().start) as usize;
        let label: Vec<&str> = label_columns.iter().map(|cells| cells[offset]).collect();
        let find_or_add = |label: &Vec<&str>| {
            let index = *by_folded
                .entry(fold(&label.join("\t")))
                .or_insert(places.len());
            if index == places.len() {
                places.push(Place {
                    name: label.join(", "),
                    is_total: label.iter().any(|cell| is_total(cell)),
                    ..Place::default()
                });
            }
            index
        };
        let index = *by_spelling.entry(label).or_insert_with_key(find_or_add);
        places[index].rows.push(timed);
    }
    places
}

/// Replaces each value of `whole` by the sum of the known values of `parts` at its time.
pub fn add_up(parts: &[Series], mut whole: Series) -> Series {
    let mut sums: BTreeMap<u64, f64> = BTreeMap::new();
    for part in parts {
        for row in part.known_rows() {
            *sums.entry(part.times[row].to_bits()).or_default() += part.values[row];
        }
    }
    for (time, value) in whole.times.iter().zip(&mut whole.values) {
        *value = sums.get(&time.to_bits()).copied().unwrap_or(f64::NAN);
    }
    whole
}
