//! The order of each Runge–Kutta method, measured with steps of fixed size, and the Taylor method
//! against those two.

use super::lu::Lu;
use super::methods::{Dop853, Method, Radau, Trial};
use super::system::System;
use super::*;
use crate::model::{Instance, Model};
use crate::numerics::graph::{Graph, Node, Unary};
use proptest::prelude::*;

/// y' = y² cos t.
fn test_field() -> VectorField {
    let mut graph = Graph::default();
    let t = graph.insert(Node::Time);
    let y = graph.insert(Node::State(0));
    let cosine = graph.unary(Unary::Cos, t);
    let square = graph.mul(y, y);
    let rate = graph.mul(cosine, square);
    VectorField::new(&graph, &[rate], 0)
}

/// The exact solution of [`test_field`] from y(0) = 1/2.
fn exact(t: f64) -> f64 {
    1.0 / (2.0 - t.sin())
}

/// A measure of accuracy at the ends of the steps, and of the dense output inside them.
#[derive(Debug, Default)]
struct Accuracy {
    at_ends: f64,
    inside: f64,
}

/// The largest errors over three days.
fn largest_errors(mut method: impl Method, step_count: u32) -> Accuracy {
    let field = test_field();
    let mut system = System::new(&field, &[]);
    let tolerance = Tolerance::relative(1e-13, 1);
    let step_size = 3.0 / f64::from(step_count);
    let mut state = [0.5];
    let mut largest = Accuracy::default();
    for index in 0..step_count {
        let start = step_size * f64::from(index);
        let span = TimeSpan::new(start, start + step_size);
        let mut rate = [0.0];
        system.rates(start, &state, &mut rate);
        let trial = Trial {
            span,
            limit: span.end,
            state: &state,
            rate: &rate,
        };
        let mut end_state = [0.0];
        let attempt = method.attempt(&mut system, &tolerance, trial, &mut end_state);
        assert!(attempt.error.norm.is_finite());
        method.accept(step_size);
        method.prepare_dense_output(&mut system, span);

        let end_error = end_state[0] - exact(span.end);
        let inner_error = state[0] + method.increment(0, 0.7) - exact(start + 0.7 * step_size);
        largest.at_ends = largest.at_ends.max(end_error.abs());
        largest.inside = largest.inside.max(inner_error.abs());
        state = end_state;
    }
    largest
}

/// The orders of convergence, from the effect of halving the step size.
fn observed_orders<M: Method>(new_method: fn(usize) -> M, step_count: u32) -> Accuracy {
    let coarse = largest_errors(new_method(1), step_count);
    let fine = largest_errors(new_method(1), 2 * step_count);
    Accuracy {
        at_ends: (coarse.at_ends / fine.at_ends).log2(),
        inside: (coarse.inside / fine.inside).log2(),
    }
}

#[test]
fn dop853_and_its_dense_output_converge_at_order_8() {
    let orders = observed_orders(Dop853::new, 12);
    assert!((7.5..9.0).contains(&orders.at_ends), "{orders:?}");
    assert!((7.3..9.0).contains(&orders.inside), "{orders:?}");
}

#[test]
fn radau_converges_at_order_5_and_its_dense_output_at_4() {
    let orders = observed_orders(Radau::new, 50);
    assert!((4.7..5.3).contains(&orders.at_ends), "{orders:?}");
    assert!((3.7..4.4).contains(&orders.inside), "{orders:?}");
}

#[test]
fn the_linear_solver_pivots_when_the_diagonal_cancels() {
    let mut lu = Lu::new(3);
    lu.factor(1.0, &[1.0, -2.0, 0.0, -3.0, 1.0, -1.0, 0.0, -4.0, 0.0]);
    let mut vector = [4.0, 6.0, 11.0];
    lu.solve(&mut vector);
    let rounded = vector.map(|value: f64| (value * 1e9).round() / 1e9);
    assert_eq!(rounded, [1.0, 2.0, 3.0]);
}

#[derive(Debug)]
struct Solution {
    /// The state at the end, and then the state four fifths of the way there.
    values: Vec<f64>,
    effort: Effort,
}

/// Solves a model with the Taylor methods, and then without them.
fn solve_both_ways(text: &str, days: f64, tolerance: f64) -> [Solution; 2] {
    let model = Model::parse(text).unwrap();
    let instance = Instance::new(&model, &[]).unwrap();
    let parameters = instance.parameters();
    let mut graph = model.graph.clone();
    let rates = model.net_rates(&mut graph, |_| true);
    let field = || VectorField::new(&graph, &rates, parameters.len());
    [field().with_taylor_series(), field()].map(|field| {
        let tolerance = Tolerance::relative(tolerance, field.dimension());
        let initial = instance.initial();
        let mut solver = Solver::new(&field, parameters, initial, days, tolerance).unwrap();
        while solver.t() < 0.8 * days {
            solver.advance().unwrap();
        }
        let mut on_the_way = vec![0.0; initial.len()];
        solver.interpolate(0.8 * days, &mut on_the_way);
        Solution {
            values: [solver.finish().unwrap(), &on_the_way].concat(),
            effort: solver.effort(),
        }
    })
}

#[test]
fn the_taylor_method_agrees_with_dop853_in_far_fewer_steps_for_every_operation() {
    let rates = [
        "x*y - x*x",
        "(x + y)*sin(t) - x*sin(t) - y*sin(t)/3",
        "cos(x*y)/(1 + y) - x/p",
        "sqrt(x + t) - log(1 + y*x)",
        "(x + y)^p - x^3",
        "exp(-t*t) - -y",
        "x*max(0.2, sin(t)) - y*min(t, 1) + abs(t - 2)",
        "if(t < 1, x*y, -x*t)",
    ];
    for rate in rates {
        let text = format!(
            "param p = 0.7\nstate x = 1\nstate y = 0.5\n-> x : {rate}\n-> y : cos(9*t) - x*y/9"
        );
        let [taylor, dop853] = solve_both_ways(&text, 3.0, 1e-11);
        let report = format!("{rate}: {taylor:?} against {dop853:?}");
        for (actual, expected) in taylor.values.iter().zip(&dop853.values) {
            assert!((actual / expected - 1.0).abs() < 1e-9, "{report}");
        }
        let has_far_fewer_steps = 2 * taylor.effort.attempts() < dop853.effort.attempts();
        assert!(has_far_fewer_steps, "{report}");
    }
}

/// The line of a random flow among five compartments.
fn random_flow() -> impl Strategy<Value = String> {
    let compartments = prop::array::uniform3(0..5usize);
    (compartments, 0..4usize, -3.0..3.0f64).prop_map(|([from, offset, other], kind, log_rate)| {
        let to = (from + 1 + offset % 4) % 5;
        let rate = 10f64.powf(log_rate);
        let factor = match kind {
            0 => "1".into(),
            1 => format!("x{other}/1000"),
            2 => format!("x{other}/(1 + x{other})"),
            _ => "(1 + sin(t/9))".into(),
        };
        format!("x{from} -> x{to} : {rate}*x{from}*{factor}\n")
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_taylor_method_agrees_with_the_others_on_random_flows_stiff_or_not(
        initial in prop::array::uniform5(prop::sample::select(vec![0.0, 1e-30, 1.0, 1e3])),
        flows in prop::collection::vec(random_flow(), 3..12),
    ) {
        let mut text = String::new();
        for (index, value) in initial.iter().enumerate() {
            text += &format!("state x{index} = {value}\n");
        }
        text += &flows.concat();
        let [taylor, others] = solve_both_ways(&text, 100.0, 1e-8);
        let report = format!("{text}{taylor:?} against {others:?}");
        for (actual, expected) in taylor.values.iter().zip(&others.values) {
            prop_assert!((actual - expected).abs() <= 1e-4 * expected.abs() + 1e-200, "{report}");
        }
        prop_assert!(taylor.effort.operations < 8 * others.effort.operations + 100_000, "{report}");
    }
}
