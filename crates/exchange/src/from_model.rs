//! A model with its values, as a system.

use crate::expression::{COMPARISONS, Expression, FUNCTIONS, Operator};
use crate::refusal::Refusal;
use crate::system::{Mark, Role, System, Variable};
use denguelab_core::control::{Action, Measure, Start};
use denguelab_core::notation::{Node, RightSides, right_sides};
use denguelab_core::{Instance, Model, Quantity};
use denguelab_words::{say, tr};
use std::collections::{HashMap, HashSet};

pub fn system(instance: &Instance<'_>) -> Result<System, Refusal> {
    let model = instance.model();
    let sides = right_sides(model, &build_expression);
    let mut system = System {
        title: model.title().map(String::from),
        about: model.about().to_vec(),
        citations: model.citations().to_vec(),
        ..System::default()
    };
    system.marks.extend(instance.period().map(Mark::Period));
    system
        .marks
        .extend(model.proportions().then_some(Mark::Proportions));
    add_parameters(&mut system, instance, &sides);
    // A solved parameter is written as a number, so it would not follow a scaling.
    let can_scale = !sides.has_solved_parameters;
    for (name, value) in &sides.definitions {
        let role = Role::Rule(system.budget.admit(value.clone())?);
        let output = model
            .outputs()
            .iter()
            .find(|output| output.quantity.name == *name);
        let mut variable = match output {
            Some(output) => described(role, &output.quantity),
            None => role.into(),
        };
        variable.is_output = output.is_some();
        system.add(name, variable);
    }
    add_states_and_flows(&mut system, instance, sides);
    let mut omitted = Vec::new();
    for measure in instance.measures() {
        match &measure.action {
            Action::Scale(parameters) if can_scale && happens_once(measure) => {
                add_scaling(&mut system, model, measure, parameters);
            }
            _ => omitted.push(measure.title()),
        }
    }
    system.warnings = omissions(instance, &omitted);
    resolve_delayed_curves(&mut system)?;
    Ok(system)
}

fn happens_once(measure: &Measure) -> bool {
    matches!(measure.start, (Start::Day, _)) && measure.interval().is_none()
}

/// The factor applies just after the first day, so that R₀ on day 0 is still that without measures.
fn add_scaling(system: &mut System, model: &Model, measure: &Measure, parameters: &[usize]) {
    let (_, first_day) = measure.start;
    let mut is_active = Expression::time().compare(">", first_day);
    if let Some(length) = measure.length(first_day) {
        let has_not_ended = Expression::time().compare("<", first_day + length);
        is_active = Expression::apply(Operator::And, vec![is_active, has_not_ended]);
    }
    let mut factor = Variable::from(Role::Rule(is_active.choose(measure.size, 1.0)));
    factor.label = measure.label.clone();
    let factor = Expression::name(&system.add(&format!("{}_factor", measure.name), factor));
    for &parameter in parameters {
        let name = &model.parameters()[parameter].quantity.name;
        let unscaled = system.add(&format!("{name}_unscaled"), system.variables[name].clone());
        system.variables[name].role = Role::Rule(Expression::name(&unscaled) * factor.clone());
    }
}

/// `measures` are the titles of those that are left out.
fn omissions(instance: &Instance<'_>, measures: &[&str]) -> Vec<String> {
    let mut warnings = Vec::new();
    if !measures.is_empty() {
        warnings.push(say!(
            "The file lacks these control measures: {}.",
            measures.join(", ")
        ));
    }
    if instance.model().follows_weather() {
        warnings.push(
            tr!("The file has the model's own curves, and not the weather that they follow here.")
                .into(),
        );
    }
    if denguelab_core::notation::has_movement(instance.model()) {
        warnings.push(tr!("The file lacks the model's movement in space.").into());
    }
    warnings
}

fn described(role: Role, quantity: &Quantity) -> Variable {
    Variable {
        label: quantity.label.clone(),
        unit: quantity.unit.clone(),
        ..role.into()
    }
}

/// A parameter keeps its formula unless the scenario has given it another value.
fn add_parameters(system: &mut System, instance: &Instance<'_>, sides: &RightSides<Expression>) {
    let quantities = || {
        instance
            .model()
            .parameters()
            .iter()
            .map(|parameter| &parameter.quantity)
    };
    let names = quantities().map(|quantity| quantity.name.as_str());
    let values: HashMap<&str, f64> = names.zip(instance.parameters().iter().copied()).collect();
    let value_of = |name: &str| values.get(name).copied().unwrap_or(f64::NAN);
    for quantity in quantities() {
        let value = value_of(&quantity.name);
        let still_holds = |formula: &&Expression| {
            !formula.names().is_empty()
                && (formula.evaluate(&value_of) - value).abs() <= 1e-13 * value.abs()
        };
        let role = match sides.parameters.get(&quantity.name).filter(still_holds) {
            Some(formula) => Role::Rule(formula.clone()),
            None => Role::Constant(value.into()),
        };
        system.add(&quantity.name, described(role, quantity));
    }
}

fn add_states_and_flows(
    system: &mut System,
    instance: &Instance<'_>,
    sides: RightSides<Expression>,
) {
    let model = instance.model();
    let compartment_count = model.compartments().len();
    // The states take their names before the flows are given theirs.
    let first_state = system.variables.len();
    for (column, &initial) in instance.initial().iter().enumerate() {
        let rate = match column.checked_sub(compartment_count) {
            Some(tally) => sides.tallies[tally].clone(),
            None => 0.0.into(),
        };
        let role = Role::State {
            initial: initial.into(),
            rate,
        };
        let mut variable = described(role, model.column(column));
        variable.mark = match model.compartments().get(column) {
            Some(compartment) => compartment.strain.map(Mark::Strain),
            None => Some(Mark::Tally),
        };
        system.add(&model.column(column).name, variable);
    }
    for (flow, rate) in model.flows().iter().zip(sides.flows) {
        if flow.from == flow.to {
            continue;
        }
        let mut variable = Variable::from(Role::Rule(rate));
        variable.mark = Some(if flow.infects {
            Mark::Infection
        } else {
            Mark::Flow
        });
        let name = Expression::name(&system.add(&flow_name(model, flow.from, flow.to), variable));
        for (end, term) in [(flow.from, -name.clone()), (flow.to, name)] {
            if let Some(end) = end
                && let Role::State { rate, .. } = &mut system.variables[first_state + end].role
            {
                *rate = rate.clone() + term;
            }
        }
    }
}

fn flow_name(model: &Model, from: Option<usize>, to: Option<usize>) -> String {
    match [from, to].map(|end| Some(&model.column(end?).name)) {
        [Some(from), Some(to)] => format!("{from}_to_{to}"),
        [Some(from), None] => format!("out_of_{from}"),
        [None, to] => format!("into_{}", to.map_or("", String::as_str)),
    }
}

/// Writes out each curve that is read at another time.
fn resolve_delayed_curves(system: &mut System) -> Result<(), Refusal> {
    let varying = system.varying(HashSet::new())?;
    let mut order = system.in_order()?;
    // The rate of a tally may use any rule.
    order.sort_by_key(|name| system.variables[name].is_state());
    for name in order {
        let mut role = system.variables[&name].role.clone();
        let mut refusal = None;
        for expression in role.expressions_mut() {
            let resolved = expression.rewrite(&mut |part| {
                let [curve, time] = part.operands_of(Operator::At)? else {
                    return None;
                };
                let formula = system.inline_rules(curve, |name| varying.contains(name));
                Some(
                    formula
                        .map_err(|error| refusal = Some(error))
                        .ok()?
                        .at_time(time),
                )
            });
            *expression = system.budget.admit(resolved)?;
        }
        refusal.map_or(Ok(()), Err)?;
        system.variables[&name].role = role;
    }
    Ok(())
}

fn build_expression(node: Node<'_, Expression>) -> Expression {
    match node {
        Node::Number(number) => number.into(),
        Node::Name("t") => Expression::time(),
        Node::Name("pi") => std::f64::consts::PI.into(),
        Node::Name(name) => Expression::name(name),
        Node::Apply("sub", operands) => operands[0].clone() - operands[1].clone(),
        Node::Apply(operation, operands) => Expression::apply(operator_named(operation), operands),
        Node::Points {
            is_stepped,
            period,
            points,
        } => interpolation(points, is_stepped, period),
    }
}

fn operator_named(operation: &str) -> Operator {
    let function = FUNCTIONS.into_iter().find(|&name| name == operation);
    let sign = COMPARISONS.into_iter().find(|&sign| sign == operation);
    let listed = function
        .map(Operator::Function)
        .or(sign.map(Operator::Compare));
    listed.unwrap_or_else(|| match operation {
        "add" => Operator::Add,
        "neg" => Operator::Negate,
        "mul" => Operator::Multiply,
        "div" => Operator::Divide,
        "pow" => Operator::Power,
        "and" => Operator::And,
        "or" => Operator::Or,
        "if" => Operator::If,
        "at" => Operator::At,
        other => unreachable!("the model language has no operation `{other}`"),
    })
}

/// A curve of points, as its first value plus a step or a ramp for each later one.
fn interpolation(
    mut points: Vec<[Expression; 2]>,
    is_stepped: bool,
    period: Option<Expression>,
) -> Expression {
    let [first_day, first_value] = points[0].clone();
    let mut time = Expression::time();
    if let Some(period) = period {
        time = (time - first_day.clone()).call_with("mod", period.clone()) + first_day.clone();
        points.push([first_day + period, first_value.clone()]);
    }
    let mut terms = vec![first_value];
    for ([day, value], [next_day, next_value]) in points.iter().zip(&points[1..]) {
        let rise = next_value.clone() - value.clone();
        let length = next_day.clone() - day.clone();
        terms.push(if is_stepped || length.evaluate(&|_| f64::NAN) == 0.0 {
            time.clone()
                .compare(">=", next_day.clone())
                .choose(rise, 0.0)
        } else {
            let progress = (time.clone() - day.clone()) / length;
            rise * progress.call_with("max", 0.0).call_with("min", 1.0)
        });
    }
    Expression::apply(Operator::Add, terms)
}
