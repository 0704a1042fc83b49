//! The settings of one control measure, as a row of fields.

use crate::parts::Context;
use crate::parts::fields::{
    ANY_NUMBER, Edit, POSITIVE, PickOption, compartment_option, inclusive_number_field,
    inline_text, number_field, picker, picker_with_edits, remove_keys, row_heading, switch,
    tick_box,
};
use crate::parts::labels::{column_name, plain_name};
use denguelab_core::control::{Action, Measure, Start};
use denguelab_core::{Model, Observable};
use denguelab_document::{Field, without_marks};
use denguelab_scenario::page::names::{listed, measure_objects, measure_title};
use denguelab_scenario::{limits, write_number};
use denguelab_words::{say, tr};

/// What a measure gets when it is first given an end, or a number of repeats.
const DEFAULT_DAYS: f64 = 30.0;
const DEFAULT_REPEATS: f64 = 10.0;

/// The destination that is outside the model.
const OUTSIDE: &str = "-";
/// What a measure that starts on a given day has in its key `when`.
const TIME: &str = "t";

/// All of a measure but its strength, which has a slider. `key` is such as `measure.1`.
pub fn fields(context: Context<'_>, key: &str, measure: &Measure) -> Vec<Field> {
    let row = Row {
        context,
        model: context.scenario.model(),
        measure_key: key,
        measure,
    };
    let mut fields = vec![row_heading(&row.title())];
    fields.extend(row.action_fields());
    fields.push(row_heading(""));
    fields.extend(row.start_fields());
    fields.extend(row.end_fields());
    fields.extend(row.repeat_fields());
    fields
}

struct Row<'a> {
    context: Context<'a>,
    model: &'a Model,
    measure_key: &'a str,
    measure: &'a Measure,
}

impl Row<'_> {
    fn title(&self) -> String {
        without_marks(&measure_title(self.model, self.measure))
    }

    /// The key of a detail, such as `measure.1.for`.
    fn key(&self, detail: &str) -> String {
        format!("{}.{detail}", self.measure_key)
    }

    fn set(&self, detail: &str, value: f64) -> Edit {
        (self.key(detail), Some(write_number(value)))
    }

    fn remove(&self, detail: &str) -> Edit {
        (self.key(detail), None)
    }

    /// What a screen reader calls a field.
    fn spoken_name(&self, detail: &str) -> String {
        format!("{}: {detail}", self.title())
    }

    /// Whether it moves or adds individuals, rather than scaling parameters.
    fn is_transfer(&self) -> bool {
        self.measure.action.route().is_some()
    }

    /// Picks the one quantity that the measure acts on. If it has several, they are an option too.
    fn target_picker(&self, label: &str, mut options: Vec<PickOption>) -> Field {
        let targets = measure_objects(self.model, self.measure);
        let names: Vec<&str> = targets.iter().map(|target| target.name.as_str()).collect();
        let current = names.join(",");
        if targets.len() > 1 {
            options.insert(0, (current.clone(), listed(&targets)));
        }
        picker(label, &self.key("of"), options, &current)
    }

    fn compartments_except(&self, excluded: &[usize]) -> Vec<PickOption> {
        (0..self.model.compartments().len())
            .filter(|compartment| !excluded.contains(compartment))
            .map(|compartment| compartment_option(self.model, compartment))
            .collect()
    }

    fn action_fields(&self) -> Vec<Field> {
        match self.measure.action {
            Action::Scale(_) | Action::Set { .. } => {
                let mut options = Vec::new();
                for parameter in self.model.parameters() {
                    let quantity = &parameter.quantity;
                    options.push((quantity.name.clone(), plain_name(quantity)));
                }
                vec![self.target_picker(tr!("Acts on"), options)]
            }
            Action::Add(destination) => {
                let options = self.compartments_except(&[]);
                let current = &self.model.column(destination).name;
                vec![picker(tr!("to"), &self.key("to"), options, current)]
            }
            _ => self.move_fields(),
        }
    }

    /// The fields of a measure that moves individuals out of some compartments.
    fn move_fields(&self) -> Vec<Field> {
        let (sources, destination) = self.measure.action.route().unwrap_or_default();
        let mut destinations = self.compartments_except(sources);
        destinations.push((OUTSIDE.into(), tr!("Out of the model").into()));
        let current =
            destination.map_or(OUTSIDE, |compartment| &self.model.column(compartment).name);
        let mut fields = vec![
            self.target_picker(
                tr!("from"),
                self.compartments_except(destination.as_slice()),
            ),
            picker(tr!("to"), &self.key("to"), destinations, current),
        ];
        if let &[source] = sources
            && !self.model.proportions()
        {
            fields.push(self.fixed_number_tick_box(source));
        }
        fields
    }

    /// Switches between moving a share of a compartment and moving a number of individuals.
    fn fixed_number_tick_box(&self, source: usize) -> Field {
        let is_number = matches!(self.measure.action, Action::MoveNumber(..));
        let edits = if is_number {
            vec![self.remove("number"), self.set("share", 0.5)]
        } else {
            let initial_size = self.context.instance.initial()[source];
            let count = (self.measure.size * initial_size).round().max(1.0);
            vec![self.remove("share"), self.set("number", count)]
        };
        tick_box(tr!("A fixed number"), is_number, edits)
    }

    /// A measure starts on a day, or when a quantity passes a level.
    fn start_fields(&self) -> Vec<Field> {
        let (start, day_or_level) = self.measure.start;
        let (Start::Above(trigger) | Start::Below(trigger)) = start else {
            let name = self.spoken_name(tr!("first day"));
            let first_day = inclusive_number_field(
                "",
                &name,
                &self.key("on"),
                day_or_level,
                (0.0, limits::DAYS),
            );
            return vec![self.trigger_picker(TIME), first_day];
        };
        let directions = [("up", tr!("above")), ("down", tr!("below"))];
        let direction = if matches!(start, Start::Above(_)) {
            "up"
        } else {
            "down"
        };
        vec![
            self.trigger_picker(self.model.observable_name(trigger)),
            switch(
                &self.spoken_name(tr!("direction")),
                &self.key("passes"),
                &directions,
                direction,
            ),
            number_field(
                "",
                &self.spoken_name(tr!("level")),
                &self.key("level"),
                day_or_level,
                ANY_NUMBER,
            ),
        ]
    }

    fn trigger_picker(&self, current: &str) -> Field {
        let mut options = vec![(TIME.into(), tr!("On day").into())];
        for observable in self.model.observables() {
            let text = match observable {
                Observable::Column(column) => column_name(self.model, column),
                Observable::Cases => tr!("Cases so far").into(),
            };
            let name = self.model.observable_name(observable);
            options.push((name.into(), say!("When {text} is")));
        }
        let also = remove_keys(["on", "level", "passes", "until"].map(|detail| self.key(detail)));
        picker_with_edits(tr!("Starts"), &self.key("when"), options, current, also)
    }

    /// A tick box for whether it has an end, then its last day or its length.
    fn end_fields(&self) -> Vec<Field> {
        let first_day = match self.measure.start {
            (Start::Day, day) => day,
            _ => 0.0,
        };
        let length = self.measure.length(first_day);
        let end_tick_box = |label: &str| {
            let new_length = if length.is_some() { 0.0 } else { DEFAULT_DAYS };
            let edits = vec![self.remove("until"), self.set("for", new_length)];
            tick_box(label, length.is_some(), edits)
        };
        let standalone_label = if self.is_transfer() {
            tr!("Gradual")
        } else {
            tr!("Has an end")
        };

        let until_key = self.key("until");
        if let Some(last_day) = self.context.scenario.settings().number(&until_key) {
            let name = self.spoken_name(tr!("last day"));
            return vec![
                end_tick_box(standalone_label),
                number_field(tr!("until day"), &name, &until_key, last_day, POSITIVE),
            ];
        }
        let Some(days) = length else {
            return vec![end_tick_box(standalone_label)];
        };
        let label = if self.is_transfer() {
            tr!("Spread over")
        } else {
            tr!("Ends after")
        };
        let name = self.spoken_name(tr!("days"));
        vec![
            end_tick_box(label),
            number_field("", &name, &self.key("for"), days, POSITIVE),
            inline_text(tr!("days")),
        ]
    }

    fn repeat_fields(&self) -> Vec<Field> {
        let can_repeat = self.measure.end.is_some() || self.is_transfer();
        if !can_repeat {
            return Vec::new();
        }
        let interval = self.measure.interval();
        let yearly = if interval.is_none() { 1.0 } else { 0.0 };
        let edits = vec![
            self.set("yearly", yearly),
            self.set("every", 0.0),
            self.remove("times"),
        ];
        let mut fields = vec![tick_box(tr!("Repeats"), interval.is_some(), edits)];
        let Some(days) = interval else {
            return fields;
        };

        fields.push(inclusive_number_field(
            tr!("every"),
            &self.spoken_name(tr!("days between repeats")),
            &self.key("every"),
            days,
            (limits::SHORTEST_REPEAT, limits::DAYS),
        ));
        fields.push(inline_text(tr!("days")));
        let is_limited = self.measure.times.is_some();
        let new_limit = if is_limited { 0.0 } else { DEFAULT_REPEATS };
        fields.push(tick_box(
            tr!("A fixed number of times"),
            is_limited,
            vec![self.set("times", new_limit)],
        ));
        if let Some(times) = self.measure.times {
            let name = self.spoken_name(tr!("times"));
            fields.push(inclusive_number_field(
                "",
                &name,
                &self.key("times"),
                times,
                (1.0, limits::DAYS),
            ));
        }
        fields
    }
}
