//! Looks for the best fit from the user's values and from starts scattered over the ranges.

use super::Progress;
use super::descent::{Descent, Hold};
use super::likelihood::Loss;
use super::space::{Point, Space, Unknown};
use crate::messages::Failure;

/// Points scattered for each input, of which the best few are starts.
const SCATTERED: usize = 32;
const STARTS: usize = 8;
/// The rough optima that are taken on to the likelihood itself.
const POLISHED: usize = 4;
/// The coordinate of the infection on day 0 in the first start: about one person in 10,000.
const USUAL_START: f64 = 0.83;

pub fn best(space: &Space<'_>, progress: Progress<'_>) -> Result<Point, Failure> {
    let (problem, exact) = (space.problem, Loss::Of(space.problem.likelihood));
    let largest = space
        .known
        .iter()
        .fold(0.0, |largest: f64, &row| largest.max(problem.values[row]));
    let is_positive = largest > 0.0 && !problem.values.iter().any(|&value| value < 0.0);
    let rough = if is_positive {
        Loss::Rough(1e-3 * largest)
    } else {
        exact
    };

    let own_place = |place: usize| match space.unknowns[place] {
        Unknown::Input(input) => space.scales[place].place(problem.instance.value(input)),
        _ => USUAL_START,
    };
    let own = start(space, own_place, rough);
    let count = SCATTERED * (problem.free.len() + usize::from(problem.estimates_start)).min(8);
    let mut starts: Vec<Point> = Vec::new();
    for number in 0..count {
        progress(0.2 * number as f64 / count as f64, None);
        // Two in three are spread evenly over the values, and the rest over their logarithms.
        let coordinate = |place: usize| {
            let (share, scale) = (
                f64::from(sobol_burley::sample(
                    number as u32,
                    place as u32,
                    problem.seed,
                )),
                space.scales[place],
            );
            match space.unknowns[place] {
                Unknown::Start => 1.0 - 0.7 * share * share,
                _ if number % 3 == 0 => share,
                _ => scale.place(scale.low + share * (scale.high - scale.low)),
            }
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
            progress(share, Some(&space.sketch(&best, None)));
        } else {
            progress(share, None);
        }
    };
    let descent = Descent {
        space,
        loss: rough,
        hold: Hold::Nothing,
        tolerance: 1e-3,
        steps: 30,
    };
    let mut optima: Vec<Point> = Vec::new();
    for (number, start) in starts.iter().enumerate() {
        let share = 0.2 + 0.5 * number as f64 / starts.len() as f64;
        optima.push(space.judged(
            descent.run(start.clone(), &mut |point| offer(share, point)),
            exact,
        ));
    }
    optima.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    optima.dedup_by(|a, b| {
        a.place
            .iter()
            .zip(&b.place)
            .all(|(a, b)| (a - b).abs() < 0.01)
    });
    optima.truncate(POLISHED);
    optima.push(space.judged(starts.swap_remove(0), exact));

    let descent = Descent {
        loss: exact,
        tolerance: 1e-7,
        steps: 100,
        ..descent
    };
    for (number, start) in optima.iter().enumerate() {
        let share = 0.7 + 0.3 * number as f64 / optima.len() as f64;
        descent.run(start.clone(), &mut |point| offer(share, point));
    }
    Ok(best)
}

/// A start with these coordinates for the model's own unknowns. Any background is the level that a fifth of the data
/// stay below, and any reporting fraction gives the rest of their total.
fn start(
    space: &Space<'_>,
    coordinate: impl Fn(usize) -> f64,
    loss: Loss,
) -> Result<Point, Failure> {
    let bare = |(place, unknown): (usize, &Unknown)| match unknown {
        Unknown::Reporting => 1.0,
        Unknown::Background => 0.0,
        _ => coordinate(place),
    };
    let bare: Vec<f64> = space.unknowns.iter().enumerate().map(bare).collect();
    let (curve, mut place) = (space.curve(&bare)?, bare.clone());
    let (mut data, model): (Vec<f64>, Vec<f64>) = space.pairs(&curve).into_iter().unzip();
    let (total, model) = (data.iter().sum::<f64>(), model.iter().sum::<f64>());
    if let Some(own) = space.coordinate(Unknown::Background) {
        data.sort_by(f64::total_cmp);
        place[own] = space.scales[own].place(data[data.len() / 5].max(1e-3 * data[data.len() - 1]));
    }
    if let Some(own) = space.coordinate(Unknown::Reporting).filter(|_| model > 0.0) {
        let unexplained = total - space.background(&place) * data.len() as f64;
        place[own] = space.scales[own].place(space.scales[own].high * unexplained / model);
    }
    Ok(space.judged(
        Point {
            curve: space.rescaled(&curve, &bare, &place),
            place,
            spread: 1.0,
            cost: 0.0,
        },
        loss,
    ))
}
