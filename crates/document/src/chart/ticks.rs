//! Round numbers along an axis.

/// The smallest of 1, 2, 2.5 and 5 times a power of ten that cuts `span` into at most `most` parts.
pub fn round_step(span: f64, most: f64) -> f64 {
    let least = span / most.max(1.0);
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 2.5, 5.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|&step| step >= least * (1.0 - 1e-9))
        .unwrap_or(10.0 * power)
}

/// The multiples of `step` from `low` to `high`.
pub fn multiples(low: f64, high: f64, step: f64) -> Vec<f64> {
    let first = (low / step - 1e-9).ceil();
    (0..50)
        .map(|count| (first + f64::from(count)) * step)
        .take_while(|&tick| tick <= high + 1e-9 * step)
        .collect()
}

/// Values for the ticks of an axis that runs from 10^`low` to 10^`high`.
pub fn logarithmic(low: f64, high: f64, most: f64) -> Vec<f64> {
    let powers = |step: f64| {
        multiples(low, high, step)
            .into_iter()
            .map(|exponent| 10f64.powf(exponent))
    };
    if 3.0 * (high - low) <= most + 1.0 {
        return powers(1.0)
            .flat_map(|power| [power, 2.0 * power, 5.0 * power])
            .filter(|tick| tick.log10() <= high + 1e-9)
            .collect();
    }
    powers(round_step(high - low, most).ceil()).collect()
}
