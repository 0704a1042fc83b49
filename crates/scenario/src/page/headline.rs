//! R₀, the reproduction number on day 0, and a verdict that agrees with both and with the run.

use super::RunPicture;
use crate::link::Message;
use denguelab_core::{Failure, Instance, Note, Reproduction};
use serde::{Deserialize, Serialize};

/// A number this near to 1 is on the threshold.
const THRESHOLD_TOLERANCE: f64 = 5e-7;
/// Infection has grown once it passes this multiple of what the infected of day 0 alone account for.
const GROWTH_FACTOR: f64 = 1.5;

/// What becomes of the first cases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    Unbounded,
    OnThreshold,
    Grows,
    DiesOut,
    /// R₀ is above 1, but the number on day 0 is not.
    HeldBack,
    /// As `HeldBack`, but the run has an outbreak later.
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

/// Computes the headline, and appends the notes on its numbers to `messages`.
///
/// `run` is the run without measures, if it is shown.
pub fn headline(
    instance: &Instance<'_>,
    run: Option<&RunPicture>,
    messages: &mut Vec<Message>,
) -> Result<Headline, Failure> {
    let mut notes = Vec::new();
    let mut reproduction = Reproduction::with_notes(&instance.without_measures(), &mut notes)?;
    let r0 = reproduction.r0()?;
    let mut at_start = None;
    let mut day_0_number = r0;
    for note in &notes {
        if let &Note::StartDiffers {
            at_start: number, ..
        } = note
        {
            day_0_number = number;
            at_start = Some((number, note.to_string()));
        } else {
            messages.push(note.into());
        }
    }
    let trend = run.and_then(|run| InfectionTrend::of(run, reproduction.cases_from_carriers()));
    Ok(Headline {
        r0,
        strains: reproduction.strains()?,
        person_to_person: reproduction.person_to_person()?,
        seasonal: reproduction.period().is_some(),
        has_measures: !instance.measures().is_empty(),
        verdict: verdict(r0, day_0_number, trend),
        at_start,
    })
}

/// What the number of people infected does in a run.
#[derive(Clone, Copy)]
struct InfectionTrend {
    /// The number infected passes its value on day 0.
    rises: bool,
    /// The number infected rises by more than the infected mosquitoes of day 0 explain.
    grows: bool,
    /// Infection is still present at the end.
    lasts: bool,
}

impl InfectionTrend {
    /// `None` if no one is ever infected.
    fn of(run: &RunPicture, cases_from_carriers: f64) -> Option<Self> {
        let (_, highest) = run.peak.filter(|&(_, infected)| infected > 0.0)?;
        Some(Self {
            rises: highest > run.first_infected,
            grows: highest > GROWTH_FACTOR * (run.first_infected + cases_from_carriers),
            lasts: run.lasts,
        })
    }
}

/// Without a trend, the verdict rests on the two reproduction numbers alone.
fn verdict(r0: f64, day_0_number: f64, trend: Option<InfectionTrend>) -> Verdict {
    if r0 == f64::INFINITY {
        return Verdict::Unbounded;
    }
    let is_near_one = |number: f64| (number - 1.0).abs() < THRESHOLD_TOLERANCE;
    if is_near_one(r0) && is_near_one(day_0_number) {
        return Verdict::OnThreshold;
    }
    let never_rises = trend.is_some_and(|trend| !trend.rises);
    let grows = trend.is_some_and(|trend| trend.grows);
    let lasts = trend.is_some_and(|trend| trend.lasts);
    let only_declines = never_rises && !lasts;
    match (r0 > 1.0, day_0_number > 1.0) {
        (true, true) if never_rises => Verdict::NeverRises,
        (true, true) => Verdict::Grows,
        (true, false) if grows => Verdict::Postponed,
        (true, false) => Verdict::HeldBack,
        (false, true) if !only_declines => Verdict::GrowsAtFirst,
        (false, _) if grows || lasts => Verdict::Persists,
        (false, _) => Verdict::DiesOut,
    }
}
