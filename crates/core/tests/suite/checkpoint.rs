//! Runs that go on from a checkpoint, against closed forms and against unbroken runs.

use crate::*;
use denguelab_core::control::{Action, Measure, Start};
use denguelab_core::{Checkpoint, Input, Note, ResumeError, resume, simulate_to_checkpoint};
use proptest::prelude::*;
use std::f64::consts::TAU;

const GROWTH: &str = "param r = 0.1\ninfected I = 1\n=> I : r*I\n";
const CLOCK: &str = "param r = 1\nstate x = 0\n-> x : r\n";
const SEASONAL_SIRS: &str = "
    period 365
    param beta = 0.4
    state S = 990
    infected I = 10
    state R = 0
    S => I : beta*(1 + 0.3*cos(2*pi*t/365))*S*I/1000
    I -> R : I/4
    R -> S : R/60
    tally recovered = 0 : I/4
    output force = beta*I/1000
";

fn checkpoint_at(instance: &Instance<'_>, day: f64) -> Checkpoint {
    simulate_to_checkpoint(instance, &[day]).unwrap().checkpoint
}

fn resumed(instance: &Instance<'_>, checkpoint: &Checkpoint, day: f64) -> Checkpoint {
    resume(instance, checkpoint, &[day]).unwrap().checkpoint
}

/// Breaks a run on each of `days`, and compares its columns and spells with an unbroken run's.
#[track_caller]
fn assert_matches_unbroken_run(text: &str, days: &[f64]) {
    let model = model(text);
    let instance = instance(&model, &[]);
    let unbroken = simulate_to_checkpoint(&instance, days).unwrap();
    let mut checkpoint = checkpoint_at(&instance, 0.0);
    for (row, &day) in days.iter().enumerate() {
        let segment = resume(&instance, &checkpoint, &[day]).unwrap();
        let columns = segment.trajectory.columns.iter();
        for (actual, expected) in columns.zip(&unbroken.trajectory.columns) {
            assert_close(actual[0], expected[row], 1e-6);
        }
        assert_eq!(segment.trajectory.notes, []);
        checkpoint = segment.checkpoint;
    }
    assert_close(checkpoint.cases(), unbroken.checkpoint.cases(), 1e-6);
    assert_eq!(checkpoint.spells().len(), unbroken.trajectory.spells.len());
    for (actual, expected) in checkpoint.spells().iter().zip(&unbroken.trajectory.spells) {
        assert_eq!(actual.measure, expected.measure);
        assert_eq!(actual.ran_out, expected.ran_out);
        assert_close(actual.from, expected.from, 1e-6);
        assert_close(actual.to, expected.to, 1e-6);
    }
}

#[test]
fn the_run_to_a_checkpoint_is_the_usual_run() {
    let model = model(SEASONAL_SIRS);
    let instance = instance(&model, &[]);
    let times = [0.0, 7.0, 50.0];
    let usual = simulate(&instance, &times).unwrap();
    let segment = simulate_to_checkpoint(&instance, &times).unwrap();
    assert_eq!(segment.trajectory.columns, usual.columns);
    assert_eq!(segment.trajectory.effort, usual.effort);

    let last_row: Vec<f64> = usual.columns.iter().map(|column| column[2]).collect();
    assert_eq!(segment.checkpoint.day(), 50.0);
    assert_eq!(segment.checkpoint.compartments(), &last_row[..3]);
    assert_eq!(segment.checkpoint.tallies(), &last_row[3..4]);
}

#[test]
fn growth_goes_on_with_a_new_rate_from_a_changed_state() {
    let model = model(&format!("{GROWTH}tally days_ill = 0 : I"));
    let mut checkpoint = checkpoint_at(&instance(&model, &[]), 10.0);
    let first_cases = 1f64.exp() - 1.0;
    assert_close(checkpoint.cases(), first_cases, 1e-8);
    assert_close(checkpoint.tallies()[0], first_cases / 0.1, 1e-8);

    checkpoint.compartments_mut()[0] = 5.0;
    checkpoint.tallies_mut()[0] = 0.0;
    let faster = instance(&model, &[("r", 0.3), ("I", 1e6)]);
    let segment = resume(&faster, &checkpoint, &[10.0, 15.0, 20.0]).unwrap();
    assert_eq!(segment.trajectory.columns[0][0], 5.0);
    assert_close(segment.trajectory.columns[0][1], 5.0 * 1.5f64.exp(), 1e-8);
    let later_cases = 5.0 * (3f64.exp() - 1.0);
    assert_close(segment.checkpoint.tallies()[0], later_cases / 0.3, 1e-8);
    assert_close(segment.checkpoint.cases(), first_cases + later_cases, 1e-8);
}

#[test]
fn seasons_keep_their_phase() {
    let model = model("period 365\nstate x = 1\n-> x : 0.05*cos(2*pi*t/365)*x");
    let instance = instance(&model, &[]);
    let checkpoint = resumed(&instance, &checkpoint_at(&instance, 100.0), 500.0);
    let exact = (0.05 * 365.0 / TAU * (TAU * 500.0 / 365.0).sin()).exp();
    assert_close(checkpoint.compartments()[0], exact, 1e-7);
}

#[test]
fn switches_in_time_and_points_of_curves_are_kept_at_a_break_and_after_it() {
    let rates = [
        ("if(t > 10, 2, 1)", 50.0),
        ("if(t < 10, 1, 2)", 50.0),
        ("1 + if(abs(t - 20) < 0.005, 100, 0)", 31.0),
        ("c", 110.0),
    ];
    for (rate, total) in rates {
        let text = format!("curve c = 0: 1, 10: 5 steps\nstate x = 0\n-> x : {rate}");
        let model = model(&text);
        let instance = instance(&model, &[]);
        let checkpoint = resumed(&instance, &checkpoint_at(&instance, 10.0), 30.0);
        assert_close(checkpoint.compartments()[0], total, 1e-9);
    }
}

#[test]
fn a_timed_measure_stays_in_force_across_the_break_and_ends_on_its_day() {
    let text = format!("{CLOCK}output rate = r\nmeasure boost : scale r by 3 on 10 for 10");
    let model = model(&text);
    let checkpoint = checkpoint_at(&instance(&model, &[]), 14.0);
    assert_close(checkpoint.compartments()[0], 22.0, 1e-10);

    // The measure scales the new value of the parameter.
    let doubled = instance(&model, &[("r", 2.0)]);
    let segment = resume(&doubled, &checkpoint, &[14.0, 19.0, 30.0]).unwrap();
    assert_eq!(segment.trajectory.columns[1], [6.0, 6.0, 2.0]);
    assert_close(segment.trajectory.columns[0][2], 22.0 + 36.0 + 20.0, 1e-10);
    assert_eq!(segment.trajectory.spells, checkpoint.spells());
}

#[test]
fn a_move_on_the_day_of_the_break_is_made_once() {
    let model = model("state S = 100\nstate V = 0\nmeasure jab : move 0.5 of S to V on 10 yearly");
    let instance = instance(&model, &[]);
    let checkpoint = checkpoint_at(&instance, 10.0);
    assert_eq!(checkpoint.compartments(), [50.0, 50.0]);
    for (day, unvaccinated) in [(10.0, 50.0), (374.0, 50.0), (375.0, 25.0), (800.0, 12.5)] {
        let later = resumed(&instance, &checkpoint, day);
        assert_eq!(later.compartments()[0], unvaccinated);
    }
}

#[test]
fn a_campaign_goes_on_at_its_rate_and_runs_out_on_time() {
    let text =
        "state S = 90\nstate R = 0\n-> S : 1\nmeasure jab : move 1000 from S to R on 0 for 100";
    let model = model(text);
    let instance = instance(&model, &[]);
    let checkpoint = resumed(&instance, &checkpoint_at(&instance, 4.0), 20.0);
    assert!(checkpoint.spells()[0].ran_out);
    assert_close(checkpoint.spells()[0].to, 10.0, 1e-9);

    let checkpoint = resumed(&instance, &checkpoint, 50.0);
    assert_close(checkpoint.compartments()[0], 40.0, 1e-9);
    assert_close(checkpoint.compartments()[1], 100.0, 1e-9);
}

#[test]
fn a_trigger_fires_once_wherever_the_break_is() {
    for (condition, level) in [("I > 100", 100.0), ("cases > 9", 10.0)] {
        let text = format!("{GROWTH}measure stop : scale r by 0 when {condition} for 20");
        let model = model(&text);
        let instance = instance(&model, &[]);
        let firing_day = 10.0 * f64::ln(level);
        // Before it fires, while it is in force, and after it has ended.
        for break_day in [firing_day - 5.0, firing_day + 5.0, firing_day + 25.0] {
            let checkpoint = resumed(&instance, &checkpoint_at(&instance, break_day), 100.0);
            assert_eq!(checkpoint.spells().len(), 1);
            assert_close(checkpoint.spells()[0].from, firing_day, 1e-8);
            assert_close(checkpoint.compartments()[0], 8f64.exp(), 1e-7);
        }
    }
}

#[test]
fn a_changed_state_fires_a_trigger_at_once() {
    let model = model(&format!("{GROWTH}measure stop : scale r by 0 when I > 100"));
    let instance = instance(&model, &[]);
    let mut checkpoint = checkpoint_at(&instance, 5.0);
    checkpoint.compartments_mut()[0] = 200.0;
    let checkpoint = resumed(&instance, &checkpoint, 50.0);
    assert_eq!(checkpoint.spells()[0].from, 5.0);
    assert_eq!(checkpoint.compartments(), [200.0]);
}

#[test]
fn a_trigger_reads_an_output_as_the_measures_in_force_scale_it() {
    let model = model(&format!(
        "{CLOCK}output load = r*x
        measure slow : scale r by 0.1 on 0
        measure stop : scale r by 0 when load > 1"
    ));
    let instance = instance(&model, &[]);
    let checkpoint = resumed(&instance, &checkpoint_at(&instance, 50.0), 200.0);
    assert_close(checkpoint.spells()[1].from, 100.0, 1e-9);
}

#[test]
fn measures_can_be_added_and_resized() {
    let model = model(CLOCK);
    let plain = instance(&model, &[]);
    let scaled = |factor: f64| {
        let mut measure = Measure::new("boost", Action::Scale(vec![0]), factor);
        measure.start = (Start::Day, 10.0);
        plain.with_measures(vec![measure]).unwrap()
    };
    let checkpoint = resumed(&scaled(2.0), &checkpoint_at(&plain, 10.0), 20.0);
    let checkpoint = resumed(&scaled(5.0), &checkpoint, 30.0);
    assert_close(checkpoint.compartments()[0], 10.0 + 20.0 + 50.0, 1e-10);
    assert_eq!(checkpoint.spells().len(), 1);
}

#[test]
fn stiff_and_sliding_runs_go_on() {
    let stiff = "state X = 2\n-> X : 1e6*(2 + sin(t/10) - X) + cos(t/10)/10";
    assert_matches_unbroken_run(stiff, &[30.0, 60.0]);

    let model = model("state S = 100\nstate V = 0\n-> S : 1\nS -> V : if(S > 0, 11, 0)");
    let instance = instance(&model, &[]);
    let segment = resume(&instance, &checkpoint_at(&instance, 50.0), &[400.0]).unwrap();
    assert_close(segment.checkpoint.compartments()[1], 500.0, 1e-9);
    assert_eq!(segment.trajectory.notes, []);
}

#[test]
fn an_ended_tally_stays_ended_and_no_note_is_repeated() {
    let model = model("state x = 4\nx -> : 1\ntally n = 0 : sqrt(x)");
    let instance = instance(&model, &[]);
    let first = simulate_to_checkpoint(&instance, &[6.0]).unwrap();
    assert_eq!(first.trajectory.notes.len(), 2);
    assert!(first.checkpoint.tallies()[0].is_nan());

    let second = resume(&instance, &first.checkpoint, &[9.0]).unwrap();
    assert_close(second.trajectory.columns[0][0], -5.0, 1e-9);
    assert!(second.trajectory.columns[1][0].is_nan());
    assert_eq!(second.trajectory.notes, []);
}

#[test]
fn a_state_made_negative_is_noted() {
    let model = model(CLOCK);
    let instance = instance(&model, &[]);
    let mut checkpoint = checkpoint_at(&instance, 3.0);
    checkpoint.compartments_mut()[0] = -1.0;
    let segment = resume(&instance, &checkpoint, &[9.0]).unwrap();
    let name = "x".to_owned();
    assert_eq!(
        segment.trajectory.notes,
        [Note::Negative { name, day: 3.0 }]
    );
}

#[test]
fn a_strain_that_dies_out_just_before_the_break_is_removed() {
    // It falls below 1e-250 on day 575.65.
    let model = model("infected I = 1\nI -> : I");
    let segment = simulate_to_checkpoint(&instance(&model, &[]), &[575.66]).unwrap();
    assert_eq!(segment.checkpoint.compartments(), [0.0]);
    assert!(matches!(
        segment.trajectory.notes[..],
        [Note::Extinct { .. }]
    ));
}

#[test]
fn a_checkpoint_that_does_not_fit_is_refused() {
    let other_model = model("state y = 0\n-> y : 1");
    let model = model(&format!(
        "{CLOCK}param first = 5\nparam second = 50
        measure early : scale r by 2 on first
        measure late : scale r by 2 on second"
    ));
    let usual = instance(&model, &[]);
    let checkpoint = checkpoint_at(&usual, 10.0);
    let refusal =
        |instance: &Instance<'_>, times: &[f64]| resume(instance, &checkpoint, times).unwrap_err();

    let other = instance(&other_model, &[]);
    assert_eq!(refusal(&other, &[20.0]), ResumeError::OtherModel);
    let too_early = ResumeError::TimeBeforeCheckpoint { day: 10.0 };
    assert_eq!(refusal(&usual, &[9.0, 20.0]), too_early);
    assert_eq!(refusal(&usual, &[30.0, 20.0]), Failure::BadTimes.into());
    assert_eq!(refusal(&usual, &[2e6]), Failure::BadDays(2e6).into());

    let name = "early".to_owned();
    let changed = ResumeError::MeasureChanged { name };
    assert_eq!(refusal(&usual.without_measures(), &[20.0]), changed);
    let moved = usual.with(Input::Parameter(1), 6.0).unwrap();
    assert_eq!(refusal(&moved, &[20.0]), changed);

    let name = "late".to_owned();
    let missed = instance(&model, &[("second", 8.0)]);
    assert_eq!(
        refusal(&missed, &[20.0]),
        ResumeError::MeasureMissed { name }
    );

    let mut undefined = checkpoint.clone();
    undefined.compartments_mut()[0] = f64::NAN;
    let error = resume(&usual, &undefined, &[20.0]).unwrap_err();
    assert_eq!(error.to_string(), "`x` has no value.");
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn breaks_anywhere_leave_a_seasonal_run_with_measures_as_it_was(
        mut days in prop::collection::vec(0.0..800.0f64, 1..6),
    ) {
        // These are days on which a measure starts, is in force, and ends.
        days.extend([60.0, 75.0, 90.0, 210.0, 800.0]);
        days.sort_by(f64::total_cmp);
        let measures = "
            measure spray : scale beta by 0.7 on 60 for 30 yearly
            measure jab : move 0.2 of S to R on 200 for 40
            measure alarm : scale beta by 0.8 when cases > 1500 for 50
        ";
        assert_matches_unbroken_run(&format!("{SEASONAL_SIRS}{measures}"), &days);
    }
}
