//! Products of the algebra as polynomials and rational functions of their unknowns.

use super::algebra::{Algebra, Atom, AtomId, Product};

const MAX_DEGREE: usize = 6;

impl Algebra {
    pub fn is_variable(&self, atom: AtomId) -> bool {
        self.has_states(&Product::factor(atom, 1))
    }

    /// The same product, with no unknown in a denominator inside any sum.
    pub fn over_common_denominator(&mut self, product: &Product) -> Product {
        let mut result = Product::constant(product.number);
        for (&atom, &exponent) in &product.factors {
            let factor = match self.atom(atom).clone() {
                Atom::Sum(terms) if self.is_variable(atom) => self.sum_of_fractions(&terms),
                _ => Product::factor(atom, 1),
            };
            result = result.times(&factor.pow(exponent));
        }
        result
    }

    fn sum_of_fractions(&mut self, terms: &[Product]) -> Product {
        let terms: Vec<Product> = terms
            .iter()
            .map(|term| self.over_common_denominator(term))
            .collect();
        let mut reciprocal = Product::constant(1.0);
        for (&atom, &exponent) in terms.iter().flat_map(|term| &term.factors) {
            if exponent < reciprocal.exponent_of(atom) && self.is_variable(atom) {
                reciprocal.factors.insert(atom, exponent);
            }
        }
        let numerators: Vec<Product> = terms.iter().map(|term| term.over(&reciprocal)).collect();
        let numerator = self.plain_sum(&numerators);
        self.refactored(&numerator).times(&reciprocal)
    }

    /// Once a sum has lost its common factor, its terms may merge and show another.
    fn refactored(&mut self, product: &Product) -> Product {
        let mut result = Product::constant(product.number);
        for (&atom, &exponent) in &product.factors {
            let factor = match self.atom(atom).clone() {
                Atom::Sum(terms) => self.plain_sum(&terms),
                _ => Product::factor(atom, 1),
            };
            result = result.times(&factor.pow(exponent));
        }
        result
    }

    /// The coefficient of each power of `unknown`, from 0 up to the degree. `None` unless the product
    /// is a polynomial of low degree in it.
    pub fn coefficients(&mut self, product: &Product, unknown: usize) -> Option<Vec<Product>> {
        let mut constant_part = product.clone();
        constant_part
            .factors
            .retain(|&atom, _| !self.depends_on(atom, unknown));
        let mut polynomial = vec![constant_part];
        for (&atom, &exponent) in &product.factors {
            if !self.depends_on(atom, unknown) {
                continue;
            }
            let factor = self.atom_coefficients(atom, unknown)?;
            for _ in 0..u32::try_from(exponent).ok()? {
                polynomial = self.multiply(&polynomial, &factor)?;
            }
        }
        Some(polynomial)
    }

    fn atom_coefficients(&mut self, atom: AtomId, unknown: usize) -> Option<Vec<Product>> {
        let terms = match self.atom(atom).clone() {
            Atom::Symbol(_) => return Some(vec![Product::constant(0.0), Product::constant(1.0)]),
            Atom::Sum(terms) => terms,
            Atom::Unary(..) | Atom::Binary(..) => return None,
        };
        let mut by_power = vec![Vec::new(); MAX_DEGREE + 1];
        for term in &terms {
            for (power, coefficient) in self.coefficients(term, unknown)?.into_iter().enumerate() {
                by_power[power].push(coefficient);
            }
        }
        Some(self.add_up(&by_power))
    }

    fn multiply(&mut self, left: &[Product], right: &[Product]) -> Option<Vec<Product>> {
        let mut by_power = vec![Vec::new(); MAX_DEGREE + 1];
        for (left_power, left) in left.iter().enumerate() {
            for (right_power, right) in right.iter().enumerate() {
                by_power
                    .get_mut(left_power + right_power)?
                    .push(left.times(right));
            }
        }
        Some(self.add_up(&by_power))
    }

    fn add_up(&mut self, by_power: &[Vec<Product>]) -> Vec<Product> {
        let mut polynomial: Vec<Product> = by_power.iter().map(|terms| self.sum(terms)).collect();
        while polynomial.len() > 1 && polynomial.last().is_some_and(Product::is_zero) {
            polynomial.pop();
        }
        polynomial
    }
}
