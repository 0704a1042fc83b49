//! Work that comes in independent parts, which may be shared among threads, or by a host among
//! several web workers.
//!
//! Web workers share no memory, and one that computes cannot listen. So each is given the whole
//! request and computes only some parts, and the request is answered once more with all the parts at
//! hand. They are taken in order either way, so the answer does not depend on who computed them.

mod threads;

pub use threads::set_threads;
pub(crate) use threads::{both, in_order};

use denguelab_core::Failure;
use std::cell::RefCell;

/// Computes a part by its number.
pub type Worker<'a, T> = Box<dyn FnMut(usize) -> Result<T, Failure> + 'a>;
/// Makes one, for each thread that shares in the work.
pub type NewWorker<'a, T> = &'a (dyn Fn() -> Worker<'a, T> + Sync);

/// What this web worker is to do about a part.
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

/// Gives `take` each part in turn, and reports the progress. A request may do this once.
pub fn compute_parts(
    count: usize,
    new_worker: NewWorker<'_, Vec<f64>>,
    take: &mut dyn FnMut(Vec<f64>),
) -> Result<(), Failure> {
    let mut taken = 0.0;
    let mut take_and_report = |values: Vec<f64>| {
        take(values);
        taken += 1.0;
        crate::progress::report(taken / count as f64);
    };
    HOST.with_borrow(|host| match host {
        Some(host) => with_host(&**host, count, new_worker, &mut take_and_report),
        None => in_order(count, new_worker, &mut take_and_report),
    })
}

fn with_host(
    host: &dyn Host,
    count: usize,
    new_worker: NewWorker<'_, Vec<f64>>,
    take: &mut dyn FnMut(Vec<f64>),
) -> Result<(), Failure> {
    let mut compute = new_worker();
    let mut has_all_so_far = true;
    for part in 0..count {
        let values = match host.turn(part, count) {
            Turn::Compute => compute(part).inspect(|values| host.keep(part, values))?,
            Turn::Given(values) => values,
            Turn::Skip => {
                has_all_so_far = false;
                continue;
            }
        };
        if has_all_so_far {
            take(values);
        }
    }
    if has_all_so_far {
        Ok(())
    } else {
        Err(Failure::HandedOver)
    }
}
