//! The flows at the model's own values, with a few individuals in every compartment.

use super::{Group, Model};

/// Moments at which the rates are tried, in case a season switches one off.
pub const MOMENTS: [f64; 4] = [0.137, 45.41, 170.73, 290.29];
/// What stands for a parameter that is 0, so that its terms have a size and a sign.
const SMALL_PARAMETER: f64 = 0.037;
/// The infected, and the least of the uninfected, as shares of their population.
const FEW: f64 = 1e-6;

pub fn nonzero(parameter: f64) -> f64 {
    if parameter == 0.0 {
        SMALL_PARAMETER
    } else {
        parameter
    }
}

#[derive(Clone)]
pub struct Probe<'m> {
    model: &'m Model,
    /// As the model gives them.
    pub initial: Vec<f64>,
    pub state: Vec<f64>,
}

impl<'m> Probe<'m> {
    pub fn new(model: &'m Model) -> Self {
        let mut initial = vec![0.0; model.compartments.len()];
        // One may be defined from another.
        for _ in 0..3 {
            let values = model.graph.values_with(0.0, &initial, |index, values| {
                Some(values[model.parameters[index].definition.index()])
            });
            initial = model
                .compartments
                .iter()
                .map(|compartment| values[compartment.initial.index()])
                .collect();
        }
        let mut state = initial.clone();
        for group in &model.groups {
            let size = size_of(model, group, &initial);
            for member in group.compartments() {
                state[member] = if model.is_infected(member) {
                    FEW * size
                } else {
                    initial[member].max(FEW * size)
                };
            }
        }
        Self {
            model,
            initial,
            state,
        }
    }

    /// With twice as many infected in one population.
    pub fn with_more_infected(&self, group: &Group) -> Self {
        let mut more = self.clone();
        for member in group
            .compartments()
            .filter(|&member| self.model.is_infected(member))
        {
            more.state[member] *= 2.0;
        }
        more
    }

    /// The size of each flow, averaged over the seasons, with what `adjust` makes of each parameter's index and value.
    pub fn flows_with(&self, adjust: impl Fn(usize, f64) -> f64) -> Vec<f64> {
        let model = self.model;
        let has_time = model
            .flows
            .iter()
            .any(|flow| model.graph.uses(flow.rate).time);
        let moments = &MOMENTS[..if has_time { MOMENTS.len() } else { 1 }];
        let mut sizes = vec![0.0; model.flows.len()];
        for &t in moments {
            let values = model.graph.values_with(t, &self.state, |index, values| {
                Some(adjust(
                    index,
                    values[model.parameters[index].definition.index()],
                ))
            });
            for (size, flow) in sizes.iter_mut().zip(&model.flows) {
                *size += values[flow.rate.index()].abs() / moments.len() as f64;
            }
        }
        sizes
    }

    /// With no parameter at zero.
    pub fn flows(&self) -> Vec<f64> {
        self.flows_with(|_, value| nonzero(value))
    }
}

fn size_of(model: &Model, group: &Group, initial: &[f64]) -> f64 {
    let total: f64 = group
        .compartments()
        .map(|member| initial[member].abs())
        .sum();
    if total > 0.0 && total.is_finite() && !model.proportions {
        total
    } else {
        1.0
    }
}
