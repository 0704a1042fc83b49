//! The boxes and arrows that stand for a model's compartments and flows in its diagram.

use denguelab_core::{Flow, Model};
use std::collections::BTreeSet;

/// The elements of an indexed compartment, such as `S[a]`, share one box. A box is known by the
/// index of its first compartment.
pub struct FlowGraph<'m> {
    pub model: &'m Model,
    /// The box of each compartment.
    pub box_of: Vec<usize>,
    pub arrows: Vec<Arrow>,
}

/// One arrow stands for all flows of one kind between two boxes.
pub struct Arrow {
    /// The index of the first of those flows in the model.
    pub first_flow: usize,
    /// The boxes at its ends; `None` is outside the model.
    pub from: Option<usize>,
    pub to: Option<usize>,
    pub infects: bool,
}

pub struct BoxName<'m> {
    pub name: &'m str,
    pub label: Option<&'m str>,
}

impl<'m> FlowGraph<'m> {
    pub fn new(model: &'m Model) -> Self {
        let mut graph = Self {
            model,
            box_of: assign_boxes(model),
            arrows: Vec::new(),
        };
        let mut drawn = BTreeSet::new();
        for (index, flow) in model.flows().iter().enumerate() {
            let [from, to] = graph.end_boxes(flow);
            if from != to && drawn.insert((from, to, flow.infects)) {
                graph.arrows.push(Arrow {
                    first_flow: index,
                    from,
                    to,
                    infects: flow.infects,
                });
            }
        }
        graph
    }

    fn end_boxes(&self, flow: &Flow) -> [Option<usize>; 2] {
        [flow.from, flow.to].map(|end| end.map(|compartment| self.box_of[compartment]))
    }

    /// The arrow that stands for one of the model's flows. A flow within a box has none.
    pub fn arrow_of(&self, flow_index: usize) -> Option<&Arrow> {
        let flow = &self.model.flows()[flow_index];
        let ends = self.end_boxes(flow);
        self.arrows
            .iter()
            .find(|arrow| [arrow.from, arrow.to] == ends && arrow.infects == flow.infects)
    }

    /// Whether a compartment is the first of its box.
    pub fn is_box(&self, compartment: usize) -> bool {
        self.box_of[compartment] == compartment
    }

    pub fn boxes(&self) -> impl Iterator<Item = usize> {
        (0..self.box_of.len()).filter(|&compartment| self.is_box(compartment))
    }

    pub fn compartment_count(&self, box_id: usize) -> usize {
        self.box_of.iter().filter(|&&other| other == box_id).count()
    }

    /// The name of a box's family of compartments, or of its only compartment.
    pub fn box_name(&self, box_id: usize) -> BoxName<'m> {
        let quantity = self.model.column(box_id);
        match &quantity.element {
            Some(element) if self.compartment_count(box_id) > 1 => BoxName {
                name: &element.family,
                label: element.family_label.as_deref(),
            },
            _ => BoxName {
                name: &quantity.name,
                label: quantity.label.as_deref(),
            },
        }
    }
}

/// Compartments share a box if they agree in family, in population and in being infected.
fn assign_boxes(model: &Model) -> Vec<usize> {
    #[derive(PartialEq)]
    struct Kind<'m> {
        family: Option<&'m str>,
        is_infected: bool,
        group: Option<usize>,
    }

    let kinds: Vec<Kind<'_>> = (0..model.compartments().len())
        .map(|compartment| Kind {
            family: model.column(compartment).family(),
            is_infected: model.is_infected(compartment),
            group: model.group_of(compartment),
        })
        .collect();
    let mut box_of = Vec::new();
    for (compartment, kind) in kinds.iter().enumerate() {
        let first_alike = kinds
            .iter()
            .position(|other| other.family.is_some() && other == kind);
        box_of.push(first_alike.unwrap_or(compartment));
    }
    box_of
}
