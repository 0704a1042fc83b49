//! Whether the cases during a campaign were fewer than were to be expected without it.

use super::declaration::{AnalysisResult, Computation, Declaration, Numbers, all_finite};
use super::sensitivity::Interval;
use super::table::Table;
use crate::cases::{Data, refusal_error, reporting_notes};
use crate::link::{FileSlot, Message, keys, quote};
use denguelab_series::surveillance::Counts;
use denguelab_series::surveillance::effect::{Effect, effect, pooled};
use denguelab_series::{Place, Places};
use denguelab_words::{say, tr};
use serde::Serialize;
use std::ops::Range;

pub(super) const EFFECT: Declaration<EffectAnswer> = Declaration {
    name: "effect",
    about: "The cases during a campaign over those expected without it, from the place's own past or from other places",
    help: "Examples:\n  denguelab effect 'effect.from=2023-03-05&effect.to=2023-06-25' --data cases.csv\n  denguelab effect 'data.where=district:Centro&effect.from=2023-03-05&effect.against=*' --data districts.csv",
    keys: &[
        FileSlot::Cases.source_key(),
        keys::DATA_INCOMPLETE,
        keys::EFFECT_FROM,
        keys::EFFECT_TO,
        keys::EFFECT_AGAINST,
        keys::SEED,
    ],
    answer: Computation::Serial(answer),
    table: |answer| Table::quantities(answer, &["dates", "values", "expected_values"]),
};

/// The most of a campaign that is counted.
const MAX_WEEKS: usize = 52;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Fewer,
    More,
    CannotTell,
}

#[derive(Clone, Debug)]
pub struct EffectReport {
    pub counts: Counts,
    pub from_own_past: Effect,
    /// If the link names other places.
    pub from_other_places: Option<Effect>,
    pub control_count: usize,
    pub notes: Vec<Message>,
}

impl EffectReport {
    /// The comparison that the link asks for.
    pub fn chosen(&self) -> &Effect {
        self.from_other_places
            .as_ref()
            .unwrap_or(&self.from_own_past)
    }

    pub fn verdict(&self) -> Verdict {
        let ratio = self.chosen().ratio;
        if ratio.high < 1.0 {
            Verdict::Fewer
        } else if ratio.low > 1.0 {
            Verdict::More
        } else {
            Verdict::CannotTell
        }
    }
}

pub fn report(data: Data<'_>) -> Result<EffectReport, Message> {
    let mut notes = Vec::new();
    let counts = data.counts(&mut notes)?;
    let rows = campaign_rows(data, &counts, &mut notes)?;
    let effect_against = |controls: Option<&Counts>| {
        effect(&counts, controls, rows.clone(), data.scenario.seed())
            .map_err(|refusal| refusal_error(&refusal))
    };
    let from_own_past = effect_against(None)?;

    let mut from_other_places = None;
    let mut control_count = 0;
    if let Some(list) = data
        .link
        .get(keys::EFFECT_AGAINST)
        .filter(|list| !list.trim().is_empty())
    {
        let places = data.places(&mut Vec::new())?;
        let controls = controls(&places, list)
            .map_err(|reason| Message::error(reason).with_key(keys::EFFECT_AGAINST))?;
        control_count = controls.len();
        let series: Vec<_> = controls.iter().map(|place| &place.series).collect();
        let pooled = pooled(&series, &counts.series);
        let pooled = Counts::new(pooled, 0).map_err(|refusal| refusal_error(&refusal))?;
        from_other_places = Some(effect_against(Some(&pooled))?);
    }
    let mut reporting = reporting_notes(&counts);
    // The last count matters only if the campaign reaches it.
    reporting.retain(|note| note.key.is_none() || rows.contains(&counts.last_row()));
    notes.extend(reporting);
    notes.push(Message::remark(tr!(
        "A fall is not proof that the campaign caused it. Weather, immunity and changes in reporting can do the same, and campaigns often start just when an outbreak would end anyway."
    )));
    Ok(EffectReport {
        counts,
        from_own_past,
        from_other_places,
        control_count,
        notes,
    })
}

/// The rows whose middles lie within the campaign's dates.
fn campaign_rows(
    data: Data<'_>,
    counts: &Counts,
    notes: &mut Vec<Message>,
) -> Result<Range<usize>, Message> {
    let series = &counts.series;
    let day_of = |key: &'static str, is_end: bool| {
        let text = data.link.get(key).filter(|text| !text.trim().is_empty())?;
        Some(
            series
                .time_at(text, is_end)
                .map_err(|reason| Message::error(reason).with_key(key)),
        )
    };
    let Some(from) = day_of(keys::EFFECT_FROM, false).transpose()? else {
        let text = tr!(
            "The link needs `effect.from`, the campaign's first day, as in `effect.from=2023-03-05`."
        );
        return Err(Message::error(text).with_key(keys::EFFECT_FROM));
    };
    let to = day_of(keys::EFFECT_TO, true)
        .transpose()?
        .unwrap_or(f64::INFINITY);
    let row_count = series.times.len();
    let start = (0..row_count)
        .take_while(|&row| counts.midpoint(row) < from)
        .count();
    // A last day that is the date of a row, which is its first day, includes that row.
    let is_before_end = |&row: &usize| counts.midpoint(row) <= to + 1.0 || series.times[row] == to;
    let end = (0..row_count).take_while(is_before_end).count();
    if start >= end {
        let text = say!(
            "No whole count lies between the campaign's dates. The counts run from {} to {}.",
            series.label(0),
            series.label(row_count - 1)
        );
        return Err(Message::error(text).with_key(keys::EFFECT_FROM));
    }
    let last_counted = end.min(start + counts.rows_in(MAX_WEEKS));
    if last_counted < end {
        notes.push(Message::remark(tr!("Only the campaign's first year is counted, since the past says little about later ones.")));
    }
    Ok(start..last_counted)
}

/// The places that a list names, which may be provinces. The error is a sentence.
fn controls<'p>(places: &'p Places, list: &str) -> Result<Vec<&'p Place>, String> {
    let others: Vec<&Place> = places
        .places
        .iter()
        .filter(|place| !place.is_chosen)
        .collect();
    if others.is_empty() {
        return Err(tr!("There are no other places to compare with. Open a file of several places, and choose the one that had the campaign.").into());
    }
    if list.trim() == keys::ALL_OTHERS {
        return Ok(others);
    }
    let is_named = |place: &Place, name: &str| {
        let is_same = |other: &String| other.to_lowercase() == name.trim().to_lowercase();
        is_same(&place.name) || place.province.as_ref().is_some_and(is_same)
    };
    let is_known = |name: &str| others.iter().any(|place| is_named(place, name));
    // A name may hold a comma.
    let separator = if list.contains(';') || is_known(list) {
        ';'
    } else {
        ','
    };
    let names: Vec<&str> = list.split(separator).collect();
    if let Some(unknown) = names.iter().find(|name| !is_known(name)) {
        return Err(say!(
            "The file has no other place `{}`.",
            quote(unknown.trim())
        ));
    }
    Ok(others
        .into_iter()
        .filter(|place| names.iter().any(|name| is_named(place, name)))
        .collect())
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EffectAnswer {
    /// `seen` over `expected`.
    pub ratio: Interval,
    pub verdict: Verdict,
    pub seen: f64,
    pub expected: f64,
    /// The ratio without any other places.
    pub own_past: Interval,
    /// The numbers of other places, and of earlier dates that the interval comes from.
    pub controls: usize,
    pub placebos: usize,
    /// For each row of the campaign.
    pub dates: Vec<String>,
    pub values: Numbers,
    pub expected_values: Numbers,
}

fn answer(data: Data<'_>) -> AnalysisResult<EffectAnswer> {
    let report = report(data)?;
    let series = &report.counts.series;
    let chosen = report.chosen();
    let answer = EffectAnswer {
        ratio: chosen.ratio.into(),
        verdict: report.verdict(),
        seen: chosen.seen,
        expected: chosen.expected,
        own_past: report.from_own_past.ratio.into(),
        controls: report.control_count,
        placebos: chosen.placebo_count,
        dates: chosen.rows.clone().map(|row| series.label(row)).collect(),
        values: all_finite(series.values[chosen.rows.clone()].to_vec()),
        expected_values: all_finite(chosen.expected_by_row.clone()),
    };
    Ok((answer, report.notes))
}
