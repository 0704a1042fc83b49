//! Columns of weather in a link's fragment.
//!
//! The text has the format's version on its first line, and on its second the time of day 0 unless `weather.start`
//! gives one. Each further line is `°C`, `mm/day` or nothing, a tab, and a series.

use crate::link::series::{MOST_BYTES, read_line, write_line};
use crate::link::{Message, compression, keys, write_number};
use denguelab_series::Series;
use denguelab_series::weather::Kind;
use denguelab_words::tr;

const VERSION: &str = "1";
/// The page packs anew whenever a choice changes, and a higher level saves little.
const COMPRESSION_LEVEL: u8 = 3;

/// All the series are on one axis of time, and are named as the link names their columns.
#[derive(Clone, Debug, Default)]
pub struct Columns {
    pub start: f64,
    pub series: Vec<(Kind, Series)>,
}

impl Columns {
    pub fn pack(&self) -> String {
        let mut text = format!("{VERSION}\n{}", write_number(self.start));
        for (kind, series) in &self.series {
            text += &format!("\n{}\t{}", kind.standard(), write_line(series));
        }
        compression::pack_at_level(&text, COMPRESSION_LEVEL)
    }

    pub fn unpack(packed: &str) -> Result<Self, &'static str> {
        let damaged = tr!("the weather, which follows `#` in the link, is cut off or damaged");
        let text = compression::unpack(packed, MOST_BYTES).map_err(|_| damaged)?;
        let mut lines = text.split('\n');
        if lines.next() != Some(VERSION) {
            return Err(tr!(
                "the weather in this link was written by a newer version of Dengue Lab"
            ));
        }
        let start = lines
            .next()
            .and_then(|line| line.parse::<f64>().ok())
            .filter(|start| start.is_finite())
            .ok_or(damaged)?;
        let mut series = Vec::new();
        for line in lines {
            series.push(read_column(line).ok_or(damaged)?);
        }
        Ok(Self { start, series })
    }

    /// [`Self::unpack`], with any error attributed to the key `weather.source`.
    pub(crate) fn from_link(packed: &str) -> Result<Self, Message> {
        Self::unpack(packed)
            .map_err(|reason| Message::about_pair(keys::WEATHER_SOURCE, keys::FROM_LINK, reason))
    }

    /// The series with this name, and of this kind if one is given.
    pub fn find(&self, name: &str, wanted_kind: Option<Kind>) -> Option<&Series> {
        for (kind, series) in &self.series {
            if series.name == name.trim() && wanted_kind.is_none_or(|wanted| wanted == *kind) {
                return Some(series);
            }
        }
        None
    }
}

fn read_column(line: &str) -> Option<(Kind, Series)> {
    let (unit, series) = line.split_once('\t')?;
    let kind = [Kind::Temperature, Kind::Rain, Kind::Other]
        .into_iter()
        .find(|kind| kind.standard() == unit)?;
    Some((kind, read_line(series)?))
}
