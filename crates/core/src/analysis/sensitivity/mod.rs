//! How much each input matters: near the scenario by elasticities, and over ranges by Sobol
//! indices and partial rank correlations.

mod elasticity;
mod prcc;
mod sobol;

pub use elasticity::{Elasticities, elasticities};
pub use prcc::{
    RankCorrelations, latin_hypercube, partial_rank_coefficients, partial_rank_correlations,
};
pub use sobol::{Estimate, Indices, Sobol, outcomes};
