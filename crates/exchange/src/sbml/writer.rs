//! Writes a system as SBML level 3, version 2. Each flow is a reaction.

use super::MARK_NAMESPACE;
use super::mathml::RELATIONS;
use crate::expression::{Expression, Operator, Term};
use crate::identifiers::{Identifiers, in_ascii, single_line};
use crate::infix::number;
use crate::system::{Ends, Mark, Role, System, Variable};
use indexmap::IndexSet;

const HEADER: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">"#;
const DAY: &str = r#"<unitDefinition id="day"><listOfUnits><unit kind="second" exponent="1" scale="0" multiplier="86400"/></listOfUnits></unitDefinition>"#;
const TIME: &str =
    r#"<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>"#;

pub fn write(system: &System) -> String {
    let identifiers = Identifiers::new(system, in_ascii);
    let mut compartment = String::from("population");
    while system
        .variables
        .keys()
        .any(|name| identifiers.of(name) == compartment)
    {
        compartment.push('_');
    }
    let writer = Writer {
        system,
        identifiers,
        compartment,
    };
    let title = system
        .title
        .as_deref()
        .map(name_attribute)
        .unwrap_or_default();
    let compartment = format!(
        r#"<compartment id="{}" spatialDimensions="3" size="1" units="dimensionless" constant="true"/>"#,
        writer.compartment
    );
    let lines = [
        HEADER.into(),
        format!(r#"  <model{title} timeUnits="day" substanceUnits="item" extentUnits="item">"#),
        notes(system),
        annotation(&system.marks),
        list("UnitDefinitions", &[DAY.into()]),
        list("Compartments", &[compartment]),
        list("Species", &writer.each(Writer::species)),
        list("Parameters", &writer.each(Writer::parameter)),
        list("Rules", &writer.each(Writer::rule)),
        list("Reactions", &writer.reactions()),
        "  </model>\n</sbml>\n".into(),
    ];
    let lines: Vec<String> = lines.into_iter().filter(|line| !line.is_empty()).collect();
    lines.join("\n")
}

fn escaped(text: &str) -> String {
    let text = single_line(text).replace(['\u{fffe}', '\u{ffff}'], "");
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

fn name_attribute(name: &str) -> String {
    format!(r#" name="{}""#, escaped(name))
}

fn list(kind: &str, members: &[String]) -> String {
    if members.is_empty() {
        return String::new();
    }
    format!(
        "    <listOf{kind}>\n      {}\n    </listOf{kind}>",
        members.join("\n      ")
    )
}

fn notes(system: &System) -> String {
    let mut paragraphs = String::new();
    for text in system
        .warnings
        .iter()
        .chain(&system.about)
        .chain(&system.citations)
    {
        paragraphs += &format!("      <p>{}</p>\n", escaped(text));
    }
    if paragraphs.is_empty() {
        return paragraphs;
    }
    format!(
        "    <notes><body xmlns=\"http://www.w3.org/1999/xhtml\">\n{paragraphs}    </body></notes>"
    )
}

fn annotation(marks: &[Mark]) -> String {
    if marks.is_empty() {
        return String::new();
    }
    let marks: Vec<String> = marks
        .iter()
        .map(|mark| format!("<mark>{mark}</mark>"))
        .collect();
    format!(
        r#"<annotation><marks xmlns="{MARK_NAMESPACE}">{}</marks></annotation>"#,
        marks.concat()
    )
}

fn is_species(variable: &Variable) -> bool {
    variable.is_state() && variable.mark != Some(Mark::Tally)
}

struct Writer<'s> {
    system: &'s System,
    identifiers: Identifiers,
    /// The identifier of the one SBML compartment.
    compartment: String,
}

impl Writer<'_> {
    fn each(&self, element: fn(&Self, &str, &Variable) -> Option<String>) -> Vec<String> {
        let variables = self.system.variables.iter();
        variables
            .filter_map(|(name, variable)| element(self, name, variable))
            .collect()
    }

    fn element(&self, tag: &str, name: &str, attributes: &str, content: &str) -> String {
        let variable = &self.system.variables[name];
        let id = self.identifiers.of(name);
        let label = variable
            .label
            .as_deref()
            .map(name_attribute)
            .unwrap_or_default();
        // Our units are free text, and SBML's are not.
        let unit = variable.unit.as_deref().map(escaped);
        let unit = unit.map(|unit| {
            format!(r#"<notes><p xmlns="http://www.w3.org/1999/xhtml">{unit}</p></notes>"#)
        });
        let content = unit.unwrap_or_default() + &annotation(variable.mark.as_slice()) + content;
        format!(r#"<{tag} id="{id}"{label} {attributes}>{content}</{tag}>"#)
    }

    fn species(&self, name: &str, variable: &Variable) -> Option<String> {
        let initial = variable
            .role
            .initial()
            .filter(|_| is_species(variable))?
            .as_number()?;
        let attributes = format!(
            r#"compartment="{}" initialAmount="{}" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false""#,
            self.compartment,
            number(initial)
        );
        Some(self.element("species", name, &attributes, ""))
    }

    fn parameter(&self, name: &str, variable: &Variable) -> Option<String> {
        let attributes = match &variable.role {
            _ if is_species(variable) || variable.is_flow() => return None,
            Role::Constant(value) => {
                format!(r#"value="{}" constant="true""#, number(value.as_number()?))
            }
            Role::State { initial, .. } => format!(
                r#"value="{}" constant="false""#,
                number(initial.as_number()?)
            ),
            _ => r#"constant="false""#.into(),
        };
        Some(self.element("parameter", name, &attributes, ""))
    }

    fn rule(&self, name: &str, variable: &Variable) -> Option<String> {
        let (tag, value) = match &variable.role {
            Role::Rule(value) if !variable.is_flow() => ("assignmentRule", value),
            Role::State { rate, .. } if !is_species(variable) => ("rateRule", rate),
            _ => return None,
        };
        Some(format!(
            r#"<{tag} variable="{}">{}</{tag}>"#,
            self.identifiers.of(name),
            self.math(value)
        ))
    }

    fn reactions(&self) -> Vec<String> {
        let flows = self.system.flows().unwrap_or_default();
        flows
            .into_iter()
            .filter_map(|(name, ends)| self.reaction(name, ends))
            .collect()
    }

    fn reaction(&self, name: &str, ends: Ends<'_>) -> Option<String> {
        let rate = self.system.variables[name].role.initial()?;
        let mut content = String::new();
        for (kind, end) in [("Reactants", ends.from), ("Products", ends.to)] {
            if let Some(end) = end {
                let species = self.identifiers.of(end);
                content += &format!(
                    r#"<listOf{kind}><speciesReference species="{species}" stoichiometry="1" constant="true"/></listOf{kind}>"#
                );
            }
        }
        let mut modifiers = String::new();
        for used in rate.names().into_iter().collect::<IndexSet<&str>>() {
            if is_species(&self.system.variables[used])
                && ![ends.from, ends.to].contains(&Some(used))
            {
                modifiers += &format!(
                    r#"<modifierSpeciesReference species="{}"/>"#,
                    self.identifiers.of(used)
                );
            }
        }
        if !modifiers.is_empty() {
            content += &format!("<listOfModifiers>{modifiers}</listOfModifiers>");
        }
        content += &format!("<kineticLaw>{}</kineticLaw>", self.math(rate));
        Some(self.element("reaction", name, r#"reversible="false""#, &content))
    }

    fn math(&self, expression: &Expression) -> String {
        format!(
            r#"<math xmlns="http://www.w3.org/1998/Math/MathML">{}</math>"#,
            self.content(expression)
        )
    }

    fn content(&self, expression: &Expression) -> String {
        match expression.term() {
            Term::Number(value) => match number(*value).split_once('e') {
                Some((mantissa, exponent)) => {
                    format!(r#"<cn type="e-notation">{mantissa}<sep/>{exponent}</cn>"#)
                }
                None => format!("<cn>{value}</cn>"),
            },
            Term::Name(name) => format!("<ci>{}</ci>", self.identifiers.of(name)),
            Term::Time => TIME.into(),
            Term::Apply(operator, operands) => {
                let operands: Vec<String> = operands
                    .iter()
                    .map(|operand| self.content(operand))
                    .collect();
                application(*operator, &operands)
            }
        }
    }
}

fn application(operator: Operator, operands: &[String]) -> String {
    let apply = |name: &str, operands: &str| format!("<apply><{name}/>{operands}</apply>");
    let name = match (operator, operands) {
        (Operator::If, [test, yes, no]) => {
            return format!(
                "<piecewise><piece>{yes}{test}</piece><otherwise>{no}</otherwise></piecewise>"
            );
        }
        (Operator::Function("mod"), [dividend, divisor]) => {
            let quotient = apply("floor", &apply("divide", &operands.concat()));
            let multiple = apply("times", &format!("{divisor}{quotient}"));
            return apply("minus", &format!("{dividend}{multiple}"));
        }
        (Operator::Add, _) => "plus",
        (Operator::Negate, _) => "minus",
        (Operator::Multiply, _) => "times",
        (Operator::Divide, _) => "divide",
        (Operator::Power, _) => "power",
        (Operator::And, _) => "and",
        (Operator::Or, _) => "or",
        (Operator::Function("log"), _) => "ln",
        (Operator::Function("log10"), _) => "log",
        (Operator::Function("sqrt"), _) => "root",
        (Operator::Function("atan"), _) => "arctan",
        (Operator::Function(function), _) => function,
        (Operator::Compare(sign), _) => {
            let relation = RELATIONS.into_iter().find(|(_, listed)| *listed == sign);
            relation.map_or("eq", |(name, _)| name)
        }
        (Operator::If | Operator::RateOf | Operator::At, _) => {
            unreachable!("a model's system has no such term")
        }
    };
    apply(name, &operands.concat())
}
