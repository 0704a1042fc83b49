//! Diagrams and maps of the catalogue's models.

use crate::*;
use denguelab_scenario::{Scenario, catalogue};

fn points(link: &str) -> Vec<(String, f64)> {
    let answer = ask("bifurcation", link);
    answer["points"]
        .as_array()
        .unwrap()
        .iter()
        .map(|point| {
            (
                point["kind"].as_str().unwrap().into(),
                point["value"].as_f64().unwrap(),
            )
        })
        .collect()
}

/// At any value, the branches that cross it must be the equilibria that a search finds there.
#[test]
fn the_diagram_of_every_main_slider_is_whole() {
    for entry in catalogue::entries() {
        let base = format!(
            "model={}{}",
            entry.id,
            if entry.id == "hawks" {
                "&preset=region-iii"
            } else {
                ""
            }
        );
        let scenario = Scenario::open(&Link::parse(&base)).unwrap();
        for &input in scenario.model().main() {
            let quantity = scenario.model().input(input);
            let link = format!("{base}&vary.name={}", quantity.name);
            let diagram = ask("bifurcation", &link);
            assert!(
                !diagram["notes"]
                    .to_string()
                    .contains("could not be followed"),
                "{link}: {}",
                diagram["notes"]
            );
            let (low, high) = quantity.range.unwrap();
            for value in [0.061, 0.37, 0.93].map(|share| low + share * (high - low)) {
                let crossings = |branch: &Value| {
                    branch["values"]
                        .as_array()
                        .unwrap()
                        .windows(2)
                        .filter(|pair| {
                            (pair[0].as_f64().unwrap() < value)
                                != (pair[1].as_f64().unwrap() < value)
                        })
                        .count()
                };
                let found =
                    ask("equilibria", &format!("{base}&{}={value}", quantity.name))["equilibria"]
                        .as_array()
                        .unwrap()
                        .len();
                assert_eq!(
                    diagram["branches"]
                        .as_array()
                        .unwrap()
                        .iter()
                        .map(crossings)
                        .sum::<usize>(),
                    found,
                    "{link} at {value}"
                );
            }
        }
    }
}

#[test]
fn the_diagram_does_not_depend_on_its_own_slider() {
    let link = "model=hawks&beta_2=0.7&vary.name=beta_1&vary.from=0&vary.to=3";
    assert_eq!(
        ask("bifurcation", &format!("{link}&beta_1=0.1")),
        ask("bifurcation", link)
    );
    let found = points(link);
    assert!(
        found.iter().all(|(kind, _)| kind == "transcritical") && found.len() == 2,
        "{found:?}"
    );
    let (_, threshold) = found[0];
    assert_close(
        &threshold.into(),
        0.340322456,
        1e-8,
        "the threshold of the reference",
    );
}

#[test]
fn identical_strains_appear_together_at_one_point() {
    let link = "model=gonzalez&vary.name=mu_m&vary.from=0.01&vary.to=1";
    // R₀ = 1 is a quadratic in mu_m.
    let threshold = -0.05 + (0.0025f64 + 0.025 / 0.14004).sqrt();
    assert!(
        points(link)
            .iter()
            .any(|(_, value)| (value / threshold - 1.0).abs() < 1e-8),
        "{:?}",
        points(link)
    );
    let strains: Vec<String> = ask("bifurcation", link)["branches"]
        .as_array()
        .unwrap()
        .iter()
        .map(|branch| branch["strains"].to_string())
        .collect();
    assert_eq!(strains, ["[]", "[1]", "[2]", "[1,2]"]);
    let sensitivity = ask("sensitivity", "model=gonzalez");
    assert_eq!(
        [
            &sensitivity["strains"]["1"]["beta_2"],
            &sensitivity["strains"]["2"]["beta_1"]
        ],
        [0.0, 0.0]
    );
    assert_close(&sensitivity["strains"]["2"]["beta_2"], 0.5, 1e-6, "a tie");
}

#[test]
fn a_map_agrees_with_the_stable_equilibrium_of_each_cell() {
    let map = ask(
        "map",
        "model=gonzalez&map.x.name=alpha_1&map.x.to=0.04&map.y.name=alpha_2&map.y.to=0.04",
    );
    let mut seen = Vec::new();
    for (row, column) in [
        (3, 3),
        (2, 80),
        (80, 2),
        (90, 90),
        (25, 95),
        (95, 12),
        (29, 31),
        (60, 20),
    ] {
        let answer = ask(
            "equilibria",
            &format!(
                "model=gonzalez&alpha_1={}&alpha_2={}",
                map["x"][column], map["y"][row]
            ),
        );
        let last = answer["equilibria"]
            .as_array()
            .unwrap()
            .iter()
            .rfind(|entry| {
                entry["invasion"]
                    .as_object()
                    .unwrap()
                    .values()
                    .all(|number| number.as_f64() < Some(1.0))
            })
            .unwrap();
        let expected = match &last["strains"].as_array().unwrap()[..] {
            [] => "none".into(),
            [only] => only.to_string(),
            _ => "both".into(),
        };
        assert_eq!(
            map["outcomes"][row][column], expected,
            "row {row}, column {column}"
        );
        seen.push(expected);
    }
    assert!(
        ["none", "1", "2", "both"]
            .iter()
            .all(|outcome| seen.iter().any(|seen_outcome| seen_outcome == outcome))
            && !map.to_string().contains("unknown")
    );
}

#[test]
fn sobol_indices_follow_their_seed() {
    let link =
        "model=sir&sobol.inputs=beta,I&sobol.from.beta=0.4&sobol.to.beta=0.9&sobol.samples=64";
    let answer = ask("sensitivity", link);
    assert_eq!(answer, ask("sensitivity", link));
    assert_ne!(answer, ask("sensitivity", &format!("{link}&random.seed=2")));
    assert_close(
        &answer["sobol"]["r0"]["beta"]["total"]["value"],
        1.0,
        0.1,
        "R₀ depends on beta alone",
    );
    assert_eq!(
        answer["sobol"]["r0"]["I"]["total"]["value"]
            .as_f64()
            .map(f64::round),
        Some(0.0)
    );
}
