//! Tags that say which strains persist in a scenario, so that the gallery can be searched by that.

use denguelab_core::long_run::{Equilibrium, Stability};
use denguelab_scenario::analyses::equilibria;
use denguelab_scenario::question::LongRunQuestion;
use denguelab_scenario::{Link, Scenario, View, keys};
use denguelab_words::tr;
use std::collections::BTreeMap;

/// A link that cuts its run below this many days shows a first outbreak, and not the long run.
const MIN_LONG_RUN_DAYS: f64 = 3650.0;

#[derive(Default)]
pub struct Tagger {
    /// The tag of each model and set of values whose equilibria have been found.
    cache: BTreeMap<String, Option<&'static str>>,
}

impl Tagger {
    /// Only a picture of the long run of several strains has a tag.
    pub fn tag(&mut self, link: &Link) -> Option<&'static str> {
        let scenario = Scenario::open(link).ok()?;
        if scenario.model().strains().len() <= 1 {
            return None;
        }
        let is_cut_short = link.get(keys::DAYS).is_some() && scenario.days() < MIN_LONG_RUN_DAYS;
        match (View::of(link), LongRunQuestion::of(link)) {
            (View::LongRun, LongRunQuestion::Map) => Some(tr!("Where strains coexist")),
            (View::Outbreak, _) if is_cut_short => None,
            (View::Outbreak, _) | (View::LongRun, LongRunQuestion::Equilibria) => {
                let key = format!("{}?{}", scenario.entry().id, link.pin());
                *self
                    .cache
                    .entry(key)
                    .or_insert_with(|| persistence_tag(&scenario))
            }
            _ => None,
        }
    }
}

/// Counts the strains at the stable equilibria, or if there are none, at those that no strain can
/// invade.
fn persistence_tag(scenario: &Scenario) -> Option<&'static str> {
    let instance = scenario.instance().ok()?;
    let equilibria = equilibria::find(&instance).ok()?.list;
    let is_stable = |equilibrium: &Equilibrium| equilibrium.verdict == Stability::Stable;
    let resists_invasion = |equilibrium: &Equilibrium| {
        equilibrium
            .invasion
            .iter()
            .all(|&(_, invasion_number)| invasion_number <= 1.0)
    };
    let persists = if equilibria.iter().any(is_stable) {
        is_stable
    } else {
        resists_invasion
    };
    let most_strains = equilibria
        .iter()
        .filter(|equilibrium| persists(equilibrium))
        .map(|equilibrium| equilibrium.strains.len())
        .max()?;
    Some(match most_strains {
        0 => tr!("No strain persists"),
        1 => tr!("One strain wins"),
        _ => tr!("Strains coexist"),
    })
}
