//! The notice on a paper's figure that is drawn from a sample, because we lack the paper's data.

use crate::parts::fields::{button_with_edits, remove_keys_where, set_key};
use crate::parts::notice;
use crate::parts::records::Paper;
use denguelab_document::Block;
use denguelab_scenario::data::Data;
use denguelab_scenario::{FileSlot, Level, Link, keys};
use denguelab_words::{say, tr, translate};

/// `None` unless the link is that of such a figure, and a sample is shown.
pub fn warning(data: Data<'_>) -> Option<Block> {
    let sample = data.sample_in(FileSlot::Cases)?;
    let (paper, row) = Paper::figure(data.link.get(keys::PAPER_FIGURE)?)?;
    let text = say!(
        "This picture uses a sample ({}), and not the data of {}. {}",
        translate(sample.title),
        paper.name(),
        row.translated("data")
    );
    Some(notice(Level::Warning, text))
}

/// The button that sets the same figure up for the user's file.
pub fn file_button(data: Data<'_>) -> Option<Block> {
    data.sample_in(FileSlot::Cases)?;
    let (_, row) = Paper::figure(data.link.get(keys::PAPER_FIGURE)?)?;
    let mut edits = remove_keys_where(data.link, |key| key != keys::LANG);
    for (key, value) in Link::parse(row.get("link")).pairs() {
        edits.push(set_key(key, value));
    }
    let button = button_with_edits(tr!("I have a file of the paper's data"), edits);
    Some(Block::Fields(vec![button]))
}
