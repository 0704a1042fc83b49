//! The sentences that say what a result means.

use crate::format::{self, DAYS_A_YEAR, number, percent};
use denguelab_scenario::page::{CurvePicture, Headline, RunPicture, ThresholdPicture};

/// A verdict on R₀, and a sentence that explains the number.
pub fn headline(headline: &Headline) -> (&'static str, String) {
    let Headline { r0, person_to_person, .. } = *headline;
    let verdict = match r0 {
        f64::INFINITY => {
            return (
                "Unbounded.",
                "Infection lasts here even when no new infections happen, so fewer bites alone cannot end it.".into(),
            );
        }
        _ if (r0 - 1.0).abs() < 5e-7 => "Right on the threshold: a few cases neither grow nor fade.",
        ..1.0 => "Below 1: a few cases die out by themselves.",
        _ => "Above 1: a few cases can grow into an outbreak.",
    };
    let people = format::reproduction(person_to_person);
    let meaning = match person_to_person {
        _ if (person_to_person - r0).abs() <= 1e-6 * r0 => {
            format!("When no one is immune, each case leads to {people} more.")
        }
        f64::INFINITY => "Infection can keep itself going without passing through people.".into(),
        0.0 => "R₀ is the number of new infections that each one leads to when no one is immune.".into(),
        _ => format!(
            "R₀ counts one step, such as person to mosquito. From person to person, with no one immune, each case leads to {people} more."
        ),
    };
    (verdict, meaning)
}

pub fn day(day: f64) -> String {
    let whole = format!("day {}", number(day, 2));
    if day > 3.0 * DAYS_A_YEAR { format!("{whole} (year {})", (day / DAYS_A_YEAR).ceil()) } else { whole }
}

/// An amount of the first group: a share of them, or a number.
pub fn people(amount: f64, proportions: bool) -> String {
    if proportions { percent(amount) } else { number(amount, 3) }
}

/// The peak and the total of a run.
pub fn outbreak(run: &RunPicture, days: f64, proportions: bool) -> String {
    let peak = run.peak.map(|(when, amount)| {
        let infected = format!("{} {}", people(amount, proportions), if proportions { "of people" } else { "people" });
        match when {
            _ if amount <= 0.0 => "No one is infected at any time.".into(),
            0.0 => format!("Infection never rises above its start of {infected}."),
            _ if when >= days * (1.0 - 1e-6) => {
                format!("Infection is still rising when the run ends, with {infected} infected.")
            }
            _ => format!("Infection peaks on {}, with {infected} infected at once.", day(when)),
        }
    });
    let total = run.total_cases.map(|cases| {
        let (span, share) = (format::duration(days), cases / run.people);
        match share {
            _ if proportions => {
                format!("{} new cases per 100 people in {span}.", number(100.0 * cases, 3))
            }
            0.001..=1.0 => {
                format!("{} new cases in {span} ({} of people).", number(cases, 3), percent(share))
            }
            _ => format!("{} new cases in {span}.", number(cases, 3)),
        }
    });
    let sentences: Vec<String> = peak.into_iter().chain(total).collect();
    if sentences.is_empty() {
        format!("The model's compartments over {}.", format::duration(days))
    } else {
        sentences.join(" ")
    }
}

/// Where R₀ crosses 1. Backticks set off the name.
pub fn crossings(curve: &CurvePicture) -> String {
    let values: Vec<String> = curve.crossings.iter().take(4).map(|&value| number(value, 4)).collect();
    let known = || curve.r0.iter().filter(|r0| !r0.is_nan());
    match &values[..] {
        [] if known().all(|&r0| r0 > 1.0) => format!(
            "R₀ stays above 1 over this whole range of `{}`, so changing it alone cannot stop an outbreak.",
            curve.name
        ),
        [] if known().all(|&r0| r0 < 1.0) => format!("R₀ stays below 1 over this whole range of `{}`.", curve.name),
        [] => format!("R₀ is not exactly 1 anywhere in this range of `{}`.", curve.name),
        [only] => {
            let side = if known().next_back().is_some_and(|&r0| r0 > 1.0) { "Below" } else { "Above" };
            format!("R₀ crosses 1 at `{}` = {only}. {side} that value, a few cases die out.", curve.name)
        }
        _ => format!(
            "R₀ is 1 at `{}` = {}{}.",
            curve.name,
            values.join(", "),
            if curve.crossings.len() > 4 { " and more" } else { "" }
        ),
    }
}

/// What the effective number does, and why an outbreak may fizzle with R₀ above 1.
pub fn effective(picture: &ThresholdPicture, r0: f64) -> String {
    let highest = |row: usize| picture.effective.iter().map(|(_, values)| values[row]).fold(f64::NAN, f64::max);
    let Some(start) = picture.effective_t.first().map(|_| highest(0)).filter(|start| !start.is_nan()) else {
        return "The effective number is R₀ with the immunity and the rates of each day.".into();
    };
    let opening = format!(
        "The effective number is R₀ with the immunity and the rates of each day. It starts at {}",
        format::reproduction(start)
    );
    let passing = (0..picture.effective_t.len())
        .find(|&row| (highest(row) - 1.0) * (start - 1.0).signum() < -1e-6)
        .map(|row| day(picture.effective_t[row]));
    let story = match passing {
        _ if start < 1.0 && r0 > 1.0 => ", so the first cases fizzle although R₀ is above 1.".into(),
        Some(when) if start > 1.0 => format!(" and first falls below 1 near {when}, when infection starts to recede."),
        Some(when) => format!(" and first rises above 1 near {when}."),
        None => ".".into(),
    };
    format!(
        "{opening}{story}{}",
        if picture.period.is_some() { " With seasons it is a snapshot, and not a threshold." } else { "" }
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_scenario::Link;
    use denguelab_scenario::page::{curve, page};

    fn outbreak_words(link: &str) -> String {
        let picture = page(&Link::parse(link)).outbreak.unwrap();
        outbreak(&picture.run, picture.days, picture.proportions)
    }

    #[test]
    fn a_run_is_told_by_its_shape() {
        assert_eq!(
            outbreak_words("model=sir"),
            "Infection peaks on day 18, with 158 people infected at once. 790 new cases in 200 days (79% of people)."
        );
        assert!(
            outbreak_words("model=sir&beta=0.1").starts_with("Infection never rises above its start of 10 people.")
        );
        assert!(outbreak_words("model=sir&days=5").starts_with("Infection is still rising"));
        assert!(outbreak_words("model=sir&I=0").starts_with("No one is infected"));
    }

    #[test]
    fn the_safe_side_of_a_crossing_is_named() {
        let words = |link: &str| crossings(&curve(&Link::parse(link), &mut |_| {}).unwrap());
        assert_eq!(words("model=sir"), "R₀ crosses 1 at `beta` = 0.25. Below that value, a few cases die out.");
        assert_eq!(
            words("model=sir&vary.name=gamma"),
            "R₀ crosses 1 at `gamma` = 0.5. Above that value, a few cases die out."
        );
    }

    #[test]
    fn a_fizzle_above_the_threshold_is_explained() {
        let page = page(&Link::parse("preset=herd-immunity&view=threshold"));
        assert!(
            effective(&page.threshold.unwrap(), page.headline.unwrap().r0).ends_with("fizzle although R₀ is above 1.")
        );
    }
}
