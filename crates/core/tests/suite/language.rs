use crate::*;
use denguelab_core::{Problem, limits};
use proptest::prelude::*;

fn value(expression: &str) -> f64 {
    instance(&model(&format!("state X = {expression}")), &[]).initial()[0]
}

fn problems(text: &str) -> Vec<Problem> {
    Model::parse(text)
        .unwrap_err()
        .into_iter()
        .map(|error| error.problem)
        .collect()
}

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2^-1", 0.5),
        ("8/4/2", 1.0),
        ("8 - 4 - 2", 2.0),
        ("1 + 2*3^2", 19.0),
        ("2*-3", -6.0),
        (".5 + 1. + 1e1 + 25E-2", 11.75),
        ("min(3, 1, 2) + max(-1, abs(-4))", 5.0),
        ("log(exp(2)) + sqrt(9) + cos(pi) + sin(0)", 4.0),
        (
            "if(1 < 1, 1, 0) + if(1 <= 1, 2, 0) + if(1 > 1, 4, 0) + if(1 >= 1, 8, 0)",
            10.0,
        ),
        (
            "if(1 < 2, 1, 0) + if(1 <= 2, 2, 0) + if(1 > 2, 4, 0) + if(1 >= 2, 8, 0)",
            3.0,
        ),
        ("if(1 < 2, 7, 1/0)", 7.0),
    ];
    for (expression, expected) in cases {
        assert_eq!(value(expression), expected, "{expression}");
    }
}

#[test]
fn keywords_and_greek_letters_are_ordinary_names() {
    let text = "param β = 2\nparam lambda = β\nparam days = 3\nparam in = 1 in 0..2\nparam e = in\nstate period = days*lambda\n\
                state unit = e unit \"x\"\nperiod -> unit : period";
    assert_eq!(instance(&model(text), &[]).initial(), [6.0, 1.0]);
}

#[test]
fn a_byte_order_mark_any_line_end_and_comments_are_accepted() {
    for end in ["\n", "\r\n", "\r"] {
        let model = model(
            &[
                "\u{feff}title \"No #1, \\\"really\\\"\" # comment",
                "",
                "\tstate X = 1 “Curled”",
            ]
            .join(end),
        );
        assert_eq!(model.title(), Some("No #1, \"really\""));
        assert_eq!(model.column(0).label.as_deref(), Some("Curled"));
    }
}

#[test]
fn what_is_defined_from_a_parameter_follows_it_unless_it_is_set() {
    let model = model("state X = b + half\nparam a = 1\nparam b = 2*a\nlet half = a/2");
    assert_eq!(instance(&model, &[("a", 4.0)]).initial(), [10.0]);
    assert_eq!(instance(&model, &[("b", 1.0), ("a", 4.0)]).initial(), [3.0]);
}

#[test]
fn a_solved_parameter_is_the_lowest_root_or_else_its_fallback() {
    let model = model(
        "param a = 1\nlet square = x^2\nsolve x = 7 in 0..9 : (square - a)*(x - 5.5)/(x - 0.3)\nstate X = 2*x",
    );
    assert_eq!(
        [2.25, 100.0].map(|a| instance(&model, &[("a", a)]).initial()[0]),
        [3.0, 11.0]
    );
    assert_eq!(instance(&model, &[("x", 4.0)]).initial(), [8.0]);
    assert_eq!(
        instance(
            &crate::model("solve x = 7 in 0..1 : x + 1\nstate X = x"),
            &[]
        )
        .initial(),
        [7.0]
    );
    assert_eq!(
        problems("solve x = 0 in 0..1 : x - b\nparam b = 1\nstate X = x"),
        [Problem::LaterParameter("b".into())]
    );
}

#[test]
fn compartments_joined_by_flows_form_a_group() {
    let flows = "state S = 1\nstate U = 1\nstate I = 1\nstate W = 1\nS -> I : W\nU -> W : I\n";
    let groups = |text: &str| {
        model(text)
            .groups()
            .iter()
            .map(|group| group.compartments().collect())
            .collect::<Vec<Vec<_>>>()
    };
    assert_eq!(groups(flows), [[0, 2], [1, 3]]);
    assert_eq!(
        groups(&format!("{flows}group \"People\" : W")),
        [[3, 1], [0, 2]]
    );
}

#[test]
fn faults_of_syntax_are_all_reported() {
    insta::assert_snapshot!(report(include_str!("../faulty/syntax.model")));
}

#[test]
fn faults_of_meaning_are_all_reported() {
    insta::assert_snapshot!(report(include_str!("../faulty/names.model")));
}

#[test]
fn texts_past_the_limits_are_refused() {
    let nested = |opening: &str, closing: &str, depth: usize| {
        format!(
            "state X = {}1{}",
            opening.repeat(depth),
            closing.repeat(depth)
        )
    };
    for (opening, closing) in [("(", ")"), ("-", ""), ("1^", ""), ("abs(", ")")] {
        model(&nested(opening, closing, limits::NESTING));
        assert_eq!(
            problems(&nested(opening, closing, 40_000)),
            [Problem::NestedTooDeeply]
        );
    }
    assert_eq!(
        problems(&"#".repeat(limits::MODEL_BYTES + 1)),
        [Problem::TextTooLong]
    );
    assert_eq!(
        problems(
            &(0..9000)
                .map(|i| format!("state X{i} = 1\n"))
                .collect::<String>()
        ),
        [Problem::TooManyCompartments]
    );
    assert_eq!(problems(&"?\n".repeat(9000)).len(), limits::ERRORS);
    assert_eq!(problems("# nothing"), [Problem::NoCompartments]);
}

#[test]
fn long_sums_and_long_chains_of_names_need_no_deep_stack() {
    assert_eq!(value(&["1"; 100_000].join("+")), 100_000.0);
    let chain: String = (0..9000)
        .map(|i| format!("let a{i} = a{} + 1\n", i + 1))
        .collect();
    assert_close(
        run(
            &format!("state X = 0\n{chain}let a9000 = t\n-> X : a0"),
            &[2.0],
        )
        .columns[0][0],
        18002.0,
        1e-9,
    );
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_damaged_model_gives_errors_inside_its_text_or_runs(at in 0..SIR.len(), cut in 0..6usize, insert in "[-+*/^()=>:,.\"# \n0-9a-tSIRβ]{0,4}") {
        let text = format!("{}{insert}{}", &SIR[..at], &SIR[(at + cut).min(SIR.len())..]);
        match Model::parse(&text) {
            Ok(model) => {
                let Ok(instance) = Instance::new(&model, &[]) else { return Ok(()) };
                let number = denguelab_core::Reproduction::new(&instance).and_then(|mut numbers| numbers.r0());
                prop_assert!(!number.is_ok_and(f64::is_nan));
                if let Ok(result) = simulate(&instance, &[20.0]) {
                    prop_assert!(result.columns[0][0].is_finite());
                }
            }
            Err(errors) => for error in errors {
                let line = text.split('\n').nth(error.span.line - 1).unwrap();
                prop_assert!(error.span.column <= line.chars().count() + 1, "{error}");
            },
        }
    }
}
