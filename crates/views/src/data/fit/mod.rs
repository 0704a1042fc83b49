//! The model fitted to the data, and what control measures would have done.

mod choices;
mod estimates;
pub(super) mod what_if;

use super::common::{first_card, series_job};
use super::{JobKind, axis, outbreaks};
use crate::parts::charts::chart_block;
use crate::parts::fields::button;
use crate::parts::jobs::JobLink;
use crate::parts::{
    OpenedFiles, ProgressCallback, forecast_disclaimer, message_blocks, push_unique,
};
use denguelab_core::fit::Fit;
use denguelab_document::chart::{Chart, Ink, Shape, Stroke};
use denguelab_document::{Block, Card, format};
use denguelab_scenario::analyses::fit::{self, FitReport, Search};
use denguelab_scenario::data::{Data, Modelled, Series};
use denguelab_scenario::question::DataQuestion;
use denguelab_scenario::{Level, Message, keys};
use denguelab_words::{say, tr};
use estimates::interval_text;

/// An automatic fit is of a single outbreak, so it waits until one is chosen.
pub fn needs_outbreak_chosen(data: Data<'_>, series: &Series) -> bool {
    data.is_automatic() && outbreaks::need_choosing(data, series)
}

pub fn cards(data: Data<'_>, _: &OpenedFiles, series: &Series) -> Vec<Card> {
    let needs_outbreak = needs_outbreak_chosen(data, series);
    let mut blocks = Vec::new();
    if needs_outbreak {
        let question =
            tr!("Which outbreak do you want to fit? Choose one, or drag over the chart.");
        blocks.push(Block::Summary(question.into()));
        blocks.push(outbreaks::chart(data, series));
    }
    blocks.extend(outbreaks::buttons(data, series));
    blocks.push(choices::block(data, series));
    if needs_outbreak {
        let label = tr!("Follow all the years instead");
        blocks.push(Block::Fields(vec![button(
            label,
            DataQuestion::KEY,
            Some(DataQuestion::Track.id()),
        )]));
        return vec![first_card(blocks)];
    }

    blocks.extend([Block::JobResult, forecast_disclaimer()]);
    let link = JobLink::new(data.link).ignoring(&[keys::DAYS]);
    vec![Card {
        job: Some(series_job(JobKind::Fit, link, [Some(series), None])),
        bars: what_if::measure_bars(data, series),
        ..first_card(blocks)
    }]
}

pub fn compute(data: Data<'_>, progress: ProgressCallback<'_>) -> Result<Vec<Block>, Message> {
    let report = fit::report(data, Search::UnlessKept, &mut |share, rows, best_so_far| {
        // An automatic fit is soon done, and its first guesses would only make the chart jump.
        let interim = best_so_far.filter(|_| !data.is_automatic()).map(|fit| {
            let summary = Block::Summary(tr!("Searching for the best fit…").into());
            vec![summary, fit_chart(data, rows, fit)]
        });
        progress((share, interim));
    })?;
    Ok(result_blocks(data, &report))
}

fn result_blocks(data: Data<'_>, report: &FitReport) -> Vec<Block> {
    let FitReport { rows, fit, .. } = report;
    // The page hides its notes on the weather here, since they are about the sliders' run.
    let days = rows.intervals.last().map_or(0.0, |&(_, end)| end);
    let mut notes = data.scenario.weather_notes_over(days);
    for note in &report.notes {
        push_unique(&mut notes, note.clone());
    }
    let (remarks, warnings): (Vec<_>, Vec<_>) = notes
        .into_iter()
        .partition(|note| note.level == Level::Remark);
    let headline = [
        Block::Summary(summary(data, rows, fit)),
        fit_chart(data, rows, fit),
    ];
    let estimates_table = || Block::Tables(vec![estimates::table(data, report)]);

    let mut blocks = headline.to_vec();
    blocks.extend(message_blocks(warnings));
    if fit.follows_data() {
        let details = [
            estimates_table(),
            Block::List(
                tr!("What this fit assumes").into(),
                report.assumptions.clone(),
            ),
            residuals_chart(&rows.data, fit),
        ];
        let report_title = if fit.what_if.is_some() {
            tr!("What if: a fitted outbreak")
        } else {
            tr!("A fitted outbreak")
        };
        let report_blocks = [&headline[..], &details].concat();
        blocks.extend(what_if::buttons(data, rows));
        blocks.push(Block::Report(report_title.into(), report_blocks));
        let [estimates, assumptions, residuals] = details;
        blocks.push(estimates);
        blocks.push(assumptions);
        blocks.push(Block::Folded(
            tr!("Residuals").into(),
            false,
            vec![residuals],
        ));
        blocks.push(Block::Fields(vec![estimates::adopt_button(
            data, rows, fit,
        )]));
    } else if !data.is_automatic() {
        blocks.push(estimates_table());
        blocks.push(residuals_chart(&rows.data, fit));
    }
    blocks.extend(estimates::score_tiles(report));
    blocks.extend(message_blocks(remarks));
    blocks
}

fn summary(data: Data<'_>, rows: &Modelled, fit: &Fit) -> String {
    if !fit.follows_data() {
        return tr!("The model cannot reproduce these data, so the fit gives no R₀.").into();
    }
    let best_fit = match fit.r0 {
        Some(r0) if r0.interval.is_some() => say!(
            "The best fit has R₀ = {} (95% interval: {}).",
            format::reproduction(r0.value),
            interval_text(&r0)
        ),
        _ => tr!("This is the best fit.").into(),
    };
    match what_if::finding(data, rows, fit) {
        Some(finding) => format!("{finding} {best_fit}"),
        None => best_fit,
    }
}

/// The data and the fitted curve, with either its confidence band or the what-if curve.
fn fit_chart(data: Data<'_>, rows: &Modelled, fit: &Fit) -> Block {
    let series = &rows.data;
    let model_trace = |label: &str, shape: Shape, values: &[f64]| {
        axis::trace(label, Stroke::nth(0), shape, series, values)
    };
    let mut traces = vec![axis::bars(series)];
    let [band_low, band_high] = &fit.band;
    if !band_high.is_empty() && fit.follows_data() && fit.what_if.is_none() {
        traces.push(model_trace(
            tr!("95% band of the curve"),
            Shape::Band,
            band_high,
        ));
        traces.push(model_trace("", Shape::Edge, band_low));
    }
    traces.push(model_trace(tr!("Fitted model"), Shape::Line, &fit.curve));

    let mut highest = series.known().fold(f64::MIN_POSITIVE, f64::max);
    if let Some(what_if) = &fit.what_if
        && fit.follows_data()
    {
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
        ..axis::counts_chart(series, traces)
    };
    chart.show_measures(&what_if::measure_bars(data, series));
    chart_block(chart)
}

fn residuals_chart(series: &Series, fit: &Fit) -> Block {
    let dots = axis::trace(
        tr!("Residual"),
        Stroke::nth(1),
        Shape::Dots(2.5),
        series,
        &fit.residuals,
    );
    chart_block(Chart {
        level: Some(0.0),
        height: Some(170.0),
        ..axis::chart(series, tr!("Residuals, in standard deviations"), vec![dots])
    })
}
