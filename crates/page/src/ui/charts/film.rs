//! An animated chart, with a button to play it and a slider to scrub it.

use super::plot::Plot;
use denguelab_document::Film;
use denguelab_words::tr;
use leptos::prelude::*;
use std::time::Duration;

const FRAME_DURATION: Duration = Duration::from_millis(50);
/// The frame shown at first, as a fraction of the film: far enough on to have something to see.
const INITIAL_POSITION: f64 = 0.5;

#[component]
pub fn FilmPlayer(film: Memo<Option<Film>>) -> impl IntoView {
    let last_frame = Memo::new(move |_| match film.read().as_ref() {
        Some(film) => film.captions.len() - 1,
        None => 0,
    });
    let frame = RwSignal::new((INITIAL_POSITION * last_frame.get_untracked() as f64) as usize);
    // The timer is set while the film plays.
    let timer = RwSignal::new(None::<IntervalHandle>);

    let pause = move || {
        if let Some(running_timer) = timer.try_update(Option::take).flatten() {
            running_timer.clear();
        }
    };
    on_cleanup(pause);
    let advance = move || {
        if frame.get_untracked() < last_frame.get_untracked() {
            *frame.write() += 1;
        } else {
            pause();
        }
    };
    let play_or_pause = move |_| {
        if timer.get_untracked().is_some() {
            pause();
        } else {
            // At the last frame, it starts again from the first.
            *frame.write() %= last_frame.get_untracked().max(1);
            timer.set(set_interval_with_handle(advance, FRAME_DURATION).ok());
        }
    };
    let scrub = move |event: web_sys::Event| {
        pause();
        frame.set(event_target_value(&event).parse().unwrap_or(0));
    };

    let chart = Memo::new(move |_| Some(film.read().as_ref()?.frame(frame.get())));
    let caption = move || film.read().as_ref()?.captions.get(frame.get()).cloned();
    let button_label = move || match timer.get() {
        Some(_) => tr!("Pause"),
        None => tr!("Play"),
    };
    let track_style = move || format!("--filled:{}%", 100 * frame.get() / last_frame.get().max(1));
    view! {
        <Plot chart />
        <div class="player">
            <button type="button" class="primary" on:click=play_or_pause>{button_label}</button>
            <input
                type="range"
                aria-label=tr!("Time")
                aria-valuetext=caption
                max=last_frame
                style=track_style
                prop:value=move || frame.get().to_string()
                on:input=scrub
            />
            <span>{caption}</span>
        </div>
    }
}
