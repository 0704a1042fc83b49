//! Bad input gets a message that names its cause.

use crate::*;
use denguelab_core::{Note, output_times};

fn failure(text: &str, days: f64) -> String {
    try_run(text, &[0.0, days]).unwrap_err().to_string()
}

fn notes(result: &Trajectory) -> Vec<String> {
    result.notes.iter().map(Note::to_string).collect()
}

#[test]
fn an_operation_without_a_value_is_quoted_with_its_line() {
    assert_eq!(
        failure("param a = 0\nparam b = 2 + 1/a\nstate X = b", 1.0),
        "`b` has no value: there is a division by zero in `1/a` (line 2)."
    );
    assert_eq!(
        failure("state X = 0*(1/0)", 1.0),
        "`X` has no value: there is a division by zero in `1/0` (line 1)."
    );
    assert_eq!(
        failure("state X = 0\nlet share = X/X\n-> X : max(1, share)", 1.0),
        "On day 0 the rate of change of `X` has no value: there is a division by zero in `X/X` (line 2)."
    );
    assert_eq!(
        failure("state X = 0\n-> X : sqrt(5 - t)", 10.0),
        "On day 5 the rate of change of `X` has no value: there is a root of a negative number in `sqrt(5 - t)` (line 2)."
    );
    assert!(
        failure("state X = 0\n-> X : if(log(X - 1) > 0, 1, 2)", 1.0)
            .contains("the logarithm of zero or a negative number in `log(X - 1)`")
    );
}

#[test]
fn a_blow_up_says_when() {
    assert!(
        failure("state X = 1\n-> X : X^2/4", 10.0).starts_with("The run blows up near day 4: `X`")
    );
    assert!(
        failure("state N = 1e9\nstate X = 1\n-> X : X", 1000.0)
            .starts_with("The run blows up near day 66")
    );
    assert!(
        failure("state X = 1\n-> X : exp(X)", 10.0)
            .starts_with("The run blows up near day 0.367879:")
    );
    let pole = failure("state N = 1e9\nstate X = 1\n-> X : 1/cos(t)", 10.0);
    assert!(pole.contains("day 1.5708"), "{pole}");
    for (day, more) in (1..40).zip(
        ["", "-> N : min(X, 0)", "N -> : 1e6*(N - 1e9)"]
            .iter()
            .cycle(),
    ) {
        let pole = failure(
            &format!("state N = 1e9\nstate X = 1\n-> X : 1/cos(pi*t/(2*{day}))\n{more}"),
            50.0,
        );
        assert!(pole.contains(&format!("day {day}:")), "{pole}");
    }
}

#[test]
fn a_tally_that_overflows_ends_and_the_run_goes_on() {
    let text = "state X = 1\nX -> : X/1000\ntally M = 1 : M\ntally A = 0 : M/1e30\ntally B = 0 : 1\noutput twice = 2*M";
    let result = run(text, &[100.0, 1000.0]);
    assert_close(result.columns[0][1], (-1f64).exp(), 1e-8);
    assert_close(result.columns[1][0], 100f64.exp(), 1e-6);
    assert_close(result.columns[3][1], 1000.0, 1e-12);
    assert!(
        [1, 2, 4]
            .iter()
            .all(|&column| result.columns[column][1].is_nan())
    );
    assert!(
        notes(&result)[0].starts_with("The tally `M` overflows on day 66"),
        "{:?}",
        notes(&result)
    );
}

#[test]
fn a_negative_compartment_is_computed_with_a_warning() {
    let result = run("state S = 100\nS -> : 8", &[20.0]);
    assert_close(result.columns[0][0], -60.0, 1e-12);
    assert!(notes(&result)[0].starts_with("`S` goes negative on day 12.5."));
    let shares = "state S = 1\nstate I = 0.1\noutput R = 1 - S - I\ngroup \"People\" : S, I, R";
    assert!(notes(&run(shares, &[0.0]))[0].starts_with("`R` starts below zero"));
    let apart = shares.replace("I, R", "I\ngroup \"Balance\" : R");
    assert!(notes(&run(&apart, &[0.0])).is_empty());
    assert!(notes(&run("state S = -1", &[1.0]))[0].starts_with("`S` starts below zero"));
}

#[test]
fn an_output_without_a_value_is_a_gap() {
    let result = run("state X = 0\n-> X : 1\noutput inverse = 1/X", &[0.0, 4.0]);
    assert!(result.columns[1][0].is_nan());
    assert_close(result.columns[1][1], 0.25, 1e-12);
    assert_eq!(
        notes(&result),
        [
            "The output `inverse` has no value on day 0: there is a division by zero in `1/X` (line 3)."
        ]
    );
}

#[test]
fn a_value_outside_its_range_is_named() {
    let model = model("param beta = 1 in 0..2\nstate X = beta");
    let instance = instance(&model, &[("beta", 3.0)]);
    assert_eq!(instance.initial(), [3.0]);
    assert_eq!(
        instance.notes()[0].to_string(),
        "`beta` is 3, outside its usual range of 0 to 2. It is computed as asked."
    );
}

#[test]
fn runs_past_the_limits_are_refused() {
    assert_eq!(
        try_run("state X = 1", &[2e6]).unwrap_err(),
        Failure::BadDays(2e6)
    );
    assert_eq!(
        try_run("state X = 1", &[2.0, 1.0]).unwrap_err(),
        Failure::BadTimes
    );
    assert!(matches!(
        output_times(365.0, 1e-300),
        Err(Failure::TooManyRows { .. })
    ));
    assert_eq!(output_times(365.0, 0.0), Err(Failure::BadStep(0.0)));
    assert_eq!(
        try_run("state X = 1\n-> X : abs(sin(1e4*t))", &[365.0]).unwrap_err(),
        Failure::TooManySwitches
    );
    let spinning = "state X = 1\nstate Y = 0\n-> X : 1e5*Y\n-> Y : -1e5*X";
    assert!(matches!(
        try_run(spinning, &[365.0]),
        Err(Failure::TooMuchWork { .. })
    ));
}

#[test]
fn a_run_that_has_a_negative_rate_names_that_cause() {
    assert!(matches!(
        try_run(&SIR.replace("1/4", "-5"), &[100.0]),
        Err(Failure::NegativeRate { line: 9, .. })
    ));
}
