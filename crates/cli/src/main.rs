//! The `denguelab` command: the page's requests, from a terminal.

mod arguments;
mod files;
mod progress;

use arguments::{Arguments, Request};
use denguelab_scenario::data::{DataFile, Files};
use denguelab_scenario::limits::{MODEL_BYTES, SCENARIO_BYTES};
use denguelab_scenario::{Answer, Content, Level, Link, Message, Table, run_with_weather};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;
use std::rc::Rc;

/// The system's allocator takes locks as soon as there are two threads, which eats much of what the second brings.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The longest JSON that is laid out in lines.
const SHORT_BYTES: usize = 9999;

fn main() -> ExitCode {
    let Arguments {
        analysis,
        request,
        csv,
        cores,
    } = Arguments::parse();
    denguelab_scenario::pool::set_threads(cores);
    let outcome = link(&request).and_then(|link| {
        let weather = request
            .weather
            .as_deref()
            .map(|path| open("weather", path))
            .transpose()?;
        let data = data(&request)?;
        progress::shown(analysis.name(), || {
            run_with_weather(analysis, &link, &data, weather.as_deref())
        })
    });
    let errors = match outcome.map(|answer| print(&answer, csv)) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        // A reader such as `head` may stop early.
        Ok(Err(error)) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
        Ok(Err(error)) => vec![Message::error(format!(
            "The answer cannot be written: {error}."
        ))],
        Err(errors) => errors,
    };
    for error in errors {
        let file = request.model.as_ref().filter(|_| error.place.is_some());
        eprintln!(
            "error: {}{error}",
            file.map_or_else(String::new, |file| format!("{}, ", file.display()))
        );
    }
    ExitCode::FAILURE
}

fn link(request: &Request) -> Result<Link, Vec<Message>> {
    let mut link = Link::parse(request.link.as_deref().unwrap_or_default());
    if let Some(path) = &request.scenario {
        let refuse = |reason: String| {
            vec![Message::error(format!(
                "The scenario file {} cannot be read: {reason}.",
                path.display()
            ))]
        };
        let text = files::text(path, SCENARIO_BYTES).map_err(refuse)?;
        link = Link::from_file(&text)
            .ok_or_else(|| refuse("it is not a scenario file".into()))?
            .map_err(|error| vec![error])?;
    }
    if let Some(path) = &request.model {
        let refuse = |reason: String| {
            vec![Message::error(format!(
                "The model file {} cannot be read: {reason}.",
                path.display()
            ))]
        };
        link.set_text(&files::text(path, MODEL_BYTES).map_err(refuse)?);
    }
    Ok(link)
}

fn data(request: &Request) -> Result<Files, Vec<Message>> {
    if request.data.len() > 2 {
        return Err(vec![Message::error(
            "At most two files of cases can be compared.",
        )]);
    }
    let slot = |place: usize| {
        request
            .data
            .get(place)
            .map(|path| open("data", path))
            .transpose()
    };
    Ok([slot(0)?, slot(1)?])
}

fn open(kind: &str, path: &Path) -> Result<Rc<DataFile>, Vec<Message>> {
    let refuse = |reason| {
        vec![Message::error(format!(
            "The {kind} file {} cannot be read. {reason}",
            path.display()
        ))]
    };
    files::table(path).map(Rc::new).map_err(refuse)
}

fn print(answer: &Answer, as_table: bool) -> io::Result<()> {
    // JSON carries its notes, so only the warnings among them are repeated.
    for note in answer
        .notes
        .iter()
        .filter(|note| as_table || note.level == Level::Warning)
    {
        eprintln!(
            "{}: {note}",
            if note.level == Level::Warning {
                "warning"
            } else {
                "note"
            }
        );
    }
    let mut output = BufWriter::new(io::stdout().lock());
    if let Content::Text(own) = &answer.content {
        output.write_all(own.text.as_bytes())?;
    } else if as_table {
        write_csv(answer.content.table(), &mut output)?;
    } else {
        // Short answers are for reading, and long ones for programs.
        let is_short = serde_json::to_writer(&mut [0; SHORT_BYTES][..], answer).is_ok();
        (if is_short {
            serde_json::to_writer_pretty
        } else {
            serde_json::to_writer
        })(&mut output, answer)?;
        writeln!(output)?;
    }
    output.flush()
}

fn write_csv(Table { headings, rows, .. }: Table<'_>, output: impl Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(output);
    let written = [headings]
        .into_iter()
        .chain(rows)
        .try_for_each(|row| writer.write_record(row));
    // csv's own conversion would hide that the reader has gone.
    written.map_err(|error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    })?;
    writer.flush()
}
