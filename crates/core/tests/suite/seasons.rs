use crate::reproduction::{r0, refusal, with_numbers};
use crate::*;
use denguelab_core::Note;
use proptest::prelude::*;
use std::f64::consts::TAU;

const SEIR: &str = "
    period 365
    param beta = 0.4
    param k = 0.8
    param sigma = 0.2
    param shift = 0
    infected E = 1
    infected I = 1
    => E : beta*max(0, 1 + k*cos(2*pi*(t + shift)/365))*I
    E -> I : sigma*E
    I -> : I/5
";

#[test]
fn with_one_compartment_r0_is_the_ratio_of_the_means() {
    let text = "period 365\ninfected I = 1\n=> I : if(cos(2*pi*t/365) > 0.5, 300, 0)*I\nI -> : (40 + 30*sin(2*pi*t/365))*I";
    with_numbers(text, &[], |numbers| {
        assert_close(numbers.r0().unwrap(), 2.5, 1e-8);
        assert_close(numbers.growth_rate().unwrap(), 60.0, 1e-8);
    });
}

#[test]
fn a_year_that_overflows_a_float_still_has_its_exponent() {
    // Every rate shares one factor with mean 1, which only changes the clock.
    let text = "period 365\ninfected E = 1\ninfected I = 1\nlet c = 1 + 0.9*sin(2*pi*t/365)\n=> E : 90*c*I\nE -> I : 10*c*E\nI -> : 10*c*I";
    with_numbers(text, &[], |numbers| {
        assert_close(numbers.r0().unwrap(), 9.0, 1e-7);
        assert_close(numbers.growth_rate().unwrap(), 20.0, 1e-7);
    });
}

#[test]
fn a_very_fast_stage_drops_out() {
    assert_close(
        with_numbers(SEIR, &[("sigma", 1e7)], |numbers| numbers.r0().unwrap()),
        2.0,
        1e-6,
    );
}

#[test]
fn two_patches_that_barely_touch_have_their_exact_r0() {
    // A symmetric coupling and one shared season commute, so the mean rates give R₀.
    let text = "period 365\ninfected A = 1\ninfected B = 1\nlet c = 1 + cos(2*pi*t/365)\n\
                => A : c*(0.3*A + 1e-5*B)\n=> B : c*(1e-5*A + 0.30002*B)\nA -> : A/10\nB -> : B/10";
    assert_close(r0(text), 10.0 * (0.30001 + 2f64.sqrt() * 1e-5), 1e-7);
}

#[test]
fn seasons_count_only_when_they_affect_a_rate() {
    assert_eq!(
        with_numbers(SEIR, &[("k", 0.0)], |numbers| numbers.period()),
        None
    );
    assert_eq!(
        with_numbers(SEIR, &[], |numbers| numbers.period()),
        Some(365.0)
    );
    assert_close(
        r0(&format!("{SIR}output clock = t\ntally days = 0 : t")),
        2.0,
        1e-14,
    );
    assert_close(
        r0("param k = 0\ninfected I = 1\n=> I : I + k*I*abs(cos(t))\nI -> : I/2"),
        2.0,
        1e-14,
    );
}

#[test]
fn a_period_that_the_rates_do_not_keep_is_reported() {
    let text = "period 365\ninfected I = 1\n=> I : (1 + cos(2*pi*t/360))*I\nI -> : I";
    with_numbers(text, &[], |numbers| {
        assert_eq!(numbers.notes(), [Note::NotPeriodic { period: 365.0 }])
    });
    with_numbers(SEIR, &[("k", 3.0)], |numbers| {
        assert_eq!(numbers.notes(), [])
    });
}

#[test]
fn what_happens_only_once_is_left_out() {
    for factor in [
        "if(t < 100, 1, 0.3)",
        "if(abs(t - 50) < 9, 0, 1)",
        "1 - exp(-(t - 70)^2)",
    ] {
        let text = format!(
            "period 365\ninfected I = 1\n=> I : ({factor})*(2 + cos(2*pi*t/365))*I\nI -> : I"
        );
        with_numbers(&text, &[], |numbers| {
            assert_close(numbers.r0().unwrap(), 2.0, 1e-8);
            assert_eq!(numbers.notes(), [Note::OneOffLeftOut]);
        });
    }
}

#[test]
fn the_orbit_of_a_slow_population_is_the_closed_form() {
    for (mu, period) in [(0.1, 365.0), (1.0 / 25550.0, 365.0), (1.0 / 25550.0, 7.0)] {
        let text = format!(
            "period {period}\nstate S = 5\ninfected I = 0\n-> S : 1 + cos(2*pi*t/{period})\nS -> : {mu}*S\nS => I : S*I\nI -> : I"
        );
        with_numbers(&text, &[], |numbers| {
            let omega: f64 = TAU / period;
            assert_close(
                numbers.disease_free()[0],
                1.0 / mu + mu / (mu * mu + omega * omega),
                1e-7,
            );
            let orbit = numbers.disease_free_orbit(&[period / 4.0]).unwrap();
            let (_, susceptible) = &orbit[0];
            let quarter = susceptible[0];
            assert_close(quarter, 1.0 / mu + omega / (mu * mu + omega * omega), 1e-7);
            assert_close(numbers.r0().unwrap(), 1.0 / mu, 1e-7);
        });
    }
}

#[test]
fn an_orbit_keeps_a_conserved_total() {
    let text = format!(
        "{SIR}period 365\nstate V = 0\nS -> V : 1e-4*(1 + cos(2*pi*t/365))*S\nV -> S : 1e-4*V"
    );
    with_numbers(&text, &[], |numbers| {
        let state = numbers.disease_free();
        assert_close(state[0] + state[3], 1000.0, 1e-8);
        assert_close(state[0], 500.0, 1e-3);
    });
}

#[test]
fn a_slow_logistic_population_leaves_zero_for_its_orbit() {
    let text = "period 365\nstate M = 0.001\ninfected I = 0\n-> M : 0.0005*(1 + cos(2*pi*t/365))*M - 1e-6*M^2\nM => I : M*I/100\nI -> : I";
    assert_close(r0(text), 5.0, 1e-6);
}

#[test]
fn seasonal_mosquitoes_that_grow_for_ever_have_no_r0() {
    let text = "period 365\nstate H = 1\nstate S = 1\ninfected I = 0\n-> S : 1 + cos(2*pi*t/365)\nS => I : S*I\nI -> : I";
    assert_eq!(refusal(text), Failure::Unsettled { name: "S".into() });
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn at_r0_equal_to_1_a_plain_run_neither_grows_nor_fades(k in 0.1..3.0f64, sigma in 0.02..2.0f64, shift in -365.0..365.0f64) {
        let number = with_numbers(SEIR, &[("k", k), ("sigma", sigma)], |numbers| numbers.r0().unwrap());
        let model = model(SEIR);
        let critical = instance(&model, &[("k", k), ("sigma", sigma), ("shift", shift), ("beta", 0.4 / number)]);
        let result = simulate(&critical, &[1095.0, 1460.0]).unwrap();
        assert_close(result.columns[1][1], result.columns[1][0], 1e-5);
    }
}

#[test]
fn from_person_to_person_is_the_square_of_a_seasonal_r0_only_if_the_hosts_alternate() {
    let text =
        "period 365\nparam direct = 0\ninfected I = 1\ninfected V = 0\ngroup \"People\" : I\ngroup \"Vectors\" : V
        => I : 0.3*V + direct*I\n=> V : 0.2*(1 + 0.9*cos(2*pi*t/365))*I\nI -> : I/7\nV -> : V/14";
    let model = model(text);
    let numbers = |direct: f64| {
        let mut reproduction = Reproduction::new(&instance(&model, &[("direct", direct)])).unwrap();
        (
            reproduction.r0().unwrap().powi(2),
            reproduction.person_to_person().unwrap(),
        )
    };
    let (r0_squared, person_to_person) = numbers(0.0);
    // With any direct transmission at all, the number is found by a numerical search.
    let (_, searched) = numbers(1e-12);
    assert_close(person_to_person, searched, 1e-6);
    assert_close(person_to_person, r0_squared, 1e-12);
    let (r0_squared, person_to_person) = numbers(0.2);
    assert!(person_to_person < 0.9 * r0_squared);
}

/// Linked patches in a line, each with its rates of infection and recovery and the phase of its seasons. With `amplitude` they
/// are the steady patches in units that oscillate through the year, which changes the means but neither R₀ nor the growth rate.
fn line_of_patches(patches: &[(f64, f64, f64)], link: f64, amplitude: f64) -> String {
    let unit = |k: usize| {
        let (_, _, phase) = patches[k];
        format!("exp({amplitude}*sin(2*pi*t/365 + {phase}))")
    };
    let patch = |(k, &(beta, gamma, phase)): (usize, &(f64, f64, f64))| {
        let neighbours = [
            k.checked_sub(1),
            Some(k + 1).filter(|&next| next < patches.len()),
        ];
        let inflow = |j: usize| format!(" + {link}*I{j}*{}/{}", unit(k), unit(j));
        let inflows: String = neighbours.into_iter().flatten().map(inflow).collect();
        format!(
            "infected I{k} = 1\n=> I{k} : {beta}*I{k}{inflows}\n\
             I{k} -> : ({gamma} - {amplitude}*2*pi/365*cos(2*pi*t/365 + {phase}))*I{k}\n"
        )
    };
    "period 365\n".to_owned() + &patches.iter().enumerate().map(patch).collect::<String>()
}

fn assert_same_as_steady(patches: &[(f64, f64, f64)], link: f64, amplitude: f64) {
    let [seasonal, steady] = [amplitude, 0.0].map(|amplitude| {
        with_numbers(&line_of_patches(patches, link, amplitude), &[], |numbers| {
            assert_eq!(numbers.period().is_some(), amplitude > 0.0);
            [numbers.r0().unwrap(), numbers.growth_rate().unwrap()]
        })
    });
    assert_close(seasonal[0], steady[0], 1e-7);
    assert_close(seasonal[1], steady[1], 1e-7);
}

#[test]
fn the_patch_that_grows_fastest_is_found_far_from_the_one_that_sets_r0() {
    let mut patches: Vec<_> = (0..12).map(|k| (0.1, 0.2, f64::from(k))).collect();
    patches[0] = (0.3, 0.1, 0.0);
    patches[11] = (0.81, 0.6, 2.0);
    assert_same_as_steady(&patches, 1e-5, 1.5);
}

proptest! {
    #![proptest_config(Config { max_shrink_iters: 0, ..seeded(12) })]

    #[test]
    fn patches_with_different_seasons_have_the_numbers_of_the_equivalent_steady_patches(
        patches in prop::collection::vec((-1.0..1.0f64, 0.0..TAU), 2..12),
        (similarity, weakness) in (1.0..4.0f64, 1.0..10.0f64),
        amplitude in prop::sample::select(vec![1.5f64, 8.0, 30.0]),
    ) {
        let patch = |&(offset, phase): &(f64, f64)| (0.3 + offset * 10f64.powf(-similarity), 0.15, phase);
        // In the oscillating units, the links must stay weak all year.
        let link = 10f64.powf(-weakness) * (-2.0 * amplitude).exp();
        assert_same_as_steady(&patches.iter().map(patch).collect::<Vec<_>>(), link, amplitude);
    }
}
