//! Equations as papers print them, against the papers' own R₀.

use crate::*;
use denguelab_core::notation::{as_flows, found_flows, with_other_arrow};
use denguelab_core::{Note, Problem};

fn flows(text: &str) -> Vec<String> {
    let model = model(text);
    let end = |end: Option<usize>| end.map_or("", |end| &model.column(end).name);
    let line = |found: denguelab_core::notation::FoundFlow| {
        let flow = &model.flows()[found.flow];
        format!(
            "{} {} {} : {}",
            end(flow.from),
            if flow.infects { "=>" } else { "->" },
            end(flow.to),
            found.rate
        )
        .trim()
        .to_owned()
    };
    found_flows(&model).into_iter().map(line).collect()
}

fn notes(text: &str) -> Vec<Note> {
    instance(&model(text), &[]).notes()
}

fn infected(text: &str) -> String {
    let model = model(text);
    let names = |members: Vec<usize>| {
        members
            .into_iter()
            .map(|member| model.column(member).name.as_str())
            .collect::<Vec<_>>()
            .join(" ")
    };
    model
        .strains()
        .into_iter()
        .map(|(_, members)| names(members))
        .collect::<Vec<_>>()
        .join("; ")
}

/// Also of the model written out as flows.
#[track_caller]
fn assert_r0(text: &str, expected: f64) {
    let model = model(text);
    assert_close(r0_of(&model, &[]), expected, 1e-7);
    let as_flows = crate::model(&as_flows(&model));
    assert_close(r0_of(&as_flows, &[]), expected, 1e-7);
    assert_eq!(instance(&as_flows, &[]).notes(), []);
}

const SEIR: &str = "
    S' = mu*(N - S) - beta*S*I/N
    E' = beta*S*I/N - (sigma + mu)*E
    I' = sigma*E - (gamma + mu)*I
    R' = gamma*I - mu*R
    beta = 0.6
    sigma = 0.2
    gamma = 0.25
    mu = 0.01
    N = S + E + I + R
    S(0) = 1000 - I(0)
    I(0) = 2";
const SEIR_R0: f64 = 0.6 * 0.2 / (0.21 * 0.26);

#[test]
fn terms_are_multiplied_out_only_as_far_as_pairing_needs() {
    assert_eq!(
        flows(SEIR),
        [
            "-> S : mu*N",
            "S ->  : mu*S",
            "S => E : beta*S*I/N",
            "E ->  : mu*E",
            "E -> I : sigma*E",
            "I ->  : mu*I",
            "I -> R : gamma*I",
            "R ->  : mu*R"
        ]
    );
    assert_r0(SEIR, SEIR_R0);
    assert_eq!(
        notes(SEIR),
        [Note::InfectedInferred {
            strains: vec![vec!["E".into(), "I".into()]]
        }]
    );
}

#[test]
fn every_way_to_write_the_same_equations_gives_the_same_r0() {
    for (old, new) in [
        ("S' =", "dS/dt ="),
        ("I' = sigma*E", "dI(t)/dt = sigma·E(t)"),
        ("E' =", "d E / dt ="),
        ("R' =", "R′(t) ="),
        ("(sigma + mu)*E", "[sigma + mu]*E"),
        ("(sigma + mu)*E", "E*mu\n - E*sigma"),
        ("(sigma + mu)*E", "k*E\nk = mu + sigma"),
        ("(sigma + mu)*E", "out\nout = k*E\nlet k = (mu +\n\n sigma)"),
        ("sigma*E -", "E/T -"),
        ("sigma*E -", "0.3*sigma*E + 0.7*sigma*E -"),
        (
            "E' = beta*S*I/N",
            "lambda = beta*I/(R + I + E + S)\nE' = S*lambda",
        ),
        ("mu*(N - S) - beta*S*I/N", "mu*N - S*(beta*I/N + mu)"),
        ("mu*(N - S) - beta*S*I/N", "(mu*N^2 - beta*S*I)/N - mu*S"),
        ("I' = sigma*E", "C' = sigma*E\nI' = sigma*E"),
    ] {
        let text = SEIR
            .replacen(old, new, 1)
            .replace("sigma = 0.2", "sigma = 1/T\nT = 5");
        assert_ne!(SEIR.find(old), None, "{old}");
        assert_eq!(infected(&text), "E I", "{new}: {:?}", flows(&text));
        assert_close(r0_of(&model(&text), &[]), SEIR_R0, 1e-7);
    }
}

#[test]
fn what_is_left_of_a_population_stays_in_its_infection() {
    let ross = "dx/dt = a*b*m*y*(1 - x) - r*x\ndy/dt = a*c*x*(1 - y) - mu*y\na = 0.3\nb = 0.5\nc = 0.5\nm = 2\nr = 1/7\nmu = 0.1\nx(0) = 0.01";
    assert_eq!(
        flows(ross),
        [
            "=> x : a*b*m*y*(1 - x)",
            "x ->  : r*x",
            "=> y : a*c*x*(1 - y)",
            "y ->  : mu*y"
        ]
    );
    assert_r0(ross, 3.15f64.sqrt());
    assert!(model(ross).proportions());
    for rate in [
        "beta*(N - I - V)*I/N - gamma*I",
        "(beta*(N - I - V)/N - gamma)*I",
        "gamma*I*(2*(N - V - I)/N - 1)",
    ] {
        assert_r0(
            &format!(
                "I' = {rate}\nV' = 0.1*(200 - V)\nN = 1000\nbeta = 0.5\ngamma = 0.25\nI(0) = 5\nV(0) = 200"
            ),
            1.6,
        );
    }
}

/// Esteva and Vargas (1998).
#[test]
fn people_and_mosquitoes() {
    let text = "
        S_H' = mu_H*N_H - beta_H*b/(N_H + m)*S_H*I_V - mu_H*S_H
        I_H' = beta_H*b/(N_H + m)*S_H*I_V - (mu_H + gamma_H)*I_H
        R_H' = gamma_H*I_H - mu_H*R_H
        S_V' = A - beta_V*b/(N_H + m)*S_V*I_H - mu_V*S_V
        I_V' = beta_V*b/(N_H + m)*S_V*I_H - mu_V*I_V
        mu_H = 0.0000457\nmu_V = 0.25\nb = 0.5\nbeta_H = 0.75\nbeta_V = 1\nm = 0\nN_H = 10000\ngamma_H = 0.1428\nA = 5000
        S_H(0) = N_H - I_H(0)\nI_H(0) = 1\nS_V(0) = A/mu_V";
    assert_r0(
        text,
        (0.25 * 0.75 * 20_000.0 / (1e4 * 0.25 * 0.142_845_7f64)).sqrt(),
    );
    assert_eq!(model(text).groups().len(), 2);
    assert_eq!(
        instance(&model(text), &[("I_H", 100.0)]).initial()[0],
        9900.0
    );
}

#[test]
fn logistic_larval_growth_is_not_taken_for_an_infection() {
    let text = "
        S' = -b*S*Z/1000\nI' = b*S*Z/1000 - I/5\nR' = I/5
        A' = phi*(1 - A/K)*(X + Y + Z) - (eta + 0.25)*A
        X' = eta*A - (b*I/1000 + mu)*X\nY' = b*I/1000*X - (mu + 0.1)*Y\nZ' = 0.1*Y - mu*Z
        b = 0.3\nphi = 6\nK = 3000\neta = 0.08\nmu = 0.1\nS(0) = 1000\nA(0) = 2000\nX(0) = 2000\nZ(0) = 1";
    assert_eq!(infected(text), "I Y Z");
    let adults = 0.8 * 3000.0 * (1.0 - 0.33 * 0.1 / (6.0 * 0.08));
    assert_r0(text, (0.09f64 * adults / 1000.0 * 5.0 * 0.5 * 10.0).sqrt());
}

#[test]
fn shares_of_a_loss_are_transitions_and_strains_are_distinguished() {
    let shares =
        "S' = -b*S*(I + q*A)\nE' = b*S*(I + q*A) - nu*E\nI' = p*nu*E - g*I\nA' = (1 - p)*nu*E - g*A\nR' = g*(I + A)
        b = 0.5\nq = 0.4\nnu = 0.2\np = 0.3\ng = 0.25\nS(0) = 1\nI(0) = 1e-9";
    assert_r0(shares, 2.0 * (0.3 + 0.7 * 0.4));
    assert_eq!(flows(shares).len(), 5);
    let strains = "S' = 0.01*(1 - S) - (a*x + b*y)*S\nx' = a*x*S - 0.2*x\ny' = b*y*S - 0.1*y\na = 0.5\nb = 0.3\nS(0) = 0.9";
    assert_eq!(infected(strains), "x; y");
    let mutation = format!(
        "{}\ninfected x\ninfected y strain 2",
        strains.replace("- 0.1*y", "- 0.1*y + 0.2*x")
    );
    assert!(flows(&mutation).contains(&"x => y : 0.2*x".into()));
}

#[test]
fn a_count_of_cases_becomes_a_tally() {
    let model = model(&SEIR.replace("I' =", "cases' = sigma*E\nI' ="));
    assert_eq!(
        (
            model.tallies()[0].quantity.name.as_str(),
            model.compartments().len()
        ),
        ("cases", 4)
    );
}

#[test]
fn a_parameter_set_apart_from_its_definition_keeps_the_equations_as_written() {
    let model = model(
        "E' = -k*E\nI' = sigma*E\nk = sigma + mu\nsigma = 0.2\nmu = 0.1\nE(0) = 100\noutput both = E + I",
    );
    let run = simulate(&instance(&model, &[("k", 0.5)]), &[2.0]).unwrap();
    assert_close(run.columns[0][0], 100.0 * (-1.0f64).exp(), 1e-8);
    assert_close(run.columns[1][0], 40.0 * (1.0 - (-1.0f64).exp()), 1e-8);
}

#[test]
fn a_gain_that_matches_no_loss_is_warned_of_and_its_arrow_can_be_changed() {
    let text = SEIR.replace("(sigma + mu)*E", "k*E\nk = 0.21");
    assert!(notes(&text).contains(&Note::UnpairedGain {
        name: "I".into(),
        driver: "E".into()
    }));
    let first = model(&text);
    assert_close(r0_of(&first, &[]), SEIR_R0.sqrt(), 1e-7);
    assert!(notes(&format!("{SEIR}\n=> I")).contains(&Note::ArrowUnused { line: 13 }));
    let gain = first
        .flows()
        .iter()
        .position(|flow| flow.from.is_none() && flow.infects)
        .unwrap();
    let moved = with_other_arrow(&first, &[gain]);
    assert_close(r0_of(&model(&moved), &[]), SEIR_R0, 1e-7);
    assert!(notes(&moved).iter().all(|note| !note.is_warning()));
    assert_eq!(
        with_other_arrow(&model(&moved), &[gain]),
        format!("{}\n=> I\n", text.trim_start_matches('\n'))
    );
}

#[test]
fn ambiguous_infected_compartments_are_an_error() {
    let text = "x' = 0.5*x*(1 - x) - 0.2*x\ny' = 0.3*y*(1 - y) - 0.1*y\nx(0) = 0.1";
    assert_eq!(
        Model::parse(text).unwrap_err()[0].problem,
        Problem::WhichAreInfected("x, y".into())
    );
    assert_r0(&format!("{text}\ninfected x"), 2.5);
}

#[test]
fn a_text_in_years_runs_in_days() {
    let years = "time years\nperiod 1\nS' = mu - beta(t)*S*I - mu*S\nI' = beta(t)*S*I - 73*I\nmu = 0.02\nbeta(t) = 146*(1 + 0.5*cos(2*pi*t))
        S(0) = 0.99\nI(0) = 0.01\ndiffuse I : 365";
    let days =
        "period 365\nproportions\nstate S = 0.99\ninfected I = 0.01\n-> S : 0.02/365\nS -> : 0.02/365*S\nI -> : I/5
        S => I : 0.4*(1 + 0.5*cos(2*pi*t/365))*S*I";
    assert_close(
        run(years, &[200.0]).columns[1][0],
        run(days, &[200.0]).columns[1][0],
        1e-7,
    );
    assert_r0(years, 2.0);
    assert_eq!(instance(&model(years), &[]).period(), Some(365.0));
}

#[test]
fn faults_in_equations_are_all_reported() {
    let faults = [
        "x' = -x\nx = 3\nx' = x\nX(0) = 1\nx(0) = 1\nx(0) = 2\ninfected z",
        "x' = y - a/b x\ny' = -y",
        "x' = y(t - 2)\ny' = nu(1 - y)\nmu = x(0)",
        "x' = -x\ny' = x\nx(0) = y(0)\ny(0) = x(0)\nstate z = 0\ny -> z",
        "x/dt = 1\ntime fortnights",
    ];
    insta::assert_snapshot!(faults.map(report).join("\n"));
}
