//! The coherence and cross-wavelet power of the data with the model, or with other data.

use super::axis;
use super::common::{MOST_PACKED, first_card, job_on, notices};
use super::compare::{model_label, model_options, start_field};
use super::heat::Field as Heat;
use super::power::{PREPARATION, preparation_fields};
use super::source::{holds, problem};
use crate::parts::Report;
use crate::parts::fields::cleared;
use crate::parts::fields::{number_field, switch};
use denguelab_document::chart::{Chart, Shape, Stroke};
use denguelab_document::format::{number, percent};
use denguelab_document::{Block, Card, Field, Width, inert};
use denguelab_scenario::Message;
use denguelab_scenario::data::{Companion, Data, DataFile, Series, Signals, WeatherFile};
use denguelab_scenario::keys::{self, is_about_reading};
use denguelab_series::wavelet::{Coherence, Lead, Power};
use denguelab_series::{Reading, Setting, WeatherColumn};
use denguelab_words::{say, tr};
use std::rc::Rc;

pub const JOB: &str = "coherence";
pub const CROSS_JOB: &str = "cross-wavelet";
/// Below this, the phase wanders too much for one lead to describe it.
const STEADY: f64 = 0.6;
/// Unrelated noise has about this much coherence.
const SLIGHT: f64 = 0.35;

/// The series that the data are compared with, unless that is the model's.
pub fn second_series(data: Data<'_>) -> Option<Series> {
    let is_shown = data.link.get(keys::DATA_PICTURE) == Some("coherence") || data.has(1);
    if let Companion::Data(series) = is_shown.then(|| data.companion(&mut Vec::new()).ok())?? {
        Some(series)
    } else {
        None
    }
}

/// The model's series, the file's other columns and places, the weather, and a second file if there is one.
fn companion_picker(
    data: Data<'_>,
    companion: &Result<Companion, Message>,
    weather: Option<&DataFile>,
) -> Field {
    let model = data.scenario.model();
    let mut options: Vec<(String, String)> = data
        .has(1)
        .then(|| (String::new(), tr!("The second series").into()))
        .into_iter()
        .chain(model_options(model))
        .collect();
    for guess in data
        .reading(0)
        .iter()
        .flat_map(|reading| &reading.guesses)
        .filter(|guess| matches!(guess.setting, Setting::Column | Setting::Where))
    {
        let others = guess
            .options
            .iter()
            .filter(|option| Some(&option.0) != guess.current.as_ref())
            .take(300);
        let value = |own: &str| {
            if guess.setting == Setting::Column {
                format!("column:{own}")
            } else {
                own.rsplit(';').next().unwrap_or(own).into()
            }
        };
        options.extend(others.map(|(own, text)| (value(own), say!("Data: {text}"))));
    }
    let columns = weather
        .and_then(|file| WeatherFile::find(data.link, data.files, Some(file)))
        .map(|own| own.survey());
    let of_weather = |own: &WeatherColumn| {
        (
            format!("{}{}", keys::WITH_WEATHER, own.name),
            say!("Weather: {}", own.name),
        )
    };
    options.extend(columns.iter().flat_map(|own| &own.weather).map(of_weather));
    let with = data.link.get(keys::DATA_WITH).unwrap_or_default();
    let current = match companion {
        _ if data.has(1) => String::new(),
        Ok(Companion::Model(observable)) => model.observable_name(*observable).into(),
        _ if with.contains(':') || model.observable_named(with).is_some() => with.into(),
        _ => format!("column:{with}"),
    };
    let clears = data
        .link
        .pairs()
        .filter(|pair| is_about_reading(pair.0, 1))
        .map(|(key, _)| key);
    Field::Pick {
        label: tr!("Compare with").into(),
        key: keys::DATA_WITH.into(),
        options,
        current,
        also: cleared(clears),
    }
}

pub fn cards(
    data: Data<'_>,
    series: &Series,
    second: Option<Result<Rc<Reading>, Message>>,
    weather: Option<&DataFile>,
) -> Vec<Card> {
    let mut notes = Vec::new();
    let companion = data.companion(&mut notes);
    let mut fields = vec![companion_picker(data, &companion, weather)];
    let opener = Block::Opener(
        1,
        holds(data, 1).unwrap_or_else(|| {
            tr!("Or compare with a second file, such as rainfall or another country's cases.")
                .into()
        }),
    );
    let too_long = |series: &Series| {
        series
            .evenly()
            .err()
            .filter(|_| series.times.len() > MOST_PACKED)
            .map(|refusal| Message::error(refusal.text))
    };
    let refusal = match (&companion, second.map(|reading| problem(1, &reading))) {
        (_, Some(problem)) if !problem.is_empty() => problem,
        (Err(error), _) => vec![Block::Notice(error.clone())],
        (Ok(Companion::Data(other)), _) => {
            notices(too_long(series).or(too_long(other)).into_iter().collect()).collect()
        }
        _ => notices(too_long(series).into_iter().collect()).collect(),
    };
    let (Ok(companion), true) = (companion, refusal.is_empty()) else {
        return vec![first_card(
            [vec![Block::Fields(fields), opener], refusal].concat(),
        )];
    };
    let other = if let Companion::Data(other) = &companion {
        Some(other)
    } else {
        None
    };
    fields.extend(other.is_none().then(|| start_field(data, series)));
    let mut preparation = preparation_fields(data);
    let bias = preparation.pop();
    let job = |name: &str, own: &[&str]| {
        let of_model: &[&str] = if other.is_none() {
            &[keys::DATA_WITH, keys::DATA_START]
        } else {
            &[]
        };
        Some(job_on(
            name,
            data,
            [Some(series), other],
            other.is_none(),
            &[&PREPARATION, of_model, own].concat(),
        ))
    };
    vec![
        Card {
            job: job(JOB, &["coherence.", keys::SEED]),
            ..first_card(vec![
                Block::Fields(fields),
                Block::JobResult,
                Block::Fields(preparation),
                opener,
            ])
        },
        Card {
            job: job(CROSS_JOB, &[keys::WAVELET_RECTIFY]),
            ..Card::new(
                CROSS_JOB,
                tr!("Cross-wavelet power"),
                Width::Full,
                vec![Block::JobResult, Block::Fields(bias.into_iter().collect())],
            )
        },
    ]
}

fn names(data: Data<'_>, [(first, _), (second, _)]: &Signals<2>) -> [String; 2] {
    let other = if data.has(1) {
        second.series.name.clone()
    } else {
        model_label(data.scenario.model(), &second.series.name)
    };
    if other == first.series.name {
        [format!("{other} (1)"), format!("{other} (2)")]
    } else {
        [first.series.name.clone(), other]
    }
}

fn unknown([(first, _), (second, _)]: &Signals<2>) -> Vec<bool> {
    first
        .unknown
        .iter()
        .zip(&second.unknown)
        .map(|(a, b)| *a || *b)
        .collect()
}

fn arrow_key(colours: &str, names: &[String; 2]) -> Block {
    let [first, second] = names.each_ref().map(|name| inert(name));
    Block::Aside(say!(
        "{colours} Arrows give the phase: → in step, ← opposed, ↓ “{first}” leads by a quarter of the period, ↑ “{second}” does."
    ))
}

fn lead_sentence(lead: Lead, step: f64, names: &[String; 2]) -> String {
    let (period, coherence) = (axis::length(lead.period * step), number(lead.coherence, 2));
    let (weeks, leader) = (
        number((lead.steps * step / 7.0).abs(), 2),
        inert(&names[usize::from(lead.steps < 0.0)]),
    );
    let doubt = match lead {
        _ if lead.is_at_edges => {
            tr!(" The record is too short for that period to be clear of its ends.")
        }
        _ if lead.coherence < SLIGHT => {
            tr!(" They have little in common there, so that lead means little.")
        }
        _ if lead.steadiness < STEADY => tr!(" The phase wanders, so that lead means little."),
        _ => "",
    };
    say!(
        "At a period of {period}, the mean coherence is {coherence} and “{leader}” leads by {weeks} weeks.{doubt}"
    )
}

pub fn compute(data: Data<'_>, report: Report<'_>) -> Result<Vec<Block>, Message> {
    let mut notes = Vec::new();
    let signals = data.two_signals(&mut notes)?;
    let ([(even, first), (_, second)], names, unknown) =
        (&signals, names(data, &signals), unknown(&signals));
    let (series, coherence) = (&even.series, Coherence::new(first, second));
    let lead = coherence.lead(data.lead_period(series, &Power::cross(first, second)) / series.step);
    let (_, count) = data.surrogates(&signals);
    let blocks = |level: &[f64]| -> Vec<Block> {
        let heat = Heat {
            series,
            unknown: &unknown,
            scales: &coherence.scales,
            values: &coherence.coherence,
            level,
            phase: &coherence.phase,
        };
        let test = match level {
            [] if count == 0 => tr!("No surrogates were asked for, so nothing is tested.").into(),
            [] => say!("Testing against {count} pairs of red noise…"),
            _ => say!(
                "Of the area clear of the ends, {} is more coherent than {count} pairs of red noise allow; chance alone gives 5%.",
                percent(heat.significant_share())
            ),
        };
        let fields = vec![
            number_field(
                tr!("Lead at a period of (days)"),
                tr!("Period of the lead in days"),
                keys::COHERENCE_PERIOD,
                lead.period * series.step,
                (0.0, f64::INFINITY),
            ),
            switch(
                tr!("Surrogates"),
                keys::COHERENCE_SURROGATES,
                &[
                    ("0", tr!("No test")),
                    ("300", tr!("300 surrogates")),
                    ("1000", &number(1000.0, 4)),
                ],
                &count.to_string(),
            ),
            number_field(
                tr!("seed"),
                tr!("Seed"),
                keys::SEED,
                data.scenario.seed().into(),
                (-1.0, 4e9),
            ),
        ];
        let own = [
            Block::Summary(lead_sentence(lead, series.step, &names)),
            Block::Chart(heat.coherence_chart().into()),
            arrow_key(
                tr!("Bright patches show when the two rise and fall together."),
                &names,
            ),
            Block::Aside(test),
            Block::Fields(fields),
        ];
        own.into_iter().chain(notices(notes.clone())).collect()
    };
    if count == 0 {
        return Ok(blocks(&[]));
    }
    report((0.0, Some(blocks(&[]))));
    Ok(blocks(
        &data
            .coherence_levels(&signals, &mut |share| report((share, None)))?
            .unwrap_or_default(),
    ))
}

pub fn cross_power(data: Data<'_>) -> Result<Vec<Block>, Message> {
    let signals = data.two_signals(&mut Vec::new())?;
    let ([(even, first), (_, second)], names) = (&signals, names(data, &signals));
    let (series, cross) = (&even.series, data.rectified(Power::cross(first, second)));
    let heat = Heat {
        series,
        unknown: &unknown(&signals),
        scales: &cross.scales,
        values: &cross.power,
        level: &cross.level,
        phase: &cross.phase,
    };
    let period = axis::length(cross.scales.periods()[cross.peak()] * series.step);
    let lines = [(&names[0], first, 1), (&names[1], second, 0)].map(|(name, signal, ink)| {
        axis::trace(name, Stroke::nth(ink), Shape::Line, series, &signal.values)
    });
    Ok(vec![
        Block::Summary(say!("The two share most power at a period of {period}.")),
        Block::Chart(
            heat.power_chart(tr!("Cross-wavelet power"), tr!("log₂ cross power"))
                .into(),
        ),
        arrow_key(
            tr!("Bright patches show when both are strong, whether or not they are related."),
            &names,
        ),
        Block::Chart(
            Chart {
                height: Some(190.0),
                heading: Some(names.join(" · ")),
                ..axis::chart(
                    series,
                    tr!("Standard deviations from the mean"),
                    lines.into(),
                )
            }
            .into(),
        ),
    ])
}
