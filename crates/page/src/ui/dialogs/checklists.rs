//! The checkboxes that choose an embed's sliders, and the parts of its picture.

use crate::measures::strength_title;
use crate::naming::control_title;
use crate::sharing::{DEFAULT_SLIDER_COUNT, embedded_sliders};
use crate::ui::state::App;
use crate::ui::widgets::Checkbox;
use denguelab_document::without_marks;
use denguelab_scenario::keys;
use denguelab_scenario::page::{Control, MeasureControl, Section};
use denguelab_words::tr;
use leptos::prelude::*;

/// Those of the measures, and then the model's main ones.
pub fn first_sliders(app: App) -> Vec<String> {
    let measures = app.measures.get_untracked();
    let mut sliders: Vec<String> = measures.into_iter().map(|measure| measure.key).collect();
    if let Some(sheet) = app.sheet.get_untracked() {
        sliders.extend(embedded_sliders(None, &sheet));
    }
    sliders.truncate(DEFAULT_SLIDER_COUNT);
    sliders
}

#[component]
pub fn SliderChecklist(sliders: RwSignal<Vec<String>>) -> impl IntoView {
    let app = App::from_context();
    let sheet = app.sheet.get_untracked()?;
    let checkbox = |control: &Control| {
        let label = without_marks(&control_title(control));
        view! { <ListCheckbox name=control.name.clone() label list=sliders /> }
    };
    let (main_controls, other_controls): (Vec<&Control>, Vec<&Control>) = sheet
        .controls
        .iter()
        .partition(|control| control.section == Section::Main);
    let measure_checkbox = |measure: MeasureControl| {
        let label = without_marks(&strength_title(&measure));
        view! { <ListCheckbox name=measure.key label list=sliders /> }
    };
    let measure_checkboxes = app
        .measures
        .get_untracked()
        .into_iter()
        .map(measure_checkbox)
        .collect_view();
    let main_checkboxes = main_controls.into_iter().map(checkbox).collect_view();
    let other_checkboxes = other_controls.into_iter().map(checkbox).collect_view();
    Some(view! {
        <fieldset>
            <legend>{tr!("Sliders")}</legend>
            {measure_checkboxes}
            {main_checkboxes}
            <ListCheckbox
                name=keys::DAYS.into()
                label=tr!("Length of the run").into()
                list=sliders
            />
            <details>
                <summary>{tr!("More parameters")}</summary>
                {other_checkboxes}
            </details>
        </fieldset>
    })
}

/// `parts` are some of [`keys::EMBED_PARTS`].
#[component]
pub fn PartChecklist(parts: RwSignal<Vec<String>>) -> impl IntoView {
    let checkbox = |name: &str, label: &str| {
        view! { <ListCheckbox name=name.into() label=label.into() list=parts /> }
    };
    view! {
        <fieldset>
            <legend>{tr!("What the students see")}</legend>
            {checkbox("r0", "R₀")}
            {checkbox("start", tr!("The reproduction number on day 0"))}
            {checkbox("verdict", tr!("Whether an outbreak can grow"))}
            {checkbox("summary", tr!("The sentence about the result"))}
            {checkbox("chart", tr!("The chart"))}
            {checkbox("labels", tr!("The numbers on the chart"))}
            {checkbox("details", tr!("Tables and remarks"))}
        </fieldset>
    }
}

/// Adds `name` to the list, or removes it.
#[component]
fn ListCheckbox(name: String, label: String, list: RwSignal<Vec<String>>) -> impl IntoView {
    let name = StoredValue::new(name);
    let is_on = Memo::new(move |_| list.read().contains(&name.read_value()));
    let toggle = Callback::new(move |()| {
        let name = name.get_value();
        if is_on.get_untracked() {
            list.write().retain(|listed| *listed != name);
        } else {
            list.write().push(name);
        }
    });
    view! { <Checkbox label is_on toggle /> }
}
