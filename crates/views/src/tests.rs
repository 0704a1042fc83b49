use super::*;
use denguelab_document::{Block, Card, Document, Field};
use denguelab_scenario::{Level, catalogue};
use denguelab_scenario::{Link, View};

fn writer(link: &Link) -> Writer {
    match View::of(link) {
        View::Threshold => Writer::THRESHOLD,
        View::LongRun => Writer::LONG_RUN,
        View::Space => Writer::SPACE,
        View::Data => Writer::DATA,
        View::Model => Writer::MODEL,
        View::Papers => Writer::PAPERS,
        _ => Writer::OUTBREAK,
    }
}

fn document(link: &Link, files: &Opened) -> Document {
    writer(link).document(link, files)
}

fn job(name: &str, link: &Link, report: Report<'_>) -> Vec<Block> {
    if name == PAPER_JOB {
        paper_values(link, report)
    } else {
        writer(link).job(name, link, report)
    }
}

fn cards(link: &str) -> Vec<Card> {
    document(&Link::parse(link), &Opened::default()).unwrap()
}

fn card(link: &str, id: &str) -> Card {
    cards(link).into_iter().find(|card| card.id == id).unwrap()
}

/// A card's blocks, then those of its job.
fn blocks(link: &str, id: &str) -> Vec<Block> {
    let card = card(link, id);
    let result = card.job.map_or_else(Vec::new, |own| {
        job(&own.name, &Link::parse(&own.link), &mut |_| {})
    });
    [card.blocks, result].concat()
}

fn words(link: &str, id: &str) -> String {
    let text = |block: Block| match block {
        Block::Summary(text) | Block::Aside(text) => Some(text),
        Block::Notice(message) => Some(message.text),
        _ => None,
    };
    blocks(link, id)
        .into_iter()
        .filter_map(text)
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn every_preset_has_a_threshold_view_without_a_warning() {
    for entry in catalogue::entries() {
        for preset in entry.presets() {
            let cards = cards(&format!(
                "model={}&preset={}&view=threshold",
                entry.id, preset.id
            ));
            let is_warning = |block: &Block| matches!(block, Block::Notice(message) if message.level != Level::Remark);
            assert!(
                cards.len() > 1 && !cards.iter().flat_map(|card| &card.blocks).any(is_warning),
                "{}",
                preset.id
            );
        }
    }
}

#[test]
fn the_safe_side_of_a_crossing_is_named() {
    assert_eq!(
        words("model=sir&view=threshold", "r0-curve"),
        "R₀ crosses 1 at \u{1}beta\u{1} = 0.25. Below that value, a few cases die out."
    );
    assert_eq!(
        words("model=sir&view=threshold&vary.name=gamma", "r0-curve"),
        "R₀ crosses 1 at \u{1}gamma\u{1} = 0.5. Above that value, a few cases die out."
    );
}

#[test]
fn the_curve_is_not_computed_again_when_its_own_slider_moves() {
    let job = |values: &str| card(&format!("model=sir&view=threshold&{values}"), "r0-curve").job;
    assert_eq!(job("beta=1&days=9"), job(""));
    assert_ne!(job("gamma=1"), job(""));
}

#[test]
fn a_fizzle_above_the_threshold_is_explained() {
    assert!(
        words("preset=herd-immunity&view=threshold", "effective")
            .contains("fizzle although R₀ is above 1.")
    );
}

#[test]
fn coexist_finds_the_figures_in_which_two_strains_last() {
    let Some(Block::Shelves(shelves)) = shelves(&mut |_| {}).pop() else {
        panic!()
    };
    let found: Vec<String> = shelves
        .iter()
        .flat_map(|shelf| shelf.matching("Coexist").items)
        .map(|item| item.link)
        .collect();
    let has = |preset: &str| {
        found
            .iter()
            .any(|link| Link::parse(link).get("preset") == Some(preset))
    };
    assert!(
        has("fig-5.14") && has("region-iii") && !has("fig-5.12"),
        "{found:?}"
    );
}

#[test]
fn every_model_and_preset_has_a_thumbnail() {
    for entry in catalogue::entries() {
        let presets = entry
            .presets()
            .into_iter()
            .filter(|own| !own.query.contains("view=space"));
        for preset in presets
            .map(|own| format!("&preset={}", own.id))
            .chain([String::new()])
        {
            let link = Link::parse(&format!("model={}{preset}", entry.id));
            assert!(!thumbnail(&link, writer(&link)).is_empty(), "{link}");
        }
    }
}

#[test]
fn of_two_measures_the_one_that_averts_more_is_named() {
    let text = words("measure.1=spraying&measure.2=vaccination", "control");
    assert!(
        text.starts_with("In 365 days, “Vaccination” averts the most cases"),
        "{text}"
    );
}

#[test]
fn a_long_series_is_not_fitted_until_one_of_its_outbreaks_is_chosen() {
    let link = "view=data&data.source=taiwan&data.picture=fit";
    let asking = card(link, "data");
    assert_eq!(asking.job, None);
    let fields = asking.blocks.into_iter().flat_map(|own| {
        if let Block::Fields(all) = own {
            all
        } else {
            Vec::new()
        }
    });
    let edits = |field: Field| {
        if let Field::Chip { label, edits, .. } = field {
            (label == "2015").then_some(edits)
        } else {
            None
        }
    };
    let mut chosen = Link::parse(link);
    fields
        .filter_map(edits)
        .flatten()
        .for_each(|(key, value)| chosen.set(&key, value.as_deref()));
    assert!(words(&chosen.query(), "data").contains("The best fit has R₀ = "));
}

#[test]
fn a_fit_that_misses_has_no_r0_and_no_report() {
    let link = "view=data&data.source=taiwan&data.picture=fit&data.from=2015-05-17&data.to=2016-05-08&fit.free=L_h";
    assert!(words(link, "data").contains("The model cannot follow these data"));
    let gives_r0 = |block: &Block| match block {
        Block::Tables(tables) => tables[0].rows.iter().any(|row| row[0] == "R₀"),
        _ => matches!(block, Block::Report(..)),
    };
    assert!(!blocks(link, "data").iter().any(gives_r0));
}

#[test]
fn every_model_has_a_formula_or_says_why_not() {
    for entry in catalogue::entries() {
        let link = format!("model={}&view=threshold", entry.id);
        let has_formula = matches!(card(&link, "r0-curve").blocks[0], Block::Markup(_));
        assert!(
            has_formula || words(&link, "formula").contains("R₀ has no formula here"),
            "{link}"
        );
    }
}

#[test]
fn a_label_stays_text_in_the_meaning_of_a_factor() {
    let mut link = Link::parse("view=threshold");
    let text = "state S = 1\ninfected I = 0 \"<b>ill\"\nS => I : S*I\nI -> : I/2";
    link.set_text(text);
    let Block::Markup(factors) = &card(&link.to_string(), "formula").blocks[0] else {
        panic!()
    };
    assert!(
        factors.contains("The days spent as “&lt;b&gt;ill”"),
        "{factors}"
    );
}

#[test]
fn the_long_run_is_told_in_words() {
    let told = |values: &str| words(&format!("view=long-run&{values}"), "present");
    assert!(told("model=aguiar&phi=0.3").contains("a cycle, with a period of 21.7 years"));
    assert!(told("model=aguiar&phi=0.7").contains("is chaotic"));
    assert!(told("b=0.1&season=0.3").contains("the infection dies out"));
}

#[test]
fn the_thumbnail_of_a_diagram_quotes_none_of_the_models_text() {
    let found = thumbnail(&Link::parse("model=katri&view=model"), Writer::MODEL);
    let [Block::Drawing(drawing)] = &found[..] else {
        panic!("{found:?}")
    };
    assert!(!drawing.body.contains('_'), "{}", drawing.body);
}

#[test]
fn a_what_if_moves_to_the_rise_of_another_outbreak() {
    let link = "view=data&data.source=taiwan&data.picture=fit&measure.1=spraying&measure.1.whatif=1&measure.1.on=5000";
    let edits_of_2015 = |field: &Field| match field {
        Field::Chip { label, edits, .. } if label == "2015" => Some(edits.clone()),
        _ => None,
    };
    let in_block = |block: &Block| {
        if let Block::Fields(fields) = block {
            fields.iter().find_map(edits_of_2015)
        } else {
            None
        }
    };
    let mut chosen = Link::parse(link);
    for (key, value) in card(link, "data").blocks.iter().find_map(in_block).unwrap() {
        chosen.set(&key, value.as_deref());
    }
    let finding = words(&chosen.query(), "data");
    assert!(finding.contains(" 2015, the model averts"), "{finding}");
}
