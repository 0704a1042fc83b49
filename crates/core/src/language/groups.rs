//! Puts the compartments that no `group` line names into groups.

use crate::model::{Group, Model, Series};

/// A compartment joins the group of one that it shares a flow or a name with. Those that share none with
/// any group form groups of their own, in the order of their first compartment.
pub fn complete(model: &mut Model) {
    let mut group_of = vec![None; model.compartments.len()];
    for (place, group) in model.groups.iter().enumerate() {
        for compartment in group.compartments() {
            group_of[compartment] = Some(place);
        }
    }
    let named: Vec<bool> = group_of.iter().map(Option::is_some).collect();
    let mut joins: Vec<(usize, usize)> = model
        .flows
        .iter()
        .filter_map(|flow| flow.from.zip(flow.to))
        .collect();
    let family = |compartment: usize| model.compartments[compartment].quantity.family();
    let kin =
        |own: usize| (0..own).rfind(|&other| family(own).is_some() && family(other) == family(own));
    joins.extend((0..named.len()).filter_map(|own| Some((kin(own)?, own))));
    loop {
        while let Some(&(a, b)) = joins
            .iter()
            .find(|&&(a, b)| group_of[a].is_some() != group_of[b].is_some())
        {
            let group = group_of[a].or(group_of[b]);
            (group_of[a], group_of[b]) = (group, group);
        }
        let Some(alone) = group_of.iter().position(Option::is_none) else {
            break;
        };
        group_of[alone] = Some(model.groups.len());
        model.groups.push(Group {
            label: None,
            members: Vec::new(),
        });
    }
    for (compartment, group) in group_of.into_iter().enumerate() {
        if let Some(group) = group.filter(|_| !named[compartment]) {
            model.groups[group]
                .members
                .push(Series::Compartment(compartment));
        }
    }
}
