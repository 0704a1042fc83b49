//! A model with a number for every parameter and initial value.

use super::cache::Cache;
use crate::limits;
use crate::messages::{Failure, Note};
use crate::model::{Action, Input, Measure, Model};
use crate::numerics::graph::NodeId;
use crate::numerics::roots;
use denguelab_words::tr;

/// Where an instance's measures come from: the model's own, if they are kept, and then those added.
#[derive(Clone, Debug, Default)]
struct Plan {
    keeps_own: bool,
    added: Vec<Measure>,
}

/// What every analysis starts from.
#[derive(Clone, Debug)]
pub struct Instance<'m> {
    model: &'m Model,
    changes: Vec<(Input, f64)>,
    parameters: Vec<f64>,
    initial: Vec<f64>,
    period: Option<f64>,
    measures: Vec<Measure>,
    plan: Plan,
    /// What a run derives from the measures.
    pub(crate) cache: Cache,
}

impl<'m> Instance<'m> {
    /// Applies `changes`, of which the last for an input counts. Whatever is defined from a
    /// changed parameter follows it, unless it is changed too.
    pub fn new(model: &'m Model, changes: &[(Input, f64)]) -> Result<Self, Failure> {
        Self::build(
            model,
            changes,
            Plan {
                keeps_own: true,
                added: Vec::new(),
            },
        )
    }

    fn build(model: &'m Model, changes: &[(Input, f64)], plan: Plan) -> Result<Self, Failure> {
        let mut set_parameters = vec![None; model.parameters.len()];
        let mut set_initial = vec![None; model.state_count()];
        for &(input, value) in changes {
            match input {
                Input::Parameter(index) => set_parameters[index] = Some(value),
                Input::Initial(index) => set_initial[index] = Some(value),
            }
        }
        let mut values = node_values(model, &set_parameters, &[]);
        for (index, parameter) in model.parameters.iter().enumerate() {
            if let Some((equation, range)) = parameter
                .equation
                .as_ref()
                .zip(parameter.quantity.range)
                .filter(|_| set_parameters[index].is_none())
            {
                let mut trial: Vec<f64> = model
                    .parameters
                    .iter()
                    .zip(&set_parameters)
                    .map(|(own, set)| set.unwrap_or(values[own.definition.index()]))
                    .collect();
                let (mut evaluator, mut residual) = (equation.bind(&trial), [0.0]);
                set_parameters[index] = roots::lowest(range, |value| {
                    trial[index] = value;
                    evaluator.set_parameters(&trial);
                    evaluator.evaluate(0.0, &[], &mut residual);
                    residual[0]
                });
                values = node_values(model, &set_parameters, &[]);
            }
        }
        if model
            .compartments
            .iter()
            .map(|own| own.initial)
            .chain(model.tallies.iter().map(|own| own.initial))
            .any(|node| model.graph.uses(node).state)
        {
            values = with_starts(model, &set_parameters, &set_initial);
        }
        let settle = |name: &str, set: Option<f64>, definition: NodeId| {
            let value = set.unwrap_or(values[definition.index()]);
            if value.is_finite() {
                return Ok(value);
            }
            Err(Failure::UndefinedValue {
                name: name.into(),
                fault: model.fault(&values, &[definition]),
            })
        };
        let parameters = (model.parameters.iter().zip(set_parameters))
            .map(|(parameter, set)| settle(&parameter.quantity.name, set, parameter.definition))
            .collect::<Result<_, _>>()?;
        let starts = model
            .compartments
            .iter()
            .map(|c| c.initial)
            .chain(model.tallies.iter().map(|tally| tally.initial));
        let initial = (starts.zip(set_initial).zip(model.columns()))
            .map(|((start, set), quantity)| settle(&quantity.name, set, start))
            .collect::<Result<_, _>>()?;
        let period = model
            .period
            .map(|node| settle("period", None, node))
            .transpose()?;
        if let Some(period) = period.filter(|&days| days <= 0.0 || days > limits::DAYS) {
            return Err(Failure::BadPeriod(period));
        }
        let own = model
            .measures
            .iter()
            .map(|measure| measure.with_numbers(|node| values[node.index()]));
        let measures: Vec<Measure> = own
            .filter(|_| plan.keeps_own)
            .chain(plan.added.iter().cloned())
            .collect();
        if measures.len() > limits::MEASURES {
            return Err(Failure::TooMany {
                what: tr!("control measures"),
                limit: limits::MEASURES,
            });
        }
        measures.iter().try_for_each(Measure::check)?;
        Ok(Self {
            model,
            changes: changes.to_vec(),
            parameters,
            initial,
            period,
            measures,
            plan,
            cache: Cache::default(),
        })
    }

    /// The same scenario with one more change.
    pub fn with(&self, input: Input, value: f64) -> Result<Self, Failure> {
        self.with_all(&[(input, value)])
    }

    pub fn with_all(&self, changes: &[(Input, f64)]) -> Result<Self, Failure> {
        Self::build(
            self.model,
            &[&self.changes[..], changes].concat(),
            self.plan.clone(),
        )
    }

    /// The same scenario with these measures besides the model's own.
    pub fn with_measures(&self, added: Vec<Measure>) -> Result<Self, Failure> {
        Self::build(
            self.model,
            &self.changes,
            Plan {
                keeps_own: true,
                added,
            },
        )
    }

    /// The same scenario with each of its measures alone.
    pub fn each_measure_alone(&self) -> Result<Vec<Self>, Failure> {
        self.measures
            .iter()
            .map(|measure| self.with_only(measure.clone()))
            .collect()
    }

    pub(crate) fn with_only(&self, measure: Measure) -> Result<Self, Failure> {
        Self::build(
            self.model,
            &self.changes,
            Plan {
                keeps_own: false,
                added: vec![measure],
            },
        )
    }

    pub fn without_measures(&self) -> Self {
        Self {
            measures: Vec::new(),
            plan: Plan::default(),
            ..self.clone()
        }
    }

    /// The measures that act in a run.
    pub fn measures(&self) -> &[Measure] {
        &self.measures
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

    /// The scenario with no measures, and with its parameters as these would scale them.
    pub(crate) fn scaled<'a>(
        &self,
        measures: impl IntoIterator<Item = &'a Measure>,
    ) -> Result<Self, Failure> {
        let mut factors = vec![1.0; self.parameters.len()];
        for measure in measures {
            if let Action::Scale(parameters) = &measure.action {
                parameters
                    .iter()
                    .for_each(|&index| factors[index] *= measure.size);
            }
        }
        (0..factors.len())
            .filter(|&index| factors[index] != 1.0)
            .try_fold(self.without_measures(), |scaled, index| {
                scaled.with(
                    Input::Parameter(index),
                    factors[index] * scaled.parameters[index],
                )
            })
    }

    /// The same changes, without measures, on a variant of the model.
    pub(crate) fn on<'o>(&self, model: &'o Model) -> Result<Instance<'o>, Failure> {
        Instance::build(model, &self.changes, Plan::default())
    }

    /// Whether a parameter has the value of its definition, being neither set nor solved for.
    pub(crate) fn follows_definition(&self, index: usize) -> bool {
        self.model.parameters[index].equation.is_none() && !self.is_set(Input::Parameter(index))
    }

    pub(crate) fn is_set(&self, input: Input) -> bool {
        self.changes.iter().any(|change| change.0 == input)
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

    /// The same scenario with mean years for weather, and without its measures and one-off changes. Notes say which it had.
    pub(crate) fn lasting(&self) -> (Self, Vec<Note>) {
        let usual = self.model.with_mean_years();
        let lasting = usual.unwrap_or(self.model).without_one_offs();
        let notes = [
            usual.map(|_| Note::MeanYear),
            lasting.map(|_| Note::OneOffLeftOut),
            self.measures.first().map(|_| Note::MeasuresLeftOut),
        ];
        let model = lasting.or(usual).unwrap_or(self.model);
        (
            Self {
                model,
                ..self.without_measures()
            },
            notes.into_iter().flatten().collect(),
        )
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

    /// A warning for each value outside its range and each compartment that starts below zero, and what was assumed in
    /// reading the model's equations.
    pub fn notes(&self) -> Vec<Note> {
        let outside = |input: Input| self.model.input(input).out_of_range(self.value(input));
        let starts = self.model.compartments.iter().zip(&self.initial);
        let negative = starts.filter(|(_, value)| **value < 0.0);
        let negative = negative.map(|(own, _)| Note::Negative {
            name: own.quantity.name.clone(),
            day: 0.0,
        });
        self.model
            .inputs()
            .filter_map(outside)
            .chain(negative)
            .chain(self.model.notes.iter().cloned())
            .collect()
    }
}

/// The value of every node that depends on nothing but parameters and these states.
fn node_values(model: &Model, set: &[Option<f64>], state: &[f64]) -> Vec<f64> {
    model.graph.values_with(f64::NAN, state, |index, values| {
        set[index].or(Some(values[model.parameters[index].definition.index()]))
    })
}

/// The same where initial values follow from one another. Each round settles at least one more.
fn with_starts(model: &Model, set: &[Option<f64>], set_initial: &[Option<f64>]) -> Vec<f64> {
    let mut starts = vec![f64::NAN; model.compartments.len()];
    loop {
        let (values, known) = (node_values(model, set, &starts), |starts: &[f64]| {
            starts.iter().filter(|own| !own.is_nan()).count()
        });
        let next: Vec<f64> = model
            .compartments
            .iter()
            .zip(set_initial)
            .map(|(own, set)| set.unwrap_or(values[own.initial.index()]))
            .collect();
        if known(&next) <= known(&starts) {
            return values;
        }
        starts = next;
    }
}
