//! A checked model: what its text declares, with every expression in one graph.
//!
//! A curve is a time-varying input that a `curve` line declares. A tally is an accumulator: the
//! running total of a rate, such as cumulative cases. A measure is an intervention that scales
//! parameters or moves individuals.

mod cache;
mod declarations;
mod forcing;
mod influence;
mod instance;
mod lasting;
mod measure;
mod observable;
mod origin;
pub(crate) mod probe;
mod resolution;

pub use declarations::{
    Compartment, Element, Flow, Group, Input, Output, Parameter, Quantity, Series, Tally,
};
pub use forcing::{Forcing, Weather, YEAR_DAYS};
pub use instance::Instance;
pub use measure::{Action, End, Measure, Start, YEAR};
pub use observable::Observable;
pub use origin::Span;

use crate::messages::{Failure, Note};
use crate::numerics::graph::{Graph, NodeId};
use crate::numerics::ode::VectorField;
use cache::Cache;
use rustc_hash::FxHashMap;

/// A compartmental model that has been parsed and checked. An [`Instance`] gives it numbers.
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
    pub(crate) notes: Vec<Note>,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) compartments: Vec<Compartment>,
    pub(crate) tallies: Vec<Tally>,
    pub(crate) outputs: Vec<Output>,
    pub(crate) curves: Vec<Forcing>,
    pub(crate) has_delays: bool,
    pub(crate) comparisons: Vec<Output>,
    pub(crate) flows: Vec<Flow>,
    pub(crate) groups: Vec<Group>,
    /// The inputs that `main` lines put first.
    pub(crate) main: Vec<Input>,
    pub(crate) main_output: Option<usize>,
    /// The parameters in the order in which they are offered after those.
    pub(crate) offered: Vec<usize>,
    /// The measures that act in every run.
    pub(crate) measures: Vec<Measure<NodeId>>,
    /// The ready-made measures that a reader can switch on.
    pub(crate) offers: Vec<Measure<NodeId>>,
    pub(crate) graph: Graph,
    /// The node of each `let`, with its name.
    pub(crate) names: Vec<(NodeId, String)>,
    /// Where in the text each node is written.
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
            main_output: None,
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

    /// The index of the first group that holds a compartment.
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

    /// The first output that a `main` line names, which is drawn first.
    pub fn main_output(&self) -> Option<&Output> {
        Some(&self.outputs[self.main_output?])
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
        if self.input_named(name).is_some() {
            return Vec::new();
        }
        self.inputs()
            .filter(|&input| self.input(input).family() == Some(name))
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
        if column < self.compartments.len() {
            &self.compartments[column].quantity
        } else if column < self.state_count() {
            &self.tallies[column - self.compartments.len()].quantity
        } else {
            &self.outputs[column - self.state_count()].quantity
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

    /// Why a model without infected compartments has no R₀.
    pub(crate) fn no_infected(&self) -> Failure {
        if self.notes.contains(&Note::InfectedInDoubt) {
            Failure::InfectedInDoubt
        } else {
            Failure::NoInfected
        }
    }

    /// Whether one end of a flow is an infected compartment. `None` is the outside of the model.
    pub(crate) fn is_infected_end(&self, end: Option<usize>) -> bool {
        end.is_some_and(|compartment| self.is_infected(compartment))
    }

    /// Whether a compartment belongs to the first group, which is the people.
    pub fn is_person(&self, compartment: usize) -> bool {
        self.groups[0]
            .members
            .contains(&Series::Compartment(compartment))
    }

    /// The numbers of the strains that have a compartment for which `is_occupied` holds.
    pub fn strains_present(&self, is_occupied: impl Fn(usize) -> bool) -> Vec<u32> {
        self.strains()
            .into_iter()
            .filter(|(_, members)| members.iter().any(|&member| is_occupied(member)))
            .map(|(strain, _)| strain)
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
                .filter(|&index| self.compartments[index].strain == Some(number))
                .collect()
        };
        numbers
            .into_iter()
            .map(|number| (number, members(number)))
            .collect()
    }

    /// The name that the first `let` for a node gives it.
    pub(crate) fn name_of_node(&self, node: NodeId) -> Option<&str> {
        let (_, name) = self.names.iter().find(|&&(named, _)| named == node)?;
        Some(name)
    }

    /// The node of each flow's rate.
    pub(crate) fn flow_rate_nodes(&self) -> Vec<NodeId> {
        self.flows.iter().map(|flow| flow.rate).collect()
    }

    /// The node of each initial value: those of the compartments, then of the tallies.
    pub(crate) fn initial_nodes(&self) -> impl Iterator<Item = NodeId> {
        let of_compartments = self
            .compartments
            .iter()
            .map(|compartment| compartment.initial);
        let of_tallies = self.tallies.iter().map(|tally| tally.initial);
        of_compartments.chain(of_tallies)
    }

    /// Each compartment's inflows minus its outflows, added to a copy of the model's graph.
    pub(crate) fn net_rates(
        &self,
        graph: &mut Graph,
        include: impl Fn(&Flow) -> bool,
    ) -> Vec<NodeId> {
        self.sum_flows(graph, &self.flow_rate_nodes(), include)
    }

    /// [`Model::net_rates`] with other nodes for the flows' rates.
    pub(crate) fn sum_flows(
        &self,
        graph: &mut Graph,
        flow_rates: &[NodeId],
        include: impl Fn(&Flow) -> bool,
    ) -> Vec<NodeId> {
        let mut net_rates = vec![NodeId::ZERO; self.compartments.len()];
        for (flow, &rate) in self.flows.iter().zip(flow_rates) {
            if !include(flow) {
                continue;
            }
            if let Some(to) = flow.to {
                net_rates[to] = graph.add(net_rates[to], rate);
            }
            if let Some(from) = flow.from {
                net_rates[from] = graph.sub(net_rates[from], rate);
            }
        }
        net_rates
    }

    /// The vector field of the compartments, without the tallies, with its Taylor series.
    pub(crate) fn compartment_field(&self) -> &VectorField {
        struct CompartmentField(VectorField);
        let CompartmentField(field) = self.cache.get(|| {
            let mut graph = self.graph.clone();
            let rates = self.net_rates(&mut graph, |_| true);
            let rates = graph.with_pairwise_sums(&rates);
            let field = VectorField::new(&graph, &rates, self.parameters.len());
            CompartmentField(field.with_taylor_series().compiled())
        });
        field
    }
}
