//! A scenario as a script for SciPy or deSolve.

use super::expression::{Binding, Dialect, Written};
use super::symbols::spelt;
use super::{Outline, flows_of};
use crate::language::syntax::Expression;
use crate::messages::{Failure, Note};
use crate::model::{Action, Forcing, Instance, Model, Quantity};
use crate::numerics::graph::{Binary, Graph, NodeId, Table};
use crate::run::{Spell, simulate};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Script {
    Python,
    R,
}

/// The keywords of both languages, and the names that their templates use beside the model's.
const RESERVED: &str = "False None True and as assert async await break class continue def del elif else except finally for from \
    global if import in is lambda nonlocal not or pass raise return try while with yield function next repeat NA NULL TRUE FALSE \
    Inf NaN NA_integer_ NA_real_ NA_character_ NA_complex_ np abs min max state values flow curve WEATHER";
/// Fastest rate × days past which an explicit method would take too long.
const STIFF: f64 = 1e6;
/// R's parser stops at 50 open brackets, and each level may open two.
const R_DEPTH: usize = 20;

struct Code {
    script: Script,
    /// What each of the model's names is called in the script.
    names: FxHashMap<String, String>,
    /// Deeply nested parts of expressions, which are computed beforehand as `.part1` and so on.
    parts: RefCell<Vec<String>>,
}

impl Dialect for Code {
    fn number(&self, value: f64) -> String {
        format!("{value:?}")
    }

    fn name(&self, name: &str) -> String {
        self.names
            .get(name)
            .map_or(
                if name == "pi" {
                    self.either("np.pi", "pi")
                } else {
                    name
                },
                String::as_str,
            )
            .into()
    }

    fn brackets(&self, inside: &str) -> String {
        format!("({inside})")
    }

    fn operator(&self, op: Binary, _: bool) -> &'static str {
        match op {
            Binary::Add => " + ",
            Binary::Sub => " - ",
            Binary::Mul => " * ",
            _ => " / ",
        }
    }

    fn fraction(&self, _: &str, _: &str) -> Option<String> {
        None
    }

    fn power(&self, base: &str, exponent: Written) -> String {
        format!(
            "{base}{}{}",
            self.either("**", "^"),
            self.operand(exponent, Binding::Atom)
        )
    }

    fn call(&self, function: &str, arguments: &[String]) -> String {
        let function = match (self.script, function) {
            (Script::R, "mod") => "`%%`".into(),
            (Script::R, _) | (_, "abs") => function.into(),
            (_, "atan") => "np.arctan".into(),
            (_, "min" | "max") => format!("np.{function}imum"),
            _ => format!("np.{function}"),
        };
        format!("{function}({})", arguments.join(", "))
    }

    /// Python's own floats raise an error where NumPy's give an infinity, and R's `if` stops at a NaN.
    fn choice(&self, [test, x, y]: [String; 3]) -> String {
        self.either(
            format!("np.float64({x} if {test} else {y})"),
            format!("ifelse({test}, {x}, {y})"),
        )
    }

    fn word(&self, word: &str) -> String {
        format!(
            " {} ",
            self.either(
                word,
                if word == "and" {
                    "&"
                } else if word == "or" {
                    "|"
                } else {
                    word
                }
            )
        )
    }

    /// R has no `a < x < b`, so there `x` is written twice, or computed beforehand if it is long.
    fn comparison(&self, signs: &[&str], sides: Vec<Written>) -> String {
        let is_long = |side: &Written| signs.len() > 1 && side.depth > 2;
        let kept = |side: Written| {
            self.flattened(Written {
                depth: if is_long(&side) { R_DEPTH } else { side.depth },
                ..side
            })
            .text
        };
        let sides: Vec<String> = sides.into_iter().map(kept).collect();
        let pairs = signs.iter().zip(sides.windows(2)).map(|(sign, pair)| {
            self.either(
                format!(" {sign} {}", pair[1]),
                format!("{} {sign} {}", pair[0], pair[1]),
            )
        });
        self.either(sides[0].as_str(), "").to_owned()
            + &pairs.collect::<Vec<_>>().join(self.either("", " & "))
    }

    fn points(&self, points: &[[String; 2]], is_stepped: bool, period: Option<&String>) -> String {
        let [days, values] =
            [0, 1].map(|part| self.list(points.iter().map(|own| own[part].clone()).collect()));
        format!(
            "curve(t, {days}, {values}, {}, {})",
            period.map_or("0", String::as_str),
            u8::from(is_stepped)
        )
    }

    fn curve_at(&self, curve: String, time: &str) -> String {
        format!("{}({time})", self.function_of(&curve))
    }

    fn flattened(&self, part: Written) -> Written {
        if self.script == Script::Python || part.depth < R_DEPTH {
            return part;
        }
        let mut parts = self.parts.borrow_mut();
        parts.push(part.text);
        Written {
            text: format!(".part{}", parts.len()),
            ..Written::default()
        }
    }
}

/// Users' text on one line of a comment.
fn comment(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_control() || c.is_whitespace() {
                ' '
            } else {
                c
            }
        })
        .collect()
}

impl Code {
    fn new(script: Script, model: &Model, outline: &Outline) -> Self {
        let inputs = model.inputs().map(|input| &model.input(input).name);
        let mut taken: FxHashSet<String> = RESERVED.split_whitespace().map(str::to_owned).collect();
        let rename = |name: &String| {
            let letter = |c: char| match spelt(c.encode_utf8(&mut [0; 4])) {
                _ if c.is_ascii() => c.to_string(),
                greek => greek.map_or(format!("u{:x}", u32::from(c)), str::to_owned),
            };
            let mut plain: String = name
                .starts_with('_')
                .then(|| "x".into())
                .into_iter()
                .chain(name.chars().map(letter))
                .collect();
            while !taken.insert(plain.clone()) {
                plain.push('_');
            }
            (name.clone(), plain)
        };
        Self {
            script,
            parts: RefCell::default(),
            names: inputs
                .chain(outline.definitions.iter().map(|own| &own.0))
                .map(rename)
                .collect(),
        }
    }

    /// What the function is called that gives a curve at any time. No name of the model's can be the same.
    fn function_of(&self, curve: &str) -> String {
        format!("{}{curve}", self.either("_", "."))
    }

    fn either<T>(&self, python: T, r: T) -> T {
        if self.script == Script::Python {
            python
        } else {
            r
        }
    }

    fn list(&self, items: Vec<String>) -> String {
        let lines: Vec<String> = items.chunks(12).map(|line| line.join(", ")).collect();
        let inside = lines.join(",\n        ");
        self.either(format!("np.array([{inside}])"), format!("c({inside})"))
    }

    /// The weather that a run of `days` follows, and what reads it and any other points.
    fn curves(&self, instance: &Instance<'_>, days: f64) -> String {
        let model = instance.model();
        let delays: Vec<f64> = model
            .graph
            .tables_read(instance.parameters())
            .iter()
            .map(Table::delay)
            .collect();
        let first_day = delays
            .iter()
            .fold(0.0, |first: f64, delay| first.min(-delay));
        let last_day = delays
            .iter()
            .fold(days, |last: f64, delay| last.max(days - delay));
        let entry = |curve: &Forcing| {
            let (days, values) = curve
                .weather
                .as_ref()?
                .points(first_day, last_day)
                .iter()
                .map(|own| (self.number(own.0), self.number(own.1)))
                .unzip();
            let pair = format!(
                "{}({}, {})",
                self.either("", "list"),
                self.list(days),
                self.list(values)
            );
            Some((
                self.entry(&model.column(curve.column).name, &pair),
                String::new(),
            ))
        };
        let template = self.either(
            include_str!("python-curves.template"),
            include_str!("r-curves.template"),
        );
        let text = || {
            template.replace(
                '§',
                &self.lines(1, model.curves.iter().filter_map(entry).collect()),
            )
        };
        model.curves.first().map_or_else(String::new, |_| text())
    }

    fn entry(&self, name: &str, value: &str) -> String {
        self.either(
            format!("\"{name}\": {value}"),
            format!("\"{name}\" = {value}"),
        )
    }

    /// Items a line each, with their remarks. R allows no comma after the last.
    fn lines(&self, depth: usize, items: Vec<(String, String)>) -> String {
        let (indent, last) = (
            self.either("    ", "  ").repeat(depth),
            items.len().saturating_sub(1),
        );
        let line = |(place, (item, remark)): (usize, &(String, String))| {
            let remark = if remark.trim().is_empty() {
                String::new()
            } else {
                format!("  # {}", comment(remark.trim()))
            };
            format!(
                "{indent}{item}{}{remark}",
                if place == last {
                    self.either(",", "")
                } else {
                    ","
                }
            )
        };
        items
            .iter()
            .enumerate()
            .map(line)
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn table<'q>(&self, quantities: impl Iterator<Item = &'q Quantity>, values: &[f64]) -> String {
        let item = |(quantity, &value): (&Quantity, &f64)| {
            let remark = [
                quantity.label.clone(),
                quantity.unit.as_ref().map(|unit| format!("({unit})")),
            ];
            (
                self.entry(&quantity.name, &self.number(value)),
                remark.into_iter().flatten().collect::<Vec<_>>().join(" "),
            )
        };
        self.lines(1, quantities.zip(values).map(item).collect())
    }

    fn assignment(&self, depth: usize, name: &str, value: &str) -> String {
        let name = self.name(name);
        self.either("    ", "  ").repeat(depth)
            + &self.either(format!("{name} = {value}"), format!("{name} <- {value}"))
    }

    fn definition(&self, model: &Model, name: &str, value: &Expression) -> String {
        if model
            .curves
            .iter()
            .any(|curve| curve.follows_weather() && model.column(curve.column).name == name)
        {
            let points = self.either(
                format!("*WEATHER[\"{name}\"]"),
                format!("WEATHER[[\"{name}\"]][[1]], WEATHER[[\"{name}\"]][[2]]"),
            );
            return format!("curve(t, {points}, 0, 0)");
        }
        let text = self.write(value).text;
        let is_literal = value.names().all(|(used, _)| used == "pi");
        if is_literal {
            self.either(format!("np.float64({text})"), text)
        } else {
            text
        }
    }

    /// The function that gives a delayed curve at any time, with all the definitions that it needs.
    fn curve_function(&self, model: &Model, outline: &Outline, curve: &str) -> String {
        let first_part = self.parts.borrow().len();
        let lines = outline
            .needed_by(curve)
            .into_iter()
            .map(|(name, value)| self.assignment(2, name, &self.definition(model, name, value)));
        let body = lines.collect::<Vec<_>>().join("\n");
        let name = self.name(curve);
        let function = self.function_of(&name);
        self.either(
            format!("    def {function}(t):\n{body}\n        return {name}\n"),
            format!(
                "  {function} <- function(t) {{\n{}{body}\n    {name}\n  }}",
                self.deferred_parts(first_part)
            ),
        )
    }

    fn assignments(&self, model: &Model, outline: &Outline) -> String {
        let look_up = |table: &str, name: &str| {
            self.assignment(
                1,
                name,
                &self.either(
                    format!("{table}[\"{name}\"]"),
                    format!("{table}[[\"{name}\"]]"),
                ),
            )
        };
        let parameters = model
            .parameters
            .iter()
            .map(|parameter| look_up("values", &parameter.quantity.name));
        let states = model
            .columns()
            .take(model.state_count())
            .map(|state| look_up("state", &state.name));
        let functions = outline
            .delayed_curves()
            .into_iter()
            .map(|curve| self.curve_function(model, outline, &curve));
        let definitions = outline
            .definitions
            .iter()
            .map(|(name, value)| self.assignment(1, name, &self.definition(model, name, value)));
        parameters
            .chain(states)
            .chain(functions)
            .chain(definitions)
            .collect::<Vec<_>>()
            .join("\n")
    }

    /// R computes each when it is first needed, so they may come before the names that they use.
    fn deferred_parts(&self, first: usize) -> String {
        self.parts
            .borrow()
            .iter()
            .zip(1..)
            .skip(first)
            .map(|(part, number)| format!("  delayedAssign(\".part{number}\", {part})\n"))
            .collect()
    }

    /// `ended` are the tallies that overflow, which would stop another solver.
    fn rates(&self, model: &Model, outline: &Outline, ended: &[&String]) -> String {
        let term = |(flow, leaves): (usize, bool)| {
            format!(
                "{} flow[{}]",
                if leaves { " -" } else { " +" },
                flow + self.either(0, 1)
            )
        };
        let sum = |compartment: usize| {
            Some(flows_of(model, compartment).map(term).collect::<String>())
                .filter(|sum| !sum.is_empty())
        };
        let sums = (0..model.compartments.len()).map(|own| {
            sum(own).map_or("0.0".into(), |sum| {
                sum.trim_start_matches([' ', '+']).to_owned()
            })
        });
        let rates = sums.chain(outline.tallies.iter().map(|rate| self.write(rate).text));
        let item = |(rate, Quantity { name, .. }): (String, &Quantity)| match ended.contains(&name)
        {
            true => (
                "0.0".into(),
                format!(
                    "{name} is held still, because it has no finite value to the end of this run"
                ),
            ),
            false => (rate, name.clone()),
        };
        self.lines(2, rates.zip(model.columns()).map(item).collect())
    }

    /// One for each of these rising days. The spells are in the order of their starts.
    fn stages(
        &self,
        instance: &Instance<'_>,
        spells: &[Spell],
        days: Vec<f64>,
    ) -> Result<String, Failure> {
        let mut first_days = vec![f64::NAN; instance.measures().len()];
        for spell in spells.iter().rev() {
            first_days[spell.measure] = spell.from;
        }
        let mut coming = spells.iter().peekable();
        let mut acting: Vec<Spell> = Vec::new();
        let mut stages = Vec::new();
        for day in days {
            acting.extend(std::iter::from_fn(|| {
                coming.next_if(|spell| spell.from <= day)
            }));
            acting.retain(|spell| spell.from == day || day < spell.to);
            stages.push((
                self.stage(instance, &acting, &first_days, day)?,
                String::new(),
            ));
        }
        Ok(self.lines(1, stages))
    }

    /// What holds from `day` until the next stage. `first_days` has the day on which each measure first started.
    fn stage(
        &self,
        instance: &Instance<'_>,
        spells: &[Spell],
        first_days: &[f64],
        day: f64,
    ) -> Result<String, Failure> {
        let (model, measures) = (instance.model(), instance.measures());
        let scaled = instance.scaled(
            spells
                .iter()
                .filter(|spell| spell.to > day)
                .map(|spell| &measures[spell.measure]),
        )?;
        let changed = (0..model.parameters.len())
            .filter(|&index| scaled.parameters()[index] != instance.parameters()[index]);
        let values: Vec<String> = changed
            .map(|index| {
                self.entry(
                    &model.parameters[index].quantity.name,
                    &self.number(scaled.parameters()[index]),
                )
            })
            .collect();
        let (mut at_once, mut daily) = (Vec::new(), Vec::new());
        for spell in spells
            .iter()
            .filter(|spell| spell.to > day || !measures[spell.measure].is_gradual())
        {
            let measure = &measures[spell.measure];
            let size = measure
                .length(first_days[spell.measure])
                .map_or(measure.size, |days| {
                    Spell {
                        to: spell.from + days,
                        ..*spell
                    }
                    .pace(measure)
                });
            let (share, number) = if matches!(measure.action, Action::MoveShare(..)) {
                (size, 0.0)
            } else {
                (0.0, size)
            };
            let (end, list) = (
                |end: Option<usize>| end.map_or("", |end| &model.column(end).name),
                self.either("", "list"),
            );
            let transfers = measure.action.transfers().into_iter();
            let moves = transfers.map(|(from, to)| {
                format!(
                    "{list}(\"{}\", \"{}\", {share:?}, {number:?})",
                    end(from),
                    end(to)
                )
            });
            if measure.is_gradual() {
                &mut daily
            } else {
                &mut at_once
            }
            .extend(moves);
        }
        let [values, at_once, daily] = [values, at_once, daily].map(|items| items.join(", "));
        Ok(self.either(
            format!("({day:?}, {{{values}}}, [{at_once}], [{daily}])"),
            format!("list({day:?}, c({values}), list({at_once}), list({daily}))"),
        ))
    }
}

/// The days on which a measure starts or ends, or a rate switches with time.
fn turning_days(instance: &Instance<'_>, spells: &[Spell], days: f64) -> Vec<f64> {
    let (model, mut graph) = (instance.model(), Graph::default());
    let rates: Vec<NodeId> = model
        .flows
        .iter()
        .map(|flow| flow.rate)
        .chain(model.tallies.iter().map(|tally| tally.rate))
        .collect();
    let rates = graph.specialise(&model.graph, &rates, instance.parameters());
    let mut turns = crate::numerics::ode::switch_times(&graph, &rates, days);
    // The script itself stops at each point of the weather.
    let weather = model.curves.iter().filter_map(|own| own.weather.as_ref());
    let points = weather.flat_map(|own| {
        own.points(0.0, days)
            .into_iter()
            .map(|own| own.0)
            .chain(own.afterwards.corners(0.0, days))
    });
    let points: FxHashSet<u64> = points.map(f64::to_bits).collect();
    turns.retain(|&day| day > 1e-9 && !points.contains(&day.to_bits()));
    turns.extend(
        spells
            .iter()
            .flat_map(|spell| [spell.from, spell.to])
            .chain([0.0]),
    );
    turns.retain(|&day| day < days);
    turns.sort_by(f64::total_cmp);
    turns.dedup();
    turns
}

fn is_stiff(instance: &Instance<'_>, days: f64) -> bool {
    let model = instance.model();
    let state: Vec<f64> = instance
        .initial()
        .iter()
        .map(|value| value.max(if model.proportions { 0.01 } else { 1.0 }))
        .collect();
    let values = model.graph.values(instance.parameters(), 0.0, &state);
    model.flows.iter().any(|flow| {
        flow.from
            .is_some_and(|from| days * values[flow.rate.index()].abs() > STIFF * state[from])
    })
}

/// A script that prints the run as CSV, with a row each `step` days.
pub fn script(
    script: Script,
    instance: &Instance<'_>,
    days: f64,
    step: f64,
) -> Result<String, Failure> {
    let (model, run) = (instance.model(), simulate(instance, &[days])?);
    let outline = Outline::of(model);
    let code = Code::new(script, model, &outline);
    let ended: Vec<&String> = run
        .notes
        .iter()
        .filter_map(|note| {
            if let Note::TallyEnded { name, .. } = note {
                Some(name)
            } else {
                None
            }
        })
        .collect();
    let end = |end: Option<usize>| end.map_or("", |end| &model.column(end).name);
    let flows = model.flows.iter().zip(&outline.flows).map(|(flow, rate)| {
        (
            code.write(rate).text,
            format!("{} -> {}", end(flow.from), end(flow.to)),
        )
    });
    let outputs = model.outputs.iter().map(|own| {
        (
            code.entry(&own.quantity.name, &code.name(&own.quantity.name)),
            String::new(),
        )
    });
    let (assignments, flows, rates) = (
        code.assignments(model, &outline),
        code.lines(2, flows.collect()),
        code.rates(model, &outline, &ended),
    );
    // These fill the template's gaps in turn.
    let fillings = [
        comment(model.title().unwrap_or_default()),
        code.number(days),
        code.number(step),
        code.table(
            model.parameters.iter().map(|own| &own.quantity),
            instance.parameters(),
        ),
        code.table(model.columns(), instance.initial()),
        code.stages(
            instance,
            &run.spells,
            turning_days(instance, &run.spells, days),
        )?,
        code.curves(instance, days),
        code.deferred_parts(0) + &assignments,
        flows,
        rates,
        code.lines(2, outputs.collect()),
        if is_stiff(instance, days) {
            code.either("Radau", "radau")
        } else {
            code.either("DOP853", "lsoda")
        }
        .into(),
        String::new(),
    ];
    let template = code.either(include_str!("python.template"), include_str!("r.template"));
    Ok(template
        .split('§')
        .zip(fillings)
        .map(|(text, filling)| text.to_owned() + &filling)
        .collect())
}
