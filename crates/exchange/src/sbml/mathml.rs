//! Reads SBML's subset of content MathML. Calls of the file's functions are written out.

use super::xml::{Lines, child, children, list, required, tag};
use crate::expression::{Budget, Expression, FUNCTIONS, Operator, within_limits};
use crate::limits;
use crate::refusal::{Reason, Refusal};
use roxmltree::Node;
use std::collections::HashMap;
use std::f64::consts::{E, PI};

/// The value that SBML level 3 prescribes.
const AVOGADRO: f64 = 6.022_141_79e23;
/// The largest number whose factorial is finite.
const MAX_FACTORIAL: f64 = 170.0;
pub const RELATIONS: [(&str, &str); 6] = [
    ("lt", "<"),
    ("leq", "<="),
    ("gt", ">"),
    ("geq", ">="),
    ("eq", "=="),
    ("neq", "!="),
];

/// What stands for some identifiers, such as the arguments of a function.
pub type Bindings<'a> = HashMap<&'a str, Expression>;

pub struct MathReader<'a, 'x> {
    lines: &'a Lines,
    /// The `lambda` of each function.
    functions: HashMap<&'a str, Node<'a, 'x>>,
    /// The identifiers that stand for 1.
    pub ones: Bindings<'a>,
    /// Counts the elements read, since each call reads its function again.
    work: Budget,
}

/// The element itself, without any `semantics` around it.
fn content<'a, 'x>(mut element: Node<'a, 'x>) -> Node<'a, 'x> {
    while let ("semantics", Some(inner)) = (tag(element), element.first_element_child()) {
        element = inner;
    }
    element
}

/// The expression in an SBML element's `math`, if it has one.
pub fn math_in<'a, 'x>(element: Node<'a, 'x>) -> Option<Node<'a, 'x>> {
    child(element, "math")?.first_element_child().map(content)
}

fn text_in<'a>(element: Node<'a, '_>) -> &'a str {
    element.text().unwrap_or_default().trim()
}

/// The last part of a `csymbol`'s address.
fn symbol_name<'a>(element: Node<'a, '_>) -> &'a str {
    let address = element.attribute("definitionURL").unwrap_or_default();
    address.trim().rsplit('/').next().unwrap_or_default()
}

fn malformed(element: Node<'_, '_>) -> Refusal {
    Reason::Malformed(tag(element).into()).into()
}

impl<'a, 'x> MathReader<'a, 'x> {
    pub fn new(model: Node<'a, 'x>, lines: &'a Lines) -> Result<Self, Refusal> {
        let mut functions = HashMap::new();
        for definition in list(model, "listOfFunctionDefinitions") {
            let id = required(definition, "id")?;
            if let Some(lambda) = math_in(definition)
                && functions.insert(id, lambda).is_some()
            {
                return Err(Reason::DefinedTwice(id.into()).at(lines.of(definition)));
            }
        }
        Ok(Self {
            lines,
            functions,
            ones: Bindings::new(),
            work: Budget::default(),
        })
    }

    pub fn read(&self, math: Node<'a, 'x>, bindings: &Bindings<'a>) -> Result<Expression, Refusal> {
        self.expression(math, bindings, 0)
    }

    fn expression(
        &self,
        element: Node<'a, 'x>,
        bindings: &Bindings<'a>,
        depth: usize,
    ) -> Result<Expression, Refusal> {
        let element = content(element);
        let read = || {
            self.work.spend(1)?;
            if depth > limits::DEPTH {
                return Err(Reason::TooDeep.into());
            }
            within_limits(match tag(element) {
                "apply" => self.application(element, bindings, depth + 1)?,
                "piecewise" => self.piecewise(element, bindings, depth + 1)?,
                "ci" => {
                    let name = text_in(element);
                    let bound = bindings.get(name).or(self.ones.get(name));
                    bound.cloned().unwrap_or_else(|| Expression::name(name))
                }
                _ => leaf(element)?,
            })
        };
        read().map_err(|refusal| refusal.or_at(self.lines.of(element)))
    }

    fn all(
        &self,
        elements: impl Iterator<Item = Node<'a, 'x>>,
        bindings: &Bindings<'a>,
        depth: usize,
    ) -> Result<Vec<Expression>, Refusal> {
        elements
            .map(|element| self.expression(element, bindings, depth))
            .collect()
    }

    fn piecewise(
        &self,
        element: Node<'a, 'x>,
        bindings: &Bindings<'a>,
        depth: usize,
    ) -> Result<Expression, Refusal> {
        let mut value = Expression::from(f64::NAN);
        let mut pieces = Vec::new();
        for part in children(element) {
            match (tag(part), &self.all(children(part), bindings, depth)?[..]) {
                ("otherwise", [otherwise]) => value = otherwise.clone(),
                ("piece", [value, test]) => pieces.push((value.clone(), test.clone())),
                _ => return Err(malformed(part)),
            }
        }
        for (piece, test) in pieces.into_iter().rev() {
            value = within_limits(test.choose(piece, value))?;
        }
        Ok(value)
    }

    fn application(
        &self,
        element: Node<'a, 'x>,
        bindings: &Bindings<'a>,
        depth: usize,
    ) -> Result<Expression, Refusal> {
        let head = element
            .first_element_child()
            .ok_or_else(|| malformed(element))?;
        // A degree or a base becomes the first operand.
        let operands = children(element).skip(1).map(|operand| match tag(operand) {
            "degree" | "logbase" => operand.first_element_child().unwrap_or(operand),
            _ => operand,
        });
        let operands = self.all(operands, bindings, depth)?;
        match (tag(head), symbol_name(head)) {
            ("ci", _) => self.call(text_in(head), operands, depth),
            ("csymbol", "delay") => Err(Reason::Delay.into()),
            ("csymbol", "rateOf") if operands.len() == 1 => {
                Ok(Expression::apply(Operator::RateOf, operands))
            }
            ("csymbol", symbol) => Err(Reason::Unsupported(symbol.into()).into()),
            (operator, _) => operation(operator, operands),
        }
    }

    fn call(
        &self,
        name: &str,
        arguments: Vec<Expression>,
        depth: usize,
    ) -> Result<Expression, Refusal> {
        let lambda = *self
            .functions
            .get(name)
            .ok_or_else(|| Reason::UnknownName(name.into()))?;
        let variables = children(lambda).filter(|part| tag(*part) == "bvar");
        let names: Vec<&str> = variables.flat_map(children).map(text_in).collect();
        // COPASI writes what SBML lacks as a function with a stand-in for its body.
        let is_stand_in = |part: Node<'_, '_>| {
            part.has_attribute("definition") && matches!(tag(part), "symbols" | "distribution")
        };
        let definition = lambda
            .ancestors()
            .find(|ancestor| tag(*ancestor) == "functionDefinition");
        let annotations = definition.and_then(|definition| child(definition, "annotation"));
        if annotations.into_iter().flat_map(children).any(is_stand_in) {
            return match (name, arguments.len()) {
                ("rateOf", 1) => Ok(Expression::apply(Operator::RateOf, arguments)),
                _ => Err(Reason::Unsupported(name.into()).into()),
            };
        }
        match lambda.last_element_child() {
            Some(body) if names.len() == arguments.len() && tag(lambda) == "lambda" => {
                self.expression(body, &names.into_iter().zip(arguments).collect(), depth)
            }
            _ => Err(Reason::Malformed(name.into()).into()),
        }
    }
}

fn leaf(element: Node<'_, '_>) -> Result<Expression, Refusal> {
    Ok(match (tag(element), symbol_name(element)) {
        ("cn", _) => literal(element).ok_or_else(|| malformed(element))?,
        ("csymbol", "time") => Expression::time(),
        ("csymbol", "avogadro") => AVOGADRO.into(),
        ("pi", _) => PI.into(),
        ("exponentiale", _) => E.into(),
        ("true", _) => true.into(),
        ("false", _) => false.into(),
        ("infinity", _) => f64::INFINITY.into(),
        ("notanumber", _) => f64::NAN.into(),
        (other, _) => return Err(Reason::Unsupported(other.into()).into()),
    })
}

fn literal(element: Node<'_, '_>) -> Option<Expression> {
    let texts = element.children().filter(Node::is_text).map(text_in);
    let parts: Vec<&str> = texts.filter(|text| !text.is_empty()).collect();
    let parse = |text: &str| text.parse::<f64>().ok().map(Expression::from);
    if element
        .attribute("base")
        .is_some_and(|base| base.trim() != "10")
    {
        return None;
    }
    match (element.attribute("type"), &parts[..]) {
        (Some("e-notation"), [mantissa, exponent]) => parse(&format!("{mantissa}e{exponent}")),
        (Some("rational"), [numerator, denominator]) => {
            Some(parse(numerator)? / parse(denominator)?)
        }
        (_, [number]) => parse(number),
        _ => None,
    }
}

fn operation(operator: &str, operands: Vec<Expression>) -> Result<Expression, Refusal> {
    if let Some((_, sign)) = RELATIONS.into_iter().find(|(name, _)| *name == operator) {
        let pairs = operands
            .windows(2)
            .map(|pair| pair[0].clone().compare(sign, pair[1].clone()));
        return Ok(match &pairs.collect::<Vec<Expression>>()[..] {
            [only] => only.clone(),
            all => Expression::apply(Operator::And, all.to_vec()),
        });
    }
    let expression = match (operator, &operands[..]) {
        ("plus", _) => Some(Expression::apply(Operator::Add, operands)),
        ("times", _) => Some(Expression::apply(Operator::Multiply, operands)),
        ("and", _) => Some(Expression::apply(Operator::And, operands)),
        ("or", _) => Some(Expression::apply(Operator::Or, operands)),
        ("xor", _) => {
            let ones = operands.into_iter().map(|test| test.choose(1.0, 0.0));
            Some(
                Expression::apply(Operator::Add, ones.collect())
                    .call_with("mod", 2.0)
                    .compare("==", 1.0),
            )
        }
        ("min" | "max", [only]) => Some(only.clone()),
        ("min", [_, ..]) => Some(Expression::apply(Operator::Function("min"), operands)),
        ("max", [_, ..]) => Some(Expression::apply(Operator::Function("max"), operands)),
        (_, [operand]) => unary(operator, operand.clone()),
        (_, [left, right]) => binary(operator, left.clone(), right.clone()),
        _ => None,
    };
    expression.ok_or_else(|| Reason::Unsupported(operator.into()).into())
}

fn binary(operator: &str, left: Expression, right: Expression) -> Option<Expression> {
    Some(match operator {
        "minus" => as_modulo(&left, &right).unwrap_or(left - right),
        "divide" => left / right,
        "power" => left.power(right),
        "root" if left.as_number() == Some(2.0) => right.call("sqrt"),
        "root" => right.power(Expression::from(1.0) / left),
        "log" if left.as_number() == Some(10.0) => right.call("log10"),
        "log" => right.call("log") / left.call("log"),
        "quotient" => (left / right).truncated(),
        "rem" => {
            let remainder = left.clone().call("abs").call_with("mod", right.call("abs"));
            left.compare("<", 0.0).choose(-remainder.clone(), remainder)
        }
        "implies" => Expression::apply(Operator::Or, vec![left.logical_not(), right]),
        _ => return None,
    })
}

/// Reads `x - p*floor(x/p)` as `mod(x, p)`, which R₀ knows to be periodic.
fn as_modulo(left: &Expression, right: &Expression) -> Option<Expression> {
    let (floor, factors) = right.parts(Operator::Multiply).split_last()?;
    let period = Expression::apply(Operator::Multiply, factors.to_vec());
    let is_modulo = *floor == (left.clone() / period.clone()).call("floor");
    is_modulo.then(|| left.clone().call_with("mod", period))
}

fn unary(operator: &str, operand: Expression) -> Option<Expression> {
    let reciprocal = |value: Expression| Expression::from(1.0) / value;
    match operator {
        "minus" => Some(-operand),
        "not" => Some(operand.logical_not()),
        "ln" => Some(operand.call("log")),
        "log" => Some(operand.call("log10")),
        "root" => Some(operand.call("sqrt")),
        "factorial" => {
            let is_whole =
                |number: &f64| number.fract() == 0.0 && (0.0..=MAX_FACTORIAL).contains(number);
            let last = operand.as_number().filter(is_whole)? as u32;
            Some((1..=last).map(f64::from).product::<f64>().into())
        }
        "sec" => unary("cos", operand).map(reciprocal),
        "csc" => unary("sin", operand).map(reciprocal),
        "cot" => unary("tan", operand).map(reciprocal),
        "sech" => unary("cosh", operand).map(reciprocal),
        "csch" => unary("sinh", operand).map(reciprocal),
        "coth" => unary("tanh", operand).map(reciprocal),
        "arcsec" => unary("arccos", reciprocal(operand)),
        "arccsc" => unary("arcsin", reciprocal(operand)),
        "arccot" => unary("arctan", reciprocal(operand)),
        "arcsech" => unary("arccosh", reciprocal(operand)),
        "arccsch" => unary("arcsinh", reciprocal(operand)),
        "arccoth" => unary("arctanh", reciprocal(operand)),
        _ => {
            let name = operator.replacen("arc", "a", 1);
            match FUNCTIONS
                .into_iter()
                .find(|&function| function == name && function != "mod")
            {
                Some(function) => Some(operand.call(function)),
                None => operand.derived_function(&name),
            }
        }
    }
}
