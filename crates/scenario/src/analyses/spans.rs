//! The outbreaks that a series holds.

use super::declaration::{Declaration, Found};
use super::table::{Table, row_of};
use crate::cases::{Data, Series};
use crate::link::keys;
use denguelab_series::calendar;
use denguelab_series::outbreaks::{Outbreak, outbreaks};
use serde::Serialize;

pub const MOST_SPANS: usize = 8;

pub(super) const SPANS: Declaration<SpansAnswer> = Declaration {
    name: "spans",
    about: "The largest outbreaks in a series, each with the `data.from` and `data.to` that choose it",
    help: "Example:\n  denguelab spans --data cases.csv --csv",
    keys: &[keys::SOURCES[0]],
    answer,
    table: |own| {
        Table::of_rows(
            own.outbreaks
                .iter()
                .map(|span| row_of(span, &[]))
                .collect::<Vec<_>>(),
        )
    },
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
pub fn in_link(series: &Series, row: usize) -> String {
    if series.is_dated {
        calendar::iso(series.times[row])
    } else {
        series.times[row].to_string()
    }
}

fn answer(data: Data<'_>) -> Found<SpansAnswer> {
    let mut notes = Vec::new();
    let series = data.series(0, &mut notes)?;
    let entry = |Outbreak {
                     rows, peak, total, ..
                 }| {
        let [from, peak, to] = [rows.start, peak, rows.end - 1].map(|row| in_link(&series, row));
        SpanEntry {
            from,
            peak,
            to,
            total,
        }
    };
    Ok((
        SpansAnswer {
            outbreaks: outbreaks(&series, MOST_SPANS)
                .into_iter()
                .map(entry)
                .collect(),
        },
        notes,
    ))
}
