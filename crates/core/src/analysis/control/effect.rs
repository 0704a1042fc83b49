//! What a scenario's measures do: to the cases within the run, to those after it, and to R₀.

use super::strength::controlled_r0;
use crate::analysis::outbreak::{Outbreak, outbreak, peak_and_total};
use crate::analysis::reproduction::Reproduction;
use crate::limits;
use crate::messages::{Failure, Note};
use crate::model::{Instance, YEAR};

/// Both runs go on for as long again, and for at least this, to see whether cases are only put off.
const AFTERWARDS: f64 = 3.0 * YEAR;
/// The share by which the cases averted must change afterwards to be worth a note.
const NOTICEABLE: f64 = 0.1;
/// A change of less than this share of all cases is none.
const NEGLIGIBLE: f64 = 1e-3;

/// The cases averted by a day well past the end of the run.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Later {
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
    pub later: Option<Later>,
    /// Without the measures.
    pub r0: Result<f64, Failure>,
    /// With the scalings that never end or come back every year; `None` if there are none.
    pub controlled_r0: Result<Option<f64>, Failure>,
    /// What all of these must be read with.
    pub notes: Vec<Note>,
}

pub fn effect(instance: &Instance<'_>, days: f64) -> Result<Effect, Failure> {
    let plain = instance.without_measures();
    let (with, without) = (
        outbreak(instance, days, (0.0, days))?,
        outbreak(&plain, days, (0.0, days))?,
    );
    let averted = without
        .total_cases
        .zip(with.total_cases)
        .map(|(before, after)| before - after);
    let counted = averted.filter(|_| !instance.measures().is_empty());
    let later = counted.and_then(|_| later(instance, &plain, days));
    let is_over = with.course.is_over && without.course.is_over;
    let outlook =
        counted.and_then(|averted| outlook(averted, later, without.total_cases?, is_over));

    let mut notes: Vec<Note> = outlook
        .into_iter()
        .chain(with.notes.iter().cloned())
        .collect();
    let r0 = Reproduction::noting(&plain, &mut notes).and_then(|mut numbers| numbers.r0());
    let mut controlled_notes = Vec::new();
    let controlled_r0 = controlled_r0(instance, &mut controlled_notes);
    // The measures need not be in force on day 0.
    Note::merge(
        &mut notes,
        controlled_notes
            .into_iter()
            .filter(|note| !matches!(note, Note::StartDiffers { .. })),
    );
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

fn later(instance: &Instance<'_>, plain: &Instance<'_>, days: f64) -> Option<Later> {
    let day = Some((days + days.max(AFTERWARDS)).min(limits::DAYS)).filter(|&day| day > days)?;
    let cases = |instance| peak_and_total(instance, day).ok()?.1;
    Some(Later {
        day,
        averted: cases(plain)? - cases(instance)?,
    })
}

/// Why the cases averted within the run are not the whole story, if they are not.
fn outlook(averted: f64, later: Option<Later>, cases: f64, is_over: bool) -> Option<Note> {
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
