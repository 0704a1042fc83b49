//! Large sparse models, whose short cuts must change nothing but the work.

use crate::chance::{ensemble, moments};
use crate::*;
use proptest::prelude::*;

/// Patches of people and mosquitoes in a ring, with infection in the first. `bite` makes each force of infection from `#`.
fn ring(patches: usize, link: f64, bite: &str) -> String {
    let patch = |k: usize| {
        let before = (k + patches - 1) % patches;
        let after = (k + 1) % patches;
        let first = 10 * usize::from(k == 0);
        let force = bite.replace('#', &format!("0.2*Z{k}"));
        format!(
            "state S{k} = 1e4\ninfected E{k} = 0\ninfected I{k} = {first}\nstate R{k} = 0
            state X{k} = 2e4\ninfected Y{k} = 0\ninfected Z{k} = 0
            S{k} => E{k} : ({force})*S{k}/1e4\nE{k} -> I{k} : E{k}/5\nI{k} -> R{k} : I{k}/7
            X{k} => Y{k} : 0.25*X{k}*(I{k} + {link}*(I{before} + I{after}))/1e4\nY{k} -> Z{k} : Y{k}/10
            -> X{k} : 2e4/14\nX{k} -> : X{k}/14\nY{k} -> : Y{k}/14\nZ{k} -> : Z{k}/14\n"
        )
    };
    (0..patches).map(patch).collect()
}

fn chain(stages: usize, rate: f64) -> String {
    let states = (0..stages).map(|i| format!("state X{i} = {}\n", u8::from(i == 0)));
    states
        .chain((0..stages).map(|i| format!("X{i} -> {} : {rate}*X{i}\n", next_stage(i, stages))))
        .collect()
}

fn next_stage(stage: usize, stages: usize) -> String {
    if stage + 1 < stages {
        format!("X{}", stage + 1)
    } else {
        String::new()
    }
}

#[test]
fn every_stage_of_a_chain_is_right_from_the_first_moment_at_any_pace() {
    for rate in [1e-2, 0.3, 1.0, 40.0] {
        let spans = [0.01, 0.3, 2.0, 9.0, 30.0, 200.0];
        let result = run(&chain(50, rate), &spans.map(|span| span / rate));
        for (row, span) in spans.into_iter().enumerate() {
            let mut probability = (-span).exp();
            for stage in 0..50 {
                assert_close(result.columns[stage][row], probability, 1e-7);
                probability *= span / (stage + 1) as f64;
            }
        }
    }
}

#[test]
fn a_chain_too_stiff_for_the_taylor_start_up_is_left_to_the_other_methods() {
    let result = run(&(chain(30, 1e7) + "-> X0 : 1"), &[100.0]);
    for stage in 0..30 {
        assert_close(result.columns[stage][0], 1e-7, 1e-6);
    }
}

#[test]
fn ten_times_the_patches_take_few_more_evaluations() {
    for bite in ["#", "min(#, 30)", "#*exp(-#/50)", "if(# < 30, #, #/2)"] {
        let [few, many] =
            [2, 20].map(|patches| run(&ring(patches, 0.03, bite), &[60.0]).effort.evaluations);
        let limit = if bite == "#" { 2 } else { 3 };
        assert!(many < limit * few, "{bite}: {many} against {few}");
    }
}

#[test]
fn the_taylor_start_up_steps_over_no_pulse() {
    for pulse in [
        "if(abs(x - 3) < 0.01, 50, 0)",
        "max(0, 100 - 1e4*abs(x - 3))",
        "100/sqrt(pi)*exp(-1e4*(x - 3)^2)",
    ] {
        let result = run(
            &(chain(30, 0.3) + &format!("state x = 0\nstate y = 1\n-> x : 1\n-> y : {pulse}")),
            &[9.0],
        );
        assert_close(result.columns[31][0], 2.0, 1e-6);
        assert_close(
            result.columns[29][0],
            (1..30).fold((-2.7f64).exp(), |probability, k| {
                probability * 2.7 / f64::from(k)
            }),
            1e-6,
        );
    }
}

#[test]
fn the_taylor_start_up_watches_a_switching_surface_that_it_starts_on() {
    let share_above = |level: f64| level.acos() / std::f64::consts::PI;
    let cases = [
        ("if(x*(x - 5)*(x - 5.3) < 0, 1, 0)", 0.3),
        ("if(sin(2*pi*x/7) > 0.9, 1, 0)", 70.0 * share_above(0.9)),
        ("if(sin(2*pi*x) > 0.99, 1, 0)", 70.0 * share_above(0.99)),
    ];
    let empty: String = (0..30)
        .map(|k| format!("state X{k} = 0\nX{k} -> : X{k}\n"))
        .collect();
    for (rate, total) in cases {
        for others in [&empty, &chain(30, 0.3)] {
            let text = format!("state y = 0\nstate x = 0\n-> x : 1\n-> y : {rate}\n{others}");
            assert_close(run(&text, &[70.0]).columns[0][0], total, 1e-6);
        }
    }
}

#[test]
fn a_surface_that_is_left_only_under_the_old_branch_is_not_left() {
    let clock = "state z = 1\nstate y = 0\nstate x = 0\n-> x : 1\n";
    for others in [String::new(), chain(30, 0.3)] {
        let end = |flows: &str| run(&format!("{clock}{flows}\n{others}"), &[100.0]).columns;
        assert_close(
            end("-> y : if(x > 0, 0, 1)\n-> z : if(y > 0, 1, 0)")[0][0],
            1.0,
            1e-9,
        );
        assert_close(end("-> y : if(y > 0, sqrt(y), 1)")[1][0], 2500.0, 1e-6);
        assert_close(end("-> y : floor(x/40)")[1][0], 80.0, 1e-6);
    }
}

#[test]
fn the_taylor_start_up_does_not_begin_on_a_kink_whose_side_is_unknown() {
    // The kink is at 0 and at 1. Between them it adds 1/6, and beyond them nothing.
    let text = chain(30, 0.3) + "state x = 0\nstate y = 1\n-> x : 1\n-> y : max(0, x - x*x)";
    assert_close(run(&text, &[9.0]).columns[31][0], 7.0 / 6.0, 1e-7);
}

#[test]
fn a_test_for_any_infection_at_all_changes_nothing() {
    let plain = "if(# > 0, #, 0)";
    let kinked = "if(# > 0, abs(#), 0)";
    for (patches, link, bite) in [
        (3, 0.03, plain),
        (18, 0.05, plain),
        (20, 0.03, plain),
        (30, 1e-3, plain),
        (8, 0.03, kinked),
    ] {
        let [plain, tested] =
            ["#", bite].map(|bite| run(&ring(patches, link, bite), &[30.0, 300.0]).columns);
        for (actual, expected) in tested.concat().into_iter().zip(plain.concat()) {
            assert_close(actual, expected, 1e-5);
        }
    }
}

#[test]
fn a_test_on_every_stage_of_a_long_chain_changes_nothing() {
    let mut text = chain(45, 0.3);
    for stage in 0..45 {
        text = text.replace(
            &format!("0.3*X{stage}\n"),
            &format!("if(X{stage} > 0, 0.3*X{stage}, 0)\n"),
        );
    }
    let exact = (1..45).fold((-9f64).exp(), |probability, k| {
        probability * 9.0 / f64::from(k)
    });
    assert_close(run(&text, &[30.0]).columns[44][0], exact, 1e-6);
}

#[test]
fn a_surface_that_is_left_late_or_not_at_all_keeps_its_branch_until_then() {
    for (rate, total) in [
        ("if(floor(x/3) > 0, 1, 0)", 6.0),
        ("if(max(0, x - 5) > 0, 1, 0)", 4.0),
        ("if(y > 1, 0, 1)", 0.0),
    ] {
        let text = chain(30, 0.3) + &format!("state x = 0\nstate y = 1\n-> x : 1\n-> y : {rate}");
        assert_close(run(&text, &[9.0]).columns[31][0], 1.0 + total, 1e-6);
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    /// A kink at zero leaves every step to DOP853.
    #[test]
    fn far_patches_break_out_at_the_same_time_as_with_dop853_alone(
        patches in 5usize..24,
        weakness in 1.0..9.0f64,
        bite in prop::sample::select(vec!["#", "min(#, 0.5)", "#*exp(-#/50)", "if(# < 1, #, 2*#)"]),
    ) {
        let times = [20.0, 90.0, 400.0];
        let [taylor, dop853] = [bite, &bite.replace('#', "abs(#)")]
            .map(|bite| run(&ring(patches, 10f64.powf(-weakness), bite), &times).columns);
        for (actual, expected) in taylor.concat().into_iter().zip(dop853.concat()) {
            assert_close(actual, expected, 1e-5);
        }
    }
}

#[test]
fn stochastic_runs_in_a_ring_of_patches_have_the_moments_of_independent_walkers() {
    let patches = 40;
    let patch = |k: usize| {
        format!(
            "infected X{k} = {}\nX{k} -> X{} : X{k}\n",
            60 * usize::from(k == 0),
            (k + 1) % patches
        )
    };
    let text = (0..patches).map(patch).collect::<String>() + "tally stay = 0 : X0^2/60\n";
    let runs = ensemble(&text, &[], &[0.0, 3.0], 3000);
    let mut share = (-3f64).exp();
    for stage in 0..7 {
        let (mean, variance) = moments(&runs, stage);
        assert_close(mean, 60.0 * share, 0.04);
        assert_close(variance, 60.0 * share * (1.0 - share), 0.1);
        share *= 3.0 / (stage + 1) as f64;
    }
    // The mean square of a binomial count, over time.
    let once = 1.0 - (-3f64).exp();
    let twice = 0.5 * (1.0 - (-6f64).exp());
    let (mean_stay, _) = moments(&runs, patches);
    assert_close(mean_stay, once + 59.0 * twice, 0.01);
}

#[test]
fn a_flow_that_does_not_read_its_source_stops_and_starts_with_it() {
    let queue = |k: usize| format!("infected Q{k} = 0\n-> Q{k} : 1\nQ{k} -> : 2\n");
    let runs = ensemble(
        &(0..40).map(queue).collect::<String>(),
        &[],
        &[0.0, 40.0],
        300,
    );
    // A queue that is served at twice the rate of arrival holds one on average.
    let total_length: f64 = (0..40)
        .map(|queue| moments(&runs, queue))
        .map(|(mean, _)| mean)
        .sum();
    assert_close(total_length / 40.0, 1.0, 0.05);
}
