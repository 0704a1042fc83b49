//! An expression tree whose parts are shared. A test is 1 if it holds and otherwise 0, and any
//! number but 0 counts as true.

use crate::limits;
use crate::refusal::{Reason, Refusal};
use std::cell::Cell;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Add,
    Negate,
    Multiply,
    Divide,
    Power,
    /// One of [`FUNCTIONS`].
    Function(&'static str),
    /// One of [`COMPARISONS`], between two operands.
    Compare(&'static str),
    And,
    Or,
    If,
    /// SBML's `rateOf`. Its reader resolves it.
    RateOf,
    /// A curve read at another time. It is resolved before a file is written.
    At,
}

/// The functions of the model language.
pub const FUNCTIONS: [&str; 14] = [
    "exp", "log", "log10", "sqrt", "sin", "cos", "tan", "atan", "tanh", "abs", "floor", "mod",
    "min", "max",
];
pub const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

#[derive(Debug, PartialEq)]
pub enum Term {
    Number(f64),
    Name(String),
    Time,
    Apply(Operator, Vec<Expression>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expression {
    /// The number of terms, were the shared parts written out.
    size: usize,
    depth: usize,
    term: Rc<Term>,
}

impl From<f64> for Expression {
    fn from(number: f64) -> Self {
        Self::leaf(Term::Number(number))
    }
}

impl From<bool> for Expression {
    fn from(holds: bool) -> Self {
        f64::from(holds).into()
    }
}

impl Expression {
    fn leaf(term: Term) -> Self {
        Self {
            size: 1,
            depth: 1,
            term: Rc::new(term),
        }
    }

    pub fn name(name: &str) -> Self {
        Self::leaf(Term::Name(name.into()))
    }

    pub fn time() -> Self {
        Self::leaf(Term::Time)
    }

    pub fn term(&self) -> &Term {
        &self.term
    }

    pub fn as_number(&self) -> Option<f64> {
        match *self.term {
            Term::Number(number) => Some(number),
            _ => None,
        }
    }

    pub fn as_name(&self) -> Option<&str> {
        match self.term() {
            Term::Name(name) => Some(name),
            _ => None,
        }
    }

    /// The operands, if this is an application of the operator.
    pub fn operands_of(&self, wanted: Operator) -> Option<&[Self]> {
        match self.term() {
            Term::Apply(operator, operands) if *operator == wanted => Some(operands),
            _ => None,
        }
    }

    /// The operands of an associative operator. Any other expression is its only operand.
    pub fn parts(&self, operator: Operator) -> &[Self] {
        self.operands_of(operator)
            .unwrap_or(std::slice::from_ref(self))
    }

    /// Leaves out what has no effect, such as a factor of 1, and decides tests between numbers.
    pub fn apply(operator: Operator, operands: Vec<Self>) -> Self {
        let numbers: Option<Vec<f64>> = operands.iter().map(Self::as_number).collect();
        let is_test = matches!(
            operator,
            Operator::Compare(_) | Operator::And | Operator::Or
        );
        if let Some(numbers) = numbers
            && (is_test || operator == Operator::Negate)
        {
            return compute(operator, &numbers).into();
        }
        match (operator, &operands[..]) {
            (Operator::Add, _) => Self::associative(operator, &operands, 0.0),
            // As in `-a*b`, the sign goes outside.
            (Operator::Multiply | Operator::Divide, [first, rest @ ..])
                if first.operands_of(Operator::Negate).is_some() =>
            {
                -Self::apply(operator, [first.parts(Operator::Negate), rest].concat())
            }
            (Operator::Multiply, _) => Self::associative(operator, &operands, 1.0),
            (Operator::Divide | Operator::Power, [left, right])
                if right.as_number() == Some(1.0) =>
            {
                left.clone()
            }
            (Operator::Negate, [operand]) => match operand.operands_of(operator) {
                Some([twice_negated]) => twice_negated.clone(),
                _ => Self::verbatim(operator, operands),
            },
            (Operator::If, [test, yes, no]) => match test.as_number() {
                Some(0.0) => no.clone(),
                Some(_) => yes.clone(),
                None => Self::verbatim(operator, operands),
            },
            _ => Self::verbatim(operator, operands),
        }
    }

    fn associative(operator: Operator, operands: &[Self], identity: f64) -> Self {
        let mut kept = Vec::new();
        for operand in operands {
            // Past the limit the expression will be refused, so it need not be flat.
            if kept.len() > limits::TERMS {
                kept.push(operand.clone());
            } else if operand.as_number() != Some(identity) {
                kept.extend_from_slice(operand.parts(operator));
            }
        }
        match &kept[..] {
            [] => identity.into(),
            [only] => only.clone(),
            _ => Self::verbatim(operator, kept),
        }
    }

    fn verbatim(operator: Operator, operands: Vec<Self>) -> Self {
        let sizes = operands.iter().map(|operand| operand.size);
        let depths = operands.iter().map(|operand| operand.depth);
        Self {
            size: sizes.fold(1, usize::saturating_add),
            depth: 1 + depths.max().unwrap_or(0),
            term: Rc::new(Term::Apply(operator, operands)),
        }
    }

    /// One of the [`FUNCTIONS`] of one argument.
    pub fn call(self, function: &'static str) -> Self {
        Self::apply(Operator::Function(function), vec![self])
    }

    pub fn call_with(self, function: &'static str, other: impl Into<Self>) -> Self {
        Self::apply(Operator::Function(function), vec![self, other.into()])
    }

    pub fn power(self, exponent: impl Into<Self>) -> Self {
        Self::apply(Operator::Power, vec![self, exponent.into()])
    }

    pub fn compare(self, sign: &'static str, other: impl Into<Self>) -> Self {
        Self::apply(Operator::Compare(sign), vec![self, other.into()])
    }

    pub fn choose(self, yes: impl Into<Self>, no: impl Into<Self>) -> Self {
        Self::apply(Operator::If, vec![self, yes.into(), no.into()])
    }

    pub fn logical_not(self) -> Self {
        self.compare("==", 0.0)
    }

    /// Rounds towards zero.
    pub fn truncated(self) -> Self {
        let ceiling = -(-self.clone()).call("floor");
        self.clone()
            .compare("<", 0.0)
            .choose(ceiling, self.call("floor"))
    }

    /// The elementary functions that SBML and R share with each other and not with the model language.
    pub fn derived_function(self, function: &str) -> Option<Self> {
        let x = || self.clone();
        let one = || Self::from(1.0);
        let arcsine = || (x() / ((one() - x().power(2.0)).call("sqrt") + 1.0)).call("atan") * 2.0;
        Some(match function {
            "ceiling" => -(-x()).call("floor"),
            "sinh" => (x().call("exp") - (-x()).call("exp")) / 2.0,
            "cosh" => (x().call("exp") + (-x()).call("exp")) / 2.0,
            "asin" => arcsine(),
            "acos" => Self::from(std::f64::consts::FRAC_PI_2) - arcsine(),
            "asinh" => (x() + (x().power(2.0) + 1.0).call("sqrt")).call("log"),
            "acosh" => (x() + (x().power(2.0) - 1.0).call("sqrt")).call("log"),
            "atanh" => ((one() + x()) / (one() - x())).call("log") / 2.0,
            _ => return None,
        })
    }

    /// Rebuilds the tree from its leaves up. `replace` sees each part after its operands.
    pub fn rewrite(&self, replace: &mut impl FnMut(&Self) -> Option<Self>) -> Self {
        let rebuilt = match self.term() {
            Term::Apply(operator, operands) => {
                let operands = operands.iter().map(|operand| operand.rewrite(replace));
                Self::apply(*operator, operands.collect())
            }
            _ => self.clone(),
        };
        replace(&rebuilt).unwrap_or(rebuilt)
    }

    pub fn substitute(&self, value_of: impl Fn(&str) -> Option<Self>) -> Self {
        self.rewrite(&mut |part| value_of(part.as_name()?))
    }

    pub fn at_time(&self, time: &Self) -> Self {
        self.rewrite(&mut |part| (*part.term == Term::Time).then(|| time.clone()))
    }

    pub fn names(&self) -> Vec<&str> {
        match self.term() {
            Term::Name(name) => vec![name],
            Term::Apply(_, operands) => operands.iter().flat_map(Self::names).collect(),
            _ => Vec::new(),
        }
    }

    pub fn uses_time(&self) -> bool {
        match self.term() {
            Term::Apply(_, operands) => operands.iter().any(Self::uses_time),
            term => *term == Term::Time,
        }
    }

    /// Whether it takes a sine, a remainder or the like of something that passes the test.
    pub fn has_periodic_function_of(&self, is_argument: &impl Fn(&Self) -> bool) -> bool {
        let Term::Apply(operator, operands) = self.term() else {
            return false;
        };
        let is_periodic = matches!(
            operator,
            Operator::Function("sin" | "cos" | "tan" | "mod" | "floor")
        );
        operands.iter().any(|operand| {
            (is_periodic && is_argument(operand)) || operand.has_periodic_function_of(is_argument)
        })
    }

    /// The value at time 0.
    pub fn evaluate(&self, value_of: &impl Fn(&str) -> f64) -> f64 {
        match self.term() {
            Term::Number(number) => *number,
            Term::Name(name) => value_of(name),
            Term::Time => 0.0,
            Term::Apply(operator, operands) => {
                let values = operands.iter().map(|operand| operand.evaluate(value_of));
                compute(*operator, &values.collect::<Vec<f64>>())
            }
        }
    }
}

fn compute(operator: Operator, values: &[f64]) -> f64 {
    match (operator, values) {
        (Operator::Add, _) => values.iter().sum(),
        (Operator::Multiply, _) => values.iter().product(),
        (Operator::Negate, [x]) => 0.0 - x,
        (Operator::Divide, [x, y]) => x / y,
        (Operator::Power, [x, y]) => x.powf(*y),
        (Operator::And, _) => f64::from(!values.contains(&0.0)),
        (Operator::Or, _) => f64::from(values.iter().any(|&value| value != 0.0)),
        (Operator::If, [0.0, _, no]) => *no,
        (Operator::If, [_, yes, _]) => *yes,
        (Operator::Compare(sign), [x, y]) => f64::from(match sign {
            "<" => x < y,
            "<=" => x <= y,
            ">" => x > y,
            ">=" => x >= y,
            "==" => x == y,
            _ => x != y,
        }),
        (Operator::Function(function), _) => compute_function(function, values),
        _ => f64::NAN,
    }
}

fn compute_function(function: &str, values: &[f64]) -> f64 {
    match (function, values) {
        ("exp", [x]) => x.exp(),
        ("log", [x]) => x.ln(),
        ("log10", [x]) => x.log10(),
        ("sqrt", [x]) => x.sqrt(),
        ("sin", [x]) => x.sin(),
        ("cos", [x]) => x.cos(),
        ("tan", [x]) => x.tan(),
        ("atan", [x]) => x.atan(),
        ("tanh", [x]) => x.tanh(),
        ("abs", [x]) => x.abs(),
        ("floor", [x]) => x.floor(),
        ("mod", [x, y]) => x - y * (x / y).floor(),
        ("min", _) => values.iter().copied().fold(f64::INFINITY, f64::min),
        ("max", _) => values.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        _ => f64::NAN,
    }
}

impl Neg for Expression {
    type Output = Self;

    fn neg(self) -> Self {
        Self::apply(Operator::Negate, vec![self])
    }
}

impl<Other: Into<Self>> Add<Other> for Expression {
    type Output = Self;

    fn add(self, other: Other) -> Self {
        Self::apply(Operator::Add, vec![self, other.into()])
    }
}

impl<Other: Into<Self>> Sub<Other> for Expression {
    type Output = Self;

    fn sub(self, other: Other) -> Self {
        let subtrahend: Self = other.into();
        Self::apply(Operator::Add, vec![self, subtrahend.neg()])
    }
}

impl<Other: Into<Self>> Mul<Other> for Expression {
    type Output = Self;

    fn mul(self, other: Other) -> Self {
        Self::apply(Operator::Multiply, vec![self, other.into()])
    }
}

impl<Other: Into<Self>> Div<Other> for Expression {
    type Output = Self;

    fn div(self, other: Other) -> Self {
        Self::apply(Operator::Divide, vec![self, other.into()])
    }
}

/// Counts the terms that a file has made. Substitution can make a tree exponentially large, so
/// each result is admitted before it is walked.
#[derive(Default)]
pub struct Budget {
    spent: Cell<usize>,
}

impl Budget {
    pub fn spend(&self, terms: usize) -> Result<(), Refusal> {
        self.spent.set(self.spent.get().saturating_add(terms));
        if self.spent.get() > limits::TERMS {
            return Err(Reason::TooLarge.into());
        }
        Ok(())
    }

    pub fn admit(&self, expression: Expression) -> Result<Expression, Refusal> {
        self.spend(expression.size)?;
        within_limits(expression)
    }
}

/// Checks a part of an expression that will be admitted whole.
pub fn within_limits(expression: Expression) -> Result<Expression, Refusal> {
    if expression.depth > limits::DEPTH {
        Err(Reason::TooDeep.into())
    } else if expression.size > limits::TERMS {
        Err(Reason::TooLarge.into())
    } else {
        Ok(expression)
    }
}
