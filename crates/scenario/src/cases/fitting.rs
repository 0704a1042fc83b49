//! Sets up a fit from a link's settings.
//!
//! A link that names nothing to estimate gets an automatic fit of a single outbreak.

use super::{Data, Modelled, Series};
use crate::link::{FileSlot, Message, keys};
use crate::pool::kept;
use denguelab_core::control::Measure;
use denguelab_core::fit::{Fit, Likelihood, Problem, Progress, Reporting};
use denguelab_core::sensitivity::elasticities;
use denguelab_core::{Failure, Input, Note, figure};
use denguelab_series::outbreaks::outbreaks;
use denguelab_words::{say, tr};
use std::hash::Hash;

/// An input without a range is sought from this many times below its value to this many above.
const SEARCH_FACTOR: f64 = 1000.0;
/// The upper bound of the reporting factor when it also stands for the size of the population.
const MOST_PEOPLE: f64 = 1e10;
/// The least elasticity of R₀ with which a parameter can stand for the strength of transmission.
const LEAST_ELASTICITY: f64 = 0.1;
/// A second outbreak gets a warning if it has more than this fraction of the largest one's cases.
const SECOND_OUTBREAK_FRACTION: f64 = 0.2;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fitted {
    /// The inputs that were estimated.
    pub free: Vec<Input>,
    pub fit: Fit,
}

fn has_several_outbreaks(series: &Series) -> bool {
    let [first, second] = &outbreaks(series, 2)[..] else {
        return false;
    };
    let smaller = first.total.min(second.total);
    let larger = first.total.max(second.total);
    smaller > SECOND_OUTBREAK_FRACTION * larger
}

/// Blanks the rows that cover only a part of their step, which would count as steps with few cases.
fn leave_out_partial_rows(series: &mut Series, notes: &mut Vec<Message>) {
    let partial_rows = series.partial_rows();
    let Some(&first) = partial_rows.first() else {
        return;
    };
    for &row in &partial_rows {
        series.values[row] = f64::NAN;
    }
    let text = say!(
        "The fit omits the steps that the file covers only in part: {} in all, the first at {}.",
        partial_rows.len(),
        series.label(first)
    );
    notes.push(Message::remark(text));
}

impl<'a> Data<'a> {
    /// Whether the link leaves open what to estimate.
    pub fn is_automatic(self) -> bool {
        let settings = self.scenario.settings();
        let describes_outbreak =
            settings.has(keys::FIT_START) || settings.has(keys::FIT_BACKGROUND);
        let estimates_reporting = settings.text(keys::FIT_REPORTING).is_some();
        settings.inputs(keys::FIT_FREE).is_empty() && (describes_outbreak || !estimates_reporting)
    }

    /// Whether `fit.start` or `fit.background` is estimated.
    pub fn estimates(self, key: &str) -> bool {
        match self.scenario.settings().text(key) {
            Some(choice) => choice == keys::ESTIMATE,
            None => self.is_automatic(),
        }
    }

    /// The likelihood, after its name in a link. The default is quasi-Poisson for an automatic fit,
    /// and negative binomial for any other.
    pub fn likelihood(self) -> (&'static str, Likelihood) {
        let [negative_binomial, poisson, least_squares] = keys::LIKELIHOODS;
        let default = if self.is_automatic() {
            keys::QUASI_POISSON
        } else {
            negative_binomial
        };
        let chosen = self.scenario.settings().text(keys::FIT_LIKELIHOOD);
        match chosen.unwrap_or(default) {
            keys::QUASI_POISSON => (keys::QUASI_POISSON, Likelihood::QuasiPoisson),
            name if name == poisson => (poisson, Likelihood::Poisson),
            name if name == least_squares => (least_squares, Likelihood::LeastSquares),
            _ => (negative_binomial, Likelihood::NegativeBinomial),
        }
    }

    /// Whether reporting stands for the size of the population too, and so may pass 1.
    pub fn is_scale_free(self) -> bool {
        self.scenario.model().proportions() || self.estimates(keys::FIT_START)
    }

    /// The fraction of cases that is reported, or its upper bound if it is estimated.
    pub fn reporting(self) -> Reporting {
        let settings = self.scenario.settings();
        if let Some(fraction) = settings.number(keys::FIT_REPORTING) {
            return Reporting::Fixed(fraction);
        }
        let is_estimated = settings.has(keys::FIT_REPORTING) || self.is_automatic();
        if !is_estimated {
            Reporting::Fixed(1.0)
        } else if self.is_scale_free() {
            Reporting::Free(MOST_PEOPLE)
        } else {
            Reporting::Free(1.0)
        }
    }

    /// The inputs to estimate: those that the link names, or else one parameter that changes R₀.
    pub fn free_inputs(self) -> Result<Vec<Input>, Message> {
        if !self.is_automatic() {
            return Ok(self.scenario.settings().inputs(keys::FIT_FREE).to_vec());
        }
        Ok(vec![self.transmission_input()?])
    }

    /// The first parameter which raises R₀, or else the first which lowers it. Parameters of
    /// transmission are tried first, and then the others in the order of their sliders.
    pub(crate) fn transmission_input(self) -> Result<Input, Message> {
        let by_strain = elasticities(&self.instance.without_measures(), &mut |_| {})?;
        let (_, leading_elasticities) = &by_strain.strains[by_strain.leading];
        let mut candidates = self.transmission_inputs();
        candidates.extend(self.scenario.ranked_inputs());
        for sign in [1.0, -1.0] {
            for &input in &candidates {
                if let Input::Parameter(index) = input
                    && sign * leading_elasticities[index] > LEAST_ELASTICITY
                {
                    return Ok(input);
                }
            }
        }
        let text = tr!("No parameter changes this model's R₀, so choose which to estimate.");
        Err(Message::error(text))
    }

    /// The parameters of transmission, with those on `main` lines first.
    fn transmission_inputs(self) -> Vec<Input> {
        let model = self.scenario.model();
        let mut inputs: Vec<Input> = model
            .transmission_parameters()
            .into_iter()
            .map(Input::Parameter)
            .collect();
        inputs.sort_by_key(|input| {
            let rank = model.main().iter().position(|main| main == input);
            rank.unwrap_or(usize::MAX)
        });
        inputs
    }

    /// The rows to fit.
    ///
    /// No likelihood for counts allows a negative one. If fewer than a quarter are negative, they
    /// are taken as corrections and subtracted from the rows before them.
    pub fn rows_to_fit(self, notes: &mut Vec<Message>) -> Result<Modelled, Message> {
        let series = self.series_in(FileSlot::Cases, notes)?;
        let mut rows = self.line_up(&series, notes)?;
        leave_out_partial_rows(&mut rows.data, notes);
        let (_, likelihood) = self.likelihood();
        let corrections = rows.data.known().filter(|&count| count < 0.0).count();
        let has_few_corrections = corrections > 0 && 4 * corrections < rows.data.known().count();
        if likelihood != Likelihood::LeastSquares && has_few_corrections {
            rows.data = rows.data.with_corrections_applied();
            let text = say!(
                "For the fit, each count below zero was subtracted from the rows before it: {corrections} in all."
            );
            notes.push(Message::remark(text));
        }
        Ok(rows)
    }

    /// The link's measures that are not marked as what-ifs.
    pub(crate) fn actual_measures(self) -> Vec<Measure> {
        self.scenario
            .measures()
            .iter()
            .filter(|(key, _)| !self.scenario.is_what_if(key))
            .map(|(_, measure)| measure.clone())
            .collect()
    }

    /// Fits the model without its what-if measures, and appends the warnings and remarks to `notes`.
    /// A fit that does not follow the data has no R₀ and no what-if.
    pub fn fit(
        self,
        rows: &Modelled,
        notes: &mut Vec<Message>,
        progress: Progress<'_>,
    ) -> Result<Fitted, Message> {
        self.fit_by(rows, notes, &mut |problem| problem.fit(progress))
    }

    /// [`Self::fit`] for a scenario and an instance that are those of the link. It searches again
    /// only if more than the what-if measures have changed since a recent fit.
    pub(crate) fn fit_keeping_optimum(
        self,
        rows: &Modelled,
        notes: &mut Vec<Message>,
        progress: Progress<'_>,
    ) -> Result<Fitted, Message> {
        self.fit_by(rows, notes, &mut |problem| {
            let optimum =
                kept::get_or_compute(self.fit_inputs(rows), || problem.optimum(progress))?;
            problem.fit_from(&optimum)
        })
    }

    /// All that the estimates depend on.
    pub(crate) fn fit_inputs(self, rows: &Modelled) -> impl Hash {
        let (what_ifs, actual): (Vec<&str>, Vec<&str>) = self
            .scenario
            .measures()
            .iter()
            .map(|&(key, _)| key)
            .partition(|key| self.scenario.is_what_if(key));
        let mut link = self.link.clone();
        link.retain(|key| !what_ifs.iter().any(|what_if| key.starts_with(what_if)));
        let mut row_bits = Vec::new();
        for (&(from, to), &value) in rows.intervals.iter().zip(&rows.data.values) {
            row_bits.extend([from, to, value].map(f64::to_bits));
        }
        (link.to_string(), actual, row_bits)
    }

    fn fit_by(
        self,
        rows: &Modelled,
        notes: &mut Vec<Message>,
        solve: &mut dyn FnMut(&Problem<'_>) -> Result<Fit, Failure>,
    ) -> Result<Fitted, Message> {
        let mut problem = self.problem(rows, notes)?;
        let actual_measures = self.actual_measures();
        let has_what_if = actual_measures.len() < self.scenario.measures().len();
        let actual_instance = self.instance.with_measures(actual_measures)?;
        if has_what_if {
            problem.instance = &actual_instance;
            problem.what_if = Some(self.instance.clone());
        }
        let mut fit = solve(&problem)?;
        // A script that chooses what to fit gets the R₀ of any curve, with a warning if it misses.
        if self.is_automatic() && !fit.follows_data() {
            fit.r0 = None;
            fit.what_if = None;
            fit.notes
                .retain(|note| !matches!(note, Note::PutOff { .. }));
        } else if self.is_automatic() && has_several_outbreaks(&rows.data) {
            let text = tr!(
                "These data contain more than one outbreak, and the fit follows only the largest. Choose a time span with one outbreak, from trough to trough."
            );
            notes.push(Message::warning(text));
        }
        notes.extend(fit.notes.iter().map(Message::from));
        Ok(Fitted {
            free: problem.free.iter().map(|&(input, _)| input).collect(),
            fit,
        })
    }

    /// The assumptions of a fit, in plain words.
    pub fn assumptions(self) -> Vec<String> {
        let what_if_count = self.scenario.measures().len() - self.actual_measures().len();
        let has_actual_measure = self.instance.measures().len() > what_if_count;
        let ending = if has_actual_measure {
            tr!(
                "Only the measures that are marked as having happened, and the model's own seasons if it has any, slowed the outbreak. Apart from that, it ended because too few people were still susceptible."
            )
        } else {
            tr!(
                "The outbreak ended because too few people were still susceptible. If the weather or control measures ended it instead, R₀ and any what-if are wrong."
            )
        };
        let mixing = tr!(
            "Mixing is homogeneous, and every value that is not estimated is correct. R₀ depends on those values: above all on how long infections last, and on how many people were immune at the start."
        );
        let reporting = tr!("The same proportion of cases is reported throughout.");
        let mut assumptions = vec![ending.into(), mixing.into(), reporting.into()];
        if self.estimates(keys::FIT_BACKGROUND) {
            let background = tr!(
                "A constant background level of reports is unrelated to the outbreak, and no measure changes it."
            );
            assumptions.push(background.into());
        }
        assumptions
    }

    /// The range in which an input is sought: its declared one, or else one around its value.
    fn search_range(self, input: Input, notes: &mut Vec<Message>) -> (f64, f64) {
        let quantity = self.scenario.model().input(input);
        if let Some(range) = quantity.range {
            return range;
        }
        let value = self.instance.value(input);
        let high = if value == 0.0 {
            SEARCH_FACTOR
        } else {
            SEARCH_FACTOR * value.abs()
        };
        let low = if value < 0.0 {
            -high
        } else {
            value / SEARCH_FACTOR
        };

        let name = &quantity.name;
        let from = figure(low, 3);
        let to = figure(high, 3);
        let text = say!("`{name}` has no range, so the search goes from {from} to {to}.");
        notes.push(Message::remark(text));
        (low, high)
    }

    /// The estimation problem that the link describes, for these rows.
    pub fn problem(
        self,
        rows: &'a Modelled,
        notes: &mut Vec<Message>,
    ) -> Result<Problem<'a>, Message> {
        let settings = self.scenario.settings();
        let observable = self.observable(keys::FIT_TO, settings.text(keys::FIT_TO))?;
        let (_, likelihood) = self.likelihood();
        let mut problem = Problem::new(
            self.instance,
            observable,
            &rows.intervals,
            &rows.data.values,
        );
        problem.free = self
            .free_inputs()?
            .into_iter()
            .map(|input| (input, self.search_range(input, notes)))
            .collect();
        problem.estimates_start = self.estimates(keys::FIT_START);
        problem.estimates_background = self.estimates(keys::FIT_BACKGROUND);
        problem.reporting = self.reporting();
        problem.likelihood = likelihood;
        problem.seed = self.scenario.seed();
        Ok(problem)
    }
}
