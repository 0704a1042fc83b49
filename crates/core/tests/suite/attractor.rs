//! The long run of systems whose attractor is known.

use crate::*;
use denguelab_core::long_run::{Attractor, AttractorKind, attractor};
use std::f64::consts::TAU;

fn attractor_of(text: &str) -> Attractor {
    attractor(&instance(&model(text), &[]), 0, 3e8).unwrap()
}

/// The normal form of a Hopf point, about (5, 5). Its cycle has the radius √a and takes 10 days.
fn hopf(a: f64) -> String {
    format!(
        "state X = 5.5\nstate Y = 5\nlet x = X - 5\nlet y = Y - 5\nlet pull = {a} - x^2 - y^2
         X' = pull*x - 2*pi*y/10\nY' = pull*y + 2*pi*x/10"
    )
}

#[test]
fn a_run_settles_before_a_hopf_point_and_cycles_past_it() {
    let before = attractor_of(&hopf(-0.01));
    let past = attractor_of(&hopf(0.04));
    assert_eq!(
        (before.fate, past.fate),
        (AttractorKind::Steady, AttractorKind::Cycle)
    );
    assert_close(before.exponent.unwrap(), -0.01, 1e-6);
    assert_close(past.period.unwrap(), 10.0, 1e-5);
    assert_eq!((past.peaks.len(), past.troughs.len()), (1, 1));
    assert_close(past.peaks[0], 5.2, 1e-5);
    assert_close(past.troughs[0], 4.8, 1e-5);
}

/// Sprott (2003) gives 0.9056.
#[test]
fn the_lorenz_system_has_its_exponent() {
    let found = attractor_of(
        "state X = 101\nstate Y = 101\nstate Z = 120\nlet x = X - 100\nlet y = Y - 100\nlet z = Z - 100
         X' = 10*(y - x)\nY' = x*(28 - z) - y\nZ' = x*y - 8*z/3",
    );
    assert_eq!(found.fate, AttractorKind::Chaos);
    assert_close(found.exponent.unwrap(), 0.9056, 0.05);
}

#[test]
fn values_that_change_sign_and_change_quickly_get_a_verdict() {
    let lorenz = model(
        "x' = 10 (y - x)\ny' = x (28 - z) - y\nz' = x y - 8 z/3\nx(0) = 2, y(0) = 3, z(0) = 20",
    );
    let found = attractor(&instance(&lorenz, &[]), 0, 1e9).unwrap();
    assert_eq!(found.fate, AttractorKind::Chaos);
    assert_close(found.exponent.unwrap(), 0.9056, 0.05);
    // Van der Pol's oscillator.
    assert_close(
        attractor_of("x' = y\ny' = (1 - x^2) y - x\nx(0) = 2")
            .period
            .unwrap(),
        6.663_286_859,
        1e-5,
    );
}

#[test]
fn a_forced_population_has_the_amplitude_of_its_closed_form() {
    let found = attractor_of("period 10\nstate M = 1\n-> M : 2 + cos(2*pi*t/10)\nM -> : M/5");
    assert_eq!(
        (found.fate, found.period),
        (AttractorKind::Cycle, Some(10.0))
    );
    assert_close(
        found.peaks[0],
        10.0 + 0.2f64.hypot(TAU / 10.0).recip(),
        1e-5,
    );
}

#[test]
fn a_yearly_cycle_that_is_reached_slowly_has_the_peaks_of_the_cycle_itself() {
    let peak = |start: f64| {
        let found = attractor_of(&format!(
            "period 365\nstate S = {start}\ninfected I = 1e-4\n-> S : 1/25000\nS, I -> : self/25000
             S => I : 0.4*(1 + 0.01*cos(2*pi*t/365))*S*I\nI -> : I/5"
        ));
        assert_eq!(
            (found.fate, found.period),
            (AttractorKind::Cycle, Some(365.0))
        );
        found.peaks[0] - found.troughs[0]
    };
    assert_close(peak(0.5), peak(0.49), 1e-3);
}

#[test]
fn an_infection_that_dies_out_under_seasons_is_steady_and_holds_no_strain() {
    let found = attractor_of(
        "period 365\nstate S = 1\ninfected I = 0.1\nS => I : 0.1*(1 + cos(2*pi*t/365))*S*I\nI -> S : I/5",
    );
    assert_eq!(
        (found.fate, found.strains),
        (AttractorKind::Steady, Vec::new())
    );
}
