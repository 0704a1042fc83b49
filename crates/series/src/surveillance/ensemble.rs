//! Two seasonal autoregressions, whose sample paths are pooled with equal weights.

use super::Counts;
use super::autoregression::{Autoregression, History, Specification};
use crate::Refusal;
use denguelab_words::{say, tr};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use std::ops::Range;

/// One follows the seasons of all years closely. The other follows the latest weeks and years.
const WEEKLY: [Specification; 2] = [
    Specification {
        lag_ends: &[1, 2, 4, 12],
        is_periodic: true,
        season_penalty: 5.0,
        half_life: f64::INFINITY,
    },
    Specification {
        lag_ends: &[1, 3, 8],
        is_periodic: false,
        season_penalty: 80.0,
        half_life: 4.0,
    },
];
const MONTHLY: [Specification; 2] = [
    Specification {
        lag_ends: &[1, 2, 3],
        is_periodic: true,
        season_penalty: 5.0,
        half_life: f64::INFINITY,
    },
    Specification {
        lag_ends: &[1, 2],
        is_periodic: false,
        season_penalty: 25.0,
        half_life: 4.0,
    },
];

pub const MIN_YEARS: f64 = 2.0;
/// With fewer cases than this in all, there is no pattern to learn.
const MIN_CASES: f64 = 20.0;

/// Sample paths, each with the cases of the same rows.
pub type Paths = Vec<Vec<f64>>;

pub struct Ensemble {
    history: History,
    members: &'static [Specification],
    has_whole_counts: bool,
    seed: u32,
}

/// Refuses counts that are too few to forecast from.
pub fn check_history(counts: &Counts, values: &[f64]) -> Result<(), Refusal> {
    let known = || values.iter().filter(|cases| !cases.is_nan());
    let count = known().count();
    let needed = (MIN_YEARS * counts.rows_per_year()) as usize;
    if count < needed {
        return Err(Refusal::new(if counts.is_monthly() {
            say!(
                "The history is too short. This needs counts for at least {needed} earlier months, and there are {count}."
            )
        } else {
            say!(
                "The history is too short. This needs counts for at least {needed} earlier weeks, and there are {count}."
            )
        }));
    }
    if known().sum::<f64>() < MIN_CASES {
        return Err(Refusal::new(say!(
            "There are too few cases. This needs at least {MIN_CASES} in all the earlier years together."
        )));
    }
    Ok(())
}

pub fn too_many_gaps() -> Refusal {
    Refusal::new(tr!("The counts have too many gaps to learn from."))
}

impl Ensemble {
    /// `values` have passed [`check_history`]. Paths can reach `rows_ahead` past their end.
    pub fn new(counts: &Counts, values: &[f64], rows_ahead: usize, seed: u32) -> Self {
        Self {
            history: History::new(counts, values, rows_ahead),
            members: if counts.is_monthly() {
                &MONTHLY
            } else {
                &WEEKLY
            },
            has_whole_counts: values
                .iter()
                .all(|cases| cases.is_nan() || cases.fract() == 0.0),
            seed,
        }
    }

    /// Paths over `rows`, from members that are fitted only to the rows before them.
    pub fn forecast(&self, rows: Range<usize>, path_count: usize) -> Option<Paths> {
        self.paths(rows.start, rows, path_count)
    }

    /// Paths over `rows`, from members that are fitted to all the other rows before `training_end`.
    pub fn paths(
        &self,
        training_end: usize,
        rows: Range<usize>,
        path_count: usize,
    ) -> Option<Paths> {
        let mut rng = Pcg64Mcg::seed_from_u64(u64::from(self.seed) << 32 | rows.start as u64);
        let pair_count = path_count.div_ceil(2 * self.members.len());
        let mut by_member = Vec::new();
        for specification in self.members {
            let member = Autoregression::fit(&self.history, specification, training_end, &rows)?;
            by_member.push(member.simulate(&rows, pair_count, &mut rng).into_iter());
        }
        // The members take turns, so that the first paths are a fair sample too.
        let member_count = by_member.len();
        let mut paths: Paths = (0..path_count)
            .filter_map(|index| by_member[index % member_count].next())
            .collect();
        if self.has_whole_counts {
            for cases in paths.iter_mut().flatten() {
                *cases = cases.round();
            }
        }
        Some(paths)
    }
}
