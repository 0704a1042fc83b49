//! The command line and its help.

use clap::{Args, Parser, Subcommand};
use denguelab_scenario::Analysis;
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

Exit status: 0 for an answer, 1 for an error in a link, model or file, 2 for an unknown command or flag.";

const DATA_HELP: &str = "\
Examples:
  denguelab data --data cases.xlsx --csv
  denguelab data 'data.column=casos&data.where=city:Iquitos' --data cases.csv
  denguelab wavelet 'data.source=taiwan&wavelet.transform=sqrt'
  denguelab coherence 'model=hawks&preset=region-iv-seasonal&data.with=infectious' --data cases.csv
  denguelab coherence --data cases.csv --data rain.csv

What the link does not choose is guessed, and the notes say how. The keys are `data.` and one of: column,
time, where (COLUMN:VALUE, or COLUMN:* for the sum), order (dmy, mdy), decimal (point, comma), weeks
(sunday, iso), counts (new, cumulative, rows), by (day, week, month, year), from, to, year, step, repeats,
gaps, sheet, separator and header. For a second file they start with `second.`.";

const FIT_HELP: &str = "\
Examples:
  denguelab fit 'model=sir&fit.free=beta,gamma&fit.to=cases' --data cases.csv
  denguelab fit 'data.source=taiwan&data.from=2015-05-17&data.to=2016-05-08&fit.free=b,population,first_cases' --csv

`fit.likelihood` is negative-binomial, poisson or least-squares. `fit.reporting` is a fraction, or `estimate`.
See `denguelab data --help` for how a file is read.";

const CONTROL_HELP: &str = "\
Examples:
  denguelab control 'measure.1=spraying&measure.1.on=60&measure.2=vaccination'
  denguelab control 'model=sir&measure.1=scale&measure.1.of=beta&measure.1.by=0.5&measure.1.when=I&measure.1.level=50'
  denguelab simulate 'model=sir&measure.1=move&measure.1.of=S&measure.1.to=R&measure.1.number=300&measure.1.for=10'

`measure.1` to `measure.8` are each `scale`, `move` or one of the model's `offers`. Their details are:
  of, by                      the parameters to scale, and the factor
  of, to, share or number     the compartments to move from and to, and how many
  on, or when, passes, level  the first day; or a quantity, up or down, and its level
  until or for, yearly        the last day or the length in days; 1 to repeat every year";

const CHANCE_HELP: &str = "\
Example:
  denguelab chance 'model=sir&I=1&chance.runs=1000&random.seed=7'

An outbreak dies out early if it is gone with fewer than `chance.early` cases: by default N^(2/3) among N people.";

/// Simulate dengue transmission models and compute their R₀. Answers are JSON on standard output.
#[derive(Parser)]
#[command(name = "denguelab", version, after_help = EXAMPLES, arg_required_else_help = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print a table in place of JSON
    #[arg(long, global = true)]
    pub csv: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// List the catalogue's models and their presets
    Models,
    /// Run a model: every series for `days`, with a row each `step` days
    #[command(after_help = EXAMPLES)]
    Simulate(Request),
    /// R₀ overall and for each strain, the number on day 0, the growth rate, the disease-free state, F and V
    #[command(after_help = EXAMPLES)]
    R0(Request),
    /// The effective reproduction number of each strain over `days`
    #[command(after_help = EXAMPLES)]
    Effective(Request),
    /// The value of `vary.name`, from `vary.from` to `vary.to`, at which R₀ = 1
    #[command(after_help = EXAMPLES)]
    Threshold(Request),
    /// Every non-negative equilibrium, with its stability and the invasion numbers of absent strains
    #[command(after_help = EXAMPLES)]
    Equilibria(Request),
    /// The branches of equilibria over the range of `vary.name`, with their transcritical, fold and Hopf points
    #[command(after_help = EXAMPLES)]
    Bifurcation(Request),
    /// Which strains persist, over the ranges of `map.x.name` and `map.y.name`
    #[command(after_help = EXAMPLES)]
    Map(Request),
    /// The elasticities of R₀, and with `sobol.inputs=a,b` the Sobol indices of R₀, the peak and the total
    #[command(after_help = EXAMPLES)]
    Sensitivity(Request),
    /// The speed of spread each way along a line, as predicted and as measured from the solved wave
    #[command(after_help = EXAMPLES)]
    Wave(Request),
    /// The series of cases in a file, with notes on how it was read
    #[command(after_help = DATA_HELP)]
    Data(Request),
    /// The seasonal profile of a series, and its trend, season and remainder
    #[command(after_help = DATA_HELP)]
    Seasons(Request),
    /// The Morlet wavelet power of a series, or of the model's series `wavelet.of`
    #[command(after_help = DATA_HELP)]
    Wavelet(Request),
    /// The wavelet coherence and phase of a series with `data.with`, or with a second file
    #[command(after_help = DATA_HELP)]
    Coherence(Request),
    /// Estimates of `fit.free` from a series, with 95% profile-likelihood intervals
    #[command(after_help = FIT_HELP)]
    Fit(Request),
    /// The cases that control measures avert, and how strong each must be to bring R₀ to 1
    #[command(after_help = CONTROL_HELP)]
    Control(Request),
    /// Stochastic runs: their median and bands, and the probability that the outbreak dies out
    #[command(after_help = CHANCE_HELP)]
    Chance(Request),
    /// The scenario as a Python script for SciPy
    Python(Request),
    /// The scenario as an R script for deSolve
    Rscript(Request),
    /// The model's differential equations in LaTeX
    Latex(Request),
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
    /// A file of cases: CSV, TSV, columns of numbers or .xlsx; `-` reads standard input. Give it twice to compare two
    #[arg(long, value_name = "FILE")]
    pub data: Vec<PathBuf>,
}

impl Command {
    pub fn into_parts(self) -> (Analysis, Request) {
        match self {
            Self::Models => (Analysis::Models, Request::default()),
            Self::Simulate(request) => (Analysis::Simulate, request),
            Self::R0(request) => (Analysis::R0, request),
            Self::Effective(request) => (Analysis::Effective, request),
            Self::Threshold(request) => (Analysis::Threshold, request),
            Self::Equilibria(request) => (Analysis::Equilibria, request),
            Self::Bifurcation(request) => (Analysis::Bifurcation, request),
            Self::Wave(request) => (Analysis::Wave, request),
            Self::Data(request) => (Analysis::Data, request),
            Self::Seasons(request) => (Analysis::Seasons, request),
            Self::Wavelet(request) => (Analysis::Wavelet, request),
            Self::Coherence(request) => (Analysis::Coherence, request),
            Self::Fit(request) => (Analysis::Fit, request),
            Self::Control(request) => (Analysis::Control, request),
            Self::Chance(request) => (Analysis::Chance, request),
            Self::Python(request) => (Analysis::Python, request),
            Self::Rscript(request) => (Analysis::RScript, request),
            Self::Latex(request) => (Analysis::Latex, request),
            Self::Map(request) => (Analysis::Map, request),
            Self::Sensitivity(request) => (Analysis::Sensitivity, request),
        }
    }
}
