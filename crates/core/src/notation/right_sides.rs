//! A model's expressions, handed to a caller that builds its own kind of tree from them.

use super::expression::function_name;
use super::script::Outline;
use crate::language::syntax::{Expression, Term};
use crate::model::Model;
use indexmap::IndexMap;

/// One term, whose operands have been built.
pub enum Node<'e, Tree> {
    Number(f64),
    Name(&'e str),
    /// A built-in function, a comparison's sign, or one of `add sub mul div pow neg and or if`. With
    /// `at`, the operands are a curve and the time at which it is read.
    Apply(&'e str, Vec<Tree>),
    /// A curve of days and values.
    Points {
        is_stepped: bool,
        period: Option<Tree>,
        points: Vec<[Tree; 2]>,
    },
}

/// With indexes written out, and rates in days.
pub struct RightSides<Tree> {
    /// In the order of [`Model::flows`].
    pub flows: Vec<Tree>,
    /// In the order of [`Model::tallies`].
    pub tallies: Vec<Tree>,
    /// Of each `let`, output and curve.
    pub definitions: IndexMap<String, Tree>,
    /// Of each parameter. A link or a `solve` line may have given it another value.
    pub parameters: IndexMap<String, Tree>,
    pub has_solved_parameters: bool,
}

type Builder<'b, Tree> = &'b dyn Fn(Node<'_, Tree>) -> Tree;

pub fn right_sides<Tree: Clone>(model: &Model, build: Builder<'_, Tree>) -> RightSides<Tree> {
    let outline = Outline::of(model);
    let tree = |expression: &Expression| build_tree(expression, build);
    let [definitions, parameters] = [outline.definitions, outline.parameters].map(|list| {
        let definitions = list.into_iter();
        definitions
            .map(|definition| (definition.name, tree(&definition.value)))
            .collect()
    });
    RightSides {
        flows: outline.flow_rates.iter().map(tree).collect(),
        tallies: outline.tally_rates.iter().map(tree).collect(),
        definitions,
        parameters,
        has_solved_parameters: model
            .parameters
            .iter()
            .any(|parameter| parameter.equation.is_some()),
    }
}

/// Whether any compartment diffuses or drifts.
pub fn has_movement(model: &Model) -> bool {
    let mut compartments = model.compartments.iter();
    compartments.any(|compartment| compartment.diffusivity.or(compartment.velocity).is_some())
}

fn build_tree<Tree: Clone>(expression: &Expression, build: Builder<'_, Tree>) -> Tree {
    let mut built: Vec<Tree> = Vec::new();
    for (term, _) in &expression.terms {
        let operands: Vec<Tree> = term
            .arguments()
            .into_iter()
            .map(|index| built[index].clone())
            .collect();
        built.push(match term {
            Term::Number(number) => build(Node::Number(*number)),
            Term::Name(name) => build(Node::Name(name)),
            Term::Unary(operator, _) => build(Node::Apply(&function_name(operator), operands)),
            Term::Binary(operator, ..) => build(Node::Apply(&function_name(operator), operands)),
            Term::Composite(function, _) => build(Node::Apply(&function_name(function), operands)),
            Term::And(..) => build(Node::Apply("and", operands)),
            Term::Or(..) => build(Node::Apply("or", operands)),
            Term::If(_) => build(Node::Apply("if", operands)),
            Term::At(..) => build(Node::Apply("at", operands)),
            Term::Compare(signs, _) => {
                let pairs = signs.iter().zip(operands.windows(2));
                let mut tests: Vec<Tree> = pairs
                    .map(|(sign, pair)| build(Node::Apply(sign, pair.to_vec())))
                    .collect();
                if tests.len() == 1 {
                    tests.remove(0)
                } else {
                    build(Node::Apply("and", tests))
                }
            }
            Term::Points { is_stepped, all } => {
                let repeats = !matches!(expression.terms[all[0]], (Term::Number(0.0), _));
                let (points, _) = operands[1..].as_chunks();
                build(Node::Points {
                    is_stepped: *is_stepped,
                    period: repeats.then(|| operands[0].clone()),
                    points: points.to_vec(),
                })
            }
            Term::Initial(_)
            | Term::Element(_)
            | Term::Sum(..)
            | Term::Call(..)
            | Term::Table(_) => {
                unreachable!("expansion leaves none of these in a rate or a definition")
            }
        });
    }
    built.swap_remove(expression.root())
}
