//! Runs the steps from equations to classified flows.

use super::Inference;
use super::classification::{Classifier, InferredFlow, arrow_choices};
use super::decomposition::{CompartmentFacts, decompose};
use super::factoring::RateWriter;
use super::magnitudes::Magnitudes;
use super::merging::PartialFlow;
use super::normal_form::NormalForm;
use super::polynomial::Monomial;
use super::powers::Powers;
use super::probing::LoweredFlow;
use crate::language::scope::{Allowed, Scope};
use crate::language::syntax::{Arrow, Declaration, Role, Statement};
use crate::limits;
use crate::messages::Note;
use crate::numerics::graph::NodeId;
use rustc_hash::FxHashMap;

/// How often the initial values are evaluated, since one may be defined from another.
const INITIAL_VALUE_PASSES: usize = 3;

/// `None` if a name is at fault, which the checker will report.
pub fn infer_flows(statements: &[Statement]) -> Option<Inference> {
    let mut declarations: Vec<&Declaration> = Vec::new();
    let mut equations: Vec<&Declaration> = Vec::new();
    for statement in statements {
        match statement {
            Statement::Equation(equation) => equations.push(equation),
            other => declarations.extend(other.declaration()),
        }
    }
    let mut compartments = declarations.clone();
    compartments.retain(|declaration| declaration.role.is_compartment());
    let mut ignored_errors = Vec::new();
    let mut scope = Scope::new(&declarations, &mut ignored_errors);
    if compartments.len() > limits::COMPARTMENTS || scope.symbols.len() < declarations.len() {
        return None;
    }
    let mut of_equation = Vec::new();
    let mut right_sides = Vec::new();
    for equation in &equations {
        of_equation.push(scope.resolve_compartment(&equation.name)?);
        right_sides.push(equation.value.as_ref()?);
    }

    let mut form = NormalForm::new(&mut scope, &right_sides)?;
    let written_flows = lower_written_flows(statements, &mut scope)?;
    let read_states = states_read(&form, &written_flows, &scope);
    let initial = initial_values(&mut scope, &compartments);
    let magnitudes = Magnitudes::new(&form, &scope, &initial);
    let facts = compartment_facts(statements, &compartments, of_equation, &read_states);
    let flows = flows_of_equations(&mut form, &magnitudes, &facts, &equations);

    let classifier = Classifier {
        statements,
        scope,
        compartments,
        equations,
        inference: Inference::default(),
    };
    let mut inference = classifier.classify(flows, &written_flows, &read_states, &initial)?;
    if form.keeps_brackets {
        inference.notes.push(Note::BracketsKept);
    }
    Some(inference)
}

/// The flows that the text has beside its equations.
fn lower_written_flows(
    statements: &[Statement],
    scope: &mut Scope<'_>,
) -> Option<Vec<LoweredFlow>> {
    let mut flows = Vec::new();
    for statement in statements {
        if let Statement::Flow(arrow, rate) = statement {
            flows.push(LoweredFlow {
                from: scope.resolve_end(&arrow.from),
                to: scope.resolve_end(&arrow.to),
                rate: scope.lower(rate, Allowed::AllButTallies)?,
            });
        }
    }
    Some(flows)
}

/// The states that any equation or flow depends on.
fn states_read(
    form: &NormalForm<'_>,
    written_flows: &[LoweredFlow],
    scope: &Scope<'_>,
) -> Vec<usize> {
    let factors = form
        .factors
        .iter()
        .filter_map(|factor| Some(factor.written?.node));
    let rates = written_flows.iter().map(|flow| flow.rate);
    let roots: Vec<NodeId> = factors.chain(rates).collect();
    scope.graph.states_in(&roots)
}

fn initial_values(scope: &mut Scope<'_>, compartments: &[&Declaration]) -> Vec<f64> {
    let mut nodes = Vec::new();
    for compartment in compartments {
        let value = compartment.value.as_ref();
        nodes.push(value.and_then(|value| scope.lower(value, Allowed::InitialValues)));
    }
    let mut initial = vec![0.0; nodes.len()];
    for _ in 0..INITIAL_VALUE_PASSES {
        let values = scope.evaluate(|parameter| parameter, 0.0, &initial);
        for (size, node) in initial.iter_mut().zip(&nodes) {
            *size = node.map_or(0.0, |node| values[node.index()]);
        }
    }
    initial
}

fn compartment_facts(
    statements: &[Statement],
    compartments: &[&Declaration],
    of_equation: Vec<usize>,
    read_states: &[usize],
) -> CompartmentFacts {
    let mut facts = CompartmentFacts {
        of_equation,
        is_read: Vec::new(),
        is_declared_infected: Vec::new(),
        has_chosen_infection: Vec::new(),
    };
    for (index, compartment) in compartments.iter().enumerate() {
        let infects_it_from_outside = |arrow: &Arrow| {
            let enters_it = arrow
                .to
                .as_ref()
                .is_some_and(|to| to.text == compartment.name.text);
            arrow.infects && arrow.from.is_none() && enters_it
        };
        let has_chosen_infection = arrow_choices(statements).any(infects_it_from_outside);
        facts.is_read.push(read_states.contains(&index));
        facts
            .is_declared_infected
            .push(compartment.role == Role::Infected);
        facts.has_chosen_infection.push(has_chosen_infection);
    }
    facts
}

/// The flows, in the order of the equations that they are listed under, with gains before losses.
fn flows_of_equations(
    form: &mut NormalForm<'_>,
    magnitudes: &Magnitudes,
    facts: &CompartmentFacts,
    equations: &[&Declaration],
) -> Vec<InferredFlow> {
    let mut corrections = Vec::new();
    for (equation, &compartment) in facts.of_equation.iter().enumerate() {
        let is_per_capita =
            |term: &Monomial| magnitudes.linear_in(&term.states) == Some(compartment);
        if let Some(rate) = form.split_net_rate(equation, is_per_capita) {
            corrections.push(PartialFlow::external(
                compartment,
                true,
                &Powers::default(),
                rate,
            ));
        }
    }
    // Where two equations have the same gain, that of `cases` is the count, so it is paired last.
    let mut pairing_order: Vec<usize> = (0..equations.len()).collect();
    pairing_order.sort_by_key(|&equation| equations[equation].name.text == "cases");
    let mut parts = decompose(form, magnitudes, facts, &pairing_order);
    parts.extend(corrections);

    let equation_of: FxHashMap<usize, usize> = facts.of_equation.iter().copied().zip(0..).collect();
    let mut flows = Vec::new();
    for part in parts {
        let ends = [part.to, part.from].into_iter().flatten();
        let end_equations: Vec<usize> = ends.map(|end| equation_of[&end]).collect();
        let equation = end_equations[0];
        let span = equations[equation].name.span;
        let writer = RateWriter { form, span };
        flows.push(InferredFlow {
            from: part.from,
            to: part.to,
            rate: writer.write(&part.rate, &end_equations),
            equation,
            may_hide_gain: part.may_hide_gain,
        });
    }
    flows.sort_by_key(|flow| (flow.equation, flow.to.is_none(), flow.from));
    flows
}
