//! What becomes of the link when a model, a preset or a figure is chosen.

use denguelab_document::gallery::Opening;
use denguelab_scenario::{Link, View, catalogue, keys};

pub fn model_of(link: &Link) -> &str {
    link.get(keys::MODEL).unwrap_or(catalogue::DEFAULT)
}

/// Whether the link gives a parameter or a starting value one of its own.
pub fn has_own_values(link: &Link) -> bool {
    link.pairs()
        .any(|(key, _)| keys::name_in(key).is_some() && !keys::is_tracking(key))
}

pub fn reset_values(link: &mut Link) {
    link.retain(|key| {
        keys::name_in(key).is_none()
            && ![keys::DAYS, keys::CHART_FROM, keys::CHART_TO].contains(&key)
    });
}

/// The link that opens `chosen` from `present`.
pub fn opened(chosen: &Link, opening: Opening, present: &Link) -> Link {
    if opening == Opening::Preset
        && model_of(chosen) == model_of(present)
        && present.get(keys::EDITED).is_none()
    {
        return with_preset(present.clone(), chosen);
    }
    let mut link = chosen.clone();
    link.set(keys::LANG, present.get(keys::LANG));
    if opening != Opening::Whole {
        link.set(keys::VIEW, chosen.get(keys::VIEW).or(view_to_keep(present)));
        let is_of_data = |key: &str| {
            key != keys::DATA_WITH
                && keys::DATA_PREFIXES
                    .iter()
                    .any(|prefix| key.starts_with(prefix))
        };
        present
            .pairs()
            .filter(|pair| is_of_data(pair.0))
            .for_each(|(key, value)| link.set(key, Some(value)));
        link.set_packed_series(present.packed_series());
        // Another model has other curves, so the file is offered to them afresh.
        if present.get(keys::WEATHER_SOURCE) != Some(keys::FROM_LINK) {
            let is_of_file =
                |key: &str| keys::is_about_weather(key) && keys::curve_in(key).is_none();
            present
                .pairs()
                .filter(|pair| is_of_file(pair.0))
                .for_each(|(key, value)| link.set(key, Some(value)));
        }
    }
    link
}

fn view_to_keep(link: &Link) -> Option<&str> {
    link.get(keys::VIEW)
        .filter(|&view| view != View::Papers.id())
}

fn with_preset(mut link: Link, chosen: &Link) -> Link {
    reset_values(&mut link);
    if chosen.get(keys::VIEW).is_some() {
        // A preset with a view of its own has settings for it, which the link's would hide.
        link.retain(|key| !key.starts_with("wave.") && !key.starts_with("vary."));
    }
    let view = chosen
        .get(keys::VIEW)
        .or(view_to_keep(&link))
        .map(str::to_owned);
    link.set(keys::VIEW, view.as_deref());
    link.set(keys::PRESET, chosen.get(keys::PRESET));
    link
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_choice_keeps_its_share_of_the_link() {
        let present = Link::parse(
            "model=sir&beta=1&view=data&lang=es&data.source=taiwan&measure.1=vaccination",
        );
        let open = |chosen: &str, opening| opened(&Link::parse(chosen), opening, &present).query();
        assert_eq!(
            open("model=hawks&k=1", Opening::Whole),
            "model=hawks&k=1&lang=es"
        );
        assert_eq!(
            open("model=hawks", Opening::Model),
            "model=hawks&lang=es&view=data&data.source=taiwan"
        );
        assert_eq!(
            open("model=sir&preset=flatten", Opening::Preset),
            "model=sir&view=data&lang=es&data.source=taiwan&measure.1=vaccination&preset=flatten"
        );
    }
}
