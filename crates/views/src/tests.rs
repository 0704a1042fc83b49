mod job_links;
mod lists;

use super::*;
use denguelab_document::{Block, Card, Field};
use denguelab_scenario::question::ThresholdQuestion;
use denguelab_scenario::{Level, Link, View, catalogue, pool};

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

fn run_job(name: &str, link: &Link) -> Vec<Block> {
    if name == PAPER_JOB {
        paper_values(link, &mut |_| {})
    } else {
        pool::run_here(writer(link).job(name, link, &mut |_| {}))
    }
}

fn cards(query: &str) -> Vec<Card> {
    let link = Link::parse(query);
    let document = writer(&link).document(&link, &OpenedFiles::default());
    document.unwrap_or_else(|| {
        panic!(
            "{query}: {:?}",
            denguelab_scenario::Scenario::open(&link).err()
        )
    })
}

fn card(query: &str, id: &str) -> Card {
    cards(query).into_iter().find(|card| card.id == id).unwrap()
}

/// A card's blocks, then those of its job.
fn blocks(query: &str, id: &str) -> Vec<Block> {
    let card = card(query, id);
    let mut blocks = card.blocks;
    if let Some(job) = card.job {
        blocks.extend(run_job(&job.name, &Link::parse(&job.link)));
    }
    blocks
}

/// All the sentences of a card and its job.
fn text(query: &str, id: &str) -> String {
    let mut sentences = Vec::new();
    for block in blocks(query, id) {
        match block {
            Block::Summary(text) | Block::Aside(text) => sentences.push(text),
            Block::Notice(message) => sentences.push(message.text),
            _ => {}
        }
    }
    sentences.join(" ")
}

/// The query after a press on the button of one of the data's outbreaks.
fn after_choosing_outbreak(query: &str, outbreak: &str) -> String {
    let mut link = Link::parse(query);
    for block in card(query, "data").blocks {
        let Block::Fields(fields) = block else {
            continue;
        };
        for field in fields {
            if let Field::Chip { label, edits, .. } = field
                && label == outbreak
            {
                for (key, value) in edits {
                    link.set(&key, value.as_deref());
                }
                return link.query();
            }
        }
    }
    panic!("{query} has no button for {outbreak}")
}

#[test]
fn every_preset_has_a_threshold_view_without_a_warning() {
    let is_warning =
        |block: &Block| matches!(block, Block::Notice(message) if message.level != Level::Remark);
    for entry in catalogue::entries() {
        for preset in entry.presets() {
            for question in ThresholdQuestion::IDS {
                let query = format!(
                    "model={}&preset={}&view=threshold&threshold.picture={question}",
                    entry.id, preset.id
                );
                let cards = cards(&query);
                let has_warning = cards.iter().flat_map(|card| &card.blocks).any(is_warning);
                assert!(!cards.is_empty() && !has_warning, "{query}");
            }
        }
    }
}

#[test]
fn the_safe_side_of_a_crossing_is_named() {
    assert_eq!(
        text("model=sir&view=threshold", "r0-curve"),
        "R₀ crosses 1 at \u{1}beta\u{1} = 0.25. Below that value, a few cases die out."
    );
    assert_eq!(
        text("model=sir&view=threshold&vary.name=gamma", "r0-curve"),
        "R₀ crosses 1 at \u{1}gamma\u{1} = 0.5. Above that value, a few cases die out."
    );
}

#[test]
fn the_curve_is_not_computed_again_when_the_slider_of_its_input_moves() {
    let job = |values: &str| card(&format!("model=sir&view=threshold&{values}"), "r0-curve").job;
    assert_eq!(job("beta=1&days=9"), job(""));
    assert_ne!(job("gamma=1"), job(""));
}

#[test]
fn cases_that_die_out_above_the_threshold_are_explained() {
    let explanation = text(
        "preset=herd-immunity&view=threshold&threshold.picture=time",
        "effective",
    );
    assert!(explanation.contains("die out although R₀ is above 1."));
}

#[test]
fn coexist_finds_the_figures_in_which_two_strains_last() {
    let Some(Block::Shelves(shelves)) = shelves(&mut |_| {}).pop() else {
        panic!()
    };
    let links: Vec<String> = shelves
        .iter()
        .flat_map(|shelf| shelf.matching("Coexist").items)
        .map(|item| item.link)
        .collect();
    let has = |preset: &str| {
        links
            .iter()
            .any(|link| Link::parse(link).get("preset") == Some(preset))
    };
    assert!(
        has("fig-5.14") && has("region-iii") && !has("fig-5.12"),
        "{links:?}"
    );
}

#[test]
fn every_model_and_preset_has_a_thumbnail() {
    let assert_has_thumbnail = |query: String| {
        let link = Link::parse(&query);
        assert!(!thumbnail(&link, writer(&link)).is_empty(), "{link}");
    };
    for entry in catalogue::entries() {
        assert_has_thumbnail(format!("model={}", entry.id));
        for preset in entry.presets() {
            if !preset.query.contains("view=space") {
                assert_has_thumbnail(format!("model={}&preset={}", entry.id, preset.id));
            }
        }
    }
}

#[test]
fn of_two_measures_the_one_that_averts_more_is_named() {
    let text = text("measure.1=spraying&measure.2=vaccination", "control");
    assert!(
        text.starts_with("In 365 days, “Vaccination” averts the most cases"),
        "{text}"
    );
}

#[test]
fn a_long_series_is_not_fitted_until_one_of_its_outbreaks_is_chosen() {
    let query = "view=data&data.source=taiwan&data.picture=fit";
    assert_eq!(card(query, "data").job, None);
    let chosen = after_choosing_outbreak(query, "2015");
    assert!(text(&chosen, "data").contains("The best fit has R₀ = "));
}

#[test]
fn a_fit_that_misses_has_no_r0_and_no_report() {
    let query = "view=data&data.source=taiwan&data.picture=fit\
                 &data.from=2015-05-17&data.to=2016-05-08&fit.free=L_h";
    assert!(text(query, "data").contains("The model cannot reproduce these data"));
    let gives_r0 = |block: &Block| match block {
        Block::Tables(tables) => tables[0].rows.iter().any(|row| row[0] == "R₀"),
        _ => matches!(block, Block::Report(..)),
    };
    assert!(!blocks(query, "data").iter().any(gives_r0));
}

#[test]
fn every_model_has_a_formula_or_says_why_not() {
    for entry in catalogue::entries() {
        let query = format!(
            "model={}&view=threshold&threshold.picture=formula",
            entry.id
        );
        let has_formula = blocks(&query, "formula")
            .iter()
            .any(|block| matches!(block, Block::Markup(_)));
        let says_why = |reason| text(&query, "formula").contains(reason);
        assert!(
            has_formula || says_why("R₀ has no formula here") || says_why("No formula is shown"),
            "{query}"
        );
    }
}

#[test]
fn a_label_stays_text_in_the_meaning_of_a_factor() {
    let mut link = Link::parse("view=threshold&threshold.picture=formula");
    link.set_text("state S = 1\ninfected I = 0 \"<b>ill\"\nS => I : S*I\nI -> : I/2");
    let is_escaped = |block: &Block| matches!(block, Block::Markup(markup) if markup.contains("The days spent as “&lt;b&gt;ill”"));
    assert!(blocks(&link.to_string(), "formula").iter().any(is_escaped));
}

#[test]
fn no_model_with_two_strains_opens_on_a_map_of_one_colour() {
    for entry in catalogue::entries() {
        if entry.model().strains().len() != 2 {
            continue;
        }
        let query = format!("model={}&view=long-run&long.picture=map", entry.id);
        let summary = text(&query, "map");
        assert!(
            summary.contains("%)") && !summary.contains("(99") && !summary.contains("(100"),
            "{query}: {summary}"
        );
    }
}

#[test]
fn the_long_run_is_described_in_words() {
    let verdict = |values: &str| text(&format!("view=long-run&{values}"), "present");
    assert!(verdict("model=aguiar&phi=0.3").contains("a cycle, with a period of 21.7 years"));
    assert!(verdict("model=aguiar&phi=0.7").contains("is chaotic"));
    assert!(verdict("b=0.1&season=0.3").contains("the infection dies out"));
}

#[test]
fn the_thumbnail_of_a_diagram_quotes_none_of_the_models_text() {
    let blocks = thumbnail(&Link::parse("model=katri&view=model"), Writer::MODEL);
    let [Block::Drawing(drawing)] = &blocks[..] else {
        panic!("{blocks:?}")
    };
    assert!(!drawing.body.contains('_'), "{}", drawing.body);
}

#[test]
fn a_what_if_moves_to_the_rise_of_another_outbreak() {
    let query = "view=data&data.source=taiwan&data.picture=fit\
                 &measure.1=spraying&measure.1.whatif=1&measure.1.on=5000";
    let finding = text(&after_choosing_outbreak(query, "2015"), "data");
    assert!(finding.contains(" 2015, the model averts"), "{finding}");
}

#[test]
fn a_change_to_a_what_if_does_not_search_again() {
    let fit = |values: &str| {
        let query = format!(
            "view=data&data.source=taiwan&data.picture=fit&data.from=2015-05-17&data.to=2016-05-08\
             &measure.1=spraying&{values}"
        );
        let job = card(&query, "data").job.unwrap();
        let mut has_searched = false;
        let link = Link::parse(&job.link);
        let blocks =
            pool::run_here(Writer::DATA.job(&job.name, &link, &mut |_| has_searched = true));
        (has_searched, format!("{blocks:?}"))
    };
    let later = "measure.1.whatif=1&measure.1.on=130";
    let (_, from_nothing) = std::thread::spawn(move || fit(later)).join().unwrap();

    let (has_searched, earlier_result) = fit("measure.1.whatif=1&measure.1.on=100");
    assert!(has_searched && earlier_result != from_nothing);
    assert_eq!(fit(later), (false, from_nothing));
    for change in ["measure.1.on=130", "measure.1.whatif=1&m=3"] {
        let (has_searched, _) = fit(change);
        assert!(has_searched, "{change}");
    }
}

#[test]
fn the_page_and_the_command_give_the_same_median() {
    let query = "model=sir&chance.runs=4&days=30";
    let answer = denguelab_scenario::run(denguelab_scenario::Analysis::Chance, &Link::parse(query));
    let denguelab_scenario::Content::Chance(answer) = answer.unwrap().content else {
        panic!()
    };
    let mut cases: Vec<f64> = answer.runs.iter().filter_map(|run| run.cases).collect();
    cases.sort_by(f64::total_cmp);
    let median = denguelab_document::format::number((cases[1] + cases[2]) / 2.0, 3);
    let shows_median =
        |block: &Block| matches!(block, Block::Tiles(tiles) if tiles[2].figure == median);
    assert!(blocks(query, "chance").iter().any(shows_median));
}

/// SIR with transmission cut by u, as textbooks print it.
#[test]
fn the_adjoint_equations_are_those_of_the_textbook() {
    let mut link = Link::parse("outbreak.picture=control&plan.vary=u&plan.least=J&days=28");
    link.set_text("param u = 0 in 0..1\nparam b = 0.003\nparam g = 0.1\nstate S = 99\ninfected I = 1\nS => I : (1 - u)*b*S*I\nI -> : g*I\ntally J = 0 : I + u^2");
    let Some(Block::Folded(.., conditions)) = blocks(&link.to_string(), "schedule").pop() else {
        panic!()
    };
    let Some(Block::Copy(_, latex)) = conditions.last() else {
        panic!("{conditions:?}")
    };
    let plain = ["\\left", "\\right", "\\,", "\\lambda", "{", "}", "_", " "]
        .iter()
        .fold(latex.clone(), |text, mark| text.replace(mark, ""));
    for side in ["=bI(1-u)(1-2)", "=-1+bS(1-u)(1-2)+g2", "=2u+bIS(1-2)"] {
        assert!(plain.contains(side), "{side} in {plain}");
    }
}

#[test]
fn a_manuscript_refuses_names_that_latex_cannot_set() {
    let mut link = Link::default();
    link.set_text("param 率 = 1\nstate S = 9\ninfected I = 1\nS => I : 率*S*I\nI -> S : I");
    assert!(
        manuscript(&link, "", &mut |_| {}).unwrap_err()[0]
            .text
            .contains("`率`")
    );
}
