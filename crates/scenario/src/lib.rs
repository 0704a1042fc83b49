//! Dengue Lab's catalogue, its links, and the way from a request to its answer.
//!
//! ```
//! use denguelab_scenario::{Analysis, Content, Link, run};
//!
//! let link = Link::parse("model=sir&beta=3/4");
//! let answer = run(Analysis::R0, &link).expect("the link is valid");
//! let Content::R0(numbers) = answer.content else {
//!     panic!("this analysis gives an `R0Answer`");
//! };
//! assert_eq!(numbers.r0, Some(3.0));
//! ```

#[doc(hidden)]
pub mod analyses;
mod cases;
pub mod catalogue;
mod link;
#[doc(hidden)]
pub mod page;
#[doc(hidden)]
pub mod pool;
#[doc(hidden)]
pub mod progress;
mod scenario;
#[doc(hidden)]
pub mod weather;

pub use analyses::curves::{CurvesAnswer, SteadyEntry};
pub use analyses::effective::EffectiveAnswer;
pub use analyses::formula::{FormulaAnswer, MatrixEntry};
pub use analyses::models::{ModelEntry, ModelsAnswer};
pub use analyses::r0::{DiseaseFreeAnswer, R0Answer};
pub use analyses::runs::{OutbreakAnswer, SimulateAnswer};
pub use analyses::scripts::TextAnswer;
pub use analyses::threshold::{SweepAnswer, ThresholdAnswer};
pub use analyses::{Analysis, Answer, Content, Table, run, run_with, run_with_weather};
pub use denguelab_core::limits;
#[doc(hidden)]
pub use link::question;
pub use link::{
    FileSlot, Level, Link, Message, NumberError, View, keys, parse_number, write_number,
};
#[doc(hidden)]
pub use scenario::padded_range;
pub use scenario::{Scenario, Settings};

/// The answer about stochastic runs.
pub mod chance {
    pub use crate::analyses::chance::{
        BandAnswer, ChanceAnswer, RunAnswer, SINGLE_RUNS, ShareAnswer, USUAL_RUNS,
    };
}

/// The answer about control measures.
pub mod control {
    pub use crate::analyses::control::{
        AloneEntry, ControlAnswer, LaterEntry, MeasureEntry, Needed, RunSummary, SpellEntry,
    };
}

/// Series of cases, and the answers about them.
pub mod data {
    pub use crate::analyses::fit::{EstimateAnswer, FitAnswer, WORKED_EXAMPLE, WhatIfAnswer};
    pub use crate::analyses::series::{
        ChannelAnswer, CompareAnswer, DataAnswer, ModelSeasons, SeasonsAnswer, YearAnswer,
    };
    pub use crate::analyses::wavelets::{CoherenceAnswer, LeadAnswer, WaveletAnswer};
    pub use crate::cases::*;
}

/// The answers about the long run and sensitivity.
pub mod long_run {
    pub use crate::analyses::attractor::AttractorAnswer;
    pub use crate::analyses::bifurcation::{BifurcationAnswer, BifurcationEntry, BranchEntry};
    pub use crate::analyses::equilibria::{EquilibriaAnswer, EquilibriumEntry};
    pub use crate::analyses::map::{MAP_SIZE, MapAnswer, StrainMapAnswer, map_cells};
    pub use crate::analyses::orbits::{OrbitEntry, OrbitsAnswer, SampleEntry, YearlyAnswer};
    pub use crate::analyses::phase::{Arrow, PhaseAnswer, Points, RestingPoint};
    pub use crate::analyses::sensitivity::{Interval, SensitivityAnswer, SobolEntry};
    pub use crate::scenario::{Axis, middles};
}

/// The answers about spread along a line.
pub mod space {
    pub use crate::analyses::fronts::{ProfileAnswer, SpeedsAnswer};
    pub use crate::analyses::wave::{Directions, SpreadAnswer, WaveAnswer, why_no_wave};
}
