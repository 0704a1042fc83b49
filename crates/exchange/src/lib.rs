//! Reads SBML and odin into the model language, and writes a scenario as either.
//!
//! Each reader and writer knows one format and a `System`, which is a model as plain equations.
//!
//! ```
//! use denguelab_exchange::{Format, Values, import};
//!
//! let file = "deriv(x) <- -k * x\ninitial(x) <- 1\nk <- user(0.5)";
//! let format = Format::of(file).expect("it is odin");
//! let imported = import(format, file, &Values::new()).expect("it can be expressed");
//! assert!(imported.text.contains("dx/dt = -k*x"));
//! ```

mod expression;
mod from_model;
mod identifiers;
mod infix;
pub mod limits;
mod model_text;
mod odin;
mod refusal;
mod sbml;
mod system;

pub use refusal::{MissingValue, Reason, Refusal};

use denguelab_core::{Instance, Model};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    Sbml,
    Odin,
}

impl Format {
    /// The format that a file seems to have, by its contents.
    pub fn of(file: &str) -> Option<Self> {
        let file = file.trim_start_matches('\u{feff}').trim_start();
        let calls = |function: &str| {
            let mut statements = file.split(['\n', '\r', ';', '{']);
            statements.any(|statement| {
                let rest = statement.trim_start().strip_prefix(function);
                rest.is_some_and(|rest| rest.trim_start().starts_with('('))
            })
        };
        if file.starts_with('<') {
            Some(Self::Sbml)
        } else {
            (calls("deriv") || calls("update")).then_some(Self::Odin)
        }
    }
}

/// The values that an odin file leaves to R, by name: numbers parted by commas, and the rows of a
/// matrix by semicolons.
pub type Values = BTreeMap<String, String>;

/// The text of a file, with what did not carry over into it. The text says the same.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Converted {
    pub text: String,
    pub warnings: Vec<String>,
}

/// A file as a text in the model language.
pub fn import(format: Format, file: &str, values: &Values) -> Result<Converted, Refusal> {
    if file.len() > limits::FILE_BYTES {
        return Err(Reason::TooLarge.into());
    }
    let file = file.trim_start_matches('\u{feff}');
    let system = match format {
        Format::Sbml => sbml::read(file.trim_start())?,
        // A text in the model language may have a function of its own that is named `deriv`.
        Format::Odin if Model::parse(file).is_ok() => {
            return Ok(Converted {
                text: file.into(),
                warnings: Vec::new(),
            });
        }
        Format::Odin => odin::read(file, values)?,
    };
    model_text::write(system)
}

/// A model with its values, as a file whose time is in days.
pub fn export(format: Format, instance: &Instance<'_>) -> Result<Converted, Refusal> {
    let system = from_model::system(instance)?;
    let text = match format {
        Format::Sbml => sbml::write(&system),
        Format::Odin => odin::write(&system),
    };
    Ok(Converted {
        text,
        warnings: system.warnings,
    })
}
