//! What a phase plane needs: the path of a run, and the rates over a grid.

use super::steady::Steady;
use crate::messages::Failure;
use crate::model::Instance;
use crate::run::{Run, check_days};

/// Points from each part of the solver's steps, which are short where the path bends.
const POINTS_A_STEP: u32 = 4;
const MOST_POINTS: usize = 20_000;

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
    let mut path = columns.map(|column| vec![row[column]]);
    let mut largest = columns.map(|column| row[column].abs());
    while !run.solver.is_done() {
        run.advance()?;
        let time = run.solver.moments(POINTS_A_STEP);
        for point in 1..=POINTS_A_STEP * run.solver.parts() {
            run.sample(time(point), &mut row);
            largest = [0, 1].map(|axis| largest[axis].max(row[columns[axis]].abs()));
            let spacing = if path[0].len() < MOST_POINTS {
                1e-4
            } else {
                2e-2
            };
            if (0..2).any(|axis| {
                path[axis]
                    .last()
                    .is_some_and(|last| (row[columns[axis]] - last).abs() > spacing * largest[axis])
            }) {
                (0..2).for_each(|axis| path[axis].push(row[columns[axis]]));
            }
        }
    }
    Ok(path)
}

/// The rates at each of `states`, averaged over the period if there is one.
pub fn flow_field(instance: &Instance<'_>, states: &[Vec<f64>]) -> Result<Vec<Vec<f64>>, Failure> {
    let mut steady = Steady::new(&instance.lasting().0, true)?;
    Ok(states.iter().map(|state| steady.rates(state).0).collect())
}
