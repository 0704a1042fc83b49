//! Optimal control, and the measure that carries a schedule.

use crate::paper::ask_of;
use crate::pictures::numbers;
use crate::*;
use denguelab_scenario::{Analysis, run};

/// The best value of each step is the mean of t/10 over it. A budget lowers them all alike.
const TRACKING: &str = "days 10\nparam u = 0 in -1..1\nparam twice = 2*u\nstate x = 1\n-> x : twice\n\
    tally error = 1 : (twice/2 - t/10)^2\ntally effort = 0 : u";

const SIR: &str = "days 1095\nparam u = 0 in 0..0.6\nstate S = 99990\ninfected I = 10\nstate R = 0\n\
    S => I : (1 - u)*0.3*S*I/100000\nI -> R : 0.1*I\ntally J = 0 : (1 - u)*0.3*S*I/100000 + 1000*u^2\ntally effort = 0 : u";
const WEEKS: &str = "plan.vary=u&plan.every=7&plan.until=364";

fn error_of(text: &str, query: &str) -> String {
    let mut link = Link::parse(query);
    link.set_text(text);
    run(Analysis::Plan, &link).unwrap_err()[0].text.clone()
}

#[test]
fn a_quadratic_problem_has_its_closed_form_with_either_kind_of_gradient() {
    // A trigger rules out the variational equations.
    for trigger in [
        "",
        "&measure.1=add&measure.1.to=x&measure.1.number=1&measure.1.when=x&measure.1.level=3",
    ] {
        for (budget, shift) in [("", 0.0), ("&plan.limit.effort=3", 0.2)] {
            let answer = ask_of(
                "plan",
                TRACKING,
                &format!("plan.vary=u&plan.every=2&plan.least=error{budget}{trigger}"),
            );
            let values = numbers(&answer["schedule"]["values"]["u"]);
            let expected = [0.1, 0.3, 0.5, 0.7, 0.9].map(|mean| mean - shift);
            assert!(
                values.len() == 5
                    && values
                        .iter()
                        .zip(expected)
                        .all(|(a, b)| (a - b).abs() < 1e-3),
                "{values:?}"
            );
            assert_close(
                &answer["least"],
                1.0 + 1.0 / 30.0 + 10.0 * shift * shift,
                1e-5,
                "the error",
            );
        }
    }
}

#[test]
fn an_outbreak_has_the_optima_of_an_independent_computation() {
    assert_close(
        &ask_of("plan", SIR, &format!("{WEEKS}&plan.least=J"))["least"],
        88879.19,
        1e-6,
        "J",
    );
    let on_budget = ask_of("plan", SIR, &format!("{WEEKS}&plan.limit.effort=18"));
    assert_close(&on_budget["least"], 82068.66, 1e-6, "cases");
    assert_close(
        &on_budget["schedule"]["tallies"]["effort"],
        18.0,
        1e-5,
        "effort",
    );
    assert!(on_budget["notes"].to_string().contains("not proved best"));
}

#[test]
fn a_schedule_as_a_measure_gives_the_same_peak_and_beats_any_even_use_of_its_budget() {
    let answer = ask_of(
        "plan",
        SIR,
        &format!("{WEEKS}&plan.limit.effort=18&plan.least=peak"),
    );
    let peak_with = |values: &str, timing: &str| {
        ask_of(
            "outbreak",
            SIR,
            &format!("measure.1=set&measure.1.of=u&measure.1.values={values}&{timing}"),
        )["peak"]
            .as_f64()
            .unwrap()
    };
    let values: Vec<String> = numbers(&answer["schedule"]["values"]["u"])
        .iter()
        .map(f64::to_string)
        .collect();
    let peak = peak_with(&values.join("_"), "measure.1.for=364");
    assert_close(&answer["least"], peak, 1e-9, "the peak");
    for first_day in (14..56).step_by(7) {
        for days in [35.0, 49.0, 70.0] {
            assert!(
                peak < peak_with(
                    &(18.0 / days).to_string(),
                    &format!("measure.1.on={first_day}&measure.1.for={days}")
                )
            );
        }
    }
}

#[test]
fn a_set_measure_takes_each_value_in_turn_and_what_is_defined_from_it_follows() {
    let schedule = "step=1&measure.1=set&measure.1.of=u&measure.1.values=1_-1_0.5&measure.1.step=2&measure.1.on=1&measure.1.for=7";
    let x = numbers(&ask_of("simulate", TRACKING, schedule)["series"]["x"]);
    let expected = [1.0, 1.0, 3.0, 5.0, 3.0, 1.0, 2.0, 3.0, 4.0, 4.0, 4.0];
    assert!(
        x.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9),
        "{x:?}"
    );
    let halved = ask_of(
        "simulate",
        TRACKING,
        &format!("{schedule}&measure.1.share=0.5"),
    );
    assert_close(&halved["series"]["x"][10], 2.5, 1e-9, "x");
    let for_ever = ask_of(
        "control",
        SIR,
        "measure.1=set&measure.1.of=u&measure.1.values=0.1_0.5",
    );
    assert_close(&for_ever["with"]["r0"], 1.5, 1e-9, "R₀");
}

#[test]
fn a_plan_that_only_delays_says_so_and_an_impossible_one_is_refused() {
    assert!(
        ask_of("plan", SIR, "plan.vary=u&days=100")["notes"]
            .to_string()
            .contains("delays the outbreak")
    );
    for (query, reason) in [
        ("plan.vary=u&plan.limit.effort=-1", "within the budget"),
        ("plan.vary=S", "initial value"),
        ("plan.vary=u&plan.every=1e-9", "at most 400 values"),
        ("plan.vary=u&plan.limit.S=1", "no such tally"),
        ("plan.limit.effort=1", "needs `plan.vary`"),
    ] {
        assert!(error_of(SIR, query).contains(reason), "{query}");
    }
}
