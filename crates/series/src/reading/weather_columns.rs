//! Which columns hold weather, and in what unit, as far as the file's own words say.

use super::Table;
use super::columns::Column;
use super::vocabulary::{self, Words};
use crate::weather::{Kind, Unit};

const TEMPERATURE: &str = "temp tempe* tempm* tempa* tavg tmax tmin tmean tmed tmedia tas tasmax tasmin t2m tdtr suhu 气温 温度 気温";
const RAIN: &str =
    "rain rainfall precip* prec prcp prectot* ppt pr tp lluvia* chuva* pluvi* hujan 降水量 降雨量";
const OTHER: &str = "humid* humed* umid* rh wind* viento vento ndvi pressure presion pressao radiation radiacion radiacao";
/// What a column says when it is not the plain mean or total.
const QUALIFIERS: &str = "hours";
const HIGHEST: &str = "max* tmax tasmax tempmax";
const LOWEST: &str = "min* tmin tasmin tempmin";
/// What a column says when it holds something else than the air's temperature or the rain, in the same unit.
const OTHER_QUANTITY: &str = "dew* t2mdew t2mwet d2m rocio orvalho wet apparent feels* tdtr range rng diur* anom* soil suelo solo skin sea snow* evap* et0 cover prob*";
const MEANS: &str = "mean avg average med media tavg tmean tmed tmedia tempmed";

/// A column that holds weather.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WeatherColumn {
    pub name: String,
    pub kind: Kind,
    /// 0 for a mean temperature or a total of rain, and more for what suits a model less.
    pub rank: u8,
}

/// The ranks of a mean that is mostly blank, of an extreme, and of another quantity.
const SPARSE_MEAN: u8 = 2;
const EXTREME: u8 = 3;
const UNSUITED: u8 = 4;

impl WeatherColumn {
    /// Whether a curve may follow it without the user's choice: a mean or a total, and no extreme or dew point.
    pub fn suits_a_curve(&self) -> bool {
        self.rank < EXTREME
    }
}

/// The name by which the mean of a highest and a lowest temperature is chosen.
pub fn midrange_name(highest: &str, lowest: &str) -> String {
    format!("mean({highest},{lowest})")
}

/// Whether a heading has a word of the list. A word may hold digits, as `T2M` does.
fn has_word(heading: &str, list: &str) -> bool {
    Words::of(heading).has(list)
        || heading
            .split(|character: char| !character.is_alphanumeric())
            .any(|piece| vocabulary::is_in(&vocabulary::fold(piece), list))
}

pub fn kind_named_in(text: &str) -> Option<Kind> {
    let kinds = [
        (OTHER, Kind::Other),
        (RAIN, Kind::Rain),
        (TEMPERATURE, Kind::Temperature),
    ];
    kinds
        .into_iter()
        .find(|(list, _)| has_word(text, list))
        .map(|(_, kind)| kind)
}

/// What stands in the last pair of brackets.
fn bracketed(text: &str) -> Option<&str> {
    let inside = text.trim_end().strip_suffix([')', ']'])?;
    Some(&inside[inside.rfind(['(', '['])? + 1..])
}

/// The heading, and any line above the table that starts with it.
fn descriptions(table: &Table, column: usize) -> Vec<String> {
    let heading = table.heading(column);
    let describes = |line: &String| {
        line.strip_prefix(&heading)
            .is_some_and(|rest| rest.starts_with([' ', ':', '=']))
    };
    let above = table
        .titles()
        .filter(|_| !heading.is_empty())
        .find(describes);
    [heading].into_iter().chain(above).collect()
}

/// The unit that the file gives a column, or else the text that it gives as one.
pub fn stated_unit(table: &Table, column: usize) -> Option<Result<Unit, String>> {
    let texts = descriptions(table, column);
    let in_brackets = texts
        .iter()
        .filter_map(|text| bracketed(text))
        .map(|text| Unit::named(text).ok_or(text.to_owned()));
    let heading = &texts[0];
    let endings = heading
        .match_indices(['_', ' ', '.', '°', 'º'])
        .map(|(start, _)| &heading[start..]);
    let at_end = endings
        .filter(|_| bracketed(heading).is_none())
        .filter_map(Unit::named);
    let at_end = at_end.filter(|unit| kind_named_in(heading).is_none_or(|kind| kind == unit.kind));
    in_brackets.chain(at_end.map(Ok)).min_by_key(Result::is_err)
}

pub fn kind_of(table: &Table, column: usize) -> Option<Kind> {
    let texts = descriptions(table, column);
    let is_bracketed = texts.iter().any(|text| bracketed(text).is_some());
    // Metres alone are more often a height.
    let shows_kind = |unit: &Unit| is_bracketed && *unit != Unit::METRES;
    let by_unit = || Some(stated_unit(table, column)?.ok().filter(shows_kind)?.kind);
    texts
        .iter()
        .find_map(|text| kind_named_in(text))
        .or_else(by_unit)
}

/// The most columns that are looked at.
const MOST_COLUMNS: usize = 200;

pub fn find(table: &Table, columns: &[Column]) -> Vec<WeatherColumn> {
    let looked_at = &columns[..columns.len().min(MOST_COLUMNS)];
    let kind = |index: usize| {
        let column = &columns[index];
        kind_of(table, index).filter(|_| column.is_numeric && !column.words.has(vocabulary::CASES))
    };
    let kinds: Vec<(usize, Kind)> = (0..looked_at.len())
        .filter_map(|index| Some((index, kind(index)?)))
        .collect();
    let describe = |&(index, kind): &(usize, Kind)| {
        let name = table.name(index);
        let most_filled = kinds
            .iter()
            .filter(|&&(_, other_kind)| other_kind == kind)
            .map(|&(other, _)| columns[other].filled)
            .max();
        let rank = if descriptions(table, index)
            .iter()
            .any(|text| has_word(text, OTHER_QUANTITY))
            && kind != Kind::Other
        {
            UNSUITED
        } else if [QUALIFIERS, HIGHEST, LOWEST]
            .iter()
            .any(|list| has_word(name, list))
        {
            EXTREME
        } else if Some(2 * columns[index].filled) < most_filled {
            SPARSE_MEAN
        } else {
            u8::from(kind == Kind::Temperature && !has_word(name, MEANS))
        };
        WeatherColumn {
            name: name.into(),
            kind,
            rank,
        }
    };
    let mut found: Vec<WeatherColumn> = kinds.iter().map(describe).collect();
    let temperatures = || {
        found
            .iter()
            .filter(|column| column.kind == Kind::Temperature)
    };
    let extreme = |list: &str| {
        temperatures().find(|column| column.rank == EXTREME && has_word(&column.name, list))
    };
    let lacks_mean = temperatures().all(|column| column.rank >= SPARSE_MEAN);
    if lacks_mean
        && let Some(highest) = extreme(HIGHEST)
        && let Some(lowest) = extreme(LOWEST)
    {
        let name = midrange_name(&highest.name, &lowest.name);
        found.push(WeatherColumn {
            name,
            kind: Kind::Temperature,
            rank: 1,
        });
    }
    found
}

/// Whether the first lines of a file name weather, and neither cases nor people.
pub fn is_weather(beginning: &str) -> bool {
    let cells = || {
        beginning
            .lines()
            .take(60)
            .flat_map(|line| line.split([',', ';', '\t', '|']))
    };
    let names = |list: &str| cells().any(|cell| Words::of(cell).has(list));
    cells().any(|cell| matches!(kind_named_in(cell), Some(Kind::Temperature | Kind::Rain)))
        && !(names(vocabulary::CASES) || names(vocabulary::PERSON) || names("kasus 病例 病例数"))
}
