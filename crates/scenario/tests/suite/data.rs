//! Series of cases beside a model.

use super::*;
use denguelab_scenario::data::{DataFile, Series, pack};
use denguelab_scenario::run_with;
use serde_json::json;
use std::rc::Rc;

/// The answer, or the first error.
pub fn ask_with(analysis: &str, link: &str, files: &[&str]) -> Value {
    let files = [0, 1].map(|slot| {
        files
            .get(slot)
            .map(|&text| Rc::new(DataFile::open("", text.into()).unwrap()))
    });
    match run_with(
        analysis.parse().unwrap(),
        &Link::parse(&format!("coherence.surrogates=0&{link}")),
        &files,
    ) {
        Ok(answer) => serde_json::to_value(answer).unwrap(),
        Err(errors) => json!(errors[0].text),
    }
}

/// Two towns and their rain, with a wave of 70 days that is two weeks late in the second town.
fn towns() -> String {
    let wave = |week: i32| 50.0 + 40.0 * (std::f64::consts::TAU * f64::from(week) / 10.0).sin();
    let rows = (0..120).flat_map(|week| {
        [("a", 0), ("b", 2)].map(|(town, late)| {
            format!(
                "{town},{},{:.2},{:.2}\n",
                7 * week,
                wave(week - late),
                wave(week + 1)
            )
        })
    });
    format!("town,day,cases,rain\n{}", rows.collect::<String>())
}

#[test]
fn the_samples_have_the_totals_of_their_sources() {
    let taiwan = ask("data", "data.source=taiwan");
    assert_eq!(
        (&taiwan["total"], &taiwan["dates"][0], &taiwan["t"][1]),
        (&json!(107119.0), &json!("1997-12-28"), &json!(7.0))
    );
    assert_eq!(
        ask("data", "data.source=philippines")["values"]
            .as_array()
            .unwrap()
            .len(),
        60
    );
    assert_eq!(
        ask("data", "data.source=philippines&data.where=Region:Region I")["values"][0],
        705.0
    );
}

#[test]
fn data_are_compared_with_other_columns_other_rows_and_other_files() {
    let lead = |link: &str, files: &[&str]| {
        ask_with(
            "coherence",
            &format!("data.where=town:a&coherence.period=70&{link}"),
            files,
        )["lead"]["weeks"]
            .clone()
    };
    assert_close(&lead("data.with=town:b", &[&towns()]), 2.0, 0.02, "rows");
    assert_close(&lead("data.with=rain", &[&towns()]), -1.0, 0.02, "column");
    assert_close(
        &lead("second.where=town:b&second.from=140", &[&towns(), &towns()]),
        2.0,
        0.02,
        "file",
    );
    assert!(
        ask_with("coherence", "data.where=town:a&data.with=snow", &[&towns()])
            .as_str()
            .unwrap()
            .contains("no column `snow`")
    );
}

#[test]
fn a_finer_series_is_averaged_over_the_coarser() {
    let answer = ask(
        "coherence",
        "data.source=taiwan&second.source=philippines&coherence.surrogates=0",
    );
    // The weeks of Taiwan that start from 27 December 2015 to 24 January 2016, by their middles.
    let weeks = ask(
        "data",
        "data.source=taiwan&data.from=2016-01-01&data.to=2016-01-28",
    );
    assert_close(
        &answer["values"][0],
        weeks["total"].as_f64().unwrap() / 4.0,
        1e-12,
        "January",
    );
    assert_eq!(answer["dates"][59], "2020-12-01");
}

#[test]
fn a_tally_is_compared_by_its_rise_and_anything_else_by_its_level() {
    let run = &ask("simulate", "model=sir&days=400&step=1")["series"];
    let at = |name: &str, day: usize| run[name][day].as_f64().unwrap();
    let file = format!(
        "date,cases\n{}",
        (1..=28)
            .map(|day| format!("2024-02-{day:02},{}\n", day % 5))
            .collect::<String>()
    );
    let modelled = |link: &str| {
        ask_with("coherence", &format!("model=sir&{link}"), &[&file])["with_values"].clone()
    };
    assert_close(
        &modelled("")[27],
        at("cases", 28) - at("cases", 27),
        1e-6,
        "the last row",
    );
    assert_close(
        &modelled("data.with=I&data.start=2024-01-22")[3],
        at("I", 13),
        1e-6,
        "an earlier start",
    );
    assert_close(
        &modelled("data.with=I&data.start=2024-02-05")[0],
        10.0,
        1e-12,
        "a later start",
    );
    // By day 390 a day's cases are far below the rounding of their total.
    assert_close(
        &modelled("data.start=2023-01-07")[0],
        0.5 * at("S", 390) * (at("I", 390) * at("I", 391)).sqrt() / 1000.0,
        2e-3,
        "a trough",
    );
}

#[test]
fn the_wavelets_of_a_seasonal_model_peak_at_a_year() {
    let answer = ask(
        "wavelet",
        "season=0.5&wavelet.of=S_m&days=7300&wavelet.from=1000",
    );
    assert_close(&answer["peak_period_steps"], 365.0 / 7.0, 0.03, "period");
}

#[test]
fn a_series_survives_a_link_and_a_damaged_one_is_refused() {
    let series = Series::new(
        "a\tb",
        vec![0.1, 0.3, 7.0],
        vec![1e-9, f64::NAN, -2.5],
        false,
        1.0,
    );
    let link = format!("data.source=link#series={}", pack([Some(&series), None]));
    let answer = ask("data", &link);
    assert_eq!(
        (&answer["name"], &answer["values"], &answer["t"][2]),
        (&json!("a b"), &json!([1e-9, null, -2.5]), &json!(6.9))
    );
    assert!(
        ask_with("data", &link[..link.len() - 4], &[])
            .as_str()
            .unwrap()
            .contains("cut off")
    );
    assert!(
        ask_with("data", "data.source=file", &[])
            .as_str()
            .unwrap()
            .contains("Open the file again")
    );
}

/// Version 1 of the packed form must open in every later release.
#[test]
fn a_stored_series_of_version_1_opens() {
    let answer = ask(
        "data",
        "data.source=link#series=eNoz5EpOLE4t5kxJLAGS5pyGluZGxjrmOuacpjo65nqmXACV5Qe0",
    );
    assert_eq!(
        (&answer["dates"], &answer["values"]),
        (
            &json!(["2024-01-01", "2024-01-08", "2024-01-15"]),
            &json!([5.0, null, 7.5])
        )
    );
}

#[test]
fn another_column_of_the_same_town_has_a_different_name() {
    let answer = ask_with("coherence", "data.where=town:a&data.with=rain", &[&towns()]);
    assert_eq!([&answer["name"], &answer["with_name"]], ["a", "rain, a"]);
}

#[test]
fn a_total_that_is_compared_with_its_own_part_says_so() {
    let is_warned = |link: &str| {
        ask_with("coherence", link, &[&towns()])
            .to_string()
            .contains("is a total that includes")
    };
    assert!(is_warned(
        "data.column=cases&data.where=town:*&data.with=town:b"
    ));
    assert!(!is_warned(
        "data.column=cases&data.where=town:a&data.with=town:b"
    ));
}
