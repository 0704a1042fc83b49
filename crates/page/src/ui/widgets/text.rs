//! Small pieces of markup. Users' text only ever becomes text nodes.

use super::term::Term;
use crate::ui::state::App;
use denguelab_document::chart::{Ink, Stroke};
use denguelab_document::{SYMBOL_MARK, format, glossary};
use leptos::either::{Either, EitherOf3};
use leptos::prelude::*;

/// Text in which backticks set off code, and [`SYMBOL_MARK`] names to print as symbols.
#[component]
pub fn Rich(
    #[prop(into)] text: String,
    /// Whether the terms in it explain themselves.
    #[prop(optional)]
    explains: bool,
) -> impl IntoView {
    let term = |(words, meaning): glossary::Piece| match meaning {
        Some(meaning) => Either::Left(view! { <Term meaning>{words}</Term> }),
        None => Either::Right(words),
    };
    let piece = |(place, piece): (usize, &str)| match piece.to_owned() {
        code if place % 2 == 1 => EitherOf3::A(view! { <code>{code}</code> }),
        words if explains => EitherOf3::B(
            glossary::pieces(&words)
                .into_iter()
                .map(term)
                .collect_view(),
        ),
        words => EitherOf3::C(words),
    };
    let part = |(place, part): (usize, &str)| match part.to_owned() {
        name if place % 2 == 1 => Either::Left(view! { <Symbol name /> }),
        words => Either::Right(words.split('`').enumerate().map(piece).collect_view()),
    };
    text.split(SYMBOL_MARK).enumerate().map(part).collect_view()
}

/// A name as a mathematical symbol. Its tooltip is the name as links write it.
#[component]
pub fn Symbol(name: String) -> impl IntoView {
    let (letter, subscript) = format::symbol(&name);
    let (is_word, letter, subscript) = (
        letter.chars().count() > 1,
        letter.to_owned(),
        subscript.replace('_', ","),
    );
    view! { <var title=name class:word=is_word>{letter}<sub>{subscript}</sub></var> }
}

/// A short stretch of a chart's line.
#[component]
pub fn Swatch(stroke: Stroke) -> impl IntoView {
    let dark = App::here().dark;
    let stroke = if stroke.ink == Ink::Black {
        Stroke::solid(Ink::Text)
    } else {
        stroke
    };
    let (dash, gap) = stroke.dashes().unwrap_or((1.0, 0.0));
    let style = move || {
        format!(
            "--ink:{};--dash:{dash}px;--repeat:{}px",
            stroke.ink.css(dark.get()),
            dash + gap
        )
    };
    view! { <span class="swatch" style=style></span> }
}

#[component]
pub fn Points(title: String, points: Vec<String>) -> impl IntoView {
    let points = points
        .into_iter()
        .map(|text| view! { <li><Rich text /></li> })
        .collect_view();
    view! { <div class="points"><strong>{title}</strong> <ul>{points}</ul></div> }
}
