//! A model's equations as they would be printed. Elements that take part in the same lines share one equation.

use super::expression::{Binding, Dialect, Written};
use super::substitution::Substitution;
use crate::language::Phases;
use crate::language::syntax::{Arrow, Declaration, Expression, Line, Name, Role, Statement, Term};
use crate::model::{Model, Quantity};
use crate::numerics::graph::Binary;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

/// An equation's left side and its terms.
pub type Row = (String, Vec<String>);

/// A statement that adds to a state's rate, by its place, and whether it takes away.
type Share = (usize, bool);

struct Printer<'a> {
    dialect: &'a dyn Dialect,
    phases: &'a Phases,
    indexes: FxHashSet<&'a str>,
    /// The line that first names each plain name.
    lines: FxHashMap<&'a str, &'a Line>,
}

/// The state that a statement changes in one direction, the other end, and the rate.
fn parts(
    statement: &Statement,
    leaves: bool,
) -> Option<(&Name, Option<&Name>, Option<&Expression>)> {
    match statement {
        Statement::Flow(Arrow { from, to, .. }, rate) => {
            let (own, other) = if leaves { (from, to) } else { (to, from) };
            Some((own.as_ref()?, other.as_ref(), Some(rate)))
        }
        Statement::Equation(own) if !leaves => Some((&own.name, None, own.value.as_ref())),
        Statement::Declaration(own) if !leaves && own.role == Role::Tally => {
            Some((&own.name, None, own.rate.as_ref()))
        }
        _ => None,
    }
}

/// The compartments, the tallies, then the definitions.
pub fn equations(model: &Model, dialect: &dyn Dialect) -> Vec<Row> {
    let phases = &Phases::of(model);
    let mut printer = Printer {
        dialect,
        phases,
        indexes: FxHashSet::default(),
        lines: FxHashMap::default(),
    };
    for line in &phases.lines {
        if let Statement::Index(names, _) = &line.statement {
            printer
                .indexes
                .extend(names.iter().map(|own| own.text.as_str()));
        }
    }
    let mut shares: FxHashMap<&str, Vec<Share>> = FxHashMap::default();
    for leaves in [false, true] {
        for (place, (statement, line)) in phases.expanded.iter().enumerate() {
            parts(statement, leaves)
                .into_iter()
                .for_each(|own| shares.entry(&own.0.text).or_default().push((place, leaves)));
            if let Some(own) = statement.declaration() {
                printer
                    .lines
                    .entry(&own.name.text)
                    .or_insert(&phases.lines[*line]);
            }
        }
    }
    let shares_of = |own: &Quantity| shares.get(own.name.as_str()).map_or(&[][..], Vec::as_slice);
    let mut classes: IndexMap<(&str, bool, Vec<Share>), Vec<&Quantity>> = IndexMap::new();
    for state in model.columns().take(model.state_count()) {
        let lines: IndexSet<Share> = shares_of(state)
            .iter()
            .map(|&(place, leaves)| (phases.expanded[place].1, leaves))
            .collect();
        let key = (
            state.family().unwrap_or(&state.name),
            state.element.is_some(),
            lines.into_iter().collect(),
        );
        classes.entry(key).or_default().push(state);
    }
    let mut rows = Vec::new();
    for ((family, _, lines), members) in &classes {
        let is_whole = classes.keys().filter(|own| own.0 == *family).count() == 1;
        match printer.short_row(members, lines, is_whole) {
            Some(row) => rows.push(row),
            None => rows.extend(
                members
                    .iter()
                    .map(|own| printer.long_row(own, shares_of(own))),
            ),
        }
    }
    rows.extend(printer.definitions());
    rows
}

impl Printer<'_> {
    fn is_index(&self, name: &str) -> bool {
        self.indexes.contains(name)
    }

    fn row(&self, name: String, terms: Vec<(bool, Written)>) -> Row {
        let (dialect, d) = (self.dialect, self.dialect.name("d") + " ");
        let left = dialect
            .fraction(&format!("{d}{name}"), &(d + &dialect.name("t")))
            .unwrap_or(format!("d{name}/dt"));
        let term = |(place, (leaves, rate)): (usize, (bool, Written))| match (place, leaves) {
            (0, false) => rate.text,
            _ => {
                let sign = dialect.operator(if leaves { Binary::Sub } else { Binary::Add }, false);
                sign.to_owned() + &dialect.operand(rate, Binding::Summation)
            }
        };
        let terms: Vec<String> = terms.into_iter().enumerate().map(term).collect();
        (
            left,
            if terms.is_empty() {
                vec![dialect.number(0.0)]
            } else {
                terms
            },
        )
    }

    /// An equation's terms stand apart, so that a line can break between them.
    fn terms(
        &self,
        statement: &Statement,
        rate: &Expression,
        leaves: bool,
    ) -> Vec<(bool, Written)> {
        let is_equation = matches!(statement, Statement::Equation(_));
        let parts = if is_equation {
            rate.summands(rate.root())
        } else {
            vec![(rate.root(), leaves)]
        };
        parts
            .into_iter()
            .map(|(place, leaves)| (leaves, self.dialect.write(&rate.part(place))))
            .collect()
    }

    fn long_row(&self, state: &Quantity, shares: &[Share]) -> Row {
        let terms = |&(place, leaves): &Share| {
            let statement = &self.phases.expanded[place].0;
            Some(self.terms(statement, parts(statement, leaves)?.2?, leaves))
        };
        self.row(
            self.dialect.name(&state.name),
            shares.iter().filter_map(terms).flatten().collect(),
        )
    }

    /// `None` where the subscripts are too intricate for one equation. `is_whole` says that these are all of their family.
    fn short_row(&self, members: &[&Quantity], lines: &[Share], is_whole: bool) -> Option<Row> {
        let declared = self.lines.get(members[0].name.as_str())?;
        let written = &declared.statement.declaration()?.name;
        let values = |place: usize| {
            members
                .iter()
                .filter_map(|own| own.element.as_ref()?.subscripts.get(place))
                .collect::<IndexSet<_>>()
        };
        let constant = |text: &String| {
            Expression::of(
                text.parse().map_or(Term::Name(text.clone()), Term::Number),
                written.span,
            )
        };
        let (mut head, mut remarks, mut count) = (written.clone(), Vec::new(), 1);
        for (place, subscript) in head.subscripts.iter_mut().enumerate() {
            let values = values(place);
            count *= values.len();
            if values.len() == 1 {
                *subscript = constant(values[0]);
                continue;
            }
            let index = self
                .dialect
                .name(subscript.as_name().filter(|own| self.is_index(own))?);
            let mut listed: Vec<String> = values
                .iter()
                .map(|own| self.dialect.write(&constant(own)).text)
                .collect();
            let numbers: Vec<u32> = values.iter().filter_map(|own| own.parse().ok()).collect();
            if numbers.len() > 3 && numbers.windows(2).all(|pair| pair[0] + 1 == pair[1]) {
                listed.splice(1..listed.len() - 1, [self.dialect.word("…")]);
            }
            remarks.extend(
                (!is_whole).then(|| {
                    index + &self.dialect.word("==") + &listed.join(&self.dialect.word(","))
                }),
            );
        }
        if !is_whole && count != members.len() {
            return None;
        }
        remarks.extend(
            declared
                .condition
                .iter()
                .filter(|_| is_whole && members.len() > 1)
                .map(|own| self.dialect.write(own).text),
        );
        let terms = lines
            .iter()
            .map(|&(line, leaves)| self.short_terms(&self.phases.lines[line], leaves, &head));
        let terms = terms
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect();
        let (left, mut terms) = self.row(self.dialect.subscripted(&head), terms);
        terms.extend(
            remarks
                .into_iter()
                .map(|remark| self.dialect.word(";") + &remark),
        );
        Some((left, terms))
    }

    /// What a line adds to the equation of `head`. It is summed over the indexes that only its other end has.
    fn short_terms(&self, line: &Line, leaves: bool, head: &Name) -> Option<Vec<(bool, Written)>> {
        let (is_index, (own, other, rate)) = (
            &|name: &str| self.is_index(name),
            parts(&line.statement, leaves)?,
        );
        let mut rate = rate?.clone();
        let source = if leaves { Some(own) } else { other };
        if let Some(source) = source.filter(|_| !self.lines.contains_key("self")) {
            let itself = Expression::of(Term::Element(source.clone()), source.span);
            rate = Substitution::of("self", itself).apply(&rate, is_index);
        }
        let change = Substitution::making(&own.subscripts, &head.subscripts, is_index)
            .filter(|_| own.text == head.text)?;
        let terms = self.terms(&line.statement, &change.apply(&rate, is_index), leaves);
        let indexes = |name: &Name| {
            name.subscripts
                .iter()
                .flat_map(Expression::names)
                .map(|own| own.0.to_owned())
                .collect::<IndexSet<_>>()
        };
        let loose = other
            .map(indexes)
            .unwrap_or_default()
            .into_iter()
            .filter(|name| is_index(name) && !indexes(own).contains(name));
        let mut under: Vec<String> = loose
            .map(|index| self.dialect.name(change.renamed(&index)))
            .collect();
        let Some(other) = other.filter(|_| !under.is_empty()) else {
            return Some(terms);
        };
        let other = change.in_name(other, is_index);
        let conditions = line
            .condition
            .iter()
            .map(|own| change.apply(own, is_index))
            .chain(self.condition_on(&other));
        for mut condition in conditions {
            // Under a sum over j, "j ≠ k" says it all.
            if let [
                (Term::Name(a), _),
                (Term::Name(b), _),
                (Term::Compare(signs, _), _),
            ] = &mut condition.terms[..]
                && signs == &["!="]
            {
                if under.contains(&self.dialect.name(b)) {
                    std::mem::swap(a, b);
                }
                under.retain(|index| *index != self.dialect.name(a));
            }
            under.push(self.dialect.write(&condition).text);
        }
        Some(
            terms
                .into_iter()
                .map(|(leaves, rate)| (leaves, self.dialect.sum(&under, rate)))
                .collect(),
        )
    }

    /// That under which an element exists.
    fn condition_on(&self, element: &Name) -> Option<Expression> {
        let declares = |line: &&Line| {
            line.statement
                .declaration()
                .is_some_and(|own| own.name.text == element.text)
        };
        let (line, is_index) = (self.phases.lines.iter().find(declares)?, &|name: &str| {
            self.is_index(name)
        });
        let change = Substitution::making(
            &line.statement.declaration()?.name.subscripts,
            &element.subscripts,
            is_index,
        )?;
        Some(change.apply(line.condition.as_ref()?, is_index))
    }

    fn definitions(&self) -> Vec<Row> {
        let is_shown =
            |own: &&Declaration| matches!(own.role, Role::Let | Role::Output | Role::Curve);
        let declared = self
            .phases
            .plain
            .iter()
            .filter_map(Statement::declaration)
            .filter(is_shown);
        let start = |name: &Name| (name.span.line, name.span.column);
        let starts: FxHashSet<(usize, usize)> = declared.map(|own| start(&own.name)).collect();
        let (dialect, comma) = (self.dialect, self.dialect.word(","));
        let row = |line: &Line| match (&line.statement, line.statement.declaration()) {
            (Statement::Function(own), _) => {
                let parameters: Vec<String> = own
                    .parameters
                    .iter()
                    .map(|name| dialect.name(name))
                    .collect();
                Some((
                    dialect.name(&own.name.text) + &dialect.brackets(&parameters.join(&comma)),
                    vec![dialect.write(&own.body).text],
                ))
            }
            (_, Some(own)) if starts.contains(&start(&own.name)) => {
                let values: Vec<String> = own
                    .value
                    .iter()
                    .chain(own.rows.iter().flatten())
                    .map(|own| dialect.write(own).text)
                    .collect();
                let condition = line
                    .condition
                    .iter()
                    .map(|own| dialect.word(";") + &dialect.write(own).text);
                Some((
                    dialect.subscripted(&own.name),
                    [values.join(&comma)].into_iter().chain(condition).collect(),
                ))
            }
            _ => None,
        };
        self.phases.lines.iter().filter_map(row).collect()
    }
}
