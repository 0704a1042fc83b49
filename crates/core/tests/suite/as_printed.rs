//! Spellings that books use: products without a sign, Euler's number, look-alike letters and shared lines.

use crate::*;
use denguelab_core::notation::as_flows;
use denguelab_core::{Note, Problem};

const NAMES: &str = "state x = 1\na = 2, b = 3; c = 5,\nβ = 7, μ = 11, S_h = 13.\nf(y) = 10 y\nindex k = 1..2\nw[k] = 4, 6";

fn with_output(expression: &str) -> String {
    format!("{NAMES}\noutput z = {expression}")
}

#[test]
fn names_side_by_side_multiply() {
    for (expression, expected) in [
        ("a b c", 30.0),
        ("2a + 2 b", 10.0),
        ("a b / c", 1.2),
        ("(1 − a)(1 − b) c", 10.0),
        ("a (1 - b)^2", 8.0),
        ("a(1 - b)", -4.0),
        ("a [b + c]", 16.0),
        ("-a^2 b", -12.0),
        ("a^b c", 40.0),
        ("a f(b) w[2] (x + 1)", 720.0),
        ("sum(k, a w[k] k)", 32.0),
        ("βS_hx", 91.0),
        ("ab^2", 18.0),
        ("βab²", 126.0),
        ("(a + b)² c", 125.0),
        ("2πa", 4.0 * std::f64::consts::PI),
        ("a e^(-b) + e^c", 2.0 * (-3f64).exp() + 5f64.exp()),
        ("ae^(-bc)", 2.0 * (-15f64).exp()),
        ("\u{b5} + 𝛽 + Sₕ + \u{430}", 33.0),
    ] {
        let found = run(&with_output(expression), &[0.0]).columns[1][0];
        assert!(
            (found / expected - 1.0).abs() < 1e-14,
            "{expression} is {found}"
        );
    }
}

#[test]
fn an_ambiguous_expression_is_an_error() {
    let problem = |text: &str| Model::parse(text).unwrap_err().remove(0).problem;
    for expression in ["a / b c", "1/2 a", "a/b(1 - c)", "a/bc"] {
        assert_eq!(
            problem(&with_output(expression)),
            Problem::AmbiguousDivision,
            "{expression}"
        );
    }
    for expression in ["e^-a b", "e^-ab", "e^2a", "a^bc", "a^-1 b"] {
        assert_eq!(
            problem(&with_output(expression)),
            Problem::AmbiguousExponent,
            "{expression}"
        );
    }
    assert!(matches!(
        problem(&(with_output("abc") + "\nab = 1")),
        Problem::AmbiguousProduct { .. }
    ));
    assert!(matches!(
        problem(&with_output("1 000")),
        Problem::MissingOperator(_)
    ));
    for call in ["a(b)", "acos(x)", "x(2)", "a(b, c)"] {
        assert!(
            matches!(problem(&with_output(call)), Problem::UnknownFunction { .. }),
            "{call}"
        );
    }
    // Neither a Greek letter's name nor a typo is a product, though its letters are all known.
    for word in ["beta", "gama"] {
        let text = with_output(word) + "\ne = 1, g = 1, m = 1, gamma = 1";
        assert!(
            matches!(
                problem(&text),
                Problem::UnknownName {
                    suggestion: Some(_),
                    ..
                }
            ),
            "{word}"
        );
    }
}

#[test]
fn a_declared_name_wins_and_each_implicit_product_is_noted() {
    let notes = |text: &str| instance(&model(text), &[]).notes();
    assert_eq!(
        notes(&with_output("ab")),
        [Note::NamesRead {
            readings: vec![("ab".into(), "a*b".into())]
        }]
    );
    assert_eq!(
        run(&(with_output("ab") + "\nab = 1"), &[0.0]).columns[1][0],
        1.0
    );
    let declared_e = with_output("e^a") + "\ne = 3";
    assert_eq!(
        (run(&declared_e, &[0.0]).columns[1][0], notes(&declared_e)),
        (9.0, vec![Note::PowerOfOwnE])
    );
    let both = with_output("\u{b5} + μ") + "\n\u{b5} = 1";
    assert_eq!(run(&both, &[0.0]).columns[1][0], 12.0);
    assert!(matches!(notes(&both)[..], [Note::LookAlikes { .. }]));
}

const MACDONALD: &str = "
    dx/dt = m a b z(1 - x) - rx,
    𝑑𝑧/𝑑𝑡 = a c x (e^(-gn) - z) - gz.
    m = 4, a = 0.25, b = 0.4, x(0) = 0.01, c = 0.5,
    r = 0.14; g = 0.1; n = 10.";

#[test]
fn macdonalds_model_runs_as_printed_and_keeps_its_values_when_rewritten() {
    let expected = (4.0 * 0.25f64.powi(2) * 0.4 * 0.5 * (-1f64).exp() / (0.14 * 0.1)).sqrt();
    let printed = model(MACDONALD);
    assert_close(r0_of(&printed, &[]), expected, 1e-12);
    assert_close(r0_of(&model(&as_flows(&printed)), &[]), expected, 1e-12);
}

#[test]
fn a_keyword_holds_for_each_definition_on_its_line() {
    let model = model("state S = 9, R = 1; infected I = 2, J = 3; g = 1\nS => I : g S I");
    assert_eq!(
        (
            model.compartments().len(),
            model.infected(),
            model.parameters().len()
        ),
        (4, vec![2, 3], 1)
    );
}
