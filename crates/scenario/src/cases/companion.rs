//! Finds the series that the first series of cases is compared with.

use super::{Data, Series, series_of};
use crate::link::{FileSlot, Message, keys, quote};
use denguelab_core::Observable;
use denguelab_series::{Choices, Reading, Setting};
use denguelab_words::say;

/// What the first series of cases is compared with.
#[derive(Clone, Debug)]
pub enum Companion {
    Model(Observable),
    Data(Series),
}

impl Data<'_> {
    /// A second file, or else what `data.with` names: a series of the model or of the weather,
    /// another column, or `COLUMN:VALUE` for other rows.
    pub fn companion(self, notes: &mut Vec<Message>) -> Result<Companion, Message> {
        if self.has_source(FileSlot::SecondSeries) {
            return self
                .series_in(FileSlot::SecondSeries, notes)
                .map(Companion::Data);
        }
        let Some(selector) = self.link.get(keys::DATA_WITH) else {
            return self.model_companion(None);
        };
        if let Some(series) = self.weather_companion(selector) {
            return series.map(Companion::Data);
        }

        let first_reading = self.reading_of(FileSlot::Cases)?;
        let is_in_file = is_other_column(&first_reading, selector);
        let is_in_model = self.scenario.model().observable_named(selector).is_some();
        if is_in_model && is_in_file {
            let name = quote(selector);
            let text = say!(
                "The model and the file both have `{name}`, and the model's series was used. `data.with=column:{name}` uses the file's series."
            );
            notes.push(Message::warning(text));
        }
        if let Some((column, part)) = selector.split_once(':')
            && is_summed_over(&first_reading, column)
        {
            let text = say!(
                "The first series is a total that includes `{}`, so the two agree partly for that reason.",
                quote(part)
            );
            notes.push(Message::warning(text));
        }
        if is_in_model {
            return self.model_companion(Some(selector));
        }

        let choices = self.choices(FileSlot::Cases);
        let choices = match selector.split_once(':') {
            Some(("model", name)) => return self.model_companion(Some(name)),
            Some(("column", name)) => choices.with(Setting::Column, name),
            Some((column, _)) if !is_in_file => with_filter_replaced(choices, column, selector),
            _ => choices.with(Setting::Column, selector),
        };
        self.companion_from_same_file(selector, choices, &first_reading, notes)
    }

    fn model_companion(self, name: Option<&str>) -> Result<Companion, Message> {
        self.observable(keys::DATA_WITH, name).map(Companion::Model)
    }

    /// Reads the first file again, with choices that select another column or other rows.
    fn companion_from_same_file(
        self,
        selector: &str,
        choices: Choices,
        first_reading: &Reading,
        notes: &mut Vec<Message>,
    ) -> Result<Companion, Message> {
        let reading = self.read(FileSlot::Cases, choices)?;
        if let Err(refusal) = &reading.series {
            let reason = say!("the model has no such series. {refusal}");
            return Err(Message::about_pair(keys::DATA_WITH, selector, reason));
        }
        // A series in a link's fragment has no other columns or rows.
        let is_from_link =
            self.file_in(FileSlot::Cases).is_none() && self.sample_in(FileSlot::Cases).is_none();
        if is_from_link {
            return self.model_companion(Some(selector));
        }
        let mut series = series_of(FileSlot::Cases, &reading, notes)?;
        // A series is named after its location, which another column of the same rows shares.
        if let Ok(first_series) = &first_reading.series
            && first_series.name == series.name
        {
            let column = selector.strip_prefix("column:").unwrap_or(selector);
            series.name = format!("{column}, {}", series.name);
        }
        Ok(Companion::Data(series))
    }
}

/// Whether the file has a column of this name, other than the one that was read.
fn is_other_column(reading: &Reading, name: &str) -> bool {
    let column_guess = reading
        .guesses
        .iter()
        .find(|guess| guess.setting == Setting::Column);
    let Some(guess) = column_guess else {
        return false;
    };
    guess.current.as_deref() != Some(name) && guess.options.iter().any(|(option, _)| option == name)
}

/// Whether the series that was read is the sum over all the values of a column.
fn is_summed_over(reading: &Reading, column: &str) -> bool {
    let sum_filter = format!("{column}:*");
    reading
        .guesses
        .iter()
        .filter(|guess| guess.setting == Setting::Where)
        .filter_map(|guess| guess.current.as_deref())
        .flat_map(|filters| filters.split(';'))
        .any(|filter| filter == sum_filter)
}

/// Replaces the row filters on `column` with `new_filter`, and keeps those on other columns.
fn with_filter_replaced(choices: Choices, column: &str, new_filter: &str) -> Choices {
    let old_filters = choices.get(Setting::Where).unwrap_or_default();
    let mut filters: Vec<&str> = old_filters
        .split(';')
        .filter(|filter| !filter.is_empty() && filter.split(':').next() != Some(column))
        .collect();
    filters.push(new_filter);
    let filters = filters.join(";");
    choices.with(Setting::Where, &filters)
}
