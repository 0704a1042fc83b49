//! Adds, removes and drags the link's control measures.

use denguelab_document::format::to_digits;
use denguelab_scenario::page::{MeasureControl, Offer};
use denguelab_scenario::{Link, keys, write_number};

/// The key for one more measure, if the link has room.
pub fn free_key(link: &Link) -> Option<&'static str> {
    keys::MEASURES
        .into_iter()
        .find(|key| link.get(key).is_none())
}

/// Whether the link fits the model to data, which a measure may or may not have shaped.
pub fn has_fit(link: &Link) -> bool {
    link.get(keys::DATA_PICTURE) == Some("fit")
        || link
            .pairs()
            .any(|pair| pair.0.starts_with(keys::FIT_PREFIX))
}

/// One that is added after a fit is a what-if.
pub fn add(link: &mut Link, offer: &Offer) {
    let Some(key) = free_key(link) else { return };
    link.set(key, Some(&offer.kind));
    link.set(&keys::what_if(key), has_fit(link).then_some("1"));
    offer
        .details
        .iter()
        .for_each(|(detail, value)| link.set(&format!("{key}.{detail}"), Some(value)));
}

/// Where a measure's bar is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Grip {
    Start,
    Whole,
    End,
}

/// A trigger decides its own start, and a move that happens at once has no ends.
pub fn grips(measure: &MeasureControl) -> Vec<Grip> {
    let (has_day, has_ends) = (
        measure.start.is_some(),
        measure.is_scaling || measure.length.is_some(),
    );
    let all = [
        (Grip::Whole, has_day),
        (Grip::Start, has_day && has_ends),
        (Grip::End, has_ends),
    ];
    all.into_iter()
        .filter(|own| own.1)
        .map(|own| own.0)
        .collect()
}

/// A measure as it was when it was taken hold of.
#[derive(Clone, Debug)]
pub struct Hold {
    pub measure: MeasureControl,
    pub grip: Grip,
    /// The day on which it first acts, and the length of the run.
    pub from: f64,
    pub days: f64,
}

impl Hold {
    /// The least move: a day, or less in a short run.
    pub fn unit(&self) -> f64 {
        10f64.powf(self.days.log10().floor() - 1.0).min(1.0)
    }

    pub fn drag(&self, link: &mut Link, by: f64) {
        let (measure, unit) = (&self.measure, self.unit());
        let snapped = |day: f64| to_digits((day / unit).round() * unit, 9);
        let from = measure.start.unwrap_or(self.from);
        let to = measure.length.map_or(self.days, |length| from + length);
        let longest = measure
            .interval
            .map_or(f64::INFINITY, |days| (days - unit).max(unit));
        let start = |latest: f64| snapped((from + by).min(latest - unit).max(0.0));
        let (start, length) = match self.grip {
            Grip::Whole => (Some(start(self.days)), measure.length),
            Grip::Start => (
                Some(start(to.min(self.days))),
                measure
                    .length
                    .map(|_| snapped(to - start(to.min(self.days)))),
            ),
            Grip::End => {
                let end = to.min(self.days) + by;
                let has_end = end < self.days || measure.interval.is_some() || !measure.is_scaling;
                (None, has_end.then(|| snapped(end.min(self.days) - from)))
            }
        };
        let mut set = |detail: &str, value: Option<f64>| {
            link.set(
                &format!("{}.{detail}", measure.key),
                value.map(write_number).as_deref(),
            );
        };
        start.into_iter().for_each(|day| set("on", Some(day)));
        set("until", None);
        // A link writes "no end" as a length of 0.
        set(
            "for",
            Some(length.map_or(0.0, |length| length.clamp(unit, longest))),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_scenario::page::page;

    fn dragged(query: &str, grip: Grip, by: f64) -> (f64, f64) {
        let mut link = Link::parse(query);
        let before = page(&link);
        let (measure, picture) = (before.measures[0].clone(), before.outbreak.unwrap());
        assert!(grips(&measure).contains(&grip));
        Hold {
            measure,
            grip,
            from: picture.bars[0].from,
            days: picture.days,
        }
        .drag(&mut link, by);
        let after = page(&link);
        let bar = after
            .outbreak
            .unwrap_or_else(|| panic!("{link}: {:?}", after.refusal))
            .bars
            .remove(0);
        (bar.from, bar.to)
    }

    #[test]
    fn each_grip_moves_its_own_part_of_the_bar() {
        let spraying = "measure.1=spraying&measure.1.until=120";
        assert_eq!(dragged(spraying, Grip::Whole, 10.3), (70.0, 130.0));
        assert_eq!(dragged(spraying, Grip::Start, -20.0), (40.0, 120.0));
        assert_eq!(dragged(spraying, Grip::End, 30.0), (60.0, 150.0));
        assert_eq!(
            dragged("measure.1=repellents", Grip::End, -65.0),
            (60.0, 300.0)
        );
        assert_eq!(
            dragged("measure.1=repellents", Grip::Start, 40.0),
            (100.0, 365.0)
        );
    }

    #[test]
    fn no_drag_however_far_loses_the_measure() {
        let links = [
            "measure.1=spraying",
            "measure.1=vaccination",
            "model=hawks&days=900&measure.1=spraying",
            "model=sir&measure.1=distancing",
        ];
        for query in links {
            for grip in grips(&page(&Link::parse(query)).measures[0]) {
                for by in [-1e4, 1e4] {
                    let (from, to) = dragged(query, grip, by);
                    assert!(0.0 <= from && from < to, "{query} {grip:?} {by}");
                }
            }
        }
    }
}
