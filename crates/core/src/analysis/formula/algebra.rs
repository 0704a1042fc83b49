//! A small computer algebra whose expressions stay factored: products of powers of shared atoms.
//!
//! Each atom carries its values at a few pseudo-random points. Those show that a sum is zero, or is
//! equal to an earlier one (probabilistic identity testing, Schwartz 1980).
//!
//! It shares its monomials with `numerics::graph::terms`. That module and the polynomials of
//! `language::equations` multiply everything out, which would make a formula too long to read.

use crate::numerics::graph::monomial::Monomial;
use crate::numerics::graph::{Binary, NodeId, Unary};

/// The index of an atom in its [`Algebra`].
pub type AtomId = usize;

/// A coefficient times powers of atoms. Every expression has this form, since a sum is an atom.
pub type Product = Monomial<AtomId>;

pub const RANDOM_POINTS: usize = 3;
/// The index of the scenario's value among [`Samples`].
pub const SCENARIO_POINT: usize = RANDOM_POINTS;

/// An expression's values at the pseudo-random points, and then in the scenario.
pub type Samples = [f64; RANDOM_POINTS + 1];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Symbol {
    Parameter(usize),
    /// The name that a `let` gives to this node.
    Let(NodeId),
    /// A compartment's value. Past the compartments, a further unknown, which is written by an alias.
    State(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Atom {
    Symbol(Symbol),
    /// With one term, it is only a pair of brackets.
    Sum(Vec<Product>),
    Unary(Unary, Product),
    Binary(Binary, Product, Product),
}

impl Atom {
    pub fn operands(&self) -> Vec<&Product> {
        match self {
            Self::Symbol(_) => Vec::new(),
            Self::Sum(terms) => terms.iter().collect(),
            Self::Unary(_, argument) => vec![argument],
            Self::Binary(_, left, right) => vec![left, right],
        }
    }

    fn evaluate(
        &self,
        symbol_value: impl Fn(Symbol) -> f64,
        atom_value: impl Fn(AtomId) -> f64 + Copy,
    ) -> f64 {
        match self {
            Self::Symbol(symbol) => symbol_value(*symbol),
            Self::Sum(terms) => terms.iter().map(|term| term.evaluate(atom_value)).sum(),
            Self::Unary(op, argument) => op.apply(argument.evaluate(atom_value)),
            Self::Binary(op, left, right) => {
                op.apply(left.evaluate(atom_value), right.evaluate(atom_value))
            }
        }
    }
}

/// What a kept name stands for.
pub struct LetDefinition {
    pub node: NodeId,
    pub value: Product,
}

struct StoredAtom {
    atom: Atom,
    samples: Samples,
    /// See [`Algebra::size`].
    size: usize,
    /// The compartments that it depends on.
    states: Vec<usize>,
}

/// The atoms of some expressions. Factors are written in the order in which their atoms were added.
#[derive(Default)]
pub struct Algebra {
    /// Each comes after the atoms of its operands.
    atoms: Vec<StoredAtom>,
}

impl Algebra {
    pub fn atom(&self, id: AtomId) -> &Atom {
        &self.atoms[id].atom
    }

    pub fn is_symbol(&self, id: AtomId) -> bool {
        matches!(self.atom(id), Atom::Symbol(_))
    }

    pub fn samples(&self, product: &Product) -> Samples {
        std::array::from_fn(|point| product.evaluate(|atom| self.atoms[atom].samples[point]))
    }

    pub fn scenario_value(&self, product: &Product) -> f64 {
        self.samples(product)[SCENARIO_POINT]
    }

    /// The number of names and numbers that it takes to write a product.
    pub fn size(&self, product: &Product) -> usize {
        let has_written_coefficient = product.number.abs() != 1.0 || product.is_constant();
        let mut size = usize::from(has_written_coefficient);
        for &atom in product.factors.keys() {
            size = size.saturating_add(self.atoms[atom].size);
        }
        size
    }

    pub fn total_size<'p>(&self, products: impl IntoIterator<Item = &'p Product>) -> usize {
        let sizes = products.into_iter().map(|product| self.size(product));
        sizes.fold(0, usize::saturating_add)
    }

    /// The compartments that a product depends on, perhaps with repeats.
    pub fn states_in(&self, product: &Product) -> impl Iterator<Item = usize> {
        product
            .factors
            .keys()
            .flat_map(|&atom| self.atoms[atom].states.iter().copied())
    }

    pub fn has_states(&self, product: &Product) -> bool {
        self.states_in(product).next().is_some()
    }

    pub fn depends_on(&self, atom: AtomId, state: usize) -> bool {
        self.atoms[atom].states.contains(&state)
    }

    /// The atoms that some products use, however deeply, each after those that it uses.
    pub fn atoms_in<'p>(
        &self,
        products: impl IntoIterator<Item = &'p Product>,
        lets: &[LetDefinition],
    ) -> Vec<AtomId> {
        let mut is_used = vec![false; self.atoms.len()];
        let mark = |product: &Product, is_used: &mut [bool]| {
            for &atom in product.factors.keys() {
                is_used[atom] = true;
            }
        };
        for product in products {
            mark(product, &mut is_used);
        }
        // An atom uses only earlier ones, so one backward pass reaches them all.
        for id in (0..is_used.len()).rev() {
            if is_used[id] {
                for product in self
                    .atom(id)
                    .operands()
                    .into_iter()
                    .chain(self.definition(id, lets))
                {
                    mark(product, &mut is_used);
                }
            }
        }
        (0..is_used.len()).filter(|&id| is_used[id]).collect()
    }

    /// `None` unless the atom is the name of one of `lets`.
    pub fn definition<'l>(&self, id: AtomId, lets: &'l [LetDefinition]) -> Option<&'l Product> {
        let definition = lets
            .iter()
            .find(|definition| *self.atom(id) == Atom::Symbol(Symbol::Let(definition.node)))?;
        Some(&definition.value)
    }

    /// The value of every atom, given those of the symbols.
    pub fn atom_values(&self, symbol_value: impl Fn(Symbol) -> f64) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::with_capacity(self.atoms.len());
        for stored in &self.atoms {
            values.push(stored.atom.evaluate(&symbol_value, |atom| values[atom]));
        }
        values
    }

    /// Adds an atom without looking for an equal one.
    pub(super) fn push(&mut self, atom: Atom, samples: Samples) -> Product {
        let mut states = Vec::new();
        for operand in atom.operands() {
            states.extend(self.states_in(operand));
        }
        if let Atom::Symbol(Symbol::State(state)) = atom {
            states.push(state);
        }
        states.sort_unstable();
        states.dedup();
        let size = self.total_size(atom.operands()).max(1);
        self.atoms.push(StoredAtom {
            atom,
            samples,
            size,
            states,
        });
        Product::factor(self.atoms.len() - 1, 1)
    }

    /// The first atom that is written in exactly this way.
    fn find(&self, atom: &Atom) -> Option<Product> {
        let id = self.atoms.iter().position(|stored| stored.atom == *atom)?;
        Some(Product::factor(id, 1))
    }

    /// The atom of an unknown, if it has been used.
    pub fn unknown(&self, state: usize) -> Option<AtomId> {
        self.atoms
            .iter()
            .position(|stored| stored.atom == Atom::Symbol(Symbol::State(state)))
    }

    /// The first sum whose samples `is_match` accepts.
    pub(super) fn find_sum(&self, is_match: impl Fn(&Samples) -> bool) -> Option<Product> {
        let id = self
            .atoms
            .iter()
            .position(|stored| matches!(stored.atom, Atom::Sum(_)) && is_match(&stored.samples))?;
        Some(Product::factor(id, 1))
    }

    /// An atom that is treated as an independent variable, with fresh pseudo-random samples.
    fn indeterminate(&mut self, atom: Atom, scenario_value: f64) -> Product {
        if let Some(existing) = self.find(&atom) {
            return existing;
        }
        let seed = (self.atoms.len() as f64 + 1.0).powi(2);
        let pseudo_random = |frequency: f64| 1.0 + 0.5 * (seed * frequency).sin();
        let samples = [
            pseudo_random(1.234_567),
            pseudo_random(2.713_911),
            pseudo_random(4.019_373),
            scenario_value,
        ];
        self.push(atom, samples)
    }

    /// `scenario_value` is ignored if the symbol exists already.
    pub fn symbol(&mut self, symbol: Symbol, scenario_value: f64) -> Product {
        self.indeterminate(Atom::Symbol(symbol), scenario_value)
    }

    /// The symbol of a `let`. It has the samples of its definition, so identities still show.
    pub fn let_symbol(&mut self, node: NodeId, definition: &Product) -> Product {
        let atom = Atom::Symbol(Symbol::Let(node));
        self.find(&atom)
            .unwrap_or_else(|| self.push(atom, self.samples(definition)))
    }

    /// A function of some products, which is folded to a number if they are all constant.
    pub fn call(&mut self, call: Atom) -> Product {
        let value = call.evaluate(
            |_| f64::NAN,
            |atom| self.atoms[atom].samples[SCENARIO_POINT],
        );
        if call.operands().into_iter().all(Product::is_constant) {
            Product::constant(value)
        } else {
            self.indeterminate(call, value)
        }
    }

    /// A product in brackets, so that a power of it is not distributed over its factors.
    pub fn bracketed(&mut self, product: &Product) -> Product {
        self.bracketed_sum(vec![product.clone()])
    }

    /// A sum in brackets whose terms keep their order and their signs. There must be at least one.
    pub fn bracketed_sum(&mut self, terms: Vec<Product>) -> Product {
        let samples =
            std::array::from_fn(|point| terms.iter().map(|term| self.samples(term)[point]).sum());
        self.push(Atom::Sum(terms), samples)
    }
}
