//! The equilibria: their eigenvalues, their states, and a verdict on each.

use crate::parts::labels::{called, group_prefix, labelled, presence, presence_ink};
use crate::parts::{Context, notices};
use denguelab_core::long_run::{Equilibrium, Verdict};
use denguelab_core::{Failure, Model, Note};
use denguelab_document::chart::{Chart, Horizontal, Ink, Shape, Stroke, Trace};
use denguelab_document::format::{self, number};
use denguelab_document::{Block, Card, Table, Width, inert};
use denguelab_scenario::analyses::equilibria;
use denguelab_words::{say, tr};

fn names(model: &Model, list: &[Equilibrium]) -> Vec<String> {
    let name = |(place, own): (usize, &Equilibrium)| {
        let twins = |range: &[Equilibrium]| {
            range
                .iter()
                .filter(|other| other.strains == own.strains)
                .count()
        };
        format!(
            "{}{}",
            presence(model, &own.strains),
            if twins(list) > 1 {
                format!(" {}", twins(&list[..=place]))
            } else {
                String::new()
            }
        )
    };
    list.iter().enumerate().map(name).collect()
}

/// Where a run can come to rest with the present values, to stand under another picture.
pub fn in_brief(context: Context<'_>) -> Vec<Block> {
    let (model, Ok(found)) = (context.scenario.model(), equilibria::find(context.instance)) else {
        return Vec::new();
    };
    let (list, names) = (&found.list, names(model, &found.list));
    let table = (!list.is_empty()).then(|| Block::Tables(vec![table(model, list, &names)]));
    let summary = summary(model, list, &names);
    // The verdict above it is of the run with its seasons, which may never rest.
    let said = if found.notes.contains(&Note::Averaged) {
        say!("If the seasons were averaged away: {summary}")
    } else {
        summary
    };
    [Block::Aside(said)]
        .into_iter()
        .chain(notices(&found.notes))
        .chain(table)
        .collect()
}

pub fn cards(context: Context<'_>) -> Result<Vec<Card>, Failure> {
    let (model, found) = (
        context.scenario.model(),
        equilibria::find(context.instance)?,
    );
    let (list, names) = (&found.list, names(model, &found.list));
    let mut lead = vec![Block::Summary(summary(model, list, &names))];
    if list.iter().any(|own| !own.eigenvalues.is_empty()) {
        lead.push(Block::Chart(eigenvalue_chart(model, list, &names).into()));
        lead.push(Block::Aside(tr!("Each dot is an eigenvalue. A state is stable when all of its dots lie left of the upright line, and a pair off the middle is an oscillation. The search is numerical, and stability is local: it says nothing of large disturbances.").into()));
    }
    lead.extend(notices(&found.notes));
    let mut cards = vec![Card::new("equilibria", "", Width::Full, lead)];
    if !list.is_empty() {
        cards.push(Card::new(
            "states",
            tr!("Each equilibrium"),
            Width::Full,
            vec![Block::Tables(vec![table(model, list, &names)])],
        ));
    }
    Ok(cards)
}

fn summary(model: &Model, list: &[Equilibrium], names: &[String]) -> String {
    let stable: Vec<String> = list
        .iter()
        .zip(names)
        .filter(|(own, _)| own.verdict == Verdict::Stable)
        .map(|(_, name)| format!("“{name}”"))
        .collect();
    let count = if list.len() == 1 {
        tr!("There is one equilibrium").into()
    } else {
        say!("There are {} equilibria", list.len())
    };
    match (list.iter().find_map(|own| family(model, own)), &stable[..]) {
        (Some(text), _) if list.len() == 1 => text,
        _ if list.is_empty() => tr!("The model has nowhere to settle.").into(),
        (_, []) => {
            say!("{count}, and none is stable, so a run does not come to rest: it may cycle.")
        }
        (_, [_]) if list.len() == 1 => say!("{count}, {}, and it is stable.", stable[0]),
        (_, [only]) => say!(
            "{count}. Only {only} is stable. It attracts the runs that start near it, and other runs may never reach it."
        ),
        _ => say!(
            "{count}. {} are each stable, so where a run ends depends on where it starts.",
            stable.join(tr!(" and "))
        ),
    }
}

/// A line or surface of equilibria in words.
fn family(model: &Model, own: &Equilibrium) -> Option<String> {
    let family = own.family.as_ref()?;
    let Some([(first, first_attracts), (last, _)]) = &family.ends else {
        return Some(say!(
            "There is a whole {} of equilibria, of which one is shown.",
            if family.dimension == 1 {
                tr!("curve")
            } else {
                tr!("surface")
            }
        ));
    };
    let moving =
        (0..first.len()).find(|&i| (first[i] - last[i]).abs() > 1e-6 * first[i].max(last[i]))?;
    let name = called(model.column(moving));
    let part = match &family.turning_point {
        Some(turn) => say!(
            "It attracts where {name} is {} {}, so a run can end anywhere there.",
            if (first[moving] < last[moving]) == *first_attracts {
                tr!("below")
            } else {
                tr!("above")
            },
            number(turn[moving], 4)
        ),
        None if *first_attracts => {
            tr!("All of it attracts, so where a run ends depends on where it starts.").into()
        }
        None => tr!("None of it attracts.").into(),
    };
    let (low, high) = (
        first[moving].min(last[moving]),
        first[moving].max(last[moving]),
    );
    Some(say!(
        "There is a whole line of equilibria, with {name} anywhere from {} to {}. {part}",
        number(low, 4),
        number(high, 4)
    ))
}

fn verdict(own: &Equilibrium) -> String {
    let invaders: Vec<String> = own
        .invasion
        .iter()
        .filter(|entry| entry.1 > 1.0)
        .map(|entry| entry.0.to_string())
        .collect();
    match (own.verdict, &invaders[..]) {
        (Verdict::Stable, _) if own.period.is_some() => tr!("Stable, after damped swings").into(),
        (Verdict::Stable, _) => tr!("Stable").into(),
        (Verdict::Neutral, _) => tr!("On the edge: the eigenvalues do not decide").into(),
        (_, []) if own.eigenvalues[0].1 != 0.0 => tr!("Unstable: swings grow").into(),
        (Verdict::Saddle, []) => tr!("Unstable: a saddle").into(),
        (_, []) => tr!("Unstable: it repels").into(),
        _ if own.strains.is_empty() && own.invasion.len() == 1 => {
            tr!("Unstable: a few cases grow").into()
        }
        (_, [only]) => say!("Unstable: strain {only} can invade"),
        _ => say!(
            "Unstable: strains {} can invade",
            invaders.join(tr!(" and "))
        ),
    }
}

fn table(model: &Model, list: &[Equilibrium], names: &[String]) -> Table {
    let row = |heading: String, cell: &dyn Fn(&Equilibrium) -> Option<String>| {
        [heading]
            .into_iter()
            .chain(list.iter().map(|own| cell(own).unwrap_or("–".into())))
            .collect::<Vec<_>>()
    };
    let mut rows = vec![
        row(tr!("Verdict").into(), &|own| {
            Some(format!(
                "{}{}",
                verdict(own),
                if own.family.is_some() {
                    tr!(" (one of many)")
                } else {
                    ""
                }
            ))
        }),
        row(tr!("Leading real part, a day").into(), &|own| {
            Some(number(own.eigenvalues.first()?.0, 3))
        }),
        row(tr!("Period of the swings").into(), &|own| {
            own.period.map(format::duration)
        }),
    ];
    for (strain, _) in model.strains() {
        rows.push(row(say!("Invasion number of strain {strain}"), &|own| {
            own.invasion
                .iter()
                .find(|entry| entry.0 == strain)
                .map(|entry| format::reproduction(entry.1))
        }));
    }
    for compartment in model.groups().iter().flat_map(|group| group.compartments()) {
        let label = inert(&group_prefix(model, compartment)) + &labelled(model.column(compartment));
        rows.push(row(label, &|own| Some(number(own.state[compartment], 4))));
    }
    Table {
        name: tr!("Equilibria").into(),
        head: [&[String::new()], names].concat(),
        rows,
        ..Table::default()
    }
}

/// An axis that is logarithmic on both sides of zero, since rates of a day and of a lifetime share it.
struct SignedLog {
    /// The size that lies one unit from zero.
    smallest: f64,
    range: (f64, f64),
}

impl SignedLog {
    fn new(values: &[f64]) -> Self {
        let largest = values
            .iter()
            .fold(1e-3, |largest: f64, value| largest.max(value.abs()));
        let smallest = values
            .iter()
            .map(|value| value.abs())
            .filter(|&size| size > 1e-10 * largest)
            .fold(largest, f64::min);
        let mut axis = Self {
            smallest: 10f64.powf(smallest.log10().floor()),
            range: (0.0, 0.0),
        };
        let (low, high) = values
            .iter()
            .map(|&value| axis.place(value))
            .fold((-1.0, 1.0), |(low, high): (f64, f64), place| {
                (low.min(place), high.max(place))
            });
        axis.range = (low - 0.4, high + 0.4);
        axis
    }

    fn place(&self, value: f64) -> f64 {
        let size = value.abs() / self.smallest;
        value.signum() * if size < 1.0 { size } else { 1.0 + size.log10() }
    }

    fn ticks(&self, most: i32) -> Vec<(f64, String)> {
        let (low, high) = (self.range.0.ceil() as i32, self.range.1.floor() as i32);
        let value =
            |unit: i32| f64::from(unit.signum()) * self.smallest * 10f64.powi(unit.abs() - 1);
        let units: Vec<i32> = (low..=high)
            .filter(|unit| unit % (1 + (high - low) / most) == 0)
            .collect();
        let labels = format::ticks(
            &units.iter().map(|&unit| value(unit)).collect::<Vec<_>>(),
            true,
        );
        units.into_iter().map(f64::from).zip(labels).collect()
    }
}

fn eigenvalue_chart(model: &Model, list: &[Equilibrium], names: &[String]) -> Chart {
    let (reals, imaginaries): (Vec<f64>, Vec<f64>) = list
        .iter()
        .flat_map(|own| own.eigenvalues.iter().copied())
        .unzip();
    let (across, up) = (SignedLog::new(&reals), SignedLog::new(&imaginaries));
    let dots = |(place, (own, name)): (usize, (&Equilibrium, &String))| {
        let (x, y): (Vec<f64>, Vec<f64>) = own
            .eigenvalues
            .iter()
            .map(|value| (across.place(value.0), up.place(value.1)))
            .unzip();
        let is_twin = list[..place]
            .iter()
            .any(|other| other.strains == own.strains);
        let ink = if is_twin {
            Ink::Series(3 + place)
        } else {
            presence_ink(model, &own.strains)
        };
        // Later states have smaller dots, so that an eigenvalue which they share shows as rings.
        let radius = 3.5 + 5.5 * (list.len() - 1 - place) as f64 / list.len().max(3) as f64;
        Trace {
            readings: own.eigenvalues.iter().map(format::conjugates).collect(),
            ..Trace::new(name, Stroke::solid(ink), Shape::Dots(radius), x, y)
        }
    };
    let edge = Trace::new(
        "",
        Stroke::solid(Ink::Muted),
        Shape::Contour,
        vec![0.0; 2],
        vec![up.range.0, up.range.1],
    );
    let traces = [edge]
        .into_iter()
        .chain(list.iter().zip(names).enumerate().map(dots))
        .collect();
    let horizontal = Horizontal::Parameter {
        name: String::new(),
        title: tr!("Real part, a day (log scale on each side of 0)").into(),
    };
    Chart {
        y_range: Some(up.range),
        ticks: [across.ticks(12), up.ticks(7)],
        ..Chart::new(
            horizontal,
            across.range,
            tr!("Imaginary part, a day"),
            traces,
        )
    }
}
