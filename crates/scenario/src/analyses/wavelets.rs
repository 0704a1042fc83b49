//! The wavelet power of one series, and the wavelet coherence of two (Torrence and Compo 1998).
//!
//! A field of two dimensions has a row of times for each period.

use super::declaration::{AnalysisResult, Computation, Declaration, Numbers, all_finite, finite};
use super::series::{DataAnswer, HELP};
use super::table::Table;
use crate::cases::{Data, Signals};
use crate::link::{FileSlot, Message, keys};
use crate::pool;
use denguelab_series::RegularSeries;
use denguelab_series::wavelet::{Coherence, PhaseDifference, Power};
use serde::Serialize;

const DAYS_IN_WEEK: f64 = 7.0;
/// Among many periods, some weak one is significant by chance. None is named that has less than
/// this share of the peak's power.
const MIN_SHARE_OF_PEAK: f64 = 0.1;

pub(super) const WAVELET: Declaration<WaveletAnswer> = Declaration {
    name: "wavelet",
    about: "The Morlet wavelet power of a series, or of the model's series `wavelet.of`",
    help: HELP,
    keys: &[
        FileSlot::Cases.source_key(),
        keys::WAVELET_OF,
        keys::WAVELET_FROM,
        keys::WAVELET_TRANSFORM,
        keys::WAVELET_DETREND,
        keys::WAVELET_RECTIFY,
    ],
    answer: Computation::Serial(wavelet),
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
        FileSlot::Cases.source_key(),
        keys::DATA_WITH,
        keys::DATA_START,
        keys::COHERENCE_PERIOD,
        keys::COHERENCE_SURROGATES,
        keys::WAVELET_TRANSFORM,
        keys::WAVELET_DETREND,
        keys::WAVELET_RECTIFY,
    ],
    answer: Computation::Parallel(|request| Box::pin(coherence(request))),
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

pub struct PowerReport {
    pub even: RegularSeries,
    /// The lag-1 autocorrelation of the red noise.
    pub lag1: f64,
    pub power: Power,
    /// The scale of greatest global power among those that stand above red noise.
    pub significant_scale: Option<usize>,
    pub notes: Vec<Message>,
}

pub fn power_report(data: Data<'_>) -> Result<PowerReport, Message> {
    let mut notes = Vec::new();
    let [(even, signal)] = data.one_signal(&mut notes)?;
    let power = data.rectified(Power::new(&signal));
    let least_power = MIN_SHARE_OF_PEAK * power.global[power.peak()];
    let significant_scale = (0..power.global.len())
        .filter(|&scale| power.global[scale] > power.global_level[scale].max(least_power))
        .max_by(|&a, &b| power.global[a].total_cmp(&power.global[b]));
    Ok(PowerReport {
        even,
        lag1: signal.lag1,
        power,
        significant_scale,
        notes,
    })
}

/// All that is found of two series, but for the slow test against surrogates.
pub struct CoherenceReport {
    pub cross_power: Power,
    pub coherence: Coherence,
    /// At the period that [`Data::lead_period`] chooses.
    pub lead: PhaseDifference,
    /// The weeks by which the first series leads there.
    pub lead_weeks: f64,
}

impl CoherenceReport {
    /// `spectra` are those of these signals, from [`spectra`].
    pub fn new(data: Data<'_>, signals: &Signals<2>, spectra: (Power, Coherence)) -> Self {
        let [(even, _), _] = signals;
        let step_days = even.series.step;
        let (cross_power, coherence) = spectra;
        let cross_power = data.rectified(cross_power);
        let lead = coherence.lead(data.lead_period(&even.series, &cross_power) / step_days);
        Self {
            cross_power,
            coherence,
            lead,
            lead_weeks: in_weeks(lead.steps, step_days),
        }
    }
}

/// The cross-wavelet power and the coherence of two signals.
pub fn spectra([(_, first), (_, second)]: &Signals<2>) -> (Power, Coherence) {
    (Power::cross(first, second), Coherence::new(first, second))
}

fn in_weeks(steps: f64, step_days: f64) -> f64 {
    steps * step_days / DAYS_IN_WEEK
}

fn wavelet(data: Data<'_>) -> AnalysisResult<WaveletAnswer> {
    let PowerReport {
        even,
        lag1,
        power,
        notes,
        ..
    } = power_report(data)?;
    let period_steps = power.scales.periods();
    let answer = WaveletAnswer {
        series: (&even.series).into(),
        lag1,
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

async fn coherence(data: Data<'_>) -> AnalysisResult<CoherenceAnswer> {
    let mut notes = Vec::new();
    let signals = data.two_signals(&mut notes)?;
    let [(first_even, _), (second_even, _)] = &signals;
    let (spectra, level) = pool::both(
        || spectra(&signals),
        data.surrogate_stage(&signals, &mut |_| {}),
    )
    .await?;
    let CoherenceReport {
        cross_power,
        coherence,
        lead: main_lead,
        lead_weeks: main_lead_weeks,
    } = CoherenceReport::new(data, &signals, spectra);

    let step_days = first_even.series.step;
    let period_steps = cross_power.scales.periods();
    let mut mean_coherence = Vec::new();
    let mut lead_weeks = Vec::new();
    for &period in &period_steps {
        let lead = coherence.lead(period);
        mean_coherence.push(lead.coherence);
        lead_weeks.push(in_weeks(lead.steps, step_days));
    }

    let answer = CoherenceAnswer {
        series: (&first_even.series).into(),
        with_name: second_even.series.name.clone(),
        with_values: all_finite(second_even.series.values.clone()),
        lead: LeadAnswer {
            period_days: main_lead.period * step_days,
            weeks: finite(main_lead_weeks),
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
