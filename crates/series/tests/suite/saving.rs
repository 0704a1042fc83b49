//! One series, saved in all the ways that people save files.

use super::*;
use denguelab_series::calendar::{Weeks, day_of, iso, parts};

fn encoded(text: &str, encoding: usize) -> Vec<u8> {
    let wide = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    match encoding {
        0 => text.into(),
        1 => format!("\u{feff}{text}").into(),
        2 => wide("\u{feff}", u16::to_le_bytes),
        3 => wide("\u{feff}", u16::to_be_bytes),
        4 => wide("", u16::to_le_bytes),
        _ => text.chars().map(|letter| letter as u8).collect(),
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_way_of_saving_changes_nothing(
        values in prop::collection::vec(0..3000u32, 8..30),
        (encoding, date_style, number_style) in (0..6usize, 0..6usize, 0..4usize),
        separator in prop::sample::select(&[",", ";", "\t", "|", "   "][..]),
        line_end in prop::sample::select(&["\n", "\r\n", "\r", "\n\n"][..]),
        headings in prop::sample::select(&[["date", "cases"], ["FECHA", "NÚMERO DE CASOS"], ["Data de início", "Casos prováveis"]][..]),
        [has_title, has_total, has_footnote, is_reversed, is_quoted] in prop::array::uniform5(any::<bool>()),
    ) {
        let first = day_of(2023, 12, 17).unwrap();
        let date = |day: f64| {
            let (year, month, of_month) = parts(day);
            match date_style {
                0 => iso(day),
                1 => format!("{of_month:02}/{month:02}/{year}"),
                2 => format!("{month}/{of_month}/{}", year % 100),
                3 => format!("{of_month}.{month}.{year}"),
                4 => format!("{of_month}-{}-{year}", ["ene", "FEB", "Mar", "abr", "may", "jun", "jul", "", "", "", "", "dic"][usize::from(month - 1)]),
                _ => format!("{}T00:00:00Z", iso(day)),
            }
        };
        let number = |value: u32| {
            let grouped = |mark: char| if value < 1000 { value.to_string() } else { format!("{}{mark}{:03}", value / 1000, value % 1000) };
            [value.to_string(), grouped(',') + ".00", grouped('.') + ",0", grouped('\u{a0}')][number_style].clone()
        };
        let line = |cells: [String; 2]| cells.map(|cell| if is_quoted || cell.contains(separator) { format!("\"{cell}\"") } else { cell }).join(separator);
        let mut rows: Vec<String> = values.iter().zip(0..).map(|(&value, week)| line([date(first + 7.0 * f64::from(week)), number(value)])).collect();
        if is_reversed {
            rows.reverse();
        }
        let lines: Vec<String> = (has_title.then(|| "Boletín de dengue, 2024".to_owned()).into_iter())
            .chain([line(headings.map(str::to_owned))])
            .chain(rows)
            .chain(has_total.then(|| line(["Total".into(), number(values.iter().sum())])))
            .chain(has_footnote.then(|| "Fuente: ministerio, 3 de julio de 2024".to_owned()))
            .collect();
        let text = lines.join(line_end);
        let expected: Vec<String> = values.iter().map(u32::to_string).collect();
        let last = iso(first + 7.0 * (values.len() - 1) as f64);
        prop_assert_eq!(told(encoded(&text, encoding), ""), format!("2023-12-17..{last} {}", expected.join(" ")), "{}", text);
    }
}

#[test]
fn the_long_years_of_each_system_are_the_published_ones() {
    let long = |weeks: Weeks| {
        (2000..2030)
            .filter(|&year| weeks.in_year(year) == 53)
            .collect::<Vec<_>>()
    };
    assert_eq!(long(Weeks::Sunday), [2003, 2008, 2014, 2020, 2025]);
    assert_eq!(long(Weeks::Iso), [2004, 2009, 2015, 2020, 2026]);
}
