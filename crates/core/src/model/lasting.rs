//! A model with mean years for its weather and without its one-off changes, for R₀ and the long run.
//!
//! Only `sin`, `cos`, `mod` and a curve that `repeats` can make something repeat. So in a model with a `period`, any
//! other use of `t`, such as a campaign from day 100, happens once, and is held at its value on day 0.

use crate::model::{Flow, Model, Weather};
use crate::numerics::graph::{Graph, Node, NodeId, Unary};
use std::sync::Arc;

struct Lasting(Option<Model>);
struct MeanYears(Option<Model>);

impl Model {
    /// `None` if no curve follows weather.
    pub(crate) fn with_mean_years(&self) -> Option<&Model> {
        let build = || {
            let mut model = self.follows_weather().then(|| self.clone())?;
            let weather: Vec<Weather> = model
                .curves
                .iter_mut()
                .filter_map(|curve| curve.weather.take())
                .collect();
            // A curve under weather is a choice between its record and what comes after, perhaps with a delay.
            let mean_year = |graph: &mut Graph, id: NodeId, _| {
                let Node::Select(_, recorded, _) = self.graph.node(id) else {
                    return None;
                };
                let Node::Table(index, delay) = self.graph.node(recorded) else {
                    return None;
                };
                let followed = weather
                    .iter()
                    .find(|weather| Arc::ptr_eq(&weather.record, self.graph.table(index)))?;
                Some(graph.look_up_earlier(&followed.mean_year, delay))
            };
            let flows = model.flows.iter_mut().map(|own| &mut own.rate);
            let places: Vec<&mut NodeId> = flows
                .chain(model.outputs.iter_mut().map(|own| &mut own.value))
                .collect();
            let roots: Vec<NodeId> = places.iter().map(|own| **own).collect();
            let copies = model.graph.copy_from(&self.graph, &roots, mean_year);
            places
                .into_iter()
                .zip(copies)
                .for_each(|(place, copy)| *place = copy);
            Some(model)
        };
        self.cache.get(|| MeanYears(build())).0.as_ref()
    }

    /// `None` if nothing in the model happens only once.
    pub(crate) fn without_one_offs(&self) -> Option<&Model> {
        let build = || {
            self.period?;
            let rates: Vec<NodeId> = self.flows.iter().map(|flow| flow.rate).collect();
            let mut graph = self.graph.clone();
            let lasting = graph.copy_from(&self.graph, &rates, |graph, id, _| {
                match self.graph.node(id) {
                    Node::Time => Some(NodeId::ZERO),
                    Node::Table(index, delay) if !self.graph.table(index).repeats() => Some(
                        graph.constant(
                            self.graph
                                .table(index)
                                .at(-self.graph.as_constant(delay).unwrap_or(0.0)),
                        ),
                    ),
                    Node::Table(..) | Node::Unary(Unary::Sin | Unary::Cos, _) => Some(id),
                    _ => self.graph.is_remainder(id).then_some(id),
                }
            });
            let flows = self
                .flows
                .iter()
                .zip(&lasting)
                .map(|(flow, &rate)| Flow {
                    rate,
                    ..flow.clone()
                })
                .collect();
            (lasting != rates).then(|| Model {
                flows,
                graph,
                ..self.clone()
            })
        };
        self.cache.get(|| Lasting(build())).0.as_ref()
    }
}
