//! What a scenario's measures do: to the cases within the run, to those after it, and to R₀.
//!
//! A measure is an intervention that scales parameters or moves individuals.

use super::controlled_r0::controlled_r0;
use crate::analysis::outbreak::{Outbreak, outbreak, peak_and_total};
use crate::analysis::reproduction::Reproduction;
use crate::limits;
use crate::messages::{Failure, Note};
use crate::model::{Instance, YEAR};

/// The least days for which runs are followed past their end.
const LEAST_FOLLOW_UP: f64 = 3.0 * YEAR;
/// The share by which the cases averted must change afterwards to be worth a note.
const NOTICEABLE: f64 = 0.1;
/// A change of less than this share of all cases is none.
const NEGLIGIBLE: f64 = 1e-3;

/// The cases averted by a day well past the end of the run.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FollowUp {
    pub day: f64,
    pub averted: f64,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Effect {
    pub with: Outbreak,
    pub without: Outbreak,
    /// Within the run. `None` if the model has no notion of cases.
    pub averted: Option<f64>,
    pub later: Option<FollowUp>,
    /// R₀ without the measures.
    pub r0: Result<f64, Failure>,
    /// R₀ with the scalings that never end or come back every year; `None` if there are none.
    pub controlled_r0: Result<Option<f64>, Failure>,
    /// What all of these must be read with.
    pub notes: Vec<Note>,
}

pub fn effect(instance: &Instance<'_>, days: f64) -> Result<Effect, Failure> {
    let uncontrolled = instance.without_measures();
    let with = outbreak(instance, days, (0.0, days))?;
    let without = outbreak(&uncontrolled, days, (0.0, days))?;
    let mut averted = None;
    let mut later = None;
    let mut notes = Vec::new();
    if let Some(cases_without) = without.total_cases
        && let Some(cases_with) = with.total_cases
    {
        let difference = cases_without - cases_with;
        averted = Some(difference);
        if !instance.measures().is_empty() {
            later = averted_later(instance, &uncontrolled, days);
            let is_over = with.course.is_over && without.course.is_over;
            notes.extend(note_on_later_cases(
                difference,
                later,
                cases_without,
                is_over,
            ));
        }
    }
    notes.extend(with.notes.iter().cloned());

    let r0 = Reproduction::with_notes(&uncontrolled, &mut notes)
        .and_then(|mut reproduction| reproduction.r0());
    let mut controlled_notes = Vec::new();
    let controlled_r0 = controlled_r0(instance, &mut controlled_notes);
    // The measures need not be in force on day 0.
    controlled_notes.retain(|note| !matches!(note, Note::StartDiffers { .. }));
    Note::merge(&mut notes, controlled_notes);
    Ok(Effect {
        with,
        without,
        averted,
        later,
        r0,
        controlled_r0,
        notes,
    })
}

/// To see whether cases are only delayed, a run of so many days goes on for as long again, and for at
/// least three years.
pub fn end_of_follow_up(days: f64) -> f64 {
    (days + days.max(LEAST_FOLLOW_UP)).min(limits::DAYS)
}

fn averted_later(
    instance: &Instance<'_>,
    uncontrolled: &Instance<'_>,
    days: f64,
) -> Option<FollowUp> {
    let day = end_of_follow_up(days);
    if day <= days {
        return None;
    }
    let cases = |instance| {
        let (_, total) = peak_and_total(instance, day).ok()?;
        total
    };
    let averted = cases(uncontrolled)? - cases(instance)?;
    Some(FollowUp { day, averted })
}

/// Why the cases averted within the run differ from those averted in the end, if they do.
fn note_on_later_cases(
    averted: f64,
    later: Option<FollowUp>,
    cases: f64,
    is_over: bool,
) -> Option<Note> {
    let Some(later) = later else {
        return (!is_over).then_some(Note::Unfinished { later: None });
    };
    let change = later.averted - averted;
    if change.abs() <= (NOTICEABLE * averted.abs()).max(NEGLIGIBLE * cases) {
        None
    } else if averted > 0.0 && change < 0.0 {
        Some(Note::Delayed {
            day: later.day,
            averted: later.averted,
        })
    } else {
        Some(Note::Unfinished {
            later: Some((later.day, later.averted)),
        })
    }
}
