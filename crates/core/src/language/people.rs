//! Decides which population is the people, and makes it the model's first group.

use crate::messages::Note;
use crate::model::probe::Probe;
use crate::model::{Flow, Group, Model, YEAR};
use crate::numerics::graph::{Binary, Node};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

/// Words of a group's label, in the site's three languages.
const PEOPLE_WORDS: [&str; 6] = ["people", "human", "host", "person", "pessoa", "hospedeir"];
const VECTOR_WORDS: [&str; 5] = ["mosquit", "vector", "vetor", "aedes", "zancud"];
/// Subscripts of compartments, as in `S_h` and `Iv`.
const PEOPLE_SUBSCRIPTS: [&str; 3] = ["h", "human", "host"];
const VECTOR_SUBSCRIPTS: [&str; 4] = ["v", "m", "vector", "mosquito"];
/// A population that dies this many times as fast as another is not the people.
const SHORTER_LIFE: f64 = 3.0;
/// About the least that mosquitoes have, for a day.
const MOSQUITO_DEATH_RATE: f64 = 1.0 / 50.0;

/// What the flows show of a population that can be infected.
struct Population {
    group: usize,
    /// Whether its infected recover into a compartment that they did not come from.
    becomes_immune: bool,
    recovers: bool,
    /// Whether it only collects what others shed, as water does.
    is_reservoir: bool,
    /// That of its susceptible, per head and day, if the model has them.
    death_rate: Option<f64>,
    /// Whether its size divides the infection of another population, as the number of people divides the bites.
    divides_bites: bool,
    /// The populations whose infected infect it.
    infected_by: FxHashSet<usize>,
    /// The parameters of its new infections.
    parameters: FxHashSet<usize>,
    /// Its new infections as a share of it, for the same share infected in every population.
    force_of_infection: f64,
}

pub fn put_first(model: &mut Model) {
    let Some(people) = by_labels(model).or_else(|| by_flows(model)) else {
        return;
    };
    let groups = std::mem::take(&mut model.groups).into_iter().enumerate();
    let (chosen, others): (Vec<_>, Vec<_>) = groups.partition(|(index, _)| people.contains(index));
    let label = chosen.iter().find_map(|(_, group)| group.label.clone());
    let members = chosen
        .into_iter()
        .flat_map(|(_, group)| group.members)
        .collect();
    model.groups = [Group { label, members }]
        .into_iter()
        .chain(others.into_iter().map(|(_, group)| group))
        .collect();
}

fn has_word(group: &Group, words: &[&str]) -> bool {
    group
        .label
        .as_ref()
        .is_some_and(|label| words.iter().any(|word| label.to_lowercase().contains(word)))
}

/// The first `group` line names the people, unless its label says that they are mosquitoes.
fn by_labels(model: &Model) -> Option<Vec<usize>> {
    let is_vectors =
        |group: &Group| has_word(group, &VECTOR_WORDS) && !has_word(group, &PEOPLE_WORDS);
    let first = model.groups.first().filter(|group| group.label.is_some())?;
    let people = if is_vectors(first) {
        model
            .groups
            .iter()
            .position(|group| has_word(group, &PEOPLE_WORDS))
    } else {
        Some(0)
    };
    people.map(|group| vec![group])
}

fn by_flows(model: &mut Model) -> Option<Vec<usize>> {
    // A first compartment that stands apart from all flows is there only to be the people.
    let read = model
        .graph
        .states_in(&model.flows.iter().map(|flow| flow.rate).collect::<Vec<_>>());
    let takes_part = |member| {
        read.contains(&member)
            || model
                .flows
                .iter()
                .any(|flow| [flow.from, flow.to].contains(&Some(member)))
    };
    if model.groups.len() < 2 || !model.groups[0].compartments().any(takes_part) {
        return None;
    }
    let all = populations(model);
    let mut left: Vec<&Population> = all.iter().collect();
    // Keeps those that pass a test and says so, unless none does.
    let keep = |left: &mut Vec<&Population>, test: &dyn Fn(&Population) -> bool| {
        let any_passes = left.iter().any(|population| test(population));
        left.retain(|population| !any_passes || test(population));
        any_passes
    };
    keep(&mut left, &|population| {
        !has_word(&model.groups[population.group], &VECTOR_WORDS)
    });
    keep(&mut left, &|population| !population.is_reservoir);
    let mut are_people = keep(&mut left, &|population| population.becomes_immune);
    let lives_for_years =
        |population: &Population| population.death_rate.is_some_and(|rate| rate < 1.0 / YEAR);
    are_people |= keep(&mut left, &lives_for_years);
    if !are_people {
        let slowest = left
            .iter()
            .filter_map(|population| population.death_rate)
            .fold(f64::INFINITY, f64::min);
        keep(&mut left, &|population| {
            population
                .death_rate
                .is_none_or(|rate| rate <= SHORTER_LIFE * slowest)
        });
        // Where only some have their susceptible, those are the people unless they live as briefly as mosquitoes.
        keep(&mut left, &|population| {
            population.death_rate.is_none() == (slowest > MOSQUITO_DEATH_RATE)
        });
        are_people = keep(&mut left, &|population| population.divides_bites)
            | keep(&mut left, &|population| population.recovers);
    }
    let is_vector =
        |population: &Population| has_subscript(model, population.group, &VECTOR_SUBSCRIPTS);
    let is_named = keep(&mut left, &|population| !is_vector(population))
        && left
            .iter()
            .any(|population| has_subscript(model, population.group, &PEOPLE_SUBSCRIPTS));
    let infects_itself =
        |population: &Population| population.infected_by.contains(&population.group);
    let are_vectors_of = |a: &Population, b: &Population| {
        b.infected_by.contains(&a.group) && !(infects_itself(a) && infects_itself(b))
    };
    let has_vectors = left.iter().any(|a| {
        left.iter()
            .any(|b| a.group != b.group && are_vectors_of(a, b))
    });
    let has_others = left.len() < all.len();
    if !has_vectors || are_people && has_others || is_named && has_others {
        return Some(left.iter().map(|population| population.group).collect())
            .filter(|_| !left.is_empty());
    }
    // As in Ross's model, where only the mosquitoes for each person tell the two equations apart.
    let first_name = |population: &Population| {
        model.groups[population.group]
            .compartments()
            .map(|member| &model.column(member).name)
            .min()
    };
    let likeliest = *left.iter().max_by_key(|population| {
        let is_unshared = |parameter: &&usize| {
            all.iter()
                .filter(|other| other.parameters.contains(parameter))
                .count()
                == 1
        };
        let force = model
            .proportions
            .then(|| (1e6 * population.force_of_infection.ln()).round() as i64);
        (
            population.parameters.iter().filter(is_unshared).count(),
            force,
            Reverse(first_name(population)),
        )
    })?;
    left.retain(|population| {
        population.group == likeliest.group || !are_vectors_of(population, likeliest)
    });
    let people: Vec<usize> = left.iter().map(|population| population.group).collect();
    let members = people
        .iter()
        .flat_map(|&group| model.groups[group].compartments());
    let names: indexmap::IndexSet<String> = members
        .map(|member| model.column(member).written_name().into())
        .collect();
    model.notes.push(Note::PeopleAssumed {
        names: names.into_iter().collect(),
    });
    Some(people)
}

/// Whether every compartment of a group has one of these subscripts.
fn has_subscript(model: &Model, group: usize, subscripts: &[&str]) -> bool {
    model.groups[group].compartments().all(|member| {
        let name = model.column(member).written_name().to_lowercase();
        let after_letter: String = name
            .chars()
            .skip(1)
            .filter(|letter| letter.is_alphabetic())
            .collect();
        subscripts.contains(&after_letter.as_str())
    })
}

fn populations(model: &Model) -> Vec<Population> {
    let probe = Probe::new(model);
    let sizes = probe.flows();
    let actual_sizes = probe.flows_with(|_, value| value);
    let with_more_infected: Vec<Vec<f64>> = model
        .groups
        .iter()
        .map(|group| probe.with_more_infected(group).flows())
        .collect();
    let group_of: Vec<Option<usize>> = (0..model.compartments.len())
        .map(|member| model.group_of(member))
        .collect();
    let is_infected = |end: Option<usize>| end.is_some_and(|end| model.is_infected(end));
    let mut flows_by_group: Vec<Vec<(&Flow, usize)>> = vec![Vec::new(); model.groups.len()];
    for (index, flow) in model.flows.iter().enumerate() {
        if let Some(group) = flow.to.or(flow.from).and_then(|end| group_of[end]) {
            flows_by_group[group].push((flow, index));
        }
    }
    let mut dividing = FxHashSet::default();
    let mut populations = Vec::new();
    for (group, flows) in flows_by_group.iter().enumerate() {
        let infections = || {
            flows
                .iter()
                .filter(|(flow, _)| flow.infects && is_infected(flow.to))
        };
        let Some(first_infected) = infections().find_map(|(flow, _)| flow.to) else {
            continue;
        };
        let susceptible: FxHashSet<usize> = infections()
            .filter_map(|(flow, _)| flow.from)
            .filter(|&from| !model.is_infected(from))
            .collect();
        let recovered: Vec<usize> = flows
            .iter()
            .filter(|(flow, _)| is_infected(flow.from) && !is_infected(flow.to))
            .filter_map(|(flow, _)| flow.to)
            .collect();
        let deaths = flows.iter().filter(|(flow, _)| {
            flow.to.is_none() && flow.from.is_some_and(|from| susceptible.contains(&from))
        });
        let deaths: f64 = deaths.map(|&(_, index)| actual_sizes[index]).sum();
        // A return to the susceptible may stand for deaths and the births that replace them.
        let shows_deaths = !susceptible.is_empty() && (deaths > 0.0 || recovered.is_empty());
        let nodes = model
            .graph
            .reachable(&infections().map(|(flow, _)| flow.rate).collect::<Vec<_>>());
        let nodes = || nodes.iter().map(|&id| model.graph.node(id));
        let divisors: Vec<_> = nodes()
            .filter_map(|node| {
                if let Node::Binary(Binary::Div, _, by) = node {
                    Some(by)
                } else {
                    None
                }
            })
            .collect();
        dividing.extend(
            model
                .graph
                .states_in(&divisors)
                .into_iter()
                .filter_map(|member| *group_of.get(member)?)
                .filter(|&other| other != group),
        );
        let new_cases = |sizes: &[f64]| infections().map(|&(_, index)| sizes[index]).sum::<f64>();
        let raises_infection = |&other: &usize| {
            new_cases(&with_more_infected[other]) > (1.0 + 1e-4) * new_cases(&sizes)
        };
        populations.push(Population {
            group,
            becomes_immune: recovered
                .iter()
                .any(|compartment| !susceptible.contains(compartment)),
            is_reservoir: infections().all(|(flow, _)| flow.from.is_none())
                && !nodes().any(
                    |node| matches!(node, Node::State(member) if group_of[member] == Some(group)),
                ),
            recovers: !recovered.is_empty(),
            death_rate: shows_deaths.then(|| {
                deaths
                    / susceptible
                        .iter()
                        .map(|&member| probe.state[member])
                        .sum::<f64>()
            }),
            divides_bites: false,
            infected_by: (0..model.groups.len()).filter(raises_infection).collect(),
            parameters: nodes()
                .filter_map(|node| {
                    if let Node::Param(index) = node {
                        Some(index)
                    } else {
                        None
                    }
                })
                .collect(),
            force_of_infection: new_cases(&sizes) / probe.state[first_infected],
        });
    }
    for population in &mut populations {
        population.divides_bites = dividing.contains(&population.group);
    }
    populations
}
