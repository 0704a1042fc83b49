//! A practical's title and its sections, each a list of prose and fenced blocks.

use super::fields::Fenced;
use crate::mistake::Mistake;
use crate::prose::{MAX_DEPTH, too_deep_message};
use denguelab_words::tr;
use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, Options, Parser, Tag};
use std::ops::Range;

const VERSION: &str = "1";

#[derive(Default)]
pub struct Outline<'t> {
    pub title: Option<String>,
    pub sections: Vec<Section<'t>>,
}

#[derive(Default)]
pub struct Section<'t> {
    pub line: usize,
    pub title: String,
    pub blocks: Vec<Block<'t>>,
}

pub enum Block<'t> {
    Prose(&'t str),
    Scenario(Fenced),
    Question(Fenced),
}

/// An element that lies in no other, with all the text in it.
struct Element<'t> {
    tag: Tag<'t>,
    span: Range<usize>,
    line: usize,
    text: String,
}

/// The language of a fenced block, in lower case.
fn language(tag: &Tag<'_>) -> Option<String> {
    match tag {
        Tag::CodeBlock(CodeBlockKind::Fenced(language)) => Some(language.trim().to_lowercase()),
        _ => None,
    }
}

fn top_elements(markdown: &str) -> Result<Vec<Element<'_>>, Mistake> {
    let line_ends: Vec<usize> = markdown
        .match_indices('\n')
        .map(|(offset, _)| offset)
        .collect();
    let options = Options::ENABLE_YAML_STYLE_METADATA_BLOCKS | Options::ENABLE_TABLES;
    let mut elements: Vec<Element<'_>> = Vec::new();
    let mut depth = 0;
    for (event, span) in Parser::new_ext(markdown, options).into_offset_iter() {
        let line = 1 + line_ends.partition_point(|&end| end < span.start);
        match event {
            Event::Start(tag) => {
                depth += 1;
                if depth > MAX_DEPTH {
                    return Err(Mistake::new(line, too_deep_message()));
                } else if depth == 1 {
                    elements.push(Element {
                        tag,
                        span,
                        line,
                        text: String::new(),
                    });
                } else if matches!(language(&tag).as_deref(), Some("scenario" | "question")) {
                    let reason = tr!(
                        "A scenario or a question cannot be inside a list or a quotation. Remove the spaces before it."
                    );
                    return Err(Mistake::new(line, reason));
                }
            }
            Event::End(_) => depth -= 1,
            Event::Text(text) | Event::Code(text) | Event::InlineHtml(text) => {
                if let Some(element) = elements.last_mut() {
                    element.text += &text;
                }
            }
            _ => {}
        }
    }
    Ok(elements)
}

/// A file that names no version is of the first.
fn check_version(front_matter: &Element<'_>) -> Result<(), Mistake> {
    for (index, line) in front_matter.text.lines().enumerate() {
        if line
            .strip_prefix("practical:")
            .is_some_and(|version| version.trim() != VERSION)
        {
            let reason = tr!("This practical was made by a newer version of Dengue Lab.");
            return Err(Mistake::new(front_matter.line + 1 + index, reason));
        }
    }
    Ok(())
}

/// Whether code that is neither a scenario nor a question was meant to be one.
fn has_fields(element: &Element<'_>) -> bool {
    ["ask:", "predict:", "link:"]
        .iter()
        .any(|field| element.text.starts_with(field))
}

impl<'t> Outline<'t> {
    pub fn read(markdown: &'t str) -> Result<Self, Mistake> {
        let mut outline = Self::default();
        let mut section = Section {
            line: 1,
            ..Section::default()
        };
        let mut prose_start = 0;
        for element in top_elements(markdown)? {
            let language = language(&element.tag);
            let is_prose = match &element.tag {
                Tag::MetadataBlock(_) => element.span.start > 0,
                Tag::Heading { level, .. } => *level > HeadingLevel::H2,
                _ => !matches!(language.as_deref(), Some("scenario" | "question")),
            };
            if is_prose && has_fields(&element) {
                let reason = tr!(
                    "These lines must be in a fenced block that is named `scenario` or `question`."
                );
                return Err(Mistake::new(element.line, reason));
            } else if is_prose {
                continue;
            }
            section.add_prose(&markdown[prose_start..element.span.start]);
            prose_start = element.span.end;
            match element.tag {
                Tag::MetadataBlock(_) => check_version(&element)?,
                Tag::Heading {
                    level: HeadingLevel::H1,
                    ..
                } if outline.title.is_none() => outline.title = Some(element.text),
                Tag::Heading { .. } => section = outline.next_section(section, element),
                _ if language.as_deref() == Some("scenario") => {
                    section
                        .blocks
                        .push(Block::Scenario(Fenced::read(element.line, &element.text)));
                }
                _ => section
                    .blocks
                    .push(Block::Question(Fenced::read(element.line, &element.text))),
            }
        }
        section.add_prose(&markdown[prose_start..]);
        if !section.blocks.is_empty() || !section.title.is_empty() {
            outline.sections.push(section);
        }
        Ok(outline)
    }

    /// Ends a section and starts that of a heading. Prose before the first heading introduces it.
    fn next_section(&mut self, ended: Section<'t>, heading: Element<'_>) -> Section<'t> {
        let mut next = Section {
            line: heading.line,
            title: heading.text,
            blocks: Vec::new(),
        };
        let is_only_prose = ended
            .blocks
            .iter()
            .all(|block| matches!(block, Block::Prose(_)));
        if ended.title.is_empty() && is_only_prose {
            next.blocks = ended.blocks;
        } else {
            self.sections.push(ended);
        }
        next
    }
}

impl<'t> Section<'t> {
    fn add_prose(&mut self, markdown: &'t str) {
        if !markdown.trim().is_empty() {
            self.blocks.push(Block::Prose(markdown));
        }
    }
}
