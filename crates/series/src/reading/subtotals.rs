//! Finds, among series that are to be added up, those that are sums of others.

use rustc_hash::FxHashMap;

/// Among more series than this, a sum is found only beside its parts, or if it is of all the others.
const MAX_FULL_SEARCH: usize = 300;
/// Rounds of the search for neighbours, each of which can find one more level of a hierarchy.
const MAX_LEVELS: usize = 4;
/// The fraction by which a rounded or separately estimated total may miss the sum of its parts.
const TOLERANCE: f64 = 0.01;
/// An approximate sum must match its parts this many times better than it matches the largest, scaled.
const MIN_FIT_RATIO: f64 = 10.0;

/// The values that are not zero, by the index of their time.
#[derive(Clone, Default)]
pub struct SparseSeries {
    values: FxHashMap<usize, f64>,
}

impl SparseSeries {
    pub fn add(&mut self, time: usize, value: f64) {
        if value != 0.0 && !value.is_nan() {
            *self.values.entry(time).or_default() += value;
        }
    }

    pub fn total(&self) -> f64 {
        self.values.values().sum()
    }

    fn add_scaled(&mut self, other: &Self, factor: f64) {
        for (&time, value) in &other.values {
            self.add(time, factor * value);
        }
    }

    fn is_sum_of(&self, series: &[Self], parts: &[usize]) -> bool {
        let mut residual = self.clone();
        for &part in parts {
            residual.add_scaled(&series[part], -1.0);
        }
        let tolerance = 1e-9 * self.total().abs();
        residual
            .values
            .values()
            .all(|value| value.abs() <= tolerance)
    }

    /// The L1 distance from `factor` times another.
    fn distance(&self, other: &Self, factor: f64) -> f64 {
        let mut residual = self.clone();
        residual.add_scaled(other, -factor);
        residual.values.values().map(|value| value.abs()).sum()
    }

    /// Whether the parts add up to nearly `multiple` times it. Series of one shape can do so by chance, and do not count.
    fn is_nearly_sum_of(&self, series: &[Self], parts: &[usize], multiple: f64) -> bool {
        if parts.len() < 2 || self.values.len() < 4 {
            return false;
        }
        let mut sum = Self::default();
        let mut largest = &series[parts[0]];
        for &part in parts {
            sum.add_scaled(&series[part], 1.0);
            if series[part].total() >= largest.total() {
                largest = &series[part];
            }
        }
        let error = self.distance(&sum, 1.0 / multiple);
        error <= TOLERANCE * self.total()
            && MIN_FIT_RATIO * error < self.distance(largest, self.total() / largest.total())
    }

    /// Whether it is too large to be the sum of others by chance.
    fn is_substantial(&self) -> bool {
        (self.values.len() >= 3 && self.total() >= 10.0) || self.total() >= 200.0
    }
}

/// Whether each series is a sum of others. The total that the file `stated` can confirm weak evidence.
pub fn find(series: &[SparseSeries], stated: Option<f64>) -> Vec<bool> {
    let totals: Vec<f64> = series.iter().map(SparseSeries::total).collect();
    let is_near = |value: f64, target: f64| (value - target).abs() <= 1e-9 * target.abs();
    let sum_of_all: f64 = totals.iter().sum();
    if stated.is_some_and(|stated| is_near(sum_of_all, stated)) {
        return vec![false; series.len()];
    }
    let mut certain = find_adjacent_sums(series, &totals, true);
    mark_exact_sums(series, &totals, &mut certain);
    mark_approximate_sums(series, &totals, &mut certain);
    let likely = find_adjacent_sums(series, &totals, false);
    let sum_of_leaves: f64 = (0..series.len())
        .filter(|&index| !likely[index])
        .map(|index| totals[index])
        .sum();
    // In a whole hierarchy, each level adds up to the same.
    let levels = sum_of_all / sum_of_leaves;
    let is_confirmed = match stated {
        Some(stated) => is_near(sum_of_leaves, stated),
        None => certain.contains(&true) && levels > 1.5 && is_near(levels, levels.round()),
    };
    if is_confirmed { likely } else { certain }
}

/// The largest series, if the others hold it two or three times over, since some are subtotals that were not found.
pub fn grand_total(series: &[SparseSeries], are_sums: &[bool]) -> Option<usize> {
    let totals: Vec<f64> = series.iter().map(SparseSeries::total).collect();
    let order = ascending(&totals);
    let sum_of_kept: f64 = order
        .iter()
        .filter(|&&index| !are_sums[index])
        .map(|&index| totals[index])
        .sum();
    let (&largest, others) = order.split_last()?;
    let is_held_over = |levels: f64| series[largest].is_nearly_sum_of(series, others, levels);
    let has_excess = sum_of_kept > (1.0 + TOLERANCE) * totals[largest];
    (has_excess && (is_held_over(2.0) || is_held_over(3.0))).then_some(largest)
}

/// The indexes of the positive totals, from the smallest to the largest.
fn ascending(totals: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..totals.len())
        .filter(|&index| totals[index] > 0.0)
        .collect();
    order.sort_by(|&a, &b| totals[a].total_cmp(&totals[b]));
    order
}

/// Marks approximate sums of consecutive series anywhere or, among very many, of all the others.
fn mark_approximate_sums(series: &[SparseSeries], totals: &[f64], are_sums: &mut [bool]) {
    let order = ascending(totals);
    let is_full_search = order.len() <= MAX_FULL_SEARCH;
    let searched = if is_full_search {
        &order[..]
    } else {
        &order[order.len() - 1..]
    };
    for &whole in searched
        .iter()
        .filter(|&&whole| series[whole].is_substantial())
    {
        let may_be_part = |&index: &usize| {
            !are_sums[index] && totals[index] > 0.0 && totals[index] < totals[whole]
        };
        let parts: Vec<usize> = (0..series.len()).filter(may_be_part).collect();
        let is_sum_from = |start: usize| {
            let mut sum = 0.0;
            for end in start..parts.len() {
                sum += totals[parts[end]];
                if (is_full_search || end + 1 == parts.len())
                    && (sum / totals[whole] - 1.0).abs() <= TOLERANCE
                    && series[whole].is_nearly_sum_of(series, &parts[start..=end], 1.0)
                {
                    return true;
                }
            }
            false
        };
        let start_count = if is_full_search { parts.len() } else { 1 };
        are_sums[whole] = are_sums[whole] || (0..start_count).any(is_sum_from);
    }
}

/// Finds exact sums of the series just after or just before. Unless `is_strict`, a small one
/// counts, and so does a copy of a single series.
fn find_adjacent_sums(series: &[SparseSeries], totals: &[f64], is_strict: bool) -> Vec<bool> {
    let mut order = ascending(totals);
    order.retain(|&index| !is_strict || series[index].is_substantial());
    let mut are_sums = vec![false; series.len()];
    let mut are_parts = vec![false; series.len()];
    let passes: &[bool] = if is_strict { &[false] } else { &[false, true] };
    for seeks_copies in passes.repeat(MAX_LEVELS) {
        for &whole in &order {
            if are_sums[whole] || are_parts[whole] {
                continue;
            }
            let parts_among = |neighbours: &mut dyn Iterator<Item = usize>| {
                let mut parts = Vec::new();
                let mut sum = 0.0;
                for part in neighbours.filter(|&index| !are_sums[index] && totals[index] != 0.0) {
                    parts.push(part);
                    sum += totals[part];
                    if sum >= totals[whole] * (1.0 - 1e-9) {
                        break;
                    }
                }
                let is_match = (sum - totals[whole]).abs() <= 1e-9 * sum
                    && (parts.len() == 1) == seeks_copies
                    && (!seeks_copies || !are_parts[parts[0]])
                    && series[whole].is_sum_of(series, &parts);
                is_match.then_some(parts)
            };
            let found = parts_among(&mut (whole + 1..series.len()))
                .or_else(|| parts_among(&mut (0..whole).rev()));
            if let Some(parts) = found {
                are_sums[whole] = true;
                for part in parts {
                    are_parts[part] = true;
                }
            }
        }
    }
    are_sums
}

/// Marks exact sums of series anywhere: any that elimination finds, and one of all the others.
fn mark_exact_sums(series: &[SparseSeries], totals: &[f64], are_sums: &mut [bool]) {
    let mut order = ascending(totals);
    order.retain(|&index| !are_sums[index]);
    mark_by_elimination(series, totals, &order, are_sums);
    if let Some(largest) = order.pop() {
        order.retain(|&index| !are_sums[index]);
        are_sums[largest] |= order.len() > 1
            && series[largest].is_substantial()
            && series[largest].is_sum_of(series, &order);
    }
}

/// A row in echelon form: its values are 0 at every earlier pivot.
struct BasisRow {
    pivot: usize,
    values: Vec<f64>,
    /// The weights of the series that add up to it.
    weights: Vec<f64>,
}

/// Gaussian elimination, which finds each series in `order` that depends linearly on earlier ones.
fn mark_by_elimination(
    series: &[SparseSeries],
    totals: &[f64],
    order: &[usize],
    are_sums: &mut [bool],
) {
    let last_time = series.iter().flat_map(|sparse| sparse.values.keys()).max();
    let time_count = last_time.map_or(0, |last| last + 1);
    if order.len() > MAX_FULL_SEARCH || order.len() * time_count > 1_000_000 {
        return;
    }
    let mut basis: Vec<BasisRow> = Vec::new();
    for (rank, &whole) in order.iter().enumerate() {
        let mut values = vec![0.0; time_count];
        for (&time, &value) in &series[whole].values {
            values[time] = value;
        }
        let mut weights = vec![0.0; order.len()];
        weights[rank] = 1.0;
        for row in &basis {
            let factor = values[row.pivot] / row.values[row.pivot];
            subtract_scaled(&mut values, &row.values, factor);
            subtract_scaled(&mut weights, &row.weights, factor);
        }
        let pivot = (0..time_count)
            .max_by(|&a, &b| values[a].abs().total_cmp(&values[b].abs()))
            .unwrap_or(0);
        if values[pivot].abs() > 1e-7 * totals[whole] {
            basis.push(BasisRow {
                pivot,
                values,
                weights,
            });
            continue;
        }
        let parts: Vec<usize> = (0..rank)
            .filter(|&earlier| weights[earlier] < -0.5)
            .map(|earlier| order[earlier])
            .collect();
        // Sparse series add up by chance, so a sum must have several more values than parts.
        are_sums[whole] = parts.len() > 1
            && series[whole].values.len() > parts.len() + 2
            && series[whole].is_sum_of(series, &parts);
    }
}

fn subtract_scaled(row: &mut [f64], other: &[f64], factor: f64) {
    for (element, subtracted) in row.iter_mut().zip(other) {
        *element -= factor * subtracted;
    }
}
