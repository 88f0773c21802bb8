//! Time against size, on logarithmic axes.

use std::fmt::Write;

const COLOURS: [&str; 4] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7"];
const TIMES: [&str; 8] = ["10 µs", "100 µs", "1 ms", "10 ms", "100 ms", "1 s", "10 s", "100 s"];

/// Each curve is a name with points `(operations, seconds)`.
pub(super) fn log_log(curves: &[(&str, Vec<(f64, f64)>)]) -> String {
    let x = |operations: f64| 70.0 + (operations.log10() - 2.0) * 160.0;
    let y = |seconds: f64| 320.0 - (seconds.log10() + 5.0) * 40.0;
    let mut svg = String::from(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="600" height="370" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#222">"##,
    );
    svg += r##"<rect width="100%" height="100%" fill="#fff"/><text x="70" y="22" font-weight="bold">Time to a proved optimum for two jobs</text>"##;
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
