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
    /// A cell's value is the index of its class.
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
pub fn bin(value: f64, (from, to): (f64, f64), count: usize) -> usize {
    (((value - from) / (to - from) * count as f64) as usize).min(count - 1)
}

/// Interpolates the ramp at a share of its length.
fn ramp_pixel(share: f64) -> [u8; 4] {
    let position = share.clamp(0.0, 0.999_999) * (RAMP.len() - 1) as f64;
    let below = RAMP[position as usize];
    let above = RAMP[position as usize + 1];
    let channel =
        |index: usize| (below[index] + position.fract() * (above[index] - below[index])) as u8;
    [channel(0), channel(1), channel(2), 255]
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
        let mut shares = Vec::new();
        for (class, (name, _)) in classes.iter().enumerate() {
            let count = self
                .cells
                .iter()
                .filter(|&&cell| cell == class as f64)
                .count();
            if count > 0 {
                shares.push((name.clone(), count as f64 / self.cells.len() as f64));
            }
        }
        shares.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        shares
    }

    /// The red, green, blue and opacity of each cell, row by row from the top.
    pub fn pixels(&self, dark: bool) -> Vec<u8> {
        let pixel = |&value: &f64| match &self.colouring {
            _ if value.is_nan() => [0; 4],
            Colouring::Classes(classes) => {
                let (_, ink) = classes[value as usize];
                let RGBColor(red, green, blue) = ink.colour(dark);
                [red, green, blue, 150]
            }
            Colouring::Ramp { low, high, .. } => ramp_pixel((value - low) / (high - low)),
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

    /// The labels of the column and the row at a point.
    pub fn heading(&self, point: [f64; 2], ranges: [(f64, f64); 2]) -> String {
        let mut found = Vec::new();
        for (axis, labels) in self.labels.iter().enumerate() {
            if !labels.is_empty() {
                found.push(labels[bin(point[axis], ranges[axis], labels.len())].as_str());
            }
        }
        found.join(", ")
    }

    /// The cell at a point, in words.
    pub fn read(&self, x: f64, y: f64, [x_range, y_range]: [(f64, f64); 2]) -> String {
        let row = bin(y, y_range, self.rows());
        let column = bin(x, x_range, self.columns);
        let value = self.cells[row * self.columns + column];
        match &self.colouring {
            _ if value.is_nan() => String::new(),
            Colouring::Classes(classes) => {
                let (name, _) = &classes[value as usize];
                name.clone()
            }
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
            .filter(|&(class, _)| self.cells.contains(&(class as f64)));
        occurring
            .map(|(_, (label, ink))| (label.clone(), Stroke::solid(*ink), true))
            .collect()
    }
}
