//! The effective reproduction number along a run: ρ(FV⁻¹) with each rate per infected head frozen
//! as it is then.
//!
//! A flow's gradient at zero infection says which compartments drive it. The gradient is scaled so
//! that it gives the flow's actual size. So the number is exactly 1 at an endemic equilibrium and
//! at the peak of an SIR outbreak, which a plain Jacobian of βSI/N would miss.

use super::next_generation::{Decomposition, Weights, reproduction_number};
use super::{StrainRows, strain_rows, uncounted_flow_notes};
use crate::messages::{Failure, Note};
use crate::model::{Instance, Model};
use crate::numerics::graph::{Evaluator, Graph, NodeId, Tape};
use crate::numerics::linalg;
use crate::run::{check_days, simulate};

/// The share of the population below which infection is too rare to change a rate per head.
const RARE: f64 = 1e-9;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EffectiveNumber {
    pub t: Vec<f64>,
    /// Each strain's number with its values: infinite where unbounded, NaN where undefined.
    pub strains: Vec<(u32, Vec<f64>)>,
    pub notes: Vec<Note>,
}

/// The effective number of each strain at even times from day 0.
pub fn effective_number(instance: &Instance<'_>, days: f64) -> Result<EffectiveNumber, Failure> {
    check_days(days)?;
    let model = instance.model();
    let infected_count = model.linearised().infected.len();
    if infected_count == 0 {
        return Err(model.no_infected());
    }
    // Eigenvalues take time with the cube of the size, so a large model gets fewer points.
    let intervals = (100_000_000 / infected_count.pow(3)).clamp(10, 1000);
    let times: Vec<f64> = (0..=intervals)
        .map(|index| days * (index as f64 / intervals as f64))
        .collect();
    let run = simulate(instance, &times)?;

    let mut flows = FrozenRates::new(instance);
    let mut series = vec![Vec::new(); flows.strains.len()];
    let mut applied_measures = Vec::new();
    for (sample, &t) in times.iter().enumerate() {
        let active_measures: Vec<usize> = run
            .spells
            .iter()
            .filter(|spell| (spell.from..spell.to).contains(&t))
            .map(|spell| spell.measure)
            .collect();
        if active_measures != applied_measures {
            let measures = active_measures
                .iter()
                .map(|&index| &instance.measures()[index]);
            flows.set_parameters(instance.scaled(measures)?.parameters());
            applied_measures = active_measures;
        }
        let state: Vec<f64> = run.columns[..model.compartments.len()]
            .iter()
            .map(|column| column[sample])
            .collect();
        for (values, number) in series.iter_mut().zip(flows.strain_numbers(t, &state)) {
            values.push(number);
        }
    }
    Ok(EffectiveNumber {
        t: times,
        strains: flows
            .strains
            .iter()
            .map(|strain| strain.number)
            .zip(series)
            .collect(),
        notes: [uncounted_flow_notes(instance), run.notes].concat(),
    })
}

/// The flows into and out of the infected compartments, with each rate per infected head frozen.
pub(crate) struct FrozenRates<'m> {
    model: &'m Model,
    strains: Vec<StrainRows>,
    rates: Evaluator,
    imports: Evaluator,
    /// The derivatives in every flow's gradient, one flow after another.
    derivatives: Evaluator,
}

impl<'m> FrozenRates<'m> {
    pub fn new(instance: &Instance<'m>) -> Self {
        let model = instance.model();
        let linearised = model.linearised();
        let mut rates = Vec::new();
        let mut imports = Vec::new();
        let mut derivatives = Vec::new();
        for flow in &linearised.flows {
            rates.push(model.flows[flow.index].rate);
            imports.push(flow.import);
            derivatives.extend(flow.gradient.iter().map(|&(_, derivative)| derivative));
        }
        let evaluator = |graph: &Graph, roots: &[NodeId]| {
            Tape::new(graph, roots, model.compartments.len()).bind(instance.parameters())
        };
        Self {
            model,
            strains: strain_rows(instance),
            rates: evaluator(&model.graph, &rates),
            imports: evaluator(&linearised.graph, &imports),
            derivatives: evaluator(&linearised.graph, &derivatives),
        }
    }

    pub fn set_parameters(&mut self, parameters: &[f64]) {
        self.rates.set_parameters(parameters);
        self.imports.set_parameters(parameters);
        self.derivatives.set_parameters(parameters);
    }

    /// The effective number of each strain; NaN where it is undefined.
    pub fn strain_numbers(&mut self, t: f64, state: &[f64]) -> Vec<f64> {
        let frozen = self.frozen_decomposition(t, state);
        let infections = frozen.infections(Weights::ALL);
        let number_of = |strain: &StrainRows| {
            let f = linalg::submatrix(&infections, &strain.rows);
            let v = linalg::submatrix(&frozen.transitions, &strain.rows);
            reproduction_number(&f, &v).unwrap_or(f64::NAN)
        };
        self.strains.iter().map(number_of).collect()
    }

    /// F and V with each flow's gradient scaled to give its actual rate at `state`, less its
    /// import.
    fn frozen_decomposition(&mut self, t: f64, state: &[f64]) -> Decomposition {
        let linearised = self.model.linearised();
        let population = if self.model.proportions {
            1.0
        } else {
            state.iter().sum()
        };
        let infected_in = |column: usize| state[linearised.infected[column]];
        let mut derivatives = self.derivatives.values(t, state).into_iter();
        let rates = self.rates.values(t, state);
        let imports = self.imports.values(t, state);

        let mut decomposition = Decomposition::zeros(linearised.infected.len());
        for (index, flow) in linearised.flows.iter().enumerate() {
            let columns = flow.gradient.iter().map(|&(column, _)| column);
            let gradient: Vec<(usize, f64)> = columns.zip(derivatives.by_ref()).collect();
            let linearised_rate: f64 = gradient
                .iter()
                .map(|&(column, derivative)| derivative * infected_in(column))
                .sum();
            let has_common_driver = gradient
                .iter()
                .any(|&(column, _)| infected_in(column) > RARE * population);
            let scale = if has_common_driver && linearised_rate > RARE * imports[index].abs() {
                (rates[index] - imports[index]) / linearised_rate
            } else {
                1.0
            };
            for contribution in &flow.contributions {
                let matrix = decomposition.part_mut(contribution.part);
                for &(column, derivative) in &gradient {
                    matrix[(contribution.row, column)] += contribution.sign * scale * derivative;
                }
            }
        }
        decomposition
    }
}
