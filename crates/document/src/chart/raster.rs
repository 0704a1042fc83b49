//! A grid of coloured cells that fills a chart.

use super::{Ink, Stroke};
use crate::format;
use denguelab_scenario::page::Samples;
use plotters::style::RGBColor;
use serde::{Deserialize, Serialize};

/// From low to high, after the viridis scale of van der Walt and Smith, which reads in grey too.
const RAMP: [[f64; 3]; 5] = [
    [68.0, 1.0, 84.0],
    [59.0, 82.0, 139.0],
    [33.0, 145.0, 140.0],
    [94.0, 201.0, 98.0],
    [253.0, 231.0, 37.0],
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Colouring {
    /// A cell's value is the place of its class.
    Classes(Vec<(String, Ink)>),
    Ramp {
        name: String,
        low: f64,
        high: f64,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Raster {
    pub columns: usize,
    /// Row by row from the bottom. NaN is left blank.
    pub cells: Samples,
    pub colouring: Colouring,
    /// What each column and each row is called, if the axes do not say.
    pub labels: [Vec<String>; 2],
}

/// Which of `count` even parts of a range holds a value.
pub fn part(value: f64, (from, to): (f64, f64), count: usize) -> usize {
    (((value - from) / (to - from) * count as f64) as usize).min(count - 1)
}

impl Raster {
    pub fn rows(&self) -> usize {
        self.cells.len() / self.columns
    }

    /// Each class that has any cells, with its share of them, from the largest down.
    pub fn shares(&self) -> Vec<(String, f64)> {
        let Colouring::Classes(classes) = &self.colouring else {
            return Vec::new();
        };
        let count = |class: usize| {
            self.cells
                .iter()
                .filter(|&&cell| cell == class as f64)
                .count() as f64
        };
        let share = |(class, (name, _)): (usize, &(String, Ink))| {
            (name.clone(), count(class) / self.cells.len() as f64)
        };
        let mut shares: Vec<_> = classes
            .iter()
            .enumerate()
            .map(share)
            .filter(|own| own.1 > 0.0)
            .collect();
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        shares
    }

    /// The red, green, blue and opacity of each cell, row by row from the top.
    pub fn pixels(&self, dark: bool) -> Vec<u8> {
        let pixel = |&value: &f64| match &self.colouring {
            _ if value.is_nan() => [0; 4],
            Colouring::Classes(classes) => {
                let RGBColor(red, green, blue) = classes[value as usize].1.colour(dark);
                [red, green, blue, 150]
            }
            Colouring::Ramp { low, high, .. } => {
                let place =
                    ((value - low) / (high - low)).clamp(0.0, 0.999_999) * (RAMP.len() - 1) as f64;
                let (below, above) = (RAMP[place as usize], RAMP[place as usize + 1]);
                let mixed = |channel: usize| {
                    (below[channel] + place.fract() * (above[channel] - below[channel])) as u8
                };
                [mixed(0), mixed(1), mixed(2), 255]
            }
        };
        let mut pixels = Vec::with_capacity(self.cells.len());
        for row in self.cells.chunks(self.columns).rev() {
            pixels.extend(row.iter().map(pixel));
        }
        pixels.into_flattened()
    }

    /// The colours of the ramp, for a gradient.
    pub fn ramp_colours() -> [String; 5] {
        RAMP.map(|[red, green, blue]| format!("rgb({red},{green},{blue})"))
    }

    pub fn heading(&self, point: [f64; 2], ranges: [(f64, f64); 2]) -> String {
        let labelled = (0..2).filter(|&axis| !self.labels[axis].is_empty());
        labelled
            .map(|axis| {
                self.labels[axis][part(point[axis], ranges[axis], self.labels[axis].len())].as_str()
            })
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub fn read(&self, x: f64, y: f64, ranges: [(f64, f64); 2]) -> String {
        let value = self.cells
            [part(y, ranges[1], self.rows()) * self.columns + part(x, ranges[0], self.columns)];
        match &self.colouring {
            _ if value.is_nan() => String::new(),
            Colouring::Classes(classes) => classes[value as usize].0.clone(),
            Colouring::Ramp { name, .. } => format!("{name}: {}", format::number(value, 3)),
        }
    }

    /// The classes that occur.
    pub fn key(&self) -> Vec<(String, Stroke, bool)> {
        let Colouring::Classes(classes) = &self.colouring else {
            return Vec::new();
        };
        let occurring = classes
            .iter()
            .enumerate()
            .filter(|(place, _)| self.cells.contains(&(*place as f64)));
        occurring
            .map(|(_, (label, ink))| (label.clone(), Stroke::solid(*ink), true))
            .collect()
    }
}
