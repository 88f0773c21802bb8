//! The plots in the docs.

use std::fmt::Write;

const COLOURS: [&str; 4] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7"];
const TIMES: [&str; 8] = ["10 µs", "100 µs", "1 ms", "10 ms", "100 ms", "1 s", "10 s", "100 s"];
const PANEL_WIDTH: usize = 440;
/// The value axis reaches to this many percent above the best value, with a line at each so many.
const PERCENT: (usize, usize) = (20, 5);

fn blank(width: usize) -> String {
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="370" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#222"><rect width="100%" height="100%" fill="#fff"/>"##
    )
}

pub(super) struct Panel {
    pub(super) title: String,
    /// Each a name with points `(seconds, value)`.
    pub(super) curves: Vec<(&'static str, Vec<(f64, f64)>)>,
}

/// Steps from 1 ms to 30 s, above the best value in each panel.
pub(super) fn against_time(panels: &[Panel]) -> String {
    let mut svg = blank(PANEL_WIDTH * panels.len());
    let x = |seconds: f64| 60.0 + (seconds.clamp(1e-3, 30.0).log10() + 3.0) * 80.0;
    let y = |percent: f64| 310.0 - percent * 250.0 / PERCENT.0 as f64;
    for (index, Panel { title, curves }) in panels.iter().enumerate() {
        let values = curves.iter().flat_map(|(_, points)| points).map(|&(_, value)| value);
        let (best, right) = (values.fold(f64::INFINITY, f64::min), x(30.0));
        _ = writeln!(
            svg,
            r#"<g transform="translate({})"><text x="60" y="22" font-weight="bold">{title}</text><text x="240" y="360" text-anchor="middle">makespan above {best}, against time</text>"#,
            index * PANEL_WIDTH
        );
        for percent in (0..=PERCENT.0).step_by(PERCENT.1) {
            let y = y(percent as f64);
            _ = writeln!(
                svg,
                r##"<path d="M60 {y:.0}H{right:.0}" stroke="#ddd"/><text x="52" y="{:.0}" text-anchor="end">{percent}%</text>"##,
                y + 4.0
            );
        }
        for (power, label) in (-3..).zip(&TIMES[2..7]) {
            let x = x(10_f64.powi(power));
            _ = writeln!(
                svg,
                r##"<path d="M{x:.0} 60V316" stroke="#ddd"/><text x="{x:.0}" y="334" text-anchor="middle">{label}</text>"##
            );
        }
        for (((name, points), colour), key) in curves.iter().zip(COLOURS).zip([60, 150, 250]) {
            let percents =
                points.iter().map(|&(seconds, value)| (seconds, (value / best - 1.0) * 100.0));
            let mut path = String::new();
            for (seconds, percent) in percents.filter(|&(_, percent)| percent <= PERCENT.0 as f64) {
                let (start, between) = if path.is_empty() { ('M', ',') } else { ('H', 'V') };
                _ = write!(path, "{start}{:.1}{between}{:.1}", x(seconds), y(percent));
            }
            path.extend((!path.is_empty()).then(|| format!("H{right:.0}")));
            _ = writeln!(
                svg,
                r#"<path d="{path}M{key} 40h20" fill="none" stroke="{colour}" stroke-width="2.5"/><text x="{}" y="44">{name}</text>"#,
                key + 26
            );
        }
        svg += "</g>\n";
    }
    svg + "</svg>\n"
}

/// Time against size, on logarithmic axes. Each curve is a name with points `(operations, seconds)`.
pub(super) fn log_log(curves: &[(&str, Vec<(f64, f64)>)]) -> String {
    let x = |operations: f64| 70.0 + (operations.log10() - 2.0) * 160.0;
    let y = |seconds: f64| 320.0 - (seconds.log10() + 5.0) * 40.0;
    let mut svg = blank(600);
    svg +=
        r##"<text x="70" y="22" font-weight="bold">Time to a proved optimum for two jobs</text>"##;
    svg += "<text x=\"310\" y=\"360\" text-anchor=\"middle\">operations a job</text>\n";
    for (power, label) in (-5..).zip(TIMES) {
        let y = y(10_f64.powi(power));
        _ = writeln!(
            svg,
            r##"<path d="M70 {y:.0}H550" stroke="#ddd"/><text x="62" y="{:.0}" text-anchor="end">{label}</text>"##,
            y + 4.0
        );
    }
    for (power, label) in (2..).zip(["100", "1,000", "10,000", "100,000"]) {
        let x = x(10_f64.powi(power));
        _ = writeln!(
            svg,
            r##"<path d="M{x:.0} 40V320" stroke="#ddd"/><text x="{x:.0}" y="338" text-anchor="middle">{label}</text>"##
        );
    }
    for (((name, points), colour), key) in curves.iter().zip(COLOURS).zip([60, 77, 94, 111]) {
        let points: Vec<_> = points
            .iter()
            .map(|&(operations, seconds)| format!("{:.1},{:.1}", x(operations), y(seconds)))
            .collect();
        _ = writeln!(
            svg,
            r#"<path d="M{} M80 {key}h20" fill="none" stroke="{colour}" stroke-width="2.5"/><text x="106" y="{}">{name}</text>"#,
            points.join(" "),
            key + 4
        );
    }
    svg + "</svg>\n"
}
