//! Expands one line into a statement for each combination of its indexes.

use super::indexes::{Binding, ElementName};
use super::{ExpandResult, Expander, error_at};
use crate::language::Problem;
use crate::language::syntax::{
    Arrow, Declaration, Expression, Function, Line, MeasureDeclaration, Name, Role, Statement, Term,
};
use crate::model::Element;
use std::rc::Rc;

/// A label or a unit costs one term of the budget for this many bytes.
const BYTES_PER_TERM: usize = 20;

/// An element that a name in a list stands for, with the values of the indexes that gave it.
struct Member<'a> {
    name: Name,
    bindings: Vec<Binding<'a>>,
}

/// Which elements the rows of a declaration give values to.
enum RowLayout {
    /// Every combination of the indexes, including those that `where` leaves out.
    AllCombinations,
    DeclaredElements,
}

impl<'a> Expander<'a> {
    pub(super) fn expand_line(&mut self, line: &Line) -> ExpandResult<Vec<Statement>> {
        let statement = match &line.statement {
            Statement::Declaration(written) => {
                return self.expand_declaration(written, line, Statement::Declaration);
            }
            Statement::Definition(written) => {
                return self.expand_declaration(written, line, Statement::Definition);
            }
            Statement::Equation(written) => {
                return self.expand_declaration(written, line, Statement::Equation);
            }
            Statement::Start(written) => {
                return self.expand_declaration(written, line, Statement::Start);
            }
            Statement::Flow(arrow, rate) => return self.expand_flow(arrow, Some(rate), line),
            Statement::Choice(arrow) => return self.expand_flow(arrow, None, line),
            Statement::Diffuse(name, rate) => {
                return self.expand_per_member(name, rate, line, Statement::Diffuse);
            }
            Statement::Advect(name, rate) => {
                return self.expand_per_member(name, rate, line, Statement::Advect);
            }
            Statement::Infected(names, strain) => {
                return self.expand_infected(names, strain.as_ref(), line);
            }
            Statement::Function(function) => return self.expand_function(function),
            Statement::Index(..) => return Ok(Vec::new()),
            Statement::Period(period) => {
                Statement::Period(self.expand_expression(period, &[], None)?)
            }
            Statement::Days(days) => Statement::Days(self.expand_expression(days, &[], None)?),
            Statement::Group(label, names) => {
                Statement::Group(label.clone(), self.expand_list(names, line)?)
            }
            Statement::Main(names) => Statement::Main(self.expand_list(names, line)?),
            Statement::Measure(measure) => Statement::Measure(self.expand_measure(measure, line)?),
            unchanged => unchanged.clone(),
        };
        Ok(vec![statement])
    }

    fn expand_measure(
        &mut self,
        written: &MeasureDeclaration,
        line: &Line,
    ) -> ExpandResult<Box<MeasureDeclaration>> {
        let mut measure = Box::new(written.clone());
        measure.targets = self.expand_list(&written.targets, line)?;
        for name in measure.single_names_mut() {
            *name = self.expand_required_name(name, &[])?;
        }
        for expression in measure.expressions_mut() {
            *expression = self.expand_expression(expression, &[], None)?;
        }
        Ok(measure)
    }

    /// `beta(t) = …` becomes a `let`. Any other function is only called once, to find its errors.
    fn expand_function(&mut self, function: &Function) -> ExpandResult<Vec<Statement>> {
        let name = &function.name;
        if function.is_of_time() {
            let mut declaration = Declaration::bare(Role::Let, name.clone());
            declaration.value = Some(self.expand_expression(&function.body, &[], None)?);
            return Ok(vec![Statement::Declaration(declaration.into())]);
        }
        let mut call = Expression::empty(name.span);
        let mut arguments = Vec::new();
        for _ in &function.parameters {
            arguments.push(call.push(Term::Number(1.0), name.span));
        }
        call.push(Term::Call(name.text.clone(), arguments), name.span);
        self.expand_expression(&call, &[], None)?;
        Ok(Vec::new())
    }

    fn expand_declaration(
        &mut self,
        written: &Declaration,
        line: &Line,
        into_statement: fn(Box<Declaration>) -> Statement,
    ) -> ExpandResult<Vec<Statement>> {
        let elements = self.declared_elements(&written.name, line)?;
        let layout = self.row_layout(written, elements.len())?;
        let row_values: Vec<&Expression> = written.rows.iter().flatten().collect();
        let mut statements = Vec::new();
        for (ordinal, (element, combination)) in elements.into_iter().enumerate() {
            let value_index = match layout {
                RowLayout::AllCombinations => combination.position,
                RowLayout::DeclaredElements => ordinal,
            };
            let value = written
                .value
                .as_ref()
                .or(row_values.get(value_index).copied());
            let declaration =
                self.expand_element(written, value, element, &combination.bindings)?;
            statements.push(into_statement(declaration.into()));
        }
        Ok(statements)
    }

    /// Checks the number of values in the rows. With `where`, they may be given for the elements
    /// that it keeps or for all.
    fn row_layout(&self, written: &Declaration, element_count: usize) -> ExpandResult<RowLayout> {
        let rows = &written.rows;
        let indexes = self.indexes.used_in(&[&written.name]);
        let combination_count = self.indexes.combination_count(&indexes);
        let column_indexes = indexes.get(1..).unwrap_or_default();
        let width = self.indexes.combination_count(column_indexes);
        let value_count: usize = rows.iter().map(Vec::len).sum();

        let are_even = rows.len() == 1 || rows.iter().all(|row| row.len() == width);
        if value_count == combination_count && are_even {
            return Ok(RowLayout::AllCombinations);
        }
        let leaves_some_out = element_count != combination_count;
        if rows.is_empty() || (value_count == element_count && leaves_some_out) {
            return Ok(RowLayout::DeclaredElements);
        }
        let problem = if value_count == combination_count {
            Problem::UnevenRows(width)
        } else {
            Problem::ValueCount {
                given: value_count,
                needed: element_count,
            }
        };
        error_at(rows[0][0].span, problem)
    }

    /// The declaration of one element.
    fn expand_element(
        &mut self,
        written: &Declaration,
        value: Option<&Expression>,
        element: ElementName,
        bindings: &[Binding<'a>],
    ) -> ExpandResult<Declaration> {
        let family = &written.name;
        let name = Name::plain(&element.flat_name, family.span);
        let mut declaration = Declaration::bare(written.role, name);
        let mut expand =
            |expression: &Expression| self.expand_expression(expression, bindings, None);
        declaration.value = value.map(&mut expand).transpose()?;
        declaration.rate = written.rate.as_ref().map(&mut expand).transpose()?;
        if let Some((low, high)) = &written.range {
            declaration.range = Some((expand(low)?, expand(high)?));
        }
        declaration.step = written.step.as_ref().map(&mut expand).transpose()?;
        declaration.strain = written.strain.as_ref().map(&mut expand).transpose()?;
        declaration.unit = written.unit.clone();
        declaration.label = written.label.as_ref().map(|label| element.label(label));
        if !family.subscripts.is_empty() {
            declaration.element = Some(Element {
                family: family.text.clone(),
                family_label: written.label.clone(),
                subscripts: element.subscripts,
            });
        }
        let texts = declaration.label.iter().chain(&declaration.unit);
        let cost = texts.map(|text| text.len() / BYTES_PER_TERM).sum();
        self.spend(cost, family.span)?;
        Ok(declaration)
    }

    /// Leaves out each flow to or from a missing element, and each that its indexes make a flow to
    /// itself. A missing element is an error only if no flow is left.
    fn expand_flow(
        &mut self,
        arrow: &Arrow,
        rate: Option<&Expression>,
        line: &Line,
    ) -> ExpandResult<Vec<Statement>> {
        let ends: Vec<&Name> = arrow.ends().collect();
        let mut statements = Vec::new();
        let mut first_missing = None;
        for combination in self.combinations(&ends, line, arrow.span)? {
            let bindings = &combination.bindings;
            let mut expand_end = |end: &Option<Name>| match end {
                Some(name) => self
                    .expand_name(name, bindings)
                    .map(|found| found.map(Some)),
                None => Ok(Ok(None)),
            };
            let arrow = match (expand_end(&arrow.from)?, expand_end(&arrow.to)?) {
                (Ok(from), Ok(to)) => Arrow { from, to, ..*arrow },
                (Err(missing), _) | (_, Err(missing)) => {
                    first_missing.get_or_insert(missing);
                    continue;
                }
            };
            if let (Some(from), Some(to)) = (&arrow.from, &arrow.to)
                && from.text == to.text
                && !bindings.is_empty()
            {
                continue;
            }
            statements.push(match rate {
                Some(rate) => {
                    let rate = self.expand_expression(rate, bindings, arrow.from.as_ref())?;
                    Statement::Flow(arrow, Rc::new(rate))
                }
                None => Statement::Choice(arrow),
            });
        }
        match first_missing {
            Some(missing) if statements.is_empty() => Err(missing.to_diagnostic()),
            _ => Ok(statements),
        }
    }

    /// The elements that a name in a list stands for. A family without subscripts stands for all.
    fn members(&mut self, name: &Name, line: &Line) -> ExpandResult<Vec<Member<'a>>> {
        let mut members = Vec::new();
        if name.subscripts.is_empty()
            && !self.declared.contains(&name.text)
            && let Some(family) = self.families.get(name.text.as_str())
        {
            for element in family {
                members.push(Member {
                    name: Name::plain(element, name.span),
                    bindings: Vec::new(),
                });
            }
            self.spend(members.len(), name.span)?;
            return Ok(members);
        }
        let mut first_missing = None;
        for combination in self.combinations(&[name], line, name.span)? {
            let bindings = combination.bindings;
            match self.expand_name(name, &bindings)? {
                Ok(name) => members.push(Member { name, bindings }),
                Err(missing) => {
                    first_missing.get_or_insert(missing);
                }
            }
        }
        match first_missing {
            Some(missing) if members.is_empty() => Err(missing.to_diagnostic()),
            _ => Ok(members),
        }
    }

    fn expand_list(&mut self, names: &[Name], line: &Line) -> ExpandResult<Vec<Name>> {
        let mut list = Vec::new();
        for name in names {
            for member in self.members(name, line)? {
                list.push(member.name);
            }
        }
        Ok(list)
    }

    /// A statement for each element that a name stands for, with the value expanded for it.
    fn expand_per_member(
        &mut self,
        name: &Name,
        value: &Expression,
        line: &Line,
        into_statement: fn(Name, Expression) -> Statement,
    ) -> ExpandResult<Vec<Statement>> {
        let mut statements = Vec::new();
        for member in self.members(name, line)? {
            let value = self.expand_expression(value, &member.bindings, None)?;
            statements.push(into_statement(member.name, value));
        }
        Ok(statements)
    }

    /// An `infected` statement for each element, whose strain is 1 unless given.
    fn expand_infected(
        &mut self,
        names: &[Name],
        strain: Option<&Expression>,
        line: &Line,
    ) -> ExpandResult<Vec<Statement>> {
        let into_statement = |name, strain| Statement::Infected(vec![name], Some(strain));
        let mut statements = Vec::new();
        for name in names {
            let first_strain = Expression::number(1.0, name.span);
            let strain = strain.unwrap_or(&first_strain);
            statements.extend(self.expand_per_member(name, strain, line, into_statement)?);
        }
        Ok(statements)
    }
}
