//! A bar on a terminal's standard error, for a request that takes more than a second.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

const QUICK: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
const PLACES: u64 = 1000;

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is sound")
}

/// Does the work, and clears the bar away after it.
pub fn shown<T>(name: &'static str, work: impl FnOnce() -> T) -> T {
    if !stderr().is_terminal() {
        return work();
    }
    let bar = ProgressBar::hidden()
        .with_message(name)
        .with_style(style("{spinner} {msg} {elapsed}"));
    let measured = bar.clone();
    denguelab_scenario::progress::set_listener(move |share| {
        // A bar that stands at nothing looks like a hang.
        if share > 0.0 && measured.length().is_none() {
            measured.set_length(PLACES);
            measured.set_style(style("{spinner} {msg} {bar:30} {percent:>3}% {elapsed}"));
        }
        measured.set_position((share * PLACES as f64) as u64);
    });
    let (running, end) = channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            if end.recv_timeout(QUICK) == Err(RecvTimeoutError::Timeout) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                while end.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    bar.tick();
                }
                bar.finish_and_clear();
            }
        });
        let _running = running;
        work()
    })
}
