//! Turns odin's expressions into ours, for one element of an array at a time.

use super::parser::{Argument, Syntax};
use super::reader::{Position, Reader, element_name};
use crate::expression::{COMPARISONS, Expression, FUNCTIONS, Operator, within_limits};
use crate::limits;
use crate::refusal::{Reason, Refusal};
use indexmap::IndexMap;
use std::ops::RangeInclusive;

/// What an expression can see of the assignment that it stands in.
#[derive(Clone, Copy, Default)]
pub struct Scope<'a> {
    /// The values of the indexes.
    pub position: &'a [usize],
    /// The array that is being assigned, with the values that it has so far.
    pub own_elements: Option<(&'a str, &'a IndexMap<Position, Expression>)>,
}

impl Scope<'_> {
    pub const INDEXES: [&'static str; 8] = ["i", "j", "k", "l", "i5", "i6", "i7", "i8"];

    fn element(&self, name: &str, position: &Position) -> Expression {
        match self.own_elements {
            Some((own_name, values)) if own_name == name => values[position].clone(),
            _ => Expression::name(&element_name(name, position)),
        }
    }
}

impl<'s> Reader<'s> {
    pub fn term(
        &mut self,
        syntax: &'s Syntax<'s>,
        scope: Scope<'_>,
    ) -> Result<Expression, Refusal> {
        self.system.budget.spend(1)?;
        if self.depth > limits::DEPTH {
            return Err(Reason::TooDeep.into());
        }
        self.depth += 1;
        let term = match syntax {
            Syntax::Number(number) => Ok((*number).into()),
            Syntax::Name(name) => self.scalar(name, scope),
            Syntax::Element(name, subscripts) => match &self.positions(name, subscripts, scope) {
                Ok(positions) if positions.len() == 1 => Ok(scope.element(name, &positions[0])),
                Ok(_) => Err(Reason::Subscript((*name).into()).into()),
                Err(refusal) => Err(refusal.clone()),
            },
            Syntax::Call(function, arguments) => self.call(function, arguments, scope),
            Syntax::Chain(first, rest) => self.chain(first, rest, scope),
            Syntax::Text(text) => Err(Reason::Malformed((*text).into()).into()),
            Syntax::Blank => Err(Reason::Malformed(",".into()).into()),
        };
        self.depth -= 1;
        within_limits(term?)
    }

    fn scalar(&mut self, name: &str, scope: Scope<'_>) -> Result<Expression, Refusal> {
        let index = Scope::INDEXES.iter().position(|&index| index == name);
        if let Some(&subscript) = index.and_then(|index| scope.position.get(index)) {
            return Ok((subscript as f64).into());
        }
        if let Some(&value) = self.fixed.get(name) {
            return Ok(value.into());
        }
        Ok(match name {
            _ if self.definitions.by_name.contains_key(name) => {
                if !self.shape(name)?.is_empty() {
                    return Err(Reason::Subscript(name.into()).into());
                }
                Expression::name(name)
            }
            "t" | "time" => Expression::time(),
            "pi" => std::f64::consts::PI.into(),
            "Inf" => f64::INFINITY.into(),
            "TRUE" => true.into(),
            "FALSE" => false.into(),
            _ => return Err(Reason::UnknownName(name.into()).into()),
        })
    }

    /// A size or a subscript of `array`.
    pub fn whole_number(
        &mut self,
        array: &str,
        syntax: &'s Syntax<'s>,
        scope: Scope<'_>,
    ) -> Result<usize, Refusal> {
        let expression = self.term(syntax, scope)?;
        let value = self.constant(&expression, true)?;
        if value.fract() != 0.0 || value < 1.0 {
            return Err(Reason::Subscript(array.into()).into());
        }
        Ok(value as usize)
    }

    /// The elements that the subscripts reach. Without subscripts, that is all of them.
    pub fn positions(
        &mut self,
        array: &str,
        subscripts: &'s [Argument<'s>],
        scope: Scope<'_>,
    ) -> Result<Vec<Position>, Refusal> {
        let shape = self.shape(array)?;
        if !subscripts.is_empty() && subscripts.len() != shape.len() {
            return Err(Reason::Subscript(array.into()).into());
        }
        let mut positions = vec![Position::new()];
        for (dimension, &size) in shape.iter().enumerate() {
            let range = match subscripts.get(dimension).map(|subscript| &subscript.value) {
                None | Some(Syntax::Blank) => 1..=size,
                Some(subscript) => self.subscript_range(array, subscript, scope)?,
            };
            if *range.end() > size {
                return Err(Reason::Subscript(array.into()).into());
            }
            let extend = |start: &Position| {
                range
                    .clone()
                    .map(|next| [&start[..], &[next]].concat())
                    .collect::<Vec<Position>>()
            };
            positions = positions.iter().flat_map(extend).collect();
        }
        self.system.budget.spend(positions.len())?;
        Ok(positions)
    }

    /// A range that runs backwards is empty, as in the loops that odin writes.
    fn subscript_range(
        &mut self,
        array: &str,
        subscript: &'s Syntax<'s>,
        scope: Scope<'_>,
    ) -> Result<RangeInclusive<usize>, Refusal> {
        if let Syntax::Chain(first, rest) = subscript
            && let [(":", last)] = &rest[..]
        {
            return Ok(
                self.whole_number(array, first, scope)?..=self.whole_number(array, last, scope)?
            );
        }
        let only = self.whole_number(array, subscript, scope)?;
        Ok(only..=only)
    }

    fn chain(
        &mut self,
        first: &'s Syntax<'s>,
        rest: &'s [(&'s str, Syntax<'s>)],
        scope: Scope<'_>,
    ) -> Result<Expression, Refusal> {
        let mut left = self.term(first, scope)?;
        let mut summands = Vec::new();
        for (count, (operator, operand)) in rest.iter().enumerate() {
            let right = self.term(operand, scope)?;
            match *operator {
                "+" => summands.push(right),
                "-" => summands.push(-right),
                _ if count > limits::DEPTH => return Err(Reason::TooDeep.into()),
                _ => left = within_limits(binary(operator, left, right)?)?,
            }
        }
        summands.insert(0, left);
        Ok(Expression::apply(Operator::Add, summands))
    }

    fn call(
        &mut self,
        function: &str,
        arguments: &'s [Argument<'s>],
        scope: Scope<'_>,
    ) -> Result<Expression, Refusal> {
        let values: Vec<&'s Syntax<'s>> =
            arguments.iter().map(|argument| &argument.value).collect();
        match (function, &values[..]) {
            ("delay", _) => Err(Reason::Delay.into()),
            ("sum" | "prod" | "min" | "max", [Syntax::Name(array)]) => {
                self.reduction(function, array, &[], scope)
            }
            ("sum" | "prod" | "min" | "max", [Syntax::Element(array, subscripts)]) => {
                self.reduction(function, array, subscripts, scope)
            }
            ("length", [Syntax::Name(array)]) => {
                Ok((self.shape(array)?.iter().product::<usize>() as f64).into())
            }
            ("nrow", [Syntax::Name(array)]) => self.size_along(array, 1),
            ("ncol", [Syntax::Name(array)]) => self.size_along(array, 2),
            ("dim", [Syntax::Name(array), Syntax::Number(dimension)]) => {
                self.size_along(array, *dimension as usize)
            }
            ("if", [test, yes, no]) => {
                let test = self.term(test, scope)?;
                // The other branch may have a subscript out of range.
                match test.names().is_empty() && !test.uses_time() {
                    true if test.evaluate(&|_| f64::NAN) == 0.0 => self.term(no, scope),
                    true => self.term(yes, scope),
                    false => Ok(test.choose(self.term(yes, scope)?, self.term(no, scope)?)),
                }
            }
            _ => {
                let operands = values.into_iter().map(|value| self.term(value, scope));
                let call = elementary(function, operands.collect::<Result<_, _>>()?);
                call.ok_or_else(|| Reason::Unsupported(format!("{function}()")).into())
            }
        }
    }

    fn size_along(&mut self, array: &str, dimension: usize) -> Result<Expression, Refusal> {
        let size = self.shape(array)?.get(dimension.wrapping_sub(1)).copied();
        Ok((size.ok_or_else(|| Reason::Subscript(array.into()))? as f64).into())
    }

    fn reduction(
        &mut self,
        function: &str,
        array: &str,
        subscripts: &'s [Argument<'s>],
        scope: Scope<'_>,
    ) -> Result<Expression, Refusal> {
        let positions = self.positions(array, subscripts, scope)?;
        let elements: Vec<Expression> = positions
            .iter()
            .map(|position| scope.element(array, position))
            .collect();
        match function {
            "sum" => Ok(Expression::apply(Operator::Add, elements)),
            "prod" => Ok(Expression::apply(Operator::Multiply, elements)),
            _ => {
                elementary(function, elements).ok_or_else(|| Reason::Subscript(array.into()).into())
            }
        }
    }
}

fn binary(operator: &str, left: Expression, right: Expression) -> Result<Expression, Refusal> {
    Ok(match operator {
        "*" => left * right,
        "/" => left / right,
        "%%" => left.call_with("mod", right),
        "%/%" => (left / right).call("floor"),
        "&&" | "&" => Expression::apply(Operator::And, vec![left, right]),
        "||" | "|" => Expression::apply(Operator::Or, vec![left, right]),
        _ => {
            let sign = COMPARISONS.into_iter().find(|&sign| sign == operator);
            left.compare(
                sign.ok_or_else(|| Reason::Malformed(operator.into()))?,
                right,
            )
        }
    })
}

fn elementary(function: &str, operands: Vec<Expression>) -> Option<Expression> {
    let shared = FUNCTIONS
        .into_iter()
        .find(|&name| name == function && name != "mod");
    match (function, &operands[..]) {
        ("min" | "max" | "as.numeric" | "as.double", [only]) => Some(only.clone()),
        ("min" | "max", [_, ..]) => Some(Expression::apply(Operator::Function(shared?), operands)),
        ("^", [base, exponent]) => Some(base.clone().power(exponent.clone())),
        ("log", [value, base]) => Some(value.clone().call("log") / base.clone().call("log")),
        (_, [only]) => match shared {
            Some(name) => Some(only.clone().call(name)),
            None => of_one_argument(function, only.clone()),
        },
        _ => None,
    }
}

fn of_one_argument(function: &str, x: Expression) -> Option<Expression> {
    Some(match function {
        "-" => -x,
        "!" => x.logical_not(),
        "as.integer" | "trunc" => x.truncated(),
        "log2" => x.call("log") / Expression::from(2.0).call("log"),
        "log1p" => (x + 1.0).call("log"),
        "expm1" => x.call("exp") - 1.0,
        "sign" => x.clone().compare(">", 0.0) - x.compare("<", 0.0),
        // R rounds a half to the even number.
        "round" => {
            let nearest = (x.clone() + 0.5).call("floor");
            let is_tie_below_odd = (x + 0.5).call_with("mod", 2.0).compare("==", 1.0);
            nearest - is_tie_below_odd
        }
        _ => return x.derived_function(function),
    })
}
