//! How far a request has got, for a host that shows it.

use std::cell::RefCell;

type Listener = Box<dyn Fn(f64)>;

thread_local! {
    static LISTENER: RefCell<Option<Listener>> = const { RefCell::new(None) };
}

/// Sets the function that receives the fraction of a request that is done, on this thread.
/// A request with several stages starts again from 0 at each.
pub fn set_listener(listener: impl Fn(f64) + 'static) {
    LISTENER.set(Some(Box::new(listener)));
}

/// Reports the fraction that is done to the listener, if there is one.
pub(crate) fn report(fraction: f64) {
    LISTENER.with_borrow(|listener| {
        if let Some(listener) = listener {
            listener(fraction);
        }
    });
}
