//! The Jacobian of a fit's curve by the coordinates: by forward sensitivity analysis where that
//! applies, and otherwise by finite differences.
//!
//! In a fit, the curve is the fitted values: the model's expected value for each row of data.

use super::differences::difference_quotients;
use super::objective::{Objective, Point, Unknown};
use crate::messages::Failure;
use crate::model::{Input, Instance};
use crate::numerics::linalg::Matrix;
use crate::run::{DerivativeSettings, Direction};

/// A Jacobian only steers the search and scales the intervals, so it needs fewer digits than the
/// curve. The linear systems of a stiff run are dense, so for a large one differences are cheaper.
const SETTINGS: DerivativeSettings = DerivativeSettings {
    tolerance: 1e-4,
    most_stiff_equations: 24,
    is_short: false,
};

impl Objective<'_> {
    /// The Jacobian of the fitted values. The column of the coordinate `skipped` is left at zero.
    pub fn jacobian(&self, point: &Point, skipped: Option<usize>) -> Result<Matrix, Failure> {
        self.jacobian_of(
            self.problem.instance,
            &point.coordinates,
            &point.curve,
            skipped,
        )
    }

    /// [`Self::jacobian`] for any scenario, which has `curve` at `coordinates`.
    pub fn jacobian_of(
        &self,
        scenario: &Instance<'_>,
        coordinates: &[f64],
        curve: &[f64],
        skipped: Option<usize>,
    ) -> Result<Matrix, Failure> {
        let (of_model, of_reports): (Vec<usize>, Vec<usize>) = (0..coordinates.len())
            .filter(|&index| skipped != Some(index))
            .partition(|&index| self.unknowns[index].is_of_model());
        let curve_at = |trial: &[f64]| self.curve_of(scenario, trial);
        let model_columns = match self.sensitivities(scenario, coordinates, &of_model) {
            Some(columns) => columns,
            None => of_model
                .iter()
                .map(|&index| difference_quotients(coordinates, index, curve, curve_at))
                .collect::<Result<_, _>>()?,
        };
        let mut jacobian = Matrix::zeros(curve.len(), coordinates.len());
        for (index, column) in of_model.into_iter().zip(model_columns) {
            jacobian.column_mut(index).copy_from_slice(&column);
        }
        for index in of_reports {
            let column = self.report_column(index, coordinates, curve);
            jacobian.column_mut(index).copy_from_slice(&column);
        }
        Ok(jacobian)
    }

    /// The column of the reporting fraction or of the background. The curve is linear in both.
    fn report_column(&self, index: usize, coordinates: &[f64], curve: &[f64]) -> Vec<f64> {
        let rate = self.scales[index].derivative(coordinates[index]);
        if self.unknowns[index] == Unknown::Background {
            return vec![rate; curve.len()];
        }
        let background = self.background(coordinates);
        let relative_rate = rate / self.reporting(coordinates);
        curve
            .iter()
            .map(|value| relative_rate * (value - background))
            .collect()
    }

    /// The columns of some coordinates from the variational equations; `None` where those do not
    /// apply.
    fn sensitivities(
        &self,
        scenario: &Instance<'_>,
        coordinates: &[f64],
        indexes: &[usize],
    ) -> Option<Vec<Vec<f64>>> {
        if indexes.is_empty() {
            return Some(Vec::new());
        }
        let problem = self.problem;
        let changes = self.changes(coordinates).ok()?;
        let seeded = &changes[problem.free.len()..];
        let directions: Vec<Direction> = indexes
            .iter()
            .map(|&index| self.direction(index, coordinates, seeded).ok())
            .collect::<Option<_>>()?;
        let instance = scenario.with_all(&changes).ok()?;
        let observed = SETTINGS.observe(
            &instance,
            &directions,
            problem.observable,
            problem.intervals,
        );
        let mut columns = observed.ok()?.derivatives;
        let reporting = self.reporting(coordinates);
        for derivative in columns.iter_mut().flatten() {
            *derivative *= reporting;
        }
        Some(columns)
    }

    /// How the inputs move with one coordinate. The `seeded` initial values of an estimated start
    /// come from an eigenvector, so their rates are finite differences, which need no run.
    fn direction(
        &self,
        index: usize,
        coordinates: &[f64],
        seeded: &[(Input, f64)],
    ) -> Result<Direction, Failure> {
        let mut direction = Direction::default();
        if let Unknown::Input(input) = self.unknowns[index] {
            direction = direction.with(input, self.scales[index].derivative(coordinates[index]));
        }
        if seeded.is_empty() {
            return Ok(direction);
        }
        let (inputs, values): (Vec<Input>, Vec<f64>) = seeded.iter().copied().unzip();
        let values_at = |trial: &[f64]| {
            let instance = self.instance(trial)?;
            Ok(inputs.iter().map(|&input| instance.value(input)).collect())
        };
        let rates = difference_quotients(coordinates, index, &values, values_at)?;
        for (&input, rate) in inputs.iter().zip(rates) {
            direction = direction.with(input, rate);
        }
        Ok(direction)
    }
}
