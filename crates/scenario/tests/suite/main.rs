//! Links, the catalogue and the answers, against an independent solver and the papers' formulas.

mod answers;
mod catalogue;
mod caveats;
mod cycles;
mod data;
mod derivation;
mod exchange;
mod fitting;
mod indexed;
mod links;
mod long_run;
mod page;
mod paper;
mod papers;
mod pictures;
mod pool;
mod questions;
mod reference;
mod schedules;
mod serology;
mod space;
mod surveillance;
mod track;
mod vaccine;
mod verdicts;
mod weather;

use denguelab_scenario::{Link, run};
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// An answer as the JSON that outside programs see.
fn ask(analysis: &str, link: &str) -> Value {
    let answer = run(analysis.parse().unwrap(), &Link::parse(link))
        .unwrap_or_else(|errors| panic!("{link}: {errors:?}"));
    serde_json::to_value(answer).unwrap()
}

fn reference(group: &str) -> Vec<Value> {
    let all: Value = serde_json::from_str(include_str!("../reference.json")).unwrap();
    all[group].as_array().unwrap().clone()
}

#[track_caller]
fn assert_close(actual: &Value, expected: f64, tolerance: f64, context: &str) {
    let is_close = actual
        .as_f64()
        .is_some_and(|actual| (actual - expected).abs() <= tolerance * expected.abs());
    assert!(is_close, "{context}: {actual} is not {expected:e}");
}
