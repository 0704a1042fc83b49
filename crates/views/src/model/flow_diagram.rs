//! A model's compartments and flows as SVG.

use super::flow_graph::{Arrow, BoxName, FlowGraph};
use super::layout::{BOX_HEIGHT, BOX_WIDTH, COLUMN_SPACING, Layout, Point};
use denguelab_core::Model;
use denguelab_document::format::symbol;
use denguelab_document::markup::{escape, wrap};
use denguelab_document::{Block, Drawing};
use denguelab_scenario::page::names::{is_symbol, short_name};
use denguelab_words::{say, tr};
use std::collections::BTreeSet;

/// The most boxes and arrows of a diagram.
const MOST_COMPARTMENTS: usize = 60;
const MOST_FLOWS: usize = 400;
/// The most infectious compartments that are named beside an arrow of infection.
const MAX_NAMED_DRIVERS: usize = 2;

/// The colours on a slide. On the page, its styles override them by class.
const ORANGE: &str = "#c24e00";
const BLUE: &str = "#0b6b82";
const GREY: &str = "#5b6572";
const SYMBOL_FONT: &str =
    "font-family='STIX Two Text, Cambria, Times New Roman, serif' font-style='italic'";

/// The CSS class and the colour of a box or an arrow.
struct Style {
    class: &'static str,
    colour: &'static str,
}

const INFECTED_BOX: Style = Style {
    class: "infected",
    colour: ORANGE,
};
const HEALTHY_BOX: Style = Style {
    class: "healthy",
    colour: BLUE,
};
const INFECTION_ARROW: Style = Style {
    class: "infects",
    colour: ORANGE,
};
const OTHER_ARROW: Style = Style {
    class: "moves",
    colour: GREY,
};

/// What the tooltip of an arrow shows.
#[derive(Clone, Copy)]
pub enum Tooltip {
    /// The flow's line of the model's text.
    SourceLine,
    /// The names of the boxes at its ends.
    Ends,
}

/// The diagram with its legend.
pub fn blocks(model: &Model) -> Vec<Block> {
    let graph = FlowGraph::new(model);
    let Some(drawing) = drawing(&graph, Tooltip::SourceLine) else {
        let text = say!(
            "A diagram is drawn for up to {MOST_COMPARTMENTS} compartments and {MOST_FLOWS} flows."
        );
        return vec![Block::Aside(text)];
    };
    let mut legend = String::new();
    legend += tr!(
        "Orange boxes are infected. Orange arrows are new infections, marked with what drives them. Short arrows enter or leave the model, as births and deaths do."
    );
    if graph.boxes().count() < graph.box_of.len() {
        legend += tr!(
            " A box marked × stands for so many compartments, and the flows among them are not drawn."
        );
    }
    vec![Block::Drawing(drawing), Block::Aside(legend)]
}

/// `None` if the diagram would be too large.
pub fn drawing(graph: &FlowGraph<'_>, tooltip: Tooltip) -> Option<Drawing> {
    if graph.boxes().count() > MOST_COMPARTMENTS || graph.arrows.len() > MOST_FLOWS {
        return None;
    }
    let layout = Layout::new(graph);
    let mut svg = arrowhead_svg(OTHER_ARROW) + &arrowhead_svg(INFECTION_ARROW);
    for (group, &top) in graph.model.groups().iter().zip(&layout.band_tops) {
        if group.compartments().next().is_some() {
            svg += &band_title_svg(group.label.as_deref().unwrap_or_default(), top);
        }
    }
    for arrow in &graph.arrows {
        svg += &arrow_svg(graph, arrow, &layout.centres, tooltip);
    }
    for box_id in graph.boxes() {
        svg += &box_svg(graph, box_id, layout.centres[box_id]);
    }

    let infections = graph.arrows.iter().filter(|arrow| arrow.infects).count();
    let transfers: Vec<String> = graph
        .arrows
        .iter()
        .filter(|arrow| arrow.from.is_some() && arrow.to.is_some())
        .map(|arrow| ends_text(graph, arrow))
        .collect();
    Some(Drawing {
        title: say!(
            "The model's compartments ({}) and its routes of infection ({infections})",
            layout.centres.len()
        ),
        description: say!("Diagram of the flows: {}", transfers.join(", ")),
        size: (layout.width(), layout.height),
        body: format!("<g font-size='10' text-anchor='middle'>{svg}</g>"),
    })
}

fn arrowhead_svg(Style { class, colour }: Style) -> String {
    format!(
        "<marker id='{class}' viewBox='0 0 8 8' refX='7' refY='4' markerWidth='5' \
         markerHeight='5' orient='auto'>\
         <polygon class='{class}' points='0,0 8,4 0,8' fill='{colour}'/></marker>"
    )
}

fn band_title_svg(title: &str, band_top: f64) -> String {
    let y = band_top + 14.0;
    let title = escape(title);
    format!(
        "<text class='band' x='2' y='{y}' fill='{GREY}' font-size='13' font-weight='600' \
         text-anchor='start'>{title}</text>"
    )
}

/// As in `S → I`.
fn ends_text(graph: &FlowGraph<'_>, arrow: &Arrow) -> String {
    let end_name = |end: Option<usize>| match end.map(|box_id| graph.box_name(box_id)) {
        Some(BoxName { name, label }) => short_name(name, label),
        None => String::new(),
    };
    format!("{} → {}", end_name(arrow.from), end_name(arrow.to))
}

fn arrow_svg(graph: &FlowGraph<'_>, arrow: &Arrow, centres: &[Point], tooltip: Tooltip) -> String {
    let model = graph.model;
    let flow = arrow.first_flow;
    let title = match tooltip {
        Tooltip::SourceLine => {
            let line = model.text().lines().nth(model.flows()[flow].line - 1);
            escape(line.unwrap_or_default())
        }
        Tooltip::Ends => escape(ends_text(graph, arrow).trim()),
    };
    let Style { class, colour } = if arrow.infects {
        INFECTION_ARROW
    } else {
        OTHER_ARROW
    };
    let Route {
        path,
        label_position,
    } = route(arrow, centres);
    let Point { x, y } = label_position;
    let drivers = driver_symbols(graph, arrow);
    format!(
        "<path class='{class}' data-arrow='{flow}' d='{path}' fill='none' stroke='{colour}' \
         stroke-width='1.6' marker-end='url(#{class})'><title>{title}</title></path>\
         <text class='driver' x='{x}' y='{y}' fill='{ORANGE}' font-size='13' {SYMBOL_FONT}>\
         {drivers}</text>"
    )
}

/// The symbols of the infectious compartments that cause an arrow's new infections.
fn driver_symbols(graph: &FlowGraph<'_>, arrow: &Arrow) -> String {
    if !arrow.infects {
        return String::new();
    }
    let drivers = graph.model.drivers(arrow.first_flow);
    let boxes: BTreeSet<usize> = drivers
        .into_iter()
        .map(|compartment| graph.box_of[compartment])
        .collect();
    let symbols: Vec<String> = boxes
        .into_iter()
        .take(MAX_NAMED_DRIVERS)
        .map(|box_id| symbol_svg(graph, box_id))
        .collect();
    symbols.join(" ")
}

fn box_svg(graph: &FlowGraph<'_>, box_id: usize, Point { x, y }: Point) -> String {
    let Style { class, colour } = if graph.model.is_infected(box_id) {
        INFECTED_BOX
    } else {
        HEALTHY_BOX
    };
    let label = graph.box_name(box_id).label.unwrap_or_default();
    let title = escape(label);
    let left = x - 0.5 * BOX_WIDTH;
    let top = y - 0.5 * BOX_HEIGHT;
    let mut svg = format!(
        "<g class='{class}'><title>{title}</title>\
         <rect x='{left}' y='{top}' width='{BOX_WIDTH}' height='{BOX_HEIGHT}' rx='9' \
         fill='{colour}' fill-opacity='0.12' stroke='{colour}'/>"
    );

    let label_lines = wrap(label, 18, 3);
    let symbol = symbol_svg(graph, box_id);
    let shift = if symbol.is_empty() { -5.0 } else { 5.0 };
    let symbol_y = y - 6.0 * label_lines.len() as f64 + shift;
    svg += &format!("<text x='{x}' y='{symbol_y}' font-size='17' {SYMBOL_FONT}>{symbol}</text>");
    for (index, line) in label_lines.iter().enumerate() {
        let line_y = symbol_y + 4.0 + 11.0 * (index + 1) as f64;
        svg += &format!("<text x='{x}' y='{line_y}'>{}</text>", escape(line));
    }

    let count = graph.compartment_count(box_id);
    if count > 1 {
        let count_x = left + BOX_WIDTH - 6.0;
        let count_y = top + 13.0;
        svg += &format!("<text x='{count_x}' y='{count_y}' text-anchor='end'>×{count}</text>");
    }
    svg + "</g>"
}

/// A box's symbol. Empty if its name is a word and it has a label to show instead.
fn symbol_svg(graph: &FlowGraph<'_>, box_id: usize) -> String {
    let BoxName { name, label } = graph.box_name(box_id);
    if label.is_some() && !is_symbol(name) {
        return String::new();
    }
    let truncated = |text: &str, width: usize| escape(&wrap(text, width, 1).concat());
    let (letter, subscript) = symbol(name);
    let letter = truncated(letter, 11);
    let subscript = truncated(subscript, 8);
    if subscript.is_empty() {
        return letter;
    }
    // The zero-width space returns to the baseline.
    format!(
        "{letter}<tspan font-size='70%' font-style='normal' dy='3'>{subscript}</tspan>\
         <tspan dy='-3'>&#8203;</tspan>"
    )
}

struct Route {
    /// The `d` attribute of an SVG path.
    path: String,
    label_position: Point,
}

fn route(arrow: &Arrow, centres: &[Point]) -> Route {
    let start = arrow.from.map(|box_id| centres[box_id]);
    let end = arrow.to.map(|box_id| centres[box_id]);
    match (start, end) {
        (Some(from), Some(to)) if (to.x - from.x - COLUMN_SPACING).abs() < 1.0 => {
            route_to_next_column(from, to)
        }
        (Some(from), Some(to)) => route_around_boxes(from, to),
        (Some(from), None) => outflow_route(from),
        (None, to) => inflow_route(to.unwrap_or_default(), arrow.infects),
    }
}

/// A short arrow down from the bottom of a box.
fn outflow_route(from: Point) -> Route {
    Route {
        path: format!("M{} {}v17", from.x + 30.0, from.y + 0.5 * BOX_HEIGHT),
        label_position: from,
    }
}

/// A short arrow down to the top of a box.
fn inflow_route(to: Point, infects: bool) -> Route {
    let x = if infects { to.x } else { to.x - 30.0 };
    let box_top = to.y - 0.5 * BOX_HEIGHT;
    Route {
        path: format!("M{x} {}v17", box_top - 19.0),
        label_position: Point {
            x: to.x + 28.0,
            y: box_top - 6.0,
        },
    }
}

/// A curve from the right side of a box to the left side of one in the next column.
fn route_to_next_column(from: Point, to: Point) -> Route {
    let start_x = from.x + 0.5 * BOX_WIDTH;
    let end_x = to.x - 0.5 * BOX_WIDTH - 2.0;
    let middle_x = 0.5 * (from.x + to.x);
    let middle_y = 0.5 * (from.y + to.y);
    let label_position = if to.y < from.y {
        Point {
            x: middle_x - 14.0,
            y: middle_y - 12.0,
        }
    } else if to.y > from.y {
        Point {
            x: middle_x - 14.0,
            y: middle_y + 22.0,
        }
    } else {
        Point {
            x: middle_x - 3.0,
            y: from.y - 8.0,
        }
    };
    let start_y = from.y;
    let end_y = to.y;
    let path =
        format!("M{start_x} {start_y}C{middle_x} {start_y} {middle_x} {end_y} {end_x} {end_y}");
    Route {
        path,
        label_position,
    }
}

/// An arc that passes over the boxes between when it goes forwards, and under them otherwise.
fn route_around_boxes(from: Point, to: Point) -> Route {
    let passes_over = to.x > from.x;
    let direction = if passes_over { -1.0 } else { 1.0 };
    let start_y = from.y + direction * 0.5 * BOX_HEIGHT;
    let end_y = to.y + direction * (0.5 * BOX_HEIGHT + 2.0);
    let arc_y = if passes_over {
        start_y.min(end_y) - 34.0
    } else {
        start_y.max(end_y) + 34.0
    };
    let start_x = from.x;
    let end_x = to.x;
    Route {
        path: format!("M{start_x} {start_y}C{start_x} {arc_y} {end_x} {arc_y} {end_x} {end_y}"),
        label_position: Point {
            x: 0.5 * (start_x + end_x),
            y: arc_y,
        },
    }
}
