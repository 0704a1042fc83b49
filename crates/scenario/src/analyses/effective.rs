//! The effective reproduction number along a run.

use super::declaration::{
    AnalysisResult, Computation, Declaration, Numbers, Request, all_notes, by_strain,
};
use super::table::Table;
use crate::link::keys;
use crate::scenario::Scenario;
use denguelab_core::{EffectiveNumber, Failure, Instance, effective_number};
use indexmap::IndexMap;
use serde::Serialize;

pub(super) const EFFECTIVE: Declaration<EffectiveAnswer> = Declaration {
    name: "effective",
    about: "The effective reproduction number of each strain over `days`",
    help: "",
    keys: &[keys::DAYS],
    answer: Computation::Serial(answer),
    table: |answer| Table::over_time(&answer.t, "strains.", &answer.strains),
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EffectiveAnswer {
    pub t: Vec<f64>,
    pub strains: IndexMap<String, Numbers>,
}

pub fn find(scenario: &Scenario, instance: &Instance<'_>) -> Result<EffectiveNumber, Failure> {
    effective_number(instance, scenario.days())
}

fn answer(request: Request<'_>) -> AnalysisResult<EffectiveAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let effective = find(scenario, instance)?;
    let answer = EffectiveAnswer {
        t: effective.t,
        strains: by_strain(effective.strains),
    };
    Ok((answer, all_notes(instance, &effective.notes)))
}
