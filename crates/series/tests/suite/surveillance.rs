//! Alarms, Rt, forecasts and campaigns, on simulated series whose truth is known.

use denguelab_series::channel::{Exclusion, channel_without};
use denguelab_series::surveillance::effect::effect;
use denguelab_series::surveillance::forecast::{Forecast, Options, forecast};
use denguelab_series::surveillance::record::record;
use denguelab_series::surveillance::rt::{self, GenerationInterval, Noise, RowEstimate};
use denguelab_series::surveillance::status::{Level, Status, Trend};
use denguelab_series::surveillance::{Counts, Estimate, LEVELS, Quantiles};
use denguelab_series::{Series, calendar};
use proptest::prelude::{prop, prop_assert, proptest};
use rand::{Rng, SeedableRng};
use rand_distr::{Gamma, Poisson, StandardNormal};
use rand_pcg::Pcg64Mcg;
use std::f64::consts::TAU;

const INTERVAL: GenerationInterval = GenerationInterval {
    mean: 21.0,
    sd: 7.0,
};

/// Weeks from 4 January 2010.
fn weekly(values: impl IntoIterator<Item = f64>) -> Counts {
    let values: Vec<f64> = values.into_iter().collect();
    let first_day = calendar::day_of(2010, 1, 4).unwrap();
    let times = (0..values.len())
        .map(|week| first_day + 7.0 * week as f64)
        .collect();
    Counts::new(Series::new("cases", times, values, true, 7.0), 0).unwrap()
}

/// A negative binomial count.
fn reported(mean: f64, size: f64, rng: &mut Pcg64Mcg) -> f64 {
    let rate = rng.sample(Gamma::new(size, mean / size).unwrap());
    rng.sample(Poisson::new(rate).unwrap())
}

/// A yearly wave, with high and low years from a slow autoregression.
fn endemic(week_count: usize, seed: u64) -> Vec<f64> {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let mut anomaly = 0.0;
    let mut values = Vec::new();
    for week in 0..week_count {
        anomaly = 0.9 * anomaly + 0.12 * rng.sample::<f64, _>(StandardNormal);
        let season = (TAU * week as f64 / 52.18).sin();
        values.push(reported(60.0 * (season + anomaly).exp(), 30.0, &mut rng));
    }
    values
}

fn holds(estimate: Estimate, truth: f64) -> bool {
    (estimate.low..=estimate.high).contains(&truth)
}

fn share(outcomes: &[bool]) -> f64 {
    outcomes.iter().filter(|&&outcome| outcome).count() as f64 / outcomes.len() as f64
}

/// The status after five years at one level, and then these counts.
fn status_after(level: f64, latest: &[f64]) -> Status {
    let values = std::iter::repeat_n(level, 280).chain(latest.iter().copied());
    Status::of(&weekly(values), &Exclusion::None)
}

#[test]
fn a_few_cases_in_a_village_are_no_alarm() {
    assert_eq!(status_after(0.0, &[3.0]).level, Level::TooFewCases);
    assert_eq!(status_after(0.0, &[12.0]).level, Level::FarAbove);
    assert_eq!(status_after(100.0, &[103.0]).level, Level::TooFewCases);
    assert_eq!(status_after(100.0, &[150.0]).level, Level::Above);
    assert_eq!(status_after(100.0, &[100.0]).level, Level::Usual);
    assert_eq!(status_after(100.0, &[80.0]).level, Level::Below);
    assert_eq!(
        Status::of(&weekly([50.0; 60]), &Exclusion::None).level,
        Level::NoRange
    );
}

#[test]
fn a_missing_report_is_not_a_fall() {
    let silent = status_after(100.0, &[0.0]);
    assert_eq!(silent.level, Level::NotReported);
    assert_eq!(silent.trend, Trend::Unclear);
    assert_eq!(
        weekly([40.0, 50.0, 45.0, 0.0, 0.0, 48.0, 52.0]).unreported,
        [3, 4]
    );
    assert!(
        weekly([40.0, 12.0, 3.0, 0.0, 0.0, 1.0, 2.0])
            .unreported
            .is_empty()
    );
    assert!(weekly([230.0, 260.0, 240.0, 270.0, 250.0, 86.0]).ends_too_low());
    assert!(!weekly([230.0, 260.0, 240.0, 270.0, 250.0, 210.0]).ends_too_low());
}

#[test]
fn a_steady_level_has_a_trend_one_time_in_ten() {
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    let has_trend: Vec<bool> = (0..400)
        .map(|_| {
            let counts = weekly((0..150).map(|_| reported(80.0, 10.0, &mut rng)));
            Status::of(&counts, &Exclusion::None).trend != Trend::Unclear
        })
        .collect();
    assert!(
        (0.06..0.15).contains(&share(&has_trend)),
        "{}",
        share(&has_trend)
    );
    assert_eq!(
        status_after(50.0, &[70.0, 90.0, 120.0, 160.0]).trend,
        Trend::Rising
    );
}

#[test]
fn the_channel_can_leave_out_epidemic_years() {
    let is_epidemic = |week: usize| (104..209).contains(&week);
    let counts = weekly((0..340).map(|week| if is_epidemic(week) { 500.0 } else { 20.0 }));
    let channel = |exclusion| channel_without(&counts.series, Some(2016), &exclusion).unwrap();
    assert!(channel(Exclusion::None).upper_quartile[20] > 300.0);
    for exclusion in [Exclusion::EpidemicYears, Exclusion::Years(vec![2012, 2013])] {
        let without = channel(exclusion);
        assert_eq!(without.left_out, [2012, 2013]);
        assert_eq!(without.upper_quartile[20], 20.0);
    }
}

fn last_rt(counts: &Counts, noise: Noise) -> RowEstimate {
    let intervals = vec![INTERVAL; counts.last_row() + 1];
    rt::estimate(counts, &intervals, 3, noise)[counts.last_row()].unwrap()
}

/// The Euler–Lotka equation, for a growth rate by the week.
fn rt_of_growth(rate: f64) -> f64 {
    let weights = INTERVAL.weights(7.0, 500);
    let terms = weights
        .iter()
        .enumerate()
        .map(|(lag, weight)| weight * (-rate * lag as f64).exp());
    1.0 / terms.sum::<f64>()
}

#[test]
fn the_weights_of_an_interval_keep_its_mean() {
    for (mean, sd, step) in [
        (21.0, 7.0, 7.0),
        (12.9, 4.0, 1.0),
        (34.5, 20.0, 7.0),
        (21.0, 7.0, 30.4),
    ] {
        let weights = GenerationInterval { mean, sd }.weights(step, 5000);
        let lags: f64 = weights
            .iter()
            .enumerate()
            .map(|(lag, weight)| lag as f64 * weight)
            .sum();
        assert!((weights.iter().sum::<f64>() - 1.0).abs() < 1e-9);
        assert!(
            (lags * step / mean - 1.0).abs() < 1e-7,
            "{mean} {sd} {step}"
        );
    }
}

#[test]
fn exponential_growth_has_the_rt_of_the_euler_lotka_equation() {
    for rate in [-0.1, 0.0, 0.15] {
        let counts = weekly((0..40).map(|week| 1e8 * (rate * f64::from(week)).exp()));
        for noise in [Noise::Poisson, Noise::Estimated] {
            let estimate = last_rt(&counts, noise).rt.value;
            assert!(
                (estimate / rt_of_growth(rate) - 1.0).abs() < 0.02,
                "{rate} {noise:?}: {estimate}"
            );
        }
    }
}

#[test]
fn the_interval_of_rt_holds_the_truth_under_noisy_reports() {
    let mut rng = Pcg64Mcg::seed_from_u64(2);
    for (rate, size) in [(0.0, 10.0), (0.04, 20.0), (-0.03, 5.0)] {
        let mut allowing = Vec::new();
        let mut poisson = Vec::new();
        for _ in 0..300 {
            let means = (0..80).map(|week| 300.0 * (rate * f64::from(week - 80)).exp());
            let counts = weekly(means.map(|mean| reported(mean, size, &mut rng)));
            allowing.push(holds(
                last_rt(&counts, Noise::Estimated).rt,
                rt_of_growth(rate),
            ));
            poisson.push(holds(
                last_rt(&counts, Noise::Poisson).rt,
                rt_of_growth(rate),
            ));
        }
        assert!(
            (0.89..0.985).contains(&share(&allowing)),
            "{size}: {}",
            share(&allowing)
        );
        assert!(share(&poisson) < 0.55);
    }
}

fn forecast_of(counts: &Counts, rows_ahead: usize) -> Result<Forecast, String> {
    let options = Options {
        rows_ahead,
        path_count: 0,
        exclusion: &Exclusion::None,
        seed: 1,
    };
    forecast(counts, &options).map_err(|refusal| refusal.to_string())
}

#[test]
fn forecasts_have_their_coverage_and_beat_the_simple_ones() {
    let records: Vec<_> = (0..4)
        .map(|seed| record(&weekly(endemic(620, seed)), 8, 1))
        .collect();
    for index in [0, 3, 7] {
        let skills: Vec<_> = records
            .iter()
            .map(|record| record.skills[index].unwrap())
            .collect();
        let coverage = skills.iter().map(|skill| skill.in_95).sum::<f64>() / 4.0;
        assert!((0.91..0.985).contains(&coverage), "{index}: {coverage}");
        assert!(skills.iter().all(|skill| skill.to_flat < 1.0), "{skills:?}");
    }
    assert!(
        records
            .iter()
            .all(|record| record.skills[0].unwrap().to_average_year < 1.0)
    );
}

#[test]
fn the_season_has_its_coverage() {
    let mut outcomes = Vec::new();
    let mut is_narrow = Vec::new();
    for seed in 0..30 {
        let values = endemic(420, seed);
        let counts = weekly(values[..358].iter().copied());
        let season = forecast_of(&counts, 1).unwrap().season;
        let rows =
            (0..values.len()).filter(|&row| (season.from..=season.to).contains(&counts.time(row)));
        let cases: Vec<f64> = rows.map(|row| values[row]).collect();
        assert!((52..=53).contains(&cases.len()));
        outcomes.push(holds(season.total, cases.iter().sum()));
        outcomes.push(holds(
            season.peak,
            cases.iter().copied().fold(0.0, f64::max),
        ));
        is_narrow.push(season.total.high < 4.0 * season.total.low);
    }
    assert!(share(&is_narrow) > 0.7);
    assert!(share(&outcomes) > 0.88, "{}", share(&outcomes));
}

#[test]
fn a_certain_forecast_scores_its_absolute_error() {
    assert!((Quantiles([10.0; LEVELS.len()]).interval_score(17.0) - 7.0).abs() < 1e-12);
}

#[test]
fn a_history_that_cannot_be_forecast_is_refused_with_its_cause() {
    let refusal = |values: Vec<f64>| forecast_of(&weekly(values), 4).unwrap_err();
    assert!(refusal(endemic(60, 1)).contains("too short"));
    assert!(refusal(vec![0.0; 300]).contains("too few cases"));
    assert!(refusal([endemic(300, 1), vec![f64::NAN; 20]].concat()).contains("no count since"));
    let every_other_week = endemic(401, 1)
        .into_iter()
        .enumerate()
        .map(|(week, cases)| if week % 2 == 0 { cases } else { f64::NAN });
    assert!(refusal(every_other_week.collect()).contains("too many gaps"));
}

#[test]
fn a_constant_series_is_forecast_to_stay_so() {
    let ahead = forecast_of(&weekly([30.0; 200]), 12).unwrap().ahead;
    assert_eq!(ahead[11].quantiles.at(0.5), 30.0);
}

#[test]
fn a_campaign_that_did_nothing_is_rarely_found_and_a_cut_usually_is() {
    let mut covers = Vec::new();
    let mut finds = Vec::new();
    for seed in 0..80 {
        let start = 210 + seed as usize % 52;
        let values = endemic(start + 13, seed);
        let ratio = effect(&weekly(values), None, start..start + 13, 1)
            .unwrap()
            .ratio;
        covers.push(holds(ratio, 1.0));
        finds.push(0.4 * ratio.high < 1.0);
    }
    assert!(
        (0.88..0.995).contains(&share(&covers)),
        "{}",
        share(&covers)
    );
    assert!(share(&finds) > 0.8, "{}", share(&finds));
}

#[test]
fn a_fall_that_other_places_share_is_no_effect() {
    let fallen = |seed| {
        let values = endemic(290, seed).into_iter().enumerate();
        weekly(values.map(|(week, cases)| {
            if week < 270 {
                cases
            } else {
                (0.2 * cases).round()
            }
        }))
    };
    let alone = effect(&fallen(1), None, 270..290, 1).unwrap().ratio;
    assert!(holds(alone, 0.2) && alone.high < 1.0, "{alone:?}");
    let compared = effect(&fallen(1), Some(&fallen(2)), 270..290, 1)
        .unwrap()
        .ratio;
    assert!(holds(compared, 1.0), "{compared:?}");
}

proptest! {
    #![proptest_config(super::seeded(20))]

    #[test]
    fn gaps_zeros_and_spikes_give_ordered_quantiles_or_a_refusal(
        changes in prop::collection::vec((0usize..200, 1usize..40, prop::sample::select(vec![f64::NAN, 0.0, 1.0, 1e9])), 1..5),
    ) {
        let mut values = endemic(200, 3);
        for (start, length, value) in changes {
            values[start..(start + length).min(200)].fill(value);
        }
        let counts = weekly(values);
        for row in forecast_of(&counts, 6).map(|forecast| forecast.ahead).unwrap_or_default() {
            let Quantiles(quantiles) = row.quantiles;
            prop_assert!(quantiles.is_sorted() && quantiles[0] >= 0.0 && quantiles[22].is_finite());
        }
        if let Ok(effect) = effect(&counts, None, 190..200, 1) {
            prop_assert!(holds(effect.ratio, effect.ratio.value), "{effect:?}");
        }
        for row in rt::estimate(&counts, &[INTERVAL; 200], 3, Noise::Estimated).into_iter().flatten() {
            prop_assert!(row.rt.low <= row.rt.high && (0.0..=1.0).contains(&row.growing), "{row:?}");
        }
    }
}
