use crate::{calculator, finished};
use denguelab_practical::{Key, Practical, Response, Task, shipped};
use denguelab_scenario::Link;
use denguelab_words::TAGS;
use std::collections::BTreeSet;

fn text(id: &str, language: &str) -> String {
    let path = format!(
        "{}/../../web/practicals/{id}.{language}.md",
        env!("CARGO_MANIFEST_DIR")
    );
    std::fs::read_to_string(path).unwrap()
}

/// The practical once for each set of numbers that students can get.
fn variants(id: &str) -> Vec<Practical> {
    let text = text(id, "en");
    let mut seen_links = BTreeSet::new();
    let mut variants = Vec::new();
    for seed in 1..400 {
        let practical = Practical::parse(&text, seed).unwrap();
        let links = practical
            .steps
            .iter()
            .filter_map(|step| Some(step.scenario()?.link.to_string()));
        if links.filter(|link| seen_links.insert(link.clone())).count() > 0 {
            variants.push(practical);
        }
    }
    variants
}

#[test]
fn every_key_is_computed_for_every_students_numbers() {
    let calculator = calculator();
    for entry in shipped() {
        for practical in variants(entry.id) {
            assert_eq!(practical.title, entry.title);
            assert_eq!(
                finished(calculator.mistakes(&practical)),
                [],
                "{}",
                entry.id
            );
            for question in practical
                .questions()
                .filter(|question| !question.is_prediction)
            {
                assert!(question.hint.is_some(), "{} {}", entry.id, question.number);
                if let Task::Reach { solution: None, .. } = &question.task {
                    let slider = &question.scenario.sliders[0];
                    let is_right = |hundredths: u32| {
                        let values = Link::parse(&format!("{slider}={hundredths}/100"));
                        finished(calculator.mark(question, &Response::Sliders(values))).unwrap()
                    };
                    assert!((10..100).any(is_right), "{} {}", entry.id, question.number);
                }
                if let Ok(Key::Number { .. }) = finished(calculator.key(question)) {
                    assert_eq!(
                        finished(calculator.mark(question, &Response::Number(0.0))),
                        Ok(false)
                    );
                }
            }
        }
    }
}

/// Stored answers are matched to questions by number, so a fingerprint here must never change.
#[test]
fn the_keys_of_one_student() {
    let calculator = calculator();
    let mut listing = String::new();
    for entry in shipped() {
        let practical = Practical::parse(&text(entry.id, "en"), 1).unwrap();
        listing += &format!("{} {:08x}\n", entry.id, practical.fingerprint);
        for question in practical.questions() {
            let key = match finished(calculator.key(question)).unwrap() {
                Key::Number { value, .. } => denguelab_document::format::number(value, 3),
                Key::Choice(index) => format!("choice {}", index + 1),
                Key::Sliders(_) => "sliders".into(),
            };
            listing += &format!("  {}: {key}\n", question.number);
        }
    }
    insta::assert_snapshot!(listing);
}

#[test]
fn each_language_asks_the_same_questions_and_fills_every_gap() {
    for entry in shipped() {
        let english = Practical::parse(&text(entry.id, "en"), 1).unwrap();
        for language in TAGS {
            let practical = Practical::parse(&text(entry.id, language), 1).unwrap();
            assert_eq!(
                practical.fingerprint, english.fingerprint,
                "{} {language}",
                entry.id
            );
            assert_eq!(practical.title == english.title, language == "en");
            let contents = format!("{practical:?}").replace("\\u{a0}", " ");
            let has_gap = contents
                .split('{')
                .skip(1)
                .any(|rest| !rest.starts_with(' '));
            assert!(!has_gap, "{} {language}", entry.id);
        }
    }
}
