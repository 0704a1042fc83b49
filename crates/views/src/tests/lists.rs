//! The enums of jobs, against the strings that stand for them outside this crate.

use super::run_job;
use denguelab_document::Block;
use denguelab_scenario::{Level, Link, View};

#[test]
fn an_unknown_job_is_an_error_in_every_view() {
    for view in View::ALL {
        let blocks = run_job("nonsense", &Link::parse(&format!("view={}", view.id())));
        let [Block::Notice(message)] = &blocks[..] else {
            panic!("{view:?}: {blocks:?}")
        };
        assert_eq!(message.level, Level::Error);
        assert_eq!(message.text, "This view has no job named `nonsense`.");
    }
}
