//! Answers as CSV. An empty cell stands for JSON's `null`.
//!
//! The only text of users' here is their models' names, which cannot start a spreadsheet formula.

use denguelab_scenario::{Answer, R0Answer, write_number};
use std::io::{self, Write};

type Table<W> = csv::Writer<W>;

pub fn write(answer: &Answer, output: impl Write) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(output);
    // csv's own conversion would hide that the reader has gone.
    write_rows(answer, &mut table).map_err(|error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    })?;
    table.flush()
}

fn cell(value: Option<f64>) -> String {
    value.map(write_number).unwrap_or_default()
}

fn write_rows(answer: &Answer, table: &mut Table<impl Write>) -> csv::Result<()> {
    match answer {
        Answer::Models(answer) => {
            table.write_record(["id", "title", "presets"])?;
            answer
                .models
                .iter()
                .try_for_each(|model| table.write_record([&model.id, &model.title, &model.presets.join(" ")]))
        }
        Answer::Simulate(answer) => {
            over_time(table, &answer.t, answer.series.iter().map(|(name, values)| (name.clone(), values)))
        }
        Answer::Effective(answer) => over_time(
            table,
            &answer.t,
            answer.strains.iter().map(|(strain, values)| (format!("strains.{strain}"), values)),
        ),
        Answer::R0(answer) => quantities(table, answer),
        Answer::Threshold(answer) => {
            table.write_record(["name", "from", "to", "value"])?;
            table.write_record([
                answer.name.clone(),
                write_number(answer.from),
                write_number(answer.to),
                cell(answer.value),
            ])
        }
        _ => Err(io::Error::other("this answer has no table; leave out --csv").into()),
    }
}

fn over_time<'a>(
    table: &mut Table<impl Write>,
    times: &[f64],
    columns: impl Iterator<Item = (String, &'a Vec<Option<f64>>)>,
) -> csv::Result<()> {
    let (names, columns): (Vec<_>, Vec<_>) = columns.unzip();
    table.write_record(["t".to_owned()].into_iter().chain(names))?;
    for (row, &t) in times.iter().enumerate() {
        table.write_record([write_number(t)].into_iter().chain(columns.iter().map(|column| cell(column[row]))))?;
    }
    Ok(())
}

fn quantities(table: &mut Table<impl Write>, answer: &R0Answer) -> csv::Result<()> {
    table.write_record(["quantity", "value"])?;
    table.write_record(["r0", &cell(answer.r0)])?;
    for (strain, &r0) in &answer.strains {
        table.write_record([format!("strains.{strain}"), cell(r0)])?;
    }
    table.write_record(["seasonal", &answer.seasonal.to_string()])?;
    let others = [
        ("averaged", answer.averaged),
        ("growth_rate", answer.growth_rate),
        ("person_to_person", answer.person_to_person),
        ("immune_share", answer.immune_share),
    ];
    for (name, value) in others {
        table.write_record([name, &cell(value)])?;
    }
    answer
        .disease_free
        .iter()
        .try_for_each(|(name, &value)| table.write_record([format!("disease_free.{name}"), cell(value)]))
}
