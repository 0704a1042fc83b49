//! The link, and the last good answer to it.

mod exportables;
mod shown_notes;
mod theme;
mod weather;
mod worker;

pub use exportables::{Exportable, Exportables};
pub use worker::{WorkerClient, set_if_changed};

use crate::browser::{Address, drafts, files, language, script};
use crate::choosing::names_only_model;
use crate::drafts::{Draft, draft_link};
use crate::naming::without_code_names;
use denguelab_document::{Block, Card, Document, Request, Subject};
use denguelab_scenario::page::{
    Choice, Headline, MeasureControl, ModelDescription, OutbreakPicture, Page, Setting,
};
use denguelab_scenario::question::{ModelQuestion, OutbreakQuestion};
use denguelab_scenario::{FileSlot, Level, Link, Message, View, keys};
use denguelab_words::tr;
use leptos::prelude::*;
use leptos::task::spawn_local;
use shown_notes::ShownNotes;
use std::sync::Arc;
use weather::Weather;

#[derive(Clone, PartialEq)]
pub struct AnswerFile {
    pub name: String,
    /// Its text, or why it could not be read.
    pub text: Result<String, String>,
}

/// The state that all components share.
#[derive(Clone, Copy)]
pub struct App {
    pub address: Address,
    pub view: Memo<View>,
    pub outbreak_question: Memo<OutbreakQuestion>,
    /// Whether the editor is shown.
    pub is_editing: Memo<bool>,
    pub is_dark: Memo<bool>,
    /// The tag of the language in use; empty until it has loaded.
    pub language: RwSignal<String>,
    /// Whether a practical is shown, and not a scenario. It follows the link once the texts that
    /// practicals need have loaded.
    pub shows_practical: RwSignal<bool>,
    /// The files that have been opened to be marked.
    pub answer_files: RwSignal<Vec<AnswerFile>>,
    pub exportables: Exportables,
    pub drafts: RwSignal<Vec<Draft>>,
    /// False after a draft could not be stored.
    pub can_store_drafts: RwSignal<bool>,
    /// Why a file was not opened.
    pub file_error: RwSignal<Option<String>>,
    /// Notified when a file is opened or forgotten.
    pub files_changed: Trigger,
    pub weather: Weather,

    /// The worker that answers each move of a slider with a [`Page`].
    pub slider_worker: WorkerClient,
    pub answer_count: RwSignal<u32>,
    // The fields of its last answer, each a signal so that only what has changed is redrawn.
    pub models: RwSignal<Vec<Choice>>,
    pub refusal: RwSignal<Vec<Message>>,
    pub messages: RwSignal<Vec<Message>>,
    /// The sheet: the description of the open model, from which the page builds its controls.
    pub sheet: RwSignal<Option<Arc<ModelDescription>>>,
    pub settings: RwSignal<Vec<Setting>>,
    pub measures: RwSignal<Vec<MeasureControl>>,
    pub headline: RwSignal<Option<Headline>>,
    pub no_r0: RwSignal<Option<String>>,
    pub outbreak: RwSignal<Option<Arc<OutbreakPicture>>>,

    /// The worker that writes the view's cards.
    pub card_worker: WorkerClient,
    /// Whether the link asks for any cards.
    pub has_cards: Memo<bool>,
    pub cards: RwSignal<Vec<Card>>,
    pub shown_notes: ShownNotes,
    /// The series from the user's files, as a link would hold them.
    pub packed_series: RwSignal<Option<String>>,
}

impl App {
    /// Starts to follow the address bar, and provides the state to every component below.
    pub fn provide() -> Self {
        let app = Self::new();
        app.follow_language();
        app.request_pages();
        app.request_cards();
        app.update_drafts();
        app.clear_file_error_on_edit();
        app.follow_file_names();
        provide_context(app);
        app
    }

    pub fn from_context() -> Self {
        expect_context()
    }

    fn new() -> Self {
        let address = Address::new();
        let view = Memo::new(move |_| address.with(View::of));
        let outbreak = RwSignal::<Option<Arc<OutbreakPicture>>>::default();
        let sheet = RwSignal::default();
        let outbreak_question =
            Memo::new(move |_| OutbreakQuestion::of(&link_over_preset(address, sheet)));
        let is_editing = Memo::new(move |_| {
            view.get() == View::Model && address.with(ModelQuestion::of) == ModelQuestion::Text
        });
        let has_cards = Memo::new(move |_| {
            if address.with(Link::is_practical) {
                return false;
            }
            if view.get() != View::Outbreak {
                return true;
            }
            match outbreak_question.get() {
                OutbreakQuestion::Course => {
                    address.with(Link::is_embed)
                        && (address.has(keys::ABOUT_MODEL) || address.has(keys::CHANCE_RUNS))
                }
                OutbreakQuestion::Control
                | OutbreakQuestion::Outcomes
                | OutbreakQuestion::Chance
                | OutbreakQuestion::About => true,
            }
        });
        Self {
            address,
            view,
            outbreak_question,
            is_editing,
            is_dark: theme::follow(address),
            language: RwSignal::default(),
            shows_practical: RwSignal::default(),
            answer_files: RwSignal::default(),
            exportables: Exportables::default(),
            drafts: RwSignal::new(drafts::all()),
            can_store_drafts: RwSignal::new(true),
            file_error: RwSignal::default(),
            files_changed: Trigger::new(),
            slider_worker: WorkerClient::new(),
            card_worker: WorkerClient::new(),
            weather: Weather::follow(address),
            answer_count: RwSignal::default(),
            models: RwSignal::default(),
            refusal: RwSignal::default(),
            messages: RwSignal::default(),
            sheet,
            settings: RwSignal::default(),
            measures: RwSignal::default(),
            headline: RwSignal::default(),
            no_r0: RwSignal::default(),
            outbreak,
            has_cards,
            cards: RwSignal::default(),
            shown_notes: ShownNotes::default(),
            packed_series: RwSignal::default(),
        }
    }

    fn follow_language(self) {
        let wanted_tag = Memo::new(move |_| self.address.get(keys::LANG));
        let is_practical = Memo::new(move |_| self.address.with(Link::is_practical));
        Effect::new(move || {
            let tag = wanted_tag.get();
            let with_all_texts = is_practical.get();
            spawn_local(async move {
                if let Ok(loaded) = script::language(tag.clone(), with_all_texts).await
                    && wanted_tag.get_untracked() == tag
                    && is_practical.get_untracked() == with_all_texts
                {
                    self.language.set(language::adopt(loaded));
                    set_if_changed(self.shows_practical, with_all_texts);
                }
            });
        });
    }

    fn request_pages(self) {
        Effect::new(move || {
            if let Some(link) = self.weather.link_for_workers()
                && self.has_language()
                && !self.address.with(Link::is_practical)
            {
                self.slider_worker
                    .request(&link, move |page| self.receive_page(page));
            }
        });
    }

    /// A picture that the answer lacks stays as it was.
    fn receive_page(self, page: Page) {
        self.answer_count.update(|count| *count += 1);
        set_if_changed(self.models, page.models);
        set_if_changed(self.refusal, page.refusal);
        set_if_changed(self.messages, page.messages);
        let Some(sheet) = page.sheet else { return };
        let is_first_answer = self.answer_count.get_untracked() == 1;
        if let Some(view) = &sheet.first_view
            && is_first_answer
            && untrack(|| self.address.with(names_only_model))
        {
            self.address
                .replace(|link| link.set(keys::VIEW, Some(view)));
        }
        document().set_title(&format!("{} · Dengue Lab", sheet.title));
        set_if_changed(self.sheet, Some(Arc::new(sheet)));
        set_if_changed(self.settings, page.settings);
        set_if_changed(self.measures, page.measures);
        set_if_changed(self.headline, page.headline);
        set_if_changed(self.no_r0, page.no_r0);
        if let Some(picture) = page.outbreak {
            set_if_changed(self.outbreak, Some(Arc::new(picture)));
        }
    }

    fn request_cards(self) {
        Effect::new(move || {
            self.view.track();
            self.is_editing.track();
            set_if_changed(self.cards, Vec::new());
        });
        Effect::new(move || {
            let view = self.view.get();
            if !self.has_cards.get() || !self.has_language() {
                set_if_changed(self.cards, Vec::new());
                return;
            }
            self.files_changed.track();
            let Some(link) = self.weather.link_for_workers() else {
                return;
            };
            let receive = move |document: Document| self.receive_cards(view, document);
            self.card_worker.request(&Request::View(link), receive);
        });
    }

    /// An answer for a view that is no longer shown is ignored.
    fn receive_cards(self, view: View, document: Document) {
        let Some(cards) = document else { return };
        if self.view.get_untracked() != view || !self.has_cards.get_untracked() {
            return;
        }
        if view == View::Data {
            let series = blocks_of(&cards).find_map(|block| match block {
                Block::Shareable(series) => Some(series.clone()),
                _ => None,
            });
            set_if_changed(self.packed_series, series);
        }
        set_if_changed(self.cards, cards);
    }

    /// Saves each change to a draft's scenario. Changes to its text are saved by the editor.
    fn update_drafts(self) {
        Effect::new(move |previous: Option<Link>| {
            let link = self.address.with(draft_link);
            let has_new_values = previous.is_some_and(|previous| {
                previous != link && previous.packed_text() == link.packed_text()
            });
            if has_new_values && link.packed_text().is_some() && drafts::update(&link).is_some() {
                set_if_changed(self.drafts, drafts::all());
            }
            link
        });
    }

    fn clear_file_error_on_edit(self) {
        Effect::new(move || {
            self.address.with(|_| ());
            set_if_changed(self.file_error, None);
        });
    }

    /// Keeps in each slot the file that the link names, through Back, Forward and a reload.
    fn follow_file_names(self) {
        let names = Memo::new(move |_| FileSlot::ALL.map(|slot| self.address.get(slot.name_key())));
        Effect::new(move || {
            for (slot, name) in FileSlot::ALL.into_iter().zip(names.get()) {
                if let Some(name) = name
                    && files::switch_to(slot, &name)
                {
                    self.notify_files_changed();
                }
            }
        });
        spawn_local(async move {
            if files::restore(names.get_untracked()).await {
                self.notify_files_changed();
            }
        });
    }

    pub fn notify_files_changed(self) {
        self.weather.read_again();
        self.files_changed.notify();
    }

    /// The Model view opens on the editor.
    pub fn show_view(self, view: View) {
        let has_other_first_view = self
            .sheet
            .get_untracked()
            .is_some_and(|sheet| sheet.first_view.is_some());
        let must_be_named = view != View::default() || has_other_first_view;
        self.address.edit(|link| {
            for key in [
                keys::PAPER,
                keys::PAPER_SHOW,
                keys::MODEL_PICTURE,
                keys::VIEW_FIRST,
            ] {
                link.set(key, None);
            }
            link.set(keys::VIEW, must_be_named.then_some(view.id()));
        });
    }

    /// The link with the keys of its preset, which may choose a question.
    pub fn link_over_preset(self) -> Link {
        link_over_preset(self.address, self.sheet)
    }

    /// Whether the answer starts with the chart of the outbreak, which the page draws itself.
    pub fn shows_outbreak(self) -> bool {
        let has_chart = matches!(
            self.outbreak_question.get(),
            OutbreakQuestion::Course | OutbreakQuestion::Control
        );
        self.view.get() == View::Outbreak && has_chart
    }

    pub fn asks_about_measures(self) -> bool {
        self.view.get() == View::Outbreak
            && self.outbreak_question.get() == OutbreakQuestion::Control
    }

    fn workers(self) -> [WorkerClient; 3] {
        [self.slider_worker, self.card_worker, self.weather.worker]
    }

    pub fn is_busy(self) -> bool {
        self.workers().iter().any(|worker| worker.is_busy.get())
    }

    /// Whether the pictures are those of an earlier link, because this one has none.
    pub fn is_stale(self) -> bool {
        let is_error = |message: &Message| message.level == Level::Error;
        !self.refusal.read().is_empty()
            || self.workers().into_iter().any(WorkerClient::is_interrupted)
            || self.messages.read().iter().any(is_error)
    }

    pub fn has_language(self) -> bool {
        !self.language.read().is_empty()
    }

    /// The model's title.
    pub fn title(self) -> String {
        match self.sheet.get() {
            Some(sheet) => sheet.title.clone(),
            None => "Dengue Lab".into(),
        }
    }

    /// The data that the view shows, if it shows any.
    pub fn data_subject(self) -> Option<Subject> {
        blocks_of(&self.cards.read()).find_map(|block| match block {
            Block::Subject(subject) => Some(subject.clone()),
            _ => None,
        })
    }

    /// Whether the view estimates R₀ from data, beside which that of the sliders would mislead.
    pub fn view_estimates_r0(self) -> bool {
        self.data_subject().is_some_and(|data| data.has_own_r0)
    }

    /// A message's text with symbols and labels instead of the model's identifiers.
    pub fn readable(self, text: &str) -> String {
        match self.sheet.read().as_ref() {
            Some(sheet) => without_code_names(text, &sheet.controls),
            None => text.into(),
        }
    }

    /// The notes on the model's numbers that the page shows above every view.
    pub fn caveats(self) -> Vec<String> {
        let mut caveats = Vec::new();
        if self.view_estimates_r0() {
            return caveats;
        }
        if let Some(headline) = self.headline.get()
            && let Some((_, reason)) = headline.at_start
        {
            caveats.push(reason);
        }
        for message in self.messages.get() {
            caveats.push(message.text);
        }
        caveats
    }
}

fn link_over_preset(address: Address, sheet: RwSignal<Option<Arc<ModelDescription>>>) -> Link {
    let sheet = sheet.read();
    let preset_query = sheet.as_ref().map_or("", |sheet| &sheet.preset_query);
    address.with(|link| link.over(preset_query))
}

fn blocks_of(cards: &[Card]) -> impl Iterator<Item = &Block> {
    cards.iter().flat_map(|card| &card.blocks)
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
