//! The elasticity of R₀: the percentage by which it changes for each 1% in a parameter.

use crate::analysis::reproduction::Reproduction;
use crate::messages::{Failure, Note};
use crate::model::{Input, Instance};

/// The change in a parameter's logarithm. Central differences make the error about its square.
const NUDGE: f64 = 3e-4;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Elasticities {
    /// Each strain's number, with an elasticity for each parameter. NaN marks one that does not exist.
    pub strains: Vec<(u32, Vec<f64>)>,
    /// The place of the strain with the highest R₀, or of the first of those that tie.
    pub leading: usize,
    pub notes: Vec<Note>,
}

/// Each strain is taken by itself, so a tie between strains is no kink. Parameters that are defined
/// from the one varied follow it. `progress` hears the share that is done.
pub fn elasticities(
    instance: &Instance<'_>,
    progress: &mut dyn FnMut(f64),
) -> Result<Elasticities, Failure> {
    let mut notes = Vec::new();
    let base = Reproduction::noting(instance, &mut notes)?.strains()?;
    let mut strains: Vec<(u32, Vec<f64>)> =
        base.iter().map(|strain| (strain.0, Vec::new())).collect();
    for (index, &value) in instance.parameters().iter().enumerate() {
        progress(index as f64 / instance.parameters().len() as f64);
        let at = |nudge: f64| {
            Reproduction::trial(
                &instance
                    .with(Input::Parameter(index), value * nudge.exp())
                    .ok()?,
            )
            .ok()?
            .strains()
            .ok()
        };
        let (up, down) = if value == 0.0 {
            (Some(base.clone()), Some(base.clone()))
        } else {
            (at(NUDGE), at(-NUDGE))
        };
        for (place, (_, values)) in strains.iter_mut().enumerate() {
            let slope = |side: &Option<Vec<(u32, f64)>>, nudge: f64| {
                side.as_ref().map_or(f64::NAN, |side| {
                    (side[place].1 / base[place].1).ln() / nudge
                })
            };
            let (above, below) = (slope(&up, NUDGE), slope(&down, -NUDGE));
            let mean = 0.5 * (above + below);
            // The two sides differ at a jump or a kink, where there is no elasticity.
            let is_smooth = (above - below).abs() <= 1e-3 + 0.2 * mean.abs() && mean.is_finite();
            values.push(if !is_smooth {
                f64::NAN
            } else if mean.abs() < 1e-7 {
                0.0
            } else {
                mean
            });
        }
    }
    let highest = base.iter().map(|strain| strain.1).fold(0.0, f64::max);
    let leading = base
        .iter()
        .position(|strain| strain.1 >= highest * (1.0 - 1e-8))
        .unwrap_or(0);
    Ok(Elasticities {
        strains,
        leading,
        notes,
    })
}
