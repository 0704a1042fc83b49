//! Curves of points and of weather, against their areas and against the same shapes as formulas.

use crate::*;
use denguelab_core::{Note, Weather, r0_against_curve, r0_by_day};
use proptest::prelude::*;

fn area(curve: &str, days: f64) -> f64 {
    run(&format!("{curve}\nstate x = 0\n-> x : c"), &[days]).columns[0][0]
}

#[test]
fn each_kind_of_curve_has_its_area() {
    for (curve, days, expected) in [
        ("curve c = 10: 1, 20: 3", 730.0, 2160.0),
        (
            "curve c = 65: 0.2, 165: 0.6,\n 265: 0.4 repeats",
            730.0,
            279.0,
        ),
        ("curve c = 0: 1, 100: 5 steps repeats", 730.0, 2850.0),
        ("period 10\ncurve c = 0: 1, 10: 3 repeats", 30.0, 60.0),
        ("curve c = 0: 0, 5000: 1000, 5000.001: 0 steps", 9000.0, 1.0),
        (
            "param top = 4\ncurve c = 0: 0, 1: top, 2: top/2, 3: 0",
            9.0,
            6.0,
        ),
        ("time years\ncurve c = 0: 0, 0.5: 2 repeats", 730.0, 2.0),
        (
            "index k = 1..2\ncurve d[k] = 0: 0, 2: k\nlet c = sum(k, d[k])",
            2.0,
            3.0,
        ),
        ("curve d = 0: 0, 10: 10\nlet c = if(d > 4, 1, 0)", 10.0, 6.0),
        (
            "param curve = 2\nparam steps = 3\nparam repeats = 1\nlet c = curve*steps*repeats",
            1.0,
            6.0,
        ),
    ] {
        assert_close(area(curve, days), expected, 1e-8);
    }
}

#[test]
fn a_faulty_curve_is_refused_with_its_cause() {
    for (curve, cause) in [
        (
            "curve c = 2: 1, 1: 1",
            "line 1, column 17: the days of a curve must be plain numbers in rising order",
        ),
        (
            "curve c = 0: 1, 400: 1 repeats",
            "more than the period of 365 days",
        ),
        (
            "curve c = 0: 1, 4: 2 repeats\nP = 9\nperiod P",
            "line 3, column 8: the period must be a plain number",
        ),
        ("curve c = 2*x", "cannot depend on a compartment"),
        ("curve c = 2\nparam p = c", "`c` changes during a run"),
        ("curve c = 0: 1, 4", "expected `:`"),
    ] {
        let report = report(&format!("{curve}\nstate x = 0"));
        assert!(report.contains(cause), "{report}");
    }
}

const HOST_AND_VECTOR: &str = "dx/dt = 0.3*c*y*(1 - x) - x/7\ndy/dt = 0.2*x*(1 - y) - y/(5 + 4*c)\ninfected x, y\nx(0) = 0.01\n";

#[test]
fn a_repeating_curve_is_a_season_and_one_that_does_not_is_held() {
    let [points, formula, once] = [
        "curve c = 0: 0.5, 182.5: 2 repeats",
        "period 365\nlet c = 2 - 1.5*abs(mod(t, 365)/182.5 - 1)",
        "period 365\ncurve c = 0: 0.5, 182.5: 2",
    ]
    .map(|curve| r0_of(&model(&format!("{HOST_AND_VECTOR}{curve}")), &[]));
    assert_close(points, formula, 1e-6);
    assert_close(once, (0.15 * 7.0 * 0.2 * 7.0f64).sqrt(), 1e-12);
}

fn model_with_weather(text: &str, record: &[(f64, f64)], year: [f64; 365]) -> Model {
    let (last_day, _) = record[record.len() - 1];
    model(text).following(&[Weather::new(record, &year, [0, last_day as usize])])
}

#[test]
fn weather_drives_the_run_and_its_mean_year_gives_r0() {
    let year: [f64; 365] = std::array::from_fn(|day| 2.0 - 1.5 * (day as f64 / 182.5 - 1.0).abs());
    let followed = model_with_weather(
        &format!("{HOST_AND_VECTOR}curve c = 1"),
        &[(0.0, 9.0), (10.0, 5.0), (400.0, year[35])],
        year,
    );
    let instance = instance(&followed, &[]);
    let mut notes = Vec::new();
    let values = simulate(&instance, &[5.0, 500.0])
        .unwrap()
        .columns
        .remove(2);
    assert_eq!(values, [7.0, year[135]]);
    let typed = r0_of(
        &model(&format!(
            "{HOST_AND_VECTOR}curve c = 0: 0.5, 182.5: 2 repeats"
        )),
        &[],
    );
    assert_close(
        Reproduction::with_notes(&instance, &mut notes)
            .unwrap()
            .r0()
            .unwrap(),
        typed,
        1e-4,
    );
    assert!(notes.contains(&Note::MeanYear) && !notes.contains(&Note::OneOffLeftOut));

    let steady = |c: f64| (0.3 * c * 7.0 * 0.2 * (5.0 + 4.0 * c)).sqrt();
    assert_close(
        r0_by_day(&instance, &[100.0], &mut notes).unwrap()[0],
        steady(year[100]),
        1e-9,
    );
    assert_close(
        steady(
            r0_against_curve(&instance, 0, (0.1, 3.0))
                .unwrap()
                .crossings[0],
        ),
        1.0,
        1e-6,
    );
}

#[test]
fn a_day_of_weather_costs_about_one_step() {
    let record: Vec<(f64, f64)> = (0..3000)
        .map(|day| (f64::from(day), 1.0 + 0.5 * f64::from(day * day).sin()))
        .collect();
    let followed = model_with_weather(
        &format!("{HOST_AND_VECTOR}curve c = 1"),
        &record,
        [1.0; 365],
    );
    let effort = simulate(&instance(&followed, &[]), &[2999.0])
        .unwrap()
        .effort;
    assert!(effort.attempts() < 2 * 3000, "{effort:?}");
}

#[test]
fn stochastic_runs_see_the_whole_area_of_a_spiky_curve() {
    let spiky = "curve c = 0: 0, 1: 9000, 2: 0, 3: 10, 3.1: 5000, 3.2: 0\nstate x = 0\n-> x : c";
    let (mean, _) = chance::moments(&chance::ensemble(spiky, &[], &[0.0, 5.0], 200), 0);
    assert_close(mean, run(spiky, &[5.0]).columns[0][0], 0.005);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_area_of_any_repeating_curve_is_that_of_its_trapezia(
        points in prop::collection::vec((0.01..9.0f64, 0.0..5.0f64), 1..30),
        first in -50.0..50.0f64,
        is_stepped: bool,
    ) {
        let mut day = first;
        let mut listed = Vec::new();
        let mut expected = 0.0;
        for (index, &(length, value)) in points.iter().enumerate() {
            let (_, next_value) = points[(index + 1) % points.len()];
            listed.push(format!("{day}: {value}"));
            expected += length * if is_stepped { value } else { 0.5 * (value + next_value) };
            day += length;
        }
        let text = format!("period {}\ncurve c = {} repeats{}", day - first, listed.join(", "), if is_stepped { " steps" } else { "" });
        prop_assert!((area(&text, 7.0 * (day - first)) - 7.0 * expected).abs() < 1e-7 * expected);
    }
}

#[test]
fn a_curve_is_read_earlier_by_a_number_or_a_slider() {
    let text = "curve rain = 0: 0, 10: 10, 20: 0\ncurve wave = sin(t) + rain\nlag = 14\nx' = rain(t - lag)\noutput y = wave(t - 2 - lag)";
    let model = model(text);
    for (lag, fallen) in [(14.0, 50.0), (4.0, 100.0), (18.5, 15.125)] {
        let run = simulate(&instance(&model, &[("lag", lag)]), &[24.0]).unwrap();
        assert_close(run.columns[0][0], fallen, 1e-12);
        assert_close(
            run.columns[3][0],
            (22.0 - lag).sin() + 10.0 - (12.0 - lag).abs(),
            1e-12,
        );
    }
    let in_weeks = "time weeks\ncurve rain = 0: 0, 10: 10\nstate x = 0\noutput y = rain(t - 2)";
    assert_close(run(in_weeks, &[35.0]).columns[2][0], 3.0, 1e-12);
    for time in ["2*t", "t - x", "mod(t, 7)", "1 - x"] {
        assert!(
            report(&format!("curve rain = t\nx' = rain({time})")).contains("only at `t` minus"),
            "{time}"
        );
    }
}

#[test]
fn delayed_weather_is_delayed_in_the_run_and_in_the_mean_year() {
    let text = "curve T = 1\nlag = 100\ninfected I = 1\n=> I : T*T(t - lag)*I/10\nI -> : I/10\noutput earlier = T(t - lag)";
    let year: [f64; 365] =
        std::array::from_fn(|day| 1.0 + (std::f64::consts::TAU * day as f64 / 365.0).cos());
    let record: Vec<(f64, f64)> = (0..=730)
        .map(|day| (f64::from(day - 365), year[day as usize % 365]))
        .collect();
    let model = model(text).following(&[denguelab_core::Weather::new(&record, &year, [0, 0])]);
    assert_close(
        simulate(&instance(&model, &[]), &[30.0]).unwrap().columns[2][0],
        year[295],
        1e-12,
    );
    assert_close(
        r0_of(&model, &[]),
        1.0 + 0.5 * (std::f64::consts::TAU * 100.0 / 365.0).cos(),
        1e-4,
    );
}
