//! Serological surveys: how they are read, and the force of infection in them.

use super::*;
use denguelab_series::serology::{AgeGroup, Ages, Assay, Survey, fit};
use rand::{Rng, SeedableRng};
use rand_distr::Binomial;
use rand_pcg::Pcg64Mcg;

fn survey(text: &str, choices: &str) -> Result<Survey, String> {
    let file = DataFile::open("", text.into()).unwrap();
    file.read_survey(&choices_of(choices))
        .survey
        .map_err(|refusal| refusal.text)
}

fn groups(text: &str) -> String {
    let group = |group: &AgeGroup| {
        format!(
            "{}..{} {}/{}",
            group.ages.from, group.ages.to, group.positive, group.tested
        )
    };
    let survey = survey(text, "").unwrap_or_else(|refusal| panic!("{refusal}\n{text}"));
    survey
        .groups
        .iter()
        .map(group)
        .collect::<Vec<_>>()
        .join(", ")
}

#[test]
fn every_shape_of_table_gives_the_same_groups() {
    for text in [
        "age,n,positive\n5-9,4,1\n10-14,2,2\n",
        "Grupo de edad;Muestras;Positivos;% positivos\n5 a 9 años;4;1;25,0\n10 a 14 años;2;2;100,0\nTotal;6;3;50,0\n",
        "Survey of 2014\n\nFaixa etária,Soropositivos,Soronegativos\n10–14,2,0\n5–9,1,3\n",
        "age_min,age_max,n_positive,n_tested\n5,9,1,4\n10,14,2,2\n",
        "age,tested,seroprevalence (%)\n5 to 9,4,25\n10 to 14,2,100\n",
        "age,tested,prevalence\n5 to 9,4,0.25\n10 to 14,2,1\n",
        "site,age,tested,positive\nA,5-9,3,1\nB,5-9,1,0\nB,10-14,2,2\n",
        "age,result,n\n5-9,positive,1\n5-9,negative,3\n10-14,positive,2\n10-14,equivocal,7\n",
        "id,age,IgG\n1,5-9,Reactive\n2,5-9,Non-reactive\n3,5-9,neg\n4,5-9,No\n5,10-14,POS\n6,10-14,Sí\n7,,pos\n",
        "id,age,result\n1,5-9,+\n2,5-9,-\n3,5-9,-\n4,5-9,-\n5,10-14,+\n6,10-14,+\n",
        "id,age,seropositive\n1,5-9,1\n2,5-9,0\n3,5-9,0\n4,5-9,0\n5,10-14,1\n6,10-14,1\n",
        "N,age,positive\n1,5-9,1\n2,5-9,0\n3,5-9,0\n4,5-9,0\n5,10-14,1\n6,10-14,1\n",
        "sample,age,result\n71,5-9,pos\n12,5-9,neg\n33,5-9,neg\n48,5-9,neg\n25,10-14,pos\n60,10-14,pos\n",
        "age,n,positive\n5-10,4,1\n10-15,2,2\n",
        "age (months),n,positive\n60-119,4,1\n120-179,2,2\n",
    ] {
        assert_eq!(groups(text), "5..10 1/4, 10..15 2/2", "{text}");
        assert!(
            DataFile::open("", text.into()).unwrap().is_survey(),
            "{text}"
        );
    }
}

#[test]
fn ages_are_completed_years_unless_they_have_decimals() {
    for (cell, expected) in [
        ("5", "5..6"),
        ("<5", "0..5"),
        ("menores de 5 años", "0..5"),
        ("≤4", "0..5"),
        ("45+", "45..70"),
        ("45 y más", "45..70"),
        (">44", "45..70"),
        ("65 and over", "65..75"),
        ("12-23 months", "1..2"),
        ("7.25", "7.25..7.25"),
    ] {
        assert_eq!(
            groups(&format!("age,n,positive\n{cell},1.200,3\n")),
            format!("{expected} 3/1200"),
            "{cell}"
        );
    }
    assert_eq!(groups("age,n,positive\n0,9,8\n<1,5,5\n1,9,1\n"), "1..2 1/9");
}

#[test]
fn a_faulty_survey_is_refused_with_its_cause() {
    for (text, cause) in [
        ("year,n,positive\n2020,4,1\n", "heading `age`"),
        (
            "age,n,positive\n1-4,9,1\n05-Sep,4,1\n",
            "Line 3 has `05-Sep`",
        ),
        ("age,n,positive\n1-4,9,1\n2024-05-09,4,1\n", "into a date"),
        ("age,n,positive\n1-4,9,1\n45540,4,1\n", "not an age"),
        (
            "age,n,positive\n5,4,7\n",
            "more people positive (7) than tested (4)",
        ),
        ("age,n,positive\n5,40,0.35\n", "not a number of people"),
        ("age,positive\n5,12\n6,15\n", "needs a column `tested`"),
        (
            "age,n,IgG positive,IgM positive\n5,40,12,1\n",
            "Which column",
        ),
        ("age,n,positive\n0,40,12\n", "nobody of age 1"),
    ] {
        let refusal = survey(text, "").unwrap_err();
        assert!(refusal.contains(cause), "{text}: {refusal}");
    }
    let chosen = survey(
        "age,n,IgG positive,IgM positive\n5,40,12,1\n",
        "column=IgG positive",
    );
    assert_eq!(chosen.unwrap().groups[0].positive, 12.0);
}

#[test]
fn a_list_of_cases_with_ages_and_results_is_no_survey() {
    let text =
        "onset,age,result\n2024-01-07,5,positive\n2024-01-09,31,positive\n2024-01-12,8,negative\n";
    assert!(!DataFile::open("", text.into()).unwrap().is_survey());
}

fn one_age(age: f64, tested: f64, positive: f64) -> [AgeGroup; 1] {
    [AgeGroup {
        ages: Ages { from: age, to: age },
        tested,
        positive,
    }]
}

#[test]
fn one_age_has_the_force_of_the_closed_forms() {
    let force = |positive, assay| fit(&one_age(10.0, 100.0, positive), assay).map(|fit| fit.force);
    assert!((force(60.0, Assay::PERFECT).unwrap().value + 0.4f64.ln() / 10.0).abs() < 1e-7);
    // Rogan and Gladen's correction: (0.6 − 0.1)/(0.9 − 0.1).
    let imperfect = Assay {
        sensitivity: 0.9,
        specificity: 0.9,
    };
    assert!((force(60.0, imperfect).unwrap().value + 0.375f64.ln() / 10.0).abs() < 1e-7);
    let none = force(0.0, Assay::PERFECT).unwrap();
    assert_eq!([none.value, none.low], [0.0, 0.0]);
    assert!((none.high - 1.920_729 / 1000.0).abs() < 1e-6);
    assert!(force(100.0, Assay::PERFECT).is_err());
    assert!(force(92.0, imperfect).is_err());
    assert!(
        force(
            50.0,
            Assay {
                sensitivity: 0.5,
                specificity: 0.5
            }
        )
        .is_err()
    );
}

/// Thirty people of each age from 1 to 18, of whom `share_at` the middle of that age test positive.
fn simulated(share_at: impl Fn(f64) -> f64, rng: &mut Pcg64Mcg) -> Vec<AgeGroup> {
    let group = |age: u32| {
        let ages = Ages {
            from: f64::from(age),
            to: f64::from(age + 1),
        };
        let positive = rng.sample(Binomial::new(30, share_at(ages.midpoint())).unwrap()) as f64;
        AgeGroup {
            ages,
            tested: 30.0,
            positive,
        }
    };
    (1..=18).map(group).collect()
}

#[test]
fn the_interval_and_the_test_of_fit_have_their_levels() {
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    for (force, sensitivity, specificity) in [(0.02, 1.0, 1.0), (0.13, 1.0, 1.0), (0.1, 0.9, 0.95)]
    {
        let share_at =
            |age: f64| sensitivity - (sensitivity + specificity - 1.0) * f64::exp(-force * age);
        let mut covered_count = 0;
        let mut rejected_count = 0;
        for _ in 0..600 {
            let found = fit(
                &simulated(share_at, &mut rng),
                Assay {
                    sensitivity,
                    specificity,
                },
            )
            .unwrap();
            covered_count += usize::from((found.force.low..=found.force.high).contains(&force));
            rejected_count += usize::from(found.is_poor());
        }
        assert!(
            (552..=588).contains(&covered_count),
            "{force}: {covered_count}"
        );
        assert!(
            (12..=48).contains(&rejected_count),
            "{force}: {rejected_count}"
        );
    }
}

#[test]
fn one_recent_epidemic_is_not_a_constant_force() {
    let groups = simulated(|_| 0.4, &mut Pcg64Mcg::seed_from_u64(2));
    assert!(fit(&groups, Assay::PERFECT).unwrap().is_poor());
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_age_is_read_within_a_lifetime_or_refused(cell in "[-0-9<>≥+.a mesyo]{1,9}") {
        if let Ok(survey) = survey(&format!("age,n,positive\n3,9,1\n4,9,2\n{cell},9,3\n"), "") {
            prop_assert!(survey.groups.iter().all(|group| 0.0 <= group.ages.from && group.ages.from <= group.ages.to && group.ages.to <= 131.0));
            prop_assert!(fit(&survey.groups, Assay::PERFECT).unwrap().force.high.is_finite());
        }
    }
}

/// Prayitno et al. (2017) found 13.1% a year in urban Indonesia, in the survey that these sites are from.
#[test]
#[ignore = "needs DENGUELAB_DATA"]
fn the_sites_of_jakarta_are_near_the_national_force() {
    let text = String::from_utf8(published_file("serology_jakarta.csv")).unwrap();
    let survey = survey(&text, "").unwrap();
    assert_eq!(survey.sites.len(), 3);
    let force = fit(&survey.groups, Assay::PERFECT).unwrap().force;
    assert!(
        (force.low..force.high).contains(&-(1.0 - 0.131f64).ln()),
        "{force:?}"
    );
}
