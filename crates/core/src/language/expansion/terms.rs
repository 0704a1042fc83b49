//! Expands one expression.

use super::indexes::{Bound, value_in};
use super::{Expander, Outcome, fault};
use crate::language::expression::function_names;
use crate::language::slips::same_letters;
use crate::language::syntax::{Expression, Name, Term};
use crate::language::{Diagnostic, Problem};
use crate::limits;
use crate::model::Span;
use crate::numerics::graph::{Binary, Unary};
use std::rc::Rc;

/// An element that an index reaches, but that is not declared.
#[derive(Clone)]
pub struct Missing(Rc<Name>);

impl Missing {
    pub fn error(&self) -> Diagnostic {
        Diagnostic {
            span: self.0.span,
            problem: Problem::NoSuchElement(self.0.text.clone()),
        }
    }
}

/// The place of an expanded term, unless it needs a missing element.
type Place = Result<usize, Missing>;

/// What the names in an expression stand for.
#[derive(Clone, Copy)]
struct Setting<'s, 'a> {
    bound: &'s Bound<'a>,
    /// The source of the flow.
    own: Option<&'s Name>,
    /// Those of the function that is being called.
    arguments: &'s [(&'s str, Place)],
    /// The calls and sums that this stands within.
    within: &'s [&'s str],
    is_in_sum: bool,
}

/// The terms so far. One may have several uses, or none.
type Terms = Vec<(Term, Span)>;

fn push(terms: &mut Terms, term: Term, span: Span) -> usize {
    terms.push((term, span));
    terms.len() - 1
}

impl<'a> Expander<'a> {
    /// `own` is what `self` stands for.
    pub(super) fn expression(
        &mut self,
        written: &Expression,
        bound: &Bound<'a>,
        own: Option<&Name>,
    ) -> Outcome<Expression> {
        let (mut terms, setting) = (
            Vec::new(),
            Setting {
                bound,
                own,
                arguments: &[],
                within: &[],
                is_in_sum: false,
            },
        );
        let root = self
            .terms(written, setting, &mut terms)?
            .map_err(|missing| missing.error())?;
        Ok(Expression {
            span: written.span,
            ..self.extract(&terms, root, written.span)?
        })
    }

    fn extract(&mut self, terms: &Terms, root: usize, span: Span) -> Outcome<Expression> {
        let whole = Expression::part_of(terms, root, self.allowance.saturating_add(terms.len()));
        let copies = whole.as_ref().map_or(usize::MAX, |own| {
            own.terms.len().saturating_sub(terms.len())
        });
        self.spend(copies, span)?;
        whole.map_or(fault(span, Problem::ExpandsTooFar), Ok)
    }

    /// The plain name of one quantity. An unknown one without subscripts is left for the check to report.
    pub(super) fn single(
        &mut self,
        name: &Name,
        bound: &Bound<'a>,
    ) -> Outcome<Result<Name, Missing>> {
        let (stem, is_bare) = (name.text.as_str(), name.subscripts.is_empty());
        if self.faulty.contains(stem) {
            return Ok(Ok(Name::plain(stem, name.span)));
        }
        self.spend(
            name.subscripts.iter().map(|own| own.terms.len()).sum(),
            name.span,
        )?;
        let found = self.indexes.resolve(name, bound)?;
        let plain = Name::plain(found.name, name.span);
        match self.families.get(stem) {
            _ if found.is_possible && self.declared.contains(&plain.text) => Ok(Ok(plain)),
            Some(_) if is_bare => fault(name.span, Problem::NeedsSubscripts(stem.into())),
            None if is_bare => Ok(Ok(plain)),
            None if self.declared.contains(stem) => {
                fault(name.span, Problem::HasNoElements(stem.into()))
            }
            None => Ok(Ok(Name::plain(stem, name.span))),
            Some(family)
                if !found.is_reached || !self.fits(&family[0], stem, &found.subscripts) =>
            {
                fault(name.span, Problem::NoSuchElement(plain.text))
            }
            Some(_) => Ok(Err(Missing(plain.into()))),
        }
    }

    /// Whether subscripts are of the same number and kinds as those of a declared element, so that a slip such as
    /// `Y[k]` for `Y[j, k]` does not silently drop out.
    fn fits(&self, declared: &str, stem: &str, subscripts: &[String]) -> bool {
        let is_number = |text: &str| text.parse::<i64>().is_ok();
        let parts: Vec<&str> = declared[stem.len()..].split('_').skip(1).collect();
        let has_words = parts.iter().any(|own| !is_number(own));
        has_words && parts.len() >= subscripts.len()
            || parts.len() == subscripts.len() && subscripts.iter().all(|own| is_number(own))
    }

    fn terms(
        &mut self,
        written: &Expression,
        setting: Setting<'_, 'a>,
        terms: &mut Terms,
    ) -> Outcome<Place> {
        if setting.within.len() > limits::NESTING {
            return fault(written.span, Problem::NestedTooDeeply);
        }
        self.spend(written.terms.len(), written.span)?;
        let mut places: Vec<Place> = Vec::with_capacity(written.terms.len());
        for &(ref term, span) in &written.terms {
            let arguments: Vec<Place> = term
                .arguments()
                .into_iter()
                .map(|at| places[at].clone())
                .collect();
            let place = match term {
                Term::Name(name) => self.name(name, span, setting, terms)?,
                Term::Element(name) => self
                    .single(name, setting.bound)?
                    .map(|own| push(terms, Term::Name(own.text), span)),
                Term::Initial(name)
                    if self.declared.contains(&name.text)
                        || self.families.contains_key(&*name.text) =>
                {
                    self.single(name, setting.bound)?
                        .map(|own| push(terms, Term::Initial(own), span))
                }
                Term::Initial(name) => return fault(name.span, self.unknown_function(&name.text)),
                Term::Sum(indexes, body) => self.sum(indexes, body, span, setting, terms)?,
                Term::Call(name, _) => self.call(name, &arguments, span, setting, terms)?,
                _ => self.operation(term, &arguments, span, setting, terms)?,
            };
            places.push(place);
        }
        Ok(places.swap_remove(written.root()))
    }

    fn name(
        &mut self,
        name: &str,
        span: Span,
        setting: Setting<'_, 'a>,
        terms: &mut Terms,
    ) -> Outcome<Place> {
        if let Some((_, place)) = setting.arguments.iter().find(|own| own.0 == name) {
            return Ok(place.clone());
        }
        let is_free = !self.declared.contains(name) && !self.families.contains_key(name);
        let word = self
            .indexes
            .number_of(name)
            .filter(|_| is_free && !["t", "pi"].contains(&name));
        let term = match (
            value_in(setting.bound, name).map(|own| own.number).or(word),
            setting.own,
        ) {
            (Some(number), _) => Term::Number(number),
            (_, Some(own)) if name == "self" && is_free => Term::Name(own.text.clone()),
            _ if self.indexes.named(name).is_some() => {
                return fault(span, Problem::LooseIndex(name.into()));
            }
            _ if !self.families.contains_key(name) => Term::Name(name.into()),
            _ => Term::Name(
                self.single(&Name::plain(name, span), setting.bound)?
                    .map_err(|own| own.error())?
                    .text,
            ),
        };
        Ok(Ok(push(terms, term, span)))
    }

    /// In a sum, what is missing drops out, with any product or function of it. A test of the indexes is decided
    /// now, so the branch that is not taken may lack anything.
    fn operation(
        &mut self,
        term: &Term,
        arguments: &[Place],
        span: Span,
        setting: Setting<'_, 'a>,
        terms: &mut Terms,
    ) -> Outcome<Place> {
        if let (Term::If(_), [Ok(test), yes, no]) = (term, arguments)
            && (!setting.bound.is_empty() || yes.is_err() || no.is_err())
        {
            let written = self.extract(terms, *test, span)?;
            self.spend(written.terms.len(), span)?;
            if written.names().next().is_none()
                && let Ok(value) = self.indexes.value(&written, &Bound::new())
            {
                return Ok(if value == 0.0 { no } else { yes }.clone());
            }
        }
        let missing = match arguments.iter().cloned().collect::<Result<Vec<_>, _>>() {
            Ok(places) => return Ok(Ok(push(terms, term.on(places), span))),
            Err(missing) => missing,
        };
        Ok(match (term, arguments) {
            _ if !setting.is_in_sum => Err(missing),
            (Term::If(_), [Ok(test), yes, no]) => {
                let zero = push(terms, Term::Number(0.0), span);
                let [yes, no] = [yes, no].map(|own| *own.as_ref().unwrap_or(&zero));
                Ok(push(terms, Term::If([*test, yes, no]), span))
            }
            (Term::Binary(Binary::Add | Binary::Sub, ..), [Ok(left), _])
            | (Term::Binary(Binary::Add, ..), [_, Ok(left)]) => Ok(*left),
            (Term::Binary(Binary::Sub, ..), [_, Ok(right)]) => {
                Ok(push(terms, Term::Unary(Unary::Neg, *right), span))
            }
            _ => Err(missing),
        })
    }

    fn sum(
        &mut self,
        names: &[Name],
        body: &Expression,
        span: Span,
        setting: Setting<'_, 'a>,
        terms: &mut Terms,
    ) -> Outcome<Place> {
        let index = |name: &Name| {
            self.indexes
                .named(&name.text)
                .map_or(fault(name.span, Problem::NotAnIndex(name.text.clone())), Ok)
        };
        let indexes = names.iter().map(index).collect::<Outcome<Vec<_>>>()?;
        let (count, within, mut total) = (
            self.indexes.count(&indexes),
            &[setting.within, &[""]].concat(),
            None,
        );
        self.spend(
            count.saturating_mul(indexes.len() + setting.bound.len()),
            span,
        )?;
        for place in 0..count {
            let bound = &self.indexes.binding(&indexes, place, setting.bound);
            if let Ok(own) = self.terms(
                body,
                Setting {
                    bound,
                    within,
                    is_in_sum: true,
                    ..setting
                },
                terms,
            )? {
                total = Some(total.map_or(own, |so_far| {
                    push(terms, Term::Binary(Binary::Add, so_far, own), span)
                }));
            }
        }
        Ok(Ok(
            total.unwrap_or_else(|| push(terms, Term::Number(0.0), span))
        ))
    }

    fn unknown_function(&self, name: &str) -> Problem {
        let suggestion = same_letters(name, function_names());
        Problem::UnknownFunction {
            name: name.into(),
            suggestion,
        }
    }

    fn call(
        &mut self,
        name: &str,
        given: &[Place],
        span: Span,
        setting: Setting<'_, 'a>,
        terms: &mut Terms,
    ) -> Outcome<Place> {
        let is_now =
            matches!(given, [Ok(only)] if matches!(&terms[*only].0, Term::Name(own) if own == "t"));
        let function = self.functions.get(name).copied();
        if is_now
            && self.declared.contains(name)
            && function.is_none_or(|own| own.parameters == ["t"])
        {
            return Ok(Ok(push(terms, Term::Name(name.into()), span)));
        }
        let Some(function) = function else {
            let uses_time = |root: &usize| {
                Expression::part_of(terms, *root, 20)
                    .is_some_and(|own| own.names().any(|used| used.0 == "t"))
            };
            let is_delay = self.declared.contains(name) && given.iter().flatten().any(uses_time);
            let at = Span {
                length: name.chars().count(),
                ..span
            };
            return fault(
                at,
                if is_delay {
                    Problem::Delay(name.into())
                } else {
                    self.unknown_function(name)
                },
            );
        };
        if setting.within.contains(&name) {
            return fault(span, Problem::Circular(name.into()));
        } else if given.len() != function.parameters.len() {
            return fault(
                span,
                Problem::OwnArgumentCount {
                    name: name.into(),
                    parameters: function.parameters.join(", "),
                },
            );
        }
        let arguments: Vec<_> = function
            .parameters
            .iter()
            .map(String::as_str)
            .zip(given.iter().cloned())
            .collect();
        self.spend(arguments.len() * function.body.terms.len() / 8, span)?;
        let within = &[setting.within, &[name]].concat();
        let inner = Setting {
            bound: &Bound::new(),
            own: None,
            arguments: &arguments,
            within,
            ..setting
        };
        self.terms(&function.body, inner, terms)
    }
}
