//! The papers' own formulas and methods for R₀, against the general engine.

use crate::*;
use proptest::prelude::*;
use std::f64::consts::TAU;
use std::ops::Range;

fn rate() -> Range<f64> {
    0.02..2.0
}

proptest! {
    #![proptest_config(seeded(40))]

    /// Katri (2010), equation 2.3.13. Where its denominator is not positive the eggs alone sustain the virus.
    #[test]
    fn katri([v_h, lambda_h, lambda_v, y_h, alpha_h, u_m, u_q, u_e, tau_1, p_1] in prop::array::uniform10(rate()), r_m in 0.0..30.0f64, g in 0.0..1.0f64) {
        let link = format!("model=katri&v_H={v_h}&lambda_H={lambda_h}&lambda_V={lambda_v}&y_H={y_h}&alpha_H={alpha_h}&u_m={u_m}&u_q={u_q}&u_e={u_e}&tau_1={tau_1}&p_1={p_1}&r_m={r_m}&g={g}");
        let juveniles = (p_1 + u_q) * (tau_1 + u_e);
        let squared = lambda_v * lambda_h * juveniles / ((y_h + alpha_h + v_h) * (juveniles * u_m - g * r_m * p_1 * tau_1));
        let r0 = &ask("r0", &link)["r0"];
        if squared > 0.0 { assert_close(r0, squared.sqrt(), 1e-9, &link) } else { assert!(r0.is_null(), "{link}") }
    }

    /// Katri (2010), section 5.3.
    #[test]
    fn katri_serotypes([lambda_h, lambda_v, y_h, u_h, c, tau] in prop::array::uniform6(rate()), u_m in 1.3..4.0f64, u_e in 0.0..10.0f64, strain in 1..=2u32) {
        let link = format!("model=katri-serotypes&lambda_H{strain}={lambda_h}&lambda_V{strain}={lambda_v}&y_H{strain}={y_h}&u_H={u_h}&c={c}&tau={tau}&u_m={u_m}&u_e={u_e}");
        let squared = lambda_h * lambda_v * (c * tau + u_e) / ((u_m * c * tau + u_e * u_m - 0.25 * 5.0 * c * tau) * (u_h + y_h));
        assert_close(&ask("r0", &link)["strains"][strain.to_string()], squared.sqrt(), 1e-9, &link);
    }

    /// González et al. (2003), equation 9.
    #[test]
    fn gonzalez([alpha, beta, gamma, phi, mu_m] in prop::array::uniform5(rate()), mu in 1e-5..1e-2f64, strain in 1..=2u32) {
        let link = format!("model=gonzalez&alpha_{strain}={alpha}&beta_{strain}={beta}&gamma_{strain}={gamma}&phi_{strain}={phi}&mu_m={mu_m}&mu={mu}");
        let squared = alpha * phi / (mu_m * (mu_m + phi)) * beta / (mu + gamma);
        assert_close(&ask("r0", &link)["strains"][strain.to_string()], squared.sqrt(), 1e-8, &link);
    }

    /// Hawks Gutiérrez (2013), equation 2.18.
    #[test]
    fn hawks([alpha, beta, gamma, phi, delta] in prop::array::uniform5(rate()), mu in 1e-5..1e-2f64, strain in 1..=2u32) {
        let link = format!("model=hawks&alpha_{strain}={alpha}&beta_{strain}={beta}&gamma_{strain}={gamma}&phi_{strain}={phi}&delta={delta}&mu={mu}");
        let squared = phi * beta * alpha / (delta * (gamma + mu) * (phi + mu));
        assert_close(&ask("r0", &link)["strains"][strain.to_string()], squared.sqrt(), 1e-8, &link);
    }

    /// Olarte and Muñoz (2021), equations 32 and 33.
    #[test]
    fn olarte_averaged([m, r, b, p, q, c] in prop::array::uniform6(0.05..1.0f64), delta in 1e3..1e5f64, epsilon in 0.0..1.0f64) {
        let link = format!("model=olarte&m={m}&r={r}&b={b}&p={p}&q={q}&c={c}&delta={delta}&epsilon={epsilon}");
        let (humans, mosquitoes) = (b * p / ((OLARTE_H + r) * OLARTE_PEOPLE), b * q * c / (m * (c + m)) * delta / m);
        assert_close(&ask("r0", &link)["averaged"], (humans * mosquitoes).sqrt(), 1e-7, &link);
    }
}

const OLARTE_H: f64 = 1.0 / (75.58 * 365.0);
const OLARTE_PEOPLE: f64 = 299_712.0;

/// Olarte and Muñoz (2021), equations 28–30: the next-infection operator on `n` nodes of the year.
/// Its matrix is applied without being stored, and its spectral radius found by power iteration.
fn olarte_matrix_method(m: f64, n: usize) -> f64 {
    let (r, b, p, q, c, delta, epsilon, psi) = (1.0 / 7.0, 1.0 / 3.0, 0.51, 0.4, 0.1, 35000.0, 0.72, -2.0);
    let (omega, step) = (TAU / 365.0, 365.0 / n as f64);
    let vector_density = |t: f64| {
        let angle = omega * t + psi;
        delta * (1.0 / m + epsilon * (m * angle.cos() + omega * angle.sin()) / (m * m + omega * omega)) / OLARTE_PEOPLE
    };
    let survival = |rate: f64, lag: usize| (-rate * step * lag as f64).exp() / (1.0 - (-rate * 365.0).exp());
    let to_people: Vec<f64> = (0..n).map(|lag| q * b * survival(OLARTE_H + r, lag)).collect();
    let to_mosquitoes: Vec<f64> = (0..n).map(|lag| p * b * (survival(m, lag) - survival(m + c, lag))).collect();
    let apply = |kernel: &[f64], values: &[f64]| -> Vec<f64> {
        (0..n)
            .map(|i| {
                step * kernel
                    .iter()
                    .zip(values[..=i].iter().rev().chain(values[i + 1..].iter().rev()))
                    .map(|(k, v)| k * v)
                    .sum::<f64>()
            })
            .collect()
    };
    let (mut people, mut squared) = (vec![1.0 / n as f64; n], 0.0);
    for _ in 0..400 {
        let bitten: Vec<f64> =
            people.iter().enumerate().map(|(j, value)| value * vector_density(step * j as f64)).collect();
        let next = apply(&to_people, &apply(&to_mosquitoes, &bitten));
        squared = next.iter().sum();
        people = next.iter().map(|value| value / squared).collect();
    }
    squared.sqrt()
}

#[test]
fn olartes_matrix_method_converges_on_the_seasonal_r0() {
    for m in [1.0 / 10.0, 1.0 / 14.5] {
        let ours = &ask("r0", &format!("model=olarte&m={m}"))["r0"];
        let estimates = [200, 400, 800].map(|n| olarte_matrix_method(m, n));
        let errors = estimates.map(|estimate| estimate - ours.as_f64().unwrap());
        assert!(
            errors.windows(2).all(|pair| (1.9..2.1).contains(&(pair[0] / pair[1]))),
            "the method is of first order: {errors:?}"
        );
        let extrapolated = (8.0 * estimates[2] - 6.0 * estimates[1] + estimates[0]) / 3.0;
        assert_close(ours, extrapolated, 1e-5, "the limit");
    }
}
