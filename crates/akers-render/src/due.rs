//! Due dates and lateness, in lanes above a Gantt chart.

use akers_model::{Instance, Schedule, Time};

use crate::marks::Mark;
use crate::svg::{Anchor, FONT, LINE, Svg};
use crate::words::width;

const MOST_LANES: usize = 6;
const SIZE: f64 = 10.0;

/// Draws a diamond at each due date, and from it a line to the end of a job that is late. The worst
/// jobs come first, and those that find no room are left out.
///
/// The chart begins at `start`, and an earlier due date has only its line. `x` gives the pixel of a time,
/// which is `None` beyond the chart, and labels may reach from pixel to pixel of `room`.
/// Returns the height that it has taken.
pub(crate) fn draw(
    svg: &mut Svg,
    (instance, schedule): (&Instance, &Schedule),
    top: f64,
    room: [f64; 2],
    start: Time,
    x: impl Fn(Time) -> Option<f64>,
) -> f64 {
    let (ends, lateness) =
        (Vec::from_iter(schedule.job_ends()), Vec::from_iter(schedule.lateness(instance)));
    let mut lanes = vec![Vec::<[f64; 2]>::new(); MOST_LANES];
    for position in schedule.worst_first(instance) {
        let (job, late) =
            (&instance.jobs()[position], lateness[position].filter(|&late| late > Time::ZERO));
        let Some((due, from)) = job.due().and_then(|due| Some((due, x(due)?))) else { continue };
        let to = late.and_then(|_| x(ends[position])).unwrap_or(from);
        let verdict = late
            .map(|late| format!(", {} late", instance.display_length(late)))
            .unwrap_or_default();
        let label = format!("{}{verdict}", job.name());
        let needs = width(&label, FONT - 1.0) + SIZE;
        let (at, anchor, span) = match (to + needs <= room[1], from - needs >= room[0]) {
            (true, _) => (to + SIZE * 0.8, Some(Anchor::Start), [from - SIZE, to + needs]),
            (_, true) => (from - SIZE * 0.8, Some(Anchor::End), [from - needs, to + SIZE]),
            _ => (from, None, [from - SIZE, to + SIZE]),
        };
        let Some(lane) = lanes
            .iter()
            .position(|taken| taken.iter().all(|other| other[1] < span[0] || span[1] < other[0]))
        else {
            continue;
        };
        lanes[lane].push(span);
        let y = top + LINE * (lane as f64 + 0.5);
        svg.with_details(
            &[label.clone(), format!("due {}", instance.display_instant(due))],
            |svg| {
                late.inspect(|_| Mark::Late.draw(svg, [from, y, to - from, 0.0]));
                if due >= start {
                    Mark::Due(position).draw(svg, [from, y, 0.0, 0.0]);
                }
                let colour = late.map_or("#555", |_| Mark::Late.fill());
                anchor.inspect(|&anchor| {
                    svg.text(
                        [at, y],
                        anchor,
                        &label,
                        format_args!(r#"font-size="11" fill="{colour}""#),
                    )
                });
            },
        );
    }
    lanes.iter().filter(|lane| !lane.is_empty()).count() as f64 * LINE
}
