//! The sections of a manuscript that describe the model, and say where the results come from.

use super::article::{Article, row};
use crate::model::tikz_diagram::tikz_diagram;
use crate::parts::labels::marked_symbol;
use crate::parts::typesetting::{Passage, to_latex};
use denguelab_core::notation::latex;
use denguelab_core::{Input, Instance, Model};
use denguelab_document::format::number;
use denguelab_document::latex::text;
use denguelab_document::{Table, without_marks};
use denguelab_scenario::analyses::r0;
use denguelab_scenario::{Scenario, keys};
use denguelab_words::{say, tr};

/// A longer link is only in its file.
const MAX_PRINTED_LINK: usize = 2000;
const LINK_LINE: usize = 90;

pub fn write(article: &mut Article, scenario: &Scenario, instance: &Instance<'_>) {
    let model = scenario.model();
    article.section(tr!("The model"));
    for paragraph in model.about() {
        article.paragraph(&without_marks(paragraph));
    }
    article.paragraph(&if model.time_unit() == 1.0 {
        tr!("The time `t` is in days.").into()
    } else {
        say!(
            "Here one unit of the time `t` is {} days.",
            number(model.time_unit(), 4)
        )
    });
    // Unlike `aligned`, this can break across pages.
    article.body += &latex(model).replace("{aligned}", "{align*}");

    if let Some(diagram) = tikz_diagram(model) {
        let caption = tr!(
            "The compartments and their flows. Shaded boxes are infected, and thick arrows are new infections."
        );
        article.figure("flows", diagram.picture, caption);
        if !diagram.numbered_rates.is_empty() {
            let introduction =
                Passage::Text(tr!("The numbered arrows of the diagram have these rates.").into());
            article.body += &to_latex(&[introduction, Passage::Equations(diagram.numbered_rates)]);
        }
    }
    let (parameters, initial): (Vec<Input>, Vec<Input>) = model
        .inputs()
        .partition(|input| matches!(input, Input::Parameter(_)));
    write_values(article, tr!("Parameters"), &parameters, instance);
    write_values(article, tr!("Initial values"), &initial, instance);

    let mut notes = instance.notes();
    if let Ok((_, _, r0_notes)) = r0::find(instance) {
        notes.extend(r0_notes);
    }
    for note in notes {
        article.paragraph(&note.to_string());
    }
    for message in scenario.weather_notes() {
        article.paragraph(&message.text);
    }
}

/// A table that can run over pages. A column with nothing in it is left out.
fn write_values(article: &mut Article, name: &str, inputs: &[Input], instance: &Instance<'_>) {
    let mut head = [tr!("Symbol"), tr!("Meaning"), tr!("Value"), tr!("Unit")]
        .map(String::from)
        .to_vec();
    let mut rows = Vec::new();
    for &input in inputs {
        let quantity = instance.model().input(input);
        let [label, unit] = [&quantity.label, &quantity.unit]
            .map(|words| without_marks(words.as_deref().unwrap_or_default()));
        rows.push(vec![
            marked_symbol(&quantity.name),
            label,
            number(instance.value(input), 7),
            unit,
        ]);
    }
    // With fixed widths, one pass of LaTeX aligns the table.
    let mut columns = [26, 62, 26, 28]
        .map(|width| format!(r">{{\raggedright\arraybackslash}}p{{{width}mm}}"))
        .to_vec();
    for column in (0..head.len()).rev() {
        if rows.iter().all(|cells| cells[column].is_empty()) {
            columns.remove(column);
            for cells in rows.iter_mut().chain([&mut head]) {
                cells.remove(column);
            }
        }
    }
    if rows.is_empty() {
        return;
    }
    let body: String = rows.iter().map(|cells| row(cells)).collect();
    article.body += &format!(
        "\n\\begin{{longtable}}{{{}}}\n\\caption{{{}.}} \\\\\n\\hline\n{}\\hline\n\\endfirsthead\n{body}\\hline\n\\end{{longtable}}\n",
        columns.concat(),
        text(name),
        row(&head)
    );
    article.table_file(&Table {
        head,
        rows,
        ..Table::default()
    });
}

/// The ranges that the Latin hypercube covers.
pub fn write_ranges(article: &mut Article, scenario: &Scenario) {
    let range_row = |&input: &Input| {
        let (low, high) = scenario.sobol_range(input);
        vec![
            marked_symbol(&scenario.model().input(input).name),
            number(low, 4),
            number(high, 4),
        ]
    };
    article.table(&Table {
        name: tr!("Ranges of the samples").into(),
        head: [tr!("Symbol"), tr!("from"), tr!("to")]
            .map(String::from)
            .into(),
        rows: scenario
            .settings()
            .inputs(keys::SOBOL_INPUTS)
            .iter()
            .map(range_row)
            .collect(),
        ..Table::default()
    });
}

pub fn write_sources(article: &mut Article, model: &Model, link: &str) {
    article.body += "\n\\clearpage\n";
    article.section(tr!("Sources and reproduction"));
    for citation in model.citations() {
        article.paragraph(&without_marks(citation));
    }
    article.paragraph(tr!("Dengue Lab computed these results. The folder “data” has the numbers of each figure and table, and “model.txt” has the model. The link in “link.txt” makes them again, on the site or with the command “denguelab manuscript”."));
    if link.len() <= MAX_PRINTED_LINK {
        let characters: Vec<char> = link.chars().collect();
        let breakable: Vec<String> = characters
            .chunks(LINK_LINE)
            .map(|line| text(&String::from_iter(line)))
            .collect();
        article.body += &format!(
            "{{\\raggedright\\footnotesize\\ttfamily\n{}\\par}}\n",
            breakable.join("\\allowbreak{}%\n")
        );
    }
    article
        .files
        .push(("model.txt".into(), model.text().into()));
    article.files.push(("link.txt".into(), format!("{link}\n")));
}
