//! Formulas for R₀ as MathML.
//!
//! A circuit is a set of infected compartments that can all infect one another. R₀ is the largest
//! of the circuits' reproduction numbers.

use denguelab_core::Symbolic;
use denguelab_core::formula::{Formula, NamedQuantity, StrongComponent};
use denguelab_document::format::{number, reproduction};
use denguelab_document::markup::escape;
use denguelab_words::tr;

/// The most names that get a definition.
const MAX_DEFINITIONS: usize = 24;

/// A circuit (compartments that can all infect one another) with the subscript of its symbol R.
pub struct LabelledCircuit<'a> {
    pub subscript: String,
    pub circuit: &'a StrongComponent,
}

/// Wraps MathML in a `math` element.
///
/// The page's styles draw each square root's sign. Without a font for mathematics, as on many
/// phones, the browser's sign would not stretch, and would seem to cover the numerator alone.
pub fn math_element(mathml: &str) -> String {
    let spoken = tr!("the square root of");
    let root_start = format!("<mrow class='root'><mtext class='unseen'>{spoken}</mtext>");
    let content = mathml
        .replace("<msqrt>", &root_start)
        .replace("</msqrt>", "</mrow>");
    format!("<math displaystyle='true'>{content}</math>")
}

/// A chain of equal sides. Each is a separate element, so that the line can break between them.
pub fn equation(sides: &[String]) -> String {
    let mut elements = String::new();
    for (index, side) in sides.iter().enumerate() {
        let sign = if index == 0 {
            ""
        } else {
            "<mo form='infix'>=</mo>"
        };
        elements += &math_element(&format!("{sign}{side}"));
    }
    format!("<div class='formula'>{elements}</div>")
}

/// The equation `symbol = expression = value`, or `symbol = value` if there is no expression.
pub fn evaluated_equation(symbol: String, expression: Option<&Symbolic>, value: String) -> String {
    match expression {
        Some(expression) => equation(&[symbol, expression.mathml(), value]),
        None => equation(&[symbol, value]),
    }
}

pub fn number_element(value: f64) -> String {
    format!("<mn>{}</mn>", escape(&number(value, 4)))
}

/// R with a subscript, and with a bar if it is that of the seasonally averaged model.
pub fn reproduction_symbol(formula: &Formula, subscript: &str) -> String {
    let letter = if formula.is_averaged {
        "<mi class='mean'>R</mi>"
    } else {
        "<mi>R</mi>"
    };
    format!("<msub>{letter}<mn>{subscript}</mn></msub>")
}

/// The circuits from the largest down. If all have one formula, the first stands for them as R₀.
pub fn ranked_circuits(formula: &Formula) -> Vec<LabelledCircuit<'_>> {
    let circuits = &formula.circuits;
    let Some(first) = circuits.first() else {
        return Vec::new();
    };
    let text = |circuit: &StrongComponent| circuit.formula.as_ref().map(Symbolic::to_string);
    let is_like_first =
        |circuit: &StrongComponent| circuit.formula.is_some() && text(circuit) == text(first);
    if circuits.len() == 1 || circuits.iter().all(is_like_first) {
        return vec![LabelledCircuit {
            subscript: "0".into(),
            circuit: first,
        }];
    }

    let is_one_per_strain = circuits.iter().all(|circuit| {
        let of_same_strain = circuits
            .iter()
            .filter(|other| other.strain == circuit.strain);
        circuit.strain.is_some() && of_same_strain.count() == 1
    });
    let mut ranked = Vec::new();
    for (index, circuit) in circuits.iter().enumerate() {
        let subscript = match circuit.strain {
            Some(strain) if is_one_per_strain && strain > 0 => strain.to_string(),
            _ => format!("({})", index + 1),
        };
        ranked.push(LabelledCircuit { subscript, circuit });
    }
    // In single precision, circuits that differ only by rounding keep their order.
    ranked.sort_by(|a, b| (b.circuit.value as f32).total_cmp(&(a.circuit.value as f32)));
    ranked
}

/// A circuit's symbol, its formula if it has one, and its value.
pub fn circuit_equation(formula: &Formula, labelled: &LabelledCircuit<'_>) -> String {
    let symbol = reproduction_symbol(formula, &labelled.subscript);
    let value = format!("<mn>{}</mn>", escape(&reproduction(labelled.circuit.value)));
    evaluated_equation(symbol, labelled.circuit.formula.as_ref(), value)
}

/// R₀ and the formula of its largest circuit, if that has one.
pub fn headline(formula: &Formula) -> Option<String> {
    let circuits = ranked_circuits(formula);
    let largest = circuits
        .first()
        .filter(|largest| largest.circuit.formula.is_some())?;
    let mut equations = String::new();
    if circuits.len() > 1 {
        equations += &maximum_equation(formula, &circuits);
    }
    equations += &circuit_equation(formula, largest);
    Some(format!("<div class='formulas'>{equations}</div>"))
}

/// The equation R₀ = max(R₁, …, Rₙ).
fn maximum_equation(formula: &Formula, circuits: &[LabelledCircuit<'_>]) -> String {
    let mut subscripts: Vec<&str> = circuits
        .iter()
        .map(|labelled| labelled.subscript.as_str())
        .collect();
    subscripts.sort_by_key(|subscript| (subscript.len(), *subscript));
    let mut symbols: Vec<String> = subscripts
        .iter()
        .map(|subscript| reproduction_symbol(formula, subscript))
        .collect();
    if symbols.len() > 3 {
        symbols.splice(1..symbols.len() - 1, ["<mi>…</mi>".into()]);
    }
    let arguments = symbols.join("<mo>,</mo>");
    let maximum =
        format!("<mi>max</mi><mo stretchy='false'>(</mo>{arguments}<mo stretchy='false'>)</mo>");
    equation(&[reproduction_symbol(formula, "0"), maximum])
}

/// What the names in a formula stand for.
pub fn definitions(formula: &Formula) -> Option<String> {
    if formula.names.is_empty() {
        return None;
    }
    let lines: String = formula
        .names
        .iter()
        .take(MAX_DEFINITIONS)
        .map(definition)
        .collect();
    Some(format!("<div class='formulas names'>{lines}</div>"))
}

/// A name with no formula is a value of the disease-free state.
fn definition(named: &NamedQuantity) -> String {
    let mut sides = Vec::new();
    if let Some(symbol) = Symbolic::parse(&named.name) {
        sides.push(symbol.mathml());
    }
    let mut value = number_element(named.value);
    match &named.formula {
        Some(expression) => sides.push(expression.mathml()),
        None => {
            let remark = tr!("without disease");
            value += &format!("<mspace width='0.4em'/><mtext>{remark}</mtext>");
        }
    }
    sides.push(value);
    equation(&sides)
}
