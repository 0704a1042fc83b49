//! Decides which compartments are tallies and which are infected, which flows are new infections,
//! and whether the states are proportions.
//!
//! A tally is an accumulator: the running total of a rate, such as cumulative cases.

use super::Inference;
use super::infection::{Infected, infer_infected};
use super::probing::{LoweredFlow, ProbedFlow, Prober};
use crate::language::scope::{Allowed, Scope};
use crate::language::syntax::{Arrow, Declaration, Expression, Name, Role, Statement, Term};
use crate::language::{Diagnostic, Problem};
use crate::messages::Note;
use crate::numerics::graph::Binary;
use rustc_hash::{FxHashMap, FxHashSet};

/// A flow that the equations give.
pub struct InferredFlow {
    pub from: Option<usize>,
    pub to: Option<usize>,
    pub rate: Expression,
    /// The equation that it is listed under.
    pub equation: usize,
    /// Whether it is a loss less a share of itself, and that share could also be read as a gain.
    pub may_hide_gain: bool,
}

/// The strain of each compartment, or `None` for one that is not infected.
type Strains = [Option<u64>];

/// The lines such as `=> I`, which have no rate and choose the arrow of an inferred flow.
pub fn arrow_choices(statements: &[Statement]) -> impl Iterator<Item = &Arrow> {
    statements.iter().filter_map(|statement| match statement {
        Statement::Choice(arrow) => Some(arrow),
        _ => None,
    })
}

/// The names of an arrow's source and destination.
type EndNames = [Option<String>; 2];

fn end_names(arrow: &Arrow) -> EndNames {
    [&arrow.from, &arrow.to].map(|end| Some(end.as_ref()?.text.clone()))
}

pub struct Classifier<'a> {
    pub statements: &'a [Statement],
    pub scope: Scope<'a>,
    pub compartments: Vec<&'a Declaration>,
    pub equations: Vec<&'a Declaration>,
    pub inference: Inference,
}

impl Classifier<'_> {
    /// `read_states` are the states that any rate depends on. Returns `None` if a name is at fault.
    pub fn classify(
        mut self,
        mut flows: Vec<InferredFlow>,
        written_flows: &[LoweredFlow],
        read_states: &[usize],
        initial: &[f64],
    ) -> Option<Inference> {
        self.extract_tallies(&mut flows, read_states);
        let mut lowered = Vec::new();
        for flow in &flows {
            lowered.push(LoweredFlow {
                from: flow.from,
                to: flow.to,
                rate: self.scope.lower(&flow.rate, Allowed::Anything)?,
            });
        }
        lowered.extend(written_flows);

        let mut strains = self.declared_strains();
        let prober = Prober::new(&self.scope, &lowered, self.compartments.len());
        let probed = prober.probe();
        if !self.equations.is_empty() && strains.iter().all(Option::is_none) {
            let infected = infer_infected(&prober, &probed);
            self.record_infected(infected, &mut strains);
        }
        self.add_flow_statements(flows, &probed, &strains);
        self.infer_proportions(initial);
        Some(self.inference)
    }

    fn name_of(&self, compartment: usize) -> &str {
        &self.compartments[compartment].name.text
    }

    /// The names of some compartments, in the order of their declarations.
    fn names_of(&self, mut compartments: Vec<usize>) -> Vec<String> {
        compartments.sort_unstable();
        compartments
            .into_iter()
            .map(|compartment| self.name_of(compartment).to_owned())
            .collect()
    }

    /// Whether any line other than its equation treats the name as a compartment.
    fn is_used_as_compartment(&self, name: &str) -> bool {
        let is_it = |used: &Name| used.text == name;
        self.statements.iter().any(|statement| match statement {
            Statement::Flow(arrow, _) | Statement::Choice(arrow) => arrow.ends().any(is_it),
            Statement::Group(_, names) | Statement::Main(names) => names.iter().any(is_it),
            Statement::Diffuse(moved, _) | Statement::Advect(moved, _) => is_it(moved),
            Statement::Measure(measure) => measure.acts_on(name),
            Statement::Declaration(state)
                if state.role.is_compartment() || state.role == Role::Tally =>
            {
                let mut terms = state.value.iter().flat_map(|value| &value.terms);
                terms.any(|(term, _)| matches!(term, Term::Initial(used) if is_it(used)))
            }
            _ => false,
        })
    }

    /// A compartment is a tally if no rate reads it and it has only gains from outside. Its flows
    /// are removed, and their sum becomes its rate.
    fn extract_tallies(&mut self, flows: &mut Vec<InferredFlow>, read_states: &[usize]) {
        // Otherwise every compartment could become a tally.
        if read_states.is_empty() {
            return;
        }
        for compartment in 0..self.compartments.len() {
            if read_states.contains(&compartment)
                || self.compartments[compartment].role != Role::State
            {
                continue;
            }
            let end = Some(compartment);
            let its_flows = flows
                .iter()
                .filter(|flow| flow.from == end || flow.to == end);
            if its_flows.clone().any(|flow| flow.from.is_some()) {
                continue;
            }
            let total_rate = its_flows
                .map(|flow| flow.rate.clone())
                .reduce(|sum, rate| sum.joined(Binary::Add, &rate));
            let name = self.name_of(compartment);
            if let Some(rate) = total_rate
                && !self.is_used_as_compartment(name)
            {
                self.inference.tallies.insert(name.to_owned(), rate);
                flows.retain(|flow| flow.to != end);
            }
        }
    }

    fn declared_strains(&mut self) -> Vec<Option<u64>> {
        let mut strains = Vec::new();
        for compartment in &self.compartments {
            let stated = compartment
                .strain
                .as_ref()
                .and_then(|strain| self.scope.constant(strain));
            let strain = stated.unwrap_or(1.0) as u64;
            strains.push((compartment.role == Role::Infected).then_some(strain));
        }
        strains
    }

    /// Sets the inferred strains and notes them, or reports that the text must say.
    fn record_infected(&mut self, infected: Infected, strains: &mut Strains) {
        let by_strain = match infected {
            Infected::Strains(by_strain) => by_strain,
            Infected::Ambiguous(likeliest) => {
                let problem = Problem::WhichAreInfected(self.names_of(likeliest).join(", "));
                let span = self.equations[0].name.span;
                self.inference.errors.push(Diagnostic::new(span, problem));
                return;
            }
        };
        let mut names_by_strain = Vec::new();
        for (strain, compartments) in (1..).zip(by_strain) {
            for &compartment in &compartments {
                strains[compartment] = Some(strain as u64);
                let name = self.name_of(compartment).to_owned();
                self.inference.strains.insert(name, strain);
            }
            names_by_strain.push(self.names_of(compartments));
        }
        if !names_by_strain.is_empty() {
            self.inference.notes.push(Note::InfectedInferred {
                strains: names_by_strain,
            });
        }
    }

    /// Gives each flow its arrow. A gain of the infected that depends on the infected is a new
    /// infection, unless it comes from the same strain or a line chooses otherwise.
    fn add_flow_statements(
        &mut self,
        flows: Vec<InferredFlow>,
        probed: &[ProbedFlow],
        strains: &Strains,
    ) {
        let chosen: FxHashMap<EndNames, bool> = arrow_choices(self.statements)
            .map(|arrow| (end_names(arrow), arrow.infects))
            .collect();
        let mut inferred_ends = FxHashSet::default();
        self.inference.flows = vec![Vec::new(); self.equations.len()];
        for (flow, probed) in flows.into_iter().zip(probed) {
            let span = self.equations[flow.equation].name.span;
            let source_strain = flow.from.and_then(|from| strains[from]);
            let target_strain = flow.to.and_then(|to| strains[to]);
            let may_infect = target_strain.is_some() && self.reads_infected(probed, strains);
            let mut arrow = Arrow {
                from: flow.from.map(|from| Name::plain(self.name_of(from), span)),
                to: flow.to.map(|to| Name::plain(self.name_of(to), span)),
                infects: may_infect && source_strain != target_strain,
                span,
            };
            let ends = end_names(&arrow);
            let mut is_assumed_infection = arrow.infects;
            // An import that does not depend on the infected keeps its plain arrow.
            if let Some(&infects) = chosen.get(&ends)
                && (may_infect || flow.from.is_some())
            {
                arrow.infects = infects;
                is_assumed_infection = false;
            }
            inferred_ends.insert(ends);
            let warning = self.warning_for(&flow, probed, strains, is_assumed_infection);
            Note::merge(&mut self.inference.notes, warning);
            self.inference.flows[flow.equation].push(Statement::Flow(arrow, flow.rate.into()));
        }
        self.report_unused_choices(&inferred_ends);
    }

    fn reads_infected(&self, flow: &ProbedFlow, strains: &Strains) -> bool {
        let states = self.scope.graph.states_in(&[flow.rate]);
        states
            .into_iter()
            .any(|state| strains.get(state).is_some_and(Option::is_some))
    }

    /// A note on a flow of the infected that may have been misread.
    fn warning_for(
        &self,
        flow: &InferredFlow,
        probed: &ProbedFlow,
        strains: &Strains,
        is_assumed_infection: bool,
    ) -> Option<Note> {
        let name = || Some(self.name_of(flow.to.or(flow.from)?).to_owned());
        let is_infected = |compartment: usize| strains[compartment].is_some();
        let leaves_infected = flow.from.is_some_and(is_infected);
        let enters_infected = flow.to.is_some_and(is_infected);
        // Such a gain may be a move whose loss is written in other terms.
        let is_linear_in_infected = flow.from.is_none()
            && probed.is_linear
            && probed.drivers.iter().copied().all(is_infected);
        if is_assumed_infection
            && is_linear_in_infected
            && let Some(&driver) = probed.drivers.first()
        {
            Some(Note::UnpairedGain {
                name: name()?,
                driver: self.name_of(driver).into(),
            })
        } else if flow.may_hide_gain && leaves_infected {
            Some(Note::ShareOfLoss { name: name()? })
        } else if probed.is_negative && (leaves_infected || enters_infected) {
            Some(Note::BackwardTerm { name: name()? })
        } else {
            None
        }
    }

    /// Reports each line of arrows that matches no inferred flow. That is only a warning if the
    /// ends have equations.
    fn report_unused_choices(&mut self, inferred_ends: &FxHashSet<EndNames>) {
        let used_lines: FxHashSet<usize> = arrow_choices(self.statements)
            .filter(|arrow| inferred_ends.contains(&end_names(arrow)))
            .map(|arrow| arrow.span.line)
            .collect();
        let has_equation = |end: &Name| {
            self.equations
                .iter()
                .any(|equation| equation.name.text == end.text)
        };
        for arrow in arrow_choices(self.statements) {
            let line = arrow.span.line;
            if used_lines.contains(&line) {
                continue;
            }
            if arrow.ends().next().is_some() && arrow.ends().all(has_equation) {
                Note::merge(&mut self.inference.notes, [Note::ArrowUnused { line }]);
            } else {
                self.inference
                    .errors
                    .push(Diagnostic::new(arrow.span, Problem::NoSuchFlow));
            }
        }
    }

    /// Initial values that are all from 0 to 1, and not all whole, are proportions.
    fn infer_proportions(&mut self, initial: &[f64]) {
        let is_stated = self
            .statements
            .iter()
            .any(|statement| matches!(statement, Statement::Proportions));
        let look_like_proportions = initial.iter().all(|size| (0.0..=1.0).contains(size))
            && initial.iter().any(|size| size.fract() != 0.0);
        if look_like_proportions && !is_stated && !self.equations.is_empty() {
            self.inference.are_proportions = true;
            self.inference.notes.push(Note::SharesInferred);
        }
    }
}
