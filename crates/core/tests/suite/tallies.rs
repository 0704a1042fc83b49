//! In stochastic runs a tally of flows counts their events.

use crate::chance::{ensemble, moments};
use crate::*;
use denguelab_core::Note;
use denguelab_core::chance::StochasticSimulator;
use proptest::prelude::*;

/// 200 ill people who all die or recover. The tally is column 3.
const FATES: &str = "param p = 0.05\nparam g = 0.2\nparam half = 0.5\nparam d = 0.01\ninfected I = 200\nstate D = 0\nstate R = 0\n";
const BY_NUMBERS: &str = "I -> R : 0.19*I\nI -> D : 0.01*I";
const BY_NAMES: &str = "I -> R : (1 - p)*g*I\nI -> D : p*g*I";

#[test]
fn a_share_or_sum_of_flows_is_binomial() {
    let cases = [
        (BY_NUMBERS, "0.01*I", 0.05),
        (BY_NUMBERS, "I/100", 0.05),
        (BY_NUMBERS, "d*I", 0.05),
        (BY_NUMBERS, "0.5*0.19*I", 0.475),
        (BY_NUMBERS, "half*0.19*I", 0.475),
        (BY_NUMBERS, "0.2*I", 1.0),
        (BY_NAMES, "I*g*p", 0.05),
        (BY_NAMES, "g*I*(1 - p)", 0.95),
        (BY_NAMES, "half*g*I", 0.5),
        (BY_NAMES, "(1 - half)*(1 - p)*g*I", 0.475),
        (BY_NAMES, "g*I", 1.0),
        ("I -> R : (g + d)*I", "d*I", 1.0 / 21.0),
    ];
    for (flows, rate, probability) in cases {
        let runs = ensemble(
            &format!("{FATES}{flows}\ntally n = 0 : {rate}"),
            &[],
            &[0.0, 150.0],
            600,
        );
        let (mean, variance) = moments(&runs, 3);
        let expected = 200.0 * probability * (1.0 - probability);
        assert!(
            runs.paths
                .iter()
                .all(|path| runs.last(path, 3).fract() == 0.0),
            "{rate}"
        );
        assert!(
            (mean - 200.0 * probability).abs() <= 4.0 * (expected / 600.0f64).sqrt(),
            "{rate}: {mean}"
        );
        assert!(
            (variance - expected).abs() <= 0.2 * expected,
            "{rate}: {variance} is not {expected}"
        );
    }
}

#[test]
fn a_cost_is_a_fixed_amount_per_event() {
    let runs = ensemble(
        &format!("{FATES}{BY_NAMES}\ntally cost = 0 : 12.5*p*g*I"),
        &[],
        &[0.0, 150.0],
        20,
    );
    for path in &runs.paths {
        assert_close(runs.last(path, 3), 12.5 * runs.last(path, 1), 1e-9);
    }
}

#[test]
fn time_spent_ill_is_added_up_and_says_so() {
    for (rate, expected) in [("I", 1000.0), ("I/365", 1000.0 / 365.0), ("40*I", 4e4)] {
        let text = format!("{FATES}{BY_NUMBERS}\ntally ill = 0 : {rate}");
        // A sum of 200 exponential times.
        let (mean, variance) = moments(&ensemble(&text, &[], &[0.0, 150.0], 400), 3);
        assert_close(mean, expected, 0.02);
        assert_close(variance, expected * expected / 200.0, 0.25);
        let notes = StochasticSimulator::new(&instance(&model(&text), &[]), vec![0.0, 1.0], 1)
            .unwrap()
            .notes();
        assert_eq!(notes, [Note::Integrated { name: "ill".into() }]);
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_tally_equals_a_compartment_with_the_same_flow(
        people in 50.0..50_000.0f64, immune in 0.0..0.5f64, births in prop::sample::select(vec![0.0, 1e-3]), a in 0.2..0.8f64, p in 0.01..0.5f64,
    ) {
        let text = format!(
            "param a = {a}\nparam p = {p}\nstate S = {people}*(1 - {immune})\ninfected I = 5\nstate R = {people}*{immune}\nstate D = 0\n\
             state U = 2*{people}\ninfected W = 0\nstate X = 0\nlet N = S + I + R\n-> S : {births}*N\nS => I : a*W*S/N\nI -> R : (1 - p)*I/7\n\
             I -> D : p*I/7\n-> U : {people}/5\nU => W : a*U*I/N\nU -> X : U/10\nW -> X : W/10\n\
             tally deaths = 0 : I*p/7\ntally dead_mosquitoes = 0 : 0.1*(U + W)"
        );
        let runs = ensemble(&text, &[], &[0.0, 20.0, 60.0], 3);
        for path in &runs.paths {
            prop_assert_eq!(runs.series(path, 7), runs.series(path, 3));
            prop_assert_eq!(runs.series(path, 8), runs.series(path, 6));
        }
    }
}
