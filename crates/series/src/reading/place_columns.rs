//! Finds the columns that name a table's places and provinces, and give their populations.

use super::Table;
use super::columns::Column;
use super::filter::{ALL, Filter, labels};
use super::numbers::{self, DecimalMark};
use super::timestamp::LIKELY_YEARS;
use super::vocabulary::{self, digit_runs, is_resolution};
use rustc_hash::FxHashSet;

/// Provinces may hold this many times as many places as there are names, since names repeat.
const MAX_NAME_REPEATS: f64 = 1.5;

#[derive(Clone, Copy)]
pub struct PlaceColumns {
    pub place: usize,
    pub province: Option<usize>,
}

impl PlaceColumns {
    /// The place is the most detailed column that is headed as one, or else the last that `filter`
    /// chooses from. A province that the filter chooses stays chosen, so it is not counted here.
    pub fn find(table: &Table, columns: &[Column], filter: &Filter) -> Option<Self> {
        let name_count = |column: usize| labels(table, column).collect::<FxHashSet<_>>().len();
        let is_headed_as_place = |&column: &usize| {
            let profile = &columns[column];
            profile.is_label()
                && profile.words.has(vocabulary::PLACE)
                && !profile
                    .words
                    .has_any(&[vocabulary::IDENTIFIER, vocabulary::DISEASE])
                && name_count(column) > 1
        };
        let mut named: Vec<usize> = (0..columns.len()).filter(is_headed_as_place).collect();
        named.extend(
            filter
                .columns()
                .filter(|&column| may_be_place(table, columns, column))
                .last(),
        );
        named.sort_by_cached_key(|&column| name_count(column));
        let place = named.pop()?;

        let place_count = name_count(place);
        let holds_places = |&column: &usize| {
            let pairs: FxHashSet<_> = labels(table, column).zip(labels(table, place)).collect();
            name_count(column) < place_count
                && pairs.len() as f64 <= MAX_NAME_REPEATS * place_count as f64
        };
        let province = named.into_iter().rfind(holds_places);
        Some(Self { place, province })
    }

    /// The filter that adds up all the places.
    pub fn widened(self, filter: &Filter) -> Filter {
        let mut widened = filter.clone();
        if let Some(province) = self
            .province
            .filter(|&column| filter.value_for(column).is_none())
        {
            widened = widened.with(province, ALL);
        }
        widened.with(self.place, ALL)
    }
}

/// Whether a column that divides the rows says nothing against its being one of places.
pub fn may_be_place(table: &Table, columns: &[Column], column: usize) -> bool {
    let is_other = columns[column].words.has_any(&[
        vocabulary::DISEASE,
        vocabulary::PERSON,
        vocabulary::NOT_PLACE,
    ]);
    !is_other && !table.column_cells(column).take(5).all(is_resolution)
}

/// The column of populations. Of several for different years, it is the last up to `last_year`.
pub fn population_column(table: &Table, columns: &[Column], last_year: i16) -> Option<usize> {
    let is_population = |&column: &usize| {
        let words = &columns[column].words;
        columns[column].is_numeric
            && words.has(vocabulary::POPULATION)
            && words.are_all(&[
                vocabulary::POPULATION,
                vocabulary::TOTAL,
                vocabulary::ESTIMATE,
            ])
    };
    let year_of = |column: usize| {
        let mut numbers = digit_runs(table.name(column)).filter_map(|digits| digits.parse().ok());
        numbers
            .find(|number| LIKELY_YEARS.contains(number))
            .map(|year| year as i16)
    };
    let has_no_other_number = |&column: &usize| {
        year_of(column).is_some() || !table.name(column).contains(char::is_numeric)
    };
    (0..columns.len())
        .filter(is_population)
        .filter(has_no_other_number)
        .filter(|&column| year_of(column).is_none_or(|year| year <= last_year))
        .max_by_key(|&column| year_of(column))
}

/// The decimal mark that reads most of a column's cells, or else gives the larger numbers. People are
/// counted whole, so `80.000` is eighty thousand, whichever mark the cases have.
pub fn population_mark(table: &Table, column: usize) -> DecimalMark {
    let fit = |mark: DecimalMark| {
        let people = || {
            table
                .column_cells(column)
                .filter_map(move |cell| numbers::parse(cell, mark))
        };
        (people().count(), people().sum::<f64>())
    };
    if fit(DecimalMark::Comma) > fit(DecimalMark::Point) {
        DecimalMark::Comma
    } else {
        DecimalMark::Point
    }
}
