//! Decides which population is the people, and makes it the model's first group.
//!
//! The labels of `group` lines decide where they can. Otherwise a series of heuristics tells hosts
//! from vectors by their flows.

mod population;

use crate::messages::Note;
use crate::model::{Flow, Group, Model, YEAR};
use crate::numerics::graph::NodeId;
use indexmap::IndexSet;
use population::{Population, infectable_populations};
use std::cmp::Reverse;

/// Words of a group's label, in the site's three languages.
const PEOPLE_WORDS: [&str; 6] = ["people", "human", "host", "person", "pessoa", "hospedeir"];
const VECTOR_WORDS: [&str; 5] = ["mosquit", "vector", "vetor", "aedes", "zancud"];
/// Subscripts of compartments, as in `S_h` and `Iv`.
const PEOPLE_SUBSCRIPTS: [&str; 3] = ["h", "human", "host"];
const VECTOR_SUBSCRIPTS: [&str; 4] = ["v", "m", "vector", "mosquito"];
/// A population that dies more than this many times as fast as another is not the people.
const MAX_DEATH_RATE_RATIO: f64 = 3.0;
/// About the lowest daily death rate that mosquitoes have.
const MIN_MOSQUITO_DEATH_RATE: f64 = 1.0 / 50.0;

/// Merges the groups that are people into one, which comes first.
pub fn move_to_first_group(model: &mut Model) {
    let Some(people_groups) = people_by_labels(model).or_else(|| people_by_flows(model)) else {
        return;
    };
    let mut people = Group {
        label: None,
        members: Vec::new(),
    };
    for (index, group) in std::mem::take(&mut model.groups).into_iter().enumerate() {
        if people_groups.contains(&index) {
            people.label = people.label.or(group.label);
            people.members.extend(group.members);
        } else {
            model.groups.push(group);
        }
    }
    model.groups.insert(0, people);
}

fn label_has_word(group: &Group, words: &[&str]) -> bool {
    let Some(label) = &group.label else {
        return false;
    };
    let label = label.to_lowercase();
    words.iter().any(|word| label.contains(word))
}

/// The first `group` line names the people, unless its label says that they are mosquitoes.
fn people_by_labels(model: &Model) -> Option<Vec<usize>> {
    let first = model.groups.first().filter(|group| group.label.is_some())?;
    let says_people = |group: &Group| label_has_word(group, &PEOPLE_WORDS);
    let people = if label_has_word(first, &VECTOR_WORDS) {
        model.groups.iter().position(says_people)?
    } else {
        0
    };
    Some(vec![people])
}

/// The populations that may still be the people.
struct Candidates<'p> {
    remaining: Vec<&'p Population>,
}

impl Candidates<'_> {
    /// Keeps only those that pass a test, unless none does. Returns whether any does.
    fn prefer(&mut self, test: &dyn Fn(&Population) -> bool) -> bool {
        let any_passes = self.any(test);
        if any_passes {
            self.remaining.retain(|population| test(population));
        }
        any_passes
    }

    fn any(&self, test: &dyn Fn(&Population) -> bool) -> bool {
        self.remaining.iter().any(|population| test(population))
    }

    /// Prefers those with the natural history of a host. Returns whether any showed a sign of it.
    fn prefer_hosts(&mut self) -> bool {
        let any_becomes_immune = self.prefer(&|population| population.becomes_immune);
        let any_lives_for_years =
            self.prefer(&|population| population.death_rate.is_some_and(|rate| rate < 1.0 / YEAR));
        if any_becomes_immune || any_lives_for_years {
            return true;
        }
        let lowest_death_rate = self
            .remaining
            .iter()
            .filter_map(|population| population.death_rate)
            .fold(f64::INFINITY, f64::min);
        let highest_allowed = MAX_DEATH_RATE_RATIO * lowest_death_rate;
        self.prefer(&|population| {
            population
                .death_rate
                .is_none_or(|rate| rate <= highest_allowed)
        });
        // Where only some have a death rate, they are the people unless it is that of mosquitoes.
        let are_short_lived = lowest_death_rate > MIN_MOSQUITO_DEATH_RATE;
        self.prefer(&|population| population.death_rate.is_none() == are_short_lived);
        let any_divides_bites = self.prefer(&|population| population.divides_bites);
        let any_recovers = self.prefer(&|population| population.recovers);
        any_divides_bites || any_recovers
    }

    /// Prefers those without the subscript of a vector. Returns whether one has that of people.
    fn prefer_by_subscripts(&mut self, model: &Model) -> bool {
        self.prefer(&|population| !has_subscript(model, population, &VECTOR_SUBSCRIPTS))
            && self.any(&|population| has_subscript(model, population, &PEOPLE_SUBSCRIPTS))
    }

    /// Whether one of them could be the vector of another.
    fn include_vectors(&self) -> bool {
        self.any(&|vector| self.any(&|host| vector.could_be_vector_of(host)))
    }

    fn groups(&self) -> Vec<usize> {
        self.remaining
            .iter()
            .map(|population| population.group)
            .collect()
    }
}

/// The groups that the flows suggest are people. Adds a note if that is only a guess.
fn people_by_flows(model: &mut Model) -> Option<Vec<usize>> {
    // A first group that no flow touches or reads is there only to be the people.
    if model.groups.len() < 2 || !takes_part_in_flows(model, &model.groups[0]) {
        return None;
    }
    let populations = infectable_populations(model);
    if populations.is_empty() {
        return None;
    }
    let mut candidates = Candidates {
        remaining: populations.iter().collect(),
    };
    candidates
        .prefer(&|population| !label_has_word(&model.groups[population.group], &VECTOR_WORDS));
    candidates.prefer(&|population| !population.is_reservoir);
    let behave_as_hosts = candidates.prefer_hosts();
    let are_named_as_hosts = candidates.prefer_by_subscripts(model);
    let any_is_ruled_out = candidates.remaining.len() < populations.len();
    let has_evidence = (behave_as_hosts || are_named_as_hosts) && any_is_ruled_out;
    if has_evidence || !candidates.include_vectors() {
        return Some(candidates.groups());
    }

    let host = guess_host(model, &candidates, &populations)?;
    candidates
        .remaining
        .retain(|population| !population.could_be_vector_of(host));
    let people = candidates.groups();
    let names = compartment_names(model, &people);
    model.notes.push(Note::PeopleAssumed { names });
    Some(people)
}

fn takes_part_in_flows(model: &Model, group: &Group) -> bool {
    let rates: Vec<NodeId> = model.flows.iter().map(|flow| flow.rate).collect();
    let read_by_rates = model.graph.states_in(&rates);
    group.compartments().any(|member| {
        let touches = |flow: &Flow| flow.from == Some(member) || flow.to == Some(member);
        read_by_rates.contains(&member) || model.flows.iter().any(touches)
    })
}

/// The last resort, as in Ross's model, where only the number of mosquitoes for each person tells
/// the two equations apart.
///
/// It takes the population whose infection has the most parameters that no other has, then the one
/// with the highest force of infection, and then the first by name.
fn guess_host<'p>(
    model: &Model,
    candidates: &Candidates<'p>,
    populations: &[Population],
) -> Option<&'p Population> {
    let is_unshared = |parameter: &&usize| {
        let users = populations
            .iter()
            .filter(|user| user.parameters.contains(parameter));
        users.count() == 1
    };
    let rank = |population: &&Population| {
        let unshared_parameters = population.parameters.iter().filter(is_unshared).count();
        // Rounding makes forces that are nearly equal a tie.
        let log_force = (1e6 * population.force_of_infection.ln()).round() as i64;
        let members = model.groups[population.group].compartments();
        let first_name = members.map(|member| &model.column(member).name).min();
        (
            unshared_parameters,
            model.proportions.then_some(log_force),
            Reverse(first_name),
        )
    };
    candidates.remaining.iter().copied().max_by_key(rank)
}

/// The names of the compartments in some groups, with each family once.
fn compartment_names(model: &Model, groups: &[usize]) -> Vec<String> {
    let mut names = IndexSet::<String>::new();
    for &group in groups {
        for member in model.groups[group].compartments() {
            names.insert(model.column(member).written_name().into());
        }
    }
    names.into_iter().collect()
}

/// Whether every compartment of a population has one of these subscripts.
fn has_subscript(model: &Model, population: &Population, subscripts: &[&str]) -> bool {
    model.groups[population.group].compartments().all(|member| {
        let name = model.column(member).written_name().to_lowercase();
        let after_first_letter = name.chars().skip(1);
        let subscript: String = after_first_letter.filter(|c| c.is_alphabetic()).collect();
        subscripts.contains(&subscript.as_str())
    })
}
