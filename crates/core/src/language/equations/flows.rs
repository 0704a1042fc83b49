//! Sorts the terms of the normal form into flows. Whatever is decided, the flows add up to the equations.
//!
//! Terms with the same factors of the state are taken together, from the highest degree down. They are netted within
//! each equation, and paired between equations. One that finds no partner may be what a bracket takes from a simpler
//! term, as `-a*y*x` is in `a*y*(1 - x)`.

use super::births::birth_terms;
use super::merging::{self, Piece, is_taken_from};
use super::netting::{LikeTerms, Sets};
use super::normal_form::NormalForm;
use super::pairing::{Change, Pairing, Transfer};
use super::polynomial::{Monomial, Polynomial, Powers};
use super::sizes::Sizes;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// The simpler terms that one term is tried against, for each of its divisors.
const MOST_BASES: usize = 64;

/// What the rest of the text says of the compartments.
pub struct Compartments {
    /// That of each equation.
    pub of_equation: Vec<usize>,
    /// Whether any rate depends on each.
    pub is_read: Vec<bool>,
    pub is_declared_infected: Vec<bool>,
    /// Whether a line such as `=> I` says that its gains from outside are new infections.
    pub has_chosen_infection: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Open,
    /// It is paired with no other equation's term.
    Apart,
    /// It is in a piece already.
    Placed,
}

struct Entry {
    compartment: usize,
    term: Monomial,
    status: Status,
}

struct Sorter<'s, 'a> {
    form: &'s NormalForm<'a>,
    sizes: &'s Sizes,
    compartments: &'s Compartments,
    entries: Vec<Entry>,
    /// The entries with each product of the state, by compartment.
    by_states: FxHashMap<Powers, IndexMap<usize, Vec<usize>>>,
    /// The entries that are apart and belong to one gain or loss.
    sets: Sets,
    pieces: Vec<Piece>,
}

/// `order` has the equations in the order in which they get their choice of partners.
pub fn of(
    form: &NormalForm<'_>,
    sizes: &Sizes,
    compartments: &Compartments,
    order: &[usize],
) -> Vec<Piece> {
    let equations: Vec<(usize, &Polynomial)> = order
        .iter()
        .map(|&equation| {
            (
                compartments.of_equation[equation],
                &form.equations[equation],
            )
        })
        .collect();
    let mut entries = Vec::new();
    let mut by_states: FxHashMap<Powers, IndexMap<usize, Vec<usize>>> = FxHashMap::default();
    for (&(compartment, equation), births) in equations.iter().zip(birth_terms(&equations, sizes)) {
        for (term, is_birth) in equation.terms.iter().zip(births) {
            by_states
                .entry(term.states.clone())
                .or_default()
                .entry(compartment)
                .or_default()
                .push(entries.len());
            let status = if is_birth {
                Status::Apart
            } else {
                Status::Open
            };
            entries.push(Entry {
                compartment,
                term: term.clone(),
                status,
            });
        }
    }
    let mut products: Vec<Powers> = by_states.keys().cloned().collect();
    products.sort_by_key(|states| (Reverse(states.degree()), states.clone()));
    let mut sets = Sets::new(entries.len());
    let births: Vec<usize> = (0..entries.len())
        .filter(|&entry| entries[entry].status == Status::Apart)
        .collect();
    for pair in births
        .windows(2)
        .filter(|pair| entries[pair[0]].compartment == entries[pair[1]].compartment)
    {
        sets.join(pair[0], pair[1]);
    }
    let mut sorter = Sorter {
        form,
        sizes,
        compartments,
        entries,
        by_states,
        sets,
        pieces: Vec::new(),
    };
    for states in &products {
        sorter.sort(states);
    }
    sorter.place_the_unpaired();
    merging::merged(sorter.pieces, sizes, &compartments.is_declared_infected)
}

impl Sorter<'_, '_> {
    fn terms(&self, entries: &[usize]) -> Polynomial {
        entries
            .iter()
            .map(|&entry| self.entries[entry].term.clone())
            .collect()
    }

    fn is_negative(&self, entry: usize) -> bool {
        self.sizes
            .is_negative(std::slice::from_ref(&self.entries[entry].term))
    }

    fn with_status(&self, states: &Powers, status: Status) -> Vec<Vec<usize>> {
        let kept = |entries: &Vec<usize>| -> Vec<usize> {
            entries
                .iter()
                .copied()
                .filter(|&entry| self.entries[entry].status == status)
                .collect()
        };
        self.by_states[states]
            .values()
            .map(kept)
            .filter(|entries| !entries.is_empty())
            .collect()
    }

    fn sort(&mut self, states: &Powers) {
        let already_apart = self.with_status(states, Status::Apart).concat();
        let mut unpaired = self.sets.parted(already_apart.into_iter());
        if self.sizes.linear_in(states).is_some() {
            self.pair_diverted_births(states);
        }
        let netted = self.netted(states);
        let change = |entries: &Vec<usize>| {
            Change::new(
                self.entries[entries[0]].compartment,
                self.terms(entries),
                self.form,
                self.sizes,
            )
        };
        let mut changes: Vec<Change> = netted.iter().map(change).collect();
        let transfers = Pairing {
            changes: &mut changes,
            sizes: self.sizes,
            is_read: &self.compartments.is_read,
        }
        .transfers();
        for Transfer { from, to, rate } in transfers {
            self.pieces
                .push(Piece::new(Some(from), Some(to), states, rate));
        }
        for (change, entries) in changes.into_iter().zip(netted) {
            for &entry in &entries {
                self.entries[entry].status = if change.is_paired {
                    Status::Placed
                } else {
                    Status::Apart
                };
                self.sets.join(entry, entries[0]);
            }
            if change.is_paired {
                self.pieces.push(Piece::outside(
                    change.compartment,
                    change.is_loss,
                    states,
                    change.rest,
                ));
            } else {
                unpaired.push(entries);
            }
        }
        for entries in unpaired {
            for base in self.bases(&entries, states).unwrap_or_default() {
                self.entries[base].status = Status::Apart;
                self.sets.join(base, entries[0]);
            }
        }
    }

    /// In `S' = mu*(N - p*I)` and `I' = p*mu*I - mu*I`, those born infected are taken from `S`. They are no share of
    /// the deaths in `I`.
    fn pair_diverted_births(&mut self, states: &Powers) {
        let open = self.with_status(states, Status::Open);
        let mut gains: Vec<usize> = open
            .concat()
            .into_iter()
            .filter(|&entry| !self.is_negative(entry))
            .collect();
        gains.retain(|&gain| self.compartments.is_read[self.entries[gain].compartment]);
        for entries in &open {
            let from = self.entries[entries[0]].compartment;
            if self.sizes.needs(states, from)
                || !entries.iter().all(|&entry| self.is_negative(entry))
            {
                continue;
            }
            for &loss in entries.iter().take(MOST_BASES) {
                let rate = self.entries[loss].term.negated();
                let Some(index) = gains
                    .iter()
                    .position(|&gain| self.entries[gain].term.equals(&rate))
                else {
                    continue;
                };
                let gain = gains.remove(index);
                self.entries[gain].status = Status::Placed;
                self.entries[loss].status = Status::Placed;
                let piece = Piece::new(
                    Some(from),
                    Some(self.entries[gain].compartment),
                    states,
                    rate.into(),
                );
                self.pieces.push(Piece {
                    is_diverted_birth: true,
                    ..piece
                });
            }
        }
    }

    /// The entries of each gain and loss. Losses that need their compartment come before those that do not.
    fn netted(&self, states: &Powers) -> Vec<Vec<usize>> {
        let open = self.with_status(states, Status::Open);
        let terms: Vec<Polynomial> = open.iter().map(|entries| self.terms(entries)).collect();
        // Two strains can each take the other's cases, and those are two flows.
        let is_between_infected = self
            .sizes
            .compartments(states)
            .filter(|&compartment| self.compartments.is_declared_infected[compartment])
            .count()
            > 1;
        let mut netted = Vec::new();
        for (index, entries) in open.iter().enumerate() {
            let compartment = self.entries[entries[0]].compartment;
            let is_compared =
                |&(other, _): &(usize, &Polynomial)| other != index && !is_between_infected;
            let compared = terms
                .iter()
                .enumerate()
                .take_while(|_| entries.len() > 1)
                .filter(is_compared);
            let like_terms = LikeTerms {
                terms: &terms[index].terms,
                elsewhere: &compared
                    .map(|(_, other)| &other.terms[..])
                    .collect::<Vec<_>>(),
                can_be_losses: self.sizes.needs(states, compartment),
                keeps_gains: self.compartments.has_chosen_infection[compartment],
                are_per_head: self.sizes.linear_in(states) == Some(compartment),
            };
            let sets = like_terms.netted(self.sizes).into_iter();
            netted.extend(sets.map(|set| {
                set.into_iter()
                    .map(|term| entries[term])
                    .collect::<Vec<_>>()
            }));
        }
        netted.sort_by_key(|entries| {
            !self
                .sizes
                .needs(states, self.entries[entries[0]].compartment)
        });
        netted
    }

    fn is_lost_by_another(&self, states: &Powers, compartment: usize) -> bool {
        let mut others = self.by_states[states]
            .iter()
            .filter(|&(&other, _)| other != compartment);
        others.any(|(&other, entries)| {
            self.sizes.needs(states, other) && entries.iter().any(|&entry| self.is_negative(entry))
        })
    }

    /// The simpler terms of the same equation from which some unpaired terms take a share.
    fn bases(&self, entries: &[usize], states: &Powers) -> Option<Vec<usize>> {
        let compartment = self.entries[entries[0]].compartment;
        let terms = self.terms(entries);
        let is_gain = !self.sizes.is_negative(&terms.terms);
        let needs_evidence = is_gain || self.sizes.needs(states, compartment);
        if entries.len() > MOST_BASES || is_gain && self.is_lost_by_another(states, compartment) {
            return None;
        }
        for divisor in states
            .divisors()
            .iter()
            .skip(1)
            .filter(|divisor| !divisor.is_one())
        {
            let Some(candidates) = self
                .by_states
                .get(divisor)
                .and_then(|all| all.get(&compartment))
            else {
                continue;
            };
            let candidates = &candidates[..candidates.len().min(MOST_BASES)];
            // An infection keeps its source.
            if self.sizes.linear_in(divisor).is_none()
                && self.is_lost_by_another(divisor, compartment)
            {
                continue;
            }
            let mut found = Vec::new();
            for &candidate in candidates {
                let base = &self.entries[candidate].term;
                let share = terms.terms[0].over(base);
                let is_plausible =
                    !needs_evidence || is_taken_from(&terms.terms[0], base, is_gain, self.sizes);
                let base_of = |term: &Monomial| {
                    let wanted = term.over(&share);
                    candidates
                        .iter()
                        .copied()
                        .find(|&other| self.entries[other].term.equals(&wanted))
                };
                let bases: Option<Vec<usize>> = terms.terms.iter().map(base_of).collect();
                let is_opposite = |bases: &Vec<usize>| {
                    self.sizes.is_negative(&self.terms(bases).terms) == is_gain
                };
                found.extend(
                    bases
                        .filter(|bases| is_plausible && is_opposite(bases))
                        .map(|bases| (share, bases)),
                );
            }
            let simplicity =
                |share: &Monomial| (share.rates.degree(), share.number.abs().ln().abs());
            let simplest = found.into_iter().min_by(|(a, _), (b, _)| {
                simplicity(a)
                    .partial_cmp(&simplicity(b))
                    .unwrap_or(std::cmp::Ordering::Equal)
            });
            if let Some((_, bases)) = simplest {
                return Some(bases);
            }
        }
        None
    }

    /// Each set of unpaired terms comes from outside or leaves, as its simplest terms say.
    fn place_the_unpaired(&mut self) {
        let apart =
            (0..self.entries.len()).filter(|&entry| self.entries[entry].status == Status::Apart);
        for entries in self.sets.parted(apart) {
            let terms = self.terms(&entries);
            let Some(states) = terms
                .terms
                .iter()
                .map(|term| &term.states)
                .min_by_key(|states| states.degree())
            else {
                continue;
            };
            let simplest: Polynomial = terms
                .terms
                .iter()
                .filter(|term| term.states == *states)
                .cloned()
                .collect();
            let is_loss = self.sizes.is_negative(&simplest.terms);
            let rate = if is_loss {
                terms.negated()
            } else {
                terms.clone()
            };
            let is_share = |term: &Monomial| {
                term.number < 0.0 && term.states == *states && !self.sizes.changes_with_time(term)
            };
            let holds_gain = is_loss
                && self.sizes.linear_in(states).is_some()
                && rate.cancelled().terms.iter().any(is_share);
            let piece = Piece::outside(
                self.entries[entries[0]].compartment,
                is_loss,
                states,
                rate.cancelled(),
            );
            self.pieces.push(Piece {
                holds_gain,
                ..piece
            });
        }
    }
}
