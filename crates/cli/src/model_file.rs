//! Puts a model's file into a link. SBML and odin become the model language first.

use denguelab_exchange::{Format, Reason, Refusal, Values, import};
use denguelab_scenario::Link;
use denguelab_scenario::limits::MODEL_BYTES;

/// The error says why the file cannot be read.
pub fn add_to_link(link: &mut Link, file: &str) -> Result<(), String> {
    match Format::of(file) {
        Some(format) => add_converted(link, format, file).map_err(|refusal| explain(&refusal)),
        None if file.len() > MODEL_BYTES => Err(format!(
            "it is longer than the limit of {MODEL_BYTES} bytes"
        )),
        None => {
            link.set_text(file);
            Ok(())
        }
    }
}

/// The link gives the values that an odin file leaves to R.
fn add_converted(link: &mut Link, format: Format, file: &str) -> Result<(), Refusal> {
    let mut values = Values::new();
    let mut outcome = import(format, file, &values);
    if let Err(Refusal {
        reason: Reason::MissingValues(missing),
        ..
    }) = &outcome
    {
        for value in missing {
            if let Some(text) = link.get(&value.name) {
                values.insert(value.name.clone(), text.into());
            }
        }
        link.retain(|key| !values.contains_key(key));
        outcome = import(format, file, &values);
    }
    let converted = outcome?;
    for warning in converted.warnings {
        eprintln!("warning: {warning}");
    }
    link.set_text(&converted.text);
    Ok(())
}

fn explain(refusal: &Refusal) -> String {
    match &refusal.reason {
        Reason::MissingValues(_) => format!(
            "{refusal} Give each in the link, as in `a=0.5`, `b=1,2,3` or, for a matrix, `c=1,2;3,4`"
        ),
        _ => refusal.to_string().trim_end_matches('.').into(),
    }
}
