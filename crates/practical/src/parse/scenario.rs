//! A `scenario` block.

use super::draws::Draws;
use super::fields::{Fenced, Field};
use crate::expression::Expression;
use crate::mistake::{Mistake, quoted};
use crate::practical::{LiveScenario, Measurement, Readout, USUAL_PARTS};
use denguelab_scenario::{FileSlot, Link, keys};
use denguelab_words::{say, tr};

const MAX_READOUTS: usize = 12;

pub fn read(block: &Fenced, draws: &Draws) -> Result<LiveScenario, Mistake> {
    block.check(&["link", "sliders", "show"], &["draw", "result", "unit"])?;
    let Some(link_field) = block.first("link") else {
        return Err(Mistake::new(
            block.line,
            tr!("A scenario needs a line such as `link: model=basic`."),
        ));
    };
    Ok(LiveScenario {
        line: link_field.line,
        link: link(link_field, draws)?,
        sliders: block.first("sliders").map(Field::names).unwrap_or_default(),
        shown: shown_parts(block.first("show"))?,
        readouts: readouts(block, draws)?,
    })
}

/// Of a whole address only the scenario is kept, so it never leads to another host.
fn link(field: &Field, draws: &Draws) -> Result<Link, Mistake> {
    let mut link = Link::parse(&draws.in_code(&field.text));
    draws.set_in(&mut link);
    if link.is_practical() {
        return Err(field.mistake(tr!("A scenario cannot be another practical.")));
    }
    if FileSlot::ALL
        .into_iter()
        .any(|slot| needs_file(&link, slot))
    {
        return Err(field.mistake(tr!(
            "This scenario needs a file that the students do not have. In Share, include the series or the weather in the link."
        )));
    }
    link.retain(|key| key != keys::LANG && !keys::EMBED_KEYS.contains(&key));
    Ok(link)
}

fn needs_file(link: &Link, slot: FileSlot) -> bool {
    let is_in_link = slot == FileSlot::Weather && link.packed_weather().is_some();
    link.get(slot.source_key()) == Some(keys::FROM_FILE) && !is_in_link
}

fn shown_parts(field: Option<&Field>) -> Result<Vec<String>, Mistake> {
    let Some(field) = field else {
        return Ok(USUAL_PARTS.map(String::from).into());
    };
    let mut parts = field.names();
    parts.retain(|part| part != keys::NO_SLIDERS);
    match parts
        .iter()
        .find(|part| !keys::EMBED_PARTS.contains(&part.as_str()))
    {
        Some(unknown) => Err(field.mistake(say!(
            "`{}` is not a part of the picture. The parts are: {}.",
            quoted(unknown),
            keys::EMBED_PARTS.join(", ")
        ))),
        None => Ok(parts),
    }
}

/// A `unit` line belongs to the `result` before it.
fn readouts(block: &Fenced, draws: &Draws) -> Result<Vec<Readout>, Mistake> {
    let mut readouts: Vec<Readout> = Vec::new();
    for field in &block.fields {
        match (field.name.as_str(), readouts.last_mut()) {
            ("result", _) => readouts.push(readout(field, draws)?),
            ("unit", Some(last)) => last.measurement.unit = field.text.clone(),
            ("unit", None) => {
                return Err(field.mistake(tr!("A unit must follow a line `result:`.")));
            }
            _ => {}
        }
        if readouts.len() > MAX_READOUTS {
            return Err(field.mistake(say!("A scenario can show at most {MAX_READOUTS} results.")));
        }
    }
    Ok(readouts)
}

fn readout(field: &Field, draws: &Draws) -> Result<Readout, Mistake> {
    let Some((label, expression)) = field.text.rsplit_once(" = ") else {
        return Err(field.mistake(tr!("Write it like `result: Cases = outbreak cases`.")));
    };
    Ok(Readout {
        label: draws.in_prose(label),
        measurement: Measurement {
            expression: Expression::parse(field.line, &draws.in_code(expression))?,
            unit: String::new(),
        },
    })
}
