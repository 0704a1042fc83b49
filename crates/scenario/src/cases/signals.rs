//! Prepares series for wavelet analysis, as the link's settings ask.

use super::{Companion, Data, Modelled, Series, add_notes, reading_error};
use crate::link::{FileSlot, Message, keys, quote};
use crate::pool::{self, Worker};
use denguelab_core::Observable;
use denguelab_series::calendar::YEAR;
use denguelab_series::wavelet::{Power, Preparation, Signal, Surrogates, Transform};
use denguelab_series::{RegularSeries, limits};
use denguelab_words::{say, tr};

/// Days between the values of a model's series, unless `step` says otherwise.
const DEFAULT_MODEL_STEP: f64 = 7.0;
const DEFAULT_SURROGATES: usize = 300;
/// The most batches that the surrogates are computed in.
const MOST_BATCHES: usize = 50;

/// Series at the same evenly spaced times, each with its signal.
pub type Signals<const N: usize> = [(RegularSeries, Signal); N];

impl Data<'_> {
    /// Puts a series on an even grid, then transforms and detrends it as the link asks.
    fn signal(
        self,
        series: &Series,
        notes: &mut Vec<Message>,
    ) -> Result<(RegularSeries, Signal), Message> {
        let transform = match self.link.get(keys::WAVELET_TRANSFORM) {
            Some("sqrt") => Transform::SquareRoot,
            Some("log") => Transform::Log,
            _ => Transform::None,
        };
        let preparation = Preparation {
            transform,
            detrend: self.link.get(keys::WAVELET_DETREND) == Some("1"),
        };
        let to_message = |refusal| reading_error(FileSlot::Cases, &refusal);
        let even = series.evenly().map_err(to_message)?;
        let signal = Signal::new(&even, preparation).map_err(to_message)?;
        add_notes(notes, &signal.notes);
        Ok((even, signal))
    }

    /// The days between the values of a model's series: `step`, or else a week, or less in a short run.
    pub fn model_step(self) -> f64 {
        if let Some(step) = self.scenario.settings().number(keys::STEP) {
            return step;
        }
        let days = self.scenario.days();
        if days < 50.0 * DEFAULT_MODEL_STEP {
            days / 100.0
        } else {
            DEFAULT_MODEL_STEP
        }
    }

    /// The signal of the model's series that `wavelet.of` names, or else that of the data.
    pub fn one_signal(self, notes: &mut Vec<Message>) -> Result<Signals<1>, Message> {
        let key = if self.link.get(keys::WAVELET_OF).is_none() && !self.has_source(FileSlot::Cases)
        {
            keys::DATA_WITH
        } else {
            keys::WAVELET_OF
        };
        let series = match self.link.get(key) {
            None | Some("") => self.series_in(FileSlot::Cases, notes)?,
            Some(name) => {
                let rows = self.even_model_rows()?;
                let observable = self.scenario.observable(key, name)?;
                self.modelled(observable, &rows, notes)?
            }
        };
        Ok([self.signal(&series, notes)?])
    }

    /// Evenly spaced rows from `wavelet.from` to the end of the run, whose values are placeholders.
    fn even_model_rows(self) -> Result<Modelled, Message> {
        let days = self.scenario.days();
        let step = self.model_step();
        let from = self
            .scenario
            .settings()
            .number(keys::WAVELET_FROM)
            .unwrap_or(0.0);
        if !(0.0..days).contains(&from) {
            let reason = tr!("this must be a day within the run");
            return Err(Message::about_pair(
                keys::WAVELET_FROM,
                &from.to_string(),
                reason,
            ));
        }
        let count = ((days - from) / step).floor();
        let most = *limits::WAVELET_POINTS.end();
        if !(1.0..=most as f64).contains(&count) {
            let reason = say!(
                "the number of values is {count}, and wavelets take from 16 to the limit of {most}"
            );
            return Err(Message::about_pair(keys::STEP, &step.to_string(), reason));
        }
        let times: Vec<f64> = (0..count as usize)
            .map(|row| from + step * row as f64)
            .collect();
        let series = Series::new("", times.clone(), times, false, step).with_step(step);
        Ok(Modelled::new(series, 0.0))
    }

    /// The signals of the data and of their companion, over the times that they share.
    pub fn two_signals(self, notes: &mut Vec<Message>) -> Result<Signals<2>, Message> {
        let first = self.series_in(FileSlot::Cases, notes)?;
        match self.companion(notes)? {
            Companion::Model(observable) => self.data_and_model_signals(&first, observable, notes),
            Companion::Data(second) => {
                let [first, second] = on_shared_times(first, second, notes)?;
                Ok([self.signal(&first, notes)?, self.signal(&second, notes)?])
            }
        }
    }

    /// The signal of the data, and that of a model's series on the same even grid.
    fn data_and_model_signals(
        self,
        data: &Series,
        observable: Observable,
        notes: &mut Vec<Message>,
    ) -> Result<Signals<2>, Message> {
        let origin = self.origin(data)?;
        let rows = self.line_up(data, notes)?;
        let (even, data_signal) = self.signal(&rows.data, notes)?;
        let even_rows = Modelled::new(even.series.clone(), origin);
        let modelled = self.modelled(observable, &even_rows, notes)?;
        if modelled.known().count() < modelled.values.len() {
            return Err(Message::error(say!(
                "The model's `{}` has no value at some of the data's times.",
                modelled.name
            )));
        }
        Ok([(even, data_signal), self.signal(&modelled, notes)?])
    }

    /// Corrects the power's bias towards long periods (Liu, Liang and Weisberg 2007), if the link asks.
    pub fn rectified(self, power: Power) -> Power {
        if self.link.get(keys::WAVELET_RECTIFY) == Some("1") {
            power.rectified()
        } else {
            power
        }
    }

    /// An empty surrogate test of coherence, and the number of pairs of surrogates asked for.
    pub fn surrogates(self, signals: &Signals<2>) -> (Surrogates, usize) {
        let [(_, first), (_, second)] = signals;
        let count = self
            .scenario
            .settings()
            .number(keys::COHERENCE_SURROGATES)
            .map_or(DEFAULT_SURROGATES, |count| count as usize);
        let test = Surrogates::new(first, second, self.scenario.seed().into());
        (test, count)
    }

    /// A Monte Carlo test of coherence: at each period, the level that 5% of the surrogates pass.
    /// `None` if no surrogates are asked for. `progress` receives the fraction that is done.
    pub fn coherence_levels(
        self,
        signals: &Signals<2>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Option<Vec<f64>>, Message> {
        pool::run_here(self.surrogate_stage(signals, progress))
    }

    #[doc(hidden)]
    pub async fn surrogate_stage(
        self,
        signals: &Signals<2>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Option<Vec<f64>>, Message> {
        let [(_, first), (_, second)] = signals;
        let seed = self.scenario.seed().into();
        let (mut merged, count) = self.surrogates(signals);
        let batch_count = count.min(MOST_BATCHES);
        let new_worker = || -> Worker<'_, Vec<f64>> {
            let mut surrogates = Surrogates::new(first, second, seed);
            Box::new(move |batch: usize| {
                let start = count * batch / batch_count;
                let end = count * (batch + 1) / batch_count;
                surrogates.add(start..end);
                Ok(surrogates.take())
            })
        };
        let mut batches_done = 0.0;
        pool::stage(batch_count, &new_worker, &mut |histogram| {
            merged.merge(&histogram);
            batches_done += 1.0;
            progress(batches_done / batch_count as f64);
        })
        .await?;
        Ok((count > 0).then(|| merged.levels()))
    }

    /// The period in days at which the lead is given: `coherence.period`, or else a year if the
    /// series shows three years of seasons, or else the period of greatest cross-wavelet power.
    pub fn lead_period(self, series: &Series, cross_power: &Power) -> f64 {
        let length = series.step * series.times.len() as f64;
        let shows_seasons = series.step < YEAR / 4.0 && length >= 3.0 * YEAR;
        let default = if shows_seasons {
            YEAR
        } else {
            cross_power.scales.periods()[cross_power.peak()] * series.step
        };
        let chosen = self.scenario.settings().number(keys::COHERENCE_PERIOD);
        chosen.unwrap_or(default)
    }
}

fn has_finer_step(series: &Series, other: &Series) -> bool {
    series.step < 0.9 * other.step
}

/// Two series at the rows of the coarser, from the first to the last at which both have a value.
fn on_shared_times(
    first: Series,
    second: Series,
    notes: &mut Vec<Message>,
) -> Result<[Series; 2], Message> {
    if has_finer_step(&first, &second) {
        let [second, first] = resample_onto(second, &first, notes)?;
        Ok([first, second])
    } else {
        resample_onto(first, &second, notes)
    }
}

/// `coarse`, and `fine` averaged over its rows, both cut to the rows that they share.
fn resample_onto(
    coarse: Series,
    fine: &Series,
    notes: &mut Vec<Message>,
) -> Result<[Series; 2], Message> {
    let mut shift = 0.0;
    if coarse.is_dated != fine.is_dated {
        shift = coarse.times[0] - fine.times[0];
        let text = tr!("Only one of the series has dates, so their first rows were aligned.");
        notes.push(Message::remark(text));
    }
    let coarse_name = quote(&coarse.name);
    let fine_name = quote(&fine.name);
    if has_finer_step(fine, &coarse) {
        let text = say!("`{fine_name}` was averaged over the longer steps of `{coarse_name}`.");
        notes.push(Message::remark(text));
    }

    let resampled = fine.over_rows_of(&coarse, shift);
    let both_have_value = |row: &usize| !(coarse.values[*row] + resampled.values[*row]).is_nan();
    let mut shared_rows = (0..coarse.times.len()).filter(both_have_value);
    let Some(first_row) = shared_rows.next() else {
        let coarse_span = span_label(&coarse);
        let fine_span = span_label(fine);
        return Err(Message::error(say!(
            "The two series share no times: `{coarse_name}` covers {coarse_span}, and `{fine_name}` covers {fine_span}."
        )));
    };
    let last_row = shared_rows.next_back().unwrap_or(first_row);

    let from_label = coarse.label(first_row);
    let to_label = coarse.label(last_row);
    let text = say!("The two series are compared from {from_label} to {to_label}.");
    notes.push(Message::remark(text));
    Ok([coarse, resampled].map(|series| series.keeping(first_row..last_row + 1)))
}

fn span_label(series: &Series) -> String {
    let last_row = series.times.len() - 1;
    format!("{} – {}", series.label(0), series.label(last_row))
}
