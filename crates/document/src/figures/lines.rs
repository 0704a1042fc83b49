//! Which of a panel's lines are on, and what they are called.
//!
//! A panel is a set of lines that are charted together, and a line is one quantity over time.

use crate::chart::{Ink, Stroke};
use denguelab_scenario::page::names::long_name;
use denguelab_scenario::page::{Line, LineKind, Panel};
use denguelab_scenario::{Link, keys};
use denguelab_words::{say, tr};

fn is_listed(link: &Link, key: &str, line: &Line) -> bool {
    link.get(key)
        .is_some_and(|list| list.split(',').any(|id| id == line.id))
}

fn set_listed(link: &mut Link, key: &str, line: &Line, is_listed: bool) {
    let others = link
        .get(key)
        .into_iter()
        .flat_map(|list| list.split(','))
        .filter(|&id| id != line.id);
    let list = others
        .chain(is_listed.then_some(line.id.as_str()))
        .collect::<Vec<_>>()
        .join(",");
    link.set(key, Some(list.as_str()).filter(|list| !list.is_empty()));
}

pub fn is_shown(link: &Link, line: &Line) -> bool {
    if line.shown_at_first {
        !is_listed(link, keys::CHART_HIDE, line)
    } else {
        is_listed(link, keys::CHART_SHOW, line)
    }
}

pub fn toggle(link: &mut Link, line: &Line) {
    let was_shown = is_shown(link, line);
    set_listed(
        link,
        keys::CHART_HIDE,
        line,
        was_shown && line.shown_at_first,
    );
    set_listed(
        link,
        keys::CHART_SHOW,
        line,
        !was_shown && !line.shown_at_first,
    );
}

/// The lines that several runs are compared by: those that the link asks for, or else the first that is on.
pub fn compared_lines<'a>(link: &Link, panel: &'a Panel) -> Vec<&'a Line> {
    let shown = || panel.lines.iter().filter(|line| is_shown(link, line));
    let asked: Vec<&Line> = shown()
        .filter(|line| is_listed(link, keys::CHART_SHOW, line))
        .collect();
    if asked.is_empty() {
        shown().take(1).collect()
    } else {
        asked
    }
}

/// Makes one line that which runs are compared by.
pub fn compare_by(link: &mut Link, panel: &Panel, id: &str) {
    for line in &panel.lines {
        set_listed(link, keys::CHART_SHOW, line, line.id == id);
        set_listed(
            link,
            keys::CHART_HIDE,
            line,
            line.id != id && is_listed(link, keys::CHART_HIDE, line),
        );
    }
}

pub fn panel_title(panel: &Panel) -> String {
    match (&panel.label, panel.group) {
        (Some(label), _) => label.clone(),
        (None, Some(0)) => tr!("Population").into(),
        (None, Some(group)) => say!("Population {}", group + 1),
        (None, None) => tr!("Other quantities").into(),
    }
}

pub fn line_label(line: &Line) -> String {
    match line.kind {
        LineKind::AllInfected => tr!("All infected").into(),
        LineKind::Strain(strain) => say!("Strain {strain}"),
        LineKind::Infected | LineKind::Other | LineKind::Family => {
            long_name(&line.id, line.label.as_deref())
        }
    }
}

/// Each line keeps its stroke whichever others are on.
pub fn strokes(panel: &Panel) -> Vec<Stroke> {
    let has_total = panel
        .lines
        .first()
        .is_some_and(|line| line.kind == LineKind::AllInfected);
    let stroke = |index: usize| {
        index
            .checked_sub(has_total.into())
            .map_or(Stroke::solid(Ink::Neutral), Stroke::nth)
    };
    (0..panel.lines.len()).map(stroke).collect()
}
