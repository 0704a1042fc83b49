//! The series of a model that data and triggers can refer to.

use crate::model::{Flow, Model};

/// Something of a model's that data can be set against.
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
        let named = self.columns().position(|column| column.name == "cases");
        let cases = named
            .map(Observable::Column)
            .or(self.counts_cases().then_some(Observable::Cases));
        let others = (0..self.columns().count())
            .filter(|&column| Some(column) != named)
            .map(Observable::Column);
        cases.into_iter().chain(others).collect()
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

    /// Whether it is seen by its rise over an interval rather than by its level.
    pub fn is_tally(&self, observable: Observable) -> bool {
        self.tally_state(observable).is_some()
    }

    pub(crate) fn tally_state(&self, observable: Observable) -> Option<usize> {
        match observable {
            Observable::Column(column) => (self.compartments.len()..self.state_count())
                .contains(&column)
                .then_some(column),
            Observable::Cases => Some(self.cases_state()),
        }
    }

    /// The state that counts new infections of people: the tally `cases`, or else one added after the tallies.
    pub(crate) fn cases_state(&self) -> usize {
        let named = self
            .tallies
            .iter()
            .position(|tally| tally.quantity.name == "cases");
        self.compartments.len() + named.unwrap_or(self.tallies.len())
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
