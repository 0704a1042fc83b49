//! A button that copies text.

use crate::browser::script;
use denguelab_words::tr;
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::{FocusEvent, HtmlTextAreaElement};

/// Copies text, and says in `status` how it went.
pub fn copy(text: &str, status: RwSignal<&'static str>, done: &'static str) {
    let copying = script::copy(text);
    spawn_local(async move {
        let refused =
            tr!("This browser does not let the page copy. Select the text and copy it yourself.");
        status.set(if copying.await.is_ok() { done } else { refused });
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
    view! {
        <button type="button" class=class on:click=move |_| copy(&text.get_untracked(), status, tr!("Copied."))>{label}</button>
        <span role="status" class="aside">{status}</span>
        <Show when=move || !["", tr!("Copied.")].contains(&status.get())>
            <CodeBox label=tr!("Text to copy") text />
        </Show>
    }
}

/// Text that is selected as a whole when it gets the focus.
#[component]
pub fn CodeBox(label: &'static str, #[prop(into)] text: Signal<String>) -> impl IntoView {
    let select = |event: FocusEvent| event_target::<HtmlTextAreaElement>(&event).select();
    view! { <textarea class="code" readonly rows="3" aria-label=label prop:value=text on:focus=select></textarea> }
}
