//! What happens in a scenario in the long run, found from its equilibria, so that it can be searched for.

use denguelab_core::long_run::Verdict;
use denguelab_scenario::analyses::equilibria;
use denguelab_scenario::{Link, Scenario, View, keys};
use denguelab_words::tr;
use std::collections::BTreeMap;

/// A link that cuts its run below this many days shows a first outbreak, and not the long run.
const LONG_RUN: f64 = 3650.0;

/// The topic of each set of values that has been looked at.
#[derive(Default)]
pub struct Topics(BTreeMap<String, Option<&'static str>>);

impl Topics {
    /// Only a picture of the long run of several strains has any.
    pub fn of(&mut self, link: &Link) -> Vec<String> {
        let Some(scenario) = Scenario::open(link)
            .ok()
            .filter(|own| own.model().strains().len() > 1)
        else {
            return Vec::new();
        };
        let topic = match (View::of(link), link.get(keys::LONG_PICTURE)) {
            (View::LongRun, Some("map")) => Some(tr!("Where strains coexist")),
            (View::Outbreak, _) if link.get(keys::DAYS).is_some() && scenario.days() < LONG_RUN => {
                None
            }
            (View::Outbreak, _) | (View::LongRun, Some("equilibria")) => *self
                .0
                .entry(format!("{}?{}", scenario.entry().id, link.pin()))
                .or_insert_with(|| lasting(link)),
            _ => None,
        };
        topic.into_iter().map(str::to_owned).collect()
    }
}

/// The strains at the stable equilibria, or where there are none, at those that no strain can invade.
fn lasting(link: &Link) -> Option<&'static str> {
    let found = equilibria::find(&Scenario::open(link).ok()?.instance().ok()?)
        .ok()?
        .list;
    let has_stable = found.iter().any(|own| own.verdict == Verdict::Stable);
    let holding = found.iter().filter(|own| match has_stable {
        true => own.verdict == Verdict::Stable,
        false => own.invasion.iter().all(|number| number.1 <= 1.0),
    });
    Some(match holding.map(|own| own.strains.len()).max()? {
        0 => tr!("No strain lasts"),
        1 => tr!("One strain wins"),
        _ => tr!("Strains coexist"),
    })
}
