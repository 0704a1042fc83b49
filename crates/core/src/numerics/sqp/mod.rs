//! Sequential quadratic programming with damped BFGS updates (Powell 1978). It makes the largest of
//! some objectives least, within the unit cube and under constraints that must not be above zero.

mod quadratic;

use super::linalg::Matrix;
use nalgebra::DVector;

type Vector = DVector<f64>;

const MAX_ITERATIONS: usize = 250;
/// The search has converged once a step would gain less than this, or a window of steps has gained
/// less than a hundred times this.
const TOLERANCE: f64 = 2e-8;
const WINDOW: usize = 8;
/// The most that a variable moves in a first step.
const FIRST_STEP: f64 = 0.25;
/// The share of the predicted gain that a step must achieve (Armijo's rule).
const SUFFICIENT_GAIN: f64 = 1e-4;
const MAX_HALVINGS: i32 = 14;

/// Scale each function so that 1e-6 is negligible.
pub trait Problem {
    fn objective_count(&self) -> usize;

    /// The objectives and then the constraints; `None` where they are undefined.
    fn values(&mut self, x: &[f64]) -> Option<Vec<f64>>;

    /// Their gradients, as rows, at the point whose values were last asked for. `None` ends the search.
    fn jacobian(&mut self) -> Option<Matrix>;
}

pub struct Minimum {
    pub x: Vec<f64>,
    pub objective: f64,
    /// The largest constraint, or 0 if all hold.
    pub violation: f64,
    pub has_converged: bool,
}

fn objective_and_violation(values: &[f64], objective_count: usize) -> [f64; 2] {
    let (objectives, constraints) = values.split_at(objective_count);
    [
        objectives.iter().copied().fold(f64::MIN, f64::max),
        constraints.iter().copied().fold(0.0, f64::max),
    ]
}

/// `None` if the problem has no value at `start`.
pub fn minimise(problem: &mut dyn Problem, start: &[f64]) -> Option<Minimum> {
    let mut x = Vector::from_column_slice(start);
    let mut values = problem.values(start)?;
    let has_converged = iterate(problem, &mut x, &mut values).is_some();
    let [objective, violation] = objective_and_violation(&values, problem.objective_count());
    Some(Minimum {
        x: x.as_slice().to_vec(),
        objective,
        violation,
        has_converged,
    })
}

/// Improves `x` and its `values`. `None` if that ends before it converges.
fn iterate(problem: &mut dyn Problem, x: &mut Vector, values: &mut Vec<f64>) -> Option<()> {
    let objective_count = problem.objective_count();
    let size = x.len();
    let first_hessian = |jacobian: &Matrix| {
        Matrix::identity(size, size) * jacobian.rows(0, objective_count).amax().max(1e-9)
            / FIRST_STEP
    };
    let mut jacobian = problem.jacobian()?;
    let mut hessian = first_hessian(&jacobian);
    let mut is_restarted = true;
    let mut penalty: f64 = 0.0;
    let mut history: Vec<[f64; 2]> = Vec::new();
    for _ in 0..MAX_ITERATIONS {
        let step = quadratic::solve(&hessian, x, values, &jacobian, objective_count)?;
        let least_penalty = 1.5
            * step.multipliers.as_slice()[objective_count..]
                .iter()
                .sum::<f64>();
        penalty = least_penalty.max(0.5 * (penalty + least_penalty));
        let merit = |[objective, violation]: [f64; 2]| objective + penalty * violation;
        let merit_of = |values: &[f64]| merit(objective_and_violation(values, objective_count));

        let current = merit_of(values);
        let predicted = Vector::from_column_slice(values) + &jacobian * &step.change;
        let gain = current - merit_of(predicted.as_slice());
        let has_stalled = history
            .iter()
            .rev()
            .nth(WINDOW - 1)
            .is_some_and(|&earlier| (merit(earlier) - current).abs() < 100.0 * TOLERANCE);
        if gain < TOLERANCE || has_stalled {
            return Some(());
        }
        history.push(objective_and_violation(values, objective_count));

        let accepted = (0..MAX_HALVINGS).find_map(|halvings| {
            let share = 0.5f64.powi(halvings);
            let trial = (&*x + share * &step.change).map(|value| value.clamp(0.0, 1.0));
            let trial_values = problem.values(trial.as_slice())?;
            (merit_of(&trial_values) <= current - SUFFICIENT_GAIN * share * gain)
                .then_some((trial, trial_values))
        });
        let Some((next, next_values)) = accepted else {
            if is_restarted {
                // The gradient is no more accurate than this.
                return (gain < 1e-4).then_some(());
            }
            hessian = first_hessian(&jacobian);
            is_restarted = true;
            continue;
        };
        let change = &next - &*x;
        *x = next;
        *values = next_values;
        let next_jacobian = problem.jacobian()?;
        update_hessian(
            &mut hessian,
            &change,
            (&next_jacobian - &jacobian).tr_mul(&step.multipliers),
        );
        jacobian = next_jacobian;
        is_restarted = false;
    }
    None
}

/// The damping keeps the matrix positive definite where the Lagrangian is not convex.
fn update_hessian(hessian: &mut Matrix, change: &Vector, mut gradient_change: Vector) {
    let expected = &*hessian * change;
    let expected_curvature = change.dot(&expected);
    let curvature = change.dot(&gradient_change);
    if expected_curvature <= 0.0 {
        return;
    }
    if curvature < 0.2 * expected_curvature {
        let weight = 0.8 * expected_curvature / (expected_curvature - curvature);
        gradient_change = weight * gradient_change + (1.0 - weight) * &expected;
    }
    hessian.ger(
        1.0 / change.dot(&gradient_change),
        &gradient_change,
        &gradient_change,
        1.0,
    );
    hessian.ger(-1.0 / expected_curvature, &expected, &expected, 1.0);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The distances from (0, 0) and (1, 0), squared, with y at least `floor`.
    struct TwoPoints {
        floor: f64,
        at: Vec<f64>,
    }

    impl Problem for TwoPoints {
        fn objective_count(&self) -> usize {
            2
        }

        fn values(&mut self, at: &[f64]) -> Option<Vec<f64>> {
            self.at = at.to_vec();
            let square = |centre: f64| (at[0] - centre).powi(2) + at[1].powi(2);
            Some(vec![square(0.0), square(1.0), self.floor - at[1]])
        }

        fn jacobian(&mut self) -> Option<Matrix> {
            let [x, y] = self.at[..] else { return None };
            Some(Matrix::from_row_slice(
                3,
                2,
                &[2.0 * x, 2.0 * y, 2.0 * (x - 1.0), 2.0 * y, 0.0, -1.0],
            ))
        }
    }

    #[test]
    fn a_minimax_is_found_under_a_constraint_and_an_impossible_one_is_reported() {
        for (floor, y, violation) in [(-1.0, 0.0, 0.0), (0.3, 0.3, 0.0), (1.5, 1.0, 0.5)] {
            let found = minimise(
                &mut TwoPoints {
                    floor,
                    at: Vec::new(),
                },
                &[0.9, 0.1],
            )
            .unwrap();
            assert!(found.has_converged);
            assert!(
                (found.objective - 0.25 - y * y).abs() < 1e-6,
                "{:?}",
                found.x
            );
            assert!((found.violation - violation).abs() < 1e-6);
        }
    }
}
