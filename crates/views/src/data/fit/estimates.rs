//! A fit's estimates and scores.

use crate::data::axis;
use crate::parts::fields::{button_with_edits, inline_text, remove_key, set_key};
use crate::parts::labels::label_with_symbol;
use crate::parts::tile;
use denguelab_core::fit::{Estimate, Fit};
use denguelab_core::rounded;
use denguelab_document::format::{self, number};
use denguelab_document::{Block, Field, Table};
use denguelab_scenario::analyses::fit::FitReport;
use denguelab_scenario::data::{Data, Modelled};
use denguelab_scenario::{keys, write_number};
use denguelab_words::{say, tr};

/// Significant digits of an estimate in a link.
const LINK_DIGITS: usize = 5;
/// Data whose fitted total is above this are taken for counts of whole cases.
const MIN_TOTAL_OF_COUNTS: f64 = 50.0;
/// The scenario has an estimate already if its value is within this share of it.
const ADOPTED_TOLERANCE: f64 = 2e-3;

pub fn interval_text(estimate: &Estimate) -> String {
    match estimate.interval {
        Some((low, high)) => say!("{} to {}", number(low, 3), number(high, 3)),
        None => "…".into(),
    }
}

/// The cases that the what-if measures avert, rounded unless the data are too small to be counts.
pub fn averted_cases(fit: &Fit) -> Option<Estimate> {
    let mut averted = fit.what_if.as_ref()?.averted;
    if fit.curve.iter().sum::<f64>() > MIN_TOTAL_OF_COUNTS {
        // Adding zero turns −0 into 0.
        let round = |cases: f64| cases.round() + 0.0;
        averted.value = round(averted.value);
        averted.interval = averted
            .interval
            .map(|(low, high)| (round(low), round(high)));
    }
    Some(averted)
}

/// What the factor from the model's cases to the reported ones means in this model.
pub fn reporting_label(data: Data<'_>) -> &'static str {
    if data.scenario.model().proportions() {
        tr!("Population × reporting fraction")
    } else if data.is_scale_free() {
        tr!("Reports for each case in the model")
    } else {
        tr!("Reporting fraction")
    }
}

pub fn table(data: Data<'_>, report: &FitReport) -> Table {
    let fit = &report.fit;
    let row = |name: &str, estimate: &Estimate| {
        vec![
            name.to_owned(),
            number(estimate.value, 3),
            interval_text(estimate),
        ]
    };
    let mut rows = Vec::new();
    if let Some(averted) = averted_cases(fit).filter(|_| fit.follows_data()) {
        rows.push(row(tr!("Reported cases averted"), &averted));
    }
    if let Some(r0) = &fit.r0
        && fit.follows_data()
    {
        rows.push(vec![
            "R₀".into(),
            format::reproduction(r0.value),
            interval_text(r0),
        ]);
    }
    for (input, estimate) in &report.inputs {
        let name = label_with_symbol(data.scenario.model().input(*input));
        rows.push(row(&name, estimate));
    }
    if let Some(reporting) = &report.reporting {
        rows.push(row(reporting_label(data), reporting));
    }
    if let Some(start) = &fit.start {
        rows.push(row(tr!("Infected in the model on day 0"), start));
    }
    if let Some(background) = &fit.background {
        let name = say!(
            "{}, as a constant background",
            axis::counts_title(&report.rows.data)
        );
        rows.push(row(&name, background));
    }
    Table {
        name: tr!("Estimates").into(),
        head: vec![
            String::new(),
            tr!("Estimate").into(),
            tr!("95% interval").into(),
        ],
        rows,
        ..Table::default()
    }
}

/// Akaike's information criterion and the negative binomial's dispersion. A quasi-likelihood has
/// neither.
pub fn score_tiles(report: &FitReport) -> Option<Block> {
    let aic = report.aic?;
    let remark = tr!("Of two fits to the same data, the one with the lower value is better.");
    let mut tiles = vec![tile("AIC", number(aic, 5), remark)];
    if let Some(dispersion) = report.fit.dispersion {
        let remark = tr!("A smaller value means that the counts vary more.");
        tiles.push(tile(tr!("Dispersion k"), number(dispersion, 3), remark));
    }
    Some(Block::Tiles(tiles))
}

/// The button that gives the scenario the fitted values, unless it has them already.
pub fn adopt_button(data: Data<'_>, rows: &Modelled, fit: &Fit) -> Field {
    let is_adopted = fit.changes.iter().all(|&(input, estimate)| {
        (data.instance.value(input) - estimate).abs() <= ADOPTED_TOLERANCE * estimate.abs()
    });
    if is_adopted {
        return inline_text(tr!("The scenario has these values."));
    }
    let mut edits = Vec::new();
    for &(input, estimate) in &fit.changes {
        let key = keys::for_name(&data.scenario.model().input(input).name);
        edits.push(set_key(&key, &rounded(estimate, LINK_DIGITS)));
    }
    let days = rows.intervals.last().map(|&(_, end)| write_number(end));
    edits.push((keys::DAYS.into(), days));
    edits.push(remove_key(keys::CHART_FROM));
    edits.push(remove_key(keys::CHART_TO));
    button_with_edits(tr!("Use this fit as the scenario"), edits)
}
