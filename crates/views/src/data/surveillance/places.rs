//! The table of all places, the most unusual first.

use super::controls::{bulletin_button, epidemic_years_box, incomplete_picker, note_blocks};
use super::{sparkline, wording};
use crate::parts::NO_VALUE;
use crate::parts::fields::{set_key, switch};
use denguelab_document::format::{number, safe_limit};
use denguelab_document::{Block, PlaceRow, PlaceTable, Table, without_marks};
use denguelab_scenario::analyses::places::{self, PlaceStatus, PlacesReport};
use denguelab_scenario::data::Data;
use denguelab_scenario::question::DataQuestion;
use denguelab_scenario::{FileSlot, Message, keys};
use denguelab_series::channel::{FEWEST_YEARS, UsualRange};
use denguelab_series::surveillance::Counts;
use denguelab_series::surveillance::status::{
    FAR_ABOVE_FACTOR, Level, MIN_ALARM_CASES, Status, Trend,
};
use denguelab_words::{say, tr};

/// The most places that a sentence names.
const MAX_NAMED: usize = 3;
/// The weeks before the latest that a sentence looks back on.
const CONTEXT_WEEKS: usize = 8;

pub fn blocks(data: Data<'_>) -> Result<Vec<Block>, Message> {
    let report = places::report(data)?;
    let has_provinces = !report.provinces.is_empty();
    let shows_provinces =
        has_provinces && data.link.get(keys::PLACES_LEVEL) == Some(keys::PROVINCES);
    let (warnings, remarks) = note_blocks(data, &report.notes);

    let mut fields = vec![bulletin_button()];
    if has_provinces {
        let levels = [
            ("places", tr!("Places")),
            (keys::PROVINCES, tr!("Provinces")),
        ];
        let current = if shows_provinces {
            keys::PROVINCES
        } else {
            "places"
        };
        fields.push(switch(tr!("Rows"), keys::PLACES_LEVEL, &levels, current));
    }
    fields.extend([incomplete_picker(data), epidemic_years_box(data)]);
    let mut sentences = vec![whole_sentence(&report.counts, &report.whole.status)];
    sentences.extend(places_sentence(&report));

    let mut blocks = vec![Block::Summary(sentences.join(" "))];
    blocks.extend(warnings);
    blocks.push(Block::Fields(fields));
    blocks.push(Block::Places(table(
        &report,
        if shows_provinces {
            &report.provinces
        } else {
            &report.places
        },
    )));
    blocks.push(Block::Aside(legend()));
    blocks.extend(remarks);
    Ok(blocks)
}

pub fn legend() -> String {
    say!(
        "The small chart shows the last year over its usual range. A normal count is above that range a quarter of the time. “Above” also needs at least {MIN_ALARM_CASES} cases, and more than chance would give; “Far above” is {FAR_ABOVE_FACTOR} times the top of the range."
    )
}

/// How one place, or the sum of all, stands.
pub fn whole_sentence(counts: &Counts, status: &Status) -> String {
    let latest = latest_sentence(counts, status);
    let row_count = counts.rows_in(CONTEXT_WEEKS);
    let context = match status.above_count_before(row_count) {
        0 => return latest,
        count if counts.is_monthly() => {
            say!("Cases were above the range in {count} of the {row_count} months before.")
        }
        count => say!("Cases were above the range in {count} of the {row_count} weeks before."),
    };
    format!("{latest} {context}")
}

fn latest_sentence(counts: &Counts, status: &Status) -> String {
    let when = wording::latest_period(counts);
    let cases = wording::count(status.latest);
    let range = range_text(status.usual);
    match status.level {
        Level::FarAbove => {
            say!("The latest count is {cases} ({when}), far above the usual range of {range}.")
        }
        Level::Above => {
            say!("The latest count is {cases} ({when}), above the usual range of {range}.")
        }
        Level::TooFewCases => say!(
            "The latest count is {cases} ({when}). That is above the usual range of {range}, but could be chance."
        ),
        Level::Usual => {
            say!("The latest count is {cases} ({when}), within the usual range of {range}.")
        }
        Level::Below => {
            say!("The latest count is {cases} ({when}), below the usual range of {range}.")
        }
        Level::NoRange => say!(
            "The latest count is {cases} ({when}). A usual range needs at least {FEWEST_YEARS} earlier years."
        ),
        Level::NotReported => say!("The latest count ({when}) seems not to have been reported."),
    }
}

/// `None` for a file of one place, or with no usual ranges.
pub fn places_sentence(report: &PlacesReport) -> Option<String> {
    let total = report.places.len();
    if total < 2
        || report
            .places
            .iter()
            .all(|place| place.status.usual.high.is_nan())
    {
        return None;
    }
    let above: Vec<&PlaceStatus> = report
        .places
        .iter()
        .filter(|place| place.status.level.is_above())
        .collect();
    let names: Vec<String> = above
        .iter()
        .take(MAX_NAMED)
        .map(|place| without_marks(&place.name))
        .collect();
    let names = names.join(", ");
    Some(match above.len() {
        0 => say!("None of the {total} places is clearly above its usual range."),
        1 => say!("One of the {total} places is above its usual range: {names}."),
        count @ ..=MAX_NAMED => {
            say!("{count} of the {total} places are above their usual range: {names}.")
        }
        count => say!(
            "{count} of the {total} places are above their usual range. The most unusual are {names}."
        ),
    })
}

/// The ends are rounded inwards, so that a whole count is outside the printed range if it is outside the true one.
fn range_text(range: UsualRange) -> String {
    if range.high.is_nan() {
        return NO_VALUE.into();
    }
    let limits = if range.low.ceil() <= range.high.floor() {
        [range.low.ceil(), range.high.floor()].map(|limit| number(limit, 9))
    } else {
        [
            safe_limit(range.low, 3, true),
            safe_limit(range.high, 3, false),
        ]
    };
    match limits {
        [low, high] if low == high => low,
        [low, high] => format!("{low}–{high}"),
    }
}

fn level_text(level: Level) -> &'static str {
    match level {
        Level::FarAbove => tr!("Far above"),
        Level::Above => tr!("Above"),
        Level::NotReported => tr!("Not reported"),
        Level::TooFewCases => tr!("Could be chance"),
        Level::NoRange => tr!("No range"),
        Level::Usual => tr!("Usual"),
        Level::Below => tr!("Below"),
    }
}

fn level_class(level: Level) -> &'static str {
    match level {
        Level::FarAbove => "far-above",
        Level::Above => "above",
        Level::NotReported => "unreported",
        _ => "calm",
    }
}

fn trend_text(status: &Status) -> String {
    let earlier = wording::count(status.earlier_cases);
    let recent = wording::count(status.recent_cases);
    match status.trend {
        Trend::Rising => say!("Rising, {earlier} → {recent}"),
        Trend::Falling => say!("Falling, {earlier} → {recent}"),
        Trend::Unclear if (status.earlier_cases + status.recent_cases).is_nan() => NO_VALUE.into(),
        Trend::Unclear => format!("{earlier} → {recent}"),
    }
}

pub fn table(report: &PlacesReport, places: &[PlaceStatus]) -> PlaceTable {
    let is_monthly = report.counts.is_monthly();
    let has_rates = places.iter().any(|place| place.population.is_some());
    let has_gaps = places.iter().any(|place| place.status.unreported_count > 0);
    let mut head = vec![
        tr!("Place"),
        tr!("Level"),
        tr!("Cases"),
        tr!("Usual range"),
        if is_monthly {
            tr!("Month before → last month")
        } else {
            tr!("4 weeks before → last 4 weeks")
        },
    ];
    if has_rates {
        head.push(if is_monthly {
            tr!("Per 100,000 in the last month")
        } else {
            tr!("Per 100,000 in the last 4 weeks")
        });
    }
    if has_gaps {
        head.push(tr!("Counts missing in the last year"));
    }
    let cells = |place: &PlaceStatus| {
        let status = &place.status;
        let name = match place
            .province
            .as_ref()
            .filter(|_| !report.provinces.is_empty())
        {
            Some(province) => format!("{} ({province})", place.name),
            None => place.name.clone(),
        };
        let mut cells = vec![
            name,
            level_text(status.level).into(),
            wording::count(status.latest),
            range_text(status.usual),
            trend_text(status),
        ];
        if has_rates {
            cells.push(
                place
                    .rate()
                    .map_or_else(|| NO_VALUE.into(), |rate| number(rate, 2)),
            );
        }
        if has_gaps {
            cells.push(status.unreported_count.to_string());
        }
        cells
    };
    PlaceTable {
        table: Table {
            name: tr!("Places").into(),
            head: head.into_iter().map(str::to_owned).collect(),
            rows: places.iter().map(cells).collect(),
            ..Table::default()
        },
        chart_heading: tr!("Last year").into(),
        rows: places.iter().map(row).collect(),
    }
}

fn row(place: &PlaceStatus) -> PlaceRow {
    let has_channel = !place.status.usual.high.is_nan();
    let question = if has_channel {
        DataQuestion::Channel
    } else {
        DataQuestion::Cases
    };
    let mut open = vec![set_key(DataQuestion::KEY, question.id())];
    if let Some((setting, value)) = &place.choice {
        open.push(set_key(&FileSlot::Cases.setting_key(*setting), value));
    }
    PlaceRow {
        open,
        class: level_class(place.status.level).into(),
        sparkline: sparkline::svg(&place.status),
    }
}
