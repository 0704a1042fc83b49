//! Expresses SBML's events, where the model language can.
//!
//! At a fixed time, a parameter becomes a step function of the time, and a state gets measures. When
//! a state passes a level, only a change that a second firing would not alter can be expressed,
//! because a measure starts once.

use super::jumps;
use crate::expression::{Expression, Operator, Term};
use crate::limits;
use crate::refusal::{Reason, Refusal};
use crate::system::{Action, Measure, Role, Start, System, is_constant};
use denguelab_words::tr;
use indexmap::IndexMap;
use std::collections::{HashMap, HashSet};

pub struct Event {
    pub name: String,
    pub line: usize,
    pub trigger: Expression,
    /// Whether a trigger that holds at the start has already fired.
    pub held_before_start: bool,
    pub delay: Expression,
    pub uses_values_from_trigger_time: bool,
    pub assignments: Vec<(String, Expression)>,
}

impl Event {
    pub fn expressions_mut(&mut self) -> impl Iterator<Item = &mut Expression> {
        let values = self.assignments.iter_mut().map(|(_, value)| value);
        values.chain([&mut self.trigger, &mut self.delay])
    }

    fn refusal(&self) -> Refusal {
        Reason::Event(self.name.clone()).at(self.line)
    }

    /// Whether it sets something that the other sets or reads.
    fn affects(&self, other: &Self) -> bool {
        let mut touched = HashSet::new();
        for (target, value) in &other.assignments {
            touched.insert(target.as_str());
            touched.extend(value.names());
        }
        self.assignments
            .iter()
            .any(|(target, _)| touched.contains(target.as_str()))
    }
}

/// When an event with a fixed time happens.
struct Timing {
    time: Expression,
    /// The time, at the file's values.
    value: f64,
    /// Whether it happens only just after that time.
    is_strict: bool,
    /// A constant test, without which it does not happen.
    condition: Expression,
}

/// A parameter's values: the first, and then each with the test that says that it has begun.
struct StepFunction {
    first: Expression,
    steps: Vec<(Expression, Expression)>,
}

struct Translator<'s> {
    system: &'s mut System,
    varying: HashSet<String>,
    initial_values: HashMap<String, f64>,
    /// Of the parameters that only events with fixed times have changed so far.
    step_functions: IndexMap<String, StepFunction>,
}

pub fn express(system: &mut System, mut events: Vec<Event>) -> Result<(), Refusal> {
    if events.len() > limits::EVENTS {
        return Err(
            Reason::Event(events[limits::EVENTS].name.clone()).at(events[limits::EVENTS].line)
        );
    }
    let step_functions = separate_initial_values(system, &events)?;
    let varying = system.varying(step_functions.keys().cloned().collect())?;
    system.resolve_initial_values(&varying)?;
    for event in &mut events {
        let line = event.line;
        for expression in event.expressions_mut() {
            let names = expression.names();
            if let Some(unknown) = names
                .iter()
                .find(|name| !system.variables.contains_key(**name))
            {
                return Err(Reason::UnknownName((*unknown).into()).at(line));
            }
            let is_inlined =
                |name: &str| varying.contains(name) && !step_functions.contains_key(name);
            *expression = system.inline_rules(expression, is_inlined)?;
        }
    }
    let mut translator = Translator {
        initial_values: system.initial_values()?,
        system,
        varying,
        step_functions,
    };
    translator.translate(&events)
}

/// Moves the initial value of each parameter that an event sets to a parameter of its own.
fn separate_initial_values(
    system: &mut System,
    events: &[Event],
) -> Result<IndexMap<String, StepFunction>, Refusal> {
    let mut step_functions = IndexMap::new();
    for event in events {
        for (target, _) in &event.assignments {
            let variable = system.variables.get(target);
            let variable =
                variable.ok_or_else(|| Reason::UnknownName(target.clone()).at(event.line))?;
            match variable.role {
                Role::Constant(_) => {
                    let first = Expression::name(
                        &system.add(&format!("{target}_initial"), variable.clone()),
                    );
                    system.variables[target].role = Role::Rule(first.clone());
                    system.variables[target].is_output = false;
                    step_functions.insert(
                        target.clone(),
                        StepFunction {
                            first,
                            steps: Vec::new(),
                        },
                    );
                }
                Role::Rule(_) if !step_functions.contains_key(target) => {
                    return Err(event.refusal());
                }
                _ => {}
            }
        }
    }
    Ok(step_functions)
}

impl Translator<'_> {
    fn value(&self, expression: &Expression) -> f64 {
        expression.evaluate(&|name| self.initial_values.get(name).copied().unwrap_or(f64::NAN))
    }

    fn is_constant(&self, expression: &Expression) -> bool {
        is_constant(expression, &self.varying)
    }

    fn translate(&mut self, events: &[Event]) -> Result<(), Refusal> {
        let mut timed = Vec::new();
        for event in events {
            if let Some(timing) = self.timing(event) {
                timed.push((event, timing));
            } else if let Some(start) = self.threshold(event, events) {
                self.add_switch(event, start);
            } else {
                self.give_up(event)?;
            }
        }
        timed.sort_by(|(_, first), (_, second)| first.value.total_cmp(&second.value));
        for (position, (event, timing)) in timed.iter().enumerate() {
            // Priorities, or else chance, would decide the order of these.
            let conflicts = |(other, other_timing): &(&Event, Timing)| {
                other_timing.value == timing.value && (event.affects(other) || other.affects(event))
            };
            if timed[position + 1..].iter().any(conflicts) {
                return Err(event.refusal());
            }
            self.add_timed(event, timing)?;
        }
        if timed.len() > 1
            && timed
                .iter()
                .any(|(_, timing)| timing.time.as_number().is_none())
        {
            let remark = tr!(
                "The changes keep the order that they have in the file, even if you move their times."
            );
            self.system.remarks.push(remark.into());
        }
        for (name, function) in std::mem::take(&mut self.step_functions) {
            let mut value = function.first;
            for (has_begun, next) in function.steps {
                value = self.system.budget.admit(has_begun.choose(next, value))?;
            }
            self.system.variables[&name].role = Role::Rule(value);
        }
        Ok(())
    }

    /// An event that only records something costs just the parameters that it sets.
    fn give_up(&mut self, event: &Event) -> Result<(), Refusal> {
        for (target, _) in &event.assignments {
            if self.system.variables[target].is_state() {
                return Err(event.refusal());
            }
            self.give_up_parameter(target, event);
        }
        Ok(())
    }

    fn give_up_parameter(&mut self, name: &str, event: &Event) {
        self.step_functions.shift_remove(name);
        self.system.variables[name].role = Role::Inexpressible(event.refusal());
    }

    /// A comparison with a constant: what is compared, the sign that would follow it, and the constant.
    fn bound<'e>(
        &self,
        test: &'e Expression,
    ) -> Option<(&'e Expression, &'static str, &'e Expression)> {
        let Term::Apply(Operator::Compare(sign), sides) = test.term() else {
            return None;
        };
        let reversed = match *sign {
            "<" => ">",
            "<=" => ">=",
            ">" => "<",
            ">=" => "<=",
            _ => return None,
        };
        if self.is_constant(&sides[1]) {
            Some((&sides[0], sign, &sides[1]))
        } else {
            self.is_constant(&sides[0])
                .then_some((&sides[1], reversed, &sides[0]))
        }
    }

    fn timing(&self, event: &Event) -> Option<Timing> {
        let tests = event.trigger.parts(Operator::And).iter().cloned();
        let (mut conditions, changing): (Vec<_>, Vec<_>) =
            tests.partition(|test| self.is_constant(test));
        let (mut time, mut is_strict) = match &changing[..] {
            [] => (Expression::from(0.0), false),
            [test] => match self.bound(test)? {
                (subject, sign @ (">" | ">="), time) if *subject.term() == Term::Time => {
                    (time.clone(), sign == ">")
                }
                _ => return None,
            },
            _ => return None,
        };
        let holds_at_start = time
            .clone()
            .compare(if is_strict { "<" } else { "<=" }, 0.0);
        if self.value(&holds_at_start) != 0.0 {
            if event.held_before_start {
                conditions.push(holds_at_start.logical_not());
            }
            time = time.call_with("max", 0.0);
            is_strict = false;
        }

        let delay = self.value(&event.delay);
        let has_constant_values = event
            .assignments
            .iter()
            .all(|(_, value)| self.is_constant(value));
        let needs_past_values =
            delay != 0.0 && event.uses_values_from_trigger_time && !has_constant_values;
        let time = time + event.delay.clone();
        let value = self.value(&time);
        (self.is_constant(&event.delay) && delay >= 0.0 && !needs_past_values && value.is_finite())
            .then(|| Timing {
                time,
                value,
                is_strict: is_strict && delay == 0.0,
                condition: Expression::apply(Operator::And, conditions),
            })
    }

    /// The start of an event that gives constants to parameters that no other event sets.
    fn threshold(&self, event: &Event, all_events: &[Event]) -> Option<Start> {
        let (subject, sign, level) = self.bound(&event.trigger)?;
        let state = subject
            .as_name()
            .filter(|name| self.system.variables[*name].is_state())?;
        let is_above = sign.starts_with('>');
        let gap = self.value(level) - self.value(subject);
        let starts_outside = if is_above { gap > 0.0 } else { gap < 0.0 };
        let others = all_events
            .iter()
            .filter(|other| !std::ptr::eq(*other, event));
        let set_by_others: HashSet<&String> = others
            .flat_map(|other| &other.assignments)
            .map(|(target, _)| target)
            .collect();
        let is_idempotent = event.assignments.iter().all(|(target, value)| {
            self.step_functions.contains_key(target)
                && !set_by_others.contains(target)
                && self.is_constant(value)
        });
        (starts_outside && is_idempotent && event.delay.as_number() == Some(0.0)).then(|| {
            Start::When {
                state: state.into(),
                is_above,
                level: level.clone(),
            }
        })
    }

    /// A measure turns a parameter from 1 to 0, and the event's parameters follow that one.
    fn add_switch(&mut self, event: &Event, start: Start) {
        let switch = self.system.add(
            &format!("before_{}", event.name),
            Role::Constant(1.0.into()),
        );
        for (target, value) in &event.assignments {
            if let Some(function) = self.step_functions.shift_remove(target) {
                let rule = Expression::name(&switch).choose(function.first, value.clone());
                self.system.variables[target].role = Role::Rule(rule);
            }
        }
        self.system.measures.push(Measure {
            name: event.name.clone(),
            action: Action::Scale(switch),
            size: 0.0.into(),
            start,
        });
    }

    fn latest_value(&self, parameter: &str) -> Option<Expression> {
        let function = self.step_functions.get(parameter)?;
        Some(
            function
                .steps
                .last()
                .map_or(&function.first, |(_, value)| value)
                .clone(),
        )
    }

    fn add_timed(&mut self, event: &Event, timing: &Timing) -> Result<(), Refusal> {
        if timing.condition.as_number() == Some(0.0) {
            return Ok(());
        }
        // All the values are taken before any is assigned.
        let mut of_states = Vec::new();
        let mut of_parameters = Vec::new();
        for (target, value) in &event.assignments {
            let value = value
                .at_time(&timing.time)
                .substitute(|name| self.latest_value(name));
            let value = self.system.budget.admit(value)?;
            if self.system.variables[target].is_state() {
                of_states.push((target.as_str(), value));
            } else {
                of_parameters.push((target, value));
            }
        }
        let jumps = jumps::as_actions(&of_states, &self.varying, &|value| self.value(value));
        for (jump, number) in jumps.ok_or_else(|| event.refusal())?.into_iter().zip(1..) {
            self.system.measures.push(Measure {
                name: if number == 1 {
                    event.name.clone()
                } else {
                    format!("{}_{number}", event.name)
                },
                action: jump.action,
                size: timing.condition.clone().choose(jump.size, 0.0),
                start: Start::At(timing.time.clone()),
            });
        }
        for (target, value) in of_parameters {
            match self.latest_value(target) {
                Some(before) if self.is_constant(&value) => {
                    self.add_step(
                        target,
                        event,
                        timing,
                        timing.condition.clone().choose(value, before),
                    );
                }
                _ => self.give_up_parameter(target, event),
            }
        }
        Ok(())
    }

    fn add_step(&mut self, parameter: &str, event: &Event, timing: &Timing, value: Expression) {
        let number = self.value(&value);
        let name = self.system.add(
            &format!("{parameter}_after_{}", event.name),
            Role::Constant(value),
        );
        let sign = if timing.is_strict { ">" } else { ">=" };
        let has_begun = Expression::time().compare(sign, timing.time.clone());
        self.step_functions[parameter]
            .steps
            .push((has_begun, Expression::name(&name)));
        self.initial_values.insert(name, number);
    }
}
