//! R₀, the number on day 0, and a verdict that agrees with both and with the run.

use super::RunPicture;
use crate::link::Message;
use denguelab_core::{Failure, Instance, Note, Reproduction};
use serde::{Deserialize, Serialize};

/// A number this near to 1 is on the threshold.
const TIE: f64 = 5e-7;
/// Infection has grown once it passes this multiple of what the infected of day 0 alone account for.
const GROWN: f64 = 1.5;

/// What becomes of the first cases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    Unbounded,
    OnThreshold,
    Grows,
    DiesOut,
    /// R₀ is above 1, but the number on day 0 is not.
    HeldBack,
    /// The same, in a run whose outbreak comes later.
    Postponed,
    /// R₀ is below 1, but the number on day 0 is not.
    GrowsAtFirst,
    /// Both numbers are above 1, and yet infection never rises in the run.
    NeverRises,
    /// R₀ is below 1, and yet infection grows or lasts in the run.
    Persists,
}

/// R₀ and what the sentence under it needs. Infinity means unbounded.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Headline {
    pub r0: f64,
    pub strains: Vec<(u32, f64)>,
    pub person_to_person: f64,
    pub seasonal: bool,
    /// Whether there are measures, which it leaves out.
    pub has_measures: bool,
    /// The number on day 0 and why it is not R₀, if they differ much.
    pub at_start: Option<(f64, String)>,
    pub verdict: Verdict,
}

/// `run` is that without the measures, if it is on show. What the numbers must be read with joins `messages`.
pub fn headline(
    instance: &Instance<'_>,
    run: Option<&RunPicture>,
    messages: &mut Vec<Message>,
) -> Result<Headline, Failure> {
    let mut notes = Vec::new();
    let mut numbers = Reproduction::noting(&instance.without_measures(), &mut notes)?;
    let (r0, mut at_start) = (numbers.r0()?, None);
    for note in &notes {
        match note {
            Note::StartDiffers {
                at_start: number, ..
            } => at_start = Some((*number, note.to_string())),
            _ => messages.push(note.into()),
        }
    }
    let seen = run.and_then(|run| Seen::of(run, numbers.cases_from_carriers()));
    Ok(Headline {
        r0,
        strains: numbers.strains()?,
        person_to_person: numbers.person_to_person()?,
        seasonal: numbers.period().is_some(),
        has_measures: !instance.measures().is_empty(),
        verdict: verdict(r0, at_start.as_ref().map_or(r0, |own| own.0), seen),
        at_start,
    })
}

/// What a reader sees of the people infected.
#[derive(Clone, Copy)]
struct Seen {
    rises: bool,
    /// By more than the infected mosquitoes of day 0 explain.
    grows: bool,
    lasts: bool,
}

impl Seen {
    /// `None` if no one is ever infected.
    fn of(run: &RunPicture, cases_from_carriers: f64) -> Option<Self> {
        let (_, highest) = run.peak.filter(|peak| peak.1 > 0.0)?;
        let grows = highest > GROWN * (run.first_infected + cases_from_carriers);
        Some(Self {
            rises: highest > run.first_infected,
            grows,
            lasts: run.lasts,
        })
    }
}

fn verdict(r0: f64, at_start: f64, seen: Option<Seen>) -> Verdict {
    let shows = |sight: fn(Seen) -> bool| seen.is_some_and(sight);
    match (r0 > 1.0, at_start > 1.0) {
        _ if r0 == f64::INFINITY => Verdict::Unbounded,
        _ if (r0 - 1.0).abs() < TIE && (at_start - 1.0).abs() < TIE => Verdict::OnThreshold,
        (true, true) if shows(|seen| !seen.rises) => Verdict::NeverRises,
        (true, true) => Verdict::Grows,
        (true, false) if shows(|seen| seen.grows) => Verdict::Postponed,
        (true, false) => Verdict::HeldBack,
        (false, true) if !shows(|seen| !seen.rises && !seen.lasts) => Verdict::GrowsAtFirst,
        (false, _) if shows(|seen| seen.grows || seen.lasts) => Verdict::Persists,
        (false, _) => Verdict::DiesOut,
    }
}
