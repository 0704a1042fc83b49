//! Where a model ends up: its equilibria and periodic orbits, and how they change with its inputs.
//!
//! With live seasons, equilibria, diagrams and maps are those of the model averaged over the
//! period. Every search is numerical, and every verdict on stability is local.

mod attractor;
mod averaged;
mod conservation;
mod diagram;
mod endemic;
mod equations;
mod equilibria;
mod family;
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

pub use attractor::{Attractor, Fate, SHOWN_GAP, attractor};
pub use diagram::{Bifurcation, BifurcationKind, Branch, BranchPoint, Diagram, diagram};
pub(crate) use equations::separate_forcing;
pub use equilibria::{Equilibria, Equilibrium, equilibria};
pub use family::Family;
pub use map::{Cell, Mapper, Outcome};
pub use orbits::{Orbit, orbits};
pub use phase::{flow_field, path};
pub use stability::Verdict;
pub use yearly::{YearlySample, yearly_sample};
