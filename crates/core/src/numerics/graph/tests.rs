//! Property tests on random expressions.

use super::*;
use proptest::prelude::*;

pub(super) const UNARY: [Unary; 10] = [
    Unary::Neg,
    Unary::Exp,
    Unary::Log,
    Unary::Sqrt,
    Unary::Sin,
    Unary::Cos,
    Unary::Abs,
    Unary::Floor,
    Unary::Tanh,
    Unary::Atan,
];
pub(super) const BINARY: [Binary; 8] = [
    Binary::Add,
    Binary::Sub,
    Binary::Mul,
    Binary::Div,
    Binary::Pow,
    Binary::Min,
    Binary::Max,
    Binary::Less,
];

/// Random numbers that choose an operation and two earlier nodes.
type Choice = (usize, usize, usize);

/// Builds an expression of time, one parameter and two states, and returns its graph and root.
fn random_expression(choices: &[Choice]) -> (Graph, NodeId) {
    let mut graph = Graph::default();
    let mut nodes = vec![graph.constant(2.0), graph.constant(0.7)];
    for input in [Node::Time, Node::Param(0), Node::State(0), Node::State(1)] {
        nodes.push(graph.insert(input));
    }
    for &(op, first, second) in choices {
        let last = nodes[nodes.len() - 1];
        let a = nodes[first % nodes.len()];
        let b = nodes[second % nodes.len()];
        nodes.push(match op {
            0..7 => graph.unary(UNARY[op], last),
            7..14 => graph.binary(BINARY[op - 7], last, a),
            14..21 => graph.binary(BINARY[op - 14], a, last),
            21..24 => graph.unary(UNARY[op - 14], last),
            _ => graph.if_less(a, b, last, a),
        });
    }
    (graph, nodes[nodes.len() - 1])
}

fn choices() -> impl Strategy<Value = Vec<Choice>> {
    prop::collection::vec((0..25usize, 0..99usize, 0..99usize), 1..7)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_tape_agrees_with_plain_evaluation(
        choices in choices(),
        [parameter, t, x, y] in [-3.0..3.0f64, -3.0..3.0, -3.0..3.0, -3.0..3.0],
    ) {
        let (graph, root) = random_expression(&choices);
        let plain = graph.values(&[parameter], t, &[x, y])[root.index()];
        let mut evaluator = Tape::new(&graph, &[root], 2).bind(&[parameter]);
        let taped = evaluator.values(t, &[x, y])[0];
        prop_assert!(plain == taped || (plain.is_nan() && taped.is_nan()));
    }

    #[test]
    fn derivatives_agree_with_differences(
        choices in choices(),
        point in [0.2..2.0f64, 0.2..2.0, 0.2..2.0],
    ) {
        let (mut graph, root) = random_expression(&choices);
        let gradient = graph.state_and_time_gradients(&[root], 2).remove(0);
        for column in 0..3 {
            let evaluate = |id: NodeId, shift: f64| {
                let mut shifted = point;
                shifted[column] += shift;
                let [x, y, t] = shifted;
                graph.values(&[1.3], t, &[x, y])[id.index()]
            };
            let central_difference = |h: f64| (evaluate(root, h) - evaluate(root, -h)) / (2.0 * h);
            let coarse = central_difference(1e-4);
            let fine = central_difference(1e-5);
            let exact = gradient
                .iter()
                .find(|&&(entry_column, _)| entry_column == column)
                .map_or(0.0, |&(_, derivative)| evaluate(derivative, 0.0));
            let is_smooth = (coarse - fine).abs() < 1e-5 && evaluate(root, 0.0).abs() < 1e3;
            if is_smooth && exact.is_finite() {
                prop_assert!((exact - fine).abs() < 1e-5, "{exact} against {fine}");
            }
        }
    }

    #[test]
    fn an_interval_holds_every_value(
        choices in choices(),
        start in -9.0..9.0f64,
        width in 0.0..5.0f64,
        share in 0.0..1.0f64,
    ) {
        let (graph, root) = random_expression(&choices);
        let range = graph.ranges(&[1.3], Interval::new(start, start + width))[root.index()];
        let value = graph.values(&[1.3], start + share * width, &[0.4, -0.9])[root.index()];
        let slack = 1e-9 * (1.0 + value.abs());
        let is_within = range.low - slack <= value && value <= range.high + slack;
        prop_assert!(!value.is_finite() || is_within, "{value} outside {range:?}");
    }
}
