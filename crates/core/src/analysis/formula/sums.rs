//! Addition in the algebra. It takes out common factors, and keeps the shorter of two forms.
//!
//! It multiplies out only a few levels, to look for a shorter form, and otherwise factors.

use super::algebra::{Algebra, Atom, Product, RANDOM_POINTS, SCENARIO_POINT, Samples};
use crate::numerics::graph::monomial::{collect_like_terms, distribute};
use crate::numerics::like_terms::Total;

/// How far brackets are multiplied out in search of a shorter form.
const MAX_EXPANDED_TERMS: usize = 48;
const MAX_EXPANSION_DEPTH: u32 = 4;
/// Like terms cancel when their sum is below this share of their absolute values.
const CANCELLATION_TOLERANCE: f64 = 1e-13;
/// The relative difference below which two samples count as equal.
const SAMPLE_TOLERANCE: f64 = 1e-11;

/// What a sum does with the symbols in its terms' denominators.
#[derive(Clone, Copy, PartialEq)]
enum Denominators {
    /// Makes a common denominator of them, and also tries multiplying brackets out.
    Combine,
    Keep,
}

/// `common_factor` times the sum of `terms`.
struct FactoredSum {
    common_factor: Product,
    terms: Vec<Product>,
}

impl Algebra {
    /// A sum over a common denominator of symbols, so that 1/a + 1/b is (b + a)/(a·b).
    pub fn sum(&mut self, terms: &[Product]) -> Product {
        self.simplified_sum(terms, Denominators::Combine)
    }

    /// A sum whose terms stay as they are, except for the factors that all of them share.
    pub fn plain_sum(&mut self, terms: &[Product]) -> Product {
        self.simplified_sum(terms, Denominators::Keep)
    }

    fn simplified_sum(&mut self, terms: &[Product], denominators: Denominators) -> Product {
        let nonzero: Vec<&Product> = terms.iter().filter(|term| !term.is_zero()).collect();
        if let [only] = nonzero[..] {
            return only.clone();
        }
        let terms = collect_like_terms(self.flatten_sums(&nonzero), CANCELLATION_TOLERANCE);
        if self.is_identically_zero(&terms) {
            return Product::constant(0.0);
        }

        let mut shortest = self.factor_out(&terms, denominators);
        if denominators == Denominators::Combine
            && let Some(expanded) = self.expand_all(&terms, MAX_EXPANSION_DEPTH)
        {
            let expanded = collect_like_terms(expanded, CANCELLATION_TOLERANCE);
            if !expanded.is_empty() {
                let alternative = self.factor_out(&expanded, denominators);
                if self.factored_size(&alternative) < self.factored_size(&shortest) {
                    shortest = alternative;
                }
            }
        }
        shortest
            .common_factor
            .times(&self.intern_sum(shortest.terms))
    }

    /// Replaces each term that is a number times a single sum by the terms of that sum.
    fn flatten_sums(&self, terms: &[&Product]) -> Vec<Product> {
        let mut flat = Vec::new();
        for &term in terms {
            let is_single_atom = term.factors.values().eq([&1]);
            if is_single_atom && let Some(inner_terms) = self.expand(term, 1) {
                flat.extend(inner_terms);
            } else {
                flat.push(term.clone());
            }
        }
        flat
    }

    /// Whether the terms cancel at every pseudo-random point, and are finite at all points.
    fn is_identically_zero(&self, terms: &[Product]) -> bool {
        let samples: Vec<Samples> = terms.iter().map(|term| self.samples(term)).collect();
        let cancels_at = |point: usize| {
            Total::of(samples.iter().map(|term| term[point])).cancels(SAMPLE_TOLERANCE)
        };
        let is_finite = samples.iter().flatten().all(|sample| sample.is_finite());
        is_finite && (0..RANDOM_POINTS).all(cancels_at)
    }

    /// The terms of a product with its brackets multiplied out, `depth` levels deep; `None` if
    /// they are too many.
    fn expand(&self, product: &Product, depth: u32) -> Option<Vec<Product>> {
        let mut terms = vec![Product::constant(product.number)];
        for (&atom, &exponent) in &product.factors {
            let factor_terms = match self.atom(atom) {
                Atom::Sum(inner) if exponent == 1 && depth > 0 => {
                    self.expand_all(inner, depth - 1)?
                }
                _ => vec![Product::factor(atom, exponent)],
            };
            if terms.len() * factor_terms.len() > MAX_EXPANDED_TERMS {
                return None;
            }
            terms = distribute(&terms, &factor_terms);
        }
        Some(terms)
    }

    fn expand_all(&self, terms: &[Product], depth: u32) -> Option<Vec<Product>> {
        let mut expanded = Vec::new();
        for term in terms {
            expanded.extend(self.expand(term, depth)?);
        }
        Some(expanded)
    }

    /// Takes the common factor out of some terms, of which there must be at least one.
    fn factor_out(&self, terms: &[Product], denominators: Denominators) -> FactoredSum {
        let coefficient = terms[0].number.abs();
        let is_shared = terms
            .iter()
            .all(|term| (term.number.abs() - coefficient).abs() <= 1e-14 * coefficient);
        let mut common_factor = Product::constant(if is_shared { coefficient } else { 1.0 });
        for &atom in terms.iter().flat_map(|term| term.factors.keys()) {
            let exponents = terms.iter().map(|term| term.exponent_of(atom));
            let lowest = exponents.clone().min().unwrap_or(0);
            let highest = exponents.max().unwrap_or(0);
            let is_combined = denominators == Denominators::Combine && self.is_symbol(atom);
            let exponent = if lowest > 0 || is_combined {
                lowest
            } else {
                highest.min(0)
            };
            if exponent != 0 {
                common_factor.factors.insert(atom, exponent);
            }
        }
        FactoredSum {
            terms: terms.iter().map(|term| term.over(&common_factor)).collect(),
            common_factor,
        }
    }

    fn factored_size(&self, sum: &FactoredSum) -> usize {
        self.size(&sum.common_factor)
            .saturating_add(self.total_size(&sum.terms))
    }

    /// A sum as ±1 times an atom, which is an existing one if that has the same samples. A new atom
    /// is positive in the scenario, and its positive terms come first.
    fn intern_sum(&mut self, mut terms: Vec<Product>) -> Product {
        if let [only] = &terms[..] {
            return only.clone();
        }
        let samples: Samples =
            std::array::from_fn(|point| terms.iter().map(|term| self.samples(term)[point]).sum());
        for sign in [1.0, -1.0] {
            let is_equal = |other: &Samples| {
                (0..RANDOM_POINTS).all(|point| {
                    (sign * other[point] / samples[point] - 1.0).abs() < SAMPLE_TOLERANCE
                })
            };
            if let Some(existing) = self.find_sum(is_equal) {
                return existing.scaled(sign);
            }
        }

        let sign = if samples[SCENARIO_POINT] < 0.0 {
            -1.0
        } else {
            1.0
        };
        for term in &mut terms {
            term.number *= sign;
        }
        terms.sort_by_key(|term| (term.number < 0.0, !term.is_constant()));
        let atom = self.push(Atom::Sum(terms), samples.map(|sample| sign * sample));
        atom.scaled(sign)
    }
}
