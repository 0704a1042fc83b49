//! The formulas of a derivation, read back by the model language and compared with other analyses.

use crate::paper::{TREATMENT, ask_of};
use crate::*;
use denguelab_scenario::catalogue;

const AS_PRINTED: &str = include_str!("../../../../tests/as-printed.model");

/// The value of each formula of the model's parameters.
fn evaluate(text: &str, query: &str, formulas: &[&str]) -> Vec<f64> {
    let lines: String = formulas
        .iter()
        .enumerate()
        .map(|(index, formula)| format!("\ncompare read_{index} = {formula}"))
        .collect();
    let answer = ask_of("r0", &format!("{text}{lines}"), query);
    (0..formulas.len())
        .map(|index| answer["compare"][format!("read_{index}")].as_f64().unwrap())
        .collect()
}

fn texts(list: &Value) -> Vec<&str> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|formula| formula.as_str().unwrap())
        .collect()
}

#[test]
fn the_matrices_and_elasticities_hold_far_from_where_they_were_derived() {
    let derivation = ask_of("derivation", AS_PRINTED, "");
    let far = "u_1=0.4&u_2=0.2&ψ=0.03&τ=0.6&μ_h=0.001";
    let numerical = ask_of("r0", AS_PRINTED, far);
    for name in ["f", "v", "next_generation"] {
        for (row, formulas) in derivation[name].as_array().unwrap().iter().enumerate() {
            for (column, value) in evaluate(AS_PRINTED, far, &texts(formulas))
                .into_iter()
                .enumerate()
            {
                let expected = numerical[name][row][column].as_f64().unwrap();
                assert!(
                    (value - expected).abs() <= 1e-7 * expected.abs() + 1e-14,
                    "{name} {row} {column}"
                );
            }
        }
    }
    let numerical = ask_of("sensitivity", AS_PRINTED, far);
    let elasticities = derivation["elasticities"].as_object().unwrap();
    assert_eq!(elasticities.len(), 19);
    for (name, formula) in elasticities {
        let value = evaluate(AS_PRINTED, far, &[formula.as_str().unwrap()])[0];
        assert!(
            (value - numerical["elasticity"][name].as_f64().unwrap()).abs() < 1e-4,
            "{name}"
        );
    }
    assert_eq!(
        derivation["endemic"]["coefficients"]
            .as_array()
            .unwrap()
            .len(),
        5
    );
}

#[test]
fn the_polynomial_of_a_backward_bifurcation_has_both_equilibria_as_roots() {
    let endemic = &ask_of("derivation", TREATMENT, "")["endemic"];
    let query = "beta=1.05";
    let [constant, linear, square] =
        evaluate(TREATMENT, query, &texts(&endemic["coefficients"]))[..]
    else {
        panic!("{endemic}")
    };
    let factor = if endemic["unknown"] == "I" { 1.0 } else { 1.05 };
    let answer = ask_of("equilibria", TREATMENT, query);
    let infected = answer["equilibria"]
        .as_array()
        .unwrap()
        .iter()
        .map(|equilibrium| equilibrium["state"]["I"].as_f64().unwrap());
    let roots: Vec<f64> = infected
        .filter(|&infected| infected > 0.0)
        .map(|infected| factor * infected)
        .collect();
    assert!(((roots[0] + roots[1]) * square / linear + 1.0).abs() < 1e-8);
    assert!((roots[0] * roots[1] * square / constant - 1.0).abs() < 1e-8);
}

#[test]
fn a_parameter_that_follows_another_is_in_its_elasticity() {
    let elasticities = &ask("derivation", "model=aguiar")["elasticities"];
    assert_eq!(elasticities["gamma"], "1 - gamma/(gamma + mu)");
}

#[test]
fn the_catalogue_keeps_its_own_names() {
    let entry = |id: &str| {
        ask("formula", &format!("model={id}"))["entries"][0]["formula"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    assert_eq!(
        entry("olarte"),
        "b^2*p*q*c*delta*(1 - g)/(m^2*H*(r + h)*(c + m))"
    );
    assert!(
        !entry("wolbachia").contains('.') && ask("formula", "model=wolbachia")["r0"].is_string()
    );
    for entry in catalogue::entries() {
        let answer = ask("derivation", &format!("model={}", entry.id));
        assert!(
            answer["f"].is_array()
                || answer["r0"].is_null()
                || answer["infected"].as_array().unwrap().len() > 12,
            "{}",
            entry.id
        );
    }
}
