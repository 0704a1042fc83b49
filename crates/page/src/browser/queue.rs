//! A web worker with a queue of jobs and a watchdog. A worker that dies is replaced, and its job is
//! run again.
//!
//! A job here is any one request to the worker.

use super::script::{self, field};
use denguelab_words::{say, tr};
use js_sys::{Error, Function, Promise, Uint8Array};
use leptos::prelude::set_timeout;
use serde::de::DeserializeOwned;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;
use wasm_bindgen::prelude::*;
use web_sys::Worker;

/// The watchdog's period. Its ticks, unlike real time, stop while a page is frozen.
const TICK: Duration = Duration::from_millis(100);
/// A job that has run this long is slow, and is stopped if a newer one has superseded it.
const SLOW_TICKS: u32 = 5;
/// A loaded worker that does not start a job in this time is dead.
const START_TIMEOUT_TICKS: u32 = 15;
/// A worker is dead if it sends no message for this long, which is far past the solver's limit of
/// work.
const SILENCE_TIMEOUT_TICKS: u32 = 1200;
const MAX_ATTEMPTS: u32 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum QueuePolicy {
    /// A new job replaces any that waits, and a running one that is slow.
    NewestWins,
    FirstInFirstOut,
}

pub enum JobEvent {
    /// The job has run long enough to be noticed.
    Slow,
    Progress(JsValue),
    Done(JsValue),
    Failed(String),
}

/// One request to the worker, with the listener that hears of its progress and its result.
struct Job {
    message: JsValue,
    listener: Rc<dyn Fn(JobEvent)>,
    attempts: u32,
    has_started: bool,
    /// Ticks since the job was sent or, once it has started, since then.
    ticks: u32,
}

/// Terminates its worker when it is dropped.
struct Connection {
    worker: Worker,
    /// Whether the worker has all the code that it needs.
    is_loaded: bool,
    _on_message: Closure<dyn Fn(JsValue)>,
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}

#[derive(Default)]
struct State {
    connection: Option<Connection>,
    running: Option<Job>,
    waiting: VecDeque<Job>,
    has_watchdog: bool,
}

impl State {
    fn is_worker_loaded(&self) -> bool {
        self.connection
            .as_ref()
            .is_some_and(|connection| connection.is_loaded)
    }
}

/// A listener may submit another job, so the state is never borrowed while one is called.
#[derive(Clone)]
pub struct WorkerQueue {
    policy: QueuePolicy,
    state: Rc<RefCell<State>>,
}

/// Reads an answer that a worker has sent as postcard bytes.
pub fn decode<T: DeserializeOwned>(bytes: &JsValue) -> Option<T> {
    postcard::from_bytes(&Uint8Array::new(bytes).to_vec()).ok()
}

/// What the reader is shown when [`decode`] fails.
pub fn undecodable_answer() -> String {
    tr!("The answer could not be read. Reload the page.").into()
}

fn failure_message(worker_had_loaded: bool) -> String {
    let reason = if worker_had_loaded {
        tr!("The computation stopped unexpectedly.")
    } else {
        tr!("The part of the site that computes could not be loaded.")
    };
    say!("{reason} Your scenario is saved in the address bar: try again, or reload the page.")
}

impl WorkerQueue {
    /// The worker starts with the first job.
    pub fn new(policy: QueuePolicy) -> Self {
        Self {
            policy,
            state: Rc::default(),
        }
    }

    pub fn submit(&self, message: JsValue, listener: impl Fn(JobEvent) + 'static) {
        let mut state = self.state.borrow_mut();
        if self.policy == QueuePolicy::NewestWins {
            state.waiting.clear();
        }
        state.waiting.push_back(Job {
            message,
            listener: Rc::new(listener),
            attempts: 0,
            has_started: false,
            ticks: 0,
        });
        drop(state);
        self.start_next();
    }

    /// Submits a job whose promise resolves with what `read_answer` makes of its answer. If the job
    /// or `read_answer` fails, the promise rejects with an `Error`.
    pub fn submit_as_promise(
        &self,
        message: JsValue,
        read_answer: fn(JsValue) -> Result<JsValue, String>,
    ) -> Promise {
        Promise::new(&mut |resolve: Function, reject: Function| {
            self.submit(message.clone(), move |event| {
                let outcome = match event {
                    JobEvent::Slow | JobEvent::Progress(_) => return,
                    JobEvent::Failed(reason) => Err(reason),
                    JobEvent::Done(answer) => read_answer(answer),
                };
                _ = match outcome {
                    Ok(answer) => resolve.call1(&JsValue::NULL, &answer),
                    Err(reason) => reject.call1(&JsValue::NULL, &Error::new(&reason)),
                };
            });
        })
    }

    /// Drops every job without an answer, and stops the worker.
    pub fn close(&self) {
        let mut state = self.state.borrow_mut();
        state.waiting.clear();
        state.running = None;
        state.connection = None;
    }

    pub fn is_idle(&self) -> bool {
        let state = self.state.borrow();
        state.running.is_none() && state.waiting.is_empty()
    }

    /// Whether a waiting job has made the running one's answer useless.
    fn is_superseded(&self, state: &State) -> bool {
        self.policy == QueuePolicy::NewestWins && !state.waiting.is_empty()
    }

    fn connect(&self) -> Option<Connection> {
        let worker = script::start_worker().ok()?;
        let queue = self.clone();
        let on_message = Closure::<dyn Fn(JsValue)>::new(move |event: JsValue| {
            queue.handle_message(&field(&event, "data"))
        });
        worker.set_onmessage(Some(on_message.as_ref().unchecked_ref()));
        worker.set_onerror(Some(on_message.as_ref().unchecked_ref()));
        Some(Connection {
            worker,
            is_loaded: false,
            _on_message: on_message,
        })
    }

    /// Sends the first waiting job to the worker, unless one is running.
    fn start_next(&self) {
        let mut state = self.state.borrow_mut();
        if state.running.is_some() {
            return;
        }
        let Some(job) = state.waiting.pop_front() else {
            return;
        };
        if state.connection.is_none() {
            state.connection = self.connect();
        }
        let was_sent = state
            .connection
            .as_ref()
            .is_some_and(|connection| connection.worker.post_message(&job.message).is_ok());
        state.running = Some(Job {
            attempts: job.attempts + 1,
            has_started: false,
            ticks: 0,
            ..job
        });
        if !state.has_watchdog {
            state.has_watchdog = true;
            self.schedule_tick();
        }
        drop(state);
        if !was_sent {
            self.replace_worker();
        }
    }

    /// Handles a message from web/worker-loader.js. Anything else is an error in the worker.
    fn handle_message(&self, message: &JsValue) {
        let mut state = self.state.borrow_mut();
        let State {
            connection: Some(connection),
            running: Some(job),
            ..
        } = &mut *state
        else {
            // An idle worker has nothing to report but an error.
            state.connection = None;
            return;
        };
        let listener = Rc::clone(&job.listener);
        let event = match field(message, "kind").as_string().as_deref() {
            Some("loading") => {
                connection.is_loaded = false;
                return;
            }
            // web/modules.js keeps this.
            Some("kept") => return,
            Some("started") => {
                connection.is_loaded = true;
                job.has_started = true;
                job.ticks = 0;
                return;
            }
            Some("progress") => {
                // This restarts the timeout for silence, but a slow job stays slow.
                job.ticks = job.ticks.min(SLOW_TICKS + 1);
                JobEvent::Progress(field(message, "value"))
            }
            Some("done") => {
                state.running = None;
                JobEvent::Done(field(message, "value"))
            }
            _ => {
                drop(state);
                self.replace_worker();
                return;
            }
        };
        drop(state);
        self.start_next();
        listener(event);
    }

    /// Stops the worker. Its job is dropped if it is superseded, fails if it has had all of its
    /// attempts, and otherwise goes to a new worker.
    fn replace_worker(&self) {
        let mut state = self.state.borrow_mut();
        let had_loaded = state.is_worker_loaded();
        state.connection = None;

        let mut failed_job = None;
        if let Some(job) = state.running.take()
            && !self.is_superseded(&state)
        {
            if job.attempts >= MAX_ATTEMPTS {
                failed_job = Some(job);
            } else {
                state.waiting.push_front(job);
            }
        }
        drop(state);

        self.start_next();
        if let Some(job) = failed_job {
            (job.listener)(JobEvent::Failed(failure_message(had_loaded)));
        }
    }

    fn schedule_tick(&self) {
        let queue = self.clone();
        set_timeout(move || queue.tick(), TICK);
    }

    /// One check by the watchdog, which runs for as long as a job does.
    fn tick(&self) {
        let mut state = self.state.borrow_mut();
        let is_loaded = state.is_worker_loaded();
        let is_superseded = self.is_superseded(&state);
        let Some(job) = &mut state.running else {
            state.has_watchdog = false;
            return;
        };
        job.ticks += 1;
        let is_preempted = job.has_started && is_superseded && job.ticks >= SLOW_TICKS;
        let failed_to_start = is_loaded && !job.has_started && job.ticks >= START_TIMEOUT_TICKS;
        let is_silent = job.ticks >= SILENCE_TIMEOUT_TICKS;
        let has_become_slow = job.ticks == SLOW_TICKS;
        let listener = Rc::clone(&job.listener);
        drop(state);

        self.schedule_tick();
        if is_preempted || failed_to_start || is_silent {
            self.replace_worker();
        } else if has_become_slow {
            listener(JobEvent::Slow);
        }
    }
}
