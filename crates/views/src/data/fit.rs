//! The model fitted to the data.

use super::axis;
use super::common::{first_card, job_on, notices, worked_example};
use super::compare::{model_options, start_field};
use crate::parts::fields::{number_field, pick, tick, words};
use crate::parts::labels::{input_option, labelled};
use crate::parts::{self, Report, no_forecast, tile};
use denguelab_core::fit::{Estimate, Fit, Reporting};
use denguelab_core::{Input, Note, rounded};
use denguelab_document::chart::{Chart, Shape, Stroke};
use denguelab_document::format::{self, number};
use denguelab_document::{Block, Card, Edits, Field, Table};
use denguelab_scenario::data::{Data, Modelled, Series, WORKED_EXAMPLE};
use denguelab_scenario::{Message, keys, write_number};
use denguelab_words::{say, tr};

pub const JOB: &str = "fit";
/// Inputs that have a tick box before any is chosen.
const FIRST_TICKS: usize = 6;
/// Significant digits of an estimate in a link.
const DIGITS: usize = 5;

pub fn cards(data: Data<'_>, series: &Series) -> Vec<Card> {
    let is_asked =
        !data.scenario.settings().inputs(keys::FIT_FREE).is_empty() || matches!(data.reporting(), Reporting::Free(_));
    let choices = [Block::Fields(choices(data)), Block::Fields(settings(data, series))];
    let example = worked_example(data.link);
    if is_asked {
        let mut blocks = [&choices[..], &[Block::JobResult, no_forecast()]].concat();
        blocks.extend(data.sample(0).filter(|sample| !WORKED_EXAMPLE.contains(sample.id)).map(|_| example));
        let job = job_on(JOB, data, [Some(series), None], true, &["fit.", keys::DATA_START, keys::SEED]);
        return vec![Card { job: Some(job), ..first_card(blocks) }];
    }
    let hint =
        Block::Aside(tr!("Tick what to estimate. Two or three inputs and a single outbreak make a good start.").into());
    let chart = Block::Chart(axis::chart(series, axis::per_step(series), vec![axis::bars(series)]).into());
    vec![first_card([&[hint], &choices[..], &[chart, example]].concat())]
}

/// A tick box for the first inputs and for each chosen one, and a picker for the rest.
fn choices(data: Data<'_>) -> Vec<Field> {
    let (model, free) = (data.scenario.model(), data.scenario.settings().inputs(keys::FIT_FREE));
    let toggled = |input: Input| {
        let inputs = free.iter().copied().filter(|&own| own != input).chain((!free.contains(&input)).then_some(input));
        inputs.map(|own| model.input(own).name.as_str()).collect::<Vec<_>>().join(",")
    };
    let mut fields = vec![words(tr!("To estimate"), true)];
    let mut others = vec![(String::new(), tr!("Choose…").to_owned())];
    for (place, input) in data.scenario.ranked_inputs().into_iter().enumerate() {
        let list = toggled(input);
        if place < FIRST_TICKS || free.contains(&input) {
            fields.push(tick(
                &labelled(model.input(input)),
                free.contains(&input),
                keys::FIT_FREE,
                Some(list.as_str()).filter(|list| !list.is_empty()),
            ));
        } else {
            others.push((list, input_option(model, input).1));
        }
    }
    let is_free = matches!(data.reporting(), Reporting::Free(_));
    fields.push(tick(reporting_label(data), is_free, keys::FIT_REPORTING, (!is_free).then_some(keys::ESTIMATE)));
    fields.extend((others.len() > 1).then(|| pick(tr!("Another"), keys::FIT_FREE, others, "")));
    fields
}

fn reporting_label(data: Data<'_>) -> &'static str {
    if data.scenario.model().proportions() {
        tr!("Population × reporting fraction")
    } else {
        tr!("Reporting fraction")
    }
}

fn settings(data: Data<'_>, series: &Series) -> Vec<Field> {
    let model = data.scenario.model();
    let matched = data.link.get(keys::FIT_TO).unwrap_or(model.observable_name(model.observables()[0]));
    let likelihoods =
        keys::LIKELIHOODS.into_iter().zip([tr!("Negative binomial"), tr!("Poisson"), tr!("Least squares")]);
    let mut fields = vec![
        pick(tr!("Match"), keys::FIT_TO, model_options(model), matched),
        pick(
            tr!("Likelihood"),
            keys::FIT_LIKELIHOOD,
            likelihoods.map(|(id, text)| (id.into(), text.into())).collect(),
            data.likelihood().0,
        ),
        start_field(data, series),
    ];
    if let Reporting::Fixed(share) = data.reporting() {
        let label = reporting_label(data);
        fields.push(number_field(label, &say!("{label}, fixed"), keys::FIT_REPORTING, share, (0.0, f64::INFINITY)));
    }
    fields
}

pub fn compute(data: Data<'_>, report: Report<'_>) -> Result<Vec<Block>, Message> {
    let mut notes = Vec::new();
    let rows = data.line_up(&data.series(0, &mut notes)?, &mut notes)?;
    let fit = data
        .problem(&rows, &mut notes)?
        .fit(&mut |share, fit| report((share, fit.map(|fit| blocks(data, &rows, fit)))))?;
    let mut blocks = blocks(data, &rows, &fit);
    blocks.splice(2..2, parts::notices(&fit.notes).chain(notices(notes)));
    Ok(blocks)
}

fn interval(estimate: &Estimate) -> String {
    estimate.interval.map_or("…".into(), |(low, high)| say!("{} to {}", number(low, 3), number(high, 3)))
}

fn blocks(data: Data<'_>, rows: &Modelled, fit: &Fit) -> Vec<Block> {
    let (series, [low, high]) = (&rows.data, &fit.band);
    let trace = |label: &str, shape: Shape, values: &[f64]| axis::trace(label, Stroke::nth(0), shape, series, values);
    let mut traces = vec![axis::bars(series)];
    if !high.is_empty() {
        traces.extend([trace(tr!("95% band of the curve"), Shape::Band, high), trace("", Shape::Edge, low)]);
    }
    traces.push(trace(tr!("Fitted model"), Shape::Line, &fit.curve));
    let ceiling = 2.0 * series.known().fold(f64::MIN_POSITIVE, f64::max);
    let chart = Block::Chart(Chart { ceiling, ..axis::chart(series, axis::per_step(series), traces) }.into());
    if fit.residuals.is_empty() {
        return vec![Block::Summary(tr!("Searching for the best fit…").into()), chart];
    }
    let summary = match (fit.r0, fit.estimates[0].interval) {
        _ if fit.notes.iter().any(|note| matches!(note, Note::OffScale { .. })) => {
            tr!("No values of these let the model follow the data, so the estimates below mean little.").into()
        }
        (_, None) => tr!("This is the best fit. Its intervals follow…").into(),
        (Some(r0 @ Estimate { interval: Some(_), .. }), _) => {
            say!("The best fit has R₀ = {} (95% interval: {}).", format::reproduction(r0.value), interval(&r0))
        }
        _ => tr!("This is the best fit.").into(),
    };
    let residuals = axis::trace(tr!("Residual"), Stroke::nth(1), Shape::Dots(2.5), series, &fit.residuals);
    let residuals = axis::chart(series, tr!("Residuals, in standard deviations"), vec![residuals]);
    let dispersion = fit
        .dispersion
        .map(|k| tile(tr!("Dispersion k"), number(k, 3), tr!("The smaller it is, the more the counts scatter.")));
    let aic = tile("AIC", number(fit.aic, 5), tr!("Of two fits to the same data, the lower is the better."));
    vec![
        Block::Summary(summary),
        chart,
        Block::Tables(vec![estimates(data, fit)]),
        Block::Fields(vec![adoption(data, rows, fit)]),
        Block::Tiles([aic].into_iter().chain(dispersion).collect()),
        Block::Chart(Chart { level: Some(0.0), height: Some(170.0), ..residuals }.into()),
    ]
}

fn estimates(data: Data<'_>, fit: &Fit) -> Table {
    let free = data.scenario.settings().inputs(keys::FIT_FREE);
    let names =
        free.iter().map(|&input| labelled(data.scenario.model().input(input))).chain([reporting_label(data).into()]);
    let named = names.zip(&fit.estimates).chain(fit.r0.iter().map(|r0| ("R₀".into(), r0)));
    Table {
        name: tr!("Estimates").into(),
        head: vec![String::new(), tr!("Estimate").into(), tr!("95% interval").into()],
        rows: named.map(|(name, estimate)| vec![name, number(estimate.value, 3), interval(estimate)]).collect(),
        ..Table::default()
    }
}

/// The button that makes the fit the scenario, unless it is that already.
fn adoption(data: Data<'_>, rows: &Modelled, fit: &Fit) -> Field {
    let free = || data.scenario.settings().inputs(keys::FIT_FREE).iter().zip(&fit.estimates);
    if free().all(|(&input, own)| (data.instance.value(input) - own.value).abs() <= 2e-3 * own.value.abs()) {
        return words(tr!("The scenario has these values."), false);
    }
    let value = |(&input, own): (&Input, &Estimate)| {
        (keys::for_name(&data.scenario.model().input(input).name), Some(rounded(own.value, DIGITS)))
    };
    let days = rows.intervals.last().map(|last| write_number(last.1));
    let span: Edits = vec![(keys::DAYS.into(), days), (keys::CHART_FROM.into(), None), (keys::CHART_TO.into(), None)];
    Field::Button { label: tr!("Make this fit the scenario").into(), edits: free().map(value).chain(span).collect() }
}
