//! The direction of a bifurcation, from the coefficients of its normal form.
//!
//! Conserved totals are eliminated first. Higher derivatives are differences of the exact Jacobian.

use super::system::VariedModel;
use super::{Bifurcation, BifurcationKind};
use crate::analysis::long_run::averaged::AveragedModel;
use crate::analysis::long_run::conservation::ConservedTotal;
use crate::analysis::long_run::support::occupied;
use crate::numerics::linalg::{self, Matrix, shifted};
use nalgebra::{Complex, DMatrix, DVector};
use std::f64::consts::TAU;

type Vector = DVector<f64>;
type ComplexVector = DVector<Complex<f64>>;

/// The relative steps of a first and of a second difference.
const FIRST_STEP: f64 = 1e-5;
const SECOND_STEP: f64 = 1e-3;
/// A coefficient below this share of the terms that it adds up has no reliable sign.
const MIN_SHARE: f64 = 1e-5;
/// The critical eigenvalue is simple if any other is this many times as far from the critical value.
const MIN_SEPARATION: f64 = 1e3;

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum NormalForm {
    /// A transcritical point at which infection enters, with the coefficients of Castillo-Chavez and
    /// Song (2004). The right eigenvector adds up to 1 over the empty infected compartments, and its product
    /// with the left one is 1.
    Transcritical { a: f64, b: f64 },
    /// The first Lyapunov coefficient (Kuznetsov 2004), for deviations relative to the equilibrium.
    Hopf { lyapunov: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Criticality {
    Forward,
    Backward,
    Supercritical,
    Subcritical,
}

impl NormalForm {
    pub fn criticality(self) -> Criticality {
        match self {
            Self::Transcritical { a, .. } if a < 0.0 => Criticality::Forward,
            Self::Transcritical { .. } => Criticality::Backward,
            Self::Hopf { lyapunov } if lyapunov < 0.0 => Criticality::Supercritical,
            Self::Hopf { .. } => Criticality::Subcritical,
        }
    }
}

/// `None` for a fold or a pitchfork, and where the point is degenerate.
pub fn normal_form(varied: &mut VariedModel<'_>, point: &Bifurcation) -> Option<NormalForm> {
    let set_value = |varied: &mut VariedModel<'_>, value: f64| {
        let instance = varied.instance.with(varied.input, value).ok()?;
        varied.search.averaged.set_instance(&instance).ok()
    };
    set_value(varied, point.value)?;
    let state = Vector::from_column_slice(&point.state);
    if point.kind == BifurcationKind::Hopf {
        let support = varied.search.narrowest_support(occupied(&point.state))?;
        let reduction = Reduction::new(&support.members, &support.totals, &point.state);
        let lyapunov = lyapunov_coefficient(
            &mut varied.search.averaged,
            &reduction,
            &state,
            TAU / point.period?,
        )?;
        return Some(NormalForm::Hopf { lyapunov });
    }
    if point.kind != BifurcationKind::Transcritical || point.pitchfork {
        return None;
    }

    let structure = varied.search.structure.clone();
    let all: Vec<usize> = (0..state.len()).collect();
    let reduction = Reduction::new(&all, &structure.totals, &structure.scales);
    let centre = CentreDirection::at(&mut varied.search.averaged, &reduction, &state)?;
    let a = centre.quadratic_coefficient(&mut varied.search.averaged, &structure.scales)?;

    // The equilibrium may move with the input, so b is the change of the eigenvalue along its branch.
    let step = FIRST_STEP * point.value.abs().max(FIRST_STEP * varied.range_width);
    let before = centre.eigenvalue_at(&mut varied.search.averaged, &state);
    let initial_before = varied.search.averaged.initial.clone();
    set_value(varied, point.value + step)?;
    let averaged = &mut varied.search.averaged;
    let mut moved = state.clone();
    for total in &structure.totals {
        moved[total.pivot] += total.value_at(&averaged.initial) - total.value_at(&initial_before);
    }
    let on_branch = Reduction::new(
        &occupied(&point.state),
        &structure.totals,
        &structure.scales,
    );
    let moved = on_branch.newton_step(averaged, &moved)?;
    let b = (centre.eigenvalue_at(averaged, &moved) - before) / step;
    Some(NormalForm::Transcritical { a, b })
}

/// Coordinates for some compartments, each in units of its scale, in which the conserved totals hold.
struct Reduction {
    /// From the coordinates to a change of the whole state.
    expand: Matrix,
    /// From the rates of the whole state to those of the coordinates.
    restrict: Matrix,
}

impl Reduction {
    fn new(members: &[usize], totals: &[ConservedTotal], scales: &[f64]) -> Self {
        let mut free = members.to_vec();
        free.retain(|&member| totals.iter().all(|total| total.pivot != member));
        let mut expand = Matrix::zeros(scales.len(), free.len());
        let mut restrict = Matrix::zeros(free.len(), scales.len());
        for (coordinate, &member) in free.iter().enumerate() {
            restrict[(coordinate, member)] = 1.0 / scales[member];
            expand[(member, coordinate)] = scales[member];
            for total in totals {
                expand[(total.pivot, coordinate)] = -total.weights[member] * scales[member];
            }
        }
        Self { expand, restrict }
    }

    fn jacobian(&self, averaged: &mut AveragedModel<'_>, state: &Vector) -> Matrix {
        &self.restrict * averaged.jacobian(state.as_slice()) * &self.expand
    }

    fn newton_step(&self, averaged: &mut AveragedModel<'_>, state: &Vector) -> Option<Vector> {
        if self.restrict.nrows() == 0 {
            return Some(state.clone());
        }
        let rates = &self.restrict * Vector::from_vec(averaged.rates(state.as_slice()).net);
        Some(state - &self.expand * self.jacobian(averaged, state).lu().solve(&rates)?)
    }
}

fn complex(matrix: &Matrix) -> DMatrix<Complex<f64>> {
    matrix.map(Complex::from)
}

/// The right and the left eigenvector of the eigenvalue nearest to `critical`, by inverse iteration.
/// Their product, without conjugation, is 1. `None` unless that eigenvalue is simple.
fn eigenvectors(jacobian: &Matrix, critical: Complex<f64>) -> Option<[ComplexVector; 2]> {
    let eigenvalues = linalg::eigenvalues(jacobian).ok()?;
    let mut distances: Vec<f64> = eigenvalues
        .iter()
        .map(|value| (value - critical).norm())
        .collect();
    distances.sort_by(f64::total_cmp);
    let gap = distances.get(1).copied().unwrap_or(1.0);
    if gap <= MIN_SEPARATION * distances.first()? || gap <= 1e-12 * jacobian.amax() {
        return None;
    }
    let shift = critical + 1e-6 * gap;
    let left = linalg::eigenvector(&jacobian.transpose(), shift)?;
    let right = linalg::eigenvector(jacobian, shift)?;
    let product = left.dot(&right);
    Some([right, left / product])
}

/// The sum, if its sign can be trusted.
fn signed_sum(terms: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut sum = 0.0;
    let mut size = 0.0;
    for term in terms {
        sum += term;
        size += term.abs();
    }
    (sum.abs() > MIN_SHARE * size).then_some(sum)
}

/// The eigenvectors of the zero eigenvalue at a transcritical point, in the whole state.
struct CentreDirection {
    state: Vector,
    right: Vector,
    left: Vector,
}

impl CentreDirection {
    /// `None` unless the direction leads into empty compartments.
    fn at(averaged: &mut AveragedModel<'_>, reduction: &Reduction, state: &Vector) -> Option<Self> {
        let [right, left] = eigenvectors(&reduction.jacobian(averaged, state), Complex::from(0.0))?;
        let right = &reduction.expand * right.map(|entry| entry.re);
        let left = reduction.restrict.tr_mul(&left.map(|entry| entry.re));
        let is_entered = |&index: &usize| state[index] == 0.0 && averaged.model.is_infected(index);
        let entering: f64 = (0..state.len())
            .filter(is_entered)
            .map(|index| right[index])
            .sum();
        (entering.abs() > 1e-12 * right.amax()).then(|| Self {
            state: state.clone(),
            right: right / entering,
            left: left * entering,
        })
    }

    fn eigenvalue_at(&self, averaged: &mut AveragedModel<'_>, state: &Vector) -> f64 {
        self.left
            .dot(&(averaged.jacobian(state.as_slice()) * &self.right))
    }

    /// The difference is one-sided, since no compartment may go below zero.
    fn quadratic_coefficient(
        &self,
        averaged: &mut AveragedModel<'_>,
        scales: &[f64],
    ) -> Option<f64> {
        let relative_size = |index: usize| {
            let amount = self.state[index];
            self.right[index].abs() / if amount > 0.0 { amount } else { scales[index] }
        };
        let step = FIRST_STEP / (0..scales.len()).map(relative_size).fold(0.0, f64::max);
        let [here, near, far] = [0.0, step, 2.0 * step]
            .map(|distance| averaged.jacobian((&self.state + &self.right * distance).as_slice()));
        let derivative = (4.0 * near - 3.0 * here - far) / (2.0 * step);
        let weights = &self.left * self.right.transpose();
        signed_sum(derivative.component_mul(&weights).iter().copied())
    }
}

/// The invariant expression of Kuznetsov (2004), for any number of dimensions.
fn lyapunov_coefficient(
    averaged: &mut AveragedModel<'_>,
    reduction: &Reduction,
    state: &Vector,
    frequency: f64,
) -> Option<f64> {
    let i = Complex::<f64>::i();
    let jacobian = reduction.jacobian(averaged, state);
    let [q, p] = eigenvectors(&jacobian, i * frequency)?;
    let real = q.map(|entry| entry.re);
    let imaginary = q.map(|entry| entry.im);

    // The first and the second derivative of the Jacobian along a direction
    let mut derivatives_along = |direction: &Vector| {
        let change = &reduction.expand * direction;
        let relative_size =
            |index: usize| change[index].abs() / state[index].max(f64::MIN_POSITIVE);
        let step = SECOND_STEP / (0..state.len()).map(relative_size).fold(1.0, f64::max);
        let [behind, ahead] = [-step, step]
            .map(|distance| reduction.jacobian(averaged, &(state + &change * distance)));
        [
            (&ahead - &behind) / (2.0 * step),
            (ahead + behind - 2.0 * &jacobian) / (step * step),
        ]
        .map(|matrix| complex(&matrix))
    };
    let [first_real, second_real] = derivatives_along(&real);
    let [first_imaginary, second_imaginary] = derivatives_along(&imaginary);
    let [_, second_both] = derivatives_along(&(&real + &imaginary));
    // B(q, ·), B(q̄, ·) and C(q, q, ·)
    let along_q = &first_real + &first_imaginary * i;
    let along_conjugate = first_real - first_imaginary * i;
    let twice_along_q =
        &second_real - &second_imaginary + (second_both - second_real - second_imaginary) * i;

    let conjugate = q.conjugate();
    let mean_shift = shifted(&jacobian, Complex::from(0.0))
        .lu()
        .solve(&(&along_q * &conjugate))?;
    let harmonic = shifted(&jacobian, 2.0 * i * frequency)
        .lu()
        .solve(&(&along_q * &q))?;
    let terms = [
        p.dot(&(twice_along_q * conjugate)),
        2.0 * p.dot(&(along_q * mean_shift)),
        p.dot(&(along_conjugate * harmonic)),
    ];
    Some(signed_sum(terms.map(|term| term.re))? / (2.0 * frequency))
}
