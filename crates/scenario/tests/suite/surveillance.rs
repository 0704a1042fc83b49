//! The weekly questions, as a link asks them.

use super::data::ask_with;
use super::*;
use denguelab_series::calendar;

/// Six years of weeks in three districts. In the last eight, Centro has five times its usual cases
/// and Bajo has a fifth of them.
fn districts() -> String {
    let first_day = calendar::day_of(2018, 1, 7).unwrap();
    let mut text = "district,date,cases\n".to_string();
    for (offset, (name, factor)) in [("=Alto", 1.0), ("Bajo", 0.2), ("Centro", 5.0)]
        .into_iter()
        .enumerate()
    {
        for week in 0..312 {
            let usual =
                60.0 + 30.0 * (week as f64 / 8.3).sin() + ((week * 37 + 5 * offset) % 23) as f64;
            let cases = if week < 304 { usual } else { factor * usual };
            text += &format!(
                "{name},{},{cases:.0}\n",
                calendar::iso(first_day + 7.0 * week as f64)
            );
        }
    }
    text
}

#[test]
fn the_most_unusual_place_is_first() {
    let answer = ask_with("places", "", &[&districts()]);
    assert_eq!(answer["date"], "2023-12-24");
    assert_eq!(answer["places"][0]["name"], "Centro");
    assert_eq!(answer["places"][0]["level"], "far-above");
    assert_eq!(answer["places"][2]["name"], "Bajo");
    assert_eq!(answer["places"][2]["above"], false);
}

#[test]
fn incomplete_weeks_are_left_out_of_every_question() {
    let ask = |analysis| {
        ask_with(
            analysis,
            "data.where=district:*&data.incomplete=2",
            &[&districts()],
        )
    };
    assert_eq!(ask("places")["date"], "2023-12-10");
    assert_eq!(ask("rt")["dates"].as_array().unwrap().len(), 310);
    assert_eq!(ask("forecast")["ahead"]["dates"][0], "2023-12-17");
}

#[test]
fn a_campaign_is_judged_against_the_past_or_against_other_places() {
    let ask = |link: &str| {
        ask_with(
            "effect",
            &format!("data.where=district:Bajo&{link}"),
            &[&districts()],
        )
    };
    for against in ["", "%3DAlto"] {
        let answer = ask(&format!("effect.from=2023-11-05&effect.against={against}"));
        assert_close(&answer["ratio"]["value"], 0.2, 0.2, against);
        assert_eq!(answer["verdict"], "fewer");
    }
    assert_eq!(
        ask("effect.from=2022-03-06&effect.to=2022-05-29")["verdict"],
        "cannot-tell"
    );
    for (link, cause) in [
        ("", "`effect.from`"),
        ("effect.from=2018-06-03", "too short"),
        ("effect.from=2030-01-06", "The counts run from"),
        (
            "effect.from=2023-11-05&effect.against=Nowhere",
            "no other place `Nowhere`",
        ),
    ] {
        let answer = ask(link);
        assert!(
            answer.as_str().is_some_and(|text| text.contains(cause)),
            "{link}: {answer}"
        );
    }
}

/// An exponential stage has a mean and a standard deviation of its duration.
#[test]
fn the_generation_interval_of_sir_is_its_infectious_period() {
    let answer = ask("rt", "data.source=taiwan&model=sir&rt.interval=model");
    assert_close(&answer["interval"]["mean"], 4.0, 1e-5, "mean");
    assert_close(&answer["interval"]["sd"], 4.0, 1e-2, "sd");
}

#[test]
fn the_generation_interval_follows_the_weather() {
    let mean_at = |warming: f64| {
        let answer = ask(
            "rt",
            &format!(
                "data.source=taiwan&data.from=2015&data.to=2015&model=climate&warming={warming}&rt.interval=model"
            ),
        );
        answer["interval"]["mean"].as_f64().unwrap()
    };
    assert!((10.0..60.0).contains(&mean_at(0.0)));
    assert!(mean_at(2.0) < mean_at(0.0));
}

#[test]
fn monthly_counts_are_forecast_by_the_month() {
    let answer = ask("forecast", "data.source=philippines&forecast.weeks=26");
    let dates = answer["ahead"]["dates"].as_array().unwrap();
    assert_eq!(dates.len(), 6);
    assert!(
        dates
            .iter()
            .all(|date| date.as_str().unwrap().ends_with("-01"))
    );
}
