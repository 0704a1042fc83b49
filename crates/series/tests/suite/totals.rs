//! Subtotals and running totals: no case is counted twice.

use super::*;

#[test]
fn subtotals_are_left_out_and_the_total_can_be_chosen() {
    let file = made_up("tabnet_subtotals.csv");
    for choice in ["*", "Total"] {
        assert_eq!(
            series(file.clone(), &format!("where=1:{choice}")).values,
            [14.0, 19.0, 25.0, 45.0, 45.0, 21.0]
        );
    }
    assert!(
        read(file, "")
            .series
            .clone()
            .unwrap_err()
            .remedy
            .unwrap()
            .1
            .iter()
            .any(|value| value.ends_with(":Total"))
    );
    let spoilt = "town,2020,2021\nNorth,31,40\na,10,20\nb,20,20\nTotal,30,40";
    assert!(told(spoilt, "where=town:*").contains("the file's own total is 70"));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_hierarchy_adds_up_to_its_leaves_in_any_order(
        regions in prop::collection::vec(prop::collection::vec(prop::collection::vec(0u32..200, 30), 2..4), 1..4),
        has_country: bool,
        order in 0..3,
    ) {
        let sum = |rows: &[Vec<u32>]| (0..30).map(|week| rows.iter().map(|row| row[week]).sum()).collect::<Vec<u32>>();
        let mut rows: Vec<Vec<u32>> = regions.iter().flat_map(|towns| [vec![sum(towns)], towns.clone()].concat()).collect();
        rows.splice(..0, (has_country && regions.len() > 1).then(|| sum(&regions.concat())));
        match order {
            0 => rows.reverse(),
            1 => rows.sort_by_key(|row| row[0] * 7919 % 101),
            _ => {}
        }
        let line = |(place_index, row): (usize, &Vec<u32>)| {
            row.iter().zip(1..).map(|(cases, week)| format!("\np{},2024,{week},{cases}", (b'a' + place_index as u8) as char)).collect::<String>()
        };
        let file = format!("town,year,week,cases{}", rows.iter().enumerate().map(line).collect::<String>());
        let expected: Vec<f64> = sum(&regions.concat()).into_iter().map(f64::from).collect();
        prop_assert_eq!(series(file, "where=town:*&counts=new").values, expected);
    }
}

#[test]
fn a_correction_does_not_hide_a_running_total() {
    let corrected = series(made_up("total_with_a_correction.csv"), "");
    assert_eq!((corrected.total(), corrected.values[19]), (71238.0, -30.0));
    let applied = corrected.with_corrections_applied();
    assert!(applied.total() == 71238.0 && applied.known().all(|value| value >= 0.0));
}

#[test]
fn a_total_that_is_first_seen_late_leaves_its_first_row_a_gap() {
    assert!(series(made_up("total_begun_late.csv"), "").values[0].is_nan());
    assert_eq!(
        told("year,week,cumulative\n2024,20,500\n2024,21,540", ""),
        "2024-05-12..2024-05-19 - 40"
    );
    assert_eq!(
        told("year,week,cumulative\n2024,1,500\n2024,2,540", ""),
        "2023-12-31..2024-01-07 500 40"
    );
}

#[test]
fn each_place_s_total_is_undone_before_they_are_added() {
    let file = "town,year,week,cumulative\na,2024,1,10\na,2024,2,30\na,2024,2,30\na,2024,3,60\nb,2024,1,1\nb,2024,3,7";
    assert_eq!(
        told(file, "where=town:*"),
        "2023-12-31..2024-01-14 11 20 36"
    );
}

#[test]
fn beside_a_column_of_years_only_that_year_s_total_is_read() {
    for time in ["week", "x"] {
        let file = format!("year,{time},Cum 2015,Cum 2016\n2016,1,3,5\n2016,2,4,9\n2016,3,8,20");
        assert_eq!(
            series(
                file,
                if time == "x" {
                    "time=year,x&weeks=sunday"
                } else {
                    ""
                }
            )
            .values,
            [5.0, 4.0, 11.0]
        );
    }
}
