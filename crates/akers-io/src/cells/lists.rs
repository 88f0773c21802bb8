//! Names, and lists of them, in one cell.
//!
//! A name that a cell would not keep as it is, such as one that ends in a space, stands in quotes as in JSON.

use std::borrow::Cow;

/// A text without what cannot be seen around it, and with plain spaces.
pub(crate) fn cleaned(text: &str) -> Cow<'_, str> {
    let text =
        text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
    if text.contains(['\u{a0}', '\u{202f}']) {
        text.replace(['\u{a0}', '\u{202f}'], " ").into()
    } else {
        text.into()
    }
}

pub(crate) fn quoted(name: &str) -> String {
    let is_kept = cleaned(name) == name
        && !name.is_empty()
        && !name.starts_with('"')
        && !name.contains(char::is_control);
    if is_kept { name.into() } else { in_quotes(name) }
}

pub(crate) fn in_quotes(name: &str) -> String {
    serde_json::Value::from(name)
        .to_string()
        .replace('\u{a0}', "\\u00a0")
        .replace('\u{202f}', "\\u202f")
}

pub(crate) fn unquoted(text: &str) -> String {
    text.starts_with('"')
        .then(|| serde_json::from_str(text).ok())
        .flatten()
        .unwrap_or_else(|| text.into())
}

/// A name as one of a list.
pub(crate) fn item(name: &str) -> String {
    let is_plain = !name.contains([',', ';', '"', '×', '*']) && counted(name).1.is_none();
    if is_plain { quoted(name) } else { in_quotes(name) }
}

/// The parts between commas and semicolons, each still in any quotes.
pub(crate) fn items(text: &str) -> impl Iterator<Item = &str> {
    let (mut in_quotes, mut is_escaped) = (false, false);
    let parts = text.split(move |c| {
        in_quotes ^= c == '"' && !is_escaped;
        is_escaped = in_quotes && c == '\\' && !is_escaped;
        !in_quotes && ",;".contains(c)
    });
    parts.map(str::trim).filter(|part| !part.is_empty())
}

/// The name and the number in `2 × Painters` or `Painters x 2`.
pub(crate) fn counted(item: &str) -> (&str, Option<u32>) {
    let forms = ["×", "*", " x "].into_iter().flat_map(|times| {
        let after = item.rsplit_once(times).map(|(name, units)| (units, name));
        item.split_once(times).into_iter().chain(after)
    });
    let mut numbered =
        forms.filter_map(|(units, name)| Some((name.trim(), Some(units.trim().parse().ok()?))));
    numbered.next().unwrap_or((item, None))
}

/// The items of a text such as `M1, M2` or `['M1', 'M2']`.
pub(crate) fn list(text: &str, marks: &[char]) -> Vec<String> {
    let inner = [('[', ']'), ('{', '}'), ('(', ')')]
        .iter()
        .find_map(|&(open, close)| text.strip_prefix(open)?.strip_suffix(close));
    let (mut depth, mut in_quotes, mut is_escaped, mut at_start) = (0, false, false, true);
    let items = inner.unwrap_or(text).split(|c| {
        // Within a name, a quote may stand for inches.
        in_quotes = if c == '"' && !is_escaped { at_start } else { in_quotes };
        is_escaped = in_quotes && c == '\\' && !is_escaped;
        depth += if in_quotes { 0 } else { i32::from(c == '(') - i32::from(c == ')') };
        let is_mark = depth == 0 && !in_quotes && marks.contains(&c);
        at_start = is_mark || (at_start && c == ' ');
        is_mark
    });
    let bare = |item: &str| {
        serde_json::from_str(item).unwrap_or_else(|_| item.trim_matches(['\'', '"']).to_owned())
    };
    items.map(str::trim).map(bare).filter(|item| !item.is_empty()).collect()
}

/// The name and the number or length in `(Painters, 2)`.
pub(crate) fn pair(item: &str) -> Option<[String; 2]> {
    let parts: [String; 2] = list(item, &[',']).try_into().ok()?;
    (item.starts_with('(') && parts[1].starts_with(|c: char| c.is_ascii_digit())).then_some(parts)
}
