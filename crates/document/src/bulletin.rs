//! A bulletin as HTML, which lacks only the analyst's own words.

use crate::markup::escape;
use denguelab_words::{TAGS, spoken};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bulletin {
    /// Plain text, with the place and the date.
    pub title: String,
    /// Our HTML on each side of the analyst's words, in which users' text is escaped.
    pub before_comment: String,
    pub after_comment: String,
}

impl Bulletin {
    /// An `article` element with its styles.
    pub fn article(&self, comment: &str) -> String {
        [
            self.before_comment.as_str(),
            &escape(comment.trim()),
            &self.after_comment,
        ]
        .concat()
    }

    /// A whole file, which needs no other.
    pub fn file(&self, comment: &str) -> String {
        let language = TAGS[spoken()];
        let title = escape(&self.title);
        let article = self.article(comment);
        format!(
            "<!doctype html>\n<html lang='{language}'>\n<head><meta charset='utf-8'>\
             <meta name='viewport' content='width=device-width, initial-scale=1'>\
             <title>{title}</title></head>\n<body>\n{article}\n</body>\n</html>\n"
        )
    }
}
