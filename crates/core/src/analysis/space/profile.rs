//! The shape of a front that moves towards +x at a chosen speed.
//!
//! Seen from the front, the country flows past at that speed. A trace of infection is held at the far
//! end, and the equations are run in that frame until they come to rest.

use super::introduction::Introduction;
use super::line::Line;
use super::place::Place;
use super::population::Population;
use super::reactions::Reactions;
use super::speed::Dispersion;
use crate::messages::Failure;
use crate::model::Instance;
use crate::numerics::roots;
use denguelab_words::tr;

/// How far the profile reaches ahead of the front and behind it, in factors of e of its leading edge.
const AHEAD: f64 = 7.0;
const BEHIND: f64 = 17.0;
const CELLS: usize = 720;
/// A touch more than central, which damps the zigzag of a compartment that does not diffuse.
const UPWIND: f64 = 0.55;
/// The most times that the country flows through the profile.
const PASSAGES: usize = 12;
/// A front has outrun the profile when this cell, far ahead, holds this share of the highest infection.
const FAR_CELL: usize = CELLS - CELLS / 20;
const ARRIVED: f64 = 0.2;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile {
    /// In km, with the front near 0.
    pub x: Vec<f64>,
    pub columns: Vec<Vec<f64>>,
    /// Whether the shape came to rest. What a front leaves behind may go on swinging.
    pub settled: bool,
    /// Whether many cases pushed the front faster than it was asked to go. The columns then show no front.
    pub has_outrun: bool,
}

/// Fails with [`Failure::TooSlow`] below the least speed. `None` when a few cases die out.
pub fn profile(instance: &Instance<'_>, speed: f64) -> Result<Option<Profile>, Failure> {
    let population = Population::of(instance)?;
    let instance = &population.instance()?;
    let mut dispersion = Dispersion::new(instance)?;
    if dispersion.numbers.period().is_some() {
        return Err(Failure::NoFixedFront);
    }
    let Some((front, spreader)) = dispersion.front(1.0)? else {
        return Ok(None);
    };
    if speed < front.speed || (speed == front.speed && front.steepness.is_infinite()) {
        return Err(Failure::TooSlow { least: front.speed });
    }
    // A front faster than the least speed has the gentler of the two edges that travel at its speed.
    let is_reached = |logarithm: f64| {
        dispersion
            .growth(spreader, 1.0, logarithm.exp())
            .is_ok_and(|growth| growth <= speed * logarithm.exp())
    };
    let steepness = roots::bisect(-60.0, front.steepness.min(1e9).ln(), is_reached)
        .1
        .exp();
    let growth_rate = dispersion.growth(spreader, 1.0, 0.0)?;
    let place = Place::new(instance, &dispersion.numbers)?;
    let outbreak = place.outbreak(&dispersion.spreaders[spreader], growth_rate)?;
    let introduction = Introduction::early_in(&[outbreak], &place);

    let cell = (AHEAD + BEHIND) / steepness / CELLS as f64;
    let x: Vec<f64> = (0..CELLS)
        .map(|index| cell * (index as f64 + 0.5) - BEHIND / steepness)
        .collect();
    let guess = |x: f64| introduction.state(1.0 / (1.0 + (steepness * x).exp()));
    dispersion
        .movement
        .velocities
        .iter_mut()
        .for_each(|velocity| *velocity -= speed);
    let mut line = Line::new(
        Reactions::new(instance),
        dispersion.movement,
        cell,
        x.iter().flat_map(|&x| guess(x)).collect(),
    );
    line.expect_infection(introduction.amount);
    (line.inflow, line.upwind) = (Some(guess(x[CELLS - 1] + cell).collect()), UPWIND);

    let (size, passage) = (line.size(), (AHEAD + BEHIND) / growth_rate);
    let column = |values: &[f64], compartment: usize| {
        values
            .iter()
            .skip(compartment)
            .step_by(size)
            .copied()
            .collect::<Vec<f64>>()
    };
    let (mut step, mut settled, mut steps) = (0.1 / growth_rate, false, 0);
    for _ in 0..PASSAGES {
        let (before, mut t) = (line.values.clone(), 0.0);
        while t < passage && steps * size.pow(3) < 3_000_000 && steps < 5000 {
            step = step.min(0.5 / growth_rate);
            t = line
                .advance(t, passage, &mut step)
                .ok_or(Failure::NoConvergence(tr!("the front")))?;
            steps += 1;
        }
        settled = t >= passage
            && (0..size).all(|compartment| {
                let (old, new) = (
                    column(&before, compartment),
                    column(&line.values, compartment),
                );
                let highest = new.iter().copied().fold(0.0, f64::max);
                old.iter()
                    .zip(&new)
                    .all(|(old, new)| (old - new).abs() <= 3e-3 * highest)
            });
        if settled {
            break;
        }
    }
    let amounts: Vec<f64> = line
        .values
        .chunks_exact(size)
        .map(|state| place.infected.iter().map(|&i| state[i]).sum())
        .collect();
    let has_outrun = amounts[FAR_CELL] > ARRIVED * amounts.iter().copied().fold(0.0, f64::max);
    let columns = (0..size)
        .map(|compartment| column(&line.values, compartment))
        .collect();
    Ok(Some(Profile {
        x,
        columns,
        settled: settled && !has_outrun,
        has_outrun,
    }))
}
