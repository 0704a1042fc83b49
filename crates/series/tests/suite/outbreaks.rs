//! Outbreaks in a series, and the endemic channel.

use super::*;
use denguelab_series::channel::channel;
use denguelab_series::outbreaks::outbreaks;

#[test]
fn each_peak_is_found_between_its_troughs() {
    let bump = |day: f64, at: f64, height: f64| height * (-((day - at) / 30.0).powi(2)).exp();
    let series = daily((0..1000).map(f64::from).map(|day| 1.0 + bump(day, 200.0, 100.0) + bump(day, 700.0, 40.0)));
    let found = outbreaks(&series, 8);
    assert_eq!(found.iter().map(|own| own.peak).collect::<Vec<_>>(), [200, 700]);
    assert!(found[0].rows.start < 140 && (260..640).contains(&found[0].rows.end), "{found:?}");
    assert_eq!(outbreaks(&series, 1), found[..1]);
    assert_eq!(outbreaks(&daily([5.0; 300]), 8), []);
}

#[test]
fn the_channel_is_the_quartiles_of_the_years_before() {
    let rows: String = (0..6)
        .flat_map(|year| (1..=12).map(move |month| format!("\n{},{month},{}", 2015 + year, 10 * year + month % 5)))
        .collect();
    let series = series(format!("year,month,cases{rows}"), "");
    let last = channel(&series, None).unwrap();
    assert_eq!((last.year, last.choices), (2020, vec![2018, 2019, 2020]));
    assert_eq!(
        [last.lower_quartile[0], last.median[0], last.upper_quartile[0], last.values[0]],
        [11.0, 21.0, 31.0, 51.0]
    );
    assert_eq!(channel(&series, Some(2018)).unwrap().median[0], 11.0);
}
