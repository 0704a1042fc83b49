//! The report of a fit, and the answer that is written from it.

use super::declaration::{AnalysisResult, Computation, Declaration, all_finite, finite};
use super::series::DataAnswer;
use super::table::{Row, Table, row_of};
use crate::cases::{Data, Fitted, Modelled};
use crate::link::{Message, keys};
use crate::progress;
use denguelab_core::Input;
use denguelab_core::fit::{Estimate, Fit};
use denguelab_words::say;
use indexmap::IndexMap;
use serde::Serialize;

/// The textbook model on the 52 weeks of Taiwan's outbreak of 2015.
pub const WORKED_EXAMPLE: &str = "model=basic&view=data&data.picture=fit&data.source=taiwan&data.from=2015-05-17&data.to=2016-05-08&fit.free=b,first_cases&fit.reporting=estimate";

const HELP: &str = "\
Examples:
  denguelab fit 'data.from=2019-03&data.to=2019-12' --data cases.csv
  denguelab fit 'measure.1=spraying&measure.1.whatif=1' --data outbreak.csv
  denguelab fit 'model=sir&fit.free=beta,gamma&fit.to=cases' --data cases.csv
  denguelab fit 'data.source=taiwan&data.from=2015-05-17&data.to=2016-05-08&fit.free=b,population,first_cases' --csv

Without `fit.free`, one outbreak is fitted with no choices to make. `fit.likelihood` is negative-binomial, poisson,
quasi-poisson or least-squares. `fit.reporting` is a fraction, or `estimate`; so may `fit.start` and `fit.background` be.
See `denguelab data --help` for how a file is read.";

pub(super) const FIT: Declaration<FitAnswer> = Declaration {
    name: "fit",
    about: "Fit an outbreak, or the inputs in `fit.free`, to a series, with 95% profile-likelihood intervals",
    help: HELP,
    keys: &[
        keys::FIT_FREE,
        keys::FIT_TO,
        keys::FIT_LIKELIHOOD,
        keys::FIT_REPORTING,
        keys::FIT_START,
        keys::FIT_BACKGROUND,
        keys::DATA_START,
        keys::SEED,
    ],
    answer: Computation::Serial(answer),
    table,
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FitAnswer {
    pub estimates: IndexMap<String, EstimateAnswer>,
    pub reporting: Option<EstimateAnswer>,
    pub r0: Option<EstimateAnswer>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<EstimateAnswer>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub background: Option<EstimateAnswer>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub what_if: Option<WhatIfAnswer>,
    /// The share of the data's variance that the curve explains.
    pub explained: Option<f64>,
    pub likelihood: &'static str,
    pub dispersion: Option<f64>,
    pub log_likelihood: f64,
    /// NaN, or `null` in JSON, for a quasi-likelihood.
    #[serde(serialize_with = "null_unless_finite")]
    pub aic: f64,
    /// The rows that were fitted.
    #[serde(flatten)]
    pub series: DataAnswer,
    pub fitted: Vec<Option<f64>>,
    pub fitted_low: Vec<Option<f64>>,
    pub fitted_high: Vec<Option<f64>>,
    pub residuals: Vec<Option<f64>>,
}

/// In reported cases.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WhatIfAnswer {
    pub fitted: Vec<Option<f64>>,
    pub averted: EstimateAnswer,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EstimateAnswer {
    pub value: Option<f64>,
    pub low: Option<f64>,
    pub high: Option<f64>,
}

fn null_unless_finite<S: serde::Serializer>(value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    finite(*value).serialize(serializer)
}

pub struct FitReport {
    pub rows: Modelled,
    /// The estimate of each input that was free.
    pub inputs: Vec<(Input, Estimate)>,
    /// `None` if the reporting fraction was fixed.
    pub reporting: Option<Estimate>,
    /// `None` for a quasi-likelihood.
    pub aic: Option<f64>,
    pub fit: Fit,
    pub assumptions: Vec<String>,
    pub notes: Vec<Message>,
}

/// When the best estimates are searched for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Search {
    Always,
    /// Not if only the what-if measures have changed since a recent fit.
    UnlessKept,
}

/// `progress` receives the fraction that is done, the rows, and each better fit to them.
pub fn report(
    data: Data<'_>,
    search: Search,
    progress: &mut dyn FnMut(f64, &Modelled, Option<&Fit>),
) -> Result<FitReport, Message> {
    let mut notes = Vec::new();
    let rows = data.rows_to_fit(&mut notes)?;
    let mut on_progress =
        |fraction: f64, best_so_far: Option<&Fit>| progress(fraction, &rows, best_so_far);
    let Fitted { free, fit } = match search {
        Search::Always => data.fit(&rows, &mut notes, &mut on_progress)?,
        Search::UnlessKept => data.fit_keeping_optimum(&rows, &mut notes, &mut on_progress)?,
    };
    Ok(FitReport {
        rows,
        // An estimate of the reporting fraction follows those of the inputs.
        reporting: fit.estimates.get(free.len()).copied(),
        inputs: free.into_iter().zip(fit.estimates.clone()).collect(),
        aic: finite(fit.aic),
        fit,
        assumptions: data.assumptions(),
        notes,
    })
}

fn answer(data: Data<'_>) -> AnalysisResult<FitAnswer> {
    let FitReport {
        rows,
        inputs,
        reporting,
        aic,
        fit,
        assumptions,
        mut notes,
    } = report(data, Search::Always, &mut |fraction, _, _| {
        progress::report(fraction)
    })?;
    if data.is_automatic() || fit.what_if.is_some() {
        let text = say!("The fit assumes the following. {}", assumptions.join(" "));
        notes.push(Message::remark(text));
    }
    let mut estimates = IndexMap::new();
    for (input, estimate) in inputs {
        let name = data.scenario.model().input(input).name.clone();
        estimates.insert(name, estimate_answer(&estimate));
    }
    let what_if = fit.what_if.map(|what_if| WhatIfAnswer {
        averted: estimate_answer(&what_if.averted),
        fitted: all_finite(what_if.curve),
    });
    let (likelihood_name, _) = data.likelihood();
    let [fitted_low, fitted_high] = fit.band.map(all_finite);
    let answer = FitAnswer {
        estimates,
        reporting: reporting.as_ref().map(estimate_answer),
        r0: fit.r0.as_ref().map(estimate_answer),
        start: fit.start.as_ref().map(estimate_answer),
        background: fit.background.as_ref().map(estimate_answer),
        what_if,
        explained: finite(fit.explained),
        likelihood: likelihood_name,
        dispersion: fit.dispersion,
        log_likelihood: fit.log_likelihood,
        aic: aic.unwrap_or(f64::NAN),
        series: (&rows.data).into(),
        fitted: all_finite(fit.curve),
        fitted_low,
        fitted_high,
        residuals: all_finite(fit.residuals),
    };
    Ok((answer, notes))
}

fn estimate_answer(estimate: &Estimate) -> EstimateAnswer {
    let (low, high) = estimate.interval.unzip();
    EstimateAnswer {
        value: finite(estimate.value),
        low,
        high,
    }
}

/// A row for each estimate.
fn table(answer: &FitAnswer) -> Table<'_> {
    let mut rows = Vec::new();
    for (name, estimate) in &answer.estimates {
        rows.push(estimate_row(name, estimate));
    }
    let averted = answer.what_if.as_ref().map(|what_if| &what_if.averted);
    for (name, estimate) in [
        ("reporting", answer.reporting.as_ref()),
        ("start", answer.start.as_ref()),
        ("background", answer.background.as_ref()),
        ("r0", answer.r0.as_ref()),
        ("averted", averted),
    ] {
        if let Some(estimate) = estimate {
            rows.push(estimate_row(name, estimate));
        }
    }
    Table::of_rows(rows)
}

fn estimate_row(name: &str, estimate: &EstimateAnswer) -> Row {
    let mut row = vec![("name".into(), name.into())];
    row.extend(row_of(estimate, &[]));
    row
}
