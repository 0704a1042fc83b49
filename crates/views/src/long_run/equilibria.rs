//! The equilibria: their states, and a verdict on the local stability of each.

use super::eigenvalues;
use crate::parts::charts::chart_block;
use crate::parts::labels::{group_prefix, label_with_symbol, name_in_sentence, strains_label};
use crate::parts::{Context, NO_VALUE, aside, notices, untitled_card};
use denguelab_core::long_run::{Equilibrium, Stability};
use denguelab_core::{Failure, Model};
use denguelab_document::format::{self, number};
use denguelab_document::{Block, Card, Table, Width, without_marks};
use denguelab_scenario::analyses::equilibria;
use denguelab_words::{say, tr};

pub fn cards(context: Context<'_>) -> Result<Vec<Card>, Failure> {
    let model = context.scenario.model();
    let found = equilibria::find(context.instance)?;
    let equilibria = &found.list;
    let names = names(model, equilibria);

    let mut blocks = vec![Block::Summary(summary(model, equilibria, &names))];
    if equilibria
        .iter()
        .any(|equilibrium| !equilibrium.eigenvalues.is_empty())
    {
        let legend = tr!(
            "Each dot is an eigenvalue. A state is stable when all of its dots are to the left of the vertical line. A pair above and below the horizontal axis means an oscillation. The search is numerical, and stability is local: it applies only to small disturbances."
        );
        blocks.push(chart_block(eigenvalues::chart(model, equilibria, &names)));
        blocks.push(aside(legend));
    }
    blocks.extend(notices(&found.notes));
    let mut cards = vec![untitled_card("equilibria", blocks)];
    if !equilibria.is_empty() {
        let blocks = vec![table(model, equilibria, &names)];
        cards.push(Card::new(
            "states",
            tr!("Each equilibrium"),
            Width::Full,
            blocks,
        ));
    }
    Ok(cards)
}

/// Names each equilibrium by its strains, and numbers those that have the same.
fn names(model: &Model, equilibria: &[Equilibrium]) -> Vec<String> {
    let mut names = Vec::new();
    for (index, equilibrium) in equilibria.iter().enumerate() {
        let count_alike = |among: &[Equilibrium]| {
            among
                .iter()
                .filter(|other| other.strains == equilibrium.strains)
                .count()
        };
        let mut name = strains_label(model, &equilibrium.strains);
        if count_alike(equilibria) > 1 {
            name += &format!(" {}", count_alike(&equilibria[..=index]));
        }
        names.push(name);
    }
    names
}

/// As in "1 and 2 and 3".
fn joined_with_and(words: Vec<String>) -> String {
    words
        .into_iter()
        .reduce(|earlier, next| say!("{} and {}", earlier, next))
        .unwrap_or_default()
}

fn summary(model: &Model, equilibria: &[Equilibrium], names: &[String]) -> String {
    match equilibria {
        [] => tr!("No equilibrium was found for this model.").into(),
        [only] => summary_of_one(model, only, &names[0]),
        _ => summary_of_several(equilibria, names),
    }
}

fn summary_of_one(model: &Model, equilibrium: &Equilibrium, name: &str) -> String {
    if let Some(description) = family_description(model, equilibrium) {
        return description;
    }
    if equilibrium.verdict == Stability::Stable {
        return say!("There is one equilibrium, “{name}”, and it is stable.");
    }
    let text = tr!(
        "There is one equilibrium, and it is not stable, so a run does not settle: it may oscillate."
    );
    text.into()
}

fn summary_of_several(equilibria: &[Equilibrium], names: &[String]) -> String {
    let count = equilibria.len();
    let mut stable_names = Vec::new();
    for (equilibrium, name) in equilibria.iter().zip(names) {
        if equilibrium.verdict == Stability::Stable {
            stable_names.push(format!("“{name}”"));
        }
    }
    let stable_count = stable_names.len();
    let stable = joined_with_and(stable_names);
    match stable_count {
        0 => say!(
            "There are {count} equilibria, and none is stable, so a run does not settle: it may oscillate."
        ),
        1 => say!(
            "There are {count} equilibria. Only {stable} is stable. It attracts the runs that start near it, and other runs may never reach it."
        ),
        _ => say!(
            "There are {count} equilibria. {stable} are each stable, so where a run ends depends on where it starts."
        ),
    }
}

/// Describes the line, curve or surface of equilibria that this one stands for, if there is one.
fn family_description(model: &Model, equilibrium: &Equilibrium) -> Option<String> {
    let family = equilibrium.family.as_ref()?;
    let Some([(first, first_attracts), (last, _)]) = &family.ends else {
        let text = if family.dimension == 1 {
            tr!("There is a whole curve of equilibria, of which one is shown.")
        } else {
            tr!("There is a whole surface of equilibria, of which one is shown.")
        };
        return Some(text.into());
    };
    // The line is described by the first compartment that changes along it.
    let compartment = first
        .iter()
        .zip(last)
        .position(|(&start, &end)| (start - end).abs() > 1e-6 * start.max(end))?;
    let name = name_in_sentence(model.column(compartment));
    let start = first[compartment];
    let end = last[compartment];
    let low = number(start.min(end), 4);
    let high = number(start.max(end), 4);
    let extent =
        say!("There is a whole line of equilibria, with {name} anywhere from {low} to {high}.");

    let stability = match &family.turning_point {
        Some(turning_point) => {
            let value = number(turning_point[compartment], 4);
            let low_end_attracts = (start < end) == *first_attracts;
            if low_end_attracts {
                say!(
                    "It attracts nearby runs where {name} is below {value}, so a run can end anywhere on that part."
                )
            } else {
                say!(
                    "It attracts nearby runs where {name} is above {value}, so a run can end anywhere on that part."
                )
            }
        }
        None if *first_attracts => tr!(
            "The whole line attracts nearby runs, so where a run ends depends on where it starts."
        )
        .into(),
        None => tr!("No part of the line attracts nearby runs.").into(),
    };
    Some(format!("{extent} {stability}"))
}

fn verdict_text(equilibrium: &Equilibrium) -> String {
    let verdict = match equilibrium.verdict {
        Stability::Stable if equilibrium.period.is_some() => {
            tr!("Stable, with damped oscillations").into()
        }
        Stability::Stable => tr!("Stable").into(),
        Stability::Neutral => tr!("Borderline: the eigenvalues do not determine stability").into(),
        _ => instability_text(equilibrium),
    };
    if equilibrium.family.is_some() {
        say!("{verdict} (one of many)")
    } else {
        verdict
    }
}

/// Why an equilibrium is unstable: which strains can invade, or else what its eigenvalues show.
fn instability_text(equilibrium: &Equilibrium) -> String {
    let invaders: Vec<String> = equilibrium
        .invasion
        .iter()
        .filter(|&&(_, invasion_number)| invasion_number > 1.0)
        .map(|(strain, _)| strain.to_string())
        .collect();
    let is_disease_free_of_one_strain =
        equilibrium.strains.is_empty() && equilibrium.invasion.len() == 1;
    match &invaders[..] {
        [] => internal_instability_text(equilibrium).into(),
        _ if is_disease_free_of_one_strain => tr!("Unstable: a few cases grow").into(),
        [only] => say!("Unstable: strain {only} can invade"),
        _ => say!("Unstable: strains {} can invade", joined_with_and(invaders)),
    }
}

fn internal_instability_text(equilibrium: &Equilibrium) -> &'static str {
    let (_, leading_imaginary_part) = equilibrium.eigenvalues[0];
    if leading_imaginary_part != 0.0 {
        tr!("Unstable: oscillations grow")
    } else if equilibrium.verdict == Stability::Saddle {
        tr!("Unstable: a saddle point")
    } else {
        tr!("Unstable: nearby runs move away")
    }
}

/// A column for each equilibrium.
fn table(model: &Model, equilibria: &[Equilibrium], names: &[String]) -> Block {
    let mut rows = Vec::new();
    let mut add_row = |heading: &str, cell: &dyn Fn(&Equilibrium) -> Option<String>| {
        let mut row = vec![heading.to_owned()];
        for equilibrium in equilibria {
            row.push(cell(equilibrium).unwrap_or(NO_VALUE.into()));
        }
        rows.push(row);
    };
    add_row(tr!("Conclusion"), &|equilibrium| {
        Some(verdict_text(equilibrium))
    });
    add_row(tr!("Largest real part, per day"), &|equilibrium| {
        let &(real_part, _) = equilibrium.eigenvalues.first()?;
        Some(number(real_part, 3))
    });
    add_row(tr!("Period of the oscillations"), &|equilibrium| {
        equilibrium.period.map(format::duration)
    });
    for (strain, _) in model.strains() {
        add_row(
            &say!("Invasion number of strain {strain}"),
            &|equilibrium| {
                let &(_, invasion_number) = equilibrium
                    .invasion
                    .iter()
                    .find(|&&(invader, _)| invader == strain)?;
                Some(format::reproduction(invasion_number))
            },
        );
    }
    for compartment in model.groups().iter().flat_map(|group| group.compartments()) {
        let heading = without_marks(&group_prefix(model, compartment))
            + &label_with_symbol(model.column(compartment));
        add_row(&heading, &|equilibrium| {
            Some(number(equilibrium.state[compartment], 4))
        });
    }
    Block::Tables(vec![Table {
        name: tr!("Equilibria").into(),
        head: [&[String::new()], names].concat(),
        rows,
        ..Table::default()
    }])
}
