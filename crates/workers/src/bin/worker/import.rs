//! SBML and odin files, whose readers are a part of their own.

use crate::host::{Answerer, Loaded, packed};
use denguelab_document::{Import, ValueQuestion};
use denguelab_exchange::{Format, MissingValue, Reason, Values, import};
use wasm_split_helpers::wasm_split;

#[wasm_split(exchange, fallible)]
pub fn answerer(file: String, values: Vec<(String, String)>) -> Loaded<Answerer> {
    Ok(Box::pin(async move {
        Ok(packed(&convert(file, &values.into_iter().collect())))
    }))
}

fn convert(file: String, values: &Values) -> Import {
    let Some(format) = Format::of(&file) else {
        return Import::Text(file);
    };
    let refusal = match import(format, &file, values) {
        Ok(converted) => return Import::Text(converted.text),
        Err(refusal) => refusal,
    };
    match refusal.reason {
        Reason::MissingValues(missing) if values.is_empty() => {
            Import::Questions(missing.into_iter().map(question).collect())
        }
        _ if !values.is_empty() => Import::BadValues(refusal.to_string()),
        _ => Import::Refused(refusal.to_string()),
    }
}

fn question(value: MissingValue) -> ValueQuestion {
    ValueQuestion {
        name: value.name,
        label: value.label,
        rank: value.rank,
    }
}
