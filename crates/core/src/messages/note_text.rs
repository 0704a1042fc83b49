//! The sentence for each [`Note`].

use super::fault_text;
use super::figures::figure;
use super::note::{Difference, Note};
use crate::numerics::year::YEAR;
use denguelab_words::{say, tr};
use std::fmt;

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&sentence(self))
    }
}

// Each text stays on one line, so that a search for a translation's key finds it.
fn sentence(note: &Note) -> String {
    let number = |value: &f64| figure(*value, 6);
    match note {
        // Reading the model's text
        Note::InfectedInferred { strains } => infected_inferred(strains),
        Note::InfectedInDoubt => say!(
            "The equations do not show clearly which compartments are infected. Choose them in the Model view."
        ),
        Note::SharesInferred => say!(
            "No initial value is above 1, so the compartments are read as proportions."
        ),
        Note::PeopleAssumed { names } => say!(
            "The model does not show which population is the people. Cases are counted in `{}`. To choose, add a line such as `group \"People\" : {}`.",
            names.join("`, `"),
            names.join(", ")
        ),
        Note::UnpairedGain { name, driver } => say!(
            "`{name}` has an inflow from `{driver}` that matches no outflow, so it counts as new infections, which changes R₀. Add the line `=> {name}` to confirm that, or `-> {name}` if they only move."
        ),
        Note::BackwardTerm { name } => say!(
            "An inflow or an outflow in the equation of `{name}` is below zero, so R₀ may not be the one that you mean. Write each as a separate term."
        ),
        Note::ShareOfLoss { name } => say!(
            "An inflow of `{name}` is a proportion of its own outflow, so it is read as a smaller outflow. If it is vertical transmission that R₀ should count as new infections, add the line `=> {name}`."
        ),
        Note::BracketsKept => tr!(
            "Some sums in the equations are too long to expand, so their brackets may affect R₀. Check the flows that were found."
        )
        .into(),
        Note::ArrowUnused { line } => say!(
            "The arrow on line {line} has no rate, and the equations give no flow with this source and destination. The line is ignored."
        ),
        Note::NamesRead { readings } => names_read(readings),
        Note::LookAlikes { names: [first, second] } => say!(
            "`{first}` and `{second}` look the same, but each has its own definition, so they are two names. Rename or remove one."
        ),
        Note::PowerOfOwnE => tr!(
            "This model defines `e`, so `e^…` is a power of that value. For the exponential function, write `exp(…)`."
        )
        .into(),

        // Inputs and runs
        Note::OutOfRange { name, value, low, high } => say!(
            "`{name}` is {}, outside its usual range of {} to {}. It is computed as asked.",
            figure(*value, 10),
            number(low),
            number(high)
        ),
        Note::Negative { name, day: 0.0 } => say!(
            "`{name}` starts below zero, but no population can be negative."
        ),
        Note::Negative { name, day } => say!(
            "`{name}` goes negative on day {}. It is computed as asked, but no population can be below zero.",
            figure(*day, 4)
        ),
        Note::TallyEnded { name, day, fault } => {
            fault_text::tally_ended(name, &number(day), fault.as_ref())
        }
        Note::OutputUndefined { name, day, fault } => {
            fault_text::undefined_output(name, &number(day), fault.as_ref())
        }
        Note::Extinct { strain, day, size } => say!(
            "Strain {strain} falls below {} on day {} and is treated as extinct. The long-run analysis assumes that it can return, so its result may differ.",
            number(size),
            figure(*day, 4)
        ),

        // R₀
        Note::ImportLeftOut { name, line } => say!(
            "The flow into `{name}` on line {line} brings infection in even when no one is infected. R₀ omits these imported infections."
        ),
        Note::InfectionLeftOut { line } => say!(
            "The new infections on line {line} do not enter an `infected` compartment, so R₀ does not count them."
        ),
        Note::NoNewInfections => say!(
            "No flow is marked as a new infection, so R₀ counts none. Write those flows with `=>`."
        ),
        Note::NotPeriodic { period } => say!(
            "The rates do not repeat every {0} days, although the `period` line says so. R₀ assumes that the first {0} days repeat for ever.",
            number(period)
        ),
        Note::Unsettled { name } => say!(
            "Without disease `{name}` never settles, so it has no disease-free value. R₀ does not depend on it."
        ),
        Note::NegativeWithoutDisease { name } => say!(
            "`{name}` is negative in the disease-free state, so R₀ may have no meaning."
        ),
        Note::Drifting => say!(
            "Without disease a population grows for ever. The R₀ shown is the value that R₀ approaches during that growth."
        ),
        Note::PeopleHeld { total } => say!(
            "Without disease the human population would grow or decrease for ever. R₀ is computed for its starting total, {}.",
            number(total)
        ),
        Note::DiesOut { name, harshest: None } => say!(
            "The population of `{name}` dies out even without the disease, because its births do not replace its deaths. So it transmits no infection."
        ),
        Note::DiesOut { name, harshest: Some(day) } => say!(
            "The population of `{name}` dies out even without the disease, because the season from about day {} kills more than the other seasons replace. So it transmits no infection.",
            day.round()
        ),
        Note::StartDiffers { r0, at_start, cause } => start_differs(*r0, *at_start, cause),
        Note::MeanYear => say!(
            "R₀, the long run and waves use the weather's mean year, repeated every year."
        ),
        Note::OneOffLeftOut => say!(
            "R₀ and the long run omit changes with `t` that do not repeat: those are held as they are on day 0."
        ),
        Note::MeasuresLeftOut => say!(
            "R₀ and the long run are computed without the control measures."
        ),

        // R₀ as a formula
        Note::NoClosedMean => say!(
            "R₀ has no formula here: the rates change with the seasons, and their mean has no closed form."
        ),
        Note::TooManyRoutes => say!(
            "R₀ has no formula here: infection has too many routes for a formula to be useful."
        ),
        Note::UnboundedFormula => say!("R₀ is unbounded at these values, so it has no formula."),
        Note::FormulaUnconfirmed => say!(
            "No formula is shown, since none was found that agrees with the numerical R₀ around these values."
        ),
        Note::NoShortFormula => say!(
            "No closed form of R₀ is short enough to be useful. The entries of the reduced matrix are given instead."
        ),
        Note::StateUnsolved => say!(
            "The state without disease has no closed form, so R₀ has no formula in the parameters alone."
        ),
        Note::FormulaOfBranches => say!(
            "The formula holds while each `if`, `min`, `max` and `abs` takes the branch that it takes now."
        ),
        Note::FormulaForZeros { names } => say!(
            "The formula holds only while these stay at 0: `{}`.",
            names.join("`, `")
        ),
        Note::FormulaAveraged => say!(
            "The formula is for the averaged R₀. The seasonal R₀ has no formula."
        ),

        // Varying an input
        Note::At { name, value, note } => say!("At `{name}` = {}: {note}", figure(*value, 4)),
        Note::Jump { name, value } => say!(
            "R₀ jumps past 1 at `{name}` = {} without ever equalling it.",
            number(value)
        ),
        Note::Gap { name, value, reason } => say!(
            "Part of the range is left out, first at `{name}` = {}. {reason}",
            number(value)
        ),

        // The long run
        Note::Averaged => say!(
            "The seasons are on, so these are the results of the model averaged over its period."
        ),
        Note::OnlyFills { name } => say!(
            "Nothing leaves `{name}`, so there is no equilibrium in which anything still enters it."
        ),
        Note::PeopleDrift => tr!(
            "The human population grows or decreases for ever, so it reaches no equilibrium. Balance its births and deaths to see one."
        )
        .into(),
        Note::NoEquilibrium => say!("The search found no equilibrium."),
        Note::NoEndemicState { strain } => say!(
            "Strain {strain} can invade, but the search found no equilibrium in which it is present. It may grow without bound, or the search may have missed one."
        ),
        Note::OutbreakPasses { strain } => say!(
            "Strain {strain} can cause an outbreak, but the outbreak ends, because susceptible individuals are not replaced."
        ),
        Note::SearchCutShort => say!(
            "The model has too many combinations of empty compartments to search them all, so some equilibria may be missing."
        ),
        Note::BranchLost { name, value } => say!(
            "A branch could not be followed past `{name}` = {}. The part that was found is shown.",
            number(value)
        ),
        Note::OrbitNotFound { strains } => orbit_not_found(strains),
        Note::ReturnsFromNothing { strain: Some(strain) } => say!(
            "On the way to this result, strain {strain} falls far below one case and later returns. In a real population it would be lost, and a shorter run can end with only other strains."
        ),
        Note::ReturnsFromNothing { strain: None } => tr!(
            "On the way to this result, the infection falls far below one case and later returns. In a real population it would be lost, and a shorter run can end without it."
        )
        .into(),
        Note::FirstTwoStrains => say!(
            "The map shows the first two strains, with the others absent."
        ),
        Note::OtherStrainsAbsent { pair: [first, second] } => say!(
            "The map shows strains {first} and {second}, with the others absent."
        ),

        // Control measures
        Note::Delayed { day, averted } if *averted > 0.0 => say!(
            "Some of the cases averted are only delayed until after the run. By day {} the measures avert {}.",
            number(day),
            figure(*averted, 3)
        ),
        Note::Delayed { day, averted } => say!(
            "The cases averted are only delayed until after the run. By day {} there are {} more with the measures than without.",
            number(day),
            figure(-averted, 3)
        ),
        Note::Unfinished { later: None } => tr!(
            "The outbreak is not over when the run ends, so the cases averted are not final."
        )
        .into(),
        Note::Unfinished { later: Some((day, averted)) } => say!(
            "The outbreak is not over when the run ends, so the cases averted are not final. By day {} they are {}.",
            number(day),
            figure(*averted, 3)
        ),
        Note::PutOff { days, averted } if averted.round() < 0.0 => say!(
            "In the model, the averted cases are only delayed until after these dates. With {} more years counted, the number of cases that the measures add is {}.",
            figure(days / YEAR, 2),
            figure(-averted.round(), 3)
        ),
        Note::PutOff { days, averted } => say!(
            "In the model, some of the averted cases are only delayed until after these dates. With {} more years counted, the number averted is {}.",
            figure(days / YEAR, 2),
            figure(averted.round(), 3)
        ),

        // Stochastic runs
        Note::Rounded { name, value } => say!(
            "A stochastic run counts whole individuals, so `{name}` starts at {} and not at {}.",
            value.round(),
            number(value)
        ),
        Note::Integrated { name } => say!(
            "The tally `{name}` is neither a flow nor a proportion or sum of flows, so it adds up its rate and does not count events."
        ),

        // Travelling waves
        Note::SlowChangesHeld => tr!(
            "The wave spreads through the population of day 0. Changes in it that take years, such as the births that reduce immunity, are left out."
        )
        .into(),

        // Fits
        Note::OneStrainFitted { strain } => say!(
            "The outbreak starts with strain {strain} alone, and R₀ is for that strain."
        ),
        Note::OnBound { name, value } => say!(
            "The estimate of `{name}` is at its bound of {}. The data favour a value beyond it, so read it as a limit and not as a measurement.",
            number(value)
        ),
        Note::Undetermined { name } => say!(
            "These data do not determine `{name}`: every value in its range fits about equally well."
        ),
        Note::Confounded { names } => say!(
            "The data cannot distinguish these: `{}`. The others can compensate for a change in one, so set one of them from other information.",
            names.join("`, `")
        ),
        Note::NotCounts => say!(
            "The data are not whole numbers, so a likelihood for counts may give wrong intervals. Least squares may suit them better."
        ),
        Note::Overdispersed { factor } => say!(
            "The data vary {} times as much as Poisson counts would, so these intervals are too narrow. The negative binomial accounts for that.",
            figure(*factor, 2)
        ),
        Note::Misfit { correlation } => say!(
            "The residuals are autocorrelated (neighbours have a correlation of {}), so the model misses part of the pattern and the intervals are too narrow.",
            figure(*correlation, 2)
        ),
        Note::OffScale { ratio } => say!(
            "The fitted curve adds up to {} times the data. Give the model a population of the right size, or take one place and one outbreak from the data.",
            figure(*ratio, 2)
        ),
        Note::Misses { explained } => say!(
            "The curve explains only {}% of the variation in the data, so it does not describe them. Choose a time span with one outbreak, from trough to trough.",
            (100.0 * explained).round()
        ),
        Note::MissesRise => say!(
            "The data rise to a peak and the curve does not, so it does not describe them. Choose a time span with one outbreak, from trough to trough."
        ),
        Note::RiseBelowThreshold => say!(
            "The closest curve needs an R₀ below 1, with which no outbreak grows, so its estimates are impossible. Choose a time span with more of the rise and less of what follows the peak."
        ),
        Note::ImpossibleScale { people } => say!(
            "The closest curve needs a population of at least {} people, so its estimates are impossible. Choose a time span with one outbreak, from trough to trough.",
            figure(*people, 2)
        ),
    }
}

fn orbit_not_found(strains: &[u32]) -> String {
    match strains {
        [] => say!("The search for the periodic orbit with no disease did not converge."),
        [strain] => {
            say!("The search for the periodic orbit with strain {strain} did not converge.")
        }
        [first, second] => say!(
            "The search for the periodic orbit with strain {first} and strain {second} did not converge."
        ),
        _ => {
            let list: Vec<String> = strains
                .iter()
                .map(|strain| say!("strain {strain}"))
                .collect();
            let list = list.join(tr!(" and "));
            say!(
                "The search for the periodic orbit with {} did not converge.",
                list
            )
        }
    }
}

/// `strains` has the names of each strain's compartments.
fn infected_inferred(strains: &[Vec<String>]) -> String {
    let quoted_list = |names: &Vec<String>| {
        let quoted: Vec<String> = names.iter().map(|name| format!("`{name}`")).collect();
        quoted.join(", ")
    };
    let lists: Vec<String> = strains.iter().map(quoted_list).collect();
    if let [only] = &lists[..] {
        return say!(
            "From the equations, the infected compartments are {only}. To choose others, add an `infected` line."
        );
    }
    say!(
        "From the equations, there are {} strains: {}. To choose others, add `infected` lines.",
        lists.len(),
        lists.join("; ")
    )
}

fn names_read(readings: &[(String, String)]) -> String {
    let list: Vec<String> = readings
        .iter()
        .map(|(written, reading)| format!("`{written}` → `{reading}`"))
        .collect();
    say!(
        "No line defines these words, so they are read as other names: {}.",
        list.join(", ")
    )
}

fn start_differs(r0: f64, at_start: f64, cause: &Difference) -> String {
    let figure_or_infinity = |number: f64| {
        if number.is_finite() {
            figure(number, 3)
        } else {
            "∞".into()
        }
    };
    let r0 = figure_or_infinity(r0);
    let at_start = figure_or_infinity(at_start);
    match cause {
        Difference::Season => say!(
            "On day 0 the reproduction number is {at_start}. R₀ is {r0}, because it covers all the seasons and not only day 0."
        ),
        Difference::Population {
            name,
            start,
            settled,
        } => say!(
            "On day 0 the reproduction number is {at_start}, but R₀ is {r0}. They differ because `{name}` starts at {} and without disease would settle at {}.",
            figure(*start, 3),
            figure(*settled, 3)
        ),
    }
}
