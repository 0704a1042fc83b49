//! Expands indexes, sums and the model's own functions. What comes out has plain names only.

mod indexes;
mod terms;

use super::syntax::{Arrow, Declaration, Expression, Function, Line, Name, Role, Statement, Term};
use super::{Diagnostic, Problem};
use crate::limits;
use crate::model::{Element, Span};
use indexes::{Bound, Indexes, Reference};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A statement with plain names, and the place of the line that it comes from.
pub type Expanded = (Statement, usize);

type Outcome<T> = Result<T, Diagnostic>;

struct Expander<'a> {
    indexes: Indexes<'a>,
    functions: FxHashMap<&'a str, &'a Function>,
    /// Every plain name and element, and the elements of each name that has any.
    declared: FxHashSet<String>,
    families: FxHashMap<&'a str, Vec<String>>,
    /// The names whose lines are faulty. Their uses raise no errors.
    faulty: FxHashSet<&'a str>,
    /// The terms and elements that may still be made.
    allowance: usize,
}

fn fault<T>(span: Span, problem: Problem) -> Outcome<T> {
    Err(Diagnostic { span, problem })
}

/// `None` after an error that leaves nothing worth checking.
pub fn expand(lines: &[Line], errors: &mut Vec<Diagnostic>) -> Option<Vec<Expanded>> {
    let mut expander = Expander {
        indexes: Indexes::new(lines, errors),
        functions: FxHashMap::default(),
        declared: FxHashSet::default(),
        families: FxHashMap::default(),
        faulty: FxHashSet::default(),
        allowance: limits::EXPANDED_TERMS,
    };
    let faults: Vec<Diagnostic> = lines
        .iter()
        .filter_map(|line| expander.declare(line).err())
        .collect();
    if !faults.is_empty() {
        let last = faults
            .iter()
            .position(|own| own.problem == Problem::ExpandsTooFar)
            .unwrap_or(faults.len());
        errors.extend(faults.into_iter().take(last + 1));
        return None;
    }
    let mut expanded = Vec::new();
    for (place, line) in lines.iter().enumerate() {
        match expander.statements(line) {
            Ok(statements) => expanded.extend(statements.into_iter().map(|own| (own, place))),
            Err(error) => {
                let is_fatal = error.problem == Problem::ExpandsTooFar;
                errors.push(error);
                if is_fatal {
                    return None;
                }
                expanded.extend(
                    expander
                        .without_values(line)
                        .into_iter()
                        .map(|own| (own, place)),
                );
            }
        }
    }
    Some(expanded)
}

impl<'a> Expander<'a> {
    fn spend(&mut self, count: usize, span: Span) -> Outcome<()> {
        let left = self.allowance.checked_sub(count);
        self.allowance = left.unwrap_or(0);
        left.map_or(fault(span, Problem::ExpandsTooFar), |_| Ok(()))
    }

    /// Each way to bind the indexes in some names for which a line's condition holds, with its place among all the ways.
    fn bindings(
        &mut self,
        names: &[&Name],
        line: &Line,
        span: Span,
    ) -> Outcome<Vec<(usize, Bound<'a>)>> {
        let indexes = self.indexes.used_in(names);
        let count = self.indexes.count(&indexes);
        self.spend(
            if indexes.is_empty() {
                0
            } else {
                count.saturating_mul(limits::TERMS_OF_A_LINE)
            },
            span,
        )?;
        let mut kept = Vec::new();
        for place in 0..count {
            let bound = self.indexes.binding(&indexes, place, &Bound::new());
            self.spend(
                line.condition.as_ref().map_or(0, |test| test.terms.len()),
                span,
            )?;
            if line
                .condition
                .as_ref()
                .map_or(Ok(1.0), |test| self.indexes.value(test, &bound))?
                != 0.0
            {
                kept.push((place, bound));
            }
        }
        Ok(kept)
    }

    /// The elements that a declaration makes.
    fn elements(
        &mut self,
        name: &Name,
        line: &Line,
    ) -> Outcome<Vec<(usize, Bound<'a>, Reference)>> {
        let bindings = self.bindings(&[name], line, name.span)?;
        let element =
            |(place, bound): (usize, Bound<'a>)| match self.indexes.resolve(name, &bound)? {
                own if own.is_possible => Ok((place, bound, own)),
                own => fault(name.span, Problem::NoSuchElement(own.name)),
            };
        bindings.into_iter().map(element).collect()
    }

    fn declare(&mut self, line: &'a Line) -> Outcome<()> {
        let name = match (&line.statement, line.statement.declaration()) {
            (Statement::Function(function), _) => {
                let Name { text, span, .. } = &function.name;
                if let Some(first) = self.functions.insert(text, function) {
                    return fault(
                        *span,
                        Problem::DeclaredTwice {
                            name: text.clone(),
                            first_line: first.name.span.line,
                        },
                    );
                }
                self.declared
                    .extend((function.parameters == ["t"]).then(|| text.clone()));
                return Ok(());
            }
            (_, Some(own)) => {
                self.faulty.extend(
                    (own.value.is_none() && own.rows.is_empty()).then_some(own.name.text.as_str()),
                );
                &own.name
            }
            _ => return Ok(()),
        };
        if let Some(first_line) = self
            .indexes
            .line_of(&name.text)
            .filter(|_| name.subscripts.is_empty())
        {
            return fault(
                name.span,
                Problem::DeclaredTwice {
                    name: name.text.clone(),
                    first_line,
                },
            );
        }
        for (.., element) in self.elements(name, line)? {
            if self.declared.insert(element.name.clone()) && !name.subscripts.is_empty() {
                self.families
                    .entry(&name.text)
                    .or_default()
                    .push(element.name);
            }
        }
        Ok(())
    }

    /// What stands for a line that could not be expanded.
    fn without_values(&mut self, line: &Line) -> Vec<Statement> {
        let (name, role) = match (&line.statement, line.statement.declaration()) {
            (Statement::Function(own), _) if own.parameters == ["t"] => (&own.name, Role::Let),
            (_, Some(own)) => (&own.name, own.role),
            _ => return Vec::new(),
        };
        let bare = |(.., element): (_, _, Reference)| {
            let own = Box::new(Declaration::bare(
                role,
                Name::plain(element.name, name.span),
            ));
            match line.statement {
                Statement::Equation(_) => Statement::Equation(own),
                Statement::Start(_) => Statement::Start(own),
                _ => Statement::Declaration(own),
            }
        };
        self.elements(name, line)
            .unwrap_or_default()
            .into_iter()
            .map(bare)
            .collect()
    }

    fn statements(&mut self, line: &Line) -> Outcome<Vec<Statement>> {
        let mut statement = line.statement.clone();
        match &mut statement {
            Statement::Declaration(own) => {
                return self.declarations(own, line, Statement::Declaration);
            }
            Statement::Definition(own) => {
                return self.declarations(own, line, Statement::Definition);
            }
            Statement::Equation(own) => return self.declarations(own, line, Statement::Equation),
            Statement::Start(own) => return self.declarations(own, line, Statement::Start),
            Statement::Flow(arrow, rate) => return self.flows(arrow, Some(rate), line),
            Statement::Choice(arrow) => return self.flows(arrow, None, line),
            Statement::Diffuse(name, rate) => {
                return self.each(name, Some(rate), line, Statement::Diffuse);
            }
            Statement::Advect(name, rate) => {
                return self.each(name, Some(rate), line, Statement::Advect);
            }
            Statement::Infected(names, strain) => {
                let one =
                    |name: Name, strain: Expression| Statement::Infected(vec![name], Some(strain));
                let each = names
                    .iter()
                    .map(|name| self.each(name, strain.as_ref(), line, one));
                return Ok(each.collect::<Outcome<Vec<_>>>()?.concat());
            }
            Statement::Function(function) => return self.function_of_time(function),
            Statement::Index(..) => return Ok(Vec::new()),
            Statement::Period(value) | Statement::Days(value) => {
                *value = self.expression(value, &Bound::new(), None)?
            }
            Statement::Group(_, names) | Statement::Main(names) => {
                *names = self.list(names, line)?
            }
            Statement::Measure(measure) => {
                measure.objects = self.list(&measure.objects, line)?;
                for name in measure.single_names() {
                    *name = self
                        .single(name, &Bound::new())?
                        .map_err(|missing| missing.error())?;
                }
                for value in measure.expressions() {
                    *value = self.expression(value, &Bound::new(), None)?;
                }
            }
            _ => {}
        }
        Ok(vec![statement])
    }

    /// `beta(t) = …` is a `let` too. Any other function is only tried, for its errors.
    fn function_of_time(&mut self, function: &Function) -> Outcome<Vec<Statement>> {
        let Function {
            name,
            parameters,
            body,
        } = function;
        if parameters != &["t"] {
            let mut call = Expression {
                terms: vec![(Term::Number(1.0), name.span); parameters.len()],
                span: name.span,
            };
            call.terms.push((
                Term::Call(name.text.clone(), (0..parameters.len()).collect()),
                name.span,
            ));
            return self
                .expression(&call, &Bound::new(), None)
                .map(|_| Vec::new());
        }
        let value = Some(self.expression(body, &Bound::new(), None)?);
        Ok(vec![Statement::Declaration(
            Declaration {
                value,
                ..Declaration::bare(Role::Let, name.clone())
            }
            .into(),
        )])
    }

    fn declarations(
        &mut self,
        written: &Declaration,
        line: &Line,
        kind: fn(Box<Declaration>) -> Statement,
    ) -> Outcome<Vec<Statement>> {
        let Declaration { name, rows, .. } = written;
        let (elements, values) = (
            self.elements(name, line)?,
            rows.iter().flatten().collect::<Vec<_>>(),
        );
        let indexes = self.indexes.used_in(&[name]);
        let (all, width) = (
            self.indexes.count(&indexes),
            self.indexes.count(&indexes[indexes.len().min(1)..]),
        );
        // With a condition, values may be given for the elements that it keeps or for all.
        let is_whole =
            values.len() == all && (rows.len() == 1 || rows.iter().all(|row| row.len() == width));
        if !rows.is_empty()
            && !is_whole
            && (values.len() != elements.len() || all == elements.len())
        {
            let problem = Problem::ValueCount {
                given: values.len(),
                needed: elements.len(),
            };
            return fault(
                values[0].span,
                if values.len() == all {
                    Problem::UnevenRows(width)
                } else {
                    problem
                },
            );
        }
        let mut statements = Vec::new();
        for (count, (place, bound, element)) in elements.into_iter().enumerate() {
            let mut expand = |own: Option<&Expression>| {
                own.map(|own| self.expression(own, &bound, None))
                    .transpose()
            };
            let range = written
                .range
                .as_ref()
                .map_or((None, None), |(low, high)| (Some(low), Some(high)));
            let label = |label: &String| element.labelled(label);
            let own = Declaration {
                value: expand(
                    written
                        .value
                        .as_ref()
                        .or(values.get(if is_whole { place } else { count }).copied()),
                )?,
                rate: expand(written.rate.as_ref())?,
                range: expand(range.0)?.zip(expand(range.1)?),
                step: expand(written.step.as_ref())?,
                strain: expand(written.strain.as_ref())?,
                unit: written.unit.clone(),
                label: written.label.as_ref().map(label),
                element: (!name.subscripts.is_empty()).then(|| Element {
                    family: name.text.clone(),
                    family_label: written.label.clone(),
                    subscripts: element.subscripts.clone(),
                }),
                ..Declaration::bare(written.role, Name::plain(&element.name, name.span))
            };
            self.spend(
                [&own.label, &own.unit]
                    .into_iter()
                    .flatten()
                    .map(|text| text.len() / 20)
                    .sum(),
                name.span,
            )?;
            statements.push(kind(own.into()));
        }
        Ok(statements)
    }

    /// A flow to or from an element that an index reaches but that is not declared is left out, as is one to itself.
    fn flows(
        &mut self,
        arrow: &Arrow,
        rate: Option<&Expression>,
        line: &Line,
    ) -> Outcome<Vec<Statement>> {
        let ends: Vec<&Name> = arrow.from.iter().chain(&arrow.to).collect();
        let (mut statements, mut first_missing) = (Vec::new(), None);
        for (_, bound) in self.bindings(&ends, line, arrow.span)? {
            let mut end = |name: &Option<Name>| {
                name.as_ref()
                    .map(|name| self.single(name, &bound))
                    .transpose()
            };
            let (from, to) = match (end(&arrow.from)?.transpose(), end(&arrow.to)?.transpose()) {
                (Ok(from), Ok(to)) => (from, to),
                (Err(missing), _) | (_, Err(missing)) => {
                    first_missing.get_or_insert(missing);
                    continue;
                }
            };
            if !bound.is_empty()
                && from
                    .as_ref()
                    .zip(to.as_ref())
                    .is_some_and(|(from, to)| from.text == to.text)
            {
                continue;
            }
            let rate = rate
                .map(|rate| self.expression(rate, &bound, from.as_ref()))
                .transpose()?;
            let arrow = Arrow { from, to, ..*arrow };
            statements.push(match rate {
                Some(rate) => Statement::Flow(arrow, Rc::new(rate)),
                None => Statement::Choice(arrow),
            });
        }
        first_missing
            .filter(|_| statements.is_empty())
            .map_or(Ok(statements), |missing| Err(missing.error()))
    }

    /// The elements that a name in a list stands for. A bare one stands for all of its own.
    fn members(&mut self, name: &Name, line: &Line) -> Outcome<Vec<(Name, Bound<'a>)>> {
        let is_bare = name.subscripts.is_empty() && !self.declared.contains(&name.text);
        if let Some(family) = self.families.get(name.text.as_str()).filter(|_| is_bare) {
            let members: Vec<_> = family
                .iter()
                .map(|own| (Name::plain(own, name.span), Bound::new()))
                .collect();
            return self.spend(members.len(), name.span).map(|()| members);
        }
        let (mut members, mut first_missing) = (Vec::new(), None);
        for (_, bound) in self.bindings(&[name], line, name.span)? {
            match self.single(name, &bound)? {
                Ok(own) => members.push((own, bound)),
                Err(missing) => first_missing = first_missing.or(Some(missing)),
            }
        }
        first_missing
            .filter(|_| members.is_empty())
            .map_or(Ok(members), |missing| Err(missing.error()))
    }

    fn list(&mut self, names: &[Name], line: &Line) -> Outcome<Vec<Name>> {
        let members = names
            .iter()
            .map(|name| self.members(name, line))
            .collect::<Outcome<Vec<_>>>()?;
        Ok(members
            .into_iter()
            .flatten()
            .map(|member| member.0)
            .collect())
    }

    /// A statement for each element of a name, with its own value, which is 1 unless given.
    fn each(
        &mut self,
        name: &Name,
        value: Option<&Expression>,
        line: &Line,
        kind: impl Fn(Name, Expression) -> Statement,
    ) -> Outcome<Vec<Statement>> {
        let one = Expression::of(Term::Number(1.0), name.span);
        let members = self.members(name, line)?.into_iter();
        members
            .map(|(own, bound)| {
                Ok(kind(
                    own,
                    self.expression(value.unwrap_or(&one), &bound, None)?,
                ))
            })
            .collect()
    }
}
