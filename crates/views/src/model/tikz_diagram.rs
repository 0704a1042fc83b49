//! A model's compartments and flows for LaTeX, with every rate.

use super::flow_diagram::{fits_diagram, total_rate};
use super::flow_graph::FlowGraph;
use super::layout::{BOX_HEIGHT, BOX_WIDTH, Layout, Point};
use super::routing::{Anchor, routes};
use crate::parts::typesetting::{Equation, Math};
use denguelab_core::notation::{flow_rates, latex_width};
use denguelab_core::{Model, Symbolic};
use denguelab_document::latex;

/// The largest scale, in millimetres to a pixel, and the largest picture in millimetres.
const MAX_SCALE: f64 = 0.2;
const MAX_SIZE: f64 = 200.0;
/// The widest rate that stands at its arrow, as a share of the text of an article.
const MAX_LABEL_WIDTH: f64 = 0.11;

pub struct TikzDiagram {
    pub picture: String,
    /// The rates that are too long to stand at their arrows, which are numbered instead.
    pub numbered_rates: Vec<Equation>,
}

fn coordinates(Point { x, y }: Point) -> String {
    format!("({x:.1},{y:.1})")
}

/// `None` if the diagram would be too large.
pub fn tikz_diagram(model: &Model) -> Option<TikzDiagram> {
    let graph = FlowGraph::new(model);
    if !fits_diagram(&graph) {
        return None;
    }
    let layout = Layout::new(&graph);
    let scale = (MAX_SIZE / layout.width().max(layout.height)).min(MAX_SCALE);
    let mut picture =
        format!("\\begin{{tikzpicture}}[x={scale:.4}mm,y=-{scale:.4}mm,>=stealth,inner sep=1pt]\n");
    for box_id in graph.boxes() {
        let Point { x, y } = layout.centres[box_id];
        let [corner, opposite] = [-0.5, 0.5].map(|side| {
            coordinates(Point {
                x: x + side * BOX_WIDTH,
                y: y + side * BOX_HEIGHT,
            })
        });
        let fill = if model.is_infected(box_id) {
            "black!15"
        } else {
            "white"
        };
        let name = latex::text(&format!("`{}`", graph.box_name(box_id).name));
        let count = match graph.compartment_count(box_id) {
            1 => String::new(),
            count => format!(r" $\times {count}$"),
        };
        picture += &format!(
            "\\draw[rounded corners,fill={fill}] {corner} rectangle node {{{name}{count}}} {opposite};\n"
        );
    }

    let rates = flow_rates(model);
    let mut numbered_rates = Vec::new();
    for (arrow, route) in graph.arrows.iter().zip(routes(&graph, &layout)) {
        let points: Vec<String> = route.points.iter().copied().map(coordinates).collect();
        let path = match &points[..] {
            [from, first, second, to] if route.is_curve => {
                format!("{from} .. controls {first} and {second} .. {to}")
            }
            _ => points.join(" -- "),
        };
        picture += &format!(
            "\\draw[->,{}] {path};\n",
            if arrow.infects { "very thick" } else { "thin" }
        );

        let Some(rate) = total_rate(&graph, arrow, &rates).and_then(|rate| Symbolic::parse(&rate))
        else {
            continue;
        };
        let mut label = format!("${}$", rate.latex());
        if latex_width(&rate.latex()) > MAX_LABEL_WIDTH {
            label = format!("({})", numbered_rates.len() + 1);
            numbered_rates.push(Equation::labelled(&label, &Math::from(&rate)));
        }
        let anchor = match route.label_anchor {
            Anchor::Above | Anchor::Below => "base",
            Anchor::Start => "base west",
            Anchor::End => "base east",
        };
        picture += &format!(
            "\\node[anchor={anchor},font=\\footnotesize] at {} {{{label}}};\n",
            coordinates(route.label_position)
        );
    }
    picture += "\\end{tikzpicture}\n";
    Some(TikzDiagram {
        picture,
        numbered_rates,
    })
}
