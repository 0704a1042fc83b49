//! Checks the `measure` and `offer` lines and adds them to the model.
//!
//! A measure is an intervention that scales parameters or moves individuals.

use super::Checker;
use crate::language::Problem;
use crate::language::scope::Allowed;
use crate::language::syntax::{ActionKind, Expression, MeasureDeclaration, Name, Role};
use crate::model::{Action, Measure, Observable, Series, Start};
use crate::numerics::graph::NodeId;

impl Checker<'_> {
    /// Every declaration must be in the model already.
    pub(super) fn add_measure(&mut self, written: &MeasureDeclaration) {
        self.check_measure_name(&written.name);
        let mut lower =
            |expression: &Expression| self.lower_or_zero(Some(expression), Allowed::Parameters);
        let size = lower(&written.size);
        let day_or_level = written.start.as_ref().map_or(NodeId::ZERO, &mut lower);
        let end = written.end.as_ref().map(|(end, days)| (*end, lower(days)));
        let every = written.every.as_ref().map(&mut lower);
        let times = written.times.as_ref().map(&mut lower);

        let action = self.resolve_action(written);
        let start = self.resolve_start(written);
        let Some((action, start)) = action.zip(start) else {
            return;
        };
        let measure = Measure {
            name: written.name.text.clone(),
            label: written.label.clone(),
            strength_label: written.strength_label.clone(),
            action,
            size,
            start: (start, day_or_level),
            end,
            yearly: written.yearly,
            every,
            times,
        };
        if written.is_offer {
            self.model.offers.push(measure);
        } else {
            self.model.measures.push(measure);
        }
    }

    fn check_measure_name(&mut self, name: &Name) {
        let mut earlier = self.model.measures.iter().chain(&self.model.offers);
        if matches!(name.text.as_str(), "scale" | "move") {
            self.scope.report_name(name, Problem::NameOfAction);
        } else if earlier.any(|measure| measure.name == name.text) {
            self.scope.report_name(name, Problem::GivenTwice);
        }
    }

    fn resolve_action(&mut self, written: &MeasureDeclaration) -> Option<Action> {
        let mut targets = Vec::new();
        for name in &written.targets {
            let target = match written.kind {
                ActionKind::Scale => self.resolve_scaled_parameter(name)?,
                _ => self.scope.resolve_compartment(name)?,
            };
            if targets.contains(&target) {
                self.scope.report_name(name, Problem::GivenTwice);
            }
            targets.push(target);
        }
        let destination = self.scope.resolve_end(&written.destination);
        Some(match written.kind {
            ActionKind::Scale => Action::Scale(targets),
            ActionKind::MoveShare => Action::MoveShare(targets, destination),
            ActionKind::MoveNumber => {
                if let Some(second_source) = written.targets.get(1) {
                    self.scope.report(second_source.span, Problem::OneSource);
                }
                Action::MoveNumber(targets[0], destination)
            }
            ActionKind::Add => Action::Add(destination?),
        })
    }

    fn resolve_scaled_parameter(&mut self, name: &Name) -> Option<usize> {
        let (role, index) = self.scope.resolve(name)?;
        if role != Role::Param {
            self.scope.report_name(name, Problem::NotScalable);
        }
        Some(index)
    }

    fn resolve_start(&mut self, written: &MeasureDeclaration) -> Option<Start> {
        let Some(trigger) = &written.trigger else {
            return Some(Start::Day);
        };
        let observable = self.resolve_observable(&trigger.quantity)?;
        if trigger.is_above {
            Some(Start::Above(observable))
        } else {
            Some(Start::Below(observable))
        }
    }

    fn resolve_observable(&mut self, name: &Name) -> Option<Observable> {
        if name.text == "cases" && self.scope.symbol("cases").is_none() {
            return Some(Observable::Cases);
        }
        let series = match self.scope.resolve(name)? {
            (Role::State | Role::Infected, index) => Series::Compartment(index),
            (Role::Tally, index) => Series::Tally(index),
            (Role::Output | Role::Curve, index) => Series::Output(index),
            _ => {
                self.scope.report_name(name, Problem::NotWatchable);
                return None;
            }
        };
        Some(Observable::Column(self.model.column_of(series)))
    }
}
