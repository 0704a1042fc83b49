//! What a scenario really does in the end: settles, cycles or is chaotic.
//!
//! The run goes on in segments, each twice as long as the last, until one can be classified or the
//! work allowed is spent.

mod classify;
mod integration;
mod lyapunov;
mod segment;

use super::averaged::forcing_period;
use crate::limits;
use crate::messages::{Failure, Note, goal};
use crate::model::{Instance, YEAR};
use classify::{Classification, Classifier};
use integration::{time_series, whole_periods};
use lyapunov::perturbed;
use segment::{Section, Segment};

/// A strain that has sunk below this is put back there, so that underflow decides nothing.
const UNDERFLOW_FLOOR: f64 = 1e-200;
/// The share of its population below which no real strain could come back.
const EXTINCTION_SHARE: f64 = 1e-12;
/// The share by which two runs that are shown side by side start apart.
pub const SHOWN_PERTURBATION: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AttractorKind {
    /// At an equilibrium, or with the infection gone.
    Steady,
    Cycle,
    Chaos,
    /// The run keeps its amplitude and never repeats, yet nearby runs do not diverge, as in
    /// quasi-periodic motion.
    Other,
    Undecided,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Attractor {
    pub fate: AttractorKind,
    /// The period of a cycle, in days.
    pub period: Option<f64>,
    /// The largest Lyapunov exponent, per day.
    pub exponent: Option<f64>,
    /// The long-run peaks and troughs of the compartment that was asked for. At a steady state,
    /// both are its one value.
    pub peaks: Vec<f64>,
    pub troughs: Vec<f64>,
    /// The strains that last.
    pub strains: Vec<u32>,
    /// How long the run was followed, and where it then was.
    pub days: f64,
    pub state: Vec<f64>,
    pub notes: Vec<Note>,
}

/// Follows a scenario from its start and classifies what it tends to. `shown` is the compartment
/// whose peaks are wanted, and `operations` about the most arithmetic to spend.
pub fn attractor(
    instance: &Instance<'_>,
    shown: usize,
    operations: f64,
) -> Result<Attractor, Failure> {
    let (instance, mut notes) = instance.lasting();
    let period = forcing_period(&instance, &mut notes)?;
    let classifier = Classifier::new(&instance, period);
    let mut run = LongRun::new(&instance, shown);
    let mut days = period.map_or(YEAR, |period| 4.0 * period);
    let mut section = period.map_or(Section::None, |period| Section::Stroboscopic { period });
    let ending = loop {
        let mut segment = run.advance(days, section)?;
        let live = classifier.live_compartments(&segment);
        // Measuring the exponent takes two runs more, each as long as the last segment.
        let segment_cost = 3.0 * (segment.operations as f64).max(1.0);
        let affordable_days = days * (operations - run.operations) / segment_cost;
        let is_last = affordable_days < days || run.days > 4.0 * limits::DAYS;

        let classification =
            if let Some(settled) = classifier.classify_settled(&segment, &live, days) {
                settled
            } else if let Some(orbit) = classifier.limit_orbit(&segment, &live, shown) {
                segment = orbit.segment;
                orbit.classification
            } else if is_last {
                classifier.classify_unsettled(&segment, &live, days)
            } else {
                if period.is_none() {
                    section = level_section(&segment, &live);
                }
                days = whole_periods(affordable_days.min(2.0 * days).min(limits::DAYS), period);
                continue;
            };
        break Ending {
            segment,
            days,
            live,
            classification,
        };
    };

    let strains = ending.lasting_strains(&instance, &classifier);
    run.note_implausible_returns(&strains, &classifier.scales, &mut notes);
    Ok(Attractor {
        fate: ending.classification.fate,
        period: ending.classification.period,
        exponent: ending.classification.exponent,
        peaks: ending.extrema(shown, true),
        troughs: ending.extrema(shown, false),
        strains,
        days: run.days,
        state: ending.segment.end_state,
        notes,
    })
}

/// A run that goes on from one segment to the next.
struct LongRun<'a> {
    instance: &'a Instance<'a>,
    shown: usize,
    state: Vec<f64>,
    /// The days followed so far, and the arithmetic spent on them.
    days: f64,
    operations: f64,
    strains: Vec<StrainHistory>,
}

struct StrainHistory {
    number: u32,
    compartments: Vec<usize>,
    /// Whether it was present at the start of any segment.
    was_present: bool,
    /// The least that its total has fallen to.
    minimum: f64,
}

impl<'a> LongRun<'a> {
    fn new(instance: &'a Instance<'a>, shown: usize) -> Self {
        let model = instance.model();
        let mut strains = Vec::new();
        for (number, compartments) in model.strains() {
            strains.push(StrainHistory {
                number,
                compartments,
                was_present: false,
                minimum: f64::INFINITY,
            });
        }
        let mut state = instance.initial()[..model.compartments.len()].to_vec();
        if strains.len() > 1 {
            // Otherwise strains that are alike would stay alike, however unstable that is.
            state = perturbed(instance, &state, 1e-4);
        }
        Self {
            instance,
            shown,
            state,
            days: 0.0,
            operations: 0.0,
            strains,
        }
    }

    /// Runs the next segment.
    fn advance(&mut self, days: f64, section: Section) -> Result<Segment, Failure> {
        self.restore_underflowed_strains();
        let segment = Segment::run(self.instance, &self.state, days, section, self.shown)
            .ok_or(Failure::NoConvergence(goal::LONG_RUN))?;
        self.state.clone_from(&segment.end_state);
        self.days += days;
        self.operations += segment.operations as f64;
        for (strain, &minimum) in self.strains.iter_mut().zip(&segment.strain_minima) {
            strain.minimum = strain.minimum.min(minimum);
        }
        Ok(segment)
    }

    fn restore_underflowed_strains(&mut self) {
        let state = &mut self.state;
        for strain in &mut self.strains {
            let compartments = &strain.compartments;
            strain.was_present |= compartments.iter().any(|&i| state[i] > 0.0);
            if strain.was_present && compartments.iter().all(|&i| state[i] < UNDERFLOW_FLOOR) {
                for &compartment in compartments {
                    state[compartment] = UNDERFLOW_FLOOR;
                }
            }
        }
    }

    /// Notes each `lasting` strain that fell so low on the way that a real one would have died out.
    fn note_implausible_returns(&self, lasting: &[u32], scales: &[f64], notes: &mut Vec<Note>) {
        for strain in &self.strains {
            let extinction_level = EXTINCTION_SHARE * scales[strain.compartments[0]];
            if lasting.contains(&strain.number) && strain.minimum < extinction_level {
                notes.push(Note::ReturnsFromNothing {
                    strain: (self.strains.len() > 1).then_some(strain.number),
                });
            }
        }
    }
}

/// The last segment of a run, and what it showed.
struct Ending {
    segment: Segment,
    days: f64,
    live: Vec<usize>,
    classification: Classification,
}

impl Ending {
    fn lasting_strains(&self, instance: &Instance<'_>, classifier: &Classifier<'_>) -> Vec<u32> {
        if self.classification.fate == AttractorKind::Steady
            && let Some(equilibrium) = classifier.approached_equilibrium(&self.segment)
        {
            return equilibrium.strains.clone();
        }
        instance.model().strains_present(|compartment| {
            self.segment.end_state[compartment] > 0.0 && self.live.contains(&compartment)
        })
    }

    /// The peaks or the troughs of the last cycle, or without a cycle of the last three quarters.
    fn extrema(&self, shown: usize, wants_peaks: bool) -> Vec<f64> {
        if self.classification.fate == AttractorKind::Steady {
            return vec![self.segment.end_state[shown]];
        }
        let extrema = &self.segment.extrema;
        let since = match (self.classification.period, extrema.last()) {
            (Some(period), Some(last)) => last.t - (1.0 - 1e-3) * period,
            _ => 0.25 * self.days,
        };
        extrema
            .iter()
            .filter(|extremum| extremum.t > since && extremum.is_peak == wants_peaks)
            .map(|extremum| extremum.value)
            .collect()
    }
}

/// A section for a model without seasons: halfway up the range of the `live` compartment that
/// varied most, for its size, in the second half of a segment.
fn level_section(segment: &Segment, live: &[usize]) -> Section {
    let amplitude = |compartment: usize| segment.bounds_from(2, compartment).relative_width();
    let most_varied = live
        .iter()
        .max_by(|&&a, &&b| amplitude(a).total_cmp(&amplitude(b)));
    let Some(&compartment) = most_varied else {
        return Section::None;
    };
    let bounds = segment.bounds_from(2, compartment);
    Section::Level {
        compartment,
        level: 0.5 * (bounds.low + bounds.high),
    }
}

impl Attractor {
    /// The times and values of a compartment from where the run ended, and for chaos those of a run
    /// that starts beside it.
    pub fn time_series(&self, instance: &Instance<'_>, shown: usize) -> Vec<(Vec<f64>, Vec<f64>)> {
        let (instance, _) = instance.lasting();
        let days = match (self.fate, self.period, self.exponent) {
            (AttractorKind::Steady, ..) => return Vec::new(),
            // Half as long again as the two runs take to part.
            (AttractorKind::Chaos, _, Some(exponent)) => -1.5 * SHOWN_PERTURBATION.ln() / exponent,
            (_, Some(period), _) => 3.0 * period,
            _ => self.days / 16.0,
        };
        let mut starts = vec![self.state.clone()];
        if self.fate == AttractorKind::Chaos {
            starts.push(perturbed(&instance, &self.state, SHOWN_PERTURBATION));
        }
        starts
            .iter()
            .filter_map(|start| time_series(&instance, start, days.min(self.days), shown))
            .collect()
    }

    /// Another name for [`Self::time_series`].
    #[deprecated(note = "use `time_series`")]
    pub fn courses(&self, instance: &Instance<'_>, shown: usize) -> Vec<(Vec<f64>, Vec<f64>)> {
        self.time_series(instance, shown)
    }
}
