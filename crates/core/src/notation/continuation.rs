//! A model's text, rewritten to go on from the end of a tracked series.

use super::expression::Dialect;
use super::plain::Plain;
use super::text::quoted;
use crate::analysis::track::{Process, Season, turnover_routes};
use crate::language::Compilation;
use crate::language::syntax::{Expression, Line, Role, Statement, Term};
use crate::messages::rounded;
use crate::model::{Input, Instance, Model, Span, YEAR};

/// The digits of a number in the new text.
const DIGITS: usize = 5;
/// The relative error allowed in the new text's rates.
const TOLERANCE: f64 = 1e-3;
/// The days on which those are checked.
const CHECKED_DAYS: [f64; 4] = [0.25, 47.25, 200.25, 500.25];

/// The text with births and deaths added, for a model in which nothing renews the susceptible.
/// `None` for any other model.
pub fn with_turnover(model: &Model, lifespan_years: f64, comment: &str) -> Option<String> {
    let routes = turnover_routes(model);
    if routes.is_empty() {
        return None;
    }
    let name = |compartment: usize| {
        let quantity = model.column(compartment);
        match &quantity.element {
            Some(element) => Plain.element(&element.family, &element.subscripts),
            None => quantity.name.clone(),
        }
    };
    let lifespan = rounded(lifespan_years * YEAR / model.time_unit(), DIGITS);
    let mut text = format!("{}\n\n# {comment}\n", model.text().trim_end());
    for route in routes {
        let [dying, newborn] = route.map(name);
        text += &format!("{dying} -> {newborn} : {dying}/{lifespan}\n");
    }
    Some(text)
}

/// How a parameter goes on drifting from a day, which becomes day 0.
#[derive(Clone, Debug)]
pub struct Continuation<'a> {
    pub parameter: usize,
    pub day: f64,
    /// With `day` as its day 0.
    pub season: Season,
    /// The parts of the anomaly, which is added to the parameter's logarithm, and their values on that day.
    pub processes: [Process; 2],
    pub anomalies: [f64; 2],
    /// The new text's title, and the paragraph that it adds.
    pub title: &'a str,
    pub about: &'a str,
}

impl Continuation<'_> {
    /// The text of the model of `instance`, with its time shifted and its parameter multiplied by the
    /// drift. Its `measure` lines become `offer` lines, since their days are past.
    ///
    /// `None` if the rewritten rates are not the intended ones at `state`.
    pub fn text(&self, instance: &Instance<'_>, state: &[f64]) -> Option<String> {
        let model = instance.model();
        let drift_name = unused_name(model, "drift");
        let mut rewriter = Rewriter {
            model,
            factors: self.factors(instance, &drift_name)?,
            shift: self.day / model.time_unit(),
            edits: Vec::new(),
        };
        let lines = Compilation::of(model).lines;
        for line in &lines {
            rewriter.visit_line(line, &lines, self.title);
        }
        let text = rewriter.apply() + &self.added_lines(model, &drift_name);
        self.has_intended_rates(&text, instance, state)?
            .then_some(text)
    }

    /// The name of each parameter that follows the drifting one, with what multiplies it.
    fn factors(&self, instance: &Instance<'_>, drift_name: &str) -> Option<Vec<(String, String)>> {
        let input = Input::Parameter(self.parameter);
        let doubled = instance.with(input, 2.0 * instance.value(input)).ok()?;
        let mut factors = Vec::new();
        for (index, parameter) in instance.model().parameters().iter().enumerate() {
            let before = instance.parameters()[index];
            let after = doubled.parameters()[index];
            if after == before {
                continue;
            }
            let factor = match rounded((after / before).log2(), DIGITS).as_str() {
                "1" => drift_name.to_owned(),
                exponent => format!("{drift_name}^({exponent})"),
            };
            factors.push((parameter.quantity.written_name().to_owned(), factor));
        }
        Some(factors)
    }

    /// The model's period in days, if that is about a year, and otherwise a year.
    fn year_of(instance: &Instance<'_>) -> f64 {
        instance
            .period()
            .filter(|days| (days - YEAR).abs() < 6.0)
            .unwrap_or(YEAR)
    }

    fn added_lines(&self, model: &Model, drift_name: &str) -> String {
        let in_unit = |days: f64| rounded(days / model.time_unit(), 9);
        let year = Instance::new(model, &[]).map_or(YEAR, |instance| Self::year_of(&instance));
        let mut terms = Vec::new();
        for (&anomaly, process) in self.anomalies.iter().zip(self.processes) {
            let decay_time = rounded(process.decay_days / model.time_unit(), DIGITS);
            terms.push(format!("{}*exp(-t/{decay_time})", signed(anomaly)));
        }
        for (coefficients, cycles) in self.season.harmonics.iter().zip(1..) {
            for (coefficient, wave) in coefficients.iter().zip(["cos", "sin"]) {
                terms.push(format!(
                    "{}*{wave}({}*pi*t/{})",
                    signed(*coefficient),
                    2 * cycles,
                    in_unit(year)
                ));
            }
        }

        let mut lines = format!("\nabout {}\n", quoted(self.about));
        if model.title().is_none() {
            lines += &format!("title {}\n", quoted(self.title));
        }
        if model.period.is_none() {
            lines += &format!("period {}\n", in_unit(year));
        }
        let exponent = terms.join("\n    ");
        let exponent = exponent.trim_start_matches("+ ");
        lines + &format!("let {drift_name} = exp(\n    {exponent})\n")
    }

    fn has_intended_rates(
        &self,
        text: &str,
        instance: &Instance<'_>,
        state: &[f64],
    ) -> Option<bool> {
        let new_model = Model::parse(text).ok()?;
        let mut changes = Vec::new();
        for (index, parameter) in instance.model().parameters().iter().enumerate() {
            let input = Input::Parameter(index);
            if instance.is_set(input) {
                changes.push((
                    new_model.input_named(&parameter.quantity.name)?,
                    instance.value(input),
                ));
            }
        }
        let new_instance = Instance::new(&new_model, &changes).ok()?;
        let year = Self::year_of(instance);
        if new_instance
            .period()
            .is_none_or(|period| (period - year).abs() > TOLERANCE)
        {
            return Some(false);
        }

        let input = Input::Parameter(self.parameter);
        for day in CHECKED_DAYS {
            let parts = self.anomalies.iter().zip(self.processes);
            let anomaly: f64 = parts
                .map(|(value, process)| value * process.decay(day))
                .sum();
            let factor = (self.season.at_phase(day / year) + anomaly).exp();
            let drifted = instance.with(input, factor * instance.value(input)).ok()?;
            let intended = gross_rates(&drifted, self.day + day, state);
            let written = gross_rates(&new_instance, day, state);
            let agrees = |(intended, written): (&f64, &f64)| {
                (intended - written).abs() <= TOLERANCE * intended.abs()
            };
            if intended.len() != written.len() || !intended.iter().zip(&written).all(agrees) {
                return Some(false);
            }
        }
        Some(true)
    }
}

/// A number as a term of a sum.
fn signed(number: f64) -> String {
    let sign = if number < 0.0 { "-" } else { "+" };
    format!("{sign} {}", rounded(number.abs(), DIGITS))
}

/// Each compartment's inflow and outflow, and then the rate of each tally.
fn gross_rates(instance: &Instance<'_>, day: f64, compartments: &[f64]) -> Vec<f64> {
    let model = instance.model();
    let mut state = compartments.to_vec();
    state.resize(model.state_count(), 0.0);
    let values = model.graph.values(instance.parameters(), day, &state);
    let mut rates = vec![0.0; 2 * model.compartments().len()];
    for flow in model.flows() {
        for (side, end) in [flow.to, flow.from].into_iter().enumerate() {
            if let Some(compartment) = end {
                rates[2 * compartment + side] += values[flow.rate.index()];
            }
        }
    }
    rates.extend(
        model
            .tallies()
            .iter()
            .map(|tally| values[tally.rate.index()]),
    );
    rates
}

fn unused_name(model: &Model, wanted: &str) -> String {
    let is_word_part = |character: char| character.is_alphanumeric() || character == '_';
    let mut name = wanted.to_owned();
    while model
        .text()
        .split(|character| !is_word_part(character))
        .any(|word| word == name)
    {
        name += "2";
    }
    name
}

/// New text for a stretch of one line, in which `{}` stands for the old.
struct Edit {
    span: Span,
    template: String,
}

struct Rewriter<'a> {
    model: &'a Model,
    factors: Vec<(String, String)>,
    /// In the text's unit of time.
    shift: f64,
    edits: Vec<Edit>,
}

impl Rewriter<'_> {
    fn edit(&mut self, span: Span, template: String) {
        // The flows of a list of sources share one rate.
        if self.edits.iter().all(|edit| edit.span != span) {
            self.edits.push(Edit { span, template });
        }
    }

    fn visit_line(&mut self, line: &Line, lines: &[Line], title: &str) {
        let is_parameter = |name: &str| {
            let mut parameters = self.model.parameters().iter();
            parameters.any(|parameter| parameter.quantity.written_name() == name)
        };
        let expression = match &line.statement {
            Statement::Flow(_, rate) => Some(&**rate),
            Statement::Function(function) => Some(&function.body),
            Statement::Equation(equation) => equation.value.as_ref(),
            Statement::Definition(defined) if !is_parameter(&defined.name.text) => {
                defined.value.as_ref()
            }
            Statement::Declaration(declared) => match declared.role {
                Role::Tally => declared.rate.as_ref(),
                Role::Let | Role::Output | Role::Curve => declared.value.as_ref(),
                _ => None,
            },
            Statement::Measure(measure) if !measure.is_offer => {
                self.replace_line_start(measure.name.span, "offer ");
                None
            }
            Statement::Title(span, _) => {
                let whole_line = Span {
                    column: 1,
                    length: usize::MAX,
                    ..*span
                };
                self.edit(
                    whole_line,
                    format!("title {}", quoted(title).replace("{}", "")),
                );
                None
            }
            _ => None,
        };
        let has_own_time = matches!(&line.statement, Statement::Function(function)
            if !function.is_of_time() && function.parameters.iter().any(|name| name == "t"));
        if let Some(expression) = expression {
            self.visit_expression(expression, lines, !has_own_time);
        }
    }

    fn replace_line_start(&mut self, next: Span, text: &str) {
        let span = Span {
            column: 1,
            length: next.column - 1,
            ..next
        };
        self.edit(span, text.into());
    }

    fn visit_expression(&mut self, expression: &Expression, lines: &[Line], shifts_time: bool) {
        let kept_times = times_of_shifted_functions(expression, lines);
        let shift = rounded(self.shift, 12);
        for (term, span) in &expression.terms {
            let name = match term {
                Term::Name(name) => name,
                Term::Element(element) => &element.text,
                Term::Sum(_, summand) => {
                    self.visit_expression(summand, lines, shifts_time);
                    continue;
                }
                Term::Points { all, .. } => {
                    for &day in all.iter().skip(1).step_by(2) {
                        let written = Plain.print(&expression.part(day)).text;
                        let shifted = written
                            .parse()
                            .map_or(f64::NAN, |day: f64| day - self.shift);
                        self.edit(expression.span_of(day), rounded(shifted, 12));
                    }
                    continue;
                }
                _ => continue,
            };
            if name == "t" && shifts_time && !kept_times.contains(span) {
                self.edit(*span, format!("({{}} + {shift})"));
            } else if let Some((_, factor)) =
                self.factors.iter().find(|(drifting, _)| drifting == name)
            {
                self.edit(*span, format!("({{}}*{factor})"));
            }
        }
    }

    fn apply(mut self) -> String {
        let mut lines: Vec<Vec<char>> = self
            .model
            .text()
            .trim_end()
            .split('\n')
            .map(|line| line.chars().collect())
            .collect();
        // From right to left, so that the columns of the other edits stay valid.
        self.edits
            .sort_by_key(|edit| std::cmp::Reverse(edit.span.column));
        for Edit { span, template } in self.edits {
            let Some(line) = lines.get_mut(span.line - 1) else {
                continue;
            };
            let start = (span.column - 1).min(line.len());
            let end = start.saturating_add(span.length).min(line.len());
            let old: String = line[start..end].iter().collect();
            line.splice(start..end, template.replace("{}", &old).chars());
        }
        lines
            .iter()
            .flat_map(|line| line.iter().chain(&['\n']))
            .collect()
    }
}

/// Where `t` is given to a curve or to a function of time. Those are shifted where they are defined.
fn times_of_shifted_functions(expression: &Expression, lines: &[Line]) -> Vec<Span> {
    let is_shifted = |name: &str| {
        !lines.iter().any(|line| {
            matches!(&line.statement,
            Statement::Function(function) if function.name.text == name && !function.is_of_time())
        })
    };
    let mut spans = Vec::new();
    for (term, _) in &expression.terms {
        let arguments = match term {
            Term::At(_, time) => vec![*time],
            Term::Call(name, arguments) if is_shifted(name) => arguments.clone(),
            _ => continue,
        };
        for argument in arguments {
            spans.extend(expression.part(argument).names().map(|(_, span)| span));
        }
    }
    spans
}
