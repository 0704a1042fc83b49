//! Cuts an equation into gains and losses.

use super::algebra::{Algebra, Part, Product};
use crate::language::syntax::Term;

/// One term is multiplied out to at most this many.
const MOST_PARTS: usize = 400;

/// Multiplies a product out over each bracket that `opens` accepts, given the rest of the product and the bracket's terms.
fn multiplied_out(
    algebra: &Algebra<'_>,
    product: &Product,
    opens_names: bool,
    opens: impl Fn(&Product, &[Product]) -> bool,
) -> Vec<Product> {
    let (mut done, mut waiting) = (Vec::new(), vec![product.clone()]);
    for _ in 0..2 * MOST_PARTS {
        let Some(own) = waiting.pop() else { return done };
        let parts = |own: &Product| algebra.brackets(own).find(|found| opens(&found.0, &found.1)).map(|found| found.2);
        match parts(&own).or_else(|| opens_names.then(|| parts(&algebra.with_names_opened(&own)))?) {
            Some(parts) if waiting.len() + parts.len() > MOST_PARTS => break,
            Some(parts) => waiting.extend(parts.into_iter().rev()),
            None => done.push(own),
        }
    }
    vec![product.clone()]
}

fn state_factors(algebra: &Algebra<'_>, product: &Product) -> Vec<(Part, bool)> {
    product.factors.iter().copied().filter(|own| algebra.has_state(own.0)).collect()
}

/// The terms of a compartment's equation. A bracket with a minus in it is opened where it holds a gain and a loss, as in
/// `mu*(N - S)` and `(beta*S - gamma)*I`, and not where it is what is left of something, as in `a*y*(1 - x)`.
pub fn of_equation(algebra: &Algebra<'_>, root: Part, compartment: usize, name: &str) -> Vec<Product> {
    let has_state = |own: &Product| !state_factors(algebra, own).is_empty();
    let holds_gain_and_loss = |rest: &Product, parts: &[Product]| {
        let (taken, added): (Vec<&Product>, Vec<&Product>) = parts.iter().partition(|own| own.is_negative);
        let is_own = |part: Part| matches!(algebra.term(part), Term::Name(own) if own == name);
        let is_number = |own: &&Product| own.factors.iter().all(|own| matches!(algebra.term(own.0), Term::Number(_)));
        match state_factors(algebra, rest)[..] {
            _ if taken.is_empty() || added.is_empty() => false,
            ref all if all.iter().all(|own| own.1) => parts.iter().any(has_state),
            [(only, false)] if is_own(only) => {
                let has_plain_loss = taken.iter().any(|own| !has_state(own));
                let is_crowding =
                    !has_plain_loss && taken.iter().any(|own| algebra.states_in(own).contains(&compartment));
                let is_complement = added.iter().all(is_number) && !parts.iter().any(has_state);
                (has_plain_loss && added.iter().any(|own| has_state(own)))
                    || (rest.factors.len() == 1 && !is_crowding && !is_complement)
            }
            _ => false,
        }
    };
    let is_whole_sum = |rest: &Product, _: &[Product]| rest.factors.is_empty();
    let opens = |rest: &Product, parts: &[Product]| {
        holds_gain_and_loss(rest, parts) || (is_whole_sum(rest, parts) && parts.iter().any(|own| own.is_negative))
    };
    algebra.summands(root).iter().flat_map(|own| multiplied_out(algebra, own, true, opens)).collect()
}

/// A gain or a loss multiplied out over its plain sums. Births such as `mu*N` stay whole, or they would meet the deaths.
pub fn finer(algebra: &Algebra<'_>, product: &Product, compartment: usize, opens_names: bool) -> Vec<Product> {
    let opens = |rest: &Product, parts: &[Product]| {
        let is_births = || {
            let holds_own = |own: &Product| algebra.states_in(own).contains(&compartment);
            !rest.is_negative && state_factors(algebra, rest).is_empty() && parts.iter().any(holds_own)
        };
        parts.iter().all(|own| !own.is_negative) && !is_births()
    };
    multiplied_out(algebra, product, opens_names, opens)
}
