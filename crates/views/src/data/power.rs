//! The wavelet power spectrum of the data or of a series of the model, tested against red noise
//! (Torrence and Compo, 1998).

use super::common::{first_card, series_job, too_long_error};
use super::compare::{model_label, model_options};
use super::scalogram::{PeriodAxis, Scalogram};
use super::{JobKind, axis, outbreaks};
use crate::parts::charts::{chart_block, dashed, named_axis};
use crate::parts::fields::{POSITIVE, empty_option, number_field, picker, switch};
use crate::parts::jobs::JobLink;
use crate::parts::{OpenedFiles, message_blocks};
use denguelab_document::chart::{Chart, Ink, Shape, Stroke, Trace};
use denguelab_document::format::{number, percent};
use denguelab_document::{Block, Card, Field};
use denguelab_scenario::analyses::wavelets::{PowerReport, power_report};
use denguelab_scenario::data::{Data, Series};
use denguelab_scenario::{Message, keys};
use denguelab_series::wavelet::Power;
use denguelab_words::{say, tr};

/// A switch whose first option is the default.
fn setting_switch(data: Data<'_>, name: &str, key: &str, options: &[(&str, &str)]) -> Field {
    let (default, _) = options[0];
    switch(name, key, options, data.link.get(key).unwrap_or(default))
}

pub fn preprocessing_fields(data: Data<'_>) -> Vec<Field> {
    let transforms = [
        ("none", tr!("Not transformed")),
        ("sqrt", tr!("Square root")),
        ("log", tr!("Log")),
    ];
    let trends = [("0", tr!("Keep trend")), ("1", tr!("Remove trend"))];
    vec![
        setting_switch(data, tr!("Transform"), keys::WAVELET_TRANSFORM, &transforms),
        setting_switch(data, tr!("Trend"), keys::WAVELET_DETREND, &trends),
    ]
}

/// Chooses whether the power is divided by the scale, which removes its bias to long periods.
pub fn bias_switch(data: Data<'_>) -> Field {
    let options = [("0", tr!("Not corrected")), ("1", tr!("Bias corrected"))];
    setting_switch(data, tr!("Bias"), keys::WAVELET_RECTIFY, &options)
}

/// Whether the link asks for the power of a series of the model.
pub fn is_of_model(data: Data<'_>) -> bool {
    data.link.get(keys::WAVELET_OF).is_some()
}

pub fn cards(data: Data<'_>, _: &OpenedFiles, series: &Series) -> Vec<Card> {
    let model_series = data.link.get(keys::WAVELET_OF).unwrap_or_default();
    let mut blocks = Vec::new();
    if !is_of_model(data) {
        blocks.extend(outbreaks::span_notice(data, series));
    }
    blocks.push(Block::Fields(fields(data, series, model_series)));

    let job = if model_series.is_empty() {
        if let Some(error) = too_long_error(series) {
            blocks.push(Block::Notice(error));
            return vec![first_card(blocks)];
        }
        series_job(
            JobKind::WaveletPower,
            JobLink::without_model(data.link),
            [Some(series), None],
        )
    } else {
        series_job(JobKind::WaveletPower, JobLink::new(data.link), [None, None])
    };
    blocks.push(Block::JobResult);
    vec![Card {
        job: Some(job),
        ..first_card(blocks)
    }]
}

/// `model_series` is the name of the chosen series of the model, or empty for the data.
fn fields(data: Data<'_>, series: &Series, model_series: &str) -> Vec<Field> {
    let scenario = data.scenario;
    let mut options = vec![empty_option(&say!("Data: {}", series.name))];
    options.extend(model_options(scenario.model()));
    let mut fields = vec![picker(
        tr!("Series"),
        keys::WAVELET_OF,
        options,
        model_series,
    )];
    if !model_series.is_empty() {
        let first_day = scenario
            .settings()
            .number(keys::WAVELET_FROM)
            .unwrap_or(0.0);
        fields.push(number_field(
            tr!("from day"),
            tr!("First day of the series"),
            keys::WAVELET_FROM,
            first_day,
            (-1.0, scenario.days()),
        ));
        fields.push(number_field(
            tr!("days apart"),
            tr!("Days between values"),
            keys::STEP,
            data.model_step(),
            POSITIVE,
        ));
    }
    fields.extend(preprocessing_fields(data));
    fields.push(bias_switch(data));
    fields
}

pub fn compute(data: Data<'_>) -> Result<Vec<Block>, Message> {
    let PowerReport {
        even: evenly_spaced,
        lag1,
        power,
        significant_scale,
        notes,
    } = power_report(data)?;
    let mut series = evenly_spaced.series;
    if is_of_model(data) {
        series.name = model_label(data.scenario.model(), &series.name);
    }
    let scalogram = Scalogram {
        series: &series,
        is_missing: &evenly_spaced.unknown,
        scales: &power.scales,
        values: &power.power,
        significance_levels: &power.level,
        phase: &[],
    };

    let finding = finding(&series, &power, significant_scale);
    let share = percent(scalogram.significant_share());
    let significance = say!(
        "Outside the edge effects, {share} of the area has more power than red noise; chance alone gives 5%."
    );
    let method = say!(
        "Bright areas show when each cycle was strong. Power is in units of the series' variance. The red noise has the same lag-1 autocorrelation as the series, {}.",
        number(lag1, 3)
    );
    let series_chart = Chart {
        height: Some(150.0),
        ..axis::chart(&series, &series.name, vec![axis::bars(&series)])
    };
    let mut blocks = vec![
        Block::Summary(format!("{finding} {significance}")),
        chart_block(scalogram.power_chart(tr!("Wavelet power"), tr!("log₂ power"))),
        chart_block(series_chart),
        chart_block(global_spectrum_chart(&series, &power, finding)),
        Block::Aside(method),
    ];
    blocks.extend(message_blocks(notes));
    Ok(blocks)
}

/// Names the strongest period of the global spectrum, preferring one that is significant.
fn finding(series: &Series, power: &Power, significant_scale: Option<usize>) -> String {
    let periods = power.scales.periods();
    let peak = power.peak();
    let named_scale = significant_scale.unwrap_or(peak);
    let period = axis::duration_label(periods[named_scale] * series.step);
    match significant_scale {
        Some(scale) if scale == peak => {
            say!("The wavelet power is greatest at a period of {period}.")
        }
        Some(_) => say!(
            "Among the periods with more power than red noise, the wavelet power is greatest at {period}."
        ),
        None => say!(
            "The wavelet power is greatest at a period of {period}, but red noise could give the same power."
        ),
    }
}

/// The power at each period, averaged over time.
fn global_spectrum_chart(series: &Series, power: &Power, finding: String) -> Chart {
    let period_axis = PeriodAxis::new(series, &power.scales);
    let reading = |period: &f64| say!("Period {}", axis::duration_label(period * series.step));
    let readings: Vec<String> = power.scales.periods().iter().map(reading).collect();
    let trace = |label: &str, stroke: Stroke, shape: Shape, values: &[f64]| Trace {
        readings: readings.clone(),
        ..Trace::new(
            label,
            stroke,
            shape,
            period_axis.positions.clone(),
            values.to_vec(),
        )
    };
    let traces = vec![
        trace(
            tr!("Mean power"),
            Stroke::nth(0),
            Shape::Area,
            &power.global,
        ),
        trace(
            tr!("5% level of red noise"),
            dashed(Ink::Neutral),
            Shape::Line,
            &power.global_level,
        ),
    ];
    let horizontal = named_axis(tr!("Period"), period_axis.title);
    let title = tr!("Power over the whole series (global spectrum)");
    Chart {
        ticks: [period_axis.ticks(), Vec::new()],
        ceiling: 1.6 * power.global[power.peak()],
        height: Some(220.0),
        finding: Some(finding),
        heading: Some(title.into()),
        ..Chart::new(horizontal, period_axis.range(), title, traces)
    }
}
