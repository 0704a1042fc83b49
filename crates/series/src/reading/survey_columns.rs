//! Finds the columns of a serological survey by their headings, and reads a person's result.

use super::vocabulary::{self, Words, fold, is_in, is_missing};
use super::{Log, Table, numbers, quote};
use crate::{Refusal, Setting};
use denguelab_words::{say, tr};
use rustc_hash::FxHashSet;

const AGE: &str = "age ages agegroup edad edades idade idades etari*";
const FIRST: &str = "min from lower low start desde inicio";
const LAST: &str = "max to upper high end hasta ate fin fim";
const POSITIVE: &str = "pos npos positiv* seropos* soropos* reactiv* reagente* reativ*";
const NEGATIVE: &str = "neg nneg negativ* seroneg* soroneg*";
const RESULT: &str = "result* igg igm elisa prnt serostatus status serolog* sorolog*";
const TESTED: &str = "n tested testad* total muestra* amostra* sample* samples examin* evaluad* avaliad* analiz* size participant* count";
const SHARE: &str =
    "pct percent* porcent* prevalenc* seroprev* soroprev* proportion proporc* share";
const SITE: &str = "site sites sitio village barrio bairro";

const POSITIVE_RESULTS: &str = "1 + p y yes si sim true";
const NEGATIVE_RESULTS: &str = "0 - − n no nao false";
const UNCLEAR_RESULTS: &str = "equivoc* indetermin* inconclus* borderline dudoso duvidoso";

/// What a row says of the people in it.
#[derive(Clone, Copy)]
pub enum Counting {
    Positives {
        tested: usize,
    },
    PositivesAndNegatives {
        negative: usize,
    },
    Share {
        tested: usize,
    },
    /// Each row has one result: that of a person, or of as many as this column says.
    Results {
        count: Option<usize>,
    },
}

pub struct SurveyColumns {
    pub age: usize,
    /// Where the ends of a band stand in two columns.
    pub last_age: Option<usize>,
    pub outcome: usize,
    pub counting: Counting,
    pub site: Option<usize>,
}

impl SurveyColumns {
    pub fn find(table: &Table, log: &mut Log<'_>) -> Result<Self, Refusal> {
        // A capital inside a word would otherwise start another.
        let words: Vec<Words> = (0..table.width())
            .map(|column| {
                Words::of(
                    &table
                        .heading(column)
                        .replace("IgG", "igg")
                        .replace("IgM", "igm"),
                )
            })
            .collect();
        let named = |lists: &[&str], unless: &[&str]| -> Vec<usize> {
            let is_named =
                |&column: &usize| words[column].has_any(lists) && !words[column].has_any(unless);
            (0..table.width()).filter(is_named).collect()
        };
        let ages = named(&[AGE], &[]);
        let age_with = |list: &str| ages.iter().copied().find(|&column| words[column].has(list));
        let last_age = age_with(FIRST).and(age_with(LAST));
        let Some(age) = last_age.and(age_with(FIRST)).or(ages.first().copied()) else {
            return Err(Refusal::new(tr!(
                "A survey needs a column with the heading `age`, and this table has none. Give it the columns `age`, `tested` and `positive`, or a row for each person with `age` and `result`."
            )));
        };

        let kinds = [
            named(&[POSITIVE], &[SHARE, NEGATIVE, vocabulary::DATE]),
            named(&[RESULT], &[SHARE, NEGATIVE, TESTED, vocabulary::DATE]),
            named(&[SHARE], &[NEGATIVE, FIRST, LAST]),
        ];
        let candidates = kinds
            .into_iter()
            .find(|columns| !columns.is_empty())
            .unwrap_or_default();
        let outcome = choose_outcome(table, &candidates, log)?;
        let tested = named(
            &[TESTED],
            &[
                POSITIVE,
                NEGATIVE,
                SHARE,
                AGE,
                vocabulary::IDENTIFIER,
                vocabulary::DATE,
            ],
        );
        let holds_numbers =
            |column: usize| table.column_cells(column).take(50).any(numbers::is_number);
        let site = named(&[SITE, vocabulary::PLACE], &[vocabulary::IDENTIFIER])
            .last()
            .copied();
        let keys: Vec<usize> = [age, outcome].into_iter().chain(site).collect();
        let is_count = |&column: &usize| {
            column != outcome
                && holds_numbers(column)
                && !numbers_people(table, column, outcome, &keys)
        };
        let tested = tested.into_iter().find(is_count);
        let negative = named(&[NEGATIVE], &[SHARE]).first().copied();
        let counting = match (tested, negative) {
            (count, _) if !holds_numbers(outcome) => Counting::Results { count },
            (Some(tested), _) if words[outcome].has(SHARE) => Counting::Share { tested },
            (_, Some(negative)) => Counting::PositivesAndNegatives { negative },
            (Some(tested), None) => Counting::Positives { tested },
            (None, None) => Counting::Results { count: None },
        };
        Ok(Self {
            age,
            last_age,
            outcome,
            counting,
            site,
        })
    }
}

/// Whether a column such as `N` or `sample` gives each person a number, and does not count people.
/// Then each row has one result, no two have the same number, and some are otherwise alike in `keys`.
fn numbers_people(table: &Table, column: usize, outcome: usize, keys: &[usize]) -> bool {
    let rows = || {
        table
            .rows()
            .filter(|&row| numbers::is_number(table.cell(row, column)))
    };
    let distinct_count = |columns: &[usize]| {
        let cells_of = |row: u32| -> Vec<&str> {
            columns
                .iter()
                .map(|&column| table.cell(row, column))
                .collect()
        };
        rows().map(cells_of).collect::<FxHashSet<_>>().len()
    };
    let row_count = rows().count();
    rows().all(|row| TestResult::parse(table.cell(row, outcome), true).is_some())
        && distinct_count(&[column]) == row_count
        && distinct_count(keys) < row_count
}

fn choose_outcome(
    table: &Table,
    candidates: &[usize],
    log: &mut Log<'_>,
) -> Result<usize, Refusal> {
    let chosen = log.chosen(Setting::Column);
    let outcome = match (chosen, candidates) {
        (Some(name), _) => table.column_named(name),
        (None, &[only]) => return Ok(only),
        (None, _) => None,
    };
    let offered = if candidates.len() > 1 {
        candidates.to_vec()
    } else {
        (0..table.width()).collect()
    };
    let options = offered
        .into_iter()
        .map(|column| (table.name(column), table.name(column)));
    log.offer(
        Setting::Column,
        tr!("Results"),
        outcome.map(|column| table.name(column)),
        options,
    );
    outcome.ok_or_else(|| match chosen {
        Some(name) => log.refuse(
            Setting::Column,
            say!("The survey has no column `{}`.", quote(name)),
        ),
        None => log.ask(
            Setting::Column,
            tr!("Which column holds the number of positives, or each person's result?"),
        ),
    })
}

#[derive(Clone, Copy, PartialEq)]
pub enum TestResult {
    Positive,
    Negative,
    /// Missing, or equivocal.
    Unclear,
}

impl TestResult {
    /// A dash is a negative only if the positives are written as plus signs.
    pub fn parse(cell: &str, uses_signs: bool) -> Option<Self> {
        let text = fold(cell);
        let words = Words::of(&text);
        let is_denied = words.has("no non not nao") && words.has(POSITIVE);
        if (is_missing(cell) && !(uses_signs && text == "-")) || words.has(UNCLEAR_RESULTS) {
            Some(Self::Unclear)
        } else if is_denied
            || words.has(NEGATIVE)
            || words.has("nonreactive")
            || is_in(&text, NEGATIVE_RESULTS)
        {
            Some(Self::Negative)
        } else if words.has(POSITIVE) || is_in(&text, POSITIVE_RESULTS) {
            Some(Self::Positive)
        } else {
            None
        }
    }
}
