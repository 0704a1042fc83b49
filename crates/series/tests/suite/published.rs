//! Real files, which are not part of the project, against totals that were worked out independently.

use super::*;

/// The file, the choice, and the count, sum, highest value and date of the highest.
const TRUTH: [(&str, &str, usize, f64, f64, &str); 20] = [
    (
        "colombia_valle_wide.csv",
        "where=Municipality:palmira",
        676,
        8729.0,
        103.0,
        "2009-07-26",
    ),
    (
        "colombia_valle_wide.csv",
        "where=municipality:Alcalá",
        676,
        300.0,
        9.0,
        "2010-05-02",
    ),
    (
        "dengai_labels_train.csv",
        "where=city:sj",
        936,
        31993.0,
        461.0,
        "1994-10-10",
    ),
    (
        "dengai_labels_train.csv",
        "where=city:iq",
        520,
        3934.0,
        116.0,
        "2004-12-06",
    ),
    (
        "google_dengue_trends_world.csv",
        "column=Mexico",
        657,
        92.989,
        1.0,
        "2009-09-27",
    ),
    (
        "infodengue_fortaleza.csv",
        "",
        575,
        271916.0,
        4081.0,
        "2015-05-10",
    ),
    ("jao.txt", "", 147, 0.0, 1.976891, "1989-01-01"),
    ("jbaltic.txt", "", 280, 60573.0, 420.0, "1740-01-01"),
    ("madeira_2012.csv", "", 43, 2159.0, 395.0, "2012-10-22"),
    (
        "mexico_dge_weekly_cumulative.xlsx",
        "",
        287,
        130892.0,
        2996.0,
        "2013-09-08",
    ),
    (
        "mexico_opendengue_national.csv",
        "where=T_res:Week",
        678,
        1276617.0,
        18425.0,
        "2023-09-17",
    ),
    (
        "mexico_opendengue_national.csv",
        "where=T_res:Year",
        33,
        2031045.0,
        558846.0,
        "2024-01-01",
    ),
    ("noaa_san_juan.csv", "", 1196, 46454.0, 461.0, "1994-10-15"),
    (
        "paho_plisa_utf16.csv",
        "",
        9,
        12301550.0,
        2248570.0,
        "2019-01-01",
    ),
    (
        "peru_lambayeque_week_by_year.xlsx",
        "",
        162,
        44155.0,
        2956.0,
        "2023-05-14",
    ),
    (
        "peru_lambayeque_week_by_year.xlsx",
        "column=2025 Prob.",
        6,
        145.0,
        31.0,
        "2025-01-26",
    ),
    (
        "singapore_moh_bulletin.csv",
        "where=disease:Dengue Fever",
        574,
        164023.0,
        1791.0,
        "2020-07-19",
    ),
    (
        "singapore_moh_bulletin.csv",
        "where=disease:Dengue Haemorrhagic Fever",
        574,
        424.0,
        8.0,
        "2019-01-13",
    ),
    ("sst_nino3.dat", "", 504, -0.01, 2.5, "day 27"),
    (
        "tabnet_brazil_2025_weekly.csv",
        "",
        53,
        1663284.0,
        90863.0,
        "2025-03-16",
    ),
];

#[test]
#[ignore = "needs the published files"]
fn published_files_give_their_true_totals() {
    for (name, choices, count, sum, highest, when) in TRUTH {
        let bytes = published_file(name);
        let series = series(bytes, choices);
        let peak = series
            .values
            .iter()
            .position(|value| (value - highest).abs() < 1e-6)
            .unwrap();
        assert_eq!(
            (series.known().count(), series.label(peak).as_str()),
            (count, when),
            "{name}"
        );
        assert!(
            (series.total() - sum).abs() < 1e-5
                && series.known().all(|value| value < highest + 1e-6),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs the published files"]
fn weeks_paired_with_the_calendar_year_keep_the_order_of_their_rows() {
    let bytes = published_file("dengai_labels_train.csv");
    let text = String::from_utf8(bytes).unwrap();
    for city in ["sj", "iq"] {
        let rows = text
            .lines()
            .filter(|line| line.starts_with(city))
            .map(|line| line.rsplit(',').next().unwrap().parse::<f64>().unwrap());
        assert!(
            series(text.clone(), &format!("where=city:{city}"))
                .known()
                .eq(rows),
            "{city}"
        );
    }
}
