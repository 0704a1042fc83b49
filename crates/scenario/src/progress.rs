//! How far a request has got, for a host that shows it.

use std::cell::RefCell;

type Listener = Box<dyn Fn(f64)>;

thread_local! {
    static LISTENER: RefCell<Option<Listener>> = const { RefCell::new(None) };
}

/// Has the requests of this thread report the share that is done. One in several stages starts again at each.
pub fn set_listener(listener: impl Fn(f64) + 'static) {
    LISTENER.set(Some(Box::new(listener)));
}

pub(crate) fn tell(share: f64) {
    LISTENER.with_borrow(|listener| listener.iter().for_each(|listener| listener(share)));
}
