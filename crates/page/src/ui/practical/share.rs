//! A practical as a link, a file or an embed.

use super::answers::PracticeNote;
use super::context::OpenPractical;
use super::student::Student;
use crate::browser::{Address, script};
use crate::export::file_name;
use crate::sharing::{MAX_ADDRESS_LENGTH, custom_element_code};
use crate::ui::state::App;
use crate::ui::widgets::{Checkbox, CodeBox, CopyButton, Notice};
use denguelab_practical::Source;
use denguelab_practical::authoring::title_in;
use denguelab_scenario::{Level, keys};
use denguelab_words::{say, tr};
use leptos::prelude::*;

#[component]
pub fn SaveFileButton() -> impl IntoView {
    let open = OpenPractical::from_context();
    let save = move |_| {
        let text = open.text.get_untracked();
        script::save(&file_name(title_in(&text).unwrap_or_default(), "md"), &text);
    };
    view! { <button type="button" on:click=save>{tr!("Save the Markdown file")}</button> }
}

#[component]
pub fn SharePractical(student: Student) -> impl IntoView {
    let app = App::from_context();
    let open = OpenPractical::from_context();
    let practical = student.practical();
    let has_draws = practical.has_draws;
    let seed = student.sheet.read_untracked().seed;
    let has_one_seed = RwSignal::new(false);
    let link = Memo::new(move |_| {
        let source = match open.source.get_value() {
            Source::Draft(_) => Source::InLink,
            other => other,
        };
        let mut link = source.link_with_text(&open.text.read());
        link.set(keys::LANG, app.address.get(keys::LANG).as_deref());
        if has_one_seed.get() {
            link.set(keys::PRACTICAL_SEED, Some(&seed.to_string()));
        }
        link
    });
    let url = Memo::new(move |_| format!("{}{}", Address::site(), *link.read()));
    let embed_code =
        Memo::new(move |_| custom_element_code(&Address::site(), &link.read(), &practical.title));
    let length_warning = move || {
        let length = url.read().len();
        let text = say!(
            "This link has {length} characters, and part of it could be lost when it is sent. Send the Markdown file instead: it opens when it is dropped on this site."
        );
        (length > MAX_ADDRESS_LENGTH)
            .then(|| view! { <Notice level=Level::Warning>{text}</Notice> })
    };
    let steps = tr!(
        "Give your students this link. They need no account. When they finish, they save their answers as a file, and you drop those files on this page."
    );
    view! {
        <div class="card form">
            <p>{steps}</p>
            <Show when=move || has_draws>
                <Checkbox
                    label=say!("Give every student the same numbers, those of seed {seed}")
                    is_on=has_one_seed
                    toggle=Callback::new(move |()| has_one_seed.update(|is_on| *is_on = !*is_on))
                />
            </Show>
            {length_warning}
            <CodeBox label=tr!("Link") text=url />
            <div class="span">
                <CopyButton class="primary" label=tr!("Copy link") text=url />
                <SaveFileButton />
            </div>
            <details class="folded">
                <summary>{tr!("Embed in a page")}</summary>
                <CodeBox label=tr!("Embed code") text=embed_code />
                <div class="span"><CopyButton label=tr!("Copy the code") text=embed_code /></div>
            </details>
        </div>
        <PracticeNote />
    }
}
