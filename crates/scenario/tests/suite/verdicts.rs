//! The verdict in words against the run beneath it.

use crate::*;
use denguelab_scenario::catalogue;
use denguelab_scenario::page::{Verdict, page};
use proptest::prelude::*;

/// Checks the verdict against the people infected in the command's own run, and returns it.
fn checked_verdict(link: &Link) -> Verdict {
    let verdict = page(link).headline.unwrap().verdict;
    let scenario = denguelab_scenario::Scenario::open(link).unwrap();
    let model = scenario.model();
    // The verdict is about the run without measures.
    let times = denguelab_core::output_times(scenario.days(), scenario.step()).unwrap();
    let run =
        denguelab_core::simulate(&scenario.instance().unwrap().without_measures(), &times).unwrap();
    let infected = |is_counted: &dyn Fn(usize) -> bool, row: usize| -> f64 {
        model
            .infected()
            .into_iter()
            .filter(|&compartment| is_counted(compartment))
            .map(|compartment| run.columns[compartment][row])
            .sum()
    };
    let rows = run.t.len();
    let people: Vec<f64> = (0..rows)
        .map(|row| infected(&|compartment| model.is_person(compartment), row))
        .collect();
    let first = people[0];
    let last = people[rows - 1];
    let highest = people.iter().copied().fold(0.0, f64::max);
    let agrees = match verdict {
        Verdict::Grows | Verdict::GrowsAtFirst | Verdict::Postponed => highest > first,
        Verdict::DiesOut => last < 0.98 * highest && highest < 5.0 * infected(&|_| true, 0),
        Verdict::HeldBack => highest < 5.0 * infected(&|_| true, 0),
        Verdict::NeverRises => highest <= first * (1.0 + 1e-9),
        Verdict::Persists => highest > 1.5 * first || last > 0.01 * highest,
        Verdict::Unbounded | Verdict::OnThreshold => true,
    };
    assert!(
        agrees,
        "{link}: {verdict:?}, but infection goes from {first} by {highest} to {last}"
    );
    verdict
}

fn with_text(text: &str) -> Link {
    let mut link = Link::default();
    link.set_text(text);
    link
}

#[test]
fn the_verdict_of_every_preset_agrees_with_its_run() {
    for entry in catalogue::entries() {
        let presets = entry
            .presets()
            .into_iter()
            .map(|preset| format!("&preset={}", preset.id));
        for preset in presets.chain([String::new()]) {
            checked_verdict(&Link::parse(&format!(
                "model={}{preset}&view=outbreak",
                entry.id
            )));
        }
    }
}

#[test]
fn a_start_that_is_not_the_settled_state_has_its_own_verdict() {
    let links = [
        "",
        "immune=0.9",
        "immune=0.9&days=20000",
        "b=0.1",
        "model=sir&S=300&I=700",
    ];
    let verdicts = [
        Verdict::Grows,
        Verdict::HeldBack,
        Verdict::Postponed,
        Verdict::DiesOut,
        Verdict::NeverRises,
    ];
    assert_eq!(
        links.map(|link| checked_verdict(&Link::parse(link))),
        verdicts
    );
    let sir = |more: &str| {
        with_text(&format!(
            "state S = 990\ninfected I = 10\nstate R = 0\nI -> R : I/4\n{more}"
        ))
    };
    assert_eq!(
        checked_verdict(&sir("S => I : S*I/2000\nS -> R : S/1000")),
        Verdict::GrowsAtFirst
    );
    assert_eq!(
        checked_verdict(&sir("period 365\nS => I : if(t > 14, 0.6, 0.15)*S*I/1000")),
        Verdict::Persists
    );
    assert_eq!(
        checked_verdict(&sir("S => I : S*I^2/20000")),
        Verdict::Persists
    );
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_verdict_of_a_random_town_agrees_with_its_run(
        bites in 0.05..0.7f64, immune in prop_oneof![Just(0.0), 0.0..0.95f64], carriers in prop_oneof![Just(0.0), 1.0..30.0f64],
        (births, deaths) in prop::sample::select(vec![(0.0, 0.0), (4e-5, 4e-5), (6e-5, 2e-5), (1e-5, 3e-5)]),
    ) {
        let link = with_text(&format!(
            "state S = 1e5*(1 - {immune})\ninfected I = 10\nstate R = 1e5*{immune}\nstate U = 2e5\ninfected W = {carriers}\nlet N = S + I + R\n\
             -> S : {births}*N\nS => I : {bites}*0.4*W*S/N\nI -> R : I/6\nS -> : {deaths}*S\nI -> : {deaths}*I\nR -> : {deaths}*R\n\
             -> U : 2e4\nU => W : {bites}*0.4*U*I/N\nU -> : U/10\nW -> : W/10"
        ));
        let at_start = (bites * 0.4).powi(2) * (2e5 + carriers) * (1e5 * (1.0 - immune) + 10.0) / 100_010f64.powi(2) * 10.0 / (1.0 / 6.0 + deaths);
        let answer = serde_json::to_value(run("r0".parse().unwrap(), &link).unwrap()).unwrap();
        assert_close(&answer["at_start"], at_start.sqrt(), 1e-9, "at_start");
        let verdict = checked_verdict(&link);
        prop_assert!(at_start < 1.5 || verdict == Verdict::Grows, "{verdict:?}");
        prop_assert!(at_start > 0.7 || [Verdict::HeldBack, Verdict::DiesOut].contains(&verdict), "{verdict:?}");
    }
}
