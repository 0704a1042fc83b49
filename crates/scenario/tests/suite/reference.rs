//! reference.json holds results from SciPy, computed apart from this code.

use crate::*;

/// Checks every field of `expected`, where `null` must be `null`.
fn assert_matches(actual: &Value, expected: &Value, context: &str) {
    match expected {
        Value::Object(fields) => {
            for (name, value) in fields {
                assert_matches(
                    actual.get(name).unwrap(),
                    value,
                    &format!("{context} {name}"),
                );
            }
        }
        Value::Number(number) => assert_close(actual, number.as_f64().unwrap(), 1e-6, context),
        _ => assert_eq!(actual, expected, "{context}"),
    }
}

#[test]
fn every_r0_holds() {
    for scenario in reference("scenarios") {
        let link = scenario["link"].as_str().unwrap();
        assert_matches(&ask("r0", link), &scenario["r0"], link);
    }
}

#[test]
fn every_simulated_value_holds_however_small() {
    let mut checked = 0;
    for scenario in reference("scenarios") {
        let link = scenario["link"].as_str().unwrap();
        let expected = &scenario["simulate"];
        let times: Vec<u64> = expected["t"]
            .as_array()
            .unwrap()
            .iter()
            .map(|t| t.as_u64().unwrap())
            .collect();
        let step = (1..=times[0])
            .rev()
            .find(|step| times.iter().all(|t| t % step == 0))
            .unwrap();
        let answer = ask("simulate", &format!("{link}&step={step}"));
        for (name, values) in expected["series"].as_object().unwrap() {
            for (t, value) in times.iter().zip(values.as_array().unwrap()) {
                let Some(value) = value.as_f64() else {
                    continue;
                };
                assert_close(
                    &answer["series"][name][(t / step) as usize],
                    value,
                    1e-4,
                    &format!("{link}: {name} on day {t}"),
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 2000);
}

#[test]
fn every_threshold_holds() {
    for threshold in reference("thresholds") {
        let link = threshold["link"].as_str().unwrap();
        assert_matches(&ask("threshold", link)["value"], &threshold["value"], link);
    }
}

#[test]
fn every_preset_is_its_reference_link() {
    for scenario in reference("scenarios") {
        let by_id = format!(
            "model={}&preset={}",
            scenario["model"].as_str().unwrap(),
            scenario["preset"].as_str().unwrap()
        );
        let [a, b] = [&by_id[..], scenario["link"].as_str().unwrap()]
            .map(|link| denguelab_scenario::Scenario::open(&Link::parse(link)).unwrap());
        let first = a.instance().unwrap();
        let second = b.instance().unwrap();
        assert_eq!(
            (first.parameters(), first.initial(), a.days()),
            (second.parameters(), second.initial(), b.days()),
            "{by_id}"
        );
    }
}

#[test]
fn every_list_of_equilibria_holds_and_is_complete() {
    for scenario in reference("scenarios") {
        let link = scenario["link"].as_str().unwrap();
        let Some(expected) = scenario["equilibria"].as_array() else {
            continue;
        };
        let answer = ask("equilibria", link);
        assert_eq!(
            answer["equilibria"].as_array().unwrap().len(),
            expected.len(),
            "{link}"
        );
        for (index, expected) in expected.iter().enumerate() {
            assert_matches(
                &answer["equilibria"][index],
                expected,
                &format!("{link} {index}"),
            );
        }
        assert_eq!(
            answer["notes"].as_array().unwrap().len(),
            1,
            "{link}: {}",
            answer["notes"]
        );
    }
}

#[test]
fn every_elasticity_holds() {
    for entry in reference("sensitivities") {
        let answer = ask("sensitivity", entry["link"].as_str().unwrap());
        for (name, expected) in entry["elasticity"].as_object().unwrap() {
            assert!(
                (answer["elasticity"][name].as_f64().unwrap() - expected.as_f64().unwrap()).abs()
                    < 1e-4,
                "{name}"
            );
        }
    }
}

#[test]
fn every_wave_holds_and_the_solved_equations_agree_within_2_percent() {
    for entry in reference("waves") {
        let link = entry["link"].as_str().unwrap();
        let answer = ask("wave", link);
        for side in ["right", "left"] {
            assert_close(
                &answer["speed"][side],
                entry["speed"][side].as_f64().unwrap(),
                1e-5,
                link,
            );
            assert_close(
                &answer["measured"][side],
                entry["speed"][side].as_f64().unwrap(),
                0.02,
                link,
            );
        }
        let scenario = denguelab_scenario::Scenario::open(&Link::parse(link)).unwrap();
        for name in ["x_4", "z"] {
            assert_matches(
                &scenario
                    .instance()
                    .unwrap()
                    .value(scenario.model().input_named(name).unwrap())
                    .into(),
                &entry[name],
                link,
            );
        }
    }
}
