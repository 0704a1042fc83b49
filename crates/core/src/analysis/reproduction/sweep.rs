//! R₀ as one input moves through a range, and where it is 1.

use super::start::number_at_start;
use super::{Reproduction, has_seasons};
use crate::messages::{Failure, Note, check_range, goal};
use crate::model::{Input, Instance};
use crate::numerics::roots::{self, SecantSearch};
use std::mem::discriminant;

/// The even intervals into which the range is cut. Two crossings within one can be missed.
const INTERVALS: u32 = 60;
/// The share by which the thresholds of R₀ and of the number on day 0 must differ for both to be
/// given.
const SAME_CROSSING: f64 = 0.02;
/// How near 1 a number must be at a crossing. If it is further, it jumped over 1.
const CROSSING_TOLERANCE: f64 = 1e-5;

/// R₀ and related numbers as functions of one swept input. This is a result to plot, unlike the
/// time-varying inputs that `curve` lines declare.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Curve {
    /// The values of the input. At one without an R₀, the numbers below are NaN.
    pub values: Vec<f64>,
    pub r0: Vec<f64>,
    pub strains: Vec<(u32, Vec<f64>)>,
    /// Empty unless the seasons are live somewhere in the range.
    pub averaged: Vec<f64>,
    /// The values of each of [`crate::Model::comparisons`].
    pub comparisons: Vec<Vec<f64>>,
    /// The values at which R₀ = 1, in order.
    pub crossings: Vec<f64>,
    /// The number on day 0, and the values at which it is 1. Both are empty where R₀ tells the
    /// same.
    pub at_start: Vec<f64>,
    pub start_crossings: Vec<f64>,
    pub notes: Vec<Note>,
}

/// The values of `input` within a range at which R₀ = 1, in order, with any notes on the search.
pub fn crossings(
    instance: &Instance<'_>,
    input: Input,
    from: f64,
    to: f64,
) -> Result<(Vec<f64>, Vec<Note>), Failure> {
    let mut sweep = Sweep::new(instance, input, from, to)?;
    let growth_rates = sweep.scan(&mut |_| {}, |reproduction| reproduction.growth_rate())?;
    let crossings = sweep.crossings(&growth_rates)?;
    Ok((crossings, sweep.notes))
}

/// The values at which the number on day 0 is 1, unless they add nothing to these `crossings` of
/// R₀.
pub fn start_crossings(
    instance: &Instance<'_>,
    input: Input,
    (from, to): (f64, f64),
    crossings: &[f64],
) -> Result<Vec<f64>, Failure> {
    let sweep = Sweep::new(instance, input, from, to)?;
    Ok(sweep.start_curve(crossings).crossings)
}

/// R₀ over a range of `input`. `progress` is called with the share that is done.
pub fn r0_curve(
    instance: &Instance<'_>,
    input: Input,
    from: f64,
    to: f64,
    progress: &mut dyn FnMut(f64),
) -> Result<Curve, Failure> {
    let mut sweep = Sweep::new(instance, input, from, to)?;
    let points = sweep.scan(progress, CurvePoint::new)?;
    let growth_rates: Vec<Option<f64>> = points
        .iter()
        .map(|point| point.as_ref().map(|point| point.growth_rate))
        .collect();
    let crossings = sweep.crossings(&growth_rates)?;
    let start_curve = sweep.start_curve(&crossings);

    let column = |read: &dyn Fn(&CurvePoint) -> f64| -> Vec<f64> {
        points
            .iter()
            .map(|point| point.as_ref().map_or(f64::NAN, read))
            .collect()
    };
    let mut strains = Vec::new();
    for (index, (strain, _)) in instance.model().strains().into_iter().enumerate() {
        strains.push((strain, column(&|point| point.r0_by_strain[index])));
    }
    let averaged = if points.iter().flatten().any(|point| point.is_seasonal) {
        column(&|point| point.averaged)
    } else {
        Vec::new()
    };
    Ok(Curve {
        r0: column(&|point| point.r0),
        strains,
        averaged,
        comparisons: sweep.comparisons(),
        crossings,
        at_start: start_curve.numbers,
        start_crossings: start_curve.crossings,
        values: sweep.values,
        notes: sweep.notes,
    })
}

/// The numbers of a [`Curve`] at one value of the input.
struct CurvePoint {
    r0: f64,
    r0_by_strain: Vec<f64>,
    growth_rate: f64,
    averaged: f64,
    is_seasonal: bool,
}

impl CurvePoint {
    fn new(reproduction: &mut Reproduction<'_>) -> Result<Self, Failure> {
        Ok(Self {
            r0: reproduction.r0()?,
            r0_by_strain: reproduction.strains()?.iter().map(|&(_, r0)| r0).collect(),
            growth_rate: reproduction.growth_rate()?,
            averaged: reproduction.averaged()?,
            is_seasonal: reproduction.period().is_some(),
        })
    }
}

/// The number on day 0 at every value of a sweep, and the values at which it is 1.
#[derive(Default)]
struct StartCurve {
    numbers: Vec<f64>,
    crossings: Vec<f64>,
}

/// A value of the input at which the growth rate is zero, or changes sign.
struct GrowthRoot {
    value: f64,
    changes_sign: bool,
}

/// The notes of R₀ at one value of the input.
struct NotesAt {
    value: f64,
    notes: Vec<Note>,
}

/// A grid of values of one input.
struct Sweep<'a> {
    instance: &'a Instance<'a>,
    input: Input,
    values: Vec<f64>,
    notes: Vec<Note>,
}

impl<'a> Sweep<'a> {
    fn new(instance: &'a Instance<'a>, input: Input, from: f64, to: f64) -> Result<Self, Failure> {
        check_range(from, to)?;
        let width = (to - from) / f64::from(INTERVALS);
        let mut offsets = vec![0.0];
        // Rates near zero act by their ratio, so a first interval that covers orders of magnitude
        // is cut finer.
        for share in [1e-6, 1e-4, 1e-3, 1e-2, 0.1, 0.3] {
            if share * width > from.abs() {
                offsets.push(share * width);
            }
        }
        offsets.extend((1..INTERVALS).map(|index| width * f64::from(index)));
        let mut values: Vec<f64> = offsets.iter().map(|offset| from + offset).collect();
        values.push(to);
        Ok(Self {
            instance,
            input,
            values,
            notes: Vec::new(),
        })
    }

    fn reproduction_at(&self, value: f64) -> Result<Reproduction<'a>, Failure> {
        Reproduction::without_notes(&self.instance.with(self.input, value)?)
    }

    fn input_name(&self) -> String {
        self.instance.model().input(self.input).name.clone()
    }

    /// Computes something at every value, and notes the first at which that fails. The scan itself
    /// fails only if no value has an answer.
    fn scan<T>(
        &mut self,
        progress: &mut dyn FnMut(f64),
        compute: impl Fn(&mut Reproduction<'_>) -> Result<T, Failure>,
    ) -> Result<Vec<Option<T>>, Failure> {
        let mut first_failure = None;
        let mut answers = Vec::new();
        for &value in &self.values {
            progress(answers.len() as f64 / self.values.len() as f64);
            let answer = self
                .reproduction_at(value)
                .and_then(|mut reproduction| compute(&mut reproduction));
            match answer {
                Ok(answer) => answers.push(Some(answer)),
                Err(failure) => {
                    first_failure.get_or_insert((value, failure));
                    answers.push(None);
                }
            }
        }
        if let Some((value, failure)) = first_failure {
            if answers.iter().all(Option::is_none) {
                return Err(failure);
            }
            self.notes.push(Note::Gap {
                name: self.input_name(),
                value,
                reason: failure.to_string(),
            });
        }
        Ok(answers)
    }

    /// The values at which R₀ = 1. They are sought as roots of the growth rate, which stays finite
    /// where R₀ is unbounded.
    fn crossings(&mut self, growth_rates: &[Option<f64>]) -> Result<Vec<f64>, Failure> {
        let mut crossings = Vec::new();
        for root in self.growth_roots(growth_rates)? {
            let r0 = self.reproduction_at(root.value)?.r0()?;
            if (r0 - 1.0).abs() < CROSSING_TOLERANCE {
                crossings.push(root.value);
            } else if root.changes_sign {
                self.notes.push(Note::Jump {
                    name: self.input_name(),
                    value: root.value,
                });
            }
        }
        crossings.dedup_by(|a, b| (*a - *b).abs() <= 1e-9 * a.abs());
        let sampled_notes = self.sample_notes(&crossings, growth_rates);
        self.add_notes(&sampled_notes);
        Ok(crossings)
    }

    /// The roots on the grid itself, and those between its values by the secant method.
    fn growth_roots(&self, growth_rates: &[Option<f64>]) -> Result<Vec<GrowthRoot>, Failure> {
        let mut found = Vec::new();
        for (index, &value) in self.values.iter().enumerate() {
            let Some(rate) = growth_rates[index] else {
                continue;
            };
            let is_range_end = index == 0 || index + 1 == self.values.len();
            if let Some(&Some(next_rate)) = growth_rates.get(index + 1)
                && rate * next_rate < 0.0
            {
                let next = self.values[index + 1];
                let search = SecantSearch {
                    start: (value, rate),
                    slope: (next_rate - rate) / (next - value),
                    bracket: if rate > 0.0 {
                        (value, next)
                    } else {
                        (next, value)
                    },
                    absolute: 1e-13 * (next - value),
                    relative: 1e-10,
                    goal: goal::THRESHOLD,
                };
                let root =
                    roots::secant(search, |trial| self.reproduction_at(trial)?.growth_rate())?;
                found.push(GrowthRoot {
                    value: root,
                    changes_sign: true,
                });
            } else if rate == 0.0 || (is_range_end && rate.abs() < 1e-12) {
                found.push(GrowthRoot {
                    value,
                    changes_sign: false,
                });
            }
        }
        Ok(found)
    }

    /// The number on day 0 at one value of the input; NaN if it has none.
    fn start_number(&self, value: f64) -> f64 {
        let Ok(instance) = self.instance.with(self.input, value) else {
            return f64::NAN;
        };
        let (instance, _) = instance.lasting();
        number_at_start(&instance).unwrap_or(f64::NAN)
    }

    /// Crossings are found by bisection. It is empty if it adds nothing to these crossings of R₀.
    fn start_curve(&self, r0_crossings: &[f64]) -> StartCurve {
        let numbers: Vec<f64> = self
            .values
            .iter()
            .map(|&value| self.start_number(value))
            .collect();
        let mut crossings = Vec::new();
        for (interval, end_numbers) in self.values.windows(2).zip(numbers.windows(2)) {
            let starts_above = end_numbers[0] > 1.0;
            let ends_above = end_numbers[1] > 1.0;
            if starts_above == ends_above || end_numbers.iter().any(|number| number.is_nan()) {
                continue;
            }
            let (_, crossing) = roots::bisect(interval[0], interval[1], |value| {
                (self.start_number(value) > 1.0) == ends_above
            });
            if (self.start_number(crossing) - 1.0).abs() < CROSSING_TOLERANCE {
                crossings.push(crossing);
            }
        }

        let is_known = |crossing: &f64| {
            r0_crossings
                .iter()
                .any(|known| (known - crossing).abs() <= SAME_CROSSING * crossing.abs())
        };
        // With seasons day 0 is only one day of the year, and R₀ is the better guide wherever it
        // has a threshold.
        let has_seasonal_threshold =
            !r0_crossings.is_empty() && has_seasons(self.instance).unwrap_or(false);
        if has_seasonal_threshold || crossings.iter().all(is_known) {
            return StartCurve::default();
        }
        StartCurve { numbers, crossings }
    }

    /// A column for each of the model's comparisons.
    fn comparisons(&self) -> Vec<Vec<f64>> {
        let mut columns = vec![Vec::new(); self.instance.model().comparisons().len()];
        if columns.is_empty() {
            return columns;
        }
        for &value in &self.values {
            let row = match self.instance.with(self.input, value) {
                Ok(instance) => instance.comparisons(),
                Err(_) => vec![f64::NAN; columns.len()],
            };
            for (column, comparison) in columns.iter_mut().zip(row) {
                column.push(comparison);
            }
        }
        columns
    }

    /// The notes at each crossing, and at the middle, last and first of the values with an answer.
    fn sample_notes(&self, crossings: &[f64], growth_rates: &[Option<f64>]) -> Vec<NotesAt> {
        let answered: Vec<f64> = (0..self.values.len())
            .filter(|&index| growth_rates[index].is_some())
            .map(|index| self.values[index])
            .collect();
        let across_range = [answered.len() / 2, answered.len() - 1, 0].map(|index| answered[index]);
        let mut samples = Vec::new();
        for &value in crossings.iter().chain(&across_range) {
            let Ok(instance) = self.instance.with(self.input, value) else {
                continue;
            };
            let mut notes = Vec::new();
            if Reproduction::with_notes(&instance, &mut notes).is_err() {
                continue;
            }
            // How the start compares matters where R₀ is 1, or anywhere if it never is.
            if !crossings.is_empty() && !crossings.contains(&value) {
                notes.retain(|note| !matches!(note, Note::StartDiffers { .. }));
            }
            samples.push(NotesAt { value, notes });
        }
        samples
    }

    /// Puts first the notes that hold at every sample, and adds each other kind of note where it is
    /// first met.
    fn add_notes(&mut self, samples: &[NotesAt]) {
        let mut everywhere = Vec::new();
        let mut kinds_met = Vec::new();
        for sample in samples {
            for note in &sample.notes {
                if samples.iter().all(|other| other.notes.contains(note)) {
                    Note::merge(&mut everywhere, [note.clone()]);
                } else if !kinds_met.contains(&discriminant(note)) {
                    kinds_met.push(discriminant(note));
                    self.notes.push(Note::At {
                        name: self.input_name(),
                        value: sample.value,
                        note: note.clone().into(),
                    });
                }
            }
        }
        self.notes.splice(..0, everywhere);
    }
}
