//! A view as data: cards of text, fields, charts and tables.
//!
//! A card is one titled section of a view. A job is a long computation that runs in a separate
//! worker.

use crate::Bulletin;
use crate::chart::Chart;
use crate::gallery::Shelf;
use crate::markup::escape;
use denguelab_scenario::page::Bar;
use denguelab_scenario::{FileSlot, Message};
use serde::{Deserialize, Serialize};

/// In any text here, backticks set off code and this character sets off a name to print as a symbol.
pub const SYMBOL_MARK: char = '\u{1}';

/// Changes to the link. `None` removes a key.
pub type Edits = Vec<(String, Option<String>)>;

/// A control that sets a key of the link.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Field {
    /// Each option is a value and its text. A new choice also makes the edits in `also`.
    Pick {
        label: String,
        key: String,
        options: Vec<(String, String)>,
        current: String,
        also: Edits,
    },
    /// `label` is what is printed, and `name` what a screen reader says. A value must lie within `bounds`.
    Number {
        label: String,
        name: String,
        key: String,
        value: f64,
        bounds: (f64, f64),
        includes_ends: bool,
        also: Edits,
    },
    /// Buttons of which one is pressed. Each option is a value and its text.
    Switch {
        name: String,
        key: String,
        options: Vec<(String, String)>,
        current: String,
    },
    /// A box for a date or any other text. Emptying it removes the key.
    Text {
        label: String,
        key: String,
        current: String,
    },
    /// A tick box. A click makes the edits.
    Tick {
        label: String,
        is_on: bool,
        edits: Edits,
    },
    /// Words between the fields; in bold, they name the row.
    Words {
        text: String,
        is_bold: bool,
    },
    Button {
        label: String,
        edits: Edits,
    },
    /// A button, or a tick box if it can be on, that gives the model this text.
    Rewrite {
        label: String,
        is_on: Option<bool>,
        text: String,
    },
    /// The button for the next step.
    Primary {
        label: String,
        edits: Edits,
    },
    /// The button for the next step, which opens another scenario.
    Open {
        label: String,
        link: String,
    },
    /// One of a row of buttons, of which one may stay pressed.
    Chip {
        label: String,
        is_on: bool,
        edits: Edits,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tile {
    pub title: String,
    pub figure: String,
    pub remark: String,
}

/// A chart that can be played.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Film {
    /// With one trace, whose `y` holds every frame in turn.
    pub chart: Chart,
    /// What each frame is called.
    pub captions: Vec<String>,
}

impl Film {
    pub fn frame(&self, frame: usize) -> Chart {
        let heading = self
            .captions
            .get(frame)
            .map(|caption| format!("{}: {caption}", self.chart.y_title));
        let mut chart = Chart {
            heading,
            ..self.chart.clone()
        };
        for trace in &mut chart.traces {
            trace.y = trace
                .y
                .chunks(trace.x.len())
                .nth(frame)
                .unwrap_or_default()
                .to_vec()
                .into();
        }
        chart
    }
}

/// The first cell of each row is its heading.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Table {
    pub name: String,
    pub caption: String,
    pub head: Vec<String>,
    pub rows: Vec<Vec<String>>,
    pub is_matrix: bool,
    /// If there are any, the link that each row's heading opens.
    pub links: Vec<String>,
    /// If there are any, what a click on each column does.
    pub choices: Vec<Option<Edits>>,
}

/// A table with a row for each place, each of which can be opened and has a small chart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlaceTable {
    /// Its second column is the level.
    pub table: Table,
    pub chart_heading: String,
    /// For each row of `table`.
    pub rows: Vec<PlaceRow>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlaceRow {
    pub open: Edits,
    /// The CSS class of its level.
    pub class: String,
    /// Our SVG.
    pub sparkline: String,
}

/// Our SVG, in which users' text is escaped.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Drawing {
    /// The drawing's title on a slide.
    pub title: String,
    /// What a screen reader says.
    pub description: String,
    pub size: (f64, f64),
    /// All that stands within the `svg` element, in the colours of a light page.
    pub body: String,
}

impl Drawing {
    /// The drawing as an element of the page. It shrinks only so far, and then scrolls.
    pub fn svg(&self) -> String {
        let (width, height) = self.size;
        let label = escape(&self.description);
        let body = &self.body;
        let style = format!("min-width:{}px;max-width:{}px", 0.64 * width, 1.2 * width);
        format!(
            "<svg class='flows' role='img' aria-label='{label}' viewBox='0 0 {width} {height}' style='{style}'>{body}</svg>"
        )
    }
}

/// The data that a view's charts are of, as a slide tells it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Subject {
    pub text: String,
    pub credit: Option<String>,
    /// Whether the charts show the model too.
    pub uses_model: bool,
    /// Whether the view estimates an R₀, beside which that of the sliders would mislead.
    pub has_own_r0: bool,
    /// The name of the user's file.
    pub file: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Block {
    /// The sentence that says what to see.
    Summary(String),
    Aside(String),
    /// A paragraph from the model's text, in which nothing is a mark.
    Prose(String),
    Notice(Message),
    /// A heading and its points.
    List(String, Vec<String>),
    Fields(Vec<Field>),
    Chart(Box<Chart>),
    Film(Box<Film>),
    Tiles(Vec<Tile>),
    Tables(Vec<Table>),
    /// Our HTML, SVG and MathML, in which users' text is escaped.
    Markup(String),
    Drawing(Drawing),
    /// Blocks behind a title, and whether they are open at first.
    Folded(String, bool, Vec<Block>),
    /// The gallery, showing the shelf with this id until a search is typed.
    Gallery(String),
    /// What the gallery holds. Nothing is drawn.
    Shelves(Vec<Shelf>),
    /// A button's label, and the text that it copies.
    Copy(String, String),
    /// A button that opens a page to print, with this title and these blocks.
    Report(String, Vec<Block>),
    /// Takes a file for a slot, by picker, drop or paste. The text says what the slot holds now.
    Opener(FileSlot, String),
    /// The user's series as a link would carry it. Nothing is drawn.
    Shareable(String),
    /// Nothing is drawn.
    Subject(Subject),
    Places(PlaceTable),
    Bulletin(Bulletin),
    /// A button that saves a table as CSV, under the table's name.
    Download(String, Table),
    /// Where the blocks of the card's job go.
    JobResult,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Width {
    Half,
    Full,
    /// Full width, and closed behind its title at first. Its job waits until it is opened.
    Folded,
}

/// A card's long computation, which runs in a separate worker, and again only when its link
/// changes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Job {
    pub name: String,
    /// The part of the link that the result depends on.
    pub link: String,
}

/// One titled section of a view: blocks of text, fields, charts and tables, and at most one job.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Card {
    /// Cards are recognised by this while their contents change.
    pub id: String,
    pub title: String,
    pub width: Width,
    pub blocks: Vec<Block>,
    pub job: Option<Job>,
    /// Where the scenario itself stands on the job's chart.
    pub marks: Vec<crate::chart::Mark>,
    pub vertical_line: Option<f64>,
    /// Where the scenario's measures stand on the job's chart, which cannot wait for the job while
    /// one is dragged.
    pub bars: Vec<Bar>,
}

impl Card {
    pub fn new(id: &str, title: &str, width: Width, blocks: Vec<Block>) -> Self {
        Self {
            id: id.into(),
            title: title.into(),
            width,
            blocks,
            job: None,
            marks: Vec::new(),
            vertical_line: None,
            bars: Vec::new(),
        }
    }
}

/// A view's cards, of which the first leads. `None` when the link or its values are at fault,
/// which the sliders' worker reports.
pub type Document = Option<Vec<Card>>;

/// The share of a job that is done, and what it has so far if that is worth showing.
pub type Progress = (f64, Option<Vec<Block>>);

/// The user's text with nothing in it that the page would take for a mark.
pub fn without_marks(text: &str) -> String {
    text.replace(['`', SYMBOL_MARK], "'")
}
