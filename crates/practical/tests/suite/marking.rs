use crate::{SAMPLE, calculator, finished, number_key, question};
use denguelab_practical::{Key, Practical, Response, Task};
use denguelab_scenario::Link;

fn is_right(practical: &Practical, number: usize, response: Response) -> bool {
    finished(calculator().mark(question(practical, number), &response)).unwrap()
}

#[test]
fn keys_follow_the_mathematics_for_each_students_numbers() {
    for seed in 0..12 {
        let practical = Practical::parse(SAMPLE, seed).unwrap();
        let beta: f64 = question(&practical, 2)
            .scenario
            .link
            .get("beta")
            .unwrap()
            .parse()
            .unwrap();
        let threshold = 100.0 * (1.0 - 0.25 / beta);
        assert!((number_key(question(&practical, 2)) - threshold).abs() < 1e-6);
        assert!((number_key(question(&practical, 4)) - beta / 0.125).abs() < 1e-6);
        assert_eq!(
            finished(calculator().key(question(&practical, 1))),
            Ok(Key::Choice(1))
        );
        for (error, expected) in [(0.49, true), (-0.49, true), (0.51, false), (-0.51, false)] {
            assert_eq!(
                is_right(&practical, 2, Response::Number(threshold + error)),
                expected
            );
        }
    }
}

#[test]
fn only_the_steps_sliders_count() {
    let practical =
        Practical::parse(&SAMPLE.replace("sliders: beta, gamma", "sliders: beta"), 7).unwrap();
    let is_right = |query| is_right(&practical, 3, Response::Sliders(Link::parse(query)));
    assert!(is_right("beta=0.31"));
    assert!(!is_right("beta=0.32"));
    assert!(!is_right("beta=0.6&gamma=0.5"));
    assert!(!is_right("beta=nonsense"));
}

#[test]
fn a_response_of_another_kind_is_wrong() {
    let practical = Practical::parse(SAMPLE, 7).unwrap();
    assert!(is_right(&practical, 5, Response::Choice(1)));
    assert!(!is_right(&practical, 5, Response::Number(1.0)));
    assert!(!is_right(&practical, 3, Response::Choice(0)));
}

#[test]
fn resetting_restores_moved_sliders_and_removes_new_ones() {
    let practical = Practical::parse(SAMPLE, 7).unwrap();
    let scenario = practical.steps[0].scenario().unwrap();
    let mut link = scenario.with_sliders_of(&Link::parse("beta=1.5&gamma=0.9"));
    for (key, value) in scenario.changes_back_from(&link) {
        link.set(&key, Some(value.as_str()).filter(|value| !value.is_empty()));
    }
    assert_eq!(link.get("beta"), scenario.link.get("beta"));
    assert_eq!(scenario.changes_back_from(&link), []);
}

#[test]
fn a_number_is_read_as_the_student_writes_it() {
    let practical = Practical::parse(SAMPLE, 7).unwrap();
    let read = |number, typed| match &question(&practical, number).task {
        Task::Number { answer, .. } => answer.read(typed).ok(),
        _ => unreachable!(),
    };
    for typed in ["82.5", "82.5%", " 82.5 % ", "82,5"] {
        assert_eq!(read(2, typed), Some(82.5), "{typed}");
    }
    assert_eq!(read(4, "21,060"), Some(21060.0));
    assert_eq!(read(4, "many"), None);

    denguelab_words::adopt("pt", ",.", String::new());
    assert_eq!(read(4, "21.060"), Some(21060.0));
    assert_eq!(read(4, "2,39"), Some(2.39));
    assert_eq!(read(4, "2.39"), Some(2.39));
}
