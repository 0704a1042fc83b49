//! The weather that the link asks for. It is read once, and then goes to the workers with each request.

use super::Work;
use crate::browser::Address;
use denguelab_document::Request;
use denguelab_scenario::Link;
use leptos::prelude::*;

/// What the link asks for, with the count of changes to the files.
type Asked = (String, u32);

#[derive(Clone, Copy)]
pub struct Weather {
    address: Address,
    pub work: Work,
    asked: Memo<Option<Asked>>,
    changes: RwSignal<u32>,
    /// The last request that was answered, and its packed weather.
    answered: RwSignal<Option<(Asked, Option<String>)>>,
}

impl Weather {
    pub fn follow(address: Address) -> Self {
        let (work, changes, answered) = (Work::new(), RwSignal::new(0), RwSignal::new(None));
        let asked =
            Memo::new(move |_| Some((address.with(crate::weather::request)?, changes.get())));
        Effect::new(move || {
            if let Some(request) = asked.get() {
                work.ask(&Request::Weather(request.0.clone()), move |packed| {
                    answered.set(Some((request.clone(), packed)))
                });
            }
        });
        Self {
            address,
            work,
            asked,
            changes,
            answered,
        }
    }

    pub fn read_again(self) {
        self.changes.update(|count| *count += 1);
    }

    /// The outer `None` is for weather that is still being read.
    pub fn packed(self) -> Option<Option<String>> {
        let Some(asked) = self.asked.get() else {
            return Some(None);
        };
        Some(
            self.answered
                .read()
                .as_ref()
                .filter(|own| own.0 == asked)?
                .1
                .clone(),
        )
    }

    /// The link as the workers need it, once its weather has been read.
    pub fn link(self) -> Option<String> {
        let (mut link, packed) = (self.address.with(Link::clone), self.packed()?);
        if packed.is_some() {
            link.set_packed_weather(packed.as_deref());
        }
        Some(link.to_string())
    }
}
