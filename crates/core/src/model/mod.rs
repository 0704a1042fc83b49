//! A checked model: what its text declares, with every expression in one graph.

mod cache;
mod forcing;
mod influence;
mod instance;
mod lasting;
mod measure;
mod observable;
mod origin;
pub(crate) mod probe;

pub use forcing::{Forcing, Weather, YEAR_DAYS};
pub use instance::Instance;
pub use measure::{Action, End, Measure, Start, YEAR};
pub use observable::Observable;
pub use origin::Span;

use crate::numerics::graph::{Graph, NodeId, Tape};
use crate::numerics::ode::Field;
use cache::Cache;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A name, with what the model says about it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quantity {
    pub name: String,
    pub label: Option<String>,
    pub unit: Option<String>,
    /// Bounds for a slider, not for what may be set.
    pub range: Option<(f64, f64)>,
    /// The distance between a slider's stops.
    pub step: Option<f64>,
    /// How it is written, if it is one of several that share a name.
    pub element: Option<Element>,
}

/// `Y_1_2` is an element of the family `Y`. This is for showing a model; no analysis reads it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Element {
    pub family: String,
    pub family_label: Option<String>,
    pub subscripts: Vec<String>,
}

impl Quantity {
    /// The name of its family, if it has one.
    pub fn family(&self) -> Option<&str> {
        self.element.as_ref().map(|own| own.family.as_str())
    }

    /// The name on its line, which its whole family shares.
    pub fn written_name(&self) -> &str {
        self.family().unwrap_or(&self.name)
    }

    /// A warning if this value lies outside its range.
    pub fn out_of_range(&self, value: f64) -> Option<crate::messages::Note> {
        let (low, high) = self
            .range
            .filter(|&(low, high)| value < low || value > high)?;
        Some(crate::messages::Note::OutOfRange {
            name: self.name.clone(),
            value,
            low,
            high,
        })
    }
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub quantity: Quantity,
    /// Its value; for a solved parameter, its value when the equation has no root.
    pub(crate) definition: NodeId,
    /// What is zero at the value of a solved parameter.
    pub(crate) equation: Option<Arc<Tape>>,
}

#[derive(Clone, Debug)]
pub struct Compartment {
    pub quantity: Quantity,
    /// `None` for a compartment that is not infected.
    pub strain: Option<u32>,
    pub(crate) initial: NodeId,
    pub(crate) diffusivity: Option<NodeId>,
    pub(crate) velocity: Option<NodeId>,
}

#[derive(Clone, Debug)]
pub struct Tally {
    pub quantity: Quantity,
    pub(crate) initial: NodeId,
    pub(crate) rate: NodeId,
}

#[derive(Clone, Debug)]
pub struct Output {
    pub quantity: Quantity,
    pub(crate) value: NodeId,
}

#[derive(Clone, Debug)]
pub struct Flow {
    pub from: Option<usize>,
    pub to: Option<usize>,
    /// Whether it is a new infection, written `=>`.
    pub infects: bool,
    pub line: usize,
    pub(crate) rate: NodeId,
}

/// A population. The first is the people.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Group {
    /// `None` for a group that was inferred from the flows.
    pub label: Option<String>,
    pub members: Vec<Series>,
}

impl Group {
    pub fn compartments(&self) -> impl Iterator<Item = usize> {
        self.members.iter().filter_map(|member| match member {
            Series::Compartment(index) => Some(*index),
            _ => None,
        })
    }
}

/// Something that a run reports over time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Series {
    Compartment(usize),
    Tally(usize),
    Output(usize),
}

/// Something that can be set before a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Parameter(usize),
    /// An initial value, counting the compartments and then the tallies.
    Initial(usize),
}

#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) text: String,
    pub(crate) title: Option<String>,
    pub(crate) about: Vec<String>,
    pub(crate) citations: Vec<String>,
    pub(crate) proportions: bool,
    pub(crate) period: Option<NodeId>,
    pub(crate) days: Option<f64>,
    pub(crate) time_unit: Option<f64>,
    /// What was assumed in reading its equations.
    pub(crate) notes: Vec<crate::messages::Note>,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) compartments: Vec<Compartment>,
    pub(crate) tallies: Vec<Tally>,
    pub(crate) outputs: Vec<Output>,
    pub(crate) curves: Vec<Forcing>,
    pub(crate) has_delays: bool,
    pub(crate) comparisons: Vec<Output>,
    pub(crate) flows: Vec<Flow>,
    pub(crate) groups: Vec<Group>,
    pub(crate) main: Vec<Input>,
    /// The parameters in the order in which they are offered after those.
    pub(crate) offered: Vec<usize>,
    pub(crate) measures: Vec<Measure<NodeId>>,
    pub(crate) offers: Vec<Measure<NodeId>>,
    pub(crate) graph: Graph,
    /// What each `let` names.
    pub(crate) names: Vec<(NodeId, String)>,
    pub(crate) origins: FxHashMap<NodeId, Span>,
    /// What runs and analyses derive from the equations alone.
    pub(crate) cache: Cache,
}

impl Model {
    pub(crate) fn empty(text: String) -> Self {
        Self {
            text,
            title: None,
            about: Vec::new(),
            citations: Vec::new(),
            proportions: false,
            period: None,
            days: None,
            time_unit: None,
            notes: Vec::new(),
            parameters: Vec::new(),
            compartments: Vec::new(),
            tallies: Vec::new(),
            outputs: Vec::new(),
            curves: Vec::new(),
            has_delays: false,
            comparisons: Vec::new(),
            flows: Vec::new(),
            groups: Vec::new(),
            main: Vec::new(),
            offered: Vec::new(),
            measures: Vec::new(),
            offers: Vec::new(),
            graph: Graph::default(),
            names: Vec::new(),
            origins: FxHashMap::default(),
            cache: Cache::default(),
        }
    }

    /// The text, with plain line ends and no byte-order mark.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// The paragraphs of the description.
    pub fn about(&self) -> &[String] {
        &self.about
    }

    pub fn citations(&self) -> &[String] {
        &self.citations
    }

    /// Whether states are shares from 0 to 1 rather than head counts.
    pub fn proportions(&self) -> bool {
        self.proportions
    }

    /// The length of a run, if the model gives one.
    pub fn days(&self) -> Option<f64> {
        self.days
    }

    /// The days in the unit of time that its text is written in.
    pub fn time_unit(&self) -> f64 {
        self.time_unit.unwrap_or(1.0)
    }

    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    pub fn compartments(&self) -> &[Compartment] {
        &self.compartments
    }

    pub fn tallies(&self) -> &[Tally] {
        &self.tallies
    }

    pub fn outputs(&self) -> &[Output] {
        &self.outputs
    }

    /// The outputs that `curve` lines declare.
    pub fn curves(&self) -> &[Forcing] {
        &self.curves
    }

    /// Formulas of the parameters that `compare` lines set beside R₀.
    pub fn comparisons(&self) -> &[Output] {
        &self.comparisons
    }

    pub fn flows(&self) -> &[Flow] {
        &self.flows
    }

    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The place of the first group that holds a compartment.
    pub fn group_of(&self, compartment: usize) -> Option<usize> {
        self.groups
            .iter()
            .position(|group| group.compartments().any(|member| member == compartment))
    }

    /// Whether any curve follows weather.
    pub fn follows_weather(&self) -> bool {
        self.curves.iter().any(Forcing::follows_weather)
    }

    /// The inputs that `main` lines put first.
    pub fn main(&self) -> &[Input] {
        &self.main
    }

    /// The parameters in the order in which to offer them, after any of [`Model::main`].
    pub fn offered_parameters(&self) -> &[usize] {
        &self.offered
    }

    /// Whether any curve is read at an earlier or a later time.
    pub fn has_delays(&self) -> bool {
        self.has_delays
    }

    /// The number of compartments and tallies.
    pub(crate) fn state_count(&self) -> usize {
        self.compartments.len() + self.tallies.len()
    }

    /// The parameters, then the initial values.
    pub fn inputs(&self) -> impl Iterator<Item = Input> + use<> {
        (0..self.parameters.len())
            .map(Input::Parameter)
            .chain((0..self.state_count()).map(Input::Initial))
    }

    pub fn input_named(&self, name: &str) -> Option<Input> {
        self.inputs().find(|&input| self.input(input).name == name)
    }

    /// The elements that share a name. There are none if an input has that name itself.
    pub fn inputs_of_family(&self, name: &str) -> Vec<Input> {
        let is_free = self.input_named(name).is_none();
        self.inputs()
            .filter(|&input| is_free && self.input(input).family() == Some(name))
            .collect()
    }

    pub fn input(&self, input: Input) -> &Quantity {
        match input {
            Input::Parameter(index) => &self.parameters[index].quantity,
            Input::Initial(column) => self.column(column),
        }
    }

    /// The columns of a run: the compartments, the tallies, then the outputs.
    pub fn columns(&self) -> impl Iterator<Item = &Quantity> {
        (0..self.state_count() + self.outputs.len()).map(|column| self.column(column))
    }

    pub fn column(&self, column: usize) -> &Quantity {
        match (
            column.checked_sub(self.compartments.len()),
            column.checked_sub(self.state_count()),
        ) {
            (None, _) => &self.compartments[column].quantity,
            (Some(tally), None) => &self.tallies[tally].quantity,
            (_, Some(output)) => &self.outputs[output].quantity,
        }
    }

    pub fn column_of(&self, series: Series) -> usize {
        match series {
            Series::Compartment(index) => index,
            Series::Tally(index) => self.compartments.len() + index,
            Series::Output(index) => self.state_count() + index,
        }
    }

    /// The infected compartments, in the order of the text.
    pub fn infected(&self) -> Vec<usize> {
        (0..self.compartments.len())
            .filter(|&index| self.is_infected(index))
            .collect()
    }

    pub fn is_infected(&self, compartment: usize) -> bool {
        self.compartments[compartment].strain.is_some()
    }

    /// Whether a compartment belongs to the first group.
    pub fn is_person(&self, compartment: usize) -> bool {
        self.groups[0]
            .members
            .contains(&Series::Compartment(compartment))
    }

    /// The numbers of the strains that have a compartment for which `is_occupied` holds.
    pub fn strains_present(&self, is_occupied: impl Fn(usize) -> bool) -> Vec<u32> {
        self.strains()
            .into_iter()
            .filter(|strain| strain.1.iter().any(|&member| is_occupied(member)))
            .map(|strain| strain.0)
            .collect()
    }

    /// Each strain's number with its compartments, in order of number.
    pub fn strains(&self) -> Vec<(u32, Vec<usize>)> {
        let mut numbers: Vec<u32> = self
            .compartments
            .iter()
            .filter_map(|compartment| compartment.strain)
            .collect();
        numbers.sort_unstable();
        numbers.dedup();
        let members = |number| {
            (0..self.compartments.len())
                .filter(|&i| self.compartments[i].strain == Some(number))
                .collect()
        };
        numbers
            .into_iter()
            .map(|number| (number, members(number)))
            .collect()
    }

    /// Each compartment's inflows less its outflows, in a copy of the model's graph.
    pub(crate) fn net_rates(
        &self,
        graph: &mut Graph,
        include: impl Fn(&Flow) -> bool,
    ) -> Vec<NodeId> {
        self.sum_flows(
            graph,
            &self.flows.iter().map(|flow| flow.rate).collect::<Vec<_>>(),
            include,
        )
    }

    /// The same, with another node for the rate of each flow.
    pub(crate) fn sum_flows(
        &self,
        graph: &mut Graph,
        flow_rates: &[NodeId],
        include: impl Fn(&Flow) -> bool,
    ) -> Vec<NodeId> {
        let mut rates = vec![NodeId::ZERO; self.compartments.len()];
        for (flow, &rate) in self
            .flows
            .iter()
            .zip(flow_rates)
            .filter(|(flow, _)| include(flow))
        {
            if let Some(to) = flow.to {
                rates[to] = graph.add(rates[to], rate);
            }
            if let Some(from) = flow.from {
                rates[from] = graph.sub(rates[from], rate);
            }
        }
        rates
    }

    /// The equations of the compartments alone.
    pub(crate) fn compartment_field(&self) -> &Field {
        struct CompartmentField(Field);
        let build = || {
            let mut graph = self.graph.clone();
            let rates = self.net_rates(&mut graph, |_| true);
            CompartmentField(Field::new(&graph, &rates, self.parameters.len()).compiled())
        };
        &self.cache.get(build).0
    }
}
