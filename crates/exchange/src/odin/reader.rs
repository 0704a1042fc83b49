//! Reads an odin file as a system. An array becomes one variable for each element, such as `I_3`.

use super::definitions::{Assignment, Definition, Definitions, argument, split_mark};
use super::given::{self, Given};
use super::lexer::{Comment, tokenise};
use super::parser::{self, Argument, Syntax};
use super::terms::Scope;
use crate::expression::Expression;
use crate::refusal::{Reason, Refusal};
use crate::system::{Role, System, Variable};
use crate::{Values, limits};
use denguelab_words::{say, tr};
use indexmap::IndexMap;
use std::collections::{HashMap, HashSet};

/// The subscripts of one element, each from 1.
pub type Position = Vec<usize>;
/// The most sizes and subscripts that may wait for one another.
const MAX_PENDING: usize = 20;

pub fn read(file: &str, values: &Values) -> Result<System, Refusal> {
    let file = file.replace("\r\n", "\n").replace('\r', "\n");
    let (tokens, comments) = tokenise(&file);
    let block = parser::model_block(&tokens);
    let statements = parser::parse(block.unwrap_or(&tokens))?;
    let definitions = Definitions::of(&statements, &comments)?;
    let mut reader = Reader {
        given: given::read(&definitions, values)?,
        definitions: &definitions,
        shapes: HashMap::new(),
        elements: HashMap::new(),
        fixed: IndexMap::new(),
        pending: Vec::new(),
        depth: 0,
        interpolated: HashSet::new(),
        system: System::default(),
    };
    // The sizes come first, so that tests such as `i == n` can be decided.
    for name in definitions.by_name.keys() {
        reader.shape(name)?;
    }
    for (name, definition) in &definitions.by_name {
        reader.define(name, definition)?;
    }
    let mut system = reader.finish()?;

    if block.is_some() {
        system
            .warnings
            .push(tr!("Only the first `odin` block is read, and not the R code around it.").into());
    }
    if !definitions.skipped.is_empty() {
        let parts = definitions.skipped.join(", ");
        system.warnings.push(say!(
            "These parts of the file do not change the dynamics, and are left out: {}.",
            parts
        ));
    }
    describe(
        &mut system,
        &comments,
        statements.first().map_or(0, |first| first.line),
    );
    Ok(system)
}

/// The comments before the first statement give the title and the description.
fn describe(system: &mut System, comments: &[Comment<'_>], first_line: usize) {
    let mut lines = Vec::new();
    for comment in comments
        .iter()
        .take_while(|comment| comment.line < first_line)
    {
        let (text, mark) = split_mark(comment.text);
        system.marks.extend(mark);
        if text.contains(char::is_alphanumeric) {
            lines.push(text);
        }
    }
    if let Some((title, others)) = lines.split_first() {
        system.title = Some((*title).into());
        system
            .about
            .extend((!others.is_empty()).then(|| others.join(" ")));
    }
    let remark = tr!(
        "The file declares no unit of time, so days are assumed. A line such as `time years` changes that."
    );
    system.remarks.push(remark.into());
}

/// A name that no R identifier can be. The writer of the text makes `I_3` of it.
pub fn element_name(name: &str, position: &[usize]) -> String {
    let mut element = name.to_owned();
    for subscript in position {
        element += &format!(" {subscript}");
    }
    element
}

pub struct Reader<'s> {
    pub definitions: &'s Definitions<'s>,
    given: HashMap<&'s str, Given>,
    shapes: HashMap<&'s str, Vec<usize>>,
    /// The value of each element of the names that have been worked out, or a state's initial value.
    elements: HashMap<&'s str, IndexMap<Position, Expression>>,
    /// The variables that sizes and subscripts use, which therefore cannot be sliders.
    pub fixed: IndexMap<String, f64>,
    /// The names whose size or value is being worked out.
    pending: Vec<&'s str>,
    /// Of the recursion through expressions, across names.
    pub depth: usize,
    /// The arrays that `interpolate` has read.
    interpolated: HashSet<String>,
    pub system: System,
}

impl<'s> Reader<'s> {
    fn definition(&self, name: &str) -> Result<(&'s str, &'s Definition<'s>), Refusal> {
        let found = self.definitions.by_name.get_key_value(name);
        let (name, definition) = found.ok_or_else(|| Reason::UnknownName(name.into()))?;
        Ok((name, definition))
    }

    /// Runs `work` with `name` pending, and refuses a circle.
    fn guarded<T>(
        &mut self,
        name: &'s str,
        work: impl FnOnce(&mut Self) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        if self.pending.contains(&name) {
            return Err(Reason::Circular(name.into()).into());
        }
        if self.pending.len() > MAX_PENDING {
            return Err(Reason::TooDeep.into());
        }
        self.pending.push(name);
        let outcome = work(self);
        self.pending.pop();
        outcome
    }

    /// The sizes of an array. A scalar has none.
    pub fn shape(&mut self, name: &str) -> Result<Vec<usize>, Refusal> {
        let (name, definition) = self.definition(name)?;
        let Some(size) = definition.size else {
            return Ok(Vec::new());
        };
        if !self.shapes.contains_key(name) {
            let shape = self.guarded(name, |reader| reader.sizes(name, definition, size));
            let shape = shape.map_err(|refusal| refusal.or_at(size.line))?;
            self.system
                .budget
                .spend(shape.iter().copied().fold(1, usize::saturating_mul))?;
            self.shapes.insert(name, shape);
        }
        Ok(self.shapes[name].clone())
    }

    fn sizes(
        &mut self,
        name: &str,
        definition: &Definition<'s>,
        size: Assignment<'s>,
    ) -> Result<Vec<usize>, Refusal> {
        if size.user_arguments().is_some() {
            let shape = self
                .given
                .get(name)
                .and_then(|given| given.shape(definition.rank()));
            return shape.ok_or_else(|| Reason::Subscript(name.into()).into());
        }
        if let Some(
            [
                Argument {
                    value: Syntax::Name(other),
                    ..
                },
            ],
        ) = size.call_of(&["dim"])
        {
            return self.shape(other);
        }
        let lengths = match size.call_of(&["c"]) {
            Some(lengths) if lengths.len() <= Scope::INDEXES.len() => {
                lengths.iter().map(|length| &length.value).collect()
            }
            _ => vec![size.value],
        };
        lengths
            .into_iter()
            .map(|length| self.whole_number(name, length, Scope::default()))
            .collect()
    }

    /// The value of a constant, or NaN. The variables that it uses become fixed if `fixes` is set.
    pub fn constant(&mut self, expression: &Expression, fixes: bool) -> Result<f64, Refusal> {
        let mut values = HashMap::new();
        for element in expression.names() {
            if let Some(&value) = self.fixed.get(element) {
                values.insert(element, value);
                continue;
            }
            let mut words = element.split(' ');
            let (name, definition) = self.definition(words.next().unwrap_or_default())?;
            if definition.has_initial {
                return Ok(f64::NAN);
            }
            let position: Position = words.filter_map(|word| word.parse().ok()).collect();
            let formula = self.values(name, definition)?[&position].clone();
            let value = self.guarded(name, |reader| reader.constant(&formula, fixes))?;
            self.system.budget.spend(1)?;
            if fixes {
                self.fixed.insert(element.into(), value);
            }
            values.insert(element, value);
        }
        Ok(if expression.uses_time() {
            f64::NAN
        } else {
            expression.evaluate(&|name| values[name])
        })
    }

    fn values(
        &mut self,
        name: &'s str,
        definition: &'s Definition<'s>,
    ) -> Result<&IndexMap<Position, Expression>, Refusal> {
        if !self.elements.contains_key(name) {
            let shape = self.shape(name)?;
            let own_name = (!definition.has_initial).then_some(name);
            let values = self.guarded(name, |reader| {
                reader.assign(name, &shape, &definition.values, own_name)
            })?;
            self.elements.insert(name, values);
        }
        Ok(&self.elements[name])
    }

    /// Makes the assignments in order. As in odin, an element is 0 until it is assigned.
    fn assign(
        &mut self,
        name: &'s str,
        shape: &[usize],
        assignments: &[Assignment<'s>],
        own_name: Option<&'s str>,
    ) -> Result<IndexMap<Position, Expression>, Refusal> {
        let all_positions = self.positions(name, &[], Scope::default())?;
        let mut values: IndexMap<Position, Expression> = all_positions
            .into_iter()
            .map(|position| (position, 0.0.into()))
            .collect();
        for assignment in assignments {
            let mut assign_all = || {
                let positions = self.positions(name, assignment.subscripts, Scope::default())?;
                for (count, position) in positions.into_iter().enumerate() {
                    let scope = Scope {
                        position: &position,
                        own_elements: own_name
                            .filter(|_| !shape.is_empty())
                            .map(|name| (name, &values)),
                    };
                    let value = match (assignment.user_arguments(), self.given.get(name)) {
                        (Some(_), Some(given)) if given.fit(shape) => {
                            given.numbers[count % given.numbers.len()].into()
                        }
                        (Some(_), Some(_)) => return Err(Reason::BadValues(name.into()).into()),
                        (Some(arguments), None) => self.term(
                            argument(arguments, "default", 0).unwrap_or(&Syntax::Blank),
                            scope,
                        )?,
                        (None, _) => self.term(assignment.value, scope)?,
                    };
                    values.insert(position, self.system.budget.admit(value)?);
                }
                Ok(())
            };
            assign_all().map_err(|refusal: Refusal| refusal.or_at(assignment.line))?;
        }
        Ok(values)
    }

    fn define(&mut self, name: &'s str, definition: &'s Definition<'s>) -> Result<(), Refusal> {
        let positions = self.positions(name, &[], Scope::default())?;
        let roles = match self.roles(name, definition) {
            Ok(roles) => roles,
            Err(refusal) if refusal.reason.is_inexpressible() && !definition.has_initial => {
                vec![Role::Inexpressible(refusal); positions.len()]
            }
            Err(refusal) => return Err(refusal),
        };
        let range = self.range(definition.values[0]);
        for (position, role) in positions.into_iter().zip(roles) {
            let variable = Variable {
                line: Some(definition.line),
                label: definition
                    .label
                    .as_ref()
                    .map(|label| element_name(label, &position)),
                range,
                is_output: definition.is_output,
                mark: definition.mark,
                ..role.into()
            };
            self.system
                .variables
                .insert(element_name(name, &position), variable);
        }
        Ok(())
    }

    fn roles(
        &mut self,
        name: &'s str,
        definition: &'s Definition<'s>,
    ) -> Result<Vec<Role>, Refusal> {
        let first = definition.values[0];
        if let Some(arguments) = first.call_of(&["interpolate"]) {
            return self
                .curves(name, arguments)
                .map_err(|refusal| refusal.or_at(first.line));
        }
        let values: Vec<Expression> = self.values(name, definition)?.values().cloned().collect();
        if !definition.has_initial {
            return Ok(values.into_iter().map(Role::Rule).collect());
        }
        let shape = self.shape(name)?;
        let rates = self.assign(name, &shape, &definition.rates, None)?;
        let pairs = values.into_iter().zip(rates.into_values());
        Ok(pairs
            .map(|(initial, rate)| Role::State { initial, rate })
            .collect())
    }

    /// The slider's range, where `user` gives both its ends.
    fn range(&mut self, assignment: Assignment<'s>) -> Option<(f64, f64)> {
        let arguments = assignment.user_arguments()?;
        let mut end = |name: &str| {
            let end = self.term(argument(arguments, name, usize::MAX)?, Scope::default());
            end.ok()?.as_number().filter(|end| end.is_finite())
        };
        Some((end("min")?, end("max")?)).filter(|(low, high)| low < high)
    }

    /// A curve for each element. The first subscript of the values is that of the time.
    fn curves(&mut self, name: &str, arguments: &'s [Argument<'s>]) -> Result<Vec<Role>, Refusal> {
        let is_stepped = match argument(arguments, "mode", 2).or(argument(arguments, "type", 2)) {
            Some(Syntax::Text("constant")) => true,
            Some(Syntax::Text("linear")) => false,
            _ => return Err(Reason::Unsupported("interpolate(…, \"spline\")".into()).into()),
        };
        let (Some(Syntax::Name(times)), Some(Syntax::Name(values))) = (
            argument(arguments, "time", 0),
            argument(arguments, "value", 1),
        ) else {
            return Err(Reason::Malformed("interpolate".into()).into());
        };
        let time_shape = self.shape(times)?;
        if time_shape.len() != 1
            || self.shape(values)? != [time_shape.clone(), self.shape(name)?].concat()
        {
            return Err(Reason::Subscript((*values).into()).into());
        }
        let mut days = Vec::new();
        for row in 1..=time_shape[0] {
            let element = element_name(times, &[row]);
            days.push(self.constant(&Expression::name(&element), true)?);
            self.interpolated.insert(element);
        }
        if !days.is_sorted_by(|earlier, later| earlier < later) {
            return Err(Reason::Malformed((*times).into()).into());
        }
        let (values, definition) = self.definition(values)?;
        let table = self.values(values, definition)?.clone();
        let mut curves = Vec::new();
        for position in self.positions(name, &[], Scope::default())? {
            let mut points = Vec::new();
            for (&day, row) in days.iter().zip(1..) {
                let cell = [&[row][..], &position].concat();
                points.push((day, self.system.budget.admit(table[&cell].clone())?));
                self.interpolated.insert(element_name(values, &cell));
            }
            curves.push(Role::Curve { points, is_stepped });
        }
        Ok(curves)
    }

    /// Writes the fixed variables as numbers, and drops what only the curves used.
    fn finish(self) -> Result<System, Refusal> {
        let Self {
            mut system,
            fixed,
            interpolated,
            ..
        } = self;
        system.variables.retain(|name, _| !fixed.contains_key(name));
        let mut used = HashSet::new();
        for variable in system.variables.values_mut() {
            for expression in variable.role.expressions_mut() {
                *expression =
                    expression.substitute(|name| fixed.get(name).copied().map(Expression::from));
                used.extend(expression.names().into_iter().map(String::from));
            }
        }
        system
            .variables
            .retain(|name, _| used.contains(name) || !interpolated.contains(name));
        let sizes = fixed
            .iter()
            .filter(|(name, _)| !interpolated.contains(*name));
        let sizes: Vec<String> = sizes
            .take(limits::DEPTH)
            .map(|(name, value)| format!("{name} = {value}"))
            .collect();
        if !sizes.is_empty() {
            system.remarks.push(say!(
                "These set sizes or subscripts, so they are written as numbers: {}.",
                sizes.join(", ")
            ));
        }
        let varying = system.varying(HashSet::new())?;
        system.resolve_initial_values(&varying)?;
        Ok(system)
    }
}
