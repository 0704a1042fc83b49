//! Temperature and rain, and the units that they are written in.

use crate::calendar::COMMON_YEAR;

/// What a column or a curve measures, as far as units go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Kept in °C.
    Temperature,
    /// Kept in mm a day.
    Rain,
    /// Kept as it is.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unit {
    pub kind: Kind,
    /// The unit's name as it is printed, and as a link may write it.
    pub name: &'static str,
    /// A value times `scale`, plus `offset`, is in °C or mm.
    scale: f64,
    offset: f64,
    /// The days that an amount of rain fell in. Without them it is that of its row.
    days: Option<f64>,
}

const fn temperature(name: &'static str, scale: f64, offset: f64) -> Unit {
    Unit {
        kind: Kind::Temperature,
        name,
        scale,
        offset,
        days: None,
    }
}

const fn rain(name: &'static str, scale: f64, days: Option<f64>) -> Unit {
    Unit {
        kind: Kind::Rain,
        name,
        scale,
        offset: 0.0,
        days,
    }
}

/// Each unit with its spellings, in small letters and with nothing but letters, digits and `/`.
const UNIT_SPELLINGS: [(Unit, &str); 17] = [
    (
        Unit::CELSIUS,
        "c degc oc celsius degreesc degreescelsius grausc gradosc centigrade",
    ),
    (Unit::KELVIN, "k degk kelvin"),
    (
        temperature("°F", 5.0 / 9.0, -160.0 / 9.0),
        "f degf of fahrenheit degreesf",
    ),
    (
        Unit::TENTHS_OF_CELSIUS,
        "01c 01degc tenthsofc tenthsofdegreesc",
    ),
    (
        Unit::MILLIMETRES,
        "mm millimeters millimetres kg/m2 kgperm2 l/m2",
    ),
    (
        rain("mm/day", 1.0, Some(1.0)),
        "mm/day mm/d mm/dia mmday mmday1 mmd1 mmperday",
    ),
    (
        rain("mm/week", 1.0, Some(7.0)),
        "mm/week mm/semana mmperweek",
    ),
    (
        rain("mm/month", 1.0, Some(COMMON_YEAR / 12.0)),
        "mm/month mm/mes mmpermonth",
    ),
    (
        rain("mm/year", 1.0, Some(COMMON_YEAR)),
        "mm/year mm/yr mm/ano",
    ),
    (rain("mm/hour", 1.0, Some(1.0 / 24.0)), "mm/hour mm/hr mm/h"),
    (rain("inches", 25.4, None), "in inch inches"),
    (
        rain("inches/day", 25.4, Some(1.0)),
        "in/day inch/day inches/day",
    ),
    (Unit::TENTHS_OF_MILLIMETRES, "01mm tenthsofmm"),
    (rain("cm", 10.0, None), "cm"),
    (rain("cm/day", 10.0, Some(1.0)), "cm/day"),
    (Unit::METRES, "m metres meters"),
    (
        rain("kg/m²/s", 1.0, Some(1.0 / 86_400.0)),
        "kg/m2/s kgm2s1 mm/s",
    ),
];

/// A character as [`UNIT_SPELLINGS`] writes it, or `None` if it is ignored.
fn normalise(character: char) -> Option<char> {
    match character {
        '℃' => Some('c'),
        '℉' => Some('f'),
        '²' => Some('2'),
        'í' => Some('i'),
        'ê' => Some('e'),
        'ñ' => Some('n'),
        '/' => Some('/'),
        _ if character.is_ascii_alphanumeric() => Some(character.to_ascii_lowercase()),
        _ => None,
    }
}

impl Unit {
    pub const CELSIUS: Self = temperature("°C", 1.0, 0.0);
    pub const KELVIN: Self = temperature("K", 1.0, -273.15);
    pub const MILLIMETRES: Self = rain("mm", 1.0, None);
    pub(crate) const METRES: Self = rain("m", 1000.0, None);
    pub(crate) const TENTHS_OF_CELSIUS: Self = temperature("0.1 °C", 0.1, 0.0);
    pub(crate) const TENTHS_OF_MILLIMETRES: Self = rain("0.1 mm", 0.1, None);

    /// The unit that a text spells, whatever its letter case and punctuation.
    pub fn named(text: &str) -> Option<Self> {
        let normalised: String = text.chars().take(40).filter_map(normalise).collect();
        UNIT_SPELLINGS
            .iter()
            .find(|(_, spellings)| spellings.split(' ').any(|spelling| spelling == normalised))
            .map(|&(unit, _)| unit)
    }

    pub fn all_of(kind: Kind) -> impl Iterator<Item = Self> {
        UNIT_SPELLINGS
            .into_iter()
            .map(|(unit, _)| unit)
            .filter(move |unit| unit.kind == kind)
    }

    /// Whether it is the rain of a whole row, however long that is.
    pub fn is_total(self) -> bool {
        self.kind == Kind::Rain && self.days.is_none()
    }

    /// A value of a row of so many days, in °C or in mm a day.
    pub fn to_standard(self, value: f64, row_days: f64) -> f64 {
        let days = if self.is_total() {
            row_days
        } else {
            self.days.unwrap_or(1.0)
        };
        (value * self.scale + self.offset) / days
    }

    /// The inverse of [`Self::to_standard`], for a row of one day.
    pub fn from_standard(self, value: f64) -> f64 {
        (value * self.days.unwrap_or(1.0) - self.offset) / self.scale
    }
}

impl Kind {
    /// The unit that it is kept in.
    pub fn standard(self) -> &'static str {
        match self {
            Self::Temperature => "°C",
            Self::Rain => "mm/day",
            Self::Other => "",
        }
    }

    /// From the lowest to the highest value ever recorded on Earth, with a small margin.
    pub(crate) fn possible_range(self) -> std::ops::RangeInclusive<f64> {
        match self {
            Self::Temperature => -90.0..=60.0,
            Self::Rain => 0.0..=2000.0,
            Self::Other => -1e100..=1e100,
        }
    }
}
