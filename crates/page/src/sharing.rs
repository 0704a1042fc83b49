//! What a shared link keeps of the user's files, and the code that embeds it.

use denguelab_document::markup::escape;
use denguelab_scenario::page::{Section, Sheet};
use denguelab_scenario::{Link, keys};

/// Past this many characters, servers, mail programs and course platforms may cut an address off.
pub const LONGEST_ADDRESS: usize = 8000;
/// The sliders of an embed whose link names none.
const USUAL_SLIDERS: usize = 3;

/// `listed` is the value of `embed.sliders`.
pub fn embedded_sliders(listed: Option<&str>, sheet: &Sheet) -> Vec<String> {
    let main = || {
        sheet
            .controls
            .iter()
            .filter(|own| own.section == Section::Main)
            .take(USUAL_SLIDERS)
            .map(|own| own.name.clone())
    };
    listed.map_or_else(
        || main().collect(),
        |list| {
            list.split(',')
                .filter(|&name| name != keys::NO_SLIDERS)
                .map(str::to_owned)
                .collect()
        },
    )
}

pub fn without_embedding(mut link: Link) -> Link {
    link.retain(|key| ![keys::EMBED, keys::EMBED_SLIDERS, keys::EMBED_THEME].contains(&key));
    link
}

/// `site` is the page's address without a query.
pub fn iframe_code(site: &str, link: &Link, title: &str, height: u32) -> String {
    let (address, title) = (escape(&format!("{site}{link}")), escape(title));
    format!(
        r#"<iframe src="{address}" title="{title}" width="100%" height="{height}" style="border:0" loading="lazy"></iframe>"#
    )
}

pub fn element_code(site: &str, link: &Link, title: &str) -> String {
    let mut scenario = link.clone();
    scenario.set(keys::EMBED, None);
    let script = format!("{}embed.js", site.trim_end_matches(|c| c != '/'));
    let [script, scenario, full, title] = [
        &script,
        &scenario.to_string()[1..],
        &format!("{site}{}", without_embedding(link.clone())),
        title,
    ]
    .map(escape);
    format!(
        "<script src=\"{script}\" defer></script>\n<dengue-lab scenario=\"{scenario}\" title=\"{title}\"><a href=\"{full}\">{title}</a></dengue-lab>"
    )
}

pub fn uses_file(link: &Link) -> bool {
    keys::SOURCES
        .iter()
        .any(|key| link.get(key) == Some(keys::FROM_FILE))
}

/// Puts packed series in place of the files. `series` is a link that holds them and names their slots.
pub fn with_series(mut link: Link, series: Option<&str>) -> Link {
    let Some(series) = series.map(Link::parse) else {
        return link;
    };
    for slot in (0..2).filter(|&slot| series.get(keys::SOURCES[slot]).is_some()) {
        link.retain(|key| {
            !keys::is_about_reading(key, slot) && (slot == 0 || key != keys::DATA_WITH)
        });
        link.set(keys::SOURCES[slot], Some(keys::FROM_LINK));
    }
    link.set_packed_series(series.packed_series());
    link
}

/// Removes all that held only for the series in a slot: how it was read, its dates and its what-ifs.
fn drop_series(link: &mut Link, slot: usize) {
    let is_what_if = |stem: &&str| slot == 0 && link.get(&keys::what_if(stem)) == Some("1");
    let what_ifs: Vec<&str> = keys::MEASURES.into_iter().filter(is_what_if).collect();
    let is_of_old_file = link
        .get(keys::DATA_WITH)
        .is_some_and(|with| slot == 1 || with.contains(':'));
    link.retain(|key| match key {
        keys::DATA_START | keys::CHANNEL_YEAR => slot == 1,
        keys::DATA_WITH => !is_of_old_file,
        _ => {
            !keys::is_about_reading(key, slot) && !what_ifs.iter().any(|stem| key.starts_with(stem))
        }
    });
}

pub fn without_files(link: &mut Link) {
    for slot in 0..2 {
        if link.get(keys::SOURCES[slot]) == Some(keys::FROM_FILE) {
            drop_series(link, slot);
        }
    }
}

/// Makes the link ready for a new file in a slot. The choices for a file that the link was waiting for are kept.
pub fn expect_file(link: &mut Link, slot: usize, is_awaited: bool) {
    if !is_awaited {
        drop_series(link, slot);
    }
    if !is_awaited && link.get(keys::DATA_PICTURE).is_none() {
        link.set(keys::DATA_PICTURE, Some("cases"));
    }
    link.set(keys::SOURCES[slot], Some(keys::FROM_FILE));
    if keys::SOURCES
        .iter()
        .all(|key| link.get(key) != Some(keys::FROM_LINK))
    {
        link.set_packed_series(None);
    }
    link.set(keys::VIEW, Some(denguelab_scenario::View::Data.id()));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_file_keeps_the_model_but_not_the_old_dates_or_what_ifs() {
        let old = "b=0.4&data.source=file&data.from=1994&data.start=1994&channel.year=1994&measure.1=spraying\
            &measure.2=repellents&measure.2.on=9&measure.2.whatif=1&data.picture=fit&view=data";
        let reopened = |is_awaited: bool| {
            let mut link = Link::parse(old);
            expect_file(&mut link, 0, is_awaited);
            link.query()
        };
        assert_eq!(reopened(true), old);
        assert_eq!(
            reopened(false),
            "b=0.4&measure.1=spraying&data.picture=fit&view=data&data.source=file"
        );
    }
}
