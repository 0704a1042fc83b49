//! Indexes, and the short form in which an indexed model is printed.

use crate::*;
use denguelab_core::notation::{equations_as_text, latex};
use denguelab_core::{Problem, limits};

const STAGES: &str = "
    index n = 1..12
    state S = 9990
    infected E[n] = 0
    infected I = 10
    S => E[1] : 0.5*S*I/10000
    E[n] -> E[n + 1] : 2*E[n]
    E[12] -> I : 2*E[12]
    E[n], I -> : 0.1*self";

const SECOND: &str = "
    index k, j = 1..3
    state P[k] = k
    infected Y[j, k] = 0 strain k where j != k
    let force[k] = sum(j, Y[j, k] + 0.1*P[j])
    P[j] => Y[j, k] : force[k]*P[j]";

fn names(text: &str) -> String {
    model(text)
        .columns()
        .map(|column| column.name.as_str())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn a_chain_of_stages_has_its_chance_of_survival() {
    assert_close(
        r0_of(&model(STAGES), &[]),
        5.0 * (2.0f64 / 2.1).powi(12),
        1e-9,
    );
}

#[test]
fn a_condition_leaves_elements_out_of_sums_and_flows() {
    assert_eq!(
        names(SECOND),
        "P_1 P_2 P_3 Y_1_2 Y_1_3 Y_2_1 Y_2_3 Y_3_1 Y_3_2"
    );
    let model = model(&format!("{SECOND}\noutput shown = force[2]"));
    assert_eq!(
        (model.flows().len(), model.strains()[1].clone()),
        (6, (2, vec![3, 8]))
    );
    assert_close(
        simulate(&instance(&model, &[]), &[0.0]).unwrap().columns[9][0],
        0.6,
        1e-12,
    );
}

#[test]
fn values_go_by_rows_and_words_have_labels_and_neighbours() {
    let text = "index a, c = child \"children\", adult\ncontact[a, c] = 6, 3;\n 1.3, 4 \"Contacts\"\nstate S[a] = a\nS[a] -> S[a + 1] : self
        let N[a] = S[a]\nlet N = sum(a, N[a])\noutput total = N*if(child < adult, 1, 0)";
    let model = model(text);
    assert_eq!(instance(&model, &[]).parameters(), [6.0, 3.0, 1.3, 4.0]);
    assert_eq!(
        model.parameters()[1].quantity.label.as_deref(),
        Some("Contacts (children, adult)")
    );
    assert_eq!(
        (model.flows().len(), model.inputs_of_family("contact").len()),
        (1, 4)
    );
    assert_close(run(text, &[3.0]).columns[2][0], 3.0, 1e-9);
}

#[test]
fn elements_of_one_name_are_one_population_and_rings_close() {
    let ages = "index a = 1..3\nstate S[a] = 1\ninfected I[a] = 1\nS[a] => I[a] : S[a]*I[a]";
    assert_eq!(model(ages).groups().len(), 1);
    assert_eq!(
        model(&format!("{ages}\nI[a] -> I[mod(a, 3) + 1] : self"))
            .flows()
            .len(),
        6
    );
}

#[test]
fn equations_may_have_indexes() {
    let text = "index n = 1..3\ndE[n]/dt = if(n > 1, 2*E[n - 1], 0.5*I*(1 - I)) - 2*E[n]\nI' = 2*E[3] - 0.25*I\nI(0) = 0.01";
    assert_close(r0_of(&model(text), &[]), 2.0, 1e-9);
}

#[test]
fn elements_that_take_part_in_the_same_lines_share_an_equation() {
    insta::assert_snapshot!(
        [STAGES, SECOND]
            .map(|text| equations_as_text(&model(text)))
            .join("\n")
    );
    assert!(
        latex(&model(SECOND))
            .contains(r"\frac{d P_{k}}{d t} &= - \sum_{j \ne k} \mathrm{force}_{j}\,P_{k}")
    );
}

#[test]
fn faults_name_their_line_and_their_element() {
    let faults = [
        "E[13] -> I : 1\nI -> : E\nI -> : E[n]\nI -> : I[1]\nE[n] -> : E[n - 1]\nI -> : sum(m, 1)\nE[n] -> : gama",
        "param a[n] = 1, 2\nE[n/2] -> : 1\nI -> : sum(n, E[n, n])\nE[n] -> : 1 where I > 0\nE[n + 20] -> I : 1",
        "let f(x) = g(x)\nlet g(x) = f(x)\nlet h(x) = x\nI -> : h(1, 2)",
        "param n = 1",
        "index m = 3..1\nindex w = a, a",
    ];
    insta::assert_snapshot!(
        faults
            .map(|fault| report(&format!("{STAGES}\n{fault}")))
            .join("\n")
    );
}

#[test]
fn a_text_that_expands_too_far_is_refused() {
    let doubling: String = (0..60)
        .map(|level| format!("let f{level}(x) = f{}(x + x)\n", level + 1))
        .collect();
    let calling: String = (0..60)
        .map(|level| format!("let f{level}(x) = f{0}(x) + f{0}(x)\n", level + 1))
        .collect();
    for text in [
        "param p[a, b, c] = 1".to_owned(),
        "let x = sum(a, b, c, 1)".to_owned(),
        "X[a] -> X[b] : 1 where a > 2000".to_owned(),
        format!("let y[a] = {}", ["1"; 5000].join("+")),
        format!("{doubling}let f60(x) = x"),
        format!("{calling}let f60(x) = x"),
    ] {
        let errors =
            Model::parse(&format!("index a, b, c = 1..1000\nstate X[1] = 1\n{text}")).unwrap_err();
        assert_eq!(errors[0].problem, Problem::ExpandsTooFar, "{}", &text[..20]);
    }
    assert!(
        report(&format!("index a = 0..{}", limits::INDEX_VALUES)).contains("from 1 to 1000 values")
    );
    assert!(report("index a = 1..501\nX[a]' = -X[a]").contains("more compartments"));
}
