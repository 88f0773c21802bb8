//! Text in pictures: escaping, measuring and wrapping.

use akers_model::{Instance, Objective, Schedule, Time, printable};
use unicode_width::UnicodeWidthChar;

/// A value of the instance's objective for people: with a clock, a length such as `9h 30m`.
pub fn display_value(instance: &Instance, value: Time) -> String {
    if instance.objective() == Objective::TardyJobs {
        value.to_string()
    } else {
        instance.display_length(value).to_string()
    }
}

pub(crate) fn subtitle(instance: &Instance, schedule: &Schedule) -> String {
    let value = format!(
        "{} {}{}",
        instance.objective(),
        display_value(instance, schedule.value(instance)),
        schedule.display_tie_breaks(instance)
    );
    match instance.clock() {
        Some(clock) => {
            let zone = clock
                .origin()
                .time_zone()
                .iana_name()
                .map_or_else(|| clock.origin().strftime("%:z").to_string(), str::to_owned);
            format!("{value}, all done {} ({zone})", instance.display_instant(schedule.makespan()))
        }
        None => value,
    }
}

/// Text that is inert in XML and HTML, in content and in attributes.
pub(crate) fn escaped(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    printable(text).chars().fold(String::with_capacity(text.len()), |mut inert, c| {
        match entities.iter().find(|(special, _)| *special == c) {
            Some((_, entity)) => inert.push_str(entity),
            None => inert.push(c),
        }
        inert
    })
}

/// A width that the text stays within in any common sans-serif font of this size.
pub(crate) fn width(text: &str, size: f64) -> f64 {
    let in_ems = |c: char| match (c, c.width()) {
        (_, Some(0)) => 0.0,
        (_, Some(2)) => 1.25,
        (
            'i' | 'j' | 'l' | 'f' | 't' | 'r' | 'I' | 'J' | ' ' | '.' | ',' | ':' | '-' | '(' | ')'
            | '\'',
            _,
        ) => 0.41,
        ('m' | 'w' | 'W' | '@' | '%', _) => 1.0,
        ('a'..='z' | '0'..='9' | 'à'..='ÿ', _) => 0.64,
        (..='\u{24f}', _) => 0.86,
        _ => 1.0,
    };
    printable(text).chars().map(in_ems).sum::<f64>() * size
}

/// Breaks text into lines no wider than `limit`, at spaces where it can. Past eight lines it is cut.
pub(crate) fn wrapped(text: &str, size: f64, limit: f64) -> Vec<String> {
    const MOST_LINES: usize = 8;
    let (mut lines, mut line, mut used) = (Vec::new(), String::new(), 0.0);
    for c in printable(text).chars() {
        let advance = width(c.encode_utf8(&mut [0; 4]), size);
        if used + advance > limit && !line.is_empty() {
            if lines.len() + 1 == MOST_LINES {
                line.pop();
                line.push('…');
                break;
            }
            let rest = line.split_off(line.rfind(' ').map_or(line.len(), |space| space + 1));
            lines.push(std::mem::replace(&mut line, rest).trim_end().to_owned());
            used = width(&line, size);
        }
        line.push(c);
        used += advance;
    }
    lines.push(line);
    lines
}

pub(crate) fn widest(lines: &[String], size: f64) -> f64 {
    lines.iter().map(|line| width(line, size)).fold(0.0, f64::max)
}
