//! The gallery: every preset and every figure of the papers, each with a thumbnail.

mod tags;
mod thumbnail;

pub use thumbnail::thumbnail;

use crate::parts::ProgressCallback;
use crate::parts::records::{Paper, Record};
use denguelab_document::Block;
use denguelab_document::gallery::{Item, Opening, Shelf};
use denguelab_scenario::page::preset_choice;
use denguelab_scenario::{Link, catalogue, keys};
use denguelab_words::tr;
use tags::Tagger;

/// The most figures or tables that a caption names.
const MAX_CAPTION_LOCATIONS: usize = 2;

/// Reports the shelves at once, and returns them with their items' tags, which are slower to find.
pub fn shelves(report: ProgressCallback<'_>) -> Vec<Block> {
    let mut shelves: Vec<Shelf> = keys::PAPERS.into_iter().map(paper_shelf).collect();
    shelves.extend(catalogue::entries().iter().map(preset_shelf));
    report((0.0, Some(vec![Block::Shelves(shelves.clone())])));

    let mut tagger = Tagger::default();
    for shelf in &mut shelves {
        for item in &mut shelf.items {
            item.tags
                .extend(tagger.tag(&Link::parse(&item.link)).map(str::to_owned));
        }
    }
    vec![Block::Shelves(shelves)]
}

fn preset_shelf(entry: &catalogue::Entry) -> Shelf {
    let items = entry
        .presets()
        .into_iter()
        .map(|preset| Item::of_preset(entry.id, &preset_choice(preset)))
        .collect();
    Shelf::new(&Shelf::id_of_presets(entry.id), entry.title(), items)
}

/// Rows that open the same scenario, or are about the same figure, make one item.
fn paper_shelf(id: &str) -> Shelf {
    let paper = Paper::read(id);
    let mut groups: Vec<Vec<Record>> = Vec::new();
    for &row in &paper.rows {
        let is_related = |other: &Record| {
            other.link_to_open() == row.link_to_open() || other.is_same_figure(row)
        };
        match groups.iter_mut().find(|group| group.iter().any(is_related)) {
            Some(group) => group.push(row),
            None => groups.push(vec![row]),
        }
    }
    Shelf::new(
        id,
        paper.name(),
        groups.into_iter().map(paper_item).collect(),
    )
}

fn paper_item(mut rows: Vec<Record>) -> Item {
    // Figures come before tables and text.
    rows.sort_by_key(|row| !row.get("where").starts_with("Figure"));
    let mut locations: Vec<String> = rows.iter().map(|row| row.location()).collect();
    locations.dedup();
    let caption = locations[..locations.len().min(MAX_CAPTION_LOCATIONS)].join(" · ");
    let mut keywords: Vec<String> = rows.iter().map(|row| row.translated("what")).collect();
    keywords.extend(locations);
    let is_on_sample = !rows[0].get("sample").is_empty();
    let tags = Vec::from_iter(is_on_sample.then(|| tr!("On sample data").into()));
    Item {
        title: rows[0].translated("what"),
        caption,
        tags,
        keywords: keywords.join(" "),
        link: rows[0].link_to_open(),
        opening: Opening::Whole,
    }
}
