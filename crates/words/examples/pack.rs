//! Packs each language for the site: `pack SOURCES TARGET MODULE...`.
//!
//! `es-first.txt` has only the texts that stand in the modules named, and `es.txt` has them all.

use denguelab_words::{TAGS, pack};
use std::collections::BTreeMap;
use std::fs;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [sources, target, modules @ ..] = &arguments[..] else {
        return Err("usage: pack SOURCES TARGET MODULE...".into());
    };
    let bytes = modules
        .iter()
        .map(fs::read)
        .collect::<Result<Vec<_>, _>>()?
        .concat();
    let first_needed = String::from_utf8_lossy(&bytes);
    // The compiler may write a short text as numbers in the code.
    let is_first = |english: &str| english.len() <= 8 || first_needed.contains(english);
    for tag in &TAGS[1..] {
        let texts: BTreeMap<String, String> =
            serde_json::from_slice(&fs::read(format!("{sources}/{tag}.json"))?)?;
        let pairs = || {
            texts
                .iter()
                .map(|(english, text)| (english.as_str(), text.as_str()))
        };
        fs::write(format!("{target}/{tag}.txt"), pack(pairs()))?;
        fs::write(
            format!("{target}/{tag}-first.txt"),
            pack(pairs().filter(|pair| is_first(pair.0))),
        )?;
    }
    Ok(())
}
