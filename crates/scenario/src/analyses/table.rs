//! An answer as rows of text, for CSV. An empty cell stands for JSON's `null`.
//!
//! The names in a model cannot start a spreadsheet formula. Text from a file could, so it goes through [`inert`].

use crate::link::write_number;
use indexmap::IndexMap;
use serde::Serialize;
use serde_json::Value;

/// Cells, each with the heading of its column.
pub(super) type Row = Vec<(String, String)>;

#[non_exhaustive]
pub struct Table<'a> {
    pub headings: Vec<String>,
    pub rows: Box<dyn Iterator<Item = Vec<String>> + 'a>,
}

impl<'a> Table<'a> {
    /// Lists side by side. The first gives the number of rows.
    pub(super) fn columns<H: Into<String>>(columns: impl IntoIterator<Item = (H, Value)>) -> Self {
        let (headings, lists): (Vec<String>, Vec<Value>) = columns
            .into_iter()
            .map(|(heading, list)| (heading.into(), list))
            .unzip();
        let row_count = lists.first().and_then(Value::as_array).map_or(0, Vec::len);
        let cells_of = move |row: usize| lists.iter().map(|list| cell_text(&list[row])).collect();
        Self {
            headings,
            rows: Box::new((0..row_count).map(cells_of)),
        }
    }

    /// An answer's lists of these names, side by side. An object stands for each of its lists.
    pub(super) fn lists(answer: &impl Serialize, names: &[&str]) -> Self {
        let answer = json(answer);
        let mut columns = Vec::new();
        for &name in names {
            match &answer[name] {
                Value::Object(lists) => {
                    for (inner_name, list) in lists {
                        columns.push((format!("{name}.{inner_name}"), list.clone()));
                    }
                }
                list => columns.push((name.to_owned(), list.clone())),
            }
        }
        Self::columns(columns)
    }

    /// A column of times, then one for each series, headed by `prefix` and its name.
    /// A run can hold millions of values, so it is not copied.
    pub(super) fn over_time(
        times: &'a [f64],
        prefix: &str,
        series: &'a IndexMap<String, Vec<Option<f64>>>,
    ) -> Self {
        let mut headings = vec!["t".into()];
        headings.extend(series.keys().map(|name| format!("{prefix}{name}")));
        let cells_of = move |row: usize| {
            let mut cells = Vec::with_capacity(1 + series.len());
            cells.push(write_number(times[row]));
            for values in series.values() {
                cells.push(values[row].map(write_number).unwrap_or_default());
            }
            cells
        };
        Self {
            headings,
            rows: Box::new((0..times.len()).map(cells_of)),
        }
    }

    /// Adds a last column of dates, if there are any.
    pub(super) fn with_dates(mut self, dates: Option<&'a [String]>) -> Self {
        let Some(dates) = dates else { return self };
        self.headings.push("dates".into());
        let rows = self.rows.zip(dates).map(|(mut cells, date)| {
            cells.push(date.clone());
            cells
        });
        Self {
            headings: self.headings,
            rows: Box::new(rows),
        }
    }

    /// Columns come in the order in which their headings first appear.
    pub(super) fn of_rows(rows: Vec<Row>) -> Self {
        let mut headings: Vec<String> = Vec::new();
        for (heading, _) in rows.iter().flatten() {
            if !headings.contains(heading) {
                headings.push(heading.clone());
            }
        }
        Self {
            headings: headings.clone(),
            rows: Box::new(
                rows.into_iter()
                    .map(move |row| cells_in_order(&row, &headings)),
            ),
        }
    }

    /// A row for each entry, with a column for each field that is not left out.
    pub(super) fn of_entries(entries: &[impl Serialize], left_out: &[&str]) -> Self {
        Self::of_rows(
            entries
                .iter()
                .map(|entry| row_of(entry, left_out))
                .collect(),
        )
    }

    /// A row for each field of an answer that is not left out.
    pub(super) fn quantities(answer: &impl Serialize, left_out: &[&str]) -> Self {
        let rows = row_of(answer, left_out)
            .into_iter()
            .map(|(name, text)| vec![("quantity".into(), name), ("value".into(), text)])
            .collect();
        Self::of_rows(rows)
    }
}

/// A row's cell under each heading, which is empty where it has none.
fn cells_in_order(row: &Row, headings: &[String]) -> Vec<String> {
    let mut cells = Vec::with_capacity(headings.len());
    for wanted in headings {
        let cell = row.iter().find(|(heading, _)| heading == wanted);
        cells.push(cell.map_or_else(String::new, |(_, text)| text.clone()));
    }
    cells
}

/// Text that no spreadsheet takes for a formula, whether commas or semicolons separate its cells.
pub(super) fn inert(text: &str) -> String {
    let guarded = |piece: &str| {
        let is_formula = piece
            .trim_start()
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{piece}", if is_formula { "'" } else { "" })
    };
    text.split(';').map(guarded).collect::<Vec<_>>().join(";")
}

pub(super) fn json(value: &impl Serialize) -> Value {
    serde_json::to_value(value).unwrap_or_default()
}

/// An object's fields, with those of inner objects named like `state.S`.
pub(super) fn row_of(object: &impl Serialize, left_out: &[&str]) -> Row {
    let mut row = Row::new();
    if let Value::Object(fields) = &json(object) {
        for (name, value) in fields {
            if !left_out.contains(&name.as_str()) {
                push_cells(&mut row, name.clone(), value);
            }
        }
    }
    row
}

/// Appends a cell for a value, or for each field of an object.
fn push_cells(row: &mut Row, heading: String, value: &Value) {
    if let Value::Object(fields) = value {
        for (name, inner_value) in fields {
            push_cells(row, format!("{heading}.{name}"), inner_value);
        }
    } else {
        row.push((heading, cell_text(value)));
    }
}

fn cell_text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Number(number) => number.as_f64().map(write_number).unwrap_or_default(),
        Value::String(text) => text.clone(),
        Value::Array(elements) => elements.iter().map(cell_text).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}
