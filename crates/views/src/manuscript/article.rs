//! A LaTeX article and its files, written from the blocks of cards.

use denguelab_document::chart::Chart;
use denguelab_document::chart::journal::{Figure, ONE_COLUMN, TWO_COLUMNS};
use denguelab_document::csv::{chart_csv, table_csv};
use denguelab_document::latex::text;
use denguelab_document::{Block, Table};
use denguelab_words::tr;

/// In millimetres.
const FIGURE_WIDTH: f64 = 150.0;
/// A cell with more characters than this is set as a paragraph.
const LONG_CELL: usize = 28;
/// A longer table is only in its file.
const MAX_TABLE_ROWS: usize = 40;

const PREAMBLE: &str = r"% Compile with pdflatex.
\documentclass[a4paper]{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath,array,graphicx,longtable,tikz}
\allowdisplaybreaks
\setcounter{MaxMatrixCols}{20}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6em}
\emergencystretch=3em
\raggedbottom
% Shrinks its argument if that is wider than the text.
\newcommand{\fit}[1]{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}}
% A figure or a table that stays with its text.
\makeatletter
\newenvironment{here}[1]{\par\medskip\begin{minipage}{\linewidth}\centering\def\@captype{#1}}{\end{minipage}\par\medskip}
\makeatother
";

#[derive(Default)]
pub struct Article {
    pub body: String,
    /// The name and the text of each file beside the document.
    pub files: Vec<(String, String)>,
    figure_count: usize,
    table_count: usize,
}

impl Article {
    pub fn section(&mut self, title: &str) {
        self.body += &format!("\n\\section{{{}}}\n", text(title));
    }

    pub fn paragraph(&mut self, words: &str) {
        self.body += &format!("\n{}\n\n", text(words));
    }

    /// A figure from a `tikzpicture`. Gives the name of its files, without folder or extension.
    pub fn figure(&mut self, name: &str, picture: String, caption: &str) -> String {
        self.figure_count += 1;
        let stem = format!("figure-{}-{name}", self.figure_count);
        self.files.push((format!("figures/{stem}.tex"), picture));
        self.body += &format!(
            "\n\\begin{{here}}{{figure}}\n\\fit{{\\input{{figures/{stem}}}}}\n\\caption{{{}}}\n\\end{{here}}\n\n",
            text(caption)
        );
        stem
    }

    fn chart(&mut self, chart: &Chart, name: &str) {
        let caption = match &chart.heading {
            Some(heading) => format!("{heading}: {}.", chart.title()),
            None => format!("{}.", chart.title()),
        };
        let stem = self.figure(name, Figure::new(chart, FIGURE_WIDTH).tikz(), &caption);
        for (suffix, width) in [("one-column", ONE_COLUMN), ("two-columns", TWO_COLUMNS)] {
            self.files.push((
                format!("figures/{stem}-{suffix}.svg"),
                Figure::new(chart, width).svg(None),
            ));
        }
        self.files
            .push((format!("data/{stem}.csv"), chart_csv(chart)));
    }

    /// Gives the name of its file.
    pub fn table_file(&mut self, table: &Table) -> String {
        self.table_count += 1;
        let name = format!("data/table-{}.csv", self.table_count);
        self.files.push((name.clone(), table_csv(table)));
        name
    }

    pub fn table(&mut self, table: &Table) {
        let file = self.table_file(table);
        let mut columns = String::new();
        for column in 0..table
            .rows
            .iter()
            .chain([&table.head])
            .map(Vec::len)
            .max()
            .unwrap_or(1)
        {
            let is_long = table
                .rows
                .iter()
                .filter_map(|row| row.get(column))
                .any(|cell| cell.chars().count() > LONG_CELL);
            columns += if is_long {
                r">{\raggedright\arraybackslash}p{42mm}"
            } else {
                "l"
            };
        }
        let rows = if table.rows.len() > MAX_TABLE_ROWS {
            row(&[file])
        } else {
            table.rows.iter().map(|cells| row(cells)).collect()
        };
        self.body += &format!(
            "\n\\begin{{here}}{{table}}\n\\small\n\\caption{{{}.}}\\smallskip\n\\fit{{\\begin{{tabular}}{{{columns}}}\n\\hline\n{}\\hline\n{rows}\\hline\n\\end{{tabular}}}}\n\\end{{here}}\n\n",
            text(&table.name),
            row(&table.head)
        );
    }

    /// Controls are left out. `name` goes into the names of the figures' files.
    pub fn blocks(&mut self, blocks: &[Block], name: &str) {
        for block in blocks {
            match block {
                Block::Summary(words) | Block::Aside(words) => {
                    self.paragraph(&without_hints(words))
                }
                Block::Notice(message) => self.paragraph(&message.text),
                Block::Chart(chart) => self.chart(chart, name),
                Block::Tables(tables) => {
                    for table in tables {
                        self.table(table);
                    }
                }
                Block::Tiles(tiles) => {
                    for tile in tiles {
                        self.paragraph(&format!(
                            "{}: {}. {}",
                            tile.title, tile.figure, tile.remark
                        ));
                    }
                }
                // Typeset mathematics comes with its own LaTeX.
                Block::Folded(title, _, inner) => match inner.last() {
                    Some(Block::Copy(_, latex)) => {
                        self.body += &format!("\n\\subsection*{{{}}}\n{latex}", text(title))
                    }
                    _ => self.blocks(inner, name),
                },
                _ => {}
            }
        }
    }

    /// The document comes first.
    pub fn into_files(mut self, title: &str) -> Vec<(String, String)> {
        let [figure, table, title] = [tr!("Figure"), tr!("Table"), title].map(text);
        let document = format!(
            "{PREAMBLE}\\renewcommand{{\\figurename}}{{{figure}}}\n\\renewcommand{{\\tablename}}{{{table}}}\n\
             \\title{{{title}}}\n\\author{{}}\n\\date{{}}\n\n\\begin{{document}}\n\\maketitle\n{}\n\\end{{document}}\n",
            self.body
        );
        self.files.insert(0, ("paper.tex".into(), document));
        self.files
    }
}

pub fn row(cells: &[String]) -> String {
    let cells: Vec<String> = cells.iter().map(|cell| text(cell)).collect();
    format!("{} \\\\\n", cells.join(" & "))
}

/// A text without its sentences on how to use the page.
fn without_hints(words: &str) -> String {
    let hints = [
        tr!("Click a point to load its scenario."),
        tr!(" A click loads that scenario."),
    ];
    hints
        .iter()
        .fold(words.to_owned(), |words, hint| words.replace(hint, ""))
}
