use crate::*;
use denguelab_core::Note;
use denguelab_core::space::{Caveat, Grid, Onset, Wave, outlook, profile, speeds, wave};
use proptest::prelude::*;

const FISHER: &str = "param r = 1\nparam D = 1\nparam wind = 0\ninfected U = 0\n=> U : r*U*(1 - U)\ndiffuse U : D\nadvect U : wind";

/// Barton and Turelli (2011). Its front moves at √(2Ds)·(1/2 − p) for p above −1/2.
const CUBIC: &str = "
    param p = 0.25
    param wind = 0
    state U = 0.1
    infected W = 0.9
    U => W : 0.1*W*W*U
    W -> U : 0.1*p*W*U
    diffuse U : 0.01
    diffuse W : 0.01
    advect U : wind
    advect W : wind
";

/// A few cases grow at 0.4·S/1000 − 0.2 a day.
const TOWN: &str = "
    param immune = 0
    param beta = 0.4
    param wind = 0
    state S = 1000*(1 - immune) - 1
    infected I = 1
    state R = 1000*immune
    S => I : beta*S*I/1000
    I -> R : 0.2*I
    diffuse I : 0.1
    advect I : wind
";
const BIRTHS_AND_DEATHS: &str =
    "-> S : (S + I + R)/25000\nS -> : S/25000\nI -> : I/25000\nR -> : R/25000\n";

fn cubic_speed(threshold: f64) -> f64 {
    0.002f64.sqrt() * (0.5 - threshold)
}

fn fisher_speed(growth_rate: f64) -> f64 {
    2.0 * (0.1 * growth_rate).sqrt()
}

fn solved(text: &str, changes: &[(&str, f64)]) -> Wave {
    let wave = wave(
        &instance(&model(text), changes),
        Grid::default(),
        &mut |_| {},
    )
    .unwrap()
    .unwrap();
    assert!(
        wave.frames
            .iter()
            .flat_map(|frame| &frame.values)
            .all(|&value| value >= 0.0)
    );
    wave
}

#[track_caller]
fn assert_speeds(wave: &Wave, expected: [f64; 2]) {
    for (side, expected) in expected.into_iter().enumerate() {
        assert_close(wave.predicted[side].speed, expected, 1e-6);
        assert_close(wave.measured[side], expected, 0.02);
    }
}

#[test]
fn a_strong_wind_makes_the_upwind_front_retreat() {
    let wave = solved(FISHER, &[("wind", 5.0)]);
    assert_speeds(&wave, [-3.0, 7.0]);
    assert_eq!(wave.arrival(0, 50.0), None);
    let [(inside, _), (beyond, is_extrapolated)] =
        [100.0, 7e5].map(|distance| wave.arrival(1, distance).unwrap());
    assert!(
        (14.0..15.5).contains(&inside) && (beyond / 1e5 - 1.0).abs() < 0.02 && is_extrapolated,
        "{inside} {beyond}"
    );
}

#[test]
fn a_very_fast_stage_that_stays_put_does_not_change_the_speed() {
    let text = "state S = 100\ninfected E = 0\ninfected I = 0\nS => E : 0.02*S*I\nE -> I : 1e7*E\nI -> S : I\ndiffuse I : 4\ndiffuse S : 4";
    let wave = solved(text, &[]);
    assert_speeds(&wave, [4.0; 2]);
    assert!(
        wave.frames[120]
            .values
            .chunks(3)
            .all(|cell| (cell.iter().sum::<f64>() - 100.0).abs() < 1e-3)
    );
}

#[test]
fn with_seasons_one_compartment_spreads_at_the_speed_of_its_mean_growth() {
    let text =
        "period 7\ninfected U = 0\n=> U : (1 + 0.9*cos(2*pi*t/7))*U\nU -> : U^2\ndiffuse U : 1";
    assert_speeds(&solved(text, &[]), [2.0; 2]);
}

#[test]
fn each_strain_spreads_at_its_own_speed() {
    let text = "infected A = 0\ninfected B = 0 strain 2\n=> A : 4*A*(1 - A)\n=> B : B*(1 - B)\ndiffuse A : 0.5\ndiffuse B : 4";
    assert_close(
        speeds(&instance(&model(text), &[]))
            .unwrap()
            .fronts
            .unwrap()[1]
            .speed,
        4.0,
        1e-9,
    );
}

#[test]
fn infection_that_sustains_itself_without_moving_never_retreats() {
    let text = "infected A = 0\ninfected B = 0\n=> A : A + B\n=> B : A\nB -> : B\nadvect B : 3";
    let [left, right] = speeds(&instance(&model(text), &[]))
        .unwrap()
        .fronts
        .unwrap();
    assert!(
        left.speed == 0.0 && (right.speed - 1.5 - 0.75 * 2f64.sqrt()).abs() < 1e-9,
        "{left:?} {right:?}"
    );
}

#[test]
fn a_pushed_front_is_measured_as_it_is_and_not_as_predicted() {
    // Hadeler and Rothe (1975): with growth U(1 − U)(1 + 8U) the speed is 2.5, not 2.
    let wave = solved(
        "infected U = 0\n=> U : U*(1 - U)*(1 + 8*U)\ndiffuse U : 1",
        &[],
    );
    assert_close(wave.predicted[1].speed, 2.0, 1e-9);
    assert_close(wave.measured[1], 2.5, 0.02);
}

#[test]
fn the_profile_of_fishers_equation_is_the_exact_one_and_none_is_slower_than_2() {
    let model = model(FISHER);
    let front = profile(&instance(&model, &[]), 5.0 / 6f64.sqrt())
        .unwrap()
        .unwrap();
    let middle = front.columns[0]
        .iter()
        .position(|&value| value < 0.25)
        .unwrap();
    let shift = front.x[middle] - 6f64.sqrt() * (front.columns[0][middle].powf(-0.5) - 1.0).ln();
    let worst = front
        .x
        .iter()
        .zip(&front.columns[0])
        .map(|(x, value)| (value - (1.0 + ((x - shift) / 6f64.sqrt()).exp()).powi(-2)).abs())
        .fold(0.0, f64::max);
    assert!(front.settled && worst < 5e-3, "{worst}");
    assert!(
        matches!(profile(&instance(&model, &[]), 1.9), Err(Failure::TooSlow { least }) if (least - 2.0).abs() < 1e-9)
    );
}

#[test]
fn a_model_that_cannot_spread_says_why() {
    assert_eq!(
        speeds(&instance(&model(SIR), &[])).unwrap_err(),
        Failure::NoSpace
    );
    let fisher = model(FISHER);
    assert_eq!(
        speeds(&instance(&fisher, &[("D", -1.0)])).unwrap_err(),
        Failure::BadMovement { name: "U".into() }
    );
    assert!(
        wave(
            &instance(&fisher, &[("D", 0.0)]),
            Grid::default(),
            &mut |_| {}
        )
        .unwrap()
        .is_none()
    );
}

#[test]
fn a_wave_meets_the_population_of_day_0_despite_slow_changes() {
    for (slow, growth_rate) in [
        (BIRTHS_AND_DEATHS, 0.1 - 1.0 / 25000.0),
        ("S -> R : 0.001*S", 0.1),
        ("S -> R : min(0.5, S)\n-> S : 0.01\nR -> : R/1e5", 0.1),
        ("R -> S : R/2000", 0.1),
        ("-> S : (S + I + R)/10000", 0.1),
        ("-> S : 10\nS -> : S/25000\nR -> : R/25000", 0.1),
        ("period 365\nS -> R : 0.002*(1 + cos(2*pi*t/365))*S", 0.1),
    ] {
        let model = model(&format!("{TOWN}{slow}"));
        let found = speeds(&instance(&model, &[("immune", 0.25)])).unwrap();
        assert_close(
            found.fronts.unwrap()[1].speed,
            fisher_speed(growth_rate),
            1e-6,
        );
        assert_eq!(found.notes, [Note::SlowChangesHeld], "{slow}");
    }
}

#[test]
fn the_country_ahead_of_a_wave_and_of_a_profile_stays_as_on_day_0() {
    let text = format!("{TOWN}{BIRTHS_AND_DEATHS}");
    let wave = solved(&text, &[("immune", 0.45)]);
    assert_speeds(&wave, [fisher_speed(0.02 - 1.0 / 25000.0); 2]);
    assert_close(wave.frames[120].values[0], 550.0, 1e-6);
    let front = profile(&instance(&model(&text), &[("immune", 0.45)]), 0.1)
        .unwrap()
        .unwrap();
    assert_close(*front.columns[2].last().unwrap(), 450.0, 1e-3);
    assert_eq!(
        outlook(&instance(&model(&text), &[("immune", 0.6)]))
            .unwrap()
            .onset,
        Onset::DiesOut
    );
}

#[test]
fn slow_flows_that_balance_stay_on_and_fast_ones_settle() {
    assert!(
        speeds(&instance(
            &model(&format!("{TOWN}{BIRTHS_AND_DEATHS}")),
            &[]
        ))
        .unwrap()
        .notes
        .is_empty()
    );
    let found = speeds(&instance(
        &model(&format!("{TOWN}S -> R : 0.01*S\nR -> S : 0.03*R")),
        &[],
    ))
    .unwrap();
    assert_close(found.fronts.unwrap()[1].speed, fisher_speed(0.1), 1e-6);
    assert!(found.notes.is_empty());
}

#[test]
fn short_lived_adults_keep_their_slow_gains_and_losses() {
    let text = "state Eggs = 1e6\nstate M = 10\ninfected Y = 0\n-> Eggs : 20\nEggs -> M : Eggs/5000\nM -> : 0.099*M\nM -> : M/1000\n\
                M => Y : 1e-4*M*Y\nY -> : Y/10\ndiffuse Y : 0.1";
    assert_close(
        speeds(&instance(&model(text), &[]))
            .unwrap()
            .fronts
            .unwrap()[1]
            .speed,
        fisher_speed(0.1),
        1e-6,
    );
}

#[test]
fn a_wave_that_needs_a_large_introduction_advances_stands_or_retreats() {
    for threshold in [0.0, 0.25, 0.5, 0.8] {
        let wave = solved(CUBIC, &[("p", threshold)]);
        assert_close(wave.measured[1], cubic_speed(threshold), 0.01);
        assert!(wave.predicted[1].speed.is_nan() && wave.caveats.is_empty());
        assert_eq!(wave.arrival(1, 1e4).is_some(), threshold < 0.5);
    }
    let windy = solved(CUBIC, &[("wind", 0.02)]);
    assert_close(windy.measured[0], cubic_speed(0.25) - 0.02, 0.02);
    assert_close(windy.measured[1], cubic_speed(0.25) + 0.02, 0.02);
}

#[test]
fn a_start_that_is_too_small_gives_way_to_the_stable_endemic_state() {
    assert_close(
        solved(CUBIC, &[("U", 0.9), ("W", 0.1)]).measured[1],
        cubic_speed(0.25),
        0.01,
    );
}

#[test]
fn an_outbreak_that_needs_many_cases_and_passes_can_travel_too() {
    let text = "state S = 0.9\ninfected I = 0.1\nS => I : 10*S*I*I\nI -> : 0.001*I\ndiffuse S : 1\ndiffuse I : 1";
    // Without the slight loss it is the cubic at a threshold of 0.
    assert_close(solved(text, &[]).measured[1], 5f64.sqrt(), 0.01);
}

#[test]
fn cases_that_only_linger_or_swell_for_a_while_are_no_wave() {
    let lingering = "state S = 990\ninfected I = 10\ninfected C = 0\nS => I : 1e-4*S*I\nI -> C : I/5\ndiffuse C : 1";
    let swelling = "period 365\nstate M = 100\ninfected I = 0.01\ninfected Y = 0\n-> M : 10 + 9*sin(2*pi*t/365)\n\
                    M -> : M/10\nM => Y : 0.01*M*I\n=> I : 0.009*Y\nI -> : I/10\nY -> : Y/10\ndiffuse I : 1";
    for text in [lingering, swelling] {
        assert_eq!(
            outlook(&instance(&model(text), &[])).unwrap().onset,
            Onset::DiesOut,
            "{text}"
        );
    }
}

#[test]
fn a_front_that_is_pushed_hard_takes_no_more_work_near_the_threshold() {
    for threshold in [-0.1, -1e-3, -1e-6] {
        assert_eq!(
            outlook(&instance(&model(CUBIC), &[("p", threshold)]))
                .unwrap()
                .onset,
            Onset::Pushed
        );
        let wave = solved(CUBIC, &[("p", threshold)]);
        assert_close(
            wave.predicted[1].speed,
            2.0 * (-1e-3 * threshold).sqrt(),
            1e-6,
        );
        assert_close(wave.measured[1], cubic_speed(threshold), 0.01);
        assert!(wave.operations < 5e8, "{:e}", wave.operations);
    }
}

#[test]
fn a_pushed_front_has_no_profile_below_its_true_speed() {
    let model = model(CUBIC);
    let has_outrun = |speed: f64| {
        profile(&instance(&model, &[("p", -0.1)]), speed)
            .unwrap()
            .unwrap()
            .has_outrun
    };
    assert_eq!([0.024, 0.03].map(has_outrun), [true, false]);
}

#[test]
fn a_wave_that_would_take_too_long_is_refused_before_it_starts() {
    let model = model(&format!(
        "{TOWN}period 365\nI -> R : 0.01*(1 + cos(2*pi*t/365))*I"
    ));
    let instance = instance(&model, &[("beta", 0.210_001)]);
    let refusal = wave(&instance, Grid::default(), &mut |_| panic!("it started"));
    assert!(matches!(refusal, Err(Failure::WaveTooLong { .. })));
    assert_close(
        outlook(&instance).unwrap().speeds.fronts.unwrap()[1].speed,
        fisher_speed(1e-6),
        1e-3,
    );
}

#[test]
fn stages_that_start_empty_do_not_stall_the_steps() {
    let text = format!("{TOWN}state A = 0\nstate B = 0\nR -> A : R/10\nA -> B : A/10");
    assert_speeds(&solved(&text, &[]), [fisher_speed(0.2); 2]);
}

#[test]
fn the_front_is_that_of_the_fastest_strain_however_rare() {
    let text = "infected A = 0\ninfected B = 0 strain 2\n=> A : 2*A*(1 - A)\n=> B : B*(1 - 100*B)\ndiffuse A : 0.5\ndiffuse B : 4";
    assert_speeds(&solved(text, &[]), [4.0; 2]);
}

#[test]
fn no_infection_is_blown_in_from_the_upwind_end() {
    let model = model(FISHER);
    let grid = Grid {
        days: Some(150.0),
        cell: Some(0.1),
    };
    let wave = wave(&instance(&model, &[("wind", 1.8)]), grid, &mut |_| {})
        .unwrap()
        .unwrap();
    assert!(wave.frames.iter().all(|frame| frame.values[0] < 1e-8));
    assert_close(wave.measured[0], 0.2, 0.05);
}

#[test]
fn a_speed_that_cannot_be_trusted_is_withheld_with_the_reason() {
    let town = model(TOWN);
    let cubic = model(CUBIC);
    for (instance, grid, caveat) in [
        (
            instance(&town, &[]),
            Grid {
                days: Some(15.0),
                cell: None,
            },
            Caveat::Unsettled,
        ),
        (
            instance(&town, &[]),
            Grid {
                days: None,
                cell: Some(1.2),
            },
            Caveat::Unresolved,
        ),
        (
            instance(&cubic, &[]),
            Grid {
                days: None,
                cell: Some(5.0),
            },
            Caveat::Unresolved,
        ),
        (
            instance(&town, &[("wind", 0.5)]),
            Grid::default(),
            Caveat::BlownAway,
        ),
    ] {
        let wave = wave(&instance, grid, &mut |_| {}).unwrap().unwrap();
        assert!(
            wave.measured[0].is_nan() && wave.arrival(0, 1e6).is_none(),
            "{:?}",
            wave.measured
        );
        assert_eq!(wave.caveats, [caveat]);
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn fishers_speed_is_twice_the_root_of_r_d_with_the_wind(r in 1e-3..50.0f64, d in 1e-3..50.0f64, wind in -30.0..30.0f64) {
        let fronts = speeds(&instance(&model(FISHER), &[("r", r), ("D", d), ("wind", wind)])).unwrap().fronts.unwrap();
        assert_close(fronts[0].speed + wind, 2.0 * (r * d).sqrt(), 1e-9);
        assert_close(fronts[1].speed - wind, 2.0 * (r * d).sqrt(), 1e-9);
    }
}
