//! The link, and the last good answer to it.

use super::export::Exhibit;
use super::work::Work;
use crate::Request;
use crate::browser::{Address, Module, drafts};
use crate::document::{Block, Card, Document};
use crate::editing::Draft;
use crate::ui::prelude::*;
use denguelab_scenario::page::{Choice, Headline, OutbreakPicture, Page, Setting, Sheet};
use denguelab_scenario::{Level, Message, View, keys};
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub struct App {
    pub address: Address,
    pub view: Memo<View>,
    pub dark: Signal<bool>,
    /// The tag of the language that is spoken; empty until it has come.
    pub language: Signal<String>,
    /// The count of answers from the sliders' worker.
    pub answers: Signal<u32>,
    pub exhibits: Signal<Vec<Rc<Exhibit>>>,
    pub drafts: Signal<Vec<Draft>>,
    /// False after a draft could not be stored.
    pub keeps_drafts: Signal<bool>,
    /// Why a model or scenario file was not opened.
    pub file_error: Signal<Option<String>>,
    /// The worker that follows the sliders.
    pub live: Work,
    /// The worker that writes the cards of the other views.
    pub writer: Work,
    pub models: Signal<Vec<Choice>>,
    pub refusal: Signal<Vec<Message>>,
    pub messages: Signal<Vec<Message>>,
    pub sheet: Signal<Option<Arc<Sheet>>>,
    pub settings: Signal<Vec<Setting>>,
    pub headline: Signal<Option<Headline>>,
    pub no_r0: Signal<Option<String>>,
    pub outbreak: Signal<Option<Arc<OutbreakPicture>>>,
    pub cards: Signal<Vec<Card>>,
    /// The card that the user has just asked for, to be brought into view.
    pub sought: Signal<Option<&'static str>>,
    /// Tells of a new file of cases.
    pub file_opened: Signal<()>,
    /// The series from the user's files, as a link would carry it.
    pub shareable: Signal<Option<String>>,
}

impl App {
    pub fn new(address: Address, language: Signal<String>) -> Self {
        let app = Self {
            address,
            view: memo(move || address.with(View::of)),
            dark: follow_colour_scheme(),
            language,
            answers: Signal::default(),
            exhibits: Signal::default(),
            drafts: Signal::new(drafts::all()),
            keeps_drafts: Signal::new(true),
            file_error: Signal::default(),
            live: Work::new(Module::Sliders),
            writer: Work::new(Module::Analysis),
            models: Signal::default(),
            refusal: Signal::default(),
            messages: Signal::default(),
            sheet: Signal::default(),
            settings: Signal::default(),
            headline: Signal::default(),
            no_r0: Signal::default(),
            outbreak: Signal::default(),
            cards: Signal::default(),
            sought: Signal::default(),
            file_opened: Signal::new(()),
            shareable: Signal::default(),
        };
        let has_language = move || !language.read().is_empty();
        effect(move || {
            has_language().then(|| app.live.ask(&address.with(ToString::to_string), move |page| app.receive(page)))
        });
        let has_cards = memo(move || match app.view.get() {
            View::Outbreak => {
                [keys::CONTROL_OPEN, keys::CHANCE_RUNS].iter().any(|key| address.get(key).is_some())
                    || app.outbreak.read().as_ref().is_some_and(|picture| picture.without.is_some())
            }
            _ => true,
        });
        effect(move || {
            app.view.track();
            refresh(app.cards, Vec::new());
        });
        effect(move || {
            let view = app.view.get();
            if !has_cards.get() || !has_language() {
                refresh(app.cards, Vec::new());
                return None;
            }
            app.file_opened.track();
            app.writer.ask(&Request::View(address.with(ToString::to_string)), move |document: Document| {
                let Some(cards) = document.filter(|_| app.view.get_untracked() == view && has_cards.get_untracked())
                else {
                    return;
                };
                if view == View::Data {
                    let mut blocks = cards.iter().flat_map(|card| &card.blocks);
                    refresh(
                        app.shareable,
                        blocks.find_map(
                            |block| if let Block::Shareable(series) = block { Some(series.clone()) } else { None },
                        ),
                    );
                }
                refresh(app.cards, cards);
            });
            Some(())
        });
        app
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
        refresh(self.headline, page.headline);
        refresh(self.no_r0, page.no_r0);
        page.outbreak.into_iter().for_each(|picture| refresh(self.outbreak, Some(Arc::new(picture))));
    }

    pub fn title(self) -> String {
        self.sheet.get().map_or_else(|| "Dengue Lab".into(), |sheet| sheet.title.clone())
    }

    /// What the page says above every view that its numbers must be read with.
    pub fn caveats(self) -> Vec<String> {
        let start = self.headline.get().and_then(|headline| headline.at_start).map(|(_, reason)| reason);
        start.into_iter().chain(self.messages.get().into_iter().map(|message| message.text)).collect()
    }

    /// Whether the pictures are those of an earlier link, because this one has none.
    pub fn is_stale(self) -> bool {
        !self.refusal.read().is_empty()
            || [self.live, self.writer].iter().any(|work| work.interruption.read().is_some())
            || self.messages.read().iter().any(|message| message.level == Level::Error)
    }
}

fn follow_colour_scheme() -> Signal<bool> {
    use wasm_bindgen::prelude::*;
    let dark = Signal::new(false);
    if let Ok(Some(query)) = window().match_media("screen and (prefers-color-scheme: dark)") {
        dark.set(query.matches());
        let watched = query.clone();
        query.set_onchange(Some(
            Closure::<dyn Fn()>::new(move || dark.set(watched.matches())).into_js_value().unchecked_ref(),
        ));
    }
    dark
}
