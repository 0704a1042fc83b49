//! The solved wave: a film, a space-time heat map, and its fronts with their speeds.

use super::JobKind;
use crate::parts::charts::{chart_block, dashed, named_axis};
use crate::parts::fields::{POSITIVE, number_field, shown_compartment_picker};
use crate::parts::jobs::{JobLink, job_card};
use crate::parts::labels::compartment_title;
use crate::parts::{Context, ProgressCallback, message_blocks, tile};
use denguelab_core::Failure;
use denguelab_core::space::{Onset, Outlook, Wave};
use denguelab_document::chart::{Chart, Colouring, Horizontal, Ink, Raster, Shape, Stroke, Trace};
use denguelab_document::format::{DAYS_A_YEAR, duration, number};
use denguelab_document::{Block, Card, Film, Tile};
use denguelab_scenario::analyses::wave::{Solution, SpreadAnswer, outlook, why_nothing_spreads};
use denguelab_scenario::{Scenario, keys, write_number};
use denguelab_words::{say, tr};

/// A measured speed is given instead of the predicted one if it exceeds that by this share.
const SPEED_TOLERANCE: f64 = 0.03;

/// The indices of the two fronts in the core's pairs.
const LEFT: usize = 0;
const RIGHT: usize = 1;

pub fn card(Context { link, scenario, .. }: Context<'_>, outlook: &Outlook) -> Card {
    let distance = scenario
        .settings()
        .number(keys::WAVE_DISTANCE)
        .unwrap_or(default_distance(outlook));
    let fields = vec![
        shown_compartment_picker(scenario, keys::WAVE_SHOW),
        number_field(
            tr!("Time to travel (km)"),
            tr!("Distance in km"),
            keys::WAVE_DISTANCE,
            distance,
            POSITIVE,
        ),
    ];
    let job = JobLink::new(link)
        .ignoring(&[keys::DAYS])
        .with_value(keys::WAVE_DISTANCE, &write_number(distance))
        .into_job(JobKind::Wave.id());
    job_card(job, vec![Block::Fields(fields), Block::JobResult])
}

/// A round distance, in km, of many times the length of the front's leading edge.
fn default_distance(outlook: &Outlook) -> f64 {
    // A large introduction covers some of the way itself.
    let edge_lengths = if outlook.onset == Onset::Pulled {
        20.0
    } else {
        50.0
    };
    let distance = (edge_lengths * outlook.edge_length).max(1.0);
    denguelab_core::rounded(distance, 1).parse().unwrap_or(1.0)
}

pub fn compute(scenario: &Scenario, report: ProgressCallback<'_>) -> Result<Vec<Block>, Failure> {
    let instance = scenario.instance()?;
    let outlook = outlook(&instance)?;
    let solution = Solution::find(&instance, &outlook, scenario.grid(), &mut |share| {
        report((share, None))
    });
    let predicted = match outlook.speeds.fronts {
        Some(fronts) => fronts.map(|front| front.speed),
        None => [f64::NAN; 2],
    };
    let summary = match &solution {
        Solution::Solved(wave) => summary(outlook.onset, predicted, wave.measured),
        Solution::Failed(_) => summary(outlook.onset, predicted, [f64::NAN; 2]),
        Solution::NothingSpreads => why_nothing_spreads(&outlook).into(),
    };
    let mut blocks = vec![Block::Summary(summary)];
    blocks.extend(message_blocks(solution.messages(&outlook)));
    match &solution {
        Solution::Solved(wave) => blocks.extend(wave_blocks(scenario, wave)),
        Solution::Failed(_) => {
            let tiles = sides(predicted)
                .iter()
                .map(|side| predicted_tile(side.name, predicted[side.index]))
                .collect();
            blocks.push(Block::Tiles(tiles));
        }
        Solution::NothingSpreads => {}
    }
    Ok(blocks)
}

fn wave_blocks(scenario: &Scenario, wave: &Wave) -> Vec<Block> {
    let days = wave.frames[wave.frames.len() - 1].t;
    let years = days > 5.0 * DAYS_A_YEAR;
    let time_axis = Horizontal::Time { years };
    let distance_axis = named_axis("km", tr!("Distance from the introduction (km)"));
    let title = compartment_title(scenario.model(), scenario.shown(keys::WAVE_SHOW));

    // The film and the heat map share one list of values, frame after frame.
    let SpreadAnswer {
        x, x_range, values, ..
    } = SpreadAnswer::of(scenario, wave);
    let columns = x.len();
    let frames = Trace::new(&title, Stroke::nth(0), Shape::Area, x, values.concat());
    let highest = frames.y.iter().copied().fold(0.0, f64::max);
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
            ..Chart::new(distance_axis.clone(), x_range, &title, vec![frames])
        },
        captions: wave
            .frames
            .iter()
            .map(|frame| frame_caption(frame.t, years))
            .collect(),
    };
    let heat_map = Chart {
        y_range: Some((0.0, days / time_axis.unit())),
        raster: Some(raster),
        ..Chart::new(distance_axis, x_range, time_axis.title(), Vec::new())
    };
    let fronts = Chart::new(
        time_axis,
        (0.0, days),
        tr!("Distance of the front (km)"),
        front_traces(wave),
    );

    let distance = scenario
        .settings()
        .number(keys::WAVE_DISTANCE)
        .unwrap_or(1.0);
    vec![
        Block::Film(film.into()),
        Block::Tiles(tiles(wave, distance)),
        chart_block(heat_map),
        Block::Folded(
            tr!("How the speed is measured").into(),
            false,
            vec![chart_block(fronts), Block::Aside(method(wave))],
        ),
    ]
}

fn frame_caption(days: f64, in_years: bool) -> String {
    if in_years {
        say!("Year {:.1}", days / DAYS_A_YEAR)
    } else {
        say!("Day {}", number(days, 3))
    }
}

fn method(wave: &Wave) -> String {
    let cell = number(wave.cell, 2);
    if wave.introduced > 0.0 {
        say!(
            "The run starts with the infection established over {} km of a disease-free country, with no imported cases, on a grid of {cell} km cells. Distances are from the middle of that area.",
            number(wave.introduced, 2)
        )
    } else {
        say!(
            "The run starts from one local introduction into a disease-free country, with no imported cases, on a grid of {cell} km cells. A front takes a long time to reach its final speed, so the measured speed is corrected for a lag that grows as the logarithm of time."
        )
    }
}

/// A front that gets tiles and a line.
struct Side {
    /// [`LEFT`] or [`RIGHT`].
    index: usize,
    name: &'static str,
}

/// The sides to show: one if a value is the same for both fronts, and else both.
fn sides([left, right]: [f64; 2]) -> Vec<Side> {
    if left.total_cmp(&right).is_eq() {
        return vec![Side {
            index: RIGHT,
            name: tr!("Each direction"),
        }];
    }
    vec![
        Side {
            index: RIGHT,
            name: tr!("Towards +x"),
        },
        Side {
            index: LEFT,
            name: tr!("Towards −x"),
        },
    ]
}

/// The sides that differ in where their fronts end up.
fn sides_of(wave: &Wave) -> Vec<Side> {
    sides(wave.frames[wave.frames.len() - 1].fronts)
}

fn speed_text(speed: f64) -> String {
    say!("{} km per day", number(speed, 3))
}

/// The predicted speed for a pulled front, unless the solved wave outruns it; else the measured.
fn best_speed(onset: Onset, predicted: f64, measured: f64) -> f64 {
    let is_outrun = measured - predicted > SPEED_TOLERANCE * predicted.abs();
    if onset == Onset::Pulled && !is_outrun {
        predicted
    } else {
        measured
    }
}

/// Says how fast the fronts move. A speed is outwards, so a negative one is a retreat.
fn summary(onset: Onset, predicted: [f64; 2], measured: [f64; 2]) -> String {
    let left = best_speed(onset, predicted[LEFT], measured[LEFT]);
    let right = best_speed(onset, predicted[RIGHT], measured[RIGHT]);
    if left.is_nan() || right.is_nan() {
        summary_without_speed(onset, predicted[LEFT].max(predicted[RIGHT]))
    } else if left == right {
        symmetric_summary(right)
    } else {
        asymmetric_summary(left.max(right), left.min(right))
    }
}

fn summary_without_speed(onset: Onset, lower_bound: f64) -> String {
    if onset != Onset::NeedsMany {
        return say!(
            "The infection spreads at {} or more.",
            speed_text(lower_bound)
        );
    }
    let text = tr!(
        "A large introduction can become established, but how fast it spreads or retreats could not be fully measured."
    );
    text.into()
}

fn symmetric_summary(speed: f64) -> String {
    if speed == 0.0 {
        tr!("The infection stays in the area where it was introduced, and its fronts do not move.")
            .into()
    } else if speed < 0.0 {
        say!(
            "The infected area shrinks: both its fronts retreat at {}.",
            speed_text(-speed)
        )
    } else {
        say!(
            "The infection spreads in both directions at {}, which is {} km per year.",
            speed_text(speed),
            number(speed * DAYS_A_YEAR, 3)
        )
    }
}

fn asymmetric_summary(downwind: f64, upwind: f64) -> String {
    if downwind < 0.0 {
        say!(
            "The infected area shrinks: its fronts retreat at {} and at {}.",
            speed_text(-downwind),
            speed_text(-upwind)
        )
    } else if upwind < 0.0 {
        say!(
            "The wind carries the infection away at {}, and the front that faces the wind retreats at {}.",
            speed_text(downwind),
            speed_text(-upwind)
        )
    } else {
        say!(
            "The infection spreads with the wind at {}, and against the wind at {}.",
            speed_text(downwind),
            speed_text(upwind)
        )
    }
}

fn tiles(wave: &Wave, distance: f64) -> Vec<Tile> {
    let mut tiles = Vec::new();
    for side in sides_of(wave) {
        tiles.push(predicted_tile(side.name, wave.predicted[side.index].speed));
        tiles.push(measured_tile(side.name, wave.measured[side.index]));
        tiles.push(arrival_tile(wave, &side, distance));
    }
    tiles
}

fn predicted_tile(name: &str, speed: f64) -> Tile {
    let remark = if speed.is_nan() {
        tr!("None, because a few cases do not grow.")
    } else {
        tr!("km per day, from the first few cases.")
    };
    tile(&say!("{name}: predicted"), number(speed, 4), remark)
}

fn measured_tile(name: &str, speed: f64) -> Tile {
    let remark = if speed.is_nan() {
        tr!("This run gives no reliable speed.")
    } else {
        tr!("km per day, from the simulated wave.")
    };
    tile(&say!("{name}: measured"), number(speed, 4), remark)
}

/// How long a front takes to go a distance.
fn arrival_tile(wave: &Wave, &Side { index, name }: &Side, distance: f64) -> Tile {
    let title = say!("{name}: time for {} km", number(distance, 4));
    let is_blown_back = wave.predicted[index].speed <= 0.0 && wave.introduced == 0.0;
    match wave.arrival(index, distance) {
        Some((0.0, _)) => tile(
            &title,
            tr!("Immediate").into(),
            tr!("The introduction itself reaches this far."),
        ),
        Some((days, is_extrapolated)) => {
            let remark = if is_extrapolated {
                tr!("After the end of the run, at the measured speed.")
            } else {
                tr!("From the simulated wave.")
            };
            tile(&title, duration(days), remark)
        }
        None if wave.measured[index].is_nan() && !is_blown_back => tile(
            &title,
            number(f64::NAN, 1),
            tr!("After the end of the run, and there is no measured speed."),
        ),
        None => tile(
            &title,
            tr!("Never").into(),
            tr!("This front does not advance."),
        ),
    }
}

/// Each front's position over time, and where it would be at the predicted speed.
fn front_traces(wave: &Wave) -> Vec<Trace> {
    let sides = sides_of(wave);
    let times: Vec<f64> = wave.frames.iter().map(|frame| frame.t).collect();
    let mut traces = Vec::new();
    for side in &sides {
        let name = if sides.len() == 1 {
            tr!("The front")
        } else {
            side.name
        };
        let ink = Ink::Series(if side.index == RIGHT { 0 } else { 1 });
        let positions: Vec<f64> = wave
            .frames
            .iter()
            .map(|frame| frame.fronts[side.index])
            .collect();
        traces.push(Trace::new(
            name,
            Stroke::solid(ink),
            Shape::Line,
            times.clone(),
            positions,
        ));

        let predicted_speed = wave.predicted[side.index].speed;
        if predicted_speed.is_finite() {
            let start = 0.5 * wave.introduced;
            let predicted_positions: Vec<f64> = times
                .iter()
                .map(|time| start + time * predicted_speed)
                .collect();
            let label = say!("{name}, at the predicted speed");
            traces.push(Trace::new(
                &label,
                dashed(ink),
                Shape::FaintLine,
                times.clone(),
                predicted_positions,
            ));
        }
    }
    traces
}
