//! Every number comes with the notes that it was computed under, and every error with its likeliest cause.

use denguelab_scenario::data::DataFile;
use denguelab_scenario::{Link, parse_number, run, run_with};
use std::rc::Rc;

/// It has a change that happens once, an import, people who grow for ever, and an immune start.
const AWKWARD: &str = "period 365\nparam beta = 0.5 in 0.05..2\nparam gamma = 0.2 in 0.1..1\nstate S = 7000\ninfected I = 10\nstate R = 3000\n\
    let N = S + I + R\nS => I : beta*if(t > 14, 1, 0.6)*S*I/N\n-> I : 0.001\nI -> R : gamma*I\n-> S : 1e-4*N\ndiffuse I : 1";

fn notes(analysis: &str, query: &str) -> String {
    let mut link = Link::parse(query);
    link.set_text(AWKWARD);
    let cases = "cases\n20\n30\n150\n500\n1200\n1500\n900\n400\n150\n50\n";
    let files = [
        Some(Rc::new(DataFile::open("cases.csv", cases.into()).unwrap())),
        None,
    ];
    let answer = run_with(analysis.parse().unwrap(), &link, &files)
        .unwrap_or_else(|errors| panic!("{analysis}: {errors:?}"));
    answer
        .notes
        .iter()
        .map(|note| note.text.as_str())
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn whatever_rests_on_r0_gives_its_notes() {
    let query = "vary.name=beta&fit.free=beta&data.step=7&measure.1=scale&measure.1.of=beta&measure.1.by=0.9";
    for analysis in ["r0", "threshold", "sensitivity", "fit", "control"] {
        let notes = notes(analysis, query);
        for caveat in [
            "held as they are on day 0",
            "omits these imported infections",
            "its starting total",
            "On day 0 the reproduction number",
        ] {
            assert!(
                notes.contains(caveat),
                "{analysis} does not say “{caveat}”:\n{notes}"
            );
        }
    }
    for analysis in ["map", "wave"] {
        let notes = notes(analysis, "");
        assert!(
            notes.contains("held as they are on day 0")
                && notes.contains("omits these imported infections"),
            "{analysis}: {notes}"
        );
    }
}

#[test]
fn a_note_that_holds_in_part_of_a_range_says_where() {
    let mut link = Link::parse("vary.name=eggs");
    link.set_text(
        "param eggs = 1 in 0..0.3\nstate S = 99\ninfected I = 1\nstate U = 200\ninfected W = 0\nS => I : W*S/100\nI -> : I/5\n\
         -> U : eggs*U*(1 - U/300)\nU => W : U*I/100\nU -> : U/10\nW -> : W/10",
    );
    let notes = run("threshold".parse().unwrap(), &link).unwrap().notes;
    assert!(
        notes.iter().any(|note| note
            .text
            .starts_with("At `eggs` = 0: The population of `U` dies out")),
        "{notes:?}"
    );
}

#[test]
fn a_percentage_is_a_number() {
    assert_eq!(
        ["50%", "7 %", "-2,5%"].map(parse_number),
        [Ok(0.5), Ok(0.07), Ok(-0.025)]
    );
    assert!(
        ["%", "5%%", "1/2%", "%5"]
            .iter()
            .all(|text| parse_number(text).is_err())
    );
    assert_eq!(
        crate::ask("r0", "immune=50%&b=0.4"),
        crate::ask("r0", "immune=0.5&b=40%25")
    );
}

#[test]
fn a_failure_names_first_the_value_that_is_out_of_bounds() {
    let error = |query: &str| {
        run("simulate".parse().unwrap(), &Link::parse(query))
            .unwrap_err()
            .remove(0)
            .text
    };
    let expected = "`immune` is 50, outside its range of 0 to 0.99. For a percentage, write `50%`. `S` starts below zero";
    assert!(
        error("immune=50").starts_with(expected),
        "{}",
        error("immune=50")
    );
    assert!(error("L_m=0").starts_with("`L_m` is 0, outside its range of 4 to 30."));
}
