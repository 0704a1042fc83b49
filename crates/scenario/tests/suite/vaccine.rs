//! The model of a vaccine, against Ferguson et al. (2016) and against arithmetic.

use super::*;

fn last(series: &str, query: &str) -> f64 {
    let answer = ask("simulate", &format!("model=vaccine&step=10950&{query}"));
    answer["series"][series][1].as_f64().unwrap()
}

#[test]
fn a_silent_first_infection_helps_at_high_transmission_and_harms_at_low() {
    assert!(last("averted", "by_nine=0.7") > 10.0);
    assert!(last("averted", "by_nine=0.1") < -10.0);
    assert!(last("averted_never", "by_nine=0.1") < last("averted_never", "by_nine=0.7"));
    assert!(last("averted_never", "by_nine=0.5") < 0.0);
}

#[test]
fn the_harm_ends_when_only_those_already_infected_are_vaccinated() {
    let sweep = |query: &str| {
        let query = format!(
            "model=vaccine&vary.name=by_nine&outcomes.show=averted,admissions_never&screened=1&{query}"
        );
        ask("outcomes", &query)["series"].clone()
    };
    let values = |list: &Value| -> Vec<f64> {
        list.as_array()
            .unwrap()
            .iter()
            .map(|value| value.as_f64().unwrap())
            .collect()
    };
    let perfect = sweep("specificity=1");
    assert!(values(&perfect["averted"]).iter().all(|&share| share > 0.0));
    assert!(
        values(&perfect["admissions_never"])
            .iter()
            .all(|&count| count == 0.0)
    );
    assert!(values(&sweep("specificity=0.8")["averted"])[0] < 0.0);
}

#[test]
fn without_a_vaccine_the_town_stays_at_the_share_infected_that_was_asked_for() {
    for by_nine in [0.1, 0.7] {
        let query = format!("coverage=0&by_nine={by_nine}");
        let never = last("S_3", &query);
        // Those aged 6 to 8, who leave their group on turning 9
        let staying: f64 = 70.0 / 73.0;
        let all = 1e6 * (1.0 - staying) * staying.powi(2);
        assert!((1.0 - never / all - by_nine).abs() < 0.002, "{never}");
    }
}

#[test]
fn the_admissions_expected_are_those_of_a_run_without_the_vaccine() {
    let query = "measure.1=catch_up&waning=0.1&screened=0.5";
    let unvaccinated = last("admissions", "coverage=0");
    assert!((last("expected", query) / unvaccinated - 1.0).abs() < 1e-3);
    assert!(last("averted", "measure.1=catch_up") > last("averted", ""));
    assert!(last("averted", "preset=qdenga&waning=0.3") < last("averted", "preset=qdenga"));
}

#[test]
fn outcomes_are_the_final_sizes_of_sir() {
    let answer = ask(
        "outcomes",
        "model=sir&days=5000&vary.name=beta&vary.from=0.3&vary.to=1.2",
    );
    for index in [0, 10, 36] {
        let r0 = 4.0 * answer["values"][index].as_f64().unwrap();
        let cases = answer["series"]["cases"][index].as_f64().unwrap();
        let escaped = 990.0 * (-r0 * (cases + 10.0) / 1000.0).exp();
        assert!((990.0 - cases - escaped).abs() < 1e-4, "{r0}");
    }
}

#[test]
fn the_output_on_the_main_line_is_drawn_first() {
    let page = denguelab_scenario::page::page(&Link::parse("model=vaccine"));
    assert_eq!(
        page.outbreak.unwrap().panels[0].lines[0].id,
        "yearly_admissions"
    );
}
