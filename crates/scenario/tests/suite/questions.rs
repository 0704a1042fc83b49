//! Fits, control measures and stochastic runs, as links ask for them.

use crate::*;
use denguelab_scenario::data::WORKED_EXAMPLE;
use denguelab_scenario::{Scenario, catalogue};

#[test]
fn every_ready_made_measure_lowers_the_cases_while_it_acts() {
    let mut listing = String::new();
    for entry in catalogue::entries() {
        let offers = denguelab_core::Instance::new(entry.model(), &[])
            .unwrap()
            .offers();
        assert!(offers.len() >= 2, "{}", entry.id);
        for offer in offers {
            // Released mosquitoes bite too, so they help only once they have taken over.
            let (_, start_day) = offer.start;
            let days = start_day + if offer.name == "release" { 700.0 } else { 25.0 };
            let answer = ask(
                "control",
                &format!("model={}&days={days}&measure.1={}", entry.id, offer.name),
            );
            let brings_cases = offer.name == "arrival";
            assert!(
                (answer["averted"].as_f64().unwrap() > 0.0) != brings_cases,
                "{} {}: {answer}",
                entry.id,
                offer.name
            );
            listing += &format!(
                "{} {}: {:?} {} {:?} {:?} {}\n",
                entry.id,
                offer.name,
                offer.action,
                offer.size,
                offer.start,
                offer.end,
                offer.yearly
            );
        }
    }
    // Links hold only their differences from these.
    insta::assert_snapshot!(listing);
}

#[test]
fn a_link_and_a_line_of_the_language_give_the_same_measure() {
    for (keys, line) in [
        (
            "scale&_.of=beta,gamma&_.by=0.5&_.on=3&_.until=9&_.yearly=1",
            "scale beta, gamma by 0.5 on 3 until 9 yearly",
        ),
        (
            "move&_.of=S&_.to=R&_.share=0.3&_.when=I&_.level=50&_.for=4",
            "move 0.3 of S to R when I > 50 for 4",
        ),
        (
            "vaccination&_.to=-&_.when=S&_.passes=down&_.level=900&_.for=0",
            "move 300 from S when S < 900",
        ),
    ] {
        let mut written = Link::parse("model=sir");
        written.set_text(&format!(
            "{}measure own : {line}",
            catalogue::find("sir").unwrap().text
        ));
        let linked = format!("model=sir&measure.1={}", keys.replace('_', "measure.1"));
        assert_eq!(
            ask("simulate", &linked),
            ask("simulate", &written.to_string()),
            "{line}"
        );
        assert_ne!(ask("simulate", &linked), ask("simulate", "model=sir"));
    }
}

#[test]
fn a_faulty_measure_is_refused_by_its_key() {
    for (keys, fault) in [
        ("measure.1=spray", "measure.1"),
        ("measure.2.by=3", "measure.2.by"),
        ("measure.1=scale&measure.1.by=3", "measure.1"),
        ("measure.1=spraying&measure.1.of=S", "measure.1.of"),
        ("measure.1=spraying&measure.1.share=0.3", "measure.1.share"),
        (
            "measure.1=spraying&measure.1.when=I&measure.1.on=4",
            "measure.1.on",
        ),
        ("measure.1=vaccination&measure.1.share=60", "measure.1"),
        ("measure.9=spraying", "measure.9"),
    ] {
        assert_eq!(
            Scenario::open(&Link::parse(keys)).unwrap_err()[0]
                .key
                .as_deref(),
            Some(fault),
            "{keys}"
        );
    }
}

#[test]
fn bites_must_fall_by_r0_and_immunity_reach_one_less_its_inverse_square() {
    let answer = ask("control", "measure.1=repellents&measure.2=vaccination");
    let r0 = ask("r0", "")["r0"].as_f64().unwrap();
    assert_close(
        &answer["measures"][0]["needed"]["factor"],
        1.0 / r0,
        1e-6,
        "repellents",
    );
    assert_close(
        &answer["measures"][1]["needed"]["immune_share"],
        1.0 - r0.powi(-2),
        1e-6,
        "vaccination",
    );
    assert_close(&answer["with"]["r0"], 0.6 * r0, 1e-9, "R₀");
}

#[test]
fn the_seed_alone_decides_a_stochastic_run() {
    let runs = |keys: &str| {
        ask("chance", &format!("model=sir&{keys}"))["runs"]
            .as_array()
            .unwrap()[..5]
            .to_vec()
    };
    assert_eq!(runs("chance.runs=5"), runs("chance.runs=9&random.seed=1"));
    assert_ne!(runs("chance.runs=5"), runs("chance.runs=5&random.seed=2"));
}

#[test]
fn the_worked_example_arrives_at_one_fit_from_any_start() {
    let usual = ask("fit", WORKED_EXAMPLE);
    let poor = ask(
        "fit",
        &format!("{WORKED_EXAMPLE}&b=0.01&first_cases=900&random.seed=5"),
    );
    assert_eq!(usual["values"].as_array().unwrap().len(), 52);
    assert_close(&poor["aic"], usual["aic"].as_f64().unwrap(), 1e-6, "AIC");
    let total = |field: &str| {
        usual[field]
            .as_array()
            .unwrap()
            .iter()
            .map(|value| value.as_f64().unwrap())
            .sum::<f64>()
    };
    assert_close(&total("fitted").into(), total("values"), 0.2, "total");
}

#[test]
fn a_fit_of_a_town_to_a_country_says_that_it_is_off_the_scale() {
    let is_off = |link: &str| {
        ask("fit", link)["notes"]
            .to_string()
            .contains("The fitted curve adds up to")
    };
    assert!(
        is_off("data.source=philippines&fit.free=b&fit.reporting=estimate")
            && !is_off(WORKED_EXAMPLE)
    );
}
