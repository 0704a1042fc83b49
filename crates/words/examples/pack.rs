//! Packs each language for the site: `pack SOURCES TARGET`.
//!
//! `es-first.txt` has the texts of `es/first.json`, and `es.txt` has those of `es/rest.json` too.

use denguelab_words::{TAGS, pack};
use std::collections::BTreeMap;
use std::error::Error;
use std::fs;

/// Each English text with its translation.
type Translations = BTreeMap<String, String>;

fn read(path: &str) -> Result<Translations, Box<dyn Error>> {
    Ok(serde_json::from_slice(&fs::read(path)?)?)
}

fn write(path: &str, translations: &Translations) -> std::io::Result<()> {
    let pairs = translations
        .iter()
        .map(|(english, text)| (english.as_str(), text.as_str()));
    fs::write(path, pack(pairs))
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [sources, target] = &arguments[..] else {
        return Err("usage: pack SOURCES TARGET".into());
    };
    for tag in &TAGS[1..] {
        let mut translations = read(&format!("{sources}/{tag}/first.json"))?;
        write(&format!("{target}/{tag}-first.txt"), &translations)?;
        translations.extend(read(&format!("{sources}/{tag}/rest.json"))?);
        write(&format!("{target}/{tag}.txt"), &translations)?;
    }
    Ok(())
}
