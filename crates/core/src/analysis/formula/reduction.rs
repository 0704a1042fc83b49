//! Reduces a component of the infection graph to a small matrix, and finds its spectral radius in
//! closed form (graph reduction: de-Camino-Beck, Lewis and van den Driessche 2009).

use super::algebra::{Algebra, Atom, Product, RANDOM_POINTS};
use super::infection_graph::{Ends, InfectionGraph};
use super::routes::{Route, RouteFinder, RouteMatrix, route_gain};
use crate::numerics::graph::{Binary, Unary};
use crate::numerics::linalg::{Matrix, spectral_radius};
use std::collections::BTreeMap;

/// An entry of the reduced matrix: the routes from one compartment to another, and their sum.
pub struct ReducedEntry {
    pub ends: Ends,
    pub routes: Vec<Route>,
    pub total: Product,
}

/// A strongly connected component of the infection graph, with its reproduction number.
pub struct Component {
    pub members: Vec<usize>,
    /// The generations of infection in each route. The reproduction number is this root of the
    /// reduced matrix's spectral radius.
    pub generations: usize,
    pub entries: Vec<ReducedEntry>,
    /// The reproduction number, if it has a closed form.
    pub formula: Option<Product>,
}

impl Component {
    /// Infection may visit classes of compartments in turn, as it does hosts and vectors. The
    /// reduced matrix follows the smallest class through one whole cycle.
    ///
    /// `None` if the routes are too many, or if one has no end.
    pub fn reduce(
        graph: &InfectionGraph,
        algebra: &mut Algebra,
        members: Vec<usize>,
    ) -> Option<Self> {
        let mut finder = RouteFinder::new(graph, algebra, &members);
        let next_generation = finder.next_generation()?;
        let classes = cyclic_classes(&next_generation)?;
        let generations = classes.len();
        let kept = classes.into_iter().min_by_key(Vec::len)?;

        // This starts as the identity on the kept class.
        let mut whole_cycle = RouteMatrix::new();
        for &node in &kept {
            whole_cycle.insert(
                Ends {
                    from: node,
                    to: node,
                },
                vec![Route::new()],
            );
        }
        for _ in 0..generations {
            whole_cycle = finder.concatenate(&whole_cycle, &next_generation)?;
        }

        let mut entries = Vec::new();
        for (ends, routes) in whole_cycle {
            let gains: Vec<Product> = routes.iter().map(|route| route_gain(route)).collect();
            let total = algebra.plain_sum(&gains);
            entries.push(ReducedEntry {
                ends,
                routes,
                total,
            });
        }
        let matrix = SymbolicMatrix::new(kept, &entries);
        let radius = if matrix.has_rank_one(algebra) {
            // The spectral radius is the trace, so only the diagonal is worth showing.
            entries.retain(|entry| entry.ends.from == entry.ends.to);
            Some(matrix.trace(algebra))
        } else {
            matrix.quadratic_radius(algebra)
        };
        Some(Self {
            members,
            generations,
            entries,
            formula: radius.map(|radius| nth_root(algebra, radius, generations)),
        })
    }

    /// The reproduction number, from the formula if there is one and otherwise from the entries.
    pub fn evaluate(&self, atom_values: &[f64]) -> f64 {
        let evaluate = |product: &Product| product.evaluate(|atom| atom_values[atom]);
        if let Some(formula) = &self.formula {
            return evaluate(formula);
        }
        let index_of = |compartment: usize| {
            let index = self
                .members
                .iter()
                .position(|&member| member == compartment);
            index.unwrap_or(0)
        };
        let mut matrix = Matrix::zeros(self.members.len(), self.members.len());
        for entry in &self.entries {
            matrix[(index_of(entry.ends.to), index_of(entry.ends.from))] = evaluate(&entry.total);
        }
        spectral_radius(&matrix).map_or(f64::NAN, |radius| {
            radius.powf(1.0 / self.generations as f64)
        })
    }
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The cyclic classes of an irreducible matrix. Their number is its period: the greatest common
/// divisor of the differences between the depths at which a search meets the same node.
fn cyclic_classes(matrix: &RouteMatrix) -> Option<Vec<Vec<usize>>> {
    let root = matrix.keys().next()?.from;
    let mut depths: BTreeMap<usize, usize> = BTreeMap::new();
    let mut period = 0;
    let mut stack = vec![(root, 0)];
    while let Some((node, depth)) = stack.pop() {
        if let Some(first_depth) = depths.get(&node) {
            period = gcd(period, first_depth.abs_diff(depth));
            continue;
        }
        depths.insert(node, depth);
        for (ends, _) in matrix.range(Ends::starting_at(node)) {
            stack.push((ends.to, depth + 1));
        }
    }
    if period == 0 {
        return None;
    }
    let mut classes = vec![Vec::new(); period];
    for (node, depth) in depths {
        classes[depth % period].push(node);
    }
    Some(classes)
}

fn nth_root(algebra: &mut Algebra, radicand: Product, degree: usize) -> Product {
    match degree {
        1 => radicand,
        2 => algebra.call(Atom::Unary(Unary::Sqrt, radicand)),
        _ => {
            let exponent = Product::constant(1.0 / degree as f64);
            algebra.call(Atom::Binary(Binary::Pow, radicand, exponent))
        }
    }
}

/// A sparse square matrix whose rows and columns are the compartments `nodes`.
struct SymbolicMatrix {
    nodes: Vec<usize>,
    entries: BTreeMap<Ends, Product>,
}

impl SymbolicMatrix {
    fn new(nodes: Vec<usize>, entries: &[ReducedEntry]) -> Self {
        let totals = entries
            .iter()
            .map(|entry| (entry.ends, entry.total.clone()));
        Self {
            nodes,
            entries: totals.collect(),
        }
    }

    fn get(&self, from: usize, to: usize) -> Product {
        let entry = self.entries.get(&Ends { from, to });
        entry.cloned().unwrap_or(Product::constant(0.0))
    }

    /// Whether it is 1 × 1, or is full with every 2 × 2 minor through its first entry zero.
    fn has_rank_one(&self, algebra: &Algebra) -> bool {
        if self.nodes.len() == 1 {
            return true;
        }
        let has_zero_minor = |&Ends { from, to }: &Ends| {
            let first = self.nodes[0];
            let diagonal = self.get(from, to).times(&self.get(first, first));
            let antidiagonal = self.get(from, first).times(&self.get(first, to));
            let ratios = algebra.samples(&diagonal.over(&antidiagonal));
            ratios[..RANDOM_POINTS]
                .iter()
                .all(|ratio| (ratio - 1.0).abs() < 1e-10)
        };
        self.entries.len() == self.nodes.len().pow(2) && self.entries.keys().all(has_zero_minor)
    }

    fn trace(&self, algebra: &mut Algebra) -> Product {
        let diagonal: Vec<Product> = self
            .nodes
            .iter()
            .map(|&node| self.get(node, node))
            .collect();
        algebra.plain_sum(&diagonal)
    }

    /// With two nodes, or with a hub that every entry touches, the spectral radius is the larger
    /// root of a quadratic: (a + d + √((a − d)² + 4bc))/2. `None` for any other matrix.
    fn quadratic_radius(&self, algebra: &mut Algebra) -> Option<Product> {
        let is_hub = |&node: &usize| {
            let touches_node = |ends: &Ends| ends.from == node || ends.to == node;
            self.nodes.len() == 2 || self.entries.keys().all(touches_node)
        };
        let hub = self.nodes.iter().copied().find(is_hub)?;
        let spokes: Vec<usize> = self
            .nodes
            .iter()
            .copied()
            .filter(|&node| node != hub)
            .collect();
        let round_trips: Vec<Product> = spokes
            .iter()
            .map(|&spoke| self.get(hub, spoke).times(&self.get(spoke, hub)))
            .collect();

        let a = self.get(hub, hub);
        let d = self.get(spokes[0], spokes[0]);
        let bc = algebra.plain_sum(&round_trips);
        let a_minus_d = algebra.plain_sum(&[a.clone(), d.negated()]);
        let discriminant = algebra.plain_sum(&[a_minus_d.pow(2), bc.scaled(4.0)]);
        let square_root = algebra.call(Atom::Unary(Unary::Sqrt, discriminant));
        Some(algebra.plain_sum(&[a, d, square_root]).scaled(0.5))
    }
}
