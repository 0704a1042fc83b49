//! Reads the columns of weather that a link asks for, and puts them into the link.

use super::{
    Data, DataFile, Files, Series, add_notes, chosen, for_pasting, other_file, with_remedy,
};
use crate::link::{Level, Link, Message, keys, quote};
use crate::scenario::Scenario;
use crate::weather::{Columns, Follower, followers};
use denguelab_series::weather::Kind;
use denguelab_series::{Choices, Reading, Setting, WeatherColumn};
use denguelab_words::{say, tr};
use std::rc::Rc;

/// A file with the link that says how to read it.
#[derive(Clone, Copy)]
pub struct WeatherFile<'a> {
    link: &'a Link,
    pub file: &'a DataFile,
    /// Whether it is the file of cases, whose choices then hold for it too.
    pub is_of_cases: bool,
}

impl<'a> WeatherFile<'a> {
    /// The file of weather, or else that of the cases unless the link names another source.
    pub fn find(link: &'a Link, files: &'a Files, weather: Option<&'a DataFile>) -> Option<Self> {
        let may_be_cases = link
            .get(keys::WEATHER_SOURCE)
            .is_none_or(|source| source == keys::FROM_DATA);
        let file = weather.or(files[0].as_deref().filter(|_| may_be_cases))?;
        Some(Self {
            link,
            file,
            is_of_cases: weather.is_none(),
        })
    }

    fn choices(self) -> Choices {
        let settings = || keys::WEATHER_SETTINGS.into_iter();
        let shared = settings().filter(|own| {
            self.is_of_cases && ![Setting::From, Setting::To, Setting::Repeats].contains(own)
        });
        chosen(
            self.link,
            keys::WEATHER_PREFIX,
            settings(),
            chosen(
                self.link,
                keys::DATA_PREFIXES[0],
                shared,
                Choices::default(),
            ),
        )
    }

    /// A reading of any one column, for what it says of the whole file.
    pub fn survey(self) -> Rc<Reading> {
        let plain = self.file.read(&self.choices().as_weather(Kind::Other));
        plain
            .weather
            .first()
            .map_or(Rc::clone(&plain), |own| self.column(&own.name))
    }

    /// A column's numbers as they are.
    pub fn column(self, name: &str) -> Rc<Reading> {
        self.file.read(
            &self
                .choices()
                .with(Setting::Column, name)
                .as_weather(Kind::Other),
        )
    }

    /// `None` for a curve that follows no column.
    pub fn followed(self, follower: &Follower) -> Option<Rc<Reading>> {
        let choices = self
            .choices()
            .with(Setting::Column, follower.column.as_ref()?);
        let unit = self
            .link
            .get(&keys::for_unit(&follower.name))
            .unwrap_or_default();
        Some(
            self.file.read(
                &choices
                    .with(Setting::Unit, unit)
                    .as_weather(follower.kind()),
            ),
        )
    }

    /// The key of a setting, in the reading of this curve's column.
    pub fn key(curve: Option<&str>, setting: Setting) -> String {
        match (setting, curve) {
            (Setting::Column, Some(curve)) => keys::for_curve(curve),
            (Setting::Unit, Some(curve)) => keys::for_unit(curve),
            (Setting::Column, None) => keys::DATA_WITH.into(),
            _ => format!("{}{}", keys::WEATHER_PREFIX, setting.name()),
        }
    }

    /// For each curve that a column suits, its key and the best such column.
    pub fn offers(self, followers: &[Follower]) -> Vec<(String, String)> {
        let survey = self.survey();
        let offer = |follower: &Follower| {
            let suits = |own: &&WeatherColumn| match follower.kind() {
                Kind::Other => own.name.eq_ignore_ascii_case(&follower.name),
                kind => own.kind == kind && own.suits_a_curve(),
            };
            Some((
                keys::for_curve(&follower.name),
                survey
                    .weather
                    .iter()
                    .filter(suits)
                    .min_by_key(|own| own.rank)?
                    .name
                    .clone(),
            ))
        };
        followers.iter().filter_map(offer).collect()
    }

    /// Why a file of weather is of no use to a link that asks for none of it.
    fn unasked(self, followers: &[Follower]) -> Message {
        let pairs: Vec<String> = self
            .offers(followers)
            .iter()
            .map(|own| format!("{}={}", own.0, for_pasting(&own.1)))
            .collect();
        Message::error(match (followers.first(), pairs.join("&")) {
            (None, _) => {
                tr!("The model has no `curve` line for the weather to stand in for. The model `climate` has two.")
                    .into()
            }
            (Some(first), pairs) => {
                let example = if pairs.is_empty() { keys::for_curve(&first.name) + "=…" } else { pairs };
                say!("The link must say which column of the weather each curve follows, as in `{example}`.")
            }
        })
    }

    fn read(
        self,
        followers: &[Follower],
        companion: Option<&str>,
        notes: &mut Vec<Message>,
    ) -> Result<Vec<(Kind, Series)>, Message> {
        let of_curves = followers
            .iter()
            .filter_map(|own| Some((Some(own), own.column.as_deref()?, self.followed(own)?)));
        let mut all = Vec::new();
        notes.extend(other_file(self.link, 2, self.file).filter(|_| !self.is_of_cases));
        for (follower, name, reading) in
            of_curves.chain(companion.map(|name| (None, name, self.column(name))))
        {
            add_notes(notes, &reading.notes);
            let key = |setting: Setting| Self::key(follower.map(|own| own.name.as_str()), setting);
            let mut series = reading
                .series
                .clone()
                .map_err(|refusal| with_remedy(&refusal, key))?;
            series.name = name.trim().replace(char::is_control, " ");
            all.push((follower.map_or(Kind::Other, Follower::kind), series));
        }
        Ok(all)
    }
}

/// The link with the weather that it asks for in its fragment, and what was assumed in reading that.
pub fn with_weather(
    link: &Link,
    files: &Files,
    weather: Option<&DataFile>,
) -> Result<(Link, Vec<Message>), Vec<Message>> {
    let companion = link
        .get(keys::DATA_WITH)
        .and_then(|with| with.strip_prefix(keys::WITH_WEATHER));
    let (mut bare, mut notes) = (link.clone(), Vec::new());
    if weather.is_none()
        && companion.is_none()
        && !link.pairs().any(|pair| keys::is_about_weather(pair.0))
    {
        return Ok((bare, notes));
    }
    bare.set_packed_weather(None);
    let scenario = &Scenario::open(&bare)?;
    let (followers, source) = (
        followers(link, scenario.model()),
        WeatherFile::find(link, files, weather),
    );
    if companion.is_none() && followers.iter().all(|own| own.column.is_none()) {
        let unused = source.filter(|own| !own.is_of_cases);
        return unused.map_or(Ok((bare, notes)), |own| Err(vec![own.unasked(&followers)]));
    }
    let series = match (source, link.packed_weather()) {
        (Some(source), packed) if packed.is_none() || !source.is_of_cases => {
            source.read(&followers, companion, &mut notes)
        }
        (_, Some(packed)) => in_link(packed, &followers),
        _ => Err(Message {
            key: Some(keys::WEATHER_SOURCE.into()),
            ..Message::error(tr!(
                "This scenario uses a file of weather, and files never travel in a link. Open the file again, or give it with `--weather`."
            ))
        }),
    };
    let series = series.map_err(|error| vec![error])?;
    let instance = &scenario
        .instance()
        .map_err(|failure| vec![scenario.explain(failure.into())])?;
    let start = Data {
        link,
        scenario,
        instance,
        files,
    }
    .weather_start(&series, &mut notes)
    .map_err(|error| vec![error])?;
    bare.set_packed_weather(Some(&Columns { start, series }.pack()));
    Ok((bare, notes))
}

fn in_link(packed: &str, followers: &[Follower]) -> Result<Vec<(Kind, Series)>, Message> {
    let columns = Columns::unpack(packed)
        .map_err(|reason| Message::about_pair(keys::WEATHER_SOURCE, keys::FROM_LINK, reason))?;
    for (follower, name) in followers
        .iter()
        .filter_map(|own| Some((own, own.column.as_ref()?)))
    {
        let lacking = || {
            Message::about_pair(
                &keys::for_curve(&follower.name),
                name,
                tr!("the weather in this link has no such column for this curve"),
            )
        };
        columns
            .find(name, Some(follower.kind()))
            .ok_or_else(lacking)?;
    }
    Ok(columns.series)
}

impl Data<'_> {
    /// The day 0 of the cases, if they and the weather have dates, and else the weather's first row.
    fn weather_start(
        self,
        weather: &[(Kind, Series)],
        notes: &mut Vec<Message>,
    ) -> Result<f64, Message> {
        let first = weather
            .iter()
            .map(|own| own.1.times[0])
            .fold(f64::INFINITY, f64::min);
        let Some(cases) = self
            .has(0)
            .then(|| self.series(0, &mut Vec::new()).ok())
            .flatten()
        else {
            return Ok(first);
        };
        if cases.is_dated && weather.iter().all(|own| own.1.is_dated) {
            return self.origin(&cases);
        }
        notes.push(Message::new(
            Level::Warning,
            tr!("The cases and the weather do not both have dates, so they may be out of step."),
        ));
        Ok(first)
    }

    /// The column that a value of `data.with` names, or that the curve which it names follows.
    pub(super) fn weather_companion(self, with: &str) -> Option<Result<Series, Message>> {
        let of_curve = || {
            followers(self.link, self.scenario.model())
                .into_iter()
                .find(|own| own.name == with)?
                .column
        };
        let name = with
            .strip_prefix(keys::WITH_WEATHER)
            .map(str::to_owned)
            .or_else(of_curve)?;
        let columns = self
            .link
            .packed_weather()
            .and_then(|packed| Columns::unpack(packed).ok())
            .unwrap_or_default();
        let lacking = || {
            Message::about_pair(
                keys::DATA_WITH,
                with,
                say!("there is no weather with a column `{}`", quote(&name)),
            )
        };
        Some(columns.find(&name, None).cloned().ok_or_else(lacking))
    }
}
