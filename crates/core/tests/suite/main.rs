//! The core against mathematics: closed forms, conservation laws and known thresholds.

#![allow(clippy::disallowed_methods, reason = "the tests judge bare numbers")]

mod as_printed;
mod attractor;
mod chance;
mod checkpoint;
mod consistency;
mod control;
mod curves;
mod derivatives;
mod equations;
mod equivalence;
mod fit;
mod formula;
mod functions;
mod indexes;
mod language;
mod long_run;
mod normal_form;
mod notation;
mod old_names;
mod outbreak;
mod outbreak_fit;
mod patches;
mod refusals;
mod reproduction;
mod roles;
mod seasons;
mod sensitivity;
mod solver;
mod space;
mod start;
mod tallies;
mod track;
mod windows;

use denguelab_core::{Failure, Instance, Model, Reproduction, Trajectory, simulate};
use proptest::test_runner::{Config, RngSeed};

const SIR: &str = "
    param beta = 0.5
    param gamma = 1/4
    state S = 990
    infected I = 10
    state R = 0
    let N = S + I + R
    S => I : beta*S*I/N
    I -> R : gamma*I
";

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

fn model(text: &str) -> Model {
    Model::parse(text).unwrap_or_else(|errors| panic!("{errors:#?}"))
}

fn instance<'m>(model: &'m Model, changes: &[(&str, f64)]) -> Instance<'m> {
    let changes: Vec<_> = changes
        .iter()
        .map(|&(name, value)| (model.input_named(name).unwrap(), value))
        .collect();
    Instance::new(model, &changes).unwrap()
}

fn try_run(text: &str, times: &[f64]) -> Result<Trajectory, Failure> {
    simulate(&Instance::new(&model(text), &[])?, times)
}

fn run(text: &str, times: &[f64]) -> Trajectory {
    try_run(text, times).unwrap_or_else(|failure| panic!("{failure}"))
}

fn r0_of(model: &Model, changes: &[(&str, f64)]) -> f64 {
    Reproduction::new(&instance(model, changes))
        .unwrap()
        .r0()
        .unwrap()
}

fn report(text: &str) -> String {
    Model::parse(text)
        .unwrap_err()
        .iter()
        .map(|error| format!("{error}\n"))
        .collect()
}

#[track_caller]
fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance * expected.abs(),
        "{actual:e} is not {expected:e}"
    );
}
