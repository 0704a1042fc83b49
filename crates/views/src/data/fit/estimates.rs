//! A fit's numbers.

use crate::data::axis;
use crate::parts::fields::words;
use crate::parts::labels::labelled;
use crate::parts::tile;
use denguelab_core::fit::{Estimate, Fit, Likelihood};
use denguelab_core::{Input, rounded};
use denguelab_document::format::{self, number};
use denguelab_document::{Block, Edits, Field, Table};
use denguelab_scenario::data::{Data, Modelled};
use denguelab_scenario::{keys, write_number};
use denguelab_words::{say, tr};

/// Significant digits of an estimate in a link.
const DIGITS: usize = 5;
const FEWEST_COUNTED: f64 = 50.0;

pub fn interval(estimate: &Estimate) -> String {
    estimate.interval.map_or("…".into(), |(low, high)| {
        say!("{} to {}", number(low, 3), number(high, 3))
    })
}

/// In whole cases, unless the data are too small to be counts.
pub fn averted(fit: &Fit) -> Option<Estimate> {
    let mut averted = fit.what_if.as_ref()?.averted;
    if fit.curve.iter().sum::<f64>() > FEWEST_COUNTED {
        let whole = |cases: f64| cases.round() + 0.0;
        (averted.value, averted.interval) = (
            whole(averted.value),
            averted.interval.map(|ends| (whole(ends.0), whole(ends.1))),
        );
    }
    Some(averted)
}

pub fn reporting_label(data: Data<'_>) -> &'static str {
    match (data.scenario.model().proportions(), data.is_scale_free()) {
        (true, _) => tr!("Population × reporting fraction"),
        (_, true) => tr!("Reports for each case in the model"),
        _ => tr!("Reporting fraction"),
    }
}

pub fn table(data: Data<'_>, rows: &Modelled, free: &[Input], fit: &Fit) -> Table {
    let inputs = free
        .iter()
        .map(|&input| labelled(data.scenario.model().input(input)));
    let names = inputs.chain([reporting_label(data).into()]);
    let others = [
        (tr!("Infected in the model on day 0").into(), fit.start),
        (
            say!("{}, as a steady background", axis::per_step(&rows.data)),
            fit.background,
        ),
    ];
    let row = |(name, own): (String, Option<Estimate>)| {
        Some(vec![name, number(own?.value, 3), interval(&own?)])
    };
    let r0 = fit
        .r0
        .map(|r0| vec!["R₀".into(), format::reproduction(r0.value), interval(&r0)]);
    let leading = row((tr!("Reported cases averted").into(), averted(fit)))
        .into_iter()
        .chain(r0);
    let named = names.zip(fit.estimates.iter().copied().map(Some));
    Table {
        name: tr!("Estimates").into(),
        head: vec![
            String::new(),
            tr!("Estimate").into(),
            tr!("95% interval").into(),
        ],
        rows: leading
            .filter(|_| fit.follows_data())
            .chain(named.chain(others).filter_map(row))
            .collect(),
        ..Table::default()
    }
}

/// A quasi-likelihood has none.
pub fn scores(data: Data<'_>, fit: &Fit) -> Option<Block> {
    let aic = tile(
        "AIC",
        number(fit.aic, 5),
        tr!("Of two fits to the same data, the lower is the better."),
    );
    let dispersion = fit.dispersion.map(|k| {
        tile(
            tr!("Dispersion k"),
            number(k, 3),
            tr!("The smaller it is, the more the counts scatter."),
        )
    });
    (data.likelihood().1 != Likelihood::QuasiPoisson)
        .then(|| Block::Tiles([aic].into_iter().chain(dispersion).collect()))
}

/// The button that makes the fit the scenario, unless it is that already.
pub fn adoption(data: Data<'_>, rows: &Modelled, fit: &Fit) -> Field {
    if fit
        .changes
        .iter()
        .all(|&(input, value)| (data.instance.value(input) - value).abs() <= 2e-3 * value.abs())
    {
        return words(tr!("The scenario has these values."), false);
    }
    let value = |&(input, value): &(Input, f64)| {
        (
            keys::for_name(&data.scenario.model().input(input).name),
            Some(rounded(value, DIGITS)),
        )
    };
    let days = rows.intervals.last().map(|last| write_number(last.1));
    let span: Edits = vec![
        (keys::DAYS.into(), days),
        (keys::CHART_FROM.into(), None),
        (keys::CHART_TO.into(), None),
    ];
    let edits = fit.changes.iter().map(value).chain(span).collect();
    Field::Button {
        label: tr!("Make this fit the scenario").into(),
        edits,
    }
}
