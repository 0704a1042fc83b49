use super::*;
use proptest::prelude::*;

const UNARY: [Unary; 10] = [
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
const BINARY: [Binary; 7] = [
    Binary::Add,
    Binary::Sub,
    Binary::Mul,
    Binary::Div,
    Binary::Pow,
    Binary::Min,
    Binary::Max,
];

/// Grows an expression by applying each choice to earlier nodes.
fn grow(choices: &[(usize, usize, usize)]) -> (Graph, NodeId) {
    let mut graph = Graph::default();
    let mut pool = vec![graph.constant(2.0), graph.constant(0.7)];
    pool.extend(
        [Node::Time, Node::Param(0), Node::State(0), Node::State(1)].map(|node| graph.insert(node)),
    );
    for &(op, a, b) in choices {
        let (last, a, b) = (
            pool[pool.len() - 1],
            pool[a % pool.len()],
            pool[b % pool.len()],
        );
        pool.push(match op {
            0..7 => graph.unary(UNARY[op], last),
            7..14 => graph.binary(BINARY[op - 7], last, a),
            14..21 => graph.binary(BINARY[op - 14], a, last),
            21..24 => graph.unary(UNARY[op - 14], last),
            _ => graph.if_less(a, b, last, a),
        });
    }
    (graph, pool[pool.len() - 1])
}

fn choices() -> impl Strategy<Value = Vec<(usize, usize, usize)>> {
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
    fn the_tape_agrees_with_plain_evaluation(choices in choices(), [p, t, x, y] in [-3.0..3.0f64, -3.0..3.0, -3.0..3.0, -3.0..3.0]) {
        let (graph, root) = grow(&choices);
        let plain = graph.values(&[p], t, &[x, y])[root.index()];
        let taped = Tape::new(&graph, &[root], 2).bind(&[p]).values(t, &[x, y])[0];
        prop_assert!(plain == taped || (plain.is_nan() && taped.is_nan()));
    }

    #[test]
    fn derivatives_agree_with_differences(choices in choices(), point in [0.2..2.0f64, 0.2..2.0, 0.2..2.0]) {
        let (mut graph, root) = grow(&choices);
        let gradient = graph.state_and_time_gradients(&[root], 2).remove(0);
        for column in 0..3 {
            let at = |id: NodeId, shift: f64| {
                let mut point = point;
                point[column] += shift;
                graph.values(&[1.3], point[2], &point[..2])[id.index()]
            };
            let difference = |h: f64| (at(root, h) - at(root, -h)) / (2.0 * h);
            let exact = gradient.iter().find(|entry| entry.0 == column).map_or(0.0, |entry| at(entry.1, 0.0));
            let smooth = (difference(1e-4) - difference(1e-5)).abs() < 1e-5 && at(root, 0.0).abs() < 1e3;
            if smooth && exact.is_finite() {
                prop_assert!((exact - difference(1e-5)).abs() < 1e-5, "{exact} against {}", difference(1e-5));
            }
        }
    }

    #[test]
    fn an_interval_holds_every_value(choices in choices(), low in -9.0..9.0f64, width in 0.0..5.0f64, share in 0.0..1.0f64) {
        let (graph, root) = grow(&choices);
        let range = graph.ranges(&[1.3], Interval::new(low, low + width))[root.index()];
        let value = graph.values(&[1.3], low + share * width, &[0.4, -0.9])[root.index()];
        let slack = 1e-9 * (1.0 + value.abs());
        prop_assert!(!value.is_finite() || (range.low - slack <= value && value <= range.high + slack), "{value} outside {range:?}");
    }
}
