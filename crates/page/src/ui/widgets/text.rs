//! Small pieces of markup. Users' text only ever becomes text nodes.

use super::term::Term;
use crate::naming::{Segment, segments};
use crate::ui::state::App;
use denguelab_document::chart::{Ink, Stroke};
use denguelab_document::{SYMBOL_MARK, format, glossary};
use leptos::either::{Either, EitherOf3};
use leptos::prelude::*;

/// Text in which backticks mark code, and [`SYMBOL_MARK`] marks names to print as symbols.
#[component]
pub fn RichText(
    #[prop(into)] text: String,
    /// Whether the glossary's terms in it can be tapped for their meaning.
    #[prop(optional)]
    with_glossary: bool,
) -> impl IntoView {
    let symbol_or_text = |segment: Segment| match segment {
        Segment::Marked(name) => Either::Left(view! { <Symbol name=name.to_owned() /> }),
        Segment::Plain(text) => Either::Right(text_with_code(text, with_glossary)),
    };
    segments(&text, SYMBOL_MARK)
        .map(symbol_or_text)
        .collect_view()
}

fn text_with_code(text: &str, with_glossary: bool) -> impl IntoView + use<> {
    let code_or_words = |segment: Segment| match segment {
        Segment::Marked(code) => EitherOf3::A(view! { <code>{code.to_owned()}</code> }),
        Segment::Plain(words) if with_glossary => EitherOf3::B(words_with_terms(words)),
        Segment::Plain(words) => EitherOf3::C(words.to_owned()),
    };
    segments(text, '`').map(code_or_words).collect_view()
}

fn words_with_terms(text: &str) -> impl IntoView + use<> {
    let term_or_words = |(words, meaning): glossary::Piece| match meaning {
        Some(meaning) => Either::Left(view! { <Term meaning>{words}</Term> }),
        None => Either::Right(words),
    };
    glossary::pieces(text)
        .into_iter()
        .map(term_or_words)
        .collect_view()
}

/// A name as a mathematical symbol. Its tooltip is the name as links write it.
#[component]
pub fn Symbol(name: String) -> impl IntoView {
    let (letter, subscript) = format::symbol(&name);
    let is_word = letter.chars().count() > 1;
    let letter = letter.to_owned();
    let subscript = subscript.replace('_', ",");
    view! { <var title=name class:word=is_word>{letter}<sub>{subscript}</sub></var> }
}

/// A short sample of a chart's line, for a legend.
#[component]
pub fn Swatch(stroke: Stroke) -> impl IntoView {
    let is_dark = App::from_context().is_dark;
    let stroke = if stroke.ink == Ink::Black {
        Stroke::solid(Ink::Text)
    } else {
        stroke
    };
    let (dash, gap) = stroke.dashes().unwrap_or((1.0, 0.0));
    let period = dash + gap;
    let style = move || {
        let colour = stroke.ink.css(is_dark.get());
        format!("--ink:{colour};--dash:{dash}px;--repeat:{period}px")
    };
    view! { <span class="swatch" style=style></span> }
}

#[component]
pub fn BulletList(title: String, points: Vec<String>) -> impl IntoView {
    let items = points
        .into_iter()
        .map(|text| view! { <li><RichText text /></li> })
        .collect_view();
    view! {
        <div class="points">
            <strong>{title}</strong>
            <ul>{items}</ul>
        </div>
    }
}
