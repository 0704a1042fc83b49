//! The `Log` of one reading of a file: the user's choices, and the guesses and notes gathered.

use super::{Preview, Reading};
use crate::quoting::{QUOTED_LENGTH, quote, quote_up_to};
use crate::serology::{Survey, SurveyReading};
use crate::{Choices, Guess, Note, Refusal, Series, Setting};
use rustc_hash::FxHashSet;

/// The record of one reading of a file, in which each stage looks up the user's choices and writes
/// down its guesses and notes.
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

    pub fn chosen(&self, setting: Setting) -> Option<&'c str> {
        self.choices.get(setting)
    }

    pub fn is_chosen(&self, setting: Setting) -> bool {
        self.chosen(setting).is_some()
    }

    /// The choices, with the guesses for `settings` added, so that a part of the file is read as
    /// the whole was.
    pub fn choices_with_guesses(&self, settings: &[Setting]) -> Choices {
        let mut choices = self.choices.clone();
        for guess in &self.guesses {
            if settings.contains(&guess.setting)
                && let Some(value) = &guess.current
                && !value.is_empty()
            {
                choices = choices.with(guess.setting, value);
            }
        }
        choices
    }

    /// Copies a guess from another reading.
    pub fn copy_guess(&mut self, guess: &Guess) {
        self.guesses.push(guess.clone());
    }

    /// Copies a note from another reading, unless it is already here.
    pub fn copy_note(&mut self, note: &Note) {
        if !self.notes.contains(note) {
            self.notes.push(note.clone());
        }
    }

    /// Lets the user change a setting. Each option is a value and its text.
    pub fn offer<V: Into<String>, T: AsRef<str>>(
        &mut self,
        setting: Setting,
        label: &str,
        current: Option<&str>,
        options: impl IntoIterator<Item = (V, T)>,
    ) {
        let options = options
            .into_iter()
            .map(|(value, text)| (value.into(), text.as_ref().to_owned()))
            .collect();
        self.guesses.push(Guess {
            setting,
            label: quote(label),
            current: current.map(str::to_owned),
            options: quote_options(options),
        });
    }

    /// Lets the user type a setting.
    pub fn offer_text_box(&mut self, setting: Setting, label: &str, current: &str) {
        self.offer::<&str, &str>(setting, label, Some(current), []);
    }

    /// Removes a question that turns out to need no answer.
    pub fn withdraw_question(&mut self, setting: Setting) {
        self.guesses
            .retain(|guess| guess.setting != setting || guess.current.is_some());
    }

    /// Clears the guess for a setting that was offered, so that the user must choose.
    pub fn require_choice(&mut self, setting: Setting) {
        for guess in &mut self.guesses {
            if guess.setting == setting {
                guess.current = None;
            }
        }
    }

    pub fn remark(&mut self, text: impl Into<String>) {
        self.notes.push(Note::remark(text));
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.notes.push(Note::warning(text));
    }

    /// Reports what was assumed about a setting, unless the user chose it.
    pub fn assume(&mut self, setting: Setting, text: impl Into<String>) {
        if !self.is_chosen(setting) {
            self.remark(text);
        }
    }

    /// A refusal whose remedy is one of the options last offered for a setting.
    pub fn refuse(&self, setting: Setting, text: impl Into<String>) -> Refusal {
        let values = match self.guesses.iter().rfind(|guess| guess.setting == setting) {
            Some(guess) => guess
                .options
                .iter()
                .map(|(value, _)| value.clone())
                .collect(),
            None => Vec::new(),
        };
        Refusal {
            remedy: Some((setting, values)),
            ..Refusal::new(text)
        }
    }

    /// Like [`Self::refuse`], for a valid file that only needs the user to choose.
    pub fn ask(&self, setting: Setting, text: impl Into<String>) -> Refusal {
        Refusal {
            is_question: true,
            ..self.refuse(setting, text)
        }
    }

    pub fn into_notes(self) -> Vec<Note> {
        self.notes
    }

    pub fn finish_survey(self, survey: Result<Survey, Refusal>) -> SurveyReading {
        SurveyReading {
            survey,
            guesses: self.guesses,
            notes: self.notes,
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

/// Quotes the text of each option. Texts are kept longer if shortening would make two alike.
fn quote_options(mut options: Vec<(String, String)>) -> Vec<(String, String)> {
    let short_texts: FxHashSet<String> = options.iter().map(|(_, text)| quote(text)).collect();
    let length = if short_texts.len() == options.len() {
        QUOTED_LENGTH
    } else {
        10 * QUOTED_LENGTH
    };
    for (_, text) in &mut options {
        *text = quote_up_to(text, length);
    }
    options
}

/// Counts the cells with one kind of fault, and keeps the first as an example.
#[derive(Default)]
pub(crate) struct Faults {
    pub count: usize,
    /// The line of the first.
    pub line: u32,
    /// The quoted text of the first.
    pub text: String,
}

impl Faults {
    pub fn add(&mut self, line: u32, text: &str) {
        if self.count == 0 {
            self.line = line;
            self.text = quote(text);
        }
        self.count += 1;
    }

    /// `None` if there are none.
    pub fn found(&self) -> Option<&Self> {
        (self.count > 0).then_some(self)
    }
}
