//! A model that is set to the force of infection of a survey.

use super::data::ask_with;
use super::*;

const SURVEY: &str =
    "age,tested,positive\n1-4,400,103\n5-9,400,209\n10-14,400,284\n15-24,400,344\n";

const SIR: &str = "time years\nproportions\nparam beta = 200 in 0..2000\nstate S = 0.99\ninfected I = 0.01\nstate R = 0\n\
                   -> S : 1/70\nS => I : beta*S*I\nI -> R : 52*I\nS, I, R -> : self/70";

/// At the equilibrium of SIR with births, the force is μ(R₀ − 1).
#[test]
fn sir_with_births_has_the_r0_that_the_survey_implies() {
    let mut link = Link::parse("vary.name=beta");
    link.set_text(SIR);
    let answer = ask_with(
        "serology",
        link.to_string().trim_start_matches('?'),
        &[SURVEY],
    );
    assert_close(&answer["force"]["value"], 0.1, 0.01, "force");
    for part in ["value", "low", "high"] {
        let r0 = answer["r0"][part].as_f64().unwrap();
        assert_close(&answer["match"][part], r0 * (52.0 + 1.0 / 70.0), 1e-6, part);
    }
}

#[test]
fn a_model_with_mosquitoes_has_that_r0_from_person_to_person() {
    let answer = ask_with("serology", "vary.name=b&L_h=70", &[SURVEY]);
    let matched = ask("r0", &format!("L_h=70&b={}", answer["match"]["value"]));
    assert_close(
        &matched["person_to_person"],
        answer["r0"]["value"].as_f64().unwrap(),
        0.01,
        "R₀",
    );
}

#[test]
fn an_input_that_lowers_transmission_has_its_interval_in_order() {
    let found = &ask_with(
        "serology",
        "b=0.9&vary.name=T_m&vary.from=1&vary.to=100",
        &[SURVEY],
    )["match"];
    let values = ["low", "value", "high"].map(|part| found[part].as_f64().unwrap());
    assert!(values.is_sorted(), "{values:?}");
}

#[test]
fn a_model_without_births_cannot_be_matched() {
    let answer = ask_with("serology", "model=sir&vary.name=beta", &[SURVEY]);
    assert!(answer.as_str().unwrap().contains("no births"), "{answer}");
}

#[test]
fn sites_that_differ_bring_a_warning() {
    let text = "site,age,tested,positive\nA,5,100,20\nA,10,100,35\nB,5,100,60\nB,10,100,85\n";
    assert!(
        ask_with("serology", "", &[text])["notes"]
            .to_string()
            .contains("The sites differ")
    );
    let one = ask_with("serology", "data.where=site:A", &[text]);
    assert_close(&one["force"]["value"], 0.041, 0.01, "A");
}
