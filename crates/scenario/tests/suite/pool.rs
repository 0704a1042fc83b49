use crate::*;
use denguelab_scenario::pool::{Host, Turn, set_host, set_threads};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// Computes every third part from its own, or with none of its own takes them all as given.
struct Worker(Option<usize>, Rc<RefCell<HashMap<usize, Vec<f64>>>>);

impl Host for Worker {
    fn turn(&self, part: usize, _: usize) -> Turn {
        match self.0 {
            None => Turn::Given(self.1.borrow()[&part].clone()),
            Some(own) if part % 3 == own => Turn::Compute,
            Some(_) => Turn::Skip,
        }
    }

    fn keep(&self, part: usize, values: &[f64]) {
        self.1.borrow_mut().insert(part, values.into());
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
    let heard = Rc::clone(&shares);
    denguelab_scenario::progress::set_listener(move |share| heard.borrow_mut().push(share));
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
        for own in [2, 0, 1] {
            set_host(Worker(Some(own), Rc::clone(&parts)));
            assert!(run(analysis.parse().unwrap(), &Link::parse(link)).is_err());
        }
        set_host(Worker(None, parts));
        assert_eq!(ask(analysis, link), alone, "{analysis}");
    }
}
