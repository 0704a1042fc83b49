//! A fit as a link asks for it, and the answer about it.

use super::declaration::{Declaration, Found, all_finite, finite};
use super::series::DataAnswer;
use super::table::{Table, row_of};
use crate::cases::{Data, Modelled};
use crate::link::{Level, Message, keys};
use denguelab_core::fit::{Estimate, Likelihood, Problem, Reporting};
use denguelab_core::{Input, figure};
use denguelab_words::say;
use indexmap::IndexMap;
use serde::Serialize;

/// An input without a range is sought from this many times below its value to this many times above.
const REACH: f64 = 1000.0;
/// In a model of shares, reporting stands for the population too.
const MOST_PEOPLE: f64 = 1e10;

/// The textbook model on the 52 weeks of Taiwan's outbreak of 2015.
pub const WORKED_EXAMPLE: &str = "model=basic&view=data&data.picture=fit&data.source=taiwan&data.from=2015-05-17&data.to=2016-05-08&fit.free=b,first_cases&fit.reporting=estimate";

const HELP: &str = "\
Examples:
  denguelab fit 'model=sir&fit.free=beta,gamma&fit.to=cases' --data cases.csv
  denguelab fit 'data.source=taiwan&data.from=2015-05-17&data.to=2016-05-08&fit.free=b,population,first_cases' --csv

`fit.likelihood` is negative-binomial, poisson or least-squares. `fit.reporting` is a fraction, or `estimate`.
See `denguelab data --help` for how a file is read.";

pub(super) const FIT: Declaration<FitAnswer> = Declaration {
    name: "fit",
    about: "Estimates of `fit.free` from a series, with 95% profile-likelihood intervals",
    help: HELP,
    keys: &[keys::FIT_FREE, keys::FIT_TO, keys::FIT_LIKELIHOOD, keys::FIT_REPORTING, keys::DATA_START, keys::SEED],
    answer,
    table,
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FitAnswer {
    pub estimates: IndexMap<String, EstimateAnswer>,
    pub reporting: Option<EstimateAnswer>,
    pub r0: Option<EstimateAnswer>,
    pub likelihood: &'static str,
    pub dispersion: Option<f64>,
    pub log_likelihood: f64,
    pub aic: f64,
    /// The rows that were fitted.
    #[serde(flatten)]
    pub series: DataAnswer,
    pub fitted: Vec<Option<f64>>,
    pub fitted_low: Vec<Option<f64>>,
    pub fitted_high: Vec<Option<f64>>,
    pub residuals: Vec<Option<f64>>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EstimateAnswer {
    pub value: Option<f64>,
    pub low: Option<f64>,
    pub high: Option<f64>,
}

impl<'a> Data<'a> {
    pub fn likelihood(self) -> (&'static str, Likelihood) {
        let all = keys::LIKELIHOODS.into_iter().zip([
            Likelihood::NegativeBinomial,
            Likelihood::Poisson,
            Likelihood::LeastSquares,
        ]);
        let chosen = self.scenario.settings().text(keys::FIT_LIKELIHOOD);
        all.clone().find(|own| Some(own.0) == chosen).unwrap_or((keys::LIKELIHOODS[0], Likelihood::NegativeBinomial))
    }

    pub fn reporting(self) -> Reporting {
        let settings = self.scenario.settings();
        match settings.text(keys::FIT_REPORTING) {
            Some(_) => Reporting::Free(if self.scenario.model().proportions() { MOST_PEOPLE } else { 1.0 }),
            None => Reporting::Fixed(settings.number(keys::FIT_REPORTING).unwrap_or(1.0)),
        }
    }

    fn fit_range(self, input: Input, notes: &mut Vec<Message>) -> (f64, f64) {
        let (quantity, value) = (self.scenario.model().input(input), self.instance.value(input));
        quantity.range.unwrap_or_else(|| {
            let reach = if value == 0.0 { REACH } else { REACH * value.abs() };
            let (low, high) = (if value < 0.0 { -reach } else { value / REACH }, reach);
            let (name, from, to) = (&quantity.name, figure(low, 3), figure(high, 3));
            notes
                .push(Message::new(Level::Remark, say!("`{name}` has no range, so it is sought from {from} to {to}.")));
            (low, high)
        })
    }

    pub fn problem(self, rows: &'a Modelled, notes: &mut Vec<Message>) -> Result<Problem<'a>, Message> {
        let settings = self.scenario.settings();
        let observable = self.observable(keys::FIT_TO, settings.text(keys::FIT_TO))?;
        let mut problem = Problem::new(self.instance, observable, &rows.intervals, &rows.data.values);
        problem.free =
            settings.inputs(keys::FIT_FREE).iter().map(|&input| (input, self.fit_range(input, notes))).collect();
        (problem.reporting, problem.likelihood, problem.seed) =
            (self.reporting(), self.likelihood().1, self.scenario.seed());
        Ok(problem)
    }
}

fn answer(data: Data<'_>) -> Found<FitAnswer> {
    let mut notes = Vec::new();
    let rows = data.line_up(&data.series(0, &mut notes)?, &mut notes)?;
    let problem = data.problem(&rows, &mut notes)?;
    let fit = problem.fit(&mut |_, _| {})?;
    notes.extend(fit.notes.iter().map(Message::from));
    let told = |own: &Estimate| EstimateAnswer {
        value: finite(own.value),
        low: own.interval.map(|ends| ends.0),
        high: own.interval.map(|ends| ends.1),
    };
    let names = problem.free.iter().map(|free| data.scenario.model().input(free.0).name.clone());
    let [fitted_low, fitted_high] = fit.band.map(all_finite);
    let answer = FitAnswer {
        estimates: names.zip(fit.estimates.iter().map(told)).collect(),
        reporting: fit.estimates.get(problem.free.len()).map(told),
        r0: fit.r0.as_ref().map(told),
        likelihood: data.likelihood().0,
        dispersion: fit.dispersion,
        log_likelihood: fit.log_likelihood,
        aic: fit.aic,
        series: (&rows.data).into(),
        fitted: all_finite(fit.curve),
        fitted_low,
        fitted_high,
        residuals: all_finite(fit.residuals),
    };
    Ok((answer, notes))
}

fn table(answer: &FitAnswer) -> Table<'_> {
    let others = [("reporting", &answer.reporting), ("r0", &answer.r0)];
    let others = others.into_iter().filter_map(|(name, estimate)| Some((name, estimate.as_ref()?)));
    let estimates = answer.estimates.iter().map(|(name, estimate)| (name.as_str(), estimate)).chain(others);
    Table::of_rows(estimates.map(|(name, own)| [vec![("name".into(), name.into())], row_of(own, &[])].concat()))
}
