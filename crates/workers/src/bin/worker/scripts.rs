//! The answers to `denguelab.run`.

use crate::files::opened;
use crate::host::{Answerer, Loaded};
use denguelab_scenario::analyses::run_in_stages;
use denguelab_scenario::{Answer, Content, FileSlot, Link, Message};
use js_sys::{Float64Array, Reflect};
use serde::Serialize;
use serde_wasm_bindgen::Serializer;
use wasm_bindgen::prelude::*;
use wasm_split_helpers::wasm_split;

#[wasm_split(everything, fallible)]
pub fn answerer(analysis: String, link: Link) -> Loaded<Answerer> {
    Ok(Box::pin(async move {
        match run(&analysis, &link).await {
            Ok(answer) => as_object(answer),
            Err(errors) => {
                let lines: Vec<String> = errors.iter().map(ToString::to_string).collect();
                Ok(Err::<(), _>(lines.join("\n")).serialize(&Serializer::json_compatible())?)
            }
        }
    }))
}

async fn run(analysis: &str, link: &Link) -> Result<Answer, Vec<Message>> {
    let analysis = analysis.parse().map_err(|error| vec![error])?;
    let opened = opened();
    if let Some(error) = FileSlot::ALL
        .into_iter()
        .find_map(|slot| opened.error(slot))
    {
        return Err(vec![error.clone()]);
    }
    let weather = opened.file(FileSlot::Weather);
    run_in_stages(analysis, link, &opened.series_files(), weather).await
}

/// A long list of numbers that has been taken out of an answer.
struct List {
    /// The field that held it, if that was not the answer itself.
    parent: Option<&'static str>,
    key: JsValue,
    values: Vec<f64>,
}

fn take_long_lists(content: &mut Content) -> Vec<List> {
    let mut lists = Vec::new();
    let mut take_rows = |field: &'static str, rows: &mut Vec<Vec<f64>>| {
        for (row, values) in rows.drain(..).enumerate() {
            lists.push(List {
                parent: Some(field),
                key: row.into(),
                values,
            });
        }
    };
    match content {
        Content::Wavelet(wavelet) => take_rows("power", &mut wavelet.power),
        Content::Coherence(coherence) => {
            take_rows("coherence", &mut coherence.coherence);
            take_rows("phase", &mut coherence.phase);
            take_rows("cross_power", &mut coherence.cross_power);
        }
        Content::Simulate(run) => {
            for (name, values) in run.series.drain(..) {
                let values = values.into_iter().map(|value| value.unwrap_or(f64::NAN));
                lists.push(List {
                    parent: Some("series"),
                    key: name.into(),
                    values: values.collect(),
                });
            }
            lists.push(List {
                parent: None,
                key: "t".into(),
                values: std::mem::take(&mut run.t),
            });
        }
        _ => {}
    }
    lists
}

/// An answer as an object. Its long lists go as views of one buffer with NaN for `null`, which
/// web/boot.js turns back.
fn as_object(mut answer: Answer) -> Result<JsValue, JsValue> {
    let lists = take_long_lists(&mut answer.content);
    let object = Ok::<_, ()>(answer).serialize(&Serializer::json_compatible())?;
    let fields = Reflect::get(&object, &"Ok".into())?;
    let all =
        Float64Array::new_with_length(lists.iter().map(|list| list.values.len() as u32).sum());
    let mut start = 0;
    for list in lists {
        let end = start + list.values.len() as u32;
        let view = all.subarray(start, end);
        view.copy_from(&list.values);
        let parent = match list.parent {
            Some(field) => Reflect::get(&fields, &field.into())?,
            None => fields.clone(),
        };
        Reflect::set(&parent, &list.key, &view)?;
        start = end;
    }
    Reflect::set(&object, &"buffer".into(), &all.buffer())?;
    Ok(object)
}
