//! SBML's `rateOf`.

use crate::expression::{Expression, Operator};
use crate::refusal::{Reason, Refusal};
use crate::sbml::events::Event;
use crate::system::{Role, System};

/// Replaces each `rateOf` by a rule of its own.
pub fn resolve_rates_of_change(system: &mut System, events: &mut [Event]) -> Result<(), Refusal> {
    // No identifier has a space, so these names are free.
    const PREFIX: &str = "rateOf ";
    let mut differentiated = indexmap::IndexSet::new();
    rewrite_all(system, events, &mut |part| {
        let operand = &part.operands_of(Operator::RateOf)?[0];
        if operand.as_number().is_some() {
            return Some(0.0.into());
        }
        let name = operand.as_name().unwrap_or_default();
        differentiated.insert(name.to_owned());
        Some(Expression::name(&format!("{PREFIX}{name}")))
    });
    for name in differentiated {
        let role = match system.variables.get(&name).map(|variable| &variable.role) {
            Some(Role::State { rate, .. }) => Role::Rule(system.budget.admit(rate.clone())?),
            Some(Role::Constant(_)) => Role::Constant(0.0.into()),
            _ => Role::Inexpressible(Reason::Unsupported(format!("rateOf({name})")).into()),
        };
        system
            .variables
            .insert(format!("{PREFIX}{name}"), role.into());
    }
    Ok(())
}

fn rewrite_all(
    system: &mut System,
    events: &mut [Event],
    replace: &mut impl FnMut(&Expression) -> Option<Expression>,
) {
    let in_variables = system
        .variables
        .values_mut()
        .flat_map(|variable| variable.role.expressions_mut());
    for expression in in_variables.chain(events.iter_mut().flat_map(Event::expressions_mut)) {
        *expression = expression.rewrite(replace);
    }
}
