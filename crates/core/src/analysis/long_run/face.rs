//! The sets of compartments that can be occupied at an equilibrium, and the totals that never change.

use super::steady::Steady;
use crate::analysis::reproduction::uninfected_origin;
use crate::numerics::linalg::{Elimination, Matrix};

/// The most faces that are searched.
const MOST_FACES: usize = 300;

/// A weighted sum of compartments that no flow changes.
#[derive(Clone, Debug)]
pub struct Total {
    /// A compartment with weight 1 here and 0 in every other total. Its equation follows from the others.
    pub pivot: usize,
    pub weights: Vec<f64>,
}

impl Total {
    pub fn of(&self, state: &[f64]) -> f64 {
        self.weights
            .iter()
            .zip(state)
            .map(|(weight, value)| weight * value)
            .sum()
    }
}

/// The states in which just these compartments are above zero.
#[derive(Clone, Debug)]
pub struct Face {
    pub members: Vec<usize>,
    /// With pivots among the members.
    pub totals: Vec<Total>,
}

impl Face {
    /// The whole state, from the logarithms of the members.
    pub fn state(&self, logarithms: &[f64], size: usize) -> Vec<f64> {
        let mut state = vec![0.0; size];
        self.members
            .iter()
            .zip(logarithms)
            .for_each(|(&member, logarithm)| state[member] = logarithm.exp());
        state
    }

    /// The logarithms of the members. `otherwise` gives the value of one that is empty in `state`.
    pub fn logarithms(&self, state: &[f64], otherwise: impl Fn(usize) -> f64) -> Vec<f64> {
        self.members
            .iter()
            .map(|&member| {
                if state[member] > 0.0 {
                    state[member]
                } else {
                    otherwise(member)
                }
                .ln()
            })
            .collect()
    }
}

/// The compartments that are above zero.
pub fn occupied(state: &[f64]) -> Vec<usize> {
    (0..state.len()).filter(|&i| state[i] > 0.0).collect()
}

/// Why a set of compartments has no equilibrium.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Barren {
    /// This one fills and never empties.
    Fills(usize),
    /// The set cannot hold a conserved total.
    Total,
}

/// What is known of a scenario's structure before any search.
#[derive(Clone, Debug)]
pub struct Structure {
    /// The size of each compartment's population.
    pub scales: Vec<f64>,
    pub totals: Vec<Total>,
    /// States of small, middling and large compartments with nothing special about them.
    probes: [Vec<f64>; 3],
}

/// Evenly spread numbers in 0..1, the same in every run.
pub fn spread(index: usize, dimension: usize) -> f64 {
    sobol_burley::sample(
        index as u32,
        dimension as u32 % sobol_burley::NUM_DIMENSIONS,
        dimension as u32 / sobol_burley::NUM_DIMENSIONS,
    )
    .into()
}

impl Structure {
    /// `settled` is the disease-free state, if there is one.
    pub fn new(steady: &mut Steady<'_>, settled: Option<&[f64]>) -> Self {
        let (model, size) = (steady.model, steady.size());
        let mut scales = vec![1.0; size];
        for group in model.groups() {
            let sum = |state: &[f64]| {
                group
                    .compartments()
                    .map(|member| state[member].abs())
                    .sum::<f64>()
            };
            let scale = settled
                .map(sum)
                .filter(|&sum| sum > 0.0)
                .unwrap_or(sum(&steady.initial));
            let least = if model.proportions() { 1.0 + 1e-6 } else { 0.0 };
            group
                .compartments()
                .for_each(|member| scales[member] = if scale > least { scale } else { 1.0 });
        }
        let probes = [(1, 1e-4), (2, 0.05), (3, 0.9)].map(|(index, level)| {
            (0..size)
                .map(|i| level * scales[i] * (0.5 + 0.5 * spread(index, i)))
                .collect::<Vec<f64>>()
        });

        let all: Vec<usize> = (0..size).collect();
        let sums = conserved_sums(steady, &probes, &all);
        Self {
            totals: choose_pivots(sums, &all, steady).0,
            scales,
            probes,
        }
    }

    /// The face of these members, which must be closed under the flows.
    pub fn face(&self, steady: &mut Steady<'_>, members: Vec<usize>) -> Result<Face, Barren> {
        self.face_keeping(
            steady,
            members,
            self.totals
                .iter()
                .map(|total| total.weights.clone())
                .collect(),
        )
    }

    /// Some sums change only through a strain, as the immune do in a closed outbreak, so without it equilibria come
    /// in families. This is the face on which those sums are as at the start, with the infected sent back.
    /// `None` if the strains absent from `members` leave no such sum.
    pub fn starting_face(
        &self,
        steady: &mut Steady<'_>,
        members: &[usize],
    ) -> Option<Result<Face, Barren>> {
        let model = steady.model;
        let strains = model.strains().into_iter().map(|(_, strain)| strain);
        let absent: Vec<usize> = strains
            .filter(|strain| !strain.iter().any(|i| members.contains(i)))
            .flatten()
            .collect();
        if absent.is_empty() {
            return None;
        }
        let others: Vec<usize> = (0..steady.size()).filter(|i| !absent.contains(i)).collect();
        let mut sums = conserved_sums(steady, &self.probes, &others);
        if sums.len() <= self.totals.len() {
            return None;
        }
        for &infected in &absent {
            if let Some(origin) = uninfected_origin(model, infected) {
                sums.iter_mut()
                    .for_each(|weights| weights[infected] = weights[origin]);
            }
        }
        Some(self.face_keeping(steady, members.to_vec(), sums))
    }

    /// The starting face where there is one, so that one member of a family stands for it, and else the whole face.
    pub fn narrowest_face(&self, steady: &mut Steady<'_>, members: Vec<usize>) -> Option<Face> {
        self.starting_face(steady, &members)
            .and_then(Result::ok)
            .or_else(|| self.face(steady, members).ok())
    }

    fn face_keeping(
        &self,
        steady: &mut Steady<'_>,
        members: Vec<usize>,
        sums: Vec<Vec<f64>>,
    ) -> Result<Face, Barren> {
        let balances: Vec<_> = self
            .probes
            .iter()
            .map(|probe| steady.rates(&only(probe, &members)))
            .collect();
        let only_fills = |&member: &usize| {
            balances
                .iter()
                .all(|(rates, turnovers)| rates[member] > 0.0 && rates[member] >= turnovers[member])
        };
        if let Some(member) = members.iter().copied().find(only_fills) {
            return Err(Barren::Fills(member));
        }
        let (totals, outside) = choose_pivots(sums, &members, steady);
        let is_empty = |weights: Vec<f64>| {
            Total { pivot: 0, weights }.of(&steady.initial).abs()
                < 1e-12 * self.scales.iter().copied().fold(0.0, f64::max)
        };
        if outside.into_iter().all(is_empty) {
            Ok(Face { members, totals })
        } else {
            Err(Barren::Total)
        }
    }

    /// What `seeds` lead to: all that they fill, less what then only drains.
    pub fn support(&self, steady: &mut Steady<'_>, seeds: &[usize], probe: usize) -> Vec<usize> {
        let mut members = seeds.to_vec();
        loop {
            let (rates, _) = steady.rates(&only(&self.probes[probe], &members));
            let filled: Vec<usize> = (0..rates.len())
                .filter(|i| rates[*i].abs() > 0.0 && !members.contains(i))
                .collect();
            if filled.is_empty() {
                break;
            }
            members.extend(filled);
        }
        loop {
            let (rates, turnovers) = steady.rates(&only(&self.probes[probe], &members));
            let before = members.len();
            members.retain(|&member| !(rates[member] < 0.0 && -rates[member] >= turnovers[member]));
            if members.len() == before {
                members.sort_unstable();
                members.dedup();
                return members;
            }
        }
    }

    /// Every set of compartments that keeps itself filled, smallest first, and whether the list was cut short.
    pub fn supports(&self, steady: &mut Steady<'_>) -> (Vec<Vec<usize>>, bool) {
        let size = steady.size();
        let uninfected: Vec<usize> = (0..size)
            .filter(|&i| !steady.model.is_infected(i))
            .collect();
        let mut waiting = vec![(0..size).collect(), uninfected, Vec::new()];
        let mut found: Vec<Vec<usize>> = Vec::new();
        let most = MOST_FACES.min(2 + 300_000 / (size * size));
        let mut next = 0;
        while found.len() < most {
            let Some(seeds) = waiting.pop() else {
                let Some(base) = found.get(next) else { break };
                waiting.extend(
                    (0..size)
                        .filter(|i| !base.contains(i))
                        .map(|i| [&base[..], &[i]].concat()),
                );
                next += 1;
                continue;
            };
            for probe in 0..self.probes.len() {
                let support = self.support(steady, &seeds, probe);
                if !found.contains(&support) {
                    found.push(support);
                }
            }
        }
        found.sort_by_key(Vec::len);
        let cut_short = found.len() >= most;
        (found, cut_short)
    }
}

fn only(state: &[f64], members: &[usize]) -> Vec<f64> {
    let mut part = vec![0.0; state.len()];
    members
        .iter()
        .for_each(|&member| part[member] = state[member]);
    part
}

/// The weights of the sums of `members` that no flow changes while the other compartments are empty.
fn conserved_sums(
    steady: &mut Steady<'_>,
    probes: &[Vec<f64>],
    members: &[usize],
) -> Vec<Vec<f64>> {
    if members.is_empty() {
        return Vec::new();
    }
    // Such a sum is orthogonal to the rates, and so to their slopes, everywhere.
    let mut directions = Vec::new();
    let mut add = |direction: &[f64], sizes: &[f64]| {
        let largest = members
            .iter()
            .map(|&i| direction[i].abs().max(sizes[i].abs()))
            .fold(0.0, f64::max);
        if largest > 0.0 && members.iter().all(|&i| direction[i].is_finite()) {
            directions.extend(members.iter().map(|&i| direction[i] / largest));
        }
    };
    for probe in probes.iter().map(|probe| only(probe, members)) {
        let [slopes, sizes] = steady.balance_slopes(&probe);
        members.iter().for_each(|&column| {
            add(
                slopes.column(column).as_slice(),
                sizes.column(column).as_slice(),
            )
        });
        let (rates, turnovers) = steady.rates(&probe);
        add(&rates, &turnovers);
    }
    let directions =
        Matrix::from_row_slice(directions.len() / members.len(), members.len(), &directions);
    let over_all = |sum: Vec<f64>| {
        let mut weights = vec![0.0; steady.size()];
        members
            .iter()
            .zip(sum)
            .for_each(|(&member, weight)| weights[member] = weight);
        weights
    };
    Elimination::new(directions, 1e-12)
        .null_space()
        .into_iter()
        .map(over_all)
        .collect()
}

/// Rearranges conserved sums so that each has a pivot among `members`, large and uninfected if
/// possible. Also gives the sums in which no member is left.
fn choose_pivots(
    mut sums: Vec<Vec<f64>>,
    members: &[usize],
    steady: &Steady<'_>,
) -> (Vec<Total>, Vec<Vec<f64>>) {
    let mut candidates = members.to_vec();
    candidates.sort_by(|&a, &b| {
        (steady
            .model
            .is_infected(a)
            .cmp(&steady.model.is_infected(b)))
        .then(steady.initial[b].total_cmp(&steady.initial[a]))
    });
    let mut totals: Vec<Total> = Vec::new();
    for pivot in candidates {
        let Some(place) = sums.iter().position(|weights| weights[pivot].abs() > 1e-7) else {
            continue;
        };
        let weights = sums.swap_remove(place);
        // Weights are nearly always whole numbers, and exact ones keep the zeros of a Jacobian.
        let tidy = |weight: f64| {
            if (weight - weight.round()).abs() < 1e-7 {
                weight.round()
            } else {
                weight
            }
        };
        let weights: Vec<f64> = weights
            .iter()
            .map(|weight| tidy(weight / weights[pivot]))
            .collect();
        for other in sums
            .iter_mut()
            .chain(totals.iter_mut().map(|total| &mut total.weights))
        {
            let multiple = other[pivot];
            other
                .iter_mut()
                .zip(&weights)
                .for_each(|(other, weight)| *other = tidy(*other - multiple * weight));
        }
        totals.push(Total { pivot, weights });
    }
    (totals, sums)
}
