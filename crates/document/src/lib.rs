//! What the page and the writer of views share: documents, charts, and numbers and runs in words.
//!
//! A view is data. A worker writes it and one renderer draws it, so a new view needs no new component.

mod bulletin;
mod cards;
pub mod chart;
pub mod csv;
pub mod dates;
pub mod figures;
pub mod format;
pub mod gallery;
pub mod glossary;
pub mod latex;
pub mod markup;
pub mod words;

pub use bulletin::Bulletin;
pub use cards::*;

/// What the page asks of a worker. For the sliders' answer it sends a link and nothing else.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub enum Request {
    /// The document of this link's view.
    View(String),
    Job(Job),
    /// The weather that this link asks for, as its fragment would hold it.
    Weather(String),
    Run {
        analysis: String,
        link: String,
    },
    /// The zip of a LaTeX document on this link, or why there is none. `site` is the page's address.
    Manuscript {
        link: String,
        site: String,
    },
    /// An SBML or odin file as an [`Import`], with the values that it leaves to R.
    Import {
        file: String,
        values: Vec<(String, String)>,
    },
    /// The [`Contents`] of the one file that comes with the request. It has braces since a bare name would be sent as
    /// text, which a worker takes for a link.
    Contents {},
}

/// What came of an SBML or odin file.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Import {
    /// The model's text.
    Text(String),
    /// The values that the reader must give first.
    Questions(Vec<ValueQuestion>),
    /// Why the values that the reader gave do not serve.
    BadValues(String),
    Refused(String),
}

/// A value that an odin file leaves to R.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct ValueQuestion {
    pub name: String,
    pub label: Option<String>,
    /// The number of its subscripts.
    pub rank: usize,
}

/// What a file holds, by its table.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Contents {
    /// Cases, which were read with their dates and without a question.
    DatedCases,
    /// Any other table. Even a model's text can be split into one.
    Table,
    Weather,
    /// Antibodies by age.
    Survey,
    /// Why no table was found in it.
    Unreadable(String),
}
