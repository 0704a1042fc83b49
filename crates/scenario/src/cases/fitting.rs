//! A fit as a link asks for it. One that names nothing to estimate fits a single outbreak with no choices made.

use super::{Data, Modelled, Series};
use crate::link::{Level, Message, keys};
use denguelab_core::fit::{Fit, Likelihood, Problem, Progress, Reporting};
use denguelab_core::sensitivity::elasticities;
use denguelab_core::{Input, figure};
use denguelab_series::outbreaks::outbreaks;
use denguelab_words::{say, tr};

/// An input without a range is sought from this many times below its value to this many times above.
const REACH: f64 = 1000.0;
/// In a model of shares, reporting stands for the population too.
const MOST_PEOPLE: f64 = 1e10;
/// The least elasticity of R₀ with which a parameter can stand for the strength of transmission.
const LEAST_ELASTICITY: f64 = 0.1;
/// A second outbreak is warned of from this share of the first's cases.
const LEAST_RIVAL: f64 = 0.2;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fitted {
    /// The inputs that were estimated.
    pub free: Vec<Input>,
    pub fit: Fit,
}

fn has_several_outbreaks(series: &Series) -> bool {
    matches!(&outbreaks(series, 2)[..], [a, b] if a.total.min(b.total) > LEAST_RIVAL * a.total.max(b.total))
}

/// A row that holds only a part of its step would be fitted as a step with few cases.
fn leave_out_partial_rows(series: &mut Series, notes: &mut Vec<Message>) {
    let partial_rows = series.partial_rows();
    let Some(&first) = partial_rows.first() else {
        return;
    };
    for &row in &partial_rows {
        series.values[row] = f64::NAN;
    }
    let text = say!(
        "The fit leaves out the steps that the file covers only in part: {} in all, the first at {}.",
        partial_rows.len(),
        series.label(first)
    );
    notes.push(Message::new(Level::Remark, text));
}

impl<'a> Data<'a> {
    /// Whether the link leaves it to us what to estimate.
    pub fn is_automatic(self) -> bool {
        let settings = self.scenario.settings();
        let sets_outbreak = [keys::FIT_START, keys::FIT_BACKGROUND]
            .iter()
            .any(|key| settings.has(key));
        settings.inputs(keys::FIT_FREE).is_empty()
            && (sets_outbreak || settings.text(keys::FIT_REPORTING).is_none())
    }

    /// Whether `fit.start` or `fit.background` is estimated.
    pub fn estimates(self, key: &str) -> bool {
        self.scenario
            .settings()
            .text(key)
            .map_or(self.is_automatic(), |value| value == keys::ESTIMATE)
    }

    pub fn likelihood(self) -> (&'static str, Likelihood) {
        let [binomial, poisson, squares] = keys::LIKELIHOODS;
        let usual = if self.is_automatic() {
            keys::QUASI_POISSON
        } else {
            binomial
        };
        match self
            .scenario
            .settings()
            .text(keys::FIT_LIKELIHOOD)
            .unwrap_or(usual)
        {
            keys::QUASI_POISSON => (keys::QUASI_POISSON, Likelihood::QuasiPoisson),
            name if name == poisson => (poisson, Likelihood::Poisson),
            name if name == squares => (squares, Likelihood::LeastSquares),
            _ => (binomial, Likelihood::NegativeBinomial),
        }
    }

    /// Whether reporting stands for the size of the population too, and so may pass 1.
    pub fn is_scale_free(self) -> bool {
        self.scenario.model().proportions() || self.estimates(keys::FIT_START)
    }

    pub fn reporting(self) -> Reporting {
        let settings = self.scenario.settings();
        match settings.number(keys::FIT_REPORTING) {
            None if settings.has(keys::FIT_REPORTING) || self.is_automatic() => {
                Reporting::Free(if self.is_scale_free() {
                    MOST_PEOPLE
                } else {
                    1.0
                })
            }
            share => Reporting::Fixed(share.unwrap_or(1.0)),
        }
    }

    /// Those that the link names, or else the parameter that carries transmission. Failing that, it is the first slider
    /// that raises R₀ or lowers it.
    pub fn free_inputs(self) -> Result<Vec<Input>, Message> {
        if !self.is_automatic() {
            return Ok(self.scenario.settings().inputs(keys::FIT_FREE).to_vec());
        }
        let found = elasticities(&self.instance.without_measures(), &mut |_| {})?;
        let (_, elasticities) = &found.strains[found.leading];
        let acts = |input: &Input, sign: f64| matches!(input, Input::Parameter(index) if sign * elasticities[*index] > LEAST_ELASTICITY);
        let model = self.scenario.model();
        let mut transmitting: Vec<Input> = model
            .transmission_parameters()
            .into_iter()
            .map(Input::Parameter)
            .collect();
        transmitting.sort_by_key(|input| {
            model
                .main()
                .iter()
                .position(|main| main == input)
                .unwrap_or(usize::MAX)
        });
        let first = |sign: f64| {
            transmitting
                .iter()
                .copied()
                .chain(self.scenario.ranked_inputs())
                .find(|input| acts(input, sign))
        };
        let none = || {
            Message::error(tr!(
                "No parameter changes this model's R₀, so choose which to estimate."
            ))
        };
        Ok(vec![first(1.0).or_else(|| first(-1.0)).ok_or_else(none)?])
    }

    /// The rows to fit. A count below zero is a correction, which no likelihood for counts allows.
    pub fn rows_to_fit(self, notes: &mut Vec<Message>) -> Result<Modelled, Message> {
        let mut rows = self.line_up(&self.series(0, notes)?, notes)?;
        leave_out_partial_rows(&mut rows.data, notes);
        let corrections = rows.data.known().filter(|&value| value < 0.0).count();
        if self.likelihood().1 != Likelihood::LeastSquares
            && corrections > 0
            && 4 * corrections < rows.data.known().count()
        {
            rows.data = rows.data.with_corrections_applied();
            let text = say!(
                "For the fit, each count below zero was taken off the rows before it: {corrections} in all."
            );
            notes.push(Message::new(Level::Remark, text));
        }
        Ok(rows)
    }

    /// All that it must be read with joins `notes`.
    pub fn fit(
        self,
        rows: &Modelled,
        notes: &mut Vec<Message>,
        progress: Progress<'_>,
    ) -> Result<Fitted, Message> {
        let (all, mut problem) = (self.scenario.measures(), self.problem(rows, notes)?);
        let real: Vec<_> = all
            .iter()
            .filter(|own| !self.scenario.is_what_if(own.0))
            .map(|own| own.1.clone())
            .collect();
        let has_what_if = real.len() < all.len();
        let happened = self.instance.with_measures(real)?;
        if has_what_if {
            (problem.instance, problem.what_if) = (&happened, Some(self.instance.clone()));
        }
        let mut fit = problem.fit(progress)?;
        if self.is_automatic() && !fit.follows_data() {
            (fit.r0, fit.what_if) = (None, None);
        }
        if self.is_automatic() && fit.follows_data() && has_several_outbreaks(&rows.data) {
            let text = tr!(
                "These data hold more than one outbreak, and the fit follows only the largest. Take a span with one, from trough to trough."
            );
            notes.push(Message::new(Level::Warning, text));
        }
        notes.extend(fit.notes.iter().map(Message::from));
        Ok(Fitted {
            free: problem.free.iter().map(|free| free.0).collect(),
            fit,
        })
    }

    /// What a fit takes for granted, in plain words.
    pub fn assumptions(self) -> Vec<String> {
        let has_real_measure = self.instance.measures().len()
            > self
                .scenario
                .measures()
                .iter()
                .filter(|own| self.scenario.is_what_if(own.0))
                .count();
        let ending = match has_real_measure {
            true => tr!(
                "Only the measures that are marked as having happened, and the model's own seasons if it has any, slowed the outbreak. Otherwise it ended for want of susceptible people."
            ),
            false => tr!(
                "The outbreak ended for want of susceptible people. If the weather or control measures ended it instead, R₀ and any what-if are wrong."
            ),
        };
        let always = [
            ending,
            tr!(
                "Everyone mixes alike, and every value that is not estimated is right as it stands. R₀ depends on them: above all on how long infections last, and on how many people were immune at the start."
            ),
            tr!("The same share of cases is reported throughout."),
        ];
        let background = self
            .estimates(keys::FIT_BACKGROUND)
            .then(|| tr!("A steady level of reports has nothing to do with the outbreak, and no measure changes it."));
        always
            .into_iter()
            .chain(background)
            .map(str::to_owned)
            .collect()
    }

    fn fit_range(self, input: Input, notes: &mut Vec<Message>) -> (f64, f64) {
        let (quantity, value) = (
            self.scenario.model().input(input),
            self.instance.value(input),
        );
        quantity.range.unwrap_or_else(|| {
            let reach = if value == 0.0 {
                REACH
            } else {
                REACH * value.abs()
            };
            let (low, high) = (if value < 0.0 { -reach } else { value / REACH }, reach);
            let (name, from, to) = (&quantity.name, figure(low, 3), figure(high, 3));
            notes.push(Message::new(
                Level::Remark,
                say!("`{name}` has no range, so it is sought from {from} to {to}."),
            ));
            (low, high)
        })
    }

    pub fn problem(
        self,
        rows: &'a Modelled,
        notes: &mut Vec<Message>,
    ) -> Result<Problem<'a>, Message> {
        let settings = self.scenario.settings();
        let observable = self.observable(keys::FIT_TO, settings.text(keys::FIT_TO))?;
        let mut problem = Problem::new(
            self.instance,
            observable,
            &rows.intervals,
            &rows.data.values,
        );
        problem.free = self
            .free_inputs()?
            .into_iter()
            .map(|input| (input, self.fit_range(input, notes)))
            .collect();
        (problem.estimates_start, problem.estimates_background) = (
            self.estimates(keys::FIT_START),
            self.estimates(keys::FIT_BACKGROUND),
        );
        (problem.reporting, problem.likelihood, problem.seed) =
            (self.reporting(), self.likelihood().1, self.scenario.seed());
        Ok(problem)
    }
}
