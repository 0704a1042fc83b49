use crate::*;
use denguelab_core::control::{Strength, r0_with_measures, strength_needed};
use denguelab_core::{Reproduction, effective_number, outbreak};
use proptest::prelude::*;

const GROWTH: &str = "param r = 0.1\ninfected I = 1\n=> I : r*I\n";

#[test]
fn a_tenth_of_a_day_is_not_missed_in_ten_years() {
    let text =
        "param r = 1\nstate x = 0\n-> x : r\nmeasure blip : scale r by 1001 on 2000.3 for 0.1";
    assert_close(run(text, &[3650.0]).columns[0][0], 3750.0, 1e-10);
    assert_close(
        run(&format!("{text} yearly"), &[3650.0]).columns[0][0],
        4150.0,
        1e-10,
    );
}

#[test]
fn a_trigger_fires_when_its_level_is_passed() {
    let stopped = run(
        &format!("{GROWTH}measure stop : scale r by 0 when I > 100"),
        &[100.0],
    );
    assert_close(stopped.spells[0].from, 10.0 * 100f64.ln(), 1e-8);
    assert_close(stopped.columns[0][0], 100.0, 1e-8);
    let fading = run(
        "param r = 1\nstate x = 1\nx -> : r*x\nmeasure hold : scale r by 0 when x < 0.5 for 2",
        &[2.0, 3.0 + 2f64.ln()],
    );
    assert_close(fading.columns[0][0], 0.5, 1e-7);
    assert_close(fading.columns[0][1], 0.5 / 1f64.exp(), 1e-7);
    assert_close(
        run(
            &format!("{GROWTH}measure stop : scale r by 0 when cases > 9"),
            &[100.0],
        )
        .columns[0][0],
        10.0,
        1e-8,
    );
}

#[test]
fn measures_combine_and_derived_parameters_follow() {
    let text = "param a = 1\nparam b = 2*a\nstate x = 0\n-> x : b\noutput rate = b
        measure one : scale a by 3 on 1 until 3\nmeasure two : scale a, b by 2 on 2 until 4";
    let run = run(text, &[0.999, 1.5, 2.5, 3.5, 5.0]);
    assert_eq!(run.columns[1], [2.0, 6.0, 24.0, 8.0, 2.0]);
    assert_close(run.columns[0][4], 42.0, 1e-10);
}

#[test]
fn a_yearly_measure_may_run_over_the_new_year() {
    let run = run(
        "param r = 1\nstate x = 0\n-> x : r\nmeasure winter : scale r by 0 on 335 until 30 yearly",
        &[730.0],
    );
    assert_close(run.columns[0][0], 730.0 - 60.0 - 30.0, 1e-10);
}

#[test]
fn doses_stop_when_no_one_is_left_even_if_more_are_born() {
    let run = run(
        "state S = 90\nstate R = 0\n-> S : 1\nmeasure jab : move 1000 from S to R on 0 for 100",
        &[5.0, 50.0],
    );
    assert!(run.spells[0].ran_out && run.notes.is_empty());
    assert_close(run.spells[0].to, 10.0, 1e-9);
    for (column, row, expected) in [(0, 0, 45.0), (0, 1, 40.0), (1, 1, 100.0)] {
        assert_close(run.columns[column][row], expected, 1e-9);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_vaccinated_are_kept_and_are_never_cases(share in 0.0..1.0, day in 0.0..40.0, kind in 0..4usize) {
        let action = [format!("{share} of S to R"), format!("{share}*1500 from S to R")][kind % 2].clone();
        let model = model(&format!("{SIR}tally recovered = 0 : gamma*I\nmeasure jab : move {action} on {day}{}", ["", " for 7"][kind / 2]));
        let run = outbreak(&instance(&model, &[]), 100.0, (0.0, 100.0)).unwrap();
        let [s, i, r, recovered] = [0, 1, 2, 3].map(|column| *run.columns[column].last().unwrap());
        prop_assert!((s + i + r - 1000.0).abs() < 1e-6 && run.columns[0].iter().all(|&s| s >= 0.0), "{s} {i} {r}");
        prop_assert!((run.total_cases.unwrap() - (i + recovered - 10.0)).abs() < 1e-5 && run.notes.is_empty());
    }
}

#[test]
fn a_share_spread_over_days_is_the_share_that_was_asked_for() {
    assert_close(
        run(
            "state S = 100\nmeasure cull : move 0.75 of S on 1 for 8",
            &[20.0],
        )
        .columns[0][0],
        25.0,
        1e-7,
    );
}

#[test]
fn the_strength_needed_is_that_of_the_closed_formulas() {
    let text = format!(
        "{SIR}offer a : scale beta by 0.9\noffer b : scale gamma by 0.9\noffer c : move 5 from S to R\noffer d : move 0.1 of I to R"
    );
    let model = model(&text);
    let instance = instance(&model, &[("beta", 1.0)]);
    let found: Vec<Strength> = instance
        .offers()
        .iter()
        .map(|offer| strength_needed(&instance, offer).unwrap())
        .collect();
    let [
        Strength::Factor(a),
        Strength::Factor(b),
        Strength::Immune(c),
        Strength::Daily(d),
    ] = found[..]
    else {
        panic!("{found:?}")
    };
    for (found, formula) in [(a, 0.25), (b, 4.0), (c, 0.75), (d, 1.0 - (-0.75f64).exp())] {
        assert_close(found, formula, 1e-6);
    }
}

#[test]
fn r0_counts_only_permanent_or_repeating_measures() {
    let with = |lines: &str| {
        let model = model(&format!("{SIR}{lines}"));
        assert_eq!(
            Reproduction::new(&instance(&model, &[])).unwrap().r0(),
            Ok(2.0)
        );
        r0_with_measures(&instance(&model, &[])).unwrap()
    };
    assert_eq!(
        [
            with("measure a : scale beta by 0.5 for 10"),
            with("measure a : scale beta by 0.25 on 50")
        ],
        [None, Some(0.5)]
    );
    assert_close(
        with("measure a : scale beta by 0.5 on 300 for 146 yearly").unwrap(),
        1.6,
        1e-7,
    );
}

#[test]
fn the_effective_number_follows_the_measures() {
    let model = model(&format!(
        "{SIR}measure a : scale beta by 0.5 on 2.5 until 7.5"
    ));
    let effective = effective_number(&instance(&model, &[("I", 1e-12)]), 10.0).unwrap();
    let (_, numbers) = &effective.strains[0];
    for (row, expected) in [(0, 2.0), (500, 1.0), (1000, 2.0)] {
        assert_close(numbers[row], expected, 1e-9);
    }
}

#[test]
fn a_faulty_measure_says_what_is_wrong() {
    let fault = |line: &str| match Model::parse(&format!("{SIR}measure a : {line}")) {
        Ok(model) => Instance::new(&model, &[]).unwrap_err().to_string(),
        Err(errors) => errors[0].to_string(),
    };
    for (line, words) in [
        ("scale S by 2", "not a parameter"),
        ("move 5 S", "`of` after a proportion"),
        ("move 60 of S to R", "from 0 to 1"),
        ("move 5 from S to S", "where they are already"),
        ("scale beta by 2 on 9 until 3", "end after it starts"),
        ("scale beta by I", "changes during a run"),
        ("scale beta by 2 when N > 3", "`output` line"),
    ] {
        assert!(fault(line).contains(words), "{}", fault(line));
    }
}

#[test]
fn infection_that_comes_back_from_less_than_one_individual_is_noticed() {
    let fade = |text: &str, days: f64| {
        outbreak(&instance(&model(text), &[]), days, (0.0, days))
            .unwrap()
            .fade
    };
    let text = "infected I = 10\n=> I : if(t < 20, 0, 2)*I\nI -> : I";
    let back = fade(text, 45.0).unwrap();
    assert_close(back.day, 10f64.ln(), 1e-7);
    assert_close(back.trough.unwrap(), 10.0 * (-20f64).exp(), 1e-6);
    assert_eq!(
        (
            fade(text, 10.0).unwrap().trough,
            fade(text, 2.0),
            fade(&format!("proportions\n{text}"), 45.0)
        ),
        (None, None, None)
    );
}
