//! Assigns the compartments that no `group` line names to groups.

use crate::model::{Group, Model, Series};

/// A compartment joins the group of one that it shares a flow or a name with. The connected
/// components that reach no group become new groups, in the order of their first compartment.
pub fn assign_remaining(model: &mut Model) {
    let mut group_of = vec![None; model.compartments.len()];
    for (index, group) in model.groups.iter().enumerate() {
        for compartment in group.compartments() {
            group_of[compartment] = Some(index);
        }
    }
    let is_listed: Vec<bool> = group_of.iter().map(Option::is_some).collect();

    let edges = edges(model);
    flood_fill(&mut group_of, &edges);
    while let Some(ungrouped) = group_of.iter().position(Option::is_none) {
        group_of[ungrouped] = Some(model.groups.len());
        model.groups.push(Group {
            label: None,
            members: Vec::new(),
        });
        flood_fill(&mut group_of, &edges);
    }

    for (compartment, group) in group_of.into_iter().enumerate() {
        if let Some(group) = group
            && !is_listed[compartment]
        {
            let members = &mut model.groups[group].members;
            members.push(Series::Compartment(compartment));
        }
    }
}

/// The pairs of compartments that share a flow, and then the neighbouring elements of each family.
fn edges(model: &Model) -> Vec<(usize, usize)> {
    let mut edges: Vec<(usize, usize)> = model
        .flows
        .iter()
        .filter_map(|flow| flow.from.zip(flow.to))
        .collect();
    let family = |compartment: usize| model.compartments[compartment].quantity.family();
    for element in 0..model.compartments.len() {
        if family(element).is_some()
            && let Some(previous) = (0..element).rfind(|&other| family(other) == family(element))
        {
            edges.push((previous, element));
        }
    }
    edges
}

/// Extends the groups along the edges as far as they go, always by the earliest edge that can.
fn flood_fill(group_of: &mut [Option<usize>], edges: &[(usize, usize)]) {
    while let Some(&(first, second)) = edges
        .iter()
        .find(|&&(first, second)| group_of[first].is_some() != group_of[second].is_some())
    {
        let group = group_of[first].or(group_of[second]);
        group_of[first] = group;
        group_of[second] = group;
    }
}
