//! The words on a plot: the names of its lines, marks and measures.

use super::painter::Painter;
use super::placement::{Candidate, HALF_HEIGHT, OccupancyGrid, half_width};
use super::point::Point;
use super::polyline::clip;
use super::{Chart, Frame, Ink, LANE, Shape, Stroke, Trace};
use crate::markup::shorten;
use denguelab_scenario::page::Bar;
use denguelab_words::tr;
use plotters::prelude::DrawingBackend;
use plotters::style::text_anchor::HPos;

/// The evenly spaced points of a line at which its name is tried.
const ANCHORS: usize = 24;
/// A name within this many pixels of another line could be taken for that line's.
const TOO_NEAR: f64 = 14.0;

impl<B: DrawingBackend> Painter<'_, B> {
    pub fn annotate(&mut self, chart: &Chart) -> Option<()> {
        let mut grid = OccupancyGrid::new(self.frame);
        for (lane, bar) in chart.bars.iter().enumerate() {
            self.draw_measure_bar(bar, self.frame.lane(lane))?;
        }
        if let Some(value) = chart.vertical_line {
            self.current_value(value, &mut grid)?;
        }
        if chart.marks.is_empty() && !chart.names_lines {
            return Some(());
        }
        self.mark_lines_occupied(chart, &mut grid);
        self.marks(chart, &mut grid)?;
        if chart.names_lines {
            self.line_names(chart, &mut grid)?;
        }
        Some(())
    }

    /// A dotted vertical line, where the scenario itself stands.
    fn current_value(&mut self, value: f64, grid: &mut OccupancyGrid<'_>) -> Option<()> {
        let top = Point::new(self.frame.x(value), self.frame.top);
        if !self.frame.contains(top) {
            return Some(());
        }
        let line = [top, Point::new(top.x, self.frame.bottom)];
        grid.add_line(&line);
        let dotted = Stroke {
            ink: Ink::Muted,
            pattern: 2,
        };
        self.line(&line, dotted, 1.25, 1.0)?;
        self.text(
            tr!("Now"),
            Point::new(top.x, top.y - 6.0),
            HPos::Center,
            Ink::Muted,
        )
    }

    fn mark_lines_occupied(&self, chart: &Chart, grid: &mut OccupancyGrid<'_>) {
        let mut record = |line: &[Point]| {
            for stretch in clip(line, self.frame) {
                grid.add_line(&stretch);
            }
        };
        for trace in &chart.traces {
            if !matches!(
                trace.shape,
                Shape::Arrows | Shape::PhaseArrows | Shape::Dots(_)
            ) {
                record(&self.points(trace));
            }
        }
        if let Some(level) = chart.level {
            record(&self.frame.line_across(self.frame.y(level)));
        }
    }

    /// All are drawn before any is labelled, so that no label covers one.
    fn marks(&mut self, chart: &Chart, grid: &mut OccupancyGrid<'_>) -> Option<()> {
        let mut in_view = Vec::new();
        for mark in &chart.marks {
            let point = self.frame.point(mark.x, mark.y);
            if self.frame.contains(point) {
                self.circle(point, 7.0, Ink::Paper, 1.0)?;
                self.circle(point, 5.0, Ink::Text, 1.0)?;
                self.circle(
                    point,
                    3.0,
                    if mark.filled { Ink::Text } else { Ink::Paper },
                    1.0,
                )?;
                grid.add_box(point, 3.0);
                in_view.push((&mark.label, point));
            }
        }
        for (label, point) in in_view {
            if !label.is_empty() {
                self.label(grid, label, &[Candidate { point, cost: 0.0 }], Ink::Text)?;
            }
        }
        Some(())
    }

    fn line_names(&mut self, chart: &Chart, grid: &mut OccupancyGrid<'_>) -> Option<()> {
        let most_characters = ((self.frame.right - self.frame.left) / 7.0).min(48.0) as usize;
        for trace in chart.traces.iter().filter(|trace| !trace.label.is_empty()) {
            let name = shorten(&trace.label, most_characters);
            let ink = match trace.stroke.ink {
                Ink::Neutral => Ink::Muted,
                ink => ink,
            };
            self.label(grid, &name, &anchors(chart, trace, self.frame), ink)?;
        }
        Some(())
    }

    /// Draws a label on a translucent background, in case there is no space clear of ink.
    fn label(
        &mut self,
        grid: &mut OccupancyGrid<'_>,
        text: &str,
        anchors: &[Candidate],
        ink: Ink,
    ) -> Option<()> {
        let Some(centre) = grid.add_label(text, anchors) else {
            return Some(());
        };
        self.centred_box(centre, half_width(text) - 1.0, HALF_HEIGHT, Ink::Paper, 0.7)?;
        self.text(text, centre, HPos::Center, ink)
    }

    fn centred_box(
        &mut self,
        centre: Point,
        half_width: f64,
        half_height: f64,
        ink: Ink,
        opacity: f64,
    ) -> Option<()> {
        let corner = Point::new(centre.x - half_width, centre.y - half_height);
        let opposite = Point::new(centre.x + half_width, centre.y + half_height);
        self.rectangle(corner, opposite, ink, opacity)
    }

    /// Draws a measure's bar, with its title inside it or else on the side that has more space.
    fn draw_measure_bar(&mut self, bar: &Bar, y: f64) -> Option<()> {
        let frame = self.frame;
        if frame.x(bar.from) > frame.right || frame.x(bar.to) < frame.left {
            return Some(());
        }
        let start = frame.x(bar.from).max(frame.left);
        let end = frame.x(bar.to).min(frame.right);
        let centre = Point::new(0.5 * (start + end), y);
        let half_length = (0.5 * (end - start)).max(1.5);
        self.centred_box(centre, half_length, 0.5 * LANE - 3.0, Ink::Neutral, 0.3)?;
        let title = shorten(&bar.title, 32);
        if half_width(&title) + 8.0 < half_length {
            self.text(&title, centre, HPos::Center, Ink::Text)
        } else if frame.right - end > start - frame.left {
            self.text(&title, Point::new(end + 10.0, y), HPos::Left, Ink::Text)
        } else {
            self.text(&title, Point::new(start - 10.0, y), HPos::Right, Ink::Text)
        }
    }
}

/// Points of a line at which to name it. The high ones cost least, and those beside another line most.
fn anchors(chart: &Chart, trace: &Trace, frame: &Frame) -> Vec<Candidate> {
    let Some(peak) = trace.highest_within(chart.x_range) else {
        return Vec::new();
    };
    let mut indices = vec![peak];
    for anchor in 0..ANCHORS {
        let x = frame.left + (frame.right - frame.left) * (anchor as f64 + 0.5) / ANCHORS as f64;
        indices.extend(trace.nearest(frame.value_at(x)));
    }
    let y_of = |trace: &Trace, index: usize| frame.y(trace.y[index]).clamp(frame.top, frame.bottom);
    let mut anchors = Vec::new();
    for index in indices {
        let point = Point::new(frame.x(trace.x[index]), y_of(trace, index));
        if !frame.contains(point) {
            continue;
        }
        let is_near = |other: &&Trace| {
            let nearest = other.nearest(trace.x[index]);
            nearest.is_some_and(|nearest| (y_of(other, nearest) - point.y).abs() < TOO_NEAR)
        };
        let others = chart
            .traces
            .iter()
            .filter(|other| other.label != trace.label);
        let lines_near = others.filter(is_near).count().min(2);
        let cost_of_height =
            (point.y - y_of(trace, peak)) / 8.0 + if index == peak { 0.0 } else { 2.0 };
        anchors.push(Candidate {
            point,
            cost: cost_of_height + 20.0 * lines_near as f64,
        });
    }
    anchors
}
