//! Parts on the threads of one program, with rayon. A browser has no threads, and takes them in turn.

use super::NewWorker;
use denguelab_core::Failure;
use std::cell::Cell;
use std::num::NonZero;

thread_local! {
    static THREADS: Cell<usize> = const { Cell::new(1) };
}

/// Lets the requests of this thread use so many threads. By default they start none.
pub fn set_threads(count: NonZero<usize>) {
    THREADS.set(count.get());
}

/// Does two things, at once if threads may be used. Otherwise the one that may fail goes first.
#[cfg(not(target_family = "wasm"))]
pub fn join<A: Send, B, E>(
    first: impl Fn() -> A + Sync,
    second: impl FnOnce() -> Result<B, E>,
) -> Result<(A, B), E> {
    let mut first_result = None;
    let second_result = match parallel::pool(2) {
        Some(pool) => pool.in_place_scope(|scope| {
            scope.spawn(|_| first_result = Some(first()));
            second()
        })?,
        None => second()?,
    };
    Ok((first_result.unwrap_or_else(first), second_result))
}

/// Gives `take` each part in turn, up to the first that fails.
pub fn in_order<T: Send>(
    count: usize,
    new_worker: NewWorker<'_, T>,
    take: &mut dyn FnMut(T),
) -> Result<(), Failure> {
    #[cfg(not(target_family = "wasm"))]
    if let Some(pool) = parallel::pool(count) {
        return parallel::in_order(&pool, count, new_worker, take);
    }
    let mut compute = new_worker();
    for part in 0..count {
        take(compute(part)?);
    }
    Ok(())
}

#[cfg(not(target_family = "wasm"))]
mod parallel {
    use super::{Failure, NewWorker, THREADS};
    use rayon::prelude::*;
    use rayon::{ThreadPool, ThreadPoolBuilder};
    use std::collections::HashMap;
    use std::sync::mpsc;

    /// The stack size of a pool's thread: as much as a main thread has.
    const STACK_BYTES: usize = 8 << 20;

    /// A thread pool for `tasks` tasks. `None` if one thread is enough, or if no others can be had.
    pub fn pool(tasks: usize) -> Option<ThreadPool> {
        let threads = THREADS.get().min(tasks);
        if threads < 2 {
            return None;
        }
        ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK_BYTES)
            .build()
            .ok()
    }

    /// The calling thread takes the parts, since it holds the callback for progress.
    pub fn in_order<T: Send>(
        pool: &ThreadPool,
        count: usize,
        new_worker: NewWorker<'_, T>,
        take: &mut dyn FnMut(T),
    ) -> Result<(), Failure> {
        pool.in_place_scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            scope.spawn(move |_| {
                // After a failure the receiver is gone, which stops the rest.
                (0..count)
                    .par_bridge()
                    .try_for_each_init(new_worker, |compute, part| {
                        sender.send((part, compute(part))).ok()
                    });
            });
            let mut waiting = HashMap::new();
            let mut next_part = 0;
            for (part, outcome) in receiver {
                waiting.insert(part, outcome);
                while let Some(outcome) = waiting.remove(&next_part) {
                    take(outcome?);
                    next_part += 1;
                }
            }
            Ok(())
        })
    }
}
