//! A link as keys and values, before any of them is given a meaning.

pub(crate) mod compression;
mod file_slot;
mod key_kinds;
pub mod keys;
mod message;
mod number;
pub mod question;
pub(crate) mod series;
mod view;

pub use file_slot::FileSlot;
pub use message::{Level, Message};
pub(crate) use message::{push_unique, quote};
pub use number::{NumberError, parse_number, write_number};
pub use view::View;

use compression::UnpackError;
use denguelab_core::limits;
use denguelab_words::{say, tr};
use std::fmt;

/// The first word of a scenario file. Its version follows, and the link is on the next line.
const FILE_MARK: &str = "denguelab-scenario";
const TEXT_PREFIX: &str = "text=";
const SERIES_PREFIX: &str = "series=";
const WEATHER_PREFIX: &str = "weather=";
const PRACTICAL_PREFIX: &str = "practical=";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Link {
    pairs: Vec<(String, String)>,
    /// Edited model text, compressed with zlib and written in URL-safe Base64.
    packed_text: Option<String>,
    /// Series of cases, packed in the same way.
    packed_series: Option<String>,
    packed_weather: Option<String>,
    packed_practical: Option<String>,
}

/// The query of an address without its fragment. Text that is not an address is itself the query.
fn query_of(address: &str) -> &str {
    match address.split_once('?') {
        Some((page, query)) if !page.contains('=') || page.contains("://") => query,
        None if address.contains("://") && !address.contains('=') => "",
        _ => address,
    }
}

/// What follows `prefix` in the part of a fragment that starts with it.
fn fragment_part(fragment: &str, prefix: &str) -> Option<String> {
    fragment
        .split('&')
        .find_map(|part| part.strip_prefix(prefix))
        .map(str::to_owned)
}

/// Whether two keys are equal or set the same input, as `beta` and `set.beta` do.
fn is_same_key(first: &str, second: &str) -> bool {
    first == second || keys::name_in(first).is_some_and(|name| keys::name_in(second) == Some(name))
}

impl Link {
    /// Parses a whole address or just its query. [`crate::Scenario::open`] reports any errors.
    pub fn parse(address: &str) -> Self {
        let address = address.trim();
        let (before_fragment, fragment) = address.split_once('#').unwrap_or((address, ""));
        // Links copied from a page's source have `&amp;` for `&`.
        let query = query_of(before_fragment).replace("&amp;", "&");
        let fragment = fragment.replace("&amp;", "&");
        Self {
            pairs: form_urlencoded::parse(query.as_bytes())
                .map(|(key, value)| (key.trim().into(), value.into()))
                .collect(),
            packed_text: fragment_part(&fragment, TEXT_PREFIX),
            packed_series: fragment_part(&fragment, SERIES_PREFIX),
            packed_weather: fragment_part(&fragment, WEATHER_PREFIX),
            packed_practical: fragment_part(&fragment, PRACTICAL_PREFIX),
        }
    }

    /// The link in a scenario file; `None` if the text is something else.
    pub fn from_file(text: &str) -> Option<Result<Self, Message>> {
        let mut words = text
            .trim_start_matches('\u{feff}')
            .trim_start()
            .strip_prefix(FILE_MARK)?
            .split_whitespace();
        let version = words.next();
        let body: String = words.collect();
        let reason = match (version, body.strip_suffix(";")) {
            (Some("1"), Some(link)) => return Some(Ok(Self::parse(link))),
            (Some("1") | None, _) => tr!("This scenario file is cut off or damaged."),
            _ => tr!("This scenario file was made by a newer version of Dengue Lab."),
        };
        Some(Err(Message::error(reason)))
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
        self.pairs()
            .find(|&(name, _)| name == key)
            .map(|(_, value)| value)
    }

    /// Gives a key a value, or removes it. A key that is there already keeps its position.
    pub fn set(&mut self, key: &str, value: Option<&str>) {
        let old_position = self.pairs().position(|(name, _)| is_same_key(name, key));
        self.pairs.retain(|(name, _)| !is_same_key(name, key));
        if let Some(value) = value {
            let position = old_position.unwrap_or(self.pairs.len());
            self.pairs.insert(position, (key.into(), value.into()));
        } else if key == keys::EDITED {
            self.packed_text = None;
        }
    }

    /// Keeps the keys that pass a test. The model's text is not affected.
    pub fn retain(&mut self, keep: impl Fn(&str) -> bool) {
        self.pairs.retain(|(key, _)| keep(key));
    }

    /// Stores a model's text in the link, where it replaces the catalogue's.
    pub fn set_text(&mut self, text: &str) {
        self.set(keys::EDITED, Some("1"));
        self.packed_text = Some(compression::pack(text));
    }

    /// The model's text, if the link holds one.
    pub fn text(&self) -> Result<Option<String>, Message> {
        let edited_flag = self.get(keys::EDITED);
        let unpacked = match &self.packed_text {
            Some(packed) => compression::unpack(packed, limits::MODEL_BYTES),
            None if edited_flag.is_some() => Err(UnpackError::Damaged),
            None => return Ok(None),
        };
        let reason = match unpacked {
            Ok(text) => return Ok(Some(text)),
            Err(UnpackError::TooLong) => say!(
                "the model is longer than the limit of {} bytes",
                limits::MODEL_BYTES
            ),
            Err(UnpackError::Damaged) => {
                tr!("the model's text, which follows `#` in the link, is cut off or damaged").into()
            }
        };
        Err(Message::about_pair(
            keys::EDITED,
            edited_flag.unwrap_or("1"),
            reason,
        ))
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

    /// This link with those keys of a query, such as its preset's, that it does not set.
    #[doc(hidden)]
    pub fn over(&self, query: &str) -> Self {
        let mut link = self.clone();
        let mut defaults = Self::parse(query);
        defaults.retain(|key| self.get(key).is_none());
        link.pairs.append(&mut defaults.pairs);
        link
    }

    /// Whether the link opens a practical, and not a scenario.
    pub fn is_practical(&self) -> bool {
        self.pairs()
            .any(|(key, _)| key.starts_with(keys::PRACTICAL_PREFIX))
    }

    /// Stores a practical's text in the link's fragment.
    #[doc(hidden)]
    pub fn set_practical_text(&mut self, text: &str) {
        self.packed_practical = Some(compression::pack(text));
    }

    /// `None` if the fragment's practical is missing, damaged or longer than `most_bytes`.
    #[doc(hidden)]
    pub fn practical_text(&self, most_bytes: usize) -> Option<String> {
        compression::unpack(self.packed_practical.as_ref()?, most_bytes).ok()
    }

    /// The practical in the fragment, as it is written there.
    #[doc(hidden)]
    pub fn packed_practical(&self) -> Option<&str> {
        self.packed_practical.as_deref()
    }

    /// Whether the link is that of an embed that lists its parts. Its reader changes the scenario
    /// only through the chosen sliders.
    pub fn lists_parts(&self) -> bool {
        self.is_embed() && self.get(keys::EMBED_SHOW).is_some()
    }

    /// Whether an embed shows one of [`keys::EMBED_PARTS`].
    pub fn shows_part(&self, part: &str) -> bool {
        let listed = self.get(keys::EMBED_SHOW).filter(|_| self.is_embed());
        listed.is_none_or(|list| list.split(',').any(|shown| shown == part))
    }

    /// Whether the link is that of a frame in another page.
    pub fn is_embed(&self) -> bool {
        self.get(keys::EMBED) == Some("1")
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
        pinned.retain(|key| {
            [keys::MODEL, keys::EDITED, keys::INFECTED].contains(&key)
                || keys::is_about_weather(key)
        });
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
            (PRACTICAL_PREFIX, &self.packed_practical),
        ];
        let mut separator = '#';
        for (prefix, packed) in parts {
            if let Some(packed) = packed {
                write!(f, "{separator}{prefix}{packed}")?;
                separator = '&';
            }
        }
        Ok(())
    }
}
