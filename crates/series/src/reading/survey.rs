//! Reads a serological survey: counts by age, or a row for each person.

use super::ages::{self, Band, Convention, TypedAge};
use super::filter::{ALL, Filter, distinct_values, labels};
use super::numbers::interpretations;
use super::survey_columns::{Counting, SurveyColumns, TestResult};
use super::vocabulary::{Words, fold, is_missing};
use super::{Column, Log, Table, quote};
use crate::serology::{AgeGroup, Site, Survey, by_age};
use crate::{Refusal, limits};
use denguelab_words::{say, tr};
use rustc_hash::FxHashMap;

/// Until this age, a child may have its mother's antibodies.
const MIN_AGE: f64 = 1.0;

#[derive(Clone, Copy)]
struct Tally {
    tested: f64,
    positive: f64,
}

struct Entry<'t> {
    site: &'t str,
    age: TypedAge,
    tally: Tally,
}

/// Whether a table is a survey rather than a list of cases, which has dates beside its ages.
pub fn is_survey(table: &Table, log: &mut Log<'_>) -> bool {
    let Ok(columns) = SurveyColumns::find(table, log) else {
        return false;
    };
    let is_time =
        |(index, column): (usize, &Column)| index != columns.age && column.time_part.is_some();
    !Column::profile_all(table).iter().enumerate().any(is_time)
}

pub fn read_survey(table: &Table, log: &mut Log<'_>) -> Result<Survey, Refusal> {
    if table.rows().len() > limits::SURVEY_ROWS {
        return Err(Refusal::new(say!(
            "A survey may have at most {} rows.",
            limits::SURVEY_ROWS
        )));
    }
    let columns = SurveyColumns::find(table, log)?;
    let filter = Filter::parse(table, log)?;
    let rows = filter.matching_rows(table, log)?;
    let site_names: Vec<&str> = columns
        .site
        .map_or_else(Vec::new, |column| labels(table, column).collect());
    let reader = RowReader::new(table, &columns);

    let mut entries = Vec::new();
    let mut incomplete_count = 0;
    for row in rows {
        let is_blank = (0..table.width()).all(|column| table.cell(row, column).is_empty());
        if is_blank || table.is_footnote(row) || table.repeats_header(row) || table.is_total(row) {
            continue;
        }
        let site = site_names
            .get((row - table.rows().start) as usize)
            .copied()
            .unwrap_or_default();
        match reader.age(row)?.zip(reader.tally(row)?) {
            Some((age, tally)) => entries.push(Entry { site, age, tally }),
            None => incomplete_count += 1,
        }
    }
    if incomplete_count > 0 {
        log.warn(say!(
            "Rows without an age or a clear result were left out: {incomplete_count}."
        ));
    }
    if let Some(column) = columns
        .site
        .filter(|&column| filter.value_for(column).is_none())
    {
        let names = distinct_values(entries.iter().map(|entry| entry.site));
        if names.len() > 1 {
            filter.offer(table, column, names, Some(ALL), log);
        }
    }
    assembled(&entries, log)
}

fn assembled(entries: &[Entry<'_>], log: &mut Log<'_>) -> Result<Survey, Refusal> {
    let typed: Vec<TypedAge> = entries.iter().map(|entry| entry.age).collect();
    let convention = Convention::of(&typed);
    if convention.share_ends {
        log.remark(tr!("Each band starts where another ends, so `5-10` was read as from 5 up to the 10th birthday."));
    }
    if let Some(&open) = typed.iter().find(|age| matches!(age.band, Band::From(_))) {
        log.remark(say!(
            "The open band was taken to end at age {}.",
            convention.ages(open).to
        ));
    }

    let mut sites: Vec<Site> = Vec::new();
    let mut site_indexes = FxHashMap::default();
    let mut infant_count = 0.0;
    for entry in entries.iter().filter(|entry| entry.tally.tested > 0.0) {
        let Tally { tested, positive } = entry.tally;
        let ages = convention.ages(entry.age);
        if ages.midpoint() < MIN_AGE {
            infant_count += tested;
            continue;
        }
        let index = *site_indexes.entry(fold(entry.site)).or_insert_with(|| {
            sites.push(Site {
                name: entry.site.into(),
                groups: Vec::new(),
            });
            sites.len() - 1
        });
        sites[index].groups.push(AgeGroup {
            ages,
            tested,
            positive,
        });
    }
    if infant_count > 0.0 {
        log.remark(say!("Children under 1 were left out, since they may have their mothers' antibodies: {infant_count}."));
    }
    for site in &mut sites {
        site.groups = by_age(std::mem::take(&mut site.groups));
    }
    let groups = by_age(sites.iter().flat_map(|site| site.groups.clone()).collect());
    if groups.is_empty() {
        return Err(Refusal::new(tr!(
            "The survey has nobody of age 1 or more with a result."
        )));
    }
    let tested: f64 = groups.iter().map(|group| group.tested).sum();
    let positive: f64 = groups.iter().map(|group| group.positive).sum();
    log.remark(say!("People tested: {tested}. Positive: {positive}."));
    if sites.len() == 1 {
        sites.clear();
    }
    Ok(Survey { groups, sites })
}

struct RowReader<'t> {
    table: &'t Table,
    columns: &'t SurveyColumns,
    is_in_months: bool,
    uses_signs: bool,
    /// What a column of shares calls everybody: 1 or 100.
    whole_share: f64,
}

impl<'t> RowReader<'t> {
    fn new(table: &'t Table, columns: &'t SurveyColumns) -> Self {
        let outcomes = || table.column_cells(columns.outcome);
        let are_percentages = table.heading(columns.outcome).contains('%')
            || outcomes()
                .any(|cell| cell.contains('%') || share_in(cell).is_some_and(|share| share > 1.0));
        Self {
            table,
            columns,
            is_in_months: Words::of(&table.heading(columns.age)).has(ages::MONTHS),
            uses_signs: outcomes().any(|cell| cell == "+"),
            whole_share: if are_percentages { 100.0 } else { 1.0 },
        }
    }

    fn age(&self, row: u32) -> Result<Option<TypedAge>, Refusal> {
        let first = self.table.cell(row, self.columns.age);
        if is_missing(first) {
            return Ok(None);
        }
        let text = match self
            .columns
            .last_age
            .map(|column| self.table.cell(row, column))
        {
            Some(last) if is_missing(last) => format!("{first}+"),
            Some(last) => format!("{first}-{last}"),
            None => first.into(),
        };
        let age = ages::parse(&text, self.is_in_months).ok_or_else(|| {
            Refusal::new(say!(
                "Line {} has `{}`, which is not an age or a band of ages. If a spreadsheet has turned a band into a date, write it as `5 to 9`.",
                self.table.line(row),
                quote(&text)
            ))
        })?;
        Ok(Some(age))
    }

    /// `None` for an empty cell. People are counted whole, so `1.200` is twelve hundred.
    fn count(&self, row: u32, column: usize) -> Result<Option<f64>, Refusal> {
        let cell = self.table.cell(row, column);
        if is_missing(cell) {
            return Ok(None);
        }
        let values = interpretations(cell);
        let whole = [values.with_point, values.with_comma]
            .into_iter()
            .flatten()
            .filter(|count| count.fract() == 0.0 && (0.0..1e10).contains(count))
            .reduce(f64::max);
        whole.map(Some).ok_or_else(|| {
            Refusal::new(say!(
                "Line {} has `{}` under `{}`, which is not a number of people.",
                self.table.line(row),
                quote(cell),
                quote(self.table.name(column))
            ))
        })
    }

    fn tally(&self, row: u32) -> Result<Option<Tally>, Refusal> {
        let outcome = self.columns.outcome;
        let cell = self.table.cell(row, outcome);
        let line = self.table.line(row);
        let counts = match self.columns.counting {
            Counting::Positives { tested } => {
                self.count(row, tested)?.zip(self.count(row, outcome)?)
            }
            Counting::PositivesAndNegatives { negative } => {
                let both = self.count(row, negative)?.zip(self.count(row, outcome)?);
                both.map(|(negative, positive)| (negative + positive, positive))
            }
            Counting::Share { tested } => {
                let both = self.count(row, tested)?.zip(share_in(cell));
                both.map(|(tested, share)| (tested, (tested * share / self.whole_share).round()))
            }
            Counting::Results { count } => {
                let people = count.map_or(Ok(Some(1.0)), |column| self.count(row, column))?;
                match TestResult::parse(cell, self.uses_signs) {
                    Some(TestResult::Positive) => people.map(|people| (people, people)),
                    Some(TestResult::Negative) => people.map(|people| (people, 0.0)),
                    Some(TestResult::Unclear) => None,
                    None => {
                        return Err(Refusal::new(say!(
                            "Line {line} has `{}`, which is not a result such as `positive`, `negative`, 1 or 0. If it is a number of people, the table also needs a column `tested`.",
                            quote(cell)
                        )));
                    }
                }
            }
        };
        match counts {
            Some((tested, positive)) if positive > tested => Err(Refusal::new(say!(
                "Line {line} has more people positive ({positive}) than tested ({tested})."
            ))),
            _ => Ok(counts.map(|(tested, positive)| Tally { tested, positive })),
        }
    }
}

fn share_in(cell: &str) -> Option<f64> {
    let number = cell.trim_end_matches(['%', ' ']).replace(',', ".");
    number.parse().ok().filter(|&share: &f64| share >= 0.0)
}
