//! What is ambiguous is asked, and what is broken is named.

use super::*;

#[test]
fn ambiguous_dates_and_numbers_are_asked_about() {
    let dates = "date,cases\n01/02/2024,1\n01/03/2024,2";
    assert!(told(dates, "").starts_with("order: The dates are ambiguous"));
    assert_eq!(
        [told(dates, "order=dmy"), told(dates, "order=mdy")],
        ["2024-02-01..2024-03-01 1 2", "2024-01-02..2024-01-03 1 2"]
    );
    let numbers = "year;cases\n2020;1.234\n2021;987";
    assert!(told(numbers, "").starts_with("decimal: `1.234` on line 2 is ambiguous"));
    assert_eq!(series(numbers, "decimal=comma").total(), 2221.0);
    assert_eq!(
        series("year;cases;rate\n2020;1.234;3,5\n2021;987;2,9", "").total(),
        2221.0
    );
    assert_eq!(
        series("year,cases\n2020,\"1,234\"\n2021,987", "").total(),
        2221.0
    );
}

#[test]
fn faults_name_their_line() {
    for (file, words) in [
        ("date,cases\n13/01/2024,1\n01/14/2024,2", "mix two orders"),
        (
            "year;cases\n2020;1.5\n2021;2,5",
            "`1.5` on line 2, and `2,5` on line 3",
        ),
        (
            "year,cases\n2020,5\n2021,1,234",
            "Line 3 has 3 cells under 2 headings",
        ),
        (
            "year,cases\n2020,5\n2020,6\n2021,7",
            "Lines 2 and 3 have the same time",
        ),
        (
            "year,cases\n2020,\"5\n2021,6\n2022,7",
            "line 2 is never closed",
        ),
        ("year,cases\n2020,1e308\n2021,1e308", "too large"),
        ("just some words\nand some more", "no rows with numbers"),
        ("t,cases\n0,1\n1,1\n2,1\n99999999,1", "limit of 2,000,000"),
    ] {
        assert!(told(file, "").contains(words), "{file}: {}", told(file, ""));
    }
    let file = "date,cases\n2024-02-01,1\n2024-02-08,<5\n2024-02-15,3\n2024-02-30,4";
    assert_eq!(told(file, ""), "2024-02-01..2024-02-15 1 - 3");
    assert!(
        notes(file, "").contains("`2024-02-30` on line 5")
            && notes(file, "").contains("`<5` on line 3")
    );
    assert!(told(file, "column=casos").starts_with("column: The file has no column `casos`"));
}

#[test]
fn files_that_are_no_tables_are_refused() {
    for (bytes, words) in [
        (&b" \n"[..], "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a table"),
        (b"\xd0\xcf\x11\xe0", "damaged"),
        (b"<html>", "web page"),
    ] {
        assert!(
            DataFile::open("", bytes.to_vec())
                .unwrap_err()
                .text
                .contains(words)
        );
    }
    assert!(DataFile::check_size(50_000_000).is_ok() && DataFile::check_size(200_000_001).is_err());
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_table_gives_a_sound_series_or_a_reason(
        rows in prop::collection::vec(prop::collection::vec(prop::sample::select(&["", "1", "53", "12", "2020", "2021", "202053", "1.234", "-2,5", "1e300", "9999-12-31", "0001-01-01", "2020-W53", "01/02/03", "Feb", "año", "week", "month", "day", "date", "cases", "city", "Total", "NA", "\"", "é", "2020-02", "1e11"][..]), 0..6), 1..9),
        separator in prop::sample::select(&[",", ";", "\t", " "][..]),
        choice in prop::sample::select(&["", "", "by=month", "by=week", "counts=rows", "counts=cumulative", "repeats=sum", "where=1:*", "header=0", "time=none", "time=1,2", "column=1", "order=ymd"][..]),
    ) {
        let text = rows.iter().map(|row| row.join(separator)).collect::<Vec<_>>().join("\n") + "\n1";
        if let Ok(series) = &read(text, choice).series {
            prop_assert!(series.times.is_sorted_by(|a, b| a < b) && series.step > 0.0 && series.known().count() > 0, "{series:?}");
            prop_assert_eq!(denguelab_series::seasons::profile(series).map_or(12, |profile| profile.relative.len()), 12);
        }
    }
}
