use crate::*;
use denguelab_core::Failure;
use denguelab_scenario::analyses::run_in_stages;
use denguelab_scenario::pool::{self, Host, Source, Staged, set_threads};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;
use std::task::Poll;

const WORKERS: usize = 3;

/// The values of each stage and part.
type Results = Rc<RefCell<HashMap<(usize, usize), Vec<f64>>>>;

/// One of several workers that share their results. It computes every third part.
struct Worker {
    first_part: usize,
    stage: Cell<usize>,
    results: Results,
}

impl Host for Worker {
    fn begin_stage(&self, part_count: usize) -> Vec<usize> {
        self.stage.set(self.stage.get() + 1);
        (self.first_part..part_count).step_by(WORKERS).collect()
    }

    fn source(&self, part: usize) -> Poll<Source> {
        match self.results.borrow().get(&(self.stage.get(), part)) {
            Some(values) => Poll::Ready(Source::Received(values.clone())),
            None => Poll::Pending,
        }
    }

    fn publish(&self, part: usize, values: &[f64]) {
        let earlier = self
            .results
            .borrow_mut()
            .insert((self.stage.get(), part), values.into());
        assert!(earlier.is_none(), "part {part} was computed twice");
    }
}

/// Polls a computation on each worker in turn, and returns the result of the first to end.
fn on_workers<'a, T>(start: impl Fn() -> Staged<'a, T>) -> T {
    let results = Results::default();
    let mut workers = Vec::new();
    for first_part in 0..WORKERS {
        let host = Worker {
            first_part,
            stage: Cell::new(0),
            results: Rc::clone(&results),
        };
        workers.push((Rc::new(host), start()));
    }
    for _ in 0..100 {
        for (host, computation) in &mut workers {
            if let Poll::Ready(result) = pool::poll(computation.as_mut(), host.clone()) {
                return result;
            }
        }
    }
    panic!("the workers wait for one another")
}

const REQUESTS: [(&str, &str); 4] = [
    ("chance", "model=sir&chance.runs=20"),
    (
        "sensitivity",
        "model=sir&sobol.inputs=beta,gamma&sobol.samples=16",
    ),
    (
        "coherence",
        "data.source=philippines&season=0.5&coherence.surrogates=50",
    ),
    ("map", "model=katri-serotypes"),
];

#[test]
fn answers_do_not_depend_on_the_number_of_threads() {
    for (analysis, link) in REQUESTS {
        let on = |threads: usize| {
            set_threads(threads.try_into().unwrap());
            ask(analysis, link)
        };
        assert_eq!(on(1), on(5), "{analysis}");
    }
}

#[test]
fn the_first_run_that_fails_is_reported_on_any_number_of_threads() {
    let mut link = Link::parse("chance.runs=40&days=50");
    link.set_text("state S = 90\ninfected I = 10\nS => I : 0.3*S*I/100\n-> S : 1/(S - 70)^2");
    let on = |threads: usize| {
        set_threads(threads.try_into().unwrap());
        run("chance".parse().unwrap(), &link).unwrap_err()[0].to_string()
    };
    assert!(on(1).contains("day"), "{}", on(1));
    assert_eq!(on(1), on(7));
}

#[test]
fn progress_rises_to_the_whole() {
    let shares = Rc::new(RefCell::new(Vec::new()));
    let recorded = Rc::clone(&shares);
    denguelab_scenario::progress::set_listener(move |share| recorded.borrow_mut().push(share));
    set_threads(3.try_into().unwrap());
    ask("chance", "model=sir&chance.runs=4");
    assert_eq!(*shares.borrow(), [0.25, 0.5, 0.75, 1.0]);
}

#[test]
fn answers_do_not_depend_on_who_computes_their_parts() {
    for (analysis, query) in REQUESTS {
        let link = Link::parse(query);
        let files = Default::default();
        let shared = on_workers(|| {
            Box::pin(run_in_stages(
                analysis.parse().unwrap(),
                &link,
                &files,
                None,
            ))
        });
        let json = serde_json::to_value(shared.unwrap()).unwrap();
        assert_eq!(json, ask(analysis, query), "{analysis}");
    }
}

/// Each stage multiplies the total of the one before by 1 + 2 + 3 + 4.
async fn powers_of_ten(stages: usize) -> Result<f64, Failure> {
    let mut total = 1.0;
    for _ in 0..stages {
        let previous = std::mem::take(&mut total);
        let compute = |part: usize| Ok(vec![previous * (part + 1) as f64]);
        pool::stage(4, &|| Box::new(&compute), &mut |values| total += values[0]).await?;
    }
    Ok(total)
}

#[test]
fn a_stage_can_use_the_result_of_the_one_before() {
    assert_eq!(pool::run_here(powers_of_ten(5)), Ok(1e5));
    assert_eq!(on_workers(|| Box::pin(powers_of_ten(5))), Ok(1e5));
}
