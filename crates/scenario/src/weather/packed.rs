//! Columns of weather in a link's fragment.
//!
//! The text has the format's version on its first line, and on its second the time of day 0 unless `weather.start`
//! gives one. Each further line is `°C`, `mm/day` or nothing, a tab, and a series.

use crate::link::series::{MOST_BYTES, read_line, write_line};
use crate::link::{self, write_number};
use denguelab_series::Series;
use denguelab_series::weather::Kind;
use denguelab_words::tr;

const VERSION: &str = "1";
/// The page packs anew whenever a choice changes, and more effort saves little.
const EFFORT: u8 = 3;

/// All the series are on one axis of time, and are named as the link names their columns.
#[derive(Clone, Debug, Default)]
pub struct Columns {
    pub start: f64,
    pub series: Vec<(Kind, Series)>,
}

impl Columns {
    pub fn pack(&self) -> String {
        let lines = self
            .series
            .iter()
            .map(|(kind, series)| format!("\n{}\t{}", kind.standard(), write_line(series)));
        link::pack_with_effort(
            &format!(
                "{VERSION}\n{}{}",
                write_number(self.start),
                lines.collect::<String>()
            ),
            EFFORT,
        )
    }

    pub fn unpack(packed: &str) -> Result<Self, &'static str> {
        let damaged = tr!("the weather, which follows `#` in the link, is cut off or damaged");
        let text = link::unpack(packed, MOST_BYTES).map_err(|_| damaged)?;
        let mut lines = text.split('\n');
        if lines.next() != Some(VERSION) {
            return Err(tr!(
                "the weather in this link was written by a newer version of Dengue Lab"
            ));
        }
        let start = lines
            .next()
            .and_then(|line| line.parse().ok())
            .filter(|start: &f64| start.is_finite());
        let column = |line: &str| {
            let (unit, series) = line.split_once('\t')?;
            let kind = [Kind::Temperature, Kind::Rain, Kind::Other]
                .into_iter()
                .find(|kind| kind.standard() == unit)?;
            Some((kind, read_line(series)?))
        };
        start
            .zip(lines.map(column).collect())
            .map(|(start, series)| Self { start, series })
            .ok_or(damaged)
    }

    /// Without a kind, any will do.
    pub fn find(&self, name: &str, kind: Option<Kind>) -> Option<&Series> {
        let is_it = |own: &&(Kind, Series)| {
            own.1.name == name.trim() && kind.is_none_or(|kind| kind == own.0)
        };
        self.series.iter().find(is_it).map(|own| &own.1)
    }
}
