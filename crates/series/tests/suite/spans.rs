//! The span of time that a count covers, and the columns that only look like counts or times.

use crate::*;

fn rows(heading: &str, rows: impl IntoIterator<Item = String>) -> String {
    [heading.to_owned()]
        .into_iter()
        .chain(rows)
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn a_date_that_closes_its_row_gives_way_to_the_first_day() {
    let weeks = "2023-01-07,4\n2023-01-14,9\n2023-01-21,2";
    assert_eq!(
        told(format!("Week Ending,cases\n{weeks}"), ""),
        "2023-01-01..2023-01-15 4 9 2"
    );
    assert_eq!(
        told("week_ending,cases\n44933,4\n44940,9\n44947,2", ""),
        "2023-01-01..2023-01-15 4 9 2"
    );
    assert_eq!(
        told(format!("fecha_fin,casos\n{weeks}"), ""),
        "2023-01-01..2023-01-15 4 9 2"
    );
    assert_eq!(
        told(format!("date,cases\n{weeks}"), ""),
        "2023-01-07..2023-01-21 4 9 2"
    );
    assert_eq!(
        told("date,cases\n2024-01-31,4\n2024-02-29,9\n2024-03-31,2", ""),
        "2024-01-01..2024-03-01 4 9 2"
    );
}

#[test]
fn the_rise_of_a_running_total_came_before_its_date() {
    let totals = "2023-01-01,0\n2023-01-08,4\n2023-01-15,13\n2023-01-22,15";
    assert_eq!(
        told(format!("date,cumulative\n{totals}"), ""),
        "2023-01-01..2023-01-15 4 9 2"
    );
    assert_eq!(
        told(format!("week start,cumulative\n{totals}"), ""),
        "2023-01-01..2023-01-22 0 4 9 2"
    );
}

#[test]
fn a_last_week_of_two_days_is_left_out_with_a_warning() {
    let file = rows(
        "date,cases",
        (1..=16).map(|day| format!("2023-01-{day:02},{}", 1 + day % 2)),
    );
    assert_eq!(
        told(file.clone(), "by=week"),
        "2023-01-01..2023-01-08 11 10"
    );
    assert!(notes(file, "by=week").contains("left out. Cases in it: 3."));
}

#[test]
fn numbered_parts_of_a_year_have_their_own_length() {
    for (heading, parts, second) in [
        ("quarter", 4, "2015-04-01"),
        ("x", 4, "2015-04-01"),
        ("biweek", 26, "2015-01-18"),
        ("x", 13, "2015-02-01"),
    ] {
        let row = |index: i32| {
            format!(
                "{},{},{}",
                2015 + index / parts,
                1 + index % parts,
                60 + index * 37 % 11
            )
        };
        let file = rows(&format!("year,{heading},cases"), (0..3 * parts).map(row));
        let series = series(file, &format!("time=year,{heading}"));
        assert_eq!(
            (series.label(1).as_str(), series.known().count()),
            (second, 3 * parts as usize)
        );
        assert_eq!(series.values.len(), 3 * parts as usize);
    }
}

#[test]
fn buddhist_dates_keep_their_leap_day() {
    assert_eq!(
        told("date,cases\n28/02/2563,4\n29/02/2563,9\n01/03/2563,2", ""),
        "2020-02-28..2020-03-01 4 9 2"
    );
}

#[test]
fn a_list_of_the_weeks_with_cases_can_be_filled_with_zeros() {
    let file = "date,cases\n2023-01-01,4\n2023-01-08,1\n2023-01-29,2\n2023-02-26,5\n2023-03-19,1";
    assert!(
        read(file, "")
            .guesses
            .iter()
            .any(|guess| guess.setting == Setting::Gaps)
    );
    assert_eq!(
        told(file, "gaps=zero"),
        "2023-01-01..2023-03-19 4 1 0 0 2 0 0 0 5 0 0 1"
    );
}

#[test]
fn a_year_with_a_remark_continues_the_others() {
    let file = "State,2013 Cases,2013 Deaths,2014 Cases,2014 Deaths,2015 (Prov.) Cases,2015 (Prov.) Deaths\nA,40,1,90,2,20,3";
    assert_eq!(told(file, ""), "2013-01-01..2015-01-01 40 90 20");
}

#[test]
fn flags_codes_and_counts_of_other_diseases_are_not_taken_for_cases_or_times() {
    let flagged =
        "date,IsCountProvisional,CountValue\n2023-01-01,0,40\n2023-01-08,0,90\n2023-01-15,1,20";
    assert_eq!(told(flagged, ""), "2023-01-01..2023-01-15 40 90 20");

    let person = |index: i32| {
        format!(
            "{},2023-01-{:02},{}",
            5 + index * 7 % 60,
            1 + index % 14,
            2 + index % 3
        )
    };
    assert_eq!(
        series(
            rows("edad,fecha,tipo_dengue", (0..70).map(person)),
            "repeats=sum"
        )
        .total(),
        70.0
    );

    let area = |index: i32| {
        format!(
            "{},2016,{},{},1",
            ["A", "B", "C"][index as usize % 3],
            1 + index / 3,
            60 + index * 37 % 101
        )
    };
    let file = rows("Area,Year,Week,Measles this week,Dengue", (0..30).map(area));
    assert_eq!(series(file, "where=Area:*&counts=new").values, [3.0; 10]);
}

#[test]
fn totals_that_are_nearly_sums_are_not_added_again() {
    let land = |land: usize, year: usize| {
        1000 + (land * 7919 + year * year * 613 + land * year * 3571) % 9000
    };
    let sum =
        |lands: &[usize], year: usize| lands.iter().map(|&index| land(index, year)).sum::<usize>();
    let all = [0, 1, 2, 3, 4, 5];
    // The parts of a region stand together in the first, and apart in the second.
    for regions in [[[0, 1, 2], [3, 4, 5]], [[0, 2, 4], [1, 3, 5]]] {
        let of_year = |year: usize| {
            let parts = all.map(|index| sum(&[index], year));
            let totals = [
                sum(&regions[0], year) + year,
                sum(&regions[1], year) - 9,
                sum(&all, year) + 14,
            ];
            let values = parts.into_iter().chain(totals).zip("ABCDEFNSW".chars());
            values.map(move |(value, name)| format!("{name},{},{value}", 2010 + year))
        };
        let total = series(
            rows("Entity,Year,Cases", (0..8).flat_map(of_year)),
            "where=Entity:*",
        )
        .total();
        let expected: usize = (0..8).map(|year| sum(&all, year)).sum();
        assert!(
            (total / expected as f64 - 1.0).abs() < 0.001,
            "{total} for {expected}"
        );
    }
}
