//! Looks for the best fit from the user's values and from starts scattered over the ranges.

use super::descent::{Descent, Hold};
use super::likelihood::Loss;
use super::{Point, Progress, Reporting, Space};
use crate::messages::Failure;

/// Points scattered for each input, of which the best few are starts.
const SCATTERED: usize = 32;
const STARTS: usize = 8;
/// The rough optima that are taken on to the likelihood itself.
const POLISHED: usize = 4;

pub fn best(space: &Space<'_>, progress: Progress<'_>) -> Result<Point, Failure> {
    let (problem, exact) = (space.problem, Loss::Of(space.problem.likelihood));
    let largest = space.known.iter().fold(0.0, |largest: f64, &row| largest.max(problem.values[row]));
    let is_positive = largest > 0.0 && !problem.values.iter().any(|&value| value < 0.0);
    let rough = if is_positive { Loss::Rough(1e-3 * largest) } else { exact };

    let own = start(space, |place| space.scales[place].place(problem.instance.value(problem.free[place].0)), rough);
    let count = SCATTERED * problem.free.len().min(8);
    let mut starts: Vec<Point> = Vec::new();
    for number in 0..count {
        progress(0.2 * number as f64 / count as f64, None);
        // Two in three are spread evenly over the values, and the rest over their logarithms.
        let coordinate = |place: usize| {
            let (share, scale) =
                (f64::from(sobol_burley::sample(number as u32, place as u32, problem.seed)), space.scales[place]);
            if number % 3 == 0 { share } else { scale.place(scale.low + share * (scale.high - scale.low)) }
        };
        starts.extend(start(space, coordinate, rough));
    }
    starts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    starts.truncate(STARTS);
    starts.splice(..0, own.clone());

    let mut best = space.judged(starts.first().cloned().map_or(own, Ok)?, exact);
    let mut offer = |share: f64, point: &Point| {
        let judged = space.judged(point.clone(), exact);
        if judged.cost < best.cost {
            best = judged;
            progress(share, Some(&space.sketch(&best)));
        } else {
            progress(share, None);
        }
    };
    let descent = Descent { space, loss: rough, hold: Hold::Nothing, tolerance: 1e-3, steps: 30 };
    let mut optima: Vec<Point> = Vec::new();
    for (number, start) in starts.iter().enumerate() {
        let share = 0.2 + 0.5 * number as f64 / starts.len() as f64;
        optima.push(space.judged(descent.run(start.clone(), &mut |point| offer(share, point)), exact));
    }
    optima.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    optima.dedup_by(|a, b| a.place.iter().zip(&b.place).all(|(a, b)| (a - b).abs() < 0.01));
    optima.truncate(POLISHED);
    optima.push(space.judged(starts.swap_remove(0), exact));

    let descent = Descent { loss: exact, tolerance: 1e-7, steps: 100, ..descent };
    for (number, start) in optima.iter().enumerate() {
        let share = 0.7 + 0.3 * number as f64 / optima.len() as f64;
        descent.run(start.clone(), &mut |point| offer(share, point));
    }
    Ok(best)
}

/// A start with these coordinates for the inputs, and with any reporting fraction that gives the data's total.
fn start(space: &Space<'_>, coordinate: impl Fn(usize) -> f64, loss: Loss) -> Result<Point, Failure> {
    let mut place: Vec<f64> = (0..space.problem.free.len()).map(coordinate).collect();
    if !matches!(space.problem.reporting, Reporting::Free(_)) {
        return space.point(place, loss);
    }
    let (last, scale) = (place.len(), space.scales[place.len()]);
    place.push(1.0);
    let mut curve = space.curve(&place)?;
    let (data, model) = space.pairs(&curve).iter().fold((0.0, 0.0), |sums, pair| (sums.0 + pair.0, sums.1 + pair.1));
    place[last] = if model > 0.0 { scale.place(scale.high * data / model) } else { 1.0 };
    curve.iter_mut().for_each(|value| *value *= scale.value(place[last]) / scale.high);
    Ok(space.judged(Point { place, curve, spread: 1.0, cost: 0.0 }, loss))
}
