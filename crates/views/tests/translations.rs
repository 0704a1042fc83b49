//! Every text that a reader can meet has a translation with the same gaps and names, and nothing else has one.

use denguelab_scenario::page::page;
use denguelab_scenario::{Link, catalogue};
use proc_macro2::{TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

fn marked(tokens: TokenStream, texts: &mut BTreeSet<String>) {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    for (place, token) in tokens.iter().enumerate() {
        let TokenTree::Group(group) = token else {
            continue;
        };
        if place >= 2
            && ["tr!", "say!", "later!"]
                .contains(&format!("{}{}", tokens[place - 2], tokens[place - 1]).as_str())
        {
            texts.insert(
                syn::parse2::<syn::LitStr>(group.stream().into_iter().take(1).collect())
                    .unwrap()
                    .value(),
            );
        }
        marked(group.stream(), texts);
    }
}

fn gather(path: &Path, texts: &mut BTreeSet<String>) {
    if path.is_dir() {
        return path
            .read_dir()
            .unwrap()
            .for_each(|entry| gather(&entry.unwrap().path(), texts));
    }
    let text = std::fs::read_to_string(path).unwrap_or_default();
    let fields = || text.lines().filter_map(|line| line.split_once(": "));
    let found: Vec<&str> = match path.extension().and_then(|extension| extension.to_str()) {
        Some("rs") => return marked(text.parse().unwrap(), texts),
        Some("model") => text
            .lines()
            .filter(|line| !line.starts_with("cite"))
            .flat_map(|line| line.split('"').skip(1).step_by(2))
            .collect(),
        Some("presets") => fields()
            .filter(|field| ["title", "look for"].contains(&field.0))
            .map(|field| field.1)
            .collect(),
        Some("paper") => fields()
            .filter_map(|(field, text)| match field {
                "where" => text.split(' ').next(),
                _ => ["name", "about", "what", "quantity", "note"]
                    .contains(&field)
                    .then_some(text),
            })
            .collect(),
        _ => Vec::new(),
    };
    texts.extend(found.into_iter().map(str::to_owned));
}

fn translations(tag: &str) -> BTreeMap<String, String> {
    serde_json::from_str(
        &std::fs::read_to_string(format!("{ROOT}/web/languages/{tag}.json")).unwrap(),
    )
    .unwrap()
}

#[test]
fn each_language_is_complete() {
    let mut english = BTreeSet::new();
    for folder in [
        "core/src",
        "series/src",
        "scenario/src",
        "scenario/catalogue",
        "page/starters",
        "document/src",
        "views/src",
        "views/papers",
        "page/src",
        "workers/src",
    ] {
        gather(Path::new(&format!("{ROOT}/crates/{folder}")), &mut english);
    }
    let digests: BTreeSet<u32> = english
        .iter()
        .map(|text| denguelab_words::digest(text))
        .collect();
    assert_eq!(
        digests.len(),
        english.len(),
        "two texts have one digest: reword the newer"
    );
    let shape = |text: &str| {
        let gaps: BTreeSet<String> = denguelab_words::gaps(text).map(|gap| gap.0).collect();
        (
            gaps,
            text.matches('`').count(),
            text.starts_with(' '),
            text.ends_with(' '),
            text.lines().count(),
        )
    };
    for tag in &denguelab_words::TAGS[1..] {
        let translations = translations(tag);
        let translated: BTreeSet<String> = translations.keys().cloned().collect();
        assert_eq!(
            english.difference(&translated).collect::<Vec<_>>(),
            [""; 0],
            "these are missing from {tag}.json"
        );
        assert_eq!(
            translated.difference(&english).collect::<Vec<_>>(),
            [""; 0],
            "{tag}.json has these to spare"
        );
        translations.iter().for_each(|(english, translation)| {
            assert_eq!(shape(translation), shape(english), "{tag}: {translation}")
        });
    }
}

#[test]
fn the_catalogue_gives_the_same_numbers_in_every_language() {
    let pages = || {
        catalogue::entries()
            .iter()
            .map(|entry| page(&Link::parse(&format!("model={}&days=30", entry.id))))
            .collect::<Vec<_>>()
    };
    let english = pages();
    for tag in &denguelab_words::TAGS[1..] {
        let texts = denguelab_words::pack(
            translations(tag)
                .iter()
                .map(|pair| (pair.0.as_str(), pair.1.as_str())),
        );
        denguelab_words::adopt(tag, ",.", texts);
        for (translated, english) in pages().into_iter().zip(&english) {
            assert_ne!(
                translated.sheet.unwrap().title,
                english.sheet.as_ref().unwrap().title
            );
            let [own, other] = [&translated.headline, &english.headline].map(|headline| {
                headline
                    .as_ref()
                    .map(|own| (own.r0, &own.strains, own.verdict))
            });
            assert_eq!(own, other);
            assert_eq!(
                translated.outbreak.unwrap().run(),
                english.outbreak.as_ref().unwrap().run()
            );
        }
    }
}
