use crate::*;
use denguelab_core::fit::{Fit, Likelihood, Problem, Reporting};
use denguelab_core::{Note, Observable, observe};
use rand::{Rng, SeedableRng};
use rand_distr::{Gamma, Poisson};

const OUTBREAK: &str = "
param beta = 0.3 in 0..2
param gamma = 0.2 in 0.01..1
param contacts = 1 in 0.1..10
param idle = 1 in 0..2
state S = 100000
infected I = 20 in 0..1000
state R = 0
S => I : contacts*beta*S*I/(S + I + R)
I -> R : gamma*I
";

fn weeks(count: u32) -> Vec<(f64, f64)> {
    (0..count)
        .map(|week| (7.0 * f64::from(week), 7.0 * f64::from(week + 1)))
        .collect()
}

/// Negative binomial counts round the model's own weekly cases.
fn synthetic(seed: u64, reporting: f64) -> Vec<f64> {
    let mut random = rand_pcg::Pcg64::seed_from_u64(seed);
    let (means, _) = observe(
        &instance(&model(OUTBREAK), &[]),
        Observable::Cases,
        &weeks(35),
    )
    .unwrap();
    let count = |mean: f64| {
        let rate = random.sample(Gamma::new(20.0, reporting * mean / 20.0).unwrap());
        random.sample(Poisson::new(rate).unwrap())
    };
    means.into_iter().map(count).collect()
}

fn try_fit(
    text: &str,
    start: &[(&str, f64)],
    values: &[f64],
    reporting: Reporting,
    likelihood: Likelihood,
) -> Result<Fit, Failure> {
    let model = model(text);
    let intervals = weeks(values.len() as u32);
    let instance = instance(&model, start);
    let mut problem = Problem::new(&instance, model.observables()[0], &intervals, values);
    let inputs = start
        .iter()
        .map(|(name, _)| model.input_named(name).unwrap());
    problem.free = inputs
        .map(|input| (input, model.input(input).range.unwrap()))
        .collect();
    problem.reporting = reporting;
    problem.likelihood = likelihood;
    problem.fit(&mut |_, _| {})
}

fn fit(start: &[(&str, f64)], values: &[f64]) -> Fit {
    try_fit(
        OUTBREAK,
        start,
        values,
        Reporting::Fixed(1.0),
        Likelihood::NegativeBinomial,
    )
    .unwrap()
}

#[test]
fn from_a_poor_start_about_95_percent_of_intervals_hold_the_truth() {
    let mut held = [0; 4];
    for seed in 0..150 {
        let fit = fit(
            &[("beta", 1.9), ("gamma", 0.02), ("I", 900.0)],
            &synthetic(seed, 1.0),
        );
        for ((estimate, truth), held) in fit
            .estimates
            .iter()
            .chain(&fit.r0)
            .zip([0.3, 0.2, 20.0, 1.5])
            .zip(&mut held)
        {
            let (low, high) = estimate.interval.unwrap();
            assert_close(estimate.value, truth, 0.6);
            *held += u32::from(low < truth && truth < high);
        }
    }
    assert!(
        held.iter().all(|count| (134..=149).contains(count)),
        "{held:?} of 150"
    );
}

#[test]
fn every_likelihood_finds_exact_data_and_their_reporting_across_gaps() {
    let (mut values, _) = observe(
        &instance(&model(OUTBREAK), &[]),
        Observable::Cases,
        &weeks(30),
    )
    .unwrap();
    for value in &mut values {
        *value *= 0.2;
    }
    values[7..10].fill(f64::NAN);
    for likelihood in [
        Likelihood::NegativeBinomial,
        Likelihood::Poisson,
        Likelihood::LeastSquares,
    ] {
        let fit = try_fit(
            OUTBREAK,
            &[("beta", 0.01), ("I", 500.0)],
            &values,
            Reporting::Free(1.0),
            likelihood,
        )
        .unwrap();
        for (estimate, truth) in fit.estimates.iter().zip([0.3, 20.0, 0.2]) {
            assert_close(estimate.value, truth, 1e-3);
        }
    }
}

#[test]
fn a_constant_rate_has_the_textbook_estimates() {
    let text = "param r = 1 in 0..100\nstate x = 0\ntally cases = 0 : r/7";
    let values = [3.0, 9.0, 4.0, 8.0, 6.0];
    let poisson = try_fit(
        text,
        &[("r", 50.0)],
        &values,
        Reporting::Fixed(1.0),
        Likelihood::Poisson,
    )
    .unwrap();
    let (low, high) = poisson.estimates[0].interval.unwrap();
    assert_close(poisson.estimates[0].value, 6.0, 1e-5);
    for end in [low, high] {
        assert_close(
            2.0 * (5.0 * (end - 6.0) - 30.0 * (end / 6.0).ln()),
            3.8415,
            0.004,
        );
    }
    assert_close(
        poisson.aic,
        2.0 + 2.0 * (30.0 - 30.0 * 6f64.ln() + (6.0 * 362_880.0 * 24.0 * 40_320.0 * 720f64).ln()),
        1e-7,
    );
    let squares = try_fit(
        text,
        &[("r", 50.0)],
        &values,
        Reporting::Fixed(1.0),
        Likelihood::LeastSquares,
    )
    .unwrap();
    let (_, high) = squares.estimates[0].interval.unwrap();
    assert_close(high - 6.0, (5.2 * (3.8415f64 / 5.0).exp_m1()).sqrt(), 0.004);
}

#[test]
fn unidentifiable_parameters_bounds_and_overdispersion_are_noted() {
    let values = synthetic(1, 1.0);
    let product = fit(&[("beta", 1.0), ("contacts", 2.0), ("idle", 1.0)], &values);
    assert_eq!(
        product.notes,
        [
            Note::Confounded {
                names: vec!["beta".into(), "contacts".into()]
            },
            Note::Undetermined {
                name: "idle".into()
            }
        ]
    );
    let (low, high) = product.r0.unwrap().interval.unwrap();
    assert!(
        1.48 < low && high < 1.52,
        "R₀ depends on their product alone, yet runs from {low} to {high}"
    );
    assert_eq!(fit(&[("beta", 1.0), ("I", 1.0)], &values).notes, []);
    let capped = try_fit(
        OUTBREAK,
        &[("beta", 1.0)],
        &synthetic(1, 3.0),
        Reporting::Free(1.0),
        Likelihood::NegativeBinomial,
    )
    .unwrap();
    assert_eq!(
        capped.notes[0],
        Note::OnBound {
            name: "reporting".into(),
            value: 1.0
        }
    );
    let poisson = try_fit(
        OUTBREAK,
        &[("beta", 1.0)],
        &values,
        Reporting::Fixed(1.0),
        Likelihood::Poisson,
    )
    .unwrap();
    assert!(matches!(poisson.notes[0], Note::Overdispersed { .. }));
}

#[test]
fn data_that_cannot_be_fitted_are_refused() {
    let refusal = |start: &[(&str, f64)], values: &[f64]| {
        try_fit(
            OUTBREAK,
            start,
            values,
            Reporting::Fixed(1.0),
            Likelihood::Poisson,
        )
        .unwrap_err()
    };
    assert_eq!(refusal(&[], &[1.0; 9]), Failure::NothingToEstimate);
    assert_eq!(
        refusal(&[("beta", 1.0)], &[1.0, f64::NAN, 2.0]),
        Failure::TooFewRows { rows: 2, needed: 3 }
    );
    assert_eq!(
        refusal(&[("beta", 1.0)], &[1.0, -1.0, 2.0]),
        Failure::NegativeCounts
    );
}
