//! A short guide to the model language.

use crate::ui::widgets::RichText;
use denguelab_words::tr;
use leptos::prelude::*;

#[component]
pub fn Guide() -> impl IntoView {
    let entry = |(code, meaning): (&'static str, &'static str)| {
        view! {
            <dt><code>{code}</code></dt>
            <dd><RichText text=meaning /></dd>
        }
    };
    view! {
        <section class="card">
            <details>
                <summary><h2>{tr!("A short guide to the language")}</h2></summary>
                <dl class="guide">{examples().into_iter().map(entry).collect_view()}</dl>
            </details>
        </section>
    }
}

/// Each is a line of a model and its meaning.
fn examples() -> [(&'static str, &'static str); 17] {
    [
        (
            "dI/dt = beta*S*I/N - gamma*I",
            tr!("An equation, written as in a published paper. Lines may be in any order."),
        ),
        (
            "beta = 0.5 in 0..2",
            tr!(
                "A parameter, with the range of its slider. A label in quotation marks may follow."
            ),
        ),
        ("N = S + I + R", tr!("A name for an expression.")),
        (
            "I(0) = 10",
            tr!("An initial value. If you give none, it is 0."),
        ),
        (
            "infected E, I strain 1",
            tr!("The infected compartments. The strain is optional."),
        ),
        (
            "time years",
            tr!("The unit of the rates and of `t`, if it is not days."),
        ),
        (
            "S => I : beta*S*I/N",
            tr!(
                "A flow of new infections. It replaces a term in each of two equations. R₀ counts these flows."
            ),
        ),
        (
            "I -> R : gamma*I",
            tr!("Any other flow. Leave one end empty for births or deaths."),
        ),
        (
            "index k = 1..4",
            tr!(
                "With this index, a line with `I[k]` represents four lines, and `sum(k, I[k])` adds the four values."
            ),
        ),
        (
            "hump(x, top) = x*(top - x)",
            tr!("A function that you define."),
        ),
        (
            "tally cases = 0 : beta*S*I/N",
            tr!("A tally: a cumulative total."),
        ),
        ("output attack = R/N", tr!("A quantity to draw.")),
        (
            "period 365",
            tr!("Needed for R₀ when a rate changes with the day `t`."),
        ),
        (
            "curve T = 15: 25.1, 196: 28.4 repeats",
            tr!("Days with their values, or a formula of `t`. Real weather data can replace it."),
        ),
        (
            "measure m : scale beta by 0.5 on 20 for 30",
            tr!("A control measure."),
        ),
        (
            "diffuse I : 0.1",
            tr!("Movement (diffusion) in km² per day, for the Space view."),
        ),
        (
            "+ - * / ^ exp log sqrt sin cos tanh abs min max mod floor if(a < x < b, y, z)",
            tr!("The operators and functions for expressions. `#` starts a comment."),
        ),
    ]
}
