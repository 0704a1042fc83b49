//! Textbook models whose equilibria, bifurcations and orbits are known.

use crate::*;
use denguelab_core::long_run::{self, BifurcationKind::*, *};
use denguelab_core::{Input, Note};
use proptest::prelude::*;
use std::f64::consts::TAU;

/// SIS with a recovery that saturates. Its endemic states solve beta·(1 − I) = 0.1 + 1/(1 + 20·I).
const BACKWARD: &str = "param beta = 0.8\nstate S = 0.99\ninfected I = 0.01\nS => I : beta*S*I\nI -> S : 0.1*I + I/(1 + 20*I)";
const SEASONAL_SEIR: &str = "period 365\nparam k = 0.02\nstate S = 0.06\ninfected E = 0.001\ninfected I = 0.001\nlet mu = 0.02/365\n-> S : mu\n\
    S => E : 1800/365*(1 + k*cos(2*pi*t/365))*S*I\nE -> I : 35.84/365*E\nI -> : (100/365 + mu)*I\nS -> : mu*S\nE -> : mu*E";

fn equilibria_of(text: &str, changes: &[(&str, f64)]) -> Vec<Equilibrium> {
    equilibria(&instance(&model(text), changes)).unwrap().list
}

#[track_caller]
fn assert_points_lie_on_their_branches(diagram: &Diagram) {
    for bifurcation in &diagram.points {
        let is_on_branch = diagram.branches[bifurcation.branch]
            .points
            .iter()
            .any(|point| point.value == bifurcation.value && point.state == bifurcation.state);
        assert!(is_on_branch, "{bifurcation:?}");
    }
}

/// The diagram against the first parameter, which must have these points and no warning.
#[track_caller]
fn assert_points(text: &str, from: f64, to: f64, expected: &[(BifurcationKind, f64)]) -> Diagram {
    let diagram = diagram(
        &instance(&model(text), &[]),
        Input::Parameter(0),
        from,
        to,
        &mut |_| {},
    )
    .unwrap();
    assert!(
        diagram
            .points
            .iter()
            .map(|point| point.kind)
            .eq(expected.iter().map(|&(kind, _)| kind)),
        "{:?}",
        diagram.points
    );
    for (point, &(_, value)) in diagram.points.iter().zip(expected) {
        assert_close(point.value, value, 1e-6);
    }
    assert_points_lie_on_their_branches(&diagram);
    assert!(
        !diagram.notes.iter().any(Note::is_warning),
        "{:?}",
        diagram.notes
    );
    diagram
}

#[test]
fn a_conserved_total_does_not_make_a_stable_state_neutral() {
    let found = equilibria_of(&format!("{SIR}R -> S : R/100"), &[]);
    assert_eq!(
        found
            .iter()
            .map(|equilibrium| equilibrium.verdict)
            .collect::<Vec<_>>(),
        [Stability::Saddle, Stability::Stable]
    );
    let infected = 500.0 / 26.0;
    assert_close(found[1].state[1], infected, 1e-10);
    let trace = 0.01 + 0.0005 * infected;
    let determinant = 0.0005 * infected * 0.26;
    let (real_part, _) = found[1].eigenvalues[0];
    assert_close(real_part, -trace / 2.0, 1e-9);
    assert_close(
        found[1].period.unwrap(),
        TAU / (determinant - trace * trace / 4.0).sqrt(),
        1e-9,
    );
}

#[test]
fn a_line_of_equilibria_is_reported_as_one() {
    for recovered in [0.0, 200.0] {
        let found = equilibria_of(SIR, &[("R", recovered), ("S", 990.0 - recovered)]);
        let [only] = &found[..] else {
            panic!("{found:#?}")
        };
        assert_close(only.state[0], 1000.0 - recovered, 1e-12);
        let (real_part, _) = only.eigenvalues[0];
        assert_close(real_part, 0.25 - recovered / 2000.0, 1e-12);
        assert_close(
            only.family
                .as_ref()
                .unwrap()
                .turning_point
                .as_ref()
                .unwrap()[0],
            500.0,
            1e-8,
        );
    }
    assert_eq!(
        equilibria_of(SIR, &[("beta", 0.1)])[0].verdict,
        Stability::Stable
    );
    assert_points(SIR, 0.0, 2.0, &[(Transcritical, 0.25)]);
}

#[test]
fn right_at_the_threshold_there_is_one_neutral_state() {
    let found = equilibria_of(
        "state S = 9\ninfected I = 1\nS => I : 0.025*S*I\nI -> S : I/4",
        &[],
    );
    assert!(
        matches!(&found[..], [only] if only.verdict == Stability::Neutral && only.family.is_none()),
        "{found:#?}"
    );
}

#[test]
fn empty_populations_and_their_thresholds_are_equilibria_too() {
    let found = equilibria_of("state M = 30\n-> M : 0.1*M*(M/20 - 1)*(1 - M/500)", &[]);
    assert_eq!(
        found
            .iter()
            .map(|equilibrium| (equilibrium.state[0].round(), equilibrium.verdict))
            .collect::<Vec<_>>(),
        [
            (0.0, Stability::Stable),
            (20.0, Stability::Source),
            (500.0, Stability::Stable)
        ]
    );
    assert_close(
        equilibria_of("state M = 3\n-> M : M*log(70/M)", &[])
            .last()
            .unwrap()
            .state[0],
        70.0,
        1e-10,
    );
}

#[test]
fn imports_leave_no_disease_free_state() {
    let found = equilibria_of("infected I = 0\n-> I : 2\n=> I : I/4\nI -> : I/2", &[]);
    assert!(matches!(&found[..], [only] if (only.state[0] - 8.0).abs() < 1e-9));
}

#[test]
fn seasons_are_averaged_however_they_enter() {
    let found = equilibria(&instance(
        &model("period 9\nstate X = 1\nlet c = 2 + cos(2*pi*t/9)\n-> X : c*X*c\nX -> : X^2"),
        &[],
    ))
    .unwrap();
    assert_close(found.list[1].state[0], 4.5, 1e-8);
    assert_eq!(found.notes, [Note::Averaged]);
    assert_eq!(
        equilibria(&instance(&model("state X = 1\n-> X : t"), &[])).unwrap_err(),
        Failure::NeverSteady
    );
}

#[test]
fn a_harvested_population_has_its_fold() {
    let diagram = assert_points(
        "param h = 1\nstate X = 80\n-> X : 0.3*X*(1 - X/100)\nX -> : h",
        0.5,
        20.0,
        &[(Fold, 7.5)],
    );
    assert_close(diagram.points[0].state[0], 50.0, 1e-6);
    assert!(
        diagram.branches.len() == 1
            && diagram.branches[0]
                .points
                .iter()
                .all(|point| (point.state[0] - 50.0).abs() < 1e-3
                    || point.stable == (point.state[0] > 50.0))
    );
}

#[test]
fn the_brusselator_and_a_predator_have_their_hopf_points() {
    let diagram = assert_points(
        "param b = 1\nstate X = 1\nstate Y = 1\n-> X : 1.5\nX -> Y : b*X\nY -> X : X^2*Y\nX -> : X",
        0.5,
        6.0,
        &[(Hopf, 3.25)],
    );
    assert_close(diagram.points[0].period.unwrap(), TAU / 1.5, 1e-6);
    // Rosenzweig and MacArthur's model: the predator needs a prey of 2/3, and cycles from K = 1 + 2·(2/3).
    let text = "param K = 1\nstate X = 1\nstate Y = 1\n-> X : X*(1 - X/K)\nX -> Y : X*Y/(1 + X)\nY -> : 0.4*Y";
    assert_points(
        text,
        0.1,
        5.0,
        &[(Transcritical, 2.0 / 3.0), (Hopf, 7.0 / 3.0)],
    );
}

#[test]
fn a_backward_bifurcation_comes_out_whole() {
    // The fold is where 20·beta·I² + (2 − 19·beta)·I + 1.1 − beta has a double root.
    let fold = (164.0 + (164.0f64 * 164.0 - 16.0 * 441.0).sqrt()) / 882.0;
    for (from, to) in [(0.0, 2.0), (0.2, 900.0)] {
        let diagram = assert_points(BACKWARD, from, to, &[(Fold, fold), (Transcritical, 1.1)]);
        assert_eq!(diagram.branches.len(), 2);
        assert!(
            diagram.branches[1]
                .points
                .iter()
                .any(|point| !point.stable && point.value > 1.09)
        );
    }
}

#[test]
fn a_bifurcation_at_the_end_of_a_range_lies_on_its_branch() {
    // The transcritical point is at 1.1, so these ranges leave little or nothing of some branches.
    let model = model(BACKWARD);
    let instance = instance(&model, &[]);
    let mut bifurcations = 0;
    for margin in [0.0, 1e-9, 1e-6, 1e-3] {
        for (from, to) in [(1.1 - margin, 2.0), (0.9, 1.1 + margin)] {
            let diagram = diagram(&instance, Input::Parameter(0), from, to, &mut |_| {}).unwrap();
            assert_points_lie_on_their_branches(&diagram);
            bifurcations += diagram.points.len();
        }
    }
    assert!(bifurcations >= 4);
}

#[test]
fn a_branch_is_followed_round_the_corner_of_a_min() {
    let text = "param beta = 1\nstate S = 0.9\ninfected I = 0.1\nS => I : beta*S*I\nI -> S : 0.1*I + min(I, 0.05)";
    // Past the corner, beta·I·(1 − I) = 0.1·I + 0.05.
    assert_points(
        text,
        0.0,
        2.0,
        &[
            (Fold, 0.2 + 0.03f64.sqrt()),
            (Transcritical, 1.1),
            (Fold, 1.1 / 0.95),
        ],
    );
}

#[test]
fn branches_that_cross_with_the_same_support_or_form_an_isola_are_found() {
    let crossing = assert_points(
        "param p = 1\nstate X = 1\n-> X : (X - 2)*(p - X)",
        1.0,
        3.3,
        &[(Transcritical, 2.0)],
    );
    assert_eq!(crossing.branches.len(), 2);
    let isola = assert_points(
        "param p = 1\nstate X = 1\n-> X : 1 - (X - 3)^2 - (p - 2)^2",
        0.0,
        4.0,
        &[(Fold, 1.0), (Fold, 3.0)],
    );
    assert_eq!(isola.branches.len(), 1);
}

#[test]
fn strains_that_keep_each_other_out_are_mapped_as_such() {
    let text = "param a = 2\nparam b = 2\ninfected A = 1\ninfected B = 1 strain 2\n=> A : a*A\n=> B : b*B\nA -> : (1 + A + 2*B)*A\nB -> : (1 + B + 2*A)*B";
    let model = model(text);
    let mut mapper = InvasionMap::new(&instance(&model, &[])).unwrap();
    let outcomes = [(0.5, 0.9), (2.0, 0.5), (1.2, 3.0), (2.0, 2.5)].map(|(a, b)| {
        mapper
            .cell(&[(Input::Parameter(0), a), (Input::Parameter(1), b)])
            .outcome
    });
    assert_eq!(
        outcomes,
        [
            Outcome::NoDisease,
            Outcome::Only(0),
            Outcome::Only(1),
            Outcome::FirstToArrive
        ]
    );
    let sir = crate::model(SIR);
    assert_eq!(
        InvasionMap::new(&instance(&sir, &[]))
            .unwrap()
            .cell(&[])
            .outcome,
        Outcome::Passing
    );
}

#[test]
fn floquet_multipliers_of_a_seasonal_sis_model_are_the_closed_form() {
    let text = "period 30\nstate S = 9\ninfected I = 1\nS => I : 0.03*(1 + 0.8*cos(2*pi*t/30))*S*I\nI -> S : I/5";
    let (found, notes) = orbits(&instance(&model(text), &[]), &mut |_| {}).unwrap();
    assert!(
        notes.is_empty()
            && found
                .iter()
                .map(|orbit| (orbit.stable, orbit.multipliers.len()))
                .eq([(false, 1), (true, 1)]),
        "{found:?}"
    );
    let (disease_free_multiplier, _) = found[0].multipliers[0];
    let (endemic_multiplier, _) = found[1].multipliers[0];
    assert_close(disease_free_multiplier, 3f64.exp(), 1e-6);
    assert_close(endemic_multiplier, (-3f64).exp(), 1e-4);
    assert_close(found[1].columns[1][365], found[1].columns[1][0], 1e-7);
}

/// Aron and Schwartz (1984) found the yearly cycle of this model to double, and then to give way to chaos.
#[test]
fn stronger_seasons_give_a_two_year_cycle_and_then_chaos() {
    let model = model(SEASONAL_SEIR);
    let cycles = [0.05, 0.2, 0.28].map(|k| {
        long_run::yearly_sample(&instance(&model, &[("k", k)]), 400)
            .unwrap()
            .cycle
    });
    assert_eq!(cycles, [Some(1), Some(2), None]);
    let (mut found, _) = orbits(&instance(&model, &[("k", 0.2)]), &mut |_| {}).unwrap();
    let doubled = found.remove(1);
    let (real_part, _) = doubled.multipliers[0];
    assert!(real_part < -1.0 && !doubled.stable);
}

#[test]
fn the_map_marks_where_an_endemic_state_outlasts_the_threshold() {
    let fold = (164.0 + (164.0f64 * 164.0 - 16.0 * 441.0).sqrt()) / 882.0;
    let model = model(BACKWARD);
    let betas: Vec<f64> = (0..100)
        .map(|cell| 0.013 + 0.015 * f64::from(cell))
        .collect();
    let changes: Vec<_> = betas
        .iter()
        .map(|&beta| [(Input::Parameter(0), beta)])
        .collect();
    for (cell, beta) in InvasionMap::new(&instance(&model, &[]))
        .unwrap()
        .row(&changes)
        .iter()
        .zip(betas)
    {
        let expected = match beta {
            1.1.. => Outcome::Only(0),
            _ if beta > fold => Outcome::Established,
            _ => Outcome::NoDisease,
        };
        assert_eq!(cell.outcome, expected, "at {beta}");
    }
}

#[test]
fn a_closed_outbreak_hides_no_state_or_fold_of_the_mosquitoes_beside_it() {
    let text = "param h = 0.016\nstate S = 990\ninfected I = 10\nstate R = 0\nstate M = 90\n\
                S => I : M*S*I/1e5\nI -> R : I/5\n-> M : M*M*(1 - M/100)/1000\nM -> : h*M";
    let mut mosquitoes: Vec<f64> = equilibria_of(text, &[])
        .iter()
        .map(|equilibrium| equilibrium.state[3].round())
        .collect();
    mosquitoes.sort_by(f64::total_cmp);
    assert_eq!(mosquitoes, [0.0, 20.0, 80.0]);
    for (from, to) in [(0.02, 0.03), (0.001, 0.1), (0.018, 2.0)] {
        let found = diagram(
            &instance(&model(text), &[]),
            Input::Parameter(0),
            from,
            to,
            &mut |_| {},
        )
        .unwrap();
        let folds: Vec<_> = found
            .points
            .iter()
            .filter(|point| point.kind == Fold)
            .collect();
        assert!(
            folds.len() == 1 && !found.notes.iter().any(Note::is_warning),
            "{:?} {:?}",
            found.points,
            found.notes
        );
        assert_close(folds[0].value, 0.025, 1e-6);
    }
}

#[test]
fn a_pitchfork_is_distinguished_from_a_transcritical_point() {
    let is_pitchfork = |rate: &str, value: f64| {
        let text = format!("param p = 1\nstate X = 1\n-> X : {rate}");
        assert_points(&text, 0.5, 2.5, &[(Transcritical, value)]).points[0].pitchfork
    };
    assert!(is_pitchfork("(X - 2)*(p - 1 - (X - 2)^2)", 1.0));
    assert!(is_pitchfork("X*(p - 1 - X^2)", 1.0));
    assert!(!is_pitchfork("X*(p - 1 - X)", 1.0));
    assert!(!is_pitchfork("(X - 2)*(p - X)", 2.0));
}

#[test]
fn a_hopf_point_says_whether_it_changes_stability_and_on_which_branch() {
    // Z rests at 0, where it is unstable, or at 1.
    let text = "param b = 1\nstate X = 1\nstate Y = 1\nstate Z = 1\n-> X : 1.5\nX -> Y : b*X\nY -> X : X^2*Y\nX -> : X\n-> Z : Z*(1 - Z)";
    let found = assert_points(text, 0.5, 6.0, &[(Hopf, 3.25), (Hopf, 3.25)]);
    for point in &found.points {
        let z = found.branches[point.branch].points[0].state[2];
        assert_eq!(
            [
                point.state[2] > 0.5,
                point.changes_stability,
                point.stable_below
            ],
            [z > 0.5; 3]
        );
    }
}

#[test]
fn a_transient_outbreak_and_a_branch_that_ends_with_the_range_give_no_warning() {
    assert_eq!(
        equilibria(&instance(&model(SIR), &[])).unwrap().notes,
        [Note::OutbreakPasses { strain: 1 }]
    );
    let sis = model(&SIR.replace("I -> R", "I -> S"));
    for (from, to) in [(0.0, 0.25), (0.25, 1.0), (0.0, 0.250_001)] {
        let found = diagram(
            &instance(&sis, &[]),
            Input::Parameter(0),
            from,
            to,
            &mut |_| {},
        )
        .unwrap();
        assert!(
            !found.notes.iter().any(Note::is_warning),
            "{:?}",
            found.notes
        );
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn both_roots_of_a_backward_bifurcation_are_found(beta in 0.2..1.5f64) {
        let a = 20.0 * beta;
        let b = 2.0 - 19.0 * beta;
        let c = 1.1 - beta;
        let roots = [-1.0, 1.0].map(|sign| (-b + sign * (b * b - 4.0 * a * c).sqrt()) / (2.0 * a));
        let expected: Vec<f64> = [0.0].into_iter().chain(roots.into_iter().filter(|&root| root > 0.0)).collect();
        let found = equilibria_of(BACKWARD, &[("beta", beta)]);
        prop_assert_eq!(found.len(), expected.len());
        for (equilibrium, root) in found.iter().zip(expected) {
            assert_close(equilibrium.state[1], root, 1e-8);
        }
    }
}

#[test]
fn a_model_of_shares_keeps_two_mosquitoes_a_person_and_no_share_past_its_whole() {
    let states = |text: &str| -> Vec<Vec<f64>> {
        let model = model(text);
        assert!(model.proportions());
        equilibria(&instance(&model, &[]))
            .unwrap()
            .list
            .into_iter()
            .map(|found| found.state)
            .collect()
    };
    let found = states(
        "S' = 0.001 (1 - S) - 0.3 S Y\nI' = 0.3 S Y - 0.2 I\nX' = 0.2 - 0.3 X I - 0.1 X\nY' = 0.3 X I - 0.1 Y\nS(0) = 0.99, I(0) = 0.01, X(0) = 1",
    );
    assert_eq!(found.len(), 2);
    for state in &found {
        assert_close(state[2] + state[3], 2.0, 1e-9);
    }
    // The other root of this one is 3.
    assert_eq!(
        states("proportions\ninfected x = 0.1\n=> x : x*(1 - x)\nx -> : x*(3 - x^2)/3").len(),
        1
    );
}
