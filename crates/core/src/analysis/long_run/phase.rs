//! What a phase plane needs: the path of a run, and the rates over a grid.

use super::averaged::AveragedModel;
use crate::messages::Failure;
use crate::model::Instance;
use crate::run::{Run, check_days};

/// The samples from each part of the solver's steps, which are short where the path bends.
const SAMPLES_PER_PART: u32 = 4;
/// The share of an axis by which the path must move for a sample to be kept.
const FINE_SPACING: f64 = 1e-4;
/// The spacing that replaces [`FINE_SPACING`] once the path has [`MANY_POINTS`].
const COARSE_SPACING: f64 = 2e-2;
const MANY_POINTS: usize = 20_000;

/// One coordinate of a path.
struct Axis {
    column: usize,
    points: Vec<f64>,
    /// The largest absolute value so far.
    extent: f64,
}

impl Axis {
    /// Whether `row` lies more than a share `spacing` of the extent from the last point.
    fn has_moved(&self, row: &[f64], spacing: f64) -> bool {
        let last = self.points[self.points.len() - 1];
        (row[self.column] - last).abs() > spacing * self.extent
    }
}

/// Two columns along a run, closely enough to draw one against the other.
pub fn path(
    instance: &Instance<'_>,
    days: f64,
    columns: [usize; 2],
) -> Result<[Vec<f64>; 2], Failure> {
    check_days(days)?;
    let instance = &instance.without_measures();
    let mut run = Run::new(instance, days)?;
    let mut row = vec![0.0; instance.model().columns().count()];
    run.sample(0.0, &mut row);
    let mut axes = columns.map(|column| Axis {
        column,
        points: vec![row[column]],
        extent: row[column].abs(),
    });
    while !run.solver.is_done() {
        run.advance()?;
        let time_of = run.solver.time_grid(SAMPLES_PER_PART);
        for sample in 1..=SAMPLES_PER_PART * run.solver.parts() {
            run.sample(time_of(sample), &mut row);
            add_sample(&mut axes, &row);
        }
    }
    Ok(axes.map(|axis| axis.points))
}

/// Extends the path to `row`, unless that is too near its last point to show.
fn add_sample(axes: &mut [Axis; 2], row: &[f64]) {
    for axis in axes.iter_mut() {
        axis.extent = axis.extent.max(row[axis.column].abs());
    }
    let spacing = if axes[0].points.len() < MANY_POINTS {
        FINE_SPACING
    } else {
        COARSE_SPACING
    };
    if axes.iter().any(|axis| axis.has_moved(row, spacing)) {
        for axis in axes {
            axis.points.push(row[axis.column]);
        }
    }
}

/// The rates at each of `states`, averaged over the period if there is one.
pub fn flow_field(instance: &Instance<'_>, states: &[Vec<f64>]) -> Result<Vec<Vec<f64>>, Failure> {
    let (instance, _) = instance.lasting();
    let mut averaged = AveragedModel::new(&instance, true)?;
    Ok(states
        .iter()
        .map(|state| averaged.rates(state).net)
        .collect())
}
