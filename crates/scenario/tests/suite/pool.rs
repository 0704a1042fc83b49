use crate::*;
use denguelab_scenario::pool::{Host, Turn, set_host, set_threads};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// One of three workers that share their results.
struct Worker {
    /// It computes the parts with this remainder modulo 3. With `None` it only reads the results.
    remainder: Option<usize>,
    results: Rc<RefCell<HashMap<usize, Vec<f64>>>>,
}

impl Host for Worker {
    fn turn(&self, part: usize, _: usize) -> Turn {
        match self.remainder {
            None => Turn::Given(self.results.borrow()[&part].clone()),
            Some(remainder) if part % 3 == remainder => Turn::Compute,
            Some(_) => Turn::Skip,
        }
    }

    fn keep(&self, part: usize, values: &[f64]) {
        self.results.borrow_mut().insert(part, values.into());
    }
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
    for ((analysis, link), alone) in REQUESTS
        .into_iter()
        .zip(REQUESTS.map(|(analysis, link)| ask(analysis, link)))
    {
        let parts = Rc::default();
        for remainder in [2, 0, 1] {
            set_host(Worker {
                remainder: Some(remainder),
                results: Rc::clone(&parts),
            });
            assert!(run(analysis.parse().unwrap(), &Link::parse(link)).is_err());
        }
        set_host(Worker {
            remainder: None,
            results: parts,
        });
        assert_eq!(ask(analysis, link), alone, "{analysis}");
    }
}
