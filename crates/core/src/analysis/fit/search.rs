//! Multi-start minimisation, from the user's values and from a Sobol sample of the ranges.

use super::Progress;
use super::levenberg_marquardt::{Constraint, LevenbergMarquardt};
use super::likelihood::Loss;
use super::objective::{Objective, Point, Unknown};
use crate::messages::Failure;

/// The points of the sample for each input, of which the best few are starts.
const SAMPLES_PER_INPUT: usize = 32;
const STARTS: usize = 8;
/// The rough optima from which the likelihood itself is maximised.
const REFINED: usize = 4;
/// Optima that are this near in every coordinate are the same.
const SAME_OPTIMUM: f64 = 0.01;
/// The coordinate of the infection on day 0 in the first start: about one person in 10,000.
const USUAL_START: f64 = 0.83;

/// The best point so far under the likelihood, which is reported as it improves.
struct Incumbent<'a, 'p> {
    objective: &'a Objective<'a>,
    point: Point,
    progress: Progress<'p>,
}

impl Incumbent<'_, '_> {
    fn consider(&mut self, point: &Point, share_done: f64) {
        let likelihood = Loss::Of(self.objective.problem.likelihood);
        let candidate = self.objective.rescored(point, likelihood);
        if candidate.cost < self.point.cost {
            self.point = candidate;
            let fit = self.objective.provisional_fit(&self.point, None);
            (self.progress)(share_done, Some(&fit));
        } else {
            (self.progress)(share_done, None);
        }
    }
}

/// Each start first descends on a loss that has a gradient even far from the data. The search
/// fails if no descent on the likelihood can be completed.
pub fn best_point(objective: &Objective<'_>, progress: Progress<'_>) -> Result<Point, Failure> {
    let likelihood = Loss::Of(objective.problem.likelihood);
    let rough_loss = rough_loss(objective);
    let starts = starts(objective, rough_loss, progress)?;
    let first_start = objective.rescored(&starts[0], likelihood);
    let mut incumbent = Incumbent {
        objective,
        point: first_start.clone(),
        progress,
    };

    let rough = LevenbergMarquardt {
        objective,
        loss: rough_loss,
        constraint: Constraint::None,
        tolerance: 1e-3,
        most_iterations: 30,
    };
    let mut optima = Vec::new();
    for (number, start) in starts.iter().enumerate() {
        let share_done = 0.2 + 0.5 * number as f64 / starts.len() as f64;
        let optimum = rough.minimise(start.clone(), &mut |point| {
            incumbent.consider(point, share_done)
        });
        // A descent that comes to a point with no derivatives is given up.
        if let Ok(optimum) = optimum {
            optima.push(objective.rescored(&optimum, likelihood));
        }
    }
    optima.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    optima.dedup_by(|a, b| is_same_optimum(a, b));
    optima.truncate(REFINED);
    optima.push(first_start);

    let refining = LevenbergMarquardt {
        loss: likelihood,
        tolerance: 1e-7,
        most_iterations: 100,
        ..rough
    };
    let mut outcomes = Vec::new();
    for (number, start) in optima.iter().enumerate() {
        let share_done = 0.7 + 0.3 * number as f64 / optima.len() as f64;
        outcomes.push(refining.minimise(start.clone(), &mut |point| {
            incumbent.consider(point, share_done)
        }));
    }
    if outcomes.iter().all(Result::is_err) {
        outcomes.remove(0)?;
    }
    Ok(incumbent.point)
}

fn is_same_optimum(first: &Point, second: &Point) -> bool {
    let mut pairs = first.coordinates.iter().zip(&second.coordinates);
    pairs.all(|(a, b)| (a - b).abs() < SAME_OPTIMUM)
}

/// Squared differences of logarithms, if the data have logarithms.
fn rough_loss(objective: &Objective<'_>) -> Loss {
    let problem = objective.problem;
    let known_values = objective
        .observed_rows
        .iter()
        .map(|&row| problem.values[row]);
    let largest = known_values.fold(0.0, f64::max);
    if largest > 0.0 && !problem.has_negative_values() {
        Loss::LogSquares {
            shift: 1e-3 * largest,
        }
    } else {
        Loss::Of(problem.likelihood)
    }
}

/// The user's values, then the best of the sample. There is at least one.
fn starts(
    objective: &Objective<'_>,
    loss: Loss,
    progress: Progress<'_>,
) -> Result<Vec<Point>, Failure> {
    let problem = objective.problem;
    let users_coordinate = |index: usize| match objective.unknowns[index] {
        Unknown::Input(input) => objective.scales[index].coordinate(problem.instance.value(input)),
        _ => USUAL_START,
    };
    let users_start = start_at(objective, users_coordinate, loss);

    let dimensions = problem.free.len() + usize::from(problem.estimates_start);
    let sample_size = SAMPLES_PER_INPUT * dimensions.min(8);
    let mut starts: Vec<Point> = Vec::new();
    for number in 0..sample_size {
        progress(0.2 * number as f64 / sample_size as f64, None);
        let coordinate = |index: usize| sampled_coordinate(objective, number, index);
        starts.extend(start_at(objective, coordinate, loss));
    }
    starts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    starts.truncate(STARTS);
    match users_start {
        Ok(start) => starts.insert(0, start),
        Err(failure) if starts.is_empty() => return Err(failure),
        Err(_) => {}
    }
    Ok(starts)
}

/// One coordinate of a point of the Sobol sample. Two points in three are uniform in the values, and
/// the rest in their logarithms.
fn sampled_coordinate(objective: &Objective<'_>, number: usize, index: usize) -> f64 {
    let seed = objective.problem.seed;
    let share = f64::from(sobol_burley::sample(number as u32, index as u32, seed));
    let scale = objective.scales[index];
    if objective.unknowns[index] == Unknown::Start {
        1.0 - 0.7 * share * share
    } else if number.is_multiple_of(3) {
        share
    } else {
        scale.coordinate(scale.low + share * (scale.high - scale.low))
    }
}

/// A start with these coordinates for the model's unknowns. Any background is the level that a fifth
/// of the data stay below, and any reporting fraction gives the rest of their total.
fn start_at(
    objective: &Objective<'_>,
    coordinate: impl Fn(usize) -> f64,
    loss: Loss,
) -> Result<Point, Failure> {
    let mut unscaled = Vec::new();
    for (index, unknown) in objective.unknowns.iter().enumerate() {
        unscaled.push(match unknown {
            Unknown::Reporting => 1.0,
            Unknown::Background => 0.0,
            _ => coordinate(index),
        });
    }
    let unscaled_curve = objective.curve(&unscaled)?;
    let rows = objective.rows(&unscaled_curve);
    let mut coordinates = unscaled.clone();
    if let Some(index) = objective.index_of(Unknown::Background) {
        let mut sorted: Vec<f64> = rows.iter().map(|row| row.observed).collect();
        sorted.sort_by(f64::total_cmp);
        let level = sorted[sorted.len() / 5].max(1e-3 * sorted[sorted.len() - 1]);
        coordinates[index] = objective.scales[index].coordinate(level);
    }
    let modelled: f64 = rows.iter().map(|row| row.expected).sum();
    if let Some(index) = objective.index_of(Unknown::Reporting)
        && modelled > 0.0
    {
        let observed: f64 = rows.iter().map(|row| row.observed).sum();
        let above_background = observed - objective.background(&coordinates) * rows.len() as f64;
        let scale = objective.scales[index];
        coordinates[index] = scale.coordinate(scale.high * above_background / modelled);
    }
    let curve = objective.rescaled(&unscaled_curve, &unscaled, &coordinates);
    Ok(objective.scored(coordinates, curve, loss))
}
