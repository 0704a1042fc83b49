//! The catalytic model: under a constant force of infection λ, the proportion of
//! people of age a who have been infected is 1 − exp(−λa).

use super::{AgeGroup, Ages, Site};
use crate::Refusal;
use crate::surveillance::Estimate;
use denguelab_words::tr;
use statrs::distribution::{ChiSquared, ContinuousCDF};

/// The 95% point of χ² with one degree of freedom.
pub(super) const CHI_SQUARED_95: f64 = 3.841_458_820_694_124;
/// The forces that are searched, per year.
const MIN_FORCE: f64 = 1e-7;
const MAX_FORCE: f64 = 20.0;
const GRID_INTERVALS: u32 = 100;
const NARROWINGS: usize = 50;
/// Groups are joined for Pearson's test until each expects so many positives, and so many negatives.
const MIN_EXPECTED: f64 = 5.0;
const SIGNIFICANCE: f64 = 0.05;

/// How well the test tells those who have been infected from the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Assay {
    pub sensitivity: f64,
    pub specificity: f64,
}

impl Assay {
    pub const PERFECT: Self = Self {
        sensitivity: 1.0,
        specificity: 1.0,
    };

    /// The proportion that tests positive.
    pub fn positive_share(self, force: f64, ages: Ages) -> f64 {
        let never_infected = ages.never_infected(force);
        self.sensitivity * (1.0 - never_infected) + (1.0 - self.specificity) * never_infected
    }

    /// The binomial log-likelihood, without its constant.
    pub fn log_likelihood(self, force: f64, groups: &[AgeGroup]) -> f64 {
        let term = |count: f64, probability: f64| count * probability.max(f64::MIN_POSITIVE).ln();
        let of_group = |group: &AgeGroup| {
            let share = self.positive_share(force, group.ages);
            term(group.positive, share) + term(group.tested - group.positive, 1.0 - share)
        };
        groups.iter().map(of_group).sum()
    }
}

impl Ages {
    /// The mean of exp(−λa) over these ages.
    fn never_infected(self, force: f64) -> f64 {
        let exposure = force * (self.to - self.from);
        let within = if exposure > 0.0 {
            -(-exposure).exp_m1() / exposure
        } else {
            1.0
        };
        (-force * self.from).exp() * within
    }
}

#[derive(Clone, Copy, Debug)]
pub struct CatalyticFit {
    /// Per year.
    pub force: Estimate,
    /// Of Pearson's test of a constant force. `None` if there are too few people or ages to test it.
    pub p_value: Option<f64>,
}

impl CatalyticFit {
    /// Whether the ages differ from the curve by more than chance. The interval has then been widened.
    pub fn is_poor(&self) -> bool {
        self.p_value.is_some_and(|p_value| p_value < SIGNIFICANCE)
    }

    /// The p-value of the likelihood ratio test that the sites of this survey have one force.
    pub fn p_value_of_sites(&self, sites: &[Site], assay: Assay) -> Option<f64> {
        let gain = |site: &Site| {
            let at = |force: f64| assay.log_likelihood(force, &site.groups);
            at(most_likely_force(&site.groups, assay)) - at(self.force.value)
        };
        let distribution = ChiSquared::new(sites.len() as f64 - 1.0).ok()?;
        Some(distribution.sf(2.0 * sites.iter().map(gain).sum::<f64>()))
    }
}

/// The maximum likelihood, with its profile interval. `groups` are in order of age.
pub fn fit(groups: &[AgeGroup], assay: Assay) -> Result<CatalyticFit, Refusal> {
    if assay.sensitivity + assay.specificity <= 1.0 {
        return Err(Refusal::new(tr!(
            "The sensitivity and the specificity must add up to more than 100%, or the test is no better than chance."
        )));
    }
    let best = most_likely_force(groups, assay);
    let pearson = Pearson::of(groups, best, assay);
    let p_value = pearson.p_value();
    let dispersion = match p_value {
        Some(..SIGNIFICANCE) => pearson.statistic / pearson.degrees_of_freedom,
        _ => 1.0,
    };
    let lowest_inside = assay.log_likelihood(best, groups) - 0.5 * CHI_SQUARED_95 * dispersion;
    let is_inside = |force: f64| assay.log_likelihood(force, groups) >= lowest_inside;
    if is_inside(MAX_FORCE) {
        return Err(Refusal::new(tr!(
            "Even at the youngest ages, about as many people are positive as the test can find. So the force of infection has no upper limit, and the survey needs younger children."
        )));
    }
    let force = Estimate {
        value: if best < 2.0 * MIN_FORCE { 0.0 } else { best },
        low: if is_inside(MIN_FORCE) {
            0.0
        } else {
            boundary(best, MIN_FORCE, is_inside)
        },
        high: boundary(best, MAX_FORCE, is_inside),
    };
    Ok(CatalyticFit { force, p_value })
}

/// The best point of a grid of logarithms, and then a ternary search between its neighbours.
fn most_likely_force(groups: &[AgeGroup], assay: Assay) -> f64 {
    let likelihood = |log_force: f64| assay.log_likelihood(log_force.exp(), groups);
    let step = (MAX_FORCE / MIN_FORCE).ln() / f64::from(GRID_INTERVALS);
    let mut best = MIN_FORCE.ln();
    let mut best_likelihood = likelihood(best);
    for index in 1..=GRID_INTERVALS {
        let log_force = MIN_FORCE.ln() + step * f64::from(index);
        let value = likelihood(log_force);
        if value > best_likelihood {
            best = log_force;
            best_likelihood = value;
        }
    }
    let mut low = best - step;
    let mut high = best + step;
    for _ in 0..NARROWINGS {
        let third = (high - low) / 3.0;
        if likelihood(low + third) < likelihood(high - third) {
            low += third;
        } else {
            high -= third;
        }
    }
    low.exp().clamp(MIN_FORCE, MAX_FORCE)
}

/// Bisection on the scale of logarithms.
fn boundary(mut inside: f64, mut outside: f64, is_inside: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..NARROWINGS {
        let middle = (inside * outside).sqrt();
        if is_inside(middle) {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    inside
}

struct Pearson {
    statistic: f64,
    degrees_of_freedom: f64,
}

/// Neighbouring ages, joined.
#[derive(Clone, Copy, Default)]
struct Cell {
    tested: f64,
    positive: f64,
    expected: f64,
}

impl Cell {
    fn add(&mut self, other: Self) {
        self.tested += other.tested;
        self.positive += other.positive;
        self.expected += other.expected;
    }

    fn is_large_enough(&self) -> bool {
        self.expected.min(self.tested - self.expected) >= MIN_EXPECTED
    }
}

impl Pearson {
    fn of(groups: &[AgeGroup], force: f64, assay: Assay) -> Self {
        let mut cells = Vec::new();
        let mut open = Cell::default();
        for group in groups {
            open.add(Cell {
                tested: group.tested,
                positive: group.positive,
                expected: group.tested * assay.positive_share(force, group.ages),
            });
            if open.is_large_enough() {
                cells.push(std::mem::take(&mut open));
            }
        }
        if let Some(last) = cells.last_mut() {
            last.add(open);
        }
        let term = |cell: &Cell| {
            (cell.positive - cell.expected).powi(2)
                / (cell.expected * (1.0 - cell.expected / cell.tested))
        };
        Self {
            statistic: cells.iter().map(term).sum(),
            degrees_of_freedom: cells.len() as f64 - 1.0,
        }
    }

    fn p_value(&self) -> Option<f64> {
        Some(
            ChiSquared::new(self.degrees_of_freedom)
                .ok()?
                .sf(self.statistic),
        )
    }
}
