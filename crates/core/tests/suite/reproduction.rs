use crate::*;
use denguelab_core::{Note, Reproduction, crossings, effective_number, outbreak, r0_curve};
use proptest::prelude::*;

pub const HOST_AND_VECTOR: &str = "
    param a = 0.3
    param b = 0.4
    param mu = 0.1
    state S = 1000
    infected I = 1
    state R = 0
    state U = 50
    infected W = 0
    let N = S + I + R
    S => I : a*W*S/N
    I -> R : I/7
    -> U : 200
    U => W : b*U*I/N
    U -> : mu*U
    W -> : mu*W
";

pub fn with_numbers<T>(
    text: &str,
    changes: &[(&str, f64)],
    ask: impl FnOnce(&mut Reproduction<'_>) -> T,
) -> T {
    let model = model(text);
    ask(&mut Reproduction::new(&instance(&model, changes))
        .unwrap_or_else(|failure| panic!("{failure}")))
}

pub fn r0(text: &str) -> f64 {
    with_numbers(text, &[], |numbers| numbers.r0().unwrap())
}

pub fn refusal(text: &str) -> Failure {
    Reproduction::new(&instance(&model(text), &[]))
        .and_then(|mut numbers| numbers.r0())
        .unwrap_err()
}

#[test]
fn a_closed_population_keeps_its_total() {
    with_numbers(SIR, &[("R", 250.0)], |numbers| {
        assert_eq!(numbers.disease_free(), [1000.0, 0.0, 250.0]);
        assert_close(numbers.r0().unwrap(), 1.6, 1e-14);
        assert_close(numbers.person_to_person().unwrap(), 1.6, 1e-14);
        assert_close(numbers.growth_rate().unwrap(), 0.15, 1e-14);
    });
}

#[test]
fn a_total_is_kept_through_fast_and_slow_exchange() {
    let text = format!("{SIR}\nstate V = 0\nS -> V : 1e6*S\nV -> S : 3e6*V\nR -> S : R/50000");
    with_numbers(&text, &[("R", 200.0)], |numbers| {
        assert_close(numbers.disease_free()[0], 900.0, 1e-8);
        assert_eq!(numbers.disease_free()[2], 0.0);
    });
}

#[test]
fn the_infected_go_back_along_their_first_inflow_or_are_dropped() {
    let text = "state S = 10\ninfected E = 1\ninfected I = 2\ninfected W = 4\nI -> E : I\nS => E : S*W\nE -> I : E\nI -> : I\n=> W : I\nW -> : W";
    with_numbers(text, &[], |numbers| {
        assert_eq!(numbers.disease_free(), [13.0, 0.0, 0.0, 0.0])
    });
}

#[test]
fn a_population_reaches_the_steady_state_that_its_start_leads_to() {
    let text = "state M = 30\ninfected I = 0\n-> M : 0.1*M*(M/20 - 1)*(1 - M/500)\nM => I : M*I/1000\nI -> : I/10";
    assert_close(r0(text), 5.0, 1e-9);
    let beside_people = format!("state S = 1\n{text}");
    assert_eq!(
        with_numbers(&beside_people, &[("M", 15.0)], |numbers| numbers
            .r0()
            .unwrap()),
        0.0
    );
    assert_close(
        r0(
            "state M = 1e-9\ninfected I = 0\n-> M : 0.01*M*(1 - M/500)\nM => I : M*I/1000\nI -> : I/10",
        ),
        5.0,
        1e-9,
    );
}

#[test]
fn an_import_is_left_out_and_the_rest_of_its_flow_kept() {
    with_numbers(
        "state S = 100\ninfected I = 0\nS => I : (0.004*I + 0.01)*S\nI -> : I/5",
        &[],
        |numbers| {
            assert_close(numbers.r0().unwrap(), 2.0, 1e-14);
            assert_eq!(
                numbers.notes(),
                [Note::ImportLeftOut {
                    name: "I".into(),
                    line: 3
                }]
            );
        },
    );
}

#[test]
fn branches_at_zero_infection_are_those_of_a_first_few_cases() {
    for rate in [
        "max(0, I)",
        "max(I, 0)",
        "abs(I)",
        "if(I > 0, I, 0)",
        "min(I, 50)",
        "I^1",
        "1 - exp(-I)",
        "I + I^1.5",
    ] {
        assert_close(
            r0(&format!("infected I = 1\n=> I : 0.6*({rate})\nI -> : I/5")),
            3.0,
            1e-14,
        );
    }
}

#[test]
fn infection_that_lasts_by_itself_has_an_unbounded_r0() {
    assert_eq!(
        r0("state S = 9\ninfected I = 1\nS => I : S*I"),
        f64::INFINITY
    );
    assert_eq!(
        r0("infected A = 1\ninfected B = 0\n=> A : B\nA -> B : 0.1*A\nB -> A : 0.3*B"),
        f64::INFINITY
    );
    let one_of_two = "infected A = 1\ninfected B = 1 strain 2\n=> A : A\nA -> : A/2\n-> B : B";
    assert_eq!(
        with_numbers(one_of_two, &[], |numbers| numbers.strains().unwrap()),
        [(1, 2.0), (2, f64::INFINITY)]
    );
}

#[test]
fn a_count_that_grows_for_ever_does_not_stand_in_the_way() {
    with_numbers(
        &format!("{SIR}\nstate D = 0\n-> S : 1\nS -> D : S/1000"),
        &[],
        |numbers| {
            assert_close(numbers.r0().unwrap(), 2.0, 1e-9);
            assert!(numbers.disease_free()[3].is_nan());
            assert_eq!(numbers.notes(), [Note::Unsettled { name: "D".into() }]);
        },
    );
}

#[test]
fn a_model_without_an_r0_says_why() {
    assert_eq!(refusal("state X = 1"), Failure::NoInfected);
    assert_eq!(
        refusal("infected I = 1\n=> I : I*exp(-t)\nI -> : I"),
        Failure::NoPeriod
    );
    assert_eq!(
        refusal("infected I = 1\n=> I : sqrt(I)\nI -> : I"),
        Failure::NoSlope { line: 2 }
    );
    for growth in ["1", "0.01*S"] {
        assert_eq!(
            refusal(&format!(
                "state H = 1\nstate S = 1\ninfected I = 1\n-> S : {growth}\nS => I : S*I\nI -> : I"
            )),
            Failure::Unsettled { name: "S".into() }
        );
    }
    let cycling = "state S = 2\nstate P = 1\ninfected I = 0\n-> S : S - S*P\n-> P : S*P - P\nS => I : S*I\nI -> : I";
    assert!(matches!(refusal(cycling), Failure::Unsettled { .. }));
    let emptied =
        "state H = 1\nstate U = 9\ninfected W = 0\nU -> : U\nU => W : U*W\nW -> : W/(U + W)";
    assert_eq!(refusal(emptied), Failure::DiesOut { name: "U".into() });
    assert_eq!(
        refusal("infected I = 1\n=> I : -I\nI -> : I"),
        Failure::NegativeInfection
    );
    with_numbers("infected I = 1\n-> I : I\nI -> : 2*I", &[], |numbers| {
        assert_eq!(numbers.notes(), [Note::NoNewInfections])
    });
}

#[test]
fn the_curve_of_r0_reports_progress_and_marks_its_crossing() {
    let model = model(&format!("{SIR}compare once = beta\ncompare twice = 2*beta"));
    let beta = model.input_named("beta").unwrap();
    let mut shares = Vec::new();
    let curve = r0_curve(
        &instance(&model, &[("beta", 1.7)]),
        beta,
        0.0,
        2.0,
        &mut |share| shares.push(share),
    )
    .unwrap();
    assert!(shares.len() > 50 && shares.is_sorted());
    assert!(
        curve
            .values
            .iter()
            .zip(&curve.r0)
            .all(|(beta, r0)| (r0 - 4.0 * beta).abs() < 1e-12)
    );
    assert_close(curve.crossings[0], 0.25, 1e-9);
    assert_eq!(
        curve.comparisons,
        [
            curve.values.clone(),
            curve.values.iter().map(|beta| 2.0 * beta).collect()
        ]
    );
}

#[test]
fn the_effective_number_is_1_at_the_peak_and_at_an_endemic_state() {
    let sir = model(SIR);
    let start = instance(&sir, &[]);
    let peak = outbreak(&start, 200.0, (0.0, 200.0)).unwrap().peak.unwrap();
    let (_, values) = effective_number(&start, peak.day)
        .unwrap()
        .strains
        .remove(0);
    assert_close(values[0], 1.98, 1e-12);
    assert_close(values[values.len() - 1], 1.0, 1e-4);

    let endemic = model(&format!("{HOST_AND_VECTOR}R -> S : R/30"));
    let (_, values) = effective_number(&instance(&endemic, &[]), 5000.0)
        .unwrap()
        .strains
        .remove(0);
    assert_close(values[values.len() - 1], 1.0, 1e-6);
}

#[test]
fn every_crossing_of_1_is_found_and_a_jump_is_not_taken_for_one() {
    let search = |rate: &str, from: f64, to: f64| {
        let model = model(&format!(
            "param x = 1\ninfected I = 1\n=> I : ({rate})*I\nI -> : I"
        ));
        crossings(
            &instance(&model, &[]),
            model.input_named("x").unwrap(),
            from,
            to,
        )
        .unwrap()
    };
    let (values, _) = search("2 - (x - 3)^2", 1.7, 4.3);
    assert_eq!(values.len(), 2);
    assert_close(values[0], 2.0, 1e-9);
    assert_close(values[1], 4.0, 1e-9);
    let (values, _) = search("x", 1.0, 2.0);
    assert_eq!(values, [1.0]);
    let (values, _) = search("x", 2.0, 3.0);
    assert_eq!(values, []);
    let (values, _) = search("0.003/x", 0.0, 1000.0);
    assert_close(values[0], 0.003, 1e-9);
    let (values, notes) = search("if(x > 1.234, 2, 0.5)", 0.0, 3.0);
    assert!(
        values.is_empty()
            && matches!(notes[..], [Note::Jump { value, .. }] if (value - 1.234).abs() < 1e-8),
        "{notes:?}"
    );
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn for_a_host_and_a_vector_the_person_to_person_number_is_r0_squared(a in 0.01..2.0f64, b in 0.01..2.0f64, mu in 0.02..0.5f64) {
        with_numbers(HOST_AND_VECTOR, &[("a", a), ("b", b), ("mu", mu)], |numbers| {
            let squared = a * b * 7.0 / mu * (200.0 / mu) / 1001.0;
            assert_close(numbers.r0().unwrap(), squared.sqrt(), 1e-9);
            assert_close(numbers.person_to_person().unwrap(), squared, 1e-9);
            assert_eq!(numbers.growth_rate().unwrap() > 0.0, squared > 1.0);
            assert_close(numbers.matrices().unwrap().next_generation.unwrap()[0][1], a / mu, 1e-12);
        });
    }

    #[test]
    fn dividing_human_infection_by_the_person_to_person_number_brings_r0_to_1(a in 0.1..2.0f64, inherited in 0.0..0.09f64) {
        let text = format!("{HOST_AND_VECTOR}=> W : {inherited}*W");
        let number = with_numbers(&text, &[("a", a)], |numbers| numbers.person_to_person().unwrap());
        assert_close(with_numbers(&text, &[("a", a / number)], |numbers| numbers.r0().unwrap()), 1.0, 1e-9);
    }
}

#[test]
fn linear_equations_reach_the_steady_state_that_their_start_leads_to() {
    let steady_state = |flows: &str| {
        let text = format!(
            "state A = 30\nstate B = 10\ninfected I = 0\nA => I : A*I/100\nI -> : I\nA -> B : A/3\nB -> A : B/7\n{flows}"
        );
        with_numbers(&text, &[], |numbers| numbers.disease_free()[..2].to_vec())
    };
    for (flows, expected) in [
        ("", [12.0, 28.0]),
        ("-> A : 6\nB -> : B/7", [36.0, 42.0]),
        ("-> A : if(A < 1e3, 6, 0)\nB -> : B/7", [36.0, 42.0]),
    ] {
        for (found, exact) in steady_state(flows).into_iter().zip(expected) {
            assert_close(found, exact, 1e-7);
        }
    }
}
