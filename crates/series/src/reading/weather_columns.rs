//! Which columns hold weather, and in what unit, as far as the file's own words say.

use super::Table;
use super::columns::Column;
use super::vocabulary::{self as words, Words};
use crate::weather::{Kind, Unit};

const TEMPERATURE: &str =
    "temp tempe* tempm* tempa* tavg tmax tmin tmean tmed tmedia tas tasmax tasmin t2m tdtr suhu 气温 温度 気温";
const RAIN: &str = "rain rainfall precip* prec prcp prectot* ppt pr tp lluvia* chuva* pluvi* hujan 降水量 降雨量";
const OTHER: &str =
    "humid* humed* umid* rh wind* viento vento ndvi pressure presion pressao radiation radiacion radiacao";
/// What a column says when it is not the plain mean or total.
const QUALIFIERS: &str =
    "max* min* tmax tmin tasmax tasmin tempmax tempmin tdtr dew apparent range rng diur* hours anom* soil";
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

/// Letters and digits together, since `T2M` is one word.
fn has(heading: &str, list: &str) -> bool {
    Words::of(heading).has(list)
        || heading.split(|c: char| !c.is_alphanumeric()).any(|piece| words::is_in(&words::fold(piece), list))
}

fn kind_in(text: &str) -> Option<Kind> {
    let kinds = [(OTHER, Kind::Other), (RAIN, Kind::Rain), (TEMPERATURE, Kind::Temperature)];
    kinds.into_iter().find(|own| has(text, own.0)).map(|own| own.1)
}

/// What stands in the last pair of brackets.
fn bracketed(text: &str) -> Option<&str> {
    let inside = text.trim_end().strip_suffix([')', ']'])?;
    Some(&inside[inside.rfind(['(', '['])? + 1..])
}

/// The heading, and any line above the table that starts with it.
fn descriptions(table: &Table, column: usize) -> Vec<String> {
    let heading = table.heading(column);
    let describes = |line: &String| line.strip_prefix(&heading).is_some_and(|rest| rest.starts_with([' ', ':', '=']));
    let above = table.titles().filter(|_| !heading.is_empty()).find(describes);
    [heading].into_iter().chain(above).collect()
}

/// The unit that the file gives a column, or else the text that it gives as one.
pub fn stated_unit(table: &Table, column: usize) -> Option<Result<Unit, String>> {
    let texts = descriptions(table, column);
    let in_brackets =
        texts.iter().filter_map(|text| bracketed(text)).map(|text| Unit::named(text).ok_or(text.to_owned()));
    let heading = &texts[0];
    let endings = heading.match_indices(['_', ' ', '.', '°', 'º']).map(|(at, _)| &heading[at..]);
    let at_end = endings.filter(|_| bracketed(heading).is_none()).filter_map(Unit::named);
    let at_end = at_end.filter(|unit| kind_in(heading).is_none_or(|kind| kind == unit.kind));
    in_brackets.chain(at_end.map(Ok)).min_by_key(Result::is_err)
}

pub fn kind_of(table: &Table, column: usize) -> Option<Kind> {
    let texts = descriptions(table, column);
    let is_bracketed = texts.iter().any(|text| bracketed(text).is_some());
    let by_unit = || Some(stated_unit(table, column).filter(|_| is_bracketed)?.ok()?.kind);
    texts.iter().find_map(|text| kind_in(text)).or_else(by_unit)
}

/// The most columns that are looked at.
const MOST_COLUMNS: usize = 200;

pub fn find(table: &Table, columns: &[Column]) -> Vec<WeatherColumn> {
    let describe = |column: usize| {
        let (name, own) = (table.name(column), &columns[column]);
        let kind = kind_of(table, column).filter(|_| own.is_numeric && !own.words.has(words::CASES))?;
        let rank = if has(name, QUALIFIERS) { 2 } else { u8::from(kind == Kind::Temperature && !has(name, MEANS)) };
        Some(WeatherColumn { name: name.into(), kind, rank })
    };
    (0..columns.len().min(MOST_COLUMNS)).filter_map(describe).collect()
}

/// Whether the first lines of a file name weather, and neither cases nor people.
pub fn is_weather(beginning: &str) -> bool {
    let cells = || beginning.lines().take(60).flat_map(|line| line.split([',', ';', '\t', '|']));
    let names = |list: &str| cells().any(|cell| Words::of(cell).has(list));
    cells().any(|cell| matches!(kind_in(cell), Some(Kind::Temperature | Kind::Rain)))
        && !(names(words::CASES) || names(words::PERSON) || names("kasus 病例 病例数"))
}
