//! Who the people are and what each parameter does, whatever the order of the lines.

use crate::*;
use denguelab_core::Note;
use denguelab_core::notation::choices_of_people;

/// The people in alphabetical order and whether they were assumed, which must be the same with the lines reversed.
fn people(text: &str) -> (String, bool) {
    let [forwards, backwards] = [
        text.to_owned(),
        text.lines().rev().collect::<Vec<_>>().join("\n"),
    ]
    .map(|text| {
        let model = model(&text);
        let mut names: Vec<&str> = model.groups()[0]
            .compartments()
            .map(|member| model.column(member).name.as_str())
            .collect();
        names.sort_unstable();
        (
            names.join(" "),
            instance(&model, &[])
                .notes()
                .iter()
                .any(|note| matches!(note, Note::PeopleAssumed { .. })),
        )
    });
    assert_eq!(forwards, backwards);
    forwards
}

const MOSQUITOES: &str = "X' = 200 - 0.2 X I/1000 - 0.1 X\nY' = 0.2 X I/1000 - 0.1 Y\nX(0) = 2000, S(0) = 999, I(0) = 1\n";
const ROSS: &str = "x' = a b m y (1 - x) - r x\ny' = a c x (1 - y) - g y\na = 0.3, b = 0.5, c = 0.5, m = 0.5, r = 0.1, g = 0.1, x(0) = 0.1";

#[test]
fn the_people_are_those_who_recover_or_live_long() {
    for (equations, expected) in [
        ("S' = -S Y/5000\nI' = S Y/5000 - I/7\nR' = I/7", "I R S"),
        ("S' = 0.04 - S Y/5000 - 4e-5 S\nI' = S Y/5000 - I/7", "I S"),
        ("S' = I/7 - S Y/5000\nI' = S Y/5000 - I/7", "I S"),
    ] {
        assert_eq!(
            people(&format!("{MOSQUITOES}{equations}")),
            (expected.into(), false)
        );
    }
    let with_news =
        "M' = I/9 - M/3\nS' = -S I/(1 + M)\nI' = S I/(1 + M) - I/7\nS(0) = 99, I(0) = 1";
    let (names, _) = people(
        &with_news
            .replace("I/9", "k I")
            .replace("I/7", "g I")
            .replace("S(0)", "k = 2, g = 0.1, S(0)"),
    );
    assert_eq!(names, "I S");
}

#[test]
fn two_towns_are_both_people() {
    let town = |n: u32| {
        format!("S{n}' = -S{n} (I1 + I2)/999\nI{n}' = S{n} (I1 + I2)/999 - I{n}/7\nS{n}(0) = 99\n")
    };
    assert_eq!(people(&(town(1) + &town(2))), ("I1 I2 S1 S2".into(), false));
}

#[test]
fn a_group_line_or_a_subscript_decides_and_else_the_user_is_asked() {
    assert_eq!(people(ROSS), ("x".into(), true));
    assert_eq!(
        people(&ROSS.replace('x', "I_v").replace('y', "I_h")),
        ("I_h".into(), false)
    );
    assert_eq!(
        people(&format!(
            "{ROSS}\ngroup \"Mosquitoes\" : x\ngroup \"Humans\" : y"
        )),
        ("y".into(), false)
    );
    let answers: Vec<_> = choices_of_people(&model(ROSS))
        .iter()
        .map(|(_, text)| people(text))
        .collect();
    assert_eq!(answers, [("x".into(), false), ("y".into(), false)]);
}

#[test]
fn parameters_are_offered_by_what_they_do() {
    let model = model(
        "births = 1, mu = 1e-4, sigma = 0.2, u = 0.3, gamma = 0.1, beta = R0 gamma, R0 = 3, S(0) = 999, I(0) = 1
        S' = births - (1 - u) beta S I/1000 - mu S\nE' = (1 - u) beta S I/1000 - (sigma + mu) E\nI' = sigma E - (gamma + mu) I",
    );
    let names = |parameters: &[usize]| {
        parameters
            .iter()
            .map(|&index| model.parameters()[index].quantity.name.as_str())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        names(model.offered_parameters()),
        ["R0", "beta", "gamma", "sigma", "u", "births", "mu"]
    );
    assert_eq!(names(&model.transmission_parameters()), ["R0", "beta"]);
}
