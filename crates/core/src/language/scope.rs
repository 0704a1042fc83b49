//! Looks names up and turns expressions into graph nodes.

use super::lowering::lower;
use super::syntax::{Declaration, Expression, Name, Role, Term};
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
    Start,
    AllButTallies,
    Anything,
}

pub struct Symbol<'a> {
    pub declaration: &'a Declaration,
    /// Its place among the parameters, the compartments, the tallies or the outputs.
    pub index: usize,
    /// What the name stands for in an expression; `None` until it is known, or if it is faulty.
    node: Option<NodeId>,
    /// The right-hand side of a parameter, `let` or output.
    pub definition: NodeId,
    /// A tally that the value depends on.
    tally: Option<&'a str>,
    /// Whether it depends on a curve, which weather may make change even if its formula does not.
    has_curve: bool,
}

pub struct Scope<'a> {
    pub graph: Graph,
    /// Where each operation was first written.
    pub origins: FxHashMap<NodeId, Span>,
    pub symbols: Vec<Symbol<'a>>,
    /// The places of the parameters, `let`s and outputs, each after those that it uses.
    pub order: Vec<usize>,
    pub places: FxHashMap<&'a str, usize>,
    /// Whether any curve was read at another time than `t`.
    pub has_delays: bool,
    errors: &'a mut Vec<Diagnostic>,
    suggestions_left: usize,
}

impl<'a> Scope<'a> {
    pub fn new(declarations: &[&'a Declaration], errors: &'a mut Vec<Diagnostic>) -> Self {
        let mut scope = Self {
            graph: Graph::default(),
            origins: FxHashMap::default(),
            symbols: Vec::new(),
            order: Vec::new(),
            places: FxHashMap::default(),
            has_delays: false,
            errors,
            suggestions_left: limits::ERRORS,
        };
        scope.declare(declarations);
        scope.define_in_order();
        scope
    }

    pub fn report(&mut self, span: Span, problem: Problem) {
        self.errors.push(Diagnostic { span, problem });
    }

    fn declare(&mut self, declarations: &[&'a Declaration]) {
        let mut counts = [0; Role::Compare as usize + 1];
        for &declaration in declarations {
            let Declaration { name, role, .. } = declaration;
            if matches!(name.text.as_str(), "t" | "pi") {
                self.report(name.span, Problem::Reserved(name.text.clone()));
            } else if let Some(&first) = self.places.get(name.text.as_str()) {
                let first_line = self.symbols[first].declaration.name.span.line;
                self.report(
                    name.span,
                    Problem::DeclaredTwice {
                        name: name.text.clone(),
                        first_line,
                    },
                );
            } else {
                let count = &mut counts[match role {
                    Role::Infected => Role::State,
                    Role::Curve => Role::Output,
                    _ => *role,
                } as usize];
                let tally = (*role == Role::Tally).then_some(name.text.as_str());
                self.places.insert(&name.text, self.symbols.len());
                self.symbols.push(Symbol {
                    declaration,
                    index: *count,
                    node: None,
                    definition: NodeId::ZERO,
                    tally,
                    has_curve: false,
                });
                *count += 1;
            }
        }
        for place in 0..self.symbols.len() {
            let Symbol {
                declaration, index, ..
            } = self.symbols[place];
            let state = match declaration.role {
                Role::State | Role::Infected => index,
                Role::Tally => counts[Role::State as usize] + index,
                _ => continue,
            };
            if state == limits::COMPARTMENTS {
                self.report(declaration.name.span, Problem::TooManyCompartments);
            }
            self.symbols[place].node = Some(self.graph.insert(Node::State(state)));
        }
    }

    /// Defines parameters, `let`s and outputs, each after those that it uses.
    fn define_in_order(&mut self) {
        #[derive(Clone, Copy, PartialEq)]
        enum Progress {
            Waiting,
            Open,
            Done,
        }
        let mut progress: Vec<_> = self
            .symbols
            .iter()
            .map(|symbol| {
                if symbol.node.is_some() {
                    Progress::Done
                } else {
                    Progress::Waiting
                }
            })
            .collect();
        let mut stack: Vec<(usize, bool)> = (0..self.symbols.len())
            .rev()
            .map(|place| (place, false))
            .collect();
        while let Some((place, arguments_done)) = stack.pop() {
            if arguments_done {
                self.define(place);
                self.order.push(place);
                progress[place] = Progress::Done;
            } else if progress[place] == Progress::Waiting {
                progress[place] = Progress::Open;
                stack.push((place, true));
                let declaration = self.symbols[place].declaration;
                for (name, span) in declaration.value.iter().flat_map(Expression::names) {
                    let Some(&used) = self.places.get(name) else {
                        continue;
                    };
                    if progress[used] == Progress::Open {
                        self.report(span, Problem::Circular(name.into()));
                    } else {
                        stack.push((used, false));
                    }
                }
            }
        }
    }

    fn define(&mut self, place: usize) {
        let Symbol {
            declaration, index, ..
        } = self.symbols[place];
        let Some(value) = &declaration.value else {
            return;
        };
        let is_parameter = declaration.role == Role::Param;
        let Some(definition) = self.lower(
            value,
            if is_parameter || declaration.role == Role::Compare {
                Allowed::Parameters
            } else {
                Allowed::Anything
            },
        ) else {
            return;
        };
        // A parameter's node follows its definition, so one pass over the graph evaluates them all.
        let node = if is_parameter {
            self.graph.insert(Node::Param(index))
        } else {
            definition
        };
        let tally = value
            .names()
            .find_map(|(name, _)| self.symbols[*self.places.get(name)?].tally);
        let has_curve =
            declaration.role == Role::Curve || value.names().any(|(name, _)| self.has_curve(name));
        self.symbols[place] = Symbol {
            declaration,
            index,
            node: Some(node),
            definition,
            tally,
            has_curve,
        };
    }

    fn has_curve(&self, name: &str) -> bool {
        self.places
            .get(name)
            .is_some_and(|&place| self.symbols[place].has_curve)
    }

    fn find(&mut self, name: &str, span: Span) -> Option<usize> {
        let place = self.places.get(name).copied();
        if place.is_none() && self.suggestions_left > 0 {
            self.suggestions_left -= 1;
            let declarations = || self.symbols.iter().map(|symbol| symbol.declaration);
            let families = declarations()
                .filter_map(|declaration| Some(declaration.element.as_ref()?.family.as_str()));
            let known =
                families.chain(declarations().map(|declaration| declaration.name.text.as_str()));
            let suggestion = if name == "time" {
                Some("t".into())
            } else {
                closest(name, known.chain(["t", "pi"]))
            };
            self.report(
                span,
                Problem::UnknownName {
                    name: name.into(),
                    suggestion,
                },
            );
        }
        place
    }

    /// The role and index of a declared name.
    pub fn resolve(&mut self, name: &Name) -> Option<(Role, usize)> {
        let place = self.find(&name.text, name.span)?;
        Some((
            self.symbols[place].declaration.role,
            self.symbols[place].index,
        ))
    }

    pub fn compartment(&mut self, name: &Name) -> Option<usize> {
        let (role, index) = self.resolve(name)?;
        if !role.is_compartment() {
            self.report(name.span, Problem::NotACompartment(name.text.clone()));
        }
        role.is_compartment().then_some(index)
    }

    fn name_node(&mut self, name: &str, span: Span, allowed: Allowed) -> Option<NodeId> {
        let (node, tally) = match name {
            "t" => (self.graph.insert(Node::Time), None),
            "pi" => (self.graph.constant(std::f64::consts::PI), None),
            _ => {
                let place = self.find(name, span)?;
                (self.symbols[place].node?, self.symbols[place].tally)
            }
        };
        let uses = self.graph.uses(node);
        let varies = uses.varies() || self.has_curve(name);
        let problem = match (allowed, tally) {
            (Allowed::Numbers, _) if varies || uses.param => Problem::NotANumber(name.into()),
            (Allowed::Parameters | Allowed::Start, _) if varies => Problem::NotFixed(name.into()),
            (Allowed::AllButTallies, Some(tally)) => Problem::TallyInFlow(tally.into()),
            _ => return Some(node),
        };
        self.report(span, problem);
        None
    }

    fn initial_node(&mut self, name: &Name, allowed: Allowed) -> Option<NodeId> {
        let index = self.compartment(name)?;
        if allowed != Allowed::Start {
            self.report(name.span, Problem::MisplacedStart(name.text.clone()));
        }
        (allowed == Allowed::Start).then(|| self.graph.insert(Node::State(index)))
    }

    /// The node of an expression, or `None` after an error in it or in something that it uses.
    pub fn lower(&mut self, expression: &Expression, allowed: Allowed) -> Option<NodeId> {
        self.lower_terms(expression, allowed)?.pop()
    }

    /// The same for each of its terms.
    pub fn lower_terms(
        &mut self,
        expression: &Expression,
        allowed: Allowed,
    ) -> Option<Vec<NodeId>> {
        let mut nodes: Vec<NodeId> = Vec::with_capacity(expression.terms.len());
        let mut sound = true;
        for (term, span) in &expression.terms {
            let first_new = self.graph.len();
            let node = match term {
                Term::Name(name) => self.name_node(name, *span, allowed),
                Term::Initial(name) => self.initial_node(name, allowed),
                _ => lower(&mut self.graph, term, &nodes),
            };
            if matches!(term, Term::At(..)) {
                self.has_delays = true;
                if sound && node.is_none() {
                    self.report(*span, Problem::BadDelay);
                }
            }
            sound &= node.is_some();
            nodes.push(node.unwrap_or(NodeId::ONE));
            self.graph
                .ids()
                .skip(first_new)
                .chain(node)
                .for_each(|id| _ = self.origins.entry(id).or_insert(*span));
        }
        sound.then_some(nodes)
    }

    /// The value of every node, with `adjust` applied to each parameter's own.
    pub fn values(&self, adjust: impl Fn(f64) -> f64, t: f64, state: &[f64]) -> Vec<f64> {
        let parameters: Vec<_> = self
            .symbols
            .iter()
            .filter(|own| own.declaration.role == Role::Param)
            .collect();
        self.graph.values_with(t, state, |index, values| {
            Some(adjust(values[parameters[index].definition.index()]))
        })
    }

    /// The value of an expression of plain numbers; NaN where it has none.
    pub fn number(&mut self, expression: &Expression) -> Option<f64> {
        let node = self.lower(expression, Allowed::Numbers)?;
        Some(self.graph.as_constant(node).unwrap_or(f64::NAN))
    }

    /// A number that must pass a test.
    pub fn number_where(
        &mut self,
        expression: &Expression,
        test: fn(f64) -> bool,
        problem: Problem,
    ) -> Option<f64> {
        let value = self.number(expression)?;
        if !test(value) {
            self.report(expression.span, problem);
        }
        Some(value)
    }
}
