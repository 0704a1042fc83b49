//! Adds control measures to the link, and moves them in time.

use denguelab_document::format::to_digits;
use denguelab_scenario::page::{MeasureControl, Offer};
use denguelab_scenario::{Link, keys, write_number};

/// The key for one more measure, if the link has room.
pub fn free_measure_key(link: &Link) -> Option<&'static str> {
    keys::MEASURES
        .into_iter()
        .find(|key| link.get(key).is_none())
}

/// Whether the link fits the model to data.
pub fn has_fit(link: &Link) -> bool {
    link.get(keys::DATA_PICTURE) == Some("fit")
        || link
            .pairs()
            .any(|(key, _)| key.starts_with(keys::FIT_PREFIX))
}

/// A measure that is added after a fit is a what-if: the data did not come from it.
pub fn add_measure(link: &mut Link, offer: &Offer) {
    let Some(key) = free_measure_key(link) else {
        return;
    };
    link.set(key, Some(&offer.kind));
    link.set(&keys::what_if(key), has_fit(link).then_some("1"));
    for (detail, value) in &offer.details {
        link.set(&format!("{key}.{detail}"), Some(value));
    }
}

/// What a measure's slider is called where it stands alone.
pub fn strength_title(measure: &MeasureControl) -> String {
    format!("{}: {}", measure.title, measure.strength.label)
}

/// The part of a measure's bar that is dragged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BarPart {
    Start,
    Whole,
    End,
}

/// A measure with a trigger has no start to drag, and an instantaneous one has no ends.
pub fn draggable_parts(measure: &MeasureControl) -> Vec<BarPart> {
    let has_fixed_start = measure.start.is_some();
    let has_duration = measure.is_scaling || measure.length.is_some();
    let mut parts = Vec::new();
    if has_fixed_start {
        parts.push(BarPart::Whole);
    }
    if has_fixed_start && has_duration {
        parts.push(BarPart::Start);
    }
    if has_duration {
        parts.push(BarPart::End);
    }
    parts
}

/// A drag of a measure's bar. It holds the measure as it was when the drag began.
#[derive(Clone, Debug)]
pub struct BarDrag {
    pub measure: MeasureControl,
    pub part: BarPart,
    /// The day on which the measure first acts.
    pub first_day: f64,
    /// In days.
    pub run_length: f64,
}

impl BarDrag {
    /// The smallest move in days: one, or a lower power of ten in a run of under ten days.
    pub fn step(&self) -> f64 {
        10f64.powf(self.run_length.log10().floor() - 1.0).min(1.0)
    }

    fn round_to_step(&self, days: f64) -> f64 {
        let step = self.step();
        to_digits((days / step).round() * step, 9)
    }

    /// Writes into the link the measure's times after a move of `shift` days.
    pub fn apply(&self, link: &mut Link, shift: f64) {
        let measure = &self.measure;
        let start = measure.start.unwrap_or(self.first_day);
        let end = measure
            .length
            .map_or(self.run_length, |length| start + length);
        let visible_end = end.min(self.run_length);

        let new_length = match self.part {
            BarPart::Whole => {
                self.set_start(link, start + shift, self.run_length);
                measure.length
            }
            BarPart::Start => {
                let new_start = self.set_start(link, start + shift, visible_end);
                measure.length.map(|_| self.round_to_step(end - new_start))
            }
            BarPart::End => {
                let new_end = visible_end + shift;
                let has_end =
                    new_end < self.run_length || measure.interval.is_some() || !measure.is_scaling;
                has_end.then(|| self.round_to_step(new_end.min(self.run_length) - start))
            }
        };
        self.set_length(link, new_length);
    }

    /// Starts the measure as near to `wanted` as is possible between day 0 and one step before
    /// `limit`, and returns that day.
    fn set_start(&self, link: &mut Link, wanted: f64, limit: f64) -> f64 {
        let start = self.round_to_step(wanted.min(limit - self.step()).max(0.0));
        self.set_detail(link, "on", Some(start));
        start
    }

    /// `None` is a measure with no end. One that repeats must end before it starts again.
    fn set_length(&self, link: &mut Link, length: Option<f64>) {
        let step = self.step();
        let longest = match self.measure.interval {
            Some(interval) => (interval - step).max(step),
            None => f64::INFINITY,
        };
        // A link writes "no end" as a length of 0.
        let length = length.map_or(0.0, |length| length.clamp(step, longest));
        self.set_detail(link, "until", None);
        self.set_detail(link, "for", Some(length));
    }

    fn set_detail(&self, link: &mut Link, detail: &str, days: Option<f64>) {
        let key = format!("{}.{detail}", self.measure.key);
        link.set(&key, days.map(write_number).as_deref());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_scenario::page::page;

    /// The start and end of the first measure's bar after a drag.
    fn dragged(query: &str, part: BarPart, shift: f64) -> (f64, f64) {
        let mut link = Link::parse(query);
        let before = page(&link);
        let measure = before.measures[0].clone();
        let picture = before.outbreak.unwrap();
        assert!(draggable_parts(&measure).contains(&part));
        let drag = BarDrag {
            measure,
            part,
            first_day: picture.bars[0].from,
            run_length: picture.days,
        };
        drag.apply(&mut link, shift);

        let after = page(&link);
        let Some(picture) = after.outbreak else {
            panic!("{link}: {:?}", after.refusal);
        };
        (picture.bars[0].from, picture.bars[0].to)
    }

    #[test]
    fn each_part_of_the_bar_moves_separately() {
        let spraying = "measure.1=spraying&measure.1.until=120";
        assert_eq!(dragged(spraying, BarPart::Whole, 10.3), (70.0, 130.0));
        assert_eq!(dragged(spraying, BarPart::Start, -20.0), (40.0, 120.0));
        assert_eq!(dragged(spraying, BarPart::End, 30.0), (60.0, 150.0));
        let repellents = "measure.1=repellents";
        assert_eq!(dragged(repellents, BarPart::End, -65.0), (60.0, 300.0));
        assert_eq!(dragged(repellents, BarPart::Start, 40.0), (100.0, 365.0));
    }

    #[test]
    fn no_drag_however_far_loses_the_measure() {
        let queries = [
            "measure.1=spraying",
            "measure.1=vaccination",
            "model=hawks&days=900&measure.1=spraying",
            "model=sir&measure.1=distancing",
        ];
        for query in queries {
            for part in draggable_parts(&page(&Link::parse(query)).measures[0]) {
                for shift in [-1e4, 1e4] {
                    let (start, end) = dragged(query, part, shift);
                    assert!(0.0 <= start && start < end, "{query} {part:?} {shift}");
                }
            }
        }
    }
}
