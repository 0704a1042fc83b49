use crate::*;
use denguelab_core::chance::{Ensemble, StochasticSimulator};
use proptest::prelude::*;

pub fn ensemble(text: &str, changes: &[(&str, f64)], times: &[f64], runs: u32) -> Ensemble {
    let model = model(text);
    let instance = instance(&model, changes);
    let chance = StochasticSimulator::new(&instance, times.to_vec(), 1).unwrap();
    let mut ensemble = chance.ensemble(runs as usize).unwrap();
    ensemble
        .paths
        .extend((0..runs).map(|number| chance.path(number).unwrap()));
    ensemble
}

/// The mean and variance of a column at the end.
pub fn moments(ensemble: &Ensemble, column: usize) -> (f64, f64) {
    let values: Vec<f64> = ensemble
        .paths
        .iter()
        .map(|path| ensemble.last(path, column))
        .collect();
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (
        mean,
        values
            .iter()
            .map(|value| (value - mean).powi(2))
            .sum::<f64>()
            / (values.len() - 1) as f64,
    )
}

#[test]
fn early_extinction_is_that_of_the_branching_process() {
    for (beta, first) in [(0.5, 1), (0.5, 3), (1.0, 1)] {
        let share = ensemble(
            SIR,
            &[("S", 1e5), ("I", first.into()), ("beta", beta)],
            &[0.0, 300.0],
            2000,
        )
        .dies_out_early();
        let expected = (0.25 / beta).powi(first);
        assert!(
            (share.value - expected).abs() < 3.0 * (expected * (1.0 - expected) / 2000.0).sqrt(),
            "{share:?}"
        );
    }
    assert_eq!(
        ensemble(SIR, &[("beta", 0.1)], &[0.0, 300.0], 100)
            .dies_out_early()
            .value,
        1.0
    );
}

#[test]
fn in_a_large_population_the_mean_is_the_deterministic_run() {
    let changes = [("S", 1e7), ("I", 1e4)];
    let times = [0.0, 10.0, 20.0, 27.0, 40.0, 60.0];
    let deterministic = simulate(&instance(&model(SIR), &changes), &times).unwrap();
    let mean = ensemble(SIR, &changes, &times, 200).band(1).mean;
    for (&mean, &deterministic) in mean.iter().zip(&deterministic.columns[1]) {
        assert_close(mean, deterministic, 0.006);
    }
}

#[test]
fn deaths_are_binomial_with_exact_events_and_with_tau_leaping() {
    for start in [40.0, 300.0, 1e6] {
        let (mean, variance) = moments(
            &ensemble("state x = 1\nx -> : x", &[("x", start)], &[0.0, 1.0], 4000),
            0,
        );
        let survival = (-1f64).exp();
        assert_close(mean, start * survival, 0.01);
        assert_close(variance, start * survival * (1.0 - survival), 0.06);
    }
}

#[test]
fn rates_follow_the_seasons_and_short_pulses_between_rare_events() {
    let seasons = ensemble(
        "state x = 0\n-> x : 0.01*(1 + sin(2*pi*t/365))",
        &[],
        &[0.0, 182.5],
        10_000,
    );
    let expected = 1.825 + 3.65 / std::f64::consts::PI;
    let (mean, variance) = moments(&seasons, 0);
    assert_close(mean, expected, 0.02);
    assert_close(variance, expected, 0.05);
    let pulse = ensemble(
        "state x = 0\n-> x : if(abs(t - 1234.5) < 0.05, 200, 0)",
        &[],
        &[0.0, 3650.0],
        500,
    );
    let (mean, _) = moments(&pulse, 0);
    assert_close(mean, 20.0, 0.03);
}

#[test]
fn measures_act_in_stochastic_runs() {
    let doses = ensemble(
        &format!("{SIR}measure jab : move 300 from S to R on 2 for 7"),
        &[("I", 0.0)],
        &[0.0, 20.0],
        5,
    );
    assert_eq!(
        (moments(&doses, 2), moments(&doses, doses.cases_column())),
        ((300.0, 0.0), (0.0, 0.0))
    );
    let stopped = ensemble(
        "param r = 1\ninfected I = 1\n=> I : r*I\nmeasure stop : scale r by 0 when I > 50",
        &[],
        &[0.0, 40.0],
        20,
    );
    assert_eq!(moments(&stopped, 0), (50.0, 0.0));
    let culled = ensemble(
        "state x = 1000\nmeasure cull : move 0.75 of x on 1 for 8",
        &[],
        &[0.0, 20.0],
        300,
    );
    let (mean, _) = moments(&culled, 0);
    assert_close(mean, 250.0, 0.01);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn counts_are_whole_never_negative_and_conserved(size in 1.0..7.0, beta in 0.0..30.0, drain in -500.0..500.0) {
        let people = f64::powf(10.0, size).round();
        let ensemble = ensemble(&format!("{SIR}S -> R : {drain}"), &[("S", people), ("beta", beta)], &[0.0, 1.0, 5.0, 20.0], 2);
        for row in ensemble.paths.iter().flat_map(|path| path.rows.chunks(5)) {
            prop_assert!(row.iter().all(|&count| count >= 0.0 && count.fract() == 0.0), "{row:?}");
            prop_assert_eq!(row[..3].iter().sum::<f64>(), people + 10.0);
        }
    }
}

#[test]
fn what_cannot_be_counted_is_refused() {
    let path = |text: &str| {
        StochasticSimulator::new(&Instance::new(&model(text), &[])?, vec![0.0, 100.0], 1)?.path(0)
    };
    assert_eq!(
        path(&format!("proportions{SIR}")),
        Err(Failure::NoHeadCounts)
    );
    assert!(matches!(
        path("state x = -3"),
        Err(Failure::BadHeadCount { .. })
    ));
    assert!(matches!(
        path("state x = 5\n-> x : x*x"),
        Err(Failure::BadHeadCount { .. })
    ));
    assert!(matches!(
        path("state x = 0\n-> x : 1/x"),
        Err(Failure::UndefinedRate { .. })
    ));
}
