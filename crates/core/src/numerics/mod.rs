//! Expressions, differential equations, matrices and roots. Nothing here knows of epidemics.

pub mod continuation;
pub mod contour;
pub mod graph;
pub mod like_terms;
pub mod linalg;
pub mod minimum;
pub mod ode;
pub mod roots;
pub mod sqp;
pub mod statistics;
pub mod year;

/// An iteration did not converge. It holds the English name of what was sought.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NoConvergence(pub &'static str);
