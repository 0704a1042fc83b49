//! The variational equations of a model, built from its expression graph for any values.
//!
//! The state, the parameters and the results of each tape come in blocks of equal length: first the
//! values, and then their derivatives along each direction.

use super::direction::Direction;
use super::error::Obstacle;
use crate::model::{Action, Input, Instance, Measure, Model};
use crate::numerics::graph::{Binary, Graph, Node, NodeId, Tangent, Tape};
use crate::numerics::ode::VectorField;
use crate::run::equations::gradual_moves;
use std::sync::{Arc, Mutex, PoisonError};

/// The most sets of equations that a model keeps. A fit needs a few at a time.
const MOST_KEPT: usize = 8;

/// All that decides the form of the equations, apart from the model.
#[derive(Clone, PartialEq)]
pub struct Structure {
    moves: Vec<Action>,
    has_declared_measures: bool,
    /// Whether each parameter, and then each initial value, is set and so ignores its definition.
    pub is_set: Vec<bool>,
    /// The parameters that each direction shifts.
    shifted: Vec<Vec<usize>>,
    /// The columns that are sampled.
    columns: Vec<usize>,
    /// Whether the solver may use Taylor series.
    pub has_series: bool,
}

pub struct Equations {
    pub structure: Structure,
    /// The length of a block of the state: the compartments, the tallies and the count of cases.
    pub state_count: usize,
    /// The length of a block of the parameters: the model's, and the rate of each gradual move.
    pub parameter_count: usize,
    pub field: VectorField,
    pub columns: Arc<Tape>,
    /// The derivatives of the definitions of the parameters, of the initial values and of the
    /// declared measures' sizes. It has no block of values.
    pub definitions: Arc<Tape>,
    /// A result that is above zero on a kink of the rates, and then the divisors that move. A rate
    /// such as `abs(x)/x` jumps where one of those changes sign.
    pub hazards: Arc<Tape>,
    pub has_kinks: bool,
}

struct Kept {
    structure: Structure,
    equations: Result<Arc<Equations>, Obstacle>,
}

/// The equations that a model needed last, the newest at the end.
#[derive(Default)]
struct RecentEquations(Mutex<Vec<Kept>>);

impl Structure {
    /// In a run that `is_resumed`, the state is given and follows no definition.
    pub fn new(
        instance: &Instance<'_>,
        directions: &[Direction],
        columns: &[usize],
        is_resumed: bool,
    ) -> Self {
        let is_set = |input: Input| {
            instance.is_set(input) || (is_resumed && matches!(input, Input::Initial(_)))
        };
        Self {
            moves: gradual_moves(instance.measures()),
            has_declared_measures: instance.has_declared_measures(),
            is_set: instance.model().inputs().map(is_set).collect(),
            shifted: directions.iter().map(shifted_parameters).collect(),
            columns: columns.to_vec(),
            has_series: true,
        }
    }

    /// The equations of this structure, from the model's cache if they are there.
    pub fn equations(self, model: &Model) -> Result<Arc<Equations>, Obstacle> {
        let RecentEquations(recent) = model.cache.get(RecentEquations::default);
        let mut recent = recent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(kept) = recent.iter().find(|kept| kept.structure == self) {
            return kept.equations.clone();
        }
        if recent.len() == MOST_KEPT {
            recent.remove(0);
        }
        let equations = Builder::new(model, &self).build().map(Arc::new);
        recent.push(Kept {
            structure: self,
            equations: equations.clone(),
        });
        equations
    }
}

fn shifted_parameters(direction: &Direction) -> Vec<usize> {
    let mut parameters = Vec::new();
    for &(input, _) in &direction.shifts {
        if let Input::Parameter(index) = input {
            parameters.push(index);
        }
    }
    parameters
}

/// The numbers of a measure that say when it acts.
fn timing_nodes(measure: &Measure<NodeId>) -> impl Iterator<Item = NodeId> {
    let (_, start) = measure.start;
    let end = measure.end.map(|(_, days)| days);
    [Some(start), end, measure.every, measure.times]
        .into_iter()
        .flatten()
}

/// One direction, as its block and the parameters whose derivatives can differ from zero.
struct Moving {
    block: usize,
    parameters: Vec<bool>,
}

struct Builder<'a> {
    model: &'a Model,
    structure: &'a Structure,
    declared_measures: &'a [Measure<NodeId>],
    graph: Graph,
    rates: Vec<NodeId>,
    parameter_count: usize,
}

impl<'a> Builder<'a> {
    fn new(model: &'a Model, structure: &'a Structure) -> Self {
        let mut graph = model.graph.clone();
        Self {
            model,
            structure,
            declared_measures: if structure.has_declared_measures {
                &model.measures
            } else {
                &[]
            },
            rates: model.run_rates(&mut graph, &structure.moves),
            graph,
            parameter_count: model.parameters.len() + structure.moves.len(),
        }
    }

    fn build(mut self) -> Result<Equations, Obstacle> {
        let plain_rates = self.rates.clone();
        let plain_columns = self.column_nodes();
        let plain_definitions = self.definition_nodes();
        let mut rates = plain_rates.clone();
        let mut columns = plain_columns.clone();
        let mut definitions = Vec::new();
        let mut kink = NodeId::ZERO;
        let mut divisors = Vec::new();
        for direction in 0..self.structure.shifted.len() {
            let moving = self.moving(direction);
            self.check_timing(&moving)?;
            self.check_solved_parameters(&moving)?;
            for tangent in self.tangents(&plain_rates, &moving) {
                if tangent.may_jump {
                    return Err(Obstacle::Discontinuity);
                }
                rates.push(tangent.derivative);
                kink = self.graph.add(kink, tangent.kink);
            }
            columns.extend(self.derivatives_or_nan(&plain_columns, &moving));
            definitions.extend(self.derivatives_or_nan(&plain_definitions, &moving));
            divisors.extend(self.moving_divisors(&moving));
        }
        divisors.sort_unstable();
        divisors.dedup();
        let hazards = [vec![kink], divisors].concat();

        let block_count = 1 + self.structure.shifted.len();
        let tape = |roots: &[NodeId]| Tape::new(&self.graph, roots, rates.len());
        let mut field = VectorField::new(&self.graph, &rates, block_count * self.parameter_count);
        if self.structure.has_series {
            field = field.with_series_or_startup();
        }
        Ok(Equations {
            structure: self.structure.clone(),
            state_count: plain_rates.len(),
            parameter_count: self.parameter_count,
            field: field.compiled(),
            columns: tape(&columns),
            definitions: tape(&definitions),
            hazards: tape(&hazards),
            has_kinks: kink != NodeId::ZERO,
        })
    }

    fn tangents(&mut self, roots: &[NodeId], moving: &Moving) -> Vec<Tangent> {
        let first_state = moving.block * self.rates.len();
        let first_parameter = moving.block * self.parameter_count;
        self.graph.tangents(roots, |node| match node {
            Node::State(index) => Some(Node::State(first_state + index)),
            Node::Param(index) if moving.parameters[index] => {
                Some(Node::Param(first_parameter + index))
            }
            _ => None,
        })
    }

    fn derivatives_or_nan(&mut self, roots: &[NodeId], moving: &Moving) -> Vec<NodeId> {
        self.tangents(roots, moving)
            .into_iter()
            .map(|tangent| self.graph.derivative_or_nan(tangent))
            .collect()
    }

    fn moves(&mut self, root: NodeId, moving: &Moving) -> bool {
        !self.tangents(&[root], moving)[0].is_zero()
    }

    fn column_nodes(&mut self) -> Vec<NodeId> {
        let state_count = self.model.state_count();
        let node_of = |&column: &usize| match column.checked_sub(state_count) {
            Some(output) => self.model.outputs[output].value,
            None => self.graph.insert(Node::State(column)),
        };
        self.structure.columns.iter().map(node_of).collect()
    }

    /// The definitions of the inputs, with zero for those that are set, and then the sizes of the
    /// declared measures.
    fn definition_nodes(&self) -> Vec<NodeId> {
        let parameters = self.model.parameters.iter();
        let of_parameters = parameters.map(|parameter| parameter.definition);
        let of_inputs = of_parameters.chain(self.model.initial_nodes());
        let mut nodes = Vec::new();
        for (definition, &is_set) in of_inputs.zip(&self.structure.is_set) {
            nodes.push(if is_set { NodeId::ZERO } else { definition });
        }
        nodes.extend(self.declared_measures.iter().map(|measure| measure.size));
        nodes
    }

    /// What a direction shifts, and all that follows it through definitions and measures.
    fn moving(&mut self, direction: usize) -> Moving {
        let mut moving = Moving {
            block: 1 + direction,
            parameters: vec![false; self.parameter_count],
        };
        let mut reached = self.structure.shifted[direction].clone();
        loop {
            for &parameter in &reached {
                moving.parameters[parameter] = true;
            }
            reached = self.followers(&moving);
            reached.retain(|&parameter| !moving.parameters[parameter]);
            if reached.is_empty() {
                return moving;
            }
        }
    }

    /// The parameters whose definitions move, and those that a measure of moving size acts through.
    fn followers(&mut self, moving: &Moving) -> Vec<usize> {
        let tangents = self.tangents(&self.definition_nodes(), moving);
        let mut followers: Vec<usize> = (0..self.model.parameters.len())
            .filter(|&parameter| !tangents[parameter].is_zero())
            .collect();
        let sizes = &tangents[self.structure.is_set.len()..];
        let mut move_rate = self.model.parameters.len();
        for (measure, size) in self.declared_measures.iter().zip(sizes) {
            match &measure.action {
                _ if size.is_zero() => {}
                Action::Scale(parameters) => followers.extend(parameters),
                _ if measure.is_gradual() => followers.push(move_rate),
                _ => {}
            }
            move_rate += usize::from(measure.is_gradual());
        }
        followers
    }

    fn check_timing(&mut self, moving: &Moving) -> Result<(), Obstacle> {
        let mut timings = self.declared_measures.iter().flat_map(timing_nodes);
        if timings.any(|node| self.moves(node, moving)) {
            return Err(Obstacle::MeasureTiming);
        }
        Ok(())
    }

    fn check_solved_parameters(&mut self, moving: &Moving) -> Result<(), Obstacle> {
        for (index, parameter) in self.model.parameters.iter().enumerate() {
            if let Some(equation) = &parameter.equation
                && !self.structure.is_set[index]
            {
                let mut others = equation.parameters().filter(|&other| other != index);
                let has_moving_root = others.any(|other| moving.parameters[other]);
                if has_moving_root || self.moves(parameter.definition, moving) {
                    return Err(Obstacle::SolvedParameter);
                }
            }
        }
        Ok(())
    }

    /// The divisors in the rates that both change during a run and move with a direction.
    fn moving_divisors(&mut self, moving: &Moving) -> Vec<NodeId> {
        let mut divisors = Vec::new();
        for id in self.graph.reachable(&self.rates) {
            if let Node::Binary(Binary::Div, _, divisor) = self.graph.node(id)
                && self.graph.dependencies(divisor).varies()
            {
                divisors.push(divisor);
            }
        }
        let tangents = self.tangents(&divisors, moving);
        std::iter::zip(divisors, tangents)
            .filter_map(|(divisor, tangent)| (!tangent.is_zero()).then_some(divisor))
            .collect()
    }
}
