//! A model as plain equations, between a file and the model language.

use crate::expression::{Budget, Expression};
use crate::refusal::{Reason, Refusal};
use denguelab_words::say;
use indexmap::IndexMap;
use std::collections::{HashMap, HashSet};
use std::fmt;

#[derive(Clone, Debug)]
pub enum Role {
    /// It keeps the value that this has at the start.
    Constant(Expression),
    /// It equals this at all times.
    Rule(Expression),
    State {
        initial: Expression,
        rate: Expression,
    },
    /// It is interpolated between points.
    Curve {
        points: Vec<(f64, Expression)>,
        is_stepped: bool,
    },
    /// The file is refused if its dynamics need this variable.
    Inexpressible(Refusal),
}

impl Role {
    pub fn expressions(&self) -> Vec<&Expression> {
        match self {
            Self::Constant(value) | Self::Rule(value) => vec![value],
            Self::State { initial, rate } => vec![initial, rate],
            Self::Curve { points, .. } => points.iter().map(|(_, value)| value).collect(),
            Self::Inexpressible(_) => Vec::new(),
        }
    }

    pub fn expressions_mut(&mut self) -> Vec<&mut Expression> {
        match self {
            Self::Constant(value) | Self::Rule(value) => vec![value],
            Self::State { initial, rate } => vec![initial, rate],
            Self::Curve { points, .. } => points.iter_mut().map(|(_, value)| value).collect(),
            Self::Inexpressible(_) => Vec::new(),
        }
    }

    /// What gives its value at the start.
    pub fn initial(&self) -> Option<&Expression> {
        match self {
            Self::Constant(value) | Self::Rule(value) => Some(value),
            Self::State { initial, .. } => Some(initial),
            Self::Curve { .. } | Self::Inexpressible(_) => None,
        }
    }
}

/// What neither format has a word for. Our own files carry it, as an annotation or a comment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    /// An infected compartment.
    Strain(u32),
    Tally,
    Flow,
    Infection,
    /// Of the whole model, in days.
    Period(f64),
    /// Of the whole model.
    Proportions,
}

impl Mark {
    pub fn parse(text: &str) -> Option<Self> {
        if let Some(strain) = text.strip_prefix("infected, strain ") {
            return strain.parse().ok().map(Self::Strain);
        }
        if let Some(days) = text.strip_prefix("period ") {
            return days.parse().ok().map(Self::Period);
        }
        let plain_marks = [Self::Tally, Self::Flow, Self::Infection, Self::Proportions];
        plain_marks
            .into_iter()
            .find(|mark| mark.to_string() == text)
    }
}

impl fmt::Display for Mark {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Strain(strain) => write!(formatter, "infected, strain {strain}"),
            Self::Tally => write!(formatter, "tally"),
            Self::Flow => write!(formatter, "flow"),
            Self::Infection => write!(formatter, "new infections"),
            Self::Period(days) => write!(formatter, "period {days}"),
            Self::Proportions => write!(formatter, "proportions"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub role: Role,
    pub line: Option<usize>,
    pub label: Option<String>,
    pub unit: Option<String>,
    pub comment: Option<String>,
    pub range: Option<(f64, f64)>,
    pub is_output: bool,
    pub mark: Option<Mark>,
}

impl Variable {
    pub fn is_state(&self) -> bool {
        matches!(self.role, Role::State { .. })
    }

    pub fn is_flow(&self) -> bool {
        matches!(self.mark, Some(Mark::Flow | Mark::Infection))
    }

    fn refusal(&self, reason: Reason) -> Refusal {
        Refusal {
            line: self.line,
            reason,
        }
    }
}

impl From<Role> for Variable {
    fn from(role: Role) -> Self {
        Self {
            role,
            line: None,
            label: None,
            unit: None,
            comment: None,
            range: None,
            is_output: false,
            mark: None,
        }
    }
}

/// A control measure of the model language.
pub struct Measure {
    pub name: String,
    pub action: Action,
    pub size: Expression,
    pub start: Start,
}

pub enum Action {
    Scale(String),
    Add(String),
    /// From a state to another, or out of the model.
    MoveShare(String, Option<String>),
    RemoveNumber(String),
}

pub enum Start {
    At(Expression),
    When {
        state: String,
        is_above: bool,
        level: Expression,
    },
}

#[derive(Default)]
pub struct System {
    pub title: Option<String>,
    pub about: Vec<String>,
    pub citations: Vec<String>,
    /// What did not carry over.
    pub warnings: Vec<String>,
    /// Other things that the reader of the result should know.
    pub remarks: Vec<String>,
    /// The unit of time, if it is not a day.
    pub days_per_unit: Option<f64>,
    pub marks: Vec<Mark>,
    pub variables: IndexMap<String, Variable>,
    pub measures: Vec<Measure>,
    pub budget: Budget,
}

/// The states that a flow leaves and enters.
#[derive(Clone, Copy, Default)]
pub struct Ends<'s> {
    pub from: Option<&'s str>,
    pub to: Option<&'s str>,
}

impl System {
    /// Adds a variable under this name or, if that is taken, one like it. Returns its name.
    pub fn add(&mut self, name: &str, variable: impl Into<Variable>) -> String {
        let mut free_name = name.to_owned();
        while self.variables.contains_key(&free_name) {
            free_name = format!("{free_name}_{}", self.variables.len());
        }
        self.variables.insert(free_name.clone(), variable.into());
        free_name
    }

    /// The names, each after those that its initial value uses (Kahn's algorithm). It refuses
    /// unknown names and circles.
    pub fn in_order(&self) -> Result<Vec<String>, Refusal> {
        let mut users = vec![Vec::new(); self.variables.len()];
        let mut awaited = vec![0_usize; self.variables.len()];
        for (index, variable) in self.variables.values().enumerate() {
            let mut names = variable
                .role
                .expressions()
                .into_iter()
                .flat_map(Expression::names);
            if let Some(unknown) = names.find(|name| !self.variables.contains_key(*name)) {
                return Err(variable.refusal(Reason::UnknownName(unknown.into())));
            }
            for used in self.used_at_start(index) {
                users[used].push(index);
                awaited[index] += 1;
            }
        }
        let mut order: Vec<usize> = (0..awaited.len())
            .filter(|&index| awaited[index] == 0)
            .collect();
        let mut next = 0;
        while let Some(&index) = order.get(next) {
            for &user in &users[index] {
                awaited[user] -= 1;
                if awaited[user] == 0 {
                    order.push(user);
                }
            }
            next += 1;
        }
        let names: Vec<&String> = self.variables.keys().collect();
        let Some(mut blocked) = awaited.iter().position(|&count| count > 0) else {
            return Ok(order
                .into_iter()
                .map(|index| names[index].clone())
                .collect());
        };
        // What blocks a variable leads into the circle.
        let mut visited = HashSet::new();
        while visited.insert(blocked) {
            let mut used = self.used_at_start(blocked).into_iter();
            blocked = used.find(|&used| awaited[used] > 0).unwrap_or(blocked);
        }
        Err(self.variables[blocked].refusal(Reason::Circular(names[blocked].clone())))
    }

    fn used_at_start(&self, index: usize) -> Vec<usize> {
        let initial = self.variables[index].role.initial();
        let names = initial.into_iter().flat_map(Expression::names);
        names
            .filter_map(|name| self.variables.get_index_of(name))
            .collect()
    }

    /// The variables that change during a run, given that those in `changed` do.
    pub fn varying(&self, mut changed: HashSet<String>) -> Result<HashSet<String>, Refusal> {
        for name in self.in_order()? {
            let varies = match &self.variables[&name].role {
                Role::Constant(_) => false,
                Role::Rule(value) => !is_constant(value, &changed),
                _ => true,
            };
            if varies {
                changed.insert(name);
            }
        }
        Ok(changed)
    }

    /// Whether the rates change with time, and nothing in the model can repeat.
    pub fn has_only_one_off_changes(&self) -> Result<bool, Refusal> {
        let mut timed = HashSet::new();
        for name in self.in_order()? {
            let follows_time = match &self.variables[&name].role {
                Role::Rule(value) => !is_constant(value, &timed),
                role => matches!(role, Role::Curve { .. }),
            };
            if follows_time {
                timed.insert(name);
            }
        }
        let follows_time = |expression: &Expression| !is_constant(expression, &timed);
        let mut expressions = self
            .variables
            .values()
            .flat_map(|variable| variable.role.expressions());
        let mut roles = self.variables.values().map(|variable| &variable.role);
        Ok(
            roles.any(|role| matches!(role, Role::State { rate, .. } if follows_time(rate)))
                && !expressions
                    .any(|expression| expression.has_periodic_function_of(&follows_time)),
        )
    }

    /// The value of each variable at the start, or NaN.
    pub fn initial_values(&self) -> Result<HashMap<String, f64>, Refusal> {
        let mut values: HashMap<String, f64> = HashMap::new();
        for name in self.in_order()? {
            let initial = self.variables[&name].role.initial();
            let value = initial.map_or(f64::NAN, |initial| initial.evaluate(&|used| values[used]));
            values.insert(name, value);
        }
        Ok(values)
    }

    /// Rewrites constants and initial values so that they use neither the time nor what varies.
    pub fn resolve_initial_values(&mut self, varying: &HashSet<String>) -> Result<(), Refusal> {
        let mut at_start: HashMap<String, Expression> = HashMap::new();
        let order = self.in_order()?;
        let is_needed = self.needed_at_start(&order);
        for name in order.into_iter().filter(|name| is_needed.contains(name)) {
            let role = &mut self.variables[&name].role;
            let Some(initial) = role.initial() else {
                continue;
            };
            let resolved = initial
                .at_time(&0.0.into())
                .substitute(|used| at_start.get(used).cloned());
            let resolved = self.budget.admit(resolved)?;
            if let Role::Constant(initial) | Role::State { initial, .. } = role {
                initial.clone_from(&resolved);
            }
            if varying.contains(&name) {
                at_start.insert(name, resolved);
            }
        }
        Ok(())
    }

    /// The constants, the states, and the rules that their initial values use.
    fn needed_at_start(&self, order: &[String]) -> HashSet<String> {
        let mut needed = HashSet::new();
        for name in order.iter().rev() {
            let role = &self.variables[name].role;
            if needed.contains(name) || !matches!(role, Role::Rule(_)) {
                needed.insert(name.clone());
                needed.extend(
                    role.initial()
                        .into_iter()
                        .flat_map(Expression::names)
                        .map(String::from),
                );
            }
        }
        needed
    }

    /// Writes out the rules that pass a test, and those of them that they use. There must be no circle.
    pub fn inline_rules(
        &self,
        expression: &Expression,
        is_inlined: impl Fn(&str) -> bool,
    ) -> Result<Expression, Refusal> {
        let rule_of = |name: &str| match &self.variables.get(name)?.role {
            Role::Rule(value) if is_inlined(name) => Some(value.clone()),
            _ => None,
        };
        let mut inlined = expression.clone();
        while inlined
            .names()
            .into_iter()
            .any(|name| rule_of(name).is_some())
        {
            inlined = self.budget.admit(inlined.substitute(rule_of))?;
        }
        Ok(inlined)
    }

    /// Leaves out, with a warning, what cannot be expressed and all that uses it. Refuses the file
    /// if a state or a measure is among those.
    pub fn leave_out_inexpressible(&mut self) -> Result<(), Refusal> {
        let mut users: HashMap<&str, Vec<&str>> = HashMap::new();
        for (name, variable) in &self.variables {
            for used in variable
                .role
                .expressions()
                .into_iter()
                .flat_map(Expression::names)
            {
                users.entry(used).or_default().push(name);
            }
        }
        let used_by_measures: HashSet<&str> =
            self.measures.iter().flat_map(Measure::names).collect();
        let mut left_out = HashSet::new();
        for (name, variable) in &self.variables {
            let Role::Inexpressible(refusal) = &variable.role else {
                continue;
            };
            let mut affected = Vec::new();
            let mut pending = vec![name.as_str()];
            while let Some(next) = pending.pop() {
                if self.variables[next].is_state() || used_by_measures.contains(next) {
                    return Err(refusal.clone());
                }
                if left_out.insert(next.to_owned()) {
                    affected.push(next);
                    pending.extend(users.get(next).into_iter().flatten());
                }
            }
            self.warnings.push(say!(
                "These are left out, and the dynamics do not use them: {}. {}",
                affected.join(", "),
                refusal
            ));
        }
        self.variables.retain(|name, _| !left_out.contains(name));
        Ok(())
    }

    /// The ends of each marked flow, if the rate of every state but the tallies is made of those
    /// flows alone, and no flow has two sources or two destinations.
    pub fn flows(&self) -> Option<IndexMap<&str, Ends<'_>>> {
        use crate::expression::Operator::{Add, Negate};
        let mut flows: IndexMap<&str, Ends<'_>> = IndexMap::new();
        for (name, variable) in &self.variables {
            if variable.is_flow() && matches!(variable.role, Role::Rule(_)) {
                flows.insert(name, Ends::default());
            }
        }
        for (name, variable) in &self.variables {
            let Role::State { rate, .. } = &variable.role else {
                continue;
            };
            if variable.mark == Some(Mark::Tally) || rate.as_number() == Some(0.0) {
                continue;
            }
            for term in rate.parts(Add) {
                let end = match term.operands_of(Negate) {
                    Some([loss]) => &mut flows.get_mut(loss.as_name()?)?.from,
                    _ => &mut flows.get_mut(term.as_name()?)?.to,
                };
                if end.replace(name).is_some() {
                    return None;
                }
            }
        }
        let all_move = flows.values().all(|ends| ends.from != ends.to);
        (all_move && !flows.is_empty()).then_some(flows)
    }
}

impl Measure {
    fn names(&self) -> Vec<&str> {
        let (Start::At(start) | Start::When { level: start, .. }) = &self.start;
        [self.size.names(), start.names()].concat()
    }
}

pub fn is_constant(expression: &Expression, varying: &HashSet<String>) -> bool {
    !expression.uses_time()
        && expression
            .names()
            .iter()
            .all(|name| !varying.contains(*name))
}
