//! Copying text to the clipboard.

use crate::browser::script;
use denguelab_words::tr;
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::{FocusEvent, HtmlTextAreaElement};

/// Copies text, and then sets `status` to `success`, or to a message that it was refused.
pub fn copy(text: &str, status: RwSignal<&'static str>, success: &'static str) {
    let copying = script::copy(text);
    spawn_local(async move {
        let refusal =
            tr!("This browser does not let the page copy. Select the text and copy it yourself.");
        match copying.await {
            Ok(_) => status.set(success),
            Err(_) => status.set(refusal),
        }
    });
}

/// Where the clipboard is refused, the text is shown to be copied by hand.
#[component]
pub fn CopyButton(
    #[prop(into)] label: String,
    #[prop(into)] text: Signal<String>,
    #[prop(optional)] class: &'static str,
) -> impl IntoView {
    let status = RwSignal::new("");
    let on_click = move |_| copy(&text.get_untracked(), status, tr!("Copied."));
    let was_refused = move || !["", tr!("Copied.")].contains(&status.get());
    view! {
        <button type="button" class=class on:click=on_click>{label}</button>
        <span role="status" class="aside">{status}</span>
        <Show when=was_refused>
            <CodeBox label=tr!("Text to copy") text />
        </Show>
    }
}

/// Text that is selected as a whole when it gets the focus.
#[component]
pub fn CodeBox(label: &'static str, #[prop(into)] text: Signal<String>) -> impl IntoView {
    let select_all = |event: FocusEvent| event_target::<HtmlTextAreaElement>(&event).select();
    view! {
        <textarea
            class="code"
            readonly
            rows="3"
            aria-label=label
            prop:value=text
            on:focus=select_all
        ></textarea>
    }
}
