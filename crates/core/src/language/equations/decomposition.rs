//! Decomposes the terms of the normal form into flows, which always add up to the equations.
//!
//! Terms with the same factors of the state are taken together, from the highest degree down. They
//! are netted within each equation, and then paired between equations. One that finds no partner
//! may be what a bracket takes from a simpler *base* term, as `-a*y*x` is taken from `a*y` in
//! `a*y*(1 - x)`.

use super::births::{Equation, mark_birth_terms};
use super::magnitudes::Magnitudes;
use super::merging::{self, PartialFlow, is_taken_from};
use super::netting::LikeTerms;
use super::normal_form::NormalForm;
use super::pairing::{self, Change, Transfer};
use super::polynomial::{Monomial, Polynomial};
use super::powers::Powers;
use super::union_find::UnionFind;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use std::cmp::{Ordering, Reverse};

/// The most like terms of one equation that are searched for bases or for diverted births.
const MAX_CANDIDATES: usize = 64;

/// What the rest of the text says of the compartments.
pub struct CompartmentFacts {
    /// The compartment of each equation.
    pub of_equation: Vec<usize>,
    /// Whether any rate depends on each compartment.
    pub is_read: Vec<bool>,
    pub is_declared_infected: Vec<bool>,
    /// Whether a line such as `=> I` says that its gains from outside are new infections.
    pub has_chosen_infection: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Undecided,
    /// The term belongs to a flow from or to the outside.
    External,
    /// The term is already in a [`PartialFlow`].
    Assigned,
}

/// A term of one compartment's equation.
struct Entry {
    compartment: usize,
    term: Monomial,
    status: Status,
}

struct Decomposer<'s, 'a> {
    form: &'s NormalForm<'a>,
    magnitudes: &'s Magnitudes,
    facts: &'s CompartmentFacts,
    entries: Vec<Entry>,
    /// The entries with each product of the state, by compartment.
    by_states: FxHashMap<Powers, IndexMap<usize, Vec<usize>>>,
    /// The sets of entries that belong to one gain or loss.
    same_flow: UnionFind,
    flows: Vec<PartialFlow>,
}

/// `order` lists the equations in the order in which they get their choice of partners.
pub fn decompose(
    form: &NormalForm<'_>,
    magnitudes: &Magnitudes,
    facts: &CompartmentFacts,
    order: &[usize],
) -> Vec<PartialFlow> {
    let mut equations = Vec::new();
    for &equation in order {
        equations.push(Equation {
            compartment: facts.of_equation[equation],
            right_side: &form.equations[equation],
        });
    }
    let mut decomposer = Decomposer {
        form,
        magnitudes,
        facts,
        entries: Vec::new(),
        by_states: FxHashMap::default(),
        same_flow: UnionFind::new(form.equations.iter().map(Polynomial::len).sum()),
        flows: Vec::new(),
    };
    for (equation, is_birth) in equations
        .iter()
        .zip(mark_birth_terms(&equations, magnitudes))
    {
        decomposer.add_equation(equation, &is_birth);
    }
    let mut products: Vec<Powers> = decomposer.by_states.keys().cloned().collect();
    products.sort_by_key(|states| (Reverse(states.degree()), states.clone()));
    for states in &products {
        decomposer.decide_like_terms(states);
    }
    decomposer.add_external_flows();
    merging::merge(decomposer.flows, magnitudes, &facts.is_declared_infected)
}

impl Decomposer<'_, '_> {
    /// Adds an entry for each term. The births of an equation are one flow from outside.
    fn add_equation(&mut self, equation: &Equation<'_>, is_birth: &[bool]) {
        let compartment = equation.compartment;
        let mut first_birth = None;
        for (term, &is_birth) in equation.right_side.terms.iter().zip(is_birth) {
            let entry = self.entries.len();
            let by_compartment = self.by_states.entry(term.states.clone()).or_default();
            by_compartment.entry(compartment).or_default().push(entry);
            self.entries.push(Entry {
                compartment,
                term: term.clone(),
                status: Status::Undecided,
            });
            if is_birth {
                self.entries[entry].status = Status::External;
                self.same_flow
                    .union(entry, *first_birth.get_or_insert(entry));
            }
        }
    }

    fn sum_of(&self, entries: &[usize]) -> Polynomial {
        entries
            .iter()
            .map(|&entry| self.entries[entry].term.clone())
            .collect()
    }

    /// The compartment of some entries that are all of one equation.
    fn compartment_of(&self, entries: &[usize]) -> usize {
        self.entries[entries[0]].compartment
    }

    fn is_negative(&self, entry: usize) -> bool {
        self.magnitudes.is_negative_term(&self.entries[entry].term)
    }

    /// The entries with these states and this status, for each equation that has any.
    fn entries_with(&self, states: &Powers, status: Status) -> Vec<Vec<usize>> {
        let mut by_equation = Vec::new();
        for entries in self.by_states[states].values() {
            let mut entries = entries.clone();
            entries.retain(|&entry| self.entries[entry].status == status);
            if !entries.is_empty() {
                by_equation.push(entries);
            }
        }
        by_equation
    }

    /// Pairs the terms with these states. The rest become external, each together with its bases.
    fn decide_like_terms(&mut self, states: &Powers) {
        let already_external = self.entries_with(states, Status::External).concat();
        let mut unpaired = self.same_flow.partition(already_external);
        if self.magnitudes.linear_in(states).is_some() {
            self.pair_diverted_births(states);
        }
        unpaired.extend(self.pair_net_changes(states));
        for entries in unpaired {
            for base in self.find_bases(&entries, states).unwrap_or_default() {
                self.entries[base].status = Status::External;
                self.same_flow.union(base, entries[0]);
            }
        }
    }

    /// Makes flows of the gains and losses that can be paired, and returns the entries of each
    /// other.
    fn pair_net_changes(&mut self, states: &Powers) -> Vec<Vec<usize>> {
        let groups = self.net_changes(states);
        let mut changes = Vec::new();
        for entries in &groups {
            let compartment = self.compartment_of(entries);
            changes.push(Change::new(
                compartment,
                self.sum_of(entries),
                self.form,
                self.magnitudes,
            ));
        }
        let transfers = pairing::pair(&mut changes, self.magnitudes, &self.facts.is_read);
        for Transfer { from, to, rate } in transfers {
            self.flows
                .push(PartialFlow::transfer(from, to, states, rate));
        }

        let mut unpaired = Vec::new();
        for (change, entries) in changes.into_iter().zip(groups) {
            let status = if change.is_paired {
                Status::Assigned
            } else {
                Status::External
            };
            for &entry in &entries {
                self.entries[entry].status = status;
                self.same_flow.union(entry, entries[0]);
            }
            if change.is_paired {
                let Change {
                    compartment,
                    is_loss,
                    remainder,
                    ..
                } = change;
                self.flows.push(PartialFlow::external(
                    compartment,
                    is_loss,
                    states,
                    remainder,
                ));
            } else {
                unpaired.push(entries);
            }
        }
        unpaired
    }

    /// Finds vertical transmission. In `S' = mu*(N - p*I)` and `I' = p*mu*I - mu*I`, those born
    /// infected are taken from the births of `S`. They are not a share of the deaths in `I`.
    fn pair_diverted_births(&mut self, states: &Powers) {
        let undecided = self.entries_with(states, Status::Undecided);
        let mut gains = undecided.concat();
        gains.retain(|&entry| {
            !self.is_negative(entry) && self.facts.is_read[self.entries[entry].compartment]
        });
        for losses in &undecided {
            let from = self.compartment_of(losses);
            let can_be_outflows = self.magnitudes.vanishes_with(states, from);
            if can_be_outflows || !losses.iter().all(|&entry| self.is_negative(entry)) {
                continue;
            }
            for &loss in losses.iter().take(MAX_CANDIDATES) {
                let rate = self.entries[loss].term.negated();
                let has_that_rate = |&gain: &usize| self.entries[gain].term.equals(&rate);
                let Some(position) = gains.iter().position(has_that_rate) else {
                    continue;
                };
                let gain = gains.remove(position);
                self.entries[gain].status = Status::Assigned;
                self.entries[loss].status = Status::Assigned;
                let to = self.entries[gain].compartment;
                let mut flow = PartialFlow::transfer(from, to, states, rate.into());
                flow.is_diverted_birth = true;
                self.flows.push(flow);
            }
        }
    }

    /// The entries of each net gain and loss. Those that vanish with their compartment come first.
    fn net_changes(&self, states: &Powers) -> Vec<Vec<usize>> {
        let magnitudes = self.magnitudes;
        let undecided = self.entries_with(states, Status::Undecided);
        let sums: Vec<Polynomial> = undecided
            .iter()
            .map(|entries| self.sum_of(entries))
            .collect();
        // Two strains can each take the other's cases, and those are two flows.
        let infected_factors = magnitudes
            .compartments(states)
            .filter(|&compartment| self.facts.is_declared_infected[compartment]);
        let is_between_infected = infected_factors.count() > 1;

        let mut changes: Vec<Vec<usize>> = Vec::new();
        for (index, entries) in undecided.iter().enumerate() {
            let compartment = self.compartment_of(entries);
            let mut other_equations: Vec<&[Monomial]> = Vec::new();
            if entries.len() > 1 && !is_between_infected {
                other_equations = sums.iter().map(|sum| &sum.terms[..]).collect();
                other_equations.remove(index);
            }
            let like_terms = LikeTerms {
                terms: &sums[index].terms,
                other_equations: &other_equations,
                can_be_losses: magnitudes.vanishes_with(states, compartment),
                are_per_capita: magnitudes.linear_in(states) == Some(compartment),
                keeps_gains: self.facts.has_chosen_infection[compartment],
                magnitudes,
            };
            for group in like_terms.group() {
                changes.push(group.into_iter().map(|term| entries[term]).collect());
            }
        }
        changes
            .sort_by_key(|entries| !magnitudes.vanishes_with(states, self.compartment_of(entries)));
        changes
    }

    /// Whether some other compartment has an outflow with these states.
    fn is_lost_by_another(&self, states: &Powers, compartment: usize) -> bool {
        self.by_states[states].iter().any(|(&other, entries)| {
            other != compartment
                && self.magnitudes.vanishes_with(states, other)
                && entries.iter().any(|&entry| self.is_negative(entry))
        })
    }

    /// The simpler terms of the same equation from which some unpaired terms take a share.
    fn find_bases(&self, entries: &[usize], states: &Powers) -> Option<Vec<usize>> {
        let compartment = self.compartment_of(entries);
        let sum = self.sum_of(entries);
        let is_gain = !self.magnitudes.is_negative(&sum.terms);
        if entries.len() > MAX_CANDIDATES
            || (is_gain && self.is_lost_by_another(states, compartment))
        {
            return None;
        }
        // A loss that does not vanish with its compartment cannot be a flow, so any base will do.
        let needs_evidence = is_gain || self.magnitudes.vanishes_with(states, compartment);
        for divisor in states.divisors().iter().skip(1) {
            let by_compartment = self.by_states.get(divisor);
            let Some(candidates) = by_compartment.and_then(|entries| entries.get(&compartment))
            else {
                continue;
            };
            // An infection keeps its source.
            let is_infection = || {
                self.magnitudes.linear_in(divisor).is_none()
                    && self.is_lost_by_another(divisor, compartment)
            };
            if divisor.is_one() || is_infection() {
                continue;
            }
            let candidates = &candidates[..candidates.len().min(MAX_CANDIDATES)];
            if let Some(bases) = self.best_bases(&sum, candidates, is_gain, needs_evidence) {
                return Some(bases);
            }
        }
        None
    }

    /// The candidates, of the opposite sign, that give the terms of `sum` when they are multiplied
    /// by one ratio. The ratio with the fewest rates wins, and then the one whose number is nearest
    /// 1.
    fn best_bases(
        &self,
        sum: &Polynomial,
        candidates: &[usize],
        is_gain: bool,
        needs_evidence: bool,
    ) -> Option<Vec<usize>> {
        let first_term = &sum.terms[0];
        let mut matches = Vec::new();
        for &candidate in candidates {
            let base = &self.entries[candidate].term;
            if needs_evidence && !is_taken_from(first_term, base, is_gain, self.magnitudes) {
                continue;
            }
            let ratio = first_term.divided_by(base);
            let base_of = |term: &Monomial| {
                let wanted = term.divided_by(&ratio);
                candidates
                    .iter()
                    .copied()
                    .find(|&entry| self.entries[entry].term.equals(&wanted))
            };
            let bases: Option<Vec<usize>> = sum.terms.iter().map(base_of).collect();
            if let Some(bases) = bases
                && self.magnitudes.is_negative(&self.sum_of(&bases).terms) == is_gain
            {
                let complexity = (ratio.rates.degree(), ratio.number.abs().ln().abs());
                matches.push((complexity, bases));
            }
        }
        let (_, bases) = matches
            .into_iter()
            .min_by(|(left, _), (right, _)| left.partial_cmp(right).unwrap_or(Ordering::Equal))?;
        Some(bases)
    }

    fn add_external_flows(&mut self) {
        let is_external = |&entry: &usize| self.entries[entry].status == Status::External;
        let external = (0..self.entries.len()).filter(is_external);
        for entries in self.same_flow.partition(external) {
            if let Some(flow) = self.external_flow(&entries) {
                self.flows.push(flow);
            }
        }
    }

    /// The flow of a set of unpaired terms. The sign of those of lowest degree gives its direction.
    fn external_flow(&self, entries: &[usize]) -> Option<PartialFlow> {
        let magnitudes = self.magnitudes;
        let sum = self.sum_of(entries);
        let states = &sum
            .terms
            .iter()
            .min_by_key(|term| term.states.degree())?
            .states;
        let mut simplest_terms = sum.terms.clone();
        simplest_terms.retain(|term| term.states == *states);
        let is_loss = magnitudes.is_negative(&simplest_terms);
        let rate = if is_loss {
            sum.negated().cancelled()
        } else {
            sum.cancelled()
        };

        let is_constant_reduction = |term: &Monomial| {
            term.number < 0.0 && term.states == *states && !magnitudes.changes_with_time(term)
        };
        let may_hide_gain = is_loss
            && magnitudes.linear_in(states).is_some()
            && rate.terms.iter().any(is_constant_reduction);
        let mut flow = PartialFlow::external(self.compartment_of(entries), is_loss, states, rate);
        flow.may_hide_gain = may_hide_gain;
        Some(flow)
    }
}
