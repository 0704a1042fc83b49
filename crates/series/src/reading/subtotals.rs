//! Finds, among series that are to be added up, those that are sums of others.

use rustc_hash::FxHashMap;

/// Series among which a sum is sought wherever its parts stand. Among more, they must stand next to it.
const MOST_SOLVED: usize = 300;
/// Rounds of the search for neighbours, each of which can find one more level.
const LEVELS: usize = 4;
/// The share by which a rounded or separately estimated total may miss the sum of its parts.
const NEARLY: f64 = 0.01;
/// A near sum must follow its parts this many times more closely than it follows the shape of the largest alone.
const CLOSER: f64 = 10.0;

/// The values that are not zero, by the number of their time.
#[derive(Clone, Default)]
pub struct Values(FxHashMap<usize, f64>);

impl Values {
    pub fn add(&mut self, time: usize, value: f64) {
        if value != 0.0 && !value.is_nan() {
            *self.0.entry(time).or_default() += value;
        }
    }

    pub fn total(&self) -> f64 {
        self.0.values().sum()
    }

    fn is_sum_of<'v>(&self, parts: impl Iterator<Item = &'v Self>) -> bool {
        let mut left = self.clone();
        parts
            .flat_map(|part| &part.0)
            .for_each(|(&time, value)| left.add(time, -value));
        left.0
            .values()
            .all(|value| value.abs() <= 1e-9 * self.total().abs())
    }

    /// The differences from `factor` times another, added up over the times.
    fn distance(&self, other: &Self, factor: f64) -> f64 {
        let mut left = self.clone();
        other
            .0
            .iter()
            .for_each(|(&time, value)| left.add(time, -factor * value));
        left.0.values().map(|value| value.abs()).sum()
    }

    /// Whether the parts add up to nearly so many times it. Series of one shape can do so by chance, and do not count.
    fn is_nearly_sum_of(&self, parts: &[&Self], times: f64) -> bool {
        let largest = parts.iter().max_by(|a, b| a.total().total_cmp(&b.total()));
        let Some(largest) = largest.filter(|_| parts.len() > 1 && self.0.len() >= 4) else {
            return false;
        };
        let mut sum = Self::default();
        parts
            .iter()
            .flat_map(|part| &part.0)
            .for_each(|(&time, &value)| sum.add(time, value));
        let miss = self.distance(&sum, 1.0 / times);
        miss <= NEARLY * self.total()
            && CLOSER * miss < self.distance(largest, self.total() / largest.total())
    }

    /// Whether it is too much to be the sum of others by chance.
    fn is_telling(&self) -> bool {
        (self.0.len() >= 3 && self.total() >= 10.0) || self.total() >= 200.0
    }
}

/// Whether each series is a sum of others. `stated` is the file's own total, which can confirm what is slight.
pub fn find(series: &[Values], stated: Option<f64>) -> Vec<bool> {
    let totals: Vec<f64> = series.iter().map(Values::total).collect();
    let kept = |are_sums: &[bool]| {
        totals
            .iter()
            .zip(are_sums)
            .filter(|own| !own.1)
            .map(|own| own.0)
            .sum::<f64>()
    };
    let (none, is_near) = (vec![false; series.len()], |a: f64, b: f64| {
        (a - b).abs() <= 1e-9 * b.abs()
    });
    if stated.is_some_and(|stated| is_near(kept(&none), stated)) {
        return none;
    }
    let mut sure = beside_their_parts(series, &totals, true);
    among_any(series, &totals, &mut sure);
    near_sums(series, &totals, &mut sure);
    let likely = beside_their_parts(series, &totals, false);
    // In a whole hierarchy, each level adds up to the same.
    let levels = kept(&none) / kept(&likely);
    let is_hierarchy = sure.contains(&true) && levels > 1.5 && is_near(levels, levels.round());
    if stated.map_or(is_hierarchy, |stated| is_near(kept(&likely), stated)) {
        likely
    } else {
        sure
    }
}

/// The largest series, if the others hold it two or three times over, since some are subtotals that were not found.
pub fn grand_total(series: &[Values], are_sums: &[bool]) -> Option<usize> {
    let totals: Vec<f64> = series.iter().map(Values::total).collect();
    let order = ascending(&totals);
    let kept: f64 = order
        .iter()
        .filter(|&&index| !are_sums[index])
        .map(|&index| totals[index])
        .sum();
    let (&largest, others) = order
        .split_last()
        .filter(|(largest, _)| kept > (1.0 + NEARLY) * totals[**largest])?;
    let parts: Vec<&Values> = others.iter().map(|&index| &series[index]).collect();
    [2.0, 3.0]
        .into_iter()
        .any(|levels| series[largest].is_nearly_sum_of(&parts, levels))
        .then_some(largest)
}

/// Near sums of series that stand together anywhere, or of all the others.
fn near_sums(series: &[Values], totals: &[f64], are_sums: &mut [bool]) {
    let order = ascending(totals);
    let searched = if order.len() <= MOST_SOLVED {
        &order[..]
    } else {
        &order[order.len() - 1..]
    };
    for &whole in searched.iter().filter(|&&whole| series[whole].is_telling()) {
        let is_part = |&index: &usize| {
            !are_sums[index] && totals[index] > 0.0 && totals[index] < totals[whole]
        };
        let parts: Vec<usize> = (0..series.len()).filter(is_part).collect();
        let is_sum_from = |start: usize| {
            let mut sum = 0.0;
            (start..parts.len()).any(|end| {
                sum += totals[parts[end]];
                let run = || {
                    parts[start..=end]
                        .iter()
                        .map(|&index| &series[index])
                        .collect::<Vec<_>>()
                };
                let is_tried = order.len() <= MOST_SOLVED || end + 1 == parts.len();
                is_tried
                    && (sum / totals[whole] - 1.0).abs() <= NEARLY
                    && series[whole].is_nearly_sum_of(&run(), 1.0)
            })
        };
        let starts = if order.len() <= MOST_SOLVED {
            parts.len()
        } else {
            1
        };
        are_sums[whole] = are_sums[whole] || (0..starts).any(is_sum_from);
    }
}

fn ascending(totals: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..totals.len()).filter(|&own| totals[own] > 0.0).collect();
    order.sort_by(|&a, &b| totals[a].total_cmp(&totals[b]));
    order
}

/// Sums of the series just after them or just before. Unless `is_strict`, a slight one counts, and so does a twin.
fn beside_their_parts(series: &[Values], totals: &[f64], is_strict: bool) -> Vec<bool> {
    let (order, mut are_sums, mut are_parts) = (
        ascending(totals),
        vec![false; series.len()],
        vec![false; series.len()],
    );
    for are_twins in [false, true]
        .repeat(LEVELS)
        .into_iter()
        .filter(|&are_twins| !(are_twins && is_strict))
    {
        for &own in order
            .iter()
            .filter(|&&own| !is_strict || series[own].is_telling())
        {
            if are_sums[own] || are_parts[own] {
                continue;
            }
            let run = |places: &mut dyn Iterator<Item = usize>| {
                let (mut parts, mut sum) = (Vec::new(), 0.0);
                for place in places.filter(|&place| !are_sums[place] && totals[place] != 0.0) {
                    parts.push(place);
                    sum += totals[place];
                    if sum >= totals[own] * (1.0 - 1e-9) {
                        break;
                    }
                }
                let fits =
                    (sum - totals[own]).abs() <= 1e-9 * sum && (parts.len() == 1) == are_twins;
                let is_free = || !are_twins || !are_parts[parts[0]];
                (fits
                    && is_free()
                    && series[own].is_sum_of(parts.iter().map(|&part| &series[part])))
                .then_some(parts)
            };
            if let Some(parts) =
                run(&mut (own + 1..series.len())).or_else(|| run(&mut (0..own).rev()))
            {
                are_sums[own] = true;
                parts.into_iter().for_each(|part| are_parts[part] = true);
            }
        }
    }
    are_sums
}

/// Sums of series anywhere: of all the others, or of any that elimination finds where there are times enough.
fn among_any(series: &[Values], totals: &[f64], are_sums: &mut [bool]) {
    let order: Vec<usize> = ascending(totals)
        .into_iter()
        .filter(|&own| !are_sums[own])
        .collect();
    let times = series
        .iter()
        .flat_map(|own| own.0.keys())
        .max()
        .map_or(0, |last| last + 1);
    // Each is a pivot's time, values that are 0 at every earlier pivot, and the weights of the series that give them.
    let mut basis: Vec<(usize, Vec<f64>, Vec<f64>)> = Vec::new();
    for (place, &own) in order
        .iter()
        .enumerate()
        .filter(|_| order.len() <= MOST_SOLVED && order.len() * times <= 1_000_000)
    {
        let (mut left, mut weights) = (vec![0.0; times], vec![0.0; order.len()]);
        series[own]
            .0
            .iter()
            .for_each(|(&time, &value)| left[time] = value);
        weights[place] = 1.0;
        for (pivot, values, others) in &basis {
            let share = left[*pivot] / values[*pivot];
            left.iter_mut()
                .zip(values)
                .chain(weights.iter_mut().zip(others))
                .for_each(|(own, other)| *own -= share * other);
        }
        let pivot = (0..times)
            .max_by(|&a, &b| left[a].abs().total_cmp(&left[b].abs()))
            .unwrap_or(0);
        if left[pivot].abs() > 1e-7 * totals[own] {
            basis.push((pivot, left, weights));
            continue;
        }
        let parts: Vec<&Values> = (0..place)
            .filter(|&other| weights[other] < -0.5)
            .map(|other| &series[order[other]])
            .collect();
        // Sparse series add up by chance, so a sum must have many more values than parts.
        are_sums[own] = parts.len() > 1
            && series[own].0.len() > parts.len() + 2
            && series[own].is_sum_of(parts.into_iter());
    }
    if let Some((&largest, others)) = order.split_last() {
        let parts: Vec<&Values> = others
            .iter()
            .filter(|&&own| !are_sums[own])
            .map(|&own| &series[own])
            .collect();
        are_sums[largest] |= parts.len() > 1
            && series[largest].is_telling()
            && series[largest].is_sum_of(parts.into_iter());
    }
}
