//! Macro expansion of indexes, sums and the model's functions. The result has no subscripts.
//!
//! A first pass collects every declared element, and a second expands each line.

mod expressions;
mod indexes;
mod statements;

use super::syntax::{Declaration, Function, Line, Name, Role, Statement};
use super::{Diagnostic, Problem};
use crate::limits;
use crate::model::Span;
use indexes::{Binding, ElementName, Indexes};
use rustc_hash::{FxHashMap, FxHashSet};

/// A statement without subscripts, and the index of the [`Line`] that it comes from.
pub type Expanded = (Statement, usize);

type ExpandResult<T> = Result<T, Diagnostic>;

fn error_at<T>(span: Span, problem: Problem) -> ExpandResult<T> {
    Err(Diagnostic { span, problem })
}

struct Expander<'a> {
    indexes: Indexes<'a>,
    functions: FxHashMap<&'a str, &'a Function>,
    /// Every name without subscripts, and the flat name of every element.
    declared: FxHashSet<String>,
    /// The elements of each name that has subscripts.
    families: FxHashMap<&'a str, Vec<String>>,
    /// The names whose lines are faulty. Their uses raise no errors.
    faulty: FxHashSet<&'a str>,
    /// How many more terms and elements may be made.
    budget: usize,
}

/// One value for each index of a line.
struct Combination<'a> {
    /// The position among all combinations, including those that `where` leaves out.
    position: usize,
    bindings: Vec<Binding<'a>>,
}

/// `None` after an error that leaves nothing worth checking.
pub fn expand(lines: &[Line], errors: &mut Vec<Diagnostic>) -> Option<Vec<Expanded>> {
    let mut expander = Expander {
        indexes: Indexes::new(lines, errors),
        functions: FxHashMap::default(),
        declared: FxHashSet::default(),
        families: FxHashMap::default(),
        faulty: FxHashSet::default(),
        budget: limits::EXPANDED_TERMS,
    };
    let earlier_errors = errors.len();
    for line in lines {
        if let Err(error) = expander.declare(line) {
            report(error, errors)?;
        }
    }
    if errors.len() > earlier_errors {
        return None;
    }

    let mut expanded = Vec::new();
    for (line_index, line) in lines.iter().enumerate() {
        let statements = match expander.expand_line(line) {
            Ok(statements) => statements,
            Err(error) => {
                report(error, errors)?;
                expander.recover(line)
            }
        };
        for statement in statements {
            expanded.push((statement, line_index));
        }
    }
    Some(expanded)
}

/// Records an error. Returns `None` if the budget is used up, so that expansion must stop.
fn report(error: Diagnostic, errors: &mut Vec<Diagnostic>) -> Option<()> {
    let can_continue = error.problem != Problem::ExpandsTooFar;
    errors.push(error);
    can_continue.then_some(())
}

impl<'a> Expander<'a> {
    /// Takes `cost` from the budget.
    fn spend(&mut self, cost: usize, span: Span) -> ExpandResult<()> {
        if cost > self.budget {
            self.budget = 0;
            return error_at(span, Problem::ExpandsTooFar);
        }
        self.budget -= cost;
        Ok(())
    }

    /// The combinations of the indexes in some names for which the line's `where` holds.
    fn combinations(
        &mut self,
        names: &[&Name],
        line: &Line,
        span: Span,
    ) -> ExpandResult<Vec<Combination<'a>>> {
        let indexes = self.indexes.used_in(names);
        let count = self.indexes.combination_count(&indexes);
        if !indexes.is_empty() {
            self.spend(count.saturating_mul(limits::TERMS_OF_A_LINE), span)?;
        }
        let mut combinations = Vec::new();
        for position in 0..count {
            let bindings = self.indexes.bind(&indexes, position, &[]);
            if let Some(condition) = &line.condition {
                self.spend(condition.terms.len(), span)?;
                if self.indexes.evaluate(condition, &bindings)? == 0.0 {
                    continue;
                }
            }
            combinations.push(Combination { position, bindings });
        }
        Ok(combinations)
    }

    /// The elements that a line declares under this name.
    fn declared_elements(
        &mut self,
        name: &Name,
        line: &Line,
    ) -> ExpandResult<Vec<(ElementName, Combination<'a>)>> {
        let mut elements = Vec::new();
        for combination in self.combinations(&[name], line, name.span)? {
            let element = self.indexes.resolve(name, &combination.bindings)?;
            if !element.is_in_range {
                return error_at(name.span, Problem::NoSuchElement(element.flat_name));
            }
            elements.push((element, combination));
        }
        Ok(elements)
    }

    /// Records the names that a line declares.
    fn declare(&mut self, line: &'a Line) -> ExpandResult<()> {
        if let Statement::Function(function) = &line.statement {
            return self.declare_function(function);
        }
        let Some(declaration) = line.statement.declaration() else {
            return Ok(());
        };
        let name = &declaration.name;
        if declaration.value.is_none() && declaration.rows.is_empty() {
            self.faulty.insert(&name.text);
        }
        let is_family = !name.subscripts.is_empty();
        if !is_family && let Some(first_line) = self.indexes.line_of(&name.text) {
            return declared_twice(name, first_line);
        }
        for (element, _) in self.declared_elements(name, line)? {
            let is_new = self.declared.insert(element.flat_name.clone());
            if is_new && is_family {
                let family = self.families.entry(&name.text).or_default();
                family.push(element.flat_name);
            }
        }
        Ok(())
    }

    fn declare_function(&mut self, function: &'a Function) -> ExpandResult<()> {
        let name = &function.name;
        if let Some(earlier) = self.functions.insert(&name.text, function) {
            return declared_twice(name, earlier.name.span.line);
        }
        if function.is_of_time() {
            self.declared.insert(name.text.clone());
        }
        Ok(())
    }

    /// Error recovery: a line that could not be expanded still declares its elements, without
    /// values.
    fn recover(&mut self, line: &Line) -> Vec<Statement> {
        let (name, role) = match (&line.statement, line.statement.declaration()) {
            (Statement::Function(function), _) if function.is_of_time() => {
                (&function.name, Role::Let)
            }
            (_, Some(declaration)) => (&declaration.name, declaration.role),
            _ => return Vec::new(),
        };
        let into_statement = match line.statement {
            Statement::Equation(_) => Statement::Equation,
            Statement::Start(_) => Statement::Start,
            _ => Statement::Declaration,
        };
        let mut statements = Vec::new();
        for (element, _) in self.declared_elements(name, line).unwrap_or_default() {
            let declaration = Declaration::bare(role, Name::plain(element.flat_name, name.span));
            statements.push(into_statement(Box::new(declaration)));
        }
        statements
    }
}

fn declared_twice(name: &Name, first_line: usize) -> ExpandResult<()> {
    let problem = Problem::DeclaredTwice {
        name: name.text.clone(),
        first_line,
    };
    error_at(name.span, problem)
}
