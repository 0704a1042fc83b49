//! The solved wave: a film, a heat map, and its fronts with their speeds.

use crate::parts::fields::{compartment_picker, number_field};
use crate::parts::jobs::{job_for, settings_in};
use crate::parts::labels::{compartment_title, moment};
use crate::parts::{Context, Report};
use denguelab_core::space::{Onset, Outlook, Wave};
use denguelab_core::{Failure, rounded};
use denguelab_document::chart::{Chart, Colouring, Horizontal, Ink, Raster, Shape, Stroke, Trace};
use denguelab_document::format::{DAYS_A_YEAR, duration, number};
use denguelab_document::{Block, Card, Film, Tile, Width};
use denguelab_scenario::analyses::wave::{Solution, SpreadAnswer, outlook, why_nothing_spreads};
use denguelab_scenario::{Scenario, keys, write_number};
use denguelab_words::{later, say, tr, translate};

pub const JOB: &str = "wave";
/// The share by which a measured speed must exceed the predicted one to be given in its place.
const OUTRUNS: f64 = 0.03;
const SIDES: [&str; 2] = [later!("Towards −x"), later!("Towards +x")];

pub fn card(Context { link, scenario, .. }: Context<'_>, outlook: &Outlook) -> Card {
    // A large introduction covers some of the way itself.
    let edges = if outlook.onset == Onset::Pulled {
        20.0
    } else {
        50.0
    };
    let usual = rounded((edges * outlook.edge_length).max(1.0), 1)
        .parse()
        .unwrap_or(1.0);
    let distance = scenario
        .settings()
        .number(keys::WAVE_DISTANCE)
        .unwrap_or(usual);
    let fields = vec![
        compartment_picker(
            tr!("Show"),
            keys::WAVE_SHOW,
            scenario.model(),
            scenario.shown(keys::WAVE_SHOW),
            &[],
        ),
        number_field(
            tr!("Time to reach, in km"),
            tr!("Distance in km"),
            keys::WAVE_DISTANCE,
            distance,
            (0.0, f64::INFINITY),
        ),
    ];
    let settings = [
        settings_in(link, &[keys::WAVE_SHOW, keys::WAVE_DAYS, keys::WAVE_CELL]),
        vec![(keys::WAVE_DISTANCE.into(), write_number(distance))],
    ]
    .concat();
    Card {
        job: Some(job_for(JOB, link, &[], &settings)),
        ..Card::new(
            JOB,
            "",
            Width::Full,
            vec![Block::Fields(fields), Block::JobResult],
        )
    }
}

pub fn compute(scenario: &Scenario, report: Report<'_>) -> Result<Vec<Block>, Failure> {
    let instance = scenario.instance()?;
    let outlook = outlook(&instance)?;
    let solution = Solution::find(&instance, &outlook, scenario.grid(), &mut |share| {
        report((share, None))
    });
    let predicted = outlook
        .speeds
        .fronts
        .map_or([f64::NAN; 2], |fronts| fronts.map(|front| front.speed));
    let (headline, pictures) = match &solution {
        Solution::Solved(wave) => (
            summary(&outlook, predicted, wave.measured),
            pictures(scenario, wave),
        ),
        Solution::NothingSpreads => (why_nothing_spreads(&outlook).into(), Vec::new()),
        Solution::Failed(_) => {
            let tiles = sides(predicted)
                .into_iter()
                .map(|side| predicted_tile(side.name, predicted[side.index]));
            (
                summary(&outlook, predicted, [f64::NAN; 2]),
                vec![Block::Tiles(tiles.collect())],
            )
        }
    };
    let notices = solution.messages(&outlook).into_iter().map(Block::Notice);
    Ok([Block::Summary(headline)]
        .into_iter()
        .chain(notices)
        .chain(pictures)
        .collect())
}

fn pictures(scenario: &Scenario, wave: &Wave) -> Vec<Block> {
    let (model, shown) = (scenario.model(), scenario.shown(keys::WAVE_SHOW));
    let days = wave.frames[wave.frames.len() - 1].t;
    let years = days > 5.0 * DAYS_A_YEAR;
    let SpreadAnswer {
        x,
        x_range: range,
        values,
        ..
    } = SpreadAnswer::of(scenario, wave);
    let (columns, cells) = (x.len(), values.concat());
    let highest = cells.iter().copied().fold(0.0, f64::max);

    let title = compartment_title(model, shown);
    let distance = Horizontal::Parameter {
        name: "km".into(),
        title: tr!("Distance from the introduction (km)").into(),
    };
    let frames = Trace::new(&title, Stroke::nth(0), Shape::Area, x, cells);
    let raster = Raster {
        columns,
        labels: Default::default(),
        cells: frames.y.clone(),
        colouring: Colouring::Ramp {
            name: title.clone(),
            low: 0.0,
            high: highest,
        },
    };
    let film = Film {
        chart: Chart {
            headroom: Some(highest),
            ..Chart::new(distance.clone(), range, &title, vec![frames])
        },
        captions: wave
            .frames
            .iter()
            .map(|frame| moment(frame.t, years))
            .collect(),
    };
    let time = Horizontal::Time { years };
    let heat = Chart {
        y_range: Some((0.0, days / time.unit())),
        raster: Some(raster),
        ..Chart::new(distance, range, time.title(), Vec::new())
    };
    vec![
        Block::Film(film.into()),
        Block::Tiles(tiles(
            wave,
            scenario
                .settings()
                .number(keys::WAVE_DISTANCE)
                .unwrap_or(1.0),
        )),
        Block::Chart(heat.into()),
        Block::Chart(
            Chart::new(
                time,
                (0.0, days),
                tr!("Distance of the front (km)"),
                front_traces(wave),
            )
            .into(),
        ),
        Block::Aside(method(wave)),
    ]
}

fn method(wave: &Wave) -> String {
    let cell = number(wave.cell, 2);
    if wave.introduced > 0.0 {
        say!(
            "It starts with the infection established over {} km of a disease-free country, with imports off, on cells of {cell} km. Distances are from the middle of that stretch.",
            number(wave.introduced, 2)
        )
    } else {
        say!(
            "It starts from one local introduction into a disease-free country, with imports off, on cells of {cell} km. A front lags behind its final speed for long, so the measured speed allows for a lag that grows as the logarithm of time."
        )
    }
}

/// A front to speak of.
struct Side {
    index: usize,
    name: &'static str,
}

/// One side if these speeds are the same both ways.
fn sides([left, right]: [f64; 2]) -> Vec<Side> {
    if left.total_cmp(&right).is_eq() {
        vec![Side {
            index: 1,
            name: tr!("Each way"),
        }]
    } else {
        [1, 0]
            .map(|index| Side {
                index,
                name: translate(SIDES[index]),
            })
            .into()
    }
}

fn sides_of(wave: &Wave) -> Vec<Side> {
    sides(wave.frames[wave.frames.len() - 1].fronts)
}

fn pace(speed: f64) -> String {
    say!("{} km a day", number(speed, 3))
}

/// Gives the predicted speeds where the first few cases pull the fronts, and the measured ones otherwise.
fn summary(outlook: &Outlook, predicted: [f64; 2], measured: [f64; 2]) -> String {
    let trusted = |side: usize| {
        let is_outrun = measured[side] - predicted[side] > OUTRUNS * predicted[side].abs();
        if outlook.onset == Onset::Pulled && !is_outrun {
            predicted[side]
        } else {
            measured[side]
        }
    };
    let [left, right] = [0, 1].map(trusted);
    let (fast, slow) = (left.max(right), left.min(right));
    match slow {
        _ if left.is_nan() || right.is_nan() => {
            without_speed(outlook.onset, predicted[0].max(predicted[1]))
        }
        0.0 if left == right => {
            tr!("The infection holds the ground that it is given, and its fronts stand still.")
                .into()
        }
        ..0.0 if left == right => say!(
            "The infection loses ground: both its fronts retreat at {}.",
            pace(-slow)
        ),
        _ if left == right => say!(
            "The infection spreads both ways at {}, which is {} km a year.",
            pace(right),
            number(right * DAYS_A_YEAR, 3)
        ),
        _ if fast < 0.0 => {
            say!(
                "The infection loses ground: its fronts retreat at {} and at {}.",
                pace(-fast),
                pace(-slow)
            )
        }
        ..0.0 => say!(
            "The wind carries the infection off at {}, and its upwind edge retreats at {}.",
            pace(fast),
            pace(-slow)
        ),
        _ => say!(
            "The infection spreads downwind at {}, and upwind at {}.",
            pace(fast),
            pace(slow)
        ),
    }
}

fn without_speed(onset: Onset, least: f64) -> String {
    if onset == Onset::NeedsMany {
        tr!("A large introduction can take hold, but how fast it spreads or retreats could not be measured in full.")
            .into()
    } else {
        say!("The infection spreads at {} or more.", pace(least))
    }
}

fn predicted_tile(name: &str, speed: f64) -> Tile {
    let remark = if speed.is_nan() {
        tr!("None, since a few cases do not grow.")
    } else {
        tr!("km a day, from the first few cases.")
    };
    Tile {
        title: say!("{name}: predicted"),
        figure: number(speed, 4),
        remark: remark.into(),
    }
}

fn measured_tile(name: &str, speed: f64) -> Tile {
    let remark = if speed.is_nan() {
        tr!("This run gives no speed to trust.")
    } else {
        tr!("km a day, from the solved wave.")
    };
    Tile {
        title: say!("{name}: measured"),
        figure: number(speed, 4),
        remark: remark.into(),
    }
}

fn arrival_tile(wave: &Wave, &Side { index, name }: &Side, distance: f64) -> Tile {
    let is_blown_back = wave.predicted[index].speed <= 0.0 && wave.introduced == 0.0;
    let (figure, remark) = match wave.arrival(index, distance) {
        Some((0.0, _)) => (
            tr!("No time").into(),
            tr!("The introduction itself reaches this far."),
        ),
        Some((days, false)) => (duration(days), tr!("From the solved wave.")),
        Some((days, true)) => (
            duration(days),
            tr!("Past the end of the run, at the measured speed."),
        ),
        None if wave.measured[index].is_nan() && !is_blown_back => (
            number(f64::NAN, 1),
            tr!("Past the end of the run, and there is no measured speed."),
        ),
        None => (tr!("Never").into(), tr!("This front does not advance.")),
    };
    Tile {
        title: say!("{name}: {} km takes", number(distance, 4)),
        figure,
        remark: remark.into(),
    }
}

fn tiles(wave: &Wave, distance: f64) -> Vec<Tile> {
    let own = |side: &Side| {
        [
            predicted_tile(side.name, wave.predicted[side.index].speed),
            measured_tile(side.name, wave.measured[side.index]),
            arrival_tile(wave, side, distance),
        ]
    };
    sides_of(wave).iter().flat_map(own).collect()
}

fn front_traces(wave: &Wave) -> Vec<Trace> {
    let (sides, t) = (
        sides_of(wave),
        wave.frames.iter().map(|frame| frame.t).collect::<Vec<_>>(),
    );
    let mut traces = Vec::new();
    for side in &sides {
        let name = if sides.len() == 1 {
            tr!("The front")
        } else {
            side.name
        };
        let (ink, predicted) = (
            Ink::Series(1 - side.index),
            wave.predicted[side.index].speed,
        );
        let actual: Vec<f64> = wave
            .frames
            .iter()
            .map(|frame| frame.fronts[side.index])
            .collect();
        traces.push(Trace::new(
            name,
            Stroke::solid(ink),
            Shape::Line,
            t.clone(),
            actual,
        ));
        if predicted.is_finite() {
            let steady: Vec<f64> = t
                .iter()
                .map(|t| 0.5 * wave.introduced + t * predicted)
                .collect();
            let label = say!("{name}, at the predicted speed");
            traces.push(Trace::new(
                &label,
                Stroke { ink, pattern: 1 },
                Shape::Ghost,
                t.clone(),
                steady,
            ));
        }
    }
    traces
}
