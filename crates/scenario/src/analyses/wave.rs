//! The answer about spread along a line.

use super::declaration::{
    AnalysisResult, Computation, Declaration, Progress, Request, all_notes, finite,
};
use super::table::Table;
use crate::link::{Message, keys};
use crate::progress::report;
use crate::scenario::{Scenario, middles};
use denguelab_core::space::{Caveat, Frame, Grid, Onset, Outlook, Wave, wave};
use denguelab_core::{Failure, Instance, Note};
use denguelab_words::{say, tr};
use serde::Serialize;

pub use denguelab_core::space::outlook;

/// Points along the line in a [`SpreadAnswer`].
const POINTS: usize = 480;

pub(super) const WAVE: Declaration<WaveAnswer> = Declaration {
    name: "wave",
    about: "The speed of spread each way along a line, as predicted and as measured from the solved wave",
    help: "",
    keys: &[keys::WAVE_DAYS, keys::WAVE_CELL],
    answer: Computation::Serial(answer),
    table: |answer| Table::quantities(answer, &[]),
};

pub(super) const SPREAD: Declaration<SpreadAnswer> = Declaration {
    name: "spread",
    about: "The solved wave: the compartment `wave.show` along the line at each moment, and the fronts' distances",
    help: "",
    keys: &[keys::WAVE_SHOW, keys::WAVE_DAYS, keys::WAVE_CELL],
    answer: Computation::Serial(spread_answer),
    table: |answer| Table::lists(answer, &["t", "right", "left"]),
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WaveAnswer {
    /// From the linearisation.
    pub speed: Directions,
    /// From the solved equations.
    pub measured: Directions,
    /// The length of the run and of its cells.
    pub days: Option<f64>,
    pub cell: Option<f64>,
}

/// Speeds outwards in km/day: negative for a front that retreats, and `None` when there is none to trust.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Directions {
    pub right: Option<f64>,
    pub left: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SpreadAnswer {
    pub name: String,
    pub t: Vec<f64>,
    /// How far out each front is, in km.
    pub right: Vec<f64>,
    pub left: Vec<f64>,
    /// The middles of even parts of `x_range`, in km from the introduction.
    pub x: Vec<f64>,
    pub x_range: (f64, f64),
    /// A row for each `t`.
    pub values: Vec<Vec<f64>>,
}

impl SpreadAnswer {
    /// Resamples the shown compartment of a solved wave on one grid that holds both fronts.
    pub fn of(scenario: &Scenario, wave: &Wave) -> Self {
        let compartment_count = scenario.model().compartments().len();
        let shown = scenario.shown(keys::WAVE_SHOW);
        let mut times = Vec::new();
        let mut left = Vec::new();
        let mut right = Vec::new();
        for frame in &wave.frames {
            let [left_distance, right_distance] = frame.fronts;
            times.push(frame.t);
            left.push(left_distance);
            right.push(right_distance);
        }

        let furthest_left = left.iter().copied().fold(0.0, f64::max);
        let furthest_right = right.iter().copied().fold(0.0, f64::max);
        let margin = 0.04 * (furthest_left + furthest_right);
        let x_range = (-furthest_left - margin, furthest_right + margin);
        let positions = middles(x_range, POINTS);
        let mut values = Vec::new();
        for frame in &wave.frames {
            let value_at = |&x: &f64| interpolate(frame, wave.cell, compartment_count, shown, x);
            values.push(positions.iter().map(value_at).collect());
        }
        Self {
            name: scenario.model().column(shown).name.clone(),
            t: times,
            right,
            left,
            x: positions,
            x_range,
            values,
        }
    }
}

/// A compartment's value at `x`, by linear interpolation between cells. It is constant beyond them.
fn interpolate(
    frame: &Frame,
    cell_length: f64,
    compartment_count: usize,
    compartment: usize,
    x: f64,
) -> f64 {
    let last_cell = frame.values.len() / compartment_count - 1;
    let position = ((x - frame.start) / cell_length).clamp(0.0, last_cell as f64);
    let cell = position as usize;
    let next_cell = (cell + 1).min(last_cell);
    let before = frame.values[cell * compartment_count + compartment];
    let after = frame.values[next_cell * compartment_count + compartment];
    before + position.fract() * (after - before)
}

impl From<Option<[f64; 2]>> for Directions {
    fn from(speeds: Option<[f64; 2]>) -> Self {
        Self {
            left: speeds.and_then(|[left, _]| finite(left)),
            right: speeds.and_then(|[_, right]| finite(right)),
        }
    }
}

impl Scenario {
    pub fn grid(&self) -> Grid {
        Grid {
            days: self.settings().number(keys::WAVE_DAYS),
            cell: self.settings().number(keys::WAVE_CELL),
        }
    }
}

impl From<Caveat> for Message {
    fn from(caveat: Caveat) -> Self {
        Self::note(caveat.is_warning(), caveat.to_string())
    }
}

/// Why a scenario with a way to move has no wave. It holds whatever R₀ is, which may be of another population.
pub fn why_no_wave(dies_out: bool) -> &'static str {
    if dies_out {
        tr!("Nothing spreads: a few cases die out wherever they are.")
    } else {
        tr!("Nothing spreads: the infection grows, but nothing that carries it moves.")
    }
}

/// [`why_no_wave`], with the cause where it is known.
pub fn why_nothing_spreads(outlook: &Outlook) -> &'static str {
    match outlook.onset {
        Onset::NeedsMany => {
            tr!(
                "Nothing spreads: a large introduction causes an outbreak where it is, but that dies out."
            )
        }
        _ if r0_forbids_wave(outlook) => {
            tr!("Nothing spreads: R₀ is not above 1, so a few cases die out wherever they are.")
        }
        Onset::DiesOut => tr!(
            "Nothing spreads: in the population of day 0 a few cases die out wherever they are. R₀ can still be above 1, since it is computed for the population at equilibrium."
        ),
        _ => why_no_wave(false),
    }
}

/// Whether a few cases die out in the very population that R₀ is about.
pub fn r0_forbids_wave(outlook: &Outlook) -> bool {
    outlook.onset == Onset::DiesOut && !outlook.speeds.notes.contains(&Note::SlowChangesHeld)
}

/// The result of solving the reaction-diffusion equations for a wave.
#[derive(Clone, Debug)]
pub enum Solution {
    Solved(Box<Wave>),
    NothingSpreads,
    /// The solver failed. The predicted speed is still valid.
    Failed(Failure),
}

impl Solution {
    pub fn find(
        instance: &Instance<'_>,
        outlook: &Outlook,
        grid: Grid,
        progress: Progress<'_>,
    ) -> Self {
        if !outlook.has_wave() {
            return Self::NothingSpreads;
        }
        match wave(instance, grid, progress) {
            Ok(Some(wave)) => Self::Solved(Box::new(wave)),
            Ok(None) => Self::NothingSpreads,
            Err(failure) => Self::Failed(failure),
        }
    }

    /// The warnings and remarks on the speeds, besides the notes of `outlook.speeds`.
    pub fn messages(&self, outlook: &Outlook) -> Vec<Message> {
        let mut messages = Vec::from_iter(outlook.caveat().map(Message::from));
        match self {
            Self::NothingSpreads => return Vec::new(),
            Self::Solved(wave) => messages.extend(wave.caveats.iter().copied().map(Message::from)),
            Self::Failed(failure) => {
                let text = say!("The wave was not solved, so no speed is measured. {failure}");
                messages.push(Message::warning(text));
            }
        }
        messages
    }
}

fn answer(request: Request<'_>) -> AnalysisResult<WaveAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let outlook = outlook(instance)?;
    let solution = Solution::find(instance, &outlook, scenario.grid(), &mut report);
    let mut notes = all_notes(instance, &outlook.speeds.notes);
    notes.extend(solution.messages(&outlook));
    let predicted_speeds = outlook
        .speeds
        .fronts
        .map(|[left, right]| [left.speed, right.speed]);
    let mut answer = WaveAnswer {
        speed: predicted_speeds.into(),
        measured: Directions::from(None),
        days: None,
        cell: None,
    };
    match solution {
        Solution::Solved(wave) => {
            answer.measured = Directions::from(Some(wave.measured));
            answer.days = wave.frames.last().map(|frame| frame.t);
            answer.cell = Some(wave.cell);
        }
        Solution::NothingSpreads => notes.push(Message::remark(why_nothing_spreads(&outlook))),
        Solution::Failed(_) => {}
    }
    Ok((answer, notes))
}

fn spread_answer(request: Request<'_>) -> AnalysisResult<SpreadAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let outlook = outlook(instance)?;
    let solution = Solution::find(instance, &outlook, scenario.grid(), &mut report);
    let mut notes = all_notes(instance, &outlook.speeds.notes);
    notes.extend(solution.messages(&outlook));
    match solution {
        Solution::Solved(wave) => Ok((SpreadAnswer::of(scenario, &wave), notes)),
        Solution::NothingSpreads => Err(Message::error(why_nothing_spreads(&outlook))),
        Solution::Failed(failure) => Err(failure.into()),
    }
}
