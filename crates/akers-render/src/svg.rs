//! Writing SVG elements.

use std::fmt::{self, Display, Write};

use crate::words::{escaped, wrapped};

pub(crate) const FONT: f64 = 12.0;
pub(crate) const LINE: f64 = 15.0;
pub(crate) const MARGIN: f64 = 16.0;
pub(crate) const INK: &str = "#222";
pub(crate) const FAINT: &str = "#ddd";

/// A coordinate, to a hundredth of a pixel.
pub(crate) struct Px(pub(crate) f64);

impl Display for Px {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", (self.0 * 100.0).round() / 100.0 + 0.0)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

/// The body of a picture. `style` arguments are attributes, and never come from an instance.
#[derive(Default)]
pub(crate) struct Svg(String);

impl Svg {
    pub(crate) fn raw(&mut self, element: impl Display) {
        _ = writeln!(self.0, "{element}");
    }

    pub(crate) fn rect(&mut self, [x, y, width, height]: [f64; 4], style: impl Display) {
        self.raw(format_args!(
            r#"<rect x="{}" y="{}" width="{}" height="{}" {style}/>"#,
            Px(x),
            Px(y),
            Px(width),
            Px(height)
        ));
    }

    pub(crate) fn line(
        &mut self,
        [x1, y1]: [f64; 2],
        [x2, y2]: [f64; 2],
        stroke: &str,
        width: f64,
    ) {
        self.raw(format_args!(
            r#"<path d="M{} {}L{} {}" stroke="{stroke}" stroke-width="{width}"/>"#,
            Px(x1),
            Px(y1),
            Px(x2),
            Px(y2)
        ));
    }

    pub(crate) fn circle(&mut self, [x, y]: [f64; 2], radius: f64, style: impl Display) {
        self.raw(format_args!(
            r#"<circle cx="{}" cy="{}" r="{}" {style}/>"#,
            Px(x),
            Px(y),
            Px(radius)
        ));
    }

    /// Text whose middle is at height `y`.
    pub(crate) fn text(
        &mut self,
        [x, y]: [f64; 2],
        anchor: Anchor,
        text: &str,
        style: impl Display,
    ) {
        let anchor = ["", r#" text-anchor="middle""#, r#" text-anchor="end""#][anchor as usize];
        let style = style.to_string();
        let gap = if style.is_empty() { "" } else { " " };
        self.raw(format_args!(
            r#"<text x="{}" y="{}"{anchor}{gap}{style}>{}</text>"#,
            Px(x),
            Px(y + 4.0),
            escaped(text)
        ));
    }

    /// Lines of text centred on height `y`.
    pub(crate) fn lines(&mut self, [x, y]: [f64; 2], anchor: Anchor, lines: &[String]) {
        for (index, line) in lines.iter().enumerate() {
            self.text(
                [x, y + (index as f64 - (lines.len() - 1) as f64 / 2.0) * LINE],
                anchor,
                line,
                "",
            );
        }
    }

    /// Groups what `draw` draws, with lines of detail that show on hover.
    pub(crate) fn with_details(&mut self, details: &[String], draw: impl FnOnce(&mut Self)) {
        let details: Vec<_> = details.iter().map(|line| escaped(line)).collect();
        self.raw(format_args!("<g><title>{}</title>", details.join("&#10;")));
        draw(self);
        self.raw("</g>");
    }

    /// Writes the title and a line under it, and returns the height at which they end.
    pub(crate) fn heading(&mut self, title: &str, subtitle: &str, width: f64) -> f64 {
        let mut y = MARGIN;
        // Bold letters are about an eighth wider.
        for line in wrapped(title, 18.0, width - 2.0 * MARGIN) {
            self.text(
                [MARGIN, y + 9.0],
                Anchor::Start,
                &line,
                r#"font-size="16" font-weight="bold""#,
            );
            y += 21.0;
        }
        for line in wrapped(subtitle, FONT, width - 2.0 * MARGIN) {
            self.text([MARGIN, y + 8.0], Anchor::Start, &line, r##"fill="#555""##);
            y += LINE;
        }
        y + 12.0
    }

    pub(crate) fn finish(self, label: &str, width: f64, height: f64) -> String {
        let (width, height, label) = (width.ceil(), height.ceil(), escaped(label));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"Helvetica, Arial, sans-serif\" font-size=\"{FONT}\" fill=\"{INK}\" role=\"img\" aria-label=\"{label}\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            self.0
        )
    }
}
