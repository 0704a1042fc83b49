mod evidence;
mod offers;
mod outbreaks;
mod places;
mod published;
mod refusals;
mod saving;
mod seasons;
mod serology;
mod shapes;
mod spans;
mod stations;
mod surveillance;
mod totals;
mod wavelets;
mod weather;
mod workbooks;

use denguelab_series::{Choices, DataFile, Reading, Series, Setting};
use proptest::prelude::*;
use std::rc::Rc;

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: prop::test_runner::RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// `text` is written like `column=casos&where=city:sj`.
fn choices_of(text: &str) -> Choices {
    let choose = |all: Choices, (name, value): (&str, &str)| {
        let (setting, ..) = Setting::ALL
            .iter()
            .find(|(_, known_name, _)| *known_name == name)
            .unwrap();
        all.with(*setting, value)
    };
    text.split('&')
        .filter_map(|pair| pair.split_once('='))
        .fold(Choices::default(), choose)
}

fn read(bytes: impl Into<Vec<u8>>, choices: &str) -> Rc<Reading> {
    DataFile::open("", bytes.into())
        .unwrap()
        .read(&choices_of(choices))
}

fn series(bytes: impl Into<Vec<u8>>, choices: &str) -> Series {
    read(bytes, choices).series.clone().unwrap()
}

/// The first and last times, and the values with `-` for a gap.
fn told(bytes: impl Into<Vec<u8>>, choices: &str) -> String {
    let series = match &read(bytes, choices).series {
        Ok(series) => series.clone(),
        Err(refusal) => {
            return format!(
                "{}: {refusal}",
                refusal
                    .remedy
                    .as_ref()
                    .map_or("", |(setting, _)| setting.name())
            );
        }
    };
    let values: Vec<String> = series
        .values
        .iter()
        .map(|value| value.to_string().replace("NaN", "-"))
        .collect();
    format!(
        "{}..{} {}",
        series.label(0),
        series.label(values.len() - 1),
        values.join(" ")
    )
}

fn notes(bytes: impl Into<Vec<u8>>, choices: &str) -> String {
    read(bytes, choices)
        .notes
        .iter()
        .map(|note| note.text.as_str())
        .collect::<Vec<_>>()
        .join(" ")
}

/// One of the made-up files in `tests/files`.
fn made_up(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/files/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn daily(values: impl IntoIterator<Item = f64>) -> Series {
    let values: Vec<f64> = values.into_iter().collect();
    Series::new(
        "x",
        (0..values.len()).map(|day| day as f64).collect(),
        values,
        false,
        1.0,
    )
}

/// A published file from the folder `DENGUELAB_DATA`. `scripts/test` runs the tests that need them
/// if there is such a folder.
fn published_file(name: &str) -> Vec<u8> {
    let folder = std::env::var("DENGUELAB_DATA").expect("DENGUELAB_DATA names no folder");
    std::fs::read(format!("{folder}/{name}")).unwrap_or_else(|error| panic!("{name}: {error}"))
}
