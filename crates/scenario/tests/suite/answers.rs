//! Answers that follow the scenario as it is now, and agree with its run.

use crate::*;

fn has_note(answer: &Value, words: &str) -> bool {
    answer["notes"]
        .as_array()
        .unwrap()
        .iter()
        .any(|note| note.as_str().unwrap().contains(words))
}

#[test]
fn immunity_at_the_start_has_a_threshold_though_r0_has_none() {
    let answer = ask("threshold", "vary.name=immune");
    let needed = ask("r0", "")["immune_share"].as_f64().unwrap();
    assert!(answer["value"].is_null() && has_note(&answer, "on day 0 is 1"));
    assert_close(&answer["start_crossings"][0], needed, 2e-4, "the immune");
    assert_eq!(
        ask("threshold", "vary.name=b")["start_crossings"],
        serde_json::json!([])
    );
}

#[test]
fn fogging_thins_the_mosquitoes_out_and_spraying_does_not() {
    let left = |measure: &str| {
        ask(
            "simulate",
            &format!("first_cases=0&days=119&step=119&measure.1={measure}"),
        )["series"]["S_m"][1]
            .clone()
    };
    assert_close(&left("spraying"), 200_000.0, 1e-6, "spraying");
    assert_close(&left("fogging"), 80_000.0, 1e-4, "fogging");
}

#[test]
fn a_measured_speed_is_near_its_prediction_or_is_withheld_with_a_note() {
    for wind in [0.04, 0.05, 0.055] {
        let answer = ask("wave", &format!("model=katri-wave&wind={wind}"));
        match answer["measured"]["left"].as_f64() {
            Some(speed) => assert_close(&answer["speed"]["left"], speed, 0.06, "upwind"),
            None => assert!(has_note(&answer, "The wind"), "{answer}"),
        }
    }
}

#[test]
fn a_strain_that_lasts_only_by_coming_back_from_nothing_is_named() {
    assert!(has_note(
        &ask("attractor", "model=hawks&beta_1=0.36"),
        "strain 1 falls far below one case"
    ));
    assert!(!has_note(
        &ask("attractor", "model=katri"),
        "falls far below"
    ));
}

#[test]
fn sobol_ranges_lie_round_the_sliders() {
    let scenario =
        denguelab_scenario::Scenario::open(&Link::parse("b=0.2&sobol.inputs=b")).unwrap();
    assert_eq!(
        scenario.sobol_range(scenario.model().input_named("b").unwrap()),
        (0.15, 0.25)
    );
}

#[test]
fn a_quasi_likelihood_has_no_aic() {
    let outbreak = "data.source=taiwan&data.from=2015-05-17&data.to=2016-05-08";
    assert!(ask("fit", outbreak)["aic"].is_null());
}

#[test]
fn no_preset_is_refused_for_a_shorter_run_or_range() {
    for entry in denguelab_scenario::catalogue::entries() {
        for preset in entry.presets() {
            let link = Link::parse(&format!(
                "model={}&preset={}&days=2&vary.to=1e-9&chart.to=1",
                entry.id, preset.id
            ));
            assert_eq!(
                denguelab_scenario::Scenario::open(&link).err(),
                None,
                "{link}"
            );
        }
    }
}

#[test]
fn a_rate_beyond_all_reason_is_named_as_the_cause() {
    for link in ["T_h=1e-300", "model=aguiar&phi=1e300"] {
        let errors = run("outbreak".parse().unwrap(), &Link::parse(link)).unwrap_err();
        assert!(
            errors[0].text.contains("far too fast") && !errors[0].text.contains("days"),
            "{}",
            errors[0]
        );
    }
}
