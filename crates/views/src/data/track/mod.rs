//! The model followed through all the years of the cases, and the scenario that starts where they end.

mod charts;
mod choices;
mod season;

use super::JobKind;
use super::common::{first_card, series_job};
use super::fit::what_if;
use crate::parts::jobs::JobLink;
use crate::parts::{OpenedFiles, ProgressCallback, message_blocks, push_unique, tile};
use denguelab_core::track::Estimate;
use denguelab_document::format::{number, percent, to_digits};
use denguelab_document::{Block, Card, Field, Table, Tile, without_marks};
use denguelab_scenario::analyses::fit::Search;
use denguelab_scenario::analyses::track::{self, TrackReport};
use denguelab_scenario::data::{Data, Series, with_main_weather};
use denguelab_scenario::{FileSlot, Level, Message, keys};
use denguelab_words::{say, tr};

pub fn cards(data: Data<'_>, opened: &OpenedFiles, series: &Series) -> Vec<Card> {
    let weather_file = opened.file(FileSlot::Weather);
    let mut notes = Vec::new();
    let link = with_main_weather(data.link, data.files, weather_file, &mut notes);
    notes.retain(|note| note.level != Level::Remark);
    notes.extend(opened.error(FileSlot::Weather).cloned());

    let mut blocks = vec![Block::JobResult];
    blocks.extend(message_blocks(notes));
    blocks.push(choices::block(data));
    if let Some(file) = weather_file {
        let name = without_marks(file.name());
        blocks.push(Block::Opener(
            FileSlot::Weather,
            say!("Your weather file `{name}`. It stays in this browser."),
        ));
    }
    let link = JobLink::new(&link).ignoring(&[keys::DAYS]);
    vec![Card {
        job: Some(series_job(JobKind::Track, link, [Some(series), None])),
        bars: what_if::measure_bars(data, series),
        ..first_card(blocks)
    }]
}

pub fn compute(data: Data<'_>, progress: ProgressCallback<'_>) -> Result<Vec<Block>, Message> {
    let report = track::report(data, Search::UnlessKept, &mut |share| {
        progress((share, None))
    })?;
    // The page hides its notes on the weather here, since they are about the sliders' run.
    let days = report.rows.intervals.last().map_or(0.0, |&(_, end)| end);
    let mut notes = data.scenario.weather_notes_over(days);
    for note in &report.notes {
        push_unique(&mut notes, note.clone());
    }
    let (remarks, warnings): (Vec<_>, Vec<_>) = notes
        .into_iter()
        .partition(|note| note.level == Level::Remark);

    let mut blocks = vec![
        Block::Summary(summary(data, &report)),
        charts::cases(data, &report),
    ];
    blocks.extend(message_blocks(warnings));
    blocks.extend(charts::estimates(data, &report));
    blocks.push(Block::Tiles(tiles(data, &report)));
    if let Some(link) = &report.today {
        blocks.push(Block::Fields(vec![Field::Open {
            label: tr!("Start from today").into(),
            link: link.to_string(),
        }]));
    }
    blocks.extend(what_if::buttons(data, &report.rows));
    blocks.push(season::block(&report));

    let mut assumptions = report.assumptions.clone();
    assumptions.extend(remarks.into_iter().map(|note| note.text));
    let title = tr!("What these estimates assume");
    blocks.push(Block::Folded(
        title.into(),
        false,
        assumptions.into_iter().map(Block::Aside).collect(),
    ));
    blocks.push(Block::Download(
        tr!("Save the estimates as CSV").into(),
        csv(report),
    ));
    Ok(blocks)
}

fn summary(data: Data<'_>, report: &TrackReport) -> String {
    if let Some(finding) = what_if_finding(data, report) {
        return finding;
    }
    let scores = report.scores;
    if !scores.explained_ahead.is_finite() {
        return tr!("The model follows the cases, but too few counts vary from one row to the next to test its predictions.").into();
    }
    // A prediction that is worse than the mean explains none.
    let [ours, last] =
        [scores.explained_ahead, scores.explained_by_last].map(|share| percent(share.max(0.0)));
    if report.rows.data.step == 7.0 {
        say!(
            "One week ahead, the model explains {ours} of the variance of the cases. Last week's count alone explains {last}."
        )
    } else {
        say!(
            "One row ahead, the model explains {ours} of the variance of the cases. The last count alone explains {last}."
        )
    }
}

fn what_if_finding(data: Data<'_>, report: &TrackReport) -> Option<String> {
    let averted = report.averted_in_first_year()?;
    let measures = what_if::descriptions(data, &report.rows.data);
    let size = number(to_digits(averted.abs(), 2).round(), 2);
    Some(if averted < 0.0 {
        say!("With {measures}, the model adds about {size} reported cases within a year.")
    } else {
        say!("With {measures}, the model averts about {size} reported cases within a year.")
    })
}

fn interval_tile(title: &str, estimate: Estimate, format: impl Fn(f64) -> String) -> Tile {
    let interval = say!(
        "95% interval: {} to {}",
        format(estimate.low),
        format(estimate.high)
    );
    tile(title, format(estimate.value), &interval)
}

fn tiles(data: Data<'_>, report: &TrackReport) -> Vec<Tile> {
    let track = &report.track;
    let mut tiles = Vec::new();
    if let Some(share) = track
        .susceptible
        .last()
        .filter(|share| share.value.is_finite())
    {
        tiles.push(interval_tile(tr!("Susceptible at the end"), share, percent));
    }
    if let Some(effective) = track
        .effective
        .last()
        .filter(|effective| effective.value.is_finite())
    {
        tiles.push(interval_tile(
            tr!("Effective number at the end"),
            effective,
            |value| number(value, 2),
        ));
    }
    if data
        .scenario
        .settings()
        .number(keys::FIT_REPORTING)
        .is_none()
    {
        let title = if data.scenario.model().proportions() {
            tr!("Population times the share reported")
        } else {
            tr!("Reported cases for each infection")
        };
        tiles.push(interval_tile(title, track.reporting, |value| {
            number(value, 2)
        }));
    }
    tiles
}

fn csv(report: TrackReport) -> Table {
    let name = say!("Transmission {}", report.rows.data.name);
    let answer = report.into();
    let table = track::table(&answer);
    Table {
        name,
        head: table.headings,
        rows: table.rows.collect(),
        ..Table::default()
    }
}
