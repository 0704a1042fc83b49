//! A chart with buttons to play it and a slider to scrub it.

use super::surface::Plot;
use denguelab_document::Film;
use denguelab_words::tr;
use leptos::prelude::*;
use std::time::Duration;

const FRAME_TIME: Duration = Duration::from_millis(50);
/// The frame shown at first, as a share of the film: far enough on for there to be something to see.
const OPENING: f64 = 0.5;

#[component]
pub fn Player(film: Memo<Option<Film>>) -> impl IntoView {
    let last = Memo::new(move |_| {
        film.read()
            .as_ref()
            .map_or(0, |film| film.captions.len() - 1)
    });
    let frame = RwSignal::new((OPENING * last.get_untracked() as f64) as usize);
    let player = RwSignal::new(None::<IntervalHandle>);
    let stop = move || {
        player
            .try_update(Option::take)
            .flatten()
            .into_iter()
            .for_each(|handle| handle.clear())
    };
    on_cleanup(stop);
    let advance = move || {
        if frame.get_untracked() < last.get_untracked() {
            *frame.write() += 1
        } else {
            stop()
        }
    };
    let toggle = move |_| {
        if player.get_untracked().is_some() {
            return stop();
        }
        *frame.write() %= last.get_untracked().max(1);
        player.set(set_interval_with_handle(advance, FRAME_TIME).ok());
    };
    let scrub = move |event: web_sys::Event| {
        stop();
        frame.set(event_target_value(&event).parse().unwrap_or(0));
    };
    let caption = move || film.read().as_ref()?.captions.get(frame.get()).cloned();
    view! {
        <Plot chart=Memo::new(move |_| Some(film.read().as_ref()?.frame(frame.get()))) />
        <div class="player">
            <button type="button" class="primary" on:click=toggle>
                {move || if player.get().is_some() { tr!("Pause") } else { tr!("Play") }}
            </button>
            <input
                type="range"
                aria-label=tr!("Time")
                aria-valuetext=caption
                max=last
                style=move || format!("--filled:{}%", 100 * frame.get() / last.get().max(1))
                prop:value=move || frame.get().to_string()
                on:input=scrub
            />
            <span>{caption}</span>
        </div>
    }
}
