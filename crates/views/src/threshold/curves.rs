//! R₀ for each day of a model's yearly curves, and against one curve that is held constant.
//!
//! A curve is a time-varying input of a model, such as temperature.

use super::JobKind;
use super::r0_curve::{MAX_NAMED_CROSSINGS, crossing_mark};
use crate::parts::charts::{argmax, chart_block, named_axis};
use crate::parts::fields::{PickOption, picker};
use crate::parts::jobs::{JobLink, job_card};
use crate::parts::labels::{parameter_axis, plain_name};
use crate::parts::reproduction::axis_ceiling;
use crate::parts::{Context, ProgressCallback, notices};
use denguelab_core::{Curve, Failure, Quantity};
use denguelab_document::chart::{Chart, Horizontal, Shape, Stroke, Trace};
use denguelab_document::dates::months;
use denguelab_document::format::{number, percent, reproduction};
use denguelab_document::{Block, Card, Width, without_marks};
use denguelab_scenario::analyses::curves;
use denguelab_scenario::{Scenario, keys};
use denguelab_series::weather::{MONTH_STARTS, YEAR_DAYS, day_of_year};
use denguelab_words::{say, tr};

/// None if the model has no curves.
pub fn cards(Context { link, scenario, .. }: Context<'_>) -> Vec<Card> {
    let model = scenario.model();
    let options: Vec<PickOption> = model
        .curves()
        .iter()
        .map(|curve| model.column(curve.column))
        .map(|quantity| (quantity.name.clone(), plain_name(quantity)))
        .collect();
    let Some((current, _)) = options.get(curves::steady_curve(scenario)).cloned() else {
        return Vec::new();
    };
    let card = |kind: JobKind, title: &str, ignored_keys: &[&str]| {
        let job = JobLink::new(link)
            .ignoring(ignored_keys)
            .into_job(kind.id());
        Card {
            title: title.into(),
            width: Width::Half,
            ..job_card(job, vec![Block::JobResult])
        }
    };
    let by_day = card(
        JobKind::R0ByDay,
        tr!("R₀ through the year"),
        &[keys::DAYS, keys::STEADY_CURVE],
    );
    let mut steady = card(
        JobKind::R0InSteadyClimate,
        tr!("R₀ in constant weather"),
        &[keys::DAYS],
    );
    if options.len() > 1 {
        let picker = picker(tr!("Curve"), keys::STEADY_CURVE, options, &current);
        steady.blocks.push(Block::Fields(vec![picker]));
    }
    vec![by_day, steady]
}

/// For each day, the R₀ that the model would have if that day's weather lasted.
pub fn compute_by_day(scenario: &Scenario, _: ProgressCallback<'_>) -> Result<Vec<Block>, Failure> {
    let mut notes = Vec::new();
    let (days, mut r0) = curves::by_day(&scenario.instance()?, &mut notes)?;
    let finding = by_day_finding(&r0);
    let caveat =
        tr!("It is the value of R₀ if that day's weather never changed. It is not a threshold.");
    let text = format!("{finding} {caveat}");

    // One year with a calendar is drawn from January.
    let first_date = scenario.first_date().filter(|_| days.len() == YEAR_DAYS);
    if let Some(date) = first_date {
        r0.rotate_right(day_of_year(date, true));
    }
    let x_range = (0.0, days[days.len() - 1] + days[1]);
    let ceiling = axis_ceiling(&r0);
    let trace = Trace::new("R₀", Stroke::nth(0), Shape::Line, days, r0);
    let mut chart = Chart {
        level: Some(1.0),
        ceiling,
        finding: Some(finding),
        ..Chart::new(
            Horizontal::Time { years: false },
            x_range,
            "R₀",
            vec![trace],
        )
    };
    if first_date.is_some() {
        label_with_calendar(&mut chart);
    }
    let mut blocks = vec![Block::Aside(text), chart_block(chart)];
    blocks.extend(notices(&notes));
    Ok(blocks)
}

fn by_day_finding(daily_r0: &[f64]) -> String {
    let known = || daily_r0.iter().copied().filter(|r0| !r0.is_nan());
    let least = reproduction(known().fold(f64::INFINITY, f64::min));
    let most = reproduction(known().fold(0.0, f64::max));
    let days_above_1 = known().filter(|&r0| r0 > 1.0).count();
    let share = percent(days_above_1 as f64 / known().count() as f64);
    say!("Each day's R₀ ranges from {least} to {most}, and is above 1 for {share} of the time.")
}

/// Names the months and the dates of a chart that has one trace over the days of a year.
fn label_with_calendar(chart: &mut Chart) {
    let date = |day: usize| {
        let month = MONTH_STARTS.partition_point(|&start| start <= day) - 1;
        format!("{} {}", day - MONTH_STARTS[month] + 1, months()[month])
    };
    chart.horizontal = named_axis(tr!("Month"), tr!("Month"));
    chart.ticks[0] = MONTH_STARTS
        .iter()
        .zip(months())
        .map(|(&day, name)| (day as f64, name.into()))
        .collect();
    chart.traces[0].readings = (0..YEAR_DAYS).map(date).collect();
}

/// R₀ against the value at which one curve, such as the temperature, is held.
pub fn compute_steady(scenario: &Scenario, _: ProgressCallback<'_>) -> Result<Vec<Block>, Failure> {
    let model = scenario.model();
    let (curve, (year_low, year_high)) = curves::against_steady(scenario, &scenario.instance()?)?;
    let quantity = model.column(model.curves()[curves::steady_curve(scenario)].column);

    let finding = steady_finding(&curve, quantity);
    let mut text = finding.clone();
    text += &say!(
        " The year's values range from {} to {}.",
        number(year_low, 3),
        with_unit(year_high, quantity)
    );
    if model.curves().len() > 1 {
        text += tr!(" The other curves are at their means.");
    }

    let marks = curve
        .crossings
        .iter()
        .take(MAX_NAMED_CROSSINGS)
        .map(|&x| crossing_mark(x, with_unit(x, quantity)))
        .collect();
    let x_range = (curve.values[0], curve.values[curve.values.len() - 1]);
    let trace = Trace::new(
        "R₀",
        Stroke::nth(0),
        Shape::Line,
        curve.values.clone(),
        curve.r0.clone(),
    );
    let chart = Chart {
        level: Some(1.0),
        ceiling: axis_ceiling(&curve.r0),
        marks,
        finding: Some(finding),
        ..Chart::new(parameter_axis(quantity), x_range, "R₀", vec![trace])
    };
    let mut blocks = vec![Block::Aside(text), chart_block(chart)];
    blocks.extend(notices(&curve.notes));
    Ok(blocks)
}

/// Gives the optimum, and the limits of transmission if they lie on both sides of it.
fn steady_finding(curve: &Curve, quantity: &Quantity) -> String {
    let peak = argmax(&curve.r0).unwrap_or(0);
    let optimum = curve.values[peak];
    let most = reproduction(curve.r0[peak]);
    let best = with_unit(optimum, quantity);
    match curve.crossings[..] {
        [from, to] if (from..to).contains(&optimum) => {
            say!(
                "R₀ is above 1 from {} to {}, and reaches {most} near {best}.",
                number(from, 3),
                with_unit(to, quantity)
            )
        }
        _ => say!("In this range R₀ is highest near {best}, at {most}."),
    }
}

fn with_unit(value: f64, quantity: &Quantity) -> String {
    let unit = without_marks(quantity.unit.as_deref().unwrap_or_default());
    format!("{} {unit}", number(value, 3)).trim().to_owned()
}
