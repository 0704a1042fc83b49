//! A link as keys and values, before any of them is given a meaning.

pub mod keys;
mod message;
mod number;
pub(crate) mod series;
mod view;

pub(crate) use message::quote;
pub use message::{Level, Message};
pub use number::{NumberError, parse_number, write_number};
pub use view::View;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use denguelab_core::limits;
use denguelab_words::{say, tr};
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use std::fmt;

/// The first word of a scenario file. Its version follows, and the link is on the next line.
const FILE_MARK: &str = "denguelab-scenario";
const TEXT_PREFIX: &str = "text=";
const SERIES_PREFIX: &str = "series=";
const WEATHER_PREFIX: &str = "weather=";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Link {
    pairs: Vec<(String, String)>,
    /// Edited model text, compressed with zlib and written in URL-safe Base64.
    packed_text: Option<String>,
    /// Series of cases, packed in the same way.
    packed_series: Option<String>,
    packed_weather: Option<String>,
}

pub(crate) fn pack(text: &str) -> String {
    pack_with_effort(text, 9)
}

/// From 1, the quickest, to 9.
pub(crate) fn pack_with_effort(text: &str, effort: u8) -> String {
    URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec_zlib(
        text.as_bytes(),
        effort,
    ))
}

/// The error says whether the text is longer than `limit` bytes, rather than damaged.
pub(crate) fn unpack(packed: &str, limit: usize) -> Result<String, bool> {
    let bytes = URL_SAFE_NO_PAD.decode(packed).map_err(|_| false)?;
    let bytes = decompress_to_vec_zlib_with_limit(&bytes, limit)
        .map_err(|error| error.status == TINFLStatus::HasMoreOutput)?;
    String::from_utf8(bytes).map_err(|_| false)
}

impl Link {
    /// Reads a whole address or just its query. Faults come to light in [`crate::Scenario::open`].
    pub fn parse(address: &str) -> Self {
        let address = address.trim();
        let (before, fragment) = address.split_once('#').unwrap_or((address, ""));
        let query = match before.split_once('?') {
            Some((page, query)) if !page.contains('=') || page.contains("://") => query,
            None if before.contains("://") && !before.contains('=') => "",
            _ => before,
        };
        // Links copied from a page's source have `&amp;` for `&`.
        let query = query.replace("&amp;", "&");
        let part = |prefix: &str| {
            fragment
                .replace("&amp;", "&")
                .split('&')
                .find_map(|part| part.strip_prefix(prefix))
                .map(str::to_owned)
        };
        Self {
            pairs: form_urlencoded::parse(query.as_bytes())
                .map(|(key, value)| (key.trim().into(), value.into()))
                .collect(),
            packed_text: part(TEXT_PREFIX),
            packed_series: part(SERIES_PREFIX),
            packed_weather: part(WEATHER_PREFIX),
        }
    }

    /// The link in a scenario file; `None` if the text is something else.
    pub fn from_file(text: &str) -> Option<Result<Self, Message>> {
        let mut words = text
            .trim_start_matches('\u{feff}')
            .trim_start()
            .strip_prefix(FILE_MARK)?
            .split_whitespace();
        Some(
            match (words.next(), words.collect::<String>().strip_suffix(";")) {
                (Some("1"), Some(link)) => Ok(Self::parse(link)),
                (Some("1") | None, _) => Err(Message::error(tr!(
                    "This scenario file is cut off or damaged."
                ))),
                _ => Err(Message::error(tr!(
                    "This scenario file was made by a newer version of Dengue Lab."
                ))),
            },
        )
    }

    /// The text of a scenario file. A semicolon shows that it is whole.
    pub fn to_file(&self) -> String {
        format!("{FILE_MARK} 1\n{self};\n")
    }

    /// The model's text as it is written in the fragment.
    pub fn packed_text(&self) -> Option<&str> {
        self.packed_text.as_deref()
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.pairs
            .iter()
            .map(|(key, value)| (key.as_str(), value.as_str()))
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.pairs().find(|pair| pair.0 == key).map(|pair| pair.1)
    }

    /// Gives a key a value, or removes it. A key that is there already keeps its place.
    pub fn set(&mut self, key: &str, value: Option<&str>) {
        let is_same = |other: &str| {
            other == key
                || keys::name_in(other).is_some_and(|name| keys::name_in(key) == Some(name))
        };
        let place = self.pairs.iter().position(|pair| is_same(&pair.0));
        self.pairs.retain(|pair| !is_same(&pair.0));
        if let Some(value) = value {
            self.pairs.insert(
                place.unwrap_or(self.pairs.len()),
                (key.into(), value.into()),
            );
        } else if key == keys::EDITED {
            self.packed_text = None;
        }
    }

    /// Keeps the keys that pass a test. The model's text is not affected.
    pub fn retain(&mut self, keep: impl Fn(&str) -> bool) {
        self.pairs.retain(|pair| keep(&pair.0));
    }

    /// Puts a model's text in the link, in place of the catalogue's.
    pub fn set_text(&mut self, text: &str) {
        self.set(keys::EDITED, Some("1"));
        self.packed_text = Some(pack(text));
    }

    /// The model's text, if the link has its own.
    pub fn text(&self) -> Result<Option<String>, Message> {
        let refuse = |reason: &str| {
            Message::about_pair(keys::EDITED, self.get(keys::EDITED).unwrap_or("1"), reason)
        };
        let cut_off = || {
            refuse(tr!(
                "the model's text, which follows `#` in the link, is cut off or damaged"
            ))
        };
        let Some(packed) = &self.packed_text else {
            return self.get(keys::EDITED).map_or(Ok(None), |_| Err(cut_off()));
        };
        unpack(packed, limits::MODEL_BYTES)
            .map(Some)
            .map_err(|is_too_long| {
                if is_too_long {
                    refuse(&say!(
                        "the model is longer than the limit of {} bytes",
                        limits::MODEL_BYTES
                    ))
                } else {
                    cut_off()
                }
            })
    }

    /// The series of cases in the fragment, as they are written there.
    pub fn packed_series(&self) -> Option<&str> {
        self.packed_series.as_deref()
    }

    pub fn set_packed_series(&mut self, packed: Option<&str>) {
        self.packed_series = packed.map(str::to_owned);
    }

    /// The weather in the fragment, as it is written there.
    pub fn packed_weather(&self) -> Option<&str> {
        self.packed_weather.as_deref()
    }

    pub fn set_packed_weather(&mut self, packed: Option<&str>) {
        self.packed_weather = packed.map(str::to_owned);
    }

    /// The query alone, without `?`.
    pub fn query(&self) -> String {
        // A slash needs no escape in a query, and fractions read better without one.
        form_urlencoded::Serializer::new(String::new())
            .extend_pairs(&self.pairs)
            .finish()
            .replace("%2F", "/")
    }

    /// What a pin keeps of this link: its preset, values and measures.
    pub fn pin(&self) -> String {
        let mut pin = self.clone();
        pin.retain(keys::sets_run);
        pin.query()
    }

    /// The pinned run with this query, on this link's model and weather.
    pub(crate) fn pinned(&self, query: &str) -> Self {
        let mut pinned = self.clone();
        pinned
            .retain(|key| key == keys::MODEL || key == keys::EDITED || keys::is_about_weather(key));
        pinned.pairs.extend(Self::parse(query).pairs);
        pinned
    }
}

/// The part of an address from `?` on.
impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "?{}", self.query())?;
        let parts = [
            (TEXT_PREFIX, &self.packed_text),
            (SERIES_PREFIX, &self.packed_series),
            (WEATHER_PREFIX, &self.packed_weather),
        ];
        let mut present = parts
            .into_iter()
            .filter_map(|(prefix, packed)| Some((prefix, packed.as_ref()?)))
            .zip(['#', '&', '&']);
        present.try_for_each(|((prefix, packed), joint)| write!(f, "{joint}{prefix}{packed}"))
    }
}
