//! Warnings and remarks that come with an answer.

use super::fault::Fault;

/// Why the effective reproduction number on day 0 is not R₀.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Difference {
    /// Day 0 is not a typical day of the seasons.
    Season,
    /// This compartment starts far from where it would settle without disease.
    Population {
        name: String,
        start: f64,
        settled: f64,
    },
}

/// A warning or a remark about an answer. It displays as a sentence in the reader's language.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Note {
    OutOfRange {
        name: String,
        value: f64,
        low: f64,
        high: f64,
    },
    Negative {
        name: String,
        day: f64,
    },
    /// A tally has no finite value from this day on.
    TallyEnded {
        name: String,
        day: f64,
        fault: Option<Fault>,
    },
    OutputUndefined {
        name: String,
        day: f64,
        fault: Option<Fault>,
    },
    /// The strain became too small for a floating-point number to follow.
    Extinct {
        strain: u32,
        day: f64,
        size: f64,
    },
    /// R₀ leaves out a flow that brings infection in from outside.
    ImportLeftOut {
        name: String,
        line: usize,
    },
    /// The new infections on this line enter no infected compartment.
    InfectionLeftOut {
        line: usize,
    },
    /// The rates do not repeat with the declared period.
    NotPeriodic {
        period: f64,
    },
    /// Without disease this compartment never settles, but R₀ does not depend on it.
    Unsettled {
        name: String,
    },
    NegativeWithoutDisease {
        name: String,
    },
    /// The results are those of the model averaged over its period.
    Averaged,
    /// Nothing leaves this compartment.
    OnlyFills {
        name: String,
    },
    OneOffLeftOut,
    MeasuresLeftOut,
    /// A stochastic run starts from whole numbers.
    Rounded {
        name: String,
        value: f64,
    },
    /// An estimate lies on a bound of its range.
    OnBound {
        name: String,
        value: f64,
    },
    /// The data leave this estimate anywhere in its range.
    Undetermined {
        name: String,
    },
    /// A change in one of these estimates can be made up for by the others.
    Confounded {
        names: Vec<String>,
    },
    NotCounts,
    /// The data scatter more than a Poisson likelihood allows, by this factor in the variance.
    Overdispersed {
        factor: f64,
    },
    /// Neighbouring residuals have this correlation.
    Misfit {
        correlation: f64,
    },
    /// The fitted curve adds up to this multiple of the data, which is far from 1.
    OffScale {
        ratio: f64,
    },
    /// The fitted curve explains only this share of the data's variance.
    Misses {
        explained: f64,
    },
    /// The data rise to a peak, and the fitted curve does not.
    MissesRise,
    /// The data rise to a peak, which a constant model cannot do with this R₀.
    RiseBelowThreshold,
    /// Even the lowest scale that fits stands for a population of so many, which is more than there
    /// are.
    ImpossibleScale {
        people: f64,
    },
    /// Cases that a what-if averts within the data come after them: `days` later, only `averted`
    /// are averted.
    PutOff {
        days: f64,
        averted: f64,
    },
    /// Without disease a population grows for ever.
    Drifting,
    NoNewInfections,
    NoEquilibrium,
    NoEndemicState {
        strain: u32,
    },
    /// Some equilibria may be missing.
    SearchCutShort,
    /// Continuation could not follow a branch past this value.
    BranchLost {
        name: String,
        value: f64,
    },
    /// The search for the periodic orbit with these strains did not converge.
    OrbitNotFound {
        strains: Vec<u32>,
    },
    FirstTwoStrains,
    /// R₀ passes 1 by a jump at this value of the varied input.
    Jump {
        name: String,
        value: f64,
    },
    /// There is no R₀ at this value of the varied input, and perhaps at others.
    Gap {
        name: String,
        value: f64,
        reason: String,
    },
    /// The people would grow or shrink for ever, so R₀ is that of their starting total.
    PeopleHeld {
        total: f64,
    },
    /// The people grow or shrink for ever, so no equilibrium holds them.
    PeopleDrift,
    /// A wave meets the population of day 0, so changes that take years are switched off.
    SlowChangesHeld,
    /// The strain can invade, but nothing renews those that it infects.
    OutbreakPasses {
        strain: u32,
    },
    /// A population dies out without the disease. With seasons it loses most on the day `harshest`.
    DiesOut {
        name: String,
        harshest: Option<f64>,
    },
    /// R₀ says little about the start of the run.
    StartDiffers {
        r0: f64,
        at_start: f64,
        cause: Difference,
    },
    /// Cases that measures avert within the run come after it: by `day`, only `averted` are
    /// averted.
    Delayed {
        day: f64,
        averted: f64,
    },
    /// Cases still come when the run ends. `later` is a later day, with the cases averted by then.
    Unfinished {
        later: Option<(f64, f64)>,
    },
    /// In stochastic runs this tally follows no flow, so it adds up its rate.
    Integrated {
        name: String,
    },
    /// A note that holds at this value of the varied input, and not at the scenario's.
    At {
        name: String,
        value: f64,
        note: Box<Note>,
    },
    /// The text has equations and no `infected` line. These are the compartments of each strain.
    InfectedInferred {
        strains: Vec<Vec<String>>,
    },
    /// The text says `infected unknown`, and its equations leave them in doubt.
    InfectedInDoubt,
    /// No initial value is above 1, so the compartments are taken to be shares.
    SharesInferred,
    /// An equation's gain that is in proportion to an infected compartment, and that no loss
    /// matches.
    UnpairedGain {
        name: String,
        driver: String,
    },
    /// A term of this infected compartment's equation has the other sign than it seems to.
    BackwardTerm {
        name: String,
    },
    /// The map is of these two strains.
    OtherStrainsAbsent {
        pair: [u32; 2],
    },
    /// The fit's outbreak starts with this strain alone.
    OneStrainFitted {
        strain: u32,
    },
    /// Weather is taken as its mean year.
    MeanYear,
    /// R₀ has no formula, because the mean of a seasonal rate has no closed form.
    NoClosedMean,
    TooManyRoutes,
    UnboundedFormula,
    FormulaUnconfirmed,
    /// The closed form of R₀ is too long to help.
    NoShortFormula,
    /// The disease-free state has no closed form.
    StateUnsolved,
    /// The formula assumes that each `if`, `min`, `max` and `abs` keeps its present branch.
    FormulaOfBranches,
    /// The formula holds only while these parameters stay at 0.
    FormulaForZeros {
        names: Vec<String>,
    },
    FormulaAveraged,
    /// A strain that lasts in the long run all but vanishes on the way. It is named if there are
    /// several.
    ReturnsFromNothing {
        strain: Option<u32>,
    },
    /// An infected compartment's gain is taken as a share of its loss, though it may be those who
    /// are born infected.
    ShareOfLoss {
        name: String,
    },
    /// Some sum in the equations is too long to be multiplied out.
    BracketsKept,
    /// An arrow without a rate that chooses among no flows.
    ArrowUnused {
        line: usize,
    },
    /// Each word that no line declares, with what it was read as.
    NamesRead {
        readings: Vec<(String, String)>,
    },
    /// Two names that are declared apart and look the same.
    LookAlikes {
        names: [String; 2],
    },
    /// `e^x` in a model that defines `e`.
    PowerOfOwnE,
    /// The model does not show which population is the people, so these compartments are taken for
    /// them.
    PeopleAssumed {
        names: Vec<String>,
    },
}

impl Note {
    /// Adds each of `new` that is not among `notes` already.
    pub fn merge(notes: &mut Vec<Self>, new: impl IntoIterator<Item = Self>) {
        for note in new {
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
    }

    /// Whether the scenario or the model may be at fault, rather than only in need of a remark.
    pub fn is_warning(&self) -> bool {
        if let Self::At { note, .. } = self {
            return note.is_warning();
        }
        !matches!(
            self,
            Self::Averaged
                | Self::OneOffLeftOut
                | Self::MeanYear
                | Self::NoClosedMean
                | Self::TooManyRoutes
                | Self::UnboundedFormula
                | Self::FormulaUnconfirmed
                | Self::NoShortFormula
                | Self::StateUnsolved
                | Self::FormulaOfBranches
                | Self::FormulaForZeros { .. }
                | Self::FormulaAveraged
                | Self::MeasuresLeftOut
                | Self::Misfit { .. }
                | Self::Drifting
                | Self::OnlyFills { .. }
                | Self::FirstTwoStrains
                | Self::OtherStrainsAbsent { .. }
                | Self::OneStrainFitted { .. }
                | Self::InfectedInferred { .. }
                | Self::SharesInferred
                | Self::ReturnsFromNothing { .. }
                | Self::ShareOfLoss { .. }
                | Self::NamesRead { .. }
                | Self::PeopleAssumed { .. }
                | Self::Extinct { .. }
                | Self::ImportLeftOut { .. }
                | Self::Unsettled { .. }
                | Self::Jump { .. }
                | Self::Gap { .. }
                | Self::PeopleHeld { .. }
                | Self::PeopleDrift
                | Self::DiesOut { .. }
                | Self::StartDiffers { .. }
                | Self::Delayed { .. }
                | Self::Unfinished { .. }
                | Self::Integrated { .. }
                | Self::SlowChangesHeld
                | Self::OutbreakPasses { .. }
        )
    }
}
