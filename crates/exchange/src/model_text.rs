//! Writes a system in the model language.

use crate::Converted;
use crate::expression::Expression;
use crate::identifiers::{Identifiers, avoiding, single_line};
use crate::infix::{Language, Printer, number};
use crate::refusal::{Reason, Refusal};
use crate::system::{Action, Ends, Mark, Measure, Role, Start, System, Variable};
use denguelab_core::notation::UNKNOWN_INFECTED;
use denguelab_core::{Model, is_function, limits};
use denguelab_words::{say, tr};
use indexmap::IndexMap;
use std::collections::HashSet;

/// The words that would be misread in the lines that are written here.
const RESERVED: &str =
    "t pi and or in unit step steps strain where self unknown of to from by on when";
/// Each unit of time, with its length in days.
const TIME_UNITS: [(&str, f64); 7] = [
    ("days", 1.0),
    ("seconds", 1.0 / 86_400.0),
    ("minutes", 1.0 / 1440.0),
    ("hours", 1.0 / 24.0),
    ("weeks", 7.0),
    ("months", 365.0 / 12.0),
    ("years", 365.0),
];

pub fn write(mut system: System) -> Result<Converted, Refusal> {
    system.leave_out_inexpressible()?;
    if !system.variables.values().any(Variable::is_state) {
        add_clock(&mut system);
    }
    let has_period = system
        .marks
        .iter()
        .any(|mark| matches!(mark, Mark::Period(_)));
    if !has_period && system.has_only_one_off_changes()? {
        system.marks.push(Mark::Period(365.0));
        system.remarks.push(
            tr!("Nothing repeats here. With the `period` line, R₀ uses the rates of day 0.").into(),
        );
    }
    let writer = Writer::new(&system)?;
    let sections = [
        writer.heading(),
        writer.states(),
        writer.definitions(false),
        writer.definitions(true),
        writer.dynamics(),
        system
            .measures
            .iter()
            .map(|measure| writer.measure(measure))
            .collect(),
    ];
    let sections = sections.iter().filter(|lines| !lines.is_empty());
    let paragraphs: Vec<String> = sections.map(|lines| lines.join("\n") + "\n").collect();
    let text = paragraphs.join("\n");
    if let Err(errors) = Model::parse(&text) {
        return Err(Reason::Language(errors[0].to_string()).into());
    }
    Ok(Converted {
        text,
        warnings: system.warnings,
    })
}

/// The model language needs a compartment.
fn add_clock(system: &mut System) {
    let clock = Role::State {
        initial: 0.0.into(),
        rate: 1.0.into(),
    };
    let name = system.add("elapsed", clock);
    system.remarks.push(say!(
        "The file has no state, so `{}` counts the time.",
        name
    ));
}

fn legal_name(name: &str) -> String {
    let is_foreign = |character: char| !character.is_alphanumeric();
    let mut legal: String = name
        .replace(is_foreign, "_")
        .chars()
        .take(limits::NAME_LENGTH - 10)
        .collect();
    if !legal.starts_with(|first: char| first.is_alphabetic() || first == '_') {
        legal.insert(0, '_');
    }
    if is_function(&legal) {
        legal.push('_');
    }
    avoiding(RESERVED, legal)
}

fn string_literal(text: &str) -> String {
    let escaped = single_line(text).replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{escaped}\"")
}

struct Writer<'s> {
    system: &'s System,
    printer: Printer,
    varying: HashSet<String>,
    /// If they are known. Otherwise the model is written as equations.
    flows: Option<IndexMap<&'s str, Ends<'s>>>,
    time_unit: &'static str,
    /// How many of the file's units of time there are in `time_unit`.
    time_scale: f64,
}

impl<'s> Writer<'s> {
    fn new(system: &'s System) -> Result<Self, Refusal> {
        let days = system.days_per_unit.unwrap_or(1.0);
        let is_files_unit = |(_, length): &(&str, f64)| (length / days - 1.0).abs() < 1e-9;
        let (time_unit, time_scale) = match TIME_UNITS.into_iter().find(is_files_unit) {
            Some((unit, _)) => (unit, 1.0),
            None => ("days", 1.0 / days),
        };
        let time = match time_scale {
            1.0 => "t".into(),
            _ => format!("({}*t)", number(time_scale)),
        };
        Ok(Self {
            system,
            printer: Printer {
                language: Language::Model,
                identifiers: Identifiers::new(system, legal_name),
                time,
            },
            varying: system.varying(HashSet::new())?,
            flows: system.flows(),
            time_unit,
            time_scale,
        })
    }

    fn name<'n>(&'n self, name: &'n str) -> &'n str {
        self.printer.identifiers.of(name)
    }

    fn rate(&self, rate: &Expression) -> String {
        self.printer
            .print(&(Expression::from(self.time_scale) * rate.clone()))
    }

    fn heading(&self) -> Vec<String> {
        let system = self.system;
        let mut lines = Vec::new();
        if let Some(title) = &system.title {
            lines.push(format!("title {}", string_literal(title)));
        }
        for paragraph in system.warnings.iter().chain(&system.about) {
            lines.push(format!("about {}", string_literal(paragraph)));
        }
        for citation in &system.citations {
            lines.push(format!("cite {}", string_literal(citation)));
        }
        for remark in &system.remarks {
            lines.push(format!("# {}", single_line(remark)));
        }
        if self.time_unit != "days" {
            lines.push(format!("time {}", self.time_unit));
        }
        for mark in &system.marks {
            match mark {
                Mark::Period(days) => {
                    let units = days / system.days_per_unit.unwrap_or(1.0) / self.time_scale;
                    lines.push(format!("period {}", number(units)));
                }
                Mark::Proportions => lines.push("proportions".into()),
                _ => {}
            }
        }
        lines
    }

    /// A line that starts with a keyword, a name and a value, and goes on with the attributes.
    fn declaration(&self, keyword: &str, name: &str, value: &str) -> String {
        let variable = &self.system.variables[name];
        let mut line = format!("{keyword} {} = {value}", self.name(name));
        if let Some((low, high)) = variable.range {
            line += &format!(" in {}..{}", number(low), number(high));
        }
        if let Some(unit) = &variable.unit {
            line += &format!(" unit {}", string_literal(unit));
        }
        if let Some(label) = &variable.label {
            line += &format!(" {}", string_literal(label));
        }
        if let Some(comment) = &variable.comment {
            line += &format!("  # {}", single_line(comment));
        }
        line
    }

    fn states(&self) -> Vec<String> {
        let mut lines = Vec::new();
        let mut has_infected = false;
        for (name, variable) in &self.system.variables {
            let Role::State { initial, rate } = &variable.role else {
                continue;
            };
            let initial = self.printer.print(initial);
            lines.push(match variable.mark {
                Some(Mark::Tally) => {
                    self.declaration("tally", name, &format!("{initial} : {}", self.rate(rate)))
                }
                Some(Mark::Strain(strain)) => {
                    has_infected = true;
                    self.declaration("infected", name, &format!("{initial} strain {strain}"))
                }
                _ => self.declaration("state", name, &initial),
            });
        }
        if !has_infected && self.flows.is_none() {
            lines.push(format!(
                "# {}",
                tr!("The file does not say which compartments are infected.")
            ));
            lines.push(UNKNOWN_INFECTED.into());
        }
        lines
    }

    /// The parameters, or what varies.
    fn definitions(&self, are_varying: bool) -> Vec<String> {
        let mut lines = Vec::new();
        for (name, variable) in &self.system.variables {
            if self.varying.contains(name) != are_varying || self.is_written_in_flow(name) {
                continue;
            }
            let keyword = match (are_varying, variable.is_output) {
                (false, _) => "param",
                (true, false) => "let",
                (true, true) => "output",
            };
            match &variable.role {
                Role::Constant(value) | Role::Rule(value) => {
                    lines.push(self.declaration(keyword, name, &self.printer.print(value)));
                }
                Role::Curve { points, is_stepped } => {
                    lines.push(self.declaration("curve", name, &self.points(points, *is_stepped)));
                }
                Role::State { .. } | Role::Inexpressible(_) => {}
            }
        }
        lines
    }

    /// Whether it is a flow whose name nothing else needs.
    fn is_written_in_flow(&self, name: &str) -> bool {
        let uses_it = |variable: &Variable| {
            let is_compartment = variable.is_state() && variable.mark != Some(Mark::Tally);
            let mut expressions = variable.role.expressions().into_iter();
            !is_compartment && expressions.any(|expression| expression.names().contains(&name))
        };
        self.flows
            .as_ref()
            .is_some_and(|flows| flows.contains_key(name))
            && !self.system.variables.values().any(uses_it)
    }

    fn points(&self, points: &[(f64, Expression)], is_stepped: bool) -> String {
        let pairs = points
            .iter()
            .map(|(day, value)| format!("{}: {}", number(*day), self.printer.print(value)));
        pairs.collect::<Vec<String>>().join(", ") + if is_stepped { " steps" } else { "" }
    }

    fn dynamics(&self) -> Vec<String> {
        if let Some(flows) = &self.flows {
            return flows
                .iter()
                .map(|(name, ends)| self.flow(name, *ends))
                .collect();
        }
        let mut lines = Vec::new();
        for (name, variable) in &self.system.variables {
            if let Role::State { rate, .. } = &variable.role
                && variable.mark != Some(Mark::Tally)
            {
                lines.push(format!("d{}/dt = {}", self.name(name), self.rate(rate)));
            }
        }
        lines
    }

    fn flow(&self, name: &str, ends: Ends<'_>) -> String {
        let variable = &self.system.variables[name];
        let rate = match &variable.role {
            Role::Rule(rate) if self.is_written_in_flow(name) => self.rate(rate),
            _ => self.rate(&Expression::name(name)),
        };
        let arrow = if variable.mark == Some(Mark::Infection) {
            "=>"
        } else {
            "->"
        };
        let from = self.name(ends.from.unwrap_or_default());
        let to = self.name(ends.to.unwrap_or_default());
        single_line(&format!("{from} {arrow} {to} : {rate}"))
    }

    fn measure(&self, measure: &Measure) -> String {
        let size = self.printer.atom(&measure.size);
        let action = match &measure.action {
            Action::Scale(parameter) => format!("scale {} by {size}", self.name(parameter)),
            Action::Add(state) => format!("add {size} to {}", self.name(state)),
            Action::RemoveNumber(state) => format!("move {size} from {}", self.name(state)),
            Action::MoveShare(from, None) => format!("move {size} of {}", self.name(from)),
            Action::MoveShare(from, Some(to)) => {
                format!("move {size} of {} to {}", self.name(from), self.name(to))
            }
        };
        let start = match &measure.start {
            Start::At(time) => {
                let day = time.clone() * self.system.days_per_unit.unwrap_or(1.0);
                format!("on {}", self.printer.atom(&day))
            }
            Start::When {
                state,
                is_above,
                level,
            } => {
                let sign = if *is_above { ">" } else { "<" };
                format!(
                    "when {} {sign} {}",
                    self.name(state),
                    self.printer.atom(level)
                )
            }
        };
        format!("measure {} : {action} {start}", legal_name(&measure.name))
    }
}
