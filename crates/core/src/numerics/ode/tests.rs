//! The order of each method, measured with steps of fixed length, and the series against the others.

use super::dop853::Dop853;
use super::lu::Lu;
use super::radau::Radau;
use super::system::System;
use super::*;
use crate::numerics::graph::{Graph, Node, NodeId, Unary};
use proptest::prelude::*;

/// y' = y² cos t, whose solution from y(0) = 1/2 is 1/(2 − sin t).
fn field() -> Field {
    let mut graph = Graph::default();
    let (t, y) = (graph.insert(Node::Time), graph.insert(Node::State(0)));
    let (cosine, square) = (graph.unary(Unary::Cos, t), graph.mul(y, y));
    let rate: NodeId = graph.mul(cosine, square);
    Field::new(&graph, &[rate], 0)
}

fn exact(t: f64) -> f64 {
    1.0 / (2.0 - t.sin())
}

/// The largest errors at the ends of the steps and inside them, over three days.
fn errors(implicit: bool, steps: u32) -> [f64; 2] {
    let field = field();
    let mut system = System::new(&field, &[]);
    let tolerance = Tolerance::relative(1e-13, 1);
    let (mut explicit, mut radau) = (Dop853::new(1), Radau::new(1));
    let (mut state, mut new, mut rate) = ([0.5], [0.0], [0.0]);
    let mut worst = [0.0f64; 2];
    let step = 3.0 / f64::from(steps);
    for index in 0..steps {
        let start = step * f64::from(index);
        system.rates(start, &state, &mut rate);
        let attempt = Attempt {
            start,
            end: start + step,
            state: &state,
            rate: &rate,
        };
        let rise = if implicit {
            assert!(
                radau
                    .attempt(&mut system, &tolerance, attempt, &mut new)
                    .size
                    .is_finite()
            );
            radau.finish(step);
            radau.rise(0, 0.7)
        } else {
            explicit.attempt(&mut system, &tolerance, attempt, &mut new);
            explicit.prepare_dense(&mut system, attempt);
            explicit.rise(0, 0.7)
        };
        worst[0] = worst[0].max((new[0] - exact(start + step)).abs());
        worst[1] = worst[1].max((state[0] + rise - exact(start + 0.7 * step)).abs());
        state = new;
    }
    worst
}

fn orders(implicit: bool, steps: u32) -> [f64; 2] {
    let (coarse, fine) = (errors(implicit, steps), errors(implicit, 2 * steps));
    [0, 1].map(|which| (coarse[which] / fine[which]).log2())
}

#[test]
fn the_explicit_method_and_its_dense_output_converge_at_order_8() {
    let [ends, inside] = orders(false, 12);
    assert!(
        (7.5..9.0).contains(&ends) && (7.3..9.0).contains(&inside),
        "{ends} and {inside}"
    );
}

#[test]
fn the_implicit_method_converges_at_order_5_and_its_dense_output_at_4() {
    let [ends, inside] = orders(true, 50);
    assert!(
        (4.7..5.3).contains(&ends) && (3.7..4.4).contains(&inside),
        "{ends} and {inside}"
    );
}

#[test]
fn the_linear_solver_pivots_when_the_diagonal_cancels() {
    let mut lu = Lu::new(3);
    lu.factor(1.0, &[1.0, -2.0, 0.0, -3.0, 1.0, -1.0, 0.0, -4.0, 0.0]);
    let mut vector = [4.0, 6.0, 11.0];
    lu.solve(&mut vector);
    assert_eq!(
        vector.map(|value: f64| (value * 1e9).round() / 1e9),
        [1.0, 2.0, 3.0]
    );
}

/// With the series and without: the state at the end and on the way, and the work done.
fn solved(text: &str, days: f64, tolerance: f64) -> [(Vec<f64>, Effort); 2] {
    let model = crate::model::Model::parse(text).unwrap();
    let (instance, mut graph) = (
        crate::model::Instance::new(&model, &[]).unwrap(),
        model.graph.clone(),
    );
    let rates = model.net_rates(&mut graph, |_| true);
    let field = || Field::new(&graph, &rates, instance.parameters().len());
    [field().with_series(), field()].map(|field| {
        let mut inside = instance.initial().to_vec();
        let tolerance = Tolerance::relative(tolerance, inside.len());
        let mut solver =
            Solver::new(&field, instance.parameters(), &inside, days, tolerance).unwrap();
        while solver.t() < 0.8 * days {
            solver.advance().unwrap();
        }
        solver.interpolate(0.8 * days, &mut inside);
        (
            [solver.finish().unwrap(), &inside].concat(),
            solver.effort(),
        )
    })
}

#[test]
fn the_series_agrees_with_the_pair_in_far_fewer_steps_for_every_operation() {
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
        let [(ours, few), (theirs, many)] = solved(&text, 3.0, 1e-11);
        assert!(
            ours.iter()
                .zip(&theirs)
                .all(|(a, b)| (a / b - 1.0).abs() < 1e-9),
            "{rate}: {ours:?} is not {theirs:?}"
        );
        assert!(
            2 * few.attempts() < many.attempts(),
            "{rate}: {few:?} against {many:?}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_series_agrees_with_the_other_methods_on_random_flows_stiff_or_not(
        starts in prop::array::uniform5(prop::sample::select(vec![0.0, 1e-30, 1.0, 1e3])),
        flows in prop::collection::vec((prop::array::uniform3(0..5usize), 0..4usize, -3.0..3.0f64), 3..12),
    ) {
        let mut text: String = starts.iter().enumerate().map(|(at, start)| format!("state x{at} = {start}\n")).collect();
        for ([from, ahead, other], kind, power) in flows {
            let factor = ["1".into(), format!("x{other}/1000"), format!("x{other}/(1 + x{other})"), "(1 + sin(t/9))".into()];
            text += &format!("x{from} -> x{} : {}*x{from}*{}\n", (from + 1 + ahead % 4) % 5, 10f64.powf(power), factor[kind]);
        }
        let [(ours, work), (theirs, other)] = solved(&text, 100.0, 1e-8);
        prop_assert!(ours.iter().zip(&theirs).all(|(a, b)| (a - b).abs() <= 1e-4 * b.abs() + 1e-200), "{text}{ours:?} is not {theirs:?}");
        prop_assert!(work.operations < 8 * other.operations + 100_000, "{text}{work:?} against {other:?}");
    }
}
