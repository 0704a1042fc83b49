use crate::*;
use denguelab_core::{Note, default_step, output_times};
use proptest::prelude::*;
use std::f64::consts::PI;

/// The first column at one time.
fn first_at(text: &str, t: f64) -> f64 {
    run(text, &[t]).columns[0][0]
}

#[test]
fn decay_is_followed_however_small_it_gets() {
    assert_close(
        first_at("state X = 1\nX -> : X", 400.0),
        (-400f64).exp(),
        1e-5,
    );
}

#[test]
fn a_deep_trough_is_climbed_on_time_even_beside_a_large_compartment() {
    let text = "state X = 1\nstate N = 1e9\n-> X : -0.5*sin(2*pi*t/1000)*X";
    let result = run(text, &[500.0, 1000.0]);
    assert_close(result.columns[0][0], (-500.0 / PI).exp(), 1e-5);
    assert_close(result.columns[0][1], 1.0, 1e-5);
}

#[test]
fn a_long_chain_that_starts_empty_gives_the_poisson_distribution() {
    let states: String = (0..200)
        .map(|i| format!("state X{i} = {}\n", u8::from(i == 0)))
        .collect();
    let flows: String = (1..200)
        .map(|i| format!("X{0} -> X{i} : X{0}\n", i - 1))
        .collect();
    let result = run(&(states + &flows), &[100.0]);
    let mut probability = (-100f64).exp();
    for stage in 0..199 {
        assert_close(result.columns[stage][0], probability, 1e-5);
        probability *= 100.0 / (stage + 1) as f64;
    }
}

#[test]
fn short_pulses_are_not_stepped_over_however_they_are_written() {
    let pulses = [
        ("if(t > 2000, if(t < 2000.01, 100, 0), 0)", 1.0),
        ("if(abs(t - 2000) <= 0.005, 100, 0)", 1.0),
        ("if((t - 2000)*(t - 2000.01) < 0, 100, 0)", 1.0),
        ("max(0, 100 - 10000*abs(t - 2000))", 1.0),
        ("-min(0, (t - 2000)^2 - 1e-4)", 4e-6 / 3.0),
        ("exp(-((t - 2000)/0.01)^2)", 0.01 * PI.sqrt()),
        (
            "if(sin(2*pi*t/365) > cos(0.001), 1, 0)",
            10.0 * 0.001 * 365.0 / PI,
        ),
        ("if(t > 3000, min(1, sqrt(t - 3000)), 0)", 649.0 + 2.0 / 3.0),
    ];
    for (rate, total) in pulses {
        let actual = first_at(&format!("state X = 0\n-> X : {rate}"), 3650.0);
        assert!(
            (actual / total - 1.0).abs() < 1e-6,
            "{rate} gives {actual}, not {total}"
        );
    }
}

#[test]
fn a_pulse_in_a_tally_or_into_an_absent_strain_is_seen() {
    let result = run(
        "infected I = 0\n-> I : if(abs(t - 500) < 0.05, 1e-20, 0)\nI -> : 0.01*I\ntally n = 0 : if(abs(t - 70) < 0.5, 1, 0)",
        &[600.0],
    );
    assert_close(result.columns[0][0], 1e-21 * (-1f64).exp(), 1e-6);
    assert_close(result.columns[1][0], 1.0, 1e-9);
}

#[test]
fn branches_that_are_always_equal_do_not_hang_the_search_for_switches() {
    assert_close(
        first_at(
            "state X = 0\n-> X : max(2*(1 + cos(t)), 2 + 2*cos(t))",
            100.0,
        ),
        200.0 + 2.0 * 100f64.sin(),
        1e-7,
    );
}

#[test]
fn rates_of_a_million_a_day_hand_over_to_the_implicit_method() {
    let times: Vec<f64> = (1..=365).map(f64::from).collect();
    let result = run(
        "state X = 2\n-> X : 1e6*(2 + sin(t/10) - X) + cos(t/10)/10",
        &times,
    );
    for (t, &value) in times.iter().zip(&result.columns[0]) {
        assert_close(value, 2.0 + (t / 10.0).sin(), 1e-6);
    }
    assert!(
        result.effort.implicit_steps > 0 && result.effort.attempts() < 2000,
        "{:?}",
        result.effort
    );
}

#[test]
fn robertsons_stiff_reactions_match_the_published_values() {
    // Hairer and Wanner (1996), section IV.1, at t = 40.
    let result = run(
        "state A = 1\nstate B = 0\nstate C = 0\nA -> B : 0.04*A\nB -> A : 1e4*B*C\nB -> C : 3e7*B^2",
        &[40.0],
    );
    for (column, expected) in
        result
            .columns
            .iter()
            .zip([0.715_827_068_7, 9.185_534_764e-6, 0.284_163_745_7])
    {
        assert_close(column[0], expected, 1e-6);
    }
}

#[test]
fn a_stiff_stage_leaves_deep_troughs_and_an_absent_strain_as_they_are() {
    let births = "state S = 1e4\ninfected I = 1\n-> S : 0.4\nS -> : S/25000\nI -> : I/7\n";
    let fast = "infected E = 0\nS => E : 1e-4*S*I\nE -> I : 1e9*E\ninfected J = 0 strain 2\nS => J : 1e-3*S*J\nJ -> : J/7";
    let times = [2000.0, 5000.0, 9000.0, 25000.0];
    let plain = run(&format!("{births}S => I : 1e-4*S*I"), &times);
    let stiff = run(&format!("{births}{fast}"), &times);
    assert!(plain.columns[1][0] < 1e-60);
    for row in 0..times.len() {
        assert_close(stiff.columns[1][row], plain.columns[1][row], 1e-4);
        assert_eq!(stiff.columns[3][row], 0.0);
    }
}

#[test]
fn a_fast_compartment_empties_each_winter_and_restarts() {
    let result = run(
        "state L = 0\n-> L : max(0, sin(2*pi*t/365))\nL -> : 1e6*L",
        &[300.0, 3650.0 + 91.25],
    );
    assert_eq!(result.columns[0][0], 0.0);
    assert_close(result.columns[0][1], 1e-6, 1e-6);
    assert_eq!(result.notes, []);
}

#[test]
fn a_rate_that_is_mostly_rounding_does_not_stall_the_run() {
    let text = "state S = 0.7\nstate I = 0.3\nstate X = 0\nS -> I : 0.3*S\nI -> S : (0.2 + 0.1*sin(t/9))*I\n-> X : 1 - S - I\nX -> : X";
    let result = run(text, &[3650.0]);
    assert!(
        result.columns[2][0].abs() < 1e-12 && result.effort.attempts() < 10_000,
        "{:?}",
        result.effort
    );
    assert_eq!(result.notes, []);
}

#[test]
fn dense_output_stays_accurate_once_a_fast_mode_has_decayed() {
    let text = "state A = 100\nstate M = 100\ninfected I = 1\n-> A : 4*M*(1 - A/5000) - 0.1*A\nA -> M : 0.1*A\nM -> : 0.1*M\nI -> : 0.02*I";
    let times: Vec<f64> = (400..1500).map(f64::from).collect();
    for &value in &run(text, &times).columns[0] {
        assert_close(value, 4750.0, 5e-7);
    }
}

#[test]
fn a_branch_changes_when_the_state_passes_its_level() {
    let text = "state X = 1\n-> X : if(X < 100, 0.1*X, 1)";
    assert_close(first_at(text, 100.0), 200.0 - 10.0 * 100f64.ln(), 1e-8);
}

#[test]
fn a_kink_in_the_state_starts_an_empty_compartment() {
    assert_close(
        first_at(
            "state Y = 0\nstate X = 0\n-> X : 1\n-> Y : max(0, X - 70.3)",
            100.0,
        ),
        29.7 * 29.7 / 2.0,
        1e-7,
    );
}

#[test]
fn doses_stop_when_no_one_is_left_while_births_go_on() {
    let text = "state S = 100\nstate V = 0\n-> S : 1\nS -> V : if(S > 0, if(t < 500, 11, 0), 0)";
    let result = run(text, &[5.0, 400.0, 600.0]);
    assert_close(result.columns[0][0], 50.0, 1e-9);
    assert!(result.columns[0][1].abs() < 1e-9);
    assert_close(result.columns[1][1], 500.0, 1e-9);
    assert_close(result.columns[0][2], 100.0, 1e-9);
    assert!(
        result.effort.attempts() < 200 && result.notes.is_empty(),
        "{result:?}"
    );
}

#[test]
fn two_sliding_modes_can_hold_at_once_and_end() {
    let text =
        "state A = 1\nstate B = 2\n-> A : if(A > 10, -1, 1 - t/100)*A\n-> B : if(B >= 30, -1, 1)*B";
    let result = run(text, &[50.0, 120.0]);
    assert_close(result.columns[0][0], 10.0, 1e-8);
    assert_close(result.columns[0][1], 10.0 * (-2f64).exp(), 1e-6);
    assert_close(result.columns[1][1], 30.0, 1e-8);
}

#[test]
fn a_branch_without_a_value_beyond_its_level_is_left_in_time() {
    let result = run(
        "state Y = 0\nstate X = 4\nX -> : 1\n-> Y : if(X > 0, sqrt(X), 0)",
        &[10.0],
    );
    assert_close(result.columns[0][0], 16.0 / 3.0, 1e-6);
}

#[test]
fn a_strain_that_underflows_is_reported_extinct() {
    let result = run("infected I = 1\nI -> : I", &[1000.0]);
    assert_eq!(result.columns[0], [0.0]);
    assert!(
        matches!(result.notes[..], [Note::Extinct { strain: 1, day, .. }] if (575.0..578.0).contains(&day))
    );
}

#[test]
fn output_times_are_round_and_end_on_the_last_day() {
    assert_eq!(
        output_times(0.45, 0.1).unwrap(),
        [0.0, 0.1, 0.2, 0.3, 0.4, 0.45]
    );
    assert_eq!(output_times(2.1, 0.7).unwrap(), [0.0, 0.7, 1.4, 2.1]);
    assert_eq!(output_times(5.0, 70.0).unwrap(), [0.0, 5.0]);
    assert_eq!([200.0, 365.0, 25000.0].map(default_step), [0.1, 0.2, 12.5]);
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn sir_keeps_its_total_and_its_first_integral(beta in 0.05..20.0f64, gamma in 0.1..1.0f64, t in 1.0..300.0f64) {
        let model = model(SIR);
        let result = simulate(&instance(&model, &[("beta", beta), ("gamma", gamma)]), &[t, 300.0]).unwrap();
        let [s, i, r] = [0, 1, 2].map(|column| result.columns[column][0]);
        assert_close(s + i + r, 1000.0, 1e-12);
        assert_close(s, 990.0 * (-beta / gamma * r / 1000.0).exp(), 1e-5);
    }

    #[test]
    fn two_rates_of_any_sizes_give_the_bateman_solution(exponent in -1.0..8.0f64, slow in 0.001..0.05f64, t in 0.5..500.0f64) {
        let fast = 10f64.powf(exponent);
        let text = format!("state B = 0\nstate A = 1\nA -> B : {slow}*A\nB -> : {fast}*B");
        let expected = slow / (fast - slow) * ((-slow * t).exp() - (-fast * t).exp());
        assert_close(run(&text, &[t, 500.0]).columns[0][0], expected, 1e-5);
    }
}

#[test]
fn a_longer_run_allocates_nothing_more() {
    let seasons = "state x = 1\nstate y = 0\nx -> y : (2 + sin(t))*x\ny -> x : y\n";
    let sliding = "state z = 1\n-> z : x\nz -> : if(z > 0, 5, 0)";
    for more in [
        "",
        "x -> y : 1e6*(x - y)",
        "x -> : if(y > 9, 1, 0)",
        sliding,
        "measure m : move 1 from x when y > 9",
    ] {
        let model = model(&format!("{seasons}{more}"));
        let allocations = |days: f64| {
            allocation_counter::measure(|| drop(simulate(&instance(&model, &[]), &[days]).unwrap()))
                .count_total
        };
        // The first run derives the equations.
        let [_, short, long] = [300.0, 300.0, 3000.0].map(allocations);
        assert_eq!(short, long, "{more}");
    }
}

#[test]
fn a_long_step_hides_no_pulse_kink_or_dip() {
    let total = |rate: &str| {
        run(
            &format!("state x = 1\nstate y = 1\n-> x : 1\n-> y : {rate}"),
            &[99.0],
        )
        .columns[1][0]
            - 1.0
    };
    assert_close(
        total("1/(1 + 1e6*(x - 50)^2)"),
        1e-3 * (5e4f64.atan() + 4.9e4f64.atan()),
        1e-5,
    );
    assert_close(
        total("exp(-(t - 50)^2*100)"),
        0.1 * std::f64::consts::PI.sqrt(),
        1e-6,
    );
    assert_close(
        total("sqrt((x - 50)^2)"),
        0.5 * (49.0 * 49.0 + 50.0 * 50.0),
        1e-6,
    );
    // The first twenty derivatives of this vanish on day 0.
    assert_close(total("(t/99)^25"), 99.0 / 26.0, 1e-6);
    let dip = run("state x = 0.99\nx -> : sin(t)/2", &[3.1, 6.0]);
    assert!(
        dip.notes[0].to_string().contains("negative on day 2.94"),
        "{:?}",
        dip.notes
    );
}
