//! The boxes and arrows that stand for a model in its diagram.

use denguelab_core::{Flow, Model};
use std::collections::BTreeSet;

/// The elements of one name share the box of the first of them.
pub struct Sketch<'m> {
    pub model: &'m Model,
    /// For each compartment, the one whose box it is in.
    pub box_of: Vec<usize>,
    /// With the place of the first of the model's flows that each stands for.
    pub flows: Vec<(usize, Flow)>,
}

impl<'m> Sketch<'m> {
    pub fn new(model: &'m Model) -> Self {
        let kinds: Vec<_> = (0..model.compartments().len())
            .map(|own| {
                (
                    model.column(own).family(),
                    model.is_infected(own),
                    model.group_of(own),
                )
            })
            .collect();
        let first = |own: usize| {
            kinds
                .iter()
                .position(|kind| kind.0.is_some() && *kind == kinds[own])
                .unwrap_or(own)
        };
        let (box_of, mut seen): (Vec<usize>, _) =
            ((0..kinds.len()).map(first).collect(), BTreeSet::new());
        let between_boxes = |(place, own): (usize, &Flow)| {
            let mut flow = own.clone();
            [flow.from, flow.to] = [own.from, own.to].map(|end| Some(box_of[end?]));
            (flow.from != flow.to && seen.insert((flow.from, flow.to, flow.infects)))
                .then_some((place, flow))
        };
        Self {
            model,
            flows: model
                .flows()
                .iter()
                .enumerate()
                .filter_map(between_boxes)
                .collect(),
            box_of,
        }
    }

    pub fn flows(&self) -> impl Iterator<Item = &Flow> {
        self.flows.iter().map(|own| &own.1)
    }

    /// The place of the flow whose arrow stands for this one, if any does.
    pub fn arrow(&self, place: usize) -> Option<usize> {
        let own = &self.model.flows()[place];
        let [from, to] = [own.from, own.to].map(|end| Some(self.box_of[end?]));
        self.flows
            .iter()
            .find(|(_, flow)| (flow.from, flow.to, flow.infects) == (from, to, own.infects))
            .map(|own| own.0)
    }

    pub fn boxes(&self) -> impl Iterator<Item = usize> {
        (0..self.box_of.len()).filter(|&own| self.box_of[own] == own)
    }

    /// The compartments in a box.
    pub fn count(&self, first: usize) -> usize {
        self.box_of.iter().filter(|&&own| own == first).count()
    }

    /// A box's name and label.
    pub fn naming(&self, first: usize) -> (&'m str, Option<&'m str>) {
        let own = self.model.column(first);
        let family = own.element.as_ref().filter(|_| self.count(first) > 1);
        family.map_or((&own.name, own.label.as_deref()), |element| {
            (&element.family, element.family_label.as_deref())
        })
    }
}
