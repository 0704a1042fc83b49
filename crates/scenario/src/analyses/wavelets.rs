//! The wavelet power of one series, and the wavelet coherence of two (Torrence and Compo 1998).
//!
//! A field of two dimensions has a row of times for each period.

use super::declaration::{AnalysisResult, Declaration, Numbers, all_finite, finite};
use super::series::{DataAnswer, HELP};
use super::table::Table;
use crate::cases::Data;
use crate::link::keys;
use crate::pool;
use denguelab_series::wavelet::{Coherence, Power};
use serde::Serialize;

const DAYS_IN_WEEK: f64 = 7.0;

pub(super) const WAVELET: Declaration<WaveletAnswer> = Declaration {
    name: "wavelet",
    about: "The Morlet wavelet power of a series, or of the model's series `wavelet.of`",
    help: HELP,
    keys: &[
        keys::SOURCES[0],
        keys::WAVELET_OF,
        keys::WAVELET_FROM,
        keys::WAVELET_TRANSFORM,
        keys::WAVELET_DETREND,
        keys::WAVELET_RECTIFY,
    ],
    answer: wavelet,
    table: |answer| {
        Table::lists(
            answer,
            &[
                "period_steps",
                "period_days",
                "global_power",
                "global_level",
            ],
        )
    },
};

pub(super) const COHERENCE: Declaration<CoherenceAnswer> = Declaration {
    name: "coherence",
    about: "The wavelet coherence and phase of a series with `data.with`, or with a second file",
    help: HELP,
    keys: &[
        keys::SOURCES[0],
        keys::DATA_WITH,
        keys::DATA_START,
        keys::COHERENCE_PERIOD,
        keys::COHERENCE_SURROGATES,
        keys::WAVELET_TRANSFORM,
        keys::WAVELET_DETREND,
        keys::WAVELET_RECTIFY,
    ],
    answer: coherence,
    table: |answer| {
        Table::lists(
            answer,
            &[
                "period_steps",
                "period_days",
                "mean_coherence",
                "lead_weeks",
                "level",
            ],
        )
    },
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WaveletAnswer {
    /// The series as it was analysed, with any gaps filled.
    #[serde(flatten)]
    pub series: DataAnswer,
    pub lag1: f64,
    pub peak_period_steps: f64,
    pub period_steps: Vec<f64>,
    pub period_days: Vec<f64>,
    pub global_power: Vec<f64>,
    /// The 5% significance levels against red noise: this for `global_power`, and `level` for `power`.
    pub global_level: Vec<f64>,
    pub level: Vec<f64>,
    /// The cone of influence: at each time, the longest period that is free of edge effects.
    pub cone_steps: Vec<f64>,
    pub power: Vec<Vec<f64>>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CoherenceAnswer {
    #[serde(flatten)]
    pub series: DataAnswer,
    pub with_name: String,
    pub with_values: Numbers,
    pub lead: LeadAnswer,
    pub period_steps: Vec<f64>,
    pub period_days: Vec<f64>,
    /// At each period, over the times that are free of edge effects.
    pub mean_coherence: Vec<f64>,
    pub lead_weeks: Vec<f64>,
    /// The coherence that 5% of the surrogates pass; `None` if none were asked for.
    pub level: Option<Vec<f64>>,
    pub cross_level: Vec<f64>,
    pub cone_steps: Vec<f64>,
    pub coherence: Vec<Vec<f64>>,
    /// Radians by which the first series leads.
    pub phase: Vec<Vec<f64>>,
    pub cross_power: Vec<Vec<f64>>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LeadAnswer {
    pub period_days: f64,
    /// The weeks by which the first series leads.
    pub weeks: Option<f64>,
    pub coherence: f64,
}

fn in_days(period_steps: &[f64], step_days: f64) -> Vec<f64> {
    period_steps
        .iter()
        .map(|period| period * step_days)
        .collect()
}

fn wavelet(data: Data<'_>) -> AnalysisResult<WaveletAnswer> {
    let mut notes = Vec::new();
    let [(even, signal)] = data.one_signal(&mut notes)?;
    let power = data.rectified(Power::new(&signal));
    let period_steps = power.scales.periods();
    let answer = WaveletAnswer {
        series: (&even.series).into(),
        lag1: signal.lag1,
        peak_period_steps: period_steps[power.peak()],
        period_days: in_days(&period_steps, even.series.step),
        period_steps,
        cone_steps: power.scales.cone(),
        global_power: power.global,
        global_level: power.global_level,
        level: power.level,
        power: power.power,
    };
    Ok((answer, notes))
}

fn coherence(data: Data<'_>) -> AnalysisResult<CoherenceAnswer> {
    let mut notes = Vec::new();
    let signals = data.two_signals(&mut notes)?;
    let [(first_even, first), (second_even, second)] = &signals;
    let compute_spectra = || (Power::cross(first, second), Coherence::new(first, second));
    let compute_levels = || data.coherence_levels(&signals, &mut |_| {});
    let (spectra, level) = pool::both(compute_spectra, compute_levels)?;
    let (cross_power, coherence) = spectra;
    let cross_power = data.rectified(cross_power);

    let step_days = first_even.series.step;
    let in_weeks = |steps: f64| steps * step_days / DAYS_IN_WEEK;
    let period_steps = cross_power.scales.periods();
    let mut mean_coherence = Vec::new();
    let mut lead_weeks = Vec::new();
    for &period in &period_steps {
        let lead = coherence.lead(period);
        mean_coherence.push(lead.coherence);
        lead_weeks.push(in_weeks(lead.steps));
    }
    let main_period_days = data.lead_period(&first_even.series, &cross_power);
    let main_lead = coherence.lead(main_period_days / step_days);

    let answer = CoherenceAnswer {
        series: (&first_even.series).into(),
        with_name: second_even.series.name.clone(),
        with_values: all_finite(second_even.series.values.clone()),
        lead: LeadAnswer {
            period_days: main_lead.period * step_days,
            weeks: finite(in_weeks(main_lead.steps)),
            coherence: main_lead.coherence,
        },
        period_days: in_days(&period_steps, step_days),
        period_steps,
        mean_coherence,
        lead_weeks,
        level,
        cone_steps: cross_power.scales.cone(),
        cross_level: cross_power.level,
        coherence: coherence.coherence,
        phase: coherence.phase,
        cross_power: cross_power.power,
    };
    Ok((answer, notes))
}
