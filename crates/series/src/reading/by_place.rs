//! Reads the series of every place in a table, in one pass.
//!
//! Each place is given all the times that any has, so that all go through the stages of `extraction`
//! alike, however few rows one has.

use super::columns::{CaseRank, Column};
use super::filter::{ALL, Filter, labels};
use super::groups::{self, RowKind};
use super::layout::Layout;
use super::numbers::{self, DecimalMark};
use super::place_columns::{PlaceColumns, may_be_place, population_column, population_mark};
use super::preview::PreviewSelection;
use super::row_times::{self, TimedRow, TimedRows};
use super::timestamp::{Observation, Timestamp};
use super::vocabulary::fold;
use super::{
    Log, Table, aggregation, counts, cumulative, decimal_mark, extraction, spans, subtotals, sums,
    time_repair, timeline, window,
};
use crate::{Choices, Refusal, Series, Setting, calendar, limits};
use denguelab_words::{say, tr};
use rustc_hash::{FxHashMap, FxHashSet};

/// A place's rows of one sheet, or some of them if its rows are divided further.
pub struct PlacePart {
    pub name: String,
    pub province: Option<String>,
    pub series: Series,
    pub population: Option<f64>,
    pub choice: (Setting, String),
    /// The value of [`Setting::Where`] that reads its province.
    pub province_filter: Option<String>,
    pub is_chosen: bool,
}

/// A table whose rows are divided into places.
pub struct PlaceTable<'t> {
    table: &'t Table,
    columns: Vec<Column>,
    place_columns: PlaceColumns,
    /// The user's filter.
    chosen: Filter,
}

impl<'t> PlaceTable<'t> {
    /// `suggested` is a filter that adds up a column which the reader has asked about.
    pub fn find(table: &'t Table, choices: &Choices, suggested: Option<&str>) -> Option<Self> {
        let columns = Column::profile_all(table);
        let filter_of = |choices: &Choices| Filter::parse(table, &Log::new(choices)).ok();
        let is_of_places = |filter: &Filter| {
            filter
                .columns()
                .last()
                .is_some_and(|column| may_be_place(table, &columns, column))
        };
        let suggested =
            suggested.and_then(|text| filter_of(&choices.clone().with(Setting::Where, text)));
        let chosen = suggested
            .filter(is_of_places)
            .or_else(|| filter_of(choices))?;
        Some(Self {
            place_columns: PlaceColumns::find(table, &columns, &chosen)?,
            table,
            columns,
            chosen,
        })
    }

    /// The value of [`Setting::Where`] that adds up all the places.
    pub fn whole_filter(&self) -> String {
        self.place_columns.widened(&self.chosen).text(self.table)
    }

    /// `log` has the choices that read the whole, with its guesses among them.
    pub fn parts(&self, whole: &Series, log: &mut Log<'_>) -> Result<Vec<PlacePart>, Refusal> {
        let Self { table, columns, .. } = self;
        // The whole has already been read with these notes.
        let quiet = &mut Log::new(log.choices());
        let filter = self.place_columns.widened(&self.chosen);
        let rows = filter.matching_rows(table, quiet)?;
        let layout = Layout::choose(table, columns, &rows, quiet)?;
        let mut timed = row_times::parse(table, &layout, &rows, filter.selects_totals(), quiet)?;
        time_repair::drop_outlying_dates(table, &mut timed.rows, quiet);
        let row_kind = groups::classify_rows(table, columns, &layout, &filter, &mut timed, quiet)?;
        time_repair::repair_years(table, &layout, &mut timed.rows, quiet);

        let counts_rows = row_kind == RowKind::Case && !layout.is_value_certain;
        let mark = if counts_rows {
            None
        } else {
            Some(decimal_mark::choose(table, &layout, &timed, quiet)?)
        };
        let summed: Vec<usize> = filter.summed_columns().collect();
        let groups = match mark {
            Some(mark) if row_kind == RowKind::Count => {
                sums::places_to_sum(table, &layout, &summed, mark, &mut timed, quiet)?
            }
            _ => sums::group_by_label(table, &summed, &timed.rows),
        };
        let mut reader = PartReader {
            table,
            layout: &layout,
            row_kind,
            mark,
            times: all_times(&layout, &timed.rows),
            absent_value: 0.0,
            choices: log.choices(),
        };
        check_size(groups.len(), reader.times.len().max(whole.times.len()))?;
        let observed: Vec<Vec<Observation>> = groups
            .iter()
            .map(|group| reader.observations(&group.rows))
            .collect();
        if row_kind == RowKind::Count && !are_zeros_omitted(&observed, reader.times.len(), log) {
            reader.absent_value = f64::NAN;
        }

        let labeller = Labeller::new(self, &filter, whole, row_kind);
        let mut parts = Vec::new();
        for (group, observations) in groups.iter().zip(observed) {
            if let Ok(series) = reader.series(observations) {
                parts.push(labeller.part(&group.rows, series));
            }
        }
        Ok(parts)
    }
}

fn check_size(place_count: usize, time_count: usize) -> Result<(), Refusal> {
    let limit = limits::PLACE_POINTS;
    if place_count.saturating_mul(time_count) <= limit {
        return Ok(());
    }
    let text = say!(
        "The file has {place_count} places and {time_count} times. Their product is above the limit of {limit}, so choose one province."
    );
    Err(Refusal::about(Setting::Where, text))
}

fn all_times(layout: &Layout, rows: &[TimedRow]) -> Vec<Timestamp> {
    let row_times: FxHashSet<Timestamp> = rows.iter().map(|timed| timed.time).collect();
    let mut times = FxHashSet::default();
    for time in row_times {
        if layout.values.is_empty() {
            times.insert(time);
        }
        times.extend(layout.values.iter().map(|source| source.time.or(time)));
    }
    times.into_iter().collect()
}

/// A file that lacks rows, and has no zero anywhere, lists only the times with cases.
fn are_zeros_omitted(observed: &[Vec<Observation>], time_count: usize, log: &mut Log<'_>) -> bool {
    let lacks_rows = observed
        .iter()
        .any(|observations| observations.len() < time_count);
    let has_zero = observed
        .iter()
        .flatten()
        .any(|observation| observation.value == 0.0);
    let has_ones = observed
        .iter()
        .flatten()
        .any(|observation| observation.value == 1.0);
    let is_cumulative = log.chosen(Setting::Counts) == Some("cumulative");
    let are_omitted =
        lacks_rows && has_ones && !has_zero && !is_cumulative && !log.is_chosen(Setting::Gaps);
    if are_omitted {
        log.remark(tr!(
            "The file has no zeros, so a place with no row for a time had no cases then."
        ));
    }
    are_omitted
}

struct PartReader<'a> {
    table: &'a Table,
    layout: &'a Layout,
    row_kind: RowKind,
    /// `None` if the rows are counted.
    mark: Option<DecimalMark>,
    times: Vec<Timestamp>,
    /// The value of a time for which a place has no row.
    absent_value: f64,
    choices: &'a Choices,
}

impl PartReader<'_> {
    fn observations(&self, rows: &[TimedRow]) -> Vec<Observation> {
        let Some(mark) = self.mark else {
            return counts::count_rows(rows);
        };
        let timed = TimedRows {
            rows: rows.to_vec(),
            total_rows: Vec::new(),
        };
        // As in the sum of all places, repeated counts are added and a repeated total is replaced.
        let is_cumulative = self.choices.get(Setting::Counts) == Some("cumulative");
        let choices = self.choices.clone().with(Setting::Repeats, "last");
        counts::read(
            self.table,
            self.layout,
            &timed,
            mark,
            !is_cumulative,
            &mut Log::new(&choices),
        )
        .unwrap_or_default()
    }

    fn series(&self, observations: Vec<Observation>) -> Result<Series, Refusal> {
        let Self { table, layout, .. } = *self;
        let log = &mut Log::new(self.choices);
        let values: FxHashMap<Timestamp, f64> = observations
            .iter()
            .map(|observation| (observation.time, observation.value))
            .collect();
        let observation_at = |&time: &Timestamp| Observation {
            time,
            value: values.get(&time).copied().unwrap_or(self.absent_value),
        };
        let listed = timeline::build_series(
            table,
            layout,
            "",
            self.times.iter().map(observation_at).collect(),
            log,
        )?;
        if self.row_kind == RowKind::Case {
            return aggregation::aggregate_line_list(listed, layout.has_days(), log);
        }
        let mut series = listed.fill_missing_rows(self.absent_value, layout.has_known_step())?;
        if let Some(running_total) = cumulative::detect(&series, &layout.name, log)? {
            let new_cases =
                cumulative::to_new_cases(series, running_total, layout.has_known_step(), log);
            series = spans::date_increments(table, layout, new_cases, log);
        }
        window::apply(series, log)
    }
}

/// Gives a part its names, its population and the filters that read it.
struct Labeller<'a> {
    source: &'a PlaceTable<'a>,
    whole_filter: &'a Filter,
    place_names: Vec<&'a str>,
    province_names: Option<Vec<&'a str>>,
    population_column: Option<(usize, DecimalMark)>,
}

impl<'a> Labeller<'a> {
    fn new(
        source: &'a PlaceTable<'a>,
        whole_filter: &'a Filter,
        whole: &Series,
        row_kind: RowKind,
    ) -> Self {
        let table = source.table;
        let PlaceColumns { place, province } = source.place_columns;
        // Where a place's rows are divided further, as by age, a row's population may be of either.
        let is_divided = whole_filter
            .summed_columns()
            .any(|column| column != place && Some(column) != province);
        let (last_year, ..) = calendar::parts(whole.midpoint(whole.times.len() - 1));
        Self {
            source,
            whole_filter,
            place_names: labels(table, place).collect(),
            province_names: province.map(|column| labels(table, column).collect()),
            population_column: population_column(table, &source.columns, last_year)
                .filter(|_| row_kind == RowKind::Count && !is_divided)
                .map(|column| (column, population_mark(table, column))),
        }
    }

    fn part(&self, rows: &[TimedRow], series: Series) -> PlacePart {
        let PlaceTable {
            table,
            chosen,
            place_columns,
            ..
        } = self.source;
        let offset = (rows[0].row - table.rows().start) as usize;
        let name = self.place_names[offset];
        let province = self.province_names.as_ref().map(|names| names[offset]);
        let within_province = match place_columns.province.zip(province) {
            Some((column, province)) => self.whole_filter.with(column, province),
            None => self.whole_filter.clone(),
        };
        let chosen_name = chosen
            .value_for(place_columns.place)
            .filter(|&value| value != ALL);
        PlacePart {
            name: name.into(),
            province: province.map(str::to_owned),
            series,
            population: self.population(rows),
            choice: (
                Setting::Where,
                within_province.with(place_columns.place, name).text(table),
            ),
            province_filter: province.map(|_| within_province.text(table)),
            is_chosen: chosen_name.is_none_or(|chosen_name| fold(chosen_name) == fold(name)),
        }
    }

    /// That of the latest row that has one.
    fn population(&self, rows: &[TimedRow]) -> Option<f64> {
        let (column, mark) = self.population_column?;
        let population_in = |timed: &TimedRow| {
            numbers::parse(self.source.table.cell(timed.row, column), mark)
                .filter(|&people| people >= 1.0)
        };
        let latest = rows
            .iter()
            .filter(|timed| population_in(timed).is_some())
            .max_by_key(|timed| timed.time)?;
        population_in(latest)
    }
}

/// For a table with a column of counts for each place. A column that is the sum of others is left out.
pub fn column_parts(
    table: &Table,
    names: &[String],
    chosen: Option<&str>,
    choices: &Choices,
) -> Vec<PlacePart> {
    let columns = Column::profile_all(table);
    let mut parts = Vec::new();
    let mut sparse = Vec::new();
    for name in names {
        let choices = choices.clone().with(Setting::Column, name);
        let read = extraction::extract(
            table,
            &columns,
            false,
            &mut Log::new(&choices),
            &mut PreviewSelection::default(),
        );
        let Ok(series) = read else { continue };
        let mut values = subtotals::SparseSeries::default();
        for row in series.known_rows() {
            values.add(row, series.values[row]);
        }
        sparse.push(values);
        parts.push(PlacePart {
            name: name.clone(),
            province: None,
            series,
            population: None,
            choice: (Setting::Column, name.clone()),
            province_filter: None,
            is_chosen: chosen.is_none_or(|chosen| fold(chosen) == fold(name)),
        });
    }
    let mut are_sums = subtotals::find(&sparse, None).into_iter();
    parts.retain(|_| are_sums.next() == Some(false));
    parts
}

/// The headings of a table's columns of counts, if there are several and none names cases or any
/// other quantity, but for a total.
pub fn place_headings(table: &Table) -> Vec<String> {
    let columns = Column::profile_all(table);
    let mut headings = Vec::new();
    for (index, column) in columns.iter().enumerate() {
        if !column.is_amount()
            || column.is_grand_total()
            || column.is_counter
            || column.holds_years()
            || column.cycle.is_some()
        {
            continue;
        }
        match column.case_rank() {
            Some(CaseRank::Unknown) => headings.push(table.name(index).to_owned()),
            Some(CaseRank::Identifier) => {}
            _ => return Vec::new(),
        }
    }
    headings
}
