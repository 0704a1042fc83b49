//! The last few results of slow computations, kept for later requests that need the same.
//!
//! A web worker is stopped when its request is outdated. So the host is told of each result, and
//! restores them in the next worker.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};

const CAPACITY: usize = 8;

/// A hash of all that a result depends on.
pub type Key = u64;

struct Entry {
    key: Key,
    values: Vec<f64>,
}

type Listener = fn(Key, &[f64]);

thread_local! {
    static ENTRIES: RefCell<VecDeque<Entry>> = const { RefCell::new(VecDeque::new()) };
    static LISTENER: RefCell<Option<Listener>> = const { RefCell::new(None) };
}

/// Sets the function that is told of each new result on this thread.
pub fn set_listener(listener: Listener) {
    LISTENER.set(Some(listener));
}

/// Adds a result, and drops the oldest if there are too many.
pub fn insert(key: Key, values: Vec<f64>) {
    ENTRIES.with_borrow_mut(|entries| {
        entries.push_front(Entry { key, values });
        entries.truncate(CAPACITY);
    });
}

/// The result that is kept for these inputs, or else that of `compute`, which is then kept.
pub fn get_or_compute<E>(
    inputs: impl Hash,
    compute: impl FnOnce() -> Result<Vec<f64>, E>,
) -> Result<Vec<f64>, E> {
    let mut hasher = DefaultHasher::new();
    inputs.hash(&mut hasher);
    let key = hasher.finish();
    let found = ENTRIES.with_borrow(|entries| {
        let entry = entries.iter().find(|entry| entry.key == key)?;
        Some(entry.values.clone())
    });
    if let Some(values) = found {
        return Ok(values);
    }

    let values = compute()?;
    insert(key, values.clone());
    if let Some(listener) = LISTENER.with_borrow(Clone::clone) {
        listener(key, &values);
    }
    Ok(values)
}
