//! The fan of the cases to come, with the forecast's record and the season's peak and total.

use super::controls::{bulletin_button, epidemic_years_box, incomplete_picker, note_blocks};
use super::{recent, wording};
use crate::parts::charts::{chart_block, dashed};
use crate::parts::fields::picker;
use crate::parts::{NO_VALUE, tile};
use denguelab_document::chart::{Chart, Ink, Shape, Stroke};
use denguelab_document::dates::month;
use denguelab_document::format::number;
use denguelab_document::{Block, Field, Table, Tile};
use denguelab_scenario::analyses::forecast::{self, ForecastReport, hub_table};
use denguelab_scenario::data::Data;
use denguelab_scenario::keys;
use denguelab_series::channel::usual_ranges;
use denguelab_words::{say, tr};

const SHOWN_WEEKS: usize = 52;
/// The weeks ahead that the sentence is about.
const HEADLINE_WEEKS: usize = 4;
const OFFERED_WEEKS: [usize; 4] = [4, 12, 26, 52];
const TABLED_WEEKS: [usize; 6] = [1, 4, 8, 12, 26, 52];
/// The fan leaves the chart above this many times the highest count or median.
const CEILING_FACTOR: f64 = 2.5;

pub fn blocks(data: Data<'_>) -> Vec<Block> {
    let report = match forecast::report(data) {
        Ok(report) => report,
        Err(error) => {
            return vec![
                Block::Notice(error),
                Block::Fields(vec![incomplete_picker(data)]),
            ];
        }
    };
    let (warnings, remarks) = note_blocks(data, &report.notes);
    let mut sentences = vec![sentence(&report)];
    sentences.extend(record_sentence(&report));
    let mut blocks = vec![
        Block::Summary(sentences.join(" ")),
        chart_block(chart(data, &report)),
    ];
    blocks.extend(warnings);
    blocks.extend([
        Block::Fields(vec![
            bulletin_button(),
            weeks_picker(data),
            incomplete_picker(data),
            epidemic_years_box(data),
        ]),
        Block::Tiles(season_tiles(&report)),
        Block::Tables(vec![forecast_table(&report)]),
    ]);
    if let Some(table) = record_table(&report) {
        blocks.extend([
            Block::Tables(vec![table]),
            Block::Aside(record_legend(&report)),
        ]);
    }
    blocks.push(Block::Aside(method().into()));
    blocks.extend(remarks);
    blocks.push(Block::Download(
        tr!("Save the CSV for a forecast hub").into(),
        hub_csv(&report),
    ));
    blocks
}

fn weeks_picker(data: Data<'_>) -> Field {
    let current = forecast::weeks(data);
    let mut offered = OFFERED_WEEKS.to_vec();
    if !offered.contains(&current) {
        offered.push(current);
    }
    let options = offered
        .iter()
        .map(|weeks| (weeks.to_string(), weeks.to_string()))
        .collect();
    picker(
        tr!("Weeks ahead"),
        keys::FORECAST_WEEKS,
        options,
        &current.to_string(),
    )
}

pub fn method() -> &'static str {
    tr!(
        "The forecast pools two seasonal autoregressions of these counts. It knows nothing of weather, serotypes or control, so it can miss the start of a large outbreak."
    )
}

pub fn sentence(
    ForecastReport {
        counts, forecast, ..
    }: &ForecastReport,
) -> String {
    let count = counts.rows_in(HEADLINE_WEEKS).min(forecast.ahead.len());
    let row = &forecast.ahead[count - 1];
    let estimate = row.quantiles.estimate();
    let expected = say!(
        "In {}, the count is forecast to be about {} ({}).",
        wording::rows_ahead(counts, count),
        wording::rough_count(estimate.value),
        wording::rough_interval(estimate)
    );
    if row.chance_above.is_nan() {
        return expected;
    }
    let chance = say!(
        "The probability that it is above the usual range is {}.",
        wording::probability(row.chance_above)
    );
    format!("{expected} {chance}")
}

/// `None` if there is no record, of which a warning tells.
pub fn record_sentence(report: &ForecastReport) -> Option<String> {
    let skill = report.overall?;
    Some(say!(
        "On this file's past, its error was {} times that of “no change”, and {} times that of “an average year”.",
        number(skill.to_flat, 2),
        number(skill.to_average_year, 2)
    ))
}

pub fn chart(
    data: Data<'_>,
    ForecastReport {
        counts, forecast, ..
    }: &ForecastReport,
) -> Chart {
    let past = recent::last_rows(counts, SHOWN_WEEKS);
    let ahead = past.end..past.end + forecast.ahead.len();
    let all = past.start..ahead.end;
    let at = |level: f64| -> Vec<f64> {
        forecast
            .ahead
            .iter()
            .map(|row| row.quantiles.at(level))
            .collect()
    };
    let midpoints: Vec<f64> = all.clone().map(|row| counts.midpoint(row)).collect();
    let usual_high: Vec<f64> = usual_ranges(&counts.series, &midpoints, &data.exclusion())
        .iter()
        .map(|range| range.high)
        .collect();
    let highest = counts.series.values[past.clone()]
        .iter()
        .chain(&at(0.5))
        .chain(&usual_high)
        .copied()
        .fold(1.0, f64::max);

    let stroke = Stroke::nth(0);
    let mut traces = vec![
        recent::bars(counts, &past),
        recent::trace(
            counts,
            &ahead,
            tr!("Forecast"),
            stroke,
            Shape::Line,
            at(0.5),
        ),
    ];
    traces.extend(recent::band(
        counts,
        &ahead,
        tr!("95% interval (darker: 50%)"),
        stroke,
        at(0.025),
        at(0.975),
    ));
    traces.extend(recent::band(counts, &ahead, "", stroke, at(0.25), at(0.75)));
    if usual_high.iter().any(|high| !high.is_nan()) {
        traces.push(recent::trace(
            counts,
            &all,
            tr!("Top of the usual range"),
            dashed(Ink::Neutral),
            Shape::Line,
            usual_high,
        ));
    }
    Chart {
        ceiling: CEILING_FACTOR * highest,
        ..recent::chart(counts, &all, traces)
    }
}

pub fn season_tiles(
    ForecastReport {
        counts, forecast, ..
    }: &ForecastReport,
) -> Vec<Tile> {
    let season = &forecast.season;
    let start = |time: f64| wording::start(counts, time);
    let mut so_far = say!("Cases so far: {}.", wording::count(season.cases_so_far));
    if season.missing_count > 0 {
        so_far += " ";
        so_far += &say!("Counts that are missing from it: {}.", season.missing_count);
    }
    // A peak that has certainly passed is a count, and is not rounded.
    let peak = season.peak;
    let (peak_figure, peak_remark) = if peak.low == peak.high {
        (wording::count(peak.value), String::new())
    } else {
        (
            wording::rough_count(peak.value),
            format!("{}.", wording::rough_interval(peak)),
        )
    };
    let has_peaked = say!(
        "The probability that it has passed is {}.",
        wording::probability(season.has_peaked)
    );
    let time = season.peak_time;
    let time_remark = if time.low == time.high {
        has_peaked
    } else {
        format!(
            "{}. {has_peaked}",
            say!("95% interval: {} to {}", start(time.low), start(time.high))
        )
    };
    vec![
        tile(
            &say!(
                "Total of the season, {} to {}",
                month(season.from),
                month(season.to)
            ),
            wording::rough_count(season.total.value),
            &format!("{}. {so_far}", wording::rough_interval(season.total)),
        ),
        tile(
            tr!("Highest count of the season"),
            peak_figure,
            &peak_remark,
        ),
        tile(tr!("Time of the peak"), start(time.value), &time_remark),
    ]
}

/// The numbers of rows ahead that the tables show.
fn tabled_counts(report: &ForecastReport) -> Vec<usize> {
    let row_count = report.forecast.ahead.len();
    let mut counts: Vec<usize> = TABLED_WEEKS
        .iter()
        .map(|&weeks| report.counts.rows_in(weeks).min(row_count))
        .collect();
    counts.dedup();
    counts
}

pub fn forecast_table(report: &ForecastReport) -> Table {
    let cells = |count: usize| {
        let row = &report.forecast.ahead[count - 1];
        let estimate = row.quantiles.estimate();
        let [value, low, high] =
            [estimate.value, estimate.low, estimate.high].map(wording::rough_count);
        let chance = if row.chance_above.is_nan() {
            NO_VALUE.into()
        } else {
            wording::probability(row.chance_above)
        };
        vec![
            wording::rows_ahead(&report.counts, count),
            format!("{value} ({low}–{high})"),
            chance,
        ]
    };
    Table {
        name: tr!("Forecast").into(),
        head: [
            tr!("Forecast"),
            tr!("Cases (95% interval)"),
            tr!("Probability above the usual range"),
        ]
        .map(String::from)
        .into(),
        rows: tabled_counts(report).into_iter().map(cells).collect(),
        ..Table::default()
    }
}

/// `None` if the history is too short for a record.
pub fn record_table(report: &ForecastReport) -> Option<Table> {
    report.overall?;
    let cells = |count: usize| {
        let mut cells = vec![wording::rows_ahead(&report.counts, count)];
        cells.extend(match report.record.skills[count - 1] {
            Some(skill) => [
                number(skill.to_flat, 2),
                number(skill.to_average_year, 2),
                format!("{:.0}%", 100.0 * skill.in_95),
            ],
            None => [NO_VALUE; 3].map(String::from),
        });
        cells
    };
    let head = [
        tr!("Past record"),
        tr!("Error ÷ “no change”"),
        tr!("Error ÷ “average year”"),
        tr!("Inside the 95% interval"),
    ];
    Some(Table {
        name: tr!("Past record").into(),
        head: head.map(String::from).into(),
        rows: tabled_counts(report).into_iter().map(cells).collect(),
        ..Table::default()
    })
}

pub fn record_legend(report: &ForecastReport) -> String {
    say!(
        "The record is of {} past forecasts, each made only from the counts before it. The error is the weighted interval score; a ratio below 1 is better than the simple forecast.",
        report.record.origins.len()
    )
}

fn hub_csv(report: &ForecastReport) -> Table {
    let answer = report.into();
    let table = hub_table(&answer);
    Table {
        name: say!(
            "Forecast {} {}",
            report.counts.series.name,
            report.counts.series.label(report.counts.last_row())
        ),
        head: table.headings,
        rows: table.rows.collect(),
        ..Table::default()
    }
}
