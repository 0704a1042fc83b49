//! The rates of a scenario, averaged over its period if it has one.

use super::equations::{Equations, Slopes};
use crate::analysis::reproduction::seasons;
use crate::messages::{Failure, Note};
use crate::model::{Instance, Model, Series};
use crate::numerics::graph::{Evaluator, Graph, Tape};
use crate::numerics::linalg::Matrix;
use crate::numerics::ode;
use denguelab_words::tr;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Gauss and Legendre's three points on the unit interval, with their weights.
const GAUSS: [(f64, f64); 3] = [
    (0.112_701_665_379_258_3, 5.0 / 18.0),
    (0.5, 8.0 / 18.0),
    (0.887_298_334_620_741_7, 5.0 / 18.0),
];
/// Even parts of the period, for rates that are not linear in their forcing.
const PANELS: u32 = 24;
/// From this many corners in a period, three points between each two give a mean as well as the solver does.
const DENSE: usize = 300;
/// What stands for zero when slopes are taken, so that kinks take the branch of a first few cases.
const TRACE: f64 = 1e-100;

/// Weights, each with the values of the forcing that it applies to.
type Moments = Arc<[(f64, Vec<f64>)]>;

#[derive(Clone)]
pub struct Steady<'m> {
    pub model: &'m Model,
    equations: &'m Equations,
    /// The model's parameters, then the forcing.
    parameters: Vec<f64>,
    pub initial: Vec<f64>,
    moments: Moments,
    known_moments: FxHashMap<Vec<u64>, Moments>,
    /// For the values and for the two kinds of slopes, each with whether it has the present parameters.
    evaluators: [(Evaluator, bool); 3],
}

impl<'m> Steady<'m> {
    pub fn new(instance: &Instance<'m>, imports: bool) -> Result<Self, Failure> {
        let model = instance.model();
        let equations = model.equations(imports);
        let parameters = vec![0.0; model.parameters.len() + equations.forcing.len()];
        let tapes = [
            &equations.values,
            &equations.balance_slopes.tape,
            &equations.infection_slopes.tape,
        ];
        let evaluators = tapes.map(|tape| (tape.bind(&parameters), false));
        let mut steady = Self {
            model,
            equations,
            parameters,
            initial: Vec::new(),
            moments: Arc::new([]),
            known_moments: FxHashMap::default(),
            evaluators,
        };
        steady.set(instance)?;
        Ok(steady)
    }

    /// The note that results are those of the averaged model, if the seasons are live.
    pub fn notes(instance: &Instance<'_>) -> Result<Vec<Note>, Failure> {
        let mut notes = Vec::new();
        let period =
            seasons::live_period(instance, &mut notes).map_err(|_| Failure::NeverSteady)?;
        notes.extend(period.map(|_| Note::Averaged));
        Ok(notes)
    }

    /// Changes to other values of the same model.
    pub fn set(&mut self, instance: &Instance<'_>) -> Result<(), Failure> {
        self.parameters[..instance.parameters().len()].copy_from_slice(instance.parameters());
        self.initial = instance.initial()[..self.size()].to_vec();
        self.evaluators
            .iter_mut()
            .for_each(|evaluator| evaluator.1 = false);
        let read = self
            .equations
            .forcing_parameters
            .iter()
            .map(|&index| instance.parameters()[index]);
        let key: Vec<u64> = read.chain(instance.period()).map(f64::to_bits).collect();
        if instance.period().is_none() && !self.equations.forcing.is_empty() {
            Self::notes(instance)?;
        }
        self.moments = match self.known_moments.get(&key) {
            Some(moments) => Arc::clone(moments),
            None => {
                let moments = self.find_moments(instance)?;
                Arc::clone(self.known_moments.entry(key).or_insert(moments))
            }
        };
        Ok(())
    }

    fn find_moments(&self, instance: &Instance<'_>) -> Result<Moments, Failure> {
        let mut graph = Graph::default();
        let forcing = graph.specialise(
            &self.equations.source,
            &self.equations.forcing,
            instance.parameters(),
        );
        let mut evaluator = Tape::new(&graph, &forcing, 0).bind(&[]);
        let Some(period) = instance
            .period()
            .filter(|_| forcing.iter().any(|&id| graph.uses(id).time))
        else {
            return Ok(Arc::new([(1.0, evaluator.values(0.0, &[]))]));
        };
        let edges = graph
            .has_tables()
            .then(|| ode::switch_times(&graph, &forcing, period));
        if self.equations.is_linear_in_forcing
            && edges.as_ref().is_none_or(|edges| edges.len() < DENSE)
        {
            let means = seasons::means(&graph, &[], &[], &forcing, period)
                .map_err(|_| Failure::NoConvergence(tr!("the mean of the seasons")))?;
            // A mean of zero comes out as rounding, which would pass for a flow.
            let sizes = [0.1, 0.37].map(|share| evaluator.values(share * period, &[]));
            let tidy = |(i, mean): (usize, f64)| {
                if mean.abs() < 1e-10 * sizes[0][i].abs().min(sizes[1][i].abs()) {
                    0.0
                } else {
                    mean
                }
            };
            return Ok(Arc::new([(
                1.0,
                means.into_iter().enumerate().map(tidy).collect(),
            )]));
        }
        let mut edges = edges.unwrap_or_else(|| ode::switch_times(&graph, &forcing, period));
        edges.extend((0..=PANELS).map(|panel| period * f64::from(panel) / f64::from(PANELS)));
        edges.sort_by(f64::total_cmp);
        let points = edges
            .windows(2)
            .filter(|pair| pair[1] - pair[0] > 1e-12 * period)
            .flat_map(|pair| {
                GAUSS.map(|(at, weight)| {
                    (
                        pair[0] + at * (pair[1] - pair[0]),
                        weight * (pair[1] - pair[0]) / period,
                    )
                })
            });
        if !self.equations.is_linear_in_forcing {
            return Ok(points
                .map(|(t, weight)| (weight, evaluator.values(t, &[])))
                .collect());
        }
        let (mut means, mut values) = (vec![0.0; forcing.len()], vec![0.0; forcing.len()]);
        for (t, weight) in points {
            evaluator.evaluate(t, &[], &mut values);
            means
                .iter_mut()
                .zip(&values)
                .for_each(|(mean, value)| *mean += weight * value);
        }
        Ok(Arc::new([(1.0, means)]))
    }

    pub fn size(&self) -> usize {
        self.model.compartments.len()
    }

    /// Whether a model of shares has one above 1 that makes a flow run backwards, or leaves a part of a population negative.
    pub fn overfills(&self, state: &[f64]) -> bool {
        let model = self.model;
        if !model.proportions() || state.iter().all(|&share| share <= 1.0 + 1e-9) {
            return false;
        }
        let values = model
            .graph
            .values(&self.parameters[..model.parameters.len()], 0.0, state);
        let members = model.groups.iter().flat_map(|group| &group.members);
        let parts = members.filter_map(|member| {
            if let Series::Output(index) = member {
                Some(model.outputs[*index].value)
            } else {
                None
            }
        });
        model
            .flows
            .iter()
            .map(|flow| flow.rate)
            .chain(parts)
            .any(|node| values[node.index()] < 0.0)
    }

    fn mean(&mut self, which: usize, state: &[f64]) -> Vec<f64> {
        let (evaluator, is_current) = &mut self.evaluators[which];
        let mut mean: Vec<f64> = Vec::new();
        for (weight, forcing) in self.moments.iter() {
            if !std::mem::replace(is_current, self.moments.len() == 1) {
                self.parameters[self.model.parameters.len()..].copy_from_slice(forcing);
                evaluator.set_parameters(&self.parameters);
            }
            let values = evaluator.values(0.0, state);
            if self.moments.len() == 1 {
                return values;
            }
            mean.resize(values.len(), 0.0);
            mean.iter_mut()
                .zip(values)
                .for_each(|(mean, value)| *mean += weight * value);
        }
        mean
    }

    /// Each compartment's rate, and its turnover: the sum of all that flows in and out.
    pub fn rates(&mut self, state: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut rates = self.mean(0, state);
        let turnovers = rates.split_off(self.size());
        (rates, turnovers)
    }

    fn matrices(
        &mut self,
        which: usize,
        slopes: &Slopes,
        state: &[f64],
        least: f64,
    ) -> [Matrix; 2] {
        let mut matrices = [(); 2].map(|()| Matrix::zeros(self.size(), self.size()));
        for (&(matrix, row, column), value) in slopes.places.iter().zip(self.mean(which, state)) {
            matrices[matrix][(row, column)] = if value.abs() < least { 0.0 } else { value };
        }
        matrices
    }

    /// The Jacobians of the rates and of the turnovers.
    pub fn balance_slopes(&mut self, state: &[f64]) -> [Matrix; 2] {
        self.matrices(1, &self.equations.balance_slopes, state, 0.0)
    }

    /// The Jacobians of the rates and of the new infections, towards positive values where a compartment is empty.
    pub fn infection_slopes(&mut self, state: &[f64]) -> [Matrix; 2] {
        let state: Vec<f64> = state.iter().map(|&value| value.max(TRACE)).collect();
        self.matrices(2, &self.equations.infection_slopes, &state, 1e-40)
    }
}
