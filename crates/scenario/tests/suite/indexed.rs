//! Links to models with indexes, and measures that add individuals.

use crate::*;

#[test]
fn a_bare_name_sets_every_element_and_an_element_wins() {
    let strains =
        |query: &str| ask("r0", &format!("model=serotypes&season=0&{query}"))["strains"].clone();
    let level = strains("fitness=1")["1"].as_f64().unwrap();
    for query in ["fitness=1&fitness_3=1.21", "fitness_3=1.21&fitness=1"] {
        for (strain, factor) in [("1", 1.0), ("2", 1.0), ("3", 1.1), ("4", 1.0)] {
            assert_close(&strains(query)[strain], factor * level, 1e-9, query);
        }
    }
}

#[test]
fn releases_add_up_to_their_number_times_their_count() {
    let link = "model=sir&beta=0&days=100&step=100&measure.1=add&measure.1.to=S&measure.1.number=5&measure.1.on=1&measure.1.every=7";
    let added = |link: &str| {
        let run = ask("simulate", link);
        run["series"]["S"][1].as_f64().unwrap() - run["series"]["S"][0].as_f64().unwrap()
    };
    assert_eq!(
        (added(link), added(&format!("{link}&measure.1.times=3"))),
        (75.0, 15.0)
    );
}

#[test]
fn wolbachia_lasts_just_above_the_least_release_and_not_just_below() {
    let link = "model=wolbachia&measure.1=release";
    let least = ask("control", link)["measures"][0]["needed"]["least_number"]
        .as_f64()
        .unwrap();
    let carriers = |number: f64| {
        ask(
            "simulate",
            &format!("{link}&measure.1.number={number}&days=4000&step=4000"),
        )["series"]["carriers"][1]
            .as_f64()
            .unwrap()
    };
    assert!(
        (0.008..0.02).contains(&least)
            && carriers(1.02 * least) > 0.5
            && carriers(0.98 * least) < 1e-3,
        "{least}"
    );
}

#[test]
fn a_map_is_that_of_the_chosen_pair_of_strains() {
    let refused = run(
        "map".parse().unwrap(),
        &Link::parse("model=serotypes&map.strains=1_5"),
    )
    .unwrap_err();
    assert!(refused[0].text.contains("1, 2, 3, 4"));
    let mut link = Link::parse("map.strains=1_3&map.x.name=beta_1&map.y.name=beta_3");
    link.set_text(
        "index k = 1..3\nparam beta[k] = 1 in 0..2\nstate S = 0.97\ninfected I[k] = 0.01 strain k\n\
         S => I[k] : beta[k]*S*I[k]\nI[k] -> S : I[k]/2",
    );
    let map = ask("map", &link.to_string());
    let corner =
        |row: usize, column: usize| map["outcomes"][row][column].as_str().unwrap().to_owned();
    assert_eq!(
        [corner(0, 0), corner(0, 99), corner(99, 0)],
        ["none", "1", "3"]
    );
    assert!(map["notes"].to_string().contains("strains 1 and 3"));
}

#[test]
fn imported_cases_keep_a_little_of_every_serotype_below_the_threshold() {
    for b in (1..=30).map(|step| 0.005 * f64::from(step)) {
        let found = ask("equilibria", &format!("model=serotypes&b={b}"))["equilibria"].clone();
        assert_eq!(
            (found.as_array().unwrap().len(), &found[0]["stable"]),
            (1, &true.into()),
            "{b}"
        );
    }
}
