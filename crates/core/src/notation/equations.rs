//! A model's equations as a paper would print them. Elements of a family that take part in the same
//! lines of the text share one indexed equation.

use super::expression::{Dialect, Precedence, Printed};
use super::substitution::Substitution;
use crate::language::Compilation;
use crate::language::syntax::{
    Declaration, Expression, Function, Line, Name, Role, Statement, Term,
};
use crate::model::{Model, Quantity, Span};
use crate::numerics::graph::Binary;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Equation {
    pub left: String,
    /// The right side, in the parts between which a line can break.
    pub terms: Vec<String>,
}

impl Equation {
    pub fn right(&self) -> String {
        self.terms.concat().trim().to_owned()
    }
}

/// A term of a right side, before it gets its sign.
struct SignedTerm {
    is_negative: bool,
    printed: Printed,
}

/// A statement that changes a state, as it stands after its indexes are expanded.
struct Contribution<'a> {
    statement: &'a Statement,
    origin: Origin,
}

/// Where in the text a contribution comes from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Origin {
    /// An index into [`Compilation::lines`].
    line: usize,
    is_outflow: bool,
}

/// What the states that can share an equation have in common.
#[derive(PartialEq, Eq, Hash)]
struct Class<'a> {
    family: &'a str,
    is_indexed: bool,
    origins: Vec<Origin>,
}

/// A statement as it is seen from the state that it changes.
struct Change<'a> {
    state: &'a Name,
    other_end: Option<&'a Name>,
    rate: Option<&'a Expression>,
}

impl<'a> Change<'a> {
    /// What a statement takes from a state if `is_outflow`, and otherwise what it adds to one.
    fn of(statement: &'a Statement, is_outflow: bool) -> Option<Self> {
        match statement {
            Statement::Flow(arrow, rate) => {
                let (state, other_end) = if is_outflow {
                    (&arrow.from, &arrow.to)
                } else {
                    (&arrow.to, &arrow.from)
                };
                Some(Self {
                    state: state.as_ref()?,
                    other_end: other_end.as_ref(),
                    rate: Some(rate),
                })
            }
            _ if is_outflow => None,
            Statement::Equation(equation) => Some(Self {
                state: &equation.name,
                other_end: None,
                rate: equation.value.as_ref(),
            }),
            Statement::Declaration(tally) if tally.role == Role::Tally => Some(Self {
                state: &tally.name,
                other_end: None,
                rate: tally.rate.as_ref(),
            }),
            _ => None,
        }
    }
}

/// The equations of the compartments and the tallies, and then the definitions.
pub fn equations(model: &Model, dialect: &dyn Dialect) -> Vec<Equation> {
    let phases = Compilation::cached(model);
    let printer = Printer::new(dialect, &phases);
    let classes = printer.classes(model);
    let mut equations = Vec::new();
    for (class, members) in &classes {
        let classes_of_family = classes.keys().filter(|other| other.family == class.family);
        let is_whole_family = classes_of_family.count() == 1;
        match printer.indexed_equation(members, &class.origins, is_whole_family) {
            Some(equation) => equations.push(equation),
            None => equations.extend(members.iter().map(|state| printer.expanded_equation(state))),
        }
    }
    equations.extend(printer.definitions());
    equations
}

struct Printer<'a> {
    dialect: &'a dyn Dialect,
    phases: &'a Compilation,
    index_names: FxHashSet<&'a str>,
    /// For each expanded name, the first line that declares it.
    declaring_lines: FxHashMap<&'a str, &'a Line>,
    /// For each state, its inflows and then its outflows.
    contributions: FxHashMap<&'a str, Vec<Contribution<'a>>>,
}

impl<'a> Printer<'a> {
    fn new(dialect: &'a dyn Dialect, phases: &'a Compilation) -> Self {
        let mut index_names = FxHashSet::default();
        for line in &phases.lines {
            if let Statement::Index(names, _) = &line.statement {
                index_names.extend(names.iter().map(|name| name.text.as_str()));
            }
        }
        let mut declaring_lines = FxHashMap::default();
        for (statement, line) in &phases.expanded {
            if let Some(declaration) = statement.declaration() {
                let name = declaration.name.text.as_str();
                declaring_lines.entry(name).or_insert(&phases.lines[*line]);
            }
        }
        let mut contributions: FxHashMap<&str, Vec<Contribution<'_>>> = FxHashMap::default();
        for is_outflow in [false, true] {
            for &(ref statement, line) in &phases.expanded {
                if let Some(change) = Change::of(statement, is_outflow) {
                    let origin = Origin { line, is_outflow };
                    let of_state = contributions.entry(&change.state.text).or_default();
                    of_state.push(Contribution { statement, origin });
                }
            }
        }
        Self {
            dialect,
            phases,
            index_names,
            declaring_lines,
            contributions,
        }
    }

    fn contributions_to(&self, state: &Quantity) -> &[Contribution<'a>] {
        self.contributions
            .get(state.name.as_str())
            .map_or(&[], Vec::as_slice)
    }

    /// The states, grouped by family and by the lines that change them.
    fn classes<'m>(&self, model: &'m Model) -> IndexMap<Class<'m>, Vec<&'m Quantity>> {
        let mut classes: IndexMap<Class<'_>, Vec<&Quantity>> = IndexMap::new();
        for state in model.columns().take(model.state_count()) {
            let contributions = self.contributions_to(state).iter();
            let origins: IndexSet<Origin> = contributions
                .map(|contribution| contribution.origin)
                .collect();
            let class = Class {
                family: state.written_name(),
                is_indexed: state.element.is_some(),
                origins: Vec::from_iter(origins),
            };
            classes.entry(class).or_default().push(state);
        }
        classes
    }

    /// d`state`/dt = the sum of `terms`.
    fn differential_equation(&self, state: &str, terms: Vec<SignedTerm>) -> Equation {
        let dialect = self.dialect;
        let d = dialect.name("d");
        let t = dialect.name("t");
        let left = dialect
            .fraction(&format!("{d} {state}"), &format!("{d} {t}"))
            .unwrap_or_else(|| format!("d{state}/dt"));

        let mut texts = Vec::new();
        for term in terms {
            if texts.is_empty() && !term.is_negative {
                texts.push(term.printed.text);
                continue;
            }
            let op = if term.is_negative {
                Binary::Sub
            } else {
                Binary::Add
            };
            let sign = dialect.operator(op, false);
            texts.push(sign.to_owned() + &dialect.operand(term.printed, Precedence::Summation));
        }
        if texts.is_empty() {
            texts.push(dialect.number(0.0));
        }
        Equation { left, terms: texts }
    }

    /// A flow's rate is one term. An equation is split into its terms, so that a line can break
    /// between them.
    fn terms(&self, statement: &Statement, rate: &Expression, is_outflow: bool) -> Vec<SignedTerm> {
        let summands = match statement {
            Statement::Equation(_) => rate.summands(rate.root()),
            _ => vec![(rate.root(), is_outflow)],
        };
        let signed_term = |(root, is_negative): (usize, bool)| SignedTerm {
            is_negative,
            printed: self.dialect.print(&rate.part(root)),
        };
        summands.into_iter().map(signed_term).collect()
    }

    /// The equation of one state, with every index written out.
    fn expanded_equation(&self, state: &Quantity) -> Equation {
        let name = self.dialect.name(&state.name);
        let mut terms = Vec::new();
        for Contribution { statement, origin } in self.contributions_to(state) {
            if let Some(change) = Change::of(statement, origin.is_outflow)
                && let Some(rate) = change.rate
            {
                terms.extend(self.terms(statement, rate, origin.is_outflow));
            }
        }
        self.differential_equation(&name, terms)
    }

    /// One equation for all the members of a class; `None` if their subscripts are too intricate.
    fn indexed_equation(
        &self,
        members: &[&Quantity],
        origins: &[Origin],
        is_whole_family: bool,
    ) -> Option<Equation> {
        let declaring_line = self.declaring_lines.get(members[0].name.as_str())?;
        let mut head = declaring_line.statement.declaration()?.name.clone();
        let mut conditions = Vec::new();
        let mut combinations = 1;
        for (position, subscript) in head.subscripts.iter_mut().enumerate() {
            let values = subscript_values(members, position);
            combinations *= values.len();
            if values.len() == 1 {
                *subscript = index_value(values[0], head.span);
                continue;
            }
            let index = subscript
                .as_name()
                .filter(|name| self.index_names.contains(name))?;
            let range = self.index_range(index, &values, head.span);
            if !is_whole_family {
                conditions.push(range);
            }
        }
        // Part of a family can be described only if it is every combination of the listed values.
        if !is_whole_family && combinations != members.len() {
            return None;
        }
        if is_whole_family
            && members.len() > 1
            && let Some(condition) = &declaring_line.condition
        {
            conditions.push(self.dialect.print(condition).text);
        }

        let mut terms = Vec::new();
        for &origin in origins {
            terms.extend(self.indexed_terms(origin, &head)?);
        }
        let mut equation = self.differential_equation(&self.dialect.subscripted(&head), terms);
        for condition in conditions {
            equation.terms.push(self.dialect.token(";") + &condition);
        }
        Some(equation)
    }

    /// "i = a, b", or "i = 1, …, 9" for a long run of consecutive numbers.
    fn index_range(&self, index: &str, values: &IndexSet<&str>, span: Span) -> String {
        let dialect = self.dialect;
        let index = dialect.name(index);
        let mut listed: Vec<String> = values
            .iter()
            .map(|value| dialect.print(&index_value(value, span)).text)
            .collect();
        let numbers: Vec<u32> = values
            .iter()
            .filter_map(|value| value.parse().ok())
            .collect();
        if numbers.len() > 3 && numbers.windows(2).all(|pair| pair[0] + 1 == pair[1]) {
            listed.splice(1..listed.len() - 1, [dialect.token("…")]);
        }
        index + &dialect.token("==") + &listed.join(&dialect.token(","))
    }

    /// What a line adds to the equation of `head`, summed over the indexes that only its other end
    /// has.
    fn indexed_terms(&self, origin: Origin, head: &Name) -> Option<Vec<SignedTerm>> {
        let line = &self.phases.lines[origin.line];
        let change = Change::of(&line.statement, origin.is_outflow)?;
        if change.state.text != head.text {
            return None;
        }
        let rate = self.rate_without_self(&change, origin.is_outflow)?;
        let renaming = Substitution::matching(
            &change.state.subscripts,
            &head.subscripts,
            &self.index_names,
        )?;
        let rate = renaming.apply(&rate, &self.index_names);
        let mut terms = self.terms(&line.statement, &rate, origin.is_outflow);

        let range = self.summation_range(line, &change, &renaming);
        if !range.is_empty() {
            for term in &mut terms {
                let body = std::mem::take(&mut term.printed);
                term.printed = self.dialect.summation(&range, body);
            }
        }
        Some(terms)
    }

    /// The rate with the flow's source written for `self`, unless the model declares that name.
    fn rate_without_self(&self, change: &Change<'_>, is_outflow: bool) -> Option<Expression> {
        let rate = change.rate?;
        let source = if is_outflow {
            Some(change.state)
        } else {
            change.other_end
        };
        match source {
            Some(source) if !self.declaring_lines.contains_key("self") => {
                let element = Expression::of(Term::Element(source.clone()), source.span);
                Some(Substitution::single("self", element).apply(rate, &self.index_names))
            }
            _ => Some(rate.clone()),
        }
    }

    /// What stands under a Σ: the indexes that only a flow's other end has, and the conditions on
    /// them. It is empty if there are no such indexes.
    fn summation_range(
        &self,
        line: &Line,
        change: &Change<'_>,
        renaming: &Substitution,
    ) -> Vec<String> {
        let mut range = Vec::new();
        let Some(other_end) = change.other_end else {
            return range;
        };
        let fixed_indexes = names_in_subscripts(change.state);
        for name in names_in_subscripts(other_end) {
            if self.index_names.contains(name) && !fixed_indexes.contains(name) {
                range.push(self.dialect.name(renaming.renamed(name)));
            }
        }
        if range.is_empty() {
            return range;
        }
        if let Some(condition) = &line.condition {
            self.push_condition(&mut range, renaming.apply(condition, &self.index_names));
        }
        let other_end = renaming.apply_to_name(other_end, &self.index_names);
        if let Some(condition) = self.existence_condition(&other_end) {
            self.push_condition(&mut range, condition);
        }
        range
    }

    /// Adds a condition to the range of a Σ. In a sum over j, "j ≠ k" replaces the bare "j".
    fn push_condition(&self, range: &mut Vec<String>, mut condition: Expression) {
        if let [
            (Term::Name(left), _),
            (Term::Name(right), _),
            (Term::Compare(signs, _), _),
        ] = &mut condition.terms[..]
            && signs == &["!="]
        {
            if range.contains(&self.dialect.name(right)) {
                std::mem::swap(left, right);
            }
            range.retain(|index| *index != self.dialect.name(left));
        }
        range.push(self.dialect.print(&condition).text);
    }

    /// The `where` condition of the line that declares an element, in that element's subscripts.
    fn existence_condition(&self, element: &Name) -> Option<Expression> {
        for line in &self.phases.lines {
            if let Some(declaration) = line.statement.declaration()
                && declaration.name.text == element.text
            {
                let declared = &declaration.name.subscripts;
                let renaming =
                    Substitution::matching(declared, &element.subscripts, &self.index_names)?;
                return Some(renaming.apply(line.condition.as_ref()?, &self.index_names));
            }
        }
        None
    }

    /// The functions, `let`s, outputs and curves, as they are written.
    fn definitions(&self) -> Vec<Equation> {
        // The role of `a = …` is known only in a later phase, so lines are matched by position.
        let position = |name: &Name| (name.span.line, name.span.column);
        let shown_positions: FxHashSet<(usize, usize)> = (self.phases.plain.iter())
            .filter_map(Statement::declaration)
            .filter(|declared| matches!(declared.role, Role::Let | Role::Output | Role::Curve))
            .map(|declared| position(&declared.name))
            .collect();

        let mut equations = Vec::new();
        for line in &self.phases.lines {
            if let Statement::Function(function) = &line.statement {
                equations.push(self.function_definition(function));
            } else if let Some(declaration) = line.statement.declaration()
                && shown_positions.contains(&position(&declaration.name))
            {
                equations.push(self.value_definition(declaration, line.condition.as_deref()));
            }
        }
        equations
    }

    fn function_definition(&self, function: &Function) -> Equation {
        let dialect = self.dialect;
        let parameters: Vec<String> = function
            .parameters
            .iter()
            .map(|name| dialect.name(name))
            .collect();
        let parameter_list = dialect.brackets(&parameters.join(&dialect.token(",")));
        Equation {
            left: dialect.name(&function.name.text) + &parameter_list,
            terms: vec![dialect.print(&function.body).text],
        }
    }

    fn value_definition(
        &self,
        declaration: &Declaration,
        condition: Option<&Expression>,
    ) -> Equation {
        let dialect = self.dialect;
        let values: Vec<String> = (declaration.value.iter())
            .chain(declaration.rows.iter().flatten())
            .map(|value| dialect.print(value).text)
            .collect();
        let left = dialect.subscripted(&declaration.name);
        let mut terms = vec![values.join(&dialect.token(","))];
        if let Some(condition) = condition {
            terms.push(dialect.token(";") + &dialect.print(condition).text);
        }
        Equation { left, terms }
    }
}

/// The different values that some elements have in one of their subscripts.
fn subscript_values<'m>(members: &[&'m Quantity], position: usize) -> IndexSet<&'m str> {
    members
        .iter()
        .filter_map(|member| member.element.as_ref()?.subscripts.get(position))
        .map(String::as_str)
        .collect()
}

/// A value of an index, which is a number or a word, as an expression.
fn index_value(text: &str, span: Span) -> Expression {
    let term = text.parse().map_or(Term::Name(text.into()), Term::Number);
    Expression::of(term, span)
}

fn names_in_subscripts(element: &Name) -> IndexSet<&str> {
    let names = element.subscripts.iter().flat_map(Expression::names);
    names.map(|(name, _)| name).collect()
}
