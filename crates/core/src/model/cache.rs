//! Values that are made when first needed, one of each type. Its owner need not know what they are.

use std::any::Any;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

/// A value that leaves its owner as free to share as it was.
pub trait Kept: Any + Send + Sync + UnwindSafe + RefUnwindSafe {}

impl<T: Any + Send + Sync + UnwindSafe + RefUnwindSafe> Kept for T {}

/// A list that only grows, so that it can lend out its values.
#[derive(Default)]
pub struct Cache(OnceLock<Box<Entry>>);

struct Entry {
    cell: Box<dyn Kept>,
    next: Cache,
}

impl Cache {
    pub fn get<T: Kept>(&self, make: impl FnOnce() -> T) -> &T {
        let empty = || {
            Box::new(Entry {
                cell: Box::new(OnceLock::<T>::new()),
                next: Self::default(),
            })
        };
        let entry = self.0.get_or_init(empty);
        match (&*entry.cell as &dyn Any).downcast_ref::<OnceLock<T>>() {
            Some(cell) => cell.get_or_init(make),
            None => entry.next.get(make),
        }
    }
}

/// A copy may be changed, so it makes its own values.
impl Clone for Cache {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl fmt::Debug for Cache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Cache")
    }
}
