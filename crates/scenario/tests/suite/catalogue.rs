use crate::*;
use denguelab_core::{Input, Model, outbreak};
use denguelab_scenario::page::page;
use denguelab_scenario::{Level, Scenario, catalogue};

/// Each model's plain link, then those of its presets.
pub fn all_links() -> Vec<String> {
    let of_entry = |entry: &catalogue::Entry| {
        let presets = entry
            .presets()
            .into_iter()
            .map(|preset| format!("&preset={}", preset.id));
        [String::new()]
            .into_iter()
            .chain(presets)
            .map(|preset| format!("model={}{preset}", entry.id))
            .collect::<Vec<_>>()
    };
    catalogue::entries().iter().flat_map(of_entry).collect()
}

#[test]
fn every_model_is_fully_described() {
    for entry in catalogue::entries() {
        let model = entry.model();
        assert!(
            model.title().is_some() && !model.about().is_empty() && !model.citations().is_empty(),
            "{}",
            entry.id
        );
        assert_eq!(model.title(), Some(entry.title()));
        for input in model.inputs() {
            let quantity = model.input(input);
            let is_tally =
                matches!(input, Input::Initial(state) if state >= model.compartments().len());
            assert!(
                quantity.label.is_some()
                    && quantity.unit.is_some()
                    && (is_tally || quantity.range.is_some()),
                "{quantity:?}"
            );
        }
    }
}

#[test]
fn the_reader_of_flows_gives_the_same_model_or_declines() {
    for entry in catalogue::entries() {
        let in_full = Model::parse(entry.text).unwrap();
        let people = |model: &Model| Vec::from_iter(model.groups()[0].compartments());
        assert_eq!(people(entry.model()), people(&in_full), "{}", entry.id);
        assert_eq!(entry.model().main(), in_full.main(), "{}", entry.id);
    }
    let declarations = "param k = 1\nmain k\nstate x = 1\ngroup \"People\" : x\n";
    assert!(Model::parse_flows(&format!("{declarations}x -> : k*x")).is_some());
    assert!(Model::parse_flows(&format!("{declarations}x' = -k*x")).is_none());
    assert!(Model::parse_flows("state x = 1\nx -> : x").is_none());
}

#[test]
fn every_preset_opens_without_a_warning() {
    for link in all_links() {
        let page = page(&Link::parse(&link));
        assert!(page.headline.is_some() && page.outbreak.is_some(), "{link}");
        assert!(
            page.messages
                .iter()
                .all(|message| message.level == Level::Remark),
            "{link}: {:?}",
            page.messages
        );
    }
}

#[test]
fn the_tally_of_cases_is_the_sum_of_new_infections_of_people() {
    for entry in catalogue::entries()
        .iter()
        .filter(|entry| entry.text.contains("tally cases"))
        .filter(|entry| !entry.text.contains("Cases with symptoms"))
    {
        let renamed = Model::parse(&entry.text.replace("tally cases", "tally other")).unwrap();
        let [tallied, summed] = [&**entry.model(), &renamed].map(|model| {
            let instance = denguelab_core::Instance::new(model, &[]).unwrap();
            outbreak(&instance, 300.0, (0.0, 300.0))
                .unwrap()
                .total_cases
                .unwrap()
        });
        assert_close(&tallied.into(), summed, 1e-7, entry.id);
    }
}

#[test]
fn the_site_opens_on_a_clear_outbreak() {
    let run = page(&Link::default()).outbreak.unwrap().runs.remove(0).run;
    let (day, infected) = run.peak.unwrap();
    assert!(
        (100.0..250.0).contains(&day)
            && infected > 0.05 * run.people
            && run.total_cases.unwrap() > 0.9 * run.people
    );
    // Ross and Macdonald's formula, with the survival of both incubations.
    let mu = 1.0 / (365.0 * 75.0);
    let squared: f64 =
        0.25 * 0.4 * 0.5 * 2.0 * 14.0 * (14.0 / 24.0) / (1.0 + 5.0 * mu) / (1.0 / 7.0 + mu);
    assert_close(&ask("r0", "")["r0"], squared.sqrt(), 1e-9, "basic");
}

/// A link holds only its differences from these values, so they must not change within a link version.
#[test]
fn the_values_behind_links_of_version_1_are_fixed() {
    let mut listing = String::new();
    for link in all_links() {
        let scenario = Scenario::open(&Link::parse(&link)).unwrap();
        let model = scenario.model();
        let instance = scenario.instance().unwrap();
        let plain = denguelab_core::Instance::new(model, &[]).unwrap();
        let listed = model.inputs().filter(|&input| {
            scenario.preset().is_none() || instance.value(input) != plain.value(input)
        });
        let values: String = listed
            .map(|input| format!(" {}={}", model.input(input).name, instance.value(input)))
            .collect();
        listing += &format!("{link}: days={}{values}\n", scenario.days());
    }
    insta::assert_snapshot!(listing);
}
