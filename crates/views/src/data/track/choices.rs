//! The controls that choose what drifts, and what is already known.

use crate::data::surveillance::controls::incomplete_picker;
use crate::parts::fields::{number_field, picker, remove_key, set_key, tick_box};
use crate::parts::labels::input_option;
use denguelab_core::Input;
use denguelab_document::Block;
use denguelab_scenario::analyses::track::drifting_input;
use denguelab_scenario::data::Data;
use denguelab_scenario::keys;
use denguelab_words::tr;

pub fn block(data: Data<'_>) -> Block {
    let model = data.scenario.model();
    let options = data
        .scenario
        .ranked_inputs()
        .into_iter()
        .filter(|input| matches!(input, Input::Parameter(_)))
        .map(|input| input_option(model, input))
        .collect();
    let current = drifting_input(data).map_or("", |input| &model.input(input).name);
    let mut fields = vec![picker(
        tr!("Parameter that drifts"),
        keys::TRACK_NAME,
        options,
        current,
    )];
    // Each has its key, the value that a tick gives it, and its upper bound.
    let known_values = [
        (
            tr!("The share reported is known"),
            tr!("Share reported"),
            keys::FIT_REPORTING,
            "0.1",
            f64::INFINITY,
        ),
        (
            tr!("A survey gives the force of infection"),
            tr!("Force of infection, per year"),
            keys::TRACK_FORCE,
            "0.1",
            keys::MAX_FORCE,
        ),
    ];
    for (tick_label, label, key, first_value, max) in known_values {
        match data.scenario.settings().number(key) {
            Some(value) => fields.extend([
                tick_box(tick_label, true, vec![remove_key(key)]),
                number_field(label, label, key, value, (0.0, max)),
            ]),
            None => fields.push(tick_box(tick_label, false, vec![set_key(key, first_value)])),
        }
    }
    fields.push(incomplete_picker(data));
    let is_open = [
        keys::TRACK_NAME,
        keys::FIT_REPORTING,
        keys::TRACK_FORCE,
        keys::DATA_INCOMPLETE,
    ]
    .iter()
    .any(|key| data.link.get(key).is_some());
    Block::Folded(
        tr!("Choose what drifts and what is known").into(),
        is_open,
        vec![Block::Fields(fields)],
    )
}
