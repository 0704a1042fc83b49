//! A worker with a queue in front of it. A worker that dies is replaced and its job run again.

use denguelab_words::{say, tr};
use js_sys::Reflect;
use leptos::prelude::set_timeout;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;
use wasm_bindgen::prelude::*;
use web_sys::Worker;

/// The clock that the limits below count in. Ticks, unlike real time, stop while a page is frozen.
const TICK: Duration = Duration::from_millis(100);
/// A job that has run this long gives way to a newer one.
const GIVE_WAY_TICKS: u32 = 5;
/// A loaded worker that does not take a job up in this time is dead.
const SILENT_TICKS: u32 = 15;
/// A job with no word for this long, far past the solver's own limit of work, is dead too.
const LOST_TICKS: u32 = 1200;
const ATTEMPTS: u32 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// A new job replaces any that waits, and one that has run for long.
    NewestWins,
    InTurn,
}

pub enum Event {
    /// The job has run long enough to be noticed.
    Slow,
    Progress(JsValue),
    Done(JsValue),
    Failed(String),
}

struct Job {
    request: JsValue,
    listener: Rc<dyn Fn(Event)>,
    attempts: u32,
    started: bool,
    /// Ticks since it was sent or, once it has started, since then.
    ticks: u32,
}

struct Connection {
    worker: Worker,
    /// Whether it has all the code that it needs.
    loaded: bool,
    _listener: Closure<dyn Fn(JsValue)>,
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
    ticking: bool,
}

#[derive(Clone)]
pub struct Lane {
    order: Order,
    state: Rc<RefCell<State>>,
}

fn field(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap_or_default()
}

impl Lane {
    /// The worker starts with the first job.
    pub fn new(order: Order) -> Self {
        Self {
            order,
            state: Rc::default(),
        }
    }

    pub fn submit(&self, request: JsValue, listener: impl Fn(Event) + 'static) {
        let mut state = self.state.borrow_mut();
        if self.order == Order::NewestWins {
            state.waiting.clear();
        }
        state.waiting.push_back(Job {
            request,
            listener: Rc::new(listener),
            attempts: 0,
            started: false,
            ticks: 0,
        });
        drop(state);
        self.start_next();
    }

    /// Drops every job without an answer, and stops the worker.
    pub fn close(&self) {
        let mut state = self.state.borrow_mut();
        state.waiting.clear();
        (state.running, state.connection) = (None, None);
    }

    pub fn is_idle(&self) -> bool {
        let state = self.state.borrow();
        state.running.is_none() && state.waiting.is_empty()
    }

    fn connect(&self) -> Option<Connection> {
        let worker = super::script::hire_worker().ok()?;
        let lane = self.clone();
        let listener = Closure::<dyn Fn(JsValue)>::new(move |event: JsValue| {
            lane.hear(&field(&event, "data"))
        });
        worker.set_onmessage(Some(listener.as_ref().unchecked_ref()));
        worker.set_onerror(Some(listener.as_ref().unchecked_ref()));
        Some(Connection {
            worker,
            loaded: false,
            _listener: listener,
        })
    }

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
        let sent = state
            .connection
            .as_ref()
            .is_some_and(|connection| connection.worker.post_message(&job.request).is_ok());
        state.running = Some(Job {
            attempts: job.attempts + 1,
            started: false,
            ticks: 0,
            ..job
        });
        if !std::mem::replace(&mut state.ticking, true) {
            self.schedule_tick();
        }
        drop(state);
        if !sent {
            self.replace_worker();
        }
    }

    /// Takes a message from web/worker-loader.js. Anything else is an error of the worker's.
    fn hear(&self, message: &JsValue) {
        let mut guard = self.state.borrow_mut();
        let State {
            connection: Some(connection),
            running: Some(job),
            ..
        } = &mut *guard
        else {
            guard.connection = None;
            return;
        };
        let listener = Rc::clone(&job.listener);
        let event = match field(message, "kind").as_string().as_deref() {
            Some("loading") => {
                connection.loaded = false;
                return;
            }
            Some("started") => {
                (connection.loaded, job.started, job.ticks) = (true, true, 0);
                return;
            }
            Some("progress") => {
                job.ticks = job.ticks.min(GIVE_WAY_TICKS + 1);
                Event::Progress(field(message, "value"))
            }
            Some("done") => {
                guard.running = None;
                Event::Done(field(message, "value"))
            }
            _ => {
                drop(guard);
                return self.replace_worker();
            }
        };
        drop(guard);
        self.start_next();
        listener(event);
    }

    fn replace_worker(&self) {
        let mut state = self.state.borrow_mut();
        let had_loaded = state
            .connection
            .take()
            .is_some_and(|connection| connection.loaded);
        let superseded = self.order == Order::NewestWins && !state.waiting.is_empty();
        let failed = state
            .running
            .take()
            .filter(|_| !superseded)
            .and_then(|job| {
                if job.attempts >= ATTEMPTS {
                    return Some(job.listener);
                }
                state.waiting.push_front(job);
                None
            });
        drop(state);
        self.start_next();
        if let Some(listener) = failed {
            let reason = if had_loaded {
                tr!("The computation stopped unexpectedly.")
            } else {
                tr!("The part of the site that computes could not be loaded.")
            };
            listener(Event::Failed(say!(
                "{reason} Your scenario is safe in the address bar: try again, or reload the page."
            )));
        }
    }

    fn schedule_tick(&self) {
        let lane = self.clone();
        set_timeout(move || lane.tick(), TICK);
    }

    fn tick(&self) {
        let mut state = self.state.borrow_mut();
        let loaded = state
            .connection
            .as_ref()
            .is_some_and(|connection| connection.loaded);
        let superseded = self.order == Order::NewestWins && !state.waiting.is_empty();
        let Some(job) = &mut state.running else {
            state.ticking = false;
            return;
        };
        job.ticks += 1;
        let (ticks, started, listener) = (job.ticks, job.started, Rc::clone(&job.listener));
        drop(state);
        self.schedule_tick();
        if (started && superseded && ticks >= GIVE_WAY_TICKS)
            || (loaded && !started && ticks >= SILENT_TICKS)
            || ticks >= LOST_TICKS
        {
            self.replace_worker();
        } else if ticks == GIVE_WAY_TICKS {
            listener(Event::Slow);
        }
    }
}
