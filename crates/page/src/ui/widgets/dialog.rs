//! A button with a modal dialog behind it.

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
    let (is_open, element) = (RwSignal::new(false), NodeRef::<Dialog>::new());
    let close = move || {
        element
            .get_untracked()
            .iter()
            .for_each(|dialog| dialog.close())
    };
    Effect::new(move |_| element.get().filter(|_| is_open.get())?.show_modal().ok());
    let on_backdrop = move |event: MouseEvent| {
        if event.target() == event.current_target() {
            close();
        }
    };
    // A link that opens in this page has said so by preventing the browser's own action.
    let on_link = move |event: MouseEvent| {
        if event.default_prevented() {
            close();
        }
    };
    view! {
        <button type="button" class=class on:click=move |_| is_open.set(true)><span class="title">{title}</span> {label.run()}</button>
        <dialog node_ref=element aria-label=title on:close=move |_| is_open.set(false) on:mousedown=on_backdrop on:click=on_link>
            <Show when=move || is_open.get()>
                <div class="sheet">
                    <div class="heading">
                        <h2>{title}</h2>
                        <button type="button" class="quiet" on:click=move |_| close()>{tr!("Close")}</button>
                    </div>
                    {children()}
                </div>
            </Show>
        </dialog>
    }
}
