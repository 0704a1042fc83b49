//! Turns a workbook, or a file in a legacy encoding, into text for a worker. It is large, so it loads only
//! when one arrives.

/// Each sheet's name and text in turn. It throws the reason if there are none.
#[cfg(target_arch = "wasm32")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn sheets(bytes: &[u8]) -> Result<Vec<String>, String> {
    let sheets = denguelab_series::workbook::sheets(bytes).map_err(|refusal| refusal.text)?;
    Ok(sheets.into_iter().flat_map(<[String; 2]>::from).collect())
}

/// The name of the encoding and the text, unless the name that is given is unknown.
#[cfg(target_arch = "wasm32")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn decode(bytes: &[u8], encoding: Option<String>) -> Option<Vec<String>> {
    denguelab_series::legacy::decode(bytes, encoding.as_deref())
        .map(|(name, text)| vec![name, text])
}

/// Sets the language of the reasons.
#[cfg(target_arch = "wasm32")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn speak(tag: &str, marks: &str, texts: String) {
    denguelab_words::adopt(tag, marks, texts);
}

fn main() {}
