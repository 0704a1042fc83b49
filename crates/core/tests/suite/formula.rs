//! R₀ as a formula, against closed forms and against the numerical R₀ at other values than it was derived at.

use crate::*;
use denguelab_core::Note;
use denguelab_core::formula::{FactorKind, Formula, formula};
use proptest::prelude::*;

fn derived(text: &str) -> Formula {
    formula(&instance(&model(text), &[]), &mut Vec::new()).unwrap()
}

/// People with a chain of stages. Each strain has a vector, a direct route or both, and a vector may infect its eggs.
fn random_model(stages: usize, strains: &[(bool, bool, bool)], values: &[f64]) -> String {
    let names = [
        "mu", "nu", "s", "g", "eggs", "hatch", "a1", "b1", "d1", "a2", "b2", "d2",
    ];
    let mut text: String = names
        .iter()
        .zip(values)
        .map(|(name, value)| format!("param {name} = {value}\n"))
        .collect();
    text +=
        "state S = 100\nstate M = 300\n-> S : 100*mu\nS -> : mu*S\n-> M : 300*nu\nM -> : nu*M\n";
    for (k, &(has_vector, is_direct, has_eggs)) in (1..).zip(strains) {
        text.extend((0..=stages).map(|stage| {
            format!("infected X{k}_{stage} = 0 strain {k}\nX{k}_{stage} -> : mu*X{k}_{stage}\n")
        }));
        text.extend(
            (0..stages)
                .map(|stage| format!("X{k}_{stage} -> X{k}_{} : s*X{k}_{stage}\n", stage + 1)),
        );
        text += &format!("X{k}_{stages} -> : g*X{k}_{stages}\n");
        if is_direct || !has_vector {
            text += &format!("S => X{k}_0 : d{k}*S*X{k}_{stages}/100\n");
        }
        if has_vector {
            text += &format!("infected V{k} = 0 strain {k}\nV{k} -> : nu*V{k}\n");
            text +=
                &format!("M => V{k} : a{k}*M*X{k}_{stages}/100\nS => X{k}_0 : b{k}*S*V{k}/100\n");
        }
        if has_vector && has_eggs {
            text += &format!(
                "infected G{k} = 0 strain {k}\n-> G{k} : eggs*nu*V{k}/2\nG{k} -> V{k} : hatch*G{k}\nG{k} -> : nu*G{k}\n"
            );
        }
    }
    text
}

/// The formula of one text, at the values of another.
fn assert_holds_elsewhere(text: &str, other: &str) {
    let found = derived(text);
    let written = found
        .r0
        .unwrap_or_else(|| panic!("{:?}\n{text}", found.notes));
    let other = model(&format!("{other}\ncompare derived = {written}"));
    assert_close(
        instance(&other, &[]).comparisons()[0],
        r0_of(&other, &[]),
        1e-7,
    );
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_formula_of_a_random_model_holds_at_other_values(
        stages in 0..5usize,
        strains in prop::collection::vec(any::<(bool, bool, bool)>(), 1..3),
        values in prop::array::uniform2(prop::collection::vec(0.02..0.9f64, 12)),
    ) {
        let [text, other] = values.map(|parameters| random_model(stages, &strains, &parameters));
        assert_holds_elsewhere(&text, &other);
    }

    #[test]
    fn the_formula_of_two_groups_holds_at_other_values(values in prop::array::uniform2(prop::array::uniform6(0.05..2.0f64))) {
        let [text, other] = values.map(|[a, b, c, d, g, h]| format!(
            "param a = {a}\nparam b = {b}\nparam c = {c}\nparam d = {d}\nparam g = {g}\nparam h = {h}
             state S = 1\nstate T = 2\ninfected I = 0\ninfected J = 0
             S => I : S*(a*I + b*J)\nT => J : T*(c*I + d*J)\nI -> : g*I\nJ -> : h*J"
        ));
        assert_holds_elsewhere(&text, &other);
    }
}

#[test]
fn the_factors_of_sir_are_a_duration_and_a_rate() {
    let found = derived(SIR);
    assert_eq!(found.r0.unwrap().to_string(), "beta/gamma");
    let factors = found.circuits[0].entries[0].routes[0]
        .iter()
        .map(|factor| (factor.meaning, factor.value, factor.flows.clone()));
    assert_eq!(
        factors.collect::<Vec<_>>(),
        [
            (FactorKind::Stay { at: 1 }, 4.0, vec![1]),
            (FactorKind::Infecting { from: 1, to: 1 }, 0.5, vec![0])
        ]
    );
}

#[test]
fn three_groups_that_all_mix_get_entries_and_a_reason() {
    let found = derived(
        "index k = 1..3\nindex j = 1..3\nparam b = 0.3\nstate S[k] = k\ninfected I[k] = 0
         S[k] => I[k] : b*S[k]*sum(j, I[j]/(j + k))\nI[k] -> : I[k]/5",
    );
    assert!(
        found.r0.is_none() && found.notes.contains(&Note::NoShortFormula),
        "{:?}",
        found.notes
    );
    assert_eq!(found.circuits[0].entries.len(), 9);
}
