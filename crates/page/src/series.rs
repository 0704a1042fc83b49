//! The link's keys for the two series of cases: how their files are opened, shared and removed.

use denguelab_scenario::question::DataQuestion;
use denguelab_scenario::{FileSlot, Link, View, keys};

fn has_source(link: &Link, slot: FileSlot, source: &str) -> bool {
    link.get(slot.source_key()) == Some(source)
}

fn any_has_source(link: &Link, source: &str) -> bool {
    FileSlot::SERIES
        .into_iter()
        .any(|slot| has_source(link, slot, source))
}

pub fn uses_file(link: &Link) -> bool {
    any_has_source(link, keys::FROM_FILE)
}

/// Makes the link hold the packed series, if there are any, instead of asking for the files.
/// `packed` is a link that holds them and names their slots.
pub fn with_packed(mut link: Link, packed: Option<&str>) -> Link {
    let Some(packed) = packed.map(Link::parse) else {
        return link;
    };
    for slot in FileSlot::SERIES {
        if packed.get(slot.source_key()).is_none() {
            continue;
        }
        link.retain(|key| {
            let chooses_this_series = slot == FileSlot::SecondSeries && key == keys::DATA_WITH;
            !slot.is_reading_key(key) && !chooses_this_series
        });
        link.set(slot.source_key(), Some(keys::FROM_LINK));
    }
    link.set_packed_series(packed.packed_series());
    link
}

/// Removes all that applied only to the series in a slot: how it was read and, for the cases, their
/// dates and what-if measures.
fn remove(link: &mut Link, slot: FileSlot) {
    let is_cases = slot == FileSlot::Cases;
    let what_ifs: Vec<&str> = keys::MEASURES
        .into_iter()
        .filter(|measure| is_cases && link.get(&keys::what_if(measure)) == Some("1"))
        .collect();
    let comparison_uses_slot = link
        .get(keys::DATA_WITH)
        .is_some_and(|compared| !is_cases || compared.contains(':'));
    link.retain(|key| match key {
        keys::DATA_START | keys::CHANNEL_YEAR | keys::DATA_INCOMPLETE => !is_cases,
        keys::EFFECT_FROM | keys::EFFECT_TO | keys::EFFECT_AGAINST => !is_cases,
        keys::DATA_WITH => !comparison_uses_slot,
        _ => {
            let is_of_what_if = what_ifs.iter().any(|measure| key.starts_with(measure));
            !slot.is_reading_key(key) && !is_of_what_if
        }
    });
}

/// Removes each series that comes from a file.
pub fn remove_files(link: &mut Link) {
    for slot in FileSlot::SERIES {
        if has_source(link, slot, keys::FROM_FILE) {
            remove(link, slot);
        }
    }
}

/// Prepares the link for a new file in one of [`FileSlot::SERIES`]. If the link was waiting for a
/// file, its choices for that file are kept. So are they for next week's file of surveillance, but for
/// the last date.
pub fn prepare_for_file(link: &mut Link, slot: FileSlot, is_awaited: bool) {
    let is_next_week = slot == FileSlot::Cases
        && has_source(link, slot, keys::FROM_FILE)
        && DataQuestion::of(link).is_surveillance();
    if is_next_week && !is_awaited {
        link.retain(|key| ![keys::DATA_TO, keys::CHANNEL_YEAR].contains(&key));
    } else if !is_awaited {
        remove(link, slot);
        if link.get(keys::DATA_PICTURE).is_none() {
            link.set(keys::DATA_PICTURE, Some("cases"));
        }
    }
    link.set(slot.source_key(), Some(keys::FROM_FILE));
    if !any_has_source(link, keys::FROM_LINK) {
        link.set_packed_series(None);
    }
    link.set(keys::VIEW, Some(View::Data.id()));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_file_keeps_the_model_but_not_the_old_dates_or_what_ifs() {
        let old = "b=0.4&data.source=file&data.from=1994&data.start=1994&channel.year=1994\
            &measure.1=spraying&measure.2=repellents&measure.2.on=9&measure.2.whatif=1\
            &data.picture=fit&view=data";
        let reopened = |is_awaited: bool| {
            let mut link = Link::parse(old);
            prepare_for_file(&mut link, FileSlot::Cases, is_awaited);
            link.query()
        };
        assert_eq!(reopened(true), old);
        assert_eq!(
            reopened(false),
            "b=0.4&measure.1=spraying&data.picture=fit&view=data&data.source=file"
        );
    }
}
