//! The equations of a cycle, by multiple shooting.
//!
//! The unknowns are the logarithms of the members at equal times round the cycle (the mesh), the
//! logarithm of the period unless the seasons fix it, and the parameter.

use super::flow::{Extremes, LogFlow, SegmentEnd};
use crate::analysis::long_run::diagram::system::VariedModel;
use crate::analysis::long_run::support::Support;
use crate::model::Instance;
use crate::numerics::continuation::System;
use crate::numerics::continuation::vector::{difference, divided, dot, euclidean_norm, max_norm};
use crate::numerics::linalg::Matrix;
use crate::numerics::ode::TimeSpan;

pub const SEGMENTS: usize = 8;
/// A logarithm is this many times its unknown, so that arclength is about a mean over the mesh.
pub const LOG_SCALE: f64 = 3.0;
/// The period's unknown is this many times its logarithm, so that no step changes it much.
pub const PERIOD_WEIGHT: f64 = 5.0;

/// The phase condition, which fixes where on the cycle the mesh starts: the mesh differs from a
/// reference only at right angles to the flow there.
#[derive(Default)]
struct PhaseCondition {
    reference: Vec<f64>,
    normal: Vec<f64>,
}

pub struct Shooting<'a, 'm> {
    pub varied: &'a mut VariedModel<'m>,
    pub support: &'a Support,
    pub flow: &'a LogFlow,
    /// Under seasons, the number of their periods in one of the cycle.
    pub forced_laps: Option<u32>,
    pub operations: u64,
    phase: PhaseCondition,
    /// The unknowns last evaluated, with the transition matrix of each segment.
    evaluated: Vec<f64>,
    transitions: Vec<Matrix>,
}

/// The unknowns of the mesh, from its logarithms.
pub fn mesh_unknowns(mesh: &[Vec<f64>]) -> Vec<f64> {
    divided(&mesh.concat(), LOG_SCALE)
}

fn segment_span(period: f64, segment: usize) -> TimeSpan {
    let time = |index: usize| period * index as f64 / SEGMENTS as f64;
    TimeSpan::new(time(segment), time(segment + 1))
}

impl<'a, 'm> Shooting<'a, 'm> {
    pub fn new(
        varied: &'a mut VariedModel<'m>,
        support: &'a Support,
        flow: &'a LogFlow,
        forced_laps: Option<u32>,
    ) -> Self {
        Self {
            varied,
            support,
            flow,
            forced_laps,
            operations: 0,
            phase: PhaseCondition::default(),
            evaluated: Vec::new(),
            transitions: Vec::new(),
        }
    }

    pub fn size(&self) -> usize {
        self.support.members.len()
    }

    /// The number of unknowns in the mesh, which is also the index of the period's.
    pub fn mesh_size(&self) -> usize {
        SEGMENTS * self.size()
    }

    pub fn mesh(&self, unknowns: &[f64]) -> Vec<Vec<f64>> {
        let points = unknowns[..self.mesh_size()].chunks(self.size());
        points
            .map(|point| divided(point, 1.0 / LOG_SCALE))
            .collect()
    }

    /// The distance of the mesh from its own mean, in arclength.
    pub fn amplitude(&self, unknowns: &[f64]) -> f64 {
        let mut squares = 0.0;
        for member in 0..self.size() {
            let values = || {
                unknowns[member..self.mesh_size()]
                    .iter()
                    .step_by(self.size())
            };
            let mean = values().sum::<f64>() / SEGMENTS as f64;
            squares += values().map(|value| (value - mean).powi(2)).sum::<f64>();
        }
        squares.sqrt()
    }

    pub fn instance(&self, unknowns: &[f64]) -> Option<Instance<'m>> {
        self.varied.instance_at(*unknowns.last()?)
    }

    pub fn period(&self, unknowns: &[f64], instance: &Instance<'_>) -> Option<f64> {
        match self.forced_laps {
            Some(laps) => Some(f64::from(laps) * instance.period()?),
            None => Some((unknowns[self.mesh_size()] / PERIOD_WEIGHT).exp()),
        }
    }

    /// The logarithms at each point of the mesh, along a run of the seasons' period from `start`.
    pub fn mesh_from(&mut self, start: Vec<f64>, instance: &Instance<'_>) -> Option<Vec<Vec<f64>>> {
        let parameters = [
            instance.parameters(),
            &vec![0.0; instance.parameters().len()],
        ]
        .concat();
        let mut mesh = vec![start];
        for segment in 0..SEGMENTS - 1 {
            let span = segment_span(instance.period()?, segment);
            let end = self
                .flow
                .segment(&parameters, span, &mesh[segment], &mut self.operations)?;
            mesh.push(end.logarithms);
        }
        Some(mesh)
    }

    /// Makes these unknowns the reference of the phase condition.
    pub fn anchor_phase(&mut self, unknowns: &[f64]) -> Option<()> {
        let instance = self.instance(unknowns)?;
        let mut rates = Vec::new();
        for point in self.mesh(unknowns) {
            rates.extend(self.flow.rates(instance.parameters(), 0.0, &point));
        }
        self.phase = PhaseCondition {
            reference: unknowns[..self.mesh_size()].to_vec(),
            normal: divided(&rates, euclidean_norm(&rates)),
        };
        Some(())
    }

    /// The transition matrix of each segment. The corrector has usually just computed them.
    pub fn transitions(&mut self, unknowns: &[f64]) -> Option<&[Matrix]> {
        let are_current = self.evaluated.len() == unknowns.len()
            && max_norm(&difference(&self.evaluated, unknowns)) < 1e-7;
        if !are_current {
            self.evaluate(unknowns, &mut Matrix::zeros(unknowns.len(), unknowns.len()))?;
        }
        Some(&self.transitions)
    }

    pub fn extremes(&self, unknowns: &[f64]) -> Option<Extremes> {
        let instance = self.instance(unknowns)?;
        let period = self.period(unknowns, &instance)?;
        let mesh = self.mesh(unknowns);
        let mut extremes = Extremes {
            lowest: mesh[0].clone(),
            highest: mesh[0].clone(),
        };
        for (segment, start) in mesh.iter().enumerate() {
            self.flow.widen(
                &mut extremes,
                instance.parameters(),
                segment_span(period, segment),
                start,
            )?;
        }
        Some(extremes)
    }

    /// The rows that make one segment end where the next starts.
    fn write_segment(&self, jacobian: &mut Matrix, segment: usize, end: &SegmentEnd) {
        let size = self.size();
        let first_row = segment * size;
        let next_column = (segment + 1) % SEGMENTS * size;
        let parameter_column = jacobian.ncols() - 1;
        jacobian
            .view_mut((first_row, first_row), (size, size))
            .copy_from(&end.transition);
        for member in 0..size {
            jacobian[(first_row + member, next_column + member)] = -1.0;
            jacobian[(first_row + member, parameter_column)] = end.by_parameter[member] / LOG_SCALE;
        }
    }

    /// In the last segment, a pivot's equation follows from the others, and its total takes its place.
    fn write_totals(
        &self,
        jacobian: &mut Matrix,
        residuals: &mut [f64],
        start: &[f64],
        initial: &[f64],
        initial_by_parameter: &[f64],
    ) {
        let members = &self.support.members;
        let state = self.support.state(start, initial.len());
        let parameter_column = jacobian.ncols() - 1;
        for total in &self.support.totals {
            let Ok(unknown) = members.binary_search(&total.pivot) else {
                continue;
            };
            let row = self.mesh_size() - self.size() + unknown;
            let scale = self.varied.search.structure.scales[total.pivot];
            residuals[row] =
                (total.value_at(&state) - total.value_at(initial)) / (LOG_SCALE * scale);
            jacobian.row_mut(row).fill(0.0);
            for (column, &member) in members.iter().enumerate() {
                jacobian[(row, column)] = total.weights[member] * state[member] / scale;
            }
            jacobian[(row, parameter_column)] =
                -total.value_at(initial_by_parameter) / (LOG_SCALE * scale);
        }
    }
}

impl System for Shooting<'_, '_> {
    fn evaluate(&mut self, unknowns: &[f64], jacobian: &mut Matrix) -> Option<Vec<f64>> {
        let parameter = *unknowns.last()?;
        let instance = self.instance(unknowns)?;
        let step = self.varied.difference_step(parameter);
        let shifted = self.varied.instance_at(parameter + step)?;
        let derivatives = |after: &[f64], before: &[f64]| divided(&difference(after, before), step);
        let parameters = [
            instance.parameters(),
            &derivatives(shifted.parameters(), instance.parameters()),
        ]
        .concat();
        let period = self.period(unknowns, &instance)?;
        let mesh = self.mesh(unknowns);
        let mesh_size = self.mesh_size();

        let mut residuals = Vec::new();
        let mut transitions = Vec::new();
        for (segment, start) in mesh.iter().enumerate() {
            let span = segment_span(period, segment);
            let end = self
                .flow
                .segment(&parameters, span, start, &mut self.operations)?;
            self.write_segment(jacobian, segment, &end);
            if self.forced_laps.is_none() {
                let rates = self
                    .flow
                    .rates(instance.parameters(), span.end, &end.logarithms);
                for (row, rate) in (residuals.len()..).zip(rates) {
                    jacobian[(row, mesh_size)] =
                        rate * period / (SEGMENTS as f64 * PERIOD_WEIGHT * LOG_SCALE);
                }
            }
            let gap = difference(&end.logarithms, &mesh[(segment + 1) % SEGMENTS]);
            residuals.extend(divided(&gap, LOG_SCALE));
            transitions.push(end.transition);
        }
        let initial_by_parameter = derivatives(shifted.initial(), instance.initial());
        self.write_totals(
            jacobian,
            &mut residuals,
            &mesh[0],
            instance.initial(),
            &initial_by_parameter,
        );
        if self.forced_laps.is_none() {
            residuals.push(dot(
                &self.phase.normal,
                &difference(unknowns, &self.phase.reference),
            ));
            jacobian
                .view_mut((mesh_size, 0), (1, mesh_size))
                .copy_from_slice(&self.phase.normal);
        }
        self.evaluated = unknowns.to_vec();
        self.transitions = transitions;
        Some(residuals)
    }
}
