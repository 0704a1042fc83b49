//! Branches of cycles and curves of bifurcations, against normal forms and independent computations.

use crate::paper::{TREATMENT, ask_of, point_of};
use crate::pictures::numbers;
use crate::*;
use std::f64::consts::TAU;

/// Round (3, 3), r′ = r (k + r² − r⁴) and θ′ = 1.
const BAUTIN: &str = "param k = 0 in -0.4..0.3\nstate x = 3.1\nstate y = 3\nlet s = (x - 3)^2 + (y - 3)^2\n\
    let g = k + s - s^2\n-> x : g*(x - 3) - (y - 3)\n-> y : g*(y - 3) + (x - 3)";

const SIRWS: &str = "time years\nproportions\nparam nu = 5 in 0..20\nstate S = 0.065\ninfected I = 0.002\nstate R = 0.85\n\
    state W = 0.083\nS => I : 260*S*I\nI -> R : 17*I\nR -> W : 0.2*R\nW -> S : 0.2*W\nW -> R : nu*260*I*W\n";

const SEASONAL_SEIR: &str = "time years\nperiod 1\nproportions\nparam eps = 0.05 in 0..0.25\nstate S = 0.0556\ninfected E = 0.0005\n\
    infected I = 0.0002\n-> S : 0.02\nS => E : 1800*(1 + eps*cos(2*pi*t))*S*I\nE -> I : E/0.0279\nI -> : 100*I\nS, E, I -> : 0.02*self";

fn values_of(answer: &Value, kind: &str) -> Vec<f64> {
    let points = answer["points"].as_array().unwrap().iter();
    points
        .filter(|point| point["kind"] == kind)
        .map(|point| point["value"].as_f64().unwrap())
        .collect()
}

fn assert_values(answer: &Value, kind: &str, expected: &[f64]) {
    let found = values_of(answer, kind);
    assert!(
        found.len() == expected.len()
            && found
                .iter()
                .zip(expected)
                .all(|(a, b)| (a / b - 1.0).abs() < 2e-5),
        "{kind}: {found:?}"
    );
}

#[test]
fn every_cycle_of_a_normal_form_has_its_radius_period_and_multiplier() {
    let answer = ask_of("cycles", BAUTIN, "vary.name=k");
    assert_values(&answer, "fold", &[-0.25]);
    let branch = &answer["branches"][0];
    let values = numbers(&branch["values"]);
    assert!(values.len() > 20 && (values[values.len() - 1] - 0.3).abs() < 1e-6);
    for (index, k) in values.into_iter().enumerate().skip(1) {
        let square = (branch["highest"]["x"][index].as_f64().unwrap() - 3.0).powi(2);
        assert!((k + square - square * square).abs() < 3e-3, "{k}");
        assert_close(&branch["periods"][index], TAU, 1e-6, "the period");
        let root = (0.25 + k).max(0.0).sqrt();
        if root > 0.02 {
            let exact = 0.5 + root.copysign(square - 0.5);
            let multiplier = (TAU * 2.0 * exact * (1.0 - 2.0 * exact)).exp();
            let error = branch["multipliers"][index][0][0].as_f64().unwrap() - multiplier;
            assert!(error.abs() < 1e-4 * multiplier + 1e-9, "{k}");
            assert_eq!(branch["stable"][index], square > 0.5);
        }
    }
}

#[test]
fn one_branch_joins_two_hopf_points_whether_or_not_the_total_is_conserved() {
    for demography in [
        "-> S : 1/80\nS, I, R, W -> : self/80",
        "I, R, W -> S : self/80",
    ] {
        let answer = ask_of("cycles", &format!("{SIRWS}{demography}"), "vary.name=nu");
        assert_values(&answer, "fold", &[14.936831]);
        assert_eq!(answer["points"].as_array().unwrap().len(), 1);
        assert_eq!(answer["branches"].as_array().unwrap().len(), 1);
    }
}

#[test]
fn seasonal_cycles_double_twice() {
    assert_values(
        &ask_of("cycles", SEASONAL_SEIR, "vary.name=eps"),
        "doubling",
        &[0.054154, 0.239521],
    );
}

#[test]
fn a_symmetric_cycle_has_a_pitchfork_and_then_a_torus() {
    let answer = ask(
        "cycles",
        "model=aguiar&vary.name=phi&vary.from=0.05&vary.to=0.6",
    );
    assert_values(&answer, "pitchfork", &[0.411448]);
    assert_values(&answer, "torus", &[0.550666]);
    let periods = numbers(&answer["branches"][0]["periods"]);
    assert!(
        periods
            .windows(2)
            .all(|pair| (pair[1] / pair[0]).ln().abs() < 0.1),
        "{periods:?}"
    );
}

#[test]
fn the_seasonal_disease_free_cycle_loses_its_stability_where_r0_is_1() {
    let threshold = &ask("threshold", "model=olarte&vary.name=m")["crossings"][0];
    let point = point_of(&ask("cycles", "model=olarte&vary.name=m"), "transcritical");
    assert_close(&point["value"], threshold.as_f64().unwrap(), 1e-4, "m");
}

#[test]
fn a_branch_that_is_lost_says_where_and_why() {
    let homoclinic = ask_of("cycles", TREATMENT, "vary.name=beta")["notes"].to_string();
    assert!(
        homoclinic.contains("ends near `beta` = 0.7") && homoclinic.contains("homoclinic"),
        "{homoclinic}"
    );
    let with_jump = BAUTIN.replace("k + s", "k + if(x < 4, 1, 0.5)*s");
    assert!(
        ask_of("cycles", &with_jump, "vary.name=k")["notes"]
            .to_string()
            .contains("a rate jumps")
    );
}

#[test]
fn the_folds_of_a_cubic_meet_in_its_cusp() {
    let text =
        "param p = 0 in -1..1\nparam q = 1 in -1..2\nstate x = 3\n-> x : p + q*(x - 3) - (x - 3)^3";
    let answer = ask_of("boundaries", text, "map.x.name=p&map.y.name=q");
    let cusp = point_of(&answer, "cusp");
    assert!(
        cusp["x"].as_f64().unwrap().abs() < 1e-6 && cusp["y"].as_f64().unwrap().abs() < 1e-6,
        "{cusp}"
    );
    let [curve] = &answer["curves"].as_array().unwrap()[..] else {
        panic!("{}", answer["curves"])
    };
    let [p, q] = [&curve["x"], &curve["y"]].map(numbers);
    assert!(
        p.iter()
            .zip(&q)
            .all(|(p, q)| (27.0 * p * p - 4.0 * q.powi(3)).abs() < 1e-5)
    );
    assert!(
        (p[0] * p[p.len() - 1] + 1.0).abs() < 1e-6,
        "it reaches both sides"
    );
}

#[test]
fn a_curve_of_hopf_points_ends_at_a_bogdanov_takens_point() {
    let text = format!(
        "param r = 0.9 in 0..3\n{}",
        TREATMENT.replace("0.9*I", "r*I")
    );
    let answer = ask_of("boundaries", &text, "map.x.name=beta&map.y.name=r");
    let point = point_of(&answer, "bogdanov-takens");
    assert_close(&point["x"], 0.675, 1e-6, "β");
    assert_close(&point["y"], 0.735, 1e-6, "r");
    let hopf = answer["curves"]
        .as_array()
        .unwrap()
        .iter()
        .find(|curve| curve["kind"] == "hopf")
        .unwrap();
    let [beta, r] = [&hopf["x"], &hopf["y"]].map(numbers);
    assert!(
        beta.iter().all(|&beta| beta > 0.675 - 1e-6),
        "a neutral saddle is no Hopf point"
    );
    let middle = beta.len() / 2;
    let on_line = ask_of(
        "bifurcation",
        &text,
        &format!("vary.name=beta&r={}", r[middle]),
    );
    assert_close(
        &point_of(&on_line, "hopf")["value"],
        beta[middle],
        1e-6,
        "β",
    );
}
