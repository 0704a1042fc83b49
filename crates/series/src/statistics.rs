//! Means, quantiles and running sums of values in which NaN marks a missing one.

/// A sum and the number of values in it.
#[derive(Clone, Copy, Default)]
pub struct Accumulator {
    pub sum: f64,
    pub count: f64,
}

impl Accumulator {
    pub fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1.0;
    }

    /// NaN if nothing was added.
    pub fn mean(self) -> f64 {
        self.sum / self.count
    }

    pub fn has_values(self) -> bool {
        self.count > 0.0
    }

    /// What was added after `earlier`.
    pub fn since(self, earlier: Self) -> Self {
        Self {
            sum: self.sum - earlier.sum,
            count: self.count - earlier.count,
        }
    }
}

/// The mean of the values that are not NaN.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut known = Accumulator::default();
    for value in values {
        if !value.is_nan() {
            known.add(value);
        }
    }
    known.mean()
}

/// Element `n` accumulates the first `n` values, without those that are NaN.
pub fn prefix_sums(values: &[f64]) -> Vec<Accumulator> {
    let mut running = Accumulator::default();
    let mut sums = vec![running];
    for &value in values {
        if !value.is_nan() {
            running.add(value);
        }
        sums.push(running);
    }
    sums
}

/// The values that are not NaN, in ascending order.
pub fn sorted_known(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sorted: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted
}

/// The sample quantile at Weibull's plotting positions (type 6 of Hyndman and Fan 1996). A new
/// value falls below it with this probability even if the sample is small. `sorted` is not empty.
pub fn quantile(sorted: &[f64], probability: f64) -> f64 {
    let rank = probability * (sorted.len() + 1) as f64;
    let position = (rank - 1.0).clamp(0.0, (sorted.len() - 1) as f64);
    let below = sorted[position.floor() as usize];
    let above = sorted[position.ceil() as usize];
    below + position.fract() * (above - below)
}

/// The difference between each value and the next.
pub fn differences(values: &[f64]) -> impl Iterator<Item = f64> {
    values.windows(2).map(|pair| pair[1] - pair[0])
}
