//! The worker for the other views, their long jobs and `denguelab.run`. It loads when first needed.

#[cfg(target_arch = "wasm32")]
mod exports {
    use denguelab_app::{Request, views};
    use denguelab_scenario::{Link, run};
    use serde::Serialize;
    use serde_wasm_bindgen::{Serializer, from_value};
    use wasm_bindgen::prelude::*;

    /// What the page draws crosses as bytes, whose reader is far smaller than one of JavaScript objects.
    fn packed(value: &impl Serialize) -> JsValue {
        js_sys::Uint8Array::from(&postcard::to_allocvec(value).unwrap_or_default()[..]).into()
    }

    /// Answers one request, and calls `progress` along the way of a long one.
    #[wasm_bindgen]
    pub fn answer(request: JsValue, progress: &js_sys::Function) -> Result<JsValue, JsValue> {
        let mut report = |so_far| drop(progress.call1(&JsValue::NULL, &packed(&so_far)));
        Ok(match from_value(request)? {
            Request::View(link) => packed(&views::document(&Link::parse(&link))),
            Request::Job(job) => packed(&views::job(&job.name, &Link::parse(&job.link), &mut report)),
            Request::Run { analysis, link } => {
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
