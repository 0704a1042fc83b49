//! Writes a system as odin code. Comments keep the labels and the marks.

use crate::identifiers::{Identifiers, avoiding, in_ascii, single_line};
use crate::infix::{Language, Printer};
use crate::system::{Role, System, Variable};

/// The words of odin, of R, and of the C that odin writes.
const RESERVED: &str = "t time step dt i j k l i5 i6 i7 i8 dim deriv initial update output config \
    user parameter pi state dstatedt internal TRUE FALSE NULL NA NaN Inf if else for in while repeat \
    function next break auto case char const continue default do double enum extern float goto int \
    long register return short signed sizeof static struct switch typedef union unsigned void volatile";
const RESERVED_PREFIXES: [&str; 9] = [
    "_",
    "odin_",
    "offset_",
    "delay_",
    "interpolate_",
    "dim_",
    "deriv_",
    "initial_",
    "output_",
];

fn legal_name(name: &str) -> String {
    let name = avoiding(RESERVED, in_ascii(name));
    if RESERVED_PREFIXES
        .iter()
        .any(|prefix| name.starts_with(prefix))
    {
        format!("x_{name}")
    } else {
        name
    }
}

pub fn write(system: &System) -> String {
    let printer = Printer {
        language: Language::R,
        identifiers: Identifiers::new(system, legal_name),
        time: "t".into(),
    };
    let mut heading = String::new();
    for text in system
        .title
        .iter()
        .chain(&system.warnings)
        .chain(&system.about)
        .chain(&system.citations)
    {
        heading += &format!("# {}\n", single_line(text));
    }
    for mark in &system.marks {
        heading += &format!("# [{mark}]\n");
    }
    let mut rates = String::new();
    let mut rules = String::new();
    let mut initial_values = String::new();
    let mut parameters = String::new();
    let varying = system.varying(Default::default()).unwrap_or_default();
    for (key, variable) in &system.variables {
        let name = printer.identifiers.of(key);
        let comment = comment(variable);
        match &variable.role {
            Role::State { initial, rate } => {
                rates += &format!("deriv({name}) <- {}{comment}\n", printer.print(rate));
                initial_values += &format!("initial({name}) <- {}\n", printer.print(initial));
            }
            Role::Constant(value) => {
                parameters += &format!("{name} <- user({}){comment}\n", printer.print(value))
            }
            Role::Rule(value) => {
                let section = if varying.contains(key) {
                    &mut rules
                } else {
                    &mut parameters
                };
                *section += &format!("{name} <- {}{comment}\n", printer.print(value));
                if variable.is_output {
                    *section += &format!("output({name}) <- TRUE\n");
                }
            }
            Role::Curve { .. } | Role::Inexpressible(_) => {
                unreachable!("a model's system has no such role")
            }
        }
    }
    let sections = [heading, rates, rules, initial_values, parameters];
    let sections: Vec<String> = sections
        .into_iter()
        .filter(|section| !section.is_empty())
        .collect();
    sections.join("\n")
}

fn comment(variable: &Variable) -> String {
    let unit = variable.unit.as_ref().map(|unit| format!("({unit})"));
    let mark = variable.mark.map(|mark| format!("[{mark}]"));
    let parts: Vec<String> = [variable.label.clone(), unit, mark]
        .into_iter()
        .flatten()
        .collect();
    if parts.is_empty() {
        return String::new();
    }
    format!("  # {}", single_line(&parts.join(" ")))
}
