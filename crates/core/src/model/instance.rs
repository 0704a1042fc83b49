//! Instances: models with a number for every parameter and initial value, and with the control
//! measures (interventions) that act in a run.

use super::cache::Cache;
use super::resolution::Resolver;
use crate::limits;
use crate::messages::{Failure, Note, counted};
use crate::model::{Action, Input, Measure, Model};

/// Where an instance's measures come from. The default is to have none.
#[derive(Clone, Debug, Default)]
struct MeasureSources {
    /// Whether the measures that the model declares act.
    includes_declared: bool,
    added: Vec<Measure>,
}

impl MeasureSources {
    fn declared_and(added: Vec<Measure>) -> Self {
        Self {
            includes_declared: true,
            added,
        }
    }

    /// The checked measures, with the declared ones first.
    fn resolve(&self, model: &Model, resolver: &Resolver<'_>) -> Result<Vec<Measure>, Failure> {
        let mut measures = Vec::new();
        if self.includes_declared {
            for measure in &model.measures {
                measures.push(measure.with_numbers(|node| resolver.value_of(node)));
            }
        }
        measures.extend_from_slice(&self.added);
        if measures.len() > limits::MEASURES {
            return Err(Failure::TooMany {
                what: counted::MEASURES,
                limit: limits::MEASURES,
            });
        }
        for measure in &measures {
            measure.check()?;
        }
        Ok(measures)
    }
}

/// An instance is a model with its parameter values, initial state and control measures: the
/// scenario that every analysis starts from.
#[derive(Clone, Debug)]
pub struct Instance<'m> {
    model: &'m Model,
    changes: Vec<(Input, f64)>,
    parameters: Vec<f64>,
    initial: Vec<f64>,
    period: Option<f64>,
    measures: Vec<Measure>,
    measure_sources: MeasureSources,
    /// What a run derives from the measures.
    pub(crate) cache: Cache,
}

impl<'m> Instance<'m> {
    /// Applies `changes`, of which the last for an input counts. Whatever is defined from a
    /// changed parameter follows it, unless it is changed too.
    pub fn new(model: &'m Model, changes: &[(Input, f64)]) -> Result<Self, Failure> {
        Self::build(model, changes, MeasureSources::declared_and(Vec::new()))
    }

    fn build(
        model: &'m Model,
        changes: &[(Input, f64)],
        measure_sources: MeasureSources,
    ) -> Result<Self, Failure> {
        let resolver = Resolver::new(model, changes);
        let parameters = resolver.parameters()?;
        let initial = resolver.initial_values()?;
        let period = match model.period {
            Some(node) => Some(resolver.finite_value("period", None, node)?),
            None => None,
        };
        if let Some(days) = period
            && (days <= 0.0 || days > limits::DAYS)
        {
            return Err(Failure::BadPeriod(days));
        }
        Ok(Self {
            model,
            changes: changes.to_vec(),
            parameters,
            initial,
            period,
            measures: measure_sources.resolve(model, &resolver)?,
            measure_sources,
            cache: Cache::default(),
        })
    }

    /// A copy of this scenario with one more input set.
    pub fn with(&self, input: Input, value: f64) -> Result<Self, Failure> {
        self.with_all(&[(input, value)])
    }

    /// A copy of this scenario with more inputs set.
    pub fn with_all(&self, changes: &[(Input, f64)]) -> Result<Self, Failure> {
        let all_changes = [&self.changes[..], changes].concat();
        Self::build(self.model, &all_changes, self.measure_sources.clone())
    }

    /// A copy of this scenario whose measures are those that the model declares, and `added`.
    pub fn with_measures(&self, added: Vec<Measure>) -> Result<Self, Failure> {
        Self::build(
            self.model,
            &self.changes,
            MeasureSources::declared_and(added),
        )
    }

    /// One copy of this scenario for each of its measures, with only that measure.
    pub fn each_measure_alone(&self) -> Result<Vec<Self>, Failure> {
        self.measures
            .iter()
            .map(|measure| self.with_only(measure.clone()))
            .collect()
    }

    /// A copy of this scenario with `measure` as its only measure.
    pub(crate) fn with_only(&self, measure: Measure) -> Result<Self, Failure> {
        let sources = MeasureSources {
            includes_declared: false,
            added: vec![measure],
        };
        Self::build(self.model, &self.changes, sources)
    }

    pub fn without_measures(&self) -> Self {
        Self {
            measures: Vec::new(),
            measure_sources: MeasureSources::default(),
            ..self.clone()
        }
    }

    /// The measures that act in a run.
    pub fn measures(&self) -> &[Measure] {
        &self.measures
    }

    /// Whether [`Self::measures`] begins with those that the model declares.
    pub(crate) fn has_declared_measures(&self) -> bool {
        self.measure_sources.includes_declared
    }

    /// The ready-made measures of the model's `offer` lines.
    pub fn offers(&self) -> Vec<Measure> {
        let values = self.model.graph.values(&self.parameters, f64::NAN, &[]);
        self.model
            .offers
            .iter()
            .map(|offer| offer.with_numbers(|node| values[node.index()]))
            .collect()
    }

    /// The scenario with no measures, and with its parameters as these would leave them in the end.
    pub(crate) fn scaled<'a>(
        &self,
        measures: impl IntoIterator<Item = &'a Measure>,
    ) -> Result<Self, Failure> {
        self.scaled_on(
            f64::INFINITY,
            measures.into_iter().map(|measure| (measure, 0.0)),
        )
    }

    /// [`Self::scaled`] on one day. Each measure comes with the first day of its spell. Parameters
    /// are set before any is scaled.
    pub(crate) fn scaled_on<'a>(
        &self,
        day: f64,
        in_force: impl IntoIterator<Item = (&'a Measure, f64)>,
    ) -> Result<Self, Failure> {
        let mut factors = vec![1.0; self.parameters.len()];
        let mut scaled = self.without_measures();
        for (measure, first_day) in in_force {
            if let Action::Set {
                parameter, values, ..
            } = &measure.action
            {
                let index = measure
                    .action
                    .change_days(first_day)
                    .take_while(|&change| change <= day)
                    .count();
                let value = measure.size * values[index]
                    + (1.0 - measure.size) * scaled.parameters[*parameter];
                scaled = scaled.with(Input::Parameter(*parameter), value)?;
            }
            if let Action::Scale(parameters) = &measure.action {
                for &index in parameters {
                    factors[index] *= measure.size;
                }
            }
        }
        // One at a time, since a parameter may be defined from one that was scaled before it.
        for (index, &factor) in factors.iter().enumerate() {
            if factor != 1.0 {
                scaled = scaled.with(Input::Parameter(index), factor * scaled.parameters[index])?;
            }
        }
        Ok(scaled)
    }

    /// An instance of a variant of the model, with this scenario's changes and no measures.
    pub(crate) fn with_model<'o>(&self, model: &'o Model) -> Result<Instance<'o>, Failure> {
        Instance::build(model, &self.changes, MeasureSources::default())
    }

    /// Whether a parameter has the value of its definition, being neither set nor solved for.
    pub(crate) fn follows_definition(&self, index: usize) -> bool {
        self.model.parameters[index].equation.is_none() && !self.is_set(Input::Parameter(index))
    }

    pub(crate) fn is_set(&self, input: Input) -> bool {
        self.changes.iter().any(|&(changed, _)| changed == input)
    }

    /// The value of each of [`Model::comparisons`]; not finite where its formula does not apply.
    pub fn comparisons(&self) -> Vec<f64> {
        let values = self.model.graph.values(&self.parameters, f64::NAN, &[]);
        self.model
            .comparisons
            .iter()
            .map(|formula| values[formula.value.index()])
            .collect()
    }

    /// A copy of this scenario with mean years for weather, and without its measures and one-off
    /// changes. The notes say which of those it had.
    pub(crate) fn lasting(&self) -> (Self, Vec<Note>) {
        let mut lasting = self.without_measures();
        let mut notes = Vec::new();
        if let Some(model) = lasting.model.with_mean_years() {
            lasting.model = model;
            notes.push(Note::MeanYear);
        }
        if let Some(model) = lasting.model.without_one_offs() {
            lasting.model = model;
            notes.push(Note::OneOffLeftOut);
        }
        if !self.measures.is_empty() {
            notes.push(Note::MeasuresLeftOut);
        }
        (lasting, notes)
    }

    pub fn model(&self) -> &'m Model {
        self.model
    }

    pub fn value(&self, input: Input) -> f64 {
        match input {
            Input::Parameter(index) => self.parameters[index],
            Input::Initial(index) => self.initial[index],
        }
    }

    pub fn parameters(&self) -> &[f64] {
        &self.parameters
    }

    /// The initial values of the compartments, then of the tallies.
    pub fn initial(&self) -> &[f64] {
        &self.initial
    }

    pub fn period(&self) -> Option<f64> {
        self.period
    }

    /// A warning for each value outside its range and each compartment that starts below zero, and
    /// what was assumed in reading the model's equations.
    pub fn notes(&self) -> Vec<Note> {
        let out_of_range = |input: Input| self.model.input(input).out_of_range(self.value(input));
        let mut notes: Vec<Note> = self.model.inputs().filter_map(out_of_range).collect();
        for (compartment, &initial) in self.model.compartments.iter().zip(&self.initial) {
            if initial < 0.0 {
                notes.push(Note::Negative {
                    name: compartment.quantity.name.clone(),
                    day: 0.0,
                });
            }
        }
        notes.extend_from_slice(&self.model.notes);
        notes
    }
}
