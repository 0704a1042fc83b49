//! Made-up weather by the hour, and the marks and layouts of the services that publish it.

use crate::*;
use denguelab_series::weather::{Kind, Record};

fn reading(text: &str, kind: Kind, column: &str) -> Rc<Reading> {
    DataFile::open("", text.into()).unwrap().read(
        &Choices::default()
            .with(Setting::Column, column)
            .as_weather(kind),
    )
}

fn values(text: &str, kind: Kind, column: &str) -> String {
    let series = reading(text, kind, column).series.clone().unwrap();
    let written = |value: &f64| {
        ((value * 1e4).round() / 1e4)
            .to_string()
            .replace("NaN", "-")
    };
    series
        .values
        .iter()
        .map(written)
        .collect::<Vec<_>>()
        .join(" ")
}

/// Five days, with a row for each hour that has one.
fn hourly(heading: &str, row: impl Fn(u32, u32) -> Option<String>) -> String {
    let rows = (1..=5)
        .flat_map(|day| (0..24).map(move |hour| (day, hour)))
        .filter_map(|(day, hour)| row(day, hour));
    [heading.to_owned()]
        .into_iter()
        .chain(rows)
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn the_hour_may_stand_anywhere() {
    type Time = fn(u32, u32) -> String;
    let forms: [(&str, Time); 5] = [
        ("date", |day, hour| format!("2022-03-{day:02}T{hour:02}:00")),
        ("date", |day, hour| {
            format!(
                "2022-03-{day:02} {}:00 {}",
                (hour + 11) % 12 + 1,
                ["AM", "PM"][hour as usize / 12]
            )
        }),
        ("Data,Hora UTC", |day, hour| {
            format!("2022/03/{day:02},{hour:02}00 UTC")
        }),
        ("YEAR,MO,DY,HR", |day, hour| format!("2022,3,{day},{hour}")),
        ("date,clock", |day, hour| {
            format!("2022-03-{day:02},{hour}:00")
        }),
    ];
    for (heading, time) in forms {
        let row = |day: u32, hour: u32| {
            let sky = if hour < 6 { "night" } else { "day" };
            Some(format!(
                "{},{},{},{sky}",
                time(day, hour),
                hour + day,
                if hour == day { 3 } else { 0 }
            ))
        };
        let file = hourly(&format!("{heading},temp (°C),rain (mm),sky"), row);
        assert_eq!(
            values(&file, Kind::Temperature, "temp (°C)"),
            "12.5 13.5 14.5 15.5 16.5",
            "{heading}"
        );
        assert_eq!(
            values(&file, Kind::Rain, "rain (mm)"),
            "3 3 3 3 3",
            "{heading}"
        );
    }
}

#[test]
fn each_day_is_judged_by_its_own_hours() {
    let closer = |day: u32, hour: u32| {
        let step = if day < 3 { 3 } else { 1 };
        hour.is_multiple_of(step)
            .then(|| format!("2022-03-0{day} {hour:02}:00,{}", 0.25 * f64::from(step)))
    };
    assert_eq!(
        values(&hourly("time,rain (mm)", closer), Kind::Rain, "2"),
        "6 6 6 6 6"
    );
    let broken = |day: u32, hour: u32| {
        (day != 3 || hour < 6).then(|| format!("2022-03-0{day} {hour:02}:00,{hour}"))
    };
    assert_eq!(
        values(&hourly("time,temp (°C)", broken), Kind::Temperature, "2"),
        "11.5 11.5 - 11.5 11.5"
    );
}

#[test]
fn a_gauge_that_is_emptied_daily_is_not_added_up() {
    let gauge = |day: u32, hour: u32| {
        Some(format!(
            "2022-03-0{day} {hour:02}:00,{}",
            0.5 * f64::from((hour + 15) % 24 + 1)
        ))
    };
    assert!(values(&hourly("time,rain (mm)", gauge), Kind::Rain, "2").ends_with(" 12 12 12 12"));
    let steady = |day: u32, hour: u32| {
        Some(format!(
            "2022-03-0{day} {hour:02}:00,{}",
            0.001 * f64::from(hour / 12)
        ))
    };
    assert_eq!(
        values(&hourly("time,tp (m)", steady), Kind::Rain, "2"),
        "12 12 12 12 12"
    );
}

#[test]
fn marks_traces_and_flags_are_no_amounts() {
    let marked = "date,rain (mm)\n2022-03-01,4\n2022-03-02,T\n2022-03-03,8888\n2022-03-04,<0.1\n2022-03-05,7";
    assert_eq!(values(marked, Kind::Rain, "2"), "4 0 - 0 7");
    let archive = "DATE,PRCP,PRCP_ATTRIBUTES,TAVG,TAVG_ATTRIBUTES\n2022-03-01,45,\",,S\",271,\"H,,S\"\n\
        2022-03-02,9000,\",G,S\",265,\"H,,S\"\n2022-03-03,0,\"T,,S\",280,\"H,,S\"";
    assert_eq!(values(archive, Kind::Rain, "PRCP"), "4.5 - 0");
    assert_eq!(values(archive, Kind::Temperature, "TAVG"), "27.1 26.5 28");
    assert!(
        reading(archive, Kind::Rain, "PRCP")
            .notes
            .iter()
            .any(|note| note.text.contains("gives no unit"))
    );
}

#[test]
fn the_longest_of_stacked_tables_is_read() {
    let hours = hourly("time,rain (mm)", |day, hour| {
        Some(format!("2022-03-0{day}T{hour:02}:00,0.5"))
    });
    let file = format!(
        "latitude,longitude,elevation\n7.0,80.0,9.0\n\n{hours}\n\ntime,rain_sum (mm)\n2022-03-01,12\n2022-03-02,12"
    );
    assert_eq!(values(&file, Kind::Rain, "2"), "12 12 12 12 12");
}

#[test]
fn months_may_stand_across() {
    let file = "Year,Jan,Feb,Mar\n2021,20.5,21.5,23";
    assert_eq!(values(file, Kind::Temperature, "*"), "20.5 21.5 23");
}

#[test]
fn without_a_mean_the_extremes_give_one_and_the_dew_point_does_not() {
    let file = "date,dew point (°C),TMAX,TMIN,TAVG\n2022-03-01,20,31,23,\n2022-03-02,21,32,,\n2022-03-03,20,30,22,";
    let survey = reading(file, Kind::Other, "TMAX");
    let suited: Vec<&str> = survey
        .weather
        .iter()
        .filter(|column| column.suits_a_curve())
        .map(|column| column.name.as_str())
        .collect();
    assert_eq!(suited, ["mean(TMAX,TMIN)"]);
    assert_eq!(values(file, Kind::Temperature, suited[0]), "27 - 26");
}

#[test]
fn a_mean_of_several_days_stands_at_their_middle() {
    let weekly = Series::new(
        "x",
        vec![0.0, 7.0, 14.0],
        vec![20.0, 27.0, 22.0],
        false,
        7.0,
    );
    assert_eq!(
        Record::new(&weekly, 0.0, 1e6).unwrap().points[..4],
        [(0.0, 20.0), (3.5, 20.0), (10.5, 27.0), (17.5, 22.0)]
    );
    assert_eq!(
        Record::new(&daily([20.0, 27.0]), 0.0, 1e6).unwrap().points[..2],
        [(0.0, 20.0), (1.0, 27.0)]
    );
}

#[test]
fn a_file_is_weather_by_its_table() {
    let is_weather = |text: &str| read(text, "").is_weather;
    assert!(is_weather(
        "date,Total precipitation\n2022-03-01,4\n2022-03-02,5"
    ));
    assert!(!is_weather(
        "Temperature and dengue\n\ndate,temp,cases\n2022-03-01,24,1\n2022-03-02,25,3"
    ));
    assert!(!read(made_up("sheet_per_year.xlsx"), "").is_weather);
}
