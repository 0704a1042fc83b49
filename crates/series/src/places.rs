//! All the places of a file, each with its series on one axis of time.

use crate::{Note, Series, Setting};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Place {
    pub name: String,
    /// The larger place that it belongs to.
    pub province: Option<String>,
    pub series: Series,
    /// The latest that the file gives.
    pub population: Option<f64>,
    /// The setting, and its value, that read this place alone.
    pub choice: Option<(Setting, String)>,
    /// Whether it lies within what the user has chosen.
    pub is_chosen: bool,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Places {
    /// The sum of them all.
    pub whole: Place,
    /// The sums of the places of each. There are none unless the file has several.
    pub provinces: Vec<Place>,
    /// There are none if the file is of one place.
    pub places: Vec<Place>,
    pub notes: Vec<Note>,
}

impl Places {
    /// A series that is not divided into places.
    pub fn single(series: Series, notes: Vec<Note>) -> Self {
        let whole = Place {
            name: series.name.clone(),
            province: None,
            series,
            population: None,
            choice: None,
            is_chosen: true,
        };
        Self {
            whole,
            provinces: Vec::new(),
            places: Vec::new(),
            notes,
        }
    }
}

/// Adds the known values of `part` to those of `sum` that have the same times.
pub(crate) fn add_to(sum: &mut Series, part: &Series) {
    for row in part.known_rows() {
        let is_aligned = sum.times.get(row) == Some(&part.times[row]);
        let sum_row = if is_aligned {
            Some(row)
        } else {
            sum.row_at(part.times[row])
        };
        if let Some(sum_row) = sum_row {
            let total = &mut sum.values[sum_row];
            *total = if total.is_nan() {
                part.values[row]
            } else {
                *total + part.values[row]
            };
        }
    }
}

/// A series with the times of another, and no values yet.
pub(crate) fn empty_like(axis: &Series, name: &str) -> Series {
    Series {
        name: name.into(),
        values: vec![f64::NAN; axis.times.len()],
        ..axis.clone()
    }
}
