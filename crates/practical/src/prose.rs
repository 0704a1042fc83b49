//! Markdown as HTML that can neither run script nor fetch anything.

use denguelab_document::markup::escape;
use denguelab_words::say;
use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd, html};

/// How deep lists, quotations and emphasis may lie within each other.
pub(crate) const MAX_DEPTH: usize = 20;

/// HTML that is safe to put in the page.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Html(String);

impl Html {
    /// Raw HTML is shown as text, and an image as its description. A link opens in a new tab, and
    /// only if it leads to the web or to a scenario.
    pub fn from_markdown(markdown: &str) -> Self {
        let events = Parser::new_ext(markdown, Options::ENABLE_TABLES).filter_map(made_safe);
        let mut markup = String::new();
        html::push_html(&mut markup, events);
        Self(markup)
    }

    pub fn from_text(text: &str) -> Self {
        Self(format!("<p>{}</p>", escape(text)))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

pub(crate) fn is_too_deep(markdown: &str) -> bool {
    let mut depth = 0;
    Parser::new(markdown).any(|event| {
        match event {
            Event::Start(_) => depth += 1,
            Event::End(_) => depth -= 1,
            _ => {}
        }
        depth > MAX_DEPTH
    })
}

pub(crate) fn too_deep_message() -> String {
    say!("Lists and quotations can be nested at most {MAX_DEPTH} deep.")
}

fn made_safe(event: Event<'_>) -> Option<Event<'_>> {
    Some(match event {
        Event::Html(text) | Event::InlineHtml(text) => Event::Text(text),
        Event::Start(Tag::HtmlBlock) => Event::Start(Tag::Paragraph),
        Event::End(TagEnd::HtmlBlock) => Event::End(TagEnd::Paragraph),
        Event::Start(Tag::Image { .. }) | Event::End(TagEnd::Image) => return None,
        // The block's language would become a class.
        Event::Start(Tag::CodeBlock(_)) => Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)),
        Event::Start(Tag::Link { dest_url, .. }) => Event::InlineHtml(anchor(&dest_url).into()),
        other => other,
    })
}

fn anchor(address: &str) -> String {
    let is_allowed = ["https://", "http://", "?"]
        .iter()
        .any(|start| address.starts_with(start));
    if is_allowed {
        format!(
            "<a href=\"{}\" target=\"_blank\" rel=\"noopener noreferrer\">",
            escape(address)
        )
    } else {
        "<a>".into()
    }
}
