//! One control measure as a row of fields.

use crate::parts::Context;
use crate::parts::fields::cleared;
use crate::parts::fields::{closed_field, number_field, pick, switch, words};
use crate::parts::labels::{in_group, plain};
use denguelab_core::control::{Action, Measure, Start};
use denguelab_core::{Model, Observable};
use denguelab_document::{Edits, Field, inert};
use denguelab_scenario::page::names::{listed, measure_objects, measure_title};
use denguelab_scenario::{limits, write_number};
use denguelab_words::{say, tr};

/// The days that a measure lasts when it is first given an end.
const USUAL_LENGTH: f64 = 30.0;
const USUAL_TIMES: f64 = 10.0;

/// All of a measure but its strength, which has a slider.
pub fn fields(context: Context<'_>, stem: &str, measure: &Measure) -> Vec<Field> {
    let row = Row {
        model: context.scenario.model(),
        context,
        stem,
        measure,
    };
    [
        vec![words(&row.title(), true)],
        row.action(),
        vec![words("", true)],
        row.start(),
        row.end(),
        row.repeats(),
    ]
    .concat()
}

struct Row<'a> {
    context: Context<'a>,
    model: &'a Model,
    stem: &'a str,
    measure: &'a Measure,
}

impl Row<'_> {
    fn title(&self) -> String {
        inert(&measure_title(self.model, self.measure))
    }

    fn key(&self, detail: &str) -> String {
        format!("{}.{detail}", self.stem)
    }

    fn edits(&self, details: &[(&str, Option<f64>)]) -> Edits {
        details
            .iter()
            .map(|&(detail, value)| (self.key(detail), value.map(write_number)))
            .collect()
    }

    /// What a screen reader calls a box.
    fn name(&self, what: &str) -> String {
        format!("{}: {what}", self.title())
    }

    /// A picker of one name, which also offers the measure's own list.
    fn objects(&self, label: &str, mut options: Vec<(String, String)>) -> Field {
        let objects = measure_objects(self.model, self.measure);
        let list = objects
            .iter()
            .map(|own| own.name.as_str())
            .collect::<Vec<_>>()
            .join(",");
        options.splice(
            ..0,
            (objects.len() > 1).then(|| (list.clone(), listed(&objects))),
        );
        pick(label, &self.key("of"), options, &list)
    }

    fn action(&self) -> Vec<Field> {
        let (model, size) = (self.model, self.measure.size);
        if let Action::Scale(_) = self.measure.action {
            let options = model
                .parameters()
                .iter()
                .map(|own| (own.quantity.name.clone(), plain(&own.quantity)));
            return vec![self.objects(tr!("Acts on"), options.collect())];
        }
        let (from, to) = self.measure.action.route().unwrap_or_default();
        let options = |is_offered: &dyn Fn(usize) -> bool| -> Vec<(String, String)> {
            let offered = (0..model.compartments().len()).filter(|&own| is_offered(own));
            offered
                .map(|own| (model.column(own).name.clone(), in_group(model, own)))
                .collect()
        };
        if let Action::Add(to) = self.measure.action {
            return vec![pick(
                tr!("to"),
                &self.key("to"),
                options(&|_| true),
                &model.column(to).name,
            )];
        }
        let destinations = [
            options(&|own| !from.contains(&own)),
            vec![("-".into(), tr!("Out of the model").into())],
        ]
        .concat();
        let present = self.context.instance.initial()[from[0]];
        let is_number = matches!(self.measure.action, Action::MoveNumber(..));
        let swap = match is_number {
            true => [("number", None), ("share", Some(0.5))],
            false => [
                ("share", None),
                ("number", Some((size * present).round().max(1.0))),
            ],
        };
        let swap = Field::Tick {
            label: tr!("A fixed number").into(),
            is_on: is_number,
            edits: self.edits(&swap),
        };
        let route = [
            self.objects(tr!("from"), options(&|own| Some(own) != to)),
            pick(
                tr!("to"),
                &self.key("to"),
                destinations,
                to.map_or("-", |to| &model.column(to).name),
            ),
        ];
        route
            .into_iter()
            .chain((from.len() == 1 && !model.proportions()).then_some(swap))
            .collect()
    }

    fn start(&self) -> Vec<Field> {
        let (model, (start, at)) = (self.model, self.measure.start);
        let watched = if let Start::Above(quantity) | Start::Below(quantity) = start {
            Some(quantity)
        } else {
            None
        };
        let option = |quantity: Observable| {
            let text = match quantity {
                Observable::Column(column) if column < model.compartments().len() => {
                    in_group(model, column)
                }
                Observable::Column(column) => plain(model.column(column)),
                Observable::Cases => tr!("Cases so far").into(),
            };
            (
                model.observable_name(quantity).to_owned(),
                say!("When {text} is"),
            )
        };
        let when = Field::Pick {
            label: tr!("Starts").into(),
            key: self.key("when"),
            options: [("t".into(), tr!("On day").into())]
                .into_iter()
                .chain(model.observables().into_iter().map(option))
                .collect(),
            current: watched
                .map_or("t", |quantity| model.observable_name(quantity))
                .into(),
            also: cleared(["on", "level", "passes", "until"].map(|detail| self.key(detail))),
        };
        if watched.is_none() {
            return vec![
                when,
                closed_field(
                    "",
                    &self.name(tr!("first day")),
                    &self.key("on"),
                    at,
                    (0.0, limits::DAYS),
                ),
            ];
        }
        let way = if matches!(start, Start::Above(_)) {
            "up"
        } else {
            "down"
        };
        vec![
            when,
            switch(
                &self.name(tr!("direction")),
                &self.key("passes"),
                &[("up", tr!("above")), ("down", tr!("below"))],
                way,
            ),
            number_field(
                "",
                &self.name(tr!("level")),
                &self.key("level"),
                at,
                (f64::NEG_INFINITY, f64::INFINITY),
            ),
        ]
    }

    fn end(&self) -> Vec<Field> {
        let (measure, until) = (self.measure, self.key("until"));
        let label = if measure.action.route().is_some() {
            tr!("Spread over")
        } else {
            tr!("Ends after")
        };
        let length = measure.length(if measure.start.0 == Start::Day {
            measure.start.1
        } else {
            0.0
        });
        let edits = self.edits(&[
            ("until", None),
            (
                "for",
                Some(if length.is_some() { 0.0 } else { USUAL_LENGTH }),
            ),
        ]);
        let days = match (self.context.scenario.settings().number(&until), length) {
            (Some(day), _) => Some(number_field(
                tr!("until day"),
                &self.name(tr!("last day")),
                &until,
                day,
                (0.0, f64::INFINITY),
            )),
            (_, length) => length.map(|days| {
                number_field(
                    "",
                    &self.name(tr!("days")),
                    &self.key("for"),
                    days,
                    (0.0, f64::INFINITY),
                )
            }),
        };
        let unit = length
            .filter(|_| !self.context.scenario.settings().has(&until))
            .map(|_| words(tr!("days"), false));
        let label = if unit.is_some() {
            label
        } else if measure.action.route().is_some() {
            tr!("Gradual")
        } else {
            tr!("Has an end")
        };
        [
            Some(Field::Tick {
                label: label.into(),
                is_on: length.is_some(),
                edits,
            }),
            days,
            unit,
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    fn repeats(&self) -> Vec<Field> {
        let (measure, interval) = (self.measure, self.measure.interval());
        let edits = self.edits(&[
            ("yearly", Some(f64::from(interval.is_none()))),
            ("every", Some(0.0)),
            ("times", None),
        ]);
        let can_repeat = measure.end.is_some() || measure.action.route().is_some();
        let mut fields = Vec::from_iter(can_repeat.then(|| Field::Tick {
            label: tr!("Repeats").into(),
            is_on: interval.is_some(),
            edits,
        }));
        if let Some(days) = interval.filter(|_| can_repeat) {
            let times = self.edits(&[(
                "times",
                Some(if measure.times.is_some() {
                    0.0
                } else {
                    USUAL_TIMES
                }),
            )]);
            fields.extend([
                closed_field(
                    tr!("every"),
                    &self.name(tr!("days between repeats")),
                    &self.key("every"),
                    days,
                    (limits::SHORTEST_REPEAT, limits::DAYS),
                ),
                words(tr!("days"), false),
                Field::Tick {
                    label: tr!("A set number of times").into(),
                    is_on: measure.times.is_some(),
                    edits: times,
                },
            ]);
            let count = |times: f64| {
                closed_field(
                    "",
                    &self.name(tr!("times")),
                    &self.key("times"),
                    times,
                    (1.0, limits::DAYS),
                )
            };
            fields.extend(measure.times.map(count));
        }
        fields
    }
}
