//! The effective number along a run: ρ(FV⁻¹) with each rate per infected head frozen as it is then.
//!
//! A flow's slopes at zero infection say which compartments drive it. They are scaled so that
//! together they give the flow's actual size. So the number is exactly 1 at an endemic equilibrium
//! and at the peak of an SIR outbreak, which a plain Jacobian of βSI/N would miss.

use super::linearisation::TRANSITIONS;
use super::next_generation::{infections, reproduction_number, zero_parts};
use super::{ALL, left_out, strain_places};
use crate::messages::{Failure, Note};
use crate::model::Instance;
use crate::numerics::graph::{NodeId, Tape};
use crate::numerics::linalg;
use crate::run::{check_days, simulate};

/// The share of the population below which infection is too rare to change a rate per head.
const RARE: f64 = 1e-9;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Effective {
    pub t: Vec<f64>,
    /// Each strain's number with its values: infinite where unbounded, NaN where undefined.
    pub strains: Vec<(u32, Vec<f64>)>,
    pub notes: Vec<Note>,
}

/// The effective number of each strain at even times from day 0.
pub fn effective_number(instance: &Instance<'_>, days: f64) -> Result<Effective, Failure> {
    check_days(days)?;
    let model = instance.model();
    let linearised = model.linearised();
    let size = linearised.infected.len();
    if size == 0 {
        return Err(Failure::NoInfected);
    }
    // Eigenvalues take time with the cube of the size, so a large model gets fewer points.
    let spans = (100_000_000 / size.pow(3)).clamp(10, 1000);
    let times: Vec<f64> = (0..=spans)
        .map(|span| days * (span as f64 / spans as f64))
        .collect();
    let run = simulate(instance, &times)?;

    let compartments = model.compartments.len();
    let bind = |graph, roots: Vec<NodeId>| {
        Tape::new(graph, &roots, compartments).bind(instance.parameters())
    };
    let flows = &linearised.flows;
    let mut rates = bind(
        &model.graph,
        flows
            .iter()
            .map(|flow| model.flows[flow.index].rate)
            .collect(),
    );
    let mut imports = bind(
        &linearised.graph,
        flows.iter().map(|flow| flow.import).collect(),
    );
    let mut slopes = bind(
        &linearised.graph,
        flows
            .iter()
            .flat_map(|flow| &flow.slopes)
            .map(|slope| slope.1)
            .collect(),
    );

    let places = strain_places(instance);
    let mut strains: Vec<(u32, Vec<f64>)> = places
        .iter()
        .map(|(strain, _)| (*strain, Vec::new()))
        .collect();
    let mut last_in_force = Vec::new();
    for (row, &t) in times.iter().enumerate() {
        let spells = run
            .spells
            .iter()
            .filter(|spell| (spell.from..spell.to).contains(&t));
        let in_force: Vec<usize> = spells.map(|spell| spell.measure).collect();
        if in_force != last_in_force {
            let scaled =
                instance.scaled(in_force.iter().map(|&place| &instance.measures()[place]))?;
            [&mut rates, &mut imports, &mut slopes]
                .into_iter()
                .for_each(|own| own.set_parameters(scaled.parameters()));
            last_in_force = in_force;
        }
        let state: Vec<f64> = run.columns[..compartments]
            .iter()
            .map(|column| column[row])
            .collect();
        let population = if model.proportions {
            1.0
        } else {
            state.iter().sum()
        };
        let mut slopes = slopes.values(t, &state).into_iter();
        let mut parts = zero_parts(size);
        for ((flow, rate), import) in flows
            .iter()
            .zip(rates.values(t, &state))
            .zip(imports.values(t, &state))
        {
            let own: Vec<(usize, f64)> = flow
                .slopes
                .iter()
                .map(|slope| slope.0)
                .zip(slopes.by_ref())
                .collect();
            let amount = |column: usize| state[linearised.infected[column]];
            let linear: f64 = own
                .iter()
                .map(|&(column, slope)| slope * amount(column))
                .sum();
            let measurable = linear > RARE * import.abs()
                && own
                    .iter()
                    .any(|&(column, _)| amount(column) > RARE * population);
            let scale = if measurable {
                (rate - import) / linear
            } else {
                1.0
            };
            for &(part, row, sign) in &flow.targets {
                own.iter().for_each(|&(column, slope)| {
                    parts[part][(row, column)] += sign * scale * slope
                });
            }
        }
        let f = infections(&parts, ALL);
        for ((_, members), (_, values)) in places.iter().zip(&mut strains) {
            let number = reproduction_number(
                &linalg::submatrix(&f, members),
                &linalg::submatrix(&parts[TRANSITIONS], members),
            );
            values.push(number.unwrap_or(f64::NAN));
        }
    }
    Ok(Effective {
        t: times,
        strains,
        notes: [left_out(instance), run.notes].concat(),
    })
}
