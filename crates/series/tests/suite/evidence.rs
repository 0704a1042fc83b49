//! A column is the time or the cases only when something shows it.

use super::*;

fn months(headings: &str, first_year: u32) -> String {
    let row = |at: u32| {
        format!(
            "\n{},{},{},{}",
            at + 1,
            first_year + at / 12,
            at % 12 + 1,
            20 + at * at % 17
        )
    };
    headings.to_owned() + &(0..24).map(row).collect::<String>()
}

#[test]
fn values_show_the_year_the_month_and_the_cases_in_any_language() {
    let english = told(months("id,year,month,cases", 2022), "");
    for (headings, year) in [
        ("no,tahun,bulan,kasus", 2022),
        ("STT,Năm,Tháng,Số ca", 2022),
        ("番号,年,月,報告数", 2022),
        ("ลำดับ,ปี,เดือน,ผู้ป่วย", 2565),
    ] {
        assert_eq!(told(months(headings, year), ""), english, "{headings}");
    }
    assert_eq!(
        told("日期,病例\n2023年1月1日,5\n2023年1月8日,9", ""),
        "2023-01-01..2023-01-08 5 9"
    );
}

#[test]
fn what_nothing_shows_is_asked() {
    for (file, setting) in [
        ("date,Peru,Chile\n2024-01-01,1,2\n2024-01-08,3,4", "column"),
        (
            "tanggal,kasus,meninggal\n2024-01-01,9,2\n2024-01-08,3,4",
            "column",
        ),
        ("tahun,kode\n2020,7\n2021,7\n2022,7", "column"),
        (
            "tanggal,x\n2024-01-01,9\n2024-01-01,3\n2024-01-08,4\n2024-01-08,7",
            "column",
        ),
        ("minggu,kasus\n1,5\n2,9\n3,4\n4,8", "step"),
        ("bulan,kasus\nJanuari,5\nFebruari,9\nMaret,4", "step"),
        (
            "year,month,Cum 2016,Cum 2015\n2016,1,5,3\n2017,1,9,4",
            "column",
        ),
    ] {
        let refusal = read(file, "").series.clone().expect_err(file);
        assert_eq!(
            (
                refusal.is_question,
                refusal.remedy.map(|(setting, _)| setting.name()).unwrap()
            ),
            (true, setting),
            "{file}"
        );
    }
    assert_eq!(
        told("minggu,kasus\n1,5\n2,9\n3,4\n4,8", "step=7"),
        "day 7..day 28 5 9 4 8"
    );
    assert!(told(made_up("chinese_counts_utf8.csv"), "").starts_with("time: "));
    assert!(
        told(
            made_up("chinese_counts_utf8.csv"),
            "time=2,3&column=9&repeats=sum"
        )
        .starts_with("2014-07-01")
    );
}

#[test]
fn a_running_number_a_constant_or_a_code_is_never_the_cases() {
    let file = made_up("indonesian_id_and_code.csv");
    assert_eq!(series(file, "where=bps_nama_kecamatan:*").total(), 522.0);
    assert_eq!(
        told(
            "case,date\n1,2024-01-01\n2,2024-01-01\n3,2024-01-02\n4,2024-01-09",
            ""
        ),
        "2023-12-31..2024-01-07 3 1"
    );
    assert!(told(made_up("numeric_place_code.csv"), "").contains("2 values of `ISO`"));
}

#[test]
fn legacy_encodings_are_found_and_can_be_chosen() {
    use encoding_rs::*;
    for (encoding, name) in [
        (BIG5, "登革熱確定病例數"),
        (GBK, "登革热报告病例数"),
        (SHIFT_JIS, "デング熱の報告数"),
        (WINDOWS_874, "จำนวนผู้ป่วยไข้เลือดออก"),
        (WINDOWS_1252, "Niños"),
        (WINDOWS_1252, "Notificações"),
        (WINDOWS_1252, "AÑO Nº"),
    ] {
        let bytes = encoding
            .encode(&format!("date,{name}\n2024-01-01,5\n2024-01-08,9"))
            .0
            .into_owned();
        assert_eq!(series(bytes.clone(), "column=2").name, name);
        assert_eq!(
            series(
                bytes.clone(),
                &format!("column=2&encoding={}", encoding.name())
            )
            .name,
            name
        );
        assert_ne!(series(bytes.clone(), "column=2&encoding=koi8-r").name, name);
        assert!(told(bytes, "encoding=morse").starts_with("encoding: "));
    }
}

#[test]
fn marks_weeks_gaps_and_strays_are_read_for_what_they_are() {
    assert_eq!(series(made_up("mixed_thousands.csv"), "").total(), 50357.0);
    assert!(told("year;cases\n2020;2890\n2021;46.034\n2022;17", "").starts_with("decimal: "));
    assert!(told(made_up("weeks_like_months.csv"), "where=Provincia:*").starts_with("2024-12-29"));
    assert_eq!(
        told("t,cases\n1/2025,4\n2/2025,9", "weeks=sunday"),
        "2024-12-29..2025-01-05 4 9"
    );
    assert_eq!(
        told("date,cases\n2023-01-01,NA\n2023-01-08,3\n2023-01-15,", ""),
        "2023-01-01..2023-01-08 - 3"
    );
    let list = made_up("line_list_stray_date.csv");
    assert!(
        told(list.clone(), "").starts_with("2024-01-07")
            && notes(list, "").contains("1970-03-11 on line 24")
    );
}

#[test]
fn choices_can_be_told_apart_and_pasted() {
    let long = "x".repeat(70);
    let reading = read(
        format!("town,year,cases\n{long}a,2020,1\n{long}b,2020,2"),
        "",
    );
    let options = &reading
        .guesses
        .iter()
        .find(|guess| guess.setting == Setting::Where)
        .unwrap()
        .options;
    let (_, first_label) = &options[0];
    let (_, second_label) = &options[1];
    assert_ne!(first_label, second_label);
    assert_eq!(
        series(
            made_up("hxl_plus_in_key.csv"),
            "where=loc adm2 name:NORTHPORT"
        )
        .values[0],
        7.0
    );
}

#[test]
fn part_of_a_year_is_asked_about_and_a_whole_date_in_parts_is_not() {
    let rows = |headings: &str| {
        headings.to_owned()
            + &(14..30)
                .map(|week| format!("\n2022,{week},{}", week * week % 23))
                .collect::<String>()
    };
    assert!(told(rows("年,週,報告数"), "").starts_with("time: The numbers under `週`"));
    assert_eq!(
        told(rows("年,週,報告数"), "time=年,週"),
        told(rows("year,week,cases"), "")
    );
    let day = |day: i32| {
        let (year, month, day) = denguelab_series::calendar::parts(f64::from(18_930 + day));
        format!("\n{year},{month},{day},{}", 40 + i32::from(day) * 7 % 23)
    };
    let days: String = (0..150).map(day).collect();
    assert_eq!(
        told(format!("tahun,bulan,hari,kasus{days}"), ""),
        told(format!("year,month,day,cases{days}"), "")
    );
}

#[test]
fn separators_in_quotation_marks_are_not_counted() {
    let rows = (1..9)
        .map(|day| format!("\n2024-01-0{day},\"1 a, 2 b, 3 c, 4\",{day}\n2024-01-0{day},Sur,7"));
    let file = format!("date,region,cases{}", rows.collect::<String>());
    assert_eq!(series(file, "where=region:*").total(), 92.0);
}

#[test]
fn full_width_digits_are_numbers() {
    assert_eq!(
        told("date,cases\n2024-01-01,１２\n2024-01-08,７\n", ""),
        "2024-01-01..2024-01-08 12 7"
    );
}

#[test]
fn a_list_ends_in_a_part_week_only_if_the_rest_of_it_should_have_had_cases() {
    let partial_rows = |last_cases: usize| {
        let dates = [
            "2024-01-07,F\n".repeat(9),
            "2024-01-13,M\n".repeat(9),
            "2024-01-16,F\n".repeat(last_cases),
        ];
        series(format!("date of onset,sex\n{}", dates.concat()), "").partial_rows()
    };
    assert_eq!(partial_rows(9), [1]);
    assert!(partial_rows(1).is_empty());
}
