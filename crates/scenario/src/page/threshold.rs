//! The Threshold view: the numbers around R₀, and R₀ against a parameter.

use super::Samples;
use super::controls::main_inputs;
use crate::analysis::immune_share;
use crate::{Link, Message, Scenario};
use denguelab_core::{self as core, Failure, Instance, Reproduction};
use serde::{Deserialize, Serialize};

/// Spans of the period at which the disease-free orbit is drawn.
const ORBIT_SPANS: u32 = 365;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ThresholdPicture {
    pub period: Option<f64>,
    pub averaged: f64,
    pub growth_rate: f64,
    pub immune_share: Option<f64>,
    /// The name, label, unit and value on day 0 of each uninfected compartment.
    pub disease_free: Vec<(String, Option<String>, Option<String>, f64)>,
    pub orbit_t: Samples,
    /// The compartments that move with the seasons, by name.
    pub orbit: Vec<(String, Samples)>,
    pub infected: Vec<String>,
    pub f: Vec<Vec<f64>>,
    pub v: Vec<Vec<f64>>,
    pub next_generation: Option<Vec<Vec<f64>>>,
    /// Empty if the run fails.
    pub effective_t: Samples,
    pub effective: Vec<(u32, Samples)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CurvePicture {
    pub name: String,
    pub values: Samples,
    pub r0: Samples,
    pub strains: Vec<(u32, Samples)>,
    /// Empty without seasons.
    pub averaged: Samples,
    pub crossings: Vec<f64>,
    pub messages: Vec<Message>,
}

fn by_strain(strains: Vec<(u32, Vec<f64>)>) -> Vec<(u32, Samples)> {
    strains.into_iter().map(|(strain, values)| (strain, values.into())).collect()
}

pub fn picture(
    scenario: &Scenario,
    instance: &Instance<'_>,
    numbers: &mut Reproduction<'_>,
    messages: &mut Vec<Message>,
) -> Result<ThresholdPicture, Failure> {
    let model = scenario.model();
    let name = |column: usize| model.column(column).name.clone();
    let times =
        |period: f64| (0..=ORBIT_SPANS).map(|span| period * (f64::from(span) / f64::from(ORBIT_SPANS))).collect();
    let orbit_t: Vec<f64> = numbers.period().map_or_else(Vec::new, times);
    let mut orbit = numbers.disease_free_orbit(&orbit_t)?;
    orbit.retain(|(_, values)| values.iter().any(|value| (value - values[0]).abs() > 1e-6 * values[0].abs()));
    let (effective_t, effective) = match core::effective_number(instance, scenario.days()) {
        Ok(effective) => {
            messages.extend(effective.notes.iter().filter(|note| note.is_warning()).map(Message::from));
            (effective.t, effective.strains)
        }
        Err(failure) => {
            messages.insert(0, failure.into());
            Default::default()
        }
    };
    let uninfected = (0..model.compartments().len()).filter(|&column| !model.is_infected(column));
    let describe = |column: usize| {
        (
            name(column),
            model.column(column).label.clone(),
            model.column(column).unit.clone(),
            numbers.disease_free()[column],
        )
    };
    let disease_free = uninfected.map(describe).collect();
    let matrices = numbers.matrices()?;
    Ok(ThresholdPicture {
        period: numbers.period(),
        averaged: numbers.averaged()?,
        growth_rate: numbers.growth_rate()?,
        immune_share: immune_share(numbers.person_to_person()?),
        disease_free,
        orbit_t: orbit_t.into(),
        orbit: orbit.into_iter().map(|(column, values)| (name(column), values.into())).collect(),
        infected: model.infected().into_iter().map(name).collect(),
        f: matrices.f,
        v: matrices.v,
        next_generation: matrices.next_generation,
        effective_t: effective_t.into(),
        effective: by_strain(effective),
    })
}

/// R₀ against the link's `vary.name`, or else against the model's first slider.
pub fn curve(link: &Link, progress: &mut dyn FnMut(f64)) -> Result<CurvePicture, Vec<Message>> {
    let scenario = Scenario::open(link)?;
    let input = scenario.settings().vary.unwrap_or_else(|| main_inputs(scenario.model())[0]);
    let (from, to) = scenario.vary_range(input);
    let curve = scenario
        .instance_keeping(|other| other != input)
        .and_then(|instance| core::r0_curve(&instance, input, from, to, progress));
    let curve = curve.map_err(|failure| vec![failure.into()])?;
    Ok(CurvePicture {
        name: scenario.model().input(input).name.clone(),
        values: curve.values.into(),
        r0: curve.r0.into(),
        strains: by_strain(curve.strains),
        averaged: curve.averaged.into(),
        crossings: curve.crossings,
        messages: curve.notes.iter().map(Message::from).collect(),
    })
}
