//! A student's numbers, answers and marks.

use super::context::OpenPractical;
use crate::browser::{practicals, script};
use denguelab_practical::{AnswerSheet, Mistake, Practical, Question, Response, Score};
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::collections::BTreeMap;
use std::sync::Arc;

const MAX_RANDOM_SEED: f64 = 9999.0;

#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    Pending,
    Right,
    Wrong,
    /// The key could not be computed.
    Failed(Mistake),
}

#[derive(Clone, Copy)]
pub struct Student {
    open: OpenPractical,
    practical: StoredValue<Arc<Practical>>,
    storage_name: StoredValue<String>,
    pub sheet: RwSignal<AnswerSheet>,
    /// By the number of the question.
    marks: RwSignal<BTreeMap<usize, Mark>>,
    /// False after the answers could not be stored.
    pub can_store: RwSignal<bool>,
}

impl Student {
    /// Takes up the stored answers. Without a seed from the link or from those, it draws one.
    pub fn resume(
        open: OpenPractical,
        text: &str,
        link_seed: Option<u32>,
    ) -> Result<Self, Vec<Mistake>> {
        let mut storage_name = open
            .source
            .read_value()
            .answers_name(&Practical::parse(text, 1)?);
        if let Some(seed) = link_seed {
            storage_name += &format!(".{seed}");
        }
        let mut sheet = practicals::answers(&storage_name).unwrap_or_else(|| AnswerSheet {
            seed: link_seed.unwrap_or_else(random_seed),
            ..AnswerSheet::default()
        });
        let practical = Practical::parse(text, sheet.seed)?;
        sheet.label_for(&practical);
        let can_store = practicals::save_answers(&storage_name, &sheet).is_some();
        let student = Self {
            open,
            practical: StoredValue::new(Arc::new(practical)),
            storage_name: StoredValue::new(storage_name),
            sheet: RwSignal::new(sheet),
            marks: RwSignal::default(),
            can_store: RwSignal::new(can_store),
        };
        student.mark_changes(&AnswerSheet::default());
        student.report_scores();
        Ok(student)
    }

    pub fn practical(self) -> Arc<Practical> {
        self.practical.get_value()
    }

    pub fn response(self, question_number: usize) -> Option<Response> {
        Some(
            self.sheet
                .read()
                .attempts
                .get(&question_number)?
                .response
                .clone(),
        )
    }

    pub fn mark(self, question_number: usize) -> Option<Mark> {
        self.marks.read().get(&question_number).cloned()
    }

    pub fn is_marking(self) -> bool {
        self.marks
            .read()
            .values()
            .any(|mark| *mark == Mark::Pending)
    }

    pub fn score(self) -> Score {
        Score::of(self.practical().questions(), |question| {
            Some(self.mark(question.number)? == Mark::Right)
        })
    }

    pub fn respond(self, question: &Question, response: Response) {
        // The same response again is marked again, in case the worker failed.
        let has_failed = matches!(
            untrack(|| self.mark(question.number)),
            Some(Mark::Failed(_))
        );
        self.edit(|sheet| sheet.record(question.number, response.clone()));
        if has_failed {
            self.start_marking(question.clone(), response);
        }
    }

    /// Changes the sheet as it is stored, since another tab may have added to it.
    pub fn edit(self, change: impl FnOnce(&mut AnswerSheet)) {
        let name = self.storage_name.get_value();
        let before = self.sheet.get_untracked();
        let stored = practicals::answers(&name)
            .filter(|stored| stored.seed == before.seed && self.can_store.get_untracked());
        let mut sheet = stored.unwrap_or_else(|| before.clone());
        change(&mut sheet);
        self.can_store
            .set(practicals::save_answers(&name, &sheet).is_some());
        self.sheet.set(sheet);
        self.mark_changes(&before);
    }

    fn mark_changes(self, before: &AnswerSheet) {
        let sheet = self.sheet.get_untracked();
        self.marks
            .write()
            .retain(|number, _| sheet.attempts.contains_key(number));
        for question in self.practical().questions() {
            if let Some(attempt) = sheet.attempts.get(&question.number)
                && before.attempts.get(&question.number) != Some(attempt)
            {
                self.start_marking(question.clone(), attempt.response.clone());
            }
        }
    }

    fn start_marking(self, question: Question, response: Response) {
        self.marks.write().insert(question.number, Mark::Pending);
        let calculator = self.open.calculator();
        spawn_local(async move {
            let mark = match calculator.mark(&question, &response).await {
                Ok(true) => Mark::Right,
                Ok(false) => Mark::Wrong,
                Err(mistake) => Mark::Failed(mistake),
            };
            // By now there may be a later response, or the practical may have been left.
            if !self.sheet.is_disposed()
                && untrack(|| self.response(question.number)) == Some(response)
            {
                self.marks.write().insert(question.number, mark);
            }
        });
    }

    fn report_scores(self) {
        let settled_score = Memo::new(move |_| (!self.is_marking()).then(|| self.score()));
        Effect::new(move || {
            if let Some(score) = settled_score.get() {
                script::scored(score.right, score.answered, score.total);
            }
        });
    }
}

fn random_seed() -> u32 {
    1 + (js_sys::Math::random() * MAX_RANDOM_SEED) as u32
}
