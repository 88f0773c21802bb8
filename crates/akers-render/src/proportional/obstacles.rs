//! The obstacles of a plane in proportion.

use std::collections::HashSet;
use std::fmt::Write;

use akers_network::{Network, Obstacle, Plane};

use super::{Entry, Frame};
use crate::marks::Mark;
use crate::plane::{MOST_CELLS, obstacle_met};
use crate::svg::{Px, Svg};

/// Of more than these, only those that the network meets are drawn.
const MOST_OBSTACLES: usize = 20_000;
/// And then only one in each square of so many pixels.
const SPOT: f64 = 4.0;

/// Returns their entries for the legend.
pub(super) fn draw(svg: &mut Svg, frame: &Frame<'_>, network: Option<&Network<'_>>) -> Vec<Entry> {
    let all = all(frame.plane);
    let note = match (&all, network) {
        (Some(_), _) => "",
        (None, Some(_)) => ", where the network meets it",
        (None, None) => return vec![(None, "the obstacles are too many to show".into())],
    };
    let cells = all.unwrap_or_else(|| {
        let mut spots = HashSet::new();
        let vertices = network.into_iter().flat_map(|network| network.graph().node_weights());
        let met = vertices.filter_map(obstacle_met);
        met.filter(|&cell| spots.insert(frame.corner(cell).map(|at| (at / SPOT) as u32))).collect()
    });
    let mut outlines = [String::new(), String::new()];
    for [x, y] in cells {
        let ([left, low], [right, high]) = (frame.corner([x, y]), frame.corner([x + 1, y + 1]));
        let outline =
            &mut outlines[usize::from(frame.plane.obstacle(x, y) != Some(Obstacle::Machine))];
        _ = write!(outline, "M{0} {1}H{2}V{3}H{0}z", Px(left), Px(low), Px(right), Px(high));
    }
    let kinds =
        [(Mark::MachineConflict, "same machine"), (Mark::Precedence, "barred by a precedence")];
    let drawn = kinds.into_iter().zip(outlines).filter(|(_, outline)| !outline.is_empty());
    drawn
        .map(|((mark, meaning), outline)| {
            svg.raw(format_args!(r#"<path fill="{}" d="{outline}"/>"#, mark.fill()));
            (Some(mark), format!("{meaning}{note}"))
        })
        .collect()
}

/// Their cells, unless they are too many to find or to draw.
fn all(plane: &Plane<'_>) -> Option<Vec<[usize; 2]>> {
    let [columns, rows] = plane.size();
    if columns.saturating_mul(rows) > MOST_CELLS {
        return None;
    }
    let cells = (0..columns).flat_map(|x| (0..rows).map(move |y| [x, y]));
    let blocked = cells.filter(|&[x, y]| plane.obstacle(x, y).is_some());
    Some(blocked.take(MOST_OBSTACLES + 1).collect::<Vec<_>>())
        .filter(|cells| cells.len() <= MOST_OBSTACLES)
}
