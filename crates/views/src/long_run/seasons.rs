//! The long run with seasons: periodic orbits with their Floquet multipliers.

use crate::parts::fields::{button, compartment_picker};
use crate::parts::jobs::{job_for, settings_in};
use crate::parts::labels::{compartment_title, presence, presence_ink, short};
use crate::parts::{Context, Report, notices};
use denguelab_core::long_run::Orbit;
use denguelab_core::{Failure, Input, has_seasons};
use denguelab_document::chart::{Chart, Horizontal, Shape, Stroke, Trace};
use denguelab_document::format::{conjugates, number};
use denguelab_document::{Block, Card, Field, Table, Width};
use denguelab_scenario::analyses::orbits;
use denguelab_scenario::{Scenario, keys, write_number};
use denguelab_words::{say, tr};

pub const ORBIT_JOB: &str = "orbits";

pub fn cards(context: Context<'_>) -> Result<Vec<Card>, Failure> {
    let Context {
        link,
        scenario,
        instance,
    } = context;
    if instance.period().is_none() || has_seasons(instance) == Ok(false) {
        let offers = [
            switch_on(context),
            Some(button(tr!("See the equilibria"), keys::LONG_PICTURE, None)),
        ];
        return Ok(vec![Card::new(
            "no-seasons",
            "",
            Width::Full,
            vec![
                Block::Summary(Failure::NoSeasons.to_string()),
                Block::Fields(offers.into_iter().flatten().collect()),
            ],
        )]);
    }
    let show = compartment_picker(
        tr!("Show"),
        keys::LONG_SHOW,
        scenario.model(),
        scenario.shown(keys::LONG_SHOW),
        &[],
    );
    let job = job_for(ORBIT_JOB, link, &[], &settings_in(link, &[keys::LONG_SHOW]));
    Ok(vec![
        Card {
            job: Some(job),
            ..Card::new(
                ORBIT_JOB,
                "",
                Width::Full,
                vec![Block::Fields(vec![show]), Block::JobResult],
            )
        },
        Card {
            title: tr!("What long runs really do").into(),
            ..super::diagram::card(context, false)
        },
    ])
}

/// A button that sets the first parameter which makes the seasons live, if there is one.
fn switch_on(
    Context {
        scenario, instance, ..
    }: Context<'_>,
) -> Option<Field> {
    instance.period()?;
    scenario
        .ranked_inputs()
        .into_iter()
        .filter(|&input| matches!(input, Input::Parameter(_)) && instance.value(input) == 0.0)
        .find_map(|input| {
            let (name, value) = (
                &scenario.model().input(input).name,
                0.5 * scenario.range(input).1,
            );
            has_seasons(&instance.with(input, value).ok()?)
                .ok()?
                .then_some(())?;
            Some(button(
                &say!(
                    "Switch them on with {} = {}",
                    short(scenario.model().input(input)),
                    number(value, 3)
                ),
                &keys::for_name(name),
                Some(&write_number(value)),
            ))
        })
}

fn size(multiplier: &(f64, f64)) -> f64 {
    multiplier.0.hypot(multiplier.1)
}

fn verdict(orbit: &Orbit) -> &'static str {
    match orbit.multipliers.first() {
        _ if orbit.stable => tr!("Stable"),
        Some(&(real, 0.0)) if real < 0.0 => tr!("Unstable: years start to alternate"),
        Some(&(_, 0.0)) => tr!("Unstable"),
        _ => tr!("Unstable: swings over many years grow"),
    }
}

pub fn orbits(scenario: &Scenario, report: Report<'_>) -> Result<Vec<Block>, Failure> {
    let (model, shown) = (scenario.model(), scenario.shown(keys::LONG_SHOW));
    let (orbits, notes) = orbits::find(scenario, &mut |share| report((share, None)))?;
    let Some(main) = orbits
        .iter()
        .max_by_key(|orbit| (orbit.stable, orbit.strains.len()))
    else {
        return Ok(notices(&notes).collect());
    };
    let name = presence(model, &main.strains);
    let summary = if main.stable {
        say!("The cycle “{name}” is stable: a run that comes near it ends up repeating every year.")
    } else {
        tr!("No cycle of one year is stable, so the years of a long run differ from one another.")
            .into()
    };
    let line = |orbit: &Orbit| {
        let stroke = Stroke {
            ink: presence_ink(model, &orbit.strains),
            pattern: usize::from(!orbit.stable),
        };
        Trace::new(
            &format!(
                "{}{}",
                presence(model, &orbit.strains),
                if orbit.stable { "" } else { tr!(", unstable") }
            ),
            stroke,
            Shape::Line,
            orbit.t.clone(),
            orbit.columns[shown].clone(),
        )
    };
    let cycles = Chart::new(
        Horizontal::Time { years: false },
        (0.0, main.t[main.t.len() - 1]),
        &compartment_title(model, shown),
        orbits.iter().map(line).collect(),
    );
    let row = |orbit: &Orbit| {
        let largest: Vec<String> = orbit
            .multipliers
            .iter()
            .filter(|multiplier| multiplier.1 >= 0.0 && size(multiplier) > 1e-6)
            .take(4)
            .map(conjugates)
            .collect();
        vec![
            presence(model, &orbit.strains),
            verdict(orbit).into(),
            orbit
                .multipliers
                .first()
                .map_or("–".into(), |own| number(size(own), 4)),
            largest.join("; "),
        ]
    };
    let head = [
        tr!("Cycle"),
        tr!("Verdict"),
        tr!("Largest size"),
        tr!("Floquet multipliers that are not next to 0"),
    ]
    .map(String::from)
    .to_vec();
    let blocks = [
        Block::Summary(summary),
        Block::Chart(cycles.into()),
        Block::Tables(vec![Table { name: tr!("Periodic orbits").into(), head, rows: orbits.iter().map(row).collect(), ..Table::default() }]),
        Block::Aside(tr!("A Floquet multiplier is the factor by which a small disturbance changes in one period. A cycle is stable when all are smaller than 1 in size.").into()),
    ];
    Ok(blocks.into_iter().chain(notices(&notes)).collect())
}
