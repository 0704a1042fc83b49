//! A button that opens a modal dialog.

use crate::ui::state::App;
use denguelab_words::tr;
use leptos::html::Dialog;
use leptos::prelude::*;
use web_sys::MouseEvent;

/// The children are made anew each time that the dialog opens.
#[component]
pub fn DialogButton(
    title: &'static str,
    #[prop(optional)] class: &'static str,
    /// What the button shows after the title.
    #[prop(optional, into)]
    label: ViewFn,
    children: ChildrenFn,
) -> impl IntoView {
    let address = App::from_context().address;
    let is_open = RwSignal::new(false);
    let dialog = NodeRef::<Dialog>::new();
    Effect::new(move || {
        if let Some(dialog) = dialog.get()
            && is_open.get()
        {
            address.add_dialog_entry();
            _ = dialog.show_modal();
        }
    });
    let close = move || {
        if let Some(dialog) = dialog.get_untracked() {
            dialog.close();
        }
    };
    let back_listener = window_event_listener_untyped("popstate", move |_| close());
    on_cleanup(move || back_listener.remove());
    let close_on_backdrop = move |event: MouseEvent| {
        if event.target() == event.current_target() {
            close();
        }
    };
    // A link that opens in this page prevents the browser's default action.
    let close_on_link = move |event: MouseEvent| {
        if event.default_prevented() {
            close();
        }
    };
    view! {
        <button type="button" class=class on:click=move |_| is_open.set(true)>
            <span class="title">{title}</span>
            {label.run()}
        </button>
        <dialog
            node_ref=dialog
            aria-label=title
            on:close=move |_| is_open.set(false)
            on:mousedown=close_on_backdrop
            on:click=close_on_link
        >
            <Show when=move || is_open.get()>
                <div class="sheet">
                    <div class="heading">
                        <h2>{title}</h2>
                        <button type="button" class="quiet" on:click=move |_| close()>
                            {tr!("Close")}
                        </button>
                    </div>
                    {children()}
                </div>
            </Show>
        </dialog>
    }
}
