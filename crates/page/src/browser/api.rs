//! `denguelab.run(analysis, link)`, for scripts in the page.

use super::{Event, Lane, Order, files};
use denguelab_document::Request;
use js_sys::{Error, Function, Promise, Reflect};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// Defined in web/boot.js, which holds back calls made before this module has loaded.
    #[wasm_bindgen(js_name = denguelabStarted)]
    fn started(run: JsValue);
}

/// These requests have a worker of their own, so they neither delay the sliders nor give way to them.
pub fn install() {
    let lane = Lane::new(Order::InTurn);
    let run = Closure::<dyn Fn(String, String, JsValue) -> Promise>::new(
        move |analysis: String, link: String, own_files: JsValue| {
            let request = files::attached(
                serde_wasm_bindgen::to_value(&Request::Run { analysis, link }).unwrap_or_default(),
                own_files,
                JsValue::UNDEFINED,
            );
            Promise::new(&mut |resolve: Function, reject: Function| {
                lane.submit(request.clone(), move |event| {
                    let outcome = match event {
                        Event::Slow | Event::Progress(_) => return,
                        Event::Failed(reason) => Err(reason),
                        Event::Done(result) => {
                            let part = |name: &str| {
                                Reflect::get(&result, &name.into()).unwrap_or_default()
                            };
                            part("Err").as_string().map_or_else(|| Ok(part("Ok")), Err)
                        }
                    };
                    let _settled = match outcome {
                        Ok(answer) => resolve.call1(&JsValue::NULL, &answer),
                        Err(reason) => reject.call1(&JsValue::NULL, &Error::new(&reason)),
                    };
                });
            })
        },
    );
    started(run.into_js_value());
}
