//! What a modelling paper reports: the direction of a bifurcation, rank correlations, timing and costs.

use super::*;
use denguelab_core::control::{Standing, Strategy, standings};
use denguelab_core::sensitivity::{latin_hypercube, partial_rank_correlations};
use proptest::prelude::{prop, proptest};

pub const TREATMENT: &str = "proportions\nparam beta = 0.8 in 0.2..2\nparam k = 33.75\nstate S = 0.9\ninfected I = 0.1\nstate R = 0\n\
    -> S : 0.1\nS => I : beta*S*I\nI -> R : 0.14*I + 0.9*I/(1 + k*I)\nS, I, R -> : 0.1*self";

pub fn ask_of(analysis: &str, text: &str, query: &str) -> Value {
    let mut link = Link::parse(query);
    link.set_text(text);
    ask(analysis, &link.to_string())
}

pub fn point_of(answer: &Value, kind: &str) -> Value {
    let mut points = answer["points"].as_array().unwrap().iter();
    points
        .find(|point| point["kind"] == kind)
        .unwrap_or_else(|| panic!("{}", answer["points"]))
        .clone()
}

/// With w = (−β/μ, 1, …), a is 2 r k − 2 β²/μ, which changes its sign at k = 14.44.
#[test]
fn saturated_treatment_has_the_coefficients_of_its_closed_form() {
    for (k, direction) in [
        (5.0, "forward"),
        (14.0, "forward"),
        (15.0, "backward"),
        (33.75, "backward"),
    ] {
        let answer = ask_of("bifurcation", TREATMENT, &format!("vary.name=beta&k={k}"));
        let point = point_of(&answer, "transcritical");
        assert_eq!(point["direction"], direction);
        assert_close(&point["a"], 1.8 * k - 2.0 * 1.14 * 1.14 / 0.1, 1e-4, "a");
        assert_close(&point["b"], 1.0, 1e-5, "b");
        assert_eq!(
            answer["elimination"].is_null(),
            direction == "forward",
            "{k}"
        );
    }
}

#[test]
fn the_disease_goes_below_the_least_r0_of_the_endemic_branch() {
    let beta_at = |infected: f64| {
        let exit = 0.24 + 0.9 / (1.0 + 33.75 * infected);
        0.1 * exit / (0.1 - exit * infected)
    };
    let least = (1..20_000)
        .map(|step| beta_at(1e-5 * f64::from(step)))
        .fold(f64::INFINITY, f64::min);
    let whole = &ask_of("bifurcation", TREATMENT, "vary.name=beta")["elimination"];
    assert_close(&whole["r0"], least / 1.14, 1e-6, "R₀");
    assert_eq!(whole["is_fold"], true);
    let cut = &ask_of("bifurcation", TREATMENT, "vary.name=beta&vary.from=1")["elimination"];
    assert_eq!(cut["is_fold"], false);
}

/// The number of mosquitoes moves the disease-free state, and the people's total is conserved.
#[test]
fn b_is_the_slope_of_the_growth_rate() {
    let point = point_of(&ask("bifurcation", "vary.name=m"), "transcritical");
    let growth = |change: f64| {
        ask(
            "r0",
            &format!("m={}", point["value"].as_f64().unwrap() + change),
        )["growth_rate"]
            .as_f64()
            .unwrap()
    };
    assert_close(
        &point["b"],
        (growth(1e-4) - growth(-1e-4)) / 2e-4,
        1e-3,
        "b",
    );
    assert_eq!(point["direction"], "forward");
}

#[test]
fn the_model_of_hawks_has_a_forward_bifurcation() {
    for values in [
        "",
        "sigma_1=5&sigma_2=5&m_1=0.1&m_2=0.1",
        "alpha_1=0.2&eta_1=0.1&delta=0.2&mu=0.001",
    ] {
        for (varied, other) in [("beta_1", "beta_2"), ("beta_2", "beta_1")] {
            let answer = ask(
                "bifurcation",
                &format!("model=hawks&{values}&vary.name={varied}&{other}=0.001"),
            );
            assert_eq!(
                point_of(&answer, "transcritical")["direction"],
                "forward",
                "{values}"
            );
        }
    }
}

/// Round (2, 2), r′ = k r + σ r³. A unit eigenvector and relative deviations make the coefficient 8σ.
#[test]
fn the_normal_form_of_a_hopf_point_gives_its_coefficient() {
    let text = "param k = 0.1 in -0.3..0.3\nparam sigma = 1\nstate x = 2.1\nstate y = 2\n\
        let growth = k + sigma*((x - 2)^2 + (y - 2)^2)\n-> x : growth*(x - 2) - (y - 2)\n-> y : growth*(y - 2) + (x - 2)";
    for (sigma, direction) in [(-0.5, "supercritical"), (0.25, "subcritical")] {
        let point = point_of(
            &ask_of("bifurcation", text, &format!("vary.name=k&sigma={sigma}")),
            "hopf",
        );
        assert_eq!(point["direction"], direction);
        assert_close(&point["lyapunov"], 8.0 * sigma, 1e-4, "l₁");
    }
}

fn correlations(
    outcome: fn(&[f64]) -> f64,
    count: usize,
    seed: u32,
) -> denguelab_core::sensitivity::RankCorrelations {
    let points = latin_hypercube(&[(0.0, 1.0); 4], count, seed);
    let outcomes: Vec<f64> = points.iter().map(|point| outcome(point)).collect();
    partial_rank_correlations(&points, &outcomes).unwrap()
}

#[test]
fn the_intervals_of_rank_correlations_hold_the_truth_and_monotone_outcomes_get_no_warning() {
    let outcome = |x: &[f64]| (0.5 + x[0]).powi(2) * (0.5 + x[1]) / (1.0 + x[2]);
    let truth = correlations(outcome, 100_000, 0).coefficients;
    let mut inside = [0; 4];
    let mut widths = [0.0; 4];
    let mut squared_errors = [0.0; 4];
    let mut warnings = 0;
    for seed in 1001..=1400 {
        let found = correlations(outcome, 256, seed);
        for input in 0..4 {
            let estimate = found.coefficients[input];
            inside[input] +=
                u32::from((estimate.low..=estimate.high).contains(&truth[input].value));
            widths[input] += (estimate.high - estimate.low) / 400.0;
            squared_errors[input] += (estimate.value - truth[input].value).powi(2) / 400.0;
            warnings += u32::from(!found.is_monotone[input]);
        }
    }
    assert!(
        inside.iter().all(|&count| count >= 370),
        "{inside:?} of 400"
    );
    // The jackknife takes the points as independent, and a Latin hypercube varies less than that.
    let excess =
        [0, 1, 2, 3].map(|input| widths[input] / (2.0 * 1.96 * squared_errors[input].sqrt()));
    assert!(excess.iter().all(|&ratio| ratio < 1.6), "{excess:?}");
    assert!(warnings <= 8, "{warnings}");
}

#[test]
fn an_outcome_that_rises_and_falls_is_flagged() {
    let found = correlations(|x| 4.0 * (x[0] - 0.4).powi(2) + x[1], 256, 1);
    assert_eq!(found.is_monotone, [false, true, true, true]);
    let by_one = correlations(|x| x[0].exp(), 64, 1).coefficients;
    assert!(
        by_one[0].value > 0.999 && by_one[1].value.abs() < 0.01,
        "{by_one:?}"
    );
}

#[test]
fn transmission_raises_the_infected_early_and_lowers_them_late() {
    let answer = ask(
        "sensitivity",
        "model=sir&days=100&sobol.inputs=beta,gamma&sobol.samples=128",
    );
    assert!(answer["prcc"]["r0"]["gamma"]["high"].as_f64() < Some(-0.9));
    let beta = &answer["prcc_over_time"]["values"]["beta"];
    assert!(
        beta[1].as_f64() > Some(0.9) && beta[35].as_f64() < Some(-0.8),
        "{beta}"
    );
}

#[test]
fn the_best_day_is_that_of_a_fine_scan_and_depends_on_the_horizon() {
    let query = "model=sir&days=600&measure.1=distancing";
    for (least, field) in [("cases", "cases"), ("peak", "peak")] {
        let plan = ask("plan", &format!("{query}&plan.day=1&plan.least={least}"));
        let on = |day: f64| {
            ask("outbreak", &format!("{query}&measure.1.on={day}"))[field]
                .as_f64()
                .unwrap()
        };
        let best = on(plan["day"].as_f64().unwrap());
        assert_close(&plan["least"], best, 1e-9, least);
        assert!(
            (0..120).all(|half_days| on(0.5 * f64::from(half_days)) >= best * (1.0 - 1e-4)),
            "{least}"
        );
    }

    let [short, long] =
        [180, 1095].map(|days| ask("plan", &format!("measure.1=spraying&days={days}")));
    // There is also a local minimum in the first week.
    assert!((short["day"].as_f64().unwrap() - 92.0).abs() < 1.0);
    assert!(short["notes"].to_string().contains("delays the outbreak"));
    assert!(
        (long["day"].as_f64().unwrap() - 140.0).abs() < 3.0
            && !long["notes"].to_string().contains("delays")
    );
    assert!(ask("plan", "model=sir&measure.1=distancing&measure.1.by=1")["day"].is_null());
}

#[test]
fn strategies_have_the_cases_and_tallies_of_their_runs() {
    let query = "model=vaccine&measure.1=catch_up&measure.1.cost=100&measure.3=mosquito_control&measure.3.cost=50";
    let answer = ask("control", query);
    let strategies = answer["strategies"].as_array().unwrap();
    let measures: Vec<String> = strategies
        .iter()
        .map(|entry| entry["measures"].to_string())
        .collect();
    assert_eq!(measures, ["[]", "[3]", "[1]", "[1,3]"]);
    assert_close(
        &strategies[3]["cases"],
        answer["with"]["cases"].as_f64().unwrap(),
        1e-7,
        "cases",
    );
    let admissions = answer["with"]["tallies"]["admissions"].as_f64().unwrap();
    assert_close(
        &strategies[3]["tallies"]["admissions"],
        admissions,
        1e-7,
        "admissions",
    );
}

proptest! {
    #![proptest_config(seeded(200))]

    /// At any willingness to pay, the greatest net benefit is at the dearest strategy whose ratio is below it.
    #[test]
    fn the_frontier_holds_the_greatest_net_benefit(
        pairs in prop::collection::vec((0..20_u32, -5..20_i32), 1..12),
        willingness in 0.01..30.0_f64,
    ) {
        let strategies: Vec<Strategy> = pairs.iter().map(|&(cost, averted)| Strategy { cost: cost.into(), averted: averted.into() }).collect();
        let benefit = |strategy: &Strategy| willingness * strategy.averted - strategy.cost;
        let is_worthwhile = |standing: &Standing| matches!(standing, Standing::Frontier { icer } if icer.is_none_or(|icer| icer < willingness));
        let chosen = strategies.iter().zip(standings(&strategies, 0.0)).filter(|(_, standing)| is_worthwhile(standing)).map(|(strategy, _)| strategy).max_by(|a, b| a.cost.total_cmp(&b.cost)).unwrap();
        assert!(strategies.iter().all(|other| benefit(other) <= benefit(chosen) + 1e-9));
    }
}
