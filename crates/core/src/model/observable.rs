//! The series of a model that data and triggers can refer to.
//!
//! A tally is an accumulator: the running total of a rate, such as cumulative cases.

use crate::model::{Flow, Model};

/// A series of a model that data can be compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Observable {
    /// One of [`Model::columns`].
    Column(usize),
    /// New infections of people, in a model with no column named `cases`.
    Cases,
}

impl Model {
    /// New cases first if the model counts them, then the other columns.
    pub fn observables(&self) -> Vec<Observable> {
        let mut observables: Vec<Observable> = (0..self.columns().count())
            .map(Observable::Column)
            .collect();
        if let Some(cases_column) = self.columns().position(|column| column.name == "cases") {
            let cases = observables.remove(cases_column);
            observables.insert(0, cases);
        } else if self.counts_cases() {
            observables.insert(0, Observable::Cases);
        }
        observables
    }

    pub fn observable_name(&self, observable: Observable) -> &str {
        match observable {
            Observable::Column(column) => &self.column(column).name,
            Observable::Cases => "cases",
        }
    }

    pub fn observable_named(&self, name: &str) -> Option<Observable> {
        self.observables()
            .into_iter()
            .find(|&observable| self.observable_name(observable) == name)
    }

    /// Whether it is observed by its rise over an interval rather than by its level.
    pub fn is_tally(&self, observable: Observable) -> bool {
        self.tally_state(observable).is_some()
    }

    /// The state that accumulates an observable; `None` unless it is a tally.
    pub(crate) fn tally_state(&self, observable: Observable) -> Option<usize> {
        let tally_columns = self.compartments.len()..self.state_count();
        match observable {
            Observable::Column(column) => tally_columns.contains(&column).then_some(column),
            Observable::Cases => Some(self.cases_state()),
        }
    }

    /// The state that counts new infections of people: the tally `cases`, or else one that is added
    /// after the tallies.
    pub(crate) fn cases_state(&self) -> usize {
        let cases_tally = self
            .tallies
            .iter()
            .position(|tally| tally.quantity.name == "cases");
        self.compartments.len() + cases_tally.unwrap_or(self.tallies.len())
    }

    /// Whether the model says what a new case is.
    pub(crate) fn counts_cases(&self) -> bool {
        self.cases_state() < self.state_count()
            || self.flows.iter().any(|flow| self.infects_people(flow))
    }

    pub(crate) fn infects_people(&self, flow: &Flow) -> bool {
        flow.infects && flow.to.is_some_and(|to| self.is_person(to))
    }
}
