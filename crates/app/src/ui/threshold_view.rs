//! The Threshold view: the numbers around R₀, and where they come from.

use super::canvas::{chart, key};
use super::reactive::{live, memo};
use super::state::App;
use super::text::{button, symbol, with_code};
use super::threshold_curve::curve_card;
use crate::figures::threshold::{effective_chart, orbit_chart};
use crate::{format, words};
use denguelab_scenario::View;
use denguelab_scenario::page::{Headline, ThresholdPicture};
use leptos::prelude::*;

/// The most infected compartments whose matrices are printed.
const LARGEST_MATRIX: usize = 40;

/// Whether the view has something to show: no picture is better than one beside a model without R₀.
fn applies(app: App) -> Memo<bool> {
    memo(move || app.threshold.read().is_some() && app.no_r0.read().is_none())
}

pub fn lead(app: App) -> AnyView {
    let applies = applies(app);
    let reason = live(move || {
        let reason = app.no_r0.get()?;
        Some(view! {
            <section class="card empty">
                <p role="alert">{with_code(&reason)}</p>
                {button("", "See the outbreak instead", move || super::show(app, View::Outbreak))}
            </section>
        })
    });
    (reason, live(move || applies.get().then(|| curve_card(app)))).into_any()
}

pub fn rest(app: App) -> AnyView {
    let applies = applies(app);
    live(move || applies.get().then(|| cards(app)))
}

fn cards(app: App) -> AnyView {
    let r0 = move || app.headline.read().as_ref().map_or(f64::NAN, |headline| headline.r0);
    let effective = memo(move || app.address.with(|link| effective_chart(app.threshold.read().as_ref()?, link, r0())));
    let orbit = memo(move || orbit_chart(app.threshold.read().as_ref()?, app.sheet.read().as_ref()?.proportions));
    view! {
        <dl class="tiles picture">{live(move || Some(tiles(app.threshold.read().as_ref()?, app.headline.read().as_ref()?)))}</dl>
        <div class="panels">
            <section class="card picture">
                <h2>"Effective number"</h2>
                <p class="aside">{live(move || app.threshold.read().as_ref().map(|picture| words::effective(picture, r0())))}</p>
                {key(effective, app.dark)} {chart(effective, app.dark, None)}
            </section>
            <section class="card picture">
                <h2>"Without the disease"</h2>
                {live(move || app.threshold.read().as_deref().map(disease_free))}
                {key(orbit, app.dark)} {chart(orbit, app.dark, None)}
            </section>
            <section class="card picture wide">
                <h2>"The next-generation matrix"</h2>
                {live(move || app.threshold.read().as_deref().map(matrices))}
            </section>
        </div>
    }
    .into_any()
}

fn tiles(picture: &ThresholdPicture, headline: &Headline) -> AnyView {
    let number = format::reproduction;
    let mut tiles: Vec<(String, String, &str)> = Vec::new();
    if headline.strains.len() > 1 {
        tiles.extend(
            headline
                .strains
                .iter()
                .map(|&(strain, r0)| (format!("R₀ of strain {strain}"), number(r0), "If it came alone.")),
        );
    }
    if headline.seasonal {
        tiles.push(("Seasonal R₀".into(), format::number(headline.r0, 4), "The true threshold, with the seasons."));
        tiles.push(("Averaged R₀".into(), format::number(picture.averaged, 4), "With the seasons smoothed away."));
    } else if headline.strains.len() == 1 {
        tiles.push(("R₀".into(), number(headline.r0), "New infections from each one, in a single step."));
    }
    let (change, remark) = if picture.growth_rate > 0.0 {
        ("Doubling time", "Of a first few cases, with no one immune.")
    } else {
        ("Halving time", "Of a first few cases.")
    };
    let time = Some(std::f64::consts::LN_2 / picture.growth_rate.abs()).filter(|days| *days < 1e9);
    tiles.push((change.into(), time.map_or("Never".into(), format::duration), remark));
    tiles.push((
        "Person to person, T".into(),
        number(headline.person_to_person),
        "People infected by one person, by any route.",
    ));
    let (share, remark) = match picture.immune_share {
        None => ("No share".into(), "Immunity in people cannot stop it."),
        Some(0.0) => ("0%".into(), "It dies out without any immunity."),
        Some(share) if (headline.person_to_person - headline.r0).abs() < 1e-6 => {
            (format::percent(share), "To stop it spreading. This is 1 − 1/T, and here T is R₀.")
        }
        Some(share) => (format::percent(share), "To stop it spreading. This is 1 − 1/T, not 1 − 1/R₀."),
    };
    tiles.push(("Must be immune".into(), share, remark));
    let tile = |(title, value, remark): (String, String, &'static str)| view! { <div class="card"><dt>{title}</dt> <dd class="figure">{value}</dd> <dd class="aside">{remark}</dd></div> };
    tiles.into_iter().map(tile).collect_view().into_any()
}

fn disease_free(picture: &ThresholdPicture) -> AnyView {
    let present = picture.disease_free.iter().filter(|entry| entry.3 != 0.0).map(|(name, label, unit, value)| {
        view! { <tr><th scope="row">{label.clone()} " " {symbol(name)}</th> <td>{format::number(*value, 5)}</td> <td class="unit">{unit.clone()}</td></tr> }
    });
    let text = match (picture.disease_free.iter().any(|entry| entry.3 != 0.0), picture.orbit.is_empty()) {
        (false, _) => {
            "R₀ is measured where the population settles when no one is infected. Here every compartment is then 0."
        }
        (true, true) => {
            "R₀ is measured where the population settles when no one is infected. Compartments not listed are 0."
        }
        (true, false) => {
            "R₀ is measured along the cycle that the population settles into when no one is infected. These are its values on day 0; the rest are 0."
        }
    };
    view! { <p class="aside">{text}</p> <table class="state"><tbody>{present.collect_view()}</tbody></table> }
        .into_any()
}

fn matrices(picture: &ThresholdPicture) -> AnyView {
    if picture.infected.len() > LARGEST_MATRIX {
        let text = format!(
            "With {} infected compartments the matrices are too large to print. `denguelab.run(\"r0\")` gives them.",
            picture.infected.len()
        );
        return view! { <p class="aside">{with_code(&text)}</p> }.into_any();
    }
    let radius = if picture.period.is_some() {
        "These are averaged over the seasons, so the largest eigenvalue of FV⁻¹ is the averaged R₀."
    } else {
        "R₀ is the largest eigenvalue of FV⁻¹."
    };
    let last = match &picture.next_generation {
        Some(rows) => matrix("FV⁻¹", "new infections from one individual", &picture.infected, rows),
        None => {
            view! { <p class="aside">"There is no FV⁻¹: even without new infections, infection does not die away."</p> }
                .into_any()
        }
    };
    view! {
        <p class="aside">"Each entry is the effect of its column's compartment on its row's. " {radius}</p>
        <div class="matrices">
            {matrix("F", "new infections a day", &picture.infected, &picture.f)}
            {matrix("V", "all other movement, a day", &picture.infected, &picture.v)}
            {last}
        </div>
    }
    .into_any()
}

fn matrix(name: &'static str, meaning: &'static str, compartments: &[String], rows: &[Vec<f64>]) -> AnyView {
    let cell = |&value: &f64| view! { <td class:zero=value == 0.0>{format::number(value, 3)}</td> };
    let row = |(compartment, values): (&String, &Vec<f64>)| view! { <tr><th scope="row">{symbol(compartment)}</th> {values.iter().map(cell).collect_view()}</tr> };
    view! {
        <div class="matrix" tabindex="0" role="group" aria-label=name>
            <table>
                <caption><strong>{name}</strong> " " {meaning}</caption>
                <thead><tr><td></td> {compartments.iter().map(|compartment| view! { <th scope="col">{symbol(compartment)}</th> }).collect_view()}</tr></thead>
                <tbody>{compartments.iter().zip(rows).map(row).collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}
