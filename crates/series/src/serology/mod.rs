//! Serological surveys by age, and the force of infection that they show. See docs/serology.md.

mod catalytic;

pub use catalytic::{Assay, CatalyticFit, fit};

use crate::{Guess, Note, Refusal};

/// The ages from `from` up to `to`, in years. Both are the same for an exact age.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Ages {
    pub from: f64,
    pub to: f64,
}

impl Ages {
    pub fn midpoint(self) -> f64 {
        0.5 * (self.from + self.to)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AgeGroup {
    pub ages: Ages,
    pub tested: f64,
    pub positive: f64,
}

#[derive(Clone, Debug)]
pub struct Site {
    pub name: String,
    pub groups: Vec<AgeGroup>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Survey {
    /// Those of all sites together, the youngest first. Each has someone tested.
    pub groups: Vec<AgeGroup>,
    /// There are none unless the file has several.
    pub sites: Vec<Site>,
}

/// A survey or why there is none, with what the user may choose and what was assumed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SurveyReading {
    pub survey: Result<Survey, Refusal>,
    pub guesses: Vec<Guess>,
    pub notes: Vec<Note>,
}

impl AgeGroup {
    fn absorb(&mut self, other: &Self) {
        self.ages.to = self.ages.to.max(other.ages.to);
        self.tested += other.tested;
        self.positive += other.positive;
    }

    /// Wilson's 95% interval for the proportion that is positive.
    pub fn wilson_interval(&self) -> [f64; 2] {
        let z_squared = catalytic::CHI_SQUARED_95;
        let centre = self.positive + 0.5 * z_squared;
        let variance = self.positive * (1.0 - self.positive / self.tested) + 0.25 * z_squared;
        [-1.0, 1.0]
            .map(|sign| (centre + sign * (z_squared * variance).sqrt()) / (self.tested + z_squared))
    }
}

/// Sorts groups by age, and adds up those of the same ages.
pub(crate) fn by_age(mut groups: Vec<AgeGroup>) -> Vec<AgeGroup> {
    groups.sort_by(|a, b| {
        a.ages
            .from
            .total_cmp(&b.ages.from)
            .then(a.ages.to.total_cmp(&b.ages.to))
    });
    groups.dedup_by(|later, earlier| {
        let is_same = later.ages == earlier.ages;
        if is_same {
            earlier.absorb(later);
        }
        is_same
    });
    groups
}

/// The groups widened to whole years, which joins those of exact ages.
pub fn by_year_of_age(groups: &[AgeGroup]) -> Vec<AgeGroup> {
    let widened = |group: &AgeGroup| {
        let from = group.ages.from.floor();
        let to = group.ages.to.ceil().max(from + 1.0);
        AgeGroup {
            ages: Ages { from, to },
            ..*group
        }
    };
    by_age(groups.iter().map(widened).collect())
}
