//! The peaks and troughs of long runs over a bifurcation diagram, and their exponents beneath it.

use denguelab_core::long_run::{BifurcationKind, Diagram, Fate};
use denguelab_document::chart::{Chart, Click, Ink, Shape, Stroke, Trace};
use denguelab_document::format::DAYS_A_YEAR;
use denguelab_scenario::analyses::attractor::Column;
use denguelab_words::tr;

/// Peaks this many times as high as the equilibria are drawn on a log axis, of at most so many powers of ten.
const TOWERING: f64 = 4.0;
const DECADES: f64 = 6.0;

/// Whether the equilibria leave open what a run does: past a Hopf point, or where none is stable.
pub fn are_needed(found: &Diagram, (from, to): (f64, f64)) -> bool {
    let stretches = found
        .branches
        .iter()
        .flat_map(|branch| branch.points.windows(2));
    let stable: Vec<[f64; 2]> = stretches
        .filter(|pair| pair[0].stable || pair[1].stable)
        .map(|pair| [pair[0].value, pair[1].value])
        .collect();
    let is_held = |value: f64| {
        stable
            .iter()
            .any(|&[a, b]| (a.min(b)..=a.max(b)).contains(&value))
    };
    found
        .points
        .iter()
        .any(|point| point.kind == BifurcationKind::Hopf && point.changes_stability)
        || (!found.branches.is_empty()
            && !(1..10).all(|tenth| is_held(from + 0.1 * f64::from(tenth) * (to - from))))
}

/// A trace for each fate, of the values that `heights` gives for a column. Each column comes with its place on the axis.
fn dots(
    columns: &[(f64, &Column)],
    radius: f64,
    heights: impl Fn(&Column) -> Vec<f64>,
) -> Vec<Trace> {
    let fates = [
        (Fate::Steady, tr!("Settles"), Ink::Series(6)),
        (Fate::Cycle, tr!("Cycles"), Ink::Series(5)),
        (Fate::Chaos, tr!("Chaos"), Ink::Series(3)),
        (Fate::Other, tr!("No cycle, no chaos"), Ink::Series(2)),
        (Fate::Undecided, tr!("Undecided"), Ink::Series(4)),
    ];
    let trace = |(fate, label, ink): (Fate, &str, Ink)| {
        let own = columns.iter().filter(|own| own.1.fate == fate);
        let (x, y): (Vec<f64>, Vec<f64>) = own
            .flat_map(|&(x, column)| heights(column).into_iter().map(move |y| (x, y)))
            .unzip();
        (!x.is_empty()).then(|| Trace::new(label, Stroke::solid(ink), Shape::Dots(radius), x, y))
    };
    fates.into_iter().filter_map(trace).collect()
}

/// The diagram with the dots, and the exponents if any is known.
pub fn charts(mut diagram: Chart, columns: &[(f64, &Column)], click: Option<Click>) -> Vec<Chart> {
    let exponents = dots(columns, 2.2, |own| {
        own.exponent.iter().map(|rate| rate * DAYS_A_YEAR).collect()
    });
    let turns = dots(columns, 1.5, |own| [&own.peaks[..], &own.troughs].concat());
    let heights = || turns.iter().flat_map(|trace| trace.y.iter().copied());
    let (highest, top) = (
        heights().fold(0.0, f64::max),
        diagram.y_range.map_or(0.0, |range| range.1),
    );
    diagram.log = highest > TOWERING * top;
    diagram.y_range = Some(if diagram.log {
        let roof = highest.log10().ceil();
        let lowest = heights()
            .filter(|&own| own > 0.0)
            .fold(0.1 * top, f64::min)
            .log10()
            .floor();
        (10f64.powf(lowest.max(roof - DECADES)), 10f64.powf(roof))
    } else {
        (-0.04 * top.max(highest), top.max(1.04 * highest))
    });
    let floor = diagram.y_range.map_or(0.0, |range| range.0);
    diagram
        .traces
        .retain(|trace| trace.y.iter().any(|&own| own > floor));
    diagram.marks.retain(|mark| mark.y > floor);
    let rates = || exponents.iter().flat_map(|trace| trace.y.iter().copied());
    let (least, most) = (rates().fold(0.0, f64::min), rates().fold(0.0, f64::max));
    // A run that settles fast would flatten the rest.
    let least = if columns.iter().any(|own| own.1.fate == Fate::Chaos) {
        least.max(-2.0 * most)
    } else {
        least
    };
    let beneath = (most > least).then(|| Chart {
        y_range: Some((least - 0.15 * (most - least), most + 0.15 * (most - least))),
        level: Some(0.0),
        height: Some(160.0),
        click: click.clone(),
        finding: Some(tr!("Where the exponent is above 0, a small difference grows.").into()),
        ..Chart::new(
            diagram.horizontal.clone(),
            diagram.x_range,
            tr!("Lyapunov exponent, per year"),
            exponents
                .iter()
                .map(|own| Trace {
                    label: String::new(),
                    ..own.clone()
                })
                .collect(),
        )
    });
    diagram.traces.extend(turns);
    [Chart { click, ..diagram }]
        .into_iter()
        .chain(beneath)
        .collect()
}
