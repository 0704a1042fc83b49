//! Finds by finite differences how each flow responds to the compartments, when all are small.

use super::magnitudes::Samples;
use crate::language::scope::Scope;
use crate::model::probe::{SAMPLE_DAYS, nonzero};
use crate::numerics::graph::{Binary, Node, NodeId};

/// A smaller relative change in a rate is taken for rounding.
const RELATIVE_TOLERANCE: f64 = 1e-13;

/// A flow with its ends resolved and its rate lowered.
#[derive(Clone, Copy)]
pub struct LoweredFlow {
    pub from: Option<usize>,
    pub to: Option<usize>,
    pub rate: NodeId,
}

pub struct ProbedFlow {
    pub from: Option<usize>,
    pub to: Option<usize>,
    pub rate: NodeId,
    /// The compartments, other than its source, that raise it.
    pub drivers: Vec<usize>,
    /// Whether it doubles when all the compartments do.
    pub is_linear: bool,
    /// Whether it is below zero at any sample time.
    pub is_negative: bool,
}

/// Evaluates flows near a small state, with no parameter at zero.
pub struct Prober<'s, 'a> {
    scope: &'s Scope<'a>,
    flows: &'s [LoweredFlow],
    pub small_state: Vec<f64>,
    /// The value of every node at the small state, at one time or at each of the [`SAMPLE_DAYS`].
    baselines: Vec<Vec<f64>>,
}

impl<'s, 'a> Prober<'s, 'a> {
    pub fn new(scope: &'s Scope<'a>, flows: &'s [LoweredFlow], compartment_count: usize) -> Self {
        // Multiples of the golden ratio keep any two compartments from being equal.
        let small_state: Vec<f64> = (0..compartment_count)
            .map(|compartment| 5e-4 * (1.0 + (compartment as f64 * 0.618).fract()))
            .collect();
        let uses_time = flows
            .iter()
            .any(|flow| scope.graph.dependencies(flow.rate).time);
        let times = if uses_time {
            &SAMPLE_DAYS[..]
        } else {
            &SAMPLE_DAYS[..1]
        };
        let baselines = times
            .iter()
            .map(|&t| scope.evaluate(nonzero, t, &small_state))
            .collect();
        Self {
            scope,
            flows,
            small_state,
            baselines,
        }
    }

    /// The value of every node at another state. Denominators keep their baseline values, or a weak
    /// source of infection such as `A` would seem to lower `(I + 0.1*A)/N`.
    fn evaluate(&self, baseline: &[f64], state: &[f64]) -> Vec<f64> {
        let graph = &self.scope.graph;
        let mut values = baseline.to_vec();
        for id in graph.ids().filter(|&id| graph.dependencies(id).state) {
            values[id.index()] = match graph.node(id) {
                Node::State(index) => state.get(index).copied().unwrap_or(f64::NAN),
                Node::Binary(Binary::Div, numerator, denominator) => {
                    values[numerator.index()] / baseline[denominator.index()]
                }
                node => node
                    .apply(|argument| values[argument.index()])
                    .unwrap_or(f64::NAN),
            };
        }
        values
    }

    /// The rate of each flow at a state.
    pub fn rates_at(&self, state: &[f64]) -> Vec<Samples> {
        let by_time: Vec<Vec<f64>> = self
            .baselines
            .iter()
            .map(|baseline| self.evaluate(baseline, state))
            .collect();
        let samples_of = |flow: &LoweredFlow| {
            std::array::from_fn(|moment| by_time[moment % by_time.len()][flow.rate.index()])
        };
        self.flows.iter().map(samples_of).collect()
    }

    /// Doubles all the compartments together, and then raises each by half.
    pub fn probe(&self) -> Vec<ProbedFlow> {
        let baseline_rates = self.rates_at(&self.small_state);
        let doubled_state: Vec<f64> = self.small_state.iter().map(|size| 2.0 * size).collect();
        let doubled_rates = self.rates_at(&doubled_state);
        let mut probed = Vec::new();
        for (index, &LoweredFlow { from, to, rate }) in self.flows.iter().enumerate() {
            probed.push(ProbedFlow {
                from,
                to,
                rate,
                drivers: Vec::new(),
                is_linear: doubles(baseline_rates[index], doubled_rates[index]),
                is_negative: baseline_rates[index].iter().any(|&sample| sample < 0.0),
            });
        }
        for compartment in 0..self.small_state.len() {
            let mut raised_state = self.small_state.clone();
            raised_state[compartment] *= 1.5;
            let raised_rates = self.rates_at(&raised_state);
            for (index, flow) in probed.iter_mut().enumerate() {
                if flow.from != Some(compartment)
                    && rises(baseline_rates[index], raised_rates[index])
                {
                    flow.drivers.push(compartment);
                }
            }
        }
        probed
    }
}

fn doubles(before: Samples, after: Samples) -> bool {
    let mut pairs = before.into_iter().zip(after);
    !pairs.any(|(before, after)| (after - 2.0 * before).abs() > RELATIVE_TOLERANCE * before.abs())
}

fn rises(before: Samples, after: Samples) -> bool {
    let mut pairs = before.into_iter().zip(after);
    pairs.any(|(before, after)| after - before > RELATIVE_TOLERANCE * before.abs())
}
