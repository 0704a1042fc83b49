use super::*;
use denguelab_series::wavelet::{Coherence, Power, Preparation, Signal, Surrogates, Transform};
use rand::{Rng, SeedableRng};
use serde_json::Value;
use std::f64::consts::TAU;

fn signal(series: &Series) -> Signal {
    Signal::new(&series.evenly().unwrap(), Preparation::default()).unwrap()
}

fn wave(period: f64, delay: f64) -> impl Iterator<Item = f64> {
    (0..512).map(move |day| (TAU * (f64::from(day) - delay) / period).cos())
}

fn red_noise(seed: u64, points: usize) -> Signal {
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
    let mut level = 0.0;
    let next = |_| {
        level = 0.7 * level + random.sample::<f64, _>(rand_distr::StandardNormal);
        level
    };
    signal(&daily((0..points + 50).map(next).skip(50)))
}

/// Figures from pycwt.
fn reference() -> Value {
    serde_json::from_str(include_str!("../wavelet-reference.json")).unwrap()
}

#[test]
#[ignore = "needs the published files"]
fn spectra_agree_with_pycwt() {
    for expected in reference()["spectra"].as_array().unwrap() {
        let bytes = published_file(expected["file"].as_str().unwrap());
        let signal = signal(&series(bytes, ""));
        let power = Power::new(&signal);
        let is_near = |value: f64, expected: &Value, share: f64| {
            (value / expected.as_f64().unwrap() - 1.0).abs() < share
        };
        assert!(
            is_near(signal.lag1, &expected["lag1"], 1e-4)
                && is_near(
                    power.scales.periods()[power.peak()],
                    &expected["peak_period_steps"],
                    1e-4
                )
        );
        for (octave, global) in expected["global_power"]
            .as_array()
            .unwrap()
            .iter()
            .enumerate()
        {
            assert!(
                is_near(power.global[12 * octave], global, 0.005),
                "{octave}"
            );
        }
    }
}

#[test]
#[ignore = "needs the published files"]
fn the_arctic_oscillation_and_baltic_ice_are_coherent_and_opposed() {
    let [a, b] = ["jao.txt", "jbaltic.txt"].map(published_file);
    let [a, b] = [a, b].map(|bytes| signal(&series(bytes, "from=1851&to=1997")));
    let result = Coherence::new(&a, &b);
    let expected = &reference()["coherence"];
    let mut coherences = Vec::new();
    let mut cosine_sum: f64 = 0.0;
    let mut sine_sum: f64 = 0.0;
    for scale in 0..49 {
        for time in result.scales.clear(scale) {
            let coherence = result.coherence[scale][time];
            coherences.push(coherence);
            if coherence > 0.72 {
                cosine_sum += result.phase[scale][time].cos();
                sine_sum += result.phase[scale][time].sin();
            }
        }
    }
    let mean = coherences.iter().sum::<f64>() / coherences.len() as f64;
    assert!(
        (mean - expected["mean_coherence_clear_of_edges"].as_f64().unwrap()).abs() < 0.03,
        "{mean}"
    );
    // The reference gives the size of the angle. pycwt's own sign for this order of the series is negative too.
    assert!(
        (sine_sum.atan2(cosine_sum).to_degrees()
            + expected["mean_phase_degrees_where_above_0.72"]
                .as_f64()
                .unwrap())
        .abs()
            < 10.0,
        "{}",
        sine_sum.atan2(cosine_sum).to_degrees()
    );
}

#[test]
fn the_transform_is_the_sum_that_defines_it_so_nothing_wraps_round() {
    let signal = red_noise(1, 100);
    let power = Power::new(&signal);
    for (scale_index, time) in [(12, 0), (24, 99), (36, 50), (48, 0)] {
        let scale = 2.0 * (scale_index as f64 / 12.0).exp2();
        let part = |turn: fn(f64) -> f64| {
            (signal.values.iter().zip(0..))
                .map(|(value, other_time)| (value, f64::from(other_time - time) / scale))
                .map(|(value, x)| value * turn(6.0 * x) * (-0.5 * x * x).exp())
                .sum::<f64>()
        };
        let direct = (part(f64::cos).powi(2) + part(f64::sin).powi(2))
            / (scale * std::f64::consts::PI.sqrt());
        assert!(
            (power.power[scale_index][time as usize] / direct - 1.0).abs() < 1e-5,
            "{scale_index}"
        );
    }
}

#[test]
fn corrected_for_bias_equal_waves_have_equal_power() {
    let signal = signal(&daily(
        wave(8.264, 0.0).zip(wave(33.06, 0.0)).map(|(a, b)| a + b),
    ));
    let ratio = |power: Power| power.power[48][256] / power.power[24][256];
    assert!(
        (ratio(Power::new(&signal)) - 4.0).abs() < 0.01
            && (ratio(Power::new(&signal).rectified()) - 1.0).abs() < 0.01
    );
}

#[test]
fn a_delayed_wave_is_led_by_the_first() {
    let lead = Coherence::new(
        &signal(&daily(wave(40.0, 0.0))),
        &signal(&daily(wave(40.0, 6.0))),
    )
    .lead(40.0);
    assert!(
        (lead.steps - 6.0).abs() < 0.05 && lead.coherence > 0.99,
        "{lead:?}"
    );
}

#[test]
fn about_a_twentieth_of_red_noise_is_significant() {
    let mut surrogates = Surrogates::new(&red_noise(900, 300), &red_noise(901, 300), 1);
    surrogates.add(0..300);
    let levels = surrogates.levels();
    let mut above = [0.0; 3];
    let mut all = 0.0;
    for seed in 0..80 {
        let [a, b] = [0, 1].map(|offset| red_noise(2 * seed + offset, 300));
        let power = Power::new(&a);
        let cross = Power::cross(&a, &b);
        let coherence = Coherence::new(&a, &b);
        for (scale, time) in (0..levels.len())
            .flat_map(|scale| power.scales.clear(scale).map(move |time| (scale, time)))
        {
            let verdicts = [
                power.power[scale][time] > power.level[scale],
                cross.power[scale][time] > cross.level[scale],
                coherence.coherence[scale][time] > levels[scale],
            ];
            for (count, is_above) in above.iter_mut().zip(verdicts) {
                *count += f64::from(is_above);
            }
            all += 1.0;
        }
    }
    assert!(
        above
            .iter()
            .all(|count| (0.038..0.062).contains(&(count / all))),
        "{:?}",
        above.map(|count| count / all)
    );
}

#[test]
fn surrogates_depend_on_the_seed_and_not_on_how_they_are_batched() {
    let levels = |seed: u64, batches: &[std::ops::Range<usize>]| {
        let mut surrogates = Surrogates::new(&red_noise(1, 64), &red_noise(2, 64), seed);
        for batch in batches {
            surrogates.add(batch.clone());
        }
        surrogates.levels()
    };
    assert_eq!(levels(1, &[0..3, 3..9]), levels(1, &[5..9, 0..5]));
    assert_ne!(levels(1, &[0..3, 3..9]), levels(2, &[0..3, 3..9]));
}

#[test]
fn short_constant_trending_and_gappy_series_are_told_so() {
    let prepared = |series: Series, preparation| {
        series
            .evenly()
            .and_then(|even| Signal::new(&even, preparation))
            .map_or_else(
                |refusal| refusal.text,
                |signal| signal.notes.into_iter().map(|note| note.text).collect(),
            )
    };
    let plain = Preparation::default();
    let line = || daily((0..99).map(f64::from));
    assert!(prepared(daily([1.0, 2.0, 5.0]), plain).contains("too short"));
    assert!(
        prepared(daily([0.1; 50]), plain).contains("constant")
            && prepared(daily([0.0; 50]), plain).contains("constant")
    );
    assert!(prepared(line(), plain).contains("mostly a trend"));
    assert!(
        prepared(
            line(),
            Preparation {
                detrend: true,
                ..plain
            }
        )
        .contains("straight line")
    );
    assert!(
        prepared(
            line(),
            Preparation {
                transform: Transform::Log,
                ..plain
            }
        )
        .contains("so 1 was added")
    );
    assert!(
        prepared(
            daily(wave(9.0, 0.0)),
            Preparation {
                transform: Transform::SquareRoot,
                ..plain
            }
        )
        .contains("below zero")
    );
    let gappy = daily((0..99).map(|day| {
        if day == 5 || (40..60).contains(&day) {
            f64::NAN
        } else {
            f64::from(day)
        }
    }));
    let even = gappy.evenly().unwrap();
    assert_eq!(
        (
            even.series.values[5],
            even.unknown[5],
            even.unknown[45],
            even.notes.len()
        ),
        (5.0, false, true, 2)
    );
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn swapping_keeps_the_coherence_and_reverses_the_phase(seed in 0..1000u64, points in 16..200usize) {
        let a = red_noise(seed, points);
        let b = red_noise(seed + 1, points);
        let forward = Coherence::new(&a, &b);
        let backward = Coherence::new(&b, &a);
        let pairs = |of: fn(&Coherence) -> &Vec<Vec<f64>>| of(&forward).concat().into_iter().zip(of(&backward).concat());
        prop_assert!(pairs(|result| &result.coherence).all(|(x, y)| (x - y).abs() < 1e-9 && (0.0..=1.0).contains(&x)));
        prop_assert!(pairs(|result| &result.phase).all(|(x, y)| (x + y).cos() > 1.0 - 1e-9));
        prop_assert!(Coherence::new(&a, &a).coherence.concat().iter().all(|&coherence| coherence > 1.0 - 1e-9));
    }
}
