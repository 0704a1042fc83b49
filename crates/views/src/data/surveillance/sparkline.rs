//! A place's last year as a small drawing: its counts over its usual range.

use denguelab_series::surveillance::status::Status;

const WIDTH: f64 = 130.0;
const HEIGHT: f64 = 26.0;
/// The least height of the scale, so that a few cases do not look like an outbreak.
const MIN_SCALE_CASES: f64 = 10.0;

/// It takes the colour of the text around it.
pub fn svg(status: &Status) -> String {
    let cases = &status.year_of_cases;
    let ranges = &status.year_of_ranges;
    let highs = ranges.iter().map(|range| range.high);
    let top = cases
        .iter()
        .copied()
        .chain(highs)
        .fold(MIN_SCALE_CASES, f64::max);
    let point = |row: usize, value: f64| {
        let x = 1.0 + (WIDTH - 4.0) * row as f64 / (cases.len().max(2) - 1) as f64;
        let y = HEIGHT - 2.0 - (HEIGHT - 4.0) * value / top;
        format!("{x:.1},{y:.1} ")
    };

    let with_range = || (0..ranges.len()).filter(|&row| !ranges[row].high.is_nan());
    let mut band: String = with_range()
        .map(|row| point(row, ranges[row].high))
        .collect();
    band.extend(with_range().rev().map(|row| point(row, ranges[row].low)));
    let mut line = String::new();
    for row in (0..cases.len()).filter(|&row| !cases[row].is_nan()) {
        if row == 0 || cases[row - 1].is_nan() {
            line.push('M');
        }
        line += &point(row, cases[row]);
    }
    format!(
        "<svg viewBox='0 0 {WIDTH} {HEIGHT}' width='{WIDTH}' height='{HEIGHT}' aria-hidden='true'>\
         <polygon points='{band}' fill='#8793a3' opacity='0.3'/>\
         <path d='{line}' fill='none' stroke='currentColor' stroke-width='1.3' stroke-linejoin='round'/></svg>"
    )
}
