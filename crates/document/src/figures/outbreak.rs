//! The charts of the Outbreak view, and which of their lines are on.

use super::{amount_title, in_years, on_log_scale};
use crate::chart::{Chart, Horizontal, Ink, Shape, Stroke, Trace};
use denguelab_scenario::page::{Line, LineKind, OutbreakPicture, Panel, RunPicture};
use denguelab_scenario::{Link, keys};
use denguelab_words::{say, tr};

fn listed<'a>(link: &'a Link, key: &str) -> impl Iterator<Item = &'a str> {
    link.get(key).into_iter().flat_map(|list| list.split(','))
}

/// The key that lists a line when it is not as it is at first.
fn exception_key(line: &Line) -> &'static str {
    if line.shown_at_first { keys::CHART_HIDE } else { keys::CHART_SHOW }
}

pub fn is_shown(link: &Link, line: &Line) -> bool {
    line.shown_at_first != listed(link, exception_key(line)).any(|id| id == line.id)
}

pub fn toggle(link: &mut Link, line: &Line) {
    let is_usual = is_shown(link, line) == line.shown_at_first;
    let others = listed(link, exception_key(line)).filter(|&id| id != line.id);
    let list = others.chain(is_usual.then_some(line.id.as_str())).collect::<Vec<_>>().join(",");
    link.set(exception_key(line), Some(list.as_str()).filter(|list| !list.is_empty()));
}

pub fn panel_title(panel: &Panel) -> String {
    match (&panel.label, panel.group) {
        (Some(label), _) => label.clone(),
        (None, Some(0)) => tr!("Population").into(),
        (None, Some(place)) => say!("Population {}", place + 1),
        (None, None) => tr!("Other quantities").into(),
    }
}

/// A line's label, if it has more than its name.
pub fn line_label(line: &Line) -> Option<String> {
    match line.kind {
        LineKind::AllInfected => Some(tr!("All infected").into()),
        LineKind::Strain(strain) => Some(say!("Strain {strain}")),
        LineKind::Infected | LineKind::Other => line.label.clone(),
    }
}

/// Each line keeps its stroke whichever others are on.
pub fn strokes(panel: &Panel) -> Vec<Stroke> {
    let has_total = panel.lines.first().is_some_and(|line| line.kind == LineKind::AllInfected);
    let stroke = |place: usize| place.checked_sub(has_total.into()).map_or(Stroke::solid(Ink::Neutral), Stroke::nth);
    (0..panel.lines.len()).map(stroke).collect()
}

/// The pinned runs that could be computed, each with its number from 1.
fn pinned_runs(picture: &OutbreakPicture) -> impl Iterator<Item = (usize, &RunPicture)> {
    picture.pins.iter().zip(1..).filter_map(|(pin, number)| Some((number, pin.run.as_ref()?)))
}

/// `None` when all of the panel's lines are off.
pub fn panel_chart(picture: &OutbreakPicture, panel: &Panel, link: &Link) -> Option<Chart> {
    let shown: Vec<(&Line, Stroke)> =
        panel.lines.iter().zip(strokes(panel)).filter(|(line, _)| is_shown(link, line)).collect();
    let unit = shown.first()?.0.unit.as_deref();
    let same_unit = shown.iter().all(|(line, _)| line.unit.as_deref() == unit);
    let trace = |run: &RunPicture, line: &Line, stroke: Stroke, shape: Shape, suffix: &str| {
        let unit = line.unit.as_ref().filter(|_| !same_unit).map_or_else(String::new, |unit| format!(" ({unit})"));
        let label = format!("{}{unit}{suffix}", line_label(line).unwrap_or_else(|| line.id.clone()));
        Trace::new(&label, stroke, shape, run.t.clone(), run.columns[line.column].clone())
    };
    let shape =
        |line: &Line| if shown.len() == 1 || line.kind == LineKind::AllInfected { Shape::Area } else { Shape::Line };
    let mut traces: Vec<Trace> =
        shown.iter().map(|&(line, stroke)| trace(&picture.run, line, stroke, shape(line), "")).collect();
    if let Some(run) = &picture.without {
        let faint = |&(line, _): &(&Line, Stroke)| {
            trace(run, line, Stroke::faint(), Shape::Ghost, tr!(", without the measures"))
        };
        traces.extend(shown.iter().take(1).map(faint));
    }
    for (number, run) in pinned_runs(picture) {
        let suffix = match &picture.pins[number - 1].differences[..] {
            few @ ([_] | [_, _]) => format!(", {}", few.join("; ")),
            _ => say!(", pin {number}"),
        };
        // Grey dashes stand for the run without the measures.
        let dashed = |ink: Ink| Stroke { ink: if ink == Ink::Neutral { Ink::Text } else { ink }, pattern: number };
        traces.extend(shown.iter().map(|&(line, stroke)| trace(run, line, dashed(stroke.ink), Shape::Ghost, &suffix)));
    }
    let title = if same_unit && (unit.is_some() || panel.group.is_some()) {
        amount_title(unit, picture.proportions)
    } else {
        tr!("Value").into()
    };
    let horizontal = Horizontal::Time { years: in_years(link, picture.days) };
    Some(Chart {
        log: on_log_scale(link),
        spans: picture.run.spells.clone(),
        ..Chart::new(horizontal, picture.window, &title, traces)
    })
}

/// `None` when the run has no whole week of cases.
pub fn weekly_chart(picture: &OutbreakPicture, link: &Link) -> Option<Chart> {
    let trace = |run: &RunPicture, label: String, stroke: Stroke, shape: Shape| {
        let middles: Vec<f64> = (0..run.weekly_cases.len()).map(|week| 7.0 * week as f64 + 3.5).collect();
        Trace::new(&label, stroke, shape, middles, run.weekly_cases.clone())
    };
    picture.run.weekly_cases.first()?;
    let mut traces = vec![trace(&picture.run, tr!("New cases").into(), Stroke::nth(0), Shape::Bars(7.0))];
    traces.extend(pinned_runs(picture).map(|(number, run)| {
        trace(run, say!("Pin {number}"), Stroke { ink: Ink::Text, pattern: number }, Shape::Ghost)
    }));
    traces.extend(
        picture.without.iter().map(|run| trace(run, tr!("Without the measures").into(), Stroke::faint(), Shape::Ghost)),
    );
    let title = if picture.proportions { tr!("Cases per person a week") } else { tr!("Cases a week") };
    let horizontal = Horizontal::Weeks { years: in_years(link, picture.days) };
    Some(Chart {
        log: on_log_scale(link),
        spans: picture.run.spells.clone(),
        ..Chart::new(horizontal, picture.window, title, traces)
    })
}

/// The days after a first outbreak, if it is in view and too tall for the later ones to be seen.
pub fn later_outbreaks(picture: &OutbreakPicture) -> Option<(f64, f64)> {
    let (run, from) = (&picture.run, 0.05 * picture.days);
    let (_, peak) = run.peak.filter(|peak| peak.0 < from && picture.window == (0.0, picture.days))?;
    let infected = &run.columns[picture.panels.first()?.lines.first()?.column];
    let later = &infected[run.t.partition_point(|&t| t < from)..];
    let highest = later.iter().copied().fold(0.0, f64::max);
    (highest > 2.0 * later.first()? && (1e-5 * peak..0.1 * peak).contains(&highest)).then_some((from, picture.days))
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_scenario::page::page;

    #[test]
    fn zooming_past_the_first_outbreak_is_offered_only_when_it_hides_others() {
        let span = |link: &str| later_outbreaks(&page(&Link::parse(link)).outbreak.unwrap());
        assert_eq!(span("model=hawks"), Some((1250.0, 25000.0)));
        assert_eq!([span("model=hawks&chart.from=1250"), span("model=sir&days=5000"), span("")], [None; 3]);
    }

    #[test]
    fn the_infected_show_first_and_a_toggle_travels_in_the_link() {
        let mut link = Link::parse("model=sir");
        let picture = page(&link).outbreak.unwrap();
        let panel = &picture.panels[0];
        let labels = |link: &Link| {
            panel_chart(&picture, panel, link)
                .map(|chart| chart.traces.into_iter().map(|trace| trace.label).collect::<Vec<_>>())
        };
        assert_eq!(labels(&link).unwrap(), ["Infectious"]);
        toggle(&mut link, &panel.lines[0]);
        assert_eq!(labels(&link), None);
        toggle(&mut link, &panel.lines[1]);
        assert_eq!(
            (link.query(), labels(&link).unwrap()),
            ("model=sir&chart.hide=I&chart.show=S".into(), vec!["Susceptible".into()])
        );
        panel.lines[..2].iter().for_each(|line| toggle(&mut link, line));
        assert_eq!(link.query(), "model=sir");
    }
}
