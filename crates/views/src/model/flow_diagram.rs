//! A model's compartments and flows as SVG. Each population is a band, read from left to right.

use super::sketch::Sketch;
use denguelab_core::{Flow, Model};
use denguelab_document::format::symbol;
use denguelab_document::markup::{escape, wrap};
use denguelab_document::{Block, Drawing};
use denguelab_scenario::page::names::{is_symbol, short_name};
use denguelab_words::{say, tr};
use std::collections::BTreeSet;

const MOST_COMPARTMENTS: usize = 60;
const MOST_FLOWS: usize = 400;
/// A box's size, and the room from one to the next across and down.
const SIZE: (f64, f64) = (100.0, 62.0);
const PITCH: (f64, f64) = (150.0, 100.0);
const MARGIN: f64 = 30.0;
/// Above each band, for its name and for arrows that pass over boxes.
const HEADROOM: f64 = 44.0;

/// The colours of a slide. The page's styles take over from them by class.
const HOT: &str = "#c24e00";
const COOL: &str = "#0b6b82";
const MUTED: &str = "#5b6572";
const SYMBOL_FONT: &str =
    "font-family='STIX Two Text, Cambria, Times New Roman, serif' font-style='italic'";

type Point = (f64, f64);

/// `None` if it is too large. With `quotes_text`, an arrow's tip is its line of the model's text.
pub fn picture(sketch: &Sketch<'_>, quotes_text: bool) -> Option<Drawing> {
    (sketch.boxes().count() <= MOST_COMPARTMENTS && sketch.flows.len() <= MOST_FLOWS)
        .then(|| drawing(sketch, quotes_text))
}

pub fn blocks(model: &Model) -> Vec<Block> {
    let sketch = &Sketch::new(model);
    let Some(drawing) = picture(sketch, true) else {
        return vec![Block::Aside(say!(
            "A diagram is drawn for up to {MOST_COMPARTMENTS} compartments and {MOST_FLOWS} flows."
        ))];
    };
    let stacks = match sketch.boxes().count() < sketch.box_of.len() {
        true => tr!(
            " A box marked × stands for so many compartments, and the flows among them are not drawn."
        ),
        false => "",
    };
    let key = tr!(
        "Orange boxes are infected. Orange arrows are new infections, marked with what drives them. Short arrows enter or leave the model, as births and deaths do."
    );
    vec![
        Block::Drawing(drawing),
        Block::Aside(format!("{key}{stacks}")),
    ]
}

/// Each compartment's column: the longest way to it from the start of its population, without going round in a circle.
fn columns(sketch: &Sketch<'_>, members: &[usize], column: &mut [usize]) {
    let next = |from: usize| {
        sketch
            .flows()
            .filter(move |flow| flow.from == Some(from))
            .filter_map(|flow| flow.to)
            .filter(|to| members.contains(to))
    };
    let (mut seen, mut finished) = (vec![false; column.len()], Vec::new());
    let mut stack: Vec<(usize, bool)> = members
        .iter()
        .rev()
        .map(|&member| (member, false))
        .collect();
    while let Some((member, is_finished)) = stack.pop() {
        if is_finished {
            finished.push(member);
        } else if !std::mem::replace(&mut seen[member], true) {
            stack.push((member, true));
            stack.extend(
                next(member)
                    .collect::<Vec<_>>()
                    .into_iter()
                    .rev()
                    .map(|to| (to, false)),
            );
        }
    }
    for (place, &from) in finished.iter().enumerate().rev() {
        next(from)
            .filter(|to| finished[..place].contains(to))
            .for_each(|to| column[to] = column[to].max(column[from] + 1));
    }
}

/// The centre of each box, and the top of each band with the bottom of the last.
fn layout(sketch: &Sketch<'_>) -> (Vec<Point>, Vec<f64>) {
    let (model, count) = (sketch.model, sketch.box_of.len());
    let (mut column, mut centres, mut tops) = (vec![0; count], vec![(0.0, 0.0); count], vec![0.0]);
    for group in model.groups() {
        let members: Vec<usize> = group
            .compartments()
            .filter(|&own| sketch.box_of[own] == own)
            .collect();
        columns(sketch, &members, &mut column);
        let in_column = |at: usize| {
            members
                .iter()
                .copied()
                .filter(|&member| column[member] == at)
                .collect::<Vec<_>>()
        };
        let (rows, top) = (
            (0..count).map(|at| in_column(at).len()).max().unwrap_or(0) as f64,
            tops[tops.len() - 1],
        );
        for at in 0..count {
            // Boxes keep the order of those that feed them, so that arrows seldom cross.
            let feeder = |member: usize| {
                sketch.flows().find_map(|flow| {
                    flow.from
                        .filter(|&from| flow.to == Some(member) && column[from] < at)
                })
            };
            let mut own: Vec<(i64, usize)> = in_column(at)
                .into_iter()
                .map(|member| {
                    (
                        feeder(member).map_or(0, |from| centres[from].1 as i64),
                        member,
                    )
                })
                .collect();
            own.sort_unstable();
            for (row, &(_, member)) in own.iter().enumerate() {
                let row = row as f64 + 0.5 * (rows - own.len() as f64);
                centres[member] = (
                    MARGIN + 0.5 * SIZE.0 + PITCH.0 * at as f64,
                    top + HEADROOM + 0.5 * SIZE.1 + PITCH.1 * row,
                );
            }
        }
        tops.push(
            top + if rows > 0.0 {
                HEADROOM + PITCH.1 * rows - 10.0
            } else {
                0.0
            },
        );
    }
    (centres, tops)
}

/// Its symbol. A name that is a word gives way to the label, if there is one.
fn name(sketch: &Sketch<'_>, first: usize) -> String {
    let (name, label) = sketch.naming(first);
    if label.is_some() && !is_symbol(name) {
        return String::new();
    }
    let (letter, subscript) = symbol(name);
    let [letter, subscript] =
        [(letter, 11), (subscript, 8)].map(|(text, width)| escape(&wrap(text, width, 1).concat()));
    let lowered = if subscript.is_empty() {
        subscript
    } else {
        format!(
            "<tspan font-size='70%' font-style='normal' dy='3'>{subscript}</tspan><tspan dy='-3'>&#8203;</tspan>"
        )
    };
    letter + &lowered
}

/// A flow's path, and the place for its label.
fn route(flow: &Flow, centres: &[Point]) -> (String, Point) {
    let (half, rise) = (0.5 * SIZE.0, 0.5 * SIZE.1);
    let ((x, y), (to_x, to_y)) = match (
        flow.from.map(|from| centres[from]),
        flow.to.map(|to| centres[to]),
    ) {
        (Some(from), Some(to)) => (from, to),
        (Some((x, y)), _) => return (format!("M{} {}v17", x + 30.0, y + rise), (x, y)),
        (_, to) => {
            let (x, y) = to.unwrap_or_default();
            let across = if flow.infects { 0.0 } else { -30.0 };
            return (
                format!("M{} {}v17", x + across, y - rise - 19.0),
                (x + 28.0, y - rise - 6.0),
            );
        }
    };
    if (to_x - x - PITCH.0).abs() < 1.0 {
        let middle = 0.5 * (x + to_x);
        let path = format!(
            "M{} {y}C{middle} {y} {middle} {to_y} {} {to_y}",
            x + half,
            to_x - half - 2.0
        );
        return (
            path,
            (
                middle - if to_y == y { 3.0 } else { 14.0 },
                if to_y < y {
                    0.5 * (y + to_y) - 12.0
                } else if to_y > y {
                    0.5 * (y + to_y) + 22.0
                } else {
                    y - 8.0
                },
            ),
        );
    }
    // Forwards it passes over the boxes between, and backwards under them.
    let side = if to_x > x { -1.0 } else { 1.0 };
    let (start, end) = (y + side * rise, to_y + side * (rise + 2.0));
    let lane = if side < 0.0 {
        start.min(end) - 34.0
    } else {
        start.max(end) + 34.0
    };
    (
        format!("M{x} {start}C{x} {lane} {to_x} {lane} {to_x} {end}"),
        (0.5 * (x + to_x), lane),
    )
}

fn drawing(sketch: &Sketch<'_>, quotes_text: bool) -> Drawing {
    let (model, (centres, tops)) = (sketch.model, layout(sketch));
    let (width, height) = (
        centres.iter().fold(0.0, |most, centre| centre.0.max(most)) + 0.5 * SIZE.0 + MARGIN,
        tops[tops.len() - 1],
    );
    let (mut body, mut told) = (String::new(), Vec::new());
    for (group, top) in model
        .groups()
        .iter()
        .zip(&tops)
        .filter(|own| own.0.compartments().next().is_some())
    {
        body += &format!(
            "<text class='band' x='2' y='{}' fill='{MUTED}' font-size='13' font-weight='600' text-anchor='start'>{}</text>",
            top + 14.0,
            escape(group.label.as_deref().unwrap_or_default())
        );
    }
    for &(place, ref flow) in &sketch.flows {
        let ((path, (x, y)), (class, ink)) = (
            route(flow, &centres),
            if flow.infects {
                ("infects", HOT)
            } else {
                ("moves", MUTED)
            },
        );
        let ends = [flow.from, flow.to].map(|end| {
            end.map(|own| sketch.naming(own))
                .map(|(name, label)| short_name(name, label))
        });
        let way = ends.map(Option::unwrap_or_default).join(" → ");
        let line = escape(if quotes_text {
            model.text().lines().nth(flow.line - 1).unwrap_or_default()
        } else {
            way.trim()
        });
        body += &format!(
            "<path class='{class}' data-arrow='{place}' d='{path}' fill='none' stroke='{ink}' stroke-width='1.6' marker-end='url(#{class})'><title>{line}</title></path>"
        );
        let drivers = model
            .drivers(place)
            .into_iter()
            .filter(|_| flow.infects)
            .map(|own| sketch.box_of[own]);
        let drivers: Vec<String> = drivers
            .collect::<BTreeSet<_>>()
            .into_iter()
            .take(2)
            .map(|own| name(sketch, own))
            .collect();
        body += &format!(
            "<text class='driver' x='{x}' y='{y}' fill='{HOT}' font-size='13' {SYMBOL_FONT}>{}</text>",
            drivers.join(" ")
        );
        told.extend(flow.from.and(flow.to).map(|_| way));
    }
    for compartment in sketch.boxes() {
        let ((x, y), label) = (
            centres[compartment],
            sketch.naming(compartment).1.unwrap_or_default(),
        );
        let (class, ink) = if model.is_infected(compartment) {
            ("infected", HOT)
        } else {
            ("healthy", COOL)
        };
        let (lines, name) = (wrap(label, 18, 3), name(sketch, compartment));
        let first = y - 6.0 * lines.len() as f64 + if name.is_empty() { -5.0 } else { 5.0 };
        let (left, top) = (x - 0.5 * SIZE.0, y - 0.5 * SIZE.1);
        body += &format!(
            "<g class='{class}'><title>{}</title><rect x='{left}' y='{top}' width='{}' height='{}' rx='9' fill='{ink}' fill-opacity='0.12' stroke='{ink}'/>",
            escape(label),
            SIZE.0,
            SIZE.1
        );
        body += &format!("<text x='{x}' y='{first}' font-size='17' {SYMBOL_FONT}>{name}</text>");
        body.extend(lines.iter().zip(1..).map(|(line, row)| {
            format!(
                "<text x='{x}' y='{}'>{}</text>",
                first + 4.0 + 11.0 * f64::from(row),
                escape(line)
            )
        }));
        let count = Some(sketch.count(compartment)).filter(|&count| count > 1);
        body.extend(count.map(|count| {
            format!(
                "<text x='{}' y='{}' text-anchor='end'>×{count}</text>",
                left + SIZE.0 - 6.0,
                top + 13.0
            )
        }));
        body += "</g>";
    }
    let heads = [("moves", MUTED), ("infects", HOT)].map(|(class, ink)| {
        format!("<marker id='{class}' viewBox='0 0 8 8' refX='7' refY='4' markerWidth='5' markerHeight='5' orient='auto'><polygon class='{class}' points='0,0 8,4 0,8' fill='{ink}'/></marker>")
    });
    let infections = sketch.flows().filter(|flow| flow.infects).count();
    Drawing {
        title: say!(
            "The model's compartments ({}) and its routes of infection ({infections})",
            centres.len()
        ),
        description: say!("Diagram of the flows: {}", told.join(", ")),
        size: (width, height),
        body: format!(
            "<g font-size='10' text-anchor='middle'>{}{body}</g>",
            heads.concat()
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_boxes_overlap_and_a_circle_of_flows_runs_from_its_first_compartment() {
        for entry in denguelab_scenario::catalogue::entries() {
            let sketch = Sketch::new(entry.model());
            let all = layout(&sketch).0;
            let centres: Vec<Point> = sketch.boxes().map(|own| all[own]).collect();
            let overlap = |a: usize, b: usize| {
                (centres[a].0 - centres[b].0).abs() < SIZE.0
                    && (centres[a].1 - centres[b].1).abs() < SIZE.1
            };
            assert!(
                !(0..centres.len()).any(|a| (0..a).any(|b| overlap(a, b))),
                "{}",
                entry.id
            );
        }
        let circle =
            Model::parse("state S = 1\ninfected I = 1\nstate R = 0\nR -> S : R\nI -> R : I\nS => I : S*I\nS -> R : S")
                .unwrap();
        assert!(
            layout(&Sketch::new(&circle))
                .0
                .is_sorted_by(|a, b| a.0 < b.0)
        );
    }
}
