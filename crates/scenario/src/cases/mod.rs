//! Series of cases: where a link gets them, and how they are set against its model.

mod fitting;
mod packed;
mod pair;
mod samples;
mod signals;
mod weather;
mod yearly;

pub use denguelab_series::limits::FILE_BYTES;
pub use denguelab_series::{Choices, DataFile, Series, is_weather};
pub use fitting::Fitted;
pub use packed::pack;
pub use pair::{Companion, Modelled};
pub use samples::{SAMPLES, Sample};
pub use signals::Signals;
#[doc(hidden)]
pub use {
    weather::{WeatherFile, with_weather},
    yearly::SideBySide,
};

use crate::link::{Level, Link, Message, keys, quote};
use crate::scenario::Scenario;
use denguelab_core::Instance;
use denguelab_series::channel::{Channel, channel};
use denguelab_series::{Note, Reading, Refusal, Setting, narrow};
use denguelab_words::{say, tr};
use std::rc::Rc;

/// The user's first file and second.
pub type Files = [Option<Rc<DataFile>>; 2];

/// Values that a message offers.
const OFFERED: usize = 8;
const LONGEST_OFFERED: usize = 1000;

/// A scenario with the files that go with it. A slot is 0 for the first series and 1 for the second.
#[derive(Clone, Copy)]
pub struct Data<'a> {
    pub link: &'a Link,
    pub scenario: &'a Scenario,
    pub instance: &'a Instance<'a>,
    pub files: &'a Files,
}

pub fn key(slot: usize, setting: Setting) -> String {
    format!("{}{}", keys::DATA_PREFIXES[slot], setting.name())
}

pub fn message(note: &Note) -> Message {
    note.into()
}

/// A refusal, with the link key that puts it right.
pub fn refusal_message(slot: usize, refusal: &Refusal) -> Message {
    with_remedy(refusal, |setting| key(slot, setting))
}

fn with_remedy(refusal: &Refusal, key: impl Fn(Setting) -> String) -> Message {
    let Some((setting, values)) = &refusal.remedy else {
        return Message::error(refusal.text.clone());
    };
    let key = key(*setting);
    // The last value may be the sum of all.
    let shown = values
        .iter()
        .take(OFFERED)
        .chain(values.iter().skip(OFFERED).last());
    let examples: Vec<String> = shown
        .map(|value| format!("`{key}={}`", for_pasting(value)))
        .collect();
    let remedy = match values.len() {
        0 => say!("The link key for this is `{key}`."),
        count if count > examples.len() => {
            say!("Choose one of {count}, such as {}.", examples.join(", "))
        }
        _ => say!("Choose one of {}.", examples.join(", ")),
    };
    Message {
        key: Some(key),
        ..Message::error(format!("{refusal} {remedy}"))
    }
}

/// A value as it must be written in a link, with no more escapes than it needs.
fn for_pasting(value: &str) -> String {
    let written = |c: char| {
        if "%+&#`".contains(c) || c.is_ascii_control() {
            format!("%{:02X}", c as u8)
        } else {
            c.into()
        }
    };
    value
        .chars()
        .take(LONGEST_OFFERED)
        .filter(|c| c.is_ascii() || !c.is_control())
        .map(written)
        .collect()
}

/// Adds what a link chooses for some settings, under keys with this start.
fn chosen(
    link: &Link,
    prefix: &str,
    settings: impl Iterator<Item = Setting>,
    before: Choices,
) -> Choices {
    settings.fold(before, |choices, setting| {
        let key = format!("{prefix}{}", setting.name());
        let values: Vec<&str> = link
            .pairs()
            .filter(|pair| pair.0 == key && !pair.1.trim().is_empty())
            .map(|pair| pair.1)
            .collect();
        match values[..] {
            [] => choices,
            [first, ..] if setting != Setting::Where => choices.with(setting, first),
            _ => choices.with(setting, &values.join(";")),
        }
    })
}

impl Data<'_> {
    fn choices(self, slot: usize) -> Choices {
        chosen(
            self.link,
            keys::DATA_PREFIXES[slot],
            Setting::ALL.iter().map(|own| own.0),
            Choices::default(),
        )
    }

    pub fn has(self, slot: usize) -> bool {
        self.files[slot].is_some() || self.link.get(keys::SOURCES[slot]).is_some()
    }

    /// The sample that a slot holds, if it holds one.
    pub fn sample(self, slot: usize) -> Option<&'static Sample> {
        SAMPLES.iter().find(|sample| {
            self.files[slot].is_none() && self.link.get(keys::SOURCES[slot]) == Some(sample.id)
        })
    }

    pub fn reading(self, slot: usize) -> Result<Rc<Reading>, Message> {
        let mut choices = self.choices(slot);
        if let Some(column) = self
            .link
            .get(keys::DATA_WITH)
            .filter(|_| slot == 1 && choices.get(Setting::Column).is_none())
        {
            choices = choices.with(Setting::Column, column);
        }
        self.read(slot, choices)
    }

    fn read(self, slot: usize, choices: Choices) -> Result<Rc<Reading>, Message> {
        let key = keys::SOURCES[slot];
        match (&self.files[slot], self.sample(slot), self.link.get(key)) {
            (Some(file), ..) => Ok(file.read(&choices)),
            (_, Some(sample), _) => sample.read(choices).map_err(|refusal| refusal_message(slot, &refusal)),
            (.., Some(keys::FROM_LINK)) => {
                let series = packed::unpack(self.link, slot)
                    .map_err(|reason| Message::about_pair(key, keys::FROM_LINK, reason))?;
                Ok(Rc::new(narrow(series, &choices)))
            }
            (.., Some(_)) => Err(Message {
                key: Some(key.into()),
                ..Message::error(match self.link.get(keys::FILE_NAMES[slot]).map(quote) {
                    Some(name) => say!("This scenario uses the file `{name}`, and files never travel in a link. Open the file again to go on."),
                    None => tr!("This scenario uses a file of cases, and files never travel in a link. Open the file again to go on.").into(),
                })
            }),
            (.., None) => Err(Message::error(tr!(
                "This needs a series of cases: a file given with `--data`, or a sample such as `data.source=taiwan`."
            ))),
        }
    }

    /// The first series before `data.from` and `data.to` cut it.
    pub fn whole_series(self) -> Option<Series> {
        let uncut = self.choices(0).without(&[Setting::From, Setting::To]);
        self.read(0, uncut).ok()?.series.clone().ok()
    }

    /// The year that the link asks for, or else the last, against those before it.
    pub fn channel(self, series: &Series) -> Option<Channel> {
        channel(
            series,
            self.scenario
                .settings()
                .number(keys::CHANNEL_YEAR)
                .map(|year| year as i16),
        )
    }

    /// A slot's series. What was assumed in reading it joins `notes`.
    pub fn series(self, slot: usize, notes: &mut Vec<Message>) -> Result<Series, Message> {
        let other = self.files[slot]
            .as_ref()
            .and_then(|file| other_file(self.link, slot, file));
        notes.extend(other.filter(|warning| !notes.contains(warning)));
        series_of(slot, self.reading(slot)?.as_ref(), notes)
    }
}

/// A warning if the link was made for a file of another name. Slot 2 is that of the weather.
pub fn other_file(link: &Link, slot: usize, file: &DataFile) -> Option<Message> {
    let name = file
        .name()
        .rsplit(['/', '\\'])
        .next()
        .filter(|name| !name.is_empty())?;
    let expected = link
        .get(keys::FILE_NAMES[slot])
        .filter(|expected| expected.trim() != name.trim())?;
    let text = say!(
        "This scenario was made for `{}`, but `{}` is open. Check that its dates and choices suit this file.",
        quote(expected),
        quote(name)
    );
    Some(Message::new(Level::Warning, text))
}

fn series_of(slot: usize, reading: &Reading, notes: &mut Vec<Message>) -> Result<Series, Message> {
    add_notes(notes, &reading.notes);
    reading
        .series
        .clone()
        .map_err(|refusal| refusal_message(slot, &refusal))
}

/// Adds each note that is not there already.
pub(crate) fn add_notes(notes: &mut Vec<Message>, new: &[Note]) {
    for note in new.iter().map(message) {
        notes.extend((!notes.contains(&note)).then_some(note));
    }
}
