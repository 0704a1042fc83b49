//! The answers to `denguelab.run`.

use crate::files::opened;
use crate::host::{Answerer, Loaded};
use denguelab_scenario::{Answer, Content, Link, Message, run_with_weather};
use js_sys::{Float64Array, Reflect};
use serde::Serialize;
use serde_wasm_bindgen::Serializer;
use wasm_bindgen::prelude::*;
use wasm_split_helpers::wasm_split;

#[wasm_split(everything, fallible)]
pub fn answerer(analysis: String, link: Link) -> Loaded<Answerer> {
    Ok(Box::new(move |_| match run(&analysis, &link) {
        Ok(answer) => as_object(answer),
        Err(errors) => {
            let text = errors
                .iter()
                .map(ToString::to_string)
                .collect::<Vec<_>>()
                .join("\n");
            Ok(Err::<(), _>(text).serialize(&Serializer::json_compatible())?)
        }
    }))
}

fn run(analysis: &str, link: &Link) -> Result<Answer, Vec<Message>> {
    let analysis = analysis.parse().map_err(|error| vec![error])?;
    let [first, second, weather] =
        opened().map(|file| file.transpose().map_err(|error| vec![error]));
    run_with_weather(analysis, link, &[first?, second?], weather?.as_deref())
}

/// An answer as an object. Its long lists go as views of one buffer with NaN for `null`, which web/boot.js turns back.
fn as_object(mut answer: Answer) -> Result<JsValue, JsValue> {
    // Each with the field that holds it, if that is not the answer itself, and its own key.
    let mut lists: Vec<(Option<&str>, JsValue, Vec<f64>)> = Vec::new();
    let mut rows = |name: &'static str, rows: &mut Vec<Vec<f64>>| {
        lists.extend(
            rows.drain(..)
                .enumerate()
                .map(|(place, row)| (Some(name), place.into(), row)),
        );
    };
    match &mut answer.content {
        Content::Wavelet(own) => rows("power", &mut own.power),
        Content::Coherence(own) => {
            rows("coherence", &mut own.coherence);
            rows("phase", &mut own.phase);
            rows("cross_power", &mut own.cross_power);
        }
        Content::Simulate(run) => {
            for (name, values) in run.series.drain(..) {
                let values = values
                    .into_iter()
                    .map(|value| value.unwrap_or(f64::NAN))
                    .collect();
                lists.push((Some("series"), name.into(), values));
            }
            lists.push((None, "t".into(), std::mem::take(&mut run.t)));
        }
        _ => {}
    }
    let object = Ok::<_, ()>(answer).serialize(&Serializer::json_compatible())?;
    let fields = Reflect::get(&object, &"Ok".into())?;
    let all = Float64Array::new_with_length(lists.iter().map(|list| list.2.len() as u32).sum());
    let mut start = 0;
    for (parent, key, values) in lists {
        let view = all.subarray(start, start + values.len() as u32);
        view.copy_from(&values);
        start += values.len() as u32;
        Reflect::set(
            &parent.map_or(Ok(fields.clone()), |parent| {
                Reflect::get(&fields, &parent.into())
            })?,
            &key,
            &view,
        )?;
    }
    Reflect::set(&object, &"buffer".into(), &all.buffer())?;
    Ok(object)
}
