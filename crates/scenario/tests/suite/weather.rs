//! Links whose curves follow made-up weather.

use crate::*;
use denguelab_scenario::data::{DataFile, with_weather};
use denguelab_scenario::page::page;
use denguelab_scenario::{Level, run_with_weather};
use denguelab_series::calendar::{day_of, iso};
use std::f64::consts::TAU;
use std::rc::Rc;

const FOLLOWING: &str = "model=climate&weather.T=TAVG&weather.rain=PRCP";

fn table(heading: &str, rows: impl Iterator<Item = (f64, String)>) -> DataFile {
    let first = day_of(2001, 1, 1).unwrap();
    let rows = rows.map(|(day, cells)| format!("{},{cells}\n", iso(first + day)));
    DataFile::open(
        "",
        format!("date,{heading}\n{}", rows.collect::<String>()).into(),
    )
    .unwrap()
}

/// The curves of `climate`, day by day for three years without a leap day.
fn weather_file() -> DataFile {
    let wave = |day: f64, top: f64| (TAU * (day - top) / 365.0).cos();
    let row = |day: f64| {
        (
            day,
            format!(
                "{},{}",
                27.0 + 1.7 * wave(day, 215.0),
                4.0 + 1.5 * wave(day, 260.0)
            ),
        )
    };
    table("TAVG,PRCP", (0..1095).map(f64::from).map(row))
}

/// Weekly cases from March 2001, which peak six weeks after the rain.
fn cases() -> Rc<DataFile> {
    let row = |day: f64| {
        (
            day,
            (100.0 + 80.0 * (TAU * (day + 3.0 - 302.0) / 365.0).cos())
                .round()
                .to_string(),
        )
    };
    table("cases", (9..156).map(|week| 7.0 * f64::from(week)).map(row)).into()
}

fn ask_with_weather(
    analysis: &str,
    link: &str,
    cases: Option<Rc<DataFile>>,
) -> Result<Value, String> {
    let answer = run_with_weather(
        analysis.parse().unwrap(),
        &Link::parse(link),
        &[cases, None],
        Some(&weather_file()),
    );
    answer
        .map(|answer| serde_json::to_value(answer).unwrap())
        .map_err(|errors| errors[0].text.clone())
}

#[test]
fn the_climate_model_agrees_with_an_independent_solver_and_with_its_presets() {
    let r0 = |query: &str| ask("r0", &format!("model=climate&{query}"))["r0"].clone();
    assert_close(&r0(""), 1.664_086_591, 1e-5, "as it is");
    assert_close(&r0("preset=highland"), 0.595_742_143, 1e-5, "highland");
    let [now, two, four, warmed, hot] =
        ["", "warming=2", "warming=4", "warming=-2", "preset=too-hot"]
            .map(|query| r0(query).as_f64().unwrap());
    assert!(hot < 1.0 && 1.0 < warmed && now < four && four < two);
}

#[test]
fn a_file_of_the_formulas_gives_the_results_of_the_formulas() {
    let [from_file, typed] = [
        ask_with_weather("r0", FOLLOWING, None).unwrap(),
        ask("r0", "model=climate"),
    ];
    assert_close(&from_file["r0"], typed["r0"].as_f64().unwrap(), 1e-5, "R₀");
    assert!(from_file["notes"].to_string().contains("mean year"));
    let run = "&days=1500&step=1500";
    let [from_file, typed] = [
        ask_with_weather("simulate", &format!("{FOLLOWING}{run}"), None).unwrap(),
        ask("simulate", &format!("model=climate{run}")),
    ];
    assert_close(
        &from_file["series"]["I"][1],
        typed["series"]["I"][1].as_f64().unwrap(),
        1e-3,
        "the run",
    );
    assert!(
        from_file["dates"][0] == "2001-01-01"
            && from_file["notes"]
                .to_string()
                .contains("to 2003-12-31. Outside")
    );
    let [from_file, typed] = [
        ask_with_weather("equilibria", FOLLOWING, None).unwrap(),
        ask("equilibria", "model=climate"),
    ]
    .map(|answer| answer["equilibria"][0]["state"]["I"].clone());
    assert_close(&from_file, typed.as_f64().unwrap(), 1e-3, "the equilibrium");
}

#[test]
fn day_0_is_that_of_the_cases_unless_the_link_says_otherwise() {
    let first = |more: &str| {
        ask_with_weather(
            "simulate",
            &format!("{FOLLOWING}&days=1&{more}"),
            Some(cases()),
        )
        .map(|answer| answer["dates"][0].clone())
    };
    assert_eq!(first("").unwrap(), "2001-03-05");
    assert_eq!(first("data.from=2002-01-07").unwrap(), "2002-01-07");
    assert_eq!(first("weather.start=2001-01-02").unwrap(), "2001-01-02");
    let compared = |more: &str| {
        ask_with_weather(
            "compare",
            &format!("{FOLLOWING}&data.with=T&{more}"),
            Some(cases()),
        )
        .map(|answer| answer["with_values"][0].clone())
    };
    assert_close(
        &compared("weather.start=2001-01-02").unwrap(),
        compared("").unwrap().as_f64().unwrap(),
        1e-9,
        "in step",
    );
    assert!(
        compared("weather.start=2001-01-02&data.start=2001-01-09")
            .unwrap_err()
            .contains("one day 0")
    );
}

#[test]
fn rain_leads_the_cases_by_the_weeks_that_were_put_in() {
    for link in [
        "data.with=weather:PRCP".to_owned(),
        format!("{FOLLOWING}&data.with=rain"),
    ] {
        let found = ask_with_weather(
            "coherence",
            &format!("{link}&coherence.surrogates=0"),
            Some(cases()),
        )
        .unwrap();
        assert_close(&found["lead"]["weeks"], -6.0, 0.05, &link);
    }
    let seasons = ask_with_weather("seasons", FOLLOWING, Some(cases())).unwrap();
    assert!(
        seasons["model"]["month_correlation"].as_f64().unwrap() > 0.5
            && seasons["model"]["year_correlation"].is_null()
    );
}

#[test]
fn a_link_without_its_weather_never_passes_for_one_with_it() {
    let link = Link::parse(FOLLOWING);
    assert!(
        run("r0".parse().unwrap(), &link).unwrap_err()[0]
            .text
            .contains("Open the file again")
    );
    assert!(
        page(&link)
            .messages
            .iter()
            .any(|message| message.level == Level::Warning
                && message.key.as_deref() == Some("weather.source"))
    );
    assert!(
        ask_with_weather("r0", "model=climate", None)
            .unwrap_err()
            .contains("`weather.T=TAVG&weather.rain=PRCP`")
    );
    assert!(
        ask_with_weather("r0", "model=climate&weather.temp=TAVG", None)
            .unwrap_err()
            .contains("no such curve")
    );

    let (packed_link, _) = with_weather(&link, &Default::default(), Some(&weather_file())).unwrap();
    let whole = packed_link.to_string();
    assert_eq!(
        ask("r0", &whole)["r0"],
        ask_with_weather("r0", FOLLOWING, None).unwrap()["r0"]
    );
    assert!(
        page(&Link::parse(&whole[..whole.len() - 9])).refusal[0]
            .text
            .contains("cut off or damaged")
    );
    let pinned = page(&Link::parse(
        &whole.replace('?', "?pin.1=m%3D2&weather.start=2001-07-01&"),
    ))
    .outbreak
    .unwrap();
    assert!(pinned.runs.len() == 2 && pinned.share_curves);
}

#[test]
fn weather_that_a_link_of_version_1_holds_still_opens() {
    let link = "model=climate&weather.T=TAVG&weather.source=link&days=3&step=1.5#weather=eJwz5DI0NDYy5jq0wZkzxDHMnTMlsSS1mNOQEyysYwiCnEamOkZmOjpGFgAGDQpk";
    let run = ask("simulate", link);
    assert_eq!(
        (&run["dates"][0], &run["series"]["T"]),
        (&"2001-01-01".into(), &serde_json::json!([25.0, 26.5, 28.0]))
    );
}
