//! Every view but Outbreak, and the cards that open under that one, written as a [`Document`] in the analysis worker.

mod chance;
mod contour;
mod control;
mod data;
mod diagram;
mod equilibria;
mod flow_diagram;
mod map;
mod measure_row;
mod model;
mod papers;
mod parts;
mod phase;
mod r0_curve;
mod seasons;
mod sensitivity;
mod space;
mod threshold;
mod wave;

use crate::document::{Block, Card, Document, Progress, Width};
use denguelab_core::{Failure, Instance};
use denguelab_scenario::data::DataFile;
use denguelab_scenario::{Link, Message, Scenario, View, keys};
use denguelab_words::tr;
use parts::{button, switch};
use std::rc::Rc;

/// The user's files, or why one could not be opened.
pub type Opened = [Option<Result<Rc<DataFile>, Message>>; 2];

/// Hears of a job's progress.
pub type Report<'a> = &'a mut dyn FnMut(Progress);

pub fn document(link: &Link, files: &Opened) -> Document {
    let scenario = Scenario::open(link).ok()?;
    let instance = scenario.instance().ok()?;
    let context = Context { link, scenario: &scenario, instance: &instance };
    match View::of(link) {
        View::Threshold => {
            Some(threshold::cards(context).unwrap_or_else(|failure| vec![not_applicable(context.scenario, failure)]))
        }
        View::Space => {
            Some(space::cards(context).unwrap_or_else(|failure| vec![not_applicable(context.scenario, failure)]))
        }
        View::Data => Some(data::cards(context, files)),
        View::Outbreak => Some(control::card(context).into_iter().chain(chance::card(context)).collect()),
        View::Model => Some(model::cards(context)),
        View::Papers => Some(papers::cards(context)),
        View::LongRun => Some(long_run(context)),
        _ => None,
    }
}

/// What a view is written from.
#[derive(Clone, Copy)]
struct Context<'a> {
    link: &'a Link,
    scenario: &'a Scenario,
    instance: &'a Instance<'a>,
}

/// One of the long run's pictures, under the buttons that choose it.
fn long_run(context: Context<'_>) -> Vec<Card> {
    let pictures = [
        ("equilibria", tr!("Equilibria")),
        ("diagram", tr!("Bifurcations")),
        ("map", tr!("Map")),
        ("phase", tr!("Phase plane")),
        ("seasons", tr!("Seasons")),
    ];
    let chosen = context.link.get(keys::LONG_PICTURE).unwrap_or(pictures[0].0);
    let cards = match chosen {
        "diagram" => Ok(diagram::cards(context)),
        "map" => map::cards(context),
        "phase" => phase::cards(context),
        "seasons" => seasons::cards(context),
        _ => equilibria::cards(context),
    };
    let mut cards = cards.unwrap_or_else(|failure| vec![not_applicable(context.scenario, failure)]);
    cards[0].blocks.insert(0, Block::Fields(vec![switch(tr!("Picture"), keys::LONG_PICTURE, &pictures, chosen)]));
    cards
}

pub fn job(name: &str, link: &Link, report: Report<'_>) -> Vec<Block> {
    let compute = match name {
        papers::JOB => return papers::compute(link, report),
        r0_curve::JOB => r0_curve::compute,
        sensitivity::ELASTICITY_JOB => sensitivity::elasticities,
        sensitivity::SOBOL_JOB => sensitivity::sobol,
        diagram::JOB => diagram::compute,
        wave::JOB => wave::compute,
        space::SPEED_JOB => space::speed_curve,
        space::PROFILE_JOB => space::front_profile,
        chance::JOB => chance::compute,
        map::JOB => map::compute,
        seasons::ORBIT_JOB => seasons::orbits,
        seasons::YEARLY_JOB => seasons::yearly,
        _ => {
            return data::job(name, link, report)
                .unwrap_or_else(|errors| errors.into_iter().map(Block::Notice).collect());
        }
    };
    match Scenario::open(link) {
        Ok(scenario) => {
            compute(&scenario, report).unwrap_or_else(|failure| vec![Block::Notice(scenario.explain(failure.into()))])
        }
        Err(errors) => errors.into_iter().map(Block::Notice).collect(),
    }
}

/// Says why a view has nothing to show, and offers one that has.
fn not_applicable(scenario: &Scenario, failure: Failure) -> Card {
    let offer = button(tr!("See the outbreak instead"), keys::VIEW, None);
    Card::new(
        "not-applicable",
        "",
        Width::Full,
        vec![Block::Notice(scenario.explain(failure.into())), Block::Fields(vec![offer])],
    )
}

#[cfg(test)]
mod tests;
