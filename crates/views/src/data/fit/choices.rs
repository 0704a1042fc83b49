//! The controls that choose what a fit estimates, and how.

use super::estimates::reporting_label;
use crate::data::compare::{model_options, start_field};
use crate::parts::fields::{
    POSITIVE, button_with_edits, empty_option, number_field, picker, picker_with_edits,
    remove_keys_where, row_heading, set_key, tick_box,
};
use crate::parts::labels::{input_label, input_list, label_with_symbol};
use denguelab_core::Input;
use denguelab_core::fit::Reporting;
use denguelab_document::{Block, Edits, Field};
use denguelab_scenario::data::{Data, Series, WORKED_EXAMPLE};
use denguelab_scenario::{FileSlot, Link, keys};
use denguelab_words::{say, tr};

/// How many inputs have a tick box even when they are not chosen.
const ALWAYS_LISTED_INPUTS: usize = 6;

pub fn block(data: Data<'_>, series: &Series) -> Block {
    let mut blocks = vec![
        Block::Fields(unknown_fields(data)),
        Block::Fields(method_fields(data, series)),
    ];
    let is_other_sample = data
        .sample_in(FileSlot::Cases)
        .is_some_and(|sample| !WORKED_EXAMPLE.contains(sample.id));
    if is_other_sample {
        blocks.push(Block::Fields(vec![worked_example_button(data.link)]));
    }
    let is_open = !data.is_automatic();
    Block::Folded(tr!("Choose what to estimate").into(), is_open, blocks)
}

fn worked_example_button(link: &Link) -> Field {
    let mut edits = remove_keys_where(link, |key| key != keys::LANG);
    for (key, value) in Link::parse(WORKED_EXAMPLE).pairs() {
        edits.push(set_key(key, value));
    }
    button_with_edits(tr!("See a worked example: Taiwan, 2015"), edits)
}

/// Writes the defaults of an automatic fit into the link, so that a first choice changes nothing
/// else.
fn pin_automatic_defaults(data: Data<'_>) -> Edits {
    let defaults = [
        (keys::FIT_START, keys::ESTIMATE),
        (keys::FIT_BACKGROUND, keys::ESTIMATE),
        (keys::FIT_REPORTING, keys::ESTIMATE),
        (keys::FIT_LIKELIHOOD, keys::QUASI_POISSON),
    ];
    let mut edits = Vec::new();
    for (key, value) in defaults {
        if data.is_automatic() && data.link.get(key).is_none() {
            edits.push(set_key(key, value));
        }
    }
    edits
}

/// The inputs without this one if they have it, and else with it at the end.
fn toggled(inputs: &[Input], input: Input) -> Vec<Input> {
    let mut toggled = inputs.to_vec();
    if inputs.contains(&input) {
        toggled.retain(|&other| other != input);
    } else {
        toggled.push(input);
    }
    toggled
}

/// A tick box for the first inputs and for each chosen one, and a picker for the rest.
fn unknown_fields(data: Data<'_>) -> Vec<Field> {
    let model = data.scenario.model();
    let free = data.free_inputs().unwrap_or_default();
    let mut fields = vec![row_heading(tr!("To estimate"))];
    let mut other_inputs = Vec::new();
    for (rank, input) in data.scenario.ranked_inputs().into_iter().enumerate() {
        let is_free = free.contains(&input);
        let new_list = input_list(model, &toggled(&free, input));
        if rank < ALWAYS_LISTED_INPUTS || is_free {
            let mut edits = pin_automatic_defaults(data);
            let value = Some(new_list).filter(|list| !list.is_empty());
            edits.push((keys::FIT_FREE.into(), value));
            fields.push(tick_box(
                &label_with_symbol(model.input(input)),
                is_free,
                edits,
            ));
        } else {
            other_inputs.push((new_list, input_label(model, input)));
        }
    }

    let reporting_is_free = matches!(data.reporting(), Reporting::Free(_));
    fields.extend([
        estimate_tick_box(
            tr!("Size on day 0"),
            keys::FIT_START,
            data.estimates(keys::FIT_START),
            keys::AS_GIVEN,
        ),
        estimate_tick_box(
            tr!("Constant background"),
            keys::FIT_BACKGROUND,
            data.estimates(keys::FIT_BACKGROUND),
            keys::AS_GIVEN,
        ),
        estimate_tick_box(
            reporting_label(data),
            keys::FIT_REPORTING,
            reporting_is_free,
            "1",
        ),
    ]);
    if !other_inputs.is_empty() {
        other_inputs.insert(0, empty_option(tr!("Choose…")));
        fields.push(picker_with_edits(
            tr!("Another"),
            keys::FIT_FREE,
            other_inputs,
            "",
            pin_automatic_defaults(data),
        ));
    }
    fields
}

/// A tick box that switches a key between `estimate` and `fixed_value`.
fn estimate_tick_box(label: &str, key: &str, is_estimated: bool, fixed_value: &str) -> Field {
    let value = if is_estimated {
        fixed_value
    } else {
        keys::ESTIMATE
    };
    tick_box(label, is_estimated, vec![set_key(key, value)])
}

/// The series to match, the likelihood, the first day, and the reporting fraction if it is fixed.
fn method_fields(data: Data<'_>, series: &Series) -> Vec<Field> {
    let model = data.scenario.model();
    let default_series = model.observable_name(model.observables()[0]);
    let matched_series = data.link.get(keys::FIT_TO).unwrap_or(default_series);
    let [negative_binomial, poisson, least_squares] = keys::LIKELIHOODS;
    let likelihoods = vec![
        (negative_binomial.into(), tr!("Negative binomial").into()),
        (poisson.into(), tr!("Poisson").into()),
        (least_squares.into(), tr!("Least squares").into()),
        (keys::QUASI_POISSON.into(), tr!("Quasi-Poisson").into()),
    ];
    let (likelihood_id, _) = data.likelihood();
    let mut fields = vec![
        picker(
            tr!("Output to fit"),
            keys::FIT_TO,
            model_options(model),
            matched_series,
        ),
        picker(
            tr!("Likelihood"),
            keys::FIT_LIKELIHOOD,
            likelihoods,
            likelihood_id,
        ),
        start_field(data, series),
    ];
    if let Reporting::Fixed(fraction) = data.reporting() {
        let label = reporting_label(data);
        let name = say!("{label}, fixed");
        fields.push(number_field(
            label,
            &name,
            keys::FIT_REPORTING,
            fraction,
            POSITIVE,
        ));
    }
    fields
}
