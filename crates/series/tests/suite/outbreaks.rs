//! Outbreaks in a series, and the endemic channel.

use super::*;
use denguelab_series::channel::channel;
use denguelab_series::outbreaks::outbreaks;

#[test]
fn each_peak_is_found_between_its_troughs() {
    let bump = |day: f64, at: f64, height: f64| height * (-((day - at) / 30.0).powi(2)).exp();
    let series = daily(
        (0..1000)
            .map(f64::from)
            .map(|day| 1.0 + bump(day, 200.0, 100.0) + bump(day, 700.0, 40.0)),
    );
    let found = outbreaks(&series, 8);
    assert_eq!(
        found
            .iter()
            .map(|outbreak| outbreak.peak)
            .collect::<Vec<_>>(),
        [200, 700]
    );
    assert!(
        found[0].rows.start < 140 && (260..640).contains(&found[0].rows.end),
        "{found:?}"
    );
    assert_eq!(outbreaks(&series, 1), found[..1]);
    assert_eq!(outbreaks(&daily([5.0; 300]), 8), []);
}

#[test]
fn the_channel_is_the_quartiles_of_the_years_before() {
    let rows: String = (0..6)
        .flat_map(|year| {
            (1..=12)
                .map(move |month| format!("\n{},{month},{}", 2015 + year, 10 * year + month % 5))
        })
        .collect();
    let series = series(format!("year,month,cases{rows}"), "");
    let last = channel(&series, None).unwrap();
    assert_eq!((last.year, last.choices), (2020, vec![2018, 2019, 2020]));
    assert_eq!(
        [
            last.lower_quartile[0],
            last.median[0],
            last.upper_quartile[0],
            last.values[0]
        ],
        [6.0, 21.0, 36.0, 51.0]
    );
    assert_eq!(channel(&series, Some(2018)).unwrap().median[0], 11.0);
}

fn weekly_noise(weeks: usize, runner: &mut prop::test_runner::TestRunner) -> Series {
    let start = denguelab_series::calendar::day_of(2001, 1, 1).unwrap();
    let times = (0..weeks).map(|week| start + 7.0 * week as f64).collect();
    let values = (0..weeks)
        .map(|_| (runner.rng().next_u32() as f64 / 2e9).exp())
        .collect();
    Series::new("x", times, values, true, 7.0)
}

#[test]
fn an_ordinary_year_is_above_the_channel_a_quarter_of_the_time() {
    let mut runner = prop::test_runner::TestRunner::deterministic();
    for history in 3..=7 {
        let mut above = 0;
        for _ in 0..100 {
            let year = channel(&weekly_noise(420, &mut runner), Some(2001 + history)).unwrap();
            above += year
                .values
                .iter()
                .zip(&year.upper_quartile)
                .filter(|(value, top)| value > top)
                .count();
        }
        let share = above as f64 / 5200.0;
        assert!(
            (0.23..0.27).contains(&share),
            "{share} with {history} years"
        );
    }
}

#[test]
fn the_channel_does_not_open_on_a_year_of_one_week() {
    let year = channel(
        &weekly_noise(262, &mut prop::test_runner::TestRunner::deterministic()),
        None,
    )
    .unwrap();
    assert_eq!((year.year, year.choices.last()), (2005, Some(&2006)));
}

#[test]
fn an_outbreak_that_is_still_rising_is_found_with_its_rising_days() {
    let bump = |day: f64, at: f64, height: f64| height * (-((day - at) / 30.0).powi(2)).exp();
    let series = daily(
        (0..680)
            .map(f64::from)
            .map(|day| 1.0 + bump(day, 200.0, 100.0) + bump(day, 700.0, 90.0)),
    );
    for max_count in [1, 8] {
        let newest = outbreaks(&series, max_count).pop().unwrap();
        assert!(newest.rows.start < 640, "{newest:?}");
        assert_eq!(newest.rows.end, 680);
    }
}
