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
        let humans = b * p / ((OLARTE_H + r) * OLARTE_PEOPLE);
        let mosquitoes = b * q * c / (m * (c + m)) * delta / m;
        assert_close(&ask("r0", &link)["averaged"], (humans * mosquitoes).sqrt(), 1e-7, &link);
    }
}

const OLARTE_H: f64 = 1.0 / (75.58 * 365.0);
const OLARTE_PEOPLE: f64 = 299_712.0;

/// Olarte and Muñoz (2021), equations 28–30: the next-infection operator on `n` nodes of the year.
/// Its matrix is applied without being stored, and its spectral radius found by power iteration.
fn olarte_matrix_method(m: f64, n: usize) -> f64 {
    let r = 1.0 / 7.0;
    let b = 1.0 / 3.0;
    let p = 0.51;
    let q = 0.4;
    let c = 0.1;
    let delta = 35000.0;
    let epsilon = 0.72;
    let psi = -2.0;
    let omega = TAU / 365.0;
    let step = 365.0 / n as f64;
    let vector_density = |t: f64| {
        let angle = omega * t + psi;
        delta
            * (1.0 / m
                + epsilon * (m * angle.cos() + omega * angle.sin()) / (m * m + omega * omega))
            / OLARTE_PEOPLE
    };
    let survival =
        |rate: f64, lag: usize| (-rate * step * lag as f64).exp() / (1.0 - (-rate * 365.0).exp());
    let to_people: Vec<f64> = (0..n)
        .map(|lag| q * b * survival(OLARTE_H + r, lag))
        .collect();
    let to_mosquitoes: Vec<f64> = (0..n)
        .map(|lag| p * b * (survival(m, lag) - survival(m + c, lag)))
        .collect();
    let apply = |kernel: &[f64], values: &[f64]| -> Vec<f64> {
        let past: Vec<f64> = values.iter().chain(values).rev().copied().collect();
        (0..n)
            .map(|i| {
                step * kernel
                    .iter()
                    .zip(&past[n - 1 - i..])
                    .map(|(k, v)| k * v)
                    .sum::<f64>()
            })
            .collect()
    };
    let mut people = vec![1.0 / n as f64; n];
    let mut squared = 0.0;
    for _ in 0..700 {
        let bitten: Vec<f64> = people
            .iter()
            .enumerate()
            .map(|(j, value)| value * vector_density(step * j as f64))
            .collect();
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
        let estimates = [100, 200, 400, 800].map(|n| olarte_matrix_method(m, n));
        let errors = estimates.map(|estimate| estimate - ours.as_f64().unwrap());
        assert!(
            errors[1..]
                .windows(2)
                .all(|pair| (1.9..2.1).contains(&(pair[0] / pair[1]))),
            "the method is of first order: {errors:?}"
        );
        let extrapolated = estimates
            .iter()
            .zip([-1.0, 14.0, -56.0, 64.0])
            .map(|(estimate, weight)| estimate * weight / 21.0)
            .sum();
        assert_close(ours, extrapolated, 1e-5, "the limit");
    }
}

/// The state of the equilibrium that holds just these strains.
fn equilibrium(link: &str, strains: &[u32]) -> Option<Value> {
    let answer = ask("equilibria", link);
    answer["equilibria"]
        .as_array()
        .unwrap()
        .iter()
        .find(|entry| entry["strains"] == serde_json::json!(strains))
        .map(|entry| entry["state"].clone())
}

proptest! {
    #![proptest_config(seeded(24))]

    /// González et al. (2003), equations 13–18, in which R stands for the square of the strain's R₀.
    #[test]
    fn gonzalez_one_strain_state([alpha, beta, gamma, phi, p, psi] in prop::array::uniform6(0.03..0.95f64), mu_m in 0.02..0.3f64, mu in 1e-5..1e-2f64) {
        let link = format!("model=gonzalez&alpha_1={alpha}&beta_1={beta}&gamma_1={gamma}&phi_1={phi}&p={p}&psi={psi}&mu_m={mu_m}&mu={mu}");
        let r = alpha * phi / (mu_m * (mu_m + phi)) * beta / (mu + gamma);
        let delta = p * psi * gamma / ((mu + p) * (mu + gamma));
        let nu = alpha / mu_m * mu / (mu + gamma);
        let state = equilibrium(&link, &[1]);
        prop_assert_eq!(state.is_some(), r > 1.0, "{}", link);
        let formulas = [
            ("l_1", mu * mu_m * (r - 1.0) / (beta * phi * (1.0 - delta + nu))),
            ("j_1", mu * (r - 1.0) / (beta * (1.0 - delta + nu))),
            ("x", (nu + 1.0 - delta) / (nu + r - delta)),
            ("y_1", mu * (r - 1.0) / ((mu + gamma) * (r - delta + nu))),
            ("u_1", delta * (r - 1.0) / (psi * (r - delta + nu))),
            ("v_1", mu * gamma * (r - 1.0) / ((mu + gamma) * (mu + p) * (r - delta + nu))),
        ];
        if let Some(state) = state {
            for (name, expected) in formulas {
                assert_close(&state[name], expected, 1e-8, &link);
            }
        }
    }

    /// Hawks Gutiérrez (2013), section 2.2, equilibrium points 1 and 2.
    #[test]
    fn hawks_equilibria([alpha, beta, gamma, phi, eta, lambda, q] in prop::array::uniform7(rate()), delta in 0.02..0.5f64, mu in 1e-5..1e-2f64) {
        let link = format!("model=hawks&alpha_1={alpha}&beta_1={beta}&gamma_1={gamma}&phi_1={phi}&eta_1={eta}&lambda={lambda}&q_0={q}&delta={delta}&mu={mu}");
        let free = equilibrium(&link, &[]).unwrap();
        assert_close(&free["S"], lambda / mu, 1e-9, &link);
        assert_close(&free["V_0"], q / delta, 1e-9, &link);
        let losses = delta * (phi + mu) * (gamma + mu);
        let excess = alpha * beta * phi - losses;
        let sum = losses + phi * alpha * mu;
        let infectious = lambda * excess / (alpha * (beta + mu) * (gamma + mu) * (phi + mu));
        let state = equilibrium(&link, &[1]);
        prop_assert_eq!(state.is_some(), excess > 0.0, "{}", link);
        let formulas = [
            ("S", lambda * sum / (mu * phi * (mu + beta) * alpha)),
            ("C_1", lambda * excess / (alpha * phi * (beta + mu) * (phi + mu))),
            ("I_1", infectious),
            ("E_1", gamma * infectious / (eta + mu)),
            ("T_1", eta * gamma * infectious / (mu * (eta + mu))),
            ("V_0", q * (beta + mu) * (gamma + mu) * (phi + mu) / (beta * sum)),
            ("V_1", q * mu * excess / (delta * beta * sum)),
        ];
        if let Some(state) = state {
            for (name, expected) in formulas {
                assert_close(&state[name], expected, 1e-8, &link);
            }
        }
    }
}

/// Katri (2010), proposition 3.3 and section 3.4, where the upper bound is 1 at 0.72 and 0.75.
#[test]
fn katris_bounds_hold_the_averaged_r0() {
    for (preset, printed) in [("fig-3.10", 0.72), ("fig-3.12", 0.75)] {
        let answer = ask("r0", &format!("model=katri&preset={preset}&lambda_H=1"));
        let [low, averaged, high] = [
            &answer["compare"]["R_min"],
            &answer["averaged"],
            &answer["compare"]["R_max"],
        ]
        .map(|value| value.as_f64().unwrap());
        assert!(
            low < averaged && averaged < high && (high.powi(-2) - printed).abs() < 0.01,
            "{low} {averaged} {high}"
        );
    }
}
