//! A model without its one-off changes, for R₀ and the long run.
//!
//! Only `sin`, `cos` and `mod` can make something repeat. So in a model with a `period`, any other use of
//! `t`, such as a campaign from day 100, happens once, and is held at its value on day 0.

use crate::model::{Flow, Model};
use crate::numerics::graph::{Node, NodeId, Unary};

struct Lasting(Option<Model>);

impl Model {
    /// `None` if nothing in the model happens only once.
    pub(crate) fn without_one_offs(&self) -> Option<&Model> {
        let build = || {
            self.period?;
            let rates: Vec<NodeId> = self.flows.iter().map(|flow| flow.rate).collect();
            let mut graph = self.graph.clone();
            let lasting = graph.copy_from(&self.graph, &rates, |_, id, _| match self.graph.node(id) {
                Node::Time => Some(NodeId::ZERO),
                Node::Unary(Unary::Sin | Unary::Cos, _) => Some(id),
                _ => self.graph.is_remainder(id).then_some(id),
            });
            let flows = self.flows.iter().zip(&lasting).map(|(flow, &rate)| Flow { rate, ..flow.clone() }).collect();
            (lasting != rates).then(|| Model { flows, graph, ..self.clone() })
        };
        self.cache.get(|| Lasting(build())).0.as_ref()
    }
}
