//! The answers to requests. Their fields are those of the JSON, where `None` is `null`.

use crate::{Message, data, long_run};
use indexmap::IndexMap;
use serde::{Serialize, Serializer};

type Numbers = Vec<Option<f64>>;

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Answer {
    #[serde(flatten)]
    pub content: Content,
    #[serde(serialize_with = "as_texts")]
    pub notes: Vec<Message>,
}

impl Answer {
    pub(crate) fn new(content: impl Into<Content>, notes: Vec<Message>) -> Self {
        Self { content: content.into(), notes }
    }
}

macro_rules! contents {
    ($($variant:ident($answer:ty)),* $(,)?) => {
        /// What an analysis found.
        #[derive(Clone, Debug, Serialize)]
        #[serde(untagged)]
        #[non_exhaustive]
        pub enum Content {
            $($variant(Box<$answer>)),*
        }

        $(impl From<$answer> for Content {
            fn from(answer: $answer) -> Self {
                Self::$variant(Box::new(answer))
            }
        })*
    };
}

contents! {
    Models(ModelsAnswer),
    Simulate(SimulateAnswer),
    R0(R0Answer),
    Effective(EffectiveAnswer),
    Threshold(ThresholdAnswer),
    Equilibria(long_run::EquilibriaAnswer),
    Bifurcation(long_run::BifurcationAnswer),
    Map(long_run::MapAnswer),
    Wave(crate::space::WaveAnswer),
    Sensitivity(long_run::SensitivityAnswer),
    Data(data::DataAnswer),
    Seasons(data::SeasonsAnswer),
    Wavelet(data::WaveletAnswer),
    Coherence(data::CoherenceAnswer),
    Text(TextAnswer),
    Fit(data::FitAnswer),
    Control(crate::control::ControlAnswer),
    Chance(crate::chance::ChanceAnswer),
}

fn as_texts<S: Serializer>(notes: &[Message], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(notes.iter().map(|note| &note.text))
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ModelsAnswer {
    pub models: Vec<ModelEntry>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ModelEntry {
    pub id: String,
    pub title: String,
    /// The presets' ids.
    pub presets: Vec<String>,
    pub preset_titles: IndexMap<String, String>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SimulateAnswer {
    pub t: Vec<f64>,
    /// Compartments, tallies and outputs.
    pub series: IndexMap<String, Numbers>,
}

/// A reproduction number is `None` when it is unbounded.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct R0Answer {
    pub r0: Option<f64>,
    pub strains: IndexMap<String, Option<f64>>,
    pub seasonal: bool,
    pub averaged: Option<f64>,
    pub growth_rate: Option<f64>,
    pub person_to_person: Option<f64>,
    /// The share of people who must be immune; `None` if no share is enough.
    pub immune_share: Option<f64>,
    /// The model's `compare` formulas.
    pub compare: IndexMap<String, Option<f64>>,
    /// At t = 0.
    pub disease_free: IndexMap<String, Option<f64>>,
    /// The names of the rows and columns of the three matrices.
    pub infected: Vec<String>,
    pub f: Vec<Vec<f64>>,
    pub v: Vec<Vec<f64>>,
    pub next_generation: Option<Vec<Vec<f64>>>,
    /// The same number as `r0` for the population and the rates of day 0; `None` if it has no finite value.
    pub at_start: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EffectiveAnswer {
    pub t: Vec<f64>,
    pub strains: IndexMap<String, Numbers>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ThresholdAnswer {
    pub name: String,
    pub from: f64,
    pub to: f64,
    /// The lowest value at which R₀ = 1.
    pub value: Option<f64>,
    pub crossings: Vec<f64>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TextAnswer {
    pub text: String,
}
