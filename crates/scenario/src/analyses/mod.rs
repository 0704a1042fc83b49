//! Every request and its answer. Each file declares its analyses, and the list below names them.
//!
//! An analysis is put together once, by its file's `report` or `find`. The JSON, the table and the
//! page's cards are all written from that result, which is no public interface.

pub mod attractor;
pub mod bifurcation;
pub mod boundaries;
pub mod chance;
pub mod control;
pub mod curves;
pub mod cycles;
mod declaration;
pub mod derivation;
pub mod effect;
pub mod effective;
pub mod equilibria;
pub mod fit;
pub mod forecast;
pub mod formula;
pub mod fronts;
pub mod map;
pub mod models;
pub mod orbits;
pub mod outcomes;
pub mod phase;
pub mod places;
pub mod plan;
pub mod prcc;
pub mod r0;
pub mod rt;
pub mod runs;
pub mod schedule;
pub mod scripts;
pub mod sensitivity;
pub mod series;
pub mod serology;
pub mod spans;
pub mod strategies;
mod table;
pub mod threshold;
pub mod track;
pub mod wave;
pub mod wavelets;

pub use table::Table;

use crate::cases::{DataFile, Files, with_main_weather, with_weather};
use crate::link::{Link, Message, keys, push_unique, quote};
use crate::pool;
use crate::scenario::{Scenario, choice_index};
use declaration::Request;
use denguelab_words::say;
use scripts::TextAnswer;
use serde::{Serialize, Serializer};
use std::str::FromStr;

/// Defines [`Analysis`] and [`Content`] from the list of analyses. One that names no type of answer gives a [`TextAnswer`].
macro_rules! analyses {
    ($($variant:ident $(($answer:ty))? = $declaration:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Analysis {
            $($variant,)*
        }

        impl Analysis {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $declaration.name,)* }
            }

            /// A one-line summary of what the analysis answers.
            pub fn about(self) -> &'static str {
                match self { $(Self::$variant => $declaration.about,)* }
            }

            /// The analysis's examples and remarks; empty if it has none.
            pub fn help(self) -> &'static str {
                match self { $(Self::$variant => $declaration.help,)* }
            }

            /// The keys that the analysis reads, besides those of the model, its values and its
            /// measures.
            pub fn keys(self) -> &'static [&'static str] {
                match self { $(Self::$variant => $declaration.keys,)* }
            }

            async fn answer(self, request: Request<'_>) -> Result<Answer, Message> {
                match self {
                    $(Self::$variant => {
                        let (answer, notes) = $declaration.answer.run(request).await?;
                        Ok(Answer { content: answer.into(), notes })
                    })*
                }
            }
        }

        /// What an analysis found.
        #[derive(Clone, Debug, Serialize)]
        #[serde(untagged)]
        #[non_exhaustive]
        pub enum Content {
            $($($variant(Box<$answer>),)?)*
            Text(Box<TextAnswer>),
        }

        impl Content {
            pub fn table(&self) -> Table<'_> {
                match self {
                    $($(Self::$variant(answer) => ($declaration.table)(answer as &$answer),)?)*
                    Self::Text(answer) => scripts::table(answer),
                }
            }
        }

        $($(impl From<$answer> for Content {
            fn from(answer: $answer) -> Self {
                Self::$variant(Box::new(answer))
            }
        })?)*
    };
}

// A new one goes last, since a variant's position is its discriminant.
analyses! {
    Models(models::ModelsAnswer) = models::MODELS,
    Simulate(runs::SimulateAnswer) = runs::SIMULATE,
    R0(r0::R0Answer) = r0::R0,
    Effective(effective::EffectiveAnswer) = effective::EFFECTIVE,
    Threshold(threshold::ThresholdAnswer) = threshold::THRESHOLD,
    Equilibria(equilibria::EquilibriaAnswer) = equilibria::EQUILIBRIA,
    Bifurcation(bifurcation::BifurcationAnswer) = bifurcation::BIFURCATION,
    Map(map::MapAnswer) = map::MAP,
    Sensitivity(sensitivity::SensitivityAnswer) = sensitivity::SENSITIVITY,
    Wave(wave::WaveAnswer) = wave::WAVE,
    Data(series::DataAnswer) = series::DATA,
    Seasons(series::SeasonsAnswer) = series::SEASONS,
    Wavelet(wavelets::WaveletAnswer) = wavelets::WAVELET,
    Coherence(wavelets::CoherenceAnswer) = wavelets::COHERENCE,
    Fit(fit::FitAnswer) = fit::FIT,
    Control(control::ControlAnswer) = control::CONTROL,
    Chance(chance::ChanceAnswer) = chance::CHANCE,
    Python = scripts::PYTHON,
    RScript = scripts::R,
    Latex = scripts::LATEX,
    Outbreak(runs::OutbreakAnswer) = runs::OUTBREAK,
    DiseaseFree(r0::DiseaseFreeAnswer) = r0::DISEASE_FREE,
    Sweep(threshold::SweepAnswer) = threshold::SWEEP,
    StrainMap(map::StrainMapAnswer) = map::STRAIN_MAP,
    Phase(phase::PhaseAnswer) = phase::PHASE,
    Orbits(orbits::OrbitsAnswer) = orbits::ORBITS,
    Yearly(orbits::YearlyAnswer) = orbits::YEARLY,
    Spread(wave::SpreadAnswer) = wave::SPREAD,
    Speeds(fronts::SpeedsAnswer) = fronts::SPEEDS,
    Profile(fronts::ProfileAnswer) = fronts::PROFILE,
    Compare(series::CompareAnswer) = series::COMPARE,
    Spans(spans::SpansAnswer) = spans::SPANS,
    Curves(curves::CurvesAnswer) = curves::CURVES,
    Formula(formula::FormulaAnswer) = formula::FORMULA,
    Attractor(attractor::AttractorAnswer) = attractor::ATTRACTOR,
    Places(places::PlacesAnswer) = places::PLACES,
    Rt(rt::RtAnswer) = rt::RT,
    Forecast(forecast::ForecastAnswer) = forecast::FORECAST,
    Effect(effect::EffectAnswer) = effect::EFFECT,
    Serology(serology::SerologyAnswer) = serology::SEROLOGY,
    Track(track::TrackAnswer) = track::TRACK,
    Outcomes(outcomes::OutcomesAnswer) = outcomes::OUTCOMES,
    Plan(plan::PlanAnswer) = plan::PLAN,
    Cycles(cycles::CyclesAnswer) = cycles::CYCLES,
    Boundaries(boundaries::BoundariesAnswer) = boundaries::BOUNDARIES,
    Derivation(derivation::DerivationAnswer) = derivation::DERIVATION,
    Sbml = scripts::SBML,
    Odin = scripts::ODIN,
    Source = scripts::SOURCE,
}

impl From<TextAnswer> for Content {
    fn from(answer: TextAnswer) -> Self {
        Self::Text(Box::new(answer))
    }
}

/// The result of an analysis, with its notes. The fields are those of the JSON, where `None` is
/// `null`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Answer {
    #[serde(flatten)]
    pub content: Content,
    #[serde(serialize_with = "as_texts")]
    pub notes: Vec<Message>,
}

fn as_texts<S: Serializer>(notes: &[Message], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(notes.iter().map(|note| &note.text))
}

impl Analysis {
    /// Whether its answer depends on a link.
    pub fn reads_link(self) -> bool {
        self != Self::Models
    }

    /// The link with all the weather that the analysis reads, and the notes from reading that.
    fn link_with_weather(
        self,
        link: &Link,
        files: &Files,
        weather: Option<&DataFile>,
    ) -> Result<(Link, Vec<Message>), Vec<Message>> {
        if !self.reads_link() {
            return Ok(Default::default());
        }
        if self != Self::Track {
            return with_weather(link, files, weather);
        }
        // Tracking has a use for a file of weather that no curve follows.
        let has_followers = link.pairs().any(|(key, _)| keys::curve_in(key).is_some());
        let (link, mut notes) = with_weather(link, files, weather.filter(|_| has_followers))?;
        Ok((with_main_weather(&link, files, weather, &mut notes), notes))
    }
}

impl FromStr for Analysis {
    type Err = Message;

    fn from_str(name: &str) -> Result<Self, Message> {
        let names: Vec<&str> = Self::ALL.iter().map(|analysis| analysis.name()).collect();
        match choice_index(name, &names) {
            Ok(index) => Ok(Self::ALL[index]),
            Err(reason) => Err(Message::error(say!(
                "The analysis `{}`: {reason}",
                quote(name)
            ))),
        }
    }
}

/// Runs an analysis on a link. On failure, returns all the errors found.
pub fn run(analysis: Analysis, link: &Link) -> Result<Answer, Vec<Message>> {
    run_with(analysis, link, &Files::default())
}

/// [`run`] with files of cases, which replace any data in the link.
pub fn run_with(analysis: Analysis, link: &Link, files: &Files) -> Result<Answer, Vec<Message>> {
    run_with_weather(analysis, link, files, None)
}

/// [`run_with`] with a file of weather, whose columns the link assigns to the model's curves.
pub fn run_with_weather(
    analysis: Analysis,
    link: &Link,
    files: &Files,
    weather: Option<&DataFile>,
) -> Result<Answer, Vec<Message>> {
    pool::run_here(run_in_stages(analysis, link, files, weather))
}

/// [`run_with_weather`] for a host that shares the stages among web workers.
pub async fn run_in_stages(
    analysis: Analysis,
    link: &Link,
    files: &Files,
    weather: Option<&DataFile>,
) -> Result<Answer, Vec<Message>> {
    let (link, reading_notes) = analysis.link_with_weather(link, files, weather)?;
    let scenario = Scenario::open(&link)?;
    let instance = scenario
        .instance()
        .map_err(|failure| vec![scenario.explain(failure.into())])?;
    let request = Request {
        link: &link,
        scenario: &scenario,
        instance: &instance,
        files,
    };
    let mut answer = analysis
        .answer(request)
        .await
        .map_err(|error| vec![scenario.explain(error)])?;
    for note in scenario.weather_notes().into_iter().chain(reading_notes) {
        push_unique(&mut answer.notes, note);
    }
    Ok(answer)
}
