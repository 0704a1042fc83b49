//! The open practical, which all its screens share.

use crate::browser::{QueuePolicy, WorkerQueue};
use denguelab_practical::{Calculator, Html, Source};
use leptos::prelude::*;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub struct OpenPractical {
    pub source: StoredValue<Source>,
    pub text: RwSignal<String>,
    calculator: StoredValue<Rc<Calculator<WorkerQueue>>, LocalStorage>,
}

impl OpenPractical {
    /// Its worker stops when the component that calls this is removed.
    pub fn provide(source: Source, text: String) -> Self {
        let queue = StoredValue::new_local(WorkerQueue::new(QueuePolicy::FirstInFirstOut));
        on_cleanup(move || queue.with_value(WorkerQueue::close));
        let open = Self {
            source: StoredValue::new(source),
            text: RwSignal::new(text),
            calculator: StoredValue::new_local(Rc::new(Calculator::new(queue.get_value()))),
        };
        provide_context(open);
        open
    }

    pub fn from_context() -> Self {
        expect_context()
    }

    pub fn calculator(self) -> Rc<Calculator<WorkerQueue>> {
        self.calculator.get_value()
    }
}

#[component]
pub fn Prose(html: Html) -> impl IntoView {
    view! { <div class="markdown" inner_html=html.as_str().to_owned()></div> }
}
