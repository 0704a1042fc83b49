//! The link's keys for weather: which of them it depends on, and how it is opened, shared and
//! removed.

use denguelab_scenario::question::DataQuestion;
use denguelab_scenario::{FileSlot, Link, View, keys};

/// Whether the cases are compared with a column of the weather.
fn is_second_series(link: &Link) -> bool {
    link.get(keys::DATA_WITH)
        .is_some_and(|series| series.starts_with(keys::WITH_WEATHER))
}

/// The part of a link that its weather depends on; `None` if it asks for no weather.
pub fn request(link: &Link) -> Option<String> {
    let drives_a_curve = link.pairs().any(|(key, _)| keys::curve_in(key).is_some());
    if !drives_a_curve && !is_second_series(link) {
        return None;
    }
    let mut relevant = link.clone();
    relevant.retain(|key| {
        [
            keys::MODEL,
            keys::EDITED,
            keys::INFECTED,
            keys::DATA_START,
            keys::DATA_WITH,
        ]
        .contains(&key)
            || keys::is_about_weather(key)
            || FileSlot::Cases.is_reading_key(key)
    });
    Some(relevant.to_string())
}

/// Removes the weather from the link, whatever its source.
pub fn remove(link: &mut Link) {
    let is_compared = is_second_series(link);
    link.retain(|key| !(keys::is_about_weather(key) || (is_compared && key == keys::DATA_WITH)));
    link.set_packed_weather(None);
}

/// Removes the weather, unless the link itself holds its numbers.
pub fn remove_unless_packed(link: &mut Link) {
    if link.packed_weather().is_none() {
        remove(link);
    }
}

/// Prepares the link for a new file of weather. If the link was waiting for a file, its choices for
/// that file are kept.
pub fn prepare_for_file(link: &mut Link, replaces_file: bool) {
    if replaces_file || link.packed_weather().is_some() {
        remove(link);
    }
    link.set(keys::WEATHER_SOURCE, Some(keys::FROM_FILE));
    link.set(keys::VIEW, Some(View::Data.id()));
    if DataQuestion::of(link) != DataQuestion::Track {
        link.set(keys::DATA_PICTURE, Some(DataQuestion::Weather.id()));
    }
}

pub fn uses_file(link: &Link) -> bool {
    request(link).is_some() && link.packed_weather().is_none()
}

/// Makes the link hold the packed weather, if there is any, instead of asking for the file.
pub fn with_packed(mut link: Link, packed: Option<&str>) -> Link {
    if packed.is_none() {
        return link;
    }
    let chooses_column =
        |key: &str| keys::curve_in(key).is_some_and(|curve| keys::for_unit(curve) != key);
    link.retain(|key| {
        !keys::is_about_weather(key) || key == keys::WEATHER_START || chooses_column(key)
    });
    link.set(keys::WEATHER_SOURCE, Some(keys::FROM_LINK));
    link.set_packed_weather(packed);
    link
}

#[cfg(test)]
mod tests {
    use super::*;

    const LINK: &str = "model=climate&m=2&weather.T=TAVG&weather.unit.T=K\
        &weather.where=city%3Aiq&weather.source=file";

    #[test]
    fn a_slider_asks_for_no_new_weather_but_a_new_start_does() {
        let request_with = |more: &str| request(&Link::parse(&format!("{LINK}{more}")));
        assert_eq!(
            request_with("&warming=1&view=data&data.picture=fit"),
            request_with("")
        );
        assert_ne!(request_with("&data.from=1994"), request_with(""));
        assert_eq!(
            request(&Link::parse("model=climate&weather.source=file")),
            None
        );
    }

    #[test]
    fn a_shared_link_keeps_the_columns_but_not_how_they_were_read() {
        let shared = with_packed(Link::parse(LINK), Some("abc"));
        assert_eq!(
            shared.to_string(),
            "?model=climate&m=2&weather.T=TAVG&weather.source=link#weather=abc"
        );
        assert!(uses_file(&Link::parse(LINK)));
        assert!(!uses_file(&shared));
    }

    #[test]
    fn an_awaited_file_keeps_its_choices_and_another_does_not() {
        let keeps_column = |replaces_file: bool| {
            let mut link = Link::parse(LINK);
            prepare_for_file(&mut link, replaces_file);
            link.get("weather.T").is_some()
        };
        assert!(keeps_column(false));
        assert!(!keeps_column(true));
    }
}
