//! The model fitted to the data, and what measures would have done.

mod choices;
mod estimates;
mod what_if;

use super::common::{first_card, job_on, notices};
use super::{axis, outbreaks};
use crate::parts::{Report, no_forecast};
use denguelab_core::Input;
use denguelab_core::fit::Fit;
use denguelab_document::chart::{Chart, Ink, Shape, Stroke};
use denguelab_document::format;
use denguelab_document::{Block, Card};
use denguelab_scenario::data::{Data, Fitted, Modelled, Series};
use denguelab_scenario::{Level, Message, keys};
use denguelab_words::{say, tr};
use estimates::interval;

pub const JOB: &str = "fit";

/// A fit with no choices is of one outbreak.
pub fn awaits_outbreak(data: Data<'_>, series: &Series) -> bool {
    data.is_automatic() && outbreaks::need_choosing(data, series)
}

pub fn cards(data: Data<'_>, series: &Series) -> Vec<Card> {
    if awaits_outbreak(data, series) {
        let ask = Block::Summary(
            tr!("Which outbreak is to be fitted? Choose one, or drag over the chart.").into(),
        );
        let blocks = [ask, outbreaks::chart(data, series)]
            .into_iter()
            .chain(outbreaks::offers(data, series));
        return vec![first_card(
            blocks.chain([choices::block(data, series)]).collect(),
        )];
    }
    let blocks = [
        choices::block(data, series),
        Block::JobResult,
        no_forecast(),
    ];
    let settings = [keys::FIT_PREFIX, keys::DATA_START, keys::SEED];
    vec![Card {
        job: Some(job_on(JOB, data, [Some(series), None], true, &settings)),
        bars: what_if::bars(data, series),
        ..first_card(
            outbreaks::offers(data, series)
                .into_iter()
                .chain(blocks)
                .collect(),
        )
    }]
}

pub fn compute(data: Data<'_>, report: Report<'_>) -> Result<Vec<Block>, Message> {
    let mut notes = Vec::new();
    let rows = data.rows_to_fit(&mut notes)?;
    // The page's own notes are hidden here, since they are about the sliders' run.
    let days = rows.intervals.last().map_or(0.0, |&(_, end)| end);
    for note in data.scenario.weather_notes_over(days) {
        notes.extend((!notes.contains(&note)).then_some(note));
    }
    // A fit with no choices is soon done, and its first guesses would only make the chart jump.
    let so_far = |fit: &Fit| {
        vec![
            Block::Summary(tr!("Searching for the best fit…").into()),
            chart(data, &rows, fit),
        ]
    };
    let fitted = data.fit(&rows, &mut notes, &mut |share, fit| {
        report((share, fit.filter(|_| !data.is_automatic()).map(so_far)));
    })?;
    Ok(blocks(data, &rows, &fitted, notes))
}

fn blocks(
    data: Data<'_>,
    rows: &Modelled,
    Fitted { free, fit, .. }: &Fitted,
    notes: Vec<Message>,
) -> Vec<Block> {
    let (warnings, remarks): (Vec<_>, Vec<_>) = notes
        .into_iter()
        .partition(|note| note.level != Level::Remark);
    let finding = [
        Block::Summary(summary(data, rows, fit)),
        chart(data, rows, fit),
    ];
    let mut blocks: Vec<Block> = finding.iter().cloned().chain(notices(warnings)).collect();
    if fit.follows_data() {
        let details = details(data, rows, free, fit);
        let title = if fit.what_if.is_some() {
            tr!("What if: a fitted outbreak")
        } else {
            tr!("A fitted outbreak")
        };
        let page = finding.into_iter().chain(details.iter().cloned()).collect();
        blocks.extend(what_if::offers(data, rows));
        blocks.push(Block::Report(title.into(), page));
        blocks.extend(details);
        blocks.push(Block::Fields(vec![estimates::adoption(data, rows, fit)]));
    } else if !data.is_automatic() {
        blocks.extend([
            Block::Tables(vec![estimates::table(data, rows, free, fit)]),
            residuals(&rows.data, fit),
        ]);
    }
    blocks.extend(estimates::scores(data, fit));
    blocks.extend(notices(remarks));
    blocks
}

fn details(data: Data<'_>, rows: &Modelled, free: &[Input], fit: &Fit) -> [Block; 3] {
    [
        Block::Tables(vec![estimates::table(data, rows, free, fit)]),
        Block::List(tr!("What this fit assumes").into(), data.assumptions()),
        residuals(&rows.data, fit),
    ]
}

fn summary(data: Data<'_>, rows: &Modelled, fit: &Fit) -> String {
    if !fit.follows_data() {
        return tr!("The model cannot follow these data, so the fit gives no R₀.").into();
    }
    let best = match fit.r0.filter(|r0| r0.interval.is_some()) {
        Some(r0) => say!(
            "The best fit has R₀ = {} (95% interval: {}).",
            format::reproduction(r0.value),
            interval(&r0)
        ),
        None => tr!("This is the best fit.").into(),
    };
    what_if::finding(data, rows, fit)
        .into_iter()
        .chain([best])
        .collect::<Vec<_>>()
        .join(" ")
}

fn chart(data: Data<'_>, rows: &Modelled, fit: &Fit) -> Block {
    let (series, [low, high]) = (&rows.data, &fit.band);
    let trace = |label: &str, shape: Shape, values: &[f64]| {
        axis::trace(label, Stroke::nth(0), shape, series, values)
    };
    let mut traces = vec![axis::bars(series)];
    if !high.is_empty() && fit.follows_data() && fit.what_if.is_none() {
        traces.extend([
            trace(tr!("95% band of the curve"), Shape::Band, high),
            trace("", Shape::Edge, low),
        ]);
    }
    traces.push(trace(tr!("Fitted model"), Shape::Line, &fit.curve));
    let mut highest = series.known().fold(f64::MIN_POSITIVE, f64::max);
    if let Some(what_if) = fit.what_if.as_ref().filter(|_| fit.follows_data()) {
        let label = say!("What if: {}", what_if::titles(data));
        traces.push(axis::trace(
            &label,
            Stroke::solid(Ink::Text),
            Shape::Line,
            series,
            &what_if.curve,
        ));
        highest = what_if.curve.iter().copied().fold(highest, f64::max);
    }
    let mut chart = Chart {
        ceiling: 2.0 * highest,
        origin: data.origin(series).ok(),
        selection: Some(outbreaks::selection(data, series)),
        ..axis::chart(series, axis::per_step(series), traces)
    };
    chart.show_measures(&what_if::bars(data, series));
    Block::Chart(chart.into())
}

fn residuals(series: &Series, fit: &Fit) -> Block {
    let dots = axis::trace(
        tr!("Residual"),
        Stroke::nth(1),
        Shape::Dots(2.5),
        series,
        &fit.residuals,
    );
    let chart = axis::chart(series, tr!("Residuals, in standard deviations"), vec![dots]);
    Block::Chart(
        Chart {
            level: Some(0.0),
            height: Some(170.0),
            ..chart
        }
        .into(),
    )
}
