//! A link, checked against its model.

mod inputs;
mod lines;
mod measures;
mod settings;

pub use inputs::{Axis, main_inputs, middles, room_for, usual_compartment};
pub(crate) use lines::layout;
pub use lines::{Line, LineKind, Panel};
pub use settings::Settings;
pub(crate) use settings::one_of;

use crate::catalogue::{self, Entry, Preset};
use crate::link::{Link, Message, keys, parse_number};
use crate::weather::Standing;
use denguelab_core::control::Measure;
use denguelab_core::{Failure, Input, Instance, Model, Note, Observable, Problem, figure};
use denguelab_words::{say, tr};
use settings::input_named;
use std::cell::RefCell;
use std::sync::Arc;

/// The length of a run when nothing gives one.
const DEFAULT_DAYS: f64 = 365.0;
/// Keys in one link.
const MOST_KEYS: usize = 2000;
/// Errors reported for one link.
const MOST_ERRORS: usize = 20;
/// Values out of bounds that an error names.
const MOST_SUSPECTS: usize = 4;

#[derive(Clone, Debug)]
pub struct Scenario {
    entry: &'static Entry,
    model: Arc<Model>,
    edited: bool,
    weather: Standing,
    preset: Option<Preset>,
    preset_values: Vec<(Input, f64)>,
    preset_days: Option<f64>,
    changes: Vec<(Input, f64)>,
    /// Those of the changes that come from the bare name of a family.
    of_families: Vec<(Input, f64)>,
    settings: Settings,
    /// Each of the link's measures with its key.
    measures: Vec<(&'static str, Measure)>,
    /// Each pinned run with its key.
    pins: Vec<(&'static str, Scenario)>,
}

type OwnModel = Result<Option<Arc<Model>>, Vec<Message>>;

/// How what a link may bring of its own is read.
#[derive(Clone, Copy)]
struct Readers {
    model: fn(&Link) -> OwnModel,
    weather: fn(&Link, &Arc<Model>) -> Result<Standing, Message>,
}

impl Scenario {
    /// Gives a link its meaning, or gives all that is wrong with it.
    pub fn open(link: &Link) -> Result<Self, Vec<Message>> {
        Self::open_with(
            link,
            Readers {
                model: own_model,
                weather: Standing::of,
            },
        )
    }

    /// The same with far less code, for a link with no text or weather of its own.
    pub(crate) fn open_plain(link: &Link) -> Result<Self, Vec<Message>> {
        Self::open_with(
            link,
            Readers {
                model: |_| Ok(None),
                weather: |_, _| Ok(Standing::NotAsked),
            },
        )
    }

    fn open_with(link: &Link, readers: Readers) -> Result<Self, Vec<Message>> {
        let mut scenario = Self::of_model(link, readers)?;
        let mut errors = Vec::new();
        if let Some(id) = link.get(keys::PRESET) {
            errors.extend(
                scenario
                    .apply_preset(id)
                    .err()
                    .map(|reason| Message::about_pair(keys::PRESET, id, reason)),
            );
        }
        let preset_settings = std::mem::take(&mut scenario.settings);
        for (key, value) in link.pairs() {
            let outcome = match link.get(key) {
                Some(first) if first != value && !keys::may_repeat(key) => {
                    Err(tr!("the link gives this key two different values").into())
                }
                _ => scenario.read(key, value),
            };
            errors.extend(
                outcome
                    .err()
                    .map(|reason| Message::about_pair(key, value, reason)),
            );
            if errors.len() >= MOST_ERRORS {
                return Err(errors);
            }
        }
        scenario.apply_families();
        scenario.settings.fall_back_on(preset_settings);
        scenario.settings.drop_overruled(link, scenario.days());
        errors.extend(scenario.settings.conflicts(link, scenario.days()));
        match (readers.weather)(link, &scenario.model) {
            Ok(weather) => scenario.weather = weather,
            Err(error) => return Err([errors, vec![error]].concat()),
        }
        if errors.is_empty() {
            scenario.measures = measures::read(&scenario, link, &mut errors);
        }
        for key in keys::PINS {
            let Some(query) = link.get(key) else { continue };
            let has_only_values = Link::parse(query)
                .pairs()
                .all(|(key, _)| keys::sets_run(key));
            let refusal = || {
                vec![Message::error(tr!(
                    "a pinned run holds only a preset, values and measures"
                ))]
            };
            match if has_only_values {
                Self::open_with(&link.pinned(query), readers)
            } else {
                Err(refusal())
            } {
                Ok(pinned) => scenario.pins.push((key, pinned)),
                Err(faults) => errors.push(Message::about_pair(key, query, &faults[0])),
            }
        }
        if errors.is_empty() {
            Ok(scenario)
        } else {
            Err(errors)
        }
    }

    /// The link's model, with nothing changed.
    fn of_model(link: &Link, readers: Readers) -> Result<Self, Vec<Message>> {
        if link.pairs().count() > MOST_KEYS {
            return Err(vec![Message::error(say!(
                "The link has more keys than the limit of {MOST_KEYS}."
            ))]);
        }
        if let Some(version) = link.get(keys::LINK) {
            let reason = match version.parse::<u32>() {
                Ok(1..=keys::VERSION) => None,
                Ok(newer) if newer > 0 => Some(tr!(
                    "this link was made by a newer version of Dengue Lab, and may mean something else here"
                )),
                _ => Some(tr!("a link's version is a whole number from 1")),
            };
            reason.map_or(Ok(()), |reason| {
                Err(vec![Message::about_pair(keys::LINK, version, reason)])
            })?;
        }
        let id = link.get(keys::MODEL).unwrap_or(catalogue::DEFAULT);
        let entry = catalogue::find(id).ok_or_else(|| {
            let ids: Vec<&str> = catalogue::entries().iter().map(|entry| entry.id).collect();
            vec![Message::about_pair(
                keys::MODEL,
                id,
                one_of(id, &ids).err().unwrap_or_default(),
            )]
        })?;
        let own = (readers.model)(link)?;
        Ok(Self {
            entry,
            edited: own.is_some(),
            model: own.unwrap_or_else(|| Arc::clone(entry.model())),
            weather: Standing::default(),
            preset: None,
            preset_values: Vec::new(),
            preset_days: None,
            changes: Vec::new(),
            of_families: Vec::new(),
            settings: Settings::default(),
            measures: Vec::new(),
            pins: Vec::new(),
        })
    }

    fn apply_preset(&mut self, id: &str) -> Result<(), String> {
        let presets = self.entry.presets();
        one_of(
            id,
            &presets.iter().map(|preset| preset.id).collect::<Vec<_>>(),
        )?;
        self.preset = presets.into_iter().find(|preset| preset.id == id);
        let query = Link::parse(self.preset.map_or("", |preset| preset.query));
        let outcome = query
            .pairs()
            .try_for_each(|(key, value)| self.read(key, value));
        self.apply_families();
        (self.preset_values, self.of_families) = (std::mem::take(&mut self.changes), Vec::new());
        self.preset_days = self.settings.number(keys::DAYS);
        outcome
    }

    fn read(&mut self, key: &str, value: &str) -> Result<(), String> {
        let name = keys::name_in(key);
        if keys::is_tracking(key) && self.model.input_named(key).is_none() {
            return Ok(());
        }
        let Some(name) = name else {
            return self.settings.read(key, value, &self.model);
        };
        let (inputs, changes) = match self.model.inputs_of_family(name) {
            family if family.is_empty() => (
                vec![input_named(&self.model, name, &keys::PLAIN)?],
                &mut self.changes,
            ),
            family => (family, &mut self.of_families),
        };
        let number = parse_number(value).map_err(|error| error.to_string())?;
        match changes.iter().find(|change| change.0 == inputs[0]) {
            Some(change) if change.1 != number => {
                return Err(say!("the link gives `{name}` two different values"));
            }
            Some(_) => {}
            None => changes.extend(inputs.into_iter().map(|input| (input, number))),
        }
        Ok(())
    }

    /// An element's own key wins over that of its family.
    fn apply_families(&mut self) {
        let own = self.changes.clone();
        self.changes.extend(
            self.of_families
                .iter()
                .filter(|change| own.iter().all(|other| other.0 != change.0)),
        );
    }

    /// The value that the link gives an input through the name of its family.
    pub(crate) fn family_value(&self, input: Input) -> Option<f64> {
        self.of_families
            .iter()
            .find(|change| change.0 == input)
            .map(|change| change.1)
    }

    /// The catalogue's entry. An edited model keeps the entry that it began as.
    pub fn entry(&self) -> &'static Entry {
        self.entry
    }

    /// With any weather in place of its curves.
    pub fn model(&self) -> &Model {
        self.weather
            .following()
            .map_or(&self.model, |own| &own.model)
    }

    pub(crate) fn weather(&self) -> &Standing {
        &self.weather
    }

    /// What the curves follow, or that they lack the weather which the link asks for. Results must be read with these.
    pub fn weather_notes(&self) -> Vec<Message> {
        self.weather_notes_over(self.days())
    }

    /// The same for a run of other `days` than the scenario's, such as a fit's.
    pub fn weather_notes_over(&self, days: f64) -> Vec<Message> {
        self.weather.notes(days)
    }

    /// The day of the [`denguelab_series::calendar`] that is day 0, under weather that has dates.
    pub fn first_date(&self) -> Option<f64> {
        self.weather
            .following()
            .filter(|own| own.is_dated)
            .map(|own| own.start)
    }

    /// Whether the model's text comes from the link rather than the catalogue.
    pub fn is_edited(&self) -> bool {
        self.edited
    }

    pub fn preset(&self) -> Option<Preset> {
        self.preset
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The values that the link itself sets.
    pub fn changes(&self) -> &[(Input, f64)] {
        &self.changes
    }

    /// The inputs that the preset or the link gives a value, as against those that follow from others.
    pub(crate) fn inputs_set(&self) -> impl Iterator<Item = Input> {
        self.preset_values
            .iter()
            .chain(&self.changes)
            .map(|change| change.0)
    }

    pub(crate) fn pins(&self) -> &[(&'static str, Scenario)] {
        &self.pins
    }

    pub fn days(&self) -> f64 {
        self.settings
            .number(keys::DAYS)
            .unwrap_or(self.default_days())
    }

    /// The days between rows of output.
    pub fn step(&self) -> f64 {
        self.settings
            .number(keys::STEP)
            .unwrap_or_else(|| denguelab_core::default_step(self.days()))
    }

    pub fn seed(&self) -> u32 {
        self.settings.number(keys::SEED).unwrap_or(1.0) as u32
    }

    pub(crate) fn default_days(&self) -> f64 {
        self.preset_days
            .or(self.model.days())
            .unwrap_or(DEFAULT_DAYS)
    }

    pub fn instance(&self) -> Result<Instance<'_>, Failure> {
        let plain = self.instance_keeping(|_| true)?;
        if self.measures.is_empty() {
            Ok(plain)
        } else {
            plain.with_measures(self.measures.iter().map(|own| own.1.clone()).collect())
        }
    }

    /// Puts first, in the words of an error, the values that are out of bounds: they are its likeliest cause.
    pub fn explain(&self, error: Message) -> Message {
        let mut suspects = self.changes_out_of_range();
        let of_model = self
            .instance()
            .map(|instance| instance.notes())
            .unwrap_or_default();
        // What follows from a value that the link puts out of range is out of range for that reason.
        let is_own_cause = |note: &Note| match note {
            Note::OutOfRange { .. } => suspects.is_empty(),
            other => matches!(other, Note::Negative { .. }),
        };
        let of_model: Vec<Note> = of_model.into_iter().filter(is_own_cause).collect();
        suspects.extend(of_model);
        let told = suspects.iter().take(MOST_SUSPECTS).map(|note| match note {
            &Note::OutOfRange {
                ref name,
                value,
                low,
                high,
            } => {
                let [number, least, most] = [value, low, high].map(|own| figure(own, 6));
                let outside = say!("`{name}` is {number}, outside its range of {least} to {most}.");
                let is_percentage =
                    high <= 1.0 && value > 1.0 && (low..=high).contains(&(value / 100.0));
                if is_percentage {
                    say!("{outside} For a percentage, write `{number}%`.")
                } else {
                    outside
                }
            }
            other => other.to_string(),
        });
        // An error about a key has its own cause.
        let text = told
            .filter(|_| error.key.is_none())
            .chain([error.text.clone()])
            .collect::<Vec<_>>()
            .join(" ");
        Message { text, ..error }
    }

    fn changes_out_of_range(&self) -> Vec<Note> {
        self.changes
            .iter()
            .filter_map(|&(input, value)| self.model.input(input).out_of_range(value))
            .collect()
    }

    /// The measures that the link adds to the model's own, each with its key.
    pub fn measures(&self) -> &[(&'static str, Measure)] {
        &self.measures
    }

    /// Whether the measure with this key is one that did not happen.
    pub fn is_what_if(&self, key: &str) -> bool {
        self.settings.text(&keys::what_if(key)) == Some("1")
    }

    /// The preset with only some of the link's changes.
    pub(crate) fn instance_keeping(
        &self,
        keep: impl Fn(Input) -> bool,
    ) -> Result<Instance<'_>, Failure> {
        let changes = self.changes.iter().filter(|change| keep(change.0));
        Instance::new(
            self.model(),
            &self
                .preset_values
                .iter()
                .chain(changes)
                .copied()
                .collect::<Vec<_>>(),
        )
    }

    /// The series of the model's that a key names.
    pub fn observable(&self, key: &str, name: &str) -> Result<Observable, Message> {
        let model = self.model();
        model.observable_named(name).ok_or_else(|| {
            let names: Vec<&str> = model
                .observables()
                .into_iter()
                .map(|own| model.observable_name(own))
                .collect();
            Message::about_pair(
                key,
                name,
                say!(
                    "the model has no such series: {}",
                    one_of(name, &names).err().unwrap_or_default()
                ),
            )
        })
    }

    /// An input's own range, or else one made from its value before the link changes it.
    pub fn range(&self, input: Input) -> (f64, f64) {
        let usual = || {
            self.instance_keeping(|_| false)
                .map_or(0.0, |instance| instance.value(input))
        };
        self.model
            .input(input)
            .range
            .unwrap_or_else(|| range_round(usual()))
    }
}

/// A slider's range for a value that has none.
pub(crate) fn range_round(value: f64) -> (f64, f64) {
    let reach = if value == 0.0 {
        1.0
    } else {
        denguelab_core::rounded(3.0 * value.abs(), 1)
            .parse()
            .unwrap_or(1.0)
    };
    (
        if value < 0.0 { -reach } else { 0.0 },
        f64::min(reach, f64::MAX),
    )
}

fn own_model(link: &Link) -> OwnModel {
    link.text()
        .map_err(|error| vec![error])?
        .map(parse_model)
        .transpose()
}

/// Parses a model's text. The last is kept, since a slider asks for the same one many times a second.
fn parse_model(text: String) -> Result<Arc<Model>, Vec<Message>> {
    thread_local! {
        static LAST: RefCell<Option<(String, Arc<Model>)>> = const { RefCell::new(None) };
    }
    LAST.with_borrow_mut(|last| {
        if let Some((_, model)) = last.as_ref().filter(|last| last.0 == text) {
            return Ok(Arc::clone(model));
        }
        let as_message = |error: &denguelab_core::Diagnostic| Message {
            place: Some((error.span.line, error.span.column)),
            undeclared: if let Problem::UnknownName { name, .. } = &error.problem {
                Some(name.clone())
            } else {
                None
            },
            suggestion: if let Problem::UnknownName { suggestion, .. } = &error.problem {
                suggestion.as_deref().map(Box::from)
            } else {
                None
            },
            ..Message::error(error.to_string())
        };
        let model = Arc::new(
            Model::parse(&text)
                .map_err(|errors| errors.iter().map(as_message).collect::<Vec<_>>())?,
        );
        *last = Some((text, Arc::clone(&model)));
        Ok(model)
    })
}
