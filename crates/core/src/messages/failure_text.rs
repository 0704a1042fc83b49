//! The sentence for each [`Failure`].

use super::failure::Failure;
use super::fault_text;
use super::figures::figure;
use super::subjects::{counted, goal, refusal};
use crate::limits;
use denguelab_words::{say, tr};
use std::fmt;

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&sentence(self))
    }
}

// Each text stays on one line, so that a search for a translation's key finds it.
fn sentence(failure: &Failure) -> String {
    let number = |value: &f64| figure(*value, 6);
    let longest = limits::DAYS;
    match failure {
        // Inputs
        Failure::UndefinedValue { name, fault } => {
            fault_text::undefined_value(name, fault.as_ref())
        }
        Failure::BadPeriod(days) => say!(
            "The `period` is {} days; it must be above 0 and within the limit of {longest}.",
            number(days)
        ),
        Failure::BadDays(days) => say!(
            "`days` is {}; a run must last more than 0 days and stay within the limit of {longest}.",
            figure(*days, 12)
        ),
        Failure::BadStep(step) => say!("`step` is {}; it must be above 0.", number(step)),
        Failure::BadTimes => {
            say!("The output times must start at 0 or later and must not decrease.")
        }
        Failure::BadRange { from, to } => say!(
            "The range from {} to {} does not go from a lower number to a higher one.",
            number(from),
            number(to)
        ),
        Failure::BadMeasure { name, reason } => bad_measure(name, reason),
        Failure::TooMany { what, limit } => too_many(what, *limit),
        Failure::TooManyRows { rows, limit } => say!(
            "The run would have {} rows, past the limit of {limit}. Use a longer `step` or fewer `days`.",
            figure(*rows, 9)
        ),

        // Runs
        Failure::UndefinedRate { name, day, fault } => {
            fault_text::undefined_rate(name, &number(day), fault.as_ref())
        }
        Failure::UndefinedEverywhere(fault) => fault_text::undefined_everywhere(fault),
        Failure::BlowUp { name, day } => say!(
            "The run blows up near day {}: `{name}` changes without bound. Check its flows, or end the run earlier.",
            number(day)
        ),
        Failure::NegativeRate { line, day } => say!(
            "The run fails on day {}. The flow on line {line} has a negative rate, so check the signs of its parameters.",
            number(day)
        ),
        Failure::TooManySwitches => say!(
            "The rates switch more often than the limit of {} times in a run. Use fewer `days`.",
            limits::SWITCHES
        ),
        Failure::TooMuchWork { day } => say!(
            "The solver reached its limit of work on day {}, because the model changes very fast for a run this long. Use fewer `days`.",
            number(day)
        ),
        Failure::Stalled { day } => say!(
            "The solver cannot get past day {}, because some rate is far too fast. Look for a value that is very large or very small.",
            figure((1e6 * day).round() / 1e6, 6)
        ),

        // R₀ and the long run
        Failure::NoInfected => {
            say!("This model has no R₀, because no compartment is declared `infected`.")
        }
        Failure::InfectedInDoubt => {
            say!("There is no R₀ until the infected compartments are chosen (`model.infected`).")
        }
        Failure::NoPeriod => say!(
            "This model has no R₀, because its rates change with `t` and it has no `period` line. If they repeat every year, add `period 365`."
        ),
        Failure::Unsettled { name } => say!(
            "There is no R₀, because without disease `{name}` settles to neither a steady value nor a repeating cycle. Check that births and deaths can balance."
        ),
        Failure::UndefinedWithoutDisease { fault } => {
            fault_text::undefined_without_disease(fault.as_ref())
        }
        Failure::DiesOut { name } => say!(
            "There is no R₀, because the population of `{name}` dies out even without the disease. Check that births replace deaths."
        ),
        Failure::NegativeInfection => say!(
            "There is no R₀, because a flow of new infections is negative. Check the signs of its parameters."
        ),
        Failure::NoSlope { line } => say!(
            "There is no R₀, because the flow on line {line} has no finite slope when no one is infected."
        ),
        Failure::NoSeasons => {
            say!("This scenario has no seasons: none of its rates changes with time.")
        }
        Failure::NeverSteady => say!(
            "This model has no long-run behaviour, because its rates change with `t` and it has no `period` line. If they repeat every year, add `period 365`."
        ),

        // Travelling waves
        Failure::NoSpace => say!(
            "Nothing moves in this model, because it has no `diffuse` line. Add one such as `diffuse I : 0.1`, in km² a day."
        ),
        Failure::BadMovement { name } => say!(
            "The diffusivity of `{name}` must be a number that is 0 or more, and its velocity must be a number."
        ),
        Failure::NoHealthyPlace { name } => {
            say!("There is no disease-free state to spread into, because `{name}` never settles.")
        }
        Failure::GridTooLarge { cells, limit } => say!(
            "The grid would have {} cells, past the limit of {} for this model. Use longer cells or fewer days.",
            figure(*cells, 3),
            limit.floor()
        ),
        Failure::WaveTooLong { cells, steps } => say!(
            "The wave would take {} steps on {} cells, past the limit of work. Use longer cells or fewer days.",
            figure(*steps, 3),
            figure(*cells, 3)
        ),
        Failure::NoFixedFront => say!(
            "With seasons a front changes during the year, so it has no fixed profile. Switch the seasons off to see one."
        ),
        Failure::TooSlow { least } => say!(
            "No front is slower than {} km a day. The first few cases ahead of it would spread faster, so a slower profile would have to go below zero.",
            figure(*least, 4)
        ),

        // Stochastic runs
        Failure::NoHeadCounts => say!(
            "A stochastic run needs individuals, and this model has only proportions of a population of no given size. Use a model with numbers of individuals."
        ),
        Failure::BadHeadCount { name, day } => say!(
            "On day {} `{name}` is not a number of individuals from 0 to the limit of {}, so a stochastic run is not possible.",
            number(day),
            number(&limits::INDIVIDUALS)
        ),
        Failure::TooManyEvents { day } => say!(
            "A stochastic run reached the limit of {} events and leaps on day {}, because some flow is very fast. Use fewer `days`.",
            limits::EVENTS,
            number(day)
        ),

        // Fits
        Failure::NothingToEstimate => {
            say!("Nothing is chosen to be estimated. Choose at least one parameter.")
        }
        Failure::TooFewRows { rows, needed } => {
            say!("This fit needs at least {needed} values, and the data have {rows}.")
        }
        Failure::NegativeCounts => {
            say!("The data have values below zero, which cannot be counts. Use least squares.")
        }
        Failure::NoFit => say!(
            "The model has no value at some of the data's times, for any starting point that was tried."
        ),

        // Any analysis
        Failure::NoConvergence(what) => no_convergence(what),
        Failure::HandedOver => tr!("Computing…").into(),
    }
}

// The last arm of each function below is for a failure that a caller made with words of its own.

fn too_many(what: &str, limit: usize) -> String {
    match what {
        counted::MEASURES => say!("There are more control measures than the limit of {limit}."),
        counted::RUNS => say!("There are more runs with this many rows than the limit of {limit}."),
        counted::ESTIMATES => say!("There are more inputs to estimate than the limit of {limit}."),
        counted::FIT_ROWS => say!("There are more rows to fit than the limit of {limit}."),
        counted::SOBOL_INPUTS => {
            say!("There are more inputs for Sobol indices than the limit of {limit}.")
        }
        _ => say!("There are more {what} than the limit of {limit}."),
    }
}

fn no_convergence(what: &str) -> String {
    match what {
        goal::EIGENVALUES => {
            say!("The search for eigenvalues did not converge. Try less extreme values.")
        }
        goal::R0 => say!("The search for R₀ did not converge. Try less extreme values."),
        goal::SEASONAL_R0 => {
            say!("The search for the seasonal R₀ did not converge. Try less extreme values.")
        }
        goal::THRESHOLD => say!(
            "The search for the value at which R₀ = 1 did not converge. Try less extreme values."
        ),
        goal::STRENGTH => say!(
            "The search for the strength of a measure did not converge. Try less extreme values."
        ),
        goal::LONG_RUN => {
            say!("The search for the long run did not converge. Try less extreme values.")
        }
        goal::SEASONAL_MEAN => say!(
            "The search for the mean of the seasons did not converge. Try less extreme values."
        ),
        goal::WAVE => say!("The search for the wave did not converge. Try less extreme values."),
        goal::FRONT => say!("The search for the front did not converge. Try less extreme values."),
        _ => say!("The search for {what} did not converge. Try less extreme values."),
    }
}

fn bad_measure(name: &str, reason: &str) -> String {
    match reason {
        refusal::BAD_SHARE => {
            say!("The measure `{name}` cannot be used: its share must be from 0 to 1.")
        }
        refusal::BAD_SIZE => {
            say!("The measure `{name}` cannot be used: its size must be a number from 0 up.")
        }
        refusal::BAD_START => say!(
            "The measure `{name}` cannot be used: it must start at a level that is a number, or on a day of the longest run."
        ),
        refusal::BAD_END => {
            say!("The measure `{name}` cannot be used: it must end after it starts.")
        }
        refusal::TOO_FREQUENT => {
            say!("The measure `{name}` cannot be used: it can repeat at most ten times a day.")
        }
        refusal::BAD_TIMES => say!(
            "The measure `{name}` cannot be used: its number of times must be a whole number from 1, and needs the days between them."
        ),
        refusal::ENDLESS_SCALING => {
            say!("The measure `{name}` cannot be used: a scaling that repeats must have an end.")
        }
        refusal::MOVE_TO_SOURCE => say!(
            "The measure `{name}` cannot be used: it moves individuals to where they are already."
        ),
        _ => say!("The measure `{name}` cannot be used: {reason}."),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_words::{adopt, pack};

    /// Each failure with a text field, and that text.
    fn failures() -> Vec<(Failure, &'static str)> {
        let mut failures = Vec::new();
        for what in [
            counted::MEASURES,
            counted::RUNS,
            counted::ESTIMATES,
            counted::FIT_ROWS,
            counted::SOBOL_INPUTS,
        ] {
            failures.push((Failure::TooMany { what, limit: 7 }, what));
        }
        for what in [
            goal::EIGENVALUES,
            goal::R0,
            goal::SEASONAL_R0,
            goal::THRESHOLD,
            goal::STRENGTH,
            goal::LONG_RUN,
            goal::SEASONAL_MEAN,
            goal::WAVE,
            goal::FRONT,
        ] {
            failures.push((Failure::NoConvergence(what), what));
        }
        for reason in [
            refusal::BAD_SHARE,
            refusal::BAD_SIZE,
            refusal::BAD_START,
            refusal::BAD_END,
            refusal::TOO_FREQUENT,
            refusal::BAD_TIMES,
            refusal::ENDLESS_SCALING,
            refusal::MOVE_TO_SOURCE,
        ] {
            let name = "spraying".into();
            failures.push((Failure::BadMeasure { name, reason }, reason));
        }
        failures
    }

    #[test]
    fn each_subject_has_a_whole_sentence_that_names_it() {
        let frames = [
            "There are more {what} than the limit of {limit}.",
            "The search for {what} did not converge. Try less extreme values.",
            "The measure `{name}` cannot be used: {reason}.",
        ];
        adopt("es", ",.", pack(frames.map(|frame| (frame, "a frame"))));
        for (failure, subject) in failures() {
            assert!(failure.to_string().contains(subject), "{failure:?}");
        }
        assert_eq!(Failure::NoConvergence("a root").to_string(), "a frame");
    }
}
