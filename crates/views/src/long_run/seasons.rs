//! The long run with seasons: periodic orbits with their Floquet multipliers.

use super::{JobKind, diagram};
use crate::parts::charts::{chart_block, stability_stroke};
use crate::parts::fields::{button, shown_compartment_picker};
use crate::parts::jobs::{JobLink, job_card};
use crate::parts::labels::{
    brief_name, compartment_title, stability_label, strains_ink, strains_label,
};
use crate::parts::{Context, NO_VALUE, ProgressCallback, aside, notices, untitled_card};
use denguelab_core::long_run::Orbit;
use denguelab_core::{Failure, Input, Model, has_seasons};
use denguelab_document::chart::{Chart, Horizontal, Shape, Trace};
use denguelab_document::format::{conjugates, number};
use denguelab_document::{Block, Card, Field, Table, Width};
use denguelab_scenario::analyses::orbits;
use denguelab_scenario::question::LongRunQuestion;
use denguelab_scenario::{Scenario, keys, write_number};
use denguelab_words::{say, tr};

/// The most multipliers that are listed for an orbit, and the least modulus of one.
const MAX_LISTED_MULTIPLIERS: usize = 4;
const MIN_LISTED_MODULUS: f64 = 1e-6;

pub fn cards(context: Context<'_>) -> Vec<Card> {
    if context.instance.period().is_none() || has_seasons(context.instance) == Ok(false) {
        return vec![no_seasons_card(context)];
    }
    let picker = shown_compartment_picker(context.scenario, keys::LONG_SHOW);
    let job = JobLink::new(context.link)
        .ignoring(&[keys::DAYS])
        .ignoring(&diagram::KEYS_OF_SWEEP)
        .into_job(JobKind::PeriodicOrbits.id());
    vec![
        job_card(job, vec![Block::Fields(vec![picker]), Block::JobResult]),
        Card {
            title: tr!("What long runs really do").into(),
            width: Width::Folded,
            ..diagram::card_without_picker(context)
        },
    ]
}

fn no_seasons_card(context: Context<'_>) -> Card {
    let mut buttons = Vec::from_iter(switch_on_button(context));
    buttons.push(button(
        tr!("See the equilibria"),
        keys::LONG_PICTURE,
        Some(LongRunQuestion::Equilibria.id()),
    ));
    let blocks = vec![
        Block::Summary(Failure::NoSeasons.to_string()),
        Block::Fields(buttons),
    ];
    untitled_card("no-seasons", blocks)
}

/// A button that sets the first parameter which is now 0 and would give the model seasons.
fn switch_on_button(
    Context {
        scenario, instance, ..
    }: Context<'_>,
) -> Option<Field> {
    instance.period()?;
    for input in scenario.ranked_inputs() {
        if !matches!(input, Input::Parameter(_)) || instance.value(input) != 0.0 {
            continue;
        }
        let (_, range_end) = scenario.range(input);
        let value = 0.5 * range_end;
        let gives_seasons = instance
            .with(input, value)
            .is_ok_and(|changed| has_seasons(&changed) == Ok(true));
        if gives_seasons {
            let parameter = scenario.model().input(input);
            let label = say!(
                "Add seasons with {} = {}",
                brief_name(parameter),
                number(value, 3)
            );
            let key = keys::for_name(&parameter.name);
            return Some(button(&label, &key, Some(&write_number(value))));
        }
    }
    None
}

pub fn compute(scenario: &Scenario, report: ProgressCallback<'_>) -> Result<Vec<Block>, Failure> {
    let model = scenario.model();
    let (orbits, notes) = orbits::find(scenario, &mut |share| report((share, None)))?;
    let main_orbit = orbits
        .iter()
        .max_by_key(|orbit| (orbit.stable, orbit.strains.len()));
    let mut blocks = Vec::new();
    if let Some(main_orbit) = main_orbit {
        let period = main_orbit.t[main_orbit.t.len() - 1];
        let explanation = tr!(
            "A Floquet multiplier is the factor by which a small disturbance changes in one period. A cycle is stable when every multiplier has an absolute value below 1."
        );
        blocks.extend([
            Block::Summary(summary(model, main_orbit)),
            chart_block(chart(scenario, &orbits, period)),
            Block::Tables(vec![table(model, &orbits)]),
            aside(explanation),
        ]);
    }
    blocks.extend(notices(&notes));
    Ok(blocks)
}

/// `main_orbit` is stable if any orbit is.
fn summary(model: &Model, main_orbit: &Orbit) -> String {
    if main_orbit.stable {
        let name = strains_label(model, &main_orbit.strains);
        say!(
            "The cycle “{name}” is stable: a run that comes near it eventually repeats every year."
        )
    } else {
        tr!("No cycle of one year is stable, so the years of a long run differ from one another.")
            .into()
    }
}

fn chart(scenario: &Scenario, orbits: &[Orbit], period: f64) -> Chart {
    let model = scenario.model();
    let shown = scenario.shown(keys::LONG_SHOW);
    let mut traces = Vec::new();
    for orbit in orbits {
        let label = stability_label(model, &orbit.strains, orbit.stable);
        let stroke = stability_stroke(strains_ink(model, &orbit.strains), orbit.stable);
        let values = orbit.columns[shown].clone();
        traces.push(Trace::new(
            &label,
            stroke,
            Shape::Line,
            orbit.t.clone(),
            values,
        ));
    }
    let title = compartment_title(model, shown);
    Chart::new(
        Horizontal::Time { years: false },
        (0.0, period),
        &title,
        traces,
    )
}

fn table(model: &Model, orbits: &[Orbit]) -> Table {
    let head = [
        tr!("Cycle"),
        tr!("Conclusion"),
        tr!("Largest absolute value"),
        tr!("Floquet multipliers that are not close to 0"),
    ];
    Table {
        name: tr!("Periodic orbits").into(),
        head: head.map(String::from).into(),
        rows: orbits.iter().map(|orbit| table_row(model, orbit)).collect(),
        ..Table::default()
    }
}

fn table_row(model: &Model, orbit: &Orbit) -> Vec<String> {
    let largest_modulus = match orbit.multipliers.first() {
        Some(&(real, imaginary)) => number(real.hypot(imaginary), 4),
        None => NO_VALUE.into(),
    };
    // A conjugate pair is listed once.
    let listed: Vec<String> = orbit
        .multipliers
        .iter()
        .filter(|&&(real, imaginary)| {
            imaginary >= 0.0 && real.hypot(imaginary) > MIN_LISTED_MODULUS
        })
        .take(MAX_LISTED_MULTIPLIERS)
        .map(conjugates)
        .collect();
    vec![
        strains_label(model, &orbit.strains),
        verdict(orbit).into(),
        largest_modulus,
        listed.join("; "),
    ]
}

/// A leading multiplier below −1 means period doubling, and a complex one a Neimark–Sacker
/// instability.
fn verdict(orbit: &Orbit) -> &'static str {
    if orbit.stable {
        return tr!("Stable");
    }
    match orbit.multipliers.first() {
        Some(&(real, 0.0)) if real < 0.0 => tr!("Unstable: years start to alternate"),
        Some(&(_, 0.0)) => tr!("Unstable"),
        _ => tr!("Unstable: oscillations of several years grow"),
    }
}
