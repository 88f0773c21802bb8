//! Names, and lists of them, in one cell.
//!
//! A name that a cell would not keep as it is, such as one that ends in a space, stands in quotes as in JSON.

use super::sheet::cleaned;

pub(super) fn quoted(name: &str) -> String {
    let is_kept = cleaned(name) == name
        && !name.is_empty()
        && !name.starts_with('"')
        && !name.contains(char::is_control);
    if is_kept { name.into() } else { in_quotes(name) }
}

fn in_quotes(name: &str) -> String {
    serde_json::Value::from(name)
        .to_string()
        .replace('\u{a0}', "\\u00a0")
        .replace('\u{202f}', "\\u202f")
}

pub(super) fn unquoted(text: &str) -> String {
    text.starts_with('"')
        .then(|| serde_json::from_str(text).ok())
        .flatten()
        .unwrap_or_else(|| text.into())
}

/// A name as one of a list.
pub(super) fn item(name: &str) -> String {
    let is_plain = !name.contains([',', ';', '"', '×', '*']) && counted(name).1.is_none();
    if is_plain { quoted(name) } else { in_quotes(name) }
}

/// The parts between commas and semicolons, each still in any quotes.
pub(super) fn items(text: &str) -> impl Iterator<Item = &str> {
    let (mut in_quotes, mut is_escaped) = (false, false);
    let parts = text.split(move |c| {
        in_quotes ^= c == '"' && !is_escaped;
        is_escaped = in_quotes && c == '\\' && !is_escaped;
        !in_quotes && ",;".contains(c)
    });
    parts.map(str::trim).filter(|part| !part.is_empty())
}

/// The name and the number in `2 × Painters` or `Painters x 2`.
pub(super) fn counted(item: &str) -> (&str, Option<u32>) {
    let forms = ["×", "*", " x "].into_iter().flat_map(|times| {
        let after = item.rsplit_once(times).map(|(name, units)| (units, name));
        item.split_once(times).into_iter().chain(after)
    });
    let mut numbered =
        forms.filter_map(|(units, name)| Some((name.trim(), Some(units.trim().parse().ok()?))));
    numbered.next().unwrap_or((item, None))
}
