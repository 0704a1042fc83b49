//! Stochastic runs as a link asks for them, and the answer about them.

use super::declaration::{
    AnalysisResult, Computation, Declaration, Numbers, Request, all_finite, all_notes,
    by_column_name, finite,
};
use super::table::{Table, json};
use crate::link::keys;
use crate::pool;
use crate::scenario::{Scenario, infected_people};
use denguelab_core::chance::{Ensemble, Path, Share, StochasticSimulator};
use denguelab_core::{Failure, Instance, output_times, simulate};
use indexmap::IndexMap;
use serde::Serialize;

pub const USUAL_RUNS: u32 = 200;
/// The number of intervals between output times, unless the link gives a `step`.
const DEFAULT_INTERVALS: f64 = 200.0;
/// The number of individual runs that an answer or a picture holds in full.
pub const SINGLE_RUNS: usize = 20;

const HELP: &str = "\
Example:
  denguelab chance 'model=sir&I=1&chance.runs=1000&random.seed=7'

An outbreak dies out early if it is gone with fewer than `chance.early` cases: by default N^(2/3) among N people.";

pub(super) const CHANCE: Declaration<ChanceAnswer> = Declaration {
    name: "chance",
    about: "Stochastic runs: their median and bands, and the probability that the outbreak dies out",
    help: HELP,
    keys: &[
        keys::CHANCE_RUNS,
        keys::CHANCE_EARLY,
        keys::SEED,
        keys::DAYS,
        keys::STEP,
    ],
    answer: Computation::Parallel(|request| Box::pin(answer(request))),
    table,
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ChanceAnswer {
    pub seed: u32,
    pub dies_out_early: ShareAnswer,
    /// The cases below which dying out is early.
    pub early_cases: f64,
    pub gone_by_end: ShareAnswer,
    pub t: Vec<f64>,
    /// People infected.
    pub infected: BandAnswer,
    pub series: IndexMap<String, BandAnswer>,
    pub runs: Vec<RunAnswer>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ShareAnswer {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BandAnswer {
    pub mean: Numbers,
    pub low: Numbers,
    pub lower_quartile: Numbers,
    pub median: Numbers,
    pub upper_quartile: Numbers,
    pub high: Numbers,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RunAnswer {
    pub cases: Option<f64>,
    pub gone_day: Option<f64>,
    /// People infected, for the first few runs.
    pub infected: Option<Vec<f64>>,
}

impl Scenario {
    /// The stochastic simulator for an instance, with the link's output times and seed.
    pub fn chance<'a>(
        &self,
        instance: &'a Instance<'a>,
    ) -> Result<StochasticSimulator<'a>, Failure> {
        let default_step = self.days() / DEFAULT_INTERVALS;
        let step = self.settings().number(keys::STEP).unwrap_or(default_step);
        StochasticSimulator::new(instance, output_times(self.days(), step)?, self.seed())
    }

    /// The number of stochastic runs.
    pub fn runs(&self) -> u32 {
        self.settings()
            .number(keys::CHANCE_RUNS)
            .map_or(USUAL_RUNS, |runs| runs as u32)
    }

    /// Simulates all the runs. `progress` receives the ensemble after each.
    pub fn ensemble(
        &self,
        chance: &StochasticSimulator<'_>,
        progress: &mut dyn FnMut(&Ensemble),
    ) -> Result<Ensemble, Failure> {
        pool::run_here(self.ensemble_stage(chance, progress))
    }

    #[doc(hidden)]
    pub async fn ensemble_stage(
        &self,
        chance: &StochasticSimulator<'_>,
        progress: &mut dyn FnMut(&Ensemble),
    ) -> Result<Ensemble, Failure> {
        let run_count = self.runs() as usize;
        let mut ensemble = chance.ensemble(run_count)?;
        if let Some(early_cases) = self.settings().number(keys::CHANCE_EARLY) {
            ensemble.early = early_cases;
        }
        let simulate_run = |run: usize| chance.path(run as u32).map(path_to_numbers);
        pool::stage(run_count, &|| Box::new(&simulate_run), &mut |numbers| {
            ensemble.paths.push(path_from_numbers(numbers));
            progress(&ensemble);
        })
        .await?;
        Ok(ensemble)
    }
}

/// Encodes a run for the pool: its rows, then the day of extinction or NaN.
fn path_to_numbers(path: Path) -> Vec<f64> {
    let extinction_day = path.gone.unwrap_or(f64::NAN);
    [&path.rows[..], &[extinction_day]].concat()
}

fn path_from_numbers(mut numbers: Vec<f64>) -> Path {
    let gone = numbers.pop().and_then(finite);
    Path {
        rows: numbers,
        gone,
    }
}

async fn answer(request: Request<'_>) -> AnalysisResult<ChanceAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let chance = scenario.chance(instance)?;
    let ensemble = scenario.ensemble_stage(&chance, &mut |_| {}).await?;

    // The model's columns come before that of the people infected.
    let model_column_count = ensemble.infected_column();
    let compute_band = |column: usize| Ok(band_answer(&ensemble, column));
    let mut bands = Vec::new();
    pool::in_order(
        model_column_count,
        &|| Box::new(&compute_band),
        &mut |band| bands.push(band),
    )?;

    let answer = ChanceAnswer {
        seed: scenario.seed(),
        dies_out_early: share_answer(ensemble.dies_out_early()),
        early_cases: ensemble.early,
        gone_by_end: share_answer(ensemble.gone_by_end()),
        t: chance.times().to_vec(),
        infected: band_answer(&ensemble, ensemble.infected_column()),
        series: by_column_name(scenario.model(), bands),
        runs: run_answers(&ensemble),
    };
    Ok((answer, all_notes(instance, &chance.notes())))
}

fn share_answer(share: Share) -> ShareAnswer {
    let Share { value, low, high } = share;
    ShareAnswer { value, low, high }
}

/// The mean and the quantiles of one column over the runs, at each time.
fn band_answer(ensemble: &Ensemble, column: usize) -> BandAnswer {
    let band = ensemble.band(column);
    let [low, lower_quartile, median, upper_quartile, high] = band.quantiles.map(all_finite);
    BandAnswer {
        mean: all_finite(band.mean),
        low,
        lower_quartile,
        median,
        upper_quartile,
        high,
    }
}

fn run_answers(ensemble: &Ensemble) -> Vec<RunAnswer> {
    let mut runs = Vec::new();
    for (index, path) in ensemble.paths.iter().enumerate() {
        let is_given_in_full = index < SINGLE_RUNS;
        runs.push(RunAnswer {
            cases: finite(ensemble.last(path, ensemble.cases_column())),
            gone_day: path.gone,
            infected: is_given_in_full.then(|| ensemble.series(path, ensemble.infected_column())),
        });
    }
    runs
}

/// A column of the deterministic run, or else the people infected in it. `None` if the run fails.
pub fn deterministic_series(
    instance: &Instance<'_>,
    times: &[f64],
    column: Option<usize>,
) -> Option<Vec<f64>> {
    let mut run = simulate(instance, times).ok()?;
    if let Some(column) = column {
        return Some(run.columns.swap_remove(column));
    }
    let compartments = infected_people(instance.model());
    let total_in_row = |row: usize| -> f64 {
        compartments
            .iter()
            .map(|&compartment| run.columns[compartment][row])
            .sum()
    };
    Some((0..times.len()).map(total_in_row).collect())
}

fn table(answer: &ChanceAnswer) -> Table<'_> {
    let band = &answer.infected;
    Table::columns([
        ("t", json(&answer.t)),
        ("mean", json(&band.mean)),
        ("low", json(&band.low)),
        ("lower_quartile", json(&band.lower_quartile)),
        ("median", json(&band.median)),
        ("upper_quartile", json(&band.upper_quartile)),
        ("high", json(&band.high)),
    ])
}
