//! The AST of a `measure` or `offer` line.

use super::{Expression, Name};
use crate::model::End;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ActionKind {
    Scale,
    MoveShare,
    MoveNumber,
    Add,
}

/// The `I >` of `when I > 100`.
#[derive(Clone, Debug)]
pub struct Trigger {
    pub quantity: Name,
    pub is_above: bool,
}

/// A control measure (an intervention that scales parameters or moves individuals) as it is
/// written.
#[derive(Clone, Debug)]
pub struct MeasureDeclaration {
    pub is_offer: bool,
    pub name: Name,
    pub label: Option<String>,
    pub strength_label: Option<String>,
    pub kind: ActionKind,
    /// The parameters to scale, or the compartments to move from.
    pub targets: Vec<Name>,
    pub destination: Option<Name>,
    /// The factor, the share or the number.
    pub size: Expression,
    pub trigger: Option<Trigger>,
    /// The first day, or the level of the trigger.
    pub start: Option<Expression>,
    pub end: Option<(End, Expression)>,
    pub yearly: bool,
    pub every: Option<Expression>,
    pub times: Option<Expression>,
}

impl MeasureDeclaration {
    /// The names that must each be one quantity: the destination, and that of the trigger.
    pub fn single_names_mut(&mut self) -> impl Iterator<Item = &mut Name> {
        let watched = self.trigger.as_mut().map(|trigger| &mut trigger.quantity);
        self.destination.iter_mut().chain(watched)
    }

    pub fn expressions_mut(&mut self) -> impl Iterator<Item = &mut Expression> {
        let expressions = [
            self.start.as_mut(),
            self.end.as_mut().map(|(_, days)| days),
            self.every.as_mut(),
            self.times.as_mut(),
            Some(&mut self.size),
        ];
        expressions.into_iter().flatten()
    }

    /// Whether the name is a target or the destination.
    pub fn acts_on(&self, name: &str) -> bool {
        let mut names = self.targets.iter().chain(&self.destination);
        names.any(|target| target.text == name)
    }
}
