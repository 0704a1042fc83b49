//! The words on a plot: the names of its lines, marks and measures.

use super::pen::{Painter, place, units};
use super::room::{Room, half_width};
use super::thin::{Point, clip};
use super::{Chart, Frame, Ink, LANE, Mark, Shape, Stroke, Trace};
use crate::markup::shorten;
use denguelab_scenario::page::Bar;
use denguelab_words::tr;
use plotters::prelude::DrawingBackend;
use plotters::style::text_anchor::HPos;

/// The places along a line at which its name is tried.
const PLACES: usize = 24;
/// A name within this many pixels of another line could be taken for that line's.
const TOO_NEAR: f64 = 14.0;

impl<B: DrawingBackend> Painter<'_, B> {
    pub fn annotate(&mut self, chart: &Chart) -> Option<()> {
        let (frame, mut room) = (self.frame, Room::new(self.frame));
        chart
            .bars
            .iter()
            .enumerate()
            .try_for_each(|(lane, bar)| self.bar(bar, frame.lane(lane)))?;
        if let Some(x) = chart
            .upright
            .map(|value| frame.x(value))
            .filter(|&x| frame.holds((x, frame.top)))
        {
            let upright = [(x, frame.top), (x, frame.bottom)];
            self.line(
                &upright,
                Stroke {
                    ink: Ink::Muted,
                    pattern: 2,
                },
                1.25,
                1.0,
            )?;
            self.text(tr!("Now"), (x, frame.top - 6.0), HPos::Center, Ink::Muted)?;
            room.take_line(&upright);
        }
        if chart.marks.is_empty() && !chart.names_lines {
            return Some(());
        }
        let level = chart
            .level
            .map(|level| vec![(frame.left, frame.y(level)), (frame.right, frame.y(level))]);
        let lines = chart
            .traces
            .iter()
            .filter(|own| !matches!(own.shape, Shape::Arrows | Shape::Compass | Shape::Dots(_)));
        for line in lines.map(|trace| self.points(trace)).chain(level) {
            clip(&line, frame)
                .iter()
                .for_each(|stretch| room.take_line(stretch));
        }
        let marks: Vec<(&Mark, Point)> = chart
            .marks
            .iter()
            .map(|mark| (mark, (frame.x(mark.x), frame.y(mark.y))))
            .filter(|own| frame.holds(own.1))
            .collect();
        for &(mark, point) in &marks {
            self.mark(point, mark.filled)?;
            room.take_box(point, 3.0);
        }
        for &(mark, point) in marks.iter().filter(|own| !own.0.label.is_empty()) {
            self.label(&mut room, &mark.label, &[(point, 0.0)], Ink::Text)?;
        }
        for trace in chart
            .traces
            .iter()
            .filter(|trace| chart.names_lines && !trace.label.is_empty())
        {
            let name = shorten(
                &trace.label,
                ((frame.right - frame.left) / 7.0).min(48.0) as usize,
            );
            let ink = if trace.stroke.ink == Ink::Neutral {
                Ink::Muted
            } else {
                trace.stroke.ink
            };
            self.label(&mut room, &name, &anchors(chart, trace, frame), ink)?;
        }
        Some(())
    }

    /// The paper shows through a little, in case there is no room clear of ink.
    fn label(
        &mut self,
        room: &mut Room<'_>,
        text: &str,
        anchors: &[(Point, f64)],
        ink: Ink,
    ) -> Option<()> {
        let Some(centre) = room.place(text, anchors) else {
            return Some(());
        };
        self.rectangle(centre, (half_width(text) - 1.0, 7.0), Ink::Paper, 0.7)?;
        self.text(text, centre, HPos::Center, ink)
    }

    fn mark(&mut self, point: Point, is_filled: bool) -> Option<()> {
        let rings = [
            (7.0, Ink::Paper),
            (5.0, Ink::Text),
            (3.0, if is_filled { Ink::Text } else { Ink::Paper }),
        ];
        rings.into_iter().try_for_each(|(radius, ink)| {
            self.backend
                .draw_circle(
                    place(&point),
                    units(radius) as u32,
                    &ink.colour(self.dark),
                    true,
                )
                .ok()
        })
    }

    /// Its title stands inside it, or else on the side that has more room.
    fn bar(&mut self, bar: &Bar, y: f64) -> Option<()> {
        let Frame { left, right, .. } = *self.frame;
        let (from, to) = (self.frame.x(bar.from), self.frame.x(bar.to));
        if from > right || to < left {
            return Some(());
        }
        let (from, to) = (from.max(left), to.min(right));
        let (middle, half) = (0.5 * (from + to), (0.5 * (to - from)).max(1.5));
        self.rectangle((middle, y), (half, 0.5 * LANE - 3.0), Ink::Neutral, 0.3)?;
        let title = shorten(&bar.title, 32);
        let (x, across) = match half_width(&title) + 8.0 {
            needed if needed < half => (middle, HPos::Center),
            _ if right - to > from - left => (to + 10.0, HPos::Left),
            _ => (from - 10.0, HPos::Right),
        };
        self.text(&title, (x, y), across, Ink::Text)
    }
}

/// Points of a line at which to name it. The high ones cost least, and those beside another line most.
fn anchors(chart: &Chart, trace: &Trace, frame: &Frame) -> Vec<(Point, f64)> {
    let Some(highest) = trace.highest_within(chart.x_range) else {
        return Vec::new();
    };
    let height = |own: &Trace, point: usize| frame.y(own.y[point]).clamp(frame.top, frame.bottom);
    let spread = (0..PLACES).filter_map(|place| {
        trace.nearest(frame.value_at(
            frame.left + (frame.right - frame.left) * (place as f64 + 0.5) / PLACES as f64,
        ))
    });
    let anchor = |point: usize| {
        let (x, y) = (trace.x[point], height(trace, point));
        let others = chart
            .traces
            .iter()
            .filter(|other| other.label != trace.label);
        let near = others.filter(|other| {
            other
                .nearest(x)
                .is_some_and(|own| (height(other, own) - y).abs() < TOO_NEAR)
        });
        let drop = (y - height(trace, highest)) / 8.0 + if point == highest { 0.0 } else { 2.0 };
        ((frame.x(x), y), drop + 20.0 * near.count().min(2) as f64)
    };
    [highest]
        .into_iter()
        .chain(spread)
        .map(anchor)
        .filter(|own| frame.holds(own.0))
        .collect()
}
