//! All the years of a made-up town, and what starts from their end.

use super::data::ask_with;
use super::*;
use denguelab_scenario::data::DataFile;
use denguelab_scenario::run_with_weather;
use denguelab_series::calendar;
use std::rc::Rc;

const TEXT: &str = include_str!("../../../core/tests/endemic.model");
const CASES: &str = include_str!("../drifting.csv");
const WEEKS: usize = 520;

fn link_with(text: &str, query: &str) -> String {
    let mut link = Link::parse(query);
    link.set_text(text);
    link.to_string().trim_start_matches('?').into()
}

fn track(text: &str, query: &str, cases: &str) -> Value {
    ask_with("track", &link_with(text, query), &[cases])
}

fn numbers(list: &Value) -> Vec<f64> {
    let list = list
        .as_array()
        .unwrap_or_else(|| panic!("{list} is no list"));
    list.iter().map(|value| value.as_f64().unwrap()).collect()
}

fn has_note(answer: &Value, words: &str) -> bool {
    answer["notes"].to_string().contains(words)
}

/// The file with each row changed, or dropped.
fn edited_cases(edit: impl Fn(usize, &str, &str) -> Option<String>) -> String {
    let rows = CASES.lines().skip(1).enumerate().filter_map(|(row, line)| {
        let (date, count) = line.split_once(',').unwrap();
        edit(row, date, count)
    });
    format!("date,cases\n{}", rows.collect::<Vec<_>>().join("\n"))
}

#[test]
fn the_drift_is_the_product_of_its_parts_and_beats_the_last_count() {
    let answer = track(TEXT, "", CASES);
    assert_eq!(answer["name"], "b");
    let level = answer["level"]["value"].as_f64().unwrap();
    for row in [0, 300, WEEKS - 1] {
        let [season, anomaly] =
            ["season", "anomaly"].map(|part| answer[part][row].as_f64().unwrap());
        assert_close(
            &answer["drift"][row],
            level * season * anomaly,
            0.01,
            "drift",
        );
    }
    assert!(answer["explained_ahead"].as_f64() > answer["explained_by_last"].as_f64());
    assert!(
        (0.1 - answer["reporting"]["low"].as_f64().unwrap())
            * (answer["reporting"]["high"].as_f64().unwrap() - 0.1)
            > 0.0
    );
}

/// Each text has another form of time or of the parameter, which the new text must carry on.
#[test]
fn a_scenario_from_today_goes_on_as_the_model_would_have() {
    let in_equations = "time weeks\nperiod 365/7\nβ = 3.1\nγ = 1\nν = 1/624\nN = 1000000\ncontact = β/N\n\
        w(t) = 1 + 0.1 cos(2 π t/52.142857142857)\ndS/dt = ν R − w(t) contact S I\ndI/dt = w(t) contact SI − γI\n\
        dR/dt = γI − νR\nS(0) = 500000, I(0) = 100, R(0) = 499900";
    let with_curves = TEXT.replace("2*N/14", "2*N/14*rain(t - 14)*warm")
        + "curve rain = 20: 0.9, 200: 1.15 repeats\ncurve warm = 1 + 0.05*sin(2*pi*t/365)\nmeasure past : scale b by 0.9 on 300 for 100\n";
    let without_births = "param beta = 0.3\nindex k = 1..2\nstate S[k] = 400000\ninfected I[k] = 10\nstate R[k] = 0\n\
        S[k] => I[k] : beta*S[k]*(I[1] + I[2])/800000\nI[k] -> R[k] : I[k]/7";
    let first_years =
        edited_cases(|row, date, count| (row < 400).then(|| format!("{date},{count}")));
    for text in [TEXT, in_equations, &with_curves, without_births] {
        let past = track(text, "", &first_years);
        let today = past["today"]
            .as_str()
            .unwrap_or_else(|| panic!("{text}\n{}", past["notes"]));
        assert!(!today.contains("data.") && !today.contains("series="));
        let first_week = ask("outbreak", today)["weekly_cases"][0].as_f64().unwrap();
        let reported = first_week * past["reporting"]["value"].as_f64().unwrap();
        assert_close(
            &track(text, "", CASES)["predicted"][400],
            reported,
            0.08,
            text,
        );
        assert!(ask("r0", today)["seasonal"].as_bool().unwrap());
        assert_eq!(
            has_note(&past, "births and deaths were added"),
            text == without_births
        );
    }
}

#[test]
fn a_what_if_replays_the_past_and_changes_no_estimate() {
    let plain = track(TEXT, "", CASES);
    let with = |factor: &str| {
        track(
            TEXT,
            &format!("measure.1=repellents&measure.1.whatif=1&measure.1.by={factor}"),
            CASES,
        )
    };
    let cases = numbers(&plain["cases"]);
    for (row, cases) in cases.iter().enumerate().step_by(37) {
        assert_close(
            &with("1")["what_if"]["cases"][row],
            *cases,
            1e-6,
            "no effect",
        );
    }

    let repellents = with("0.7");
    assert_eq!(repellents["drift"], plain["drift"]);
    let averted = numbers(&repellents["what_if"]["averted"]);
    assert!(averted[103].abs() < 1e-3);
    assert!(averted[156] > 0.7 * cases[104..157].iter().sum::<f64>());
    let most = averted.iter().copied().fold(0.0, f64::max);
    assert!(
        averted[WEEKS - 1] < 0.8 * most,
        "the spared are infected later"
    );
}

#[test]
fn a_survey_settles_what_the_cases_cannot() {
    let text = TEXT.replace("b = 0.3", "b = 0.45");
    let first_years =
        edited_cases(|row, date, count| (row < 160).then(|| format!("{date},{count}")));
    let alone = track(&text, "", &first_years);
    assert!(has_note(&alone, "cannot separate"), "{}", alone["notes"]);
    // With immunity for 12 years, the force at equilibrium is (1 − S)/(12 S) a year.
    let anchored = track(
        &text,
        &format!("track.force={}", 0.514 / (12.0 * 0.486)),
        &first_years,
    );
    assert!(!has_note(&anchored, "cannot separate"));
    assert_close(&anchored["susceptible"][0], 0.486, 0.08, "susceptible");
    let width = |answer: &Value| {
        let [low, high] =
            ["susceptible_low", "susceptible_high"].map(|end| numbers(&answer[end])[0]);
        high - low
    };
    assert!(
        width(&anchored) < 0.7 * width(&alone),
        "{} {}",
        width(&anchored),
        width(&alone)
    );
}

#[test]
fn gaps_and_zeros_get_an_answer_or_a_warning() {
    let with_gap = edited_cases(|row, date, count| {
        (!(100..180).contains(&row)).then(|| format!("{date},{count}"))
    });
    let answer = track(TEXT, "fit.reporting=0.1", &with_gap);
    assert_eq!(numbers(&answer["drift"]).len(), WEEKS);
    assert!(answer["values"][140].is_null());

    let with_zeros = edited_cases(|row, date, count| {
        Some(format!(
            "{date},{}",
            if (100..130).contains(&row) {
                "0"
            } else {
                count
            }
        ))
    });
    let answer = track(TEXT, "", &with_zeros);
    assert!(has_note(&answer, "first from 2006-12-03"), "{answer}");

    let impossible = track(TEXT, "fit.reporting=0.00001", CASES);
    assert!(
        impossible
            .as_str()
            .unwrap()
            .starts_with("The model cannot follow")
    );
}

#[test]
fn a_last_week_that_is_not_yet_reported_is_flagged_and_can_be_left_out() {
    let late = edited_cases(|row, date, count| {
        (row <= 330).then(|| format!("{date},{}", if row == 330 { "1" } else { count }))
    });
    assert!(has_note(&track(TEXT, "", &late), "may still be arriving"));
    let without = track(TEXT, "data.incomplete=1", &late);
    assert!(!has_note(&without, "may still be arriving"));
    assert_eq!(numbers(&without["drift"]).len(), 330);
}

#[test]
fn weather_that_makes_the_drift_is_found_with_its_lag_and_other_weather_is_not() {
    let answer = track(TEXT, "fit.reporting=0.1", CASES);
    let drift = numbers(&answer["drift"]);
    let season = numbers(&answer["season"]);
    let first_day = calendar::parse("2005-01-02", false).unwrap();
    let mut weather = String::from("date,temperature (°C),rain (mm)\n");
    for day in 0..7 * (WEEKS - 6) {
        let week = day / 7;
        let temperature = 26.0 + 10.0 * (drift[week + 6] / 0.3).ln();
        let rain = 5.0 * season[week] + (day * day % 101) as f64 / 50.0;
        weather += &format!(
            "{},{temperature:.2},{rain:.2}\n",
            calendar::iso(first_day + day as f64)
        );
    }
    let open = |text: &str| DataFile::open("", text.into()).unwrap();
    let link = Link::parse(&link_with(TEXT, "fit.reporting=0.1"));
    let files = [Some(Rc::new(open(CASES))), None];
    let answer = run_with_weather(
        "track".parse().unwrap(),
        &link,
        &files,
        Some(&open(&weather)),
    )
    .unwrap();
    let found = &serde_json::to_value(answer).unwrap()["weather"];
    assert_eq!(
        [
            &found[0]["season_lag_weeks"],
            &found[0]["anomaly_lag_weeks"]
        ],
        [6, 6],
        "{found}"
    );
    assert!(found[0]["anomaly_correlation"].as_f64() > Some(0.85));
    assert!(found[0]["anomaly_p_value"].as_f64() <= Some(0.05));
    assert_eq!(found[1]["season_lag_weeks"], 0);
    assert!(found[1]["anomaly_p_value"].as_f64() > Some(0.05), "{found}");
}
