//! The shape of a front that moves towards +x at a chosen speed.
//!
//! In the co-moving frame, the population flows past at that speed. A trace of infection is held at the far
//! end, and the equations are run in that frame until they come to rest.

use super::highest_of;
use super::introduction::Introduction;
use super::line::Line;
use super::local::LocalDynamics;
use super::population::Population;
use super::reactions::Reactions;
use super::speed::{Dispersion, Leader};
use crate::analysis::compartments::total_of;
use crate::messages::{Failure, goal};
use crate::model::Instance;
use crate::numerics::roots;

/// How far the profile reaches ahead of the front and behind it, in factors of e of its leading edge.
const AHEAD: f64 = 7.0;
const BEHIND: f64 = 17.0;
const CELLS: usize = 720;
/// Slightly upwind of central, which damps the zigzag of a compartment that does not diffuse.
const UPWIND: f64 = 0.55;
/// The most times that the population flows through the profile.
const PASSAGES: usize = 12;
const MOST_STEPS: usize = 5000;
/// The most steps, times the cube of the number of compartments.
const MOST_WORK: usize = 3_000_000;
/// A front has outrun the profile when this cell, far ahead, holds this share of the highest infection.
const FAR_CELL: usize = CELLS - CELLS / 20;
const ARRIVED: f64 = 0.2;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile {
    /// The positions in km, with the front near 0.
    pub x: Vec<f64>,
    pub columns: Vec<Vec<f64>>,
    /// Whether the shape came to rest. What a front leaves behind may go on oscillating.
    pub settled: bool,
    /// Whether many cases pushed the front faster than it was asked to go. The columns then show no front.
    pub has_outrun: bool,
}

/// Fails with [`Failure::TooSlow`] below the least speed. `None` when a few cases die out.
pub fn profile(instance: &Instance<'_>, speed: f64) -> Result<Option<Profile>, Failure> {
    let population = Population::of(instance)?;
    let instance = &population.instance()?;
    let mut dispersion = Dispersion::new(instance)?;
    if dispersion.reproduction.period().is_some() {
        return Err(Failure::NoFixedFront);
    }
    let Some(leader) = dispersion.leader(1.0)? else {
        return Ok(None);
    };
    let least = leader.front.speed;
    if speed < least || (speed == least && leader.front.steepness.is_infinite()) {
        return Err(Failure::TooSlow { least });
    }
    let steepness = steepness_at(speed, leader, &mut dispersion);
    let growth_rate = dispersion.growth(leader.set, 1.0, 0.0)?;
    let local = LocalDynamics::new(instance, &dispersion.reproduction)?;
    let outbreak = local.outbreak(&dispersion.growing_sets[leader.set], growth_rate)?;
    let introduction = Introduction::early_in(&[outbreak], &local);

    let cell = (AHEAD + BEHIND) / steepness / CELLS as f64;
    let x: Vec<f64> = (0..CELLS)
        .map(|index| cell * (index as f64 + 0.5) - BEHIND / steepness)
        .collect();
    let logistic_guess = |x: f64| introduction.state(1.0 / (1.0 + (steepness * x).exp()));
    let values = x.iter().copied().flat_map(logistic_guess).collect();
    let mut movement = dispersion.movement;
    for velocity in &mut movement.velocities {
        *velocity -= speed;
    }
    let mut line = Line::new(Reactions::new(instance), movement, cell, values);
    line.expect_infection(introduction.amount);
    line.inflow = Some(logistic_guess(x[CELLS - 1] + cell).collect());
    line.upwind = UPWIND;
    let is_at_rest = relax(&mut line, growth_rate)?;

    let states = line.values.chunks_exact(line.size());
    let infection: Vec<f64> = states
        .map(|state| total_of(&local.infected, state))
        .collect();
    let has_outrun = infection[FAR_CELL] > ARRIVED * highest_of(&infection);
    Ok(Some(Profile {
        x,
        columns: columns_of(&line),
        settled: is_at_rest && !has_outrun,
        has_outrun,
    }))
}

/// Above the least speed, two values of λ have s(λ) = cλ. The front has the smaller.
fn steepness_at(speed: f64, leader: Leader, dispersion: &mut Dispersion<'_>) -> f64 {
    let is_steep_enough = |log_steepness: f64| {
        let steepness = log_steepness.exp();
        let growth = dispersion.growth(leader.set, 1.0, steepness);
        growth.is_ok_and(|growth| growth <= speed * steepness)
    };
    let steepest = leader.front.steepness.min(1e9);
    let (_, log_steepness) = roots::bisect(-60.0, steepest.ln(), is_steep_enough);
    log_steepness.exp()
}

/// Runs the equations until a passage of the population changes nothing, and says whether one did so.
fn relax(line: &mut Line, growth_rate: f64) -> Result<bool, Failure> {
    let days_of_passage = (AHEAD + BEHIND) / growth_rate;
    let work_of_step = line.size().pow(3);
    let mut step = 0.1 / growth_rate;
    let mut steps_taken = 0;
    for _ in 0..PASSAGES {
        let before = columns_of(line);
        let mut t = 0.0;
        while t < days_of_passage {
            if steps_taken >= MOST_STEPS || steps_taken * work_of_step >= MOST_WORK {
                return Ok(false);
            }
            step = step.min(0.5 / growth_rate);
            t = line
                .advance(t, days_of_passage, &mut step)
                .ok_or(Failure::NoConvergence(goal::FRONT))?;
            steps_taken += 1;
        }
        let after = columns_of(line);
        if before
            .iter()
            .zip(&after)
            .all(|(before, after)| is_unchanged(before, after))
        {
            return Ok(true);
        }
    }
    Ok(false)
}

fn is_unchanged(before: &[f64], after: &[f64]) -> bool {
    let tolerance = 3e-3 * highest_of(after);
    before
        .iter()
        .zip(after)
        .all(|(before, after)| (before - after).abs() <= tolerance)
}

/// Each compartment along the line.
fn columns_of(line: &Line) -> Vec<Vec<f64>> {
    let size = line.size();
    let column = |compartment: usize| {
        line.values[compartment..]
            .iter()
            .step_by(size)
            .copied()
            .collect()
    };
    (0..size).map(column).collect()
}
