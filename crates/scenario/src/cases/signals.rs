//! Series made ready for wavelets, as the link's settings ask.

use super::{Companion, Data, Modelled, Series, add_notes, refusal_message};
use crate::link::{Level, Message, keys, quote};
use crate::pool::{Compute, spread};
use denguelab_series::calendar::YEAR;
use denguelab_series::wavelet::{Power, Preparation, Signal, Surrogates, Transform};
use denguelab_series::{Even, limits};
use denguelab_words::{say, tr};

/// Days between the values of a model's series, unless `step` says otherwise.
const MODEL_STEP: f64 = 7.0;
const SURROGATES: usize = 300;
/// The parts that surrogates are computed in.
const BATCHES: usize = 50;

/// Series at the same even times, each with its signal.
pub type Signals<const N: usize> = [(Even, Signal); N];

impl Data<'_> {
    fn signal(self, series: &Series, notes: &mut Vec<Message>) -> Result<(Even, Signal), Message> {
        let transform = match self.link.get(keys::WAVELET_TRANSFORM) {
            Some("sqrt") => Transform::SquareRoot,
            Some("log") => Transform::Log,
            _ => Transform::None,
        };
        let preparation = Preparation {
            transform,
            detrend: self.link.get(keys::WAVELET_DETREND) == Some("1"),
        };
        let even = series
            .evenly()
            .map_err(|refusal| refusal_message(0, &refusal))?;
        let signal =
            Signal::new(&even, preparation).map_err(|refusal| refusal_message(0, &refusal))?;
        add_notes(notes, &signal.notes);
        Ok((even, signal))
    }

    /// The days between the values of a model's own series.
    pub fn model_step(self) -> f64 {
        let days = self.scenario.days();
        self.scenario
            .settings()
            .number(keys::STEP)
            .unwrap_or(if days < 50.0 * MODEL_STEP {
                days / 100.0
            } else {
                MODEL_STEP
            })
    }

    /// The series of the model's that `wavelet.of` names, or else the data.
    pub fn one_signal(self, notes: &mut Vec<Message>) -> Result<Signals<1>, Message> {
        let key = if self.link.get(keys::WAVELET_OF).is_none() && !self.has(0) {
            keys::DATA_WITH
        } else {
            keys::WAVELET_OF
        };
        let Some(name) = self.link.get(key).filter(|name| !name.is_empty()) else {
            let series = self.series(0, notes)?;
            return Ok([self.signal(&series, notes)?]);
        };
        let (days, step) = (self.scenario.days(), self.model_step());
        let from = self
            .scenario
            .settings()
            .number(keys::WAVELET_FROM)
            .unwrap_or(0.0);
        let (count, most) = (
            ((days - from) / step).floor(),
            *limits::WAVELET_POINTS.end(),
        );
        if !(0.0..days).contains(&from) {
            return Err(Message::about_pair(
                keys::WAVELET_FROM,
                &from.to_string(),
                tr!("this must be a day within the run"),
            ));
        } else if !(1.0..=most as f64).contains(&count) {
            return Err(Message::about_pair(
                keys::STEP,
                &step.to_string(),
                say!("this gives {count} values, and wavelets take from 16 to the limit of {most}"),
            ));
        }
        let times: Vec<f64> = (0..count as usize)
            .map(|row| from + step * row as f64)
            .collect();
        let rows = Modelled::new(
            Series::new("", times.clone(), times, false, step).with_step(step),
            0.0,
        );
        let series = self.modelled(self.observable(key, Some(name))?, &rows, notes)?;
        Ok([self.signal(&series, notes)?])
    }

    /// The data and their companion, over the times that they share.
    pub fn two_signals(self, notes: &mut Vec<Message>) -> Result<Signals<2>, Message> {
        let first = self.series(0, notes)?;
        let [first, second] = match self.companion(notes)? {
            Companion::Model(observable) => {
                let (origin, rows) = (self.origin(&first)?, self.line_up(&first, notes)?);
                let first = self.signal(&rows.data, notes)?;
                let rows = Modelled::new(first.0.series.clone(), origin);
                let second = self.modelled(observable, &rows, notes)?;
                if second.known().count() < second.values.len() {
                    return Err(Message::error(say!(
                        "The model's `{}` has no value at some of the data's times.",
                        second.name
                    )));
                }
                return Ok([first, self.signal(&second, notes)?]);
            }
            Companion::Data(second) => shared_times(first, second, notes)?,
        };
        Ok([self.signal(&first, notes)?, self.signal(&second, notes)?])
    }

    /// With the correction for bias, if the link asks for it.
    pub fn rectified(self, power: Power) -> Power {
        if self.link.get(keys::WAVELET_RECTIFY) == Some("1") {
            power.rectified()
        } else {
            power
        }
    }

    /// The test of coherence before any pair is added, and the number of pairs asked for.
    pub fn surrogates(self, [first, second]: &Signals<2>) -> (Surrogates, usize) {
        let count = self
            .scenario
            .settings()
            .number(keys::COHERENCE_SURROGATES)
            .map_or(SURROGATES, |count| count as usize);
        (
            Surrogates::new(&first.1, &second.1, self.scenario.seed().into()),
            count,
        )
    }

    /// The coherence that 5% of the surrogates pass, if any are asked for. `progress` hears the share that is done.
    pub fn coherence_levels(
        self,
        signals: &Signals<2>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Option<Vec<f64>>, Message> {
        let ((mut all, count), mut done) = (self.surrogates(signals), 0.0);
        let (parts, [(_, first), (_, second)], seed) =
            (count.min(BATCHES), signals, self.scenario.seed().into());
        let hire = || {
            let mut batch = Surrogates::new(first, second, seed);
            Box::new(move |part: usize| {
                batch.add(count * part / parts..count * (part + 1) / parts);
                Ok(batch.take())
            }) as Compute<'_, _>
        };
        spread(parts, &hire, &mut |counts| {
            all.merge(&counts);
            done += 1.0;
            progress(done / parts as f64);
        })?;
        Ok((count > 0).then(|| all.levels()))
    }

    /// The period in days that the lead is given at: a year if there are three of seasons, else that of most common power.
    pub fn lead_period(self, series: &Series, cross: &Power) -> f64 {
        let has_seasons =
            series.step < YEAR / 4.0 && series.step * series.times.len() as f64 >= 3.0 * YEAR;
        let usual = if has_seasons {
            YEAR
        } else {
            cross.scales.periods()[cross.peak()] * series.step
        };
        self.scenario
            .settings()
            .number(keys::COHERENCE_PERIOD)
            .unwrap_or(usual)
    }
}

/// Two series at the rows of the coarser, from the first to the last at which both have a value.
fn shared_times(
    first: Series,
    second: Series,
    notes: &mut Vec<Message>,
) -> Result<[Series; 2], Message> {
    let is_first_finer = first.step < 0.9 * second.step;
    let (coarse, fine) = if is_first_finer {
        (second, first)
    } else {
        (first, second)
    };
    let mut remark = |text: String| notes.push(Message::new(Level::Remark, text));
    let shift = if coarse.is_dated == fine.is_dated {
        0.0
    } else {
        coarse.times[0] - fine.times[0]
    };
    if coarse.is_dated != fine.is_dated {
        remark(tr!("Only one of the series has dates, so their first rows were lined up.").into());
    }
    let [coarse_name, fine_name] = [&coarse, &fine].map(|series| quote(&series.name));
    if fine.step < 0.9 * coarse.step {
        remark(say!(
            "`{fine_name}` was averaged over the longer steps of `{coarse_name}`."
        ));
    }
    let matched = fine.over_rows_of(&coarse, shift);
    let mut shared =
        (0..coarse.times.len()).filter(|&row| !(coarse.values[row] + matched.values[row]).is_nan());
    let Some(from) = shared.next() else {
        let [a, b] = [&coarse, &fine].map(|series| {
            format!(
                "{} – {}",
                series.label(0),
                series.label(series.times.len() - 1)
            )
        });
        return Err(Message::error(say!(
            "The two series share no times: `{coarse_name}` covers {a}, and `{fine_name}` covers {b}."
        )));
    };
    let to = shared.next_back().unwrap_or(from);
    let (from_label, to_label) = (coarse.label(from), coarse.label(to));
    remark(say!(
        "The two series are compared from {from_label} to {to_label}."
    ));
    let [coarse, matched] = [coarse, matched].map(|series| series.keeping(from..to + 1));
    Ok(if is_first_finer {
        [matched, coarse]
    } else {
        [coarse, matched]
    })
}
