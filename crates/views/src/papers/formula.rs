//! A paper's formula for R₀ beside the one that is derived from its model.

use crate::parts::mathematics::{circuit_equation, equation, ranked_circuits, reproduction_symbol};
use crate::parts::notices;
use crate::parts::records::Record;
use denguelab_core::Symbolic;
use denguelab_document::Block;
use denguelab_document::markup::escape;
use denguelab_scenario::analyses::formula;
use denguelab_scenario::{Link, Scenario};
use denguelab_words::{say, tr};

/// `header` is the record about the paper as a whole.
pub fn blocks(header: Record) -> Option<Vec<Block>> {
    let scenario = Scenario::open(&Link::parse(header.get("link"))).ok()?;
    let derived = formula::find(&scenario.instance().ok()?, &mut Vec::new()).ok()?;
    let circuits = ranked_circuits(&derived);
    let first_circuit = circuits.iter().min_by_key(|labelled| &labelled.subscript)?;

    let symbol = reproduction_symbol(&derived, &first_circuit.subscript);
    let printed = Symbolic::parse(header.get("formula"))?;
    let printed_side = titled(
        &say!("In the paper: {}", header.location()),
        &equation(&[symbol, printed.mathml()]),
    );
    let derived_side = titled(
        tr!("Derived from the model's text"),
        &circuit_equation(&derived, first_circuit),
    );
    let markup = format!("<div class='formulas sides'>{printed_side}{derived_side}</div>");
    let mut blocks = vec![
        Block::Markup(markup),
        Block::Aside(header.translated("note")),
    ];
    blocks.extend(notices(&derived.notes));
    Some(blocks)
}

fn titled(title: &str, markup: &str) -> String {
    format!("<div><p class='aside'>{}</p>{markup}</div>", escape(title))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parts::records::Paper;
    use denguelab_core::{Instance, Model};
    use denguelab_scenario::keys;

    #[test]
    fn each_printed_formula_gives_our_number_at_the_values_of_its_model() {
        for id in keys::PAPERS {
            let header = Paper::read(id).header;
            let scenario = Scenario::open(&Link::parse(header.get("link"))).unwrap();
            let expression = header.get("formula").replace("*H)", "*299712)");
            let text = format!(
                "{}\ncompare printed = {expression}",
                scenario.model().text()
            );
            let model = Model::parse(&text).unwrap();
            let instance = Instance::new(&model, &[]).unwrap();
            let derived = formula::find(&instance, &mut Vec::new()).unwrap();
            let ratio = instance.comparisons().last().unwrap() / derived.circuits[0].value;
            assert!((ratio - 1.0).abs() < 1e-9, "{id}");
            assert!(blocks(header).is_some(), "{id}");
        }
    }
}
