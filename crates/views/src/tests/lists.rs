//! The enums of pictures and jobs, against the strings that stand for them outside this crate.

use super::run_job;
use crate::{data, long_run, papers, space};
use denguelab_document::Block;
use denguelab_scenario::{Level, Link, Scenario, View, keys};

fn assert_link_accepts(key: &str, value: &str) {
    let link = Link::parse(&format!("{key}={value}"));
    assert!(
        Scenario::open(&link).is_ok(),
        "add `{value}` to the choices of `{key}`"
    );
}

#[test]
fn a_link_can_ask_for_every_picture() {
    for picture in data::Picture::ALL {
        assert_link_accepts(keys::DATA_PICTURE, picture.id());
    }
    for picture in long_run::Picture::ALL {
        assert_link_accepts(keys::LONG_PICTURE, picture.id());
    }
    for picture in space::Picture::ALL {
        assert_link_accepts(keys::WAVE_PICTURE, picture.id());
    }
    for picture in papers::Picture::ALL {
        assert_link_accepts(keys::PAPER_SHOW, picture.id());
    }
}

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
