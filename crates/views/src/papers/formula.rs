//! A paper's formula for R₀ beside the one that is derived from its model.

use crate::parts::mathematics::{circuit_line, equation, ranked, reproduction_symbol};
use crate::parts::notices;
use crate::parts::records::Record;
use denguelab_core::Symbolic;
use denguelab_document::Block;
use denguelab_document::markup::escape;
use denguelab_scenario::analyses::formula;
use denguelab_scenario::{Link, Scenario};
use denguelab_words::{say, tr};

pub fn blocks(paper: Record) -> Option<Vec<Block>> {
    let scenario = Scenario::open(&Link::parse(paper.get("link"))).ok()?;
    let derived = formula::find(&scenario.instance().ok()?, &mut Vec::new()).ok()?;
    let mut circuits = ranked(&derived);
    circuits.sort_by(|a, b| a.0.cmp(&b.0));
    let first = circuits.first()?;
    let symbol = reproduction_symbol(&derived, &first.0);
    let sides = [
        (
            say!("In the paper: {}", paper.place()),
            equation([symbol, Symbolic::parse(paper.get("formula"))?.mathml()]),
        ),
        (
            tr!("Derived from the model's text").into(),
            circuit_line(&derived, first),
        ),
    ];
    let sides = sides
        .map(|(title, line)| format!("<div><p class='aside'>{}</p>{line}</div>", escape(&title)))
        .concat();
    let blocks = [
        Block::Markup(format!("<div class='formulas sides'>{sides}</div>")),
        Block::Aside(paper.text("note")),
    ];
    Some(blocks.into_iter().chain(notices(&derived.notes)).collect())
}

#[cfg(test)]
mod tests {
    use crate::parts::records::records;
    use denguelab_core::{Instance, Model};
    use denguelab_scenario::{Link, Scenario, keys};

    #[test]
    fn each_printed_formula_gives_our_number_at_the_values_of_its_model() {
        for id in keys::PAPERS {
            let paper = records(id)[0];
            let scenario = Scenario::open(&Link::parse(paper.get("link"))).unwrap();
            let printed = paper.get("formula").replace("*H)", "*299712)");
            let model = Model::parse(&format!(
                "{}\ncompare printed = {printed}",
                scenario.model().text()
            ))
            .unwrap();
            let instance = Instance::new(&model, &[]).unwrap();
            let ours = super::formula::find(&instance, &mut Vec::new())
                .unwrap()
                .circuits[0]
                .value;
            assert!(
                (instance.comparisons().last().unwrap() / ours - 1.0).abs() < 1e-9,
                "{id}"
            );
            assert!(super::blocks(paper).is_some(), "{id}");
        }
    }
}
