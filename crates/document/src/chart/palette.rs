//! Colours after Okabe and Ito (2008), which colour-blind readers can tell apart, and dashes.

use plotters::style::RGBColor;
use serde::{Deserialize, Serialize};

/// Each colour on a light page and on a dark one.
const SERIES: [(u32, u32); 7] = [
    (0xd55e00, 0xff8a47),
    (0x0072b2, 0x56b4e9),
    (0x009e73, 0x2fcf9f),
    (0xb8569a, 0xe69ac6),
    (0xc28400, 0xf0d24a),
    (0x3d9fd6, 0x9aa5ff),
    (0x3b3f46, 0xe4e7ec),
];

/// The lengths of dash and gap, in pixels, after the solid line.
const DASHES: [(f64, f64); 5] = [
    (6.0, 4.0),
    (1.5, 4.0),
    (13.0, 13.0),
    (3.0, 8.0),
    (22.0, 7.0),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ink {
    Series(usize),
    /// For a total, which lies behind its parts.
    Neutral,
    Grid,
    Muted,
    Text,
    Paper,
    /// For lines over a heat map, whatever the page.
    Black,
    /// From 0 for black to 255 for white, for print.
    Grey(u8),
}

impl Ink {
    fn hex(self, dark: bool) -> u32 {
        let (on_light, on_dark) = match self {
            Self::Series(index) => SERIES[index % SERIES.len()],
            Self::Neutral => (0x7d8794, 0x8f9bab),
            Self::Grid => (0xe9ecef, 0x28303b),
            Self::Muted => (0x5b6572, 0xa3adba),
            Self::Text => (0x19222d, 0xe9edf2),
            Self::Black => (0x10141a, 0x10141a),
            Self::Grey(level) => return 0x010101 * u32::from(level),
            Self::Paper => (0xffffff, 0x171d26),
        };
        if dark { on_dark } else { on_light }
    }

    pub fn colour(self, dark: bool) -> RGBColor {
        let [_, red, green, blue] = self.hex(dark).to_be_bytes();
        RGBColor(red, green, blue)
    }

    pub fn css(self, dark: bool) -> String {
        format!("#{:06x}", self.hex(dark))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stroke {
    pub ink: Ink,
    /// 0 is solid.
    pub pattern: usize,
}

impl Stroke {
    pub fn solid(ink: Ink) -> Self {
        Self { ink, pattern: 0 }
    }

    /// For what would have been.
    pub fn faint() -> Self {
        Self {
            ink: Ink::Neutral,
            pattern: 1,
        }
    }

    /// The stroke of a chart's nth line. Dashes take over when the colours run out.
    pub fn nth(index: usize) -> Self {
        Self {
            ink: Ink::Series(index),
            pattern: index / SERIES.len(),
        }
    }

    pub fn dashes(self) -> Option<(f64, f64)> {
        self.pattern
            .checked_sub(1)
            .map(|pattern| DASHES[pattern % DASHES.len()])
    }
}
