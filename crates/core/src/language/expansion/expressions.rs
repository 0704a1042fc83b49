//! Expands one expression: flattens its subscripts, unrolls its sums and inlines its calls.

use super::indexes::{Binding, find_binding};
use super::{ExpandResult, Expander, error_at};
use crate::language::parser::function_names;
use crate::language::suggestions::find_anagram;
use crate::language::syntax::{Expression, Name, Term, is_reserved};
use crate::language::{Diagnostic, Problem};
use crate::limits;
use crate::model::Span;
use crate::numerics::graph::{Binary, Unary};
use std::rc::Rc;

/// The longest argument in which `t` is looked for, to tell a delay from an unknown function.
const MAX_DELAY_TERMS: usize = 20;
/// What a `sum` adds to [`Environment::call_stack`]. No function has this name.
const SUM_FRAME: &str = "";

/// An element that an index leads to but that is not declared, such as `E[k + 1]` for the last `k`.
/// Whether that is an error depends on where it stands.
#[derive(Clone)]
pub struct MissingElement {
    name: Rc<Name>,
}

impl MissingElement {
    pub fn to_diagnostic(&self) -> Diagnostic {
        Diagnostic::new(
            self.name.span,
            Problem::NoSuchElement(self.name.text.clone()),
        )
    }
}

/// The index of an expanded term in the output, unless it needs a missing element.
type Operand = Result<usize, MissingElement>;

/// What the names in an expression stand for.
#[derive(Clone, Copy)]
struct Environment<'e, 'a> {
    bindings: &'e [Binding<'a>],
    /// The source of the flow, which `self` stands for.
    source: Option<&'e Name>,
    /// The parameters of the function that is being inlined, each with its argument.
    arguments: &'e [(&'e str, Operand)],
    /// The calls and sums that enclose the expression.
    call_stack: &'e [&'e str],
    is_in_sum: bool,
}

impl<'a> Expander<'a> {
    /// `source` is what `self` stands for.
    pub(super) fn expand_expression(
        &mut self,
        written: &Expression,
        bindings: &[Binding<'a>],
        source: Option<&Name>,
    ) -> ExpandResult<Expression> {
        let environment = Environment {
            bindings,
            source,
            arguments: &[],
            call_stack: &[],
            is_in_sum: false,
        };
        // The output is not yet a tree: a term in it may have several uses, or none.
        let mut output = Expression::empty(written.span);
        let root = self.expand_terms(written, environment, &mut output)?;
        let root = root.map_err(|missing| missing.to_diagnostic())?;
        let mut expanded = self.extract_tree(&output, root, written.span)?;
        expanded.span = written.span;
        Ok(expanded)
    }

    /// The tree at `root`. The budget pays for the copies of terms that have several uses.
    fn extract_tree(
        &mut self,
        output: &Expression,
        root: usize,
        span: Span,
    ) -> ExpandResult<Expression> {
        let paid_terms = output.terms.len();
        let Some(tree) = output.subtree(root, self.budget.saturating_add(paid_terms)) else {
            self.budget = 0;
            return error_at(span, Problem::ExpandsTooFar);
        };
        self.spend(tree.terms.len().saturating_sub(paid_terms), span)?;
        Ok(tree)
    }

    /// The flat name of one quantity. An unknown name is left for the checker to report.
    pub(super) fn expand_name(
        &mut self,
        name: &Name,
        bindings: &[Binding<'a>],
    ) -> ExpandResult<Result<Name, MissingElement>> {
        let stem = name.text.as_str();
        if self.faulty.contains(stem) {
            return Ok(Ok(Name::plain(stem, name.span)));
        }
        let cost = name
            .subscripts
            .iter()
            .map(|subscript| subscript.terms.len())
            .sum();
        self.spend(cost, name.span)?;
        let element = self.indexes.resolve(name, bindings)?;
        let flat = Name::plain(element.flat_name, name.span);
        if element.is_in_range && self.declared.contains(&flat.text) {
            return Ok(Ok(flat));
        }
        let has_subscripts = !name.subscripts.is_empty();
        let Some(family) = self.families.get(stem) else {
            if has_subscripts && self.declared.contains(stem) {
                return error_at(name.span, Problem::HasNoElements(stem.into()));
            }
            return Ok(Ok(Name::plain(stem, name.span)));
        };
        if !has_subscripts {
            error_at(name.span, Problem::NeedsSubscripts(stem.into()))
        } else if element.uses_index && has_same_shape(&family[0], stem, &element.subscripts) {
            Ok(Err(MissingElement { name: flat.into() }))
        } else {
            error_at(name.span, Problem::NoSuchElement(flat.text))
        }
    }

    /// Like [`Self::expand_name`], where a missing element is an error.
    pub(super) fn expand_required_name(
        &mut self,
        name: &Name,
        bindings: &[Binding<'a>],
    ) -> ExpandResult<Name> {
        let expanded = self.expand_name(name, bindings)?;
        expanded.map_err(|missing| missing.to_diagnostic())
    }

    /// Whether the text declares this name, with or without subscripts.
    fn is_declared(&self, name: &str) -> bool {
        self.declared.contains(name) || self.families.contains_key(name)
    }

    /// Adds the expansion of `written` to `output`, and returns its root.
    fn expand_terms(
        &mut self,
        written: &Expression,
        environment: Environment<'_, 'a>,
        output: &mut Expression,
    ) -> ExpandResult<Operand> {
        if environment.call_stack.len() > limits::NESTING {
            return error_at(written.span, Problem::NestedTooDeeply);
        }
        self.spend(written.terms.len(), written.span)?;
        let mut expanded: Vec<Operand> = Vec::with_capacity(written.terms.len());
        for &(ref term, span) in &written.terms {
            let operands: Vec<Operand> = term
                .arguments()
                .into_iter()
                .map(|argument| expanded[argument].clone())
                .collect();
            expanded.push(match term {
                Term::Name(name) => self.expand_identifier(name, span, environment, output)?,
                Term::Element(name) => {
                    let element = self.expand_name(name, environment.bindings)?;
                    element.map(|element| output.push(Term::Name(element.text), span))
                }
                Term::Initial(name) if self.is_declared(&name.text) => {
                    let element = self.expand_name(name, environment.bindings)?;
                    element.map(|element| output.push(Term::Initial(element), span))
                }
                Term::Initial(name) => return error_at(name.span, unknown_function(&name.text)),
                Term::Sum(indexes, summand) => {
                    Ok(self.unroll_sum(indexes, summand, span, environment, output)?)
                }
                Term::Call(name, _) => {
                    self.inline_call(name, &operands, span, environment, output)?
                }
                _ => self.expand_operation(term, &operands, span, environment, output)?,
            });
        }
        Ok(expanded.swap_remove(written.root()))
    }

    /// Expands a name without subscripts: a function's parameter, an index, one of an index's
    /// words, `self` or a quantity.
    fn expand_identifier(
        &mut self,
        name: &str,
        span: Span,
        environment: Environment<'_, 'a>,
        output: &mut Expression,
    ) -> ExpandResult<Operand> {
        for (parameter, argument) in environment.arguments {
            if *parameter == name {
                return Ok(argument.clone());
            }
        }
        let is_undeclared = !self.is_declared(name) && !is_reserved(name);
        let term = if let Some(binding) = find_binding(environment.bindings, name) {
            Term::Number(binding.value.number)
        } else if is_undeclared && let Some(number) = self.indexes.number_of_word(name) {
            Term::Number(number)
        } else if is_undeclared
            && name == "self"
            && let Some(source) = environment.source
        {
            Term::Name(source.text.clone())
        } else if self.indexes.find(name).is_some() {
            return error_at(span, Problem::LooseIndex(name.into()));
        } else if self.families.contains_key(name) {
            let name = Name::plain(name, span);
            Term::Name(self.expand_required_name(&name, environment.bindings)?.text)
        } else {
            Term::Name(name.into())
        };
        Ok(Ok(output.push(term, span)))
    }

    fn expand_operation(
        &mut self,
        term: &Term,
        operands: &[Operand],
        span: Span,
        environment: Environment<'_, 'a>,
        output: &mut Expression,
    ) -> ExpandResult<Operand> {
        // A condition on the indexes is decided now, so the branch not taken may lack elements.
        if let (Term::If(_), [Ok(condition), then, otherwise]) = (term, operands)
            && (!environment.bindings.is_empty() || then.is_err() || otherwise.is_err())
            && let Some(holds) = self.constant_condition(output, *condition, span)?
        {
            let taken = if holds { then } else { otherwise };
            return Ok(taken.clone());
        }
        let arguments: Result<Vec<usize>, MissingElement> = operands.iter().cloned().collect();
        Ok(match arguments {
            Ok(arguments) => Ok(output.push(term.with_arguments(arguments), span)),
            Err(missing) if environment.is_in_sum => {
                without_missing_operands(term, operands, span, output).ok_or(missing)
            }
            Err(missing) => Err(missing),
        })
    }

    /// Whether an expanded condition holds, if it has only numbers.
    fn constant_condition(
        &mut self,
        output: &Expression,
        root: usize,
        span: Span,
    ) -> ExpandResult<Option<bool>> {
        let condition = self.extract_tree(output, root, span)?;
        self.spend(condition.terms.len(), span)?;
        if condition.names().next().is_some() {
            return Ok(None);
        }
        let truth = self.indexes.evaluate(&condition, &[]).ok();
        Ok(truth.map(|truth| truth != 0.0))
    }

    /// Adds up the summand over every combination of the indexes, leaving out those that are
    /// missing.
    fn unroll_sum(
        &mut self,
        index_names: &[Name],
        summand: &Expression,
        span: Span,
        outer: Environment<'_, 'a>,
        output: &mut Expression,
    ) -> ExpandResult<usize> {
        let mut indexes = Vec::new();
        for name in index_names {
            let Some(index) = self.indexes.find(&name.text) else {
                return error_at(name.span, Problem::NotAnIndex(name.text.clone()));
            };
            indexes.push(index);
        }
        let count = self.indexes.combination_count(&indexes);
        let binding_count = indexes.len() + outer.bindings.len();
        self.spend(count.saturating_mul(binding_count), span)?;

        let call_stack = [outer.call_stack, &[SUM_FRAME]].concat();
        let mut total = None;
        for position in 0..count {
            let bindings = self.indexes.bind(&indexes, position, outer.bindings);
            let inner = Environment {
                bindings: &bindings,
                call_stack: &call_stack,
                is_in_sum: true,
                ..outer
            };
            let Ok(addend) = self.expand_terms(summand, inner, output)? else {
                continue;
            };
            total = Some(match total {
                Some(subtotal) => output.push(Term::Binary(Binary::Add, subtotal, addend), span),
                None => addend,
            });
        }
        Ok(total.unwrap_or_else(|| output.push(Term::Number(0.0), span)))
    }

    /// Replaces a call by the body of its function, and `X(t)` by `X`.
    fn inline_call(
        &mut self,
        name: &str,
        operands: &[Operand],
        span: Span,
        outer: Environment<'_, 'a>,
        output: &mut Expression,
    ) -> ExpandResult<Operand> {
        let is_at_time_t = match operands {
            [Ok(only)] => matches!(output.term(*only), Term::Name(argument) if argument == "t"),
            _ => false,
        };
        let function = self.functions.get(name).copied();
        let is_quantity =
            self.declared.contains(name) && function.is_none_or(|function| function.is_of_time());
        if is_quantity && is_at_time_t {
            return Ok(Ok(output.push(Term::Name(name.into()), span)));
        }
        let Some(function) = function else {
            let length = name.chars().count();
            let problem = self.not_a_function(name, operands, output);
            return error_at(Span { length, ..span }, problem);
        };
        if outer.call_stack.contains(&name) {
            return error_at(span, Problem::Circular(name.into()));
        }
        if operands.len() != function.parameters.len() {
            let problem = Problem::OwnArgumentCount {
                name: name.into(),
                parameters: function.parameters.join(", "),
            };
            return error_at(span, problem);
        }

        // Each name in the body is searched for among the parameters.
        self.spend(operands.len() * function.body.terms.len() / 8, span)?;
        let parameters = function.parameters.iter().map(String::as_str);
        let arguments: Vec<_> = parameters.zip(operands.iter().cloned()).collect();
        let call_stack = [outer.call_stack, &[name]].concat();
        let inner = Environment {
            bindings: &[],
            source: None,
            arguments: &arguments,
            call_stack: &call_stack,
            is_in_sum: outer.is_in_sum,
        };
        self.expand_terms(&function.body, inner, output)
    }

    /// What is wrong with a call of a name that is no function. `I(t - 3)` is meant as a delay.
    fn not_a_function(&self, name: &str, operands: &[Operand], output: &Expression) -> Problem {
        let uses_time = |&root: &usize| {
            let argument = output.subtree(root, MAX_DELAY_TERMS);
            argument.is_some_and(|argument| argument.names().any(|(name, _)| name == "t"))
        };
        if self.declared.contains(name) && operands.iter().flatten().any(uses_time) {
            Problem::Delay(name.into())
        } else {
            unknown_function(name)
        }
    }
}

/// In a sum, a missing operand of `+`, `-` or `if` counts as zero. Any other operation on a missing
/// element is missing too, and gives `None`.
fn without_missing_operands(
    term: &Term,
    operands: &[Operand],
    span: Span,
    output: &mut Expression,
) -> Option<usize> {
    match (term, operands) {
        (Term::If(_), [Ok(condition), then, otherwise]) => {
            let zero = output.push(Term::Number(0.0), span);
            let then = *then.as_ref().unwrap_or(&zero);
            let otherwise = *otherwise.as_ref().unwrap_or(&zero);
            Some(output.push(Term::If([*condition, then, otherwise]), span))
        }
        (Term::Binary(Binary::Add | Binary::Sub, ..), [Ok(left), _]) => Some(*left),
        (Term::Binary(Binary::Add, ..), [_, Ok(right)]) => Some(*right),
        (Term::Binary(Binary::Sub, ..), [_, Ok(right)]) => {
            Some(output.push(Term::Unary(Unary::Neg, *right), span))
        }
        _ => None,
    }
}

/// Whether subscripts are of the same number and kinds as those of a declared element, so that a
/// mistake such as `Y[k]` for `Y[j, k]` does not silently drop out.
fn has_same_shape(declared_element: &str, stem: &str, subscripts: &[String]) -> bool {
    let is_number = |text: &str| text.parse::<i64>().is_ok();
    let declared: Vec<&str> = declared_element[stem.len()..].split('_').skip(1).collect();
    if declared.iter().all(|part| is_number(part)) {
        declared.len() == subscripts.len() && subscripts.iter().all(|part| is_number(part))
    } else {
        // A word may itself contain underscores.
        declared.len() >= subscripts.len()
    }
}

fn unknown_function(name: &str) -> Problem {
    Problem::UnknownFunction {
        name: name.into(),
        suggestion: find_anagram(name, function_names()),
    }
}
