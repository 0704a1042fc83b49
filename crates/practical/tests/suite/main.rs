//! Practicals, read and marked with the real engine.

mod authoring;
mod marking;
mod reading;
mod sheets;
mod shipped;

use denguelab_practical::{Calculator, Engine, Key, Practical, Question};
use denguelab_scenario::{Analysis, Link};
use std::pin::pin;
use std::task::{Context, Poll, Waker};

struct Native;

impl Engine for Native {
    async fn run(&self, name: &str, link: &Link) -> Result<String, String> {
        let analysis = Analysis::ALL
            .iter()
            .find(|analysis| analysis.name() == name);
        match denguelab_scenario::run(*analysis.ok_or("no such analysis")?, link) {
            Ok(answer) => Ok(serde_json::to_string(&answer).unwrap()),
            Err(errors) => Err(errors[0].text.clone()),
        }
    }
}

fn calculator() -> Calculator<Native> {
    Calculator::new(Native)
}

/// The native engine never waits.
fn finished<T>(future: impl Future<Output = T>) -> T {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(value) => value,
        Poll::Pending => unreachable!(),
    }
}

fn question(practical: &Practical, number: usize) -> &Question {
    practical.questions().nth(number - 1).unwrap()
}

fn number_key(question: &Question) -> f64 {
    match finished(calculator().key(question)).unwrap() {
        Key::Number { value, .. } => value,
        other => panic!("{other:?}"),
    }
}

/// A practical of version 1, with every field.
const SAMPLE: &str = include_str!("../practical-v1.md");
