//! The `denguelab` command: the page's requests, from a terminal.

mod arguments;
mod files;
mod language;
mod model_file;
mod progress;

use arguments::{Arguments, Request, Task};
use denguelab_scenario::data::{DataFile, Files, with_weather};
use denguelab_scenario::limits::SCENARIO_BYTES;
use denguelab_scenario::{
    Analysis, Answer, Content, Level, Link, Message, Table, keys, run_with_weather,
};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;
use std::rc::Rc;

/// The system's allocator takes locks as soon as there are two threads, which cancels much of the gain from the second.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The longest JSON that is pretty-printed.
const MOST_PRETTY_BYTES: usize = 9999;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    denguelab_scenario::pool::set_threads(arguments.cores);
    let request = &arguments.request;
    let outcome = match &arguments.task {
        Task::Analysis(analysis) => compute_answer(*analysis, request)
            .and_then(|answer| print_answer(&answer, arguments.csv)),
        Task::Bulletin { comment } => print_bulletin(request, comment),
        Task::Manuscript => print_manuscript(request),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(errors) => {
            print_errors(&errors, arguments.request.model.as_deref());
            ExitCode::FAILURE
        }
    }
}

fn single_error(text: impl Into<String>) -> Vec<Message> {
    vec![Message::error(text)]
}

fn compute_answer(analysis: Analysis, request: &Request) -> Result<Answer, Vec<Message>> {
    let link = read_link(request)?;
    let weather = open_weather(request)?;
    let case_files = open_case_files(request)?;
    progress::with_progress_bar(analysis.name(), || {
        run_with_weather(analysis, &link, &case_files, weather.as_deref())
    })
}

fn print_bulletin(request: &Request, comment: &str) -> Result<(), Vec<Message>> {
    let link = read_link(request)?;
    language::adopt(link.get(keys::LANG).unwrap_or_default());
    let weather = open_weather(request)?;
    let bulletin =
        denguelab_views::bulletin(&link, &open_case_files(request)?, weather.as_deref())?;
    check_written(io::stdout().write_all(bulletin.file(comment).as_bytes()))
}

fn print_manuscript(request: &Request) -> Result<(), Vec<Message>> {
    if io::stdout().is_terminal() {
        return Err(single_error(
            "The answer is a zip file. Send it to a file, as in `> paper.zip`.",
        ));
    }
    let link = read_link(request)?;
    language::adopt(link.get(keys::LANG).unwrap_or_default());
    let weather = open_weather(request)?;
    let (link, _) = with_weather(&link, &open_case_files(request)?, weather.as_deref())?;
    let address = request
        .link
        .as_deref()
        .filter(|link| link.starts_with("http"));
    let site = address.and_then(|address| address.split(['?', '#']).next());
    let zip = denguelab_views::manuscript(&link, site.unwrap_or_default(), &mut |_| {})?;
    check_written(io::stdout().write_all(&zip))
}

fn open_weather(request: &Request) -> Result<Option<Rc<DataFile>>, Vec<Message>> {
    request
        .weather
        .as_ref()
        .map(|path| open_table("weather", path))
        .transpose()
}

/// The link from the command line or a scenario file, with the text of any model file in it.
fn read_link(request: &Request) -> Result<Link, Vec<Message>> {
    let mut link = match &request.scenario {
        Some(path) => read_scenario_file(path)?,
        None => Link::parse(request.link.as_deref().unwrap_or_default()),
    };
    if let Some(path) = &request.model {
        files::read_text(path, denguelab_exchange::limits::FILE_BYTES)
            .and_then(|file| model_file::add_to_link(&mut link, &file))
            .map_err(|reason| unreadable_text("model", path, &reason))?;
    }
    Ok(link)
}

fn read_scenario_file(path: &Path) -> Result<Link, Vec<Message>> {
    let text = files::read_text(path, SCENARIO_BYTES)
        .map_err(|reason| unreadable_text("scenario", path, &reason))?;
    match Link::from_file(&text) {
        Some(Ok(link)) => Ok(link),
        Some(Err(error)) => Err(vec![error]),
        None => Err(unreadable_text(
            "scenario",
            path,
            "it is not a scenario file",
        )),
    }
}

fn unreadable_text(kind: &str, path: &Path, reason: &str) -> Vec<Message> {
    let path = path.display();
    single_error(format!("The {kind} file {path} cannot be read: {reason}."))
}

fn open_case_files(request: &Request) -> Result<Files, Vec<Message>> {
    let mut case_files = Files::default();
    if request.data.len() > case_files.len() {
        return Err(single_error("At most two files of cases can be compared."));
    }
    for (slot, path) in request.data.iter().enumerate() {
        case_files[slot] = Some(open_table("data", path)?);
    }
    Ok(case_files)
}

fn open_table(kind: &str, path: &Path) -> Result<Rc<DataFile>, Vec<Message>> {
    files::read_table(path).map(Rc::new).map_err(|reason| {
        let path = path.display();
        single_error(format!("The {kind} file {path} cannot be read. {reason}"))
    })
}

/// An error that has a position in the model's text is prefixed with the model's file.
fn print_errors(errors: &[Message], model_path: Option<&Path>) {
    for error in errors {
        match model_path {
            Some(path) if error.place.is_some() => eprintln!("error: {}, {error}", path.display()),
            _ => eprintln!("error: {error}"),
        }
    }
}

/// Prints the notes to standard error, and the answer to standard output.
fn print_answer(answer: &Answer, as_table: bool) -> Result<(), Vec<Message>> {
    for note in &answer.notes {
        if note.level == Level::Warning {
            eprintln!("warning: {note}");
        } else if as_table {
            // JSON holds its notes, so the remarks are printed only beside a table.
            eprintln!("note: {note}");
        }
    }
    check_written(write_answer(answer, as_table))
}

fn check_written(outcome: io::Result<()>) -> Result<(), Vec<Message>> {
    match outcome {
        Ok(()) => Ok(()),
        // A reader such as `head` may stop early.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        Err(error) => Err(single_error(format!(
            "The answer cannot be written: {error}."
        ))),
    }
}

fn write_answer(answer: &Answer, as_table: bool) -> io::Result<()> {
    let mut output = BufWriter::new(io::stdout().lock());
    if let Content::Text(script) = &answer.content {
        output.write_all(script.text.as_bytes())?;
    } else if as_table {
        write_csv(answer.content.table(), &mut output)?;
    } else {
        write_json(answer, &mut output)?;
    }
    output.flush()
}

/// Short answers are pretty-printed for people, and long ones are compact for programs.
fn write_json(answer: &Answer, mut output: impl Write) -> io::Result<()> {
    // Writing to a full buffer fails, so a long answer is not serialised whole for this test.
    let mut trial_buffer = [0; MOST_PRETTY_BYTES];
    let is_short = serde_json::to_writer(&mut trial_buffer[..], answer).is_ok();
    if is_short {
        serde_json::to_writer_pretty(&mut output, answer)?;
    } else {
        serde_json::to_writer(&mut output, answer)?;
    }
    writeln!(output)
}

fn write_csv(table: Table<'_>, output: impl Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(output);
    writer.write_record(table.headings).map_err(to_io_error)?;
    for row in table.rows {
        writer.write_record(row).map_err(to_io_error)?;
    }
    writer.flush()
}

/// Keeps the kind of an I/O error, such as a broken pipe, which csv's conversion would hide.
fn to_io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}
