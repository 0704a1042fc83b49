//! The growth rate and the reproduction numbers of each irreducible block of F − V.
//!
//! A block is a set of rows, and so of infected compartments, among which infection can pass both
//! ways. The number of a whole model is the largest of its blocks'.

use super::Reproduction;
use super::floquet::Floquet;
use super::linearisation::{Entry, Part};
use super::next_generation::{Decomposition, Weights, is_stable, reproduction_number};
use crate::messages::{Failure, goal};
use crate::numerics::graph::NodeId;
use crate::numerics::linalg::{self, Matrix};
use crate::numerics::roots::{self, SecantSearch};

/// Which new infections a reproduction number divides.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum NumberKind {
    /// R₀ divides them all.
    Basic,
    /// The type-reproduction number divides only those of people.
    PersonToPerson,
}

impl NumberKind {
    /// Selects the new infections that are divided.
    fn divided(self) -> Weights {
        match self {
            Self::Basic => Weights::ALL,
            Self::PersonToPerson => Weights::PEOPLE,
        }
    }

    /// Selects the rest.
    fn undivided(self) -> Weights {
        match self {
            Self::Basic => Weights::NONE,
            Self::PersonToPerson => Weights::OTHERS,
        }
    }

    /// The weights once the division is made, by the number that has this logarithm.
    fn weights_after_division(self, log_number: f64) -> Weights {
        let factor = (-log_number).exp();
        Weights {
            people: self.undivided().people + self.divided().people * factor,
            others: self.undivided().others + self.divided().others * factor,
        }
    }
}

impl Reproduction<'_> {
    /// Splits `rows` into irreducible blocks, counting only the new infections with some weight.
    pub(super) fn blocks(&self, rows: &[usize], weights: Weights) -> Vec<Vec<usize>> {
        linalg::irreducible_blocks(rows, |i, j| self.means.is_nonzero(i, j, weights))
    }

    /// The smallest mean rate at which one of a block's compartments empties.
    pub(super) fn slowest_exit_rate(&self, block: &[usize]) -> f64 {
        block
            .iter()
            .map(|&row| self.means.transitions[(row, row)].abs())
            .fold(f64::INFINITY, f64::min)
    }

    /// The growth rate of a block with weighted new infections: its leading eigenvalue, or with
    /// seasons its leading Floquet exponent.
    pub(super) fn exponent(&mut self, block: &[usize], weights: Weights) -> Result<f64, Failure> {
        self.exponent_with_gains(block, weights, &[])
    }

    /// Like [`Self::exponent`], with `gains` added to the diagonal. They are indexed by row of the
    /// whole matrix, not of the block.
    pub(super) fn exponent_with_gains(
        &mut self,
        block: &[usize],
        weights: Weights,
        gains: &[f64],
    ) -> Result<f64, Failure> {
        let block_gains: Vec<f64> = block
            .iter()
            .map(|&row| gains.get(row).copied().unwrap_or(0.0))
            .collect();
        let mean_jacobian = self.means.submatrices(block).jacobian(weights)
            + Matrix::from_diagonal(&block_gains.clone().into());
        let period = match self.period {
            Some(period) if !self.means_suffice(block) => period,
            _ => return Ok(linalg::spectral_abscissa(&mean_jacobian)?),
        };
        let exit_rate = self.slowest_exit_rate(block);
        let floquet = self.floquet_cache.entry(block.to_vec()).or_insert_with(|| {
            Floquet::new(&self.disease_free, block, period, &mean_jacobian, exit_rate)
        });
        floquet
            .exponent(weights, &block_gains)
            .map_err(|breakdown| self.explain(breakdown))
    }

    /// The reproduction number of the infected compartments in `rows`.
    pub(super) fn number(&mut self, rows: &[usize], kind: NumberKind) -> Result<f64, Failure> {
        let mut largest = 0.0f64;
        for block in self.blocks(rows, Weights::ALL) {
            let key = (block.clone(), kind);
            let number = match self.number_cache.get(&key) {
                Some(&number) => number,
                None => {
                    let number = self.block_number(&block, kind)?;
                    self.number_cache.insert(key, number);
                    number
                }
            };
            largest = largest.max(number);
        }
        Ok(largest)
    }

    fn block_number(&mut self, block: &[usize], kind: NumberKind) -> Result<f64, Failure> {
        let means = self.means.submatrices(block);
        // The new infections that are not divided count as transitions.
        let f = means.infections(kind.divided());
        let v = -means.jacobian(kind.undivided());
        let number_of_means = reproduction_number(&f, &v)?;
        if self.means_suffice(block) {
            return Ok(number_of_means);
        }
        if kind == NumberKind::PersonToPerson && self.is_bipartite(block) {
            return Ok(self.number(block, NumberKind::Basic)?.powi(2));
        }
        if !self.decays(block, kind.undivided())? {
            return Ok(f64::INFINITY);
        }
        if f.amax() == 0.0 || number_of_means == 0.0 {
            return Ok(0.0);
        }
        self.seasonal_number(block, kind, &means, number_of_means)
    }

    /// The divisor of new infections at which a block's Floquet exponent is zero (Wang and Zhao
    /// 2008). The exponent is close to linear in its logarithm, which the secant method finds.
    fn seasonal_number(
        &mut self,
        block: &[usize],
        kind: NumberKind,
        means: &Decomposition,
        number_of_means: f64,
    ) -> Result<f64, Failure> {
        let guess = if number_of_means.is_finite() {
            number_of_means.ln() + self.seasonal_correction
        } else {
            0.0
        };
        let exponent_at_guess = self.exponent(block, kind.weights_after_division(guess))?;
        let exponent_of_means = |log_number: f64| {
            linalg::spectral_abscissa(&means.jacobian(kind.weights_after_division(log_number)))
        };
        let slope = (exponent_of_means(guess + 0.01)? - exponent_of_means(guess - 0.01)?) / 0.02;
        let search = SecantSearch {
            start: (guess, exponent_at_guess),
            slope,
            bracket: (f64::NEG_INFINITY, f64::INFINITY),
            absolute: 2e-8,
            relative: 0.0,
            goal: goal::SEASONAL_R0,
        };
        let log_number = roots::secant(search, |log_number| {
            self.exponent(block, kind.weights_after_division(log_number))
        })?;
        if kind == NumberKind::Basic && number_of_means.is_finite() {
            self.seasonal_correction = (log_number - number_of_means.ln()).clamp(-1.0, 1.0);
        }
        Ok(log_number.exp())
    }

    /// Whether all infection in a block dies away when new infections have these weights.
    fn decays(&mut self, block: &[usize], weights: Weights) -> Result<bool, Failure> {
        for sub_block in self.blocks(block, weights) {
            let decays = if self.means_suffice(&sub_block) {
                is_stable(&self.means.submatrices(&sub_block).jacobian(weights))?
            } else {
                self.exponent(&sub_block, weights)? < -1e-8 * self.slowest_exit_rate(&sub_block)
            };
            if !decays {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn entries_within(&self, block: &[usize]) -> impl Iterator<Item = &Entry> {
        let entries = self.disease_free.entries.iter();
        entries.filter(|entry| block.contains(&entry.row) && block.contains(&entry.column))
    }

    /// Whether the means of F and V give a block's exact growth rate: it is constant, or it is one
    /// compartment.
    fn means_suffice(&self, block: &[usize]) -> bool {
        let varies = |entry: &Entry| self.disease_free.graph.dependencies(entry.value).varies();
        block.len() == 1 || !self.entries_within(block).any(varies)
    }

    /// Whether people infect only others in a block, and others only people. Dividing one kind of
    /// infection by a number is then the same as dividing both by its root, whatever the seasons
    /// do.
    fn is_bipartite(&self, block: &[usize]) -> bool {
        let model = self.instance.model();
        let is_person = |row: usize| model.is_person(model.linearised().infected[row]);
        self.entries_within(block)
            .filter(|entry| entry.value != NodeId::ZERO)
            .all(|entry| {
                let from_person = is_person(entry.column);
                let to_person = is_person(entry.row);
                match entry.part {
                    Part::PeopleInfections => to_person && !from_person,
                    Part::OtherInfections => from_person && !to_person,
                    Part::Transitions => from_person == to_person,
                }
            })
    }
}
