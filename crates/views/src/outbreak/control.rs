//! The card of control measures, under the outbreak.

use super::measure_row::{self, compartment_list, parameter_list, title};
use crate::parts::effective::effective_blocks;
use crate::parts::fields::{removing, words};
use crate::parts::lines::highest_strain;
use crate::parts::{Context, no_forecast, notices, tile};
use denguelab_core::control::{Action, Effect, Measure, Spell, Strength};
use denguelab_core::{Failure, Input, Note, has_seasons};
use denguelab_document::chart::{Shape, Stroke, Trace};
use denguelab_document::format::{self, number, percent};
use denguelab_document::words::{day, people};
use denguelab_document::{Block, Card, Field, Tile, Width, inert};
use denguelab_scenario::analyses::control::{effect, strength_needed};
use denguelab_scenario::analyses::effective;
use denguelab_scenario::keys;
use denguelab_words::{say, tr};

pub fn card(context: Context<'_>) -> Option<Card> {
    let Context { link, scenario, instance } = context;
    let has_measures = !instance.measures().is_empty();
    if !has_measures && link.get(keys::CONTROL_OPEN) != Some("1") {
        return None;
    }
    let mut blocks = vec![Block::Fields(adders(context))];
    blocks.extend(
        scenario.measures().iter().map(|(stem, measure)| Block::Fields(measure_row::fields(context, stem, measure))),
    );
    if has_measures {
        blocks.extend(
            results(context).unwrap_or_else(|failure| vec![Block::Notice(context.scenario.explain(failure.into()))]),
        );
    }
    blocks.push(no_forecast());
    Some(Card::new("control", tr!("Control measures"), Width::Full, blocks))
}

/// A button for each ready-made measure, and for the two kinds that the user sets up.
fn adders(Context { link, scenario, instance }: Context<'_>) -> Vec<Field> {
    let edits = removing(link, |key| key.starts_with(keys::MEASURE_PREFIX) || key == keys::CONTROL_OPEN);
    let close = Some(Field::Button {
        label: if scenario.measures().is_empty() { tr!("Close") } else { tr!("Remove all") }.into(),
        edits,
    })
    .filter(|_| instance.measures().len() == scenario.measures().len() || !scenario.measures().is_empty());
    let Some(stem) = keys::MEASURES.into_iter().find(|stem| !scenario.settings().has(stem)) else {
        return [words(tr!("A link holds no more measures. Write others in the model's text."), false)]
            .into_iter()
            .chain(close)
            .collect();
    };
    let adder = |label: &str, kind: &str, details: &[(&str, &str)]| {
        let details = details.iter().map(|&(detail, value)| (format!("{stem}.{detail}"), Some(value.into())));
        Field::Button {
            label: format!("+ {label}"),
            edits: [(stem.into(), Some(kind.into()))].into_iter().chain(details).collect(),
        }
    };
    let model = scenario.model();
    let offers = instance.offers().into_iter().map(|offer| adder(&inert(offer.title()), &offer.name, &[]));
    let parameter = scenario.ranked_inputs().into_iter().find(|input| matches!(input, Input::Parameter(_)));
    let scale = parameter
        .map(|input| adder(tr!("Scale a parameter"), "scale", &[("of", &model.input(input).name), ("by", "0.5")]));
    let healthy: Vec<usize> = model.groups()[0].compartments().filter(|&own| !model.is_infected(own)).collect();
    let to = healthy.last().filter(|_| healthy.len() > 1).map_or("-", |&to| &model.column(to).name);
    let from = &model.column(healthy.first().copied().unwrap_or(0)).name;
    let mover = adder(tr!("Move individuals"), "move", &[("of", from), ("to", to), ("share", "0.5")]);
    offers.chain(scale).chain([mover]).chain(close).collect()
}

fn results(context: Context<'_>) -> Result<Vec<Block>, Failure> {
    let Context { link, scenario, instance } = context;
    let (days, plain) = (scenario.days(), instance.without_measures());
    let effect = effect(instance, days)?;
    let with = &effect.with;
    let mut blocks = vec![Block::Tiles(tiles(context, &effect))];
    blocks.extend(notices(&effect.notes));
    for (place, measure) in instance.measures().iter().enumerate() {
        let spells: Vec<&Spell> = with.spells.iter().filter(|spell| spell.measure == place).collect();
        let name = title(scenario.model(), measure);
        blocks.push(Block::Aside(format!("{name}: {} {}", story(&spells), strength(context, measure))));
    }
    let Ok(effective) = effective::find(scenario, instance) else { return Ok(blocks) };
    let seasonal = has_seasons(&plain) == Ok(true);
    // R₀ is left out of the sentence, since the measures and not immunity may hold the number down.
    for mut block in effective_blocks(effective, link, f64::NAN, seasonal) {
        if let (Block::Chart(chart), Ok(plain)) = (&mut block, effective::find(scenario, &plain)) {
            let highest = highest_strain(&plain.strains);
            chart.traces.push(Trace::new(tr!("Without the measures"), Stroke::faint(), Shape::Ghost, plain.t, highest));
            chart.spans = with.spells.iter().map(|spell| (spell.from, spell.to)).collect();
        }
        blocks.push(block);
    }
    Ok(blocks)
}

fn tiles(Context { scenario, .. }: Context<'_>, effect: &Effect) -> Vec<Tile> {
    let Effect { with, without, .. } = effect;
    let amount = |amount: f64| people(amount, scenario.model().proportions());
    let averted = with.total_cases.zip(without.total_cases).map(|(after, before)| {
        let (span, total) = (format::duration(scenario.days()), amount(before));
        let change = if (before - after).abs() < 1e-7 * before { 0.0 } else { before - after };
        let title = match effect.notes.first() {
            _ if change < 0.0 => tr!("Extra cases"),
            Some(Note::Delayed { averted, .. }) if *averted <= 0.0 => tr!("Cases put off"),
            Some(Note::Delayed { .. } | Note::Unfinished { .. }) => tr!("Cases averted so far"),
            _ => tr!("Cases averted"),
        };
        tile(title, amount(change.abs()), &say!("Against {total} in {span} without the measures."))
    });
    let peak = with.peak.zip(without.peak).map(|(after, before)| {
        let remark =
            say!("On {}. Without the measures: {} on {}.", day(after.day), amount(before.value), day(before.day));
        let is_peak = with.course.plateau.is_none() && after.day < scenario.days() * (1.0 - 1e-6);
        tile(if is_peak { tr!("Peak") } else { tr!("Highest in this run") }, amount(after.value), &remark)
    });
    let r0 = effect.controlled_r0.clone().ok().flatten().map(|r0| {
        tile(
            tr!("R₀ with the measures"),
            format::reproduction(r0),
            tr!("It counts scalings that never end or come back every year."),
        )
    });
    [averted, peak, r0].into_iter().flatten().collect()
}

/// When a measure acted.
fn story(spells: &[&Spell]) -> String {
    let Some(first) = spells.first() else { return tr!("it never starts in this run.").into() };
    let moment = |day: f64| number(day, 4);
    let (from, to) = (moment(first.from), moment(first.to));
    let when = match first.to {
        f64::INFINITY => say!("from day {from} on."),
        end if end == first.from => say!("on day {from}."),
        _ => say!("from day {from} to day {to}."),
    };
    let repeats = (spells.len() > 1).then(|| say!(" It acts {} times in all.", spells.len()));
    let ran_out = spells
        .iter()
        .find(|spell| spell.ran_out)
        .map(|spell| say!(" On day {} no one is left to take it.", moment(spell.to)));
    [Some(when), repeats, ran_out].into_iter().flatten().collect()
}

fn strength(Context { scenario, instance, .. }: Context<'_>, measure: &Measure) -> String {
    let objects = match (&measure.action, measure.action.route()) {
        (Action::Scale(parameters), _) => parameter_list(scenario.model(), parameters),
        (_, route) => compartment_list(scenario.model(), route.unwrap_or_default().0),
    };
    match strength_needed(instance, measure) {
        Ok(Strength::Needless) => tr!("R₀ is not above 1 even without it.").into(),
        Ok(Strength::Factor(factor)) if factor < 1.0 => {
            say!(
                "Alone and kept up, it brings R₀ below 1 if it multiplies `{objects}` by less than {}.",
                number(factor, 3)
            )
        }
        Ok(Strength::Factor(factor)) => {
            say!(
                "Alone and kept up, it brings R₀ below 1 if it multiplies `{objects}` by more than {}.",
                number(factor, 3)
            )
        }
        Ok(Strength::Immune(share)) => {
            say!("Alone, it brings R₀ below 1 if it keeps more than {} of people immune.", percent(share))
        }
        Ok(Strength::Daily(share)) => {
            say!(
                "Alone and kept up, it brings R₀ below 1 if it moves more than {} of `{objects}` every day.",
                percent(share)
            )
        }
        Ok(_) => tr!("Alone, no strength of it brings R₀ below 1.").into(),
        Err(_) => String::new(),
    }
}
