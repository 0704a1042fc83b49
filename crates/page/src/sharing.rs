//! The links and the HTML with which a scenario is shared or embedded.

use denguelab_document::markup::escape;
use denguelab_scenario::page::{ModelDescription, Section};
use denguelab_scenario::{Link, keys};

/// Past this many characters, servers, mail programs and course platforms may cut an address off.
pub const MAX_ADDRESS_LENGTH: usize = 8000;
/// The number of sliders in an embed whose link names none.
pub const DEFAULT_SLIDER_COUNT: usize = 3;

/// The names of the sliders that an embed shows. `listed` is the value of `embed.sliders`.
pub fn embedded_sliders(listed: Option<&str>, sheet: &ModelDescription) -> Vec<String> {
    match listed {
        Some(list) => list
            .split(',')
            .filter(|&name| name != keys::NO_SLIDERS)
            .map(str::to_owned)
            .collect(),
        None => sheet
            .controls
            .iter()
            .filter(|control| control.section == Section::Main)
            .take(DEFAULT_SLIDER_COUNT)
            .map(|control| control.name.clone())
            .collect(),
    }
}

pub fn without_embedding(mut link: Link) -> Link {
    link.retain(|key| !keys::EMBED_KEYS.contains(&key));
    link
}

/// The HTML of an embed as an `iframe`. `site` is the page's address without a query.
pub fn iframe_code(site: &str, link: &Link, title: &str, height: u32) -> String {
    let address = escape(&format!("{site}{link}"));
    let title = escape(title);
    format!(
        "<iframe src=\"{address}\" title=\"{title}\" width=\"100%\" height=\"{height}\" \
         style=\"border:0\" loading=\"lazy\"></iframe>"
    )
}

/// The HTML of an embed as the custom element of web/embed.js, with a plain link as its fallback.
pub fn custom_element_code(site: &str, link: &Link, title: &str) -> String {
    let folder = site.trim_end_matches(|character| character != '/');
    let script = escape(&format!("{folder}embed.js"));

    let mut scenario = link.clone();
    scenario.set(keys::EMBED, None);
    // Without the leading `?`.
    let scenario = escape(&scenario.to_string()[1..]);

    let full_site = escape(&format!("{site}{}", without_embedding(link.clone())));
    let title = escape(title);
    format!(
        "<script src=\"{script}\" defer></script>\n\
         <dengue-lab scenario=\"{scenario}\" title=\"{title}\">\
         <a href=\"{full_site}\">{title}</a></dengue-lab>"
    )
}
