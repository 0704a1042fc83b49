//! How the link changes when a model, a preset or a figure is chosen.

use denguelab_document::gallery::Opening;
use denguelab_scenario::{Link, catalogue, keys};

fn model_id(link: &Link) -> &str {
    link.get(keys::MODEL).unwrap_or(catalogue::DEFAULT)
}

/// Whether the link overrides a parameter or an initial value.
pub fn overrides_values(link: &Link) -> bool {
    link.pairs()
        .any(|(key, _)| keys::name_in(key).is_some() && !keys::is_tracking(key))
}

/// Removes the link's parameters, initial values, length of the run and zoom.
pub fn reset_values(link: &mut Link) {
    let time_keys = [keys::DAYS, keys::CHART_FROM, keys::CHART_TO];
    link.retain(|key| keys::name_in(key).is_none() && !time_keys.contains(&key));
}

/// Whether a key is about either series of cases.
pub fn is_data_key(key: &str) -> bool {
    keys::DATA_PREFIXES
        .iter()
        .any(|prefix| key.starts_with(prefix))
}

/// Whether the link says nothing but which model and preset to open, and in which language.
pub fn names_only_model(link: &Link) -> bool {
    let allowed = [keys::MODEL, keys::PRESET, keys::LANG, keys::LINK];
    link.pairs()
        .all(|(key, _)| allowed.contains(&key) || keys::is_tracking(key))
}

/// The link that results from choosing `chosen` while `current` is open. It shows what the tile of
/// `chosen` shows.
pub fn link_after_choice(chosen: &Link, opening: Opening, current: &Link) -> Link {
    let mut link = chosen.clone();
    link.set(keys::LANG, current.get(keys::LANG));
    if opening == Opening::Whole {
        return link;
    }
    copy_data_settings(current, &mut link);

    let is_same_model =
        model_id(chosen) == model_id(current) && current.get(keys::EDITED).is_none();
    if opening == Opening::Preset && is_same_model {
        for (key, value) in current.pairs() {
            if keys::PINS.contains(&key) || keys::is_about_weather(key) {
                link.set(key, Some(value));
            }
        }
        link.set_packed_weather(current.packed_weather());
    } else {
        copy_weather_file_settings(current, &mut link);
    }
    link
}

fn copy_data_settings(source: &Link, target: &mut Link) {
    for (key, value) in source.pairs() {
        if key != keys::DATA_WITH && is_data_key(key) {
            target.set(key, Some(value));
        }
    }
    target.set_packed_series(source.packed_series());
}

/// Another model has other curves, so the choice of a column for each curve is not copied.
fn copy_weather_file_settings(source: &Link, target: &mut Link) {
    if source.get(keys::WEATHER_SOURCE) == Some(keys::FROM_LINK) {
        return;
    }
    for (key, value) in source.pairs() {
        if keys::is_about_weather(key) && keys::curve_in(key).is_none() {
            target.set(key, Some(value));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_choice_keeps_its_part_of_the_link() {
        let current = Link::parse(
            "model=sir&beta=1&view=data&lang=es&data.source=taiwan&measure.1=vaccination&pin.1=beta%3D2",
        );
        let choose = |chosen: &str, opening| {
            link_after_choice(&Link::parse(chosen), opening, &current).query()
        };
        assert_eq!(
            choose("model=hawks&k=1", Opening::Whole),
            "model=hawks&k=1&lang=es"
        );
        assert_eq!(
            choose("model=hawks", Opening::Model),
            "model=hawks&lang=es&data.source=taiwan"
        );
        assert_eq!(
            choose("model=sir&preset=flatten", Opening::Preset),
            "model=sir&preset=flatten&lang=es&data.source=taiwan&pin.1=beta%3D2"
        );
    }
}
