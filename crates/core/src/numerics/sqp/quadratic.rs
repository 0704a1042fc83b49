//! The quadratic programme of one step, by a primal–dual interior-point method.
//!
//! Its variables are the step, a bound on the objectives and a bound on the constraints. The last
//! has a high price, and makes every programme feasible.

use super::{Matrix, Vector};

const VIOLATION_PRICE: f64 = 1e3;
/// Neither bound can come near this.
const FAR: f64 = 1e6;
const MAX_ITERATIONS: usize = 60;
const TOLERANCE: f64 = 1e-12;
/// The share of the duality gap at which each iteration aims.
const CENTRING: f64 = 0.1;
/// An objective that is this far below the largest takes no part.
const INACTIVE_GAP: f64 = 1.0;

pub struct Step {
    pub change: Vector,
    /// The Lagrange multiplier of each objective and constraint.
    pub multipliers: Vector,
}

/// The inequalities A y ≤ `limits`, where A is `rows`, then the identity, then its negative.
struct Inequalities {
    rows: Matrix,
    limits: Vector,
}

impl Inequalities {
    fn times(&self, y: &Vector) -> Vector {
        [(&self.rows * y).as_slice(), y.as_slice(), (-y).as_slice()]
            .concat()
            .into()
    }

    fn transposed_times(&self, weights: &Vector) -> Vector {
        let (count, size) = self.rows.shape();
        self.rows.tr_mul(&weights.rows(0, count)) + weights.rows(count, size)
            - weights.rows(count + size, size)
    }

    /// Aᵀ diag(`weights`) A.
    fn normal_matrix(&self, weights: &Vector) -> Matrix {
        let (count, size) = self.rows.shape();
        let weighted = Matrix::from_fn(size, count, |column, row| {
            weights[row] * self.rows[(row, column)]
        });
        let mut normal = weighted * &self.rows;
        for index in 0..size {
            normal[(index, index)] += weights[count + index] + weights[count + size + index];
        }
        normal
    }
}

pub fn solve(
    hessian: &Matrix,
    x: &Vector,
    values: &[f64],
    jacobian: &Matrix,
    objective_count: usize,
) -> Option<Step> {
    let size = x.len();
    let largest = values[..objective_count]
        .iter()
        .copied()
        .fold(f64::MIN, f64::max);
    let is_objective = |function: usize| function < objective_count;
    let kept: Vec<usize> = (0..values.len())
        .filter(|&function| !is_objective(function) || values[function] > largest - INACTIVE_GAP)
        .collect();

    let mut rows = jacobian
        .select_rows(&kept)
        .resize_horizontally(size + 2, 0.0);
    let mut limits = Vec::new();
    for (row, &function) in kept.iter().enumerate() {
        let (bound, offset) = if is_objective(function) {
            (size, largest)
        } else {
            (size + 1, 0.0)
        };
        rows[(row, bound)] = -1.0;
        limits.push(offset - values[function]);
    }
    limits.extend(x.iter().map(|value| 1.0 - value).chain([FAR, FAR]));
    limits.extend(x.iter().copied().chain([FAR, 0.0]));
    let mut costs = Vector::zeros(size + 2);
    costs[size] = 1.0;
    costs[size + 1] = VIOLATION_PRICE;

    let curvature = hessian.clone().resize(size + 2, size + 2, 0.0);
    let (solution, duals) = interior_point(
        &curvature,
        &costs,
        &Inequalities {
            rows,
            limits: limits.into(),
        },
    )?;
    let mut multipliers = Vector::zeros(values.len());
    for (&function, &dual) in kept.iter().zip(&duals) {
        multipliers[function] = dual;
    }
    Some(Step {
        change: solution.rows(0, size).into(),
        multipliers,
    })
}

/// The y that makes ½ yᵀ `curvature` y + `costs` · y least, and the multipliers of the inequalities.
fn interior_point(
    curvature: &Matrix,
    costs: &Vector,
    inequalities: &Inequalities,
) -> Option<(Vector, Vector)> {
    let mut y = Vector::zeros(costs.len());
    let mut slacks = inequalities.limits.map(|limit| limit.max(1.0));
    let mut duals = slacks.map(f64::recip);
    let last = duals.len() - 1;
    duals[last] = VIOLATION_PRICE;
    for _ in 0..MAX_ITERATIONS {
        let gap = slacks.dot(&duals) / slacks.len() as f64;
        if gap < TOLERANCE {
            break;
        }
        let stationarity = curvature * &y + costs + inequalities.transposed_times(&duals);
        let excess = inequalities.times(&y) + &slacks - &inequalities.limits;
        let weights = duals.component_div(&slacks);
        let centring = slacks.map(|slack| CENTRING * gap / slack) - &duals;
        let right_side = -stationarity
            - inequalities.transposed_times(&(&centring + weights.component_mul(&excess)));
        // Near the solution, rounding can make the matrix indefinite.
        let Some(factors) = (curvature + inequalities.normal_matrix(&weights)).cholesky() else {
            break;
        };
        let y_change = factors.solve(&right_side);
        let slack_change = -excess - inequalities.times(&y_change);
        let dual_change = centring - weights.component_mul(&slack_change);

        let mut share: f64 = 1.0;
        for (value, change) in slacks
            .iter()
            .zip(&slack_change)
            .chain(duals.iter().zip(&dual_change))
        {
            if *change < 0.0 {
                share = share.min(-0.995 * value / change);
            }
        }
        y += share * y_change;
        slacks += share * slack_change;
        duals += share * dual_change;
    }
    y.iter()
        .all(|value| value.is_finite())
        .then_some((y, duals))
}
