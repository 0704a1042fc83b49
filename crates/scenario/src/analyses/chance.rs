//! Chance runs as a link asks for them, and the answer about them.

use super::declaration::{Declaration, Found, Numbers, Request, all_finite, finite, notes};
use super::table::{Table, json};
use crate::link::keys;
use crate::pool::{in_order, spread};
use crate::scenario::Scenario;
use denguelab_core::chance::{Chance, Ensemble, Path, Share};
use denguelab_core::{Failure, Instance, output_times, simulate};
use indexmap::IndexMap;
use serde::Serialize;

pub const USUAL_RUNS: u32 = 200;
/// Spans between rows, unless the link gives a `step`.
const SPANS: f64 = 200.0;
/// Single runs that an answer or a picture holds.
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
    answer,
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
    pub fn chance<'a>(&self, instance: &'a Instance<'a>) -> Result<Chance<'a>, Failure> {
        let step = self
            .settings()
            .number(keys::STEP)
            .unwrap_or(self.days() / SPANS);
        Chance::new(instance, output_times(self.days(), step)?, self.seed())
    }

    pub fn runs(&self) -> u32 {
        self.settings()
            .number(keys::CHANCE_RUNS)
            .map_or(USUAL_RUNS, |runs| runs as u32)
    }

    /// `progress` hears of the ensemble as it grows.
    pub fn ensemble(
        &self,
        chance: &Chance<'_>,
        progress: &mut dyn FnMut(&Ensemble),
    ) -> Result<Ensemble, Failure> {
        let mut ensemble = chance.ensemble(self.runs() as usize)?;
        ensemble.early = self
            .settings()
            .number(keys::CHANCE_EARLY)
            .unwrap_or(ensemble.early);
        let path = |number: usize| {
            chance
                .path(number as u32)
                .map(|path| [path.rows, vec![path.gone.unwrap_or(f64::NAN)]].concat())
        };
        spread(
            self.runs() as usize,
            &|| Box::new(&path),
            &mut |mut rows| {
                let gone = rows.pop().and_then(finite);
                ensemble.paths.push(Path { rows, gone });
                progress(&ensemble);
            },
        )?;
        Ok(ensemble)
    }
}

fn answer(
    Request {
        scenario, instance, ..
    }: Request<'_>,
) -> Found<ChanceAnswer> {
    let chance = scenario.chance(instance)?;
    let ensemble = scenario.ensemble(&chance, &mut |_| {})?;
    let share = |Share { value, low, high }| ShareAnswer { value, low, high };
    let band = |column: usize| {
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
    };
    let (mut bands, names) = (
        Vec::new(),
        scenario.model().columns().map(|own| own.name.clone()),
    );
    in_order(
        ensemble.infected_column(),
        &|| Box::new(|column| Ok(band(column))),
        &mut |band| bands.push(band),
    )?;
    let runs = ensemble
        .paths
        .iter()
        .enumerate()
        .map(|(place, path)| RunAnswer {
            cases: finite(ensemble.last(path, ensemble.cases_column())),
            gone_day: path.gone,
            infected: (place < SINGLE_RUNS)
                .then(|| ensemble.series(path, ensemble.infected_column())),
        });
    let answer = ChanceAnswer {
        seed: scenario.seed(),
        dies_out_early: share(ensemble.dies_out_early()),
        early_cases: ensemble.early,
        gone_by_end: share(ensemble.gone_by_end()),
        t: chance.times().to_vec(),
        infected: band(ensemble.infected_column()),
        series: names.zip(bands).collect(),
        runs: runs.collect(),
    };
    Ok((answer, notes(instance, &chance.notes())))
}

/// A column of the run without chance, or else the people infected in it, as `simulate` gives them.
pub fn ordinary(instance: &Instance<'_>, times: &[f64], column: Option<usize>) -> Option<Vec<f64>> {
    let (model, mut run) = (instance.model(), simulate(instance, times).ok()?);
    if let Some(column) = column {
        return Some(run.columns.swap_remove(column));
    }
    let people: Vec<usize> = model
        .infected()
        .into_iter()
        .filter(|&own| model.is_person(own))
        .collect();
    Some(
        (0..times.len())
            .map(|row| people.iter().map(|&own| run.columns[own][row]).sum())
            .collect(),
    )
}

fn table(answer: &ChanceAnswer) -> Table<'_> {
    let band = json(&answer.infected);
    let lists = [
        "mean",
        "low",
        "lower_quartile",
        "median",
        "upper_quartile",
        "high",
    ]
    .map(|name| (name, band[name].clone()));
    Table::columns([("t", json(&answer.t))].into_iter().chain(lists))
}
