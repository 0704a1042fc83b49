//! Expressions as products of powers, kept as short as a careful author would keep them.
//!
//! Each part carries its values at a few arbitrary points. Those show that a sum is zero, or is one met before.

use crate::numerics::graph::{Binary, NodeId, Unary};
use std::collections::BTreeMap;

/// The most terms that brackets are multiplied out to, in search of a shorter form.
const MOST_OPENED: usize = 48;
/// What is left of terms that cancel, against their size.
const ROUNDING: f64 = 1e-11;

/// At three arbitrary points, and then in the scenario.
pub type Probe = [f64; 4];

#[derive(Clone, Debug, PartialEq)]
pub struct Product {
    pub number: f64,
    /// The place of each atom, with its power, which is never 0.
    pub factors: BTreeMap<usize, i32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Leaf {
    Parameter(usize),
    /// What a `let` names.
    Named(NodeId),
    /// A compartment without disease.
    State(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Atom {
    Leaf(Leaf),
    /// With one term, it is only brackets.
    Sum(Vec<Product>),
    Unary(Unary, Product),
    Binary(Binary, Product, Product),
}

pub struct Entry {
    pub atom: Atom,
    probe: Probe,
    size: usize,
    /// The compartments that it depends on.
    states: Vec<usize>,
}

#[derive(Default)]
pub struct Algebra {
    /// Each after its parts.
    pub atoms: Vec<Entry>,
}

impl Product {
    pub fn number(number: f64) -> Self {
        Self {
            number,
            factors: BTreeMap::new(),
        }
    }

    pub fn of(atom: usize, power: i32) -> Self {
        Self {
            number: 1.0,
            factors: BTreeMap::from([(atom, power)]),
        }
    }

    pub fn is_zero(&self) -> bool {
        self.number == 0.0
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut factors = self.factors.clone();
        for (&atom, &power) in &other.factors {
            let sum = factors.entry(atom).or_insert(0);
            *sum = sum.saturating_add(power);
        }
        let number = self.number * other.number;
        factors.retain(|_, power| *power != 0 && number != 0.0);
        Self { number, factors }
    }

    pub fn scaled(&self, factor: f64) -> Self {
        self.times(&Self::number(factor))
    }

    /// The power must not be 0.
    pub fn power(&self, power: i32) -> Self {
        let factors = self
            .factors
            .iter()
            .map(|(&atom, own)| (atom, own.saturating_mul(power)))
            .collect();
        Self {
            number: self.number.powi(power),
            factors,
        }
    }

    pub fn over(&self, other: &Self) -> Self {
        self.times(&other.power(-1))
    }

    pub fn value(&self, of_atom: impl Fn(usize) -> f64) -> f64 {
        self.factors
            .iter()
            .fold(self.number, |product, (&atom, &power)| {
                product * of_atom(atom).powi(power)
            })
    }
}

impl Atom {
    pub fn parts(&self) -> Vec<&Product> {
        match self {
            Self::Leaf(_) => Vec::new(),
            Self::Sum(terms) => terms.iter().collect(),
            Self::Unary(_, a) => vec![a],
            Self::Binary(_, a, b) => vec![a, b],
        }
    }

    fn value(&self, leaf: impl Fn(Leaf) -> f64, of_atom: impl Fn(usize) -> f64 + Copy) -> f64 {
        match self {
            Self::Leaf(own) => leaf(*own),
            Self::Sum(terms) => terms.iter().map(|term| term.value(of_atom)).sum(),
            Self::Unary(op, a) => op.apply(a.value(of_atom)),
            Self::Binary(op, a, b) => op.apply(a.value(of_atom), b.value(of_atom)),
        }
    }
}

/// Adds up like terms, in the order in which they first come.
fn collected(terms: Vec<Product>) -> Vec<Product> {
    let mut sums: indexmap::IndexMap<BTreeMap<usize, i32>, (f64, f64)> = indexmap::IndexMap::new();
    for Product { number, factors } in terms {
        let (sum, size) = sums.entry(factors).or_default();
        (*sum, *size) = (*sum + number, *size + number.abs());
    }
    let kept = sums
        .into_iter()
        .filter(|(_, (sum, size))| sum.abs() > 1e-13 * size);
    kept.map(|(factors, (number, _))| Product { number, factors })
        .collect()
}

impl Algebra {
    pub fn probe(&self, product: &Product) -> Probe {
        std::array::from_fn(|point| product.value(|atom| self.atoms[atom].probe[point]))
    }

    /// In the scenario.
    pub fn present(&self, product: &Product) -> f64 {
        self.probe(product)[3]
    }

    /// The names and numbers that it takes to write.
    pub fn size(&self, product: &Product) -> usize {
        let own = usize::from(product.number.abs() != 1.0 || product.factors.is_empty());
        product.factors.keys().fold(own, |size, &atom| {
            size.saturating_add(self.atoms[atom].size)
        })
    }

    pub fn states_in(&self, product: &Product) -> impl Iterator<Item = usize> {
        product
            .factors
            .keys()
            .flat_map(|&atom| self.atoms[atom].states.iter().copied())
    }

    pub fn depends(&self, atom: usize, state: usize) -> bool {
        self.atoms[atom].states.contains(&state)
    }

    /// The value of every atom, given those of the leaves.
    pub fn values(&self, leaf: impl Fn(Leaf) -> f64) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::with_capacity(self.atoms.len());
        for entry in &self.atoms {
            values.push(entry.atom.value(&leaf, |atom| values[atom]));
        }
        values
    }

    fn add(&mut self, atom: Atom, probe: Probe) -> Product {
        let own = if let Atom::Leaf(Leaf::State(state)) = atom {
            Some(state)
        } else {
            None
        };
        let mut states: Vec<usize> = atom
            .parts()
            .into_iter()
            .flat_map(|part| self.states_in(part))
            .chain(own)
            .collect();
        states.sort_unstable();
        states.dedup();
        let size = atom
            .parts()
            .into_iter()
            .fold(0, |size: usize, part| size.saturating_add(self.size(part)))
            .max(1);
        self.atoms.push(Entry {
            atom,
            probe,
            size,
            states,
        });
        Product::of(self.atoms.len() - 1, 1)
    }

    /// An atom about which no more is known than its value in the scenario.
    fn opaque(&mut self, atom: Atom, value: f64) -> Product {
        if let Some(known) = self.atoms.iter().position(|own| own.atom == atom) {
            return Product::of(known, 1);
        }
        let arbitrary =
            |point: f64| 1.0 + 0.5 * ((self.atoms.len() as f64 + 1.0).powi(2) * point).sin();
        self.add(
            atom,
            [
                arbitrary(1.234_567),
                arbitrary(2.713_911),
                arbitrary(4.019_373),
                value,
            ],
        )
    }

    pub fn leaf(&mut self, leaf: Leaf, value: f64) -> Product {
        self.opaque(Atom::Leaf(leaf), value)
    }

    /// A name for a product.
    pub fn named(&mut self, node: NodeId, meaning: &Product) -> Product {
        let atom = Atom::Leaf(Leaf::Named(node));
        let known = self
            .atoms
            .iter()
            .position(|own| own.atom == atom)
            .map(|place| Product::of(place, 1));
        known.unwrap_or_else(|| self.add(atom, self.probe(meaning)))
    }

    /// A function of some products.
    pub fn call(&mut self, atom: Atom) -> Product {
        let value = atom.value(|_| f64::NAN, |own| self.atoms[own].probe[3]);
        if atom.parts().iter().all(|part| part.factors.is_empty()) {
            Product::number(value)
        } else {
            self.opaque(atom, value)
        }
    }

    /// The same in brackets, so that a power of it stays whole.
    pub fn bracketed(&mut self, product: &Product) -> Product {
        self.add(Atom::Sum(vec![product.clone()]), self.probe(product))
    }

    /// With names cleared out of the denominators, so that 1/a + 1/b is (b + a)/(a·b).
    pub fn sum(&mut self, terms: &[Product]) -> Product {
        self.sum_with(terms, true)
    }

    /// With each term left as it is, but for what all share.
    pub fn plain_sum(&mut self, terms: &[Product]) -> Product {
        self.sum_with(terms, false)
    }

    fn sum_with(&mut self, terms: &[Product], clears: bool) -> Product {
        let is_bare = |term: &Product| {
            term.factors.len() == 1 && term.factors.values().all(|&power| power == 1)
        };
        let present: Vec<&Product> = terms.iter().filter(|term| !term.is_zero()).collect();
        if let [only] = present[..] {
            return only.clone();
        }
        let flat = |term: &Product| {
            self.opened(term, 1)
                .filter(|_| is_bare(term))
                .unwrap_or_else(|| vec![term.clone()])
        };
        let terms = collected(present.into_iter().flat_map(flat).collect());
        let probes: Vec<Probe> = terms.iter().map(|term| self.probe(term)).collect();
        let cancels = |point: usize| {
            probes.iter().map(|own| own[point]).sum::<f64>().abs()
                <= ROUNDING * probes.iter().map(|own| own[point].abs()).sum::<f64>()
        };
        if (0..3).all(cancels) && probes.iter().flatten().all(|own| own.is_finite()) {
            return Product::number(0.0);
        }
        let opened = terms
            .iter()
            .map(|term| self.opened(term, 4))
            .collect::<Option<Vec<_>>>()
            .filter(|_| clears);
        let forms = [
            Some(terms),
            opened
                .map(|own| collected(own.concat()))
                .filter(|own| !own.is_empty()),
        ];
        let size = |(common, rest): &(Product, Vec<Product>)| {
            rest.iter().fold(self.size(common), |size, own| {
                size.saturating_add(self.size(own))
            })
        };
        let shortest = forms
            .into_iter()
            .flatten()
            .map(|terms| self.factored(terms, clears))
            .min_by_key(size);
        let (common, rest) = shortest.unwrap_or((Product::number(0.0), Vec::new()));
        common.times(&self.sum_atom(rest))
    }

    /// The terms of a product with its brackets multiplied out, so many levels deep.
    fn opened(&self, product: &Product, depth: u32) -> Option<Vec<Product>> {
        let mut terms = vec![Product::number(product.number)];
        for (&atom, &power) in &product.factors {
            let inner = match &self.atoms[atom].atom {
                Atom::Sum(inner) if power == 1 && depth > 0 => inner
                    .iter()
                    .map(|own| self.opened(own, depth - 1))
                    .collect::<Option<Vec<_>>>()?
                    .concat(),
                _ => vec![Product::of(atom, power)],
            };
            if terms.len() * inner.len() > MOST_OPENED {
                return None;
            }
            terms = terms
                .iter()
                .flat_map(|term| inner.iter().map(|own| term.times(own)))
                .collect();
        }
        Some(terms)
    }

    /// What the terms share, and what is left of each.
    fn factored(&self, terms: Vec<Product>, clears: bool) -> (Product, Vec<Product>) {
        let first = terms[0].number.abs();
        let is_shared = terms
            .iter()
            .all(|term| (term.number.abs() - first).abs() <= 1e-14 * first);
        let mut common = Product::number(if is_shared { first } else { 1.0 });
        for &atom in terms.iter().flat_map(|term| term.factors.keys()) {
            let powers = || {
                terms
                    .iter()
                    .map(|term| term.factors.get(&atom).copied().unwrap_or(0))
            };
            let (least, most) = (powers().min().unwrap_or(0), powers().max().unwrap_or(0));
            let is_cleared = clears && matches!(self.atoms[atom].atom, Atom::Leaf(_));
            let power = if least > 0 || is_cleared {
                least
            } else {
                most.min(0)
            };
            common.factors.extend((power != 0).then_some((atom, power)));
        }
        let rest = terms.iter().map(|term| term.over(&common)).collect();
        (common, rest)
    }

    /// The atom is positive in the scenario, and its positive terms come first.
    fn sum_atom(&mut self, mut terms: Vec<Product>) -> Product {
        if let [only] = &terms[..] {
            return only.clone();
        }
        let probe: Probe =
            std::array::from_fn(|point| terms.iter().map(|term| self.probe(term)[point]).sum());
        for sign in [1.0, -1.0] {
            let is_same = |own: &Entry| {
                matches!(own.atom, Atom::Sum(_))
                    && (0..3).all(|point| {
                        (sign * own.probe[point] / probe[point] - 1.0).abs() < ROUNDING
                    })
            };
            if let Some(known) = self.atoms.iter().position(is_same) {
                return Product::of(known, 1).scaled(sign);
            }
        }
        let sign = if probe[3] < 0.0 { -1.0 } else { 1.0 };
        terms.iter_mut().for_each(|term| term.number *= sign);
        terms.sort_by_key(|term| (term.number < 0.0, !term.factors.is_empty()));
        self.add(Atom::Sum(terms), probe.map(|value| sign * value))
            .scaled(sign)
    }
}
