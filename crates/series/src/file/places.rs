//! Reads all the places of a file, from one sheet or from several, and adds them up by province.

use super::{ALL_SHEETS, DataFile};
use crate::places::{add_to, empty_like};
use crate::quoting::quote;
use crate::reading::{self, Log, PlacePart, PlaceTable, fold};
use crate::{Choices, Note, Place, Places, Reading, Refusal, Series, Setting};
use denguelab_words::{say, tr};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;

/// The guesses about the whole that hold for each of its places.
const SHARED_SETTINGS: [Setting; 5] = [
    Setting::Weeks,
    Setting::Year,
    Setting::Step,
    Setting::Counts,
    Setting::By,
];
/// Fewer columns of unnamed counts are more likely to be different quantities.
const MIN_PLACE_COLUMNS: usize = 3;

impl DataFile {
    /// Every place, whichever one `choices` select. A chosen province keeps only its own. The error
    /// is a reading that has no series, with the guesses that could put that right.
    pub fn read_places(&self, choices: &Choices) -> Result<Rc<Places>, Rc<Reading>> {
        if let Some((last_choices, places)) = &*self.last_places.borrow()
            && last_choices == choices
        {
            return Ok(Rc::clone(places));
        }
        let places = Rc::new(self.read_places_uncached(choices)?);
        self.last_places
            .replace(Some((choices.clone(), Rc::clone(&places))));
        Ok(places)
    }

    fn read_places_uncached(&self, choices: &Choices) -> Result<Places, Rc<Reading>> {
        let reading = self.read(choices);
        let sheets = self.sheets_read(&reading);
        let parsed = self.parse_cached(sheets.start, choices);
        let Ok(table) = &parsed.table else {
            return Err(reading);
        };
        if let Some(place_table) = PlaceTable::find(table, choices, suggested_sum(&reading)) {
            let whole_filter = place_table.whole_filter();
            return self.read_rows_of_places(choices, &whole_filter, sheets);
        }
        let headings = reading::place_headings(table);
        if headings.len() >= MIN_PLACE_COLUMNS && sheets.len() == 1 {
            let parts =
                reading::column_parts(table, &headings, choices.get(Setting::Column), choices);
            if let Some(places) = places_in_columns(parts) {
                return Ok(places);
            }
        }
        match &reading.series {
            Ok(series) => Ok(Places::single(series.clone(), reading.notes.clone())),
            Err(_) => Err(reading),
        }
    }

    fn sheets_read(&self, reading: &Reading) -> Range<usize> {
        let guess = reading
            .guesses
            .iter()
            .find(|guess| guess.setting == Setting::Sheet);
        let name = guess.and_then(|guess| guess.current.as_deref());
        match self
            .sheets
            .iter()
            .position(|sheet| Some(sheet.name.as_str()) == name)
        {
            Some(index) => index..index + 1,
            None if name == Some(ALL_SHEETS) => self.visible_sheets(),
            None => 0..1,
        }
    }

    fn read_rows_of_places(
        &self,
        choices: &Choices,
        whole_filter: &str,
        sheets: Range<usize>,
    ) -> Result<Places, Rc<Reading>> {
        let whole_reading = self.read(&choices.clone().with(Setting::Where, whole_filter));
        let Ok(whole) = &whole_reading.series else {
            return Err(whole_reading);
        };
        let mut notes = whole_reading.notes.clone();
        let mut parts = Vec::new();
        let shared_choices = choices_for_parts(choices, &whole_reading, sheets.len());
        for sheet in sheets {
            let parsed = self.parse_cached(sheet, choices);
            let suggested = choices
                .get(Setting::Where)
                .is_none()
                .then_some(whole_filter);
            let place_table = parsed
                .table
                .as_ref()
                .ok()
                .and_then(|table| PlaceTable::find(table, choices, suggested));
            let Some(place_table) = place_table else {
                continue;
            };
            let mut log = Log::new(&shared_choices);
            parts.extend(
                place_table
                    .parts(whole, &mut log)
                    .map_err(|refusal| refused(&whole_reading, refusal))?,
            );
            for note in log.into_notes() {
                if !notes.contains(&note) {
                    notes.push(note);
                }
            }
        }
        let mut places = assembled(whole.clone(), parts, notes);
        places.whole.choice = Some((Setting::Where, whole_filter.into()));
        Ok(places)
    }
}

/// The filter that adds up the column which a reading asks about.
fn suggested_sum(reading: &Reading) -> Option<&str> {
    let Some((Setting::Where, values)) = &reading.series.as_ref().err()?.remedy else {
        return None;
    };
    values
        .last()
        .map(String::as_str)
        .filter(|filter| filter.ends_with(":*"))
}

fn refused(reading: &Reading, refusal: Refusal) -> Rc<Reading> {
    Rc::new(Reading {
        series: Err(refusal),
        ..reading.clone()
    })
}

/// The span is left out, since a part is cut to the times of the whole.
fn choices_for_parts(choices: &Choices, whole: &Reading, sheet_count: usize) -> Choices {
    let mut shared = choices.clone().without(&[Setting::From, Setting::To]);
    for guess in &whole.guesses {
        // Each of several sheets may be of another year.
        let is_shared = SHARED_SETTINGS.contains(&guess.setting)
            && (sheet_count == 1 || guess.setting != Setting::Year);
        if let Some(value) = guess
            .current
            .as_deref()
            .filter(|value| is_shared && !value.is_empty())
        {
            shared = shared.with(guess.setting, value);
        }
    }
    shared
}

fn places_in_columns(parts: Vec<PlacePart>) -> Option<Places> {
    let longest = parts.iter().max_by_key(|part| part.series.times.len())?;
    let mut whole = empty_like(&longest.series, tr!("Cases"));
    for part in &parts {
        add_to(&mut whole, &part.series);
    }
    let first_names: Vec<String> = parts
        .iter()
        .take(3)
        .map(|part| format!("`{}`", quote(&part.name)))
        .collect();
    let text = say!(
        "No heading names the cases, so each column of numbers was read as a place, starting with {}.",
        first_names.join(", ")
    );
    Some(assembled(whole, parts, vec![Note::warning(text)]))
}

/// Joins the parts of each place on the times of the whole, and the places of each province.
fn assembled(whole: Series, parts: Vec<PlacePart>, notes: Vec<Note>) -> Places {
    let mut places: Vec<Place> = Vec::new();
    let mut provinces: Vec<Place> = Vec::new();
    let mut place_indexes = FxHashMap::default();
    let mut province_indexes = FxHashMap::default();
    let mut province_of_place = Vec::new();
    for part in parts {
        let new_place = |name: &str, province: Option<String>, choice| Place {
            name: name.into(),
            province,
            series: empty_like(&whole, name),
            population: None,
            choice: Some(choice),
            is_chosen: part.is_chosen,
        };
        let province_index = part
            .province
            .as_deref()
            .zip(part.province_filter.clone())
            .map(|(name, filter)| {
                *province_indexes.entry(fold(name)).or_insert_with(|| {
                    provinces.push(new_place(name, None, (Setting::Where, filter)));
                    provinces.len() - 1
                })
            });
        let index = *place_indexes
            .entry((province_index, fold(&part.name)))
            .or_insert_with(|| {
                places.push(new_place(
                    &part.name,
                    part.province.clone(),
                    part.choice.clone(),
                ));
                province_of_place.push(province_index);
                places.len() - 1
            });
        add_to(&mut places[index].series, &part.series);
        places[index].population = part.population.or(places[index].population);
    }

    for (index, province) in provinces.iter_mut().enumerate() {
        let members = || {
            places
                .iter()
                .zip(&province_of_place)
                .filter(|&(_, of)| *of == Some(index))
                .map(|(place, _)| place)
        };
        for place in members() {
            add_to(&mut province.series, &place.series);
        }
        province.population = members().map(|place| place.population).sum();
        province.is_chosen = members().all(|place| place.is_chosen);
    }
    let mut assembled = Places::single(whole, notes);
    if places.len() > 1 {
        assembled.whole.name = match &provinces[..] {
            [only] => only.name.clone(),
            _ => tr!("All places").into(),
        };
        assembled.whole.population = places.iter().map(|place| place.population).sum();
        assembled.whole.is_chosen = places.iter().all(|place| place.is_chosen);
        assembled.places = places;
    }
    if provinces.len() > 1 {
        assembled.provinces = provinces;
    }
    assembled
}
