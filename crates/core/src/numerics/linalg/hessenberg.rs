//! The eigenvalues of a Hessenberg matrix, by Francis's double shifts (Golub and Van Loan 2013, section 7.5).
//!
//! nalgebra's iteration cycles for ever on the cyclic matrices of host–vector models. With a cap it also builds the
//! whole Schur form and its basis, which is most of the work and is never needed here.

use super::Matrix;
use nalgebra::Complex;

/// Sweeps without a new eigenvalue after which an odd shift breaks a cycle, and after which the iteration has failed.
const PATIENCE: (u32, u32) = (10, 600);
/// Sweeps after each of which the test for a new eigenvalue is eased.
const STRICT_SWEEPS: u32 = 60;

/// `None` if the iteration does not converge.
pub fn eigenvalues(mut matrix: Matrix) -> Option<Vec<Complex<f64>>> {
    let (mut values, mut sweeps) = (Vec::with_capacity(matrix.nrows()), 0);
    let size = matrix.amax();
    while let Some(last) = (matrix.nrows() - values.len()).checked_sub(1) {
        // A cluster of small eigenvalues, as of several strains that are alike, is parted only to within the rounding of the large.
        let floor = if sweeps < STRICT_SWEEPS {
            0.0
        } else {
            size * 2f64.powi((sweeps / STRICT_SWEEPS) as i32)
        };
        let is_parted = |&row: &usize| {
            let beside = matrix[(row - 1, row - 1)].abs() + matrix[(row, row)].abs();
            matrix[(row, row - 1)].abs()
                <= f64::EPSILON
                    * if beside > 0.0 {
                        beside.max(floor)
                    } else {
                        size
                    }
        };
        let first = (1..=last).rev().find(is_parted).unwrap_or(0);
        if first > 0 {
            matrix[(first, first - 1)] = 0.0;
        }
        sweeps = if last - first < 2 { 0 } else { sweeps + 1 };
        match last - first {
            0 => values.push(Complex::new(matrix[(last, last)], 0.0)),
            1 => values.extend(of_pair(&matrix, first)),
            _ if sweeps > PATIENCE.1 => return None,
            _ => {
                let shifts = shifts(&matrix, last, sweeps);
                sweep(&mut matrix, first, last, shifts);
            }
        }
    }
    Some(values)
}

/// Those of the 2 × 2 block that starts on the diagonal at `first`.
fn of_pair(matrix: &Matrix, first: usize) -> [Complex<f64>; 2] {
    let (top, bottom) = (matrix[(first, first)], matrix[(first + 1, first + 1)]);
    let (half, product) = (
        0.5 * (top - bottom),
        matrix[(first + 1, first)] * matrix[(first, first + 1)],
    );
    let discriminant = half * half + product;
    let root = discriminant.abs().sqrt();
    if discriminant < 0.0 {
        return [root, -root].map(|part| Complex::new(bottom + half, part));
    }
    // Neither root is taken as a difference of near equals.
    let far = half + root.copysign(half);
    [
        bottom + far,
        if far == 0.0 {
            bottom
        } else {
            bottom - product / far
        },
    ]
    .map(Complex::from)
}

fn shifts(matrix: &Matrix, last: usize, sweeps: u32) -> [Complex<f64>; 2] {
    if !sweeps.is_multiple_of(PATIENCE.0) {
        return of_pair(matrix, last - 1);
    }
    let reach = matrix[(last, last - 1)].abs() + matrix[(last - 1, last - 2)].abs();
    let (sine, cosine) = f64::from(sweeps).sin_cos();
    [sine, -sine].map(|part| Complex::new(matrix[(last, last)] + reach * cosine, reach * part))
}

/// Chases a bulge down the rows from `first` to `last`, and touches no others.
fn sweep(matrix: &mut Matrix, first: usize, last: usize, [one, other]: [Complex<f64>; 2]) {
    let height = matrix.nrows();
    let (corner, under) = (matrix[(first, first)], matrix[(first + 1, first)]);
    let scale = (corner - other).l1_norm() + under.abs();
    let mut bulge = [
        ((corner - one) * ((corner - other) / scale)).re
            + matrix[(first, first + 1)] * (under / scale),
        under / scale * (corner - one.re + (matrix[(first + 1, first + 1)] - other.re)),
        under / scale * matrix[(first + 2, first + 1)],
    ];
    let entries = matrix.as_mut_slice();
    for row in first..last {
        let width = (last + 1 - row).min(3);
        if row > first {
            bulge = [0.0; 3];
            bulge[..width].copy_from_slice(&entries[(row - 1) * height + row..][..width]);
        }
        let Some((length, mirror)) = Mirror::onto_first(bulge) else {
            continue;
        };
        if row > first {
            entries[(row - 1) * height + row..][..width]
                .copy_from_slice(&[length, 0.0, 0.0][..width]);
        }
        for column in entries[row * height..(last + 1) * height].chunks_exact_mut(height) {
            match &mut column[row..row + width] {
                [a, b, c] => mirror.reflect(a, b, c),
                [a, b] => mirror.reflect(a, b, &mut 0.0),
                _ => {}
            }
        }
        let rows = first..(row + 3).min(last) + 1;
        let (a, later) = entries[row * height..].split_at_mut(height);
        let (b, c) = later.split_at_mut(height);
        let pairs = a[rows.clone()].iter_mut().zip(&mut b[rows.clone()]);
        match width {
            3 => pairs
                .zip(&mut c[rows])
                .for_each(|((a, b), c)| mirror.reflect(a, b, c)),
            _ => pairs.for_each(|(a, b)| mirror.reflect(a, b, &mut 0.0)),
        }
    }
}

/// Householder's reflection I − weight·vvᵀ, where v is 1 and then `rest`.
#[derive(Clone, Copy)]
struct Mirror {
    weight: f64,
    rest: [f64; 2],
}

impl Mirror {
    /// The one that leaves only a vector's first entry, with what that becomes; `None` for a vector of zeros.
    fn onto_first(vector: [f64; 3]) -> Option<(f64, Self)> {
        let scale = Some(vector[0].abs() + vector[1].abs() + vector[2].abs())
            .filter(|&scale| scale > 0.0)?;
        let [a, b, c] = vector.map(|entry| entry / scale);
        let length = (a * a + b * b + c * c).sqrt().copysign(a);
        Some((
            -length * scale,
            Self {
                weight: (a + length) / length,
                rest: [b / (a + length), c / (a + length)],
            },
        ))
    }

    #[inline(always)]
    fn reflect(self, a: &mut f64, b: &mut f64, c: &mut f64) {
        let along = self.weight * (*a + self.rest[0] * *b + self.rest[1] * *c);
        (*a, *b, *c) = (
            *a - along,
            *b - along * self.rest[0],
            *c - along * self.rest[1],
        );
    }
}
