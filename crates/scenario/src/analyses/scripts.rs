//! The scenario in other notations.

use super::declaration::{AnalysisResult, Computation, Declaration, Request, all_notes};
use super::table::Table;
use crate::link::{Level, Message, keys};
use denguelab_core::notation::{self, Script};
use denguelab_exchange::Format;
use serde::Serialize;

pub(super) const PYTHON: Declaration<TextAnswer> = Declaration {
    name: "python",
    about: "The scenario as a Python script for SciPy",
    help: "",
    keys: &[keys::DAYS, keys::STEP],
    answer: Computation::Serial(|request| script(request, Script::Python)),
    table,
};

pub(super) const R: Declaration<TextAnswer> = Declaration {
    name: "rscript",
    about: "The scenario as an R script for deSolve",
    help: "",
    keys: &[keys::DAYS, keys::STEP],
    answer: Computation::Serial(|request| script(request, Script::R)),
    table,
};

pub(super) const LATEX: Declaration<TextAnswer> = Declaration {
    name: "latex",
    about: "The model's differential equations in LaTeX",
    help: "",
    keys: &[],
    answer: Computation::Serial(latex),
    table,
};

pub(super) const SBML: Declaration<TextAnswer> = Declaration {
    name: "sbml",
    about: "The model and its values as SBML level 3",
    help: "",
    keys: &[],
    answer: Computation::Serial(|request| exchange_file(request, Format::Sbml)),
    table,
};

pub(super) const ODIN: Declaration<TextAnswer> = Declaration {
    name: "odin",
    about: "The model and its values as code for R's odin",
    help: "",
    keys: &[],
    answer: Computation::Serial(|request| exchange_file(request, Format::Odin)),
    table,
};

pub(super) const SOURCE: Declaration<TextAnswer> = Declaration {
    name: "source",
    about: "The model's text, such as what an SBML or odin file becomes",
    help: "",
    keys: &[keys::INFECTED],
    answer: Computation::Serial(source),
    table,
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TextAnswer {
    pub text: String,
}

fn latex(request: Request<'_>) -> AnalysisResult<TextAnswer> {
    let text = notation::latex(request.scenario.model());
    Ok((TextAnswer { text }, Vec::new()))
}

fn source(request: Request<'_>) -> AnalysisResult<TextAnswer> {
    let text = request.scenario.model().text().into();
    Ok((TextAnswer { text }, Vec::new()))
}

fn exchange_file(request: Request<'_>, format: Format) -> AnalysisResult<TextAnswer> {
    let file = denguelab_exchange::export(format, request.instance)
        .map_err(|refusal| Message::error(refusal.to_string()))?;
    let warnings = file.warnings.into_iter().map(|text| Message {
        level: Level::Warning,
        ..Message::error(text)
    });
    Ok((TextAnswer { text: file.text }, warnings.collect()))
}

fn script(request: Request<'_>, language: Script) -> AnalysisResult<TextAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let text = notation::script(language, instance, scenario.days(), scenario.step())?;
    Ok((TextAnswer { text }, all_notes(instance, &[])))
}

pub(super) fn table(answer: &TextAnswer) -> Table<'_> {
    Table::quantities(answer, &[])
}
