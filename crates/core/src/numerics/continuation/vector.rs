//! Arithmetic on vectors that are held as slices.

pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// `left − right`.
pub fn difference(left: &[f64], right: &[f64]) -> Vec<f64> {
    left.iter().zip(right).map(|(a, b)| a - b).collect()
}

/// `origin + factor × direction`.
pub fn add_scaled(origin: &[f64], direction: &[f64], factor: f64) -> Vec<f64> {
    origin
        .iter()
        .zip(direction)
        .map(|(start, component)| start + factor * component)
        .collect()
}

pub fn divided(vector: &[f64], divisor: f64) -> Vec<f64> {
    vector.iter().map(|component| component / divisor).collect()
}

pub fn unit_vector(size: usize, axis: usize) -> Vec<f64> {
    (0..size).map(|i| f64::from(i == axis)).collect()
}

pub fn euclidean_norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// The largest absolute value; infinite if any component is NaN.
pub fn max_norm(vector: &[f64]) -> f64 {
    let mut norm = 0.0f64;
    for component in vector {
        if component.is_nan() {
            return f64::INFINITY;
        }
        norm = norm.max(component.abs());
    }
    norm
}
