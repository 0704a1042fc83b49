//! One attempt at a formula, and its check against the numerical R₀.

use super::algebra::{Algebra, Atom, LetDefinition, Product, Symbol};
use super::disease_free::DiseaseFreeSolution;
use super::infection_graph::InfectionGraph;
use super::point::Point;
use super::reduction::{Component, ReducedEntry};
use super::translation::{Branch, Lets, Translator};
use crate::messages::Note;
use crate::numerics::graph::{Binary, Gradient, Graph};

/// How closely a formula must give the numerical R₀, whose disease-free state is itself computed.
const TOLERANCE: f64 = 1e-6;

/// The reproduction number of some infected compartments: the largest of their components'.
pub struct SymbolicR0 {
    members: Vec<usize>,
    pub components: Vec<Component>,
    /// `None` if some component has no closed form.
    pub formula: Option<Product>,
}

impl SymbolicR0 {
    fn new(
        graph: &InfectionGraph,
        algebra: &mut Algebra,
        members: Vec<usize>,
    ) -> Result<Self, Note> {
        let mut components = Vec::new();
        for compartments in graph.infectious_components(&members) {
            let component = Component::reduce(graph, algebra, compartments);
            components.push(component.ok_or(Note::TooManyRoutes)?);
        }
        Ok(Self {
            formula: maximum_formula(algebra, &components),
            members,
            components,
        })
    }

    fn agrees_at(&self, point: &Point<'_>, atom_values: &[f64]) -> bool {
        let agrees = |symbolic: f64, members: &[usize]| {
            let numerical = point.r0_of(members);
            (symbolic - numerical).abs() <= TOLERANCE * numerical + 1e-12
        };
        let mut largest: f64 = 0.0;
        for component in &self.components {
            let r0 = component.evaluate(atom_values);
            if !agrees(r0, &component.members) {
                return false;
            }
            largest = largest.max(r0);
        }
        agrees(largest, &self.members)
    }
}

/// The maximum of the components' formulas, which is 0 if there are no components.
fn maximum_formula(algebra: &mut Algebra, components: &[Component]) -> Option<Product> {
    let mut formulas = Vec::new();
    for component in components {
        formulas.push(component.formula.clone()?);
    }
    formulas.dedup();
    let maximum = formulas
        .into_iter()
        .reduce(|left, right| algebra.call(Atom::Binary(Binary::Max, left, right)));
    Some(maximum.unwrap_or(Product::constant(0.0)))
}

pub struct Derivation {
    pub algebra: Algebra,
    /// The R₀ of all the infected compartments together.
    pub overall: SymbolicR0,
    /// The R₀ of each strain, in the order of [`crate::Model::strains`].
    pub strains: Vec<SymbolicR0>,
    pub let_definitions: Vec<LetDefinition>,
    pub has_avoided_number: bool,
    pub disease_free: DiseaseFreeSolution,
    pub infection_graph: InfectionGraph,
    /// For each parameter that follows from others, its definition.
    pub parameter_definitions: Vec<Option<Product>>,
    /// The branches that the formulas assume.
    pub branches: Vec<Branch>,
    /// For each compartment, whether the formulas assume that it is empty without disease.
    is_empty: Vec<bool>,
}

impl Derivation {
    /// `flow_gradients` has each flow's derivatives by the infected compartments, as nodes of
    /// `graph`. The error says why there is no formula.
    pub fn new(
        graph: &Graph,
        flow_gradients: &[Gradient],
        point: &Point<'_>,
        zero_parameters: &[usize],
        lets: Lets,
    ) -> Result<Self, Note> {
        let model = point.instance.model();
        let mut translator = Translator::new(graph, point, zero_parameters, lets);
        let solution = DiseaseFreeSolution::find(&mut translator);
        let infection_graph = InfectionGraph::new(&mut translator, &solution, flow_gradients)
            .ok_or(Note::NoClosedMean)?;

        let algebra = &mut translator.algebra;
        let overall = SymbolicR0::new(&infection_graph, algebra, model.infected())?;
        let mut strains = Vec::new();
        for (_, members) in model.strains() {
            strains.push(SymbolicR0::new(&infection_graph, algebra, members)?);
        }
        let branches = std::mem::take(&mut translator.branches);
        let has_avoided_number = translator.has_avoided_number;
        let mut parameter_definitions = Vec::new();
        for (index, parameter) in model.parameters.iter().enumerate() {
            let is_derived = point.instance.follows_definition(index)
                && graph.dependencies(parameter.definition).param;
            parameter_definitions.push(
                is_derived
                    .then(|| translator.mean(parameter.definition))
                    .flatten(),
            );
        }
        Ok(Self {
            algebra: translator.algebra,
            has_avoided_number,
            disease_free: solution,
            infection_graph,
            parameter_definitions,
            overall,
            strains,
            let_definitions: translator.let_definitions,
            branches,
            is_empty: point.is_empty.clone(),
        })
    }

    /// The entries of all the reduced matrices of the overall R₀.
    pub fn entries(&self) -> impl Iterator<Item = &ReducedEntry> {
        let components = self.overall.components.iter();
        components.flat_map(|component| &component.entries)
    }

    /// The number of names and numbers in those entries.
    pub fn size(&self) -> usize {
        self.algebra
            .total_size(self.entries().map(|entry| &entry.total))
    }

    /// Whether those entries are functions of the parameters alone.
    pub fn is_closed_form(&self) -> bool {
        self.entries()
            .all(|entry| !self.algebra.has_states(&entry.total))
    }

    pub fn atom_values(&self, point: &Point<'_>) -> Vec<f64> {
        self.algebra.atom_values(|symbol| match symbol {
            Symbol::Parameter(index) => point.instance.parameters()[index],
            Symbol::Let(node) => point.value_at_start(node),
            Symbol::State(compartment) => point.state[compartment],
        })
    }

    /// Whether a point has the same empty compartments, takes the same branches, and has a finite
    /// R₀.
    pub fn applies_at(&self, point: &Point<'_>) -> bool {
        let is_taken =
            |branch: &Branch| point.is_less(branch.left, branch.right) == Some(branch.is_less);
        point.is_empty == self.is_empty
            && self.branches.iter().all(is_taken)
            && point.r0().is_finite()
    }

    /// Whether it gives the numerical R₀ of every component, of every strain and of the whole.
    pub fn agrees_at(&self, point: &Point<'_>) -> bool {
        let atom_values = self.atom_values(point);
        std::iter::once(&self.overall)
            .chain(&self.strains)
            .all(|r0| r0.agrees_at(point, &atom_values))
    }
}
