//! Every text that a reader can meet has a translation with the same gaps and names, and nothing
//! else has one.

use denguelab_scenario::page::{Page, page};
use denguelab_scenario::{Link, catalogue};
use proc_macro2::{TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// The folders of `crates/` that hold text for the reader.
const FOLDERS: [&str; 12] = [
    "exchange/src",
    "core/src",
    "series/src",
    "scenario/src",
    "scenario/catalogue",
    "page/starters",
    "document/src",
    "views/src",
    "views/papers",
    "practical/src",
    "page/src",
    "workers/src",
];

/// The folders whose code a first visit does not run. Texts that stand only there are in `rest.json`.
const LATER_FOLDERS: [&str; 9] = [
    "core/src/language/diagnostic",
    "exchange",
    "page/src/ui/practical",
    "practical",
    "series",
    "scenario/src/analyses",
    "scenario/src/cases",
    "views",
    "workers",
];

/// Collects the first argument of each `tr!`, `say!` and `later!`.
fn collect_from_rust(stream: TokenStream, texts: &mut BTreeSet<String>) {
    let tokens: Vec<TokenTree> = stream.into_iter().collect();
    for (index, token) in tokens.iter().enumerate() {
        let TokenTree::Group(group) = token else {
            continue;
        };
        if let [.., name, bang] = &tokens[..index]
            && ["tr!", "say!", "later!"].contains(&format!("{name}{bang}").as_str())
        {
            let first_argument = group.stream().into_iter().take(1).collect();
            let literal: syn::LitStr = syn::parse2(first_argument).unwrap();
            texts.insert(literal.value());
        }
        collect_from_rust(group.stream(), texts);
    }
}

/// All that is in quotation marks, but for citations.
fn texts_of_model(source: &str) -> Vec<&str> {
    source
        .lines()
        .filter(|line| !line.starts_with("cite"))
        .flat_map(|line| line.split('"').skip(1).step_by(2))
        .collect()
}

/// The values of some fields, in a file of `field: text` lines.
fn field_values<'a>(source: &'a str, fields: &[&str]) -> Vec<&'a str> {
    source
        .lines()
        .filter_map(|line| line.split_once(": "))
        .filter(|(field, _)| fields.contains(field))
        .map(|(_, text)| text)
        .collect()
}

fn texts_of_paper(source: &str) -> Vec<&str> {
    let mut texts = field_values(
        source,
        &["name", "about", "what", "quantity", "note", "data"],
    );
    // Of a location such as `Figure 2.7`, only the first word is translated.
    for location in field_values(source, &["where"]) {
        texts.extend(location.split(' ').next());
    }
    texts
}

fn collect_texts(path: &Path, skipped: &[&str], texts: &mut BTreeSet<String>) {
    if skipped
        .iter()
        .any(|folder| path.starts_with(format!("{ROOT}/crates/{folder}")))
    {
        return;
    }
    if path.is_dir() {
        for entry in path.read_dir().unwrap() {
            collect_texts(&entry.unwrap().path(), skipped, texts);
        }
        return;
    }
    let source = std::fs::read_to_string(path).unwrap_or_default();
    let in_file = match path.extension().and_then(|extension| extension.to_str()) {
        Some("rs") => return collect_from_rust(source.parse().unwrap(), texts),
        Some("model") => texts_of_model(&source),
        Some("presets") => field_values(&source, &["title", "look for"]),
        Some("paper") => texts_of_paper(&source),
        _ => Vec::new(),
    };
    texts.extend(in_file.into_iter().map(str::to_owned));
}

fn texts_outside(skipped: &[&str]) -> BTreeSet<String> {
    let mut texts = BTreeSet::new();
    for folder in FOLDERS {
        collect_texts(
            Path::new(&format!("{ROOT}/crates/{folder}")),
            skipped,
            &mut texts,
        );
    }
    texts
}

/// Each English text of a file such as `es/first.json`, with its translation.
fn translations(file: &str) -> BTreeMap<String, String> {
    let json = std::fs::read_to_string(format!("{ROOT}/web/languages/{file}")).unwrap();
    serde_json::from_str(&json).unwrap()
}

/// What a translation must have in common with its English.
#[derive(Debug, PartialEq)]
struct Structure {
    gaps: BTreeSet<String>,
    backticks: usize,
    starts_with_space: bool,
    ends_with_space: bool,
    lines: usize,
}

impl Structure {
    fn of(text: &str) -> Self {
        Self {
            gaps: denguelab_words::gaps(text).map(|(name, _)| name).collect(),
            backticks: text.matches('`').count(),
            starts_with_space: text.starts_with(' '),
            ends_with_space: text.ends_with(' '),
            lines: text.lines().count(),
        }
    }
}

#[test]
fn each_language_is_complete() {
    let in_source = texts_outside(&[]);
    let digests: BTreeSet<u32> = in_source
        .iter()
        .map(|text| denguelab_words::digest(text))
        .collect();
    assert_eq!(
        digests.len(),
        in_source.len(),
        "two texts have one digest: reword the newer"
    );

    let first = texts_outside(&LATER_FOLDERS);
    let rest = &in_source - &first;
    for tag in &denguelab_words::TAGS[1..] {
        assert_translates(&format!("{tag}/first.json"), &first);
        assert_translates(&format!("{tag}/rest.json"), &rest);
    }
}

fn assert_translates(file: &str, texts: &BTreeSet<String>) {
    let translations = translations(file);
    let translated: BTreeSet<String> = translations.keys().cloned().collect();
    let missing = texts - &translated;
    assert!(
        missing.is_empty(),
        "these are missing from {file}: {missing:?}"
    );
    let unused = &translated - texts;
    assert!(unused.is_empty(), "{file} has these to spare: {unused:?}");
    for (english, translation) in &translations {
        assert_eq!(
            Structure::of(translation),
            Structure::of(english),
            "{file}: {translation}"
        );
    }
}

/// The page of each model of the catalogue, in this thread's language.
fn catalogue_pages() -> Vec<Page> {
    catalogue::entries()
        .iter()
        .map(|entry| page(&Link::parse(&format!("model={}&days=30", entry.id))))
        .collect()
}

#[test]
fn the_catalogue_gives_the_same_numbers_in_every_language() {
    let english_pages = catalogue_pages();
    for tag in &denguelab_words::TAGS[1..] {
        let translations = translations(&format!("{tag}/first.json"));
        let pairs = translations
            .iter()
            .map(|(english, translation)| (english.as_str(), translation.as_str()));
        denguelab_words::adopt(tag, ",.", denguelab_words::pack(pairs));
        for (translated, english) in catalogue_pages().iter().zip(&english_pages) {
            assert_ne!(
                translated.sheet.as_ref().unwrap().title,
                english.sheet.as_ref().unwrap().title
            );
            let [translated_numbers, english_numbers] = [translated, english].map(|page| {
                let headline = page.headline.as_ref()?;
                Some((headline.r0, &headline.strains, headline.verdict))
            });
            assert_eq!(translated_numbers, english_numbers);
            assert_eq!(
                translated.outbreak.as_ref().unwrap().run(),
                english.outbreak.as_ref().unwrap().run()
            );
        }
    }
}
