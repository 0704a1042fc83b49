//! R₀ as one input moves through a range, and where it is 1.

use super::{Reproduction, start};
use crate::messages::{Failure, Note, check_range};
use crate::model::{Input, Instance};
use crate::numerics::roots::{self, Search};
use denguelab_words::tr;
use std::mem::discriminant;

/// Even spans into which the range is cut. Two crossings within one span can be missed.
const SPANS: u32 = 60;
/// The share by which the thresholds of R₀ and of the number on day 0 must differ for both to be given.
const SAME_CROSSING: f64 = 0.02;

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
    /// The number on day 0, and the values at which it is 1. Both are empty where R₀ tells the same.
    pub at_start: Vec<f64>,
    pub start_crossings: Vec<f64>,
    pub notes: Vec<Note>,
}

struct Sweep<'a> {
    instance: &'a Instance<'a>,
    input: Input,
    values: Vec<f64>,
    notes: Vec<Note>,
}

impl<'a> Sweep<'a> {
    fn new(instance: &'a Instance<'a>, input: Input, from: f64, to: f64) -> Result<Self, Failure> {
        check_range(from, to)?;
        let width = (to - from) / f64::from(SPANS);
        // Rates near zero act by their ratio, so a first span that covers orders of magnitude is cut finer.
        let finer = [1e-6, 1e-4, 1e-3, 1e-2, 0.1, 0.3]
            .map(|share| share * width)
            .into_iter()
            .filter(|&offset| offset > from.abs());
        let offsets = [0.0]
            .into_iter()
            .chain(finer)
            .chain((1..SPANS).map(|span| width * f64::from(span)));
        Ok(Self {
            instance,
            input,
            values: offsets.map(|offset| from + offset).chain([to]).collect(),
            notes: Vec::new(),
        })
    }

    fn at<T>(
        &self,
        value: f64,
        ask: impl Fn(&mut Reproduction<'_>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        ask(&mut Reproduction::trial(
            &self.instance.with(self.input, value)?,
        )?)
    }

    fn name(&self) -> String {
        self.instance.model().input(self.input).name.clone()
    }

    /// Asks at every value. It fails only if no value has an answer.
    fn scan<T>(
        &mut self,
        progress: &mut dyn FnMut(f64),
        ask: impl Fn(&mut Reproduction<'_>) -> Result<T, Failure>,
    ) -> Result<Vec<Option<T>>, Failure> {
        let mut first_failure = None;
        let mut answers = Vec::new();
        for &value in &self.values {
            progress(answers.len() as f64 / self.values.len() as f64);
            answers.push(
                self.at(value, &ask)
                    .map_err(|failure| first_failure.get_or_insert((value, failure)))
                    .ok(),
            );
        }
        if let Some((value, failure)) = first_failure {
            if answers.iter().all(Option::is_none) {
                return Err(failure);
            }
            self.notes.push(Note::Gap {
                name: self.name(),
                value,
                reason: failure.to_string(),
            });
        }
        Ok(answers)
    }

    /// The growth rate is zero where R₀ is 1, and stays finite where R₀ is unbounded.
    fn crossings(&mut self, growth_rates: &[Option<f64>]) -> Result<Vec<f64>, Failure> {
        let mut candidates = Vec::new();
        for (index, &value) in self.values.iter().enumerate() {
            let Some(rate) = growth_rates[index] else {
                continue;
            };
            let after = growth_rates.get(index + 1).copied().flatten();
            let at_end = index == 0 || index + 1 == self.values.len();
            if let Some(next_rate) = after.filter(|next_rate| rate * next_rate < 0.0) {
                let next = self.values[index + 1];
                let search = Search {
                    start: (value, rate),
                    slope: (next_rate - rate) / (next - value),
                    bracket: if rate > 0.0 {
                        (value, next)
                    } else {
                        (next, value)
                    },
                    absolute: 1e-13 * (next - value),
                    relative: 1e-10,
                    goal: tr!("the value at which R₀ = 1"),
                };
                candidates.push((
                    roots::secant(search, |value| {
                        self.at(value, |numbers| numbers.growth_rate())
                    })?,
                    true,
                ));
            } else if rate == 0.0 || (at_end && rate.abs() < 1e-12) {
                candidates.push((value, false));
            }
        }
        let mut crossings = Vec::new();
        for (value, changes_sign) in candidates {
            if (self.at(value, |numbers| numbers.r0())? - 1.0).abs() < 1e-5 {
                crossings.push(value);
            } else if changes_sign {
                self.notes.push(Note::Jump {
                    name: self.name(),
                    value,
                });
            }
        }
        crossings.dedup_by(|a, b| (*a - *b).abs() <= 1e-9 * a.abs());
        self.take_notes(&crossings, growth_rates);
        Ok(crossings)
    }

    /// The number on day 0 at every value, and where it passes 1, unless that adds nothing to these crossings of R₀.
    fn at_start(&self, crossings: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let number = |value: f64| {
            let instance = self.instance.with(self.input, value).ok();
            instance
                .and_then(|instance| start::number(&instance.lasting().0))
                .unwrap_or(f64::NAN)
        };
        let numbers: Vec<f64> = self.values.iter().map(|&value| number(value)).collect();
        let mut found = Vec::new();
        for (values, pair) in self.values.windows(2).zip(numbers.windows(2)) {
            if (pair[0] > 1.0) != (pair[1] > 1.0) && !pair[0].is_nan() && !pair[1].is_nan() {
                let (_, value) = roots::bisect(values[0], values[1], |value| {
                    (number(value) > 1.0) == (pair[1] > 1.0)
                });
                found.extend(((number(value) - 1.0).abs() < 1e-5).then_some(value));
            }
        }
        let is_near = |value: &f64| {
            crossings
                .iter()
                .any(|crossing| (crossing - value).abs() <= SAME_CROSSING * value.abs())
        };
        // With seasons day 0 is only one day of the year, and R₀ is the better guide wherever it has a threshold.
        let follows_seasons =
            !crossings.is_empty() && super::has_seasons(self.instance).unwrap_or(false);
        if found.iter().all(is_near) || follows_seasons {
            Default::default()
        } else {
            (numbers, found)
        }
    }

    /// Puts first what holds all along the range, and adds each other kind of note where it is first met.
    fn take_notes(&mut self, crossings: &[f64], growth_rates: &[Option<f64>]) {
        let known: Vec<f64> = self
            .values
            .iter()
            .zip(growth_rates)
            .filter_map(|(&value, rate)| rate.map(|_| value))
            .collect();
        let spread = [known.len() / 2, known.len() - 1, 0].map(|place| known[place]);
        let notes_at = |value: f64| {
            let mut notes = Vec::new();
            Reproduction::noting(&self.instance.with(self.input, value).ok()?, &mut notes).ok()?;
            // How the start compares matters where R₀ is 1, or anywhere if it never is.
            let compares_start = crossings.is_empty() || crossings.contains(&value);
            notes.retain(|note| compares_start || !matches!(note, Note::StartDiffers { .. }));
            Some((value, notes))
        };
        let found: Vec<(f64, Vec<Note>)> = crossings
            .iter()
            .copied()
            .chain(spread)
            .filter_map(notes_at)
            .collect();
        let mut taken: Vec<&Note> = Vec::new();
        let mut notes = Vec::new();
        for (value, note) in found
            .iter()
            .flat_map(|(value, notes)| notes.iter().map(|note| (*value, note)))
        {
            if found.iter().all(|other| other.1.contains(note)) {
                Note::merge(&mut notes, [note.clone()]);
            } else if !taken
                .iter()
                .any(|other| discriminant(*other) == discriminant(note))
            {
                taken.push(note);
                self.notes.push(Note::At {
                    name: self.name(),
                    value,
                    note: note.clone().into(),
                });
            }
        }
        self.notes.splice(..0, notes);
    }
}

/// The values of `input` within a range at which R₀ = 1, in order, with any notes on the search.
pub fn crossings(
    instance: &Instance<'_>,
    input: Input,
    from: f64,
    to: f64,
) -> Result<(Vec<f64>, Vec<Note>), Failure> {
    let mut sweep = Sweep::new(instance, input, from, to)?;
    let growth_rates = sweep.scan(&mut |_| {}, |numbers| numbers.growth_rate())?;
    Ok((sweep.crossings(&growth_rates)?, sweep.notes))
}

/// The values at which the number on day 0 is 1, unless they add nothing to these `crossings` of R₀.
pub fn start_crossings(
    instance: &Instance<'_>,
    input: Input,
    (from, to): (f64, f64),
    crossings: &[f64],
) -> Result<Vec<f64>, Failure> {
    let (_, found) = Sweep::new(instance, input, from, to)?.at_start(crossings);
    Ok(found)
}

/// R₀ over a range of `input`. `progress` hears the share that is done.
pub fn r0_curve(
    instance: &Instance<'_>,
    input: Input,
    from: f64,
    to: f64,
    progress: &mut dyn FnMut(f64),
) -> Result<Curve, Failure> {
    struct Point {
        r0: f64,
        strains: Vec<(u32, f64)>,
        averaged: f64,
        growth_rate: f64,
        seasonal: bool,
    }
    let mut sweep = Sweep::new(instance, input, from, to)?;
    let points = sweep.scan(progress, |numbers| {
        let (r0, strains, growth_rate) =
            (numbers.r0()?, numbers.strains()?, numbers.growth_rate()?);
        Ok(Point {
            r0,
            strains,
            averaged: numbers.averaged()?,
            growth_rate,
            seasonal: numbers.period().is_some(),
        })
    })?;
    let column = |read: &dyn Fn(&Point) -> f64| {
        points
            .iter()
            .map(|point| point.as_ref().map_or(f64::NAN, read))
            .collect::<Vec<f64>>()
    };
    let strains = instance.model().strains().into_iter().enumerate();
    let mut comparisons = vec![Vec::new(); instance.model().comparisons().len()];
    if !comparisons.is_empty() {
        for &value in &sweep.values {
            let row = instance
                .with(input, value)
                .map_or(vec![f64::NAN; comparisons.len()], |other| {
                    other.comparisons()
                });
            comparisons
                .iter_mut()
                .zip(row)
                .for_each(|(column, value)| column.push(value));
        }
    }
    let crossings = sweep.crossings(
        &points
            .iter()
            .map(|point| Some(point.as_ref()?.growth_rate))
            .collect::<Vec<_>>(),
    )?;
    let (at_start, start_crossings) = sweep.at_start(&crossings);
    Ok(Curve {
        crossings,
        at_start,
        start_crossings,
        r0: column(&|point| point.r0),
        strains: strains
            .map(|(place, (strain, _))| (strain, column(&|point| point.strains[place].1)))
            .collect(),
        averaged: if points.iter().flatten().any(|point| point.seasonal) {
            column(&|point| point.averaged)
        } else {
            Vec::new()
        },
        comparisons,
        values: sweep.values,
        notes: sweep.notes,
    })
}
