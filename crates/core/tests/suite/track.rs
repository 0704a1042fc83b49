//! Tracking, against towns that a separate integrator simulates.

use denguelab_core::track::{Band, Problem, Track, TrackError};
use denguelab_core::{Instance, Model};
use rand::{Rng, SeedableRng};
use rand_distr::{Distribution, Gamma, Poisson, StandardNormal};
use rand_pcg::Pcg64;
use std::f64::consts::TAU;

const TEXT: &str = include_str!("../endemic.model");
const PEOPLE: f64 = 1e6;
const REPORTING: f64 = 0.1;
const WEEKS: usize = 520;
const BURN_IN_WEEKS: usize = 1040;

#[derive(Clone, Default)]
struct Town {
    bites: Vec<f64>,
    susceptible: Vec<f64>,
    effective: Vec<f64>,
    means: Vec<f64>,
    counts: Vec<f64>,
}

/// The rates of `TEXT`, and then the new infections.
fn rates([s, e, i, r, s_m, e_m, i_m, _]: [f64; 8], b: f64) -> [f64; 8] {
    let of_people = b * 0.4 * i_m * s / PEOPLE;
    let of_mosquitoes = b * 0.5 * s_m * i / PEOPLE;
    [
        r / 4380.0 - of_people,
        of_people - e / 5.0,
        e / 5.0 - i / 7.0,
        i / 7.0 - r / 4380.0,
        (2.0 * PEOPLE - s_m) / 14.0 - of_mosquitoes,
        of_mosquitoes - e_m / 10.0 - e_m / 14.0,
        e_m / 10.0 - i_m / 14.0,
        of_people,
    ]
}

fn runge_kutta(state: [f64; 8], b: f64, days: f64) -> [f64; 8] {
    let along = |rate: [f64; 8], step: f64| std::array::from_fn(|i| state[i] + step * rate[i]);
    let k1 = rates(state, b);
    let k2 = rates(along(k1, days / 2.0), b);
    let k3 = rates(along(k2, days / 2.0), b);
    let k4 = rates(along(k3, days), b);
    along(
        std::array::from_fn(|i| k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i]),
        days / 6.0,
    )
}

/// Odd seeds have a rough anomaly, and even ones a smooth one, which is not the kind that is assumed.
fn anomalies(seed: u64, random: &mut Pcg64) -> Vec<f64> {
    let sd = random.random_range(0.02..0.08);
    let decay = (-7.0_f64 / random.random_range(40.0..300.0)).exp();
    let width: f64 = random.random_range(4.0..30.0);
    let weight = |lag: i32| match seed % 2 {
        1 => decay.powi(lag),
        _ => (-0.5 * (f64::from(lag - 120) / width).powi(2)).exp(),
    };
    let weights: Vec<f64> = (0..241).map(weight).collect();
    let norm = weights
        .iter()
        .map(|weight| weight * weight)
        .sum::<f64>()
        .sqrt();
    let shocks: Vec<f64> = StandardNormal
        .sample_iter(random)
        .take(BURN_IN_WEEKS + WEEKS + 240)
        .collect();
    let convolve = |window: &[f64]| {
        window
            .iter()
            .rev()
            .zip(&weights)
            .map(|(x, y)| x * y)
            .sum::<f64>()
    };
    shocks
        .windows(241)
        .map(|window| sd * convolve(window) / norm)
        .collect()
}

fn town(seed: u64) -> Town {
    let mut random = Pcg64::seed_from_u64(seed);
    let level = 0.3 * random.random_range(-0.15..0.3_f64).exp();
    let amplitude = random.random_range(0.05..0.2);
    let phase = random.random_range(0.0..TAU);
    let size = 1.0 / random.random_range(0.02..0.1);
    let s = 0.486 * (0.3 / level).powi(2) * PEOPLE;
    let mut state = [
        s,
        600.0,
        800.0,
        PEOPLE - s - 1400.0,
        2.0 * PEOPLE,
        1400.0,
        2000.0,
        0.0,
    ];
    let mut town = Town::default();
    for (week, anomaly) in anomalies(seed, &mut random).into_iter().enumerate() {
        let season = amplitude * (TAU * 7.0 * week as f64 / 365.25 + phase).cos();
        let b = level * (season + anomaly).exp();
        let start = state;
        state = runge_kutta(runge_kutta(state, b, 3.5), b, 3.5);
        if week < BURN_IN_WEEKS {
            continue;
        }
        let mean = REPORTING * (state[7] - start[7]);
        let rate = Gamma::new(size, mean.max(1e-12) / size)
            .unwrap()
            .sample(&mut random);
        town.counts
            .push(Poisson::new(rate).unwrap().sample(&mut random));
        town.means.push(mean);
        town.bites.push(b);
        town.susceptible.push(start[0] / PEOPLE);
        let squared =
            0.4 * start[0] / PEOPLE * 14.0 * 0.5 * start[4] / PEOPLE * 7.0 * (14.0 / 24.0);
        town.effective.push(b * squared.sqrt());
    }
    town
}

/// The towns in which dengue does not all but die out.
fn towns(first_seed: u64) -> impl Iterator<Item = Town> {
    (first_seed..)
        .map(town)
        .filter(|town| town.means.iter().all(|&mean| mean > 0.05))
}

fn track_with(text: &str, counts: &[f64], reporting: Option<f64>) -> Result<Track, TrackError> {
    let model = Model::parse(text).unwrap();
    let instance = Instance::new(&model, &[]).unwrap();
    let days: Vec<f64> = (0..=counts.len()).map(|week| 7.0 * week as f64).collect();
    let mut problem = Problem::new(&instance, 0, &days, counts);
    problem.reporting = reporting;
    problem.track(&problem.optimum(&mut |_| {})?)
}

fn coverage(band: &Band, truth: &[f64]) -> f64 {
    let is_inside = |&row: &usize| (band.low[row]..=band.high[row]).contains(&truth[row]);
    (0..truth.len()).filter(is_inside).count() as f64 / truth.len() as f64
}

fn assert_bands_hold_the_truth(reporting: Option<f64>) {
    const TOWNS: usize = 80;
    let mut means = [0.0; 4];
    for town in towns(1000).take(TOWNS) {
        let track = track_with(TEXT, &town.counts, reporting).unwrap();
        assert!(track.has_converged);
        means[0] += coverage(&track.drift, &town.bites) / TOWNS as f64;
        means[1] += coverage(&track.susceptible, &town.susceptible) / TOWNS as f64;
        means[2] += coverage(&track.effective, &town.effective) / TOWNS as f64;
        means[3] += coverage(&track.cases, &town.means) / TOWNS as f64;
    }
    println!("{reporting:?}: drift, susceptible, effective, cases: {means:.3?}");
    assert!(
        means.iter().all(|share| (0.9..=0.98).contains(share)),
        "{means:?}"
    );
}

#[test]
fn the_bands_hold_the_truth_when_reporting_is_known() {
    assert_bands_hold_the_truth(Some(REPORTING));
}

#[test]
fn the_bands_hold_the_truth_when_reporting_is_estimated() {
    assert_bands_hold_the_truth(None);
}

#[test]
fn a_gap_widens_the_band_and_no_one_is_made_or_lost() {
    let mut town = towns(0).next().unwrap();
    town.counts[200..278].fill(f64::NAN);
    let track = track_with(TEXT, &town.counts, Some(REPORTING)).unwrap();
    let width = |row: usize| (track.cases.high[row] / track.cases.low[row]).ln();
    assert!(width(240) > 2.0 * width(150).max(width(330)));
    assert!(coverage(&track.cases, &town.means) > 0.85);
    let people: f64 = track.last_state[..4].iter().sum();
    assert!((people / PEOPLE - 1.0).abs() < 1e-3, "{people}");
}

#[test]
fn a_prediction_does_not_see_its_own_count() {
    let town = towns(0).next().unwrap();
    let mut changed = town.counts.clone();
    changed[400] *= 2.0;
    let [plain, raised] =
        [&town.counts, &changed].map(|counts| track_with(TEXT, counts, Some(REPORTING)).unwrap());
    let change = |row: usize| (raised.predicted[row] / plain.predicted[row]).ln();
    assert!(
        change(400).abs() < 0.03 && change(401) > 0.15,
        "{} {}",
        change(400),
        change(401)
    );
}

/// A trigger rules out the variational equations. This one never fires.
#[test]
fn finite_differences_give_the_same_estimates() {
    let town = towns(0).next().unwrap();
    let with_trigger = format!("{TEXT}measure never : scale b by 0.5 when I > 1e9");
    let [exact, differenced] =
        [TEXT, &with_trigger].map(|text| track_with(text, &town.counts, None).unwrap());
    for (exact, differenced) in exact.drift.high.iter().zip(&differenced.drift.high) {
        assert!(
            (exact / differenced - 1.0).abs() < 0.003,
            "{exact} {differenced}"
        );
    }
}

#[test]
fn what_cannot_be_followed_is_refused() {
    let counts = towns(0).next().unwrap().counts;
    let error = |text: &str, counts: &[f64]| track_with(text, counts, None).unwrap_err();
    assert_eq!(error(TEXT, &counts[..19]), TrackError::TooFewCounts);
    assert_eq!(error(TEXT, &[0.0; 100]), TrackError::TooFewCounts);
    assert_eq!(
        error(&format!("param unused = 1\n{TEXT}"), &counts),
        TrackError::NoEffect
    );
    assert_eq!(
        error(&TEXT.replace("b = 0.3", "b = 0.01"), &counts),
        TrackError::NeverEndemic
    );
    assert_eq!(
        error(TEXT, &[5.0; 50_001]),
        TrackError::TooMuchWork { max_rows: 50_000 }
    );
}
