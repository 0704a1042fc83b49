//! Eigenvalues by routines that always return, Gaussian elimination, and the block structure of a
//! matrix.

mod arnoldi;
mod blocks;
mod eigenvalues;
mod elimination;
mod francis;
mod inverse_iteration;

pub use arnoldi::leading_vector;
pub use blocks::{diagonal_blocks, irreducible_blocks, reachable, submatrix};
pub use eigenvalues::{
    EIGENVALUES, eigenvalues, leading_eigenpair, spectral_abscissa, spectral_radius,
};
pub use elimination::CompletePivotLu;
pub use inverse_iteration::{eigenvector, shifted};

pub type Matrix = nalgebra::DMatrix<f64>;
