//! A scenario as a script for SciPy or deSolve, made by filling the gaps of a template.
//!
//! A curve is a time-varying input that a `curve` line declares.

mod outline;
mod stages;
mod syntax;

use super::end_name;
use super::expression::Dialect;
use crate::messages::{Failure, Note};
use crate::model::{Instance, Model, Quantity};
use crate::run::simulate;
use outline::Definition;
pub(super) use outline::Outline;
use syntax::{ListItem, ScriptDialect, single_line};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Script {
    Python,
    R,
}

/// What marks a gap in a template.
const GAP: char = '§';
/// The fastest rate per individual × days, above which an explicit method would take too long.
const STIFFNESS_LIMIT: f64 = 1e6;

/// A script that prints the run as CSV, with a row each `step` days.
pub fn script(
    language: Script,
    instance: &Instance<'_>,
    days: f64,
    step: f64,
) -> Result<String, Failure> {
    let model = instance.model();
    let run = simulate(instance, &[days])?;
    let generator = Generator::new(language, model);
    let dialect = &generator.dialect;

    // Printing an expression can hoist parts of it, so all are printed before those are defined.
    let assignments = generator.assignments();
    let flows = generator.flows();
    let derivatives = generator.derivatives(&run.notes);

    let parameters = model.parameters.iter().map(|parameter| &parameter.quantity);
    let method = if is_stiff(instance, days) {
        dialect.python_or_r("Radau", "radau")
    } else {
        dialect.python_or_r("DOP853", "lsoda")
    };
    let fillings = [
        single_line(model.title().unwrap_or_default()),
        dialect.number(days),
        dialect.number(step),
        generator.named_values(parameters, instance.parameters()),
        generator.named_values(model.columns(), instance.initial()),
        stages::stages(dialect, instance, &run.spells, days)?,
        generator.curve_support(instance, days),
        dialect.hoisted_definitions(0) + &assignments,
        flows,
        derivatives,
        generator.outputs(),
        method.into(),
    ];
    let template = dialect.python_or_r(include_str!("python.template"), include_str!("r.template"));
    Ok(fill_gaps(template, &fillings))
}

fn fill_gaps(template: &str, fillings: &[String]) -> String {
    let mut text = String::new();
    for (index, fixed_part) in template.split(GAP).enumerate() {
        text += fixed_part;
        if let Some(filling) = fillings.get(index) {
            text += filling;
        }
    }
    text
}

/// Judges by the rates on day 0, with a few individuals in every compartment.
fn is_stiff(instance: &Instance<'_>, days: f64) -> bool {
    let model = instance.model();
    let floor = if model.proportions { 0.01 } else { 1.0 };
    let state: Vec<f64> = instance
        .initial()
        .iter()
        .map(|size| size.max(floor))
        .collect();
    let values = model.graph.values(instance.parameters(), 0.0, &state);
    model.flows.iter().any(|flow| {
        let rate = values[flow.rate.index()].abs();
        flow.from
            .is_some_and(|from| days * rate > STIFFNESS_LIMIT * state[from])
    })
}

/// Writes the parts of a script that follow from the model.
struct Generator<'m> {
    model: &'m Model,
    outline: Outline,
    dialect: ScriptDialect,
}

impl<'m> Generator<'m> {
    fn new(language: Script, model: &'m Model) -> Self {
        let outline = Outline::of(model);
        let input_names = model.inputs().map(|input| &model.input(input).name);
        let defined_names = outline
            .definitions
            .iter()
            .map(|definition| &definition.name);
        let dialect = ScriptDialect::new(language, input_names.chain(defined_names));
        Self {
            model,
            outline,
            dialect,
        }
    }

    /// An entry for each value, with its label and unit as a comment.
    fn named_values<'q>(
        &self,
        quantities: impl Iterator<Item = &'q Quantity>,
        values: &[f64],
    ) -> String {
        let mut entries = Vec::new();
        for (quantity, &value) in quantities.zip(values) {
            let mut comment = quantity.label.clone().unwrap_or_default();
            if let Some(unit) = &quantity.unit {
                comment += &format!(" ({unit})");
            }
            let code = self
                .dialect
                .entry(&quantity.name, &self.dialect.number(value));
            entries.push(ListItem { code, comment });
        }
        self.dialect.list_lines(1, &entries)
    }

    /// The weather that a run of `days` follows, and the function that interpolates points. It is
    /// empty for a model without curves.
    fn curve_support(&self, instance: &Instance<'_>, days: f64) -> String {
        let model = self.model;
        let dialect = &self.dialect;
        if model.curves.is_empty() {
            return String::new();
        }
        // A delayed curve reads the weather outside the days of the run.
        let mut first_day: f64 = 0.0;
        let mut last_day = days;
        for table in model.graph.tables_read(instance.parameters()) {
            first_day = first_day.min(-table.delay());
            last_day = last_day.max(days - table.delay());
        }
        let mut entries = Vec::new();
        for curve in &model.curves {
            if let Some(weather) = &curve.weather {
                let arrays = self.day_and_value_arrays(&weather.points(first_day, last_day));
                let name = &model.column(curve.column).name;
                entries.push(ListItem::uncommented(dialect.entry(name, &arrays)));
            }
        }
        let template = dialect.python_or_r(
            include_str!("python-curves.template"),
            include_str!("r-curves.template"),
        );
        fill_gaps(template, &[dialect.list_lines(1, &entries)])
    }

    fn day_and_value_arrays(&self, points: &[(f64, f64)]) -> String {
        let dialect = &self.dialect;
        let mut days = Vec::new();
        let mut values = Vec::new();
        for &(day, value) in points {
            days.push(dialect.number(day));
            values.push(dialect.number(value));
        }
        dialect.tuple(&format!(
            "{}, {}",
            dialect.array(&days),
            dialect.array(&values)
        ))
    }

    /// The lines that give a variable to each parameter, state and definition.
    fn assignments(&self) -> String {
        let model = self.model;
        let dialect = &self.dialect;
        let mut lines = Vec::new();
        for parameter in &model.parameters {
            let name = &parameter.quantity.name;
            lines.push(dialect.assignment(1, name, &dialect.look_up("values", name)));
        }
        for state in model.columns().take(model.state_count()) {
            let name = &state.name;
            lines.push(dialect.assignment(1, name, &dialect.look_up("state", name)));
        }
        for curve in self.outline.delayed_curves() {
            lines.push(self.curve_function(curve));
        }
        for definition in &self.outline.definitions {
            lines.push(self.definition_line(1, definition));
        }
        lines.join("\n")
    }

    fn follows_weather(&self, name: &str) -> bool {
        let mut curves = self.model.curves.iter();
        curves.any(|curve| curve.follows_weather() && self.model.column(curve.column).name == name)
    }

    fn definition_line(&self, depth: usize, Definition { name, value }: &Definition) -> String {
        let dialect = &self.dialect;
        let code = if self.follows_weather(name) {
            let points = dialect.look_up("WEATHER", name);
            dialect.python_or_r(
                format!("curve(t, *{points}, 0, 0)"),
                format!("curve(t, {points}[[1]], {points}[[2]], 0, 0)"),
            )
        } else if value.names().all(|(used, _)| used == "pi") {
            // A built-in float of Python would raise an error on a division by zero.
            let constant = dialect.print(value).text;
            dialect.python_or_r(format!("np.float64({constant})"), constant)
        } else {
            dialect.print(value).text
        };
        dialect.assignment(depth, name, &code)
    }

    /// The function that gives a delayed curve at any time, with all the definitions that it needs.
    fn curve_function(&self, curve: &str) -> String {
        let dialect = &self.dialect;
        let hoisted_before = dialect.hoisted_count();
        let mut lines = Vec::new();
        for definition in self.outline.definitions_needed_for(curve) {
            lines.push(self.definition_line(2, definition));
        }
        let body = lines.join("\n");
        let hoisted = dialect.hoisted_definitions(hoisted_before);
        let result = dialect.name(curve);
        let function = dialect.curve_function_name(&result);
        dialect.python_or_r(
            format!("    def {function}(t):\n{body}\n        return {result}\n"),
            format!("  {function} <- function(t) {{\n{hoisted}{body}\n    {result}\n  }}"),
        )
    }

    /// The items of the script's list `flow`.
    fn flows(&self) -> String {
        let mut rates = Vec::new();
        for (flow, rate) in self.model.flows.iter().zip(&self.outline.flow_rates) {
            let from = end_name(self.model, flow.from);
            let to = end_name(self.model, flow.to);
            rates.push(ListItem {
                code: self.dialect.print(rate).text,
                comment: format!("{from} -> {to}"),
            });
        }
        self.dialect.list_lines(2, &rates)
    }

    /// A compartment's inflows minus its outflows, as elements of the list `flow`.
    fn net_rate(&self, compartment: usize) -> String {
        let first_index = self.dialect.python_or_r(0, 1);
        let mut inflows = String::new();
        let mut outflows = String::new();
        for (flow, index) in self.model.flows.iter().zip(first_index..) {
            if flow.to == Some(compartment) {
                inflows += &format!(" + flow[{index}]");
            }
            if flow.from == Some(compartment) {
                outflows += &format!(" - flow[{index}]");
            }
        }
        match (inflows + &outflows).trim_start_matches([' ', '+']) {
            "" => "0.0".into(),
            sum => sum.into(),
        }
    }

    /// The rate of change of each state. A tally that ended in our run gets a rate of 0, since its
    /// overflow would stop another solver.
    fn derivatives(&self, run_notes: &[Note]) -> String {
        let has_ended = |tally: &String| {
            let mut notes = run_notes.iter();
            notes.any(|note| matches!(note, Note::TallyEnded { name, .. } if name == tally))
        };
        let mut rates: Vec<String> = (0..self.model.compartments.len())
            .map(|compartment| self.net_rate(compartment))
            .collect();
        for rate in &self.outline.tally_rates {
            rates.push(self.dialect.print(rate).text);
        }

        let mut derivatives = Vec::new();
        for (rate, Quantity { name, .. }) in rates.into_iter().zip(self.model.columns()) {
            derivatives.push(if has_ended(name) {
                let reason = "it has no finite value to the end of this run";
                ListItem {
                    code: "0.0".into(),
                    comment: format!("{name} is held still, because {reason}"),
                }
            } else {
                ListItem {
                    code: rate,
                    comment: name.clone(),
                }
            });
        }
        self.dialect.list_lines(2, &derivatives)
    }

    fn outputs(&self) -> String {
        let mut entries = Vec::new();
        for output in &self.model.outputs {
            let name = &output.quantity.name;
            let entry = self.dialect.entry(name, &self.dialect.name(name));
            entries.push(ListItem::uncommented(entry));
        }
        self.dialect.list_lines(2, &entries)
    }
}
