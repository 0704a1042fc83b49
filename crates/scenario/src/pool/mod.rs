//! Stages of work that come in independent parts, which are shared among threads or web workers.
//!
//! Web workers share no memory, and one that computes cannot receive messages. So a request with
//! stages is a future. It is suspended while it waits for a part from another worker, and the host
//! polls it again when one arrives. Parts are always taken in order, so the answer does not depend
//! on who computed them.

pub mod kept;
mod threads;

pub(crate) use threads::in_order;
pub use threads::set_threads;

use denguelab_core::Failure;
use std::cell::RefCell;
use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

/// Computes a part by its number.
pub type Worker<'a, T> = Box<dyn FnMut(usize) -> Result<T, Failure> + 'a>;
/// Makes one, for each thread that shares in the work.
pub type NewWorker<'a, T> = &'a (dyn Fn() -> Worker<'a, T> + Sync);

/// A computation that may have stages.
pub type Staged<'a, T> = Pin<Box<dyn Future<Output = T> + 'a>>;

/// Where the next part of a stage comes from.
pub enum Source {
    /// This worker computes it.
    Here,
    /// Another worker has computed it.
    Received(Vec<f64>),
}

/// Shares the stages of one request among workers that each run the whole request.
pub trait Host {
    /// Starts the next stage. Returns the parts that this worker must compute for the others first.
    fn begin_stage(&self, part_count: usize) -> Vec<usize>;
    /// Pending while another worker computes the part.
    fn source(&self, part: usize) -> Poll<Source>;
    /// Receives each part that this worker computes.
    fn publish(&self, part: usize, values: &[f64]);
}

thread_local! {
    static HOST: RefCell<Option<Rc<dyn Host>>> = const { RefCell::new(None) };
}

/// Runs a computation until it ends or has to wait for the host.
pub fn poll<T>(computation: Pin<&mut dyn Future<Output = T>>, host: Rc<dyn Host>) -> Poll<T> {
    poll_with(computation, Some(host))
}

/// Runs a computation to its end, without any other web worker.
pub fn run_here<T>(computation: impl Future<Output = T>) -> T {
    match poll_with(pin!(computation), None) {
        Poll::Ready(result) => result,
        Poll::Pending => unreachable!("only a host suspends a stage"),
    }
}

fn poll_with<F: Future + ?Sized>(
    computation: Pin<&mut F>,
    host: Option<Rc<dyn Host>>,
) -> Poll<F::Output> {
    let outer_host = HOST.replace(host);
    let result = computation.poll(&mut Context::from_waker(Waker::noop()));
    HOST.set(outer_host);
    result
}

/// One stage: gives `take` each part in turn, up to the first that fails, and reports the progress.
pub async fn stage(
    part_count: usize,
    new_worker: NewWorker<'_, Vec<f64>>,
    take: &mut dyn FnMut(Vec<f64>),
) -> Result<(), Failure> {
    let mut taken = 0.0;
    let mut take_and_report = |values: Vec<f64>| {
        take(values);
        taken += 1.0;
        crate::progress::report(taken / part_count as f64);
    };
    let Some(host) = HOST.with_borrow(Clone::clone) else {
        return in_order(part_count, new_worker, &mut take_and_report);
    };

    let mut compute = new_worker();
    for part in host.begin_stage(part_count) {
        // The worker that needs a part which failed computes it again, and so meets the failure.
        let Ok(values) = compute(part) else { break };
        host.publish(part, &values);
    }
    for part in 0..part_count {
        let values = match poll_fn(|_| host.source(part)).await {
            Source::Here => compute(part).inspect(|values| host.publish(part, values))?,
            Source::Received(values) => values,
        };
        take_and_report(values);
    }
    Ok(())
}

/// Does two things, at once if threads may be used. Otherwise the one that may fail goes first.
pub(crate) async fn both<A: Send, B, E>(
    first: impl Fn() -> A + Sync,
    second: impl Future<Output = Result<B, E>>,
) -> Result<(A, B), E> {
    #[cfg(not(target_family = "wasm"))]
    if HOST.with_borrow(Option::is_none) {
        return threads::join(first, || run_here(second));
    }
    let second_result = second.await?;
    Ok((first(), second_result))
}
