//! The Threshold view: the numbers around R₀, and where they come from.

mod curves;
mod formula;
mod r0_curve;
mod sensitivity;

use crate::parts::effective::effective_blocks;
use crate::parts::jobs::Compute;
use crate::parts::labels::{labelled, plain, symbol};
use crate::parts::lines::with_gaps;
use crate::parts::mathematics::headline;
use crate::parts::{Context, notices};
use denguelab_core::{Failure, Model};
use denguelab_document::chart::{Chart, Horizontal, Shape, Stroke, Trace};
use denguelab_document::figures::amount_title;
use denguelab_document::{Block, Card, Table, Tile, Width, format, inert};
use denguelab_scenario::analyses::{self, effective, r0};
use denguelab_scenario::page::Samples;
use denguelab_scenario::{DiseaseFreeAnswer, R0Answer};
use denguelab_words::{say, tr};

pub const JOBS: &[(&str, Compute)] = &[
    (r0_curve::JOB, r0_curve::compute),
    (curves::BY_DAY_JOB, curves::by_day),
    (curves::STEADY_JOB, curves::steady),
    (sensitivity::ELASTICITY_JOB, sensitivity::elasticities),
    (sensitivity::SOBOL_JOB, sensitivity::sobol),
];

/// The most infected compartments whose matrices are printed.
const LARGEST_MATRIX: usize = 40;
/// Past this many, they are folded away behind the part that matters.
const LARGEST_OPEN_MATRIX: usize = 12;
/// The most elements of one name that each get a row.
const MOST_ELEMENTS: usize = 4;

pub fn cards(context: Context<'_>) -> Result<Vec<Card>, Failure> {
    let Context {
        link,
        scenario,
        instance,
    } = context;
    let (numbers, cycle, notes) = r0::find(instance)?;
    let r0 = or_unbounded(numbers.r0);
    let effective = effective::find(scenario, instance).map_or_else(
        |failure| vec![Block::Notice(scenario.explain(failure.into()))],
        |effective| {
            effective_blocks(
                effective,
                (link, scenario.first_date()),
                r0,
                numbers.seasonal,
            )
        },
    );
    // The notes of R₀ itself stand with its numbers.
    let derived = analyses::formula::find(instance, &mut Vec::new())?;
    let mut lead = r0_curve::card(context, r0);
    lead.blocks
        .splice(0..0, headline(&derived).map(Block::Markup));
    let mut cards = vec![
        lead,
        formula::card(scenario.model(), &derived),
        Card::new(
            "numbers",
            "",
            Width::Bare,
            [Block::Tiles(tiles(&numbers))]
                .into_iter()
                .chain(notices(&notes))
                .collect(),
        ),
        Card::new("effective", tr!("Effective number"), Width::Half, effective),
        Card::new(
            "disease-free",
            tr!("Without the disease"),
            Width::Half,
            disease_free(scenario.model(), &numbers, &cycle),
        ),
        sensitivity::elasticity_card(context),
        sensitivity::sobol_card(context),
        Card::new(
            "matrices",
            tr!("The next-generation matrix"),
            Width::Full,
            matrices(scenario.model(), &numbers),
        ),
    ];
    cards.splice(3..3, curves::cards(context));
    Ok(cards)
}

fn or_unbounded(number: Option<f64>) -> f64 {
    number.unwrap_or(f64::INFINITY)
}

fn tiles(numbers: &R0Answer) -> Vec<Tile> {
    let (r0, people, strains) = (
        or_unbounded(numbers.r0),
        or_unbounded(numbers.person_to_person),
        &numbers.strains,
    );
    let growth_rate = numbers.growth_rate.unwrap_or(f64::NEG_INFINITY);
    let mut tiles = Vec::new();
    let mut add = |title: &str, figure: String, remark: &str| {
        tiles.push(Tile {
            title: title.into(),
            figure,
            remark: remark.into(),
        })
    };
    if strains.len() > 1 {
        strains.iter().for_each(|(strain, &r0)| {
            add(
                &say!("R₀ of strain {strain}"),
                format::reproduction(or_unbounded(r0)),
                tr!("If it came alone."),
            )
        });
    }
    if numbers.seasonal {
        add(
            tr!("Seasonal R₀"),
            format::number(r0, 5),
            tr!("The true threshold, with the seasons."),
        );
        add(
            tr!("Averaged R₀"),
            format::number(or_unbounded(numbers.averaged), 5),
            tr!("With the seasons smoothed away."),
        );
    } else if strains.len() == 1 {
        add(
            "R₀",
            format::reproduction(r0),
            tr!("New infections from each one, in a single step."),
        );
    }
    let time = Some(std::f64::consts::LN_2 / growth_rate.abs())
        .filter(|days| *days < 1e9)
        .map_or(tr!("Never").into(), format::duration);
    add(
        if growth_rate > 0.0 {
            tr!("Doubling time")
        } else {
            tr!("Halving time")
        },
        time,
        tr!("Of a first few cases, before they make anyone immune."),
    );
    add(
        tr!("Person to person, T"),
        format::reproduction(people),
        tr!("People infected by one person, by any route."),
    );
    let (share, remark) = match people {
        f64::INFINITY => (
            tr!("No share").into(),
            tr!("Immunity in people cannot stop it."),
        ),
        ..=1.0 => ("0%".into(), tr!("It dies out without any immunity.")),
        _ if (people - r0).abs() < 1e-6 * r0 => (
            format::percent(1.0 - 1.0 / people),
            tr!("To stop the spread. This is 1 − 1/T, and here T is R₀."),
        ),
        _ => (
            format::percent(1.0 - 1.0 / people),
            tr!("To stop the spread. This is 1 − 1/T, not 1 − 1/R₀."),
        ),
    };
    add(tr!("Must be immune"), share, remark);
    tiles
}

fn disease_free(model: &Model, numbers: &R0Answer, cycle: &DiseaseFreeAnswer) -> Vec<Block> {
    let row = |(column, value): (usize, f64)| {
        let quantity = model.column(column);
        vec![
            labelled(quantity),
            format!(
                "{} {}",
                format::number(value, 5),
                quantity
                    .unit
                    .as_deref()
                    .filter(|&unit| unit != tr!("share"))
                    .unwrap_or_default()
            ),
        ]
    };
    let state = numbers
        .disease_free
        .values()
        .map(|value| value.unwrap_or(f64::NAN));
    let present: Vec<(usize, f64)> = state
        .enumerate()
        .filter(|&(_, value)| value != 0.0)
        .collect();
    let rows_of = |kin: &[(usize, f64)]| match &model.column(kin[0].0).element {
        Some(element) if kin.len() > MOST_ELEMENTS => {
            let name = element
                .family_label
                .as_deref()
                .map_or_else(|| symbol(&element.family), inert);
            vec![vec![
                say!("{name}, all {} together", kin.len()),
                row((kin[0].0, kin.iter().map(|own| own.1).sum())).remove(1),
            ]]
        }
        _ => kin.iter().copied().map(row).collect(),
    };
    let rows: Vec<_> = present
        .chunk_by(|a, b| model.column(a.0).family() == model.column(b.0).family())
        .flat_map(rows_of)
        .collect();
    let (times, period) = (cycle.t.clone(), cycle.t[cycle.t.len() - 1]);
    let mut orbit: Vec<(usize, Vec<f64>)> = cycle
        .series
        .values()
        .map(|values| with_gaps(values))
        .enumerate()
        .collect();
    orbit.retain(|(_, values)| {
        values
            .iter()
            .any(|value| (value - values[0]).abs() > 1e-6 * values[0].abs())
    });
    let text = match (rows.is_empty(), orbit.is_empty()) {
        (true, true) => {
            tr!(
                "R₀ is measured where the population settles when no one is infected. Here every compartment is then 0."
            )
        }
        (false, true) => {
            tr!(
                "R₀ is measured where the population settles when no one is infected. Compartments not listed are 0."
            )
        }
        _ => {
            tr!(
                "R₀ is measured along the cycle that the population settles into when no one is infected. These are its values on day 0; the rest are 0."
            )
        }
    };
    let mut blocks = vec![
        Block::Aside(text.into()),
        Block::Tables(vec![Table {
            name: tr!("Disease-free state").into(),
            rows,
            ..Table::default()
        }]),
    ];
    if let Some(&(first, _)) = orbit.first() {
        let unit = model.column(first).unit.as_deref().filter(|&unit| {
            orbit
                .iter()
                .all(|other| model.column(other.0).unit.as_deref() == Some(unit))
        });
        let (x, shape) = (
            Samples::from(times),
            if orbit.len() == 1 {
                Shape::Area
            } else {
                Shape::Line
            },
        );
        let trace = |((column, y), place): ((usize, Vec<f64>), usize)| {
            Trace::new(
                &plain(model.column(column)),
                Stroke::nth(place),
                shape,
                x.clone(),
                y,
            )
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
    blocks
}

fn matrices(model: &Model, numbers: &R0Answer) -> Vec<Block> {
    let names: Vec<String> = model
        .infected()
        .into_iter()
        .map(|column| symbol(&model.column(column).name))
        .collect();
    let table = |name: &str, caption: &str, rows: &[Vec<f64>], kept: &[usize]| {
        let row = |&row: &usize| {
            [names[row].clone()]
                .into_iter()
                .chain(
                    kept.iter()
                        .map(move |&own| format::number(rows[row][own], 3)),
                )
                .collect()
        };
        Table {
            name: name.into(),
            caption: caption.into(),
            head: [String::new()]
                .into_iter()
                .chain(kept.iter().map(|&own| names[own].clone()))
                .collect(),
            rows: kept.iter().map(row).collect(),
            is_matrix: true,
            ..Table::default()
        }
    };
    let next = |kept: &[usize]| {
        Some(table(
            "FV⁻¹",
            tr!("new infections from one individual"),
            numbers.next_generation.as_ref()?,
            kept,
        ))
    };
    let all: Vec<usize> = (0..names.len()).collect();
    let whole = || {
        let parts = [
            table("F", tr!("new infections a day"), &numbers.f, &all),
            table("V", tr!("all other movement, a day"), &numbers.v, &all),
        ];
        Block::Tables(parts.into_iter().chain(next(&all)).collect())
    };
    let radius = match (&numbers.next_generation, numbers.seasonal) {
        (None, _) => {
            tr!("There is no FV⁻¹: even without new infections, infection does not die away.")
        }
        (_, true) => {
            tr!(
                "These are averaged over the seasons, so the largest eigenvalue of FV⁻¹ is the averaged R₀."
            )
        }
        _ => tr!("R₀ is the largest eigenvalue of FV⁻¹."),
    };
    let mut blocks = vec![Block::Aside(say!(
        "Each entry is the effect of its column's compartment on its row's. {radius}"
    ))];
    if names.len() <= LARGEST_OPEN_MATRIX {
        blocks.push(whole());
        return blocks;
    }
    let entered: Vec<usize> = all
        .iter()
        .copied()
        .filter(|&row| numbers.f[row].iter().any(|&own| own != 0.0))
        .collect();
    if let Some(table) =
        next(&entered).filter(|_| (1..=LARGEST_OPEN_MATRIX).contains(&entered.len()))
    {
        let text = tr!(
            "Only the compartments that new infections enter are shown, which leaves the eigenvalue as it is."
        );
        blocks.extend([Block::Tables(vec![table]), Block::Aside(text.into())]);
    }
    blocks.push(match names.len() {
        ..=LARGEST_MATRIX => Block::Folded(tr!("The whole matrices").into(), false, vec![whole()]),
        count => Block::Aside(say!(
            "With {} infected compartments the matrices are too large to print. The command `denguelab r0` gives them.",
            count
        )),
    });
    blocks
}
