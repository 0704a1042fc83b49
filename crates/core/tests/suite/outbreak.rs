use crate::*;
use denguelab_core::outbreak;

#[test]
fn the_peak_and_total_of_sir_are_the_textbook_ones() {
    let model = model(SIR);
    let result = outbreak(&instance(&model, &[]), 400.0, (0.0, 400.0)).unwrap();
    assert_close(
        result.peak.unwrap().value,
        1000.0 - 500.0 * (1.0 + (990.0f64 / 500.0).ln()),
        1e-7,
    );
    let total = result.total_cases.unwrap();
    assert_close(
        990.0 - total,
        990.0 * (-2.0 * (total + 10.0) / 1000.0).exp(),
        1e-7,
    );
    assert_eq!(result.weekly_cases.len(), 57);
}

#[test]
fn a_peak_narrower_than_a_row_is_kept() {
    let model = model(SIR);
    let result = outbreak(&instance(&model, &[]), 500_000.0, (0.0, 500_000.0)).unwrap();
    let highest = result.columns[1].iter().copied().fold(0.0, f64::max);
    assert_close(highest, result.peak.unwrap().value, 5e-3);
    assert!(result.t.len() < 1100 && result.t.is_sorted());
}

#[test]
fn a_week_of_almost_no_cases_is_not_lost_against_the_total() {
    let model = model("infected I = 1000\nI -> : I/7\ntally cases = 0 : I/7");
    let weeks = outbreak(&instance(&model, &[]), 700.0, (10.0, 20.0))
        .unwrap()
        .weekly_cases;
    assert_close(weeks[99], 1000.0 * ((-99f64).exp() - (-100f64).exp()), 1e-5);
}

proptest::proptest! {
    #![proptest_config(seeded(24))]

    /// x = 1 + amplitude·sin(ωt), over so many cycles that the even rows miss its extremes.
    #[test]
    fn every_peak_and_trough_of_a_fast_oscillation_is_kept(amplitude in 0.02..0.98f64, omega in 0.5..2.0f64) {
        let model = model(&format!("infected x = 1\n-> x : {amplitude}*{omega}*cos({omega}*t)"));
        let result = outbreak(&instance(&model, &[]), 1500.0, (0.0, 1500.0)).unwrap();
        let cycle = |row: &usize| (result.t[*row] * omega / std::f64::consts::TAU) as usize;
        let rows: Vec<usize> = (0..result.t.len()).collect();
        for rows in rows.chunk_by(|a, b| cycle(a) == cycle(b)).rev().skip(1) {
            let values = || rows.iter().map(|&row| result.columns[0][row]);
            assert_close(values().fold(0.0, f64::max), 1.0 + amplitude, 5e-3);
            assert!(values().fold(2.0, f64::min) < 1.0 - amplitude + 5e-3);
        }
    }
}
