//! What helps with a first model: a text to start from, and a short guide.

use crate::ui::widgets::Rich;
use denguelab_words::tr;
use leptos::prelude::*;

/// The text that a new model starts from.
pub fn starter() -> String {
    let [title, beta, gamma, s, i, r] = [
        tr!("My model"),
        tr!("Transmission rate"),
        tr!("Recovery rate"),
        tr!("Susceptible"),
        tr!("Infectious"),
        tr!("Recovered"),
    ];
    format!(
        "title \"{title}\"\ndays 150\n\nparam beta = 0.5 in 0..2 \"{beta}\"\nparam gamma = 0.25 in 0.01..1 \"{gamma}\"\n\n\
         state S = 990 \"{s}\"\ninfected I = 10 \"{i}\"\nstate R = 0 \"{r}\"\nlet N = S + I + R\n\nS => I : beta*S*I/N\nI -> R : gamma*I\n"
    )
}

#[component]
pub fn Guide() -> impl IntoView {
    let lines = [
        (
            "param beta = 0.5 in 0..2",
            tr!("A parameter, with the range of its slider. A label in quotation marks may follow."),
        ),
        ("state S = 990", tr!("A compartment, with its value on day 0.")),
        ("infected I = 10 strain 1", tr!("An infected compartment. The strain may be left out.")),
        ("let N = S + I + R", tr!("A name for an expression.")),
        ("S => I : beta*S*I/N", tr!("New infections a day. R₀ counts these.")),
        ("I -> R : gamma*I", tr!("Any other flow. Leave one end empty for births or deaths.")),
        ("tally cases = 0 : beta*S*I/N", tr!("A running total.")),
        ("output attack = R/N", tr!("A quantity to draw.")),
        ("period 365", tr!("Needed for R₀ when a rate changes with the day `t`.")),
        ("measure m : scale beta by 0.5 on 20 for 30", tr!("A control measure.")),
        ("diffuse I : 0.1", tr!("Movement in km² a day, for the Space view.")),
        (
            "+ - * / ^ exp log sqrt sin cos abs min max if(a < b, x, y)",
            tr!("What expressions are made of. `#` starts a comment."),
        ),
    ];
    let row = |(line, meaning): (&'static str, &'static str)| view! { <dt><code>{line}</code></dt> <dd><Rich text=meaning /></dd> };
    view! { <section class="card"><h2>{tr!("A short guide to the language")}</h2> <dl class="guide">{lines.into_iter().map(row).collect_view()}</dl></section> }
}
