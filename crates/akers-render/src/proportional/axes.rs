//! The grid of a plane in proportion, and the words along its axes.

use akers_network::Axis;

use super::Frame;
use crate::plane::interval_label;
use crate::svg::{Anchor, FAINT, FONT, INK, LINE, Svg};
use crate::words::{widest, width, wrapped};

/// With more intervals an axis shows only numbers, and names on hover.
const MOST_NAMED: usize = 40;
/// With more, an interval is too thin to point at.
const MOST_HOVERED: usize = 300;
const MOST_LINES: usize = 4;
/// A word is broken only in an interval that is at least this wide.
const NARROWEST_BROKEN: f64 = 64.0;
const ROW_NAME_WIDTH: f64 = 180.0;
/// From an axis to its numbers, and from those to the names.
const GAP: f64 = 10.0;

/// One interval, between two distances from the origin.
struct Span {
    from: f64,
    to: f64,
    label: String,
    /// Empty where the label does not fit.
    lines: Vec<String>,
}

pub(super) struct Labels {
    /// Lines of the grid by their distance, each with the work before it.
    numbers: [Vec<(f64, String)>; 2],
    spans: [Vec<Span>; 2],
}

impl Labels {
    pub(super) fn new(frame: &Frame<'_>) -> Self {
        let axes = [Axis::X, Axis::Y];
        Self {
            numbers: axes.map(|axis| numbers(frame, axis)),
            spans: axes.map(|axis| spans(frame, axis)),
        }
    }

    /// The room that it needs left of the plane.
    pub(super) fn width(&self) -> f64 {
        let names = self.spans[1].iter().map(|span| widest(&span.lines, FONT)).fold(0.0, f64::max);
        (names + self.widest_number(1) + 2.0 * GAP).max(self.overhang())
    }

    /// How far a number may reach past an end of the horizontal axis.
    pub(super) fn overhang(&self) -> f64 {
        self.widest_number(0) / 2.0
    }

    fn widest_number(&self, axis: usize) -> f64 {
        self.numbers[axis].iter().map(|(_, number)| width(number, FONT)).fold(0.0, f64::max)
    }

    /// Returns the height at which the labels end.
    pub(super) fn draw(&self, svg: &mut Svg, frame: &Frame<'_>) -> f64 {
        let far = frame.rulers.each_ref().map(|ruler| ruler.length());
        let [across, up] = [0, 1].map(|axis| frame.pixels(axis));
        for (axis, ruler) in frame.rulers.iter().enumerate() {
            let lines: Vec<_> = if ruler.sums.len() <= MOST_NAMED + 1 {
                (0..ruler.sums.len()).map(|index| ruler.line(index)).collect()
            } else {
                self.numbers[axis].iter().map(|&(distance, _)| distance).collect()
            };
            for distance in lines {
                let [from, to] = [[0.0; 2], far].map(|mut point| {
                    point[axis] = distance;
                    frame.at(point)
                });
                svg.line(from, to, FAINT, 1.0);
            }
        }
        let grey = r##"fill="#555""##;
        for (x, number) in &self.numbers[0] {
            svg.text([frame.at([*x, 0.0])[0], frame.bottom + 16.0], Anchor::Middle, number, grey);
        }
        for (y, number) in &self.numbers[1] {
            svg.text([frame.left - GAP, frame.at([0.0, *y])[1]], Anchor::End, number, grey);
        }
        let (names_top, names_right) =
            (frame.bottom + 26.0, frame.left - self.widest_number(1) - 2.0 * GAP);
        for (axis, spans) in self.spans.iter().enumerate() {
            for span in spans {
                let ([left, low], [right, high]) =
                    (frame.at([span.from; 2]), frame.at([span.to; 2]));
                let (strip, middle, anchor) = if axis == 0 {
                    let y = names_top + span.lines.len() as f64 * LINE / 2.0;
                    let strip = [left, frame.bottom, right - left, 26.0];
                    (strip, [(left + right) / 2.0, y], Anchor::Middle)
                } else {
                    let strip = [frame.left - 26.0, high, 26.0, low - high];
                    (strip, [names_right, (low + high) / 2.0], Anchor::End)
                };
                svg.with_details(std::slice::from_ref(&span.label), |svg| {
                    svg.rect(strip, r#"fill="none" pointer-events="all""#);
                    svg.lines(middle, anchor, &span.lines);
                });
            }
        }
        let outline = [frame.left, frame.bottom - up, across.max(0.5), up.max(0.5)];
        svg.rect(outline, format_args!(r#"fill="none" stroke="{INK}""#));
        let lines = self.spans[0].iter().map(|span| span.lines.len()).max().unwrap_or(0);
        names_top + lines as f64 * LINE
    }
}

/// As many as do not touch, from the far end, so that the whole length is among them.
fn numbers(frame: &Frame<'_>, axis: Axis) -> Vec<(f64, String)> {
    let ruler = &frame.rulers[axis as usize];
    let gap = if ruler.sums.len() <= MOST_NAMED + 1 { 4.0 } else { 40.0 };
    let (mut numbers, mut free_below) = (Vec::new(), f64::INFINITY);
    for (index, &sum) in ruler.sums.iter().enumerate().rev() {
        let at = ruler.line(index) * frame.scale;
        if at > free_below {
            continue;
        }
        let number = frame.plane.instance().display_length(sum).to_string();
        let half = if axis == Axis::X { width(&number, FONT) } else { FONT } / 2.0;
        if at + half <= free_below {
            free_below = at - half - gap;
            numbers.push((ruler.line(index), number));
        }
    }
    numbers
}

fn spans(frame: &Frame<'_>, axis: Axis) -> Vec<Span> {
    let (plane, ruler) = (frame.plane, &frame.rulers[axis as usize]);
    let count = plane.size()[axis as usize];
    let Some(job) = plane.job(axis).filter(|_| count <= MOST_HOVERED) else { return Vec::new() };
    let intervals = plane.intervals(axis).enumerate().map(|(index, interval)| {
        (ruler.line(index), ruler.line(index + 1), interval_label(plane.instance(), job, interval))
    });
    let span = |(from, to, label): (f64, f64, String)| {
        let room = (to - from) * frame.scale;
        let lines = if count <= MOST_NAMED { fitted(&label, axis, room) } else { Vec::new() };
        Span { from, to, label, lines }
    };
    let lead = (0.0, ruler.line(0), "until its release".to_owned());
    std::iter::once(lead).chain(intervals).filter(|(from, to, _)| from < to).map(span).collect()
}

/// The label beside an interval of `room` pixels: whole, cut short, or not at all.
fn fitted(label: &str, axis: Axis, room: f64) -> Vec<String> {
    let (limit, most) = match axis {
        Axis::X => (room - 4.0, MOST_LINES),
        Axis::Y => (ROW_NAME_WIDTH, MOST_LINES.min((room / LINE) as usize)),
    };
    let is_cramped =
        limit < NARROWEST_BROKEN && label.split(' ').any(|word| width(word, FONT) > limit);
    let mut lines = if is_cramped { Vec::new() } else { wrapped(label, FONT, limit) };
    if lines.len() > most {
        lines.truncate(most);
        if let Some(last) = lines.last_mut() {
            last.pop();
            last.push('…');
        }
    }
    lines
}
