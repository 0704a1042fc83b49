//! The card of control measures, under the outbreak.

use super::{measure_row, measure_table};
use crate::parts::effective::effective_blocks;
use crate::parts::lines::highest_strain;
use crate::parts::{Context, no_forecast, notices, tile};
use denguelab_core::control::{Action, Effect, Measure, Spell, Strength};
use denguelab_core::{Failure, Note, has_seasons};
use denguelab_document::chart::{Shape, Stroke, Trace};
use denguelab_document::format::{self, number, percent};
use denguelab_document::words::{day, people};
use denguelab_document::{Block, Card, Field, Tile, Width, inert};
use denguelab_scenario::analyses::control::{effect, effects_alone, strength_needed};
use denguelab_scenario::analyses::effective;
use denguelab_scenario::page::names::{listed, measure_objects, measure_title};
use denguelab_scenario::page::strength;
use denguelab_scenario::{Level, Message, View, keys};
use denguelab_words::{say, tr};

pub fn card(context: Context<'_>) -> Option<Card> {
    let Context {
        scenario, instance, ..
    } = context;
    instance.measures().first()?;
    let rows: Vec<Block> = scenario
        .measures()
        .iter()
        .map(|(stem, measure)| Block::Fields(measure_row::fields(context, stem, measure)))
        .collect();
    // A measure that the user sets up has no use until its settings are seen.
    let is_open = scenario
        .measures()
        .iter()
        .any(|(_, measure)| measure.label.is_none());
    let settings =
        (!rows.is_empty()).then(|| Block::Folded(tr!("Exact settings").into(), is_open, rows));
    let results = results(context)
        .unwrap_or_else(|failure| vec![Block::Notice(scenario.explain(failure.into()))]);
    let blocks = way_to_fit(context)
        .into_iter()
        .flatten()
        .chain(settings)
        .chain(results)
        .chain([no_forecast()])
        .collect();
    Some(Card::new(
        "control",
        tr!("Control measures"),
        Width::Full,
        blocks,
    ))
}

/// The figures here are of the model's own people, which would be taken for those of a fitted outbreak.
fn way_to_fit(Context { link, scenario, .. }: Context<'_>) -> Option<[Block; 2]> {
    scenario
        .measures()
        .iter()
        .find(|own| scenario.is_what_if(own.0) && link.get(keys::SOURCES[0]).is_some())?;
    let text = tr!(
        "These figures are of the model's own people, at the sliders' values. They are not reported cases."
    );
    let edits = [(keys::VIEW, View::Data.id()), (keys::DATA_PICTURE, "fit")];
    let edits = edits
        .map(|(key, value)| (key.into(), Some(value.into())))
        .into();
    let button = Field::Button {
        label: tr!("See the what-if of the fitted outbreak").into(),
        edits,
    };
    Some([
        Block::Notice(Message::new(Level::Warning, text)),
        Block::Fields(vec![button]),
    ])
}

fn results(context: Context<'_>) -> Result<Vec<Block>, Failure> {
    let Context {
        link,
        scenario,
        instance,
    } = context;
    let (days, plain) = (scenario.days(), instance.without_measures());
    let effect = effect(instance, days)?;
    let with = &effect.with;
    let mut blocks = match &effects_alone(instance, days)?[..] {
        [] => [Block::Tiles(tiles(context, &effect))]
            .into_iter()
            .chain(notices(&effect.notes))
            .collect(),
        alone => measure_table::blocks(context, alone, &effect),
    };
    for (place, measure) in instance.measures().iter().enumerate() {
        let spells: Vec<&Spell> = with
            .spells
            .iter()
            .filter(|spell| spell.measure == place)
            .collect();
        let name = inert(&measure_title(scenario.model(), measure));
        blocks.push(Block::Aside(format!(
            "{name}: {} {}",
            story(&spells),
            needed_strength(context, measure)
        )));
    }
    let Ok(effective) = effective::find(scenario, instance) else {
        return Ok(blocks);
    };
    let seasonal = has_seasons(&plain) == Ok(true);
    // R₀ is left out of the sentence, since the measures and not immunity may hold the number down.
    for mut block in effective_blocks(effective, (link, scenario.first_date()), f64::NAN, seasonal)
    {
        if let (Block::Chart(chart), Ok(plain)) = (&mut block, effective::find(scenario, &plain)) {
            let highest = highest_strain(&plain.strains);
            chart.traces.push(Trace::new(
                tr!("Without the measures"),
                Stroke::faint(),
                Shape::Ghost,
                plain.t,
                highest,
            ));
            chart.spans = with
                .spells
                .iter()
                .map(|spell| (spell.from, spell.to))
                .collect();
        }
        blocks.push(block);
    }
    Ok(blocks)
}

fn tiles(Context { scenario, .. }: Context<'_>, effect: &Effect) -> Vec<Tile> {
    let Effect { with, without, .. } = effect;
    let amount = |amount: f64| people(amount, scenario.model().proportions());
    let averted = with
        .total_cases
        .zip(without.total_cases)
        .map(|(after, before)| {
            let (span, total) = (format::duration(scenario.days()), amount(before));
            let change = if (before - after).abs() < 1e-7 * before {
                0.0
            } else {
                before - after
            };
            let title = match effect.notes.first() {
                _ if change < 0.0 => tr!("Extra cases"),
                Some(Note::Delayed { averted, .. }) if *averted <= 0.0 => tr!("Cases put off"),
                Some(Note::Delayed { .. } | Note::Unfinished { .. }) => tr!("Cases averted so far"),
                _ => tr!("Cases averted"),
            };
            tile(
                title,
                amount(change.abs()),
                &say!("Against {total} in {span} without the measures."),
            )
        });
    let peak = with.peak.zip(without.peak).map(|(after, before)| {
        let remark = say!(
            "On {}. Without the measures: {} on {}.",
            day(after.day),
            amount(before.value),
            day(before.day)
        );
        let is_peak = with.course.plateau.is_none() && after.day < scenario.days() * (1.0 - 1e-6);
        tile(
            if is_peak {
                tr!("Peak")
            } else {
                tr!("Highest in this run")
            },
            amount(after.value),
            &remark,
        )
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
    let Some(first) = spells.first() else {
        return tr!("it never starts in this run.").into();
    };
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
    [Some(when), repeats, ran_out]
        .into_iter()
        .flatten()
        .collect()
}

/// How strong it must be to bring R₀ to 1, in the words of its slider.
fn needed_strength(
    Context {
        scenario, instance, ..
    }: Context<'_>,
    measure: &Measure,
) -> String {
    let slider = strength(instance, measure);
    let ((offset, scale), label) = (slider.gauge.offset_and_factor(), inert(&slider.label));
    match strength_needed(instance, measure) {
        Ok(Strength::Needless) => tr!("R₀ is not above 1 even without it.").into(),
        Ok(Strength::Factor(factor)) => {
            let limit =
                number(offset + scale * factor, 3) + slider.gauge.unit().unwrap_or_default();
            if (factor < 1.0) == (scale < 0.0) {
                say!("Alone and kept up, it brings R₀ below 1 if “{label}” is above {limit}.")
            } else {
                say!("Alone and kept up, it brings R₀ below 1 if “{label}” is below {limit}.")
            }
        }
        Ok(Strength::Immune(share)) => {
            say!(
                "Alone, it brings R₀ below 1 if it keeps more than {} of people immune.",
                percent(share)
            )
        }
        Ok(Strength::Daily(share)) => {
            let objects = inert(&listed(&measure_objects(scenario.model(), measure)));
            say!(
                "Alone and kept up, it brings R₀ below 1 if it reaches more than {} of “{objects}” every day.",
                percent(share)
            )
        }
        Ok(Strength::Release(least)) => {
            say!(
                "The least that lasts is “{label}” = {}. Any less is lost once the releases end.",
                number(least, 3)
            )
        }
        Ok(_) if matches!(measure.action, Action::Add(_)) => String::new(),
        Ok(_) => tr!("Alone, no strength of it brings R₀ below 1.").into(),
        Err(_) => String::new(),
    }
}
