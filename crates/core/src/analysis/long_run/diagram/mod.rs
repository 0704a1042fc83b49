//! The bifurcation diagram: every branch of equilibria as one input moves through a range.
//!
//! Branches are followed by [`crate::numerics::continuation`]. They start from all the equilibria
//! at a few fixed values in the range, and from each transcritical point. So the diagram does not
//! depend on the input's value in the scenario.

mod bifurcations;
mod branches;
mod normal_form;
mod pitchfork;
pub(super) mod system;

pub use normal_form::{Criticality, NormalForm};

use super::averaged::AveragedModel;
use crate::messages::{Failure, Note};
use crate::model::{Input, Instance};
use branches::DiagramBuilder;
use system::{MIDDLE_SHARE, PARAMETER_SPAN, VariedModel};

/// The shares of the range at which all equilibria are sought. None is a round number. They crowd
/// towards the start, where a wide range holds all of a narrow one.
const SEED_SHARES: [f64; 9] = [
    MIDDLE_SHARE,
    0.0093,
    0.1471,
    0.7913,
    0.9871,
    0.3217,
    0.0419,
    0.6529,
    0.0011,
];
/// A model with more compartments than this is searched at only the first five.
const LARGE_MODEL: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BifurcationKind {
    /// Two branches meet.
    Transcritical,
    Fold,
    Hopf,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bifurcation {
    pub kind: BifurcationKind,
    pub value: f64,
    pub state: Vec<f64>,
    /// The period in days of the oscillation that is born at a Hopf point.
    pub period: Option<f64>,
    /// Whether the new branch of a transcritical point leaves at right angles to the input.
    pub pitchfork: bool,
    /// Whether its branch is stable on one side of it. Otherwise an unstable state only becomes
    /// more or less so.
    pub changes_stability: bool,
    /// Whether its branch is stable at lower values of the input. At a fold it has no meaning.
    pub stable_below: bool,
    /// The index of its branch in [`Diagram::branches`].
    pub branch: usize,
    /// `None` for a fold or a pitchfork, and where the point is degenerate.
    pub normal_form: Option<NormalForm>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ContinuationPoint {
    pub value: f64,
    pub state: Vec<f64>,
    /// Whether no eigenvalue has a positive real part, from here to the next point.
    pub stable: bool,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Branch {
    pub strains: Vec<u32>,
    pub points: Vec<ContinuationPoint>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagram {
    pub branches: Vec<Branch>,
    /// The bifurcations, in order of the input's value.
    pub points: Vec<Bifurcation>,
    pub notes: Vec<Note>,
}

/// The branches of equilibria and their bifurcations, by pseudo-arclength continuation in `input`.
/// `progress` is called with the share that is done.
pub fn diagram(
    instance: &Instance<'_>,
    input: Input,
    from: f64,
    to: f64,
    progress: &mut dyn FnMut(f64),
) -> Result<Diagram, Failure> {
    let (varied, mut notes) = VariedModel::new(instance, input, from, to)?;
    notes.extend(AveragedModel::notes(&varied.instance)?);
    let seed_shares = if instance.model().compartments().len() > LARGE_MODEL {
        &SEED_SHARES[..5]
    } else {
        &SEED_SHARES
    };
    let mut builder = DiagramBuilder::new(varied, notes);
    for (done, share) in seed_shares.iter().enumerate() {
        progress(done as f64 / seed_shares.len() as f64);
        builder.explore(share * PARAMETER_SPAN);
    }
    let mut diagram = builder.finish();
    diagram.sort();
    Ok(diagram)
}

impl Diagram {
    /// Puts branches with fewer strains first, and points in order of value.
    fn sort(&mut self) {
        let mut numbered: Vec<(usize, Branch)> = self.branches.drain(..).enumerate().collect();
        numbered.sort_by_key(|(_, branch)| (branch.strains.len(), branch.strains.clone()));
        for point in &mut self.points {
            point.branch = numbered
                .iter()
                .position(|(old_index, _)| *old_index == point.branch)
                .unwrap_or(numbered.len());
        }
        self.branches = numbered.into_iter().map(|(_, branch)| branch).collect();
        self.points.sort_by(|a, b| a.value.total_cmp(&b.value));
    }
}
