//! An answer as rows of text, for CSV. An empty cell stands for JSON's `null`.
//!
//! The only text of users' here is their models' names, which cannot start a spreadsheet formula.

use crate::link::write_number;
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
        let length = lists.first().and_then(Value::as_array).map_or(0, Vec::len);
        Self {
            headings,
            rows: Box::new(
                (0..length).map(move |row| lists.iter().map(|list| text(&list[row])).collect()),
            ),
        }
    }

    /// An answer's lists of these names, side by side. An object stands for each of its lists.
    pub(super) fn lists(answer: &impl Serialize, names: &[&str]) -> Self {
        let answer = json(answer);
        let lists = names.iter().flat_map(|&name| match &answer[name] {
            object @ Value::Object(_) => fields(object, &format!("{name}.")),
            list => vec![(name.to_owned(), list)],
        });
        Self::columns(lists.map(|(heading, list)| (heading, list.clone())))
    }

    /// A run can hold millions of values, so it is not copied.
    pub(super) fn over_time(
        times: &'a [f64],
        columns: impl Iterator<Item = (String, &'a Vec<Option<f64>>)>,
    ) -> Self {
        let (names, columns): (Vec<_>, Vec<_>) = columns.unzip();
        let row = move |(row, &t): (usize, &f64)| {
            let cells = columns
                .iter()
                .map(|column| column[row].map(write_number).unwrap_or_default());
            [write_number(t)].into_iter().chain(cells).collect()
        };
        Self {
            headings: [vec!["t".into()], names].concat(),
            rows: Box::new(times.iter().enumerate().map(row)),
        }
    }

    /// With a last column of dates, if there are any.
    pub(super) fn with_dates(mut self, dates: Option<&'a [String]>) -> Self {
        let Some(dates) = dates else { return self };
        self.headings.push("dates".into());
        Self {
            rows: Box::new(
                self.rows
                    .zip(dates)
                    .map(|(row, date)| [row, vec![date.clone()]].concat()),
            ),
            ..self
        }
    }

    /// Columns come in the order in which their headings first appear.
    pub(super) fn of_rows(rows: impl IntoIterator<Item = Row>) -> Self {
        let rows: Vec<Row> = rows.into_iter().collect();
        let mut headings: Vec<String> = Vec::new();
        for (heading, _) in rows.iter().flatten() {
            headings.extend((!headings.contains(heading)).then(|| heading.clone()));
        }
        let cell = |row: &Row, heading: &String| {
            row.iter()
                .find(|cell| cell.0 == *heading)
                .map_or_else(String::new, |cell| cell.1.clone())
        };
        let order = headings.clone();
        Self {
            headings,
            rows: Box::new(
                rows.into_iter()
                    .map(move |row| order.iter().map(|own| cell(&row, own)).collect()),
            ),
        }
    }

    /// A row for each field of an answer.
    pub(super) fn quantities(answer: &impl Serialize, left_out: &[&str]) -> Self {
        let row = |(name, value)| vec![("quantity".into(), name), ("value".into(), value)];
        Self::of_rows(row_of(answer, left_out).into_iter().map(row))
    }
}

pub(super) fn json(value: &impl Serialize) -> Value {
    serde_json::to_value(value).unwrap_or_default()
}

/// An object's fields, with those of inner objects named like `state.S`.
pub(super) fn row_of(object: &impl Serialize, left_out: &[&str]) -> Row {
    let cells = |(name, value): (String, &Value)| match value {
        Value::Object(_) => row_of(value, &[])
            .into_iter()
            .map(|(inner, cell)| (format!("{name}.{inner}"), cell))
            .collect(),
        _ => vec![(name, text(value))],
    };
    fields(&json(object), "")
        .into_iter()
        .filter(|field| !left_out.contains(&field.0.as_str()))
        .flat_map(cells)
        .collect()
}

fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Number(number) => number.as_f64().map(write_number).unwrap_or_default(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(text).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}

fn fields<'a>(object: &'a Value, prefix: &str) -> Vec<(String, &'a Value)> {
    object
        .as_object()
        .into_iter()
        .flatten()
        .map(|(name, value)| (format!("{prefix}{name}"), value))
        .collect()
}
