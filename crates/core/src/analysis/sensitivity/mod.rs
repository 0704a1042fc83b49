//! How much each input matters: near the scenario by elasticities, and over ranges by Sobol
//! indices.

mod elasticity;
mod sobol;

pub use elasticity::{Elasticities, elasticities};
pub use sobol::{Estimate, Indices, Sobol, outcomes};
