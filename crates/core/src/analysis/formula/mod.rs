//! R₀ as a formula, derived from the model's text by the next-generation method (van den Driessche
//! and Watmough 2002). A formula is given only if it agrees with the numerical R₀.
//!
//! `translation` turns the rates into the `algebra`, and `disease_free` solves for the state
//! without infection. `infection_graph` holds F and V, `routes` lists the paths through them, and
//! `reduction` finds the spectral radius. `derivation` joins those steps, `search` checks the
//! result, and `report` writes it out.
//!
//! `working` gives the steps that a paper prints, with `elasticities` and the `endemic` state.
//! `pontryagin` gives the conditions of optimal control.

mod algebra;
mod derivation;
mod disease_free;
mod elasticities;
mod endemic;
mod infection_graph;
mod point;
mod polynomials;
mod pontryagin;
mod reduction;
mod report;
mod routes;
mod search;
mod sums;
mod translation;
mod working;
mod writing;

pub use endemic::Endemic;
pub use pontryagin::{AdjointEquation, Pontryagin, Stationarity, pontryagin};
pub use routes::FactorKind;
pub use working::{SymbolicMatrices, Working, working};

use super::reproduction::Reproduction;
use crate::language::Symbolic;
use crate::messages::{Failure, Note};
use crate::model::{Instance, Model};
use crate::numerics::graph::{Gradient, Graph, Node};
use point::Point;
use search::{Search, Verified};

/// The most infected compartments for which a formula is sought.
const MAX_INFECTED: usize = 150;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Formula {
    /// R₀ in terms of the parameters alone, if there is such a form.
    pub r0: Option<Symbolic>,
    /// Each strain's number, with its R₀ in terms of the parameters alone if there is such a form.
    pub strains: Vec<(u32, Option<Symbolic>)>,
    /// The circuits, whose largest value is R₀. Their formulas may use `names`.
    pub circuits: Vec<StrongComponent>,
    pub names: Vec<NamedQuantity>,
    /// Whether seasons were averaged away.
    pub is_averaged: bool,
    /// What the formula assumes, or why there is none.
    pub notes: Vec<Note>,
}

/// A set of infected compartments that can all infect one another (a strongly
/// connected component of the infection graph), with its own reproduction number.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StrongComponent {
    /// `None` unless all the compartments belong to one strain.
    pub strain: Option<u32>,
    pub value: f64,
    /// `None` where no closed form is short enough to help.
    pub formula: Option<Symbolic>,
    /// The reproduction number is this root of the spectral radius of the entries.
    pub generations: usize,
    pub entries: Vec<Entry>,
}

/// An entry of the reduced matrix: the sum over some routes of the product of their factors.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    pub from: usize,
    pub to: usize,
    pub value: f64,
    pub formula: Option<Symbolic>,
    pub routes: Vec<Vec<Factor>>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Factor {
    pub meaning: FactorKind,
    pub value: f64,
    pub formula: Option<Symbolic>,
    /// The indexes of the flows that it is made of.
    pub flows: Vec<usize>,
}

/// A name in the formulas: a `let`, or a compartment's disease-free value, which has no formula.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NamedQuantity {
    pub name: String,
    pub value: f64,
    pub formula: Option<Symbolic>,
}

/// Derives R₀ as a formula. The notes of R₀ itself are added to `notes`.
pub fn formula(instance: &Instance<'_>, notes: &mut Vec<Note>) -> Result<Formula, Failure> {
    derive(instance, notes, &mut |_, _| {})
}

/// [`formula`], which also shows `inspect` the derivation and the scenario, if one is found.
fn derive(
    instance: &Instance<'_>,
    notes: &mut Vec<Note>,
    inspect: &mut dyn FnMut(&mut Verified<'_>, &Point<'_>),
) -> Result<Formula, Failure> {
    let is_averaged = Reproduction::with_notes(instance, notes)?
        .period()
        .is_some();
    let (instance, _) = instance.lasting();
    let model = instance.model();
    let no_formula = |reason: Note| Formula {
        strains: model
            .strains()
            .iter()
            .map(|&(strain, _)| (strain, None))
            .collect(),
        notes: vec![reason],
        is_averaged,
        ..Formula::default()
    };
    if model.infected().len() > MAX_INFECTED {
        return Ok(no_formula(Note::TooManyRoutes));
    }

    let mut graph = model.graph.clone();
    let flow_gradients = differentiate_flows(model, &mut graph);
    let scenario = Point::new(instance, &graph)?;
    if scenario.r0().is_infinite() {
        return Ok(no_formula(Note::UnboundedFormula));
    }
    let search = Search {
        graph: &graph,
        flow_gradients: &flow_gradients,
        scenario: &scenario,
    };
    Ok(match search.run() {
        Ok(mut verified) => {
            inspect(&mut verified, &scenario);
            report::report(&verified, &scenario, is_averaged)
        }
        Err(reason) => no_formula(reason),
    })
}

/// Each flow's derivatives by the infected compartments, added to a copy of the model's graph.
fn differentiate_flows(model: &Model, graph: &mut Graph) -> Vec<Gradient> {
    let is_infected = |state: usize| state < model.compartments.len() && model.is_infected(state);
    graph.gradients(&model.flow_rate_nodes(), |node| match node {
        Node::State(state) if is_infected(state) => Some(state),
        _ => None,
    })
}

/// Another name for [`StrongComponent`].
#[deprecated(note = "use `StrongComponent`")]
pub type Circuit = StrongComponent;

/// Another name for [`FactorKind`]. A type alias would not let its variants be imported.
#[deprecated(note = "use `FactorKind`")]
pub use self::FactorKind as Meaning;

/// Another name for [`NamedQuantity`].
#[deprecated(note = "use `NamedQuantity`")]
pub type Named = NamedQuantity;
