//! The eigenvalues of a Hessenberg matrix, by Francis's implicit double-shift QR algorithm (Golub
//! and Van Loan 2013, section 7.5).
//!
//! nalgebra's iteration cycles for ever on the cyclic matrices of host–vector models. With a cap it
//! also builds the whole Schur form and its basis, which is most of the work and is not needed.

use super::Matrix;
use nalgebra::Complex;

/// All three count sweeps since the last eigenvalue was found.
const SWEEPS_PER_EXCEPTIONAL_SHIFT: u32 = 10;
const SWEEPS_PER_RELAXATION: u32 = 60;
const MAX_SWEEPS: u32 = 600;

/// `None` if the iteration does not converge.
pub fn eigenvalues(mut matrix: Matrix) -> Option<Vec<Complex<f64>>> {
    let size = matrix.nrows();
    let largest_entry = matrix.amax();
    let mut values = Vec::with_capacity(size);
    let mut sweeps = 0;
    while values.len() < size {
        // The active block is the lowest that has no zero on its subdiagonal.
        let last = size - values.len() - 1;
        let first = (1..=last)
            .rev()
            .find(|&row| can_deflate(&matrix, row, largest_entry, sweeps))
            .unwrap_or(0);
        if first > 0 {
            matrix[(first, first - 1)] = 0.0;
        }
        if first == last {
            values.push(Complex::new(matrix[(last, last)], 0.0));
            sweeps = 0;
        } else if first + 1 == last {
            values.extend(eigenvalues_2x2(&matrix, first));
            sweeps = 0;
        } else {
            sweeps += 1;
            if sweeps > MAX_SWEEPS {
                return None;
            }
            let shifts = choose_shifts(&matrix, last, sweeps);
            sweep(&mut matrix, first, last, shifts);
        }
    }
    Some(values)
}

/// Whether the subdiagonal entry of a row is negligible beside its neighbours on the diagonal.
fn can_deflate(matrix: &Matrix, row: usize, largest_entry: f64, sweeps: u32) -> bool {
    let neighbours = matrix[(row - 1, row - 1)].abs() + matrix[(row, row)].abs();
    // A cluster of small eigenvalues, as of several strains that are alike, separates only to
    // within the rounding of the large ones. So the test is relaxed as the sweeps go on.
    let least_scale = match sweeps / SWEEPS_PER_RELAXATION {
        0 => 0.0,
        relaxations => largest_entry * 2f64.powi(relaxations as i32),
    };
    let scale = if neighbours > 0.0 {
        neighbours.max(least_scale)
    } else {
        largest_entry
    };
    matrix[(row, row - 1)].abs() <= f64::EPSILON * scale
}

/// The eigenvalues of the 2 × 2 block that starts on the diagonal at `first`.
fn eigenvalues_2x2(matrix: &Matrix, first: usize) -> [Complex<f64>; 2] {
    let top = matrix[(first, first)];
    let bottom = matrix[(first + 1, first + 1)];
    let half_difference = 0.5 * (top - bottom);
    let off_diagonal_product = matrix[(first + 1, first)] * matrix[(first, first + 1)];
    let discriminant = half_difference * half_difference + off_diagonal_product;
    let root = discriminant.abs().sqrt();
    if discriminant < 0.0 {
        let real_part = bottom + half_difference;
        return [root, -root].map(|imaginary_part| Complex::new(real_part, imaginary_part));
    }
    // The quadratic formula in the form that avoids cancellation.
    let far_offset = half_difference + root.copysign(half_difference);
    let near_value = if far_offset == 0.0 {
        bottom
    } else {
        bottom - off_diagonal_product / far_offset
    };
    [bottom + far_offset, near_value].map(Complex::from)
}

/// The eigenvalues of the trailing 2 × 2 block or, now and then, an exceptional shift that breaks
/// a cycle.
fn choose_shifts(matrix: &Matrix, last: usize, sweeps: u32) -> [Complex<f64>; 2] {
    if !sweeps.is_multiple_of(SWEEPS_PER_EXCEPTIONAL_SHIFT) {
        return eigenvalues_2x2(matrix, last - 1);
    }
    let radius = matrix[(last, last - 1)].abs() + matrix[(last - 1, last - 2)].abs();
    let (sine, cosine) = f64::from(sweeps).sin_cos();
    let real_part = matrix[(last, last)] + radius * cosine;
    [sine, -sine].map(|sine| Complex::new(real_part, radius * sine))
}

/// The direction of the first column of (H − σ₁I)(H − σ₂I), where H is the block from `first`.
fn first_column(matrix: &Matrix, first: usize, shifts: [Complex<f64>; 2]) -> [f64; 3] {
    let [shift_1, shift_2] = shifts;
    let h11 = matrix[(first, first)];
    let h12 = matrix[(first, first + 1)];
    let h21 = matrix[(first + 1, first)];
    let h22 = matrix[(first + 1, first + 1)];
    let h32 = matrix[(first + 2, first + 1)];
    let scale = (h11 - shift_2).l1_norm() + h21.abs();
    let scaled_h21 = h21 / scale;
    [
        ((h11 - shift_1) * ((h11 - shift_2) / scale)).re + h12 * scaled_h21,
        scaled_h21 * (h11 - shift_1.re + (h22 - shift_2.re)),
        scaled_h21 * h32,
    ]
}

/// One Francis step: chases a bulge down the rows from `first` to `last`, and touches no others.
fn sweep(matrix: &mut Matrix, first: usize, last: usize, shifts: [Complex<f64>; 2]) {
    let mut bulge = first_column(matrix, first, shifts);
    let height = matrix.nrows();
    // The entries are stored by columns.
    let entries = matrix.as_mut_slice();
    for row in first..last {
        let bulge_len = (last + 1 - row).min(3);
        // After the first row, the bulge lies in the column before, from the subdiagonal down.
        let bulge_start = (row > first).then(|| (row - 1) * height + row);
        if let Some(start) = bulge_start {
            bulge = [0.0; 3];
            bulge[..bulge_len].copy_from_slice(&entries[start..][..bulge_len]);
        }
        let Some(reflector) = Householder::onto_first_axis(bulge) else {
            continue;
        };
        if let Some(start) = bulge_start {
            let reflected = [reflector.image, 0.0, 0.0];
            entries[start..][..bulge_len].copy_from_slice(&reflected[..bulge_len]);
        }

        // From the left, the reflection mixes the rows of the bulge.
        let columns = &mut entries[row * height..(last + 1) * height];
        for column in columns.chunks_exact_mut(height) {
            match &mut column[row..row + bulge_len] {
                [x, y, z] => reflector.reflect(x, y, z),
                [x, y] => reflector.reflect(x, y, &mut 0.0),
                _ => {}
            }
        }

        // From the right, it mixes the columns of the same numbers.
        let rows = first..(row + 3).min(last) + 1;
        let (x_column, later_columns) = columns.split_at_mut(height);
        let (y_column, z_column) = later_columns.split_at_mut(height);
        let pairs = x_column[rows.clone()]
            .iter_mut()
            .zip(&mut y_column[rows.clone()]);
        if bulge_len == 3 {
            for ((x, y), z) in pairs.zip(&mut z_column[rows]) {
                reflector.reflect(x, y, z);
            }
        } else {
            for (x, y) in pairs {
                reflector.reflect(x, y, &mut 0.0);
            }
        }
    }
}

/// The Householder reflection I − τvvᵀ in three dimensions, where v is 1 and then `tail`.
#[derive(Clone, Copy)]
struct Householder {
    tau: f64,
    tail: [f64; 2],
    /// The first entry of the vector that it was made for, once that is reflected.
    image: f64,
}

impl Householder {
    /// The reflection that makes all entries of a vector zero but the first; `None` if all are.
    fn onto_first_axis(vector: [f64; 3]) -> Option<Self> {
        let scale = vector[0].abs() + vector[1].abs() + vector[2].abs();
        if scale == 0.0 || scale.is_nan() {
            return None;
        }
        let [x, y, z] = vector.map(|entry| entry / scale);
        let signed_length = (x * x + y * y + z * z).sqrt().copysign(x);
        let head = x + signed_length;
        Some(Self {
            tau: head / signed_length,
            tail: [y / head, z / head],
            image: -signed_length * scale,
        })
    }

    #[inline(always)]
    fn reflect(self, x: &mut f64, y: &mut f64, z: &mut f64) {
        let along_v = self.tau * (*x + self.tail[0] * *y + self.tail[1] * *z);
        *x -= along_v;
        *y -= along_v * self.tail[0];
        *z -= along_v * self.tail[1];
    }
}
