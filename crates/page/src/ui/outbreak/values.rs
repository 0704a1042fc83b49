//! Draws a parameter at several values.

use crate::comparing::{compare, set_values, suggested, values};
use crate::naming::control_title;
use crate::ui::state::App;
use crate::ui::widgets::{ErrorNotice, Loaded, Picker, on_demand};
use denguelab_document::format::typed_list;
use denguelab_scenario::page::{Control, Section, Setting};
use denguelab_scenario::{keys, write_number};
use denguelab_words::{decimal, say, tr};
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

/// The first control that is wanted, with its value.
fn find(app: App, is_wanted: impl Fn(&Control, &Setting) -> bool) -> Option<(Control, f64)> {
    let (sheet, settings) = (app.sheet.get_untracked()?, app.settings.get_untracked());
    sheet
        .controls
        .iter()
        .zip(settings)
        .find(|(own, setting)| is_wanted(own, setting))
        .map(|(own, setting)| (own.clone(), setting.value))
}

fn start(app: App, chosen: Option<(Control, f64)>) {
    let Some((control, value)) = chosen else {
        return;
    };
    app.address
        .edit(|link| compare(link, &control, value, &suggested(&control, value)));
}

/// One press draws three values of the first slider that has been moved, or else of the first of all.
#[component]
pub fn CompareButton() -> impl IntoView {
    let app = App::here();
    let is_on = Memo::new(move |_| app.address.get(keys::COMPARE_NAME).is_some());
    let toggle = move |_| match is_on.get_untracked() {
        true => app.address.edit(|link| set_values(link, &[])),
        false => start(
            app,
            find(app, |_, own| own.value != own.default)
                .or_else(|| find(app, |own, _| own.section == Section::Main)),
        ),
    };
    view! { <button type="button" aria-expanded=move || is_on.get().to_string() on:click=toggle>{tr!("Compare values")}</button> }
}

#[component]
pub fn ComparedValues() -> impl IntoView {
    let address = App::here().address;
    let is_on = move || {
        address
            .get(keys::COMPARE_NAME)
            .is_some_and(|name| !name.is_empty())
    };
    view! { <Show when=is_on>{on_demand(compared_values)}</Show> }
}

#[wasm_split(cards, fallible)]
fn compared_values() -> Loaded {
    Ok(ViewFn::from(|| view! { <ValueBoxes /> }))
}

#[component]
fn ValueBoxes() -> impl IntoView {
    let (app, error) = (App::here(), RwSignal::new(None));
    let current = Memo::new(move |_| app.address.get(keys::COMPARE_NAME).unwrap_or_default());
    let choose =
        Callback::new(move |name: String| start(app, find(app, |own, _| own.name == name)));
    let picker = move || {
        let options = app
            .sheet
            .get()?
            .controls
            .iter()
            .map(|own| (own.name.clone(), control_title(own)))
            .collect();
        Some(view! { <Picker label=tr!("Compare") options current choose /> })
    };
    let listed = Memo::new(move |_| {
        app.address
            .with(values)
            .into_iter()
            .map(|value| decimal(write_number(value)))
            .collect::<Vec<_>>()
            .join("; ")
    });
    Effect::new(move || {
        listed.track();
        error.set(None);
    });
    let commit = move |event: web_sys::Event| {
        let Some((control, present)) = find(app, |own, _| current.read_untracked() == own.name)
        else {
            return;
        };
        let outcome =
            typed_list(&event_target_value(&event)).and_then(|values| match values.len() {
                ..=keys::MOST_COMPARED => Ok(values),
                _ => Err(say!(
                    "at most {} values can be compared",
                    keys::MOST_COMPARED
                )),
            });
        outcome.iter().for_each(|values| {
            app.address
                .edit(|link| compare(link, &control, present, values))
        });
        error.set(
            outcome
                .err()
                .map(|reason| say!("These values cannot be used: {reason}.")),
        );
    };
    view! {
        <div class="span fields">
            {picker}
            <label class="pair">
                {tr!("at the values")}
                <input class="box list" type="text" autocomplete="off" spellcheck="false" prop:value=listed on:change=commit />
            </label>
            <ErrorNotice error />
        </div>
    }
}
