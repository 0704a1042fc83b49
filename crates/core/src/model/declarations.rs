//! What a model declares: its parameters, compartments, tallies, outputs, flows and groups.

use crate::messages::Note;
use crate::numerics::graph::{NodeId, Tape};
use std::sync::Arc;

/// A name, with what the model says about it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quantity {
    pub name: String,
    pub label: Option<String>,
    pub unit: Option<String>,
    /// Bounds for a slider, not for what may be set.
    pub range: Option<(f64, f64)>,
    /// The distance between a slider's stops.
    pub step: Option<f64>,
    /// How it is written, if it is one of several that share a name.
    pub element: Option<Element>,
}

/// `Y_1_2` is an element of the family `Y`. This is for showing a model; no analysis reads it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Element {
    pub family: String,
    pub family_label: Option<String>,
    pub subscripts: Vec<String>,
}

impl Quantity {
    /// The name of its family, if it has one.
    pub fn family(&self) -> Option<&str> {
        self.element.as_ref().map(|element| element.family.as_str())
    }

    /// The name on its line, which its whole family shares.
    pub fn written_name(&self) -> &str {
        self.family().unwrap_or(&self.name)
    }

    /// A warning if this value lies outside its range.
    pub fn out_of_range(&self, value: f64) -> Option<Note> {
        let (low, high) = self.range?;
        let is_outside = value < low || value > high;
        is_outside.then(|| Note::OutOfRange {
            name: self.name.clone(),
            value,
            low,
            high,
        })
    }
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub quantity: Quantity,
    /// The expression for the parameter's value; for a solved parameter, its value when the
    /// equation has no root.
    pub(crate) definition: NodeId,
    /// What is zero at the value of a solved parameter.
    pub(crate) equation: Option<Arc<Tape>>,
}

#[derive(Clone, Debug)]
pub struct Compartment {
    pub quantity: Quantity,
    /// `None` for a compartment that is not infected.
    pub strain: Option<u32>,
    pub(crate) initial: NodeId,
    pub(crate) diffusivity: Option<NodeId>,
    pub(crate) velocity: Option<NodeId>,
}

/// A tally is an accumulator: the running total of a rate, such as cumulative cases.
#[derive(Clone, Debug)]
pub struct Tally {
    pub quantity: Quantity,
    pub(crate) initial: NodeId,
    pub(crate) rate: NodeId,
}

/// A named expression whose value is reported.
#[derive(Clone, Debug)]
pub struct Output {
    pub quantity: Quantity,
    pub(crate) value: NodeId,
}

/// A transfer of individuals between compartments. An end of `None` is outside the model.
#[derive(Clone, Debug)]
pub struct Flow {
    pub from: Option<usize>,
    pub to: Option<usize>,
    /// Whether it is a new infection, written `=>`.
    pub infects: bool,
    /// The line of the text that it comes from.
    pub line: usize,
    pub(crate) rate: NodeId,
}

/// A population. The first is the people.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Group {
    /// `None` for a group that was inferred from the flows.
    pub label: Option<String>,
    pub members: Vec<Series>,
}

impl Group {
    pub fn compartments(&self) -> impl Iterator<Item = usize> {
        self.members.iter().filter_map(|member| match member {
            Series::Compartment(index) => Some(*index),
            _ => None,
        })
    }
}

/// Something that a run reports over time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Series {
    Compartment(usize),
    Tally(usize),
    Output(usize),
}

/// Something that can be set before a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Parameter(usize),
    /// An initial value, counting the compartments and then the tallies.
    Initial(usize),
}
