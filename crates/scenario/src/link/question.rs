//! The questions of each tab. A tab shows the answer to one at a time, and a key of the link says which.

use super::{FileSlot, Link, View, keys};
use denguelab_words::{later, translate};

/// A question as the page lists it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ListedQuestion {
    /// The key and the value that ask for it.
    pub key: &'static str,
    pub id: &'static str,
    pub title: &'static str,
    pub is_current: bool,
}

/// Declares a tab's questions, each with its value of the key and its title. Neighbours with one
/// title are parts of one question.
macro_rules! questions {
    ($name:ident in $key:path { $($variant:ident($id:literal, $title:expr),)+ }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $($variant,)+
        }

        impl $name {
            pub const KEY: &str = $key;
            pub const ALL: &[Self] = &[$(Self::$variant,)+];
            pub const IDS: &[&str] = &[$($id,)+];

            pub fn id(self) -> &'static str {
                Self::IDS[self as usize]
            }

            pub fn title(self) -> &'static str {
                translate([$($title,)+][self as usize])
            }

            /// The question that a link names, or else the one that its other keys are about.
            pub fn of(link: &Link) -> Self {
                let named = Self::IDS.iter().position(|&id| link.get($key) == Some(id));
                named.map_or_else(|| Self::implied_by(link), |index| Self::ALL[index])
            }

            fn list(link: &Link) -> Vec<ListedQuestion> {
                let titles = Self::ALL.iter().map(|question| question.title()).collect();
                list($key, Self::IDS, titles, Self::of(link).title())
            }
        }
    };
}

fn list(
    key: &'static str,
    ids: &[&'static str],
    titles: Vec<&'static str>,
    current_title: &str,
) -> Vec<ListedQuestion> {
    let mut questions = Vec::new();
    for (&id, title) in ids.iter().zip(titles) {
        questions.push(ListedQuestion {
            key,
            id,
            title,
            is_current: title == current_title,
        });
    }
    questions.dedup_by_key(|question| question.title);
    questions
}

questions! {
    OutbreakQuestion in keys::OUTBREAK_PICTURE {
        Course("course", later!("What happens?")),
        Control("control", later!("What do control measures change?")),
        Outcomes("outcomes", later!("What if a value were different?")),
        Chance("chance", later!("How much do random runs vary?")),
        About("model", later!("How does the model work?")),
    }
}

questions! {
    ThresholdQuestion in keys::THRESHOLD_PICTURE {
        Crossing("crossing", later!("When is R₀ below 1?")),
        Immunity("immunity", later!("How many must be immune?")),
        Formula("formula", later!("Where does R₀ come from?")),
        OverTime("time", later!("How does it change over time?")),
        Sensitivity("sensitivity", later!("Which parameters matter most?")),
    }
}

questions! {
    LongRunQuestion in keys::LONG_PICTURE {
        Diagram("diagram", later!("Where are the bifurcations?")),
        Equilibria("equilibria", later!("Which equilibria are stable?")),
        Map("map", later!("Where does infection persist?")),
        PhasePlane("phase", later!("What does the phase plane show?")),
        Seasons("seasons", later!("Is there a yearly cycle?")),
    }
}

questions! {
    SpaceQuestion in keys::WAVE_PICTURE {
        Wave("wave", later!("How does the wave spread?")),
        Speed("speed", later!("What changes its speed?")),
        Profile("profile", later!("What shape is its front?")),
    }
}

questions! {
    DataQuestion in keys::DATA_PICTURE {
        Cases("cases", later!("How many cases?")),
        Places("places", later!("Where is it unusual?")),
        Channel("channel", later!("Where is it unusual?")),
        Bulletin("bulletin", later!("Where is it unusual?")),
        Growth("rt", later!("Is it growing?")),
        Forecast("forecast", later!("What comes next?")),
        Effect("effect", later!("Did it work?")),
        Compare("compare", later!("Does the model match?")),
        Fit("fit", later!("Which values fit best?")),
        Seasons("seasons", later!("When is the season?")),
        Power("power", later!("Which cycles are there?")),
        Coherence("coherence", later!("Which cycles are there?")),
        Weather("weather", later!("Does weather matter?")),
        Track("track", later!("How intense is transmission?")),
        Serology("serology", later!("How intense is transmission?")),
    }
}

questions! {
    ModelQuestion in keys::MODEL_PICTURE {
        Text("text", later!("How is the model written?")),
        Diagram("diagram", later!("How does the model work?")),
        Equations("equations", later!("What are its equations?")),
    }
}

questions! {
    PapersQuestion in keys::PAPER_SHOW {
        Figures("figures", later!("What do the figures show?")),
        Values("values", later!("Are the printed values reproduced?")),
        Formula("formula", later!("What is the formula for R₀?")),
    }
}

fn has_key(link: &Link, is_sought: impl Fn(&str) -> bool) -> bool {
    link.pairs().any(|(key, _)| is_sought(key))
}

impl OutbreakQuestion {
    /// An embed has no list of questions, and shows whatever else it asks for under the outbreak.
    fn implied_by(link: &Link) -> Self {
        if link.is_embed() {
            Self::Course
        } else if link.get(keys::CHANCE_RUNS).is_some() {
            Self::Chance
        } else if link.get(keys::ABOUT_MODEL) == Some("1") {
            Self::About
        } else if link.get(keys::CONTROL_OPEN) == Some("1")
            || has_key(link, |key| key.starts_with(keys::MEASURE_PREFIX))
        {
            Self::Control
        } else {
            Self::Course
        }
    }
}

impl ThresholdQuestion {
    fn implied_by(link: &Link) -> Self {
        if link.is_embed() {
            Self::Crossing
        } else if link.get(keys::SOBOL_INPUTS).is_some() {
            Self::Sensitivity
        } else if link.get(keys::STEADY_CURVE).is_some() {
            Self::OverTime
        } else {
            Self::Crossing
        }
    }
}

impl LongRunQuestion {
    fn implied_by(_: &Link) -> Self {
        Self::Diagram
    }
}

impl SpaceQuestion {
    fn implied_by(_: &Link) -> Self {
        Self::Wave
    }
}

impl DataQuestion {
    /// Whether it is one of those that a health office asks every week.
    pub fn is_surveillance(self) -> bool {
        matches!(
            self,
            Self::Places
                | Self::Channel
                | Self::Bulletin
                | Self::Growth
                | Self::Forecast
                | Self::Effect
        )
    }

    /// Whether a link chooses data, or says how to set the model against them.
    pub fn has_data_settings(link: &Link) -> bool {
        has_key(link, |key| {
            let mut prefixes = FileSlot::SERIES.iter().map(|slot| slot.key_prefix());
            key != Self::KEY && prefixes.any(|prefix| key.starts_with(prefix))
        })
    }

    fn implied_by(link: &Link) -> Self {
        if Self::has_data_settings(link) {
            Self::Compare
        } else {
            Self::Cases
        }
    }
}

impl ModelQuestion {
    fn implied_by(_: &Link) -> Self {
        Self::Text
    }
}

impl PapersQuestion {
    fn implied_by(_: &Link) -> Self {
        Self::Figures
    }
}

/// The questions of the link's tab. The link should hold its preset's keys; see [`Link::over`].
pub fn listed(link: &Link) -> Vec<ListedQuestion> {
    match View::of(link) {
        View::Outbreak => OutbreakQuestion::list(link),
        View::Threshold => ThresholdQuestion::list(link),
        View::LongRun => LongRunQuestion::list(link),
        View::Space => SpaceQuestion::list(link),
        View::Data => DataQuestion::list(link),
        View::Model => ModelQuestion::list(link),
        View::Papers => PapersQuestion::list(link),
    }
}
