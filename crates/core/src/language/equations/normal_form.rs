//! Multiplies equations out in full, so that no bracket of the text bears on their flows.
//!
//! What cannot be multiplied out is a factor: a compartment, a name that depends on no compartment, a call of a
//! function, or a sum below the line.

use super::polynomial::{FactorId, Key, Monomial, Polynomial, Powers};
use crate::language::scope::{Allowed, Scope};
use crate::language::syntax::{Expression, Role, Term};
use crate::numerics::graph::{Binary, NodeId, Unary};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most terms of one product, tried in turn until all the equations fit within [`MOST_TERMS`].
const TERMS_OF_A_PRODUCT: [usize; 3] = [2000, 30, 1];
const MOST_TERMS: usize = 400_000;
/// The most terms of a parameter's definition that are looked into.
const TERMS_OF_A_DEFINITION: usize = 50;
/// The sums that a divisor is tried as a multiple of.
const MOST_DIVISORS: usize = 50;
/// The highest power of a sum that is multiplied out, and of a single product.
const POWER_OF_A_SUM: f64 = 4.0;
const POWER_OF_A_PRODUCT: f64 = 99.0;

/// A part of the text.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub expression: &'a Expression,
    pub root: usize,
    pub node: NodeId,
}

pub struct Factor<'a> {
    /// `None` for a sum that the text has only as a factor of a longer one.
    pub written: Option<Part<'a>>,
    /// What it adds up, if it is a sum.
    pub sum: Option<Polynomial>,
    has_state: bool,
    /// What a name without compartments is defined as. A link may set a parameter apart from that.
    definition: Option<Polynomial>,
}

#[derive(PartialEq, Eq, Hash)]
enum Identity<'a> {
    Name(&'a str),
    Sum(Key),
    Call(String, Vec<Key>),
}

/// A sum as the text has it, in brackets or by its name.
pub struct Bracket<'a> {
    pub sum: Polynomial,
    pub written: Part<'a>,
}

#[derive(Default)]
pub struct NormalForm<'a> {
    pub factors: Vec<Factor<'a>>,
    pub equations: Vec<Polynomial>,
    /// The products of the text, with which flows can be written again.
    pub products: FxHashMap<Key, Part<'a>>,
    pub brackets: Vec<Bracket<'a>>,
    /// The brackets that each equation has, in its own text or behind its names.
    pub brackets_of_equation: Vec<Vec<usize>>,
    /// Whether some sum was too long to be multiplied out.
    pub keeps_brackets: bool,
}

impl<'a> NormalForm<'a> {
    /// `None` if any name is at fault.
    pub fn new(scope: &mut Scope<'a>, equations: &[&'a Expression]) -> Option<Self> {
        let mut definitions = Vec::new();
        for (name, value) in definitions_used(scope, equations) {
            definitions.push((name, value, scope.lower_terms(value, Allowed::Anything)?));
        }
        let nodes = equations
            .iter()
            .map(|equation| scope.lower_terms(equation, Allowed::AllButTallies));
        let nodes = nodes.collect::<Option<Vec<_>>>()?;
        TERMS_OF_A_PRODUCT.into_iter().find_map(|most_in_product| {
            let mut expander = Expander::new(scope, most_in_product);
            // A sum below the line may be a multiple of one that comes later, so a second pass knows them all.
            for _ in 0..2 {
                expander.start_again();
                for (name, value, nodes) in &definitions {
                    expander.define(name, value, nodes)?;
                }
                for (equation, nodes) in equations.iter().zip(&nodes) {
                    let (terms, brackets) = expander.expand(equation, nodes)?;
                    expander.form.equations.push(terms);
                    expander.form.brackets_of_equation.push(brackets);
                }
                if !(2..=MOST_DIVISORS).contains(&expander.divisors.len()) {
                    break;
                }
            }
            Some(expander.form)
        })
    }

    /// Writes out a net rate such as `r = beta - gamma`, in an equation that would otherwise have no loss per head. Gives
    /// the further loss that makes up for it if a link sets `r` apart from its definition.
    pub fn open_net_rate(
        &mut self,
        equation: usize,
        is_per_head: impl Fn(&Monomial) -> bool,
    ) -> Option<Polynomial> {
        let terms = &self.equations[equation].terms;
        let mut per_head = (0..terms.len()).filter(|&index| is_per_head(&terms[index]));
        let (Some(index), None) = (per_head.next(), per_head.next()) else {
            return None;
        };
        let written = Polynomial::from(terms[index].clone());
        let opened = self.by_definitions(&written);
        let is_named_gain = |term: &Monomial| term.number > 0.0 && !term.rates.is_one();
        if terms[index].number < 0.0
            || !opened.terms.iter().any(is_named_gain)
            || opened.terms.iter().all(|term| term.number > 0.0)
        {
            return None;
        }
        self.equations[equation]
            .terms
            .splice(index..=index, opened.terms.clone());
        Some(opened.minus(&written))
    }

    /// With each name replaced by its definition, as far as that is short.
    pub fn by_definitions(&self, polynomial: &Polynomial) -> Polynomial {
        let opened = |term: &Monomial| {
            let mut product = Polynomial::from(term.clone());
            for (factor, power) in term.rates.iter() {
                let Some(definition) = &self.factors[factor].definition else {
                    continue;
                };
                let replacement = match &definition.terms[..] {
                    [only] => only.raised(power).into(),
                    terms if power == 1 && terms.len() * product.len() <= TERMS_OF_A_DEFINITION => {
                        definition.clone()
                    }
                    _ => continue,
                };
                let removal = Monomial {
                    rates: Powers::of(factor, -power),
                    ..Monomial::constant(1.0)
                };
                product = product.scaled(&removal).times(&replacement);
            }
            product.terms
        };
        polynomial
            .terms
            .iter()
            .flat_map(opened)
            .collect::<Polynomial>()
            .cancelled()
    }
}

/// The `let`s and the derived parameters that the equations lead to, each after those that it uses.
fn definitions_used<'a>(
    scope: &Scope<'a>,
    equations: &[&'a Expression],
) -> Vec<(&'a str, &'a Expression)> {
    let names_in = |expression: &'a Expression| expression.names().map(|(name, _)| name);
    let mut used: FxHashSet<&str> = equations.iter().copied().flat_map(names_in).collect();
    let mut definitions = Vec::new();
    for symbol in scope.order.iter().rev().map(|&index| &scope.symbols[index]) {
        let declaration = symbol.declaration;
        let is_derived = declaration.rate.is_none() && scope.graph.uses(symbol.definition).param;
        // Weather can stand in for a curve, whatever its formula says.
        let is_open =
            declaration.role != Role::Curve && (declaration.role != Role::Param || is_derived);
        if let Some(value) = declaration
            .value
            .as_ref()
            .filter(|_| is_open && used.contains(&*declaration.name.text))
        {
            used.extend(names_in(value));
            definitions.push((declaration.name.text.as_str(), value));
        }
    }
    definitions.reverse();
    definitions
}

struct Definition {
    terms: Polynomial,
    brackets: Vec<usize>,
}

struct Expander<'s, 'a> {
    scope: &'s Scope<'a>,
    form: NormalForm<'a>,
    ids: FxHashMap<Identity<'a>, FactorId>,
    definitions: FxHashMap<&'a str, Definition>,
    bracket_ids: FxHashMap<Key, usize>,
    /// The sums that have stood below the line.
    divisors: Vec<FactorId>,
    most_in_product: usize,
    terms_made: usize,
}

impl<'s, 'a> Expander<'s, 'a> {
    fn new(scope: &'s Scope<'a>, most_in_product: usize) -> Self {
        Self {
            scope,
            form: NormalForm::default(),
            ids: FxHashMap::default(),
            definitions: FxHashMap::default(),
            bracket_ids: FxHashMap::default(),
            divisors: Vec::new(),
            most_in_product,
            terms_made: 0,
        }
    }

    fn start_again(&mut self) {
        self.form.equations.clear();
        self.form.brackets_of_equation.clear();
        self.definitions.clear();
        self.terms_made = 0;
    }

    fn has_state(&self, part: Part<'a>) -> bool {
        self.scope.graph.uses(part.node).state
    }

    fn define(&mut self, name: &'a str, value: &'a Expression, nodes: &[NodeId]) -> Option<()> {
        let (terms, brackets) = self.expand(value, nodes)?;
        self.definitions
            .insert(name, Definition { terms, brackets });
        Some(())
    }

    /// The terms of an expression and its brackets. `None` once there are too many terms.
    fn expand(
        &mut self,
        expression: &'a Expression,
        nodes: &[NodeId],
    ) -> Option<(Polynomial, Vec<usize>)> {
        let part = |root: usize| Part {
            expression,
            root,
            node: nodes[root],
        };
        let mut expanded: Vec<Polynomial> = Vec::with_capacity(nodes.len());
        let mut brackets = Vec::new();
        for (index, (term, _)) in expression.terms.iter().enumerate() {
            let mut arguments = Vec::new();
            for argument in term.arguments() {
                let terms = std::mem::take(&mut expanded[argument]);
                arguments.push((
                    self.as_argument(terms, part(argument), is_sum(term), &mut brackets),
                    part(argument),
                ));
            }
            expanded.push(self.operation(term, part(index), arguments, &mut brackets));
            if self.terms_made > MOST_TERMS && self.most_in_product > 1 {
                return None;
            }
        }
        let whole = self.as_argument(
            expanded.pop()?,
            part(expression.root()),
            true,
            &mut brackets,
        );
        brackets.sort_unstable();
        brackets.dedup();
        Some((self.in_lowest_terms(whole.collected()), brackets))
    }

    /// Records how a product within a sum is written, or a sum within anything else.
    fn as_argument(
        &mut self,
        terms: Polynomial,
        part: Part<'a>,
        is_added: bool,
        brackets: &mut Vec<usize>,
    ) -> Polynomial {
        let term = &part.expression.terms[part.root].0;
        if is_added && !is_sum(term) {
            self.form.products.entry(terms.key()).or_insert(part);
        } else if !is_added && is_sum(term) {
            let terms = self.in_lowest_terms(terms.collected());
            self.record_bracket(&terms, part, brackets);
            return terms;
        }
        terms
    }

    fn record_bracket(&mut self, terms: &Polynomial, written: Part<'a>, brackets: &mut Vec<usize>) {
        let sum = terms.cancelled();
        if sum.len() > 1 {
            let id = *self
                .bracket_ids
                .entry(sum.key())
                .or_insert(self.form.brackets.len());
            if id == self.form.brackets.len() {
                self.form.brackets.push(Bracket { sum, written });
            }
            brackets.push(id);
        }
    }

    fn operation(
        &mut self,
        term: &'a Term,
        written: Part<'a>,
        mut arguments: Vec<(Polynomial, Part<'a>)>,
        brackets: &mut Vec<usize>,
    ) -> Polynomial {
        if let Term::Name(name) = term {
            return self.name(name, written, brackets);
        }
        // A flat curve is a number to the graph too, but it must keep its name for weather to stand in for it.
        let has_only_numbers = arguments
            .iter()
            .all(|(terms, _)| terms.as_constant().is_some());
        if let Some(number) = self
            .scope
            .graph
            .as_constant(written.node)
            .filter(|_| has_only_numbers)
        {
            return Monomial::constant(number).into();
        }
        let result = match (term, &mut arguments[..]) {
            (Term::Unary(Unary::Neg, _), [(a, _)]) => Some(a.negated()),
            (Term::Binary(Binary::Add, ..), [(a, _), (b, _)]) => {
                Some(std::mem::take(a).plus(std::mem::take(b)))
            }
            (Term::Binary(Binary::Sub, ..), [(a, _), (b, _)]) => {
                Some(std::mem::take(a).plus(b.negated()))
            }
            (Term::Binary(Binary::Mul, ..), [a, b]) => self.product(a, b),
            (Term::Binary(Binary::Div, ..), [a, (b, written_b)]) => {
                let inverse = self
                    .as_divisor(b, *written_b, brackets)
                    .map(|divisor| divisor.raised(-1));
                inverse.and_then(|inverse| self.product(a, &(inverse.into(), *written_b)))
            }
            (Term::Binary(Binary::Pow, ..), [base, (exponent, _)]) => exponent
                .as_constant()
                .and_then(|exponent| self.power(base, exponent)),
            _ => None,
        };
        result.unwrap_or_else(|| {
            let function = format!("{:?}", term.on(std::iter::repeat(0)));
            let keys = arguments.iter().map(|(terms, _)| terms.key()).collect();
            let call = self.factor(Identity::Call(function, keys), written);
            self.alone(call).into()
        })
    }

    fn name(&mut self, name: &'a str, written: Part<'a>, brackets: &mut Vec<usize>) -> Polynomial {
        let Some(definition) = self.definitions.get(name) else {
            let id = self.factor(Identity::Name(name), written);
            return self.alone(id).into();
        };
        let terms = definition.terms.clone();
        self.terms_made += terms.len();
        if !self.has_state(written) {
            let id = self.factor(Identity::Name(name), written);
            if terms.len() <= TERMS_OF_A_DEFINITION && self.form.factors[id].definition.is_none() {
                self.form.factors[id].definition = Some(self.form.by_definitions(&terms));
            }
            return self.alone(id).into();
        }
        brackets.extend(&definition.brackets);
        if terms.len() > self.most_in_product {
            self.form.keeps_brackets = true;
            let whole = self
                .as_monomial(&terms, Some(written))
                .map(Polynomial::from)
                .unwrap_or_default();
            let brackets = Vec::new();
            self.definitions.insert(
                name,
                Definition {
                    terms: whole.clone(),
                    brackets,
                },
            );
            return whole;
        }
        self.record_bracket(&terms, written, brackets);
        terms
    }

    fn intern(&mut self, identity: Identity<'a>, factor: Factor<'a>) -> FactorId {
        let id = *self.ids.entry(identity).or_insert(self.form.factors.len());
        if id == self.form.factors.len() {
            self.form.factors.push(factor);
        }
        id
    }

    /// A name or a call.
    fn factor(&mut self, identity: Identity<'a>, written: Part<'a>) -> FactorId {
        self.intern(
            identity,
            Factor {
                written: Some(written),
                sum: None,
                has_state: self.has_state(written),
                definition: None,
            },
        )
    }

    fn alone(&self, factor: FactorId) -> Monomial {
        let powers = Powers::of(factor, 1);
        if self.form.factors[factor].has_state {
            Monomial {
                states: powers,
                ..Monomial::constant(1.0)
            }
        } else {
            Monomial {
                rates: powers,
                ..Monomial::constant(1.0)
            }
        }
    }

    /// A sum as one factor, which all its multiples share. `None` for zero.
    fn as_monomial(&mut self, terms: &Polynomial, written: Option<Part<'a>>) -> Option<Monomial> {
        let mut sum = terms.cancelled();
        if sum.len() < 2 {
            return sum.terms.first().cloned();
        }
        let scale = sum.scale();
        let lowest = sum.scaled(&scale.raised(-1));
        let identity = Identity::Sum(lowest.key());
        // A factor of the state that all the terms share, as in `I*N + I*K`, must be free to cancel.
        let written = written.filter(|_| scale.states.is_one() || self.has_unwritten_factor(&sum));
        if written.is_none() {
            sum = lowest;
        }
        let has_state = sum.terms.iter().any(|term| !term.states.is_one());
        let id = self.intern(
            identity,
            Factor {
                written,
                sum: Some(sum),
                has_state,
                definition: None,
            },
        );
        let first_met = self.form.factors[id].sum.as_ref()?;
        Some(self.alone(id).times(&scale.over(&first_met.scale())))
    }

    /// Such a sum keeps its text. Otherwise sums within sums would double in length at each level when they are written.
    fn has_unwritten_factor(&self, sum: &Polynomial) -> bool {
        let mut factors = sum
            .terms
            .iter()
            .flat_map(|term| term.rates.iter().chain(term.states.iter()));
        factors.any(|(factor, _)| self.form.factors[factor].written.is_none())
    }

    /// The same for a sum below the line, which is split into any sums that it is a product of.
    fn as_divisor(
        &mut self,
        terms: &Polynomial,
        written: Part<'a>,
        brackets: &[usize],
    ) -> Option<Monomial> {
        let mut rest = terms.cancelled();
        if self.has_unwritten_factor(&rest) {
            return self.as_monomial(&rest, Some(written));
        }
        let is_short = |sum: &&Polynomial| 2 * sum.len() <= rest.len() + 1;
        let in_text = brackets
            .iter()
            .rev()
            .map(|&id| &self.form.brackets[id])
            .map(|bracket| (&bracket.sum, Some(bracket.written)));
        let earlier = self
            .divisors
            .iter()
            .filter_map(|&id| Some((self.form.factors[id].sum.as_ref()?, None)));
        let candidates = in_text
            .take(MOST_DIVISORS)
            .chain(earlier.take(MOST_DIVISORS))
            .filter(|(sum, _)| is_short(sum));
        let mut candidates: Vec<(Polynomial, Option<Part<'a>>)> = candidates
            .map(|(sum, written)| (sum.clone(), written))
            .collect();
        candidates.sort_by_key(|(sum, _)| sum.len());
        let mut factors = Vec::new();
        for (sum, written) in candidates {
            while let Some(quotient) = rest
                .exactly_over(&sum)
                .filter(|_| factors.len() < MOST_DIVISORS)
            {
                factors.push(self.as_monomial(&sum, written)?);
                rest = quotient;
            }
        }
        factors.push(self.as_monomial(&rest, Some(written).filter(|_| factors.is_empty()))?);
        let product = factors
            .into_iter()
            .reduce(|product, factor| product.times(&factor))?;
        for (factor, _) in product.rates.iter().chain(product.states.iter()) {
            if self.form.factors[factor].sum.is_some() && !self.divisors.contains(&factor) {
                self.divisors.push(factor);
            }
        }
        Some(product)
    }

    /// `None` if a number in it would leave the range of floating point.
    fn product(
        &mut self,
        a: &(Polynomial, Part<'a>),
        b: &(Polynomial, Part<'a>),
    ) -> Option<Polynomial> {
        let (longer, shorter) = if a.0.len() < b.0.len() {
            (b, a)
        } else {
            (a, b)
        };
        let mut operands = [longer.0.clone(), shorter.0.clone()];
        for (index, (terms, written)) in [longer, shorter].into_iter().enumerate() {
            if operands[0].len() * operands[1].len() > self.most_in_product {
                self.form.keeps_brackets = true;
                operands[index] = self
                    .as_monomial(terms, Some(*written))
                    .map(Polynomial::from)
                    .unwrap_or_default();
            }
        }
        self.terms_made += operands[0].len() * operands[1].len();
        Some(operands[0].times(&operands[1]))
            .filter(|product| product.terms.iter().all(|term| term.number.is_normal()))
    }

    fn power(&mut self, base: &(Polynomial, Part<'a>), exponent: f64) -> Option<Polynomial> {
        let (terms, written) = base;
        if exponent.fract() != 0.0 || exponent.abs() > POWER_OF_A_PRODUCT {
            return None;
        }
        let is_short = (terms.len() as f64).powf(exponent) <= self.most_in_product as f64;
        if terms.len() > 1 && is_short && (1.0..=POWER_OF_A_SUM).contains(&exponent) {
            let raised =
                (1..exponent as usize).fold(terms.clone(), |product, _| product.times(terms));
            self.terms_made += raised.len();
            return Some(raised);
        }
        let raised = self
            .as_monomial(terms, Some(*written))?
            .raised(exponent as i32);
        let is_modest = raised.rates.degree() + raised.states.degree() <= 1000;
        (raised.number.is_normal() && is_modest).then(|| raised.into())
    }

    /// Cancels a sum below the line against its multiples above, as in `(beta*S - gamma*N)*I/N`.
    fn in_lowest_terms(&mut self, mut polynomial: Polynomial) -> Polynomial {
        let powers_in = |term: &Monomial| {
            term.rates
                .iter()
                .chain(term.states.iter())
                .collect::<Vec<_>>()
        };
        let mut divisors: Vec<(FactorId, i32)> =
            polynomial.terms.iter().flat_map(powers_in).collect();
        divisors.retain(|&(factor, power)| power < 0 && self.form.factors[factor].sum.is_some());
        divisors.sort_unstable_by_key(|&(factor, power)| (std::cmp::Reverse(factor), power));
        divisors.dedup_by_key(|&mut (factor, _)| factor);
        for (factor, lowest_power) in divisors {
            let Some(sum) = &self.form.factors[factor].sum else {
                continue;
            };
            let itself = self.alone(factor);
            for power in lowest_power.max(-(POWER_OF_A_SUM as i32))..0 {
                let is_divided = |term: &Monomial| {
                    term.rates.power_of(factor) + term.states.power_of(factor) == power
                };
                if polynomial
                    .terms
                    .iter()
                    .filter(|term| is_divided(term))
                    .count()
                    < sum.len()
                {
                    continue;
                }
                self.terms_made += polynomial.len();
                let (divided, others) = polynomial.terms.into_iter().partition(is_divided);
                let divided = Polynomial { terms: divided };
                // In `(N - I - R)/N` the terms cancel first, and in `(0.5*S - 0.2*N)/N` they must not.
                let ways = [divided.divided_by(sum), divided.cancelled().divided_by(sum)];
                let (quotient, remainder) = ways
                    .into_iter()
                    .min_by_key(|(_, remainder)| remainder.len())
                    .unwrap_or_default();
                polynomial = Polynomial { terms: others }
                    .plus(quotient.scaled(&itself))
                    .plus(remainder)
                    .collected();
            }
        }
        polynomial
    }
}

fn is_sum(term: &Term) -> bool {
    matches!(term, Term::Binary(Binary::Add | Binary::Sub, ..))
}
