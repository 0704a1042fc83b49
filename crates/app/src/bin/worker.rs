//! The model worker's WebAssembly module. web/worker-loader.js passes it the page's requests.

#[cfg(target_arch = "wasm32")]
mod exports {
    use denguelab_scenario::page::{self, Request};
    use denguelab_scenario::{Link, run};
    use serde::Serialize;
    use serde_wasm_bindgen::{Serializer, from_value, to_value};
    use wasm_bindgen::prelude::*;

    /// Answers one request. `progress` is called with the share of a long job that is done.
    #[wasm_bindgen]
    pub fn answer(request: JsValue, progress: &js_sys::Function) -> Result<JsValue, JsValue> {
        let mut report = |share: f64| drop(progress.call1(&JsValue::NULL, &share.into()));
        Ok(match from_value(request)? {
            Request::Page(link) => to_value(&page::page(&Link::parse(&link)))?,
            Request::Curve(link) => to_value(&page::curve(&Link::parse(&link), &mut report))?,
            Request::Run(analysis, link) => {
                let answer = analysis
                    .parse()
                    .map_err(|error| vec![error])
                    .and_then(|analysis| run(analysis, &Link::parse(&link)));
                let as_text = |errors: Vec<_>| errors.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n");
                answer.map_err(as_text).serialize(&Serializer::json_compatible())?
            }
        })
    }
}

fn main() {}
