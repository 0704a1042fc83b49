//! How the link changes when a model, a preset or a figure is chosen.

use denguelab_document::gallery::Opening;
use denguelab_scenario::{Link, View, catalogue, keys};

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

/// The link that results from choosing `chosen` while `current` is open.
pub fn link_after_choice(chosen: &Link, opening: Opening, current: &Link) -> Link {
    let is_same_model =
        model_id(chosen) == model_id(current) && current.get(keys::EDITED).is_none();
    if opening == Opening::Preset && is_same_model {
        return with_preset(current.clone(), chosen);
    }

    let mut link = chosen.clone();
    link.set(keys::LANG, current.get(keys::LANG));
    if opening != Opening::Whole {
        link.set(keys::VIEW, chosen.get(keys::VIEW).or(view_to_keep(current)));
        copy_data_settings(current, &mut link);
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

fn view_to_keep(link: &Link) -> Option<&str> {
    link.get(keys::VIEW)
        .filter(|&view| view != View::Papers.id())
}

/// Switches `link` to the preset that `chosen` names, of the same model.
fn with_preset(mut link: Link, chosen: &Link) -> Link {
    reset_values(&mut link);
    let preset_view = chosen.get(keys::VIEW);
    if preset_view.is_some() {
        // A preset that names a view has settings for it, which the link's would override.
        link.retain(|key| !key.starts_with("wave.") && !key.starts_with("vary."));
    }
    let view = preset_view.or(view_to_keep(&link)).map(str::to_owned);
    link.set(keys::VIEW, view.as_deref());
    link.set(keys::PRESET, chosen.get(keys::PRESET));
    link
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_choice_keeps_its_part_of_the_link() {
        let current = Link::parse(
            "model=sir&beta=1&view=data&lang=es&data.source=taiwan&measure.1=vaccination",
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
            "model=hawks&lang=es&view=data&data.source=taiwan"
        );
        assert_eq!(
            choose("model=sir&preset=flatten", Opening::Preset),
            "model=sir&view=data&lang=es&data.source=taiwan&measure.1=vaccination&preset=flatten"
        );
    }
}
