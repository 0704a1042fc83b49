//! Answers as CSV. An empty cell stands for JSON's `null`.
//!
//! The only text of users' here is their models' names, which cannot start a spreadsheet formula.

use denguelab_scenario::{Content, write_number};
use serde_json::{Value, json};
use std::io::{self, Write};

/// Cells, each with the heading of its column.
type Row = Vec<(String, String)>;

pub fn write(content: &Content, output: impl Write) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(output);
    let written = match content {
        // A run can hold millions of values, so it is not copied into JSON first.
        Content::Simulate(run) => {
            over_time(&mut table, &run.t, run.series.iter().map(|(name, values)| (name.clone(), values)))
        }
        Content::Effective(run) => over_time(
            &mut table,
            &run.t,
            run.strains.iter().map(|(strain, values)| (format!("strains.{strain}"), values)),
        ),
        Content::Data(data) => {
            side_by_side(&mut table, [("t", json!(data.t)), ("date", json!(data.dates)), ("value", json!(data.values))])
        }
        Content::Seasons(seasons) => side_by_side(
            &mut table,
            [
                ("month", json!((1..=12).collect::<Vec<_>>())),
                ("relative", json!(seasons.relative)),
                ("z_score", json!(seasons.z_scores)),
            ],
        ),
        Content::Wavelet(own) => side_by_side(
            &mut table,
            [
                ("period_steps", json!(own.period_steps)),
                ("period_days", json!(own.period_days)),
                ("global_power", json!(own.global_power)),
                ("global_level", json!(own.global_level)),
            ],
        ),
        Content::Coherence(own) => side_by_side(
            &mut table,
            [
                ("period_steps", json!(own.period_steps)),
                ("period_days", json!(own.period_days)),
                ("mean_coherence", json!(own.mean_coherence)),
                ("lead_weeks", json!(own.lead_weeks)),
                ("level", json!(own.level)),
            ],
        ),
        Content::Chance(own) => {
            let band = serde_json::to_value(&own.infected)?;
            let [mean, low, lower, median, upper, high] =
                ["mean", "low", "lower_quartile", "median", "upper_quartile", "high"]
                    .map(|name| (name, band[name].clone()));
            side_by_side(&mut table, [("t", json!(own.t)), mean, low, lower, median, upper, high])
        }
        _ => write_rows(content, serde_json::to_value(content)?, &mut table),
    };
    // csv's own conversion would hide that the reader has gone.
    written.map_err(|error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    })?;
    table.flush()
}

/// Lists as columns. The first gives the number of rows.
fn side_by_side<const N: usize>(table: &mut csv::Writer<impl Write>, columns: [(&str, Value); N]) -> csv::Result<()> {
    table.write_record(columns.iter().map(|column| column.0))?;
    (0..columns[0].1.as_array().map_or(0, Vec::len))
        .try_for_each(|row| table.write_record(columns.iter().map(|column| text(&column.1[row]))))
}

fn write_rows(content: &Content, answer: Value, table: &mut csv::Writer<impl Write>) -> csv::Result<()> {
    let items = |key: &str| answer[key].as_array().into_iter().flatten();
    let rows: Vec<Row> = match content {
        Content::Models(_) => items("models").map(|model| flat(model, &["preset_titles"])).collect(),
        Content::Fit(_) => {
            let others = ["reporting", "r0"].map(|name| (name.to_owned(), &answer[name]));
            let estimates = fields(&answer["estimates"], "").into_iter().chain(others).filter(|own| own.1.is_object());
            estimates.map(|(name, estimate)| [vec![("name".into(), name)], flat(estimate, &[])].concat()).collect()
        }
        Content::Threshold(_) => vec![flat(&answer, &["crossings"])],
        Content::Equilibria(_) => items("equilibria").map(|entry| flat(entry, &["eigenvalues"])).collect(),
        Content::Bifurcation(_) => {
            items("points").map(point_row).chain(items("branches").zip(1..).flat_map(branch_rows)).collect()
        }
        Content::Map(map) => {
            let cell = |x: f64, y: f64, outcome: &str| {
                vec![
                    (map.x_name.clone(), write_number(x)),
                    (map.y_name.clone(), write_number(y)),
                    ("map.outcome".into(), outcome.into()),
                ]
            };
            map.y
                .iter()
                .zip(&map.outcomes)
                .flat_map(|(&y, row)| map.x.iter().zip(row).map(move |(&x, outcome)| cell(x, y, outcome)))
                .collect()
        }
        _ => {
            let quantities = flat(&answer, &["infected", "f", "v", "next_generation", "measures", "offers"]);
            quantities
                .into_iter()
                .map(|(name, value)| vec![("quantity".into(), name), ("value".into(), value)])
                .collect()
        }
    };
    let mut headings: Vec<&String> = Vec::new();
    for (heading, _) in rows.iter().flatten() {
        headings.extend((!headings.contains(&heading)).then_some(heading));
    }
    table.write_record(&headings)?;
    let cell = |row: &Row, heading: &String| {
        row.iter().find(|cell| cell.0 == *heading).map_or_else(String::new, |cell| cell.1.clone())
    };
    rows.iter().try_for_each(|row| table.write_record(headings.iter().map(|heading| cell(row, heading))))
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
    object.as_object().into_iter().flatten().map(|(name, value)| (format!("{prefix}{name}"), value)).collect()
}

/// An object's fields, with those of inner objects named like `state.S`.
fn flat(object: &Value, left_out: &[&str]) -> Row {
    let cells = |(name, value): (String, &Value)| match value {
        Value::Object(_) => {
            flat(value, &[]).into_iter().map(|(inner, cell)| (format!("{name}.{inner}"), cell)).collect()
        }
        _ => vec![(name, text(value))],
    };
    fields(object, "").into_iter().filter(|field| !left_out.contains(&field.0.as_str())).flat_map(cells).collect()
}

/// The columns that only points have come after all those of the branches.
fn point_row(point: &Value) -> Row {
    const LAST: [&str; 2] = ["pitchfork", "changes_stability"];
    let last = LAST.map(|name| (name.to_owned(), text(&point[name])));
    flat(point, &LAST).into_iter().chain([("stable".into(), String::new())]).chain(last).collect()
}

fn branch_rows((branch, number): (&Value, u32)) -> Vec<Row> {
    let row = |at: usize| {
        let own = json!({"kind": "branch", "value": branch["values"][at], "branch": number, "strains": branch["strains"], "stable": branch["stable"][at]});
        flat(&own, &[])
            .into_iter()
            .chain(fields(&branch["state"], "state.").into_iter().map(|(name, values)| (name, text(&values[at]))))
            .collect()
    };
    (0..branch["values"].as_array().map_or(0, Vec::len)).map(row).collect()
}

fn over_time<'a>(
    table: &mut csv::Writer<impl Write>,
    times: &[f64],
    columns: impl Iterator<Item = (String, &'a Vec<Option<f64>>)>,
) -> csv::Result<()> {
    let (names, columns): (Vec<_>, Vec<_>) = columns.unzip();
    table.write_record(["t".to_owned()].into_iter().chain(names))?;
    times.iter().enumerate().try_for_each(|(row, &t)| {
        let cells = columns.iter().map(|column| column[row].map(write_number).unwrap_or_default());
        table.write_record([write_number(t)].into_iter().chain(cells))
    })
}
