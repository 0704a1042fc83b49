//! Reads a file as a serological survey.

use super::DataFile;
use crate::reading::{self, Log, Table};
use crate::serology::SurveyReading;
use crate::{Choices, Refusal, Setting};

impl DataFile {
    /// Whether the headings of some sheet are those of a serological survey.
    pub fn is_survey(&self) -> bool {
        self.survey_sheet(&Choices::default()).is_some()
    }

    /// Reads the chosen sheet, or else the first that is a survey.
    pub fn read_survey(&self, choices: &Choices) -> SurveyReading {
        let is_chosen =
            |&index: &usize| Some(self.sheets[index].name.trim()) == choices.get(Setting::Sheet);
        let index = (0..self.sheets.len())
            .find(is_chosen)
            .or_else(|| self.survey_sheet(choices))
            .unwrap_or(0);
        let mut log = self.log_offering_sheets(Some(&self.sheets[index].name), choices);
        let parsed = self.parse_cached(index, choices);
        let table = parsed.table.as_ref().map_err(Refusal::clone);
        let survey = table.and_then(|table| reading::read_survey(table, &mut log));
        log.finish_survey(survey)
    }

    fn survey_sheet(&self, choices: &Choices) -> Option<usize> {
        let is_survey = |table: &Table| reading::is_survey(table, &mut Log::new(choices));
        self.visible_sheets().find(|&index| {
            self.parse_cached(index, choices)
                .table
                .as_ref()
                .is_ok_and(is_survey)
        })
    }
}
