//! Lines of MathML about R₀.

use denguelab_core::Symbolic;
use denguelab_core::formula::{Circuit, Formula, Named};
use denguelab_document::format::{number, reproduction};
use denguelab_document::markup::escape;
use denguelab_words::tr;

/// The most names that are spelt out.
const MOST_NAMES: usize = 24;

/// The page's styles draw each root's sign. Without a font for mathematics, as on many phones, a browser's own would
/// not stretch, and would seem to hold the numerator alone.
pub fn math(inner: &str) -> String {
    let opening = format!(
        "<mrow class='root'><mtext class='unseen'>{}</mtext>",
        tr!("the square root of")
    );
    format!(
        "<math displaystyle='true'>{}</math>",
        inner
            .replace("<msqrt>", &opening)
            .replace("</msqrt>", "</mrow>")
    )
}

/// Sides that are equal, each in an element of its own so that the line can break between them.
pub fn equation(sides: impl IntoIterator<Item = String>) -> String {
    let side = |(place, inner): (usize, String)| {
        math(&if place == 0 {
            inner
        } else {
            format!("<mo form='infix'>=</mo>{inner}")
        })
    };
    format!(
        "<div class='formula'>{}</div>",
        sides.into_iter().enumerate().map(side).collect::<String>()
    )
}

pub fn figure(value: f64) -> String {
    format!("<mn>{}</mn>", escape(&number(value, 4)))
}

/// R with a subscript, and with a bar if it is that of the averaged model.
pub fn reproduction_symbol(formula: &Formula, subscript: &str) -> String {
    let letter = if formula.is_averaged {
        "<mi class='mean'>R</mi>"
    } else {
        "<mi>R</mi>"
    };
    format!("<msub>{letter}<mn>{subscript}</mn></msub>")
}

/// The circuits, each with its subscript, from the largest down. If all have one formula, one stands for them.
pub fn ranked(formula: &Formula) -> Vec<(String, &Circuit)> {
    let (all, text) = (&formula.circuits, |own: &Circuit| {
        own.formula.as_ref().map(Symbolic::to_string)
    });
    if all.len() == 1
        || all
            .iter()
            .all(|own| own.formula.is_some() && text(own) == text(&all[0]))
    {
        return Vec::from_iter(all.first().map(|own| ("0".into(), own)));
    }
    let is_by_strain = all.iter().all(|own| {
        own.strain.is_some()
            && all
                .iter()
                .filter(|other| other.strain == own.strain)
                .count()
                == 1
    });
    let subscript =
        |place: usize, own: &Circuit| match own.strain.filter(|&strain| is_by_strain && strain > 0)
        {
            Some(strain) => strain.to_string(),
            None => format!("({})", place + 1),
        };
    let mut named: Vec<_> = all
        .iter()
        .enumerate()
        .map(|(place, own)| (subscript(place, own), own))
        .collect();
    named.sort_by(|a, b| (b.1.value as f32).total_cmp(&(a.1.value as f32)));
    named
}

/// A circuit's symbol, its formula if it has one, and its value.
pub fn circuit_line(formula: &Formula, (subscript, circuit): &(String, &Circuit)) -> String {
    let value = format!("<mn>{}</mn>", escape(&reproduction(circuit.value)));
    equation(
        [
            Some(reproduction_symbol(formula, subscript)),
            circuit.formula.as_ref().map(Symbolic::mathml),
            Some(value),
        ]
        .into_iter()
        .flatten(),
    )
}

/// R₀ and the formula of its largest circuit, if that has one.
pub fn headline(formula: &Formula) -> Option<String> {
    let circuits = ranked(formula);
    let largest = circuit_line(
        formula,
        circuits.first().filter(|own| own.1.formula.is_some())?,
    );
    let mut subscripts: Vec<&str> = circuits.iter().map(|own| own.0.as_str()).collect();
    subscripts.sort_by_key(|own| (own.len(), *own));
    let mut symbols: Vec<String> = subscripts
        .iter()
        .map(|own| reproduction_symbol(formula, own))
        .collect();
    if symbols.len() > 3 {
        symbols.splice(1..symbols.len() - 1, ["<mi>…</mi>".into()]);
    }
    let maximum = format!(
        "<mi>max</mi><mo stretchy='false'>(</mo>{}<mo stretchy='false'>)</mo>",
        symbols.join("<mo>,</mo>")
    );
    let whole =
        (circuits.len() > 1).then(|| equation([reproduction_symbol(formula, "0"), maximum]));
    Some(format!(
        "<div class='formulas'>{}{largest}</div>",
        whole.unwrap_or_default()
    ))
}

/// What the names in a formula stand for.
pub fn definitions(formula: &Formula) -> Option<String> {
    let line = |own: &Named| {
        let value = if own.formula.is_some() {
            figure(own.value)
        } else {
            format!(
                "{}<mspace width='0.4em'/><mtext>{}</mtext>",
                figure(own.value),
                tr!("without disease")
            )
        };
        let sides = [
            Symbolic::parse(&own.name).as_ref().map(Symbolic::mathml),
            own.formula.as_ref().map(Symbolic::mathml),
            Some(value),
        ];
        equation(sides.into_iter().flatten())
    };
    let lines: String = formula.names.iter().take(MOST_NAMES).map(line).collect();
    (!lines.is_empty()).then(|| format!("<div class='formulas names'>{lines}</div>"))
}
