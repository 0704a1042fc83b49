//! Charts and tables as CSV, with points for decimals and commas between cells.

use crate::naming::plain_text;
use denguelab_document::chart::{Chart, Colouring, Horizontal, Shape, Trace};
use denguelab_document::{SYMBOL_MARK, Table, format};
use denguelab_scenario::write_number;
use denguelab_words::{say, tr};

/// Text that a spreadsheet could take for a formula gets an apostrophe before it.
fn text(cell: &str) -> String {
    let is_formula = cell
        .trim_start()
        .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        || cell.starts_with(['\t', '\r', '\n']);
    // Where semicolons separate cells, a formula could start after one.
    let cell = ['=', '+', '-', '@']
        .iter()
        .fold(cell.replace('"', "\"\""), |cell, sign| {
            cell.replace(&format!(";{sign}"), &format!(";'{sign}"))
        });
    format!("\"{}{cell}\"", if is_formula { "'" } else { "" })
}

fn number(value: f64) -> String {
    if value.is_finite() {
        write_number(value)
    } else {
        String::new()
    }
}

/// The mark at the start tells spreadsheets that it is UTF-8.
fn file(rows: impl Iterator<Item = Vec<String>>) -> String {
    rows.fold("\u{feff}".into(), |file, row| {
        file + &row.join(",") + "\r\n"
    })
}

/// Puts each note in a row of one cell below the numbers.
pub fn with_notes(csv: String, notes: &[String]) -> String {
    notes.iter().fold(csv, |csv, note| {
        format!("{csv}{}\r\n", text(&format!("# {}", plain_text(note))))
    })
}

pub fn table_csv(table: &Table) -> String {
    let cell = |shown: &String| {
        format::read_back(shown).map_or_else(
            || text(shown.replace(['`', SYMBOL_MARK], "").trim()),
            number,
        )
    };
    file(
        [&table.head]
            .into_iter()
            .chain(&table.rows)
            .filter(|row| !row.is_empty())
            .map(|row| row.iter().map(cell).collect()),
    )
}

/// Series over the same points stand side by side. Others, and the cells of a map, are listed one below another.
pub fn chart_csv(chart: &Chart) -> String {
    let across = text(
        if matches!(chart.horizontal, Horizontal::Parameter { .. }) {
            chart.horizontal.title()
        } else {
            tr!("Time (days)")
        },
    );
    if let Some((raster, (bottom, top))) = chart.raster.as_ref().zip(chart.y_range) {
        let place = |axis: usize, at: usize, count: usize, (from, to): (f64, f64)| {
            raster.labels[axis].get(at).map_or_else(
                || number(from + (to - from) * (at as f64 + 0.5) / count as f64),
                |label| text(label),
            )
        };
        let row = |(at, &value): (usize, &f64)| {
            let value = match &raster.colouring {
                Colouring::Classes(classes) if !value.is_nan() => text(&classes[value as usize].0),
                _ => number(value),
            };
            vec![
                place(0, at % raster.columns, raster.columns, chart.x_range),
                place(1, at / raster.columns, raster.rows(), (bottom, top)),
                value,
            ]
        };
        let name = if let Colouring::Ramp { name, .. } = &raster.colouring {
            name
        } else {
            tr!("Value")
        };
        return file(
            [vec![across, text(&chart.y_title), text(name)]]
                .into_iter()
                .chain(raster.cells.iter().enumerate().map(row)),
        );
    }
    let mut named: Vec<(String, &Trace)> = Vec::new();
    let mut last = &chart.y_title;
    for trace in chart
        .traces
        .iter()
        .filter(|trace| !matches!(trace.shape, Shape::Arrows | Shape::Compass | Shape::Veil))
    {
        last = if trace.label.is_empty() {
            last
        } else {
            &trace.label
        };
        named.push((
            text(&if trace.shape == Shape::Edge {
                say!("{last}, lower end")
            } else {
                last.clone()
            }),
            trace,
        ));
    }
    // The horizontal values of a chart with ticks of its own, such as dates, mean nothing outside it.
    let x = |trace: &Trace, at: usize| {
        trace
            .readings
            .get(at)
            .filter(|_| !chart.ticks[0].is_empty())
            .map_or_else(|| number(trace.x[at]), |reading| text(reading))
    };
    if let Some((_, first)) = named
        .first()
        .filter(|first| chart.y_range.is_none() && named.iter().all(|own| own.1.x == first.1.x))
    {
        let head = [across]
            .into_iter()
            .chain(named.iter().map(|own| own.0.clone()))
            .collect();
        let row = |at: usize| {
            [x(first, at)]
                .into_iter()
                .chain(named.iter().map(|own| number(own.1.y[at])))
                .collect()
        };
        return file([head].into_iter().chain((0..first.x.len()).map(row)));
    }
    let y = |trace: &Trace, at: usize| {
        let tick = chart.ticks[1].iter().min_by(|a, b| {
            (a.0 - trace.y[at])
                .abs()
                .total_cmp(&(b.0 - trace.y[at]).abs())
        });
        tick.map_or_else(
            || number(trace.y[at]),
            |tick| text(tick.1.split('\t').next().unwrap_or_default()),
        )
    };
    let rows = named.iter().flat_map(|(name, trace)| {
        (0..trace.x.len()).map(move |at| vec![name.clone(), x(trace, at), y(trace, at)])
    });
    file(
        [vec![text(tr!("Series")), across, text(&chart.y_title)]]
            .into_iter()
            .chain(rows),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_plain_and_text_is_never_a_formula() {
        let rows = vec![
            [
                "=1+1",
                " @x",
                "a;-b \"c\"",
                "−1,234.5",
                "2.04×10⁻²³",
                "10⁵",
                "`\u{1}+x\u{1}`",
            ]
            .map(str::to_owned)
            .to_vec(),
        ];
        assert_eq!(
            table_csv(&Table {
                rows,
                ..Table::default()
            }),
            "\u{feff}\"'=1+1\",\"'@x\",\"a;'-b \"\"c\"\"\",-1234.5,2.04e-23,100000,\"'+x\"\r\n"
        );
    }
}
