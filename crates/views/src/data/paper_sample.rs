//! The notice on a paper's figure that is drawn from a sample, because we lack the paper's data.

use crate::parts::fields::{button_with_edits, remove_keys_where, set_key};
use crate::parts::notice;
use crate::parts::records::Paper;
use denguelab_document::Block;
use denguelab_scenario::data::Data;
use denguelab_scenario::{FileSlot, Level, Link, keys};
use denguelab_words::{say, tr, translate};

/// Empty unless the link is that of such a figure, and a sample is shown.
pub fn blocks(data: Data<'_>) -> Vec<Block> {
    let Some(sample) = data.sample_in(FileSlot::Cases) else {
        return Vec::new();
    };
    let Some((paper, row)) = data.link.get(keys::PAPER_FIGURE).and_then(Paper::figure) else {
        return Vec::new();
    };
    let text = say!(
        "This picture uses a sample ({}), and not the data of {}. {}",
        translate(sample.title),
        paper.name(),
        row.translated("data")
    );
    let mut edits = remove_keys_where(data.link, |key| key != keys::LANG);
    for (key, value) in Link::parse(row.get("link")).pairs() {
        edits.push(set_key(key, value));
    }
    let use_file = button_with_edits(tr!("I have a file of those data"), edits);
    vec![notice(Level::Warning, text), Block::Fields(vec![use_file])]
}
