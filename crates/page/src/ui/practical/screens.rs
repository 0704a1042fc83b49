//! A practical's title and tabs, around the screen that the link chooses.

use super::answers::Answers;
use super::context::OpenPractical;
use super::editor::{Editor, MistakeList};
use super::marks::Marks;
use super::share::SharePractical;
use super::steps::Steps;
use super::student::Student;
use super::worksheet::{AnswerKey, Worksheet};
use crate::browser::script;
use crate::sharing::without_embedding;
use crate::ui::state::App;
use crate::ui::widgets::{Notice, ToolbarButton, move_focus};
use denguelab_practical::authoring::title_in;
use denguelab_practical::{Screen, Source};
use denguelab_scenario::{Level, Link, keys};
use denguelab_words::tr;
use leptos::prelude::*;

#[component]
pub fn Screens(source: Source, text: String) -> impl IntoView {
    let app = App::from_context();
    let open = OpenPractical::provide(source, text);
    script::work_offline();
    let screen = Memo::new(move |_| app.address.with(Screen::of));
    let is_editing = Memo::new(move |_| screen.get() == Screen::Edit);
    let title = Memo::new(move |_| {
        title_in(&open.text.read())
            .unwrap_or(tr!("A practical"))
            .to_owned()
    });
    Effect::new(move || document().set_title(&format!("{} · Dengue Lab", title.get())));

    let seed_text = Memo::new(move |_| app.address.get(keys::PRACTICAL_SEED));
    let contents = move || {
        if is_editing.get() {
            return view! { <Editor /> }.into_any();
        }
        let Ok(seed) = seed_text.get().map(|text| text.parse()).transpose() else {
            let text = tr!("The seed in this link must be a whole number from 0 to 4294967295.");
            return view! { <Notice level=Level::Error>{text}</Notice> }.into_any();
        };
        let text = open.text.get();
        match untrack(|| Student::resume(open, &text, seed)) {
            Ok(student) => (move || screen_view(screen.get(), student)).into_any(),
            Err(mistakes) => view! {
                <p>{tr!("This practical cannot be opened until its mistakes are corrected.")}</p>
                <MistakeList mistakes />
            }
            .into_any(),
        }
    };
    let is_embedded = untrack(|| app.address.with(Link::is_embed));
    let full_site = move || without_embedding(app.address.link()).to_string();
    let way_out = is_embedded.then(|| {
        view! {
            <a class="way-out" href=full_site target="_blank" rel="noopener">
                {tr!("Open in Dengue Lab ↗")}
            </a>
        }
    });
    view! {
        <h1>{title}</h1>
        <Tabs screen is_embedded />
        <Show when=move || screen.get().is_for_lecturer()><LecturerScreens screen /></Show>
        {contents}
        {way_out}
    }
}

fn screen_view(screen: Screen, student: Student) -> AnyView {
    match screen {
        Screen::Steps | Screen::Edit => view! { <Steps student /> }.into_any(),
        Screen::Sheet => view! { <Answers student /> }.into_any(),
        Screen::Share => view! { <SharePractical student /> }.into_any(),
        Screen::Worksheet => view! { <Worksheet student /> }.into_any(),
        Screen::Key => view! { <AnswerKey student /> }.into_any(),
        Screen::Marks => view! { <Marks practical=student.practical() /> }.into_any(),
    }
}

fn screen_button(title: &str, target: Screen, is_current: Signal<bool>) -> impl IntoView + use<> {
    let address = App::from_context().address;
    let choose = Callback::new(move |()| address.edit(|link| target.set_in(link)));
    view! { <ToolbarButton title=title.to_owned() is_current choose /> }
}

#[component]
fn Tabs(screen: Memo<Screen>, is_embedded: bool) -> impl IntoView {
    let is = |target| Signal::derive(move || screen.get() == target);
    let is_for_lecturer = Signal::derive(move || screen.get().is_for_lecturer());
    let lecturer_tab = (!is_embedded)
        .then(|| screen_button(tr!("For the lecturer"), Screen::Share, is_for_lecturer));
    view! {
        <nav aria-label=tr!("Views")>
            <div class="tabs" role="toolbar" on:keydown=move_focus>
                {screen_button(tr!("Practical"), Screen::Steps, is(Screen::Steps))}
                {screen_button(tr!("Your answers"), Screen::Sheet, is(Screen::Sheet))}
                {lecturer_tab}
            </div>
        </nav>
    }
}

#[component]
fn LecturerScreens(screen: Memo<Screen>) -> impl IntoView {
    let button = |title, target| {
        screen_button(
            title,
            target,
            Signal::derive(move || screen.get() == target),
        )
    };
    view! {
        <nav aria-label=tr!("For the lecturer")>
            <div class="questions" role="toolbar" on:keydown=move_focus>
                {button(tr!("Share"), Screen::Share)}
                {button(tr!("Worksheet"), Screen::Worksheet)}
                {button(tr!("Answer key"), Screen::Key)}
                {button(tr!("Mark a class"), Screen::Marks)}
                {button(tr!("Edit"), Screen::Edit)}
            </div>
        </nav>
    }
}
