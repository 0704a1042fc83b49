//! Draws the default scenario as HTML, which web/preview.js shows until the live page has come:
//! `preview LANGUAGES TARGET`.
//!
//! There is a file for each language, theme and width. Its elements have the classes of the live
//! page, so that one style sheet lays out both. tests/preview.spec.js holds them in the same places.

mod markup;

use denguelab_scenario::Link;
use denguelab_scenario::page::page;
use std::collections::BTreeMap;
use std::error::Error;
use std::fs;

/// Each language, with its marks for decimals and thousands.
const LOCALES: [(&str, &str); 5] = [
    ("en", ".,"),
    ("es", ",."),
    ("es", ".,"),
    ("pt", ",."),
    ("pt", ".,"),
];
/// The chart's width in pixels on a phone and on a desktop.
const WIDTHS: [(&str, f64); 2] = [("narrow", 352.0), ("wide", 890.0)];

fn translations(folder: &str, tag: &str) -> Result<String, Box<dyn Error>> {
    if tag == "en" {
        return Ok(String::new());
    }
    let texts: BTreeMap<String, String> =
        serde_json::from_slice(&fs::read(format!("{folder}/{tag}/first.json"))?)?;
    let pairs = texts
        .iter()
        .map(|(english, text)| (english.as_str(), text.as_str()));
    Ok(denguelab_words::pack(pairs))
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [languages, target] = &arguments[..] else {
        return Err("usage: preview LANGUAGES TARGET".into());
    };
    fs::create_dir_all(target)?;
    for (tag, marks) in LOCALES {
        denguelab_words::adopt(tag, marks, translations(languages, tag)?);
        let answer = page(&Link::default());
        let decimals = if marks == ".," { "point" } else { "comma" };
        for (theme, is_dark) in [("light", false), ("dark", true)] {
            for (size, width) in WIDTHS {
                let html = markup::whole_page(&answer, width, is_dark)
                    .ok_or("the default scenario has no chart")?;
                fs::write(
                    format!("{target}/{tag}-{decimals}-{theme}-{size}.html"),
                    html,
                )?;
            }
        }
    }
    Ok(())
}
