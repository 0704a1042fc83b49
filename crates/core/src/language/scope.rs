//! The symbol table, which resolves names and lowers whole expressions to the graph.

use super::lowering::lower_term;
use super::syntax::{Declaration, Expression, Name, Role, Term, is_reserved};
use super::{Diagnostic, Problem, closest};
use crate::limits;
use crate::model::Span;
use crate::numerics::graph::{Graph, Node, NodeId};
use rustc_hash::FxHashMap;

/// What an expression is allowed to depend on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Allowed {
    Numbers,
    Parameters,
    /// Parameters, and the initial values of compartments.
    InitialValues,
    AllButTallies,
    Anything,
}

pub struct Symbol<'a> {
    pub declaration: &'a Declaration,
    /// The symbol's index among the parameters, the compartments, the tallies or the outputs.
    pub index: usize,
    /// What the name stands for in an expression; `None` until it is defined, or if it is faulty.
    node: Option<NodeId>,
    /// The right-hand side of a parameter, `let` or output.
    pub definition: NodeId,
    /// A tally that the value depends on.
    used_tally: Option<&'a str>,
    /// Whether it depends on a curve. Weather can make a curve vary even if its formula does not.
    uses_curve: bool,
}

pub struct Scope<'a> {
    pub graph: Graph,
    /// Where each node was first written.
    pub origins: FxHashMap<NodeId, Span>,
    pub symbols: Vec<Symbol<'a>>,
    /// The indexes in `symbols` of the parameters, `let`s and outputs, in topological order.
    pub definition_order: Vec<usize>,
    /// The index in `symbols` of each name.
    symbol_ids: FxHashMap<&'a str, usize>,
    /// Whether any curve is read at another time than `t`.
    pub has_delays: bool,
    errors: &'a mut Vec<Diagnostic>,
    /// How many more unknown names to report. Each report searches all symbols for a suggestion.
    unknown_name_budget: usize,
}

impl<'a> Scope<'a> {
    pub fn new(declarations: &[&'a Declaration], errors: &'a mut Vec<Diagnostic>) -> Self {
        let mut scope = Self {
            graph: Graph::default(),
            origins: FxHashMap::default(),
            symbols: Vec::new(),
            definition_order: Vec::new(),
            symbol_ids: FxHashMap::default(),
            has_delays: false,
            errors,
            unknown_name_budget: limits::ERRORS,
        };
        scope.declare_all(declarations);
        scope.add_state_nodes();
        scope.define_in_topological_order();
        scope
    }

    pub fn report(&mut self, span: Span, problem: Problem) {
        self.errors.push(Diagnostic { span, problem });
    }

    /// Reports a problem that is about one name.
    pub fn report_name(&mut self, name: &Name, problem: fn(String) -> Problem) {
        self.report(name.span, problem(name.text.clone()));
    }

    pub fn symbol(&self, name: &str) -> Option<&Symbol<'a>> {
        let id = *self.symbol_ids.get(name)?;
        Some(&self.symbols[id])
    }

    fn declare_all(&mut self, declarations: &[&'a Declaration]) {
        let mut count_by_role = [0; Role::Compare as usize + 1];
        for &declaration in declarations {
            let name = &declaration.name;
            if is_reserved(&name.text) {
                self.report_name(name, Problem::Reserved);
                continue;
            }
            if let Some(first) = self.symbol(&name.text) {
                let problem = Problem::DeclaredTwice {
                    name: name.text.clone(),
                    first_line: first.declaration.name.span.line,
                };
                self.report(name.span, problem);
                continue;
            }
            let numbered_as = match declaration.role {
                Role::Infected => Role::State,
                Role::Curve => Role::Output,
                role => role,
            };
            let count = &mut count_by_role[numbered_as as usize];
            self.symbol_ids.insert(&name.text, self.symbols.len());
            self.symbols.push(Symbol {
                declaration,
                index: *count,
                node: None,
                definition: NodeId::ZERO,
                used_tally: (declaration.role == Role::Tally).then_some(name.text.as_str()),
                uses_curve: false,
            });
            *count += 1;
        }
    }

    /// Gives the compartments and tallies their nodes. In the state, compartments come first.
    fn add_state_nodes(&mut self) {
        let compartment_count = self
            .symbols
            .iter()
            .filter(|symbol| symbol.declaration.role.is_compartment())
            .count();
        for id in 0..self.symbols.len() {
            let Symbol {
                declaration, index, ..
            } = self.symbols[id];
            let state_index = match declaration.role {
                Role::State | Role::Infected => index,
                Role::Tally => compartment_count + index,
                _ => continue,
            };
            if state_index == limits::COMPARTMENTS {
                self.report(declaration.name.span, Problem::TooManyCompartments);
            }
            self.symbols[id].node = Some(self.graph.insert(Node::State(state_index)));
        }
    }

    /// Defines parameters, `let`s and outputs, each after those that it uses, and reports cycles.
    /// This is a topological sort by depth-first search, with an explicit stack.
    fn define_in_topological_order(&mut self) {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            Unvisited,
            InProgress,
            Done,
        }
        enum Visit {
            Enter(usize),
            Leave(usize),
        }
        let initial_mark = |symbol: &Symbol<'_>| match symbol.node {
            Some(_) => Mark::Done,
            None => Mark::Unvisited,
        };
        let mut marks: Vec<Mark> = self.symbols.iter().map(initial_mark).collect();
        let mut stack: Vec<Visit> = (0..self.symbols.len()).rev().map(Visit::Enter).collect();
        while let Some(visit) = stack.pop() {
            match visit {
                Visit::Enter(id) if marks[id] == Mark::Unvisited => {
                    marks[id] = Mark::InProgress;
                    stack.push(Visit::Leave(id));
                    let declaration = self.symbols[id].declaration;
                    for (name, span) in declaration.value.iter().flat_map(Expression::names) {
                        match self.symbol_ids.get(name) {
                            Some(&used) if marks[used] == Mark::InProgress => {
                                self.report(span, Problem::Circular(name.into()));
                            }
                            Some(&used) => stack.push(Visit::Enter(used)),
                            None => {}
                        }
                    }
                }
                Visit::Enter(_) => {}
                Visit::Leave(id) => {
                    self.define(id);
                    self.definition_order.push(id);
                    marks[id] = Mark::Done;
                }
            }
        }
    }

    fn define(&mut self, id: usize) {
        let Symbol {
            declaration, index, ..
        } = self.symbols[id];
        let Some(value) = &declaration.value else {
            return;
        };
        let allowed = match declaration.role {
            Role::Param | Role::Compare => Allowed::Parameters,
            _ => Allowed::Anything,
        };
        let Some(definition) = self.lower(value, allowed) else {
            return;
        };
        // A parameter's node follows its definition, so one pass over the graph evaluates them all.
        let node = match declaration.role {
            Role::Param => self.graph.insert(Node::Param(index)),
            _ => definition,
        };
        let used_tally = value
            .names()
            .find_map(|(name, _)| self.symbol(name)?.used_tally);
        let uses_curve =
            declaration.role == Role::Curve || value.names().any(|(name, _)| self.uses_curve(name));
        self.symbols[id] = Symbol {
            declaration,
            index,
            node: Some(node),
            definition,
            used_tally,
            uses_curve,
        };
    }

    fn uses_curve(&self, name: &str) -> bool {
        self.symbol(name).is_some_and(|symbol| symbol.uses_curve)
    }

    /// Finds a symbol, or reports that it is unknown.
    fn look_up(&mut self, name: &str, span: Span) -> Option<&Symbol<'a>> {
        if let Some(&id) = self.symbol_ids.get(name) {
            return Some(&self.symbols[id]);
        }
        if self.unknown_name_budget > 0 {
            self.unknown_name_budget -= 1;
            let problem = Problem::UnknownName {
                name: name.into(),
                suggestion: self.suggestion_for(name),
            };
            self.report(span, problem);
        }
        None
    }

    fn suggestion_for(&self, unknown: &str) -> Option<String> {
        if unknown == "time" {
            return Some("t".into());
        }
        let declarations = self.symbols.iter().map(|symbol| symbol.declaration);
        let families = declarations
            .clone()
            .filter_map(|declaration| declaration.element.as_ref())
            .map(|element| element.family.as_str());
        let names = declarations.map(|declaration| declaration.name.text.as_str());
        closest(unknown, families.chain(names).chain(["t", "pi"]))
    }

    /// The role of a name and its [`Symbol::index`], or `None` after reporting that it is unknown.
    pub fn resolve(&mut self, name: &Name) -> Option<(Role, usize)> {
        let symbol = self.look_up(&name.text, name.span)?;
        Some((symbol.declaration.role, symbol.index))
    }

    /// The index of a compartment, or `None` after reporting that the name is not one.
    pub fn resolve_compartment(&mut self, name: &Name) -> Option<usize> {
        let (role, index) = self.resolve(name)?;
        if !role.is_compartment() {
            self.report_name(name, Problem::NotACompartment);
            return None;
        }
        Some(index)
    }

    /// The index of the compartment at one end of a flow; `None` if that end is empty, or after
    /// reporting that the name is not a compartment.
    pub fn resolve_end(&mut self, end: &Option<Name>) -> Option<usize> {
        self.resolve_compartment(end.as_ref()?)
    }

    fn lower_name(&mut self, name: &str, span: Span, allowed: Allowed) -> Option<NodeId> {
        let mut used_tally = None;
        let node = match name {
            "t" => self.graph.insert(Node::Time),
            "pi" => self.graph.constant(std::f64::consts::PI),
            _ => {
                let symbol = self.look_up(name, span)?;
                used_tally = symbol.used_tally;
                symbol.node?
            }
        };
        let uses = self.graph.dependencies(node);
        let varies = uses.varies() || self.uses_curve(name);
        let problem = match (allowed, used_tally) {
            (Allowed::Numbers, _) if varies || uses.param => Problem::NotANumber(name.into()),
            (Allowed::Parameters | Allowed::InitialValues, _) if varies => {
                Problem::NotFixed(name.into())
            }
            (Allowed::AllButTallies, Some(tally)) => Problem::TallyInFlow(tally.into()),
            _ => return Some(node),
        };
        self.report(span, problem);
        None
    }

    /// Lowers `X(0)`.
    fn lower_initial_value(&mut self, name: &Name, allowed: Allowed) -> Option<NodeId> {
        let compartment = self.resolve_compartment(name)?;
        if allowed != Allowed::InitialValues {
            self.report_name(name, Problem::MisplacedStart);
            return None;
        }
        Some(self.graph.insert(Node::State(compartment)))
    }

    /// The node of an expression, or `None` after an error in it or in something that it uses.
    pub fn lower(&mut self, expression: &Expression, allowed: Allowed) -> Option<NodeId> {
        self.lower_terms(expression, allowed)?.pop()
    }

    /// The node of each term of an expression. It goes on after an error, to report the others.
    pub fn lower_terms(
        &mut self,
        expression: &Expression,
        allowed: Allowed,
    ) -> Option<Vec<NodeId>> {
        let mut nodes: Vec<NodeId> = Vec::with_capacity(expression.terms.len());
        let mut is_valid = true;
        for &(ref term, span) in &expression.terms {
            let first_new_node = self.graph.len();
            let node = match term {
                Term::Name(name) => self.lower_name(name, span, allowed),
                Term::Initial(name) => self.lower_initial_value(name, allowed),
                _ => lower_term(&mut self.graph, term, &nodes),
            };
            if matches!(term, Term::At(..)) {
                self.has_delays = true;
                if is_valid && node.is_none() {
                    self.report(span, Problem::BadDelay);
                }
            }
            is_valid &= node.is_some();
            nodes.push(node.unwrap_or(NodeId::ONE));
            for id in self.graph.ids().skip(first_new_node).chain(node) {
                self.origins.entry(id).or_insert(span);
            }
        }
        is_valid.then_some(nodes)
    }

    /// The value of every node, with `adjust` applied to the value of each parameter.
    pub fn evaluate(&self, adjust: impl Fn(f64) -> f64, t: f64, state: &[f64]) -> Vec<f64> {
        let parameters: Vec<&Symbol<'_>> = self
            .symbols
            .iter()
            .filter(|symbol| symbol.declaration.role == Role::Param)
            .collect();
        self.graph.values_with(t, state, |parameter, values| {
            let definition = parameters[parameter].definition;
            Some(adjust(values[definition.index()]))
        })
    }

    /// The value of an expression of plain numbers; NaN where it has none.
    pub fn constant(&mut self, expression: &Expression) -> Option<f64> {
        let node = self.lower(expression, Allowed::Numbers)?;
        Some(self.graph.as_constant(node).unwrap_or(f64::NAN))
    }

    /// Like [`Self::constant`], but reports `problem` if the value is not valid.
    pub fn checked_constant(
        &mut self,
        expression: &Expression,
        is_valid: fn(f64) -> bool,
        problem: Problem,
    ) -> Option<f64> {
        let constant = self.constant(expression)?;
        if !is_valid(constant) {
            self.report(expression.span, problem);
        }
        Some(constant)
    }
}
