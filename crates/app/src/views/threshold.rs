//! The Threshold view: the numbers around R₀, and where they come from.

use super::parts::{labelled, notices, plain, symbol};
use super::{Context, r0_curve, sensitivity};
use crate::chart::{Chart, Horizontal, Shape, Stroke, Trace};
use crate::document::{Block, Card, Table, Tile, Width};
use crate::figures::{amount_title, in_years};
use crate::{format, words};
use denguelab_core::{Effective, Failure, Model, Reproduction, effective_number};
use denguelab_scenario::Link;
use denguelab_scenario::page::Samples;
use denguelab_words::{say, tr};

/// Spans of the period at which the disease-free orbit is drawn.
const ORBIT_SPANS: u32 = 365;
/// The most infected compartments whose matrices are printed.
const LARGEST_MATRIX: usize = 40;

pub fn cards(context: Context<'_>) -> Result<Vec<Card>, Failure> {
    let Context { link, scenario, instance } = context;
    let mut notes = Vec::new();
    let mut numbers = Reproduction::noting(instance, &mut notes)?;
    let r0 = numbers.r0()?;
    let effective = effective_number(instance, scenario.days()).map_or_else(
        |failure| vec![Block::Notice(scenario.explain(failure.into()))],
        |effective| effective_blocks(effective, link, r0, numbers.period().is_some()),
    );
    Ok(vec![
        r0_curve::card(context, r0),
        Card::new(
            "numbers",
            "",
            Width::Bare,
            [Block::Tiles(tiles(&mut numbers)?)].into_iter().chain(notices(&notes)).collect(),
        ),
        Card::new("effective", tr!("Effective number"), Width::Half, effective),
        Card::new("disease-free", tr!("Without the disease"), Width::Half, disease_free(scenario.model(), &numbers)?),
        sensitivity::elasticity_card(context),
        sensitivity::sobol_card(context),
        Card::new("matrices", tr!("The next-generation matrix"), Width::Full, matrices(scenario.model(), &numbers)?),
    ])
}

pub fn alike(a: &[f64], b: &[f64]) -> bool {
    !a.iter().zip(b).any(|(a, b)| (a - b).abs() > 1e-3 * a.abs())
}

/// In each row, the value of whichever strain is highest.
pub fn highest_strain(strains: &[(u32, Vec<f64>)]) -> Vec<f64> {
    let rows = strains.first().map_or(0, |strain| strain.1.len());
    (0..rows).map(|row| strains.iter().map(|strain| strain.1[row]).fold(f64::NAN, f64::max)).collect()
}

/// One line for each strain, named only if there are several.
pub fn strain_traces(x: &Samples, strains: &[(u32, Vec<f64>)], alone: &str) -> Vec<Trace> {
    let trace = |(place, (strain, y)): (usize, &(u32, Vec<f64>))| Trace {
        label: if strains.len() == 1 { alone.into() } else { say!("Strain {strain}") },
        // Dashes let a strain show through its identical twin.
        stroke: Stroke {
            pattern: usize::from(strains[..place].iter().any(|other| alike(&other.1, y))),
            ..Stroke::nth(place)
        },
        shape: Shape::Line,
        x: x.clone(),
        y: y.clone().into(),
        readings: Vec::new(),
    };
    strains.iter().enumerate().map(trace).collect()
}

/// A height that keeps a curve of reproduction numbers readable where it runs off to infinity.
pub fn ceiling(values: &[f64]) -> f64 {
    let mut finite: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
    finite.sort_by(f64::total_cmp);
    5.0 * finite.get(finite.len() * 3 / 4).copied().unwrap_or(0.0).max(1.0)
}

fn tiles(numbers: &mut Reproduction<'_>) -> Result<Vec<Tile>, Failure> {
    let (r0, strains, growth_rate, people) =
        (numbers.r0()?, numbers.strains()?, numbers.growth_rate()?, numbers.person_to_person()?);
    let mut tiles = Vec::new();
    let mut add = |title: &str, figure: String, remark: &str| {
        tiles.push(Tile { title: title.into(), figure, remark: remark.into() })
    };
    if strains.len() > 1 {
        strains.iter().for_each(|&(strain, r0)| {
            add(&say!("R₀ of strain {strain}"), format::reproduction(r0), tr!("If it came alone."))
        });
    }
    if numbers.period().is_some() {
        add(tr!("Seasonal R₀"), format::number(r0, 5), tr!("The true threshold, with the seasons."));
        add(tr!("Averaged R₀"), format::number(numbers.averaged()?, 5), tr!("With the seasons smoothed away."));
    } else if strains.len() == 1 {
        add("R₀", format::reproduction(r0), tr!("New infections from each one, in a single step."));
    }
    let time = Some(std::f64::consts::LN_2 / growth_rate.abs())
        .filter(|days| *days < 1e9)
        .map_or(tr!("Never").into(), format::duration);
    add(
        if growth_rate > 0.0 { tr!("Doubling time") } else { tr!("Halving time") },
        time,
        tr!("Of a first few cases, before they make anyone immune."),
    );
    add(tr!("Person to person, T"), format::reproduction(people), tr!("People infected by one person, by any route."));
    let (share, remark) = match people {
        f64::INFINITY => (tr!("No share").into(), tr!("Immunity in people cannot stop it.")),
        ..=1.0 => ("0%".into(), tr!("It dies out without any immunity.")),
        _ if (people - r0).abs() < 1e-6 * r0 => {
            (format::percent(1.0 - 1.0 / people), tr!("To stop the spread. This is 1 − 1/T, and here T is R₀."))
        }
        _ => (format::percent(1.0 - 1.0 / people), tr!("To stop the spread. This is 1 − 1/T, not 1 − 1/R₀.")),
    };
    add(tr!("Must be immune"), share, remark);
    Ok(tiles)
}

pub fn effective_blocks(effective: Effective, link: &Link, r0: f64, seasonal: bool) -> Vec<Block> {
    let highest = highest_strain(&effective.strains);
    let start = highest[0];
    let passing = highest
        .iter()
        .position(|value| (value - 1.0) * (start - 1.0).signum() < -1e-6)
        .map(|row| words::day(effective.t[row]));
    let story = match passing {
        None if start < 1.0 && r0 > 1.0 => tr!(", so the first cases fizzle although R₀ is above 1").into(),
        Some(when) if start < 1.0 && r0 > 1.0 => {
            say!(", so the first cases dwindle although R₀ is above 1. It first rises above 1 near {when}")
        }
        Some(when) if start > 1.0 => say!(" and first falls below 1 near {when}"),
        Some(when) => say!(" and first rises above 1 near {when}"),
        None => String::new(),
    };
    let caveat = if seasonal { tr!(" With seasons it is a snapshot, and not a threshold.") } else { "" };
    let text = say!(
        "The effective number is R₀ with the immunity and the rates of each day. It starts at {}{story}.{caveat}",
        format::reproduction(start)
    );

    let days = effective.t[effective.t.len() - 1];
    let traces = strain_traces(&effective.t.into(), &effective.strains, tr!("Effective number"));
    let chart =
        Chart::new(Horizontal::Time { years: in_years(link, days) }, (0.0, days), tr!("Effective number"), traces);
    let chart = Chart { level: Some(1.0), ceiling: ceiling(&highest).max(ceiling(&[r0])), ..chart };
    [Block::Aside(text), Block::Chart(chart.into())]
        .into_iter()
        .chain(notices(effective.notes.iter().filter(|note| note.is_warning())))
        .collect()
}

fn disease_free(model: &Model, numbers: &Reproduction<'_>) -> Result<Vec<Block>, Failure> {
    let row = |(column, &value): (usize, &f64)| {
        let quantity = model.column(column);
        vec![
            labelled(quantity),
            format!(
                "{} {}",
                format::number(value, 5),
                quantity.unit.as_deref().filter(|&unit| unit != tr!("share")).unwrap_or_default()
            ),
        ]
    };
    let rows: Vec<_> = numbers.disease_free().iter().enumerate().filter(|(_, value)| **value != 0.0).map(row).collect();
    let period = numbers.period().unwrap_or(0.0);
    let times: Vec<f64> = (0..=ORBIT_SPANS).map(|span| period * (f64::from(span) / f64::from(ORBIT_SPANS))).collect();
    let mut orbit = numbers.disease_free_orbit(&times)?;
    orbit.retain(|(_, values)| values.iter().any(|value| (value - values[0]).abs() > 1e-6 * values[0].abs()));
    let text = match (rows.is_empty(), orbit.is_empty()) {
        (true, true) => {
            tr!(
                "R₀ is measured where the population settles when no one is infected. Here every compartment is then 0."
            )
        }
        (false, true) => {
            tr!("R₀ is measured where the population settles when no one is infected. Compartments not listed are 0.")
        }
        _ => {
            tr!(
                "R₀ is measured along the cycle that the population settles into when no one is infected. These are its values on day 0; the rest are 0."
            )
        }
    };
    let mut blocks = vec![
        Block::Aside(text.into()),
        Block::Tables(vec![Table { name: tr!("Disease-free state").into(), rows, ..Table::default() }]),
    ];
    if let Some(&(first, _)) = orbit.first() {
        let unit = model
            .column(first)
            .unit
            .as_deref()
            .filter(|&unit| orbit.iter().all(|other| model.column(other.0).unit.as_deref() == Some(unit)));
        let (x, shape) = (Samples::from(times), if orbit.len() == 1 { Shape::Area } else { Shape::Line });
        let trace = |((column, y), place): ((usize, Vec<f64>), usize)| {
            Trace::new(&plain(model.column(column)), Stroke::nth(place), shape, x.clone(), y)
        };
        let traces = orbit.into_iter().zip(1..).map(trace).collect();
        blocks.push(Block::Chart(
            Chart::new(
                Horizontal::Time { years: false },
                (0.0, period),
                &amount_title(unit, model.proportions()),
                traces,
            )
            .into(),
        ));
    }
    Ok(blocks)
}

fn matrices(model: &Model, numbers: &Reproduction<'_>) -> Result<Vec<Block>, Failure> {
    let names: Vec<String> = model.infected().into_iter().map(|column| symbol(&model.column(column).name)).collect();
    if names.len() > LARGEST_MATRIX {
        let text = say!(
            "With {} infected compartments the matrices are too large to print. The command `denguelab r0` gives them.",
            names.len()
        );
        return Ok(vec![Block::Aside(text)]);
    }
    let table = |name: &str, caption: &str, rows: &[Vec<f64>]| Table {
        name: name.into(),
        caption: caption.into(),
        head: [String::new()].into_iter().chain(names.iter().cloned()).collect(),
        rows: names
            .iter()
            .zip(rows)
            .map(|(name, row)| {
                [name.clone()].into_iter().chain(row.iter().map(|&value| format::number(value, 3))).collect()
            })
            .collect(),
        is_matrix: true,
        links: Vec::new(),
    };
    let matrices = numbers.matrices()?;
    let mut tables = vec![
        table("F", tr!("new infections a day"), &matrices.f),
        table("V", tr!("all other movement, a day"), &matrices.v),
    ];
    tables.extend(
        matrices.next_generation.as_ref().map(|rows| table("FV⁻¹", tr!("new infections from one individual"), rows)),
    );
    let radius = match (&matrices.next_generation, numbers.period()) {
        (None, _) => tr!("There is no FV⁻¹: even without new infections, infection does not die away."),
        (_, Some(_)) => {
            tr!("These are averaged over the seasons, so the largest eigenvalue of FV⁻¹ is the averaged R₀.")
        }
        _ => tr!("R₀ is the largest eigenvalue of FV⁻¹."),
    };
    Ok(vec![
        Block::Aside(say!("Each entry is the effect of its column's compartment on its row's. {radius}")),
        Block::Tables(tables),
    ])
}
