//! The command line and its help.

use clap::{Arg, ArgAction, Args, Command, FromArgMatches};
use denguelab_scenario::Analysis;
use std::num::NonZero;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  denguelab models --csv
  denguelab r0 'model=hawks&preset=region-iii&k=1'
  denguelab simulate 'model=sir&beta=0.4&days=100&step=1' --csv
  denguelab threshold 'model=olarte&vary.name=m&vary.from=0.05&vary.to=0.25'
  denguelab bifurcation 'model=hawks&vary.name=beta_2&vary.from=0&vary.to=1'
  denguelab simulate 'days=50' --model my.model

A link is an address copied from the site, or just its query; quote it in the shell. It names a
`model` and a `preset`, and sets any parameter or initial value by name (0.5, 5e-1, 1/2 or 50%).

Exit status: 0 for an answer, 1 for an error in a link, model or file, 2 for a faulty command or flag.";

const ABOUT: &str =
    "Simulate dengue transmission models and compute their R₀. Answers are JSON on standard output";

const BULLETIN: &str = "bulletin";
const BULLETIN_HELP: &str = "\
Example:
  denguelab bulletin 'lang=es&data.incomplete=1&bulletin.title=Boletín' --data districts.csv > bulletin.html

It takes the keys of `places`, `rt`, `forecast` and `effect`, so the link of the site's bulletin gives the same one.";

const MANUSCRIPT: &str = "manuscript";
const MANUSCRIPT_HELP: &str = "\
Example:
  denguelab manuscript 'vary.name=b' --model my.model > paper.zip

The zip has paper.tex, its figures and their data. A map, a best day, a schedule and costs are included if the link asks for them.";

pub enum Task {
    Analysis(Analysis),
    Bulletin { comment: String },
    Manuscript,
}

pub struct Arguments {
    pub task: Task,
    pub request: Request,
    pub csv: bool,
    pub cores: NonZero<usize>,
}

#[derive(Args, Default)]
pub struct Request {
    /// A whole address or its query, such as 'model=sir&beta=0.4' [default: the model `basic`]
    pub link: Option<String>,
    /// Take the link from a scenario file that the site saved
    #[arg(long, value_name = "FILE", conflicts_with = "link")]
    pub scenario: Option<PathBuf>,
    /// Use the model in this file in place of the link's; `-` reads standard input
    #[arg(long, value_name = "FILE")]
    pub model: Option<PathBuf>,
    /// A file of cases: CSV, TSV, columns of numbers, .xlsx, .xls or .ods; `-` reads standard input. Give it twice to compare two
    #[arg(long, value_name = "FILE")]
    pub data: Vec<PathBuf>,
    /// A file of weather, whose columns the link gives to the model's curves, as in 'weather.T=TAVG'
    #[arg(long, value_name = "FILE")]
    pub weather: Option<PathBuf>,
}

impl Arguments {
    /// Parses the command line. If it asks for help or is faulty, prints that and exits.
    pub fn parse() -> Self {
        let matches = command().get_matches();
        let (name, subcommand_matches) = matches.subcommand().expect("a subcommand is required");
        let task = if name == BULLETIN {
            let comment = subcommand_matches.get_one::<String>("comment");
            Task::Bulletin {
                comment: comment.cloned().unwrap_or_default(),
            }
        } else if name == MANUSCRIPT {
            Task::Manuscript
        } else {
            Task::Analysis(name.parse().expect("each other subcommand is an analysis"))
        };
        let reads_link = !matches!(task, Task::Analysis(analysis) if !analysis.reads_link());
        let request = if reads_link {
            Request::from_arg_matches(subcommand_matches).unwrap_or_else(|error| error.exit())
        } else {
            Request::default()
        };
        let available_cores = std::thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN);
        let requested_cores = matches.get_one("cores").copied().unwrap_or(available_cores);
        Self {
            task,
            request,
            csv: matches.get_flag("csv"),
            cores: requested_cores.min(available_cores),
        }
    }
}

fn command() -> Command {
    let csv = Arg::new("csv")
        .long("csv")
        .global(true)
        .action(ArgAction::SetTrue)
        .help("Print a table in place of JSON");
    let cores = Arg::new("cores")
        .long("cores")
        .global(true)
        .value_name("COUNT")
        .value_parser(parse_cores)
        .help("Use at most this many cores; the answer is the same [default: all]");
    Command::new("denguelab")
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .after_help(EXAMPLES)
        .arg(csv)
        .arg(cores)
        .subcommands(Analysis::ALL.iter().copied().map(subcommand))
        .subcommand(bulletin_subcommand())
        .subcommand(manuscript_subcommand())
        .subcommand_required(true)
        .arg_required_else_help(true)
}

fn parse_cores(text: &str) -> Result<NonZero<usize>, &'static str> {
    text.parse()
        .map_err(|_| "it must be a whole number from 1 up")
}

fn subcommand(analysis: Analysis) -> Command {
    let command = Command::new(analysis.name()).about(analysis.about());
    if !analysis.reads_link() {
        return command;
    }
    let mut help = String::new();
    if !analysis.keys().is_empty() {
        help += &format!("Keys: {}\n\n", analysis.keys().join(", "));
    }
    help += match analysis.help() {
        "" => EXAMPLES,
        specific_help => specific_help,
    };
    Request::augment_args(command).after_help(help)
}

fn bulletin_subcommand() -> Command {
    let comment = Arg::new("comment")
        .long("comment")
        .value_name("TEXT")
        .help("The analyst's own words, for the first page");
    Request::augment_args(Command::new(BULLETIN))
        .about("The weekly bulletin, as one HTML file on standard output")
        .arg(comment)
        .after_help(BULLETIN_HELP)
}

fn manuscript_subcommand() -> Command {
    Request::augment_args(Command::new(MANUSCRIPT))
        .about("A LaTeX document with the model's whole analysis, as a zip file on standard output")
        .after_help(MANUSCRIPT_HELP)
}
