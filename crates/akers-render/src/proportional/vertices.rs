//! The vertices and arcs of a network, in a plane in proportion.

use std::collections::BTreeMap;
use std::fmt::Write;

use akers_network::petgraph::graph::NodeIndex;
use akers_network::{Network, Vertex, VertexKind};

use super::{Entry, Frame};
use crate::marks::Mark;
use crate::svg::{Anchor, FONT, LINE, Px, Svg};
use crate::words::width;

/// More arcs than these would only turn the plane grey.
const MOST_ARCS: usize = 5000;
/// Among more vertices, only the final point has its date beside it.
const MOST_DATED: usize = 120;
/// Among more, vertices close together are one, and have no details on hover.
const MOST_DETAILED: usize = 3000;
const KINDS: [(Mark, &str); 3] = [
    (Mark::Waiting, "waiting vertex"),
    (Mark::Singular, "singular vertex"),
    (Mark::Vertex, "vertex"),
];

/// Its distances from the origin.
fn point(frame: &Frame<'_>, network: &Network<'_>, vertex: NodeIndex) -> [f64; 2] {
    if vertex == network.origin() {
        return [0.0; 2];
    }
    let unit = network.point(vertex);
    [0, 1].map(|axis| frame.rulers[axis].distance(unit[axis]))
}

/// Draws each arc as its path goes: diagonally while both jobs work, then along one axis.
pub(super) fn arcs(svg: &mut Svg, frame: &Frame<'_>, network: &Network<'_>) -> Entry {
    if network.graph().edge_count() > MOST_ARCS {
        return (None, "the arcs are too many to show".into());
    }
    let mut lines = String::new();
    for arc in network.graph().raw_edges() {
        let [from, to] = [arc.source(), arc.target()].map(|end| point(frame, network, end));
        // A job that must let the other go first may have to take back some of its work.
        let both = (to[0] - from[0]).min(to[1] - from[1]).max(0.0);
        let bend = [0, 1].map(|axis| to[axis].min(from[axis] + both));
        for (command, [x, y]) in "MLL".chars().zip([from, bend, to].map(|at| frame.at(at))) {
            _ = write!(lines, "{command}{} {}", Px(x), Px(y));
        }
    }
    svg.raw(format_args!(r#"<path fill="none" stroke="{}" d="{lines}"/>"#, Mark::Arc.fill()));
    (Some(Mark::Arc), "arc".into())
}

struct Dot {
    /// Its place among [`KINDS`].
    kind: usize,
    point: [f64; 2],
    vertex: Vertex,
    /// To be written beside it, if there is room.
    date: Option<String>,
}

pub(super) struct Dots {
    dots: Vec<Dot>,
    vertices: usize,
}

impl Dots {
    pub(super) fn new(frame: &Frame<'_>, network: &Network<'_>) -> Self {
        let (graph, instance) = (network.graph(), frame.plane.instance());
        let vertices = graph.node_count();
        let spot = if vertices <= MOST_DETAILED { 1.0 } else { 6.0 };
        // One dot of a kind for each spot on the page: the final point, or else the earliest.
        let rank = |vertex: Vertex| (vertex.kind() != VertexKind::Final, vertex.date());
        let mut spots: BTreeMap<_, Dot> = BTreeMap::new();
        for index in graph.node_indices() {
            let (vertex, point) = (graph[index], point(frame, network, index));
            let kind = match vertex.kind() {
                VertexKind::Waiting => 0,
                VertexKind::Singular => 1,
                _ => 2,
            };
            let key = (kind, point.map(|distance| (distance * frame.scale / spot) as u32));
            if spots.get(&key).is_none_or(|kept| rank(vertex) < rank(kept.vertex)) {
                let is_dated = vertices <= MOST_DATED || vertex.kind() == VertexKind::Final;
                let date = is_dated.then(|| instance.display_instant(vertex.date()).to_string());
                spots.insert(key, Dot { kind, point, vertex, date });
            }
        }
        Self { dots: spots.into_values().collect(), vertices }
    }

    /// The room that a date needs right of the plane.
    pub(super) fn widest_date(&self) -> f64 {
        let dates = self.dots.iter().filter_map(|dot| dot.date.as_ref());
        dates.map(|date| width(date, FONT) + 8.0).fold(0.0, f64::max)
    }

    /// Returns their entries for the legend.
    pub(super) fn draw(&self, svg: &mut Svg, frame: &Frame<'_>) -> Vec<Entry> {
        let instance = frame.plane.instance();
        let radius = if self.vertices <= MOST_DATED { 3.5 } else { 1.8 };
        for dot in &self.dots {
            let draw = |svg: &mut Svg| KINDS[dot.kind].0.dot(svg, frame.at(dot.point), radius);
            if self.vertices <= MOST_DETAILED {
                let date = instance.display_instant(dot.vertex.date());
                svg.with_details(&[format!("{} at {date}", dot.vertex)], draw);
            } else {
                draw(svg);
            }
        }
        self.dates(svg, frame);
        let dated = if self.vertices <= MOST_DATED { ", with its earliest date" } else { "" };
        let kinds = KINDS.into_iter().enumerate().rev();
        kinds
            .filter(|(kind, _)| self.dots.iter().any(|dot| dot.kind == *kind))
            .map(|(_, (mark, name))| {
                (Some(mark), format!("{name}{}", if mark == Mark::Vertex { dated } else { "" }))
            })
            .collect()
    }

    /// Writes each date on the first side of its dot where it covers no dot and no other date.
    fn dates(&self, svg: &mut Svg, frame: &Frame<'_>) {
        // The corners come last among the dots, and choose first.
        let dated = self.dots.iter().rev().filter_map(|dot| Some((dot, dot.date.as_ref()?)));
        let dots = dated.clone().map(|(dot, _)| frame.at(dot.point));
        let mut taken: Vec<_> = dots.map(|[x, y]| [x - 3.0, x + 3.0, y - 3.0, y + 3.0]).collect();
        for (dot, date) in dated {
            let ([x, y], length) = (frame.at(dot.point), width(date, FONT));
            // Paths arrive from the lower left and leave to the upper right, so those sides come last.
            let mut sides = [(7.0, 11.0), (-7.0, -11.0), (7.0, -11.0), (-7.0, 11.0)];
            match dot.vertex.kind() {
                VertexKind::NorthWest => sides.swap(0, 1),
                VertexKind::Origin => sides[2].0 = 22.0,
                VertexKind::Final => sides.swap(0, 2),
                _ => {}
            }
            let area = |(dx, dy): (f64, f64)| {
                let left = if dx < 0.0 { x + dx - length } else { x + dx };
                [left, left + length, y + dy - LINE / 2.0, y + dy + LINE / 2.0]
            };
            let is_free = |&side: &(f64, f64)| {
                let [left, right, top, bottom] = area(side);
                let touches = |other: &[f64; 4]| {
                    left < other[1] && other[0] < right && top < other[3] && other[2] < bottom
                };
                left > frame.left && bottom < frame.bottom && !taken.iter().any(touches)
            };
            if let Some((dx, dy)) = sides.into_iter().find(is_free) {
                let anchor = if dx < 0.0 { Anchor::End } else { Anchor::Start };
                let ink = KINDS[dot.kind].0.fill();
                let style = format!(
                    r##"fill="{ink}" stroke="#fff" stroke-width="3" paint-order="stroke""##
                );
                svg.text([x + dx, y + dy], anchor, date, style);
                taken.push(area((dx, dy)));
            }
        }
    }
}
