//! Work that comes in independent parts, which may be spread over threads, or by a host over several workers.
//!
//! Workers share no memory, and one that computes cannot listen. So each is given the whole request and
//! computes only its own parts, and the request is answered once more with all the parts at hand.
//! They are taken in order either way, so the answer does not depend on who computed them.

mod threads;

pub use threads::set_threads;
pub(crate) use threads::{both, in_order};

use denguelab_core::Failure;
use std::cell::RefCell;

/// Computes a part by its number.
pub type Compute<'a, T> = Box<dyn FnMut(usize) -> Result<T, Failure> + 'a>;
/// Makes one, for each thread that shares in the work.
pub type Hire<'a, T> = &'a (dyn Fn() -> Compute<'a, T> + Sync);

pub enum Turn {
    Compute,
    /// Another worker computes this part, or has yet to.
    Skip,
    Given(Vec<f64>),
}

pub trait Host {
    fn turn(&self, part: usize, count: usize) -> Turn;
    fn keep(&self, part: usize, values: &[f64]);
}

thread_local! {
    static HOST: RefCell<Option<Box<dyn Host>>> = const { RefCell::new(None) };
}

pub fn set_host(host: impl Host + 'static) {
    HOST.set(Some(Box::new(host)));
}

/// Gives `take` each part in turn. A request may do this once.
pub fn spread(
    count: usize,
    hire: Hire<'_, Vec<f64>>,
    take: &mut dyn FnMut(Vec<f64>),
) -> Result<(), Failure> {
    let mut taken = 0.0;
    let mut take = |values: Vec<f64>| {
        take(values);
        taken += 1.0;
        crate::progress::tell(taken / count as f64);
    };
    HOST.with_borrow(|host| match host {
        Some(host) => by_turns(&**host, count, hire, &mut take),
        None => in_order(count, hire, &mut take),
    })
}

fn by_turns(
    host: &dyn Host,
    count: usize,
    hire: Hire<'_, Vec<f64>>,
    take: &mut dyn FnMut(Vec<f64>),
) -> Result<(), Failure> {
    let (mut compute, mut is_whole) = (hire(), true);
    for part in 0..count {
        let values = match host.turn(part, count) {
            Turn::Compute => compute(part).inspect(|values| host.keep(part, values))?,
            Turn::Given(values) => values,
            Turn::Skip => {
                is_whole = false;
                continue;
            }
        };
        if is_whole {
            take(values);
        }
    }
    if is_whole {
        Ok(())
    } else {
        Err(Failure::HandedOver)
    }
}
