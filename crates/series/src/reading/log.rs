//! The choices made for one reading, and the guesses and notes that it gathers.

use super::{Preview, Reading};
use crate::quoting::{QUOTED_LENGTH, quote, quote_up_to};
use crate::{Choices, Guess, Note, Refusal, Series, Setting};
use rustc_hash::FxHashSet;

pub(crate) struct Log<'c> {
    choices: &'c Choices,
    guesses: Vec<Guess>,
    notes: Vec<Note>,
}

impl<'c> Log<'c> {
    pub fn new(choices: &'c Choices) -> Self {
        Self {
            choices,
            guesses: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub fn choices(&self) -> &'c Choices {
        self.choices
    }

    /// The choices, with these settings held as they stand, so that a part of the file is read as the whole was.
    pub fn settled(&self, settings: &[Setting]) -> Choices {
        let guesses = self
            .guesses
            .iter()
            .filter(|guess| settings.contains(&guess.setting));
        let held = guesses.filter_map(|guess| {
            Some((
                guess.setting,
                guess.current.as_deref().filter(|own| !own.is_empty())?,
            ))
        });
        held.fold(self.choices.clone(), |choices, (setting, value)| {
            choices.with(setting, value)
        })
    }

    /// Takes over another reading's guesses, and those of its notes that are new.
    pub fn absorb(
        &mut self,
        guesses: impl IntoIterator<Item = Guess>,
        notes: impl IntoIterator<Item = Note>,
    ) {
        self.guesses.extend(guesses);
        for note in notes {
            self.notes
                .extend((!self.notes.contains(&note)).then_some(note));
        }
    }

    pub fn chosen(&self, setting: Setting) -> Option<&'c str> {
        self.choices.get(setting)
    }

    /// Lets the user change a setting. Each option is a value and its text.
    pub fn offer<V: Into<String>, T: AsRef<str>>(
        &mut self,
        setting: Setting,
        label: &str,
        current: Option<&str>,
        options: impl IntoIterator<Item = (V, T)>,
    ) {
        let options: Vec<(String, T)> = options
            .into_iter()
            .map(|(value, text)| (value.into(), text))
            .collect();
        // Texts that differ only far in are cut later.
        let are_distinct = options
            .iter()
            .map(|own| quote(own.1.as_ref()))
            .collect::<FxHashSet<_>>()
            .len()
            == options.len();
        let length = if are_distinct {
            QUOTED_LENGTH
        } else {
            10 * QUOTED_LENGTH
        };
        let options = options
            .into_iter()
            .map(|(value, text)| (value, quote_up_to(text.as_ref(), length)))
            .collect();
        self.guesses.push(Guess {
            setting,
            label: quote(label),
            current: current.map(str::to_owned),
            options,
        });
    }

    /// Takes back a question that turns out to need no answer.
    pub fn withdraw(&mut self, setting: Setting) {
        self.guesses
            .retain(|guess| guess.setting != setting || guess.current.is_some());
    }

    /// Makes a setting that was offered one that the user must choose.
    pub fn reopen(&mut self, setting: Setting) {
        self.guesses
            .iter_mut()
            .filter(|guess| guess.setting == setting)
            .for_each(|guess| guess.current = None);
    }

    /// Lets the user type a setting.
    pub fn offer_box(&mut self, setting: Setting, label: &str, current: &str) {
        self.offer::<&str, &str>(setting, label, Some(current), []);
    }

    pub fn remark(&mut self, text: impl Into<String>) {
        self.notes.push(Note::remark(text));
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.notes.push(Note::warning(text));
    }

    /// Remarks on a setting, unless the user chose it.
    pub fn assume(&mut self, setting: Setting, text: impl Into<String>) {
        if self.chosen(setting).is_none() {
            self.remark(text);
        }
    }

    /// A refusal whose remedy is one of the options last offered for a setting.
    pub fn refuse(&self, setting: Setting, text: impl Into<String>) -> Refusal {
        let guess = self.guesses.iter().rfind(|guess| guess.setting == setting);
        let values = guess
            .iter()
            .flat_map(|guess| &guess.options)
            .map(|option| option.0.clone())
            .collect();
        Refusal {
            remedy: Some((setting, values)),
            ..Refusal::new(text)
        }
    }

    pub fn ask(&self, setting: Setting, text: impl Into<String>) -> Refusal {
        Refusal {
            is_question: true,
            ..self.refuse(setting, text)
        }
    }

    pub fn finish(self, series: Result<Series, Refusal>, preview: Preview) -> Reading {
        Reading {
            series,
            guesses: self.guesses,
            notes: self.notes,
            preview,
            weather: Vec::new(),
            is_only_weather: false,
            is_weather: false,
        }
    }
}

/// Cells with one kind of fault: how many, and the first of them.
#[derive(Default)]
pub(crate) struct Faults {
    pub count: usize,
    pub line: u32,
    pub text: String,
}

impl Faults {
    pub fn add(&mut self, line: u32, text: &str) {
        if self.count == 0 {
            (self.line, self.text) = (line, quote(text));
        }
        self.count += 1;
    }
}
