//! The elasticity of R₀: the percentage by which it changes for each 1% in a parameter, or
//! ∂ ln R₀ / ∂ ln p.

use crate::analysis::reproduction::Reproduction;
use crate::messages::{Failure, Note};
use crate::model::{Input, Instance};

/// The step in a parameter's logarithm. Central differences make the error about its square.
const LOG_STEP: f64 = 3e-4;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Elasticities {
    /// Each strain's number, with an elasticity for each parameter. NaN marks one that does not
    /// exist.
    pub strains: Vec<(u32, Vec<f64>)>,
    /// The index of the strain with the highest R₀, or of the first of those that tie.
    pub leading: usize,
    pub notes: Vec<Note>,
}

/// The elasticities by central differences. Each strain is taken by itself, so a tie between
/// strains is no kink. Parameters that are defined from the one varied follow it. `progress` is
/// called with the share that is done.
pub fn elasticities(
    instance: &Instance<'_>,
    progress: &mut dyn FnMut(f64),
) -> Result<Elasticities, Failure> {
    let mut notes = Vec::new();
    let mut strains = Vec::new();
    let mut base_r0 = Vec::new();
    for (strain, r0) in Reproduction::with_notes(instance, &mut notes)?.strains()? {
        strains.push((strain, Vec::new()));
        base_r0.push(r0);
    }

    for (parameter, &value) in instance.parameters().iter().enumerate() {
        progress(parameter as f64 / instance.parameters().len() as f64);
        let r0_after_step = |log_step: f64| {
            if value == 0.0 {
                return base_r0.clone();
            }
            r0_by_strain(instance, parameter, value * log_step.exp())
                .unwrap_or_else(|| vec![f64::NAN; base_r0.len()])
        };
        let above = r0_after_step(LOG_STEP);
        let below = r0_after_step(-LOG_STEP);
        for (index, (_, elasticities)) in strains.iter_mut().enumerate() {
            elasticities.push(central_difference(
                below[index],
                base_r0[index],
                above[index],
            ));
        }
    }

    let highest = base_r0.iter().copied().fold(0.0, f64::max);
    let leading = base_r0
        .iter()
        .position(|&r0| r0 >= highest * (1.0 - 1e-8))
        .unwrap_or(0);
    Ok(Elasticities {
        strains,
        leading,
        notes,
    })
}

/// Each strain's R₀ with one parameter changed.
fn r0_by_strain(instance: &Instance<'_>, parameter: usize, value: f64) -> Option<Vec<f64>> {
    let changed = instance.with(Input::Parameter(parameter), value).ok()?;
    let strains = Reproduction::without_notes(&changed).ok()?.strains().ok()?;
    Some(strains.into_iter().map(|(_, r0)| r0).collect())
}

/// The elasticity from R₀ at the scenario and one step to each side. It is NaN at a jump or a kink,
/// where the one-sided differences disagree, and 0 if it is only rounding.
fn central_difference(below: f64, base: f64, above: f64) -> f64 {
    let forward = (above / base).ln() / LOG_STEP;
    let backward = (below / base).ln() / -LOG_STEP;
    let central = 0.5 * (forward + backward);
    let is_smooth = (forward - backward).abs() <= 1e-3 + 0.2 * central.abs();
    if !is_smooth || !central.is_finite() {
        f64::NAN
    } else if central.abs() < 1e-7 {
        0.0
    } else {
        central
    }
}
