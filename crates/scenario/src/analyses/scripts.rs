//! The scenario in other notations.

use super::declaration::{AnalysisResult, Computation, Declaration, Request, all_notes};
use super::table::Table;
use crate::link::keys;
use denguelab_core::notation::{self, Script};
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

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TextAnswer {
    pub text: String,
}

fn latex(request: Request<'_>) -> AnalysisResult<TextAnswer> {
    let text = notation::latex(request.scenario.model());
    Ok((TextAnswer { text }, Vec::new()))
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
