//! R₀, large, with a sentence on what it means.

use super::state::App;
use super::text::rich;
use crate::ui::prelude::*;
use crate::{format, words};

pub fn headline(app: App) -> AnyView {
    let r0 = memo(move || app.headline.read().as_ref().map(|headline| headline.r0));
    let at_start = memo(move || Some(app.headline.read().as_ref()?.at_start.as_ref()?.0));
    let meaning = live(move || match (&*app.headline.read(), &*app.no_r0.read()) {
        (Some(headline), _) => {
            let (verdict, meaning) = words::headline(headline);
            let strain = |&(strain, r0): &(u32, f64)| say!("Strain {strain}: {}", format::reproduction(r0));
            let strains = headline.strains.iter().filter(|_| headline.strains.len() > 1).map(strain);
            let tags = strains
                .chain(headline.seasonal.then(|| tr!("With seasons").into()))
                .chain(headline.has_measures.then(|| tr!("Without the measures").into()))
                .map(|tag| view! { <span class="tag">{tag}</span> })
                .collect_view();
            view! { <p class="verdict">{verdict} {tags}</p> <p>{rich(&meaning)}</p> }
        }
        (None, Some(reason)) => view! { <p>{rich(reason)}</p> },
        (None, None) if app.is_stale() => {
            view! { <p>{tr!("There is no R₀ until the problem below is put right.")}</p> }
        }
        (None, None) => view! { <p>{tr!("Starting…")}</p> },
    });
    let look_for = live(move || {
        let preset = app.sheet.read().as_ref()?.preset.clone()?;
        Some(view! { <p class="look-for"><strong>{tr!("What to look for. ")}</strong>{preset.remark}</p> })
    });
    view! {
        <section class="headline card" aria-label=tr!("Basic reproduction number")>
            <div class="numbers" class:old=follow(move || !app.refusal.read().is_empty() || app.live.interruption.read().is_some())>
                <div class="r0" class:above=follow(move || r0.get().is_some_and(|r0| r0 > 1.0))>
                    <span class="name">"R"<sub>"0"</sub></span>
                    <span class="value" data-testid="r0">{live(move || format::reproduction(r0.get().unwrap_or(f64::NAN)))}</span>
                </div>
                {live(move || at_start.get().map(start_number))}
            </div>
            <div class="meaning">{meaning}</div>
            {look_for}
        </section>
    }
}

fn start_number(number: f64) -> AnyView {
    let is_above = number > 1.0;
    view! {
        <div class="r0 start" class:above=is_above>
            <span class="name">{tr!("On day 0")}</span>
            <span class="value" data-testid="at-start">{format::reproduction(number)}</span>
        </div>
    }
}
