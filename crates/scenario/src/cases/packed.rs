//! Series of totals in a link's fragment.
//!
//! The text has the format's version on its first line, then a line for each of the two slots (the
//! cases and a second series), which may be empty.

use super::Series;
use crate::link::series::{MOST_BYTES, read_line, write_line};
use crate::link::{FileSlot, Link, compression};
use denguelab_words::tr;

const VERSION: &str = "1";

pub fn pack(slots: [Option<&Series>; 2]) -> String {
    let [first, second] = slots.map(|series| series.map(write_line).unwrap_or_default());
    compression::pack(&format!("{VERSION}\n{first}\n{second}"))
}

pub(super) fn unpack(link: &Link, slot: FileSlot) -> Result<Series, &'static str> {
    let damaged = tr!("the series of cases, which follows `#` in the link, is cut off or damaged");
    let packed = link.packed_series().ok_or(damaged)?;
    let text = compression::unpack(packed, MOST_BYTES).map_err(|_| damaged)?;
    let mut lines = text.split('\n');
    if lines.next() != Some(VERSION) {
        return Err(tr!(
            "the series of cases in this link was written by a newer version of Dengue Lab"
        ));
    }
    lines.nth(slot.index()).and_then(read_line).ok_or(damaged)
}
