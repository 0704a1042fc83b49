//! R₀ as a formula, derived from the model's text. None is given that has not agreed with the numerical R₀.

mod algebra;
mod derivation;
mod disease_free;
mod point;
mod routes;
mod translation;
mod writing;

pub use routes::Meaning;

use super::reproduction::Reproduction;
use crate::language::Symbolic;
use crate::messages::{Failure, Note};
use crate::model::Instance;
use crate::numerics::graph::{Node, NodeId};
use algebra::{Atom, Leaf, Product};
use derivation::{Derivation, value_of};
use point::Point;
use writing::{Writer, leaf_name};

/// The most infected compartments that a formula is sought for.
const MOST_INFECTED: usize = 150;
/// The scattered values at which a formula must agree, besides the scenario's own, and how many may be tried.
const CHECKS: usize = 3;
const TRIES: usize = 8;
/// The most names and numbers in an answer, and in what is shown.
const LONGEST: usize = 1500;
const LONGEST_SHOWN: usize = 90;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Formula {
    /// Of the parameters alone, if there is such a form.
    pub r0: Option<Symbolic>,
    pub strains: Vec<(u32, Option<Symbolic>)>,
    /// R₀ is the largest of their numbers. They may use `names`.
    pub circuits: Vec<Circuit>,
    pub names: Vec<Named>,
    /// Whether seasons were averaged away.
    pub is_averaged: bool,
    /// What it assumes, or why there is none.
    pub notes: Vec<Note>,
}

/// Compartments among which infection goes round.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Circuit {
    /// If all are of one.
    pub strain: Option<u32>,
    pub value: f64,
    /// `None` where no closed form is short enough to help.
    pub formula: Option<Symbolic>,
    /// The number is this root of the spectral radius of the entries.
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
    pub meaning: Meaning,
    pub value: f64,
    pub formula: Option<Symbolic>,
    /// The places of the flows that it is made of.
    pub flows: Vec<usize>,
}

/// A `let`, or with no formula a compartment without disease.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Named {
    pub name: String,
    pub value: f64,
    pub formula: Option<Symbolic>,
}

/// A derivation of the parameters alone, and one that keeps the model's names if that is shorter.
type Pair = (Derivation, Option<Derivation>);

/// The notes of R₀ itself join `notes`.
pub fn formula(instance: &Instance<'_>, notes: &mut Vec<Note>) -> Result<Formula, Failure> {
    let is_averaged = Reproduction::noting(instance, notes)?.period().is_some();
    let (instance, _) = instance.lasting();
    let model = instance.model();
    let none = |why: Note| Formula {
        strains: model.strains().iter().map(|own| (own.0, None)).collect(),
        notes: vec![why],
        is_averaged,
        ..Formula::default()
    };
    if model.infected().len() > MOST_INFECTED {
        return Ok(none(Note::TooManyRoutes));
    }
    let (mut graph, rates) = (
        model.graph.clone(),
        model
            .flows
            .iter()
            .map(|flow| flow.rate)
            .collect::<Vec<NodeId>>(),
    );
    let slopes = graph.gradients(&rates, |node| {
        if let Node::State(own) = node {
            (own < model.compartments.len() && model.is_infected(own)).then_some(own)
        } else {
            None
        }
    });
    let present = Point::new(instance.clone(), &graph)?;
    if present
        .number(&Vec::from_iter(0..model.infected().len()))
        .is_infinite()
    {
        return Ok(none(Note::UnboundedFormula));
    }
    let attempt = |base: &Point<'_>, zeros: &[bool]| -> Result<Pair, Note> {
        let plain = Derivation::new(&graph, &slopes, base, zeros, false)?;
        let others = (0..TRIES).filter_map(|count| {
            Point::new(point::scattered(&base.instance, count).ok()?, &graph).ok()
        });
        let others: Vec<Point<'_>> = others
            .filter(|own| plain.covers(own))
            .take(CHECKS)
            .collect();
        let holds = |own: &Derivation| {
            others.len() == CHECKS
                && others
                    .iter()
                    .chain([base, &present])
                    .all(|point| own.agrees(point))
        };
        let named = model
            .names
            .first()
            .and_then(|_| Derivation::new(&graph, &slopes, base, zeros, true).ok());
        let named = named.filter(|own| own.size() < plain.size() && holds(own));
        if holds(&plain) {
            Ok((plain, named))
        } else {
            Err(Note::FormulaUnconfirmed)
        }
    };
    // A formula should still hold when a parameter leaves 0. Failing that, it is for those values alone.
    let (zeros, no_zeros) = (
        point::free_zeros(&instance),
        vec![false; model.parameters.len()],
    );
    let raised = zeros
        .contains(&true)
        .then(|| Point::new(point::raised(&instance, &zeros).ok()?, &graph).ok());
    let general = raised
        .as_ref()
        .map_or(Some(&present), Option::as_ref)
        .map_or(Err(Note::FormulaUnconfirmed), |base| {
            attempt(base, &no_zeros)
        });
    let special = (raised.is_some() && !general.as_ref().is_ok_and(|own| own.0.is_closed()))
        .then(|| attempt(&present, &zeros).ok());
    let (pair, held) = match (general, special.flatten()) {
        (Ok(general), special) if special.as_ref().is_none_or(|own| !own.0.is_closed()) => {
            (general, &no_zeros)
        }
        (_, Some(special)) => (special, &zeros),
        (general, None) => return Ok(none(general.err().unwrap_or(Note::FormulaUnconfirmed))),
    };
    let read: Vec<Node> = model
        .graph
        .reachable(&rates)
        .into_iter()
        .map(|id| model.graph.node(id))
        .collect();
    let held = (0..held.len()).filter(|&index| held[index] && read.contains(&Node::Param(index)));
    let names: Vec<String> = held
        .map(|index| model.parameters[index].quantity.name.clone())
        .collect();
    let mut formula = Formula {
        is_averaged,
        ..written(&pair, &present)
    };
    formula
        .notes
        .extend(is_averaged.then_some(Note::FormulaAveraged));
    formula
        .notes
        .extend((!names.is_empty()).then_some(Note::FormulaForZeros { names }));
    Ok(formula)
}

fn written((plain, named): &Pair, point: &Point<'_>) -> Formula {
    let (model, shown) = (point.instance.model(), named.as_ref().unwrap_or(plain));
    let exact = |total: &Option<Product>| {
        let is_fit = |own: &&Product| {
            plain.algebra.size(own) <= LONGEST && plain.algebra.states_in(own).next().is_none()
        };
        Some(
            Writer {
                algebra: &plain.algebra,
                model,
                digits: 15,
            }
            .write(total.as_ref().filter(is_fit)?),
        )
    };
    let (writer, values) = (
        Writer {
            algebra: &shown.algebra,
            model,
            digits: 4,
        },
        shown.values(point),
    );
    let write = |product: &Product| {
        (shown.algebra.size(product) <= LONGEST_SHOWN).then(|| writer.write(product))
    };
    let value = |product: &Product| product.value(|atom| values[atom]);
    let factor = |step: &routes::Step| Factor {
        meaning: step.meaning,
        value: value(&step.value),
        formula: write(&step.value),
        flows: step.flows.clone(),
    };
    let entry = |cell: &routes::Cell| Entry {
        from: cell.ends.0,
        to: cell.ends.1,
        value: value(&cell.total),
        formula: write(&cell.total),
        routes: cell
            .routes
            .iter()
            .map(|route| route.iter().map(factor).collect())
            .collect(),
    };
    let circuit = |own: &routes::Circuit| {
        let strain = |member: usize| model.compartments[member].strain;
        Circuit {
            strain: strain(own.members[0]).filter(|&first| {
                own.members
                    .iter()
                    .all(|&member| strain(member) == Some(first))
            }),
            value: value_of(own, &values),
            formula: own.total.as_ref().and_then(write),
            generations: own.generations,
            entries: own.cells.iter().map(entry).collect(),
        }
    };
    let mut is_used = vec![false; values.len()];
    let steps = shown.numbers[0]
        .circuits
        .iter()
        .flat_map(|own| &own.cells)
        .flat_map(|cell| &cell.routes)
        .flatten();
    steps
        .flat_map(|step| step.value.factors.keys())
        .for_each(|&atom| is_used[atom] = true);
    let mut names = Vec::new();
    for place in (0..values.len()).rev() {
        let atom = &shown.algebra.atoms[place].atom;
        let meaning = shown
            .meanings
            .iter()
            .find(|own| *atom == Atom::Leaf(Leaf::Named(own.0)))
            .map(|own| &own.1);
        if !is_used[place] {
            continue;
        } else if let Atom::Leaf(leaf @ (Leaf::Named(_) | Leaf::State(_))) = *atom {
            names.insert(
                0,
                Named {
                    name: leaf_name(model, leaf).into(),
                    value: values[place],
                    formula: meaning.and_then(write),
                },
            );
        }
        atom.parts()
            .into_iter()
            .chain(meaning)
            .flat_map(|part| part.factors.keys())
            .for_each(|&atom| is_used[atom] = true);
    }
    let r0 = exact(&plain.numbers[0].total);
    let why = r0.is_none().then_some(if plain.is_closed() {
        Note::NoShortFormula
    } else {
        Note::StateUnsolved
    });
    let is_branched = plain.branches.iter().any(|own| {
        [own.0, own.1]
            .iter()
            .any(|&node| node.index() >= model.graph.len() || model.graph.uses(node).param)
    });
    Formula {
        r0,
        strains: model
            .strains()
            .iter()
            .zip(&plain.numbers[1..])
            .map(|(strain, own)| (strain.0, exact(&own.total)))
            .collect(),
        circuits: shown.numbers[0].circuits.iter().map(circuit).collect(),
        names,
        is_averaged: false,
        notes: why
            .into_iter()
            .chain(is_branched.then_some(Note::FormulaOfBranches))
            .collect(),
    }
}
