//! R₀ for each day of a model's curves, and against one steady curve.

use crate::parts::fields::pick;
use crate::parts::jobs::{job_for, settings_in};
use crate::parts::labels::{parameter_axis, plain};
use crate::parts::lines::ceiling;
use crate::parts::{Context, Report, notices};
use denguelab_core::Failure;
use denguelab_document::chart::{Chart, Horizontal, Mark, Shape, Stroke, Trace};
use denguelab_document::dates::months;
use denguelab_document::format::{number, percent, reproduction};
use denguelab_document::{Block, Card, Width, inert};
use denguelab_scenario::analyses::curves;
use denguelab_scenario::{Scenario, keys};
use denguelab_series::weather::{MONTH_STARTS, YEAR_DAYS, place_in_year};
use denguelab_words::{say, tr};

pub const BY_DAY_JOB: &str = "r0-by-day";
pub const STEADY_JOB: &str = "r0-steady";

pub fn cards(Context { link, scenario, .. }: Context<'_>) -> Vec<Card> {
    let model = scenario.model();
    let option = |column: usize| {
        (
            model.column(column).name.clone(),
            plain(model.column(column)),
        )
    };
    let options: Vec<_> = model
        .curves()
        .iter()
        .map(|own| option(own.column))
        .collect();
    let Some((current, _)) = options.get(curves::steady_curve(scenario)).cloned() else {
        return Vec::new();
    };
    let choice = (options.len() > 1).then(|| {
        Block::Fields(vec![pick(
            tr!("Curve"),
            keys::STEADY_CURVE,
            options,
            &current,
        )])
    });
    let card = |job: &str, title: &str, settings: &[&str], fields: Option<Block>| Card {
        job: Some(job_for(job, link, &[], &settings_in(link, settings))),
        ..Card::new(
            job,
            title,
            Width::Half,
            [Block::JobResult].into_iter().chain(fields).collect(),
        )
    };
    vec![
        card(BY_DAY_JOB, tr!("R₀ through the year"), &[], None),
        card(
            STEADY_JOB,
            tr!("R₀ in a steady climate"),
            &[keys::STEADY_CURVE],
            choice,
        ),
    ]
}

pub fn by_day(scenario: &Scenario, _: Report<'_>) -> Result<Vec<Block>, Failure> {
    let mut notes = Vec::new();
    let (days, mut r0) = curves::by_day(&scenario.instance()?, &mut notes)?;
    let known = || r0.iter().copied().filter(|own| !own.is_nan());
    let [least, most] = [
        known().fold(f64::INFINITY, f64::min),
        known().fold(0.0, f64::max),
    ]
    .map(reproduction);
    let share = percent(known().filter(|&own| own > 1.0).count() as f64 / known().count() as f64);
    let finding =
        say!("Each day's R₀ runs from {least} to {most}, and is above 1 for {share} of the time.");
    let span = (0.0, days[days.len() - 1] + days[1]);
    let (mut horizontal, mut ticks, mut readings) =
        (Horizontal::Time { years: false }, Vec::new(), Vec::new());
    if let Some(first) = scenario.first_date().filter(|_| days.len() == YEAR_DAYS) {
        r0.rotate_right(place_in_year(first, true));
        horizontal = Horizontal::Parameter {
            name: tr!("Month").into(),
            title: tr!("Month").into(),
        };
        ticks = MONTH_STARTS
            .iter()
            .zip(months())
            .map(|(&day, name)| (day as f64, name.into()))
            .collect();
        let date = |day: usize| {
            let month = MONTH_STARTS.partition_point(|&start| start <= day) - 1;
            format!("{} {}", day - MONTH_STARTS[month] + 1, months()[month])
        };
        readings = (0..YEAR_DAYS).map(date).collect();
    }
    let (ceiling, trace) = (
        ceiling(&r0),
        Trace {
            readings,
            ..Trace::new("R₀", Stroke::nth(0), Shape::Line, days, r0)
        },
    );
    let text = format!(
        "{finding} {}",
        tr!("It is the R₀ if that day's weather lasted, and is no threshold.")
    );
    let chart = Chart::new(horizontal, span, "R₀", vec![trace]);
    let chart = Chart {
        level: Some(1.0),
        ceiling,
        ticks: [ticks, Vec::new()],
        finding: Some(finding),
        ..chart
    };
    Ok([Block::Aside(text), Block::Chart(chart.into())]
        .into_iter()
        .chain(notices(&notes))
        .collect())
}

pub fn steady(scenario: &Scenario, _: Report<'_>) -> Result<Vec<Block>, Failure> {
    let (model, (curve, (low, high))) = (
        scenario.model(),
        curves::against_steady(scenario, &scenario.instance()?)?,
    );
    let quantity = model.column(model.curves()[curves::steady_curve(scenario)].column);
    let amount = |value: f64| {
        format!(
            "{} {}",
            number(value, 3),
            inert(quantity.unit.as_deref().unwrap_or_default())
        )
        .trim()
        .to_owned()
    };
    let known = (0..curve.r0.len()).filter(|&row| !curve.r0[row].is_nan());
    let top = known
        .max_by(|&a, &b| curve.r0[a].total_cmp(&curve.r0[b]))
        .unwrap_or(0);
    let finding = match (
        &curve.crossings[..],
        reproduction(curve.r0[top]),
        amount(curve.values[top]),
    ) {
        (&[from, to], most, best) if (from..to).contains(&curve.values[top]) => {
            say!(
                "R₀ is above 1 from {} to {}, and reaches {most} near {best}.",
                number(from, 3),
                amount(to)
            )
        }
        (_, most, best) => say!("In this range R₀ is highest near {best}, at {most}."),
    };
    let usual = say!(
        " The year's values run from {} to {}.",
        number(low, 3),
        amount(high)
    );
    let others = if model.curves().len() > 1 {
        tr!(" The other curves are at their means.")
    } else {
        ""
    };
    let crossing = |&x: &f64| Mark {
        x,
        y: 1.0,
        label: amount(x),
        filled: false,
    };
    let range = (curve.values[0], curve.values[curve.values.len() - 1]);
    let trace = Trace::new(
        "R₀",
        Stroke::nth(0),
        Shape::Line,
        curve.values.clone(),
        curve.r0.clone(),
    );
    let text = format!("{finding}{usual}{others}");
    let chart = Chart {
        level: Some(1.0),
        ceiling: ceiling(&curve.r0),
        marks: curve.crossings.iter().take(4).map(crossing).collect(),
        finding: Some(finding),
        ..Chart::new(parameter_axis(quantity), range, "R₀", vec![trace])
    };
    Ok([Block::Aside(text), Block::Chart(chart.into())]
        .into_iter()
        .chain(notices(&curve.notes))
        .collect())
}
