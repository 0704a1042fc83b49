//! Series of cases: where a link gets them, and how they are set against its model.

mod alignment;
mod companion;
mod fitting;
mod numbered_slots;
mod packed;
mod samples;
mod signals;
mod surveillance;
mod weather;
mod yearly;

pub use alignment::Modelled;
pub use companion::Companion;
pub use denguelab_series::limits::FILE_BYTES;
pub use denguelab_series::{Choices, DataFile, Series, is_weather};
pub use fitting::Fitted;
#[expect(deprecated)]
pub use numbered_slots::{key, other_file, refusal_message};
pub use packed::pack;
pub use samples::{SAMPLES, Sample};
pub use signals::Signals;
pub(crate) use surveillance::{refusal_error, reporting_notes};
#[doc(hidden)]
pub use {
    weather::{WeatherFile, with_main_weather, with_weather},
    yearly::SideBySide,
};

use crate::link::{FileSlot, Link, Message, keys, push_unique, quote};
use crate::scenario::Scenario;
use denguelab_core::Instance;
use denguelab_series::channel::{Channel, channel_without};
use denguelab_series::{Note, Reading, Refusal, Setting, apply_choices};
use denguelab_words::{say, tr};
use std::rc::Rc;

/// The user's first file and second.
pub type Files = [Option<Rc<DataFile>>; 2];

/// The most values that a message suggests, besides the last, and the most characters of each.
const MOST_SUGGESTIONS: usize = 8;
const LONGEST_SUGGESTION: usize = 1000;

/// A scenario with the files that go with it.
#[derive(Clone, Copy)]
pub struct Data<'a> {
    pub link: &'a Link,
    pub scenario: &'a Scenario,
    pub instance: &'a Instance<'a>,
    pub files: &'a Files,
}

pub fn message(note: &Note) -> Message {
    note.into()
}

/// The error for a file that cannot be read, with the link key that would correct it.
pub fn reading_error(slot: FileSlot, refusal: &Refusal) -> Message {
    error_with_remedy(refusal, |setting| slot.setting_key(setting))
}

fn error_with_remedy(refusal: &Refusal, key_of: impl Fn(Setting) -> String) -> Message {
    let Some((setting, values)) = &refusal.remedy else {
        return Message::error(refusal.text.clone());
    };
    let key = key_of(*setting);
    // The last value is always shown, since it may be the sum of all.
    let (first_values, other_values) = values.split_at(values.len().min(MOST_SUGGESTIONS));
    let examples: Vec<String> = first_values
        .iter()
        .chain(other_values.last())
        .map(|value| format!("`{key}={}`", escape_for_link(value)))
        .collect();
    let count = values.len();
    let remedy = if count == 0 {
        say!("The link key for this is `{key}`.")
    } else if count > examples.len() {
        say!("Choose one of {count}, such as {}.", examples.join(", "))
    } else {
        say!("Choose one of {}.", examples.join(", "))
    };
    Message::error(format!("{refusal} {remedy}")).with_key(&key)
}

/// Percent-encodes only those characters of a value that a link or a message could not hold.
fn escape_for_link(value: &str) -> String {
    let mut escaped = String::new();
    for character in value.chars().take(LONGEST_SUGGESTION) {
        if "%+&#`".contains(character) || character.is_ascii_control() {
            escaped += &format!("%{:02X}", character as u8);
        } else if !character.is_control() {
            escaped.push(character);
        }
    }
    escaped
}

/// Adds to `choices` the link's value for each of these settings, whose keys start with `prefix`.
fn with_link_choices(
    mut choices: Choices,
    link: &Link,
    prefix: &str,
    settings: impl Iterator<Item = Setting>,
) -> Choices {
    for setting in settings {
        let setting_key = format!("{prefix}{}", setting.name());
        let values: Vec<&str> = link
            .pairs()
            .filter(|&(key, value)| key == setting_key && !value.trim().is_empty())
            .map(|(_, value)| value)
            .collect();
        if values.is_empty() {
            continue;
        }
        // A link may repeat `where`, and then all of its filters apply.
        choices = if setting == Setting::Where {
            choices.with(setting, &values.join(";"))
        } else {
            choices.with(setting, values[0])
        };
    }
    choices
}

impl<'a> Data<'a> {
    /// The user's file of cases in a slot.
    pub fn file_in(self, slot: FileSlot) -> Option<&'a DataFile> {
        self.files.get(slot.index())?.as_deref()
    }

    /// How the link asks for the file in a slot to be read.
    pub(crate) fn choices(self, slot: FileSlot) -> Choices {
        let settings = Setting::ALL.iter().map(|&(setting, _, _)| setting);
        with_link_choices(Choices::default(), self.link, slot.key_prefix(), settings)
    }

    /// Whether a slot has a file, or the link names a source for it.
    pub fn has_source(self, slot: FileSlot) -> bool {
        self.file_in(slot).is_some() || self.link.get(slot.source_key()).is_some()
    }

    /// The sample that a slot holds, if it holds one.
    pub fn sample_in(self, slot: FileSlot) -> Option<&'static Sample> {
        if self.file_in(slot).is_some() {
            return None;
        }
        let source = self.link.get(slot.source_key())?;
        SAMPLES.iter().find(|sample| sample.id == source)
    }

    /// Reads a slot as the link asks. The second slot's column defaults to `data.with`.
    pub fn reading_of(self, slot: FileSlot) -> Result<Rc<Reading>, Message> {
        let mut choices = self.choices(slot);
        if slot == FileSlot::SecondSeries
            && choices.get(Setting::Column).is_none()
            && let Some(column) = self.link.get(keys::DATA_WITH)
        {
            choices = choices.with(Setting::Column, column);
        }
        self.read(slot, choices)
    }

    /// Reads a slot from its file, or else its sample, or else the link's fragment.
    fn read(self, slot: FileSlot, choices: Choices) -> Result<Rc<Reading>, Message> {
        if let Some(file) = self.file_in(slot) {
            return Ok(file.read(&choices));
        }
        if let Some(sample) = self.sample_in(slot) {
            return sample
                .read(choices)
                .map_err(|refusal| reading_error(slot, &refusal));
        }
        let source_key = slot.source_key();
        match self.link.get(source_key) {
            Some(keys::FROM_LINK) => {
                let series = packed::unpack(self.link, slot)
                    .map_err(|reason| Message::about_pair(source_key, keys::FROM_LINK, reason))?;
                Ok(Rc::new(apply_choices(series, &choices)))
            }
            Some(_) => Err(missing_file_error(self.link, slot)),
            None => Err(Message::error(tr!(
                "This needs a series of cases: a file given with `--data`, or a sample such as `data.source=taiwan`."
            ))),
        }
    }

    /// The first series before `data.from` and `data.to` cut it.
    pub fn whole_series(self) -> Option<Series> {
        let uncut = self
            .choices(FileSlot::Cases)
            .without(&[Setting::From, Setting::To]);
        let reading = self.read(FileSlot::Cases, uncut).ok()?;
        reading.series.clone().ok()
    }

    /// The endemic channel: the year that the link asks for, or else the last, against earlier years.
    pub fn channel(self, series: &Series) -> Option<Channel> {
        let year = self.scenario.settings().number(keys::CHANNEL_YEAR);
        channel_without(series, year.map(|year| year as i16), &self.exclusion())
    }

    /// A slot's series. What was assumed in reading it is appended to `notes`.
    pub fn series_in(self, slot: FileSlot, notes: &mut Vec<Message>) -> Result<Series, Message> {
        if let Some(file) = self.file_in(slot)
            && let Some(warning) = other_file_warning(self.link, slot, file)
        {
            push_unique(notes, warning);
        }
        let reading = self.reading_of(slot)?;
        series_of(slot, &reading, notes)
    }
}

fn missing_file_error(link: &Link, slot: FileSlot) -> Message {
    let text = if let Some(name) = link.get(slot.name_key()).map(quote) {
        say!(
            "This scenario uses the file `{name}`, and a link never contains files. Open the file again to continue."
        )
    } else {
        let unnamed = tr!(
            "This scenario uses a file of cases, and a link never contains files. Open the file again to continue."
        );
        unnamed.into()
    };
    Message::error(text).with_key(slot.source_key())
}

/// A warning if the link was made for a file of another name.
pub fn other_file_warning(link: &Link, slot: FileSlot, file: &DataFile) -> Option<Message> {
    let base_name = file.name().rsplit(['/', '\\']).next()?;
    let expected_name = link.get(slot.name_key())?;
    if base_name.is_empty() || expected_name.trim() == base_name.trim() {
        return None;
    }
    let text = say!(
        "This scenario was made for `{}`, but `{}` is open. Check that its dates and choices suit this file.",
        quote(expected_name),
        quote(base_name)
    );
    Some(Message::warning(text))
}

/// The series of a reading, whose notes are appended to `notes`.
fn series_of(
    slot: FileSlot,
    reading: &Reading,
    notes: &mut Vec<Message>,
) -> Result<Series, Message> {
    add_notes(notes, &reading.notes);
    reading
        .series
        .clone()
        .map_err(|refusal| reading_error(slot, &refusal))
}

/// Appends each note that is not there already.
pub(crate) fn add_notes(notes: &mut Vec<Message>, new_notes: &[Note]) {
    for note in new_notes {
        push_unique(notes, note.into());
    }
}
