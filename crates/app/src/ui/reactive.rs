//! Leptos's reactive pieces behind boxed closures.
//!
//! Leptos compiles some kilobytes for every distinct closure. With these, all share one copy,
//! which is what keeps the page within its download budget.

use leptos::prelude::*;

/// A part of the page that is made again when what it reads changes.
pub fn live<V: IntoAny>(part: impl Fn() -> V + Send + 'static) -> AnyView {
    let boxed: Box<dyn Fn() -> AnyView + Send> = Box::new(move || part().into_any());
    boxed.into_any()
}

pub fn memo<T: PartialEq + Send + Sync + 'static>(compute: impl Fn() -> T + Send + Sync + 'static) -> Memo<T> {
    fn from_boxed<T: PartialEq + Send + Sync + 'static>(compute: Box<dyn Fn() -> T + Send + Sync>) -> Memo<T> {
        Memo::new(move |_| compute())
    }
    from_boxed(Box::new(compute))
}

pub fn effect<T>(act: impl Fn() -> T + 'static) {
    let boxed: Box<dyn Fn()> = Box::new(move || drop(act()));
    Effect::new(boxed);
}

/// The value of an attribute, a class or a property that follows what it reads.
pub fn follow<T>(compute: impl Fn() -> T + Send + 'static) -> Box<dyn Fn() -> T + Send> {
    Box::new(compute)
}

/// Sets a signal, and spares whatever reads it when nothing is new.
pub fn refresh<T: PartialEq + Send + Sync + 'static>(signal: RwSignal<T>, value: T) {
    if *signal.read_untracked() != value {
        signal.set(value);
    }
}
