//! Reads reactions and species.
//!
//! A species keeps the meaning that its identifier has in formulas, which is a concentration unless
//! it has only substance units. Where its compartment changes size, the state is its amount.

use super::Reader;
use crate::expression::{Expression, Operator};
use crate::refusal::{Reason, Refusal};
use crate::sbml::mathml::{Bindings, math_in};
use crate::sbml::xml::{child, flag, list, number, required, tag};
use crate::system::Role;
use roxmltree::Node;
use std::collections::{HashMap, HashSet};

pub fn participants<'a, 'x>(reaction: Node<'a, 'x>) -> Vec<Node<'a, 'x>> {
    [
        list(reaction, "listOfReactants"),
        list(reaction, "listOfProducts"),
    ]
    .concat()
}

impl<'a, 'x> Reader<'a, 'x> {
    pub(super) fn read_reaction(
        &mut self,
        reaction: Node<'a, 'x>,
        species_ids: &HashSet<&str>,
    ) -> Result<(), Refusal> {
        let id = required(reaction, "id")?;
        if flag(reaction, "fast") == Some(true) {
            return Err(self.refusal(reaction, Reason::Unsupported("fast".into())));
        }
        let law = child(reaction, "kineticLaw");
        let Some((law, math)) = law.zip(law.and_then(math_in)) else {
            return Err(self.refusal(reaction, Reason::NoValue(id.into())));
        };
        let locals = self.local_parameters(id, law)?;
        let rate = self.system.budget.admit(self.math.read(math, &locals)?)?;
        self.system.variables[id].role = Role::Rule(rate);

        for reference in participants(reaction) {
            let species = required(reference, "species")?;
            if !species_ids.contains(species) {
                return Err(self.refusal(reference, Reason::UnknownName(species.into())));
            }
            let change = self.stoichiometry(reference)? * Expression::name(id);
            let is_reactant = reference
                .parent()
                .is_some_and(|parent| tag(parent) == "listOfReactants");
            self.changes
                .entry(species)
                .or_default()
                .push(if is_reactant { -change } else { change });
        }
        Ok(())
    }

    /// Makes them global, with the reaction's identifier before any name that is taken.
    fn local_parameters(
        &mut self,
        reaction: &str,
        law: Node<'a, 'x>,
    ) -> Result<Bindings<'a>, Refusal> {
        let mut locals = Bindings::new();
        for parameter in [
            list(law, "listOfParameters"),
            list(law, "listOfLocalParameters"),
        ]
        .concat()
        {
            let id = required(parameter, "id")?;
            let role = match number(parameter, "value")? {
                Some(value) if value.is_finite() => Role::Constant(value.into()),
                _ => Role::Inexpressible(self.refusal(parameter, Reason::NoValue(id.into()))),
            };
            let name = if self.system.variables.contains_key(id) {
                format!("{reaction}_{id}")
            } else {
                id.into()
            };
            let variable = self.variable_for(parameter, role);
            locals.insert(id, Expression::name(&self.system.add(&name, variable)));
        }
        Ok(locals)
    }

    fn stoichiometry(&self, reference: Node<'a, 'x>) -> Result<Expression, Refusal> {
        if let Some(math) = child(reference, "stoichiometryMath").and_then(math_in) {
            return self.expression(math);
        }
        if let Some(id) = reference.attribute("id") {
            return Ok(Expression::name(id));
        }
        let stated = number(reference, "stoichiometry")?.or(self.is_level_2.then_some(1.0));
        stated
            .map(Expression::from)
            .ok_or_else(|| self.refusal(reference, Reason::NoValue("stoichiometry".into())))
    }

    pub(super) fn read_species(
        &mut self,
        species: Node<'a, 'x>,
        compartment: Node<'a, 'x>,
    ) -> Result<(), Refusal> {
        let id = required(species, "id")?;
        let compartment_id = required(compartment, "id")?;
        let size = self.math.ones.get(compartment_id).cloned();
        let size = size.unwrap_or_else(|| Expression::name(compartment_id));
        let is_amount = flag(species, "hasOnlySubstanceUnits") == Some(true)
            || number(compartment, "spatialDimensions")? == Some(0.0);
        // The amount in one unit of the species.
        let scale = if is_amount { 1.0.into() } else { size.clone() };
        let stated_amount = number(species, "initialAmount")?.map(Expression::from);
        let stated = match number(species, "initialConcentration")?.map(Expression::from) {
            Some(concentration) if is_amount => Some(concentration * size),
            Some(concentration) => Some(concentration),
            None => stated_amount.clone().map(|amount| amount / scale.clone()),
        };
        let net_rate = self.net_rate_of_amount(species)?;

        let own = self.assignments_of(id);
        let resizing = self.assignments_of(compartment_id);
        let is_resized_by_event = self.event_targets.contains(compartment_id);
        let is_diluted =
            !is_amount && (resizing.rule.or(resizing.rate).is_some() || is_resized_by_event);
        if net_rate.is_some() && own.rule.or(own.rate).is_some() {
            return Err(self.refusal(species, Reason::DefinedTwice(id.into())));
        }
        if is_diluted && own.rate.is_some() && is_resized_by_event {
            return Err(self.refusal(
                compartment,
                Reason::Unsupported(format!("eventAssignment {compartment_id}")),
            ));
        }
        if !is_diluted || own.rule.or(own.rate).is_some() {
            return self.define(species, stated, net_rate.map(|rate| rate / scale));
        }

        let initial = match own.initial {
            Some(math) => Some(self.expression(math)? * scale.clone()),
            None => stated_amount.or(stated.map(|concentration| concentration * scale.clone())),
        };
        let initial = initial.ok_or_else(|| self.refusal(species, Reason::NoValue(id.into())))?;
        let role = match net_rate {
            Some(rate) => Role::State { initial, rate },
            None => Role::Constant(initial),
        };
        let amount = self.system.add(&format!("{id}_amount"), role);
        self.system.variables[id].role = Role::Rule(Expression::name(&amount) / scale);
        Ok(())
    }

    /// `None` if no reaction changes the species.
    fn net_rate_of_amount(&mut self, species: Node<'a, 'x>) -> Result<Option<Expression>, Refusal> {
        let id = required(species, "id")?;
        let is_held = [
            flag(species, "boundaryCondition"),
            flag(species, "constant"),
        ]
        .contains(&Some(true));
        let has_rule = self
            .assignments_of(id)
            .rule
            .or(self.assignments_of(id).rate)
            .is_some();
        let changes = match self.changes.remove(id) {
            _ if is_held => return Ok(None),
            Some(changes) => changes,
            None if has_rule => return Ok(None),
            None => Vec::new(),
        };
        let factor = species
            .attribute("conversionFactor")
            .or(self.model.attribute("conversionFactor"));
        let factor = factor.map_or(1.0.into(), Expression::name);
        self.system
            .budget
            .admit(factor * Expression::apply(Operator::Add, changes))
            .map(Some)
    }

    /// Species in different compartments may have one name. Each label then names its compartment.
    pub(super) fn tell_namesakes_apart(&mut self, species: &[Node<'a, 'x>]) {
        let mut counts: HashMap<Option<&str>, usize> = HashMap::new();
        for element in species {
            *counts.entry(element.attribute("name")).or_default() += 1;
        }
        for element in species {
            if let Some(id) = element.attribute("id")
                && let Some(label) = &mut self.system.variables[id].label
                && counts[&element.attribute("name")] > 1
            {
                *label += &format!(
                    " ({})",
                    element.attribute("compartment").unwrap_or_default()
                );
            }
        }
    }
}
