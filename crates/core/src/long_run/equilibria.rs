//! All the non-negative equilibria of a scenario.

use super::balance::{self, is_equilibrium, largest};
use super::face::{Barren, Face, Structure, occupied, spread};
use super::stability::{self, Verdict};
use super::steady::Steady;
use crate::linalg::{Elimination, Matrix};
use crate::{Failure, Instance, Note, Reproduction, roots};

/// Starts tried on each face. There are four times as many on a face that proves to hold several equilibria.
const STARTS: usize = 16;
/// The most equilibria kept from one face.
const MOST_ON_A_FACE: usize = 50;

/// A line, or a surface, of equilibria.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Family {
    pub dimension: usize,
    /// The two ends of a straight line, each with whether states near it return to the line.
    pub ends: Option<[(Vec<f64>, bool); 2]>,
    /// The state between them at which that changes.
    pub turning_point: Option<Vec<f64>>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equilibrium {
    pub state: Vec<f64>,
    /// The strains that are present.
    pub strains: Vec<u32>,
    /// Real and imaginary parts, the leading one first, without the zeros of conserved totals or of a family.
    pub eigenvalues: Vec<(f64, f64)>,
    pub verdict: Verdict,
    /// The period in days of the oscillation that lasts longest.
    pub period: Option<f64>,
    /// The invasion number of each absent strain; infinite if unbounded.
    pub invasion: Vec<(u32, f64)>,
    /// The family that this one stands for, if it is not alone.
    pub family: Option<Family>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equilibria {
    /// Those with fewer strains first.
    pub list: Vec<Equilibrium>,
    pub notes: Vec<Note>,
}

pub fn equilibria(instance: &Instance<'_>) -> Result<Equilibria, Failure> {
    let (lasting, mut notes) = instance.lasting();
    let instance = &lasting;
    notes.extend(Steady::notes(instance)?);
    let mut search = Search::new(instance, true)?;
    let mut list = search.all(STARTS, &mut notes)?;
    let explained = notes.iter().any(|note| matches!(note, Note::OnlyFills { .. }));
    let invades = |strain: u32| {
        list.iter().any(|other| other.invasion.iter().any(|&(own, number)| own == strain && number > 1.0 + 1e-6))
    };
    for (strain, _) in instance.model().strains() {
        if !explained && invades(strain) && !list.iter().any(|equilibrium| equilibrium.strains.contains(&strain)) {
            notes.push(Note::NoEndemicState { strain });
        }
    }
    if list.is_empty() {
        notes.push(Note::NoEquilibrium);
    }
    let order = |equilibrium: &Equilibrium| (equilibrium.strains.len(), equilibrium.strains.clone());
    let infected =
        |equilibrium: &Equilibrium| instance.model().infected().iter().map(|&i| equilibrium.state[i]).sum::<f64>();
    list.sort_by(|a, b| {
        order(a).cmp(&order(b)).then(infected(a).total_cmp(&infected(b))).then(a.state[0].total_cmp(&b.state[0]))
    });
    Ok(Equilibria { list, notes })
}

pub struct Search<'m> {
    pub steady: Steady<'m>,
    pub structure: Structure,
    /// The disease-free state, if there is one.
    pub settled: Option<Vec<f64>>,
}

impl<'m> Search<'m> {
    pub fn new(instance: &Instance<'m>, imports: bool) -> Result<Self, Failure> {
        let mut steady = Steady::new(instance, imports)?;
        let settled = Reproduction::new(instance)
            .ok()
            .map(|numbers| numbers.disease_free().to_vec())
            .filter(|state| largest(state).is_finite());
        let structure = Structure::new(&mut steady, settled.as_deref());
        let probe: Vec<f64> = structure.scales.iter().map(|scale| 0.0123 * scale).collect();
        if largest(&steady.rates(&probe).0).is_infinite()
            && let Some(fault) = instance
                .model()
                .flow_fault(instance.parameters(), 0.0, &probe)
                .filter(|fault| fault.kind == crate::FaultKind::DivisionByZero)
        {
            return Err(Failure::UndefinedEverywhere(fault));
        }
        Ok(Self { steady, structure, settled })
    }

    /// The nth guess at an equilibrium on a face. Guesses take the infected through eight orders of magnitude.
    pub fn guess(&self, face: &Face, index: usize) -> Vec<f64> {
        let (model, scales) = (self.steady.model, &self.structure.scales);
        if index == 0 {
            return face
                .logarithms(self.settled.as_ref().unwrap_or(&self.steady.initial), |member| 1e-3 * scales[member]);
        }
        let headroom = if model.proportions() { 0.0 } else { [0.0, 1.0, 3.0][index % 3] };
        let decades = |member: usize| match model.compartments()[member].strain {
            Some(strain) => 8.0 * spread(index, strain as usize - 1).powi(2) + 0.5 * spread(index, 100 + member),
            None => (2.0 + 2.0 * headroom) * spread(index, 100 + member) - headroom,
        };
        face.members.iter().map(|&member| scales[member].ln() - std::f64::consts::LN_10 * decades(member)).collect()
    }

    /// The state of an equilibrium that a guess leads to.
    pub fn solve(&mut self, face: &Face, guess: Vec<f64>) -> Option<Vec<f64>> {
        let logarithms = balance::solve(&mut self.steady, face, guess)?;
        let state = face.state(&logarithms, self.steady.size());
        // Right at a threshold, Newton's method creeps to the edge of the face, or off to infinity, and seems to arrive.
        let is_extreme =
            face.members.iter().any(|&member| !(1e-9..1e9).contains(&(state[member] / self.structure.scales[member])));
        let has_crept = is_extreme
            && Elimination::new(balance::jacobian(&mut self.steady, face, &logarithms, 0), 1e-10).rank()
                < face.members.len();
        (!has_crept && is_equilibrium(&mut self.steady, &state)).then_some(state)
    }

    pub fn all(&mut self, starts: usize, notes: &mut Vec<Note>) -> Result<Vec<Equilibrium>, Failure> {
        let (mut supports, cut_short) = self.structure.supports(&mut self.steady);
        notes.extend(cut_short.then_some(Note::SearchCutShort));
        // The disease-free state comes first, so that it stands for any family that it is in.
        let usual = self.settled.as_deref().map(occupied);
        supports.sort_by_key(|support| Some(support) != usual.as_ref());
        let starts = if self.steady.size() > 60 { starts.min(4) } else { starts };
        let mut list: Vec<Equilibrium> = Vec::new();
        for support in supports {
            let face = match self.structure.face(&mut self.steady, support) {
                Ok(face) => face,
                Err(Barren::Total) => continue,
                Err(Barren::Fills(member)) => {
                    let note = Note::OnlyFills { name: self.steady.model.column(member).name.clone() };
                    notes.extend((!notes.contains(&note)).then_some(note));
                    continue;
                }
            };
            let before = list.len();
            for index in 0..4 * starts {
                if (index >= starts && list.len() < before + 2) || list.len() >= before + MOST_ON_A_FACE {
                    break;
                }
                let Some(state) = self.solve(&face, self.guess(&face, index)) else { continue };
                let is_same = |other: &Equilibrium| {
                    other.state.iter().zip(&state).all(|(a, b)| (a - b).abs() <= 1e-5 * a.max(*b))
                };
                if list.iter().any(is_same) {
                    continue;
                }
                let found = self.describe(state)?;
                if found.family.is_some()
                    && list.iter().any(|other| other.family.is_some() && other.strains == found.strains)
                {
                    break;
                }
                list.push(found);
            }
        }
        Ok(list)
    }

    fn describe(&mut self, state: Vec<f64>) -> Result<Equilibrium, Failure> {
        let slopes = self.steady.infection_slopes(&state);
        let (present, absent): (Vec<_>, Vec<_>) = self
            .steady
            .model
            .strains()
            .into_iter()
            .partition(|(_, members)| members.iter().any(|&member| state[member] > 0.0));
        let directions = self.free_directions(&state, &slopes[0], &absent);
        let eigenvalues = self.transverse_eigenvalues(&state, directions.len())?;
        let slowest_spiral = eigenvalues.iter().find(|value| value.im > 1e-4 * value.re.abs().max(1e-6));
        Ok(Equilibrium {
            strains: present.iter().map(|strain| strain.0).collect(),
            verdict: stability::verdict(&eigenvalues),
            // A spiral that has died away within a small part of one turn is no oscillation.
            period: slowest_spiral
                .filter(|value| value.im > -1.5 * value.re)
                .map(|value| std::f64::consts::TAU / value.im),
            eigenvalues: eigenvalues.iter().map(|value| (value.re, value.im)).collect(),
            invasion: absent
                .iter()
                .map(|(strain, members)| Ok((*strain, stability::invasion_number(&slopes, members)?)))
                .collect::<Result<_, Failure>>()?,
            family: (!directions.is_empty()).then(|| self.family(&state, &directions)),
            state,
        })
    }

    fn transverse_eigenvalues(
        &mut self,
        state: &[f64],
        dimension: usize,
    ) -> Result<Vec<nalgebra::Complex<f64>>, Failure> {
        let all: Vec<usize> = (0..state.len()).collect();
        let mut values = stability::eigenvalues(&self.steady.infection_slopes(state)[0], &all, &self.structure.totals)?;
        for _ in 0..dimension {
            let smallest = (0..values.len()).min_by(|&a, &b| values[a].l1_norm().total_cmp(&values[b].l1_norm()));
            smallest.map(|place| values.remove(place));
        }
        Ok(values)
    }

    /// The directions in which the state can move and stay an equilibrium with the same strains.
    fn free_directions(&mut self, state: &[f64], jacobian: &Matrix, absent: &[(u32, Vec<usize>)]) -> Vec<Vec<f64>> {
        let size = state.len();
        let movable: Vec<usize> = (0..size).filter(|i| !absent.iter().any(|strain| strain.1.contains(i))).collect();
        let unit = |i: usize| if state[i] > 0.0 { state[i] } else { self.structure.scales[i] };
        let totals = &self.structure.totals;
        let entry = |row: usize, column: usize| {
            if row < size { jacobian[(row, column)] } else { totals[row - size].weights[column] }
        };
        let mut matrix =
            Matrix::from_fn(size + totals.len(), movable.len(), |row, j| entry(row, movable[j]) * unit(movable[j]));
        let turnovers = self.steady.rates(state).1;
        for (place, mut row) in matrix.row_iter_mut().enumerate() {
            row /= row.amax().max(turnovers.get(place).copied().unwrap_or(0.0)).max(f64::MIN_POSITIVE);
        }
        let directions: Vec<Vec<f64>> = (Elimination::new(matrix, 1e-10).null_space().iter())
            .map(|null| {
                let mut direction = vec![0.0; size];
                movable.iter().zip(null).for_each(|(&i, part)| direction[i] = part * unit(i));
                direction
            })
            .collect();
        // A fold or a threshold has such a direction too, but no equilibria along it.
        directions
            .into_iter()
            .filter(|direction| {
                [1e-2, -1e-2].into_iter().any(|distance| self.has_equilibrium_near(state, direction, distance))
            })
            .collect()
    }

    fn has_equilibrium_near(&mut self, state: &[f64], direction: &[f64], distance: f64) -> bool {
        let moved: Vec<f64> = state.iter().zip(direction).map(|(value, part)| value + distance * part).collect();
        let Ok(face) = self.structure.face(&mut self.steady, occupied(&moved)) else { return false };
        let guess = face.logarithms(&moved, |_| 1.0);
        let stays = |found: Vec<f64>| found.iter().zip(&guess).all(|(a, b)| (a - b).abs() < 0.2 * distance.abs());
        moved.iter().all(|&value| value >= 0.0)
            && balance::solve(&mut self.steady, &face, guess.clone()).is_some_and(stays)
    }

    fn family(&mut self, state: &[f64], directions: &[Vec<f64>]) -> Family {
        let mut family = Family { dimension: directions.len(), ends: None, turning_point: None };
        let [direction] = directions else { return family };
        let reach = |sign: f64| {
            sign * (0..state.len())
                .filter(|&i| sign * direction[i] < 0.0)
                .map(|i| state[i] / direction[i].abs())
                .fold(f64::INFINITY, f64::min)
        };
        let at = |distance: f64| -> Vec<f64> {
            let tidy = |(value, part): (&f64, &f64)| {
                Some(value + distance * part).filter(|&sum| sum > 1e-12 * value).unwrap_or(0.0)
            };
            state.iter().zip(direction).map(tidy).collect()
        };
        let (low, high) = (reach(-1.0), reach(1.0));
        if (high - low).is_finite() && [low, high].iter().all(|&end| is_equilibrium(&mut self.steady, &at(end))) {
            let mut attracts = |distance: f64| {
                self.transverse_eigenvalues(&at(distance), 1)
                    .is_ok_and(|values| stability::verdict(&values) == Verdict::Stable)
            };
            let [first, last] = [low, high].map(&mut attracts);
            family.turning_point =
                (first != last).then(|| at(roots::bisect(low, high, |distance| attracts(distance) == last).1));
            family.ends = Some([(at(low), first), (at(high), last)]);
        }
        family
    }
}
