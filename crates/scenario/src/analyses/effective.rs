//! The effective reproduction number along a run.

use super::declaration::{Declaration, Found, Numbers, Request, by_strain, notes};
use super::table::Table;
use crate::link::keys;
use crate::scenario::Scenario;
use denguelab_core::{Effective, Failure, Instance, effective_number};
use indexmap::IndexMap;
use serde::Serialize;

pub(super) const EFFECTIVE: Declaration<EffectiveAnswer> = Declaration {
    name: "effective",
    about: "The effective reproduction number of each strain over `days`",
    help: "",
    keys: &[keys::DAYS],
    answer,
    table: |run| {
        Table::over_time(
            &run.t,
            run.strains
                .iter()
                .map(|(strain, values)| (format!("strains.{strain}"), values)),
        )
    },
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EffectiveAnswer {
    pub t: Vec<f64>,
    pub strains: IndexMap<String, Numbers>,
}

pub fn find(scenario: &Scenario, instance: &Instance<'_>) -> Result<Effective, Failure> {
    effective_number(instance, scenario.days())
}

fn answer(
    Request {
        scenario, instance, ..
    }: Request<'_>,
) -> Found<EffectiveAnswer> {
    let found = find(scenario, instance)?;
    Ok((
        EffectiveAnswer {
            t: found.t,
            strains: by_strain(found.strains),
        },
        notes(instance, &found.notes),
    ))
}
