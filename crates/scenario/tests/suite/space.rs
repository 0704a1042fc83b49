//! Waves of the catalogue's models.

use crate::*;
use denguelab_scenario::Scenario;
use proptest::prelude::*;

fn value(link: &str, name: &str) -> f64 {
    let scenario = Scenario::open(&Link::parse(link)).unwrap();
    scenario
        .instance()
        .unwrap()
        .value(scenario.model().input_named(name).unwrap())
}

#[test]
fn the_full_models_spread_at_their_predicted_speeds() {
    for link in [
        "model=basic",
        "model=basic&wind=0.1",
        "model=basic&season=0.6",
        "model=olarte&H_R=0",
        "model=olarte&H_R=50000&wind=0.05&g=0.001",
        "model=katri",
        "model=katri&preset=fig-3.12",
    ] {
        let answer = ask("wave", link);
        for side in ["right", "left"] {
            assert_close(
                &answer["measured"][side],
                answer["speed"][side].as_f64().unwrap(),
                0.02,
                link,
            );
        }
    }
}

#[test]
fn movement_changes_nothing_at_one_place() {
    assert_eq!(
        ask("simulate", "model=basic&wind=0.1&D_people=1"),
        ask("simulate", "model=basic")
    );
}

#[test]
fn below_the_threshold_nothing_spreads_and_the_eggs_are_free_of_it() {
    let link = "model=katri-wave&lambda_H=0.513";
    assert_eq!([value(link, "x_4"), value(link, "z")], [0.0, 1.0]);
    assert!(value("model=katri-wave&lambda_H=0.5135", "x_4") > 0.0);
    assert_eq!(value("model=katri-wave&x_4=0.01", "x_4"), 0.01);
    let answer = ask("wave", link);
    assert!(
        answer["speed"]["right"].is_null()
            && answer["notes"][0]
                .as_str()
                .unwrap()
                .starts_with("Nothing spreads")
    );
}

#[test]
fn a_grid_past_the_limit_leaves_the_predicted_speed() {
    let answer = ask("wave", "wave.cell=1e-6");
    assert_close(
        &answer["speed"]["right"],
        0.124_386_66,
        1e-6,
        "the predicted speed",
    );
    assert!(
        answer["measured"]["right"].is_null()
            && answer["notes"]
                .to_string()
                .contains("past the limit of 20,000")
    );
}

#[test]
fn immunity_slows_a_wave_and_herd_immunity_stops_it_without_blaming_r0() {
    let slowed = ask("wave", "model=basic&immune=0.7");
    assert_close(
        &slowed["speed"]["right"],
        0.0595,
        1e-3,
        "the predicted speed",
    );
    assert_close(
        &slowed["measured"]["right"],
        0.0595,
        0.02,
        "the measured speed",
    );
    for link in ["model=basic&immune=0.9", "model=olarte"] {
        let stopped = ask("wave", link);
        let notes = stopped["notes"].to_string();
        assert!(
            stopped["speed"]["right"].is_null()
                && notes.contains("day 0")
                && !notes.contains("not above 1")
        );
    }
}

#[test]
fn upwind_of_a_strong_wind_a_short_run_gives_no_speed_and_a_long_one_comes_near() {
    let link = "model=basic&wind=0.1&D_people=0.01&wave.cell=0.07";
    let short = ask("wave", &format!("{link}&wave.days=500"));
    assert!(
        short["measured"]["left"].is_null()
            && short["notes"].to_string().contains("had not settled")
    );
    assert_close(&short["measured"]["right"], 0.1233, 0.02, link);
    assert_close(
        &ask("wave", &format!("{link}&wave.days=1500"))["measured"]["left"],
        0.010_44,
        0.04,
        link,
    );
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn the_eggs_of_katri_wave_are_at_the_endemic_state_of_katri(lambda_h in 0.6..2.0f64, lambda_v in 0.5..2.0f64, gamma in 0.2..2.0f64, u_m in 1.5..2.6f64) {
        let shared = format!("lambda_H={lambda_h}&lambda_V={lambda_v}&u_m={u_m}");
        let answer = ask("equilibria", &format!("model=katri&preset=fig-2.7&c={gamma}&{shared}"));
        let state = &answer["equilibria"][1]["state"];
        let link = format!("model=katri-wave&gamma={gamma}&{shared}");
        assert_close(&state["I_E"], value(&link, "x_4"), 1e-8, &link);
        assert_close(&state["S_H"], value(&link, "z") - state["I_H"].as_f64().unwrap(), 1e-8, &link);
    }

    /// Katri (2010), equation 4.6.9: the square of the speed is the positive root of a cubic.
    #[test]
    fn the_speed_is_the_root_of_katris_cubic(lambda_h in 0.7..2.0f64, lambda_v in 0.6..2.0f64, x_4 in 0.0..0.02f64, d in 0.5..20.0f64) {
        let link = format!("model=katri-wave&epsilon=0&z=1&x_4={x_4}&lambda_H={lambda_h}&lambda_V={lambda_v}&D={d}");
        let a = 2.5 * (1.0 - x_4) - 2.6;
        let theta = a - 2.567;
        let j = -2.567 * a - lambda_h * lambda_v;
        let cubic = |x: f64| {
            let second = d * (-4.0 * theta.powi(3) - 12.0 * a * j + 2.0 * a * theta * theta + 18.0 * theta * j);
            let first = d * d * (18.0 * theta * a * j - 12.0 * a * a * j + a * a * theta * theta - 27.0 * j * j);
            (theta * theta - 4.0 * j) * x.powi(3) + second * x * x + first * x - 4.0 * d.powi(3) * a.powi(3) * j
        };
        let scenario = Scenario::open(&Link::parse(&link)).unwrap();
        let speed = denguelab_core::space::speeds(&scenario.instance().unwrap()).unwrap().fronts.unwrap()[1].speed;
        prop_assert!(cubic((speed * (1.0 - 1e-7)).powi(2)) < 0.0 && cubic((speed * (1.0 + 1e-7)).powi(2)) > 0.0, "{}", link);
    }
}
