//! Reads an SBML model as a system.

mod rate_of;
mod reactions;

use super::description::{self, Units};
use super::events::{self, Event};
use super::mathml::{Bindings, MathReader, math_in};
use super::xml::{self, Lines, child, children, flag, list, number, required, tag};
use crate::expression::Expression;
use crate::refusal::{Reason, Refusal};
use crate::system::{Role, System, Variable};
use denguelab_words::{say, tr};
use indexmap::IndexMap;
use rate_of::resolve_rates_of_change;
use reactions::participants;
use roxmltree::Node;
use std::collections::{HashMap, HashSet};

/// The packages that do not change the mathematics.
const DESCRIPTIVE_PACKAGES: [&str; 3] = ["layout", "render", "groups"];
const LISTS: [&str; 14] = [
    "notes",
    "annotation",
    "listOfFunctionDefinitions",
    "listOfUnitDefinitions",
    "listOfCompartmentTypes",
    "listOfSpeciesTypes",
    "listOfCompartments",
    "listOfSpecies",
    "listOfParameters",
    "listOfInitialAssignments",
    "listOfRules",
    "listOfConstraints",
    "listOfReactions",
    "listOfEvents",
];

pub fn read(file: &str) -> Result<System, Refusal> {
    let document = xml::parse(file)?;
    let root = document.root_element();
    let level = root.attribute("level").map(str::trim);
    let model = child(root, "model")
        .filter(|_| tag(root) == "sbml" && matches!(level, Some("2" | "3")))
        .ok_or(Reason::NotSbml)?;
    let lines = Lines::new(file);
    let mut reader = Reader {
        model,
        is_level_2: level == Some("2"),
        lines: &lines,
        math: MathReader::new(model, &lines)?,
        units: Units::of(model)?,
        assignments: IndexMap::new(),
        event_targets: HashSet::new(),
        changes: HashMap::new(),
        system: System::default(),
    };
    reader.check_elements()?;
    reader.describe()?;
    reader.collect_assignments()?;
    reader.read_variables()?;
    let mut events = reader.events()?;
    let mut system = reader.system;
    resolve_rates_of_change(&mut system, &mut events)?;
    events::express(&mut system, events)?;
    Ok(system)
}

/// The `math` that rules and initial assignments give to one identifier.
#[derive(Clone, Copy, Default)]
struct Assignments<'a, 'x> {
    initial: Option<Node<'a, 'x>>,
    rule: Option<Node<'a, 'x>>,
    rate: Option<Node<'a, 'x>>,
}

struct Reader<'a, 'x> {
    model: Node<'a, 'x>,
    is_level_2: bool,
    lines: &'a Lines,
    math: MathReader<'a, 'x>,
    units: Units<'a>,
    assignments: IndexMap<&'a str, Assignments<'a, 'x>>,
    event_targets: HashSet<&'a str>,
    /// What each reaction adds to the amount of a species in a unit of time.
    changes: HashMap<&'a str, Vec<Expression>>,
    system: System,
}

impl<'a, 'x> Reader<'a, 'x> {
    fn refusal(&self, element: Node<'_, '_>, reason: Reason) -> Refusal {
        reason.at(self.lines.of(element))
    }

    /// Refuses packages and unknown lists.
    fn check_elements(&mut self) -> Result<(), Refusal> {
        let core_namespace = self.model.tag_name().namespace();
        let mut pending = vec![self.model.document().root_element()];
        let mut skipped = Vec::new();
        while let Some(element) = pending.pop() {
            let namespace = element.tag_name().namespace();
            if matches!(tag(element), "notes" | "annotation" | "math" | "message") {
                continue;
            }
            if namespace == core_namespace {
                pending.extend(children(element));
                if element.parent() == Some(self.model) && !LISTS.contains(&tag(element)) {
                    return Err(self.refusal(element, Reason::Malformed(tag(element).into())));
                }
                continue;
            }
            // As in `…/level3/version1/comp/version1`.
            let package = namespace.and_then(|address| address.rsplit('/').nth(1));
            let package = package.unwrap_or(tag(element));
            if !DESCRIPTIVE_PACKAGES.contains(&package) {
                return Err(self.refusal(element, Reason::Package(package.into())));
            }
            skipped.push(package);
        }
        if !list(self.model, "listOfConstraints").is_empty() {
            skipped.push("listOfConstraints");
        }
        skipped.sort_unstable();
        skipped.dedup();
        if !skipped.is_empty() {
            let warning = say!(
                "These parts of the file do not change the dynamics, and are left out: {}.",
                skipped.join(", ")
            );
            self.system.warnings.push(warning);
        }
        Ok(())
    }

    fn describe(&mut self) -> Result<(), Refusal> {
        let model = self.model;
        let system = &mut self.system;
        system.title = description::label(model).or(model.attribute("id").map(String::from));
        system.about = description::notes(model);
        system.citations = description::citations(model);
        system.marks = description::marks(model);
        let time_unit = if self.is_level_2 {
            Some("time")
        } else {
            model.attribute("timeUnits")
        };
        system.days_per_unit = self.units.days_in(time_unit.unwrap_or_default())?;
        let remark = match system.days_per_unit {
            None => tr!(
                "The file declares no unit of time, so days are assumed. A line such as `time years` changes that."
            ),
            Some(_) => tr!(
                "The unit of time is the one that the file declares. Check it against the paper."
            ),
        };
        system.remarks.push(remark.into());
        Ok(())
    }

    fn collect_assignments(&mut self) -> Result<(), Refusal> {
        let rules = list(self.model, "listOfRules");
        for element in rules
            .into_iter()
            .chain(list(self.model, "listOfInitialAssignments"))
        {
            let kind = tag(element);
            let target = match kind {
                "initialAssignment" => required(element, "symbol")?,
                "assignmentRule" | "rateRule" => required(element, "variable")?,
                _ => return Err(self.refusal(element, Reason::Unsupported(kind.into()))),
            };
            // Without `math` it has no effect.
            let Some(math) = math_in(element) else {
                continue;
            };
            let assignments = self.assignments.entry(target).or_default();
            let earlier = match kind {
                "initialAssignment" => assignments.initial.replace(math),
                "assignmentRule" => assignments.rule.replace(math).or(assignments.rate),
                _ => assignments.rate.replace(math).or(assignments.rule),
            };
            if earlier.is_some() {
                return Err(self.refusal(element, Reason::DefinedTwice(target.into())));
            }
        }
        for event in list(self.model, "listOfEvents") {
            for assignment in list(event, "listOfEventAssignments") {
                self.event_targets.insert(required(assignment, "variable")?);
            }
        }
        Ok(())
    }

    fn assignments_of(&self, id: &str) -> Assignments<'a, 'x> {
        self.assignments.get(id).copied().unwrap_or_default()
    }

    fn expression(&self, math: Node<'a, 'x>) -> Result<Expression, Refusal> {
        self.system
            .budget
            .admit(self.math.read(math, &Bindings::new())?)
    }

    fn read_variables(&mut self) -> Result<(), Refusal> {
        let compartments = list(self.model, "listOfCompartments");
        let species = list(self.model, "listOfSpecies");
        let parameters = list(self.model, "listOfParameters");
        let reactions = list(self.model, "listOfReactions");
        let references = reactions
            .iter()
            .flat_map(|&reaction| participants(reaction));
        let named_references: Vec<Node<'_, '_>> = references
            .filter(|reference| reference.has_attribute("id"))
            .collect();

        // The file's identifiers are all taken before any name is made up.
        let groups = [
            &species,
            &parameters,
            &compartments,
            &named_references,
            &reactions,
        ];
        for &element in groups.into_iter().flatten() {
            self.declare(element)?;
        }
        for (target, assignments) in &self.assignments {
            let math = assignments
                .initial
                .or(assignments.rule)
                .or(assignments.rate);
            if let Some(math) = math
                && !self.system.variables.contains_key(*target)
            {
                return Err(self.refusal(math, Reason::UnknownName((*target).into())));
            }
        }
        let mut compartment_by_id = HashMap::new();
        for &compartment in &compartments {
            let id = required(compartment, "id")?;
            let is_fixed = !self.assignments.contains_key(id) && !self.event_targets.contains(id);
            if is_fixed && number(compartment, "size")? == Some(1.0) {
                self.math.ones.insert(id, 1.0.into());
            }
            compartment_by_id.insert(id, compartment);
        }
        for (elements, attribute) in [
            (&compartments, "size"),
            (&parameters, "value"),
            (&named_references, "stoichiometry"),
        ] {
            for &element in elements {
                let value = number(element, attribute)?;
                let default = (self.is_level_2 && attribute == "stoichiometry").then_some(1.0);
                self.define(element, value.or(default).map(Expression::from), None)?;
            }
        }
        let species_ids: HashSet<&str> = species
            .iter()
            .filter_map(|element| element.attribute("id"))
            .collect();
        for &reaction in &reactions {
            self.read_reaction(reaction, &species_ids)?;
        }
        for &element in &species {
            let id = required(element, "compartment")?;
            let compartment = compartment_by_id.get(id);
            let compartment =
                compartment.ok_or_else(|| self.refusal(element, Reason::UnknownName(id.into())))?;
            self.read_species(element, *compartment)?;
        }
        self.tell_namesakes_apart(&species);
        self.leave_out_unit_compartments();
        Ok(())
    }

    /// Adds a variable that has no value yet.
    fn declare(&mut self, element: Node<'a, 'x>) -> Result<(), Refusal> {
        let id = required(element, "id")?;
        let variable = self.variable_for(
            element,
            Role::Inexpressible(self.refusal(element, Reason::NoValue(id.into()))),
        );
        if self.system.variables.insert(id.into(), variable).is_some() {
            return Err(self.refusal(element, Reason::DefinedTwice(id.into())));
        }
        Ok(())
    }

    fn variable_for(&self, element: Node<'a, 'x>, role: Role) -> Variable {
        Variable {
            line: Some(self.lines.of(element)),
            label: description::label(element),
            unit: element
                .attribute("units")
                .and_then(|id| self.units.text(id)),
            comment: description::short_note(element),
            mark: description::marks(element).first().copied(),
            is_output: tag(element) != "reaction",
            ..role.into()
        }
    }

    /// Gives a variable the role that its rules say. `stated` is the value in its attributes, and
    /// `net_rate` the rate of change that reactions give it.
    fn define(
        &mut self,
        element: Node<'a, 'x>,
        stated: Option<Expression>,
        net_rate: Option<Expression>,
    ) -> Result<(), Refusal> {
        let id = required(element, "id")?;
        let assignments = self.assignments_of(id);
        let is_state = assignments.rate.is_some() || net_rate.is_some();
        let role = match self.role(assignments, stated, net_rate) {
            Ok(Some(role)) => role,
            Ok(None) if is_state => return Err(self.refusal(element, Reason::NoValue(id.into()))),
            Ok(None) => return Ok(()),
            Err(refusal) if refusal.reason.is_inexpressible() && !is_state => {
                Role::Inexpressible(refusal)
            }
            Err(refusal) => return Err(refusal),
        };
        self.system.variables[id].role = role;
        Ok(())
    }

    /// `None` if it has no value.
    fn role(
        &self,
        assignments: Assignments<'a, 'x>,
        stated: Option<Expression>,
        net_rate: Option<Expression>,
    ) -> Result<Option<Role>, Refusal> {
        if let Some(rule) = assignments.rule {
            return Ok(Some(Role::Rule(self.expression(rule)?)));
        }
        let initial = assignments
            .initial
            .map(|math| self.expression(math))
            .transpose()?;
        let is_finite = |value: &Expression| value.as_number().is_none_or(f64::is_finite);
        let Some(initial) = initial.or(stated).filter(is_finite) else {
            return Ok(None);
        };
        let rate = assignments
            .rate
            .map(|math| self.expression(math))
            .transpose()?;
        Ok(Some(match rate.or(net_rate) {
            Some(rate) => Role::State { initial, rate },
            None => Role::Constant(initial),
        }))
    }

    fn leave_out_unit_compartments(&mut self) {
        let ones = &self.math.ones;
        let variables = &mut self.system.variables;
        let names: Vec<&str> = variables
            .keys()
            .map(String::as_str)
            .filter(|name| ones.contains_key(name))
            .collect();
        if !names.is_empty() {
            let remark = say!(
                "These SBML compartments have size 1, and are left out of the rates: {}.",
                names.join(", ")
            );
            self.system.remarks.push(remark);
        }
        variables.retain(|name, _| !ones.contains_key(name.as_str()));
    }

    fn events(&self) -> Result<Vec<Event>, Refusal> {
        let mut events = Vec::new();
        for (element, position) in list(self.model, "listOfEvents").into_iter().zip(1..) {
            // An event without a trigger never happens.
            let trigger = child(element, "trigger");
            let Some((trigger, trigger_math)) = trigger.zip(trigger.and_then(math_in)) else {
                continue;
            };
            let mut assignments = Vec::new();
            for assignment in list(element, "listOfEventAssignments") {
                if let Some(math) = math_in(assignment) {
                    assignments.push((
                        required(assignment, "variable")?.to_owned(),
                        self.expression(math)?,
                    ));
                }
            }
            let delay = child(element, "delay").and_then(math_in);
            events.push(Event {
                name: element
                    .attribute("id")
                    .map_or(format!("event_{position}"), String::from),
                line: self.lines.of(element),
                trigger: self.expression(trigger_math)?,
                held_before_start: flag(trigger, "initialValue").unwrap_or(true),
                delay: delay.map_or(Ok(0.0.into()), |math| self.expression(math))?,
                uses_values_from_trigger_time: flag(element, "useValuesFromTriggerTime")
                    .unwrap_or(true),
                assignments,
            });
        }
        Ok(events)
    }
}
