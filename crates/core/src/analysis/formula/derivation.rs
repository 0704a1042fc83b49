//! One attempt at a formula, and its check against the numbers.

use super::algebra::{Algebra, Atom, Leaf, Product};
use super::disease_free::Solution;
use super::point::Point;
use super::routes::{Circuit, Infections};
use super::translation::{Branch, Translator};
use crate::messages::Note;
use crate::numerics::graph::{Binary, Gradient, Graph, NodeId};
use crate::numerics::linalg::{Matrix, spectral_radius};

/// How closely a formula must give the numerical R₀, whose disease-free state is itself computed.
const AGREEMENT: f64 = 1e-6;

/// The circuits among some compartments. Their reproduction number is the largest of the circuits'.
pub struct Number {
    pub members: Vec<usize>,
    pub circuits: Vec<Circuit>,
    pub total: Option<Product>,
}

pub struct Derivation {
    pub algebra: Algebra,
    /// Of all the infected, and then of each strain.
    pub numbers: Vec<Number>,
    pub meanings: Vec<(NodeId, Product)>,
    pub branches: Vec<Branch>,
    is_empty: Vec<bool>,
}

impl Derivation {
    /// `slopes` are those of each flow by the infected, in `graph`. The error says why there is none.
    pub fn new(
        graph: &Graph,
        slopes: &[Gradient],
        point: &Point<'_>,
        zeros: &[bool],
        keeps_names: bool,
    ) -> Result<Self, Note> {
        let (model, mut translator) = (
            point.instance.model(),
            Translator::new(graph, point, zeros, keeps_names),
        );
        let solution = Solution::find(&mut translator);
        let infections =
            Infections::new(&mut translator, &solution, slopes).ok_or(Note::NoClosedMean)?;
        let Translator {
            mut algebra,
            branches,
            meanings,
            ..
        } = translator;
        let number = |members: Vec<usize>| {
            let circuits = infections.circuits(&mut algebra, &members)?;
            let totals = circuits
                .iter()
                .map(|own| own.total.clone())
                .collect::<Option<Vec<_>>>();
            let total = totals.map(|mut totals| {
                totals.dedup();
                totals
                    .into_iter()
                    .reduce(|a, b| algebra.call(Atom::Binary(Binary::Max, a, b)))
                    .unwrap_or(Product::number(0.0))
            });
            Some(Number {
                members,
                circuits,
                total,
            })
        };
        let sets = [model.infected()]
            .into_iter()
            .chain(model.strains().into_iter().map(|own| own.1));
        let numbers = sets
            .map(number)
            .collect::<Option<_>>()
            .ok_or(Note::TooManyRoutes)?;
        Ok(Self {
            algebra,
            numbers,
            meanings,
            branches,
            is_empty: point.is_empty.clone(),
        })
    }

    /// The names and numbers in the formulas of the whole.
    pub fn size(&self) -> usize {
        let cells = self.numbers[0].circuits.iter().flat_map(|own| &own.cells);
        cells.fold(0, |size, cell| {
            size.saturating_add(self.algebra.size(&cell.total))
        })
    }

    /// Whether the parameters alone give the routes.
    pub fn is_closed(&self) -> bool {
        self.numbers[0]
            .circuits
            .iter()
            .flat_map(|own| &own.cells)
            .all(|cell| self.algebra.states_in(&cell.total).next().is_none())
    }

    /// The value of each atom.
    pub fn values(&self, point: &Point<'_>) -> Vec<f64> {
        self.algebra.values(|leaf| match leaf {
            Leaf::Parameter(index) => point.instance.parameters()[index],
            Leaf::Named(node) => point.values[0][node.index()],
            Leaf::State(compartment) => point.state[compartment],
        })
    }

    /// Whether a point has the same empty compartments and takes the same branches, with a bounded R₀.
    pub fn covers(&self, point: &Point<'_>) -> bool {
        let all: Vec<usize> = (0..self.numbers[0].members.len()).collect();
        point.is_empty == self.is_empty
            && self
                .branches
                .iter()
                .all(|&(a, b, is_below)| point.is_below(a, b) == Some(is_below))
            && point.number(&all).is_finite()
    }

    /// Whether it gives the number of every circuit, of every strain and of the whole.
    pub fn agrees(&self, point: &Point<'_>) -> bool {
        let (values, infected) = (self.values(point), &self.numbers[0].members);
        let gives = |value: f64, members: &[usize]| {
            let places: Vec<usize> = members
                .iter()
                .filter_map(|own| infected.binary_search(own).ok())
                .collect();
            let number = point.number(&places);
            (value - number).abs() <= AGREEMENT * number + 1e-12
        };
        self.numbers.iter().all(|number| {
            let own: Vec<f64> = number
                .circuits
                .iter()
                .map(|circuit| value_of(circuit, &values))
                .collect();
            gives(own.iter().copied().fold(0.0, f64::max), &number.members)
                && number
                    .circuits
                    .iter()
                    .zip(own)
                    .all(|(circuit, value)| gives(value, &circuit.members))
        })
    }
}

/// By its formula, or else from its cells.
pub fn value_of(circuit: &Circuit, values: &[f64]) -> f64 {
    if let Some(total) = &circuit.total {
        return total.value(|atom| values[atom]);
    }
    let mut matrix = Matrix::zeros(circuit.members.len(), circuit.members.len());
    let place = |compartment: usize| {
        circuit
            .members
            .iter()
            .position(|&own| own == compartment)
            .unwrap_or(0)
    };
    for cell in &circuit.cells {
        matrix[(place(cell.ends.1), place(cell.ends.0))] = cell.total.value(|atom| values[atom]);
    }
    spectral_radius(&matrix).map_or(f64::NAN, |radius| {
        radius.powf(1.0 / circuit.generations as f64)
    })
}
