//! The stability along a branch, and the bifurcations at which its eigenvalues change sign.

use super::branches::Builder;
use super::continuation::{Point, dot, moved};
use super::{Bifurcation, BifurcationKind, BranchPoint};
use crate::analysis::long_run::balance::is_equilibrium;
use crate::analysis::long_run::face::Face;
use crate::analysis::long_run::stability;
use crate::numerics::linalg;
use nalgebra::Complex;

/// Below this drift a branch is running out of its face, and a real eigenvalue there is mostly rounding.
const STANDSTILL: f64 = 1e-6;

/// What the eigenvalues say at a point. A bifurcation lies wherever `growing` or `invaders` changes.
struct Signs {
    state: Vec<f64>,
    /// The eigenvalues within the face.
    eigenvalues: Vec<Complex<f64>>,
    growing: usize,
    /// The sets of empty compartments in which a first few would multiply.
    invaders: Vec<Vec<usize>>,
}

impl Signs {
    fn is_stable(&self) -> bool {
        self.growing == 0 && self.invaders.is_empty()
    }

    fn agree(&self, other: &Self) -> bool {
        self.growing == other.growing && self.invaders == other.invaders
    }
}

impl Builder<'_> {
    fn signs(&mut self, face: &Face, point: &Point) -> Option<Signs> {
        self.tracer.move_to(point.progress())?;
        let steady = &mut self.tracer.search.steady;
        let state = face.state(&point.place, steady.size());
        let [jacobian, _] = steady.infection_slopes(&state);
        let eigenvalues = stability::eigenvalues(&jacobian, &face.members, &face.totals).ok()?;
        let zero = stability::resolution(&eigenvalues);
        let empty: Vec<usize> = (0..state.len())
            .filter(|i| !face.members.contains(i))
            .collect();
        let mut invaders = linalg::irreducible_blocks(&empty, |i, j| jacobian[(i, j)] != 0.0);
        invaders.retain(|block| {
            linalg::leading_real_part(&linalg::submatrix(&jacobian, block))
                .is_ok_and(|rate| rate > zero)
        });
        let growing = eigenvalues.iter().filter(|value| value.re > zero).count();
        is_equilibrium(steady, &state).then_some(Signs {
            state,
            eigenvalues,
            growing,
            invaders,
        })
    }

    /// Gives a curve its stability, and finds the bifurcations on it.
    pub fn examine(&mut self, face: &Face, curve: &[Point]) -> Vec<BranchPoint> {
        let mut points = Vec::new();
        let mut last: Option<(Point, Signs)> = None;
        for point in curve {
            let Some(signs) = self.signs(face, point) else {
                continue;
            };
            for _ in 0..8 {
                let Some((from, before)) = last.take().filter(|(_, before)| !before.agree(&signs))
                else {
                    break;
                };
                let (at, after) = self.locate(face, (&from, &before), point);
                let Some(after) = after.or_else(|| self.signs(face, point)) else {
                    break;
                };
                points.push(self.branch_point(&at, &after));
                self.classify(face, [&from, &at, point], &before, &after);
                last = Some((at, after));
            }
            points.push(self.branch_point(point, &signs));
            last = Some((point.clone(), signs));
        }
        points
    }

    fn branch_point(&self, point: &Point, signs: &Signs) -> BranchPoint {
        BranchPoint {
            value: self.tracer.value(point.progress()),
            state: signs.state.clone(),
            stable: signs.is_stable(),
        }
    }

    /// The point just past the first change of signs on the way to `to`, with its signs if they could be found.
    fn locate(
        &mut self,
        face: &Face,
        (from, before): (&Point, &Signs),
        to: &Point,
    ) -> (Point, Option<Signs>) {
        let (mut near, mut far, mut beyond) = (from.clone(), to.clone(), None);
        for _ in 0..50 {
            let distance = dot(&moved(&far.place, &near.place, -1.0), &near.tangent);
            let is_close = (self.tracer.value(far.progress()) / self.tracer.value(near.progress())
                - 1.0)
                .abs()
                < 1e-10;
            if distance < 1e-13 || (is_close && distance < 1e-7) {
                break;
            }
            // Right on a branch point the equations are singular, so a place beside the middle is tried too.
            let probe = [0.5, 0.31]
                .into_iter()
                .find_map(|share| self.tracer.step(face, &near, share * distance));
            let Some((signs, middle)) =
                probe.and_then(|middle| Some((self.signs(face, &middle)?, middle)))
            else {
                break;
            };
            if signs.agree(before) {
                near = middle;
            } else {
                (far, beyond) = (middle, Some(signs));
            }
        }
        // At a corner no point between can be found, and `from` is the corner itself.
        (if beyond.is_some() { far } else { near }, beyond)
    }

    fn classify(
        &mut self,
        face: &Face,
        [from, at, to]: [&Point; 3],
        before: &Signs,
        after: &Signs,
    ) {
        let changed = |a: &Signs, b: &Signs| {
            a.invaders
                .iter()
                .filter(|block| {
                    !b.invaders
                        .iter()
                        .flatten()
                        .any(|member| block.contains(member))
                })
                .cloned()
                .collect::<Vec<_>>()
        };
        let point = Bifurcation {
            kind: BifurcationKind::Transcritical,
            value: self.tracer.value(at.progress()),
            state: after.state.clone(),
            period: None,
            pitchfork: false,
            changes_stability: before.is_stable() != after.is_stable(),
            stable_below: if to.progress() > from.progress() {
                before.is_stable()
            } else {
                after.is_stable()
            },
            branch: self.diagram.branches.len(),
        };
        for invader in [changed(before, after), changed(after, before)].concat() {
            self.record(point.clone());
            self.switch_face(face, at, self.branch_point(at, after), &invader);
        }
        if before.growing == after.growing {
            return;
        }
        let Some(critical) = after.eigenvalues.get(before.growing.min(after.growing)) else {
            return;
        };
        if critical.im.abs() > 1e3 * critical.re.abs() && before.growing.abs_diff(after.growing) > 1
        {
            let period = Some(std::f64::consts::TAU / critical.im.abs());
            self.record(Bifurcation {
                kind: BifurcationKind::Hopf,
                period,
                ..point
            });
        } else if from.drift().abs().max(to.drift().abs()) > STANDSTILL {
            if from.drift() * to.drift() < 0.0 {
                self.record(Bifurcation {
                    kind: BifurcationKind::Fold,
                    ..point
                });
            } else {
                let pitchfork = self.switch_within(face, at, &from.tangent);
                self.record(Bifurcation { pitchfork, ..point });
            }
        }
    }

    /// Notes a bifurcation once, however many branches or strains meet in it, on a branch whose stability it changes
    /// if there is one.
    fn record(&mut self, point: Bifurcation) {
        let scales = &self.tracer.search.structure.scales;
        let width = self.tracer.range.1 - self.tracer.range.0;
        let is_same = |other: &&mut Bifurcation| {
            let is_near = |i: usize| {
                (other.state[i] - point.state[i]).abs() <= 1e-3 * other.state[i] + 1e-7 * scales[i]
            };
            (other.value - point.value).abs() <= 1e-6 * point.value.abs() + 1e-10 * width
                && (0..scales.len()).all(is_near)
        };
        match self.diagram.points.iter_mut().find(is_same) {
            None => self.diagram.points.push(point),
            // Seen from its side branch, a pitchfork can pass for a fold.
            Some(known)
                if point.pitchfork
                    || (point.changes_stability
                        && !known.changes_stability
                        && !known.pitchfork) =>
            {
                *known = point
            }
            Some(_) => {}
        }
    }
}
