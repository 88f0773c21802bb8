//! What has changed for the floor, machine by machine.

use std::fmt::Write;

use akers_model::{Changes, Instance};

/// How many lines a terminal gets under each heading.
const MOST_ON_SCREEN: usize = 6;

pub(crate) fn account(instance: &Instance, changes: &Changes, is_on_screen: bool) -> String {
    let (mut text, most) = (String::new(), if is_on_screen { MOST_ON_SCREEN } else { usize::MAX });
    let counts = [
        (changes.machine().len(), "on another machine"),
        (changes.order().len(), "in another order"),
        (changes.removed(), "removed"),
    ];
    let counts = counts.iter().filter(|(count, _)| *count > 0);
    let counts = Vec::from_iter(counts.map(|(count, what)| format!("{count} {what}")));
    if !counts.is_empty() {
        _ = writeln!(text, "in all: {}", counts.join(", "));
    }
    for (index, (heading, lines)) in changes.account(instance).into_iter().enumerate() {
        _ = writeln!(text, "{}{heading}:", if index == 0 { "\n" } else { "" });
        lines.iter().take(most).for_each(|line| _ = writeln!(text, "  {line}"));
        if lines.len() > most {
            _ = writeln!(text, "  and {} more", lines.len() - most);
        }
    }
    text
}
