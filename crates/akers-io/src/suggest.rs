//! Helping with a name that is not quite right.

use unicode_normalization::UnicodeNormalization;

/// A name without its letter case, its spaces and the way its accents are encoded.
pub(crate) fn folded(name: &str) -> String {
    if name.is_ascii() {
        return name
            .chars()
            .filter(|c| !c.is_whitespace())
            .map(|c| c.to_ascii_lowercase())
            .collect();
    }
    let invisible = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\u{ad}');
    name.nfc().filter(|&c| !invisible(c)).flat_map(char::to_lowercase).collect()
}

/// Says that `name` is not among `known`, and offers the nearest of those.
pub(crate) fn unknown<'a>(
    what: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> String {
    let known: Vec<_> = known.into_iter().collect();
    let name: String = name.chars().take(200).collect();
    let key = folded(&name);
    let distance = |other: &str| {
        strsim::damerau_levenshtein(&key, &folded(other).chars().take(200).collect::<String>())
    };
    let Some((distance, nearest)) =
        known.iter().map(|&other| (distance(other), other)).min_by_key(|&(distance, _)| distance)
    else {
        return format!("unknown {what} \"{name}\"; none is defined");
    };
    if distance == 0 {
        format!(
            "unknown {what} \"{name}\"; it differs from \"{nearest}\" only in letter case, spacing or the encoding of an accent"
        )
    } else if distance <= key.chars().count().div_ceil(2) {
        format!("unknown {what} \"{name}\"; did you mean \"{nearest}\"?")
    } else if known.len() <= 12 {
        format!("unknown {what} \"{name}\"; the nearest is \"{nearest}\", of {}", known.join(", "))
    } else {
        format!("unknown {what} \"{name}\"; the nearest is \"{nearest}\"")
    }
}
