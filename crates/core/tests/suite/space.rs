use crate::*;
use denguelab_core::space::{Grid, Wave, profile, speeds, wave};
use proptest::prelude::*;

const FISHER: &str =
    "param r = 1\nparam D = 1\nparam wind = 0\ninfected U = 0\n=> U : r*U*(1 - U)\ndiffuse U : D\nadvect U : wind";

fn solved(text: &str, changes: &[(&str, f64)]) -> Wave {
    let wave = wave(&instance(&model(text), changes), Grid::default(), &mut |_| {}).unwrap().unwrap();
    assert!(wave.frames.iter().flat_map(|frame| &frame.values).all(|&value| value >= 0.0));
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
    let [(inside, _), (beyond, is_extrapolated)] = [100.0, 7e5].map(|distance| wave.arrival(1, distance).unwrap());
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
    assert!(wave.frames[120].values.chunks(3).all(|cell| (cell.iter().sum::<f64>() - 100.0).abs() < 1e-3));
}

#[test]
fn with_seasons_one_compartment_spreads_at_the_speed_of_its_mean_growth() {
    let text = "period 7\ninfected U = 0\n=> U : (1 + 0.9*cos(2*pi*t/7))*U\nU -> : U^2\ndiffuse U : 1";
    assert_speeds(&solved(text, &[]), [2.0; 2]);
}

#[test]
fn each_strain_spreads_at_its_own_speed() {
    let text =
        "infected A = 0\ninfected B = 0 strain 2\n=> A : 4*A*(1 - A)\n=> B : B*(1 - B)\ndiffuse A : 0.5\ndiffuse B : 4";
    assert_close(speeds(&instance(&model(text), &[])).unwrap().fronts.unwrap()[1].speed, 4.0, 1e-9);
}

#[test]
fn infection_that_sustains_itself_in_place_never_retreats() {
    let text = "infected A = 0\ninfected B = 0\n=> A : A + B\n=> B : A\nB -> : B\nadvect B : 3";
    let [left, right] = speeds(&instance(&model(text), &[])).unwrap().fronts.unwrap();
    assert!(left.speed == 0.0 && (right.speed - 1.5 - 0.75 * 2f64.sqrt()).abs() < 1e-9, "{left:?} {right:?}");
}

#[test]
fn a_pushed_front_is_measured_as_it_is_and_not_as_predicted() {
    // Hadeler and Rothe (1975): with growth U(1 − U)(1 + 8U) the speed is 2.5, not 2.
    let wave = solved("infected U = 0\n=> U : U*(1 - U)*(1 + 8*U)\ndiffuse U : 1", &[]);
    assert_close(wave.predicted[1].speed, 2.0, 1e-9);
    assert_close(wave.measured[1], 2.5, 0.02);
}

#[test]
fn the_profile_of_fishers_equation_is_the_exact_one_and_none_is_slower_than_2() {
    let model = model(FISHER);
    let front = profile(&instance(&model, &[]), 5.0 / 6f64.sqrt()).unwrap().unwrap();
    let middle = front.columns[0].iter().position(|&value| value < 0.25).unwrap();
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
    assert_eq!(speeds(&instance(&model(SIR), &[])).unwrap_err(), Failure::NoSpace);
    let fisher = model(FISHER);
    assert_eq!(speeds(&instance(&fisher, &[("D", -1.0)])).unwrap_err(), Failure::BadMovement { name: "U".into() });
    assert!(wave(&instance(&fisher, &[("D", 0.0)]), Grid::default(), &mut |_| {}).unwrap().is_none());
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
