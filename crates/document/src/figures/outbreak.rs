//! The charts of the Outbreak view.

use super::lines::{compared_lines, is_shown, line_label, panel_title, strokes};
use super::{amount_title, on_log_scale, time_axis};
use crate::chart::{Chart, Horizontal, Shape, Stroke, Trace, coincide};
use crate::words;
use denguelab_scenario::Link;
use denguelab_scenario::page::{
    Curves, Framing, Line, LineKind, NamedRun, OutbreakPicture, Panel, Role,
};
use denguelab_words::{say, tr};

/// In CSS pixels.
const CURVE_HEIGHT: f64 = 150.0;

/// The days that one chart shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    /// All that is shown, or the first outbreak.
    First,
    /// The later outbreaks, where they have a separate chart.
    Later,
}

fn window(picture: &OutbreakPicture, part: Part) -> Option<(f64, f64)> {
    match (picture.framing, part) {
        (Framing::Plain, Part::First) => Some(picture.window),
        (Framing::First(end) | Framing::Split { first_end: end, .. }, Part::First) => {
            Some((0.0, end))
        }
        (Framing::Split { later_from, .. }, Part::Later) => Some((later_from, picture.days)),
        _ => None,
    }
}

fn curves(NamedRun { run, .. }: &NamedRun, part: Part) -> &Curves {
    run.close_up
        .as_ref()
        .filter(|_| part == Part::First)
        .unwrap_or(&run.curves)
}

/// The stroke of each run where several are drawn.
pub fn run_strokes(picture: &OutbreakPicture) -> impl Iterator<Item = Stroke> {
    let stroke = |(index, run): (usize, &NamedRun)| {
        if run.role == Role::NoMeasures {
            Stroke::faint()
        } else {
            Stroke::nth(index)
        }
    };
    picture.runs.iter().enumerate().map(stroke)
}

/// Dashes let an earlier line show through one that lies on it. Long dashes and gaps keep the two
/// colours from blending.
fn dash_coinciding_lines(traces: &mut [Trace]) {
    for index in 1..traces.len() {
        let trace = &traces[index];
        let is_hidden = |other: &&Trace| {
            other.shape == Shape::Line && other.x == trace.x && coincide(&other.y, &trace.y)
        };
        traces[index].stroke.pattern += match traces[..index].iter().filter(is_hidden).count() {
            0 => 0,
            1 => 3,
            _ => 2,
        };
    }
}

/// `name` says what the lines are of, and `unit` what they count.
fn chart(
    picture: &OutbreakPicture,
    link: &Link,
    part: Part,
    [name, unit]: [&str; 2],
    mut traces: Vec<Trace>,
) -> Option<Chart> {
    let window = window(picture, part)?;
    dash_coinciding_lines(&mut traces);
    let stretch = match (picture.framing, part) {
        (Framing::Split { .. }, Part::First) => Some(tr!("First outbreak")),
        (_, Part::Later) => Some(tr!("Later outbreaks")),
        _ => None,
    };
    let (_, last_day) = window;
    let days = if picture.framing == Framing::Plain {
        picture.days
    } else {
        last_day
    };
    Some(Chart {
        log: on_log_scale(link),
        spans: picture
            .run()
            .spells
            .iter()
            .map(|spell| (spell.from, spell.to))
            .collect(),
        caption: stretch.map(str::to_owned),
        names_lines: picture.runs.len() > 1,
        heading: Some(stretch.map_or(name.into(), |stretch| {
            format!("{name}: {}", stretch.to_lowercase())
        })),
        ..Chart::new(
            time_axis(link, days, picture.first_date),
            window,
            unit,
            traces,
        )
    })
}

/// `None` when all of the panel's lines are off, or when there is no such part.
pub fn panel_chart(
    picture: &OutbreakPicture,
    panel: &Panel,
    link: &Link,
    part: Part,
) -> Option<Chart> {
    let is_alone = picture.runs.len() == 1 || (panel.is_curve && picture.share_curves);
    let shown = || {
        panel
            .lines
            .iter()
            .filter(|line| is_shown(link, line))
            .collect()
    };
    let lines: Vec<&Line> = if is_alone {
        shown()
    } else {
        compared_lines(link, panel)
    };
    let unit = lines.first()?.unit.as_deref();
    let same_unit = lines.iter().all(|line| line.unit.as_deref() == unit);
    let label = |line: &Line| match line.unit.as_ref().filter(|_| !same_unit) {
        Some(unit) => format!("{} ({unit})", line_label(line)),
        None => line_label(line),
    };
    let trace = |run: &NamedRun, line: &Line, label: &str, stroke: Stroke, shape: Shape| {
        let Curves { t, columns } = curves(run, part);
        Trace::new(
            label,
            stroke,
            shape,
            t.clone(),
            columns[line.column].clone(),
        )
    };
    let mut traces = Vec::new();
    if is_alone {
        for (line, stroke) in panel.lines.iter().zip(strokes(panel)) {
            if !lines.contains(&line) {
                continue;
            }
            let is_area =
                !panel.is_curve && (lines.len() == 1 || line.kind == LineKind::AllInfected);
            let shape = if is_area { Shape::Area } else { Shape::Line };
            traces.push(trace(&picture.runs[0], line, &label(line), stroke, shape));
        }
    } else {
        for (run, stroke) in picture.runs.iter().zip(run_strokes(picture)) {
            for (index, line) in lines.iter().enumerate() {
                let name = if lines.len() == 1 {
                    run.name.clone()
                } else {
                    format!("{}: {}", run.name, label(line))
                };
                let pattern = stroke.pattern + index;
                traces.push(trace(
                    run,
                    line,
                    &name,
                    Stroke { pattern, ..stroke },
                    Shape::Line,
                ));
            }
        }
    }
    let has_unit = same_unit && (unit.is_some() || panel.group.is_some());
    let unit = if has_unit {
        amount_title(unit, picture.proportions)
    } else {
        tr!("Value").into()
    };
    let name = match lines[..] {
        [only] if !is_alone => format!("{}, {}", panel_title(panel), line_label(only)),
        _ => panel_title(panel),
    };
    let mut chart = chart(picture, link, part, [&name, &unit], traces)?;
    if panel.is_curve {
        chart = Chart {
            log: false,
            names_lines: !is_alone,
            is_floating: true,
            height: Some(CURVE_HEIGHT),
            ..chart
        };
    } else if panel.group == Some(0) {
        chart.bars.clone_from(&picture.bars);
        let shows_peak = part == Part::First
            && *lines[0] == panel.lines[0]
            && picture.window == (0.0, picture.days);
        chart.finding = peak_finding(picture).filter(|_| shows_peak);
    }
    Some(chart)
}

fn peak_finding(picture: &OutbreakPicture) -> Option<String> {
    words::compared_peaks(&picture.runs, picture.days, picture.proportions)
        .or_else(|| words::peak(picture.run(), picture.days, picture.proportions))
}

/// `None` when the run has no whole week of cases, or when there is no such part.
pub fn weekly_chart(picture: &OutbreakPicture, link: &Link, part: Part) -> Option<Chart> {
    picture.run().weekly_cases.first()?;
    let trace = |(NamedRun { name, run, .. }, stroke): (&NamedRun, Stroke)| {
        let cases = run.weekly_cases.clone();
        let middles: Vec<f64> = (0..cases.len())
            .map(|week| 7.0 * week as f64 + 3.5)
            .collect();
        if picture.runs.len() == 1 {
            Trace::new(tr!("New cases"), stroke, Shape::Bars(7.0), middles, cases)
        } else {
            Trace::new(name, stroke, Shape::Line, middles, cases)
        }
    };
    let traces = picture
        .runs
        .iter()
        .zip(run_strokes(picture))
        .map(trace)
        .collect();
    let unit = if picture.proportions {
        tr!("Cases per person per week")
    } else {
        tr!("Cases per week")
    };
    let chart = chart(
        picture,
        link,
        part,
        [tr!("New cases by week"), unit],
        traces,
    )?;
    let Horizontal::Time { years } = chart.horizontal else {
        return Some(chart);
    };
    Some(Chart {
        horizontal: Horizontal::Weeks { years },
        ..chart
    })
}

/// Says so if a part of the run is left out of the charts.
pub fn cropping(picture: &OutbreakPicture) -> Option<String> {
    let Framing::First(end) = picture.framing else {
        return None;
    };
    let [shown, whole] = [end, picture.days].map(crate::format::duration);
    Some(say!(
        "The chart shows the first {shown} of {whole}. After that, infection stays low."
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figures::lines::{compare_by, toggle};
    use denguelab_scenario::page::page;

    fn first_chart(link: &Link, part: Part) -> Option<Chart> {
        let picture = page(link).outbreak.unwrap();
        panel_chart(&picture, &picture.panels[0], link, part)
    }

    fn labels(link: &Link) -> Vec<String> {
        first_chart(link, Part::First)
            .into_iter()
            .flat_map(|chart| chart.traces)
            .map(|trace| trace.label)
            .collect()
    }

    #[test]
    fn a_first_outbreak_stands_beside_the_later_ones_unless_the_link_has_its_own_window() {
        let ranges = |link: &str| {
            [Part::First, Part::Later]
                .map(|part| Some(first_chart(&Link::parse(link), part)?.x_range))
        };
        for model in ["model=hawks", "model=gonzalez"] {
            let [(_, first_end), (later_start, later_end)] = ranges(model).map(Option::unwrap);
            assert!(
                first_end <= later_start && first_end < 0.05 * later_end,
                "{model}"
            );
        }
        assert_eq!(
            ranges("model=hawks&chart.from=1250"),
            [Some((1250.0, 25000.0)), None]
        );
        assert_eq!(
            ranges("model=hawks&chart.scale=log"),
            [Some((0.0, 25000.0)), None]
        );
        assert_eq!(ranges("model=sir&days=5000"), [Some((0.0, 5000.0)), None]);
        assert_eq!(ranges("model=basic&b=0"), [Some((0.0, 365.0)), None]);
    }

    #[test]
    fn two_strains_that_coincide_are_both_visible() {
        let patterns = |link: &str| {
            let chart = first_chart(&Link::parse(link), Part::First).unwrap();
            chart
                .traces
                .iter()
                .filter(|trace| trace.label.starts_with("Strain"))
                .map(|trace| trace.stroke.pattern)
                .collect::<Vec<_>>()
        };
        assert_eq!(patterns("model=katri-serotypes&preset=fig-5.14"), [0, 3]);
        assert_eq!(patterns("model=katri-serotypes&preset=fig-5.12"), [0, 0]);
    }

    #[test]
    fn the_infected_show_first_and_a_toggle_travels_in_the_link() {
        let mut link = Link::parse("model=sir");
        let panel = page(&link).outbreak.unwrap().panels.remove(0);
        assert_eq!(labels(&link), ["Infectious"]);
        toggle(&mut link, &panel.lines[0]);
        assert_eq!(labels(&link), [""; 0]);
        toggle(&mut link, &panel.lines[1]);
        assert_eq!(
            (link.query(), labels(&link)),
            (
                "model=sir&chart.hide=I&chart.show=S".into(),
                vec!["Susceptible".into()]
            )
        );
        for line in &panel.lines[..2] {
            toggle(&mut link, line);
        }
        assert_eq!(link.query(), "model=sir");
    }

    #[test]
    fn each_compared_run_has_one_line_and_one_colour() {
        let mut link = Link::parse("compare.name=b&compare.values=0.3_0.5_0.7");
        let picture = page(&link).outbreak.unwrap();
        let chart = first_chart(&link, Part::First).unwrap();
        assert_eq!(labels(&link), ["b = 0.5", "b = 0.3", "b = 0.7"]);
        assert_eq!(
            chart
                .traces
                .iter()
                .map(|trace| trace.stroke)
                .collect::<Vec<_>>(),
            [0, 1, 2].map(Stroke::nth)
        );
        assert_eq!(
            weekly_chart(&picture, &link, Part::First).unwrap().traces[2].label,
            "b = 0.7"
        );
        compare_by(&mut link, &picture.panels[0], "S");
        let susceptible = first_chart(&link, Part::First).unwrap();
        assert_eq!(
            (susceptible.traces.len(), susceptible.traces[2].y[0]),
            (3, 99_990.0)
        );
    }
}
