//! The counts and the places that surveillance works on, as a link asks for them.

use super::{Data, Series, add_notes, reading_error, series_of};
use crate::link::{FileSlot, Message, keys, push_unique};
use denguelab_series::channel::Exclusion;
use denguelab_series::surveillance::Counts;
use denguelab_series::{Choices, Places, Refusal, Setting, apply_choices};
use denguelab_words::{say, tr};
use std::rc::Rc;

/// The most unreported rows that a note names.
const MAX_NAMED_ROWS: usize = 4;

fn by_week(choices: Choices) -> Choices {
    choices.with(Setting::By, "week")
}

fn is_daily(series: &Series) -> bool {
    series.is_dated && series.step < 7.0
}

impl Data<'_> {
    /// The years that the link leaves out of the usual range.
    pub fn exclusion(self) -> Exclusion {
        let settings = self.scenario.settings();
        match settings.numbers(keys::CHANNEL_WITHOUT) {
            _ if settings.text(keys::CHANNEL_WITHOUT).is_some() => Exclusion::EpidemicYears,
            [] => Exclusion::None,
            years => Exclusion::Years(years.iter().map(|&year| year as i16).collect()),
        }
    }

    /// How many of the last rows the link marks as incomplete.
    pub fn incomplete_count(self) -> usize {
        self.scenario
            .settings()
            .number(keys::DATA_INCOMPLETE)
            .unwrap_or(0.0) as usize
    }

    /// A series without its incomplete rows.
    pub fn counts_of(self, series: Series) -> Result<Counts, Message> {
        Counts::new(series, self.incomplete_count()).map_err(|refusal| refusal_error(&refusal))
    }

    /// The cases by week or month. Days are added up by week.
    pub fn counts(self, notes: &mut Vec<Message>) -> Result<Counts, Message> {
        let mut series = self.series_in(FileSlot::Cases, notes)?;
        if is_daily(&series) {
            let weeks =
                self.choices(FileSlot::Cases)
                    .without(&[Setting::From, Setting::To, Setting::Gaps]);
            series = series_of(
                FileSlot::Cases,
                &apply_choices(series, &by_week(weeks)),
                notes,
            )?;
            notes.push(Message::remark(tr!("The days were added up by week.")));
        }
        self.counts_of(series)
    }

    /// Every place in the file of cases, by week or month.
    pub fn places(self, notes: &mut Vec<Message>) -> Result<Rc<Places>, Message> {
        let choices = self.choices(FileSlot::Cases);
        let mut places = self.read_places(choices.clone())?;
        if is_daily(&places.whole.series) {
            places = self.read_places(by_week(choices))?;
            push_unique(
                notes,
                Message::remark(tr!("The days were added up by week.")),
            );
        }
        add_notes(notes, &places.notes);
        Ok(places)
    }

    fn read_places(self, choices: Choices) -> Result<Rc<Places>, Message> {
        let slot = FileSlot::Cases;
        let outcome = if let Some(file) = self.file_in(slot) {
            file.read_places(&choices)
        } else if let Some(sample) = self.sample_in(slot) {
            let (file, choices) = sample
                .open(choices)
                .map_err(|refusal| refusal_error(&refusal))?;
            file.read_places(&choices)
        } else {
            Err(self.read(slot, choices)?)
        };
        outcome.or_else(|reading| {
            let series = series_of(slot, &reading, &mut Vec::new())?;
            Ok(Rc::new(Places::single(series, reading.notes.clone())))
        })
    }
}

pub(crate) fn refusal_error(refusal: &Refusal) -> Message {
    reading_error(FileSlot::Cases, refusal)
}

/// Warnings of a last count that looks incomplete, and a remark on zeros that look unreported.
pub(crate) fn reporting_notes(counts: &Counts) -> Vec<Message> {
    let series = &counts.series;
    let mut notes = Vec::new();
    if counts.ends_too_low() {
        let text = say!(
            "The last count ({}) is far below those just before it, so its reports may still be arriving. If so, mark it as incomplete, or it will look like a fall.",
            series.label(counts.last_row())
        );
        notes.push(Message::warning(text).with_key(keys::DATA_INCOMPLETE));
    }
    if !counts.unreported.is_empty() {
        let latest: Vec<String> = counts
            .unreported
            .iter()
            .rev()
            .take(MAX_NAMED_ROWS)
            .map(|&row| series.label(row))
            .collect();
        notes.push(Message::remark(say!(
            "Zeros between high counts look unreported, and were read as gaps: {} in all. The latest: {}.",
            counts.unreported.len(),
            latest.join(", ")
        )));
    }
    notes
}
