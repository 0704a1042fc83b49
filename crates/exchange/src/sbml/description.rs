//! What an SBML file says in words: names, notes, sources and units.

use super::MARK_NAMESPACE;
use super::xml::{child, children, list, number, tag};
use crate::identifiers::single_line;
use crate::refusal::{Reason, Refusal};
use crate::system::Mark;
use roxmltree::Node;
use std::collections::HashMap;

const SECONDS_PER_DAY: f64 = 86_400.0;
const MAX_PARAGRAPHS: usize = 12;
const PARAGRAPH_LENGTH: usize = 2000;
const LABEL_LENGTH: usize = 200;

fn shortened(text: &str, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

/// The element's name, if that says more than its identifier.
pub fn label(element: Node<'_, '_>) -> Option<String> {
    let name = single_line(element.attribute("name")?);
    (!name.is_empty() && element.attribute("id") != Some(&name))
        .then(|| shortened(&name, LABEL_LENGTH))
}

/// The paragraphs of the element's notes. Long notes end in an ellipsis.
pub fn notes(element: Node<'_, '_>) -> Vec<String> {
    let mut texts = vec![String::new()];
    for node in child(element, "notes").iter().flat_map(Node::descendants) {
        if matches!(
            tag(node),
            "p" | "div" | "li" | "tr" | "pre" | "h1" | "h2" | "h3"
        ) {
            texts.push(String::new());
        }
        let is_code = node
            .parent()
            .is_some_and(|parent| matches!(tag(parent), "style" | "script"));
        if let Some(last) = texts.last_mut()
            && node.is_text()
            && !is_code
        {
            *last += node.text().unwrap_or_default();
        }
    }
    let paragraphs = texts
        .iter()
        .map(|text| shortened(&single_line(text), PARAGRAPH_LENGTH));
    let mut paragraphs: Vec<String> = paragraphs.filter(|text| !text.is_empty()).collect();
    if paragraphs.len() > MAX_PARAGRAPHS {
        paragraphs.truncate(MAX_PARAGRAPHS);
        paragraphs.push("…".into());
    }
    paragraphs
}

pub fn short_note(element: Node<'_, '_>) -> Option<String> {
    let text = notes(element).join(" ");
    (!text.is_empty()).then(|| shortened(&text, LABEL_LENGTH))
}

/// The publications that the model's MIRIAM annotation names.
pub fn citations(model: Node<'_, '_>) -> Vec<String> {
    let mut citations = Vec::new();
    let annotations = child(model, "annotation");
    let qualifiers = annotations.iter().flat_map(Node::descendants);
    for qualifier in qualifiers.filter(|node| tag(*node) == "isDescribedBy") {
        let attributes = children(qualifier)
            .flat_map(children)
            .flat_map(|item| item.attributes());
        for resource in attributes.filter(|attribute| attribute.name() == "resource") {
            let address = shortened(resource.value(), LABEL_LENGTH);
            // Curators also list the disease and the organism there.
            let is_ontology = address.contains("identifiers.org/")
                && !["pubmed", "doi", "arxiv", "isbn"]
                    .iter()
                    .any(|kind| address.contains(kind));
            if !is_ontology && !citations.contains(&address) && citations.len() < MAX_PARAGRAPHS {
                citations.push(address);
            }
        }
    }
    citations
}

pub fn marks(element: Node<'_, '_>) -> Vec<Mark> {
    let annotations = child(element, "annotation").into_iter().flat_map(children);
    let ours = annotations.filter(|node| node.tag_name().namespace() == Some(MARK_NAMESPACE));
    ours.flat_map(children)
        .filter_map(|mark| Mark::parse(mark.text()?.trim()))
        .collect()
}

/// One factor of a unit: (size × kind)^exponent.
struct UnitFactor<'a> {
    kind: &'a str,
    size: f64,
    exponent: f64,
}

pub struct Units<'a> {
    by_id: HashMap<&'a str, Vec<UnitFactor<'a>>>,
}

impl<'a> Units<'a> {
    pub fn of(model: Node<'a, '_>) -> Result<Self, Refusal> {
        let mut by_id = HashMap::new();
        for definition in list(model, "listOfUnitDefinitions") {
            let mut factors = Vec::new();
            for unit in list(definition, "listOfUnits")
                .into_iter()
                .take(MAX_PARAGRAPHS)
            {
                let scale = number(unit, "scale")?.unwrap_or(0.0);
                factors.push(UnitFactor {
                    kind: unit.attribute("kind").unwrap_or_default(),
                    size: number(unit, "multiplier")?.unwrap_or(1.0) * 10_f64.powf(scale),
                    exponent: number(unit, "exponent")?.unwrap_or(1.0),
                });
            }
            by_id.insert(definition.attribute("id").unwrap_or_default(), factors);
        }
        Ok(Self { by_id })
    }

    /// The length in days of the unit of time with this identifier, if it has one.
    pub fn days_in(&self, id: &str) -> Result<Option<f64>, Refusal> {
        let Some(factors) = self.by_id.get(id) else {
            return Ok((id == "second").then_some(1.0 / SECONDS_PER_DAY));
        };
        match factors[..] {
            [
                UnitFactor {
                    kind: "second",
                    size,
                    exponent: 1.0,
                },
            ] if size > 0.0 && size.is_normal() => Ok(Some(size / SECONDS_PER_DAY)),
            []
            | [
                UnitFactor {
                    kind: "dimensionless",
                    ..
                },
            ] => Ok(None),
            _ => Err(Reason::Malformed(format!("unitDefinition {id}")).into()),
        }
    }

    /// A unit as it is shown beside a value, such as `1/day`.
    pub fn text(&self, id: &str) -> Option<String> {
        let Some(factors) = self.by_id.get(id) else {
            return (id != "dimensionless").then(|| shortened(id, LABEL_LENGTH));
        };
        let mut numerator = Vec::new();
        let mut denominator = String::new();
        for factor in factors {
            if factor.kind == "dimensionless" || factor.exponent == 0.0 {
                continue;
            } else if factor.exponent > 0.0 {
                numerator.push(factor.text());
            } else {
                denominator += &format!("/{}", factor.text());
            }
        }
        if numerator.is_empty() {
            return (!denominator.is_empty()).then(|| format!("1{denominator}"));
        }
        Some(numerator.join(" ") + &denominator)
    }
}

impl UnitFactor<'_> {
    /// Without the sign of its exponent.
    fn text(&self) -> String {
        let base = match (self.kind, self.size) {
            ("second", 60.0) => "minute".into(),
            ("second", 3600.0) => "hour".into(),
            ("second", SECONDS_PER_DAY) => "day".into(),
            ("second", 604_800.0) => "week".into(),
            ("second", 31_536_000.0 | 31_557_600.0) => "year".into(),
            (kind, 1.0) => shortened(kind, LABEL_LENGTH),
            (kind, size) => format!(
                "({} {})",
                crate::infix::number(size),
                shortened(kind, LABEL_LENGTH)
            ),
        };
        match self.exponent.abs() {
            1.0 => base,
            exponent => format!("{base}^{exponent}"),
        }
    }
}
