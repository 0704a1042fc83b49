//! The language of a bulletin. Every other answer is in English.

use std::collections::BTreeMap;

/// The site's translations, each language in two files.
const SPANISH: [&str; 2] = [
    include_str!("../languages/es/first.json"),
    include_str!("../languages/es/rest.json"),
];
const PORTUGUESE: [&str; 2] = [
    include_str!("../languages/pt/first.json"),
    include_str!("../languages/pt/rest.json"),
];

/// The regions in which Spanish is written with a decimal point, by the Unicode CLDR.
const POINT_REGIONS: [&str; 13] = [
    "419", "BZ", "CU", "DO", "GT", "HN", "MX", "NI", "PA", "PE", "PR", "SV", "US",
];

/// Speaks the language of a tag such as `es` or `es-MX` from now on. Any other stays English.
pub fn adopt(tag: &str) {
    let (language, region) = tag.split_once('-').unwrap_or((tag, ""));
    let region = region.to_uppercase();
    let (files, marks) = match language {
        "es" if POINT_REGIONS.contains(&region.as_str()) => (SPANISH, ".,"),
        "es" => (SPANISH, ",."),
        "pt" => (PORTUGUESE, ",."),
        _ => return,
    };
    let mut translations = BTreeMap::<String, String>::new();
    for file in files {
        translations.append(&mut serde_json::from_str(file).expect("a test reads the same files"));
    }
    let pairs = translations
        .iter()
        .map(|(english, text)| (english.as_str(), text.as_str()));
    denguelab_words::adopt(language, marks, denguelab_words::pack(pairs));
}
