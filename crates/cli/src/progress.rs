//! A bar on a terminal's standard error, for a request that takes more than a second.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

/// How long the work runs before the bar appears.
const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
const BAR_STEPS: u64 = 1000;

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is valid")
}

/// Does the work while showing its progress, and clears the bar after it.
pub fn with_progress_bar<T>(name: &'static str, work: impl FnOnce() -> T) -> T {
    if !stderr().is_terminal() {
        return work();
    }
    let bar = ProgressBar::hidden()
        .with_message(name)
        .with_style(style("{spinner} {msg} {elapsed}"));
    let listener_bar = bar.clone();
    denguelab_scenario::progress::set_listener(move |fraction| {
        set_fraction(&listener_bar, fraction)
    });
    let (sender, receiver) = channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || animate_until_disconnected(&bar, &receiver));
        // The sender is dropped when the work returns or panics, which ends the animation.
        let _sender = sender;
        work()
    })
}

fn set_fraction(bar: &ProgressBar, fraction: f64) {
    // A bar that stays at zero looks like a hang, so only a spinner shows until there is progress.
    if fraction > 0.0 && bar.length().is_none() {
        bar.set_length(BAR_STEPS);
        bar.set_style(style("{spinner} {msg} {bar:30} {percent:>3}% {elapsed}"));
    }
    bar.set_position((fraction * BAR_STEPS as f64) as u64);
}

fn animate_until_disconnected(bar: &ProgressBar, receiver: &Receiver<()>) {
    let is_running_after = |wait| receiver.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    if !is_running_after(DELAY) {
        return;
    }
    bar.set_draw_target(ProgressDrawTarget::stderr());
    while is_running_after(TICK) {
        bar.tick();
    }
    bar.finish_and_clear();
}
