//! Parts on the threads of one program. Each thread takes the next part that no other has.

use super::Hire;
use denguelab_core::Failure;
use std::cell::Cell;
use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

thread_local! {
    static THREADS: Cell<usize> = const { Cell::new(1) };
}

/// Lets the requests of this thread use so many threads. By default they start none.
pub fn set_threads(count: NonZero<usize>) {
    THREADS.set(count.get());
}

/// Does two things, at once if threads may be used. Otherwise the one that may fail goes first.
pub fn both<A: Send, B, E>(
    first: impl Fn() -> A + Sync,
    second: impl FnOnce() -> Result<B, E>,
) -> Result<(A, B), E> {
    if cfg!(target_family = "wasm") || THREADS.get() == 1 {
        return second().map(|second| (first(), second));
    }
    thread::scope(|scope| {
        let (thread, second) = (thread::Builder::new().spawn_scoped(scope, &first), second());
        let joined = thread.map(|own| {
            own.join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        Ok((joined.unwrap_or_else(|_| first()), second?))
    })
}

/// Gives `take` each part in turn, up to the first that fails.
pub fn in_order<T: Send>(
    count: usize,
    hire: Hire<'_, T>,
    take: &mut dyn FnMut(T),
) -> Result<(), Failure> {
    let threads = if cfg!(target_family = "wasm") {
        1
    } else {
        THREADS.get().min(count)
    };
    let taken = if threads > 1 {
        on_threads(threads, count, hire, take)?
    } else {
        0
    };
    if taken < count {
        let mut compute = hire();
        (taken..count).try_for_each(|part| compute(part).map(&mut *take))?;
    }
    Ok(())
}

/// Gives how many parts were taken, which is fewer than all if no thread could be had.
fn on_threads<T: Send>(
    threads: usize,
    count: usize,
    hire: Hire<'_, T>,
    take: &mut dyn FnMut(T),
) -> Result<usize, Failure> {
    let next = &AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for sender in std::iter::repeat_n(sender, threads) {
            let work = move || {
                let mut compute = hire();
                let claim =
                    || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&part| part < count);
                // The receiver goes at a failure.
                let _ = std::iter::from_fn(claim)
                    .try_for_each(|part| sender.send((part, compute(part))).ok());
            };
            let _ = thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, work);
        }
        let mut early: Vec<Option<Result<T, Failure>>> = (0..count).map(|_| None).collect();
        let mut taken = 0;
        for (part, outcome) in receiver {
            early[part] = Some(outcome);
            while let Some(outcome) = early.get_mut(taken).and_then(Option::take) {
                take(outcome?);
                taken += 1;
            }
        }
        Ok(taken)
    })
}
