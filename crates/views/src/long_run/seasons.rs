//! The long run with seasons: periodic orbits with their Floquet multipliers, and a once-a-year sample.

use crate::parts::fields::{button, compartment_picker, number_field};
use crate::parts::jobs::{job_for, settings_in, varying_card};
use crate::parts::labels::{compartment_title, parameter_axis, presence, presence_ink, short};
use crate::parts::{Context, Report, notices};
use denguelab_core::long_run::{Orbit, YearlySample};
use denguelab_core::{Failure, Input, has_seasons};
use denguelab_document::chart::{Chart, Horizontal, Ink, Shape, Stroke, Trace};
use denguelab_document::format::{conjugates, number};
use denguelab_document::{Block, Card, Field, Table, Width};
use denguelab_scenario::analyses::orbits::{self, COLUMNS, Sample, periods};
use denguelab_scenario::{Level, Message, Scenario, keys, room_for, write_number};
use denguelab_words::{say, tr};

pub const ORBIT_JOB: &str = "orbits";
pub const YEARLY_JOB: &str = "yearly";

pub fn cards(context: Context<'_>) -> Result<Vec<Card>, Failure> {
    let Context { link, scenario, instance } = context;
    if instance.period().is_none() || has_seasons(instance) == Ok(false) {
        let offers = [switch_on(context), Some(button(tr!("See the equilibria"), keys::LONG_PICTURE, None))];
        return Ok(vec![Card::new(
            "no-seasons",
            "",
            Width::Full,
            vec![Block::Summary(Failure::NoSeasons.to_string()), Block::Fields(offers.into_iter().flatten().collect())],
        )]);
    }
    let show = compartment_picker(tr!("Show"), keys::LONG_SHOW, scenario.model(), scenario.shown(keys::LONG_SHOW), &[]);
    let job = job_for(ORBIT_JOB, link, &[], &settings_in(link, &[keys::LONG_SHOW]));
    let length = number_field(
        tr!("periods in each run"),
        tr!("Periods in each run"),
        keys::LONG_PERIODS,
        periods(scenario),
        (39.0, 5001.0),
    );
    let yearly = varying_card(
        context,
        YEARLY_JOB,
        tr!("Against"),
        context.scenario.varied(),
        vec![length],
        &[keys::LONG_SHOW, keys::LONG_PERIODS],
    );
    Ok(vec![
        Card {
            job: Some(job),
            ..Card::new(ORBIT_JOB, "", Width::Full, vec![Block::Fields(vec![show]), Block::JobResult])
        },
        Card {
            title: tr!("The long run, seen once a year").into(),
            upright: Some(instance.value(scenario.varied().0)),
            ..yearly
        },
    ])
}

/// A button that sets the first parameter which makes the seasons live, if there is one.
fn switch_on(Context { scenario, instance, .. }: Context<'_>) -> Option<Field> {
    instance.period()?;
    scenario
        .ranked_inputs()
        .into_iter()
        .filter(|&input| matches!(input, Input::Parameter(_)) && instance.value(input) == 0.0)
        .find_map(|input| {
            let (name, value) = (&scenario.model().input(input).name, 0.5 * scenario.range(input).1);
            has_seasons(&instance.with(input, value).ok()?).ok()?.then_some(())?;
            Some(button(
                &say!("Switch them on with {} = {}", short(scenario.model().input(input)), number(value, 3)),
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
    let Some(main) = orbits.iter().max_by_key(|orbit| (orbit.stable, orbit.strains.len())) else {
        return Ok(notices(&notes).collect());
    };
    let name = presence(model, &main.strains);
    let summary = if main.stable {
        say!("The cycle “{name}” is stable: a run that comes near it ends up repeating every year.")
    } else {
        tr!("No cycle of one year is stable, so the years of a long run differ from one another.").into()
    };
    let line = |orbit: &Orbit| {
        let stroke = Stroke { ink: presence_ink(model, &orbit.strains), pattern: usize::from(!orbit.stable) };
        Trace::new(
            &format!("{}{}", presence(model, &orbit.strains), if orbit.stable { "" } else { tr!(", unstable") }),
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
            orbit.multipliers.first().map_or("–".into(), |own| number(size(own), 4)),
            largest.join("; "),
        ]
    };
    let head = [tr!("Cycle"), tr!("Verdict"), tr!("Largest size"), tr!("Floquet multipliers that are not next to 0")]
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

pub fn yearly(scenario: &Scenario, report: Report<'_>) -> Result<Vec<Block>, Failure> {
    let samples = orbits::samples(scenario, &mut |so_far| {
        let picture = so_far.len().is_multiple_of(6).then(|| yearly_picture(scenario, so_far));
        report((so_far.len() as f64 / COLUMNS as f64, picture));
    })?;
    Ok(yearly_picture(scenario, &samples))
}

fn yearly_picture(scenario: &Scenario, samples: &[Sample]) -> Vec<Block> {
    let (model, shown, (input, range)) = (scenario.model(), scenario.shown(keys::LONG_SHOW), scenario.varied());
    let kind = |sample: &YearlySample| sample.cycle.map_or(3, |length| (length - 1).min(2));
    let dots = |(place, (label, radius)): (usize, (&str, f64))| {
        let own = samples
            .iter()
            .filter_map(|(value, sample)| Some((*value, sample.as_ref().filter(|sample| kind(sample) == place)?)));
        let (x, y): (Vec<f64>, Vec<f64>) =
            own.flat_map(|(value, sample)| sample.states.iter().map(move |state| (value, state[shown]))).unzip();
        (!x.is_empty())
            .then(|| Trace::new(label, Stroke::solid(Ink::Series([1, 2, 3, 0][place])), Shape::Dots(radius), x, y))
    };
    let kinds = [
        (tr!("The same every year"), 2.5),
        (tr!("A two-year cycle"), 2.5),
        (tr!("A longer cycle"), 2.0),
        (tr!("Not repeating: chaos, or still settling"), 1.3),
    ];
    let traces: Vec<Trace> = kinds.into_iter().enumerate().filter_map(dots).collect();
    let found = if let [only] = &traces[..] {
        say!(" Here all are of one kind: {}.", only.label.to_lowercase())
    } else {
        String::new()
    };
    let (_, top) = room_for(traces.iter().flat_map(|trace| trace.y.iter().copied()));
    let chart = Chart {
        y_range: Some((-0.04 * top, top)),
        height: Some(320.0),
        finding: Some(found.trim().into()).filter(|_| !found.is_empty()),
        ..Chart::new(parameter_axis(model.input(input)), range, &compartment_title(model, shown), traces)
    };
    let failed = samples.iter().filter(|sample| sample.1.is_none()).count();
    let text = say!(
        "Each column is a long run from the averaged model's endemic state, with a dot for the first day of each late year. One dot is a yearly cycle, two a two-year cycle, and a smear may be chaos.{found}"
    );
    let failures = (failed > 0).then(|| {
        Block::Notice(Message::new(
            Level::Warning,
            say!("{failed} of the runs could not be computed, and are left out."),
        ))
    });
    [Block::Aside(text), Block::Chart(chart.into())].into_iter().chain(failures).collect()
}
