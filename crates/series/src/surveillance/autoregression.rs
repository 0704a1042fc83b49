//! A seasonal autoregression of log(1 + cases), fitted by weighted ridge regression and simulated
//! with its own residuals.

use super::Counts;
use crate::calendar::GREGORIAN_YEAR;
use crate::statistics::mean;
use nalgebra::{DMatrix, DVector};
use rand::Rng;
use rand_distr::StandardNormal;
use std::f64::consts::TAU;
use std::ops::Range;

/// The sine and cosine of the year, and of the half year.
const SEASON_TERMS: usize = 4;
/// In a periodic member, the yearly harmonic also multiplies the mean of this many first lags.
const PERIODIC_LAGS: usize = 3;
/// The penalty on the intercept and the lags, which only keeps a short series solvable.
const LAG_PENALTY: f64 = 0.05;
/// Iterations of the fit of the variance.
const VARIANCE_ITERATIONS: usize = 8;
const MIN_VARIANCE: f64 = 1e-8;
/// The noise is scaled to that of recent rows, with this half-life in years,
const VOLATILITY_HALF_LIFE: f64 = 0.25;
/// and this weight on that of all rows.
const VOLATILITY_SHRINKAGE: f64 = 0.7;
/// No path goes above this many times the highest count so far.
pub const CEILING_FACTOR: f64 = 5.0;

/// One member of the ensemble.
#[derive(Clone, Copy)]
pub struct Specification {
    /// Each predictor is the mean of the rows back from the end of the one before up to this many.
    pub lag_ends: &'static [usize],
    /// Whether the weight of the latest rows changes with the season, as transmission does.
    pub is_periodic: bool,
    /// The ridge penalty on the yearly harmonic, for weekly rows. That on the half-yearly is four times this.
    pub season_penalty: f64,
    /// The age in years at which a row counts half.
    pub half_life: f64,
}

/// The logarithms of a series up to some row, with what all members need of them.
pub struct History {
    /// With gaps filled in by straight lines.
    logs: Vec<f64>,
    is_known: Vec<bool>,
    /// The season terms of each row, and of a year or more of rows after them.
    seasons: Vec<[f64; SEASON_TERMS]>,
    rows_per_year: f64,
}

impl History {
    /// `values` are the first rows of `counts`, or all, and some of them are known.
    pub fn new(counts: &Counts, values: &[f64], rows_ahead: usize) -> Self {
        let season_of = |row: usize| {
            let (sine, cosine) = (TAU * counts.midpoint(row) / GREGORIAN_YEAR).sin_cos();
            [
                sine,
                cosine,
                2.0 * sine * cosine,
                cosine * cosine - sine * sine,
            ]
        };
        let logs: Vec<f64> = values.iter().map(|cases| cases.ln_1p()).collect();
        Self {
            logs: interpolated(&logs),
            is_known: values.iter().map(|cases| !cases.is_nan()).collect(),
            seasons: (0..values.len() + rows_ahead).map(season_of).collect(),
            rows_per_year: counts.rows_per_year(),
        }
    }

    /// The row after the last known one before `end`, from which a simulation must start.
    fn known_end(&self, end: usize) -> usize {
        self.is_known[..end]
            .iter()
            .rposition(|&is_known| is_known)
            .map_or(0, |row| row + 1)
    }
}

fn interpolated(values: &[f64]) -> Vec<f64> {
    let known: Vec<usize> = (0..values.len())
        .filter(|&row| !values[row].is_nan())
        .collect();
    let value_at = |row: usize| {
        let next = known.partition_point(|&other| other < row);
        let before = known[next.saturating_sub(1)];
        let after = known[next.min(known.len() - 1)];
        let fraction = if after > before {
            (row - before) as f64 / (after - before) as f64
        } else {
            0.0
        };
        values[before] + fraction * (values[after] - values[before])
    };
    (0..values.len()).map(value_at).collect()
}

/// The variance of a row's logarithm: a constant, and counting noise that matters at low levels.
#[derive(Clone, Copy)]
struct Variance {
    constant: f64,
    counting: f64,
}

impl Variance {
    /// Roughly the variance of log(1 + X) for a Poisson X with this expected logarithm.
    fn counting_term(expected_log: f64) -> f64 {
        let cases = expected_log.exp_m1().max(0.0);
        (cases + 0.3) / (cases + 1.5).powi(2)
    }

    fn at(self, counting_term: f64) -> f64 {
        (self.constant + self.counting * counting_term).max(MIN_VARIANCE)
    }

    /// The Gaussian maximum likelihood, by multiplicative updates, which keep both parts positive.
    fn fit(counting_terms: &[f64], residuals: &DVector<f64>, weights: &[f64]) -> Self {
        let mut variance = Self {
            constant: 0.05,
            counting: 1.0,
        };
        for _ in 0..VARIANCE_ITERATIONS {
            let mut seen = [0.0; 2];
            let mut expected = [0.0; 2];
            for (row, &term) in counting_terms.iter().enumerate() {
                let precision = 1.0 / variance.at(term);
                for (part, factor) in [1.0, term].into_iter().enumerate() {
                    seen[part] += weights[row] * factor * (residuals[row] * precision).powi(2);
                    expected[part] += weights[row] * factor * precision;
                }
            }
            variance.constant *= seen[0] / expected[0];
            variance.counting *= seen[1] / expected[1];
        }
        variance
    }
}

/// Running sums of logarithms less their mean, from which the mean of any lags is one subtraction.
/// Rows before the first count as the mean.
#[derive(Clone)]
struct RunningSums(Vec<f64>);

impl RunningSums {
    fn of(logs: &[f64], level: f64) -> Self {
        let mut sums = Self(vec![0.0]);
        for log in logs {
            sums.push(log - level);
        }
        sums
    }

    fn push(&mut self, deviation: f64) {
        let Self(sums) = self;
        sums.push(sums[sums.len() - 1] + deviation);
    }

    fn truncate(&mut self, row_count: usize) {
        let Self(sums) = self;
        sums.truncate(row_count + 1);
    }

    /// The intercept, the means of the lags, the season terms and the periodic terms of a row.
    fn predictors(
        &self,
        row: usize,
        specification: &Specification,
        history: &History,
    ) -> impl Iterator<Item = f64> {
        let Self(sums) = self;
        let lag_ends = specification.lag_ends;
        let lag_starts = std::iter::once(&0).chain(lag_ends);
        let means = lag_starts.zip(lag_ends).map(move |(&start, &end)| {
            (sums[row.saturating_sub(start)] - sums[row.saturating_sub(end)]) / (end - start) as f64
        });
        let [sine, cosine, ..] = history.seasons[row];
        let periodic_terms = specification.is_periodic.then(|| {
            let latest = means.clone().take(PERIODIC_LAGS).sum::<f64>() / PERIODIC_LAGS as f64;
            [latest * sine, latest * cosine]
        });
        std::iter::once(1.0)
            .chain(means)
            .chain(history.seasons[row])
            .chain(periodic_terms.into_iter().flatten())
    }
}

pub struct Autoregression<'a> {
    history: &'a History,
    specification: Specification,
    level: f64,
    ceiling: f64,
    sums: RunningSums,
    coefficients: DVector<f64>,
    /// A Cholesky factor of the coefficients' covariance.
    covariance_factor: DMatrix<f64>,
    variance: Variance,
    /// Standardised, and scaled to the recent noise.
    residuals: Vec<f64>,
}

impl<'a> Autoregression<'a> {
    /// Fits the rows before `end` but for those in `held_out`. `None` if too few are known.
    pub fn fit(
        history: &'a History,
        specification: &Specification,
        end: usize,
        held_out: &Range<usize>,
    ) -> Option<Self> {
        let Specification {
            lag_ends,
            half_life,
            ..
        } = *specification;
        let end = history.known_end(end);
        let is_usable = |row: usize| history.is_known[row] && !held_out.contains(&row);
        let rows: Vec<usize> = (lag_ends[1]..end)
            .filter(|&row| is_usable(row) && is_usable(row - 1))
            .collect();
        let penalties = penalties(specification, history.rows_per_year);
        let term_count = penalties.len();
        if rows.len() < 2 * term_count {
            return None;
        }
        let level = mean(rows.iter().map(|&row| history.logs[row]));
        let sums = RunningSums::of(&history.logs[..end], level);
        let predictors = rows
            .iter()
            .flat_map(|&row| sums.predictors(row, specification, history));
        let design = DMatrix::from_iterator(term_count, rows.len(), predictors);
        let targets = DVector::from_iterator(
            rows.len(),
            rows.iter().map(|&row| history.logs[row] - level),
        );
        let decay = |half_life: f64| -> Vec<f64> {
            rows.iter()
                .map(|&row| 0.5f64.powf((end - row) as f64 / (half_life * history.rows_per_year)))
                .collect()
        };
        let recency = decay(half_life);

        // The first fit gives the variance by which the second is weighted.
        let first = Ridge::fit(&design, &targets, &recency, &penalties)?;
        let counting_terms: Vec<f64> = (&targets - &first.residuals)
            .iter()
            .map(|fitted| Variance::counting_term(fitted + level))
            .collect();
        let first_variance = Variance::fit(&counting_terms, &first.residuals, &recency);
        let weights: Vec<f64> = recency
            .iter()
            .zip(&counting_terms)
            .map(|(weight, &term)| weight / first_variance.at(term))
            .collect();
        let ridge = Ridge::fit(&design, &targets, &weights, &penalties)?;
        let variance = Variance::fit(&counting_terms, &ridge.residuals, &recency);

        let standardised = ridge
            .residuals
            .iter()
            .zip(&counting_terms)
            .map(|(residual, &term)| residual / variance.at(term).sqrt());
        let highest = rows
            .iter()
            .map(|&row| history.logs[row])
            .fold(0.0, f64::max);
        Some(Self {
            history,
            specification: *specification,
            level,
            ceiling: highest + CEILING_FACTOR.ln(),
            residuals: rescaled(
                standardised.collect(),
                term_count,
                &decay(VOLATILITY_HALF_LIFE),
            ),
            sums,
            coefficients: ridge.coefficients,
            covariance_factor: ridge.covariance_factor,
            variance,
        })
    }

    /// Sample paths of the cases in `rows`, given those before. Each has its own draw of the
    /// coefficients, and they come in antithetic pairs.
    pub fn simulate(
        &self,
        rows: &Range<usize>,
        pair_count: usize,
        rng: &mut impl Rng,
    ) -> Vec<Vec<f64>> {
        let start = self.history.known_end(rows.start);
        let mut sums = self.sums.clone();
        let mut paths = Vec::new();
        for _ in 0..pair_count {
            let normal =
                DVector::from_fn(self.coefficients.len(), |_, _| rng.sample(StandardNormal));
            let deviation = &self.covariance_factor * normal;
            let ranks: Vec<usize> = (start..rows.end)
                .map(|_| rng.random_range(0..self.residuals.len()))
                .collect();
            for is_mirrored in [false, true] {
                let coefficients = if is_mirrored {
                    &self.coefficients - &deviation
                } else {
                    &self.coefficients + &deviation
                };
                sums.truncate(start);
                let mut path = Vec::with_capacity(rows.len());
                for (row, &rank) in (start..).zip(&ranks) {
                    let rank = if is_mirrored {
                        self.residuals.len() - 1 - rank
                    } else {
                        rank
                    };
                    let log = self.next_log(&sums, row, &coefficients, self.residuals[rank]);
                    sums.push(log - self.level);
                    if row >= rows.start {
                        path.push(log.exp_m1());
                    }
                }
                paths.push(path);
            }
        }
        paths
    }

    fn next_log(
        &self,
        sums: &RunningSums,
        row: usize,
        coefficients: &DVector<f64>,
        residual: f64,
    ) -> f64 {
        let terms = sums
            .predictors(row, &self.specification, self.history)
            .zip(coefficients.as_slice());
        let expected = self.level
            + terms
                .map(|(predictor, coefficient)| predictor * coefficient)
                .sum::<f64>();
        let sd = self
            .variance
            .at(Variance::counting_term(expected.min(self.ceiling)))
            .sqrt();
        (expected + sd * residual).clamp(0.0, self.ceiling)
    }
}

fn penalties(specification: &Specification, rows_per_year: f64) -> DVector<f64> {
    let yearly = specification.season_penalty * rows_per_year / 52.0;
    let mut penalties = vec![LAG_PENALTY; 1 + specification.lag_ends.len()];
    penalties.extend([yearly, yearly, 4.0 * yearly, 4.0 * yearly]);
    if specification.is_periodic {
        penalties.extend([yearly, yearly]);
    }
    penalties.into()
}

/// Centres residuals, corrects them for the terms that were fitted, scales them to the recent noise
/// and sorts them.
fn rescaled(mut residuals: Vec<f64>, term_count: usize, recency: &[f64]) -> Vec<f64> {
    let count = residuals.len() as f64;
    let centre = mean(residuals.iter().copied());
    let recent_squares: f64 = residuals
        .iter()
        .zip(recency)
        .map(|(residual, weight)| weight * (residual - centre).powi(2))
        .sum();
    let recent_variance = recent_squares / recency.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let volatility = (recent_variance + VOLATILITY_SHRINKAGE) / (1.0 + VOLATILITY_SHRINKAGE);
    let scale = (volatility * count / (count - term_count as f64)).sqrt();
    for residual in &mut residuals {
        *residual = scale * (*residual - centre);
    }
    residuals.sort_unstable_by(f64::total_cmp);
    residuals
}

struct Ridge {
    coefficients: DVector<f64>,
    covariance_factor: DMatrix<f64>,
    residuals: DVector<f64>,
}

impl Ridge {
    /// `design` has a column for each observation. Only the ratios of the weights matter.
    fn fit(
        design: &DMatrix<f64>,
        targets: &DVector<f64>,
        weights: &[f64],
        penalties: &DVector<f64>,
    ) -> Option<Self> {
        let weights = DVector::from_column_slice(weights) / mean(weights.iter().copied());
        let mut weighted = design.clone();
        for (mut column, &weight) in weighted.column_iter_mut().zip(&weights) {
            column *= weight;
        }
        let normal_matrix =
            (&weighted * design.transpose() + DMatrix::from_diagonal(penalties)).cholesky()?;
        let coefficients = normal_matrix.solve(&(weighted * targets));
        let residuals = targets - design.tr_mul(&coefficients);
        let variance = residuals.component_mul(&residuals).dot(&weights) / weights.len() as f64;
        Some(Self {
            covariance_factor: normal_matrix.inverse().cholesky()?.unpack() * variance.sqrt(),
            coefficients,
            residuals,
        })
    }
}
