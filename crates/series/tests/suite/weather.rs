//! Made-up files of weather, in the shapes that its publishers use.

use crate::*;
use denguelab_series::weather::{Kind, Record};
use denguelab_series::{calendar, is_weather};

/// The first time and the values, or the setting to choose and why. `choices` starts with the column.
fn weather(text: &str, kind: Kind, choices: &[&str]) -> String {
    let settings = [Setting::Column, Setting::Unit];
    let choices = settings
        .into_iter()
        .zip(choices)
        .fold(Choices::default(), |all, (setting, value)| {
            all.with(setting, value)
        });
    match &DataFile::open("", text.into())
        .unwrap()
        .read(&choices.as_weather(kind))
        .series
    {
        Ok(series) => {
            let values = series.values.iter().map(|value| {
                ((value * 1e6).round() / 1e6)
                    .to_string()
                    .replace("NaN", "-")
            });
            format!(
                "{} {}",
                series.label(0),
                values.collect::<Vec<_>>().join(" ")
            )
        }
        Err(refusal) => format!(
            "{}: {refusal}",
            refusal
                .remedy
                .as_ref()
                .map(|(setting, _)| setting.name())
                .unwrap()
        ),
    }
}

const STATION: &str = "YYYY,MM,DD,TMAX,TAVG,PRCP\n2001,01,30,  30.1,  25.5,  0.0\n2001,01,31,-9999.0,-9999.0, 12.5\n2001,02,01,  31.0,  26.5,-9999.0\n2001,02,03,  30.0,  27.0,  3.0\n";
const SATELLITE: &str = "-BEGIN HEADER-\nDates (month/day/year): 02/28/2020 through 03/01/2020\nT2M   Temperature at 2 Meters (F)\nPRECTOTCORR   Precipitation Corrected (mm/day)\n-END HEADER-\nYEAR,DOY,T2M,PRECTOTCORR\n2020,59,50.0,1.5\n2020,60,-999,2.5\n2020,61,68.0,0.5\n";

#[test]
fn each_shape_gives_degrees_and_millimetres_a_day() {
    let temperature = Kind::Temperature;
    let rain = Kind::Rain;
    let hourly = "time,temperature_2m (°C),rain (mm)\n2020-01-01T00:00,20.5,1\n2020-01-01T12:00,29.5,2\n2020-01-02T00:00,21,0\n2020-01-02T12:00,31,4\n";
    for (text, kind, column, expected) in [
        (STATION, temperature, "TAVG", "2001-01-30 25.5 - 26.5 - 27"),
        (STATION, rain, "PRCP", "2001-01-30 0 12.5 - - 3"),
        (SATELLITE, temperature, "T2M", "2020-02-28 10 - 20"),
        (SATELLITE, rain, "PRECTOTCORR", "2020-02-28 1.5 2.5 0.5"),
        (
            "YEAR,MO,DY,T2M\n2020,1,1,20.5\n2020,1,2,21.5\n",
            temperature,
            "T2M",
            "2020-01-01 20.5 21.5",
        ),
        (
            "date,avg_temp_k\n2020-01-13,300.15\n2020-01-06,299.15\n",
            temperature,
            "avg_temp_k",
            "2020-01-06 26 27",
        ),
        (
            "date,precip_mm\n2020-01-06,14\n2020-01-13,70\n",
            rain,
            "precip_mm",
            "2020-01-06 2 10",
        ),
        (
            "year,month,rain (in)\n2021,1,31\n2021,2,14\n",
            rain,
            "rain (in)",
            "2021-01-01 25.4 12.7",
        ),
        (
            "fecha;temp\n13/01/2020;25,5\n14/01/2020;-99,9\n15/01/2020;999,9\n16/01/2020;26,5\n",
            temperature,
            "temp",
            "2020-01-13 25.5 - - 26.5",
        ),
        (
            "year,week,temp\n2018,52,20.5\n2018,53,21.5\n2019,1,22.5\n",
            temperature,
            "temp",
            "2018-12-23 20.5 22.5",
        ),
        (
            "date,pressure\n2020-01-01,999.9\n2020-01-02,1001.5\n",
            Kind::Other,
            "pressure",
            "2020-01-01 999.9 1001.5",
        ),
        (
            hourly,
            temperature,
            "temperature_2m (°C)",
            "2020-01-01 25 26",
        ),
        (hourly, rain, "rain (mm)", "2020-01-01 3 4"),
    ] {
        assert_eq!(weather(text, kind, &[column]), expected, "{text}");
    }
}

#[test]
fn a_unit_in_doubt_is_asked_for_and_an_impossible_value_names_its_line() {
    let table = |values: &[&str]| {
        (1..)
            .zip(values)
            .fold("date,TAVG,PRCP\n".to_owned(), |text, (day, value)| {
                format!("{text}2020-01-0{day},{value},1\n")
            })
    };
    for doubtful in [&["77.5", "80.6", "79.0"], &["283", "278", "290"]] {
        assert!(
            weather(&table(doubtful), Kind::Temperature, &["TAVG"])
                .starts_with("unit: The unit of `TAVG` is not clear")
        );
        assert!(
            weather(&table(doubtful), Kind::Rain, &["PRCP"])
                .starts_with("unit: The unit of `PRCP` is not clear")
        );
    }
    assert_eq!(
        weather(
            &table(&["283", "278"]),
            Kind::Temperature,
            &["TAVG", "0.1 °C"]
        ),
        "2020-01-01 28.3 27.8"
    );
    assert!(
        weather(
            &table(&["25.1", "251", "25.3", "26"]),
            Kind::Temperature,
            &["TAVG"]
        )
        .contains("`251` on line 3")
    );
    assert!(weather(STATION, Kind::Temperature, &["PRCP"]).contains("a kind of weather"));
    assert!(
        weather(
            "date,temp\n2020-01-01,20\n2020-01-01,25\n2020-01-02,21\n",
            Kind::Temperature,
            &["temp"]
        )
        .contains("Lines 2 and 3")
    );
}

#[test]
fn weather_is_never_taken_for_cases_and_its_marks_never_for_values() {
    assert!(
        is_weather(STATION)
            && is_weather(SATELLITE)
            && !is_weather("date,casos,tempmed\n")
            && !is_weather("id,age,temperature\n")
    );
    assert!(told(STATION, "").starts_with("column: This file holds weather"));
    assert_eq!(
        told(STATION, "column=TAVG"),
        "2001-01-30..2001-02-03 25.5 - 26.5 - 27"
    );
    assert_eq!(
        told(
            "date,casos,tempmed,umidmed\n2020-01-05,3,27.5,80\n2020-01-12,4,28.5,81\n",
            ""
        ),
        "2020-01-05..2020-01-12 3 4"
    );
}

#[test]
fn lines_bridge_short_gaps_and_the_mean_year_fills_the_rest() {
    let first = calendar::day_of(2001, 1, 1).unwrap();
    let value = |day: u32| match day {
        10..20 | 400..500 => f64::NAN,
        _ => f64::from(day % 365) + if day < 365 { 0.0 } else { 2.0 },
    };
    let series = Series::new(
        "T",
        (0..730).map(|day| first + f64::from(day)).collect(),
        (0..730).map(value).collect(),
        true,
        1.0,
    );
    let record = Record::new(&series, first - 5.0, 1e6).unwrap();
    assert_eq!(
        [
            record.mean_year[15],
            record.mean_year[50],
            record.mean_year[200]
        ],
        [16.0, 50.0, 201.0]
    );
    let at = |day: f64| {
        record
            .points
            .iter()
            .find(|&&(time, _)| time == first + day)
            .map(|&(_, value)| value)
    };
    assert_eq!(
        [at(-5.0), at(15.0), at(415.0), at(730.0)],
        [Some(361.0), None, Some(50.0), Some(1.0)]
    );
    assert_eq!(
        record
            .notes
            .iter()
            .map(|note| note.is_warning)
            .collect::<Vec<_>>(),
        [false, true]
    );
}

#[test]
fn a_preamble_with_spaces_and_numbers_does_not_hide_the_commas_of_a_table_with_a_column_of_words() {
    let preamble = "Daily data\nLocation: latitude  -2.9   longitude -79.0\nT2M   Temperature at 2 Meters (C)\n";
    let rows: String = (1..=9)
        .map(|day| format!("2020-01-0{day},2{day}.5,checked\n"))
        .collect();
    let text = format!("{}DATE,T2M,Remarks\n{rows}", preamble.replace('\n', ",\n"));
    assert!(weather(&text, Kind::Temperature, &["T2M"]).starts_with("2020-01-01 21.5 22.5"));
}
