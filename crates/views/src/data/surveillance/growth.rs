//! Rt over the last two years, and whether the cases are growing now.

use super::controls::{bulletin_button, incomplete_picker, note_blocks};
use super::{recent, wording};
use crate::parts::charts::chart_block;
use crate::parts::fields::{POSITIVE, number_field, switch, tick_box};
use denguelab_document::chart::{Chart, Shape, Stroke};
use denguelab_document::format::{number, reproduction};
use denguelab_document::{Block, Field};
use denguelab_scenario::analyses::rt::{self, DECISIVE_PROBABILITY, RtReport, USUAL_INTERVAL};
use denguelab_scenario::data::Data;
use denguelab_scenario::keys;
use denguelab_series::surveillance::rt::{Noise, RowEstimate};
use denguelab_words::{say, tr};

const SHOWN_WEEKS: usize = 104;
/// Higher values leave the top of the chart.
const MAX_SHOWN_RT: f64 = 4.0;
const CASES_CHART_HEIGHT: f64 = 150.0;

pub fn blocks(data: Data<'_>) -> Vec<Block> {
    let report = rt::report(data);
    let mut blocks = match &report {
        Ok(report) => result_blocks(data, report),
        Err(error) => vec![Block::Notice(error.clone())],
    };
    blocks.push(Block::Fields(vec![
        bulletin_button(),
        incomplete_picker(data),
    ]));
    let title = tr!("Generation interval and noise").into();
    blocks.push(Block::Folded(
        title,
        report.is_err() || rt::uses_model(data),
        vec![Block::Fields(settings(data))],
    ));
    blocks
}

fn result_blocks(data: Data<'_>, report: &RtReport) -> Vec<Block> {
    let counts = &report.counts;
    let rows = recent::last_rows(counts, SHOWN_WEEKS);
    let cases = Chart {
        height: Some(CASES_CHART_HEIGHT),
        ..recent::chart(counts, &rows, vec![recent::bars(counts, &rows)])
    };
    let (warnings, remarks) = note_blocks(data, &report.notes);
    let mut blocks = vec![
        Block::Summary(sentence(report)),
        chart_block(chart(report, SHOWN_WEEKS)),
    ];
    blocks.extend(warnings);
    blocks.extend([chart_block(cases), Block::Aside(method(report))]);
    blocks.extend(remarks);
    blocks
}

pub fn sentence(report: &RtReport) -> String {
    let when = wording::latest_period(&report.counts);
    let Some(RowEstimate { rt, growing }) = report.rows[report.counts.last_row()] else {
        return say!("There are too few recent cases to say whether they are growing ({when}).");
    };
    let verdict = if growing >= DECISIVE_PROBABILITY {
        tr!("Cases are growing.")
    } else if 1.0 - growing >= DECISIVE_PROBABILITY {
        tr!("Cases are falling.")
    } else {
        tr!("We cannot tell whether cases are growing or falling.")
    };
    let [value, low, high] = [rt.value, rt.low, rt.high].map(reproduction);
    let probability = wording::probability(growing);
    say!(
        "{verdict} Rt is {value} (95% interval: {low} to {high}), and the probability that it is above 1 is {probability}."
    )
}

pub fn method(report: &RtReport) -> String {
    let interval = report.intervals[report.counts.last_row()];
    let mean = number(interval.mean, 3);
    let sd = number(interval.sd, 2);
    let window = number(report.window_rows as f64 * report.counts.series.step, 2);
    match report.noise {
        Noise::Poisson => say!(
            "Rt follows Cori et al. (2013), over {window} days, with a generation interval of {mean} ± {sd} days and Poisson noise."
        ),
        Noise::Estimated => say!(
            "Rt follows Cori et al. (2013), over {window} days, with a generation interval of {mean} ± {sd} days. Its interval allows for the noise of these reports."
        ),
    }
}

pub fn chart(report: &RtReport, weeks: usize) -> Chart {
    let counts = &report.counts;
    let rows = recent::last_rows(counts, weeks);
    let list = |value_of: fn(RowEstimate) -> f64| {
        report.rows[rows.clone()]
            .iter()
            .map(|row| row.map_or(f64::NAN, value_of))
            .collect()
    };
    let stroke = Stroke::nth(0);
    let mut traces = vec![recent::trace(
        counts,
        &rows,
        tr!("Rt"),
        stroke,
        Shape::Line,
        list(|row| row.rt.value),
    )];
    traces.extend(recent::band(
        counts,
        &rows,
        tr!("95% interval"),
        stroke,
        list(|row| row.rt.low),
        list(|row| row.rt.high),
    ));
    Chart {
        y_title: tr!("Rt").into(),
        level: Some(1.0),
        ceiling: MAX_SHOWN_RT,
        ..recent::chart(counts, &rows, traces)
    }
}

fn settings(data: Data<'_>) -> Vec<Field> {
    let settings = data.scenario.settings();
    let days_box = |label: &str, key: &str, usual: f64| {
        number_field(
            label,
            label,
            key,
            settings.number(key).unwrap_or(usual),
            POSITIVE,
        )
    };
    let uses_model = rt::uses_model(data);
    let source = (!uses_model).then(|| keys::FROM_MODEL.into());
    let mut fields = vec![tick_box(
        tr!("Take the interval from the model, and its weather"),
        uses_model,
        vec![(keys::RT_INTERVAL.into(), source)],
    )];
    if !uses_model {
        fields.push(days_box(
            tr!("Mean (days)"),
            keys::RT_INTERVAL,
            USUAL_INTERVAL.mean,
        ));
        fields.push(days_box(
            tr!("Standard deviation (days)"),
            keys::RT_SD,
            USUAL_INTERVAL.sd,
        ));
    }
    fields.push(days_box(
        tr!("Window (days)"),
        keys::RT_WINDOW,
        rt::USUAL_WINDOW_DAYS,
    ));
    let noises = [
        (keys::ESTIMATE, tr!("Noise as in these reports")),
        (keys::POISSON, tr!("Poisson, as in EpiEstim")),
    ];
    fields.push(switch(
        tr!("Noise"),
        keys::RT_NOISE,
        &noises,
        settings.text(keys::RT_NOISE).unwrap_or(keys::ESTIMATE),
    ));
    fields
}
