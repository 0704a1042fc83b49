//! The outbreaks that a series holds.

use super::declaration::{AnalysisResult, Computation, Declaration};
use super::table::Table;
use crate::cases::{Data, Series};
use crate::link::FileSlot;
use denguelab_series::calendar;
use denguelab_series::outbreaks::{Outbreak, outbreaks};
use serde::Serialize;

pub const MOST_SPANS: usize = 8;

pub(super) const SPANS: Declaration<SpansAnswer> = Declaration {
    name: "spans",
    about: "The largest outbreaks in a series, each with the `data.from` and `data.to` that choose it",
    help: "Example:\n  denguelab spans --data cases.csv --csv",
    keys: &[FileSlot::Cases.source_key()],
    answer: Computation::Serial(answer),
    table: |answer| Table::of_entries(&answer.outbreaks, &[]),
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SpansAnswer {
    pub outbreaks: Vec<SpanEntry>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SpanEntry {
    pub from: String,
    pub peak: String,
    pub to: String,
    pub total: f64,
}

/// A row's time as a link writes it.
pub fn time_for_link(series: &Series, row: usize) -> String {
    if series.is_dated {
        calendar::iso(series.times[row])
    } else {
        series.times[row].to_string()
    }
}

fn answer(data: Data<'_>) -> AnalysisResult<SpansAnswer> {
    let mut notes = Vec::new();
    let series = data.series_in(FileSlot::Cases, &mut notes)?;
    let outbreaks = outbreaks(&series, MOST_SPANS)
        .iter()
        .map(|outbreak| span_entry(&series, outbreak))
        .collect();
    Ok((SpansAnswer { outbreaks }, notes))
}

fn span_entry(series: &Series, outbreak: &Outbreak) -> SpanEntry {
    SpanEntry {
        from: time_for_link(series, outbreak.rows.start),
        peak: time_for_link(series, outbreak.peak),
        to: time_for_link(series, outbreak.rows.end - 1),
        total: outbreak.total,
    }
}
