//! A model's compartments and flows as SVG.

use super::flow_graph::{Arrow, BoxName, FlowGraph};
use super::layout::{BOX_HEIGHT, BOX_WIDTH, Layout, Point};
use super::rate_label::{self, subscripted};
use super::routing::{Anchor, Route, routes};
use denguelab_core::Model;
use denguelab_core::notation::flow_rates;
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
const RATE_LINE_HEIGHT: f64 = 14.0;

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
        "Orange boxes are infected, and orange arrows are new infections. Short arrows enter or leave the model, as births and deaths do. Each arrow shows its rate if that fits; f(I) means a longer rate that depends on I."
    );
    if graph.boxes().count() < graph.box_of.len() {
        legend += tr!(
            " A box marked with × and a number represents that many compartments. The flows between them are not drawn."
        );
    }
    vec![Block::Drawing(drawing), Block::Aside(legend)]
}

pub(super) fn fits_diagram(graph: &FlowGraph<'_>) -> bool {
    graph.boxes().count() <= MOST_COMPARTMENTS && graph.arrows.len() <= MOST_FLOWS
}

/// `None` if the diagram would be too large.
pub fn drawing(graph: &FlowGraph<'_>, tooltip: Tooltip) -> Option<Drawing> {
    if !fits_diagram(graph) {
        return None;
    }
    let layout = Layout::new(graph);
    let mut svg = arrowhead_svg(OTHER_ARROW) + &arrowhead_svg(INFECTION_ARROW);
    for (group, &top) in graph.model.groups().iter().zip(&layout.band_tops) {
        if group.compartments().next().is_some() {
            svg += &band_title_svg(group.label.as_deref().unwrap_or_default(), top);
        }
    }
    let rates = flow_rates(graph.model);
    for (arrow, route) in graph.arrows.iter().zip(routes(graph, &layout)) {
        svg += &arrow_svg(graph, arrow, &route, tooltip);
        svg += &label_svg(graph, arrow, &route, &rates);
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

fn arrow_svg(graph: &FlowGraph<'_>, arrow: &Arrow, route: &Route, tooltip: Tooltip) -> String {
    let model = graph.model;
    let flow = arrow.first_flow;
    let title = match tooltip {
        Tooltip::SourceLine => {
            let line = model.text().lines().nth(model.flows()[flow].line - 1);
            escape(line.unwrap_or_default())
        }
        Tooltip::Ends => escape(ends_text(graph, arrow).trim()),
    };
    let Style { class, colour } = arrow_style(arrow);
    let points: Vec<String> = route
        .points
        .iter()
        .map(|Point { x, y }| format!("{x} {y}"))
        .collect();
    let command = if route.is_curve { 'C' } else { 'L' };
    let path = format!("M{}{command}{}", points[0], points[1..].join(" "));
    format!(
        "<path class='{class}' data-arrow='{flow}' d='{path}' fill='none' stroke='{colour}' \
         stroke-width='1.6' marker-end='url(#{class})'><title>{title}</title></path>"
    )
}

fn arrow_style(arrow: &Arrow) -> Style {
    if arrow.infects {
        INFECTION_ARROW
    } else {
        OTHER_ARROW
    }
}

/// The sum of the rates of an arrow's flows. `None` if a box holds several compartments, whose
/// rates differ.
pub(super) fn total_rate(graph: &FlowGraph<'_>, arrow: &Arrow, rates: &[String]) -> Option<String> {
    let mut ends = [arrow.from, arrow.to].into_iter().flatten();
    if ends.any(|box_id| graph.compartment_count(box_id) > 1) {
        return None;
    }
    let mut terms = Vec::new();
    for (flow, rate) in graph.model.flows().iter().zip(rates) {
        if flow.from == arrow.from && flow.to == arrow.to && flow.infects == arrow.infects {
            terms.push(rate.as_str());
        }
    }
    Some(terms.join(" + "))
}

/// An arrow's rate if that fits beside it, and else what drives its new infections.
fn label_svg(graph: &FlowGraph<'_>, arrow: &Arrow, route: &Route, rates: &[String]) -> String {
    let (line_width, most_lines) = match route.label_anchor {
        Anchor::Start | Anchor::End => (13.0, 1),
        _ if route.is_curve => (11.0, 3),
        _ => (30.0, 1),
    };
    let rate_lines = total_rate(graph, arrow, rates)
        .and_then(|rate| rate_label::lines(&rate, line_width, most_lines));
    let lines = rate_lines.unwrap_or_else(|| vec![driver_symbols(graph, arrow)]);

    let Point { x, mut y } = route.label_position;
    let anchor = match route.label_anchor {
        Anchor::Above => {
            y -= RATE_LINE_HEIGHT * (lines.len() - 1) as f64;
            "middle"
        }
        Anchor::Below => "middle",
        Anchor::Start => "start",
        Anchor::End => "end",
    };
    let Style { class, colour } = arrow_style(arrow);
    let mut svg = String::new();
    for line in lines {
        svg += &format!(
            "<text class='rate {class}' x='{x}' y='{y}' fill='{colour}' font-size='12.5' \
             text-anchor='{anchor}' {SYMBOL_FONT}>{line}</text>"
        );
        y += RATE_LINE_HEIGHT;
    }
    svg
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
    let mut symbols: Vec<String> = boxes
        .iter()
        .copied()
        .take(MAX_NAMED_DRIVERS)
        .map(|box_id| symbol_svg(graph, box_id))
        .collect();
    if symbols.iter().all(String::is_empty) {
        return String::new();
    }
    if boxes.len() > MAX_NAMED_DRIVERS {
        symbols.push("…".into());
    }
    format!("f({})", symbols.join(", "))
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
    let truncated = |text: &str, width: usize| wrap(text, width, 1).concat();
    let (letter, subscript) = symbol(name);
    subscripted(&truncated(letter, 11), &truncated(subscript, 8))
}
