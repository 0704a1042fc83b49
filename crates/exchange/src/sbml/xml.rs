//! Reads XML within limits. A DTD is refused, so no entity is expanded and nothing is fetched.

use crate::limits;
use crate::refusal::{Reason, Refusal};
use roxmltree::{Document, Node};

pub fn parse(file: &str) -> Result<Document<'_>, Refusal> {
    check_limits(file)?;
    Document::parse(file).map_err(|error| Reason::BadXml(error.to_string()).into())
}

/// The parser recurses into elements, and compares all pairs of attributes and of namespaces.
fn check_limits(file: &str) -> Result<(), Refusal> {
    // The namespaces that each open element declares.
    let mut open_elements: Vec<usize> = Vec::new();
    let mut rest = file;
    while let Some((_, markup)) = rest.split_once('<') {
        let other_markup = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")];
        let mut other_markup = other_markup.into_iter();
        if let Some((inside, end)) =
            other_markup.find_map(|(start, end)| Some((markup.strip_prefix(start)?, end)))
        {
            rest = inside.split_once(end).map_or("", |(_, after)| after);
            continue;
        }
        let (tag, attribute_count) = tag_at(markup);
        rest = &markup[tag.len()..];
        if tag.starts_with('/') {
            open_elements.pop();
            continue;
        }
        open_elements.push(tag.matches("xmlns").count());
        if open_elements.len() > limits::DEPTH {
            return Err(Reason::TooDeep.into());
        }
        if attribute_count.max(open_elements.iter().sum()) > limits::ATTRIBUTES {
            return Err(Reason::BadXml(format!("> {} attributes", limits::ATTRIBUTES)).into());
        }
        if tag.ends_with('/') {
            open_elements.pop();
        }
    }
    Ok(())
}

/// The text up to the `>` that ends a tag, and the number of its attributes.
fn tag_at(markup: &str) -> (&str, usize) {
    let mut quote = None;
    let mut attribute_count = 0;
    for (offset, byte) in markup.bytes().enumerate() {
        match (quote, byte) {
            (None, b'>') => return (&markup[..offset], attribute_count),
            (None, b'"' | b'\'') => {
                quote = Some(byte);
                attribute_count += 1;
            }
            _ if quote == Some(byte) => quote = None,
            _ => {}
        }
    }
    (markup, attribute_count)
}

/// Finds the line of an element without counting from the start each time.
pub struct Lines {
    ends: Vec<usize>,
}

impl Lines {
    pub fn new(file: &str) -> Self {
        let ends = file.match_indices('\n').map(|(offset, _)| offset).collect();
        Self { ends }
    }

    pub fn of(&self, element: Node<'_, '_>) -> usize {
        1 + self
            .ends
            .partition_point(|&end| end < element.range().start)
    }
}

pub fn tag<'a>(element: Node<'a, '_>) -> &'a str {
    element.tag_name().name()
}

pub fn children<'a, 'x>(parent: Node<'a, 'x>) -> impl Iterator<Item = Node<'a, 'x>> {
    parent.children().filter(Node::is_element)
}

pub fn child<'a, 'x>(parent: Node<'a, 'x>, name: &str) -> Option<Node<'a, 'x>> {
    children(parent).find(|element| tag(*element) == name)
}

/// The members of a `listOf…` element.
pub fn list<'a, 'x>(parent: Node<'a, 'x>, name: &str) -> Vec<Node<'a, 'x>> {
    let lists = children(parent).filter(|element| tag(*element) == name);
    let members = lists.flat_map(children);
    members
        .filter(|member| !matches!(tag(*member), "notes" | "annotation"))
        .collect()
}

pub fn flag(element: Node<'_, '_>, name: &str) -> Option<bool> {
    Some(matches!(element.attribute(name)?.trim(), "true" | "1"))
}

pub fn required<'a>(element: Node<'a, '_>, name: &str) -> Result<&'a str, Refusal> {
    element
        .attribute(name)
        .ok_or_else(|| malformed(element, name))
}

pub fn number(element: Node<'_, '_>, name: &str) -> Result<Option<f64>, Refusal> {
    let parsed = element.attribute(name).map(|text| text.trim().parse());
    parsed.transpose().map_err(|_| malformed(element, name))
}

fn malformed(element: Node<'_, '_>, attribute: &str) -> Refusal {
    let line = element.document().text_pos_at(element.range().start).row;
    Reason::Malformed(format!("{} {attribute}", tag(element))).at(line as usize)
}
