//! Workbooks of each kind, and their sheets.

use super::*;

#[test]
fn the_made_up_workbooks_give_their_totals() {
    for (name, choices, total) in [
        ("title_and_group_heading.xlsx", "", 622.0),
        ("sheet_per_year.xlsx", "sheet=*", 224.0),
        ("hidden_sheet.xlsx", "", 210.0),
        ("hidden_sheet.xlsx", "sheet=*", 210.0),
        ("hidden_sheet.xlsx", "sheet=old", 2000.0),
        ("error_cell.xlsx", "", 210.0),
    ] {
        assert_eq!(series(made_up(name), choices).total(), total, "{name}");
    }
    for name in ["weeks.xls", "weeks.ods"] {
        assert_eq!(
            told(made_up(name), ""),
            "2024-01-07..2024-01-21 5 12 9",
            "{name}"
        );
    }
}

#[test]
fn sheets_are_joined_by_the_years_in_their_names_unless_they_overlap() {
    let joined = |names: [&str; 2]| {
        let sheets = names
            .map(|name| (name.to_owned(), "month,cases\n11,5\n12,7".to_owned()))
            .to_vec();
        DataFile::from_sheets("", sheets)
            .unwrap()
            .read(&Choices::default().with(Setting::Sheet, "*"))
            .series
            .clone()
    };
    let both = joined(["2021", "Año 2020"]).unwrap();
    assert_eq!(
        (both.label(0).as_str(), both.values.len(), both.total()),
        ("2020-11-01", 14, 24.0)
    );
    assert!(
        joined(["North 2020", "South 2020"])
            .unwrap_err()
            .text
            .contains("their times overlap")
    );
}
