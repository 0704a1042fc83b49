//! Puts together the pieces that are one flow: those with the same ends, and one that only lessens another.

use super::polynomial::{Monomial, Polynomial, Powers, nearly_equal};
use super::sizes::Sizes;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// The pieces that one is tried against, for each of its divisors.
const MOST_CANDIDATES: usize = 64;

/// A flow, or a part of one.
pub struct Piece {
    pub from: Option<usize>,
    pub to: Option<usize>,
    /// The factors of the state in its simplest terms.
    pub states: Powers,
    pub rate: Polynomial,
    /// Whether it takes from the births of its source, and so needs no one to be there.
    pub is_diverted_birth: bool,
    /// Whether it is an unpaired loss less a share of itself, as `(1 - p)*mu*I` is.
    pub holds_gain: bool,
}

impl Piece {
    pub fn new(from: Option<usize>, to: Option<usize>, states: &Powers, rate: Polynomial) -> Self {
        Self {
            from,
            to,
            states: states.clone(),
            rate,
            is_diverted_birth: false,
            holds_gain: false,
        }
    }

    /// A loss to the outside, or a gain from there.
    pub fn outside(compartment: usize, is_loss: bool, states: &Powers, rate: Polynomial) -> Self {
        Self::new(
            is_loss.then_some(compartment),
            (!is_loss).then_some(compartment),
            states,
            rate,
        )
    }

    fn simplest_terms(&self) -> impl Iterator<Item = &Monomial> {
        self.rate
            .terms
            .iter()
            .filter(|term| term.states == self.states)
    }

    /// The products of the state that its terms have.
    fn shape(&self) -> Vec<Powers> {
        let mut shape: Vec<Powers> = self
            .rate
            .terms
            .iter()
            .map(|term| term.states.clone())
            .collect();
        shape.sort_unstable();
        shape.dedup();
        shape
    }

    fn coefficient(&self) -> Polynomial {
        self.simplest_terms()
            .map(|term| Monomial {
                states: Powers::default(),
                ..term.clone()
            })
            .collect()
    }
}

/// Whether a term looks like what a bracket takes from a simpler one. It must have a name or its number from that one,
/// and be no larger at the start. A gain must have all the names of the loss that it lessens.
pub fn is_taken_from(term: &Monomial, base: &Monomial, is_gain: bool, sizes: &Sizes) -> bool {
    let has_names = |term: &Monomial| term.rates.numerator().next().is_some();
    let has_same_number = nearly_equal(term.number.abs(), base.number.abs());
    let shared = term.rates.common(&base.rates);
    let is_alike = if is_gain && has_names(base) {
        base.rates.divides(&term.rates)
    } else if has_names(base) {
        // The second is as in `0.3*y*(N - x)`.
        shared.numerator().next().is_some() || has_same_number && !has_names(term)
    } else {
        // Any two terms may have the number 1.
        has_same_number
            && (base.number.abs() != 1.0
                || !shared.is_one()
                || base.rates.is_one() && !has_names(term))
    };
    is_alike && sizes.largest_at_start(&term.over(base)) <= 1.0 + 1e-9
}

pub fn merged(mut pieces: Vec<Piece>, sizes: &Sizes, is_declared_infected: &[bool]) -> Vec<Piece> {
    pieces.retain(|piece| !piece.rate.is_zero());
    let pieces = with_imports_in_brackets(with_same_brackets_netted(pieces, sizes), sizes);
    with_same_ends_added(with_reductions_netted(pieces, sizes, is_declared_infected))
}

/// In `(b - c*u)*I*(1 - I)` the gain and the loss are one flow.
fn with_same_brackets_netted(pieces: Vec<Piece>, sizes: &Sizes) -> Vec<Piece> {
    let mut netted: Vec<Piece> = Vec::new();
    let mut by_shape: FxHashMap<(Option<usize>, Vec<Powers>), usize> = FxHashMap::default();
    for mut piece in pieces {
        let shape = piece.shape();
        if shape.len() == 1 {
            netted.push(piece);
            continue;
        }
        let index = *by_shape
            .entry((piece.from.or(piece.to), shape))
            .or_insert(netted.len());
        let Some(first) = netted.get_mut(index) else {
            netted.push(piece);
            continue;
        };
        if sizes.size(&piece.coefficient()) > sizes.size(&first.coefficient()) {
            std::mem::swap(first, &mut piece);
        }
        let added = if piece.to == first.to {
            piece.rate
        } else {
            piece.rate.negated()
        };
        first.rate = std::mem::take(&mut first.rate).plus(added).cancelled();
    }
    netted
}

/// In `(a*y + c)*(1 - x)` the import and what it loses belong to the infection. Without such an infection they are births
/// and deaths, as in `mu*(1 - S)`.
fn with_imports_in_brackets(mut pieces: Vec<Piece>, sizes: &Sizes) -> Vec<Piece> {
    let imports: Vec<usize> = (0..pieces.len())
        .filter(|&index| pieces[index].from.is_none() && pieces[index].states.is_one())
        .collect();
    for import in imports.into_iter().take(crate::limits::COMPARTMENTS) {
        let compartment = pieces[import].to;
        let Some(base) = pieces[import].rate.terms.first().cloned() else {
            continue;
        };
        let is_infection = |piece: &Piece| {
            (piece.from, piece.to) == (None, compartment) && piece.shape().len() > 1
        };
        let is_taken = |piece: &Piece| {
            let is_per_head = (piece.from, piece.to) == (compartment, None)
                && sizes.linear_in(&piece.states) == compartment;
            is_per_head
                && matches!(&piece.rate.terms[..], [term] if !term.rates.is_one() && is_taken_from(term, &base, false, sizes))
        };
        if let Some((infection, loss)) = pieces
            .iter()
            .position(is_infection)
            .zip(pieces.iter().position(is_taken))
        {
            let [gained, lost] =
                [import, loss].map(|index| std::mem::take(&mut pieces[index].rate));
            pieces[infection]
                .rate
                .terms
                .extend(gained.minus(&lost).terms);
        }
    }
    pieces.retain(|piece| !piece.rate.is_zero());
    pieces
}

fn with_reductions_netted(
    mut pieces: Vec<Piece>,
    sizes: &Sizes,
    is_declared_infected: &[bool],
) -> Vec<Piece> {
    pieces.sort_by_key(|piece| Reverse(piece.states.degree()));
    let mut by_end: FxHashMap<(usize, Powers), Vec<usize>> = FxHashMap::default();
    for (index, piece) in pieces.iter().enumerate() {
        for end in [piece.from, piece.to].into_iter().flatten() {
            by_end
                .entry((end, piece.states.clone()))
                .or_default()
                .push(index);
        }
    }
    for index in 0..pieces.len() {
        let piece = &pieces[index];
        let Some(end) = piece.from.or(piece.to).filter(|_| !piece.is_diverted_birth) else {
            continue;
        };
        let lessened = piece.states.divisors().into_iter().find_map(|divisor| {
            let candidates = by_end
                .get(&(end, divisor))?
                .iter()
                .copied()
                .take(MOST_CANDIDATES);
            let candidates = candidates
                .filter(|&other| lessens(piece, &pieces[other], sizes, is_declared_infected));
            // A flow from outside comes first, and then the largest.
            let rank = |&other: &usize| {
                (
                    pieces[other].from.is_none(),
                    sizes.size(&pieces[other].coefficient()),
                )
            };
            candidates.max_by(|a, b| {
                rank(a)
                    .partial_cmp(&rank(b))
                    .unwrap_or(std::cmp::Ordering::Equal)
            })
        });
        let Some(lessened) = lessened else { continue };
        let whole_rate = std::mem::take(&mut pieces[lessened].rate);
        pieces[lessened].rate = whole_rate.minus(&pieces[index].rate);
        if pieces[lessened].from == pieces[index].to {
            pieces[index].rate = Polynomial::default();
        } else {
            // Its source still loses what no longer arrives.
            pieces[index].from = pieces[lessened].from;
        }
    }
    pieces.retain(|piece| !piece.rate.is_zero());
    pieces
}

/// Whether a piece is a part taken from another, whose factors of the state it has, rather than a flow of its own.
fn lessens(piece: &Piece, whole: &Piece, sizes: &Sizes, is_declared_infected: &[bool]) -> bool {
    let lacks_source = piece
        .from
        .is_some_and(|from| !sizes.needs(&piece.states, from));
    let is_higher = piece.states != whole.states && !whole.states.is_one();
    let Some((term, base)) = piece
        .simplest_terms()
        .next()
        .zip(whole.simplest_terms().next())
    else {
        return false;
    };
    match (piece.from, piece.to) {
        (Some(from), Some(to)) => {
            // Infection does not lessen recovery, which needs no contact.
            let is_contact = sizes.needs(&whole.states, to) && whole.states.numerator().count() > 1;
            let is_smaller =
                is_higher || sizes.size(&piece.coefficient()) <= sizes.size(&whole.coefficient());
            let are_strains = is_declared_infected[from] && is_declared_infected[to];
            (whole.from, whole.to) == (Some(to), Some(from))
                && (lacks_source || is_contact && is_smaller && !are_strains)
        }
        (Some(from), None) => {
            // As in `0.3*y - 0.0003*x*y`.
            let are_bare_numbers = whole.from.is_none()
                && term.rates.is_one()
                && base.rates.is_one()
                && sizes.largest_at_start(&term.over(base)) <= 1.0;
            let keeps_source = whole.from.is_none() || sizes.linear_in(&whole.states).is_none();
            let is_share = keeps_source && is_taken_from(term, base, false, sizes);
            whole.to == Some(from) && (lacks_source || is_higher && (are_bare_numbers || is_share))
        }
        (None, to) => {
            let is_contact = sizes.linear_in(&whole.states).is_none();
            (whole.from, whole.to) == (to, None)
                && is_higher
                && is_contact
                && is_taken_from(term, base, true, sizes)
        }
    }
}

fn with_same_ends_added(pieces: Vec<Piece>) -> Vec<Piece> {
    #[derive(PartialEq, Eq, Hash)]
    enum Kind {
        Transfer,
        /// Imports, births and infections stay apart, by their degree and by whether they have a bracket.
        Gain(u64, bool),
        /// Each cause of death stays apart, by its rate.
        Loss(super::polynomial::Key),
    }
    let mut flows: IndexMap<(Option<usize>, Option<usize>, Kind), Piece> = IndexMap::new();
    for piece in pieces {
        let kind = match (piece.from, piece.to) {
            (Some(_), Some(_)) => Kind::Transfer,
            (None, _) => Kind::Gain(piece.states.degree(), piece.shape().len() > 1),
            (Some(_), None) => Kind::Loss(piece.coefficient().key()),
        };
        match flows.entry((piece.from, piece.to, kind)) {
            indexmap::map::Entry::Occupied(mut flow) => {
                flow.get_mut().rate.terms.extend(piece.rate.terms)
            }
            indexmap::map::Entry::Vacant(slot) => _ = slot.insert(piece),
        }
    }
    let cancelled = flows.into_values().map(|flow| Piece {
        rate: flow.rate.cancelled(),
        ..flow
    });
    cancelled.filter(|flow| !flow.rate.is_zero()).collect()
}
