//! A model with mean years for its weather and without its one-off changes, for R₀ and the long
//! run.
//!
//! Only `sin`, `cos`, `mod` and a curve that `repeats` can make something repeat. So in a model
//! with a `period`, any other use of `t`, such as a campaign from day 100, happens once, and is
//! held at its value on day 0.

use crate::model::{Model, Weather};
use crate::numerics::graph::{Graph, Node, NodeId, Unary};
use std::sync::Arc;

impl Model {
    /// The model with each weather record replaced by its mean year; `None` if it has no weather.
    pub(super) fn with_mean_years(&self) -> Option<&Model> {
        struct MeanYears(Option<Model>);
        let MeanYears(model) = self.cache.get(|| MeanYears(replace_weather(self)));
        model.as_ref()
    }

    /// The model with its one-off changes held as on day 0; `None` if it has none.
    pub(super) fn without_one_offs(&self) -> Option<&Model> {
        struct WithoutOneOffs(Option<Model>);
        let WithoutOneOffs(model) = self.cache.get(|| WithoutOneOffs(freeze_one_offs(self)));
        model.as_ref()
    }
}

fn replace_weather(original: &Model) -> Option<Model> {
    if !original.follows_weather() {
        return None;
    }
    let mut model = original.clone();
    let weathers: Vec<Weather> = model
        .curves
        .iter_mut()
        .filter_map(|curve| curve.weather.take())
        .collect();

    let mut roots = model.flow_rate_nodes();
    roots.extend(model.outputs.iter().map(|output| output.value));
    let copies = model
        .graph
        .copy_from(&original.graph, &roots, |graph, id, _| {
            mean_year_node(graph, &original.graph, id, &weathers)
        });
    let (rates, output_values) = copies.split_at(model.flows.len());
    set_flow_rates(&mut model, rates);
    for (output, &value) in model.outputs.iter_mut().zip(output_values) {
        output.value = value;
    }
    Some(model)
}

/// A curve that follows weather is a choice between its record and what comes after, perhaps with a
/// delay. If `id` is such a choice, this adds the node that reads the mean year with that delay.
fn mean_year_node(
    graph: &mut Graph,
    original: &Graph,
    id: NodeId,
    weathers: &[Weather],
) -> Option<NodeId> {
    let Node::Select(_, recorded, _) = original.node(id) else {
        return None;
    };
    let Node::Table(index, delay) = original.node(recorded) else {
        return None;
    };
    let weather = weathers
        .iter()
        .find(|weather| Arc::ptr_eq(&weather.record, original.table(index)))?;
    Some(graph.look_up_delayed(&weather.mean_year, delay))
}

fn freeze_one_offs(original: &Model) -> Option<Model> {
    original.period?;
    let rates = original.flow_rate_nodes();
    let mut graph = original.graph.clone();
    let frozen_rates = graph.copy_from(&original.graph, &rates, |graph, id, _| {
        frozen_node(graph, &original.graph, id)
    });
    if frozen_rates == rates {
        return None;
    }
    let mut model = Model {
        graph,
        ..original.clone()
    };
    set_flow_rates(&mut model, &frozen_rates);
    Some(model)
}

/// Time, or a table that does not repeat, becomes its value on day 0. A periodic node stays exactly
/// as it is, with its original arguments. `None` for any other node, which is copied as usual.
fn frozen_node(graph: &mut Graph, original: &Graph, id: NodeId) -> Option<NodeId> {
    match original.node(id) {
        Node::Time => Some(NodeId::ZERO),
        Node::Table(index, delay) if !original.table(index).repeats() => {
            let delay = original.as_constant(delay).unwrap_or(0.0);
            Some(graph.constant(original.table(index).at(-delay)))
        }
        Node::Table(..) | Node::Unary(Unary::Sin | Unary::Cos, _) => Some(id),
        _ => original.is_remainder(id).then_some(id),
    }
}

fn set_flow_rates(model: &mut Model, rates: &[NodeId]) {
    for (flow, &rate) in model.flows.iter_mut().zip(rates) {
        flow.rate = rate;
    }
}
