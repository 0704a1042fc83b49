//! The weather that the link asks for. It is read once, and then goes to the workers with each
//! request.

use super::WorkerClient;
use crate::browser::Address;
use denguelab_document::Request;
use leptos::prelude::*;

/// All that the weather depends on.
#[derive(Clone, PartialEq)]
struct Query {
    link: String,
    files_version: u32,
}

struct Answer {
    query: Query,
    packed: Option<String>,
}

#[derive(Clone, Copy)]
pub struct Weather {
    address: Address,
    pub worker: WorkerClient,
    /// `None` if the link asks for no weather.
    query: Memo<Option<Query>>,
    /// The count of changes to the user's files.
    files_version: RwSignal<u32>,
    last_answer: RwSignal<Option<Answer>>,
}

impl Weather {
    pub fn follow(address: Address) -> Self {
        let worker = WorkerClient::new();
        let files_version = RwSignal::new(0);
        let last_answer = RwSignal::new(None);
        let query = Memo::new(move |_| {
            Some(Query {
                link: address.with(crate::weather::request)?,
                files_version: files_version.get(),
            })
        });
        Effect::new(move || {
            let Some(query) = query.get() else { return };
            let request = Request::Weather(query.link.clone());
            worker.request(&request, move |packed| {
                let query = query.clone();
                last_answer.set(Some(Answer { query, packed }));
            });
        });
        Self {
            address,
            worker,
            query,
            files_version,
            last_answer,
        }
    }

    pub fn read_again(self) {
        self.files_version.update(|version| *version += 1);
    }

    /// `None` while the weather is being read, and `Some(None)` if there is none.
    pub fn packed(self) -> Option<Option<String>> {
        let Some(query) = self.query.get() else {
            return Some(None);
        };
        match self.last_answer.read().as_ref() {
            Some(answer) if answer.query == query => Some(answer.packed.clone()),
            _ => None,
        }
    }

    /// The link with its packed weather; `None` while that is being read.
    pub fn link_for_workers(self) -> Option<String> {
        let mut link = self.address.link();
        if let Some(packed) = self.packed()? {
            link.set_packed_weather(Some(&packed));
        }
        Some(link.to_string())
    }
}
