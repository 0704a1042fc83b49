//! The necessary conditions of optimal control (Pontryagin et al. 1962), as a paper prints them.
//! They are given only if they agree with differences of the numerical Hamiltonian.

use super::algebra::{Algebra, Atom, AtomId, LetDefinition, Product, Symbol};
use super::writing::{DIGITS, Writer, symbol_name, unused_letter};
use crate::analysis::control::{ControlProblem, Objective};
use crate::language::Symbolic;
use crate::model::{Input, Instance, Model};
use crate::numerics::graph::{Binary, Graph, Node, NodeId, Unary};
use rustc_hash::FxHashMap;

const MAX_COMPARTMENTS: usize = 24;
/// The most names and numbers in all the equations.
const MAX_SIZE: usize = 4000;
/// The time of the check, in days, and the relative step of its differences.
const CHECK_DAY: f64 = 17.3;
const STEP: f64 = 1e-5;

/// Every right side is a list of terms to add.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pontryagin {
    pub hamiltonian: Vec<Symbolic>,
    pub adjoints: Vec<AdjointEquation>,
    pub stationarity: Vec<Stationarity>,
    /// The name of each budget's Lagrange multiplier.
    pub multipliers: Vec<String>,
    /// The `let`s that those use.
    pub names: Vec<(String, Symbolic)>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AdjointEquation {
    pub compartment: usize,
    pub name: String,
    /// Minus the Hamiltonian's derivative by the compartment.
    pub rate: Vec<Symbolic>,
}

/// The Hamiltonian's derivative by one control.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stationarity {
    pub parameter: usize,
    pub derivative: Vec<Symbolic>,
}

/// The Hamiltonian is the sum of these.
struct WeightedRate {
    weight: Product,
    rate: NodeId,
}

/// `None` for the peak, which is no integral; with measures; with an `if` or a table in a rate; and
/// for a model too large to read.
pub fn pontryagin(problem: &ControlProblem<'_>) -> Option<Pontryagin> {
    let model = problem.instance.model();
    let size = model.compartments.len();
    if size > MAX_COMPARTMENTS || !problem.instance.measures().is_empty() {
        return None;
    }
    let inside_ranges: Vec<(Input, f64)> = problem
        .controls
        .iter()
        .map(|control| (Input::Parameter(control.parameter), control.value(0.37)))
        .collect();
    let instance = problem.instance.with_all(&inside_ranges).ok()?;
    let mut exact = ExactTranslator::new(&instance);
    let letter = unused_letter(model, &["lambda", "p", "xi", "zeta", "q"]);
    let adjoints: Vec<Product> = (1..=size)
        .map(|number| exact.further_symbol(format!("{letter}_{number}")))
        .collect();

    let mut running_cost = Vec::new();
    let rate = tally_rate(model, &mut exact.graph, problem.objective)?;
    running_cost.push(WeightedRate {
        weight: Product::constant(1.0),
        rate,
    });
    let letter = unused_letter(model, &["nu", "rho", "kappa", "chi"]);
    let multipliers: Vec<String> = (1..=problem.budgets.len())
        .map(|number| format!("{letter}_{number}"))
        .collect();
    for (budget, name) in problem.budgets.iter().zip(&multipliers) {
        let rate = tally_rate(model, &mut exact.graph, Objective::Column(budget.column))?;
        running_cost.push(WeightedRate {
            weight: exact.further_symbol(name.clone()),
            rate,
        });
    }
    let mut hamiltonian = exact.terms(&running_cost)?;
    for (compartment, adjoint) in adjoints.iter().enumerate() {
        let mut terms = Vec::new();
        for flow in model
            .flows
            .iter()
            .filter(|flow| flow.to == Some(compartment))
        {
            terms.push(exact.rate(flow.rate)?);
        }
        for flow in model
            .flows
            .iter()
            .filter(|flow| flow.from == Some(compartment))
        {
            terms.push(exact.rate(flow.rate)?.negated());
        }
        let net_rate = if terms.len() > 1 {
            exact.algebra.bracketed_sum(terms)
        } else {
            exact.algebra.plain_sum(&terms)
        };
        hamiltonian.push(adjoint.times(&net_rate));
    }

    // By flows, each derivative has the familiar differences of two adjoints.
    let mut parts = running_cost;
    for flow in &model.flows {
        let [from, to] = [flow.from, flow.to]
            .map(|end| end.map_or(Product::constant(0.0), |end| adjoints[end].clone()));
        parts.push(WeightedRate {
            weight: exact.algebra.plain_sum(&[to, from.negated()]),
            rate: flow.rate,
        });
    }
    let mut derivatives = Vec::new();
    for input in (0..size)
        .map(Input::Initial)
        .chain(inside_ranges.iter().map(|&(input, _)| input))
    {
        derivatives.push(exact.checked_derivative(&parts, input)?);
    }
    let all_terms = || hamiltonian.iter().chain(derivatives.iter().flatten());
    if exact.algebra.total_size(all_terms()) > MAX_SIZE {
        return None;
    }

    let ExactTranslator {
        algebra,
        aliases,
        lets,
        ..
    } = &exact;
    let writer = Writer {
        algebra,
        model,
        digits: DIGITS,
        aliases,
    };
    let write = |terms: &[Product], sign: f64| {
        terms
            .iter()
            .filter(|term| !term.is_zero())
            .map(|term| writer.write(&term.scaled(sign)))
            .collect()
    };
    let mut names = Vec::new();
    for id in algebra.atoms_in(all_terms(), lets) {
        if let Atom::Symbol(symbol) = *algebra.atom(id)
            && let Some(definition) = algebra.definition(id, lets)
        {
            names.push((symbol_name(model, symbol).into(), writer.write(definition)));
        }
    }
    let adjoint_equation = |compartment: usize| AdjointEquation {
        compartment,
        name: writer.write(&adjoints[compartment]).to_string(),
        rate: write(&derivatives[compartment], -1.0),
    };
    let by_controls = problem.controls.iter().zip(&derivatives[size..]);
    Some(Pontryagin {
        hamiltonian: write(&hamiltonian, 1.0),
        adjoints: (0..size).map(adjoint_equation).collect(),
        stationarity: by_controls
            .map(|(control, terms)| Stationarity {
                parameter: control.parameter,
                derivative: write(terms, 1.0),
            })
            .collect(),
        multipliers,
        names,
    })
}

fn tally_rate(model: &Model, graph: &mut Graph, objective: Objective) -> Option<NodeId> {
    let state = match objective {
        Objective::Cases => model.cases_state(),
        Objective::Column(column) => column,
        Objective::Peak => return None,
    };
    let declared = model.tallies.get(state - model.compartments.len());
    Some(declared.map_or_else(|| model.incidence(graph), |tally| tally.rate))
}

/// Translates expressions as they are, at any state and time, and keeps the names of `let`s.
struct ExactTranslator<'a> {
    instance: &'a Instance<'a>,
    graph: Graph,
    algebra: Algebra,
    /// The state of the check.
    state: Vec<f64>,
    time: Product,
    aliases: Vec<(AtomId, String)>,
    lets: Vec<LetDefinition>,
    translated: FxHashMap<NodeId, Product>,
}

impl<'a> ExactTranslator<'a> {
    fn new(instance: &'a Instance<'a>) -> Self {
        let model = instance.model();
        let initial = &instance.initial()[..model.compartments.len()];
        let mean = initial.iter().sum::<f64>() / initial.len() as f64;
        let mut translator = Self {
            instance,
            graph: model.graph.clone(),
            algebra: Algebra::default(),
            state: (0..initial.len())
                .map(|index| mean * (0.5 + 0.3 * (index as f64).sin()))
                .collect(),
            time: Product::constant(0.0),
            aliases: Vec::new(),
            lets: Vec::new(),
            translated: FxHashMap::default(),
        };
        for (index, &value) in instance.parameters().iter().enumerate() {
            translator.algebra.symbol(Symbol::Parameter(index), value);
        }
        translator.time = translator
            .symbol_with("t".into(), CHECK_DAY / model.time_unit())
            .scaled(model.time_unit());
        translator
    }

    fn symbol_with(&mut self, name: String, value: f64) -> Product {
        let symbol = self
            .algebra
            .symbol(Symbol::State(self.state.len() + self.aliases.len()), value);
        self.aliases
            .extend(symbol.factors.keys().map(|&atom| (atom, name.clone())));
        symbol
    }

    /// Its value in the check falls with its number, so that λ₁ − λ₂ is written in that order.
    fn further_symbol(&mut self, name: String) -> Product {
        self.symbol_with(name, 10.0 / (1.0 + self.aliases.len() as f64).sqrt())
    }

    /// In the unit of time of the model's text.
    fn rate(&mut self, root: NodeId) -> Option<Product> {
        let model = self.instance.model();
        for id in self.graph.reachable(&[root]) {
            if self.translated.contains_key(&id) {
                continue;
            }
            let mut value = self.translate(self.graph.node(id))?;
            if model.name_of_node(id).is_some() && self.algebra.size(&value) > 1 {
                let symbol = self.algebra.let_symbol(id, &value);
                self.lets.push(LetDefinition { node: id, value });
                value = symbol;
            }
            self.translated.insert(id, value);
        }
        Some(self.translated[&root].scaled(model.time_unit()))
    }

    fn translate(&mut self, node: Node) -> Option<Product> {
        let operand = |id: NodeId| self.translated[&id].clone();
        Some(match node {
            Node::Const(bits) => Product::constant(f64::from_bits(bits)),
            Node::Time => self.time.clone(),
            Node::Param(index) => self.algebra.symbol(Symbol::Parameter(index), f64::NAN),
            Node::State(index) => self
                .algebra
                .symbol(Symbol::State(index), *self.state.get(index)?),
            Node::Unary(Unary::Neg, argument) => operand(argument).negated(),
            Node::Unary(op, argument) => self.algebra.call(Atom::Unary(op, operand(argument))),
            Node::Binary(Binary::Add, left, right) => {
                self.algebra.plain_sum(&[operand(left), operand(right)])
            }
            Node::Binary(Binary::Sub, left, right) => self
                .algebra
                .plain_sum(&[operand(left), operand(right).negated()]),
            Node::Binary(Binary::Mul, left, right) => operand(left).times(&operand(right)),
            Node::Binary(Binary::Div, left, right) => operand(left).over(&operand(right)),
            Node::Binary(Binary::Less, ..) | Node::Select(..) | Node::Table(..) => return None,
            Node::Binary(op, left, right) => {
                self.algebra
                    .call(Atom::Binary(op, operand(left), operand(right)))
            }
        })
    }

    fn terms(&mut self, parts: &[WeightedRate]) -> Option<Vec<Product>> {
        parts
            .iter()
            .map(|part| Some(part.weight.times(&self.rate(part.rate)?)))
            .collect()
    }

    /// The derivative of each root by a compartment or a parameter. Whatever is defined from a
    /// parameter follows it.
    fn differentiate(&mut self, roots: &[NodeId], input: Input) -> Vec<NodeId> {
        let model = self.instance.model();
        let moved = match input {
            Input::Initial(index) => Node::State(index),
            Input::Parameter(index) => Node::Param(index),
        };
        let mut seeds = FxHashMap::from_iter([(moved, self.graph.node(NodeId::ONE))]);
        for id in model.graph.ids() {
            if let node @ Node::Param(index) = model.graph.node(id)
                && node != moved
                && self.instance.follows_definition(index)
            {
                let tangent = self
                    .graph
                    .tangents(&[model.parameters[index].definition], |node| {
                        seeds.get(&node).copied()
                    })[0];
                seeds.insert(node, self.graph.node(tangent.derivative));
            }
        }
        let tangents = self.graph.tangents(roots, |node| seeds.get(&node).copied());
        tangents.iter().map(|tangent| tangent.derivative).collect()
    }

    fn checked_derivative(&mut self, parts: &[WeightedRate], input: Input) -> Option<Vec<Product>> {
        let rates: Vec<NodeId> = parts.iter().map(|part| part.rate).collect();
        let derivatives = self.differentiate(&rates, input).into_iter().zip(parts);
        let derivatives: Vec<WeightedRate> = derivatives
            .map(|(rate, part)| WeightedRate {
                weight: part.weight.clone(),
                rate,
            })
            .collect();
        let terms = self.terms(&derivatives)?;

        let value = match input {
            Input::Initial(index) => self.state[index],
            Input::Parameter(_) => self.instance.value(input),
        };
        let [below, above] = [1.0 - STEP, 1.0 + STEP].map(|factor| {
            let mut state = self.state.clone();
            if let Input::Initial(index) = input {
                state[index] *= factor;
                return Some(
                    self.graph
                        .values(self.instance.parameters(), CHECK_DAY, &state),
                );
            }
            Some(self.graph.values(
                self.instance.with(input, factor * value).ok()?.parameters(),
                CHECK_DAY,
                &state,
            ))
        });
        let [below, above] = [below?, above?];
        let scale = self.instance.model().time_unit() / (2.0 * STEP * value);
        let agrees = parts.iter().zip(&terms).all(|(part, term)| {
            let weight = scale * self.algebra.scenario_value(&part.weight);
            let difference = weight * (above[part.rate.index()] - below[part.rate.index()]);
            let rounding = 1e-12 * (weight * above[part.rate.index()]).abs();
            (self.algebra.scenario_value(term) - difference).abs()
                <= 1e-6 * difference.abs() + rounding
        });
        agrees.then_some(terms)
    }
}
