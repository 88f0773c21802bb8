//! From shifts to holes.
//!
//! Time is cut wherever a shift begins or ceases to apply. Between two cuts the gaps repeat, so a
//! long stretch is one series, and only a short one is listed.

use crate::CalendarBuilder;
use crate::fraction::common_multiple;
use crate::series::Series;
use crate::shift::Pattern;
use crate::wall::{DAY, FOR_EVER, Span, WallGaps};

const LONGEST_LISTED: i64 = 400 * DAY;

/// What a pattern says of its hours. Each beats those before it.
#[derive(Clone, Copy)]
pub(crate) enum Layer {
    Repeating,
    Closed,
    Dated,
}

/// Patterns that apply throughout some time.
struct Stretch {
    patterns: Vec<(Layer, Pattern)>,
    /// Whether the hours that none of them covers are open.
    is_open: bool,
}

/// Adds the holes that `patterns` leave. From `closed_from` on, only their hours are open.
pub(crate) fn add_holes(
    calendar: &mut CalendarBuilder,
    mut patterns: Vec<(Layer, Pattern)>,
    closed_from: i64,
    wall: &WallGaps,
) {
    let windows = patterns.iter().flat_map(|(_, pattern)| <[i64; 2]>::from(pattern.window));
    let mut cuts: Vec<_> = windows.chain([closed_from, FOR_EVER]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    patterns.sort_by_key(|(_, pattern)| -pattern.window.0);
    let mut stretch = Stretch { patterns: Vec::new(), is_open: true };
    for (&from, &to) in cuts.iter().zip(&cuts[1..]) {
        stretch.patterns.retain(|(_, pattern)| pattern.window.1 > from);
        stretch
            .patterns
            .extend(std::iter::from_fn(|| patterns.pop_if(|(_, next)| next.window.0 <= from)));
        stretch.is_open = from < closed_from;
        let listed = stretch.split((from, to), wall, &mut calendar.series);
        calendar.gaps.extend(listed.into_iter().filter_map(|gap| wall.hole(gap)));
    }
}

impl Stretch {
    /// The gaps to list. Those that repeat often enough go to `series`.
    fn split(&self, (from, to): Span, wall: &WallGaps, series: &mut Vec<Series>) -> Vec<Span> {
        let periods = self.patterns.iter().map(|(_, pattern)| pattern.period as u128);
        let period =
            periods.fold(DAY as u128, |all, one| common_multiple(all, one).unwrap_or(all)) as i64;
        if to - from <= LONGEST_LISTED.max(2 * period) {
            return self.gaps((from, to));
        }
        // A period starts in open time, so that it cuts no gap in two.
        let first = match self.gaps((from, from + period)).first() {
            None => return Vec::new(),
            Some(&gap) if gap == (from, from + period) => return vec![(from, to)],
            Some(&(start, end)) => {
                if start == from {
                    end
                } else {
                    from
                }
            }
        };
        let (round, periods) =
            ((first, first + period), (to < FOR_EVER).then(|| (to - first) / period));
        series.push(Series::Wall(wall.repeating(&self.gaps(round), round, periods)));
        let rest = periods.map(|periods| self.gaps((first + periods * period, to)));
        rest.into_iter().flatten().chain([(from, first)]).collect()
    }

    fn gaps(&self, span @ (mut now, to): Span) -> Vec<Span> {
        let edges = self.patterns.iter().flat_map(|&(layer, pattern)| {
            pattern
                .within(span)
                .flat_map(move |(from, to)| [(from, layer as usize, 1), (to, layer as usize, -1)])
        });
        let mut edges: Vec<_> = edges.chain([(to, 0, 0)]).collect();
        edges.sort_unstable();
        let (mut covers, mut gaps) = ([0; 3], Vec::<Span>::new());
        for (edge, layer, change) in edges {
            let [repeating, closed, dated] = covers.map(|count| count > 0);
            if edge > now && !(dated || (!closed && (repeating || self.is_open))) {
                let start = gaps.pop_if(|last| last.1 == now).map_or(now, |last| last.0);
                gaps.push((start, edge));
            }
            (now, covers[layer]) = (edge, covers[layer] + change);
        }
        gaps
    }
}
