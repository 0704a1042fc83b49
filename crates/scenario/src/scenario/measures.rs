//! Reads the control measures of a link from its keys `measure.N` and `measure.N.DETAIL`.

use super::Scenario;
use super::inputs::compartment_names;
use super::values::choice_index;
use crate::link::{Link, Message, keys};
use denguelab_core::control::{Action, End, Measure, Start};
use denguelab_core::{Instance, Model};
use denguelab_words::{say, tr};

/// The level of a trigger that gives none, in a model of head counts and in one of proportions.
const DEFAULT_TRIGGER_COUNT: f64 = 100.0;
const DEFAULT_TRIGGER_PROPORTION: f64 = 0.01;
/// The days for which each value of a `set` measure holds.
const DEFAULT_STEP: f64 = 7.0;
/// The destination of an `add` measure before the link has named one.
const NO_DESTINATION: usize = usize::MAX;

/// The link's measures, each with its key. Errors are appended to `errors`.
///
/// If the scenario's values cannot be computed there are no measures, and no error is added here.
pub fn read(
    scenario: &Scenario,
    link: &Link,
    errors: &mut Vec<Message>,
) -> Vec<(&'static str, Measure)> {
    let mut measures = Vec::new();
    for stem in keys::MEASURES {
        let Some(kind) = scenario.settings().text(stem) else {
            if let Some((key, value)) = link.pairs().find(|(key, _)| key.starts_with(stem)) {
                let reason = say!("this needs `{stem}`, the kind of measure");
                errors.push(Message::about_pair(key, value, reason));
            }
            continue;
        };
        let Ok(instance) = scenario.instance_without_link_measures() else {
            continue;
        };
        let reader = MeasureReader {
            scenario,
            link,
            stem,
        };
        match reader.read_measure(kind, &instance) {
            Ok(measure) => measures.push((stem, measure)),
            Err(error) => errors.push(error),
        }
    }
    measures
}

/// A `scale`, `add` or `move` measure whose targets and size are still to be read.
fn blank_measure(kind: &str) -> Measure {
    let action = match kind {
        "scale" => Action::Scale(Vec::new()),
        "add" => Action::Add(NO_DESTINATION),
        _ => Action::MoveShare(Vec::new(), None),
    };
    Measure::new(kind, action, f64::NAN)
}

/// The names of a family's elements, or the name itself if it is not that of a family.
fn expand_family<'a>(model: &'a Model, name: &'a str) -> Vec<&'a str> {
    let elements = model.inputs_of_family(name);
    if elements.is_empty() {
        return vec![name];
    }
    elements
        .into_iter()
        .map(|input| model.input(input).name.as_str())
        .collect()
}

/// Reads the keys of one measure.
struct MeasureReader<'a> {
    scenario: &'a Scenario,
    link: &'a Link,
    /// `measure.N`.
    stem: &'static str,
}

impl MeasureReader<'_> {
    /// The key of a detail, or that of the measure itself if `detail` is empty.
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

    fn error(&self, detail: &str, reason: impl std::fmt::Display) -> Message {
        let key = self.key(detail);
        Message::about_pair(&key, self.link.get(&key).unwrap_or_default(), reason)
    }

    fn missing_error(&self, detail: &str) -> Message {
        self.error("", say!("this needs `{}` too", self.key(detail)))
    }

    /// Fails on the first of these details that is given.
    fn forbid(&self, details: &[&str]) -> Result<(), Message> {
        for detail in details {
            if self.scenario.settings().has(&self.key(detail)) {
                let reason = tr!("this is not compatible with the rest of the measure");
                return Err(self.error(detail, reason));
            }
        }
        Ok(())
    }

    /// The indices in `names` of the names that a detail lists; `None` if it is not given.
    fn listed_indices(&self, detail: &str, names: &[&str]) -> Result<Option<Vec<usize>>, Message> {
        let Some(list) = self.text(detail) else {
            return Ok(None);
        };
        let mut indices = Vec::new();
        for listed in list.split(',') {
            for name in expand_family(self.scenario.model(), listed.trim()) {
                let index =
                    choice_index(name, names).map_err(|reason| self.error(detail, reason))?;
                if !indices.contains(&index) {
                    indices.push(index);
                }
            }
        }
        Ok(Some(indices))
    }

    /// The indices in `names` of what `of` lists, or else `default`. There must be at least one.
    fn targets(&self, names: &[&str], default: &[usize]) -> Result<Vec<usize>, Message> {
        let targets = self
            .listed_indices("of", names)?
            .unwrap_or(default.to_vec());
        if targets.is_empty() {
            return Err(self.missing_error("of"));
        }
        Ok(targets)
    }

    /// The index in `names` of what `to` names, if it is given.
    fn destination(&self, names: &[&str]) -> Result<Option<usize>, Message> {
        match self.listed_indices("to", names)?.as_deref() {
            None => Ok(None),
            Some(&[destination]) => Ok(Some(destination)),
            Some(_) => Err(self.error("to", tr!("a move has one destination"))),
        }
    }

    /// Starts from the model's offer named `kind`, or a blank measure, and applies the details.
    fn read_measure(&self, kind: &str, instance: &Instance<'_>) -> Result<Measure, Message> {
        let offers = instance.offers();
        let kinds: Vec<&str> = offers
            .iter()
            .map(|offer| offer.name.as_str())
            .chain(["scale", "move", "add", "set"])
            .collect();
        let kind_index = choice_index(kind, &kinds).map_err(|reason| self.error("", reason))?;
        let mut measure = match offers.get(kind_index) {
            Some(offer) => offer.clone(),
            None if kind == "set" => Measure::new(kind, self.read_setting()?, 1.0),
            None => blank_measure(kind),
        };
        self.read_action(&mut measure)?;
        self.read_size(&mut measure)?;
        self.read_start(&mut measure)?;
        self.read_end(&mut measure)?;
        self.read_repetition(&mut measure);
        // The core checks a measure when it is applied.
        instance
            .with_measures(vec![measure.clone()])
            .map_err(|failure| self.error("", failure))?;
        Ok(measure)
    }

    fn read_action(&self, measure: &mut Measure) -> Result<(), Message> {
        if matches!(measure.action, Action::Set { .. }) {
            return Ok(());
        }
        self.forbid(&["values", "step"])?;
        measure.action = match &measure.action {
            Action::Scale(parameters) => self.read_scaling(parameters)?,
            Action::Add(destination) => self.read_addition(*destination)?,
            action => self.read_move(action)?,
        };
        Ok(())
    }

    fn read_scaling(&self, default_parameters: &[usize]) -> Result<Action, Message> {
        self.forbid(&["to", "share", "number"])?;
        Ok(Action::Scale(self.parameter_targets(default_parameters)?))
    }

    fn parameter_targets(&self, default: &[usize]) -> Result<Vec<usize>, Message> {
        let parameters = self.scenario.model().parameters();
        let names: Vec<&str> = parameters
            .iter()
            .map(|parameter| parameter.quantity.name.as_str())
            .collect();
        self.targets(&names, default)
    }

    fn read_setting(&self) -> Result<Action, Message> {
        self.forbid(&["to", "by", "number"])?;
        let [parameter] = self.parameter_targets(&[])?[..] else {
            return Err(self.error("of", tr!("this measure sets one parameter")));
        };
        let values = self
            .scenario
            .settings()
            .numbers(&self.key("values"))
            .to_vec();
        if values.is_empty() {
            return Err(self.missing_error("values"));
        }
        let step = self.number("step").unwrap_or(DEFAULT_STEP);
        Ok(Action::Set {
            parameter,
            values,
            step,
        })
    }

    fn read_addition(&self, default_destination: usize) -> Result<Action, Message> {
        self.forbid(&["of", "by", "share"])?;
        let names = compartment_names(self.scenario.model());
        let destination = self.destination(&names)?.unwrap_or(default_destination);
        if destination == NO_DESTINATION {
            return Err(self.missing_error("to"));
        }
        Ok(Action::Add(destination))
    }

    fn read_move(&self, default: &Action) -> Result<Action, Message> {
        let (default_sources, default_destination) = default.route().unwrap_or_default();
        let mut names = compartment_names(self.scenario.model());
        let sources = self.targets(&names, default_sources)?;

        // The destination `-` removes the individuals from the model.
        let removal = names.len();
        names.push("-");
        let destination = match self.destination(&names)? {
            None => default_destination,
            Some(index) if index == removal => None,
            compartment => compartment,
        };

        let moves_number = self.number("share").is_none()
            && (self.number("number").is_some() || matches!(default, Action::MoveNumber(..)));
        if !moves_number {
            self.forbid(&["by", "number"])?;
            return Ok(Action::MoveShare(sources, destination));
        }
        self.forbid(&["by", "share"])?;
        let [source] = sources[..] else {
            let reason = tr!("a number of individuals comes from one compartment");
            return Err(self.error("number", reason));
        };
        Ok(Action::MoveNumber(source, destination))
    }

    fn read_size(&self, measure: &mut Measure) -> Result<(), Message> {
        let detail = match measure.action {
            Action::Scale(_) => "by",
            Action::MoveShare(..) | Action::Set { .. } => "share",
            _ => "number",
        };
        measure.size = self.number(detail).unwrap_or(measure.size);
        if measure.size.is_nan() {
            return Err(self.missing_error(detail));
        }
        Ok(())
    }

    /// A measure starts on a day, or is triggered when a quantity passes a level.
    fn read_start(&self, measure: &mut Measure) -> Result<(), Message> {
        let (offered_start, offered_number) = measure.start;
        let offered_trigger = match offered_start {
            Start::Above(quantity) | Start::Below(quantity) => Some(quantity),
            _ => None,
        };
        let trigger = match self.text("when") {
            None if self.number("on").is_some() => None,
            None => offered_trigger,
            Some("t") => None,
            Some(name) => Some(self.scenario.observable(&self.key("when"), name)?),
        };
        // The offer's day or level applies only while the trigger is unchanged.
        let inherited = (trigger == offered_trigger).then_some(offered_number);

        let Some(quantity) = trigger else {
            self.forbid(&["level", "passes"])?;
            let day = self.number("on").or(inherited).unwrap_or(0.0);
            measure.start = (Start::Day, day);
            return Ok(());
        };
        self.forbid(&["on"])?;
        let start = match (self.text("passes"), offered_start) {
            (Some("up"), _) => Start::Above(quantity),
            (Some(_), _) | (None, Start::Below(_)) => Start::Below(quantity),
            (None, _) => Start::Above(quantity),
        };
        let default_level = if self.scenario.model().proportions() {
            DEFAULT_TRIGGER_PROPORTION
        } else {
            DEFAULT_TRIGGER_COUNT
        };
        let level = self.number("level").or(inherited).unwrap_or(default_level);
        measure.start = (start, level);
        Ok(())
    }

    /// `for=0` means that the measure has no end.
    fn read_end(&self, measure: &mut Measure) -> Result<(), Message> {
        if let Some(days) = self.number("for") {
            self.forbid(&["until"])?;
            measure.end = nonzero(days).map(|days| (End::After, days));
        } else if let Some(day) = self.number("until") {
            measure.end = Some((End::Day, day));
        }
        Ok(())
    }

    /// `every=0` means once, and `times=0` means for ever.
    fn read_repetition(&self, measure: &mut Measure) {
        if let Some(flag) = self.text("yearly") {
            measure.yearly = flag == "1";
            if measure.yearly {
                measure.every = None;
            }
        }
        if let Some(days) = self.number("every") {
            measure.every = nonzero(days);
        }
        if measure.every.is_some() {
            measure.yearly = false;
        }
        if let Some(times) = self.number("times") {
            measure.times = nonzero(times);
        } else if measure.interval().is_none() {
            measure.times = None;
        }
    }
}

fn nonzero(number: f64) -> Option<f64> {
    (number != 0.0).then_some(number)
}
