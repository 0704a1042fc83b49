//! Charts and tables as CSV, with points for decimals and commas between cells.

use crate::chart::{Chart, Colouring, Horizontal, Raster, Shape, Trace};
use crate::{SYMBOL_MARK, Table, format};
use denguelab_scenario::write_number;
use denguelab_words::{say, tr};

/// The mark that tells spreadsheets that the file is UTF-8.
const BYTE_ORDER_MARK: &str = "\u{feff}";

/// A quoted cell. Against CSV injection, text that a spreadsheet could take for a formula gets an
/// apostrophe before it.
fn text_cell(text: &str) -> String {
    let formula_signs = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let is_formula =
        text.trim_start().starts_with(formula_signs) || text.starts_with(['\t', '\r', '\n']);
    let apostrophe = if is_formula { "'" } else { "" };

    let mut escaped = text.replace('"', "\"\"");
    // Where semicolons separate cells, a formula could start after one.
    for sign in ['=', '+', '-', '@'] {
        escaped = escaped.replace(&format!(";{sign}"), &format!(";'{sign}"));
    }
    format!("\"{apostrophe}{escaped}\"")
}

fn number_cell(value: f64) -> String {
    if value.is_finite() {
        write_number(value)
    } else {
        String::new()
    }
}

fn push_row(csv: &mut String, cells: &[String]) {
    csv.push_str(&cells.join(","));
    csv.push_str("\r\n");
}

/// A new file with only its row of headings.
fn start_file(headings: &[String]) -> String {
    let mut csv = String::from(BYTE_ORDER_MARK);
    push_row(&mut csv, headings);
    csv
}

/// Puts each note, which is plain text, in a row of one cell below the numbers.
pub fn with_notes(mut csv: String, notes: &[String]) -> String {
    for note in notes {
        push_row(&mut csv, &[text_cell(&format!("# {note}"))]);
    }
    csv
}

pub fn table_csv(table: &Table) -> String {
    let mut csv = String::from(BYTE_ORDER_MARK);
    for row in std::iter::once(&table.head).chain(&table.rows) {
        if !row.is_empty() {
            let cells: Vec<String> = row.iter().map(|shown| table_cell(shown)).collect();
            push_row(&mut csv, &cells);
        }
    }
    csv
}

/// For programs: a table whose cells are already as a file has them, with no byte order mark.
pub fn plain_csv(table: &Table) -> String {
    let cell = |text: &String| {
        if text.contains([',', '"', '\n', '\r']) {
            text_cell(text)
        } else {
            text.clone()
        }
    };
    let mut csv = String::new();
    for row in std::iter::once(&table.head).chain(&table.rows) {
        push_row(&mut csv, &row.iter().map(cell).collect::<Vec<_>>());
    }
    csv
}

/// A cell as the page shows it becomes a plain number, or else text without markup.
fn table_cell(shown: &str) -> String {
    match format::read_back(shown) {
        Some(value) => number_cell(value),
        None => text_cell(shown.replace(['`', SYMBOL_MARK], "").trim()),
    }
}

/// Series over the same points are written in wide format, a column each. Others, and the cells of
/// a raster, are written in long format, a row for each point.
pub fn chart_csv(chart: &Chart) -> String {
    if let Some(raster) = &chart.raster
        && let Some(y_range) = chart.y_range
    {
        return raster_csv(chart, raster, y_range);
    }
    let all_series = series_of(chart);
    if chart.y_range.is_none()
        && let Some(first) = all_series.first()
        && all_series
            .iter()
            .all(|series| series.trace.x == first.trace.x)
    {
        return wide_csv(chart, first.trace, &all_series);
    }
    long_csv(chart, &all_series)
}

fn x_heading(chart: &Chart) -> String {
    text_cell(match chart.horizontal {
        Horizontal::Parameter { .. } => chart.horizontal.title(),
        _ => tr!("Time (days)"),
    })
}

fn raster_csv(chart: &Chart, raster: &Raster, y_range: (f64, f64)) -> String {
    let value_heading = match &raster.colouring {
        Colouring::Ramp { name, .. } => name,
        Colouring::Classes(_) => tr!("Value"),
    };
    let mut csv = start_file(&[
        x_heading(chart),
        text_cell(&chart.y_title),
        text_cell(value_heading),
    ]);
    let [column_labels, row_labels] = &raster.labels;
    for (index, &value) in raster.cells.iter().enumerate() {
        let column = index % raster.columns;
        let row = index / raster.columns;
        let cells = [
            raster_coordinate(column_labels, column, raster.columns, chart.x_range),
            raster_coordinate(row_labels, row, raster.rows(), y_range),
            raster_value(&raster.colouring, value),
        ];
        push_row(&mut csv, &cells);
    }
    csv
}

/// The label of one of `count` columns or rows, or else the coordinate of its centre.
fn raster_coordinate(labels: &[String], index: usize, count: usize, range: (f64, f64)) -> String {
    let (from, to) = range;
    match labels.get(index) {
        Some(label) => text_cell(label),
        None => number_cell(from + (to - from) * (index as f64 + 0.5) / count as f64),
    }
}

fn raster_value(colouring: &Colouring, value: f64) -> String {
    match colouring {
        Colouring::Classes(classes) if !value.is_nan() => {
            let (class_name, _) = &classes[value as usize];
            text_cell(class_name)
        }
        _ => number_cell(value),
    }
}

struct Series<'a> {
    name_cell: String,
    trace: &'a Trace,
}

/// The traces that hold data. One without a label takes that of the one before it.
fn series_of(chart: &Chart) -> Vec<Series<'_>> {
    let mut all_series = Vec::new();
    let mut label = &chart.y_title;
    for trace in &chart.traces {
        if matches!(
            trace.shape,
            Shape::Arrows | Shape::PhaseArrows | Shape::Mask
        ) {
            continue;
        }
        if !trace.label.is_empty() {
            label = &trace.label;
        }
        let name_cell = if trace.shape == Shape::Edge {
            text_cell(&say!("{label}, lower end"))
        } else {
            text_cell(label)
        };
        all_series.push(Series { name_cell, trace });
    }
    all_series
}

/// Every series has the horizontal values of `first`.
fn wide_csv(chart: &Chart, first: &Trace, all_series: &[Series]) -> String {
    let mut headings = vec![x_heading(chart)];
    for series in all_series {
        headings.push(series.name_cell.clone());
    }
    let mut csv = start_file(&headings);
    for point in 0..first.x.len() {
        let mut cells = vec![x_cell(chart, first, point)];
        for series in all_series {
            cells.push(number_cell(series.trace.y[point]));
        }
        push_row(&mut csv, &cells);
    }
    csv
}

fn long_csv(chart: &Chart, all_series: &[Series]) -> String {
    let mut csv = start_file(&[
        text_cell(tr!("Series")),
        x_heading(chart),
        text_cell(&chart.y_title),
    ]);
    for Series { name_cell, trace } in all_series {
        for point in 0..trace.x.len() {
            let cells = [
                name_cell.clone(),
                x_cell(chart, trace, point),
                y_cell(chart, trace.y[point]),
            ];
            push_row(&mut csv, &cells);
        }
    }
    csv
}

/// On an axis with custom ticks, such as dates, the numbers mean nothing outside the chart, so the
/// point's description is written instead.
fn x_cell(chart: &Chart, trace: &Trace, point: usize) -> String {
    let [x_ticks, _] = &chart.ticks;
    match trace.readings.get(point) {
        Some(reading) if !x_ticks.is_empty() => text_cell(reading),
        _ => number_cell(trace.x[point]),
    }
}

/// On an axis with custom ticks, the label of the nearest one.
fn y_cell(chart: &Chart, y: f64) -> String {
    let [_, y_ticks] = &chart.ticks;
    let nearest = y_ticks
        .iter()
        .min_by(|(a, _), (b, _)| (a - y).abs().total_cmp(&(b - y).abs()));
    match nearest {
        Some((_, label)) => text_cell(label.split('\t').next().unwrap_or_default()),
        None => number_cell(y),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_plain_and_text_is_never_a_formula() {
        let cells = [
            "=1+1",
            " @x",
            "a;-b \"c\"",
            "−1,234.5",
            "2.04×10⁻²³",
            "10⁵",
            "`\u{1}+x\u{1}`",
        ];
        let table = Table {
            rows: vec![cells.map(str::to_owned).to_vec()],
            ..Table::default()
        };
        assert_eq!(
            table_csv(&table),
            "\u{feff}\"'=1+1\",\"'@x\",\"a;'-b \"\"c\"\"\",-1234.5,2.04e-23,100000,\"'+x\"\r\n"
        );
    }
}
