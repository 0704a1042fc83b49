//! Turns differential equations into flows, and decides which of those are new infections.
//!
//! `normal_form` multiplies the equations out, `flows` sorts their terms, and `writing` gives each flow a rate to read.

mod births;
mod declarations;
mod flows;
mod infection;
mod merging;
mod netting;
mod normal_form;
mod pairing;
mod polynomial;
mod sizes;
mod writing;

use super::scope::{Allowed, Scope};
use super::syntax::{Arrow, Declaration, Expression, Name, Role, Statement, Term};
use super::{Diagnostic, Problem};
use crate::limits;
use crate::messages::Note;
use crate::model::Span;
use crate::numerics::graph::Binary;
use infection::Probed;
use merging::Piece;
use normal_form::NormalForm;
use polynomial::Powers;
use rustc_hash::{FxHashMap, FxHashSet};
use sizes::Sizes;
use writing::Writer;

/// A flow that the equations give.
struct Found {
    from: Option<usize>,
    to: Option<usize>,
    rate: Expression,
    /// The equation that it is listed under.
    equation: usize,
    /// Whether it is a loss less a share of itself, which could also be read as a gain.
    holds_gain: bool,
}

/// What the equations come to.
#[derive(Default)]
pub struct Reading {
    /// The flows that stand in for each equation.
    flows: Vec<Vec<Statement>>,
    /// The compartments that were found to be infected, and those that only count.
    strains: FxHashMap<String, usize>,
    tallies: FxHashMap<String, Expression>,
    has_shares: bool,
    notes: Vec<Note>,
    errors: Vec<Diagnostic>,
}

/// [`read`], for a text that may have equations.
pub type Read = fn(&[Statement]) -> Option<Reading>;

/// Gives statements with no equations or other short forms among them.
pub fn as_flows(
    statements: Vec<Statement>,
    read: Read,
    notes: &mut Vec<Note>,
    errors: &mut Vec<Diagnostic>,
) -> Vec<Statement> {
    let statements = declarations::complete(statements, errors);
    let needs_reading = statements
        .iter()
        .any(|own| matches!(own, Statement::Equation(_) | Statement::Choice(_)));
    let reading = (needs_reading && errors.is_empty())
        .then(|| read(&statements))
        .flatten();
    let is_read = reading.is_some();
    let Reading {
        flows,
        strains,
        mut tallies,
        has_shares,
        notes: own_notes,
        errors: faults,
    } = reading.unwrap_or_default();
    notes.extend(own_notes);
    errors.extend(faults);
    let (mut flows, mut plain) = (
        flows.into_iter(),
        Vec::from_iter(has_shares.then_some(Statement::Proportions)),
    );
    for statement in statements {
        match statement {
            Statement::Equation(_) if is_read => plain.extend(flows.next().unwrap_or_default()),
            // The check will find what is wrong with it.
            Statement::Equation(own) => {
                let arrow = Arrow {
                    from: None,
                    infects: false,
                    span: own.name.span,
                    to: Some(own.name),
                };
                plain.extend(own.value.map(|rate| Statement::Flow(arrow, rate.into())));
            }
            Statement::Choice(_) => {}
            Statement::Declaration(mut own) => {
                if let Some(&strain) = strains.get(&own.name.text) {
                    own.strain = Some(Expression::of(Term::Number(strain as f64), own.name.span));
                    own.role = Role::Infected;
                } else if let Some(rate) = tallies.remove(&own.name.text) {
                    (own.role, own.rate, own.range, own.step) =
                        (Role::Tally, Some(rate), None, None);
                }
                plain.push(Statement::Declaration(own));
            }
            other => plain.push(other),
        }
    }
    plain
}

/// A text's statements, with their names looked up.
struct Reader<'a> {
    statements: &'a [Statement],
    scope: Scope<'a>,
    compartments: Vec<&'a Declaration>,
    /// The name at the head of each equation.
    heads: Vec<&'a Name>,
    reading: Reading,
}

/// `None` if a name is at fault.
pub fn read(statements: &[Statement]) -> Option<Reading> {
    let of_kind = |is_equation: bool| {
        let wanted = statements
            .iter()
            .filter(move |own| matches!(own, Statement::Equation(_)) == is_equation);
        wanted
            .filter_map(Statement::declaration)
            .collect::<Vec<_>>()
    };
    let (declarations, equations, mut faults) = (of_kind(false), of_kind(true), Vec::new());
    let compartments: Vec<_> = declarations
        .iter()
        .copied()
        .filter(|own| own.role.is_compartment())
        .collect();
    let mut scope = Scope::new(&declarations, &mut faults);
    if compartments.len() > limits::COMPARTMENTS || scope.symbols.len() < declarations.len() {
        return None;
    }
    let of_equation = equations
        .iter()
        .map(|equation| scope.compartment(&equation.name))
        .collect::<Option<Vec<_>>>()?;
    let sides = equations
        .iter()
        .map(|equation| equation.value.as_ref())
        .collect::<Option<Vec<_>>>()?;
    let mut form = NormalForm::new(&mut scope, &sides)?;
    let mut roots: Vec<_> = form
        .factors
        .iter()
        .filter_map(|factor| Some(factor.written?.node))
        .collect();
    let mut written = Vec::new();
    for statement in statements {
        let Statement::Flow(Arrow { from, to, .. }, rate) = statement else {
            continue;
        };
        let [from, to] = [from, to].map(|end| scope.compartment(end.as_ref()?));
        written.push((from, to, scope.lower(rate, Allowed::AllButTallies)?));
    }
    roots.extend(written.iter().map(|own| own.2));
    let read = scope.graph.states_in(&roots);
    let initial = initial_values(&mut scope, &compartments);
    let sizes = Sizes::new(&form, &scope, &initial);
    let is_chosen_infection = |name: &str| {
        let chooses = |arrow: &Arrow| {
            arrow.infects
                && arrow.from.is_none()
                && arrow.to.as_ref().is_some_and(|to| to.text == name)
        };
        statements
            .iter()
            .any(|statement| matches!(statement, Statement::Choice(arrow) if chooses(arrow)))
    };
    let known = flows::Compartments {
        has_chosen_infection: compartments
            .iter()
            .map(|compartment| is_chosen_infection(&compartment.name.text))
            .collect(),
        of_equation,
        is_read: (0..compartments.len())
            .map(|compartment| read.contains(&compartment))
            .collect(),
        is_declared_infected: compartments
            .iter()
            .map(|compartment| compartment.role == Role::Infected)
            .collect(),
    };
    let mut found = find_flows(&mut form, &sizes, &known, &equations);

    let heads = equations.iter().map(|own| &own.name).collect();
    let mut reader = Reader {
        statements,
        scope,
        compartments,
        heads,
        reading: Reading::default(),
    };
    reader.take_tallies(&mut found, &read);
    let ends = found.iter().map(|own| {
        Some((
            own.from,
            own.to,
            reader.scope.lower(&own.rate, Allowed::Anything)?,
        ))
    });
    let ends = ends.collect::<Option<Vec<_>>>()?;
    let probed = infection::probe(
        &reader.scope,
        reader.compartments.len(),
        ends.into_iter().chain(written),
    );
    let strains = reader.strains(&probed);
    reader.write_flows(found, &probed, &strains);
    reader.judge_units(&initial);
    reader
        .reading
        .notes
        .extend(form.keeps_brackets.then_some(Note::BracketsKept));
    Some(reader.reading)
}

fn initial_values(scope: &mut Scope<'_>, compartments: &[&Declaration]) -> Vec<f64> {
    let start =
        |compartment: &&Declaration| scope.lower(compartment.value.as_ref()?, Allowed::Start);
    let nodes: Vec<_> = compartments.iter().map(start).collect();
    let mut initial = vec![0.0; nodes.len()];
    // One may be defined from another.
    for _ in 0..3 {
        let values = scope.values(|value| value, 0.0, &initial);
        initial = nodes
            .iter()
            .map(|node| node.map_or(0.0, |node| values[node.index()]))
            .collect();
    }
    initial
}

fn find_flows(
    form: &mut NormalForm<'_>,
    sizes: &Sizes,
    known: &flows::Compartments,
    equations: &[&Declaration],
) -> Vec<Found> {
    // Where two equations have the same gain, that of `cases` is the count.
    let mut order: Vec<usize> = (0..equations.len()).collect();
    order.sort_by_key(|&equation| equations[equation].name.text == "cases");
    let equation_of: FxHashMap<usize, usize> = known.of_equation.iter().copied().zip(0..).collect();
    let mut corrections = Vec::new();
    for (equation, &compartment) in known.of_equation.iter().enumerate() {
        if let Some(rate) = form.open_net_rate(equation, |term| {
            sizes.linear_in(&term.states) == Some(compartment)
        }) {
            corrections.push(Piece::outside(compartment, true, &Powers::default(), rate));
        }
    }
    let mut found = Vec::new();
    for piece in flows::of(form, sizes, known, &order)
        .into_iter()
        .chain(corrections)
    {
        let ends: Vec<usize> = [piece.to, piece.from]
            .into_iter()
            .flatten()
            .map(|end| equation_of[&end])
            .collect();
        let rate = Writer {
            form,
            span: equations[ends[0]].name.span,
        }
        .rate(&piece.rate, &ends);
        found.push(Found {
            from: piece.from,
            to: piece.to,
            rate,
            equation: ends[0],
            holds_gain: piece.holds_gain,
        });
    }
    found.sort_by_key(|flow| (flow.equation, flow.to.is_none(), flow.from));
    found
}

impl Reader<'_> {
    fn name(&self, compartment: usize) -> &str {
        &self.compartments[compartment].name.text
    }

    fn fault(&mut self, span: Span, problem: Problem) {
        self.reading.errors.push(Diagnostic { span, problem });
    }

    /// Whether a line other than its equation takes a name for a compartment.
    fn is_mentioned(&self, name: &str) -> bool {
        let is_among = |names: &[Name]| names.iter().any(|own| own.text == name);
        self.statements.iter().any(|statement| match statement {
            Statement::Flow(own, _) | Statement::Choice(own) => {
                is_among(own.from.as_slice()) || is_among(own.to.as_slice())
            }
            Statement::Group(_, names) | Statement::Main(names) => is_among(names),
            Statement::Diffuse(own, _) | Statement::Advect(own, _) => own.text == name,
            Statement::Measure(own) => own.mentions(name),
            Statement::Declaration(own) if own.role.is_compartment() || own.role == Role::Tally => {
                own.value
                    .iter()
                    .flat_map(|own| &own.terms)
                    .any(|own| matches!(&own.0, Term::Initial(own) if own.text == name))
            }
            _ => false,
        })
    }

    /// An equation that nothing reads, and that only gains what no compartment loses to it, keeps a count.
    fn take_tallies(&mut self, found: &mut Vec<Found>, read: &[usize]) {
        for own in
            (0..self.compartments.len()).filter(|own| !read.is_empty() && !read.contains(own))
        {
            let flows = || {
                found
                    .iter()
                    .filter(|flow| flow.from == Some(own) || flow.to == Some(own))
            };
            let only_counts = flows().all(|flow| flow.from.is_none())
                && self.compartments[own].role == Role::State;
            let sum = || {
                flows()
                    .map(|flow| flow.rate.clone())
                    .reduce(|sum, rate| sum.joined(Binary::Add, &rate))
            };
            if let Some(rate) = only_counts
                .then(sum)
                .flatten()
                .filter(|_| !self.is_mentioned(self.name(own)))
            {
                self.reading.tallies.insert(self.name(own).into(), rate);
                found.retain(|flow| flow.to != Some(own));
            }
        }
    }

    /// The strain of each compartment, as the text gives it or else as the flows show it.
    fn strains(&mut self, flows: &[Probed]) -> Vec<Option<u64>> {
        let (count, scope) = (self.compartments.len(), &mut self.scope);
        let mut given = |own: &Declaration| {
            let strain = own
                .strain
                .as_ref()
                .and_then(|strain| scope.number(strain))
                .unwrap_or(1.0);
            (own.role == Role::Infected).then_some(strain as u64)
        };
        let mut strains: Vec<Option<u64>> =
            self.compartments.iter().map(|own| given(own)).collect();
        let Some(first) = self
            .heads
            .first()
            .filter(|_| strains.iter().all(Option::is_none))
        else {
            return strains;
        };
        let names = |list: &[usize]| {
            let mut list = list.to_vec();
            list.sort_unstable();
            list.into_iter()
                .map(|own| self.name(own).to_owned())
                .collect::<Vec<_>>()
        };
        match infection::infected(&self.scope, count, flows) {
            Ok(circles) => {
                let names: Vec<Vec<String>> = circles.iter().map(|own| names(own)).collect();
                for (strain, (circle, names)) in (1..).zip(circles.iter().zip(&names)) {
                    circle
                        .iter()
                        .for_each(|&own| strains[own] = Some(strain as u64));
                    self.reading
                        .strains
                        .extend(names.iter().map(|name| (name.clone(), strain)));
                }
                self.reading.notes.extend(
                    (!names.is_empty()).then_some(Note::InfectedInferred { strains: names }),
                );
            }
            Err(likely) => self.fault(
                first.span,
                Problem::WhichAreInfected(names(&likely).join(", ")),
            ),
        }
        strains
    }

    /// A gain of the infected that depends on them is a new infection, unless it comes from the same strain.
    fn write_flows(&mut self, found: Vec<Found>, probed: &[Probed], strains: &[Option<u64>]) {
        let choices = self.statements.iter().filter_map(|own| {
            if let Statement::Choice(own) = own {
                Some(own)
            } else {
                None
            }
        });
        let key = |own: &Arrow| {
            [&own.from, &own.to].map(|end| end.as_ref().map(|name| name.text.clone()))
        };
        let chosen: FxHashMap<_, bool> =
            choices.clone().map(|own| (key(own), own.infects)).collect();
        let mut seen = FxHashSet::default();
        self.reading.flows = vec![Vec::new(); self.heads.len()];
        for (
            Found {
                from,
                to,
                rate,
                equation,
                holds_gain,
            },
            probed,
        ) in found.into_iter().zip(probed)
        {
            let span = self.heads[equation].span;
            let [source, target] = [from, to].map(|end| strains[end?]);
            let reads = || self.scope.graph.states_in(&[probed.node]);
            let may_infect = target.is_some()
                && reads()
                    .iter()
                    .any(|&own| strains.get(own).is_some_and(Option::is_some));
            let [from_name, to_name] =
                [from, to].map(|end| Some(Name::plain(self.name(end?), span)));
            let mut arrow = Arrow {
                from: from_name,
                to: to_name,
                infects: may_infect && source != target,
                span,
            };
            let choice = chosen
                .get(&key(&arrow))
                .filter(|_| may_infect || from.is_some());
            seen.insert(key(&arrow));
            // It may be a move whose loss is written in other terms.
            let is_plain = from.is_none()
                && probed.is_linear
                && probed.drivers.iter().all(|&own| strains[own].is_some());
            let doubt = match (choice, to.or(from)) {
                (None, Some(to)) if arrow.infects && is_plain && !probed.drivers.is_empty() => {
                    Some(Note::UnpairedGain {
                        name: self.name(to).into(),
                        driver: self.name(probed.drivers[0]).into(),
                    })
                }
                (_, Some(from)) if holds_gain && source.is_some() => Some(Note::ShareOfLoss {
                    name: self.name(from).into(),
                }),
                (_, Some(own)) if probed.is_negative && (source.is_some() || target.is_some()) => {
                    Some(Note::BackwardTerm {
                        name: self.name(own).into(),
                    })
                }
                _ => None,
            };
            Note::merge(&mut self.reading.notes, doubt);
            arrow.infects = choice.copied().unwrap_or(arrow.infects);
            self.reading.flows[equation].push(Statement::Flow(arrow, rate.into()));
        }
        // Of a line that stands for several arrows, one must be found.
        let used: FxHashSet<_> = choices
            .clone()
            .filter(|own| seen.contains(&key(own)))
            .map(|own| own.span.line)
            .collect();
        let has_equation = |name: &Name| self.heads.iter().any(|head| head.text == name.text);
        for choice in choices.filter(|choice| !used.contains(&choice.span.line)) {
            let ends: Vec<&Name> = choice.from.iter().chain(&choice.to).collect();
            if !ends.is_empty() && ends.into_iter().all(has_equation) {
                Note::merge(
                    &mut self.reading.notes,
                    [Note::ArrowUnused {
                        line: choice.span.line,
                    }],
                );
            } else {
                self.reading.errors.push(Diagnostic {
                    span: choice.span,
                    problem: Problem::NoSuchFlow,
                });
            }
        }
    }

    /// Initial values that are all at most 1, and not all whole, are shares.
    fn judge_units(&mut self, starts: &[f64]) {
        let is_open = !self.heads.is_empty()
            && !self
                .statements
                .iter()
                .any(|own| matches!(own, Statement::Proportions));
        self.reading.has_shares = is_open
            && starts.iter().all(|own| (0.0..=1.0).contains(own))
            && starts.iter().any(|own| own.fract() != 0.0);
        self.reading
            .notes
            .extend(self.reading.has_shares.then_some(Note::SharesInferred));
    }
}
