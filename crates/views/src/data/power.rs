//! The wavelet power of the data, or of a series of the model's.

use super::axis;
use super::common::{MOST_PACKED, first_card, job_on, notices};
use super::compare::{model_label, model_options};
use super::heat::{Field as Heat, period_axis, period_unit};
use crate::parts::fields::{number_field, switch};
use denguelab_document::chart::{Chart, Horizontal, Ink, Shape, Stroke, Trace};
use denguelab_document::format::{number, percent};
use denguelab_document::{Block, Card, Field};
use denguelab_scenario::data::{Data, Series};
use denguelab_scenario::{Message, keys};
use denguelab_series::wavelet::Power;
use denguelab_words::{say, tr};

pub const JOB: &str = "wavelet-power";
/// The keys that say how a series is made ready.
pub const PREPARATION: [&str; 2] = [keys::WAVELET_TRANSFORM, keys::WAVELET_DETREND];

pub fn preparation_fields(data: Data<'_>) -> Vec<Field> {
    let either = |name: &str, key: &str, options: &[(&str, &str)]| {
        switch(
            name,
            key,
            options,
            data.link.get(key).unwrap_or(options[0].0),
        )
    };
    vec![
        either(
            tr!("Transform"),
            keys::WAVELET_TRANSFORM,
            &[
                ("none", tr!("As it is")),
                ("sqrt", tr!("Square root")),
                ("log", tr!("Log")),
            ],
        ),
        either(
            tr!("Trend"),
            keys::WAVELET_DETREND,
            &[("0", tr!("Keep trend")), ("1", tr!("Remove trend"))],
        ),
        either(
            tr!("Bias"),
            keys::WAVELET_RECTIFY,
            &[("0", tr!("Plain power")), ("1", tr!("Bias corrected"))],
        ),
    ]
}

/// Among many periods, some weak one passes the level of red noise by chance. It is not named below this share of the peak.
const LEAST_OF_PEAK: f64 = 0.1;

pub fn cards(data: Data<'_>, series: &Series) -> Vec<Card> {
    let of = data.link.get(keys::WAVELET_OF).unwrap_or_default();
    let options = [(String::new(), say!("Data: {}", series.name))]
        .into_iter()
        .chain(model_options(data.scenario.model()))
        .collect();
    let mut fields = vec![Field::Pick {
        label: tr!("Series").into(),
        key: keys::WAVELET_OF.into(),
        options,
        current: of.into(),
        also: Vec::new(),
    }];
    if !of.is_empty() {
        let from = data
            .scenario
            .settings()
            .number(keys::WAVELET_FROM)
            .unwrap_or(0.0);
        fields.push(number_field(
            tr!("from day"),
            tr!("First day of the series"),
            keys::WAVELET_FROM,
            from,
            (-1.0, data.scenario.days()),
        ));
        fields.push(number_field(
            tr!("days apart"),
            tr!("Days between values"),
            keys::STEP,
            data.model_step(),
            (0.0, f64::INFINITY),
        ));
    }
    fields.extend(preparation_fields(data));
    let settings: &[&str] = if of.is_empty() {
        &[PREPARATION[0], PREPARATION[1], keys::WAVELET_RECTIFY]
    } else {
        &["wavelet.", keys::DAYS, keys::STEP]
    };
    let too_long = series
        .evenly()
        .err()
        .filter(|_| of.is_empty() && series.times.len() > MOST_PACKED);
    vec![match too_long {
        Some(refusal) => first_card(vec![
            Block::Fields(fields),
            Block::Notice(Message::error(refusal.text)),
        ]),
        None => Card {
            job: Some(job_on(
                JOB,
                data,
                [Some(series).filter(|_| of.is_empty()), None],
                !of.is_empty(),
                settings,
            )),
            ..first_card(vec![Block::Fields(fields), Block::JobResult])
        },
    }]
}

pub fn compute(data: Data<'_>) -> Result<Vec<Block>, Message> {
    let mut notes = Vec::new();
    let [(even, signal)] = data.one_signal(&mut notes)?;
    let (mut series, power) = (even.series, data.rectified(Power::new(&signal)));
    if data.link.get(keys::WAVELET_OF).is_some() {
        series.name = model_label(data.scenario.model(), &series.name);
    }
    let heat = Heat {
        series: &series,
        unknown: &even.unknown,
        scales: &power.scales,
        values: &power.power,
        level: &power.level,
        phase: &[],
    };
    let periods = power.scales.periods();
    let is_above_noise = |&scale: &usize| {
        power.global[scale]
            > power.global_level[scale].max(LEAST_OF_PEAK * power.global[power.peak()])
    };
    let strongest = |&a: &usize, &b: &usize| power.global[a].total_cmp(&power.global[b]);
    let significant = (0..periods.len()).filter(is_above_noise).max_by(strongest);
    let peak = significant.unwrap_or_else(|| power.peak());
    let (period, share) = (
        axis::length(periods[peak] * series.step),
        percent(heat.significant_share()),
    );
    let finding = match significant {
        Some(scale) if scale == power.peak() => {
            say!("The wavelet power is greatest at a period of {period}.")
        }
        Some(_) => say!(
            "Of the periods that stand above red noise, the wavelet power is greatest at {period}."
        ),
        None => say!(
            "The wavelet power is greatest at a period of {period}, but red noise could give that much."
        ),
    };
    let area = say!(
        "Of the area clear of the ends, {share} stands out from red noise; chance alone gives 5%."
    );
    let summary = format!("{finding} {area}");

    let (places, ticks) = period_axis(&series, &power.scales);
    let line = |label: &str, stroke: Stroke, shape: Shape, values: &[f64]| Trace {
        readings: periods
            .iter()
            .map(|period| say!("Period {}", axis::length(period * series.step)))
            .collect(),
        ..Trace::new(label, stroke, shape, places.clone(), values.to_vec())
    };
    let traces = vec![
        line(
            tr!("Mean power"),
            Stroke::nth(0),
            Shape::Area,
            &power.global,
        ),
        line(
            tr!("5% level of red noise"),
            Stroke {
                ink: Ink::Neutral,
                pattern: 1,
            },
            Shape::Line,
            &power.global_level,
        ),
    ];
    let horizontal = Horizontal::Parameter {
        name: tr!("Period").into(),
        title: period_unit(&series).1.into(),
    };
    let spectrum = Chart {
        ticks: [ticks, Vec::new()],
        ceiling: 1.6 * power.global[power.peak()],
        height: Some(220.0),
        finding: Some(finding),
        heading: Some(tr!("Power over the whole record (global spectrum)").into()),
        ..Chart::new(
            horizontal,
            (places[0], places[places.len() - 1]),
            tr!("Power over the whole record (global spectrum)"),
            traces,
        )
    };
    let blocks = [
        Block::Summary(summary),
        Block::Chart(
            heat.power_chart(tr!("Wavelet power"), tr!("log₂ power"))
                .into(),
        ),
        Block::Chart(
            Chart {
                height: Some(150.0),
                ..axis::chart(&series, &series.name, vec![axis::bars(&series)])
            }
            .into(),
        ),
        Block::Chart(spectrum.into()),
        Block::Aside(say!(
            "Bright patches show when each rhythm was strong. Power is in units of the series' variance. The red noise has its lag-1 correlation, {}.",
            number(signal.lag1, 3)
        )),
    ];
    Ok(blocks.into_iter().chain(notices(notes)).collect())
}
