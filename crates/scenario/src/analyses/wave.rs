//! The answer about spread along a line.

use super::declaration::{Declaration, Found, Progress, Request, notes};
use super::table::Table;
use crate::link::{Level, Message, keys};
use crate::progress::tell;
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
    answer,
    table: |answer| Table::quantities(answer, &[]),
};

pub(super) const SPREAD: Declaration<SpreadAnswer> = Declaration {
    name: "spread",
    about: "The solved wave: the compartment `wave.show` along the line at each moment, and the fronts' distances",
    help: "",
    keys: &[keys::WAVE_SHOW, keys::WAVE_DAYS, keys::WAVE_CELL],
    answer: spread,
    table: |own| Table::lists(own, &["t", "right", "left"]),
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
    pub fn of(scenario: &Scenario, Wave { frames, cell, .. }: &Wave) -> Self {
        let (size, shown) = (
            scenario.model().compartments().len(),
            scenario.shown(keys::WAVE_SHOW),
        );
        let [left, right] = [0, 1].map(|side| {
            frames
                .iter()
                .map(|frame| frame.fronts[side])
                .collect::<Vec<_>>()
        });
        let [behind, ahead] =
            [&left, &right].map(|distances| distances.iter().copied().fold(0.0, f64::max));
        let x_range = (
            -behind - 0.04 * (behind + ahead),
            ahead + 0.04 * (behind + ahead),
        );
        let x = middles(x_range, POINTS);
        let row = |frame: &Frame| {
            x.iter()
                .map(|&x| value_at(frame, *cell, size, shown, x))
                .collect()
        };
        let (t, values) = frames.iter().map(|frame| (frame.t, row(frame))).unzip();
        Self {
            name: scenario.model().column(shown).name.clone(),
            t,
            right,
            left,
            x,
            x_range,
            values,
        }
    }
}

/// A compartment at one place. Beyond the cells, it is as in the nearest.
fn value_at(frame: &Frame, cell: f64, size: usize, compartment: usize, x: f64) -> f64 {
    let last = frame.values.len() / size - 1;
    let place = ((x - frame.start) / cell).clamp(0.0, last as f64);
    let [before, after] = [place as usize, (place as usize + 1).min(last)]
        .map(|cell| frame.values[cell * size + compartment]);
    before + place.fract() * (after - before)
}

impl From<Option<[f64; 2]>> for Directions {
    fn from(speeds: Option<[f64; 2]>) -> Self {
        let [left, right] = [0, 1].map(|side| {
            speeds
                .map(|speeds| speeds[side])
                .filter(|speed| speed.is_finite())
        });
        Self { left, right }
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
        Self::new(
            if caveat.is_warning() {
                Level::Warning
            } else {
                Level::Remark
            },
            caveat.to_string(),
        )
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

/// The same, with the cause where it is known.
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
            "Nothing spreads: in the population of day 0 a few cases die out wherever they are. R₀ can still be above 1, since it is that of the population once it has settled."
        ),
        _ => why_no_wave(false),
    }
}

/// Whether a few cases die out in the very population that R₀ is about.
pub fn r0_forbids_wave(outlook: &Outlook) -> bool {
    outlook.onset == Onset::DiesOut && !outlook.speeds.notes.contains(&Note::SlowChangesHeld)
}

/// What came of solving a wave.
#[derive(Clone, Debug)]
pub enum Solution {
    Solved(Box<Wave>),
    NothingSpreads,
    /// The prediction stands all the same.
    Failed(Failure),
}

impl Solution {
    pub fn find(
        instance: &Instance<'_>,
        outlook: &Outlook,
        grid: Grid,
        progress: Progress<'_>,
    ) -> Self {
        match outlook.has_wave().then(|| wave(instance, grid, progress)) {
            Some(Ok(Some(wave))) => Self::Solved(Box::new(wave)),
            Some(Err(failure)) => Self::Failed(failure),
            _ => Self::NothingSpreads,
        }
    }

    /// What the speeds must be read with, besides the notes of the outlook's speeds.
    pub fn messages(&self, outlook: &Outlook) -> Vec<Message> {
        let own = match self {
            Self::Solved(wave) => wave.caveats.iter().copied().map(Message::from).collect(),
            Self::NothingSpreads => return Vec::new(),
            Self::Failed(failure) => {
                vec![Message::new(
                    Level::Warning,
                    say!("The wave was not solved, so no speed is measured. {failure}"),
                )]
            }
        };
        outlook
            .caveat()
            .map(Message::from)
            .into_iter()
            .chain(own)
            .collect()
    }
}

fn answer(
    Request {
        scenario, instance, ..
    }: Request<'_>,
) -> Found<WaveAnswer> {
    let outlook = outlook(instance)?;
    let solution = Solution::find(instance, &outlook, scenario.grid(), &mut tell);
    let mut notes = notes(instance, &outlook.speeds.notes);
    notes.extend(solution.messages(&outlook));
    if matches!(solution, Solution::NothingSpreads) {
        notes.push(Message::new(Level::Remark, why_nothing_spreads(&outlook)));
    }
    let solved = if let Solution::Solved(wave) = &solution {
        Some(wave)
    } else {
        None
    };
    let content = WaveAnswer {
        speed: outlook
            .speeds
            .fronts
            .map(|fronts| fronts.map(|front| front.speed))
            .into(),
        measured: solved.map(|wave| wave.measured).into(),
        days: solved
            .and_then(|wave| wave.frames.last())
            .map(|frame| frame.t),
        cell: solved.map(|wave| wave.cell),
    };
    Ok((content, notes))
}

fn spread(
    Request {
        scenario, instance, ..
    }: Request<'_>,
) -> Found<SpreadAnswer> {
    let outlook = outlook(instance)?;
    match Solution::find(instance, &outlook, scenario.grid(), &mut tell) {
        ref solution @ Solution::Solved(ref wave) => Ok((
            SpreadAnswer::of(scenario, wave),
            [
                notes(instance, &outlook.speeds.notes),
                solution.messages(&outlook),
            ]
            .concat(),
        )),
        Solution::NothingSpreads => Err(Message::error(why_nothing_spreads(&outlook))),
        Solution::Failed(failure) => Err(failure.into()),
    }
}
