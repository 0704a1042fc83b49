//! The answers about the long run against one another, on random towns with mosquitoes.

use crate::*;
use denguelab_core::Input;
use denguelab_core::long_run::{Diagram, InvasionMap, Outcome, Stability, diagram, equilibria};
use proptest::prelude::*;

const BITES: Input = Input::Parameter(0);

/// People who are closed, steady or growing, and partly immune. Treatment that saturates can bend the endemic branch back.
fn town() -> impl Strategy<Value = String> {
    let lives = prop::sample::select(vec![
        ("0", 0.0),
        ("1e-4*N", 1e-4),
        ("1", 1e-4),
        ("3e-4*N", 1e-4),
    ]);
    let or_none = |most: f64| prop_oneof![Just(0.0), 0.1 * most..most];
    (lives, or_none(0.8), or_none(0.02), or_none(1.0), 1.0..4.0f64).prop_map(|((births, deaths), immune, waning, care, mosquitoes)| {
        format!(
            "param b = 0.3\nstate S = 9990*(1 - {immune})\ninfected I = 10\nstate R = 9990*{immune}\nstate U = 1e4\ninfected W = 0\n\
             let N = S + I + R\n-> S : {births}\nS => I : b*W*S/N\nI -> R : I/7 + {care}*I/(1 + I/5)\nR -> S : {waning}*R\n\
             S -> : {deaths}*S\nI -> : {deaths}*I\nR -> : {deaths}*R\n-> U : 1000*{mosquitoes}\nU => W : b*U*I/N\nU -> : U/10\nW -> : W/10"
        )
    })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_map_agrees_with_the_equilibria(text in town()) {
        let model = model(&text);
        let changes: Vec<_> = (0..40).map(|cell| [(BITES, 0.011 + 0.01 * f64::from(cell))]).collect();
        let cells = InvasionMap::new(&instance(&model, &[])).unwrap().row(&changes);
        for (cell, change) in cells.iter().zip(&changes).step_by(3) {
            let found = equilibria(&Instance::new(&model, change).unwrap()).unwrap().list;
            let mut endemic = found.iter().filter(|equilibrium| !equilibrium.strains.is_empty());
            let agrees = match cell.outcome {
                Outcome::NoDisease => endemic.all(|equilibrium| equilibrium.verdict != Stability::Stable),
                Outcome::Established => cell.r0[0] < 1.0 && endemic.any(|equilibrium| equilibrium.verdict == Stability::Stable),
                Outcome::Only(0) => cell.r0[0] > 1.0 && endemic.count() > 0,
                _ => cell.r0[0] > 1.0 && endemic.count() == 0,
            };
            let [(_, biting_rate)] = *change;
            prop_assert!(agrees, "{:?} at {}: {:?}", cell, biting_rate, found);
        }
    }

    #[test]
    fn a_diagram_does_not_depend_on_its_range(text in town(), from in 0.02..0.1f64, to in 0.2..0.6f64) {
        let model = model(&text);
        let points = |from: f64, to: f64| diagram(&instance(&model, &[]), BITES, from, to, &mut |_| {}).unwrap();
        let inside = |found: Diagram| found.points.into_iter().filter(|point| (from..to).contains(&point.value)).collect::<Vec<_>>();
        let narrow = inside(points(from, to));
        let wide = inside(points(0.0, 5.0));
        prop_assert_eq!(narrow.len(), wide.len(), "{:?}\n{:?}", narrow, wide);
        for (narrow, wide) in narrow.iter().zip(&wide) {
            prop_assert_eq!((narrow.kind, narrow.changes_stability), (wide.kind, wide.changes_stability));
            assert_close(narrow.value, wide.value, 1e-5);
        }
    }
}
