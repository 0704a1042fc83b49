//! What is estimated, and how.

use super::estimates::reporting_label;
use crate::data::common::worked_example;
use crate::data::compare::{model_options, start_field};
use crate::parts::fields::{number_field, pick, tick, words};
use crate::parts::labels::{input_option, labelled};
use denguelab_core::Input;
use denguelab_core::fit::Reporting;
use denguelab_document::{Block, Edits, Field};
use denguelab_scenario::data::{Data, Series, WORKED_EXAMPLE};
use denguelab_scenario::keys;
use denguelab_words::{say, tr};

/// Inputs that have a tick box before any is chosen.
const FIRST_TICKS: usize = 6;

pub fn block(data: Data<'_>, series: &Series) -> Block {
    let mut blocks = vec![
        Block::Fields(unknowns(data)),
        Block::Fields(settings(data, series)),
    ];
    blocks.extend(
        data.sample(0)
            .filter(|own| !WORKED_EXAMPLE.contains(own.id))
            .map(|_| worked_example(data.link)),
    );
    Block::Folded(
        tr!("Choose what to estimate").into(),
        !data.is_automatic(),
        blocks,
    )
}

/// What a fit with no choices takes for granted, written out so that one choice changes nothing else.
fn written_out(data: Data<'_>) -> Edits {
    let estimated = [keys::FIT_START, keys::FIT_BACKGROUND, keys::FIT_REPORTING]
        .map(|key| (key, keys::ESTIMATE));
    let all = estimated
        .into_iter()
        .chain([(keys::FIT_LIKELIHOOD, keys::QUASI_POISSON)]);
    let unwritten = all.filter(|(key, _)| data.is_automatic() && data.link.get(key).is_none());
    unwritten
        .map(|(key, value)| (key.into(), Some(value.into())))
        .collect()
}

/// A tick box for the first inputs and for each chosen one, and a picker for the rest.
fn unknowns(data: Data<'_>) -> Vec<Field> {
    let (model, free) = (
        data.scenario.model(),
        data.free_inputs().unwrap_or_default(),
    );
    let toggled = |input: Input| {
        let inputs = free
            .iter()
            .copied()
            .filter(|&own| own != input)
            .chain((!free.contains(&input)).then_some(input));
        inputs
            .map(|own| model.input(own).name.as_str())
            .collect::<Vec<_>>()
            .join(",")
    };
    let mut fields = vec![words(tr!("To estimate"), true)];
    let mut others = vec![(String::new(), tr!("Choose…").to_owned())];
    for (place, input) in data.scenario.ranked_inputs().into_iter().enumerate() {
        let (list, is_on) = (toggled(input), free.contains(&input));
        if place < FIRST_TICKS || is_on {
            let edits = [
                written_out(data),
                vec![(
                    keys::FIT_FREE.into(),
                    Some(list).filter(|own| !own.is_empty()),
                )],
            ];
            fields.push(Field::Tick {
                label: labelled(model.input(input)),
                is_on,
                edits: edits.concat(),
            });
        } else {
            others.push((list, input_option(model, input).1));
        }
    }
    for (label, key) in [
        (tr!("Size on day 0"), keys::FIT_START),
        (tr!("Steady background"), keys::FIT_BACKGROUND),
    ] {
        let is_on = data.estimates(key);
        fields.push(tick(
            label,
            is_on,
            key,
            Some(if is_on {
                keys::AS_GIVEN
            } else {
                keys::ESTIMATE
            }),
        ));
    }
    let is_free = matches!(data.reporting(), Reporting::Free(_));
    fields.push(tick(
        reporting_label(data),
        is_free,
        keys::FIT_REPORTING,
        Some(if is_free { "1" } else { keys::ESTIMATE }),
    ));
    fields.extend((others.len() > 1).then(|| Field::Pick {
        label: tr!("Another").into(),
        key: keys::FIT_FREE.into(),
        options: others,
        current: String::new(),
        also: written_out(data),
    }));
    fields
}

fn settings(data: Data<'_>, series: &Series) -> Vec<Field> {
    let model = data.scenario.model();
    let matched = data
        .link
        .get(keys::FIT_TO)
        .unwrap_or(model.observable_name(model.observables()[0]));
    let names = [
        tr!("Negative binomial"),
        tr!("Poisson"),
        tr!("Least squares"),
        tr!("Quasi-Poisson"),
    ];
    let likelihoods = keys::LIKELIHOODS
        .into_iter()
        .chain([keys::QUASI_POISSON])
        .zip(names);
    let likelihoods = likelihoods
        .map(|(id, text)| (id.into(), text.into()))
        .collect();
    let mut fields = vec![
        pick(tr!("Match"), keys::FIT_TO, model_options(model), matched),
        pick(
            tr!("Likelihood"),
            keys::FIT_LIKELIHOOD,
            likelihoods,
            data.likelihood().0,
        ),
        start_field(data, series),
    ];
    if let Reporting::Fixed(share) = data.reporting() {
        let label = reporting_label(data);
        fields.push(number_field(
            label,
            &say!("{label}, fixed"),
            keys::FIT_REPORTING,
            share,
            (0.0, f64::INFINITY),
        ));
    }
    fields
}
