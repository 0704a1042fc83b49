//! A type map of lazily computed values: it holds one value of each type, and its owner need not
//! know the types.

use std::any::Any;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

/// A value that does not take `Send`, `Sync` or unwind safety away from the cache's owner.
pub trait Cacheable: Any + Send + Sync + UnwindSafe + RefUnwindSafe {}

impl<T: Any + Send + Sync + UnwindSafe + RefUnwindSafe> Cacheable for T {}

/// A linked list that only grows, so that it can lend out its values through a shared reference.
#[derive(Default)]
pub struct Cache {
    head: OnceLock<Box<Entry>>,
}

struct Entry {
    /// A `OnceLock` of the entry's type. It is filled after it is linked, so that making one value
    /// can ask for another.
    cell: Box<dyn Cacheable>,
    rest: Cache,
}

impl Cache {
    /// The value of type `T`, which `make` computes on the first call.
    pub fn get<T: Cacheable>(&self, make: impl FnOnce() -> T) -> &T {
        let entry = self.head.get_or_init(|| {
            Box::new(Entry {
                cell: Box::new(OnceLock::<T>::new()),
                rest: Self::default(),
            })
        });
        match (&*entry.cell as &dyn Any).downcast_ref::<OnceLock<T>>() {
            Some(cell) => cell.get_or_init(make),
            None => entry.rest.get(make),
        }
    }
}

/// The owner's copy may be changed, so its cache starts empty.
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
