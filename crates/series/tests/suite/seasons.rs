use super::*;
use denguelab_series::seasons::profile;

fn monthly(value: impl Fn(u32, u32) -> f64) -> Series {
    let rows: String = (0..60)
        .map(|row| {
            format!(
                "{},{},{:.6}\n",
                2016 + row / 12,
                row % 12 + 1,
                value(row, row % 12)
            )
        })
        .collect();
    series(format!("year,month,cases\n{rows}"), "")
}

#[test]
fn years_of_one_shape_have_one_profile_whatever_their_size() {
    let profile = profile(&monthly(|row, month| {
        f64::from((row / 12 + 1) * if month == 7 { 13 } else { 1 })
    }))
    .unwrap();
    assert!(
        profile
            .years
            .iter()
            .all(|year| year.relative[7] == 6.5 && year.relative[0] == 0.5)
    );
    assert!(
        (profile.z_scores[7] - 11.0 / 12f64.sqrt()).abs() < 1e-12
            && profile.z_scores.iter().sum::<f64>().abs() < 1e-12
    );
}

#[test]
fn a_line_and_a_season_are_taken_apart() {
    let season = |month: u32| [5.0, -2.0, -3.0][month as usize % 3];
    let parts = profile(&monthly(|row, month| {
        20.0 + 0.5 * f64::from(row) + season(month)
    }))
    .unwrap()
    .parts
    .unwrap();
    for row in 6..54 {
        let errors = [
            parts.trend[row] - 20.0 - 0.5 * row as f64,
            parts.season[row] - season(row as u32),
            parts.remainder[row],
        ];
        assert!(
            errors.iter().all(|error| error.abs() < 1e-9),
            "{row}: {errors:?}"
        );
    }
    assert!(parts.trend[5].is_nan());
}

#[test]
fn short_yearly_and_constant_series_say_why_they_have_none() {
    assert!(
        profile(&daily((0..90).map(f64::from)))
            .unwrap_err()
            .text
            .contains("too short")
    );
    assert!(
        profile(&series("2020 1\n2021 2", ""))
            .unwrap_err()
            .text
            .contains("every month")
    );
    assert!(
        profile(&monthly(|_, _| 3.0))
            .unwrap_err()
            .text
            .contains("constant")
    );
    assert!(
        profile(&daily((0..400).map(f64::from)))
            .unwrap()
            .notes
            .iter()
            .any(|note| note.text.contains("need two years"))
    );
}
