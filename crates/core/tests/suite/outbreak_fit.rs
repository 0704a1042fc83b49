//! The fit of one outbreak with a free start, scale and background, and its what-if.

use crate::*;
use denguelab_core::control::{Action, Measure, Start};
use denguelab_core::fit::{Estimate, Fit, Likelihood, Problem, Reporting};
use denguelab_core::{Note, Observable, observe};
use rand::{Rng, SeedableRng};
use rand_distr::{Poisson, StandardNormal};

/// R₀ is 1.6.
const OUTBREAK: &str = "
param beta = 0.24 in 0..2
state S = 100000
infected I = 20
state R = 0
S => I : beta*S*I/(S + I + R)
I -> R : 0.15*I
";
const REPORTING: f64 = 0.1;
const BACKGROUND: f64 = 15.0;

fn weeks() -> Vec<(f64, f64)> {
    (0..40)
        .map(|week| (7.0 * f64::from(week), 7.0 * f64::from(week + 1)))
        .collect()
}

fn reported(instance: &Instance<'_>) -> Vec<f64> {
    let (weekly_cases, _) = observe(instance, Observable::Cases, &weeks()).unwrap();
    weekly_cases
        .iter()
        .map(|cases| REPORTING * cases + BACKGROUND)
        .collect()
}

/// Transmission is halved from a day on.
fn halved<'m>(instance: &Instance<'m>, day: f64) -> Instance<'m> {
    let mut measure = Measure::new("halving", Action::Scale(vec![0]), 0.5);
    measure.start = (Start::Day, day);
    instance.with_measures(vec![measure]).unwrap()
}

fn fit(values: &[f64], what_if_day: f64) -> Fit {
    let model = model(OUTBREAK);
    let intervals = weeks();
    let guess = instance(&model, &[("beta", 0.9), ("I", 1.0)]);
    let mut problem = Problem::new(&guess, Observable::Cases, &intervals, values);
    problem.free = vec![(model.input_named("beta").unwrap(), (0.0, 2.0))];
    problem.reporting = Reporting::Free(1e10);
    problem.likelihood = Likelihood::QuasiPoisson;
    problem.estimates_start = true;
    problem.estimates_background = true;
    problem.what_if = Some(halved(&guess, what_if_day));
    problem.fit(&mut |_, _| {}).unwrap()
}

fn holds(estimate: Estimate, truth: f64) -> usize {
    usize::from(
        estimate
            .interval
            .is_some_and(|(low, high)| (low..=high).contains(&truth)),
    )
}

/// The true means, and the share of each that halving transmission on day 70 averts.
fn truth() -> (Vec<f64>, Vec<f64>) {
    let model = model(OUTBREAK);
    let plain = instance(&model, &[]);
    let [means, controlled] = [reported(&plain), reported(&halved(&plain, 70.0))];
    let shares = means
        .iter()
        .zip(controlled)
        .map(|(mean, left)| 1.0 - left / mean)
        .collect();
    (means, shares)
}

fn averted_of(reports: &[f64], shares: &[f64]) -> f64 {
    reports
        .iter()
        .zip(shares)
        .map(|(reports, share)| reports * share)
        .sum()
}

#[test]
fn exact_data_give_back_their_values_and_their_what_if() {
    let (means, shares) = truth();
    let fit = fit(&means, 70.0);
    let averted = averted_of(&means, &shares);
    let found = [
        fit.r0,
        Some(fit.estimates[1]),
        fit.start,
        fit.background,
        fit.what_if.map(|what_if| what_if.averted),
    ];
    for (found, truth) in found
        .into_iter()
        .zip([1.6, REPORTING, 20.0, BACKGROUND, averted])
    {
        assert_close(found.unwrap().value, truth, 2e-3);
    }
}

/// The percentages of trials in which an interval holds the truth.
#[derive(Debug, Default)]
struct Coverage {
    r0: f64,
    averted: f64,
    /// Over all rows. The true curve is taken at the level that was reported.
    band: f64,
}

/// The coverage over 200 outbreaks whose mean is perturbed by a first-order autoregression.
fn coverage(correlation: f64, perturb: impl Fn(f64, f64) -> f64) -> Coverage {
    let (means, shares) = truth();
    let mut coverage = Coverage::default();
    for seed in 0..200 {
        let mut random = rand_pcg::Pcg64::seed_from_u64(seed);
        let mut noise: f64 = random.sample(StandardNormal);
        let count = |&mean: &f64| {
            noise = correlation * noise
                + (1.0 - correlation.powi(2)).sqrt() * random.sample::<f64, _>(StandardNormal);
            random.sample(Poisson::new(perturb(mean, noise).max(1e-9)).unwrap())
        };
        let reports: Vec<f64> = means.iter().map(count).collect();
        let total: f64 = reports.iter().sum();
        let fit = fit(&reports, 70.0);
        let averted = fit.what_if.unwrap().averted;
        let (_, most_averted) = averted.interval.unwrap();
        assert!(most_averted < total);

        let level = total / means.iter().sum::<f64>();
        let [low, high] = &fit.band;
        let rows_held =
            (0..means.len()).filter(|&row| (low[row]..=high[row]).contains(&(level * means[row])));
        coverage.band += 0.5 * rows_held.count() as f64 / means.len() as f64;
        coverage.r0 += 0.5 * holds(fit.r0.unwrap(), 1.6) as f64;
        coverage.averted += 0.5 * holds(averted, averted_of(&reports, &shares)) as f64;
    }
    coverage
}

fn lognormal(mean: f64, noise: f64) -> f64 {
    mean * (0.25 * noise - 0.031).exp()
}

#[track_caller]
fn assert_covers(coverage: Coverage, percentages: std::ops::RangeInclusive<f64>) {
    let all = [coverage.r0, coverage.averted, coverage.band];
    assert!(
        all.iter()
            .all(|percentage| percentages.contains(percentage)),
        "{coverage:?}"
    );
}

#[test]
fn intervals_hold_the_truth_when_reporting_drifts() {
    assert_covers(coverage(0.5, lognormal), 90.0..=98.0);
}

#[test]
fn intervals_hold_the_truth_when_correlated_noise_has_a_variance_proportional_to_the_mean() {
    assert_covers(
        coverage(0.7, |mean, noise| mean + 2.0 * mean.sqrt() * noise),
        90.0..=98.0,
    );
}

#[test]
fn intervals_are_a_little_wide_under_independent_noise() {
    assert_covers(coverage(0.0, lognormal), 90.0..=99.5);
}

#[test]
fn intervals_are_a_little_narrow_when_a_drift_lasts_as_long_as_the_outbreak() {
    assert_covers(coverage(0.8, lognormal), 85.0..=98.0);
}

#[test]
fn a_what_if_after_the_data_averts_nothing_and_no_what_if_moves_the_fit() {
    let (means, _) = truth();
    let [early, late] = [70.0, 400.0].map(|day| fit(&means, day));
    assert_eq!(early.curve, late.curve);
    assert!(late.what_if.unwrap().averted.value.abs() < 1e-3);
}

#[test]
fn a_curve_that_misses_the_data_says_so() {
    let two_peaks: Vec<f64> = (0..40)
        .map(|week| if week % 13 < 4 { 300.0 } else { 5.0 })
        .collect();
    let fit = fit(&two_peaks, 70.0);
    assert!(
        !fit.follows_data()
            && fit
                .notes
                .iter()
                .any(|note| matches!(note, Note::Misses { .. }))
    );
}

#[test]
fn a_short_rise_before_a_long_decline_is_never_reported_with_r0_below_1() {
    let decline = (0..36).map(|week| (70.0 * (-0.05 * f64::from(week)).exp()).round());
    let values: Vec<f64> = [20.0, 30.0, 50.0, 75.0]
        .into_iter()
        .chain(decline)
        .collect();
    let fit = fit(&values, 70.0);
    let rises = fit.curve.iter().any(|&cases| cases > fit.curve[0] + 10.0);
    assert!(
        !fit.follows_data() || (rises && fit.r0.unwrap().value > 1.0),
        "{:?} {:?}",
        fit.r0,
        fit.curve
    );
}

#[test]
fn a_scale_that_needs_more_people_than_there_are_is_impossible() {
    let is_impossible = |factor: f64| {
        let (means, _) = truth();
        let values: Vec<f64> = means.iter().map(|mean| factor * mean).collect();
        let fit = fit(&values, 70.0);
        !fit.follows_data()
            && fit
                .notes
                .iter()
                .any(|note| matches!(note, Note::ImpossibleScale { .. }))
    };
    assert!(is_impossible(1e7));
    assert!(!is_impossible(1e3));
}
