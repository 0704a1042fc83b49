//! The derivatives of runs, against closed forms and central differences.

use crate::*;
use denguelab_core::fit::{Fit, Likelihood, Problem};
use denguelab_core::{
    DerivativeError, Direction, Observable, Obstacle, Sensitivities, observe,
    observe_with_derivatives, resume, resume_with_derivatives, simulate_to_checkpoint,
    simulate_with_derivatives,
};

const DECAY: &str = "param k = 0.1\nparam x0 = 50\nstate x = x0\nx -> : k*x\n";

/// People and mosquitoes, with seasons, a curve, derived parameters and every kind of measure.
const TOWN: &str = "
    period 365
    param b = 0.5
    param m = 2
    param life = 14
    param deaths = 1/life
    param season = 0.4
    param wettest = 100
    param first = 10
    param top = 1.3
    param cut = 0.6
    param share = 0.2
    param doses = 3000
    curve warmth = 0: 1, 50: top, 200: 0.9 repeats
    state S = 100000 - I(0)
    infected E = 0
    infected I = first
    state R = 0
    state S_m = m*100000
    infected I_m = 0
    let N = S + E + I + R
    S => E : 0.3*b*warmth*I_m*S/N
    E -> I : E/5
    I -> R : I/7
    -> S_m : m*100000*deaths*(1 + season*cos(2*pi*(t - wettest)/365))
    S_m => I_m : 0.2*b*S_m*I/N
    S_m, I_m -> : deaths*self
    tally cases = 0 : 0.3*b*warmth*I_m*S/N
    output risk = deaths*I_m/N
    measure spraying : scale life, m by cut on 30 for 20 every 60 times 2
    measure traps : scale deaths by 1 + share on 40 for 30
    measure campaign : move share of S to R on 20 for 25
    measure clinic : move doses from S to R on 60 for 10
    measure rush : move doses from S to R on 0
    measure fog : move share of S_m, I_m on 80
    measure visitors : add first to I on 15
";

fn directions(model: &Model, names: &[&str]) -> Vec<Direction> {
    let along = |name: &&str| Direction::along(model.input_named(name).unwrap());
    names.iter().map(along).collect()
}

fn try_derivatives(
    text: &str,
    names: &[&str],
    times: &[f64],
) -> Result<Sensitivities, DerivativeError> {
    let model = model(text);
    simulate_with_derivatives(&instance(&model, &[]), &directions(&model, names), times)
}

/// The derivative of the first column by each input on one day.
fn gradient(text: &str, names: &[&str], day: f64) -> Vec<f64> {
    let run = try_derivatives(text, names, &[day]).unwrap();
    run.derivatives
        .iter()
        .map(|columns| columns[0][0])
        .collect()
}

fn obstacle(text: &str, name: &str) -> Obstacle {
    match try_derivatives(text, &[name], &[30.0]) {
        Err(DerivativeError::NotApplicable(obstacle)) => obstacle,
        other => panic!("{text}: {other:?}"),
    }
}

/// Compares a series of derivatives with central differences, to a share of the largest of them.
#[track_caller]
fn assert_matches_differences(derivatives: &[f64], above: &[f64], below: &[f64], step: f64) {
    let largest = |series: &[f64]| series.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    let allowed = 1e-5 * largest(derivatives) + 1e-10 * largest(above) / step;
    for (row, derivative) in derivatives.iter().enumerate() {
        let difference = (above[row] - below[row]) / (2.0 * step);
        assert!(
            (derivative - difference).abs() <= allowed,
            "row {row}: {derivative:e} is not {difference:e}"
        );
    }
}

#[test]
fn exponential_decay_keeps_its_relative_accuracy() {
    for day in [0.0, 10.0, 1000.0] {
        let remaining = f64::exp(-0.1 * day);
        let gradient = gradient(DECAY, &["k", "x0", "x"], day);
        assert_close(gradient[0], -day * 50.0 * remaining, 1e-7);
        assert_close(gradient[1], remaining, 1e-7);
        assert_close(gradient[2], remaining, 1e-7);
    }
}

#[test]
fn logistic_growth() {
    let text = "param r = 0.3\nparam K = 1000\nstate x = 5\n-> x : r*x*(1 - x/K)";
    let decay = f64::exp(-0.3 * 20.0);
    let x = 1000.0 / (1.0 + 199.0 * decay);
    let gradient = gradient(text, &["r", "K", "x"], 20.0);
    assert_close(gradient[0], 20.0 * x * (1.0 - x / 1000.0), 1e-7);
    assert_close(gradient[1], (x / 1000.0).powi(2) * (1.0 - decay), 1e-7);
    assert_close(gradient[2], (x / 5.0).powi(2) * decay, 1e-7);
}

#[test]
fn derivatives_are_followed_while_the_state_is_at_rest() {
    let text = "param r = 0.3\nstate x = 0\n-> x : r*x*(1 - x)";
    assert_close(gradient(text, &["x"], 100.0)[0], f64::exp(30.0), 1e-6);
}

#[test]
fn stiff_equations() {
    let text = "param k = 0.1\nstate y = 1\nstate x = 1\nx -> : k*x\n-> y : 1e6*(x - y)";
    let run = try_derivatives(text, &["k"], &[20.0]).unwrap();
    assert!(run.effort.implicit_steps > 0);
    assert_close(run.derivatives[0][0][0], -20.0 * f64::exp(-2.0), 1e-6);
}

#[test]
fn a_set_input_does_not_follow_its_definition() {
    let model = model(DECAY);
    let by_x0 = directions(&model, &["x0"]);
    let run = simulate_with_derivatives(&instance(&model, &[("x", 50.0)]), &by_x0, &[5.0]);
    assert_eq!(run.unwrap().derivatives[0][0], [0.0]);
}

#[test]
fn an_initial_value_follows_another() {
    let text = "x' = -0.1*x\ny' = -y\nx(0) = 10 - 2*y(0)\ny(0) = 3*a\na = 1";
    let gradient = gradient(text, &["y", "a"], 10.0);
    assert_close(gradient[0], -2.0 * f64::exp(-1.0), 1e-7);
    assert_close(gradient[1], -6.0 * f64::exp(-1.0), 1e-7);
}

#[test]
fn pulses() {
    let text = format!(
        "{DECAY}param share = 0.3\nparam dose = 7\n\
         measure cull : move share of x on 4\nmeasure refill : add dose to x on 6"
    );
    let gradient = gradient(&text, &["share", "dose", "k"], 10.0);
    let kept = 50.0 * f64::exp(-1.0);
    let added = f64::exp(-0.4);
    assert_close(gradient[0], -kept, 1e-7);
    assert_close(gradient[1], added, 1e-7);
    assert_close(gradient[2], -10.0 * 0.7 * kept - 4.0 * 7.0 * added, 1e-7);
}

#[test]
fn a_move_of_more_than_there_is_leaves_no_derivative_behind() {
    let text = format!("{DECAY}param n = 99\nmeasure cull : move n from x on 4");
    assert_eq!(gradient(&text, &["n", "x0"], 10.0), [0.0, 0.0]);
}

#[test]
fn a_scaling_by_one_still_has_a_derivative() {
    let text = format!("{DECAY}param f = 1\nmeasure hurry : scale k by f on 2 for 3");
    let expected = -0.1 * 3.0 * 50.0 * f64::exp(-1.0);
    assert_close(gradient(&text, &["f"], 10.0)[0], expected, 1e-7);
}

#[test]
fn a_kink_is_crossed() {
    // x falls by c a day until it is c, on day 10/c − 1, and then decays.
    let text = "param c = 2\nstate x = 10\nx -> : min(x, c)";
    assert_close(gradient(text, &["c"], 6.0)[0], -4.0 * f64::exp(-2.0), 1e-6);
}

#[test]
fn a_town_with_seasons_and_measures_agrees_with_central_differences() {
    let model = model(TOWN);
    let town = instance(&model, &[]);
    let names = [
        "b", "m", "life", "season", "wettest", "first", "top", "cut", "share", "doses", "I",
    ];
    let directions = directions(&model, &names);
    let times: Vec<f64> = (0..=80).map(|row| 5.0 * f64::from(row)).collect();
    let weeks: Vec<(f64, f64)> = times.iter().map(|&day| (day, day + 5.0)).collect();
    let run = simulate_with_derivatives(&town, &directions, &times).unwrap();
    let plain = simulate(&town, &times).unwrap();
    for (value, expected) in run.columns.concat().into_iter().zip(plain.columns.concat()) {
        assert_close(value, expected, 1e-6);
    }
    for (direction, name) in names.iter().enumerate() {
        let value = town.value(model.input_named(name).unwrap());
        let step = 1e-4 * value;
        let above = instance(&model, &[(name, value + step)]);
        let below = instance(&model, &[(name, value - step)]);
        let columns_above = simulate(&above, &times).unwrap().columns;
        let columns_below = simulate(&below, &times).unwrap().columns;
        for (column, derivatives) in run.derivatives[direction].iter().enumerate() {
            assert_matches_differences(
                derivatives,
                &columns_above[column],
                &columns_below[column],
                step,
            );
        }
        for observed in ["cases", "risk"] {
            let observable = model.observable_named(observed).unwrap();
            let alone = &directions[direction..=direction];
            let exact = observe_with_derivatives(&town, alone, observable, &weeks).unwrap();
            let (series_above, _) = observe(&above, observable, &weeks).unwrap();
            let (series_below, _) = observe(&below, observable, &weeks).unwrap();
            assert_matches_differences(&exact.derivatives[0], &series_above, &series_below, step);
        }
    }
}

#[test]
fn the_derivatives_by_a_checkpoint_agree_with_central_differences() {
    let model = model(TOWN);
    let town = instance(&model, &[]);
    let checkpoint = simulate_to_checkpoint(&town, &[42.0]).unwrap().checkpoint;
    let times = [42.0, 65.0, 150.0];
    let by_state = directions(&model, &["S", "E", "I", "R", "S_m", "I_m"]);
    let run = resume_with_derivatives(&town, &checkpoint, &by_state, &times).unwrap();
    for (compartment, columns) in run.derivatives.iter().enumerate() {
        let step = 1e-4 * checkpoint.compartments()[compartment];
        let columns_after = |shift: f64| {
            let mut shifted = checkpoint.clone();
            shifted.compartments_mut()[compartment] += shift;
            resume(&town, &shifted, &times).unwrap().trajectory.columns
        };
        let above = columns_after(step);
        let below = columns_after(-step);
        for (column, derivatives) in columns.iter().enumerate() {
            assert_matches_differences(derivatives, &above[column], &below[column], step);
        }
    }
}

#[test]
fn what_would_be_wrong_is_refused() {
    let obstacle_of = |line: &str| obstacle(&format!("{DECAY}param a = 5\n{line}"), "a");
    assert_eq!(
        obstacle_of("measure m : add a to x when x < 20"),
        Obstacle::Trigger
    );
    for timing in ["on a", "on 1 for a", "on 1 every a"] {
        let line = format!("measure m : add 1 to x {timing}");
        assert_eq!(obstacle_of(&line), Obstacle::MeasureTiming);
    }
    for line in [
        "-> x : if(x < 20, a, 0)",
        "-> x : if(t < a, 1, 0)",
        "-> x : floor(t/a)",
        "param onset = 2*a\n-> x : if(t < onset, 1, 0)",
        "-> x : 2 + atan(1/(a*a - x))/100",
    ] {
        assert_eq!(obstacle_of(line), Obstacle::Discontinuity, "{line}");
    }
    let delayed = "curve c = 0: 1, 10: 2 steps\n-> x : c(t - a)";
    assert_eq!(obstacle_of(delayed), Obstacle::Discontinuity);
    assert_eq!(
        obstacle_of("solve z = 0 in 0..9 : z*z - a"),
        Obstacle::SolvedParameter
    );
    assert!(matches!(
        obstacle_of("-> x : max(a, 5)"),
        Obstacle::Kink { .. }
    ));
    assert!(matches!(
        obstacle_of("state y = max(a, 5)\ny -> x : y"),
        Obstacle::Undefined { .. }
    ));
    let campaign = "measure m : move 100*a from x on 1 for 20";
    assert!(matches!(obstacle_of(campaign), Obstacle::RanOut { .. }));
}

#[test]
fn a_switch_that_no_direction_moves_is_no_obstacle() {
    let text = "param a = 5\nparam c = 2\nstate x = 0\n-> x : if(t < a, c, 0)";
    assert_close(gradient(text, &["c"], 30.0)[0], 5.0, 1e-9);
}

#[test]
fn an_output_that_may_jump_has_no_derivative() {
    let text = format!("{DECAY}output alarm = if(x > 20, 1, 0)");
    let run = try_derivatives(&text, &["x0"], &[10.0]).unwrap();
    assert_close(run.derivatives[0][0][0], f64::exp(-1.0), 1e-7);
    assert!(run.derivatives[0][1][0].is_nan());
}

/// Fits `a`, from `start`, to the first column's exact values at `truth`.
fn fit_of_a(text: &str, start: f64, truth: f64) -> Result<Fit, Failure> {
    let model = model(text);
    let days: Vec<(f64, f64)> = (0..20)
        .map(|day| (f64::from(day), f64::from(day)))
        .collect();
    let level = Observable::Column(0);
    let (values, _) = observe(&instance(&model, &[("a", truth)]), level, &days)?;
    let instance = instance(&model, &[("a", start)]);
    let mut problem = Problem::new(&instance, level, &days, &values);
    problem.free = vec![(model.input_named("a").unwrap(), (1.0, 100.0))];
    problem.likelihood = Likelihood::Poisson;
    problem.estimate(&mut |_, _| {})
}

#[test]
fn a_fit_of_a_time_falls_back_on_differences() {
    let text = format!("{DECAY}param a = 5\n-> x : if(t < a, 10, 0)");
    let fit = fit_of_a(&text, 3.0, 12.4).unwrap();
    assert_close(fit.estimates[0].value, 12.4, 1e-4);
}

/// The model has a value only from `a` = 4 to `highest`, and `a` sets a time.
fn narrow_model(highest: f64) -> String {
    let margin = format!("sqrt((a - 4 + 1e-9)*({highest} + 1e-9 - a))");
    format!("{DECAY}param a = 4\nparam margin = {margin}\n-> x : if(t < a, 10, 0)")
}

#[test]
fn a_fit_leaves_the_edge_of_where_its_model_has_values() {
    // No point of the Sobol sample lies in so narrow a range, and the first trial lies above it.
    let fit = fit_of_a(&narrow_model(4.001), 4.001, 4.0005).unwrap();
    assert_close(fit.estimates[0].value, 4.0005, 1e-5);
}

#[test]
fn a_fit_with_no_derivative_on_either_side_fails() {
    let failure = fit_of_a(&narrow_model(4.0), 4.0, 4.0).unwrap_err();
    assert!(
        matches!(failure, Failure::UndefinedValue { .. }),
        "{failure}"
    );
}
