//! A model written out again: as mathematics, as text, and as scripts for other solvers.

mod continuation;
mod equations;
mod expression;
mod infected;
mod latex;
mod letters;
mod line_breaks;
mod mathml;
mod plain;
mod right_sides;
mod script;
mod substitution;
mod text;
mod typeset;

#[doc(hidden)]
pub use crate::language::greek_letter_name;
pub use crate::language::symbol;
pub use continuation::{Continuation, with_turnover};
pub use infected::{UNKNOWN_INFECTED, leaves_infected_open, with_infected};
pub use latex::{latex, latex_lines, latex_width};
pub use letters::latex_letters;
pub use mathml::mathml;
pub use plain::equations_as_text;
#[doc(hidden)]
pub use right_sides::{Node, RightSides, has_movement, right_sides};
pub use script::{Script, script};
pub use text::{FoundFlow, as_flows, choices_of_people, flow_rates, found_flows, with_other_arrow};

use crate::model::Model;

/// The name of the compartment at one end of a flow, or nothing for the outside.
fn end_name(model: &Model, end: Option<usize>) -> &str {
    end.map_or("", |compartment| &model.column(compartment).name)
}

impl Model {
    /// The infected compartments that a flow's rate reads, other than through the size of a
    /// population.
    pub fn drivers(&self, flow: usize) -> Vec<usize> {
        let linearised = self.linearised();
        let mut drivers = Vec::new();
        for linear_flow in &linearised.flows {
            if linear_flow.index == flow {
                let gradient = linear_flow.gradient.iter();
                drivers.extend(gradient.map(|&(column, _)| linearised.infected[column]));
            }
        }
        drivers
    }
}
