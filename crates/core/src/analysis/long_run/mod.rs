//! Where a model ends up: its equilibria and periodic orbits, and how they change with its inputs.
//!
//! With live seasons, equilibria, diagrams and maps are those of the model averaged over the
//! period. Every search is numerical, and every verdict on stability is local.

mod attractor;
mod averaged;
mod boundaries;
mod conservation;
mod cycles;
mod diagram;
mod endemic;
mod equations;
mod equilibria;
mod family;
mod force;
mod map;
mod newton;
mod orbits;
mod phase;
mod renewal;
mod sampling;
mod search;
mod stability;
mod support;
mod yearly;

pub use attractor::{Attractor, AttractorKind, SHOWN_PERTURBATION, attractor};
pub use boundaries::{
    Boundaries, Boundary, CodimensionTwo, CodimensionTwoKind, MAX_BOUNDARY_COMPARTMENTS, boundaries,
};
pub use cycles::{
    Cycle, CycleBifurcation, CycleBifurcationKind, CycleBranch, Cycles, Loss, LostBranch,
    MAX_CYCLE_COMPARTMENTS, MAX_LAPS, cycles,
};
pub use diagram::{
    Bifurcation, BifurcationKind, Branch, ContinuationPoint, Criticality, Diagram, NormalForm,
    diagram,
};
pub(crate) use equations::separate_forcing;
pub use equilibria::{Equilibria, Equilibrium, equilibria};
pub use family::Family;
pub(crate) use force::endemic_equilibrium;
pub use force::{SettledForce, settled_force, values_giving};
pub use map::{Cell, InvasionMap, Outcome};
pub use orbits::{Orbit, orbits};
pub use phase::{flow_field, path};
pub use stability::Stability;
pub use yearly::{YearlySample, yearly_sample};

/// Another name for [`InvasionMap`].
#[deprecated(note = "use `InvasionMap`")]
pub type Mapper<'m> = InvasionMap<'m>;

/// Another name for [`AttractorKind`]. A type alias would not let its variants be imported.
#[deprecated(note = "use `AttractorKind`")]
pub use self::AttractorKind as Fate;

/// Another name for [`Stability`]. A type alias would not let its variants be imported.
#[deprecated(note = "use `Stability`")]
pub use self::Stability as Verdict;

/// Another name for [`ContinuationPoint`].
#[deprecated(note = "use `ContinuationPoint`")]
pub type BranchPoint = ContinuationPoint;

/// Another name for [`SHOWN_PERTURBATION`].
#[deprecated(note = "use `SHOWN_PERTURBATION`")]
pub const SHOWN_GAP: f64 = SHOWN_PERTURBATION;
