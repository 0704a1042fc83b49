//! The results of the jobs: wavelet coherence, tested against pairs of red-noise surrogates, and
//! cross-wavelet power (Grinsted, Moore and Jevrejeva, 2004).

use crate::data::axis;
use crate::data::compare::model_label;
use crate::data::scalogram::Scalogram;
use crate::parts::charts::chart_block;
use crate::parts::fields::{POSITIVE, number_field, seed_field, switch};
use crate::parts::{ProgressCallback, message_blocks};
use denguelab_document::chart::{Chart, Shape, Stroke};
use denguelab_document::format::{number, percent};
use denguelab_document::{Block, Field, without_marks};
use denguelab_scenario::analyses::wavelets::{CoherenceReport, spectra};
use denguelab_scenario::data::{Data, Signals};
use denguelab_scenario::{FileSlot, Message, keys};
use denguelab_series::wavelet::{PhaseDifference, Power};
use denguelab_words::{say, tr};

/// Below this steadiness, the phase varies too much for one lead to describe it.
const MIN_PHASE_STEADINESS: f64 = 0.6;
/// Unrelated noise has about this much coherence.
const NOISE_COHERENCE: f64 = 0.35;

/// Reports the picture without its significance test first, since the surrogates are slow.
pub async fn compute_coherence(
    data: Data<'_>,
    report: ProgressCallback<'_>,
) -> Result<Vec<Block>, Message> {
    let mut notes = Vec::new();
    let signals = data.two_signals(&mut notes)?;
    let [(evenly_spaced, _), _] = &signals;
    let series = &evenly_spaced.series;
    let names = series_names(data, &signals);
    let is_missing = missing_in_either(&signals);
    let CoherenceReport {
        coherence,
        lead,
        lead_weeks,
        ..
    } = CoherenceReport::new(data, &signals, spectra(&signals));
    let (_, surrogates) = data.surrogates(&signals);

    let blocks = |significance_levels: &[f64]| {
        let scalogram = Scalogram {
            series,
            is_missing: &is_missing,
            scales: &coherence.scales,
            values: &coherence.coherence,
            significance_levels,
            phase: &coherence.phase,
        };
        let colours = tr!("Bright areas show when the two series rise and fall together.");
        let mut blocks = vec![
            Block::Summary(lead_sentence(lead, lead_weeks, series.step, &names)),
            chart_block(scalogram.coherence_chart()),
            legend(colours, &names),
            Block::Aside(significance_sentence(&scalogram, surrogates)),
            Block::Fields(coherence_fields(
                data,
                lead.period * series.step,
                surrogates,
            )),
        ];
        blocks.extend(message_blocks(notes.clone()));
        blocks
    };
    let untested = blocks(&[]);
    if surrogates == 0 {
        return Ok(untested);
    }
    report((0.0, Some(untested)));
    let levels = data
        .surrogate_stage(&signals, &mut |share| report((share, None)))
        .await?;
    Ok(blocks(&levels.unwrap_or_default()))
}

fn significance_sentence(scalogram: &Scalogram<'_>, count: usize) -> String {
    if !scalogram.significance_levels.is_empty() {
        say!(
            "Outside the edge effects, {} of the area is more coherent than red noise (pairs tested: {count}); chance alone gives 5%.",
            percent(scalogram.significant_share())
        )
    } else if count == 0 {
        tr!("No surrogates (random series for comparison) were requested, so there is no significance test.").into()
    } else {
        say!("Testing against red noise (pairs: {count})…")
    }
}

fn coherence_fields(data: Data<'_>, lead_period_days: f64, surrogates: usize) -> Vec<Field> {
    let thousand = number(1000.0, 4);
    let counts = [
        ("0", tr!("No test")),
        ("300", tr!("300 surrogates")),
        ("1000", &thousand),
    ];
    vec![
        number_field(
            tr!("Time lag at a period of (days)"),
            tr!("Period at which the time lag is measured, in days"),
            keys::COHERENCE_PERIOD,
            lead_period_days,
            POSITIVE,
        ),
        switch(
            tr!("Surrogates"),
            keys::COHERENCE_SURROGATES,
            &counts,
            &surrogates.to_string(),
        ),
        seed_field(data.scenario.seed()),
    ]
}

/// Says which series leads and by how long, with a caveat if that means little.
fn lead_sentence(
    lead: PhaseDifference,
    lead_weeks: f64,
    step_days: f64,
    [first, second]: &[String; 2],
) -> String {
    let period = axis::duration_label(lead.period * step_days);
    let coherence = number(lead.coherence, 2);
    let weeks = number(lead_weeks.abs(), 2);
    let leader = without_marks(if lead.steps < 0.0 { second } else { first });
    let mut text = if weeks == "1" {
        say!(
            "At a period of {period}, the mean coherence is {coherence} and “{leader}” leads by 1 week."
        )
    } else {
        say!(
            "At a period of {period}, the mean coherence is {coherence} and “{leader}” leads by {weeks} weeks."
        )
    };
    if lead.is_at_edges {
        text += tr!(" The series is too short: that period is not free of edge effects.");
    } else if lead.coherence < NOISE_COHERENCE {
        text += tr!(
            " The two series have little in common at that period, so this time lag is not reliable."
        );
    } else if lead.steadiness < MIN_PHASE_STEADINESS {
        text += tr!(" The phase varies widely, so this time lag is not reliable.");
    }
    text
}

pub fn compute_cross_power(data: Data<'_>) -> Result<Vec<Block>, Message> {
    let signals = data.two_signals(&mut Vec::new())?;
    let [(evenly_spaced, first), (_, second)] = &signals;
    let series = &evenly_spaced.series;
    let names = series_names(data, &signals);
    let cross = data.rectified(Power::cross(first, second));
    let scalogram = Scalogram {
        series,
        is_missing: &missing_in_either(&signals),
        scales: &cross.scales,
        values: &cross.power,
        significance_levels: &cross.level,
        phase: &cross.phase,
    };

    let [first_name, second_name] = &names;
    let traces = vec![
        axis::trace(
            first_name,
            Stroke::nth(1),
            Shape::Line,
            series,
            &first.values,
        ),
        axis::trace(
            second_name,
            Stroke::nth(0),
            Shape::Line,
            series,
            &second.values,
        ),
    ];
    let signals_chart = Chart {
        height: Some(190.0),
        heading: Some(names.join(" · ")),
        ..axis::chart(series, tr!("Standard deviations from the mean"), traces)
    };
    let period = axis::duration_label(cross.scales.periods()[cross.peak()] * series.step);
    let colours = tr!(
        "Bright areas show when both series have strong cycles, whether or not they are related."
    );
    Ok(vec![
        Block::Summary(say!(
            "The power common to both series is greatest at a period of {period}."
        )),
        chart_block(scalogram.power_chart(tr!("Cross-wavelet power"), tr!("log₂ cross power"))),
        legend(colours, &names),
        chart_block(signals_chart),
    ])
}

/// The names of the two series, numbered if they are the same.
fn series_names(data: Data<'_>, [(first, _), (second, _)]: &Signals<2>) -> [String; 2] {
    let first_name = first.series.name.clone();
    let second_name = if data.has_source(FileSlot::SecondSeries) {
        second.series.name.clone()
    } else {
        model_label(data.scenario.model(), &second.series.name)
    };
    if first_name == second_name {
        [format!("{first_name} (1)"), format!("{second_name} (2)")]
    } else {
        [first_name, second_name]
    }
}

fn missing_in_either([(first, _), (second, _)]: &Signals<2>) -> Vec<bool> {
    first
        .unknown
        .iter()
        .zip(&second.unknown)
        .map(|(&in_first, &in_second)| in_first || in_second)
        .collect()
}

/// Explains the colours and the phase arrows.
fn legend(colours: &str, names: &[String; 2]) -> Block {
    let [first, second] = names.each_ref().map(|name| without_marks(name));
    let text = say!(
        "{colours} Arrows give the phase: → in phase, ← in opposite phase, ↓ “{first}” leads by a quarter of the period, ↑ “{second}” leads by a quarter."
    );
    Block::Aside(text)
}
