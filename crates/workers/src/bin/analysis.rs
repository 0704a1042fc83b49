//! The worker for the other views, their long jobs and `denguelab.run`. It loads when first needed.

#[cfg(target_arch = "wasm32")]
mod exports {
    use denguelab_document::{Request, WEATHER_SLOT};
    use denguelab_scenario::data::{DataFile, with_weather};
    use denguelab_scenario::pool::{self, Turn};
    use denguelab_scenario::{Answer, Content, Link, Message, View, keys, run_with_weather};
    use denguelab_views::{self as views, Opened};
    use denguelab_words::tr;
    use js_sys::{Float64Array, Reflect};
    use serde::Serialize;
    use serde_wasm_bindgen::{Serializer, from_value};
    use std::cell::RefCell;
    use std::rc::Rc;
    use wasm_bindgen::prelude::*;

    thread_local! {
        static FILES: RefCell<Opened> = RefCell::default();
    }

    #[wasm_bindgen(js_namespace = denguelabPool)]
    extern "C" {
        /// A part's values, or else whether to compute it.
        fn turn(part: usize, count: usize) -> JsValue;
        fn keep(part: usize, values: &[f64]);
    }

    #[wasm_bindgen(js_namespace = denguelabWorker)]
    extern "C" {
        /// That of the workbook's module, which is loaded for any file that is not UTF-8.
        fn decode(bytes: &[u8], encoding: Option<&str>) -> Option<Vec<String>>;
    }

    fn decode_legacy(bytes: &[u8], encoding: Option<&str>) -> Option<(String, String)> {
        <[String; 2]>::try_from(decode(bytes, encoding)?).ok().map(Into::into)
    }

    /// web/pool.js.
    struct Pool;

    impl pool::Host for Pool {
        fn turn(&self, part: usize, count: usize) -> Turn {
            let turn = turn(part, count);
            match turn.as_bool() {
                Some(true) => Turn::Compute,
                Some(false) => Turn::Skip,
                None => Turn::Given(turn.unchecked_into::<Float64Array>().to_vec()),
            }
        }

        fn keep(&self, part: usize, values: &[f64]) {
            keep(part, values);
        }
    }

    /// An answer as an object. Its long lists go as views of one buffer with NaN for `null`, which web/boot.js turns back.
    fn as_object(mut answer: Answer) -> Result<JsValue, JsValue> {
        // Each with the field that holds it, if that is not the answer itself, and its own key.
        let mut lists: Vec<(Option<&str>, JsValue, Vec<f64>)> = Vec::new();
        let mut rows = |name: &'static str, rows: &mut Vec<Vec<f64>>| {
            lists.extend(rows.drain(..).enumerate().map(|(place, row)| (Some(name), place.into(), row)));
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
                    let values = values.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect();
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
                &parent.map_or(Ok(fields.clone()), |parent| Reflect::get(&fields, &parent.into()))?,
                &key,
                &view,
            )?;
        }
        Reflect::set(&object, &"buffer".into(), &all.buffer())?;
        Ok(object)
    }

    /// What the page draws crosses as bytes, which are moved rather than copied.
    fn packed(value: &impl Serialize) -> JsValue {
        js_sys::Uint8Array::from(&postcard::to_allocvec(value).unwrap_or_default()[..]).into()
    }

    /// Whether a request reads the page's file in a slot.
    #[wasm_bindgen]
    pub fn reads_file(request: JsValue, slot: usize) -> Result<bool, JsValue> {
        let link = match from_value(request)? {
            Request::View(link) => Some(Link::parse(&link)).filter(|link| View::of(link) == View::Data),
            Request::Run { link, .. } | Request::Weather(link) => Some(Link::parse(&link)),
            Request::Job(_) => None,
        };
        let source = if slot == WEATHER_SLOT { keys::WEATHER_SOURCE } else { keys::SOURCES[slot] };
        Ok(link.is_some_and(|link| link.get(source) == Some(keys::FROM_FILE)))
    }

    /// Why a file of this size is not read, if it is not.
    #[wasm_bindgen]
    pub fn size_refusal(bytes: f64) -> Option<String> {
        DataFile::check_size(bytes as u64).err().map(|refusal| refusal.text)
    }

    /// Fills a slot with a file's bytes, a workbook's sheets or the reason for neither. With none of them, empties it.
    #[wasm_bindgen]
    pub fn hold(slot: usize, name: &str, bytes: Option<Vec<u8>>, sheets: Option<Vec<String>>, refusal: Option<String>) {
        FILES.with_borrow_mut(|files| files[slot] = None);
        let refusal = refusal.map(|reason| match reason.as_str() {
            "unreadable" => {
                tr!("The file cannot be read. It may be a folder, or have changed since it was opened.").into()
            }
            "damaged" => tr!("The workbook is damaged. Save it again as .xlsx or CSV.").into(),
            _ => reason,
        });
        let paired = |sheets: Vec<String>| {
            let mut texts = sheets.into_iter();
            std::iter::from_fn(|| texts.next().zip(texts.next())).collect()
        };
        let file = bytes
            .map(|bytes| DataFile::from_encoded_text(name, bytes, decode_legacy))
            .or(sheets.map(|sheets| DataFile::from_sheets(name, paired(sheets))));
        let file = file.map(|file| file.map(Rc::new).map_err(|refusal| refusal.text)).or(refusal.map(Err));
        FILES.with_borrow_mut(|files| files[slot] = file.map(|file| file.map_err(Message::error)));
    }

    fn run(analysis: &str, link: &str, opened: Opened) -> Result<Answer, Vec<Message>> {
        let analysis = analysis.parse().map_err(|error| vec![error])?;
        let [first, second, weather] = opened.map(|file| file.transpose().map_err(|error| vec![error]));
        run_with_weather(analysis, &Link::parse(link), &[first?, second?], weather?.as_deref())
    }

    /// Why there is none is for the Data view to say.
    fn weather(link: &str, opened: Opened) -> Option<String> {
        let [first, second, weather] = opened.map(|file| file?.ok());
        with_weather(&Link::parse(link), &[first, second], weather.as_deref())
            .ok()?
            .0
            .packed_weather()
            .map(str::to_owned)
    }

    /// Answers one request, and calls `progress` along the way of a long one.
    #[wasm_bindgen]
    pub fn answer(request: JsValue, progress: &js_sys::Function) -> Result<JsValue, JsValue> {
        pool::set_host(Pool);
        let mut report = |so_far| drop(progress.call1(&JsValue::NULL, &packed(&so_far)));
        Ok(match from_value(request)? {
            Request::View(link) => packed(&FILES.with_borrow(|files| views::document(&Link::parse(&link), files))),
            Request::Job(job) => packed(&views::job(&job.name, &Link::parse(&job.link), &mut report)),
            Request::Weather(link) => packed(&weather(&link, FILES.with_borrow(Clone::clone))),
            Request::Run { analysis, link } => {
                let as_text =
                    |errors: Vec<Message>| errors.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n");
                match run(&analysis, &link, FILES.with_borrow(Clone::clone)) {
                    Ok(answer) => as_object(answer)?,
                    Err(errors) => Err::<(), _>(as_text(errors)).serialize(&Serializer::json_compatible())?,
                }
            }
        })
    }
}

#[cfg(target_arch = "wasm32")]
mod host;

fn main() {}
