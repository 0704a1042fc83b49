//! The card of control measures: their settings, and what they achieve.

use super::{measure_row, measure_table};
use crate::parts::effective::effective_blocks;
use crate::parts::fields::{button_with_edits, set_key};
use crate::parts::labels::brief_name;
use crate::parts::reproduction::max_over_strains;
use crate::parts::{
    Context, NO_VALUE, failure_notice, forecast_disclaimer, notice, notices, tile, untitled_card,
};
use denguelab_core::control::{Action, ActiveInterval, Effect, Measure, Strength};
use denguelab_core::{Failure, Note, has_seasons};
use denguelab_document::chart::{Shape, Stroke, Trace};
use denguelab_document::format::{self, number, percent_at_least, safe_limit};
use denguelab_document::words::{day, people};
use denguelab_document::{Block, Card, Tile, without_marks};
use denguelab_scenario::analyses::control::{self, ControlReport};
use denguelab_scenario::analyses::effective;
use denguelab_scenario::page::names::{listed, measure_objects, measure_title};
use denguelab_scenario::page::strength;
use denguelab_scenario::question::DataQuestion;
use denguelab_scenario::{FileSlot, Level, Scenario, View, keys};
use denguelab_words::{say, tr};

const MAX_TALLY_TILES: usize = 6;

/// `None` if the scenario has no measures.
pub fn card(context: Context<'_>) -> Option<Card> {
    if context.instance.measures().is_empty() {
        return None;
    }
    let mut blocks = fitted_outbreak_warning(context);
    match results(context) {
        Ok(results) => blocks.extend(results),
        Err(failure) => blocks.push(failure_notice(context.scenario, failure)),
    }
    blocks.extend(settings_block(context));
    blocks.push(forecast_disclaimer());
    Some(untitled_card("control", blocks))
}

/// With a what-if on data, the figures here could be mistaken for those of the fitted outbreak.
fn fitted_outbreak_warning(Context { link, scenario, .. }: Context<'_>) -> Vec<Block> {
    let has_what_if = scenario
        .measures()
        .iter()
        .any(|(key, _)| scenario.is_what_if(key));
    if !has_what_if || link.get(FileSlot::Cases.source_key()).is_none() {
        return Vec::new();
    }
    let text = tr!(
        "These numbers describe the model's population, with the sliders' values. They are not reported cases."
    );
    let edits = vec![
        set_key(keys::VIEW, View::Data.id()),
        set_key(keys::DATA_PICTURE, DataQuestion::Fit.id()),
    ];
    let to_fit = button_with_edits(tr!("See the what-if of the fitted outbreak"), edits);
    vec![
        notice(Level::Warning, text.into()),
        Block::Fields(vec![to_fit]),
    ]
}

/// A row of fields for each of the link's measures.
fn settings_block(context: Context<'_>) -> Option<Block> {
    let measures = context.scenario.measures();
    if measures.is_empty() {
        return None;
    }
    let rows = measures
        .iter()
        .map(|(key, measure)| Block::Fields(measure_row::fields(context, key, measure)))
        .collect();
    // A measure that the user sets up is of no use until its settings are seen.
    let is_open = measures.iter().any(|(_, measure)| measure.label.is_none());
    Some(Block::Folded(tr!("Exact settings").into(), is_open, rows))
}

fn results(context: Context<'_>) -> Result<Vec<Block>, Failure> {
    let ControlReport {
        together,
        each_alone,
        needed,
    } = control::report(context.instance, context.scenario.days())?;
    let mut blocks = Vec::new();
    if each_alone.is_empty() {
        blocks.push(Block::Tiles(tiles(context.scenario, &together)));
        blocks.extend(notices(&together.notes));
    } else {
        blocks.extend(measure_table::blocks(context, &each_alone, &together));
    }

    let all_spells = &together.with.spells;
    let mut needed_tiles = Vec::new();
    let mut timings = Vec::new();
    for (index, measure) in context.instance.measures().iter().enumerate() {
        let spells: Vec<&ActiveInterval> = all_spells
            .iter()
            .filter(|spell| spell.measure == index)
            .collect();
        let name = without_marks(&measure_title(context.scenario.model(), measure));
        timings.push(timing_sentences(&name, &spells));
        if let Ok(needed) = needed[index] {
            needed_tiles.extend(needed_tile(context, &name, measure, needed));
        }
    }
    if !needed_tiles.is_empty() {
        blocks.push(Block::Tiles(needed_tiles));
    }
    blocks.push(Block::Aside(timings.join(" ")));
    let effective_blocks = effective_number_blocks(context, all_spells);
    if !effective_blocks.is_empty() {
        blocks.push(Block::Folded(
            tr!("Effective reproduction number").into(),
            false,
            effective_blocks,
        ));
    }
    Ok(blocks)
}

/// The effective number with and without the measures, tinted where they act.
fn effective_number_blocks(context: Context<'_>, spells: &[ActiveInterval]) -> Vec<Block> {
    let Ok(controlled) = effective::find(context.scenario, context.instance) else {
        return Vec::new();
    };
    let baseline = context.instance.without_measures();
    let is_seasonal = has_seasons(&baseline) == Ok(true);
    // R₀ is left out of the text, since the measures and not immunity may hold the number down.
    let mut blocks = effective_blocks(context, controlled, f64::NAN, is_seasonal);
    let Ok(uncontrolled) = effective::find(context.scenario, &baseline) else {
        return blocks;
    };
    let highest = max_over_strains(&uncontrolled.strains);
    let baseline_trace = Trace::new(
        tr!("Without the measures"),
        Stroke::faint(),
        Shape::FaintLine,
        uncontrolled.t,
        highest,
    );
    for block in &mut blocks {
        if let Block::Chart(chart) = block {
            chart.traces.push(baseline_trace.clone());
            chart.spans = spells.iter().map(|spell| (spell.from, spell.to)).collect();
        }
    }
    blocks
}

fn tiles(scenario: &Scenario, effect: &Effect) -> Vec<Tile> {
    let mut tiles = Vec::new();
    tiles.extend(averted_tile(scenario, effect));
    tiles.extend(peak_tile(scenario, effect));
    tiles.extend(tally_tiles(scenario, effect));
    if let Ok(Some(r0)) = effect.controlled_r0 {
        let remark =
            tr!("It includes the measures that scale a parameter permanently or every year.");
        tiles.push(tile(
            tr!("R₀ with the measures"),
            format::reproduction(r0),
            remark,
        ));
    }
    tiles
}

fn averted_tile(scenario: &Scenario, effect: &Effect) -> Option<Tile> {
    let cases_without = effect.without.total_cases?;
    let mut change = effect.averted?;
    // So small a difference is the solver's error.
    if change.abs() < 1e-7 * cases_without {
        change = 0.0;
    }
    let title = match effect.notes.first() {
        _ if change < 0.0 => tr!("Extra cases"),
        Some(Note::Delayed { averted, .. }) if *averted <= 0.0 => tr!("Cases delayed"),
        Some(Note::Delayed { .. } | Note::Unfinished { .. }) => tr!("Cases averted so far"),
        _ => tr!("Cases averted"),
    };
    let proportions = scenario.model().proportions();
    let total = people(cases_without, proportions);
    let span = format::duration(scenario.days());
    let remark = say!("Compared with {total} in {span} without the measures.");
    Some(tile(title, people(change.abs(), proportions), &remark))
}

/// The model's own tallies, with and without the measures.
fn tally_tiles(scenario: &Scenario, effect: &Effect) -> Vec<Tile> {
    let model = scenario.model();
    let [with, without] =
        [&effect.with, &effect.without].map(|run| control::tallies_of(model, run));
    let mut tiles = Vec::new();
    for tally in model.tallies() {
        let name = &tally.quantity.name;
        if let (Some(&Some(with)), Some(&Some(without))) = (with.get(name), without.get(name)) {
            let remark = say!("Without the measures: {}.", number(without, 3));
            tiles.push(tile(
                &without_marks(&brief_name(&tally.quantity)),
                number(with, 3),
                &remark,
            ));
        }
    }
    tiles.truncate(MAX_TALLY_TILES);
    tiles
}

fn peak_tile(scenario: &Scenario, effect: &Effect) -> Option<Tile> {
    let peak_with = effect.with.peak?;
    let peak_without = effect.without.peak?;
    let proportions = scenario.model().proportions();
    let remark = say!(
        "On {}. Without the measures: {} on {}.",
        day(peak_with.day),
        people(peak_without.value, proportions),
        day(peak_without.day)
    );
    let is_before_end = peak_with.day < scenario.days() * (1.0 - 1e-6);
    let title = if is_before_end && effect.with.course.plateau.is_none() {
        tr!("Peak")
    } else {
        tr!("Highest in this run")
    };
    Some(tile(title, people(peak_with.value, proportions), &remark))
}

/// When a measure acts, given the periods in which it does.
fn timing_sentences(name: &str, spells: &[&ActiveInterval]) -> String {
    let Some(first) = spells.first() else {
        return say!("{name}: it never starts in this run.");
    };
    let from = number(first.from, 4);
    let to = number(first.to, 4);
    let mut text = if first.to == f64::INFINITY {
        say!("{name}: from day {from} onwards.")
    } else if first.to == first.from {
        say!("{name}: on day {from}.")
    } else {
        say!("{name}: from day {from} to day {to}.")
    };
    if spells.len() > 1 {
        text += &say!(" It acts {} times in all.", spells.len());
    }
    if let Some(exhausted) = spells.iter().find(|spell| spell.ran_out) {
        text += &say!(
            " On day {} no one is left to receive it.",
            number(exhausted.to, 4)
        );
    }
    text
}

/// How strong a measure must be to bring R₀ to 1, in the terms of its slider.
fn needed_tile(
    context: Context<'_>,
    name: &str,
    measure: &Measure,
    needed: Strength,
) -> Option<Tile> {
    let slider = strength(context.instance, measure);
    let label = without_marks(&slider.label);
    let (figure, remark) = match needed {
        Strength::Needless => (
            NO_VALUE.into(),
            tr!("R₀ is not above 1 even without it.").into(),
        ),
        Strength::Factor(factor) => {
            let (offset, slope) = slider.gauge.offset_and_factor();
            let unit = slider.gauge.unit().unwrap_or_default();
            let higher_is_stronger = (factor < 1.0) == (slope < 0.0);
            let limit = safe_limit(offset + slope * factor, 3, higher_is_stronger) + unit;
            let remark = if higher_is_stronger {
                say!(
                    "Used alone and continuously, it brings R₀ below 1 if “{label}” is above {limit}."
                )
            } else {
                say!(
                    "Used alone and continuously, it brings R₀ below 1 if “{label}” is below {limit}."
                )
            };
            (limit, remark)
        }
        Strength::Immune(share) => {
            let limit = percent_at_least(share);
            let remark = say!(
                "Alone, it brings R₀ below 1 if it keeps more than {} of people immune.",
                limit
            );
            (limit, remark)
        }
        Strength::Daily(share) => {
            let limit = percent_at_least(share);
            let objects =
                without_marks(&listed(&measure_objects(context.scenario.model(), measure)));
            let remark = say!(
                "Used alone and continuously, it brings R₀ below 1 if it reaches more than {} of “{objects}” every day.",
                limit
            );
            (limit, remark)
        }
        Strength::Release(least) => {
            let limit = safe_limit(least, 3, true);
            let remark = say!(
                "The smallest release with a lasting effect is “{label}” = {}. With less, the effect is lost after the releases end.",
                limit
            );
            (limit, remark)
        }
        Strength::NotApplicable => return None,
        _ if matches!(measure.action, Action::Add(_)) => return None,
        _ => (
            NO_VALUE.into(),
            tr!("Used alone, it does not bring R₀ below 1 at any strength.").into(),
        ),
    };
    Some(tile(&say!("{name}: strength needed"), figure, &remark))
}
