//! The key under a picture.

use crate::marks::Mark;
use crate::svg::{Anchor, FONT, LINE, MARGIN, Svg};
use crate::words::{widest, wrapped};

const SWATCH: [f64; 2] = [22.0, 14.0];

/// Lets the entries flow from height `top` across `width`, and returns the height at which they end.
pub(crate) fn draw(svg: &mut Svg, entries: &[(Option<Mark>, String)], top: f64, width: f64) -> f64 {
    // On a chart that scrolls, the key stays within the first screen.
    let right = width.min(1200.0) - MARGIN;
    let (mut x, mut y, mut row_height) = (MARGIN, top, 0.0_f64);
    for (mark, label) in entries {
        let lines = wrapped(label, FONT, right - MARGIN - SWATCH[0] - 6.0);
        let (needs, height) = (SWATCH[0] + 6.0 + widest(&lines, FONT), lines.len() as f64 * LINE);
        if x > MARGIN && x + needs > right {
            (x, y, row_height) = (MARGIN, y + row_height + 6.0, 0.0);
        }
        let swatch = [x, y, SWATCH[0], SWATCH[1]];
        if *mark == Some(Mark::Redone) {
            svg.rect(swatch, r##"fill="#666""##);
        }
        mark.inspect(|mark| mark.draw(svg, swatch));
        svg.lines([x + SWATCH[0] + 6.0, y + height / 2.0], Anchor::Start, &lines);
        x += needs + 14.0;
        row_height = row_height.max(height);
    }
    y + row_height
}
