//! Small files of each shape that ministries publish.

use super::*;

#[test]
fn times_are_read_in_every_form() {
    for (file, expected) in [
        (
            "date,cases\n2024-03-10,5\n2024-03-03,4\n2024-03-24,7",
            "2024-03-03..2024-03-24 4 5 - 7",
        ),
        (
            "Fecha;Casos\n25/02/24;1\n03/03/24;2",
            "2024-02-25..2024-03-03 1 2",
        ),
        (
            "day,n\n2/25/2024 12:00 AM,1\n3/3/2024 12:00 AM,2",
            "2024-02-25..2024-03-03 1 2",
        ),
        (
            "fecha,casos\n25 de febrero de 2024,1\n\"Sun, Mar 3rd, 2024\",2",
            "2024-02-25..2024-03-03 1 2",
        ),
        ("date,cases\n45347,1\n45354,2", "2024-02-25..2024-03-03 1 2"),
        (
            "dt,cases\n20240225,1\n20240303,2",
            "2024-02-25..2024-03-03 1 2",
        ),
        (
            "ano,mes,dia,casos\n2024,2,25,1\n2024,3,3,2",
            "2024-02-25..2024-03-03 1 2",
        ),
        (
            "MÊS;CASOS\nDEZ/2023;1\nFEV/2024;2",
            "2023-12-01..2024-02-01 1 - 2",
        ),
        (
            "month,cases\n2023-12,1\n2024-01,2",
            "2023-12-01..2024-01-01 1 2",
        ),
        (
            "Año,Mes,Casos\n2023,Noviembre,1\n,Diciembre,2\n2024,Enero,3",
            "2023-11-01..2024-01-01 1 2 3",
        ),
        (
            "quarter,cases\n2023-Q4,1\n2024-Q1,2\n2024-Q2,3",
            "2023-10-01..2024-04-01 1 2 3",
        ),
        ("1998 4\n1999 5\n2001 6", "1998-01-01..2001-01-01 4 5 - 6"),
        (
            "1998.5 4\n1998.75 5\n1999.0 6",
            "1998-07-01..1999-01-01 4 5 6",
        ),
        (
            "SE,casos\n201452,1\n201453,2\n201501,3",
            "2014-12-21..2015-01-04 1 2 3",
        ),
        (
            "week,cases\n2015-W52,1\n2015-W53,2\n2016-W01,3",
            "2015-12-21..2016-01-04 1 2 3",
        ),
        (
            "epi_week,cases\n2024-W01,1\n2024-W02,2",
            "2023-12-31..2024-01-07 1 2",
        ),
        (
            "Dengue 2022\nsemana;casos\nSE 52;1\nSE 01;2",
            "2022-12-25..2023-01-01 1 2",
        ),
        ("week,cases\n1,5\n2,6\n4,7", "day 0..day 21 5 6 - 7"),
        ("day,cases\n0,5\n10,6\n20,7", "day 0..day 20 5 6 7"),
        ("t,y\n0,5\n1,6\n5,7\n5.5,1", "day 0..day 5.5 5 6 7 1"),
        ("cases\n5\n3\n\n7\nNA\n8", "day 0..day 5 5 3 - 7 - 8"),
        ("casos\n5,5\n3,25\n7", "day 0..day 2 5.5 3.25 7"),
    ] {
        assert_eq!(told(file, ""), expected, "{file}");
    }
}

#[test]
fn titles_second_headers_totals_and_footnotes_are_left_out() {
    let file = "Dengue, by week\nSource:,Ministry\n\nTime,,Cases,\nYear,Week,Mild,Total\n2024,1,1,3\n,,,\n2024,2,2,4\nTotal,,3,7\n* Provisional\n";
    assert_eq!(told(file, ""), "2023-12-31..2024-01-07 3 4");
    assert!(notes(file, "").contains("agrees with the sum"));
    assert_eq!(told(file, "column=mild"), "2023-12-31..2024-01-07 1 2");
    assert!(
        notes(file.replace("3,7", "3,9"), "")
            .contains("It says 9, but the rows that were read add up to 7")
    );
}

#[test]
fn the_total_is_taken_else_the_first_and_it_is_said() {
    for (headings, taken) in [
        ("denv1_cases,total_cases", "total_cases"),
        ("casos_est,casos", "casos"),
        ("deaths,confirmed", "confirmed"),
        ("mild cases,severe cases", "mild cases"),
        ("Peru,deaths", "Peru"),
    ] {
        let file = format!("date,{headings}\n2024-01-01,1,2\n2024-01-08,3,4");
        assert_eq!(series(file.clone(), "").name, taken);
        assert!(notes(file, "").contains(&format!("`{taken}`")));
    }
    assert_eq!(
        series("year,probable,confirmed\n2020,,1\n2021,,2\n2022,5,3", "").name,
        "confirmed"
    );
    assert_eq!(
        told("Year,Epi. Week,Cases\n2020,53,7\n2021,52,8\n2022,40,9", ""),
        "2020-01-01..2022-01-01 7 8 9"
    );
}

#[test]
fn stacked_places_are_asked_about_and_can_be_added_up() {
    let file = "code,town,date,cases\n1,León,2024-01-01,1\n2,Tula,2024-01-01,10\n0,Total,2024-01-01,11\n1,LEON,2024-01-08,2\n2,Tula,2024-01-08,20\n0,Total,2024-01-08,22";
    assert!(
        told(file, "").starts_with(
            "where: The file holds several series, one for each of 2 values of `town`"
        )
    );
    assert_eq!(told(file, "where=town:leon"), "2024-01-01..2024-01-08 1 2");
    assert_eq!(told(file, "where=town:*"), "2024-01-01..2024-01-08 11 22");
    assert!(told("city,year,cases\nA,2020,1\nA,2021,2\nB,2022,3", "").starts_with("where: "));
    let mixed = "res,start,cases\nYear,2019-01-01,900\nWeek,2020-01-05,3\nWeek,2020-01-12,4";
    assert!(told(mixed, "").contains("different lengths of time"));
    assert_eq!(told(mixed, "where=res:Week"), "2020-01-05..2020-01-12 3 4");
}

#[test]
fn a_sum_over_places_still_asks_about_diseases() {
    let file =
        "state,disease,year,cases\nA,zika,2020,1\nA,dengue,2020,2\nB,zika,2020,4\nB,dengue,2020,8";
    assert!(told(file, "where=state:*").contains("`disease`"));
    assert_eq!(
        told(file, "where=state:*;disease:dengue"),
        "2020-01-01..2020-01-01 10"
    );
}

#[test]
fn times_may_run_across_the_columns() {
    for (file, choices, expected) in [
        (
            "town,pop2020,pop2021,2020/w52,2020/w53,2021/w01\na,9,9,1,2,3\nb,8,8,4,5,6",
            "where=town:b",
            "2020-12-20..2021-01-03 4 5 6",
        ),
        (
            "State,2019_Cases,2019_Deaths,2020_Cases,2020_Deaths\nGoa,7,0,8,1",
            "",
            "2019-01-01..2020-01-01 7 8",
        ),
        (
            "Region,2019,2020,2021,Total\nNorth,1,2,3,6\nTotal,1,2,3,6",
            "",
            "2019-01-01..2021-01-01 1 2 3",
        ),
        ("Año;Nov;Dic\n2022;1;2", "", "2022-11-01..2022-12-01 1 2"),
        (
            "place,1/22/20,1/23/20,1/24/20\nx,5,3,4",
            "",
            "2020-01-22..2020-01-24 5 3 4",
        ),
        (
            ",2022,2022,2023\nplace,Nov,Dec,Jan\nx,5,3,4",
            "",
            "2022-11-01..2023-01-01 5 3 4",
        ),
    ] {
        assert_eq!(told(file, choices), expected, "{file}");
    }
}

#[test]
fn weeks_down_and_years_across_become_one_series() {
    let rows: String = (1..=52)
        .map(|week| {
            format!(
                "{week},{},{},{}\n",
                week % 7,
                if week < 3 { "100" } else { "NaN" },
                if week < 3 { "9" } else { "" }
            )
        })
        .collect();
    let file = format!("Item,2023,2024 Conf.,2024 Prob.\n{rows}");
    let joined = series(file.clone(), "");
    assert_eq!(
        (
            joined.values.len(),
            joined.total(),
            joined.label(53).as_str()
        ),
        (54, 353.0, "2024-01-07")
    );
    assert_eq!(series(file.clone(), "column=Prob.").total(), 171.0);
    assert_eq!(
        told(file, "column=2024 Prob."),
        "2023-12-31..2024-01-07 9 9"
    );
}

#[test]
fn a_running_total_gives_new_cases_and_a_rising_outbreak_does_not() {
    let rows: String = (1..=20)
        .flat_map(|week| [2022, 2023].map(|year| format!("{year},{week},{}\n", week * week)))
        .collect();
    let new = series(format!("año,semana,confirmados\n{rows}"), "");
    assert_eq!(
        (
            new.total(),
            &new.values[..3],
            new.values[52],
            new.known().count()
        ),
        (800.0, &[1.0, 3.0, 5.0][..], 1.0, 40)
    );
    assert_eq!(
        told("day,casos acumulados\n1,2\n2,5\n3,9", ""),
        "day 1..day 3 2 3 4"
    );
    let doubling: String = (0..14).map(|day| format!("{}\n", 1 << day)).collect();
    assert_eq!(series(doubling.clone(), "").values[13], 8192.0);
    assert!(notes(doubling.clone(), "").contains("may be a cumulative total"));
    assert_eq!(series(doubling, "counts=cumulative").total(), 8192.0);
}

#[test]
fn a_list_of_cases_is_counted_by_week_day_or_month() {
    let file = "id,birth,onset,sex,age\n7,1990-01-01,2024-01-31,F,34\n3,2001-05-05,2024-01-29,M,22\n9,1970-02-02,2024-02-14,F,54\n4,1980-03-03,2024-01-29,F,43";
    assert_eq!(told(file, ""), "2024-01-28..2024-02-11 3 0 1");
    assert_eq!(told(file, "weeks=iso"), "2024-01-29..2024-02-12 3 0 1");
    assert_eq!(told(file, "by=month"), "2024-01-01..2024-02-01 3 1");
    assert_eq!(
        told(file, "by=day&to=2024-01-31"),
        "2024-01-29..2024-01-31 2 0 1"
    );
    assert_eq!(
        told("onset\n2024-01-29\n2024-01-29\n2024-02-05", ""),
        "2024-01-28..2024-02-04 2 1"
    );
}

#[test]
fn a_week_at_the_start_of_a_calendar_year_belongs_to_the_year_before() {
    let file = "year,weekofyear,cases\n2004,51,1\n2004,52,2\n2005,53,3\n2005,1,4";
    assert_eq!(told(file, ""), "2004-12-13..2005-01-03 1 2 3 4");
    assert!(
        notes("year,week,cases\n2022,52,1\n2022,53,2\n2023,2,4", "")
            .contains("2022 has no week 53")
    );
}

#[test]
fn a_workbook_gives_its_first_sheet_with_a_series() {
    use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
    let mut workbook = Workbook::new();
    workbook
        .add_worksheet()
        .set_name("Notes")
        .unwrap()
        .write(0, 0, "Read me")
        .unwrap();
    let sheet = workbook.add_worksheet().set_name("Casos").unwrap();
    sheet
        .write_row(2, 1, ["Fecha", "Casos; \"total\""])
        .unwrap();
    for (row, day, cases) in [(3, 1, 1.234), (4, 8, 2.5)] {
        sheet
            .write_with_format(
                row,
                1,
                ExcelDateTime::from_ymd(2024, 2, day).unwrap(),
                &Format::new().set_num_format("dd/mm/yy"),
            )
            .unwrap();
        sheet.write(row, 2, cases).unwrap();
    }
    sheet.write(1_048_575, 16_383, "far away").unwrap();
    let bytes = workbook.save_to_buffer().unwrap();
    assert_eq!(told(bytes.clone(), ""), "2024-02-01..2024-02-08 1.234 2.5");
    assert!(notes(bytes.clone(), "").contains("The sheet `Casos`"));
    assert!(
        DataFile::open("", bytes[..bytes.len() / 2].to_vec())
            .unwrap_err()
            .text
            .contains("damaged")
    );
}

#[test]
fn a_mark_after_the_thousands_makes_a_year_only_in_a_column_of_years() {
    assert_eq!(
        told("año;semana;casos\n2.023;52;1\n2.024;1;2", ""),
        "2023-12-24..2023-12-31 1 2"
    );
    assert_eq!(
        series("t;cases\n0,875;1\n1,750;2\n2,625;3", "").times,
        [0.875, 1.75, 2.625]
    );
}

#[test]
fn years_are_headings_whichever_side_the_weeks_are_on() {
    assert_eq!(
        told("2023,2022,Semana\n5,1,1\n6,2,2", ""),
        told("Semana,2022,2023\n1,1,5\n2,2,6", "")
    );
}

#[test]
fn a_spoilt_first_cell_loses_only_its_own_row() {
    for headings in ["week,cases,deaths", "Semana,2022,2023"] {
        let file = format!("{headings}\n#REF!,4,9\n2,5,7\n3,6,1\n4,8,3").replace("#REF!", "oops");
        assert!(
            notes(file.clone(), "").contains("`oops` on line 2 cannot be read"),
            "{}",
            notes(file, "")
        );
    }
}

#[test]
fn a_blank_column_of_cases_is_not_taken_for_one_row_a_case() {
    assert_eq!(
        told("date,cases\n2024-01-07,\n2024-01-14,", ""),
        "column: There are no numbers under `cases`."
    );
}

#[test]
fn headings_settle_the_separator_and_name_a_spreadsheet_s_dates() {
    let listed = "2024-01-28..2024-02-04 2 1";
    assert_eq!(
        told(
            "ID,Sexo,Edad,Fecha de inicio\n1,M,27,29 Jan 2024\n2,M,34,30 Jan 2024\n3,F,41,5 Feb 2024",
            ""
        ),
        listed
    );
    assert_eq!(told("id,onset\n1,45320\n2,45320\n3,45327", ""), listed);
    assert_eq!(
        told("day,cases\n1,1.200E+03\n2,1.237E+03", ""),
        "day 1..day 2 1200 1237"
    );
}
