//! Merges the partial flows that are one flow: those with the same ends, and one that only reduces
//! another.

use super::magnitudes::Magnitudes;
use super::polynomial::{Key, Monomial, Polynomial, nearly_equal};
use super::powers::Powers;
use crate::limits;
use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::FxHashMap;
use std::cmp::{Ordering, Reverse};
use std::mem::take;

/// The most flows that one is compared with, for each of its divisors.
const MAX_CANDIDATES: usize = 64;
/// The largest share that one term can be of another, allowing for rounding.
const MAX_SHARE: f64 = 1.0 + 1e-9;

/// A flow, or a part of one.
pub struct PartialFlow {
    pub from: Option<usize>,
    pub to: Option<usize>,
    /// The factors of the state in its terms of lowest degree.
    states: Powers,
    pub rate: Polynomial,
    /// Whether it takes from the births of its source, and so need not vanish with that source.
    pub is_diverted_birth: bool,
    /// Whether it is an unpaired loss less a share of itself, as `(1 - p)*mu*I` is.
    pub may_hide_gain: bool,
}

impl PartialFlow {
    fn new(from: Option<usize>, to: Option<usize>, states: &Powers, rate: Polynomial) -> Self {
        Self {
            from,
            to,
            states: states.clone(),
            rate,
            is_diverted_birth: false,
            may_hide_gain: false,
        }
    }

    pub fn transfer(from: usize, to: usize, states: &Powers, rate: Polynomial) -> Self {
        Self::new(Some(from), Some(to), states, rate)
    }

    /// A loss to the outside, or a gain from there.
    pub fn external(compartment: usize, is_loss: bool, states: &Powers, rate: Polynomial) -> Self {
        if is_loss {
            Self::new(Some(compartment), None, states, rate)
        } else {
            Self::new(None, Some(compartment), states, rate)
        }
    }

    fn has_ends(&self, from: Option<usize>, to: Option<usize>) -> bool {
        self.from == from && self.to == to
    }

    fn simplest_terms(&self) -> impl Iterator<Item = &Monomial> {
        self.rate
            .terms
            .iter()
            .filter(|term| term.states == self.states)
    }

    /// The distinct products of the state in its terms. A bracket such as `(1 - x)` makes several.
    fn support(&self) -> Vec<Powers> {
        let terms = self.rate.terms.iter();
        let mut support: Vec<Powers> = terms.map(|term| term.states.clone()).collect();
        support.sort_unstable();
        support.dedup();
        support
    }

    fn has_bracket(&self) -> bool {
        self.support().len() > 1
    }

    /// What multiplies [`Self::states`].
    fn coefficient(&self) -> Polynomial {
        let without_states = |term: &Monomial| Monomial {
            states: Powers::default(),
            ..term.clone()
        };
        self.simplest_terms().map(without_states).collect()
    }

    fn size(&self, magnitudes: &Magnitudes) -> f64 {
        magnitudes.coefficient_size(&self.coefficient())
    }
}

/// Whether a term looks like what a bracket takes from a simpler one, its base.
///
/// The term must share a name or its number with the base, and be no larger at the start. A gain
/// must have all the names of the loss that it reduces.
pub fn is_taken_from(
    term: &Monomial,
    base: &Monomial,
    is_gain: bool,
    magnitudes: &Magnitudes,
) -> bool {
    let term_has_names = term.rates.has_numerator();
    let base_has_names = base.rates.has_numerator();
    let has_same_number = nearly_equal(term.number.abs(), base.number.abs());
    let shared_rates = term.rates.gcd(&base.rates);
    let is_alike = if base_has_names && is_gain {
        base.rates.divides(&term.rates)
    } else if base_has_names {
        // The second case is as in `0.3*y*(N - x)`.
        shared_rates.has_numerator() || (has_same_number && !term_has_names)
    } else {
        // Any two terms may have the number 1, so that needs further evidence.
        let has_evidence = base.number.abs() != 1.0
            || !shared_rates.is_one()
            || (base.rates.is_one() && !term_has_names);
        has_same_number && has_evidence
    };
    is_alike && magnitudes.largest_at_start(&term.divided_by(base)) <= MAX_SHARE
}

pub fn merge(
    mut flows: Vec<PartialFlow>,
    magnitudes: &Magnitudes,
    is_declared_infected: &[bool],
) -> Vec<PartialFlow> {
    drop_zero_flows(&mut flows);
    flows = net_same_brackets(flows, magnitudes);
    absorb_imports(&mut flows, magnitudes);
    drop_zero_flows(&mut flows);
    subtract_reductions(&mut flows, magnitudes, is_declared_infected);
    drop_zero_flows(&mut flows);
    flows = add_same_ends(flows);
    drop_zero_flows(&mut flows);
    flows
}

fn drop_zero_flows(flows: &mut Vec<PartialFlow>) {
    flows.retain(|flow| !flow.rate.is_zero());
}

/// In `(b - c*u)*I*(1 - I)` the gain and the loss are one flow, in the direction of the larger.
fn net_same_brackets(flows: Vec<PartialFlow>, magnitudes: &Magnitudes) -> Vec<PartialFlow> {
    let mut netted: Vec<PartialFlow> = Vec::new();
    let mut by_support: FxHashMap<(Option<usize>, Vec<Powers>), usize> = FxHashMap::default();
    for mut flow in flows {
        let support = flow.support();
        if support.len() == 1 {
            netted.push(flow);
            continue;
        }
        let compartment = flow.from.or(flow.to);
        let index = *by_support
            .entry((compartment, support))
            .or_insert(netted.len());
        let Some(kept) = netted.get_mut(index) else {
            netted.push(flow);
            continue;
        };
        if flow.size(magnitudes) > kept.size(magnitudes) {
            std::mem::swap(kept, &mut flow);
        }
        let addend = if flow.to == kept.to {
            flow.rate
        } else {
            flow.rate.negated()
        };
        kept.rate = take(&mut kept.rate).plus(addend).cancelled();
    }
    netted
}

/// In `(a*y + c)*(1 - x)` the import `c` and its loss `c*x` belong to the infection. Without such
/// an infection they are births and deaths, as in `mu*(1 - S)`.
fn absorb_imports(flows: &mut [PartialFlow], magnitudes: &Magnitudes) {
    let imports: Vec<usize> = (0..flows.len())
        .filter(|&index| flows[index].from.is_none() && flows[index].states.is_one())
        .take(limits::COMPARTMENTS)
        .collect();
    for import in imports {
        let compartment = flows[import].to;
        let Some(base) = flows[import].rate.terms.first() else {
            continue;
        };
        let is_infection =
            |flow: &PartialFlow| flow.has_ends(None, compartment) && flow.has_bracket();
        let is_matching_loss = |flow: &PartialFlow| {
            let [term] = &flow.rate.terms[..] else {
                return false;
            };
            flow.has_ends(compartment, None)
                && magnitudes.linear_in(&flow.states) == compartment
                && !term.rates.is_one()
                && is_taken_from(term, base, false, magnitudes)
        };
        if let Some(infection) = flows.iter().position(is_infection)
            && let Some(loss) = flows.iter().position(is_matching_loss)
        {
            let gained = take(&mut flows[import].rate);
            let lost = take(&mut flows[loss].rate);
            flows[infection]
                .rate
                .terms
                .extend(gained.minus(&lost).terms);
        }
    }
}

/// Subtracts each flow that only reduces another from that other, from the highest degree down.
fn subtract_reductions(
    flows: &mut [PartialFlow],
    magnitudes: &Magnitudes,
    is_declared_infected: &[bool],
) {
    flows.sort_by_key(|flow| Reverse(flow.states.degree()));
    let mut by_end_and_states: FxHashMap<(usize, Powers), Vec<usize>> = FxHashMap::default();
    for (index, flow) in flows.iter().enumerate() {
        for end in [flow.from, flow.to].into_iter().flatten() {
            let key = (end, flow.states.clone());
            by_end_and_states.entry(key).or_default().push(index);
        }
    }
    for index in 0..flows.len() {
        let flow = &flows[index];
        if flow.is_diverted_birth {
            continue;
        }
        let Some(end) = flow.from.or(flow.to) else {
            continue;
        };
        // A flow from outside is preferred, and then the largest.
        let rank = |&other: &usize| (flows[other].from.is_none(), flows[other].size(magnitudes));
        let best_with_states = |states: Powers| {
            let candidates = by_end_and_states.get(&(end, states))?;
            candidates
                .iter()
                .copied()
                .take(MAX_CANDIDATES)
                .filter(|&other| reduces(flow, &flows[other], magnitudes, is_declared_infected))
                .max_by(|left, right| {
                    rank(left)
                        .partial_cmp(&rank(right))
                        .unwrap_or(Ordering::Equal)
                })
        };
        let Some(whole) = flow
            .states
            .divisors()
            .into_iter()
            .find_map(best_with_states)
        else {
            continue;
        };
        let whole_rate = take(&mut flows[whole].rate);
        flows[whole].rate = whole_rate.minus(&flows[index].rate);
        if flows[whole].from == flows[index].to {
            flows[index].rate = Polynomial::default();
        } else {
            // The source of the whole still loses what no longer arrives.
            flows[index].from = flows[whole].from;
        }
    }
}

/// Whether `part` is taken from `whole`, whose factors of the state it has, rather than being a
/// separate flow.
fn reduces(
    part: &PartialFlow,
    whole: &PartialFlow,
    magnitudes: &Magnitudes,
    is_declared_infected: &[bool],
) -> bool {
    let Some(term) = part.simplest_terms().next() else {
        return false;
    };
    let Some(base) = whole.simplest_terms().next() else {
        return false;
    };
    let has_higher_degree = part.states != whole.states && !whole.states.is_one();
    let whole_is_nonlinear = magnitudes.linear_in(&whole.states).is_none();
    let Some(from) = part.from else {
        // A gain from outside can reduce a loss to the outside by contact.
        return whole.has_ends(part.to, None)
            && has_higher_degree
            && whole_is_nonlinear
            && is_taken_from(term, base, true, magnitudes);
    };
    // As a separate flow it would drain its source below zero.
    let cannot_be_outflow = !magnitudes.vanishes_with(&part.states, from);
    if let Some(to) = part.to {
        // Infection does not reduce recovery, which needs no contact.
        let whole_is_contact =
            magnitudes.vanishes_with(&whole.states, to) && whole.states.numerator().count() > 1;
        let is_smaller = has_higher_degree || part.size(magnitudes) <= whole.size(magnitudes);
        let are_strains = is_declared_infected[from] && is_declared_infected[to];
        whole.has_ends(Some(to), Some(from))
            && (cannot_be_outflow || (whole_is_contact && is_smaller && !are_strains))
    } else {
        // As in `0.3*y - 0.0003*x*y`.
        let is_numeric_share = whole.from.is_none()
            && term.rates.is_one()
            && base.rates.is_one()
            && magnitudes.largest_at_start(&term.divided_by(base)) <= 1.0;
        let is_named_share = (whole.from.is_none() || whole_is_nonlinear)
            && is_taken_from(term, base, false, magnitudes);
        let is_share = has_higher_degree && (is_numeric_share || is_named_share);
        whole.to == Some(from) && (cannot_be_outflow || is_share)
    }
}

/// Adds up the flows that have the same ends and are of the same kind.
fn add_same_ends(flows: Vec<PartialFlow>) -> Vec<PartialFlow> {
    #[derive(PartialEq, Eq, Hash)]
    enum Kind {
        Transfer,
        /// Imports, births and infections stay apart.
        Gain {
            degree: u64,
            has_bracket: bool,
        },
        /// Each cause of death stays apart, by its coefficient.
        Loss(Key),
    }
    let mut totals: IndexMap<(Option<usize>, Option<usize>, Kind), PartialFlow> = IndexMap::new();
    for flow in flows {
        let kind = match (flow.from, flow.to) {
            (Some(_), Some(_)) => Kind::Transfer,
            (Some(_), None) => Kind::Loss(flow.coefficient().key()),
            (None, _) => Kind::Gain {
                degree: flow.states.degree(),
                has_bracket: flow.has_bracket(),
            },
        };
        match totals.entry((flow.from, flow.to, kind)) {
            Entry::Occupied(total) => total.into_mut().rate.terms.extend(flow.rate.terms),
            Entry::Vacant(slot) => {
                slot.insert(flow);
            }
        }
    }
    let mut flows: Vec<PartialFlow> = totals.into_values().collect();
    for flow in &mut flows {
        flow.rate = flow.rate.cancelled();
    }
    flows
}
