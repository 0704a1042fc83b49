//! The control measures of a link.

use super::Scenario;
use super::settings::one_of;
use crate::link::{Link, Message, keys};
use denguelab_core::control::{Action, End, Measure, Start};
use denguelab_core::{Instance, Model};
use denguelab_words::{say, tr};

/// The level of a trigger that gives none, in head counts and in shares.
const USUAL_LEVELS: [f64; 2] = [100.0, 0.01];

/// A scenario without values has no measures either, and says so itself.
pub fn read(
    scenario: &Scenario,
    link: &Link,
    errors: &mut Vec<Message>,
) -> Vec<(&'static str, Measure)> {
    let mut measures = Vec::new();
    for stem in keys::MEASURES {
        let reader = Reader {
            scenario,
            link,
            stem,
        };
        let Some(kind) = scenario.settings().text(stem) else {
            let stray = link.pairs().find(|pair| pair.0.starts_with(stem));
            errors.extend(stray.map(|(key, value)| {
                Message::about_pair(key, value, say!("this needs `{stem}`, the kind of measure"))
            }));
            continue;
        };
        match scenario
            .instance_keeping(|_| true)
            .map(|instance| reader.measure(kind, &instance))
        {
            Ok(Ok(measure)) => measures.push((stem, measure)),
            Ok(Err(error)) => errors.push(error),
            Err(_) => {}
        }
    }
    measures
}

struct Reader<'a> {
    scenario: &'a Scenario,
    link: &'a Link,
    stem: &'static str,
}

fn compartment_names(model: &Model) -> Vec<&str> {
    model
        .compartments()
        .iter()
        .map(|own| own.quantity.name.as_str())
        .collect()
}

impl Reader<'_> {
    fn key(&self, detail: &str) -> String {
        if detail.is_empty() {
            self.stem.into()
        } else {
            format!("{}.{detail}", self.stem)
        }
    }

    fn text(&self, detail: &str) -> Option<&str> {
        self.scenario.settings().text(&self.key(detail))
    }

    fn number(&self, detail: &str) -> Option<f64> {
        self.scenario.settings().number(&self.key(detail))
    }

    fn refuse(&self, detail: &str, reason: impl std::fmt::Display) -> Message {
        let key = self.key(detail);
        Message::about_pair(&key, self.link.get(&key).unwrap_or_default(), reason)
    }

    fn needs(&self, detail: &str) -> Message {
        self.refuse("", say!("this needs `{}` too", self.key(detail)))
    }

    /// Refuses the first of some details that is given.
    fn forbid(&self, details: &[&str]) -> Result<(), Message> {
        let given = details
            .iter()
            .find(|detail| self.scenario.settings().has(&self.key(detail)));
        given.map_or(Ok(()), |detail| {
            Err(self.refuse(detail, tr!("this does not go with the rest of the measure")))
        })
    }

    /// The places among `names` of those that a detail lists.
    fn places(&self, detail: &str, names: &[&str]) -> Result<Option<Vec<usize>>, Message> {
        let model = self.scenario.model();
        let Some(list) = self.text(detail) else {
            return Ok(None);
        };
        let mut places = Vec::new();
        let members = |name| match model.inputs_of_family(name) {
            family if family.is_empty() => vec![name],
            family => family
                .into_iter()
                .map(|input| model.input(input).name.as_str())
                .collect(),
        };
        for name in list.split(',').map(str::trim).flat_map(members) {
            one_of(name, names).map_err(|reason| self.refuse(detail, reason))?;
            places.extend(
                names
                    .iter()
                    .position(|own| *own == name)
                    .filter(|place| !places.contains(place)),
            );
        }
        Ok(Some(places))
    }

    fn measure(&self, kind: &str, instance: &Instance<'_>) -> Result<Measure, Message> {
        let offers = instance.offers();
        let kinds: Vec<&str> = offers
            .iter()
            .map(|offer| offer.name.as_str())
            .chain(["scale", "move", "add"])
            .collect();
        one_of(kind, &kinds).map_err(|reason| self.refuse("", reason))?;
        let mut measure = offers
            .iter()
            .find(|offer| offer.name == kind)
            .cloned()
            .unwrap_or_else(|| {
                let action = match kind {
                    "scale" => Action::Scale(Vec::new()),
                    "add" => Action::Add(usize::MAX),
                    _ => Action::MoveShare(Vec::new(), None),
                };
                Measure::new(kind, action, f64::NAN)
            });
        self.read_action(&mut measure)?;
        self.read_timing(&mut measure)?;
        instance
            .with_measures(vec![measure.clone()])
            .map_err(|failure| self.refuse("", failure))?;
        Ok(measure)
    }

    fn read_action(&self, measure: &mut Measure) -> Result<(), Message> {
        let model = self.scenario.model();
        let filled = |places: Vec<usize>| {
            Some(places)
                .filter(|places| !places.is_empty())
                .ok_or_else(|| self.needs("of"))
        };
        let size = match (&measure.action, measure.action.route()) {
            (Action::Scale(own), _) => {
                self.forbid(&["to", "share", "number"])?;
                let names: Vec<&str> = model
                    .parameters()
                    .iter()
                    .map(|own| own.quantity.name.as_str())
                    .collect();
                measure.action =
                    Action::Scale(filled(self.places("of", &names)?.unwrap_or(own.clone()))?);
                "by"
            }
            (&Action::Add(own), _) => {
                self.forbid(&["of", "by", "share"])?;
                measure.action = match self.places("to", &compartment_names(model))?.as_deref() {
                    None if own == usize::MAX => return Err(self.needs("to")),
                    None => Action::Add(own),
                    Some(&[to]) => Action::Add(to),
                    Some(_) => return Err(self.refuse("to", tr!("a move has one destination"))),
                };
                "number"
            }
            (action, route) => {
                let (names, (from, to)) = (compartment_names(model), route.unwrap_or_default());
                let from = filled(self.places("of", &names)?.unwrap_or(from.to_vec()))?;
                let to = match self
                    .places("to", &[&names[..], &["-"]].concat())?
                    .as_deref()
                {
                    None => to,
                    Some(&[to]) => Some(to).filter(|&to| to < names.len()),
                    Some(_) => return Err(self.refuse("to", tr!("a move has one destination"))),
                };
                let is_number = self.number("share").is_none()
                    && (self.number("number").is_some()
                        || matches!(action, Action::MoveNumber(..)));
                self.forbid(&["by", if is_number { "share" } else { "number" }])?;
                measure.action = match from[..] {
                    [from] if is_number => Action::MoveNumber(from, to),
                    _ if is_number => {
                        return Err(self.refuse(
                            "number",
                            tr!("a number of individuals comes from one compartment"),
                        ));
                    }
                    _ => Action::MoveShare(from, to),
                };
                if is_number { "number" } else { "share" }
            }
        };
        measure.size = self.number(size).unwrap_or(measure.size);
        if measure.size.is_nan() {
            Err(self.needs(size))
        } else {
            Ok(())
        }
    }

    fn read_timing(&self, measure: &mut Measure) -> Result<(), Message> {
        let model = self.scenario.model();
        let (own, rises) = match measure.start.0 {
            Start::Above(quantity) => (Some(quantity), true),
            Start::Below(quantity) => (Some(quantity), false),
            _ => (None, true),
        };
        let quantity = match self.text("when") {
            None => own.filter(|_| self.number("on").is_none()),
            Some("t") => None,
            Some(name) => Some(self.scenario.observable(&self.key("when"), name)?),
        };
        let kept = Some(measure.start.1).filter(|_| own == quantity);
        self.forbid(if quantity.is_some() {
            &["on"]
        } else {
            &["level", "passes"]
        })?;
        measure.start = match quantity {
            None => (Start::Day, self.number("on").or(kept).unwrap_or(0.0)),
            Some(quantity) => (
                if self.text("passes").map_or(rises, |way| way == "up") {
                    Start::Above(quantity)
                } else {
                    Start::Below(quantity)
                },
                self.number("level")
                    .or(kept)
                    .unwrap_or(USUAL_LEVELS[usize::from(model.proportions())]),
            ),
        };
        measure.end = match (self.number("for"), self.number("until")) {
            (Some(days), _) => self
                .forbid(&["until"])
                .map(|()| (days != 0.0).then_some((End::After, days)))?,
            (None, day) => day.map(|day| (End::Day, day)).or(measure.end),
        };
        measure.yearly = self
            .text("yearly")
            .map_or(measure.yearly, |flag| flag == "1");
        // A link writes "once" as every 0 days, and "for ever" as 0 times.
        let unless_zero = |detail: &str, own: Option<f64>| {
            self.number(detail)
                .map_or(own, |given| (given != 0.0).then_some(given))
        };
        measure.every = unless_zero(
            "every",
            measure.every.filter(|_| self.text("yearly") != Some("1")),
        );
        measure.yearly &= measure.every.is_none();
        measure.times = unless_zero(
            "times",
            measure.times.filter(|_| measure.interval().is_some()),
        );
        Ok(())
    }
}
