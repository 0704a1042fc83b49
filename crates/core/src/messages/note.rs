//! What an answer needs to be read with, and the words for it.

use super::figures::figure;
use super::undefined::{Fault, because};
use denguelab_words::{say, tr};
use std::fmt;

/// Why the number on day 0 is not R₀.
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
    ImportLeftOut {
        name: String,
        line: usize,
    },
    InfectionLeftOut {
        line: usize,
    },
    NotPeriodic {
        period: f64,
    },
    Unsettled {
        name: String,
    },
    NegativeWithoutDisease {
        name: String,
    },
    /// The results are those of the model averaged over its period.
    Averaged,
    OnlyFills {
        name: String,
    },
    OneOffLeftOut,
    MeasuresLeftOut,
    /// A chance run starts from whole numbers.
    Rounded {
        name: String,
        value: f64,
    },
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
    /// Even the lowest scale that fits stands for a population of so many, which is more than there are.
    ImpossibleScale {
        people: f64,
    },
    /// Cases that a what-if averts within the data come after them: `days` later, only `averted` are averted.
    PutOff {
        days: f64,
        averted: f64,
    },
    Drifting,
    NoNewInfections,
    NoEquilibrium,
    NoEndemicState {
        strain: u32,
    },
    SearchCutShort,
    BranchLost {
        name: String,
        value: f64,
    },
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
    /// The people would grow or dwindle for ever, so R₀ is that of their starting total.
    PeopleHeld {
        total: f64,
    },
    /// So the long run has no equilibrium that holds them.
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
    /// Cases that measures avert within the run come after it: by `day`, only `averted` are averted.
    Delayed {
        day: f64,
        averted: f64,
    },
    /// Cases still come when the run ends. `later` is a later day, with the cases averted by then.
    Unfinished {
        later: Option<(f64, f64)>,
    },
    /// In chance runs this tally follows no flow, so it adds up its rate.
    Integrated {
        name: String,
    },
    /// A note that holds at this value of the varied input, and not at the scenario's own.
    At {
        name: String,
        value: f64,
        note: Box<Note>,
    },
    /// The text has equations and no `infected` line. These are the compartments of each strain.
    InfectedInferred {
        strains: Vec<Vec<String>>,
    },
    SharesInferred,
    /// An equation's gain that is in proportion to an infected compartment, and that no loss matches.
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
    /// Why R₀ has no formula, or none of the parameters alone.
    NoClosedMean,
    TooManyRoutes,
    UnboundedFormula,
    FormulaUnconfirmed,
    NoShortFormula,
    StateUnsolved,
    /// What a formula assumes.
    FormulaOfBranches,
    FormulaForZeros {
        names: Vec<String>,
    },
    FormulaAveraged,
    /// A strain that lasts in the long run all but vanishes on the way. It is named if there are several.
    ReturnsFromNothing {
        strain: Option<u32>,
    },
    /// An infected compartment's gain is taken as a share of its loss, though it may be those who are born infected.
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
    /// `e^x` in a model that has an `e` of its own.
    PowerOfOwnE,
    /// The model does not show which population is the people, so these compartments are taken for them.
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

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = |value: &f64| figure(*value, 6);
        match self {
            Self::OutOfRange { name, value, low, high } => f.write_str(&say!("`{name}` is {}, outside its usual range of {} to {}. It is computed as asked.",
                figure(*value, 10),
                number(low),
                number(high)
            )),
            Self::Negative { name, day: 0.0 } => f.write_str(&say!("`{name}` starts below zero, which no population can be.")),
            Self::Negative { name, day } => {
                f.write_str(&say!("`{name}` goes negative on day {}. It is computed as asked, but no population can be below zero.",
                    figure(*day, 4)
                ))
            }
            Self::TallyEnded { name, day, fault: None } => {
                f.write_str(&say!("The tally `{name}` overflows on day {} and ends there. The rest of the run goes on.",
                    number(day)
                ))
            }
            Self::TallyEnded { name, day, fault } => {
                f.write_str(&say!("The tally `{name}` ends on day {}{}. The rest of the run goes on.",
                    number(day),
                    because(fault.as_ref())
                ))
            }
            Self::OutputUndefined { name, day, fault } => {
                f.write_str(&say!("The output `{name}` has no value on day {}{}.", number(day), because(fault.as_ref())))
            }
            Self::Extinct { strain, day, size } => {
                f.write_str(&say!("Strain {strain} falls below {} on day {} and is taken as extinct. The long run assumes that it can return, so its result may differ.",
                    number(size),
                    figure(*day, 4)
                ))
            }
            Self::ImportLeftOut { name, line } => {
                f.write_str(&say!("The flow into `{name}` on line {line} brings infection in even when no one is infected. R₀ leaves that import out."
                ))
            }
            Self::InfectionLeftOut { line } => {
                f.write_str(&say!("The new infections on line {line} do not enter an `infected` compartment, so R₀ does not count them."
                ))
            }
            Self::NotPeriodic { period } => f.write_str(&say!("The rates do not repeat every {0} days, as the `period` line says. R₀ is that of the first {0} days repeated for ever.",
                number(period)
            )),
            Self::Unsettled { name } => f.write_str(&say!("Without disease `{name}` never settles, so it has no disease-free value. R₀ does not depend on it."
            )),
            Self::NegativeWithoutDisease { name } => {
                f.write_str(&say!("`{name}` is negative in the disease-free state, so R₀ may have no meaning."))
            }
            Self::Averaged => {
                f.write_str(&say!("The seasons are on, so these are the results of the model averaged over its period."))
            }
            Self::OnlyFills { name } => {
                f.write_str(&say!("Nothing leaves `{name}`, so there is no equilibrium in which anything still enters it."))
            }
            Self::NoClosedMean => f.write_str(&say!("R₀ has no formula here: the rates follow the seasons in a way whose mean has no closed form.")),
            Self::TooManyRoutes => f.write_str(&say!("R₀ has no formula here: infection has too many routes for one to help.")),
            Self::UnboundedFormula => f.write_str(&say!("R₀ is unbounded at these values, so it has no formula.")),
            Self::FormulaUnconfirmed => f.write_str(&say!("No formula is shown, since none was found that agrees with the numerical R₀ around these values.")),
            Self::NoShortFormula => f.write_str(&say!("No closed form of R₀ is short enough to help. The entries of the reduced matrix are given instead.")),
            Self::StateUnsolved => f.write_str(&say!("The state without disease has no closed form, so R₀ has none of the parameters alone.")),
            Self::FormulaOfBranches => f.write_str(&say!("The formula holds while each `if`, `min`, `max` and `abs` takes the branch that it takes now.")),
            Self::FormulaForZeros { names } => f.write_str(&say!("The formula holds only while these stay at 0: `{}`.", names.join("`, `"))),
            Self::FormulaAveraged => f.write_str(&say!("The formula is that of the averaged R₀. The seasonal R₀ has none.")),
            Self::MeanYear => f.write_str(&say!("R₀, the long run and waves use the weather's mean year, over and over.")),
            Self::OneOffLeftOut => f.write_str(&say!("R₀ and the long run leave out changes with `t` that do not repeat: those are held as they are on day 0."
            )),
            Self::Drifting => f.write_str(&say!("Without disease a population grows for ever. R₀ is the value that it settles to meanwhile."
            )),
            Self::NoNewInfections => {
                f.write_str(&say!("No flow is marked as a new infection, so R₀ counts none. Write those flows with `=>`."))
            }
            Self::MeasuresLeftOut => f.write_str(&say!("R₀ and the long run are those without the control measures.")),
            Self::Rounded { name, value } => f.write_str(&say!("Chance acts on whole individuals, so `{name}` starts at {} and not at {}.",
                value.round(),
                number(value)
            )),
            Self::OnBound { name, value } => f.write_str(&say!("The estimate of `{name}` sits on its bound of {}. The data would take it further, so read it as a limit and not as a measurement.",
                number(value)
            )),
            Self::Undetermined { name } => {
                f.write_str(&say!("These data do not determine `{name}`: every value in its range fits about as well."))
            }
            Self::Confounded { names } => f.write_str(&say!("The data cannot tell these apart: `{}`. A change in one is made up for by the rest, so fix one of them from other knowledge.",
                names.join("`, `")
            )),
            Self::NotCounts => f.write_str(&say!("The data are not whole numbers, so a likelihood for counts may give wrong intervals. Least squares may suit them better."
            )),
            Self::Overdispersed { factor } => f.write_str(&say!("The data vary {} times as much as Poisson counts would, so these intervals are too narrow. The negative binomial allows for that.",
                figure(*factor, 2)
            )),
            Self::Misfit { correlation } => f.write_str(&say!("The residuals come in runs (neighbours have a correlation of {}), so the model misses part of the pattern and the intervals are too narrow.",
                figure(*correlation, 2)
            )),
            Self::OffScale { ratio } => f.write_str(&say!("The fitted curve adds up to {} times the data. Give the model a population of the right size, or take one place and one outbreak from the data.", figure(*ratio, 2))),
            Self::Misses { explained } => f.write_str(&say!("The curve explains only {}% of how the data vary, so it does not describe them. Take a span with one outbreak, from trough to trough.", (100.0 * explained).round())),
            Self::MissesRise => f.write_str(&say!("The data rise to a peak and the curve does not, so it does not describe them. Take a span with one outbreak, from trough to trough.")),
            Self::RiseBelowThreshold => f.write_str(&say!("The closest curve needs an R₀ below 1, with which no outbreak grows, so its estimates are impossible. Take a span that holds more of the rise and less of what follows the peak.")),
            Self::ImpossibleScale { people } => f.write_str(&say!("The closest curve needs a population of at least {} people, so its estimates are impossible. Take a span with one outbreak, from trough to trough.", figure(*people, 2))),
            Self::PutOff { days, averted } if averted.round() < 0.0 => f.write_str(&say!("In the model, the averted cases are only delayed until after these dates. With {} more years counted, the measures add {} cases.", figure(days / 365.0, 2), figure(-averted.round(), 3))),
            Self::PutOff { days, averted } => f.write_str(&say!("In the model, some of the averted cases are only put off until after these dates. With {} more years counted, the number averted is {}.", figure(days / 365.0, 2), figure(averted.round(), 3))),
            Self::NoEquilibrium => f.write_str(&say!("The search found no equilibrium.")),
            Self::NoEndemicState { strain } => f.write_str(&say!("Strain {strain} can invade, yet the search found no equilibrium that holds it. It may grow without bound, or the search may have missed one."
            )),
            Self::SearchCutShort => f.write_str(&say!("The model has too many combinations of empty compartments to search them all, so some equilibria may be missing."
            )),
            Self::BranchLost { name, value } => f.write_str(&say!("A branch could not be followed past `{name}` = {}. What was found of it is shown.",
                number(value)
            )),
            Self::OrbitNotFound { strains } => {
                let list: Vec<String> = strains.iter().map(|strain| say!("strain {strain}")).collect();
                f.write_str(&say!("The search for the periodic orbit with {} did not converge.",
                    if list.is_empty() { tr!("no disease").into() } else { list.join(tr!(" and ")) }
                ))
            }
            Self::InfectedInferred { strains } => {
                let list = |names: &Vec<String>| names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
                let lists: Vec<String> = strains.iter().map(list).collect();
                f.write_str(&match &lists[..] {
                    [only] => say!("From the equations, the infected are {only}. An `infected` line chooses others."),
                    all => say!("From the equations, there are {} strains: {}. `infected` lines choose others.", all.len(), all.join("; ")),
                })
            }
            Self::ReturnsFromNothing { strain: Some(strain) } => f.write_str(&say!("On the way to this result, strain {strain} falls far below one case and later returns. In a real population it would be lost, and a shorter run can end with only other strains.")),
            Self::ReturnsFromNothing { strain: None } => f.write_str(tr!("On the way to this result, the infection falls far below one case and later returns. In a real population it would be lost, and a shorter run can end without it.")),
            Self::ShareOfLoss { name } => f.write_str(&say!("A gain of `{name}` is a share of its own loss, so it is read as a smaller loss. If it is vertical transmission that R₀ should count as new infections, add the line `=> {name}`.")),
            Self::BracketsKept => f.write_str(tr!("Some sums in the equations are too long to multiply out, so their brackets may affect R₀. Check the flows that were found.")),
            Self::ArrowUnused { line } => f.write_str(&say!("The arrow on line {line} has no rate, and the equations give no flow with these ends. The line is ignored.")),
            Self::NamesRead { readings } => {
                let list: Vec<String> = readings.iter().map(|(written, reading)| format!("`{written}` → `{reading}`")).collect();
                f.write_str(&say!("No line defines these words, so they are read as other names: {}.", list.join(", ")))
            }
            Self::LookAlikes { names: [first, second] } => f.write_str(&say!("`{first}` and `{second}` look the same, but each has its own definition, so they are two names. Rename or remove one.")),
            Self::PowerOfOwnE => f.write_str(tr!("This model defines `e`, so `e^…` is a power of that value. For the exponential function, write `exp(…)`.")),
            Self::PeopleAssumed { names } => f.write_str(&say!("The model does not show which population is the people. Cases are counted in `{}`. To choose, add a line such as `group \"People\" : {}`.", names.join("`, `"), names.join(", "))),
            Self::SharesInferred => f.write_str(&say!("No initial value is above 1, so the compartments are taken for shares.")),
            Self::UnpairedGain { name, driver } => f.write_str(&say!("`{name}` has a gain from `{driver}` that matches no loss, so it counts as new infections, which changes R₀. Add the line `=> {name}` to confirm that, or `-> {name}` if they only move.")),
            Self::BackwardTerm { name } => f.write_str(&say!("A gain or a loss in the equation of `{name}` is below zero, so R₀ may not be the one that you mean. Write each as a term of its own.")),
            Self::OtherStrainsAbsent { pair: [first, second] } => f.write_str(&say!("The map is that of strains {first} and {second}, with the others absent.")),
            Self::OneStrainFitted { strain } => f.write_str(&say!("The outbreak starts with strain {strain} alone, and R₀ is that strain's.")),
            Self::FirstTwoStrains => f.write_str(&say!("The map is that of the first two strains, with the others absent.")),
            Self::Jump { name, value } => {
                f.write_str(&say!("R₀ jumps past 1 at `{name}` = {} without ever equalling it.", number(value)))
            }
            Self::Gap { name, value, reason } => {
                f.write_str(&say!("Part of the range is left out, first at `{name}` = {}. {reason}", number(value)))
            }
            Self::PeopleHeld { total } => f.write_str(&say!("Without disease the people would grow or dwindle for ever. R₀ is that of their starting total, {}.",
                number(total)
            )),
            Self::DiesOut { name, harshest: None } => f.write_str(&say!("The population of `{name}` dies out even without the disease, because its births do not make up for its deaths. So it passes nothing on."
            )),
            Self::DiesOut { name, harshest: Some(day) } => f.write_str(&say!("The population of `{name}` dies out even without the disease, because the season from about day {} kills more than the rest brings back. So it passes nothing on.",
                day.round()
            )),
            Self::StartDiffers { r0, at_start, cause } => {
                let why = match cause {
                    Difference::Season => tr!("day 0 is only one day of the seasons").into(),
                    Difference::Population { name, start, settled } => say!("`{name}` starts at {} and without disease would settle at {}", figure(*start, 3), figure(*settled, 3)),
                };
                let [at_start, r0] = [at_start, r0].map(|own| if own.is_finite() { figure(*own, 3) } else { "∞".into() });
                f.write_str(&say!("On day 0 the number is {at_start} and not the {r0} of R₀, because {why}."))
            }
            Self::Delayed { day, averted } if *averted > 0.0 => f.write_str(&say!("Some of the cases averted are only put off until after the run. By day {} the measures avert {}.",
                number(day),
                figure(*averted, 3)
            )),
            Self::Delayed { day, averted } => f.write_str(&say!("The cases averted are only put off until after the run. By day {} there are {} more with the measures than without.",
                number(day),
                figure(-averted, 3)
            )),
            Self::Unfinished { later: None } => f.write_str(tr!("The outbreak is not over when the run ends, so the cases averted are not final.")),
            Self::Unfinished { later: Some((day, averted)) } => f.write_str(&say!("The outbreak is not over when the run ends, so the cases averted are not final. By day {} they are {}.",
                number(day),
                figure(*averted, 3)
            )),
            Self::Integrated { name } => f.write_str(&say!("The tally `{name}` is no flow, nor a share or sum of flows, so it adds up its rate and does not count events."
            )),
            Self::At { name, value, note } => f.write_str(&say!("At `{name}` = {}: {note}", figure(*value, 4))),
            Self::PeopleDrift => f.write_str(tr!("The people grow or dwindle for ever, so they reach no equilibrium. Balance their births and deaths to see one.")),
            Self::SlowChangesHeld => f.write_str(tr!("The wave meets the population of day 0. Changes in it that take years, such as the births that wear immunity down, are left out.")),
            Self::OutbreakPasses { strain } => f.write_str(&say!("Strain {strain} can cause an outbreak, but it passes, because nothing renews the susceptible.")),
        }
    }
}
