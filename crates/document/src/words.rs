//! The sentences that say what a result means.

use crate::format::{self, DAYS_A_YEAR, number, percent};
use denguelab_scenario::page::{Headline, NamedRun, OutbreakPicture, RunPicture, Verdict};
use denguelab_words::{say, tr};

/// A verdict on R₀, and a sentence that explains the number.
pub fn headline(headline: &Headline) -> (&'static str, String) {
    let Headline {
        r0,
        person_to_person,
        ..
    } = *headline;
    let verdict = match headline.verdict {
        Verdict::Unbounded => {
            return (
                tr!("Unbounded."),
                tr!("Infection persists here even with no new infections, so reducing bites is not enough to end it.")
                    .into(),
            );
        }
        Verdict::OnThreshold => {
            tr!("Exactly at the threshold: a few cases neither increase nor decrease.")
        }
        Verdict::DiesOut => tr!("Below 1: a few cases die out by themselves."),
        Verdict::Grows => tr!("Above 1: a few cases can grow into an outbreak."),
        Verdict::HeldBack => {
            tr!("Below 1 on day 0: for now, a few cases cannot grow into an outbreak.")
        }
        Verdict::Postponed => {
            tr!("Below 1 on day 0, but not permanently: the outbreak comes later.")
        }
        Verdict::GrowsAtFirst => {
            tr!("Above 1 on day 0: a few cases can grow at first, though not in the long run.")
        }
        Verdict::NeverRises => {
            tr!(
                "Above 1: a few cases could grow, but in this run infection never rises above its initial level."
            )
        }
        Verdict::Persists => {
            tr!(
                "Below 1, but infection does not simply die out in this run: R₀ alone does not explain the result."
            )
        }
    };
    if let Some((_, reason)) = &headline.at_start {
        return (verdict, reason.clone());
    }
    let people = format::reproduction(person_to_person);
    let meaning = match person_to_person {
        _ if (person_to_person - r0).abs() <= 1e-6 * r0 => {
            say!("In a population free of the disease, each case leads to {people} more.")
        }
        f64::INFINITY => tr!("Infection can persist without passing through people.").into(),
        0.0 => {
            tr!("R₀ is the number of new infections that each infection causes in a population free of the disease.").into()
        }
        _ => say!(
            "R₀ counts one generation, such as person to mosquito, and shows whether infection can spread. From person to person, each case causes {people} more: that number gives the immunity needed."
        ),
    };
    (verdict, meaning)
}

pub fn day(day: f64) -> String {
    if day > 3.0 * DAYS_A_YEAR {
        say!(
            "day {} (year {})",
            number(day, 2),
            (day / DAYS_A_YEAR).ceil()
        )
    } else {
        say!("day {}", number(day, 2))
    }
}

/// An amount of the first group: a share of them, or a number.
pub fn people(amount: f64, proportions: bool) -> String {
    if proportions {
        percent(amount)
    } else {
        number(amount, 3)
    }
}

/// How infection peaks, if the model has people to infect.
pub fn peak(run: &RunPicture, days: f64, proportions: bool) -> Option<String> {
    let (peak_day, amount) = run.peak?;
    if amount <= 0.0 {
        return Some(tr!("No one is infected at any time.").into());
    }
    let infected = if proportions {
        say!("{} of people", percent(amount))
    } else if number(amount, 3) == "1" {
        tr!("1 person").into()
    } else {
        say!("{} people", number(amount, 3))
    };
    Some(if peak_day == 0.0 {
        say!("Infection never rises above its initial level of {infected}.")
    } else if let Some(first_day) = run.plateau {
        say!(
            "Infection stays almost constant from {}, with {infected} infected.",
            day(first_day)
        )
    } else if peak_day >= days * (1.0 - 1e-6) {
        say!("Infection is still rising when the run ends, with {infected} infected.")
    } else {
        say!(
            "Infection peaks on {}, with {infected} infected at once.",
            day(peak_day)
        )
    })
}

/// The peak and the total of a run.
pub fn outbreak(run: &RunPicture, days: f64, proportions: bool) -> String {
    let total = run.total_cases.map(|cases| {
        let span = format::duration(days);
        let share = cases / run.people;
        match share {
            _ if proportions => {
                say!(
                    "{} new cases per 100 people in {span}.",
                    number(100.0 * cases, 3)
                )
            }
            0.001..=1.0 => {
                say!(
                    "{} new cases in {span} ({} of people).",
                    number(cases, 3),
                    percent(share)
                )
            }
            _ => say!("{} new cases in {span}.", number(cases, 3)),
        }
    });
    let sentences: Vec<String> = peak(run, days, proportions)
        .into_iter()
        .chain(total)
        .collect();
    if sentences.is_empty() {
        say!("The model's compartments over {}.", format::duration(days))
    } else {
        sentences.join(" ")
    }
}

/// The cases of a run with its measures and without them.
pub fn cases_with_measures(picture: &OutbreakPicture) -> Option<String> {
    let with = people(picture.run().total_cases?, picture.proportions);
    let without = people(picture.without()?.total_cases?, picture.proportions);
    let span = format::duration(picture.days);
    Some(say!(
        "In {span}, the cases total {with} with the measures, and {without} without them."
    ))
}

/// The lowest and the highest of some named amounts, each as its figure with its name. `None` unless they differ.
pub fn extremes<'a>(
    amounts: impl Iterator<Item = (&'a str, f64)>,
    figure: impl Fn(f64) -> String,
) -> Option<[String; 2]> {
    let mut amounts: Vec<(&str, f64)> = amounts.collect();
    amounts.sort_by(|(_, a), (_, b)| a.total_cmp(b));
    let &(lowest_name, lowest) = amounts.first()?;
    let &(highest_name, highest) = amounts.last()?;
    let low = figure(lowest);
    let high = figure(highest);
    (low != high).then(|| {
        [
            format!("{low} ({lowest_name})"),
            format!("{high} ({highest_name})"),
        ]
    })
}

/// How far apart the peaks of some runs are, if they are.
pub fn compared_peaks<'a>(
    runs: impl IntoIterator<Item = &'a NamedRun>,
    days: f64,
    proportions: bool,
) -> Option<String> {
    let peaks = runs.into_iter().filter_map(|named| {
        let (_, infected) = named.run.peak?;
        Some((named.name.as_str(), infected))
    });
    let [low, high] = extremes(peaks, |amount| people(amount, proportions))?;
    Some(say!(
        "In {}, the highest number of people infected at once ranges from {low} to {high}.",
        format::duration(days)
    ))
}

/// When infection falls below one individual, and what that means for the rest of the run.
pub fn fade(run: &RunPicture) -> Option<String> {
    let (when, trough, strain) = run.fade?;
    let falls = match strain {
        Some(strain) => say!(
            "Strain {strain} falls below one individual on {}.",
            day(when)
        ),
        None => say!("Infection falls below one individual on {}.", day(when)),
    };
    let Some(trough) = trough else {
        return Some(falls);
    };
    let returns = say!(
        "It grows again from {} of an individual, but in a real population it would have died out.",
        number(trough, 2)
    );
    Some(format!("{falls} {returns}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_scenario::Link;
    use denguelab_scenario::page::page;

    fn outbreak_words(link: &str) -> String {
        let picture = page(&Link::parse(link)).outbreak.unwrap();
        outbreak(picture.run(), picture.days, picture.proportions)
    }

    #[test]
    fn a_run_is_told_by_its_shape() {
        assert_eq!(
            outbreak_words("model=sir"),
            "Infection peaks on day 18, with 158 people infected at once. 790 new cases in 200 days (79% of people)."
        );
        assert!(
            outbreak_words("model=sir&beta=0.1")
                .starts_with("Infection never rises above its initial level of 10 people.")
        );
        assert!(outbreak_words("model=sir&days=5").starts_with("Infection is still rising"));
        assert!(
            outbreak_words("model=katri-wave&days=20000")
                .starts_with("Infection stays almost constant from day")
        );
        assert!(outbreak_words("model=sir&I=0").starts_with("No one is infected"));
    }
}
