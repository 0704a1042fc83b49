use crate::{calculator, finished, number_key, question};
use denguelab_practical::authoring::{
    NewQuestion, NewTask, appended, common_results, line_span, new_practical, step,
};
use denguelab_practical::{LiveScenario, Part, Practical};
use denguelab_scenario::Link;

fn with_one_step() -> String {
    let scenario = LiveScenario {
        link: Link::parse("model=basic&immune=0.5&measure.1=vaccination&lang=es"),
        sliders: vec!["immune".into()],
        ..LiveScenario::default()
    };
    appended(
        &new_practical("Title\n## on two lines"),
        &step("A step", "Some *prose*.", &scenario),
    )
}

fn new_question(task: NewTask, is_prediction: bool) -> NewQuestion {
    NewQuestion {
        text: "A question\n```\nwith a fence".into(),
        is_prediction,
        task,
        hint: String::new(),
        explanation: "Because.".into(),
    }
}

#[test]
fn every_result_that_the_form_offers_has_a_key() {
    let mut text = with_one_step();
    for result in common_results() {
        text = new_question(
            NewTask::Number {
                result,
                tolerance: 0.07,
            },
            false,
        )
        .added_to(&text);
    }
    let reach = NewTask::Reach {
        result: common_results()[1],
        sign: "<".into(),
        target: 1.0,
    };
    text = new_question(reach, false).added_to(&text);

    let practical = Practical::parse(&text, 1).unwrap();
    assert_eq!(finished(calculator().mistakes(&practical)), []);
    assert_eq!(practical.steps.len(), 1);
    assert_eq!(practical.questions().count(), common_results().len() + 1);
    assert!((number_key(question(&practical, 4)) - 82.5).abs() < 0.01);
}

#[test]
fn a_prediction_is_put_before_the_scenario() {
    let task = NewTask::Choose {
        choices: vec!["Yes".into(), "No".into()],
        right_index: 1,
    };
    let practical =
        Practical::parse(&new_question(task, true).added_to(&with_one_step()), 1).unwrap();
    assert!(matches!(
        practical.steps[0].parts[..],
        [Part::Prose(_), Part::Question(_), Part::Scenario(_)]
    ));
}

#[test]
fn a_line_is_found_in_the_units_of_a_browser() {
    assert_eq!(line_span("🦟\nβ = 1\n", 2), 3..8);
}
