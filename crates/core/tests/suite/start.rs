//! The population that a run starts with, against the one that it would settle to.

use crate::reproduction::{HOST_AND_VECTOR, with_numbers};
use crate::*;
use denguelab_core::control::effect;
use denguelab_core::{Difference, Note, Reproduction, outbreak};

/// R₀, the number on day 0 and the notes.
fn numbers(text: &str) -> (f64, f64, Vec<Note>) {
    let model = model(text);
    let mut notes = Vec::new();
    let mut numbers = Reproduction::with_notes(&instance(&model, &[]), &mut notes).unwrap();
    (
        numbers.r0().unwrap(),
        numbers.at_start().unwrap_or(f64::NAN),
        notes,
    )
}

#[test]
fn people_who_grow_or_dwindle_are_held_at_their_starting_total() {
    let expected = (0.3 * 0.4 * 2000.0 / 1001.0 / 0.1 / (1.0 / 7.0 + 1e-4f64)).sqrt();
    let seasonal = "1e-4*N*(2 + cos(2*pi*t/365))\nperiod 365";
    let waning = "1e-4*N*(0.5 + 0.4*cos(2*pi*t/365))\nperiod 365";
    for births in [
        "3e-4*N",
        "1.0001e-4*N",
        "0.99e-4*N",
        "0",
        "1e-4*N + 3",
        seasonal,
        waning,
    ] {
        let text = format!(
            "{HOST_AND_VECTOR}state D = 0\nS -> D : 1e-4*S\nI -> D : 1e-4*I\nR -> D : 1e-4*R\n-> S : {births}"
        );
        let (r0, _, notes) = numbers(&text);
        assert_close(r0, expected, 1e-6);
        assert_eq!(notes[0], Note::PeopleHeld { total: 1001.0 }, "{births}");
    }
}

#[test]
fn the_shares_of_held_people_still_settle() {
    // Births at b and vaccination at v leave b/(b + v) susceptible.
    let (r0, at_start, _) = numbers(&format!("{SIR}-> S : 0.003*N\nS -> R : 0.001*S"));
    assert_close(r0, 1.5, 1e-7);
    assert_close(at_start, 2.0, 1e-12);
}

#[test]
fn people_who_settle_elsewhere_are_not_held() {
    let (r0, at_start, notes) = numbers(
        "state S = 99\ninfected I = 1\n-> S : 4\nS -> : S/100\nS => I : S*I/1000\nI -> : I/5",
    );
    assert_close(r0, 2.0, 1e-8);
    assert_close(at_start, 0.5, 1e-12);
    assert!(
        matches!(&notes[..], [Note::StartDiffers { cause: Difference::Population { name, start: 100.0, .. }, .. }] if name == "S")
    );
}

#[test]
fn a_day_out_of_season_is_named_as_the_cause() {
    let (r0, at_start, notes) =
        numbers("period 365\ninfected I = 1\n=> I : (2 - 1.5*cos(2*pi*t/365))*I\nI -> : I");
    assert_close(r0, 2.0, 1e-8);
    assert_close(at_start, 0.5, 1e-12);
    assert!(matches!(
        notes[..],
        [Note::StartDiffers {
            cause: Difference::Season,
            ..
        }]
    ));
}

/// Mosquitoes with logistic births, of which a season from day 150 to day 215 or so kills `cull` a day.
fn culled(cull: f64, bites: &str) -> String {
    format!(
        "period 365\nstate S = 1000\ninfected I = 1\nstate U = 2000\ninfected W = 0\nlet M = U + W\n\
         let mu = if(cos(2*pi*t/365) < -0.85, {cull}, 0.1)\nS => I : {bites}\nI -> : I/7\n\
         -> U : 1.1*M*(1 - M/2200)\nU => W : 0.3*U*I/1000\nU -> : mu*U\nW -> : mu*W"
    )
}

#[test]
fn mosquitoes_that_die_out_give_0_with_the_reason() {
    for (cull, bites) in [(100.0, "0.3*W"), (7.0, "0.3*W"), (100.0, "600*W/M")] {
        let (r0, _, notes) = numbers(&culled(cull, bites));
        assert!(
            r0 == 0.0
                && notes[0]
                    == Note::DiesOut {
                        name: "U".into(),
                        harshest: Some(151.0)
                    },
            "{r0} {notes:?}"
        );
    }
    for bites in ["a*W*S/N", "a*W*S/(U + W)"] {
        let (r0, _, notes) = numbers(
            &HOST_AND_VECTOR
                .replace("U : 200", "U : 0.09*U")
                .replace("a*W*S/N", bites),
        );
        assert!(
            r0 == 0.0
                && notes[0]
                    == Note::DiesOut {
                        name: "U".into(),
                        harshest: None
                    },
            "{r0} {notes:?}"
        );
    }
}

#[test]
fn mosquitoes_that_come_back_from_a_deep_trough_give_one_r0_whenever_the_year_starts() {
    let r0 = |text: &str| with_numbers(text, &[], |numbers| numbers.r0().unwrap());
    let text = culled(2.0, "0.3*W");
    assert!(r0(&text) > 1.0);
    assert_close(r0(&text.replace("t/365", "(t + 215)/365")), r0(&text), 1e-5);
}

#[test]
fn a_plateau_is_no_peak() {
    let plateau = |text: &str, days: f64| {
        outbreak(&instance(&model(text), &[]), days, (0.0, days))
            .unwrap()
            .course
            .plateau
    };
    // A logistic curve from 10 reaches 99% of 500 on day 4·ln(49·99).
    let sis = SIR.replace("I -> R", "I -> S");
    assert_close(
        plateau(&sis, 200.0).unwrap(),
        4.0 * (49.0f64 * 99.0).ln(),
        0.01,
    );
    assert!(
        plateau(
            &format!("{sis}measure late : scale beta by 0.1 on 150"),
            200.0
        )
        .is_some()
    );
    assert_eq!(
        [plateau(&sis, 20.0), plateau(SIR, 200.0), plateau(SIR, 19.0)],
        [None; 3]
    );
}

#[test]
fn cases_that_are_only_delayed_are_not_called_averted() {
    let notes = |measure: &str, days: f64| {
        effect(
            &instance(&model(&format!("{SIR}measure m : {measure}")), &[]),
            days,
        )
        .unwrap()
        .notes
    };
    assert!(
        matches!(notes("scale beta by 0.3 on 0 for 40", 45.0)[..], [Note::Delayed { averted, .. }] if averted < 50.0)
    );
    assert!(
        matches!(notes("move 0.9 of S to R", 10.0)[..], [Note::Unfinished { later: Some((_, averted)) }] if averted > 700.0)
    );
    assert_eq!(notes("move 0.9 of S to R", 200.0), []);
}

#[test]
fn the_vaccinated_are_still_people_although_no_rate_reads_them() {
    let (r0, at_start, _) = numbers(&format!("{}S -> R : S/1000", SIR.replace("I/N", "I/1000")));
    assert_eq!((r0, at_start), (0.0, 2.0));
}
