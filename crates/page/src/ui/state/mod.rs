//! The link, and the last good answer to it.

mod exhibits;
mod theme;
mod weather;
mod work;

pub use exhibits::{Exhibit, Exhibits};
pub use work::{Work, refresh};

use crate::browser::{Address, drafts, files, language, script};
use crate::drafts::{Draft, kept_of};
use crate::naming::without_code_names;
use denguelab_document::{Block, Card, Document, Request, Subject};
use denguelab_scenario::page::{
    Choice, Headline, MeasureControl, OutbreakPicture, Page, Setting, Sheet,
};
use denguelab_scenario::{Level, Link, Message, View, keys};
use denguelab_words::tr;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub struct App {
    pub address: Address,
    pub view: Memo<View>,
    pub dark: Memo<bool>,
    /// The tag of the language that is spoken; empty until it has come.
    pub language: RwSignal<String>,
    /// The count of answers from the sliders' worker.
    pub answers: RwSignal<u32>,
    pub exhibits: Exhibits,
    pub drafts: RwSignal<Vec<Draft>>,
    /// False after a draft could not be stored.
    pub keeps_drafts: RwSignal<bool>,
    /// Why a model or scenario file was not opened.
    pub file_error: RwSignal<Option<String>>,
    /// The worker that follows the sliders.
    pub live: Work,
    /// The worker that writes the cards of the other views.
    pub writer: Work,
    pub weather: weather::Weather,
    pub models: RwSignal<Vec<Choice>>,
    pub refusal: RwSignal<Vec<Message>>,
    pub messages: RwSignal<Vec<Message>>,
    pub sheet: RwSignal<Option<Arc<Sheet>>>,
    pub settings: RwSignal<Vec<Setting>>,
    pub measures: RwSignal<Vec<MeasureControl>>,
    pub headline: RwSignal<Option<Headline>>,
    pub no_r0: RwSignal<Option<String>>,
    pub outbreak: RwSignal<Option<Arc<OutbreakPicture>>>,
    /// Whether the link asks for any cards.
    pub has_cards: Memo<bool>,
    pub cards: RwSignal<Vec<Card>>,
    /// The card that the user has just asked for, to be brought into view.
    pub sought: RwSignal<Option<&'static str>>,
    /// Tells of a new file.
    pub file_opened: Trigger,
    /// The series from the user's files, as a link would carry it.
    pub shareable: RwSignal<Option<String>>,
}

impl App {
    /// Starts to follow the address bar, and gives itself to every component below.
    pub fn provide() -> Self {
        let address = Address::new();
        let (view, outbreak) = (
            Memo::new(move |_| address.with(View::of)),
            RwSignal::<Option<Arc<OutbreakPicture>>>::default(),
        );
        let has_cards = Memo::new(move |_| {
            view.get() != View::Outbreak
                || [keys::ABOUT_MODEL, keys::CHANCE_RUNS]
                    .iter()
                    .any(|key| address.get(key).is_some())
                || outbreak
                    .get()
                    .is_some_and(|picture| picture.without().is_some())
        });
        let app = Self {
            address,
            view,
            dark: theme::follow(address),
            language: RwSignal::default(),
            answers: RwSignal::default(),
            exhibits: Exhibits::default(),
            drafts: RwSignal::new(drafts::all()),
            keeps_drafts: RwSignal::new(true),
            file_error: RwSignal::default(),
            live: Work::new(),
            writer: Work::new(),
            weather: weather::Weather::follow(address),
            models: RwSignal::default(),
            refusal: RwSignal::default(),
            messages: RwSignal::default(),
            sheet: RwSignal::default(),
            settings: RwSignal::default(),
            measures: RwSignal::default(),
            headline: RwSignal::default(),
            no_r0: RwSignal::default(),
            outbreak,
            has_cards,
            cards: RwSignal::default(),
            sought: RwSignal::default(),
            file_opened: Trigger::new(),
            shareable: RwSignal::default(),
        };
        app.follow_language();
        Effect::new(move || {
            if let Some(link) = app.weather.link().filter(|_| app.has_language()) {
                app.live.ask(&link, move |page| app.receive(page));
            }
        });
        app.follow_cards();
        app.follow_drafts();
        Effect::new(move || {
            address.with(|_| ());
            refresh(app.file_error, None);
        });
        let file_names = Memo::new(move |_| keys::FILE_NAMES.map(|key| address.get(key)));
        Effect::new(move || {
            for (slot, name) in file_names.get().iter().enumerate() {
                if name.as_ref().is_some_and(|name| files::follow(slot, name)) {
                    app.files_changed();
                }
            }
        });
        spawn_local(async move {
            if files::restore(file_names.get_untracked()).await {
                app.files_changed();
            }
        });
        provide_context(app);
        app
    }

    pub fn here() -> Self {
        expect_context()
    }

    pub fn files_changed(self) {
        self.weather.read_again();
        self.file_opened.notify();
    }

    pub fn is_busy(self) -> bool {
        [self.live, self.writer, self.weather.work]
            .iter()
            .any(|work| work.busy.get())
    }

    pub fn has_language(self) -> bool {
        !self.language.read().is_empty()
    }

    fn follow_language(self) {
        let asked = Memo::new(move |_| self.address.get(keys::LANG));
        Effect::new(move || {
            let tag = asked.get();
            spawn_local(async move {
                if let Ok(loaded) = script::language(tag.clone()).await
                    && asked.get_untracked() == tag
                {
                    self.language.set(language::adopt(loaded));
                }
            });
        });
    }

    /// A draft takes each change that is made to its scenario.
    fn follow_drafts(self) {
        Effect::new(move |before: Option<Link>| {
            let link = self.address.with(kept_of);
            let is_changed = before
                .is_some_and(|before| before != link && before.packed_text() == link.packed_text());
            if is_changed && link.packed_text().is_some() && drafts::update(&link).is_some() {
                refresh(self.drafts, drafts::all());
            }
            link
        });
    }

    fn follow_cards(self) {
        let has_cards = self.has_cards;
        Effect::new(move || {
            self.view.track();
            refresh(self.cards, Vec::new());
        });
        Effect::new(move || {
            let view = self.view.get();
            if !has_cards.get() || !self.has_language() {
                return refresh(self.cards, Vec::new());
            }
            self.file_opened.track();
            let Some(link) = self.weather.link() else {
                return;
            };
            self.writer
                .ask(&Request::View(link), move |document: Document| {
                    if let Some(cards) = document
                        .filter(|_| self.view.get_untracked() == view && has_cards.get_untracked())
                    {
                        self.receive_cards(cards);
                    }
                });
        });
    }

    fn receive_cards(self, cards: Vec<Card>) {
        if self.view.get_untracked() == View::Data {
            let series = |block: &Block| {
                if let Block::Shareable(series) = block {
                    Some(series.clone())
                } else {
                    None
                }
            };
            refresh(
                self.shareable,
                cards.iter().flat_map(|card| &card.blocks).find_map(series),
            );
        }
        refresh(self.cards, cards);
    }

    pub fn show(self, view: View) {
        self.address.edit(|link| {
            [keys::PAPER, keys::PAPER_SHOW]
                .into_iter()
                .for_each(|key| link.set(key, None));
            link.set(keys::VIEW, (view != View::default()).then_some(view.id()));
        });
    }

    /// Takes in an answer. A picture that it lacks stays as it was.
    fn receive(self, page: Page) {
        self.answers.update(|count| *count += 1);
        refresh(self.models, page.models);
        refresh(self.refusal, page.refusal);
        refresh(self.messages, page.messages);
        let Some(sheet) = page.sheet else { return };
        document().set_title(&format!("{} · Dengue Lab", sheet.title));
        refresh(self.sheet, Some(Arc::new(sheet)));
        refresh(self.settings, page.settings);
        refresh(self.measures, page.measures);
        refresh(self.headline, page.headline);
        refresh(self.no_r0, page.no_r0);
        page.outbreak
            .into_iter()
            .for_each(|picture| refresh(self.outbreak, Some(Arc::new(picture))));
    }

    pub fn title(self) -> String {
        self.sheet
            .get()
            .map_or_else(|| "Dengue Lab".into(), |sheet| sheet.title.clone())
    }

    /// The data that the view shows, if it shows any.
    pub fn subject(self) -> Option<Subject> {
        let subject = |block: &Block| {
            if let Block::Subject(subject) = block {
                Some(subject.clone())
            } else {
                None
            }
        };
        self.cards
            .read()
            .iter()
            .flat_map(|card| &card.blocks)
            .find_map(subject)
    }

    /// Whether the view has an R₀ of its own, so that the headline gives way.
    pub fn has_other_r0(self) -> bool {
        self.subject().is_some_and(|data| data.has_own_r0)
    }

    /// A message's text with symbols and labels in place of the model's names.
    pub fn readable(self, text: &str) -> String {
        self.sheet.read().as_ref().map_or(text.into(), |sheet| {
            without_code_names(text, &sheet.controls)
        })
    }

    /// What the page says above every view that its numbers must be read with.
    pub fn caveats(self) -> Vec<String> {
        if self.has_other_r0() {
            return Vec::new();
        }
        let start = self
            .headline
            .get()
            .and_then(|headline| headline.at_start)
            .map(|(_, reason)| reason);
        start
            .into_iter()
            .chain(self.messages.get().into_iter().map(|message| message.text))
            .collect()
    }

    /// Whether the pictures are those of an earlier link, because this one has none.
    pub fn is_stale(self) -> bool {
        !self.refusal.read().is_empty()
            || [self.live, self.writer, self.weather.work]
                .iter()
                .any(|work| work.interruption.read().is_some())
            || self
                .messages
                .read()
                .iter()
                .any(|message| message.level == Level::Error)
    }
}

/// The views in the order of their tabs, each with its title.
pub fn views() -> [(View, &'static str); 7] {
    [
        (View::Outbreak, tr!("Outbreak")),
        (View::Threshold, tr!("Threshold")),
        (View::LongRun, tr!("Long run")),
        (View::Space, tr!("Space")),
        (View::Data, tr!("Data")),
        (View::Model, tr!("Model")),
        (View::Papers, tr!("Papers")),
    ]
}
