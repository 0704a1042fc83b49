//! The gallery: every preset and every figure of the papers, each with a thumbnail.

mod thumbnail;
mod topics;

pub use thumbnail::thumbnail;

use crate::parts::Report;
use crate::parts::records::{Record, records};
use denguelab_document::Block;
use denguelab_document::gallery::{Item, Opening, Shelf};
use denguelab_scenario::page::preset_choice;
use denguelab_scenario::{Link, catalogue, keys};
use denguelab_words::translate;
use topics::Topics;

/// The places in a paper that a caption names.
const NAMED_PLACES: usize = 2;

/// The shelves are reported at once, and given in the end with what happens in each item.
pub fn shelves(report: Report<'_>) -> Vec<Block> {
    let mut shelves: Vec<Shelf> = keys::PAPERS.into_iter().map(paper_shelf).collect();
    shelves.extend(catalogue::entries().iter().map(|entry| {
        Shelf {
            id: Shelf::id_of_presets(entry.id),
            title: entry.title().into(),
            items: entry
                .presets()
                .into_iter()
                .map(|preset| Item::of_preset(entry.id, &preset_choice(preset)))
                .collect(),
        }
    }));
    report((0.0, Some(vec![Block::Shelves(shelves.clone())])));
    let mut topics = Topics::default();
    for item in shelves.iter_mut().flat_map(|shelf| &mut shelf.items) {
        item.tags = topics.of(&Link::parse(&item.link));
    }
    vec![Block::Shelves(shelves)]
}

/// Rows that open the same scenario, or that go on with the same figure, are one item.
fn paper_shelf(id: &str) -> Shelf {
    let (all, mut groups) = (records(id), Vec::<Vec<Record>>::new());
    for &row in &all[1..] {
        let has = |other: &Record, field: &str| other.get(field) == row.get(field);
        let belongs =
            |other: &Record| has(other, "link") || (has(other, "where") && has(other, "what"));
        match groups.iter_mut().find(|group| group.iter().any(belongs)) {
            Some(group) => group.push(row),
            None => groups.push(vec![row]),
        }
    }
    Shelf {
        id: id.into(),
        title: translate(all[0].get("name")).into(),
        items: groups.into_iter().map(item).collect(),
    }
}

fn item(mut rows: Vec<Record>) -> Item {
    rows.sort_by_key(|row| !row.get("where").starts_with("Figure"));
    let mut places: Vec<String> = rows.iter().map(|row| row.place()).collect();
    places.dedup();
    Item {
        title: rows[0].text("what"),
        caption: places[..places.len().min(NAMED_PLACES)].join(" · "),
        tags: Vec::new(),
        keywords: rows
            .iter()
            .map(|row| row.text("what"))
            .chain(places)
            .collect::<Vec<_>>()
            .join(" "),
        link: rows[0].get("link").into(),
        opening: Opening::Whole,
    }
}
