//! What the weather does to the link: what it depends on, and how it is opened, shared and forgotten.

use denguelab_scenario::{Link, View, keys};

/// Whether the cases are set against a column of the weather.
fn is_second_series(link: &Link) -> bool {
    link.get(keys::DATA_WITH)
        .is_some_and(|with| with.starts_with(keys::WITH_WEATHER))
}

/// The part of a link that its weather depends on; `None` if it asks for none.
pub fn request(link: &Link) -> Option<String> {
    let is_companion = is_second_series(link);
    link.pairs()
        .find(|pair| is_companion || keys::curve_in(pair.0).is_some())?;
    let mut part = link.clone();
    part.retain(|key| {
        [keys::MODEL, keys::EDITED, keys::DATA_START, keys::DATA_WITH].contains(&key)
            || keys::is_about_weather(key)
            || keys::is_about_reading(key, 0)
    });
    Some(part.to_string())
}

pub fn drop_weather(link: &mut Link) {
    let is_companion = is_second_series(link);
    link.retain(|key| !(keys::is_about_weather(key) || (is_companion && key == keys::DATA_WITH)));
    link.set_packed_weather(None);
}

/// Makes the link ready for a new file. The choices for a file that the link was waiting for are kept.
pub fn expect_file(link: &mut Link, has_file: bool) {
    if has_file || link.packed_weather().is_some() {
        drop_weather(link);
    }
    link.set(keys::WEATHER_SOURCE, Some(keys::FROM_FILE));
    link.set(keys::VIEW, Some(View::Data.id()));
    link.set(keys::DATA_PICTURE, Some("weather"));
}

pub fn uses_file(link: &Link) -> bool {
    request(link).is_some() && link.packed_weather().is_none()
}

/// Forgets weather that came from a file.
pub fn forget(link: &mut Link) {
    if link.packed_weather().is_none() {
        drop_weather(link);
    }
}

/// Puts packed weather in place of the file.
pub fn included(mut link: Link, packed: Option<&str>) -> Link {
    if packed.is_some() {
        let is_of_column =
            |key: &str| keys::curve_in(key).is_some_and(|name| keys::for_unit(name) != key);
        link.retain(|key| {
            !keys::is_about_weather(key) || key == keys::WEATHER_START || is_of_column(key)
        });
        link.set(keys::WEATHER_SOURCE, Some(keys::FROM_LINK));
        link.set_packed_weather(packed);
    }
    link
}

#[cfg(test)]
mod tests {
    use super::*;

    const LINK: &str = "model=climate&m=2&weather.T=TAVG&weather.unit.T=K&weather.where=city%3Aiq&weather.source=file";

    #[test]
    fn a_slider_asks_for_no_new_weather_but_a_new_start_does() {
        let asked = |more: &str| request(&Link::parse(&format!("{LINK}{more}")));
        assert_eq!(asked("&warming=1&view=data&data.picture=fit"), asked(""));
        assert_ne!(asked("&data.from=1994"), asked(""));
        assert_eq!(
            request(&Link::parse("model=climate&weather.source=file")),
            None
        );
    }

    #[test]
    fn a_shared_link_keeps_the_columns_but_not_how_they_were_read() {
        let shared = included(Link::parse(LINK), Some("abc"));
        assert_eq!(
            shared.to_string(),
            "?model=climate&m=2&weather.T=TAVG&weather.source=link#weather=abc"
        );
        assert!(uses_file(&Link::parse(LINK)) && !uses_file(&shared));
    }

    #[test]
    fn an_awaited_file_keeps_its_choices_and_another_does_not() {
        let reopened = |has_file: bool| {
            let mut link = Link::parse(LINK);
            expect_file(&mut link, has_file);
            link.get("weather.T").is_some()
        };
        assert_eq!([reopened(false), reopened(true)], [true, false]);
    }
}
