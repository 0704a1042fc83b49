//! Builds a [`Scenario`] from a link, and collects the link's errors.

use super::values::{choice_index, input_named, read_number, unknown_choice};
use super::{Scenario, Settings, measures, value_in};
use crate::catalogue::{self, Entry};
use crate::link::{Link, Message, keys};
use crate::weather::WeatherStatus;
use denguelab_core::notation::with_infected;
use denguelab_core::{Diagnostic, Model, Problem};
use denguelab_words::{say, tr};
use std::cell::RefCell;
use std::sync::Arc;

/// The most keys in one link.
const MOST_KEYS: usize = 2000;
/// The most errors reported for one link.
const MOST_ERRORS: usize = 20;

/// The model whose text a link holds, if it holds one.
type EditedModel = Result<Option<Arc<Model>>, Vec<Message>>;

/// The functions that read a link's model and its weather.
///
/// They are passed as pointers so that [`Scenario::open_plain`] does not link their code.
#[derive(Clone, Copy)]
struct Readers {
    catalogue_model: fn(&Entry) -> &Arc<Model>,
    edited_model: fn(&Link) -> EditedModel,
    weather: fn(&Link, &Arc<Model>) -> Result<WeatherStatus, Message>,
}

impl Scenario {
    /// Checks a link against its model. On failure, returns all the errors found.
    pub fn open(link: &Link) -> Result<Self, Vec<Message>> {
        let readers = Readers {
            catalogue_model: Entry::model,
            edited_model: read_edited_model,
            weather: WeatherStatus::of,
        };
        Self::open_with(link, readers)
    }

    /// [`Self::open`] with far less code, for a link that [`crate::page::is_plain`].
    pub(crate) fn open_plain(link: &Link) -> Result<Self, Vec<Message>> {
        let readers = Readers {
            catalogue_model: |entry| entry.plain_model().expect("the link is plain"),
            edited_model: |_| Ok(None),
            weather: |_, _| Ok(WeatherStatus::NotRequested),
        };
        Self::open_with(link, readers)
    }

    fn open_with(link: &Link, readers: Readers) -> Result<Self, Vec<Message>> {
        let mut scenario = Self::with_defaults(link, readers)?;
        let mut errors = Vec::new();
        if let Some(id) = link.get(keys::PRESET)
            && let Err(reason) = scenario.apply_preset(id)
        {
            errors.push(Message::about_pair(keys::PRESET, id, reason));
        }
        let preset_settings = std::mem::take(&mut scenario.settings);

        for (key, value) in link.pairs() {
            let is_contradicted = link.get(key) != Some(value) && !keys::may_repeat(key);
            if is_contradicted {
                let reason = tr!("the link gives this key two different values");
                errors.push(Message::about_pair(key, value, reason));
            } else if let Err(reason) = scenario.read_pair(key, value) {
                errors.push(Message::about_pair(key, value, reason));
            }
            if errors.len() >= MOST_ERRORS {
                return Err(errors);
            }
        }
        scenario.apply_family_changes();
        scenario.settings.fall_back_on(preset_settings);
        scenario.settings.drop_overruled(link, scenario.days());
        errors.extend(scenario.settings.conflicts(link, scenario.days()));

        match (readers.weather)(link, &scenario.model) {
            Ok(weather) => scenario.weather = weather,
            Err(error) => {
                errors.push(error);
                return Err(errors);
            }
        }
        if errors.is_empty() {
            scenario.measures = measures::read(&scenario, link, &mut errors);
        }
        for key in keys::PINS {
            let Some(query) = link.get(key) else { continue };
            match Self::open_pin(link, query, readers) {
                Ok(pinned) => scenario.pins.push((key, pinned)),
                Err(pin_errors) => errors.push(Message::about_pair(key, query, &pin_errors[0])),
            }
        }
        if errors.is_empty() {
            Ok(scenario)
        } else {
            Err(errors)
        }
    }

    /// The scenario of the pinned run with this query.
    fn open_pin(link: &Link, query: &str, readers: Readers) -> Result<Self, Vec<Message>> {
        let only_sets_run = Link::parse(query)
            .pairs()
            .all(|(key, _)| keys::sets_run(key));
        if !only_sets_run {
            let reason = tr!("a pinned run holds only a preset, values and measures");
            return Err(vec![Message::error(reason)]);
        }
        Self::open_with(&link.pinned(query), readers)
    }

    /// The link's model, with nothing changed.
    fn with_defaults(link: &Link, readers: Readers) -> Result<Self, Vec<Message>> {
        let entry = check_size_and_version(link)
            .and_then(|()| catalogue_entry(link))
            .map_err(|error| vec![error])?;
        let edited_model = (readers.edited_model)(link)?;
        Ok(Self {
            entry,
            edited: edited_model.is_some(),
            model: edited_model.unwrap_or_else(|| Arc::clone((readers.catalogue_model)(entry))),
            weather: WeatherStatus::default(),
            preset: None,
            preset_values: Vec::new(),
            preset_days: None,
            changes: Vec::new(),
            family_changes: Vec::new(),
            settings: Settings::default(),
            measures: Vec::new(),
            pins: Vec::new(),
        })
    }

    /// Reads a preset's query like a link, up to its first error, and keeps its values apart.
    fn apply_preset(&mut self, id: &str) -> Result<(), String> {
        let presets = self.entry.presets();
        let ids: Vec<&str> = presets.iter().map(|preset| preset.id).collect();
        let preset = presets[choice_index(id, &ids)?];
        self.preset = Some(preset);
        let outcome = self.read_query(preset.query);
        self.apply_family_changes();
        self.preset_values = std::mem::take(&mut self.changes);
        self.family_changes.clear();
        self.preset_days = self.settings.number(keys::DAYS);
        outcome
    }

    fn read_query(&mut self, query: &str) -> Result<(), String> {
        for (key, value) in Link::parse(query).pairs() {
            self.read_pair(key, value)?;
        }
        Ok(())
    }

    /// Reads one key, which is a setting, an input, or a tracking key to ignore.
    fn read_pair(&mut self, key: &str, value: &str) -> Result<(), String> {
        if keys::is_tracking(key) && self.model.input_named(key).is_none() {
            return Ok(());
        }
        match keys::name_in(key) {
            Some(name) => self.read_change(name, value),
            None => self.settings.read(key, value, &self.model),
        }
    }

    /// Records the value of an input, or of all the elements of a family.
    fn read_change(&mut self, name: &str, value: &str) -> Result<(), String> {
        let mut inputs = self.model.inputs_of_family(name);
        let changes = if inputs.is_empty() {
            inputs.push(input_named(&self.model, name, &keys::UNDOTTED_SETTINGS)?);
            &mut self.changes
        } else {
            &mut self.family_changes
        };
        let number = read_number(value)?;
        match value_in(changes, inputs[0]) {
            Some(earlier) if earlier != number => {
                return Err(say!("the link gives `{name}` two different values"));
            }
            Some(_) => {}
            None => changes.extend(inputs.into_iter().map(|input| (input, number))),
        }
        Ok(())
    }

    /// Gives a family's value to each of its elements that the link does not set by name.
    fn apply_family_changes(&mut self) {
        let named_count = self.changes.len();
        for &(input, value) in &self.family_changes {
            if value_in(&self.changes[..named_count], input).is_none() {
                self.changes.push((input, value));
            }
        }
    }
}

fn check_size_and_version(link: &Link) -> Result<(), Message> {
    if link.pairs().count() > MOST_KEYS {
        let text = say!("The link has more keys than the limit of {MOST_KEYS}.");
        return Err(Message::error(text));
    }
    let Some(version) = link.get(keys::LINK) else {
        return Ok(());
    };
    let reason = match version.parse::<u32>() {
        Ok(1..=keys::VERSION) => return Ok(()),
        Ok(0) | Err(_) => tr!("a link's version is a whole number from 1"),
        Ok(_) => tr!(
            "this link was made by a newer version of Dengue Lab, and may mean something else here"
        ),
    };
    Err(Message::about_pair(keys::LINK, version, reason))
}

fn catalogue_entry(link: &Link) -> Result<&'static Entry, Message> {
    let id = link.get(keys::MODEL).unwrap_or(catalogue::DEFAULT);
    catalogue::find(id).ok_or_else(|| {
        let ids: Vec<&str> = catalogue::entries().iter().map(|entry| entry.id).collect();
        Message::about_pair(keys::MODEL, id, unknown_choice(id, &ids))
    })
}

fn read_edited_model(link: &Link) -> EditedModel {
    let text = link.text().map_err(|error| vec![error])?;
    match link.get(keys::INFECTED) {
        Some(list) => parse_with_infected(text, list).map(Some),
        None => text.map(parse_model_cached).transpose(),
    }
}

/// `list` has the names of the infected, separated by commas.
fn parse_with_infected(text: Option<String>, list: &str) -> Result<Arc<Model>, Vec<Message>> {
    let error = |reason: &str| vec![Message::about_pair(keys::INFECTED, list, reason)];
    let not_compartments = || error(tr!("this is not a list of the model's compartments"));
    let names: Vec<&str> = list.split(',').map(str::trim).collect();
    let is_name = |name: &&str| {
        !name.is_empty()
            && name
                .chars()
                .all(|letter| letter.is_alphanumeric() || letter == '_')
    };
    if !names.iter().all(is_name) {
        return Err(not_compartments());
    }
    let (text, line) = text
        .and_then(|text| with_infected(&text, &names))
        .ok_or_else(|| {
            error(tr!(
                "the model's text already says which compartments are infected"
            ))
        })?;
    parse_model_cached(text).map_err(|errors| match errors[0].place {
        Some((error_line, _)) if error_line == line => not_compartments(),
        _ => errors,
    })
}

/// Parses a model's text. The last model is cached, since a slider asks for it many times a second.
fn parse_model_cached(text: String) -> Result<Arc<Model>, Vec<Message>> {
    thread_local! {
        static CACHE: RefCell<Option<(String, Arc<Model>)>> = const { RefCell::new(None) };
    }
    CACHE.with_borrow_mut(|cache| {
        if let Some((cached_text, model)) = cache
            && *cached_text == text
        {
            return Ok(Arc::clone(model));
        }
        let model = match Model::parse(&text) {
            Ok(model) => Arc::new(model),
            Err(diagnostics) => return Err(diagnostics.iter().map(diagnostic_message).collect()),
        };
        *cache = Some((text, Arc::clone(&model)));
        Ok(model)
    })
}

fn diagnostic_message(diagnostic: &Diagnostic) -> Message {
    let mut message = Message::error(diagnostic.to_string());
    message.place = Some((diagnostic.span.line, diagnostic.span.column));
    if let Problem::UnknownName {
        name, suggestion, ..
    } = &diagnostic.problem
    {
        message.undeclared = Some(name.clone());
        message.suggestion = suggestion.as_deref().map(Box::from);
    }
    message
}
