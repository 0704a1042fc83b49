//! All the places of a file at once.

use super::*;
use denguelab_series::{Place, Places, calendar};

const WEEKS: [&str; 4] = ["2024-01-07", "2024-01-14", "2024-01-21", "2024-01-28"];

fn places(text: impl Into<Vec<u8>>, choices: &str) -> Rc<Places> {
    let file = DataFile::open("", text.into()).unwrap();
    file.read_places(&choices_of(choices))
        .unwrap_or_else(|reading| panic!("{:?}", reading.series))
}

fn listed(places: &[Place]) -> Vec<String> {
    let line = |place: &Place| format!("{} {:?}", place.name, place.series.values);
    places.iter().map(line).collect()
}

/// Each of `rows` is the cells before the date, and the counts of the four weeks.
fn long_file(headings: &str, rows: &[(&str, [u32; 4])]) -> String {
    let mut text = format!("{headings},date,cases\n");
    for (cells, counts) in rows {
        for (date, count) in WEEKS.iter().zip(counts) {
            text += &format!("{cells},{date},{count}\n");
        }
    }
    text
}

#[test]
fn every_shape_of_file_gives_the_same_places() {
    let rows = [
        ("Alto", [1, 2, 3, 9]),
        ("Bajo", [2, 0, 1, 1]),
        ("Centro", [5, 3, 2, 6]),
    ];
    let mut line_list = "district,date of onset,sex\n".to_string();
    for (name, counts) in rows {
        for (date, count) in WEEKS.iter().zip(counts) {
            line_list += &format!("{name},{date},F\n").repeat(count as usize);
        }
    }
    let shapes = [
        (long_file("district", &rows), ""),
        (long_file("district", &rows), "where=district:Bajo"),
        (long_file("district", &rows).replace("Bajo,2024-01-14,0\n", ""), "gaps=zero"),
        (long_file("district", &[rows[0], rows[1], rows[2], ("Total", [8, 5, 6, 16])]), ""),
        (format!("district,{}\nAlto,1,2,3,9\nBajo,2,0,1,1\nCentro,5,3,2,6\n", WEEKS.join(",")), ""),
        ("date,Alto,Bajo,Centro\n2024-01-07,1,2,5\n2024-01-14,2,0,3\n2024-01-21,3,1,2\n2024-01-28,9,1,6\n".into(), ""),
        (line_list, "by=week"),
        (long_file("district", &[("Alto", [1, 3, 6, 15]), ("Bajo", [2, 2, 3, 4]), ("Centro", [5, 8, 10, 16])]), "counts=cumulative"),
    ];
    for (text, choices) in shapes {
        let read = places(text.as_str(), choices);
        assert_eq!(
            listed(&read.places),
            [
                "Alto [1.0, 2.0, 3.0, 9.0]",
                "Bajo [2.0, 0.0, 1.0, 1.0]",
                "Centro [5.0, 3.0, 2.0, 6.0]"
            ],
            "{choices}\n{text}"
        );
        assert_eq!(read.whole.series.values, [8.0, 5.0, 6.0, 16.0], "{text}");
    }
}

#[test]
fn places_add_up_to_their_provinces_with_their_populations() {
    let text = long_file(
        "province,district,population",
        &[
            ("North,Alto,1000", [1, 2, 3, 4]),
            ("North,San José,2000", [2, 0, 1, 1]),
            ("South,Centro,500", [5, 3, 2, 6]),
            ("South,San José,4000", [7, 7, 7, 7]),
            ("South,Valle,100", [0, 0, 1, 0]),
        ],
    );
    let read = places(text.as_str(), "");
    assert_eq!(read.places.len(), 5);
    assert_eq!(
        listed(&read.provinces),
        [
            "North [3.0, 2.0, 4.0, 5.0]",
            "South [12.0, 10.0, 10.0, 13.0]"
        ]
    );
    assert_eq!(read.provinces[1].population, Some(4600.0));
    assert_eq!(read.whole.population, Some(7600.0));
    for place in read.places.iter().chain(&read.provinces) {
        let (_, filter) = place.choice.clone().unwrap();
        assert_eq!(
            series(text.as_str(), &format!("where={filter}")).values,
            place.series.values,
            "{filter}"
        );
    }
}

#[test]
fn a_mark_in_a_population_divides_its_thousands() {
    for (first, second, expected) in [
        ("80.000", "950", 80_000.0),
        ("\"80,000\"", "950", 80_000.0),
        ("80.500", "1.200.000", 80_500.0),
        ("812.345", "1950.25", 812.345),
    ] {
        let rows = [
            (&*format!("Alto,{first}"), [1, 2, 3, 9]),
            (&*format!("Bajo,{second}"), [2, 0, 1, 1]),
        ];
        let read = places(long_file("district,population", &rows), "");
        assert_eq!(read.places[0].population, Some(expected), "{first}");
    }
}

#[test]
fn a_file_of_one_place_or_of_several_diseases_has_no_places() {
    assert!(
        places(long_file("district", &[("Alto", [1, 2, 3, 4])]), "")
            .places
            .is_empty()
    );
    let diseases = long_file(
        "disease",
        &[("Dengue", [1, 2, 3, 4]), ("Zika", [2, 0, 1, 1])],
    );
    let read = places(diseases, "where=disease:Dengue");
    assert!(read.places.is_empty());
    assert_eq!(read.whole.series.values, [1.0, 2.0, 3.0, 4.0]);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn each_place_has_its_counts_in_any_order_of_rows(
        counts in prop::collection::vec(prop::collection::vec(0u32..500, 12), 2..6),
        stride in prop::sample::select(vec![1, 7, 11, 13]),
    ) {
        let first_day = calendar::day_of(2023, 11, 5).unwrap();
        let row_count = 12 * counts.len();
        let mut text = "municipality,date,cases\n".to_string();
        for row in (0..row_count).map(|row| row * stride % row_count) {
            let date = calendar::iso(first_day + 7.0 * (row % 12) as f64);
            text += &format!("Town {},{date},{}\n", row / 12, counts[row / 12][row % 12]);
        }
        let read = places(text, "counts=new");
        prop_assert_eq!(read.places.len(), counts.len());
        for place in &read.places {
            let index: usize = place.name["Town ".len()..].parse().unwrap();
            let expected: Vec<f64> = counts[index].iter().copied().map(f64::from).collect();
            prop_assert_eq!(&place.series.values, &expected);
        }
    }
}

#[test]
#[ignore = "needs DENGUELAB_DATA"]
fn each_municipality_of_valle_del_cauca_is_as_when_it_is_read_alone() {
    let bytes = published_file("colombia_valle_wide.csv");
    let read = places(bytes.clone(), "");
    assert!(read.places.len() > 10);
    for place in &read.places {
        let (_, filter) = place.choice.clone().unwrap();
        let alone = series(bytes.clone(), &format!("where={filter}"));
        assert_eq!(alone.total(), place.series.total(), "{filter}");
    }
}
