//! Local sensitivity: the elasticity of R₀ to each parameter, ∂ ln R₀ / ∂ ln p.

use super::JobKind;
use super::bar_chart::{BarSeries, bar_chart};
use crate::parts::charts::chart_block;
use crate::parts::jobs::{JobLink, job_card};
use crate::parts::labels::name_in_sentence;
use crate::parts::{Context, ProgressCallback, aside};
use denguelab_core::sensitivity::Estimate;
use denguelab_core::{Failure, Input, Quantity};
use denguelab_document::chart::Ink;
use denguelab_document::format::number;
use denguelab_document::{Block, Card};
use denguelab_scenario::analyses::sensitivity;
use denguelab_scenario::{Scenario, keys};
use denguelab_words::{say, tr};

/// The most parameters in the chart, and the least elasticity that is shown.
const MAX_ROWS: usize = 30;
const MIN_ELASTICITY: f64 = 5e-4;

/// For each strain, its number and its elasticity to each parameter.
type ByStrain = [(u32, Vec<f64>)];

pub fn card(context: Context<'_>) -> Card {
    let job = JobLink::new(context.link)
        .ignoring(&[keys::DAYS])
        .into_job(JobKind::Elasticities.id());
    Card {
        title: tr!("What changes R₀").into(),
        ..job_card(job, vec![Block::JobResult])
    }
}

pub fn compute(scenario: &Scenario, report: ProgressCallback<'_>) -> Result<Vec<Block>, Failure> {
    let model = scenario.model();
    let elasticities =
        sensitivity::elasticities(&scenario.instance()?, &mut |share| report((share, None)))?;
    let by_strain = &elasticities.strains;
    let ranked = ranked_parameters(by_strain, model.parameters().len());
    let (_, of_leading_strain) = &by_strain[elasticities.leading];
    let strongest = ranked
        .iter()
        .find(|&&parameter| of_leading_strain[parameter].abs() >= MIN_ELASTICITY);
    let Some(&strongest) = strongest else {
        let text = tr!(
            "R₀ has no elasticities here: it is zero or unbounded, or no parameter changes it."
        );
        return Ok(vec![aside(text)]);
    };

    let finding = finding(
        &model.parameters()[strongest].quantity,
        of_leading_strain[strongest],
    );
    let method = tr!(
        "Each bar is an elasticity. When a parameter changes, the parameters defined from it change too. Those with almost no effect are omitted."
    );
    let inputs: Vec<Input> = ranked.iter().copied().map(Input::Parameter).collect();
    let limit = 1.1 * largest_elasticity(by_strain, ranked[0]);
    let title = tr!("Change in R₀ (%) for a 1% increase");
    let series = bar_series(by_strain, &ranked);
    let chart = bar_chart(model, &inputs, title, (-limit, limit), &series);
    Ok(vec![
        Block::Summary(finding),
        chart_block(chart),
        aside(method),
    ])
}

/// The largest magnitude among the strains' elasticities to a parameter.
fn largest_elasticity(by_strain: &ByStrain, parameter: usize) -> f64 {
    by_strain
        .iter()
        .map(|(_, elasticities)| elasticities[parameter].abs())
        .fold(0.0, f64::max)
}

/// The parameters that matter, the strongest first.
fn ranked_parameters(by_strain: &ByStrain, parameter_count: usize) -> Vec<usize> {
    let strength = |parameter: usize| largest_elasticity(by_strain, parameter);
    let mut ranked: Vec<usize> = (0..parameter_count)
        .filter(|&parameter| strength(parameter) >= MIN_ELASTICITY)
        .collect();
    // Rounding keeps parameters of equal elasticity in the model's order.
    ranked.sort_by_key(|&parameter| -(strength(parameter) * 1e5).round() as i64);
    ranked.truncate(MAX_ROWS);
    ranked
}

fn bar_series(by_strain: &ByStrain, parameters: &[usize]) -> Vec<BarSeries> {
    let mut all_series = Vec::new();
    for (index, (strain, elasticities)) in by_strain.iter().enumerate() {
        let label = if by_strain.len() > 1 {
            say!("Strain {strain}")
        } else {
            tr!("Elasticity").into()
        };
        let without_interval = |&parameter: &usize| Estimate {
            value: elasticities[parameter],
            low: 0.0,
            high: 0.0,
        };
        all_series.push(BarSeries {
            label,
            ink: Ink::Series(index),
            estimates: parameters.iter().map(without_interval).collect(),
        });
    }
    all_series
}

fn finding(parameter: &Quantity, elasticity: f64) -> String {
    let name = name_in_sentence(parameter);
    let change = number(elasticity.abs(), 3);
    if elasticity > 0.0 {
        say!("A 1% increase in {name} raises R₀ by {change}%.")
    } else {
        say!("A 1% increase in {name} lowers R₀ by {change}%.")
    }
}
