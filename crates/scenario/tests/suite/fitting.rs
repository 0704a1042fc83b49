//! The fit that needs no choices, what-ifs, and questions about a file that can be answered.

use super::data::ask_with;
use super::*;

const TAIWAN: &str = "data.source=taiwan&data.from=2015-05-17&data.to=2016-05-08";

fn sum(values: &Value) -> f64 {
    values
        .as_array()
        .unwrap()
        .iter()
        .filter_map(Value::as_f64)
        .sum()
}

#[test]
fn any_model_follows_a_real_outbreak_with_no_choices() {
    for model in ["basic", "sir", "hawks", "gonzalez"] {
        let fit = ask("fit", &format!("model={model}&{TAIWAN}"));
        assert!(
            fit["explained"].as_f64().unwrap() > 0.8,
            "{model}: {}",
            fit["explained"]
        );
        assert_close(&fit["total"], sum(&fit["fitted"]), 0.01, model);
        assert!(fit["r0"]["low"].as_f64().unwrap() > 1.0, "{model}");
        assert!(
            fit["notes"]
                .to_string()
                .contains("too few people were still susceptible")
        );
    }
}

#[test]
fn an_outbreak_is_one_strains_even_where_two_are_alike() {
    for free in [
        "",
        "&fit.free=beta_2&fit.start=estimate&fit.reporting=estimate&fit.likelihood=quasi-poisson",
    ] {
        let fit = ask("fit", &format!("model=gonzalez&{TAIWAN}{free}"));
        let (name, estimate) = fit["estimates"].as_object().unwrap().iter().next().unwrap();
        let numbers = ask(
            "r0",
            &format!("model=gonzalez&{name}={}", estimate["value"]),
        );
        assert_close(
            &fit["r0"]["value"],
            numbers["strains"][&name[5..]].as_f64().unwrap(),
            1e-6,
            name,
        );
        assert!(fit["r0"]["value"].as_f64() < numbers["r0"].as_f64());
        assert!(
            fit["notes"]
                .to_string()
                .contains(&format!("strain {} alone", &name[5..]))
        );
    }
}

#[test]
fn a_series_of_several_outbreaks_is_not_taken_for_one() {
    let region = "data.source=philippines&data.where=Region:Region I&data.to=2018-12-01";
    assert!(
        ask("fit", region)["notes"]
            .to_string()
            .contains("more than one outbreak")
    );
    assert_eq!(
        ask("spans", region)["outbreaks"].as_array().unwrap().len(),
        3
    );
    let fit = ask(
        "fit",
        "data.source=taiwan&data.from=2006-01-01&data.to=2012-12-31",
    );
    assert!(
        fit["r0"].is_null() && fit["notes"].to_string().contains("does not describe"),
        "{}",
        fit["r0"]
    );
}

#[test]
fn a_what_if_is_left_out_of_the_fit_and_a_measure_that_happened_is_not() {
    let fit = |measure: &str| ask("fit", &format!("{TAIWAN}&{measure}"));
    let repellents = "measure.1=repellents&measure.1.on=70";
    let plain = fit("");
    let imagined = fit(&format!("{repellents}&measure.1.whatif=1"));
    let happened = fit(repellents);
    assert_eq!(plain["fitted"], imagined["fitted"]);
    assert!(happened["what_if"].is_null() && happened["r0"] != plain["r0"]);
    let averted = &imagined["what_if"]["averted"];
    assert_close(
        &averted["value"],
        sum(&plain["fitted"]) - sum(&imagined["what_if"]["fitted"]),
        1e-6,
        "averted",
    );
    let [low, value, high] = ["low", "value", "high"].map(|end| averted[end].as_f64().unwrap());
    assert!(
        0.0 < low && low < value && value < high && value < sum(&plain["values"]),
        "{averted}"
    );
}

#[test]
fn a_corrected_running_total_is_fitted() {
    let mut total = 0.0;
    let row = |week: i32| {
        total += if week == 26 {
            -9.0
        } else {
            (400.0 / ((f64::from(week) - 14.0) / 4.0).cosh().powi(2)).round()
        };
        format!("\n2020,{week},{total}")
    };
    let fit = ask_with(
        "fit",
        "",
        &[&format!(
            "year,week,cumulative cases{}",
            (1..=30).map(row).collect::<String>()
        )],
    );
    assert_close(
        &fit["total"],
        total,
        1e-9,
        "the correction is kept in the total",
    );
    assert!(fit["explained"].as_f64().unwrap() > 0.95);
}

#[test]
fn every_suggested_key_can_be_pasted() {
    let places = ["A+B", "50% & more", "#north"];
    let row = |at: usize| {
        format!(
            "\n2024-01-{:02},{},{}",
            1 + at / 3,
            places[at % 3],
            at * at % 17
        )
    };
    let file = format!(
        "date,#adm1+name,cases{}",
        (0..30).map(row).collect::<String>()
    );
    let question = ask_with("data", "", &[&file]);
    let suggested: Vec<&str> = question
        .as_str()
        .unwrap()
        .split('`')
        .filter(|code| code.starts_with("data."))
        .collect();
    assert_eq!(suggested.len(), 4, "{question}");
    for key in suggested {
        assert!(
            ask_with("data", key, &[&file])["total"].is_number(),
            "{key}"
        );
    }
}

#[test]
fn the_seasons_have_the_endemic_channel_of_the_year_asked_for() {
    let channel = &ask("seasons", "data.source=taiwan&channel.year=2015")["channel"];
    assert_eq!(
        (&channel["year"], &channel["earlier"][0]),
        (&2015.into(), &2008.into())
    );
    assert!(sum(&channel["values"]) > 10.0 * sum(&channel["upper_quartile"]));
}

/// Whole days from Wednesday 3 January 2024 on, of an outbreak that peaks on day 60.
fn daily_cases(days: i32) -> impl Iterator<Item = (String, usize)> {
    (0..days).map(|day| {
        let date = denguelab_series::calendar::iso(19_725.0 + f64::from(day));
        (
            date,
            (3.0 + 40.0 / (f64::from(day - 60) / 22.0).cosh().powi(2)).round() as usize,
        )
    })
}

#[test]
fn part_weeks_stay_in_the_series_and_out_of_the_fit() {
    let counts: String = daily_cases(104)
        .map(|(date, cases)| format!("{date},{cases}\n"))
        .collect();
    let list: String = daily_cases(104)
        .map(|(date, cases)| format!("{date},F\n").repeat(cases))
        .collect();
    let is_left_out = |fit: &Value| -> Vec<bool> {
        fit["values"]
            .as_array()
            .unwrap()
            .iter()
            .map(Value::is_null)
            .collect()
    };

    let counts = format!("date,cases\n{counts}");
    let mut expected = vec![false; 15];
    expected[0] = true;
    assert!(ask_with("data", "data.by=week", &[&counts])["values"][0].is_number());
    assert_eq!(
        is_left_out(&ask_with("fit", "data.by=week", &[&counts])),
        expected
    );

    let list = format!("date of onset,sex\n{list}");
    expected.push(true);
    assert!(ask_with("data", "", &[&list])["values"][15].is_number());
    assert_eq!(is_left_out(&ask_with("fit", "", &[&list])), expected);
}

#[test]
fn a_series_in_a_link_keeps_its_part_weeks() {
    let list: String = daily_cases(104)
        .map(|(date, cases)| format!("{date},F\n").repeat(cases))
        .collect();
    let list = format!("date of onset,sex\n{list}");
    let file = denguelab_scenario::data::DataFile::open("", list.clone().into()).unwrap();
    let series = file.read(&Default::default()).series.clone().unwrap();
    let link = format!(
        "data.source=link#series={}",
        denguelab_scenario::data::pack([Some(&series), None])
    );
    assert_eq!(ask("fit", &link)["r0"], ask_with("fit", "", &[&list])["r0"]);
}

#[test]
fn a_fit_with_no_r0_says_nothing_of_the_cases_averted() {
    let row = |week: i32| format!("2020,{week},{}\n", if week % 13 < 4 { 300 } else { 5 });
    let file = format!("year,week,cases\n{}", (1..=40).map(row).collect::<String>());
    let link = "measure.1=spraying&measure.1.on=20&measure.1.whatif=1";
    let fit = ask_with("fit", link, &[&file]);
    assert!(fit["r0"].is_null());
    assert!(
        !fit["notes"].to_string().contains("averted"),
        "{}",
        fit["notes"]
    );
}
