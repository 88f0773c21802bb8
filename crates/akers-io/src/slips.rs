//! RON as other programs write it, and as people mistype it.
//!
//! A text is only ever mended by overwriting some bytes, so each place in it stays where it was.

use std::ops::Range;

use crate::error::Fault;
use crate::tokens::Tokens;

pub(crate) fn is_word(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && token.chars().all(|c| c.is_alphanumeric() || c == '_')
}

fn is_semi_resumable(word: &str) -> bool {
    word.replace(['_', '-'], "").eq_ignore_ascii_case("semiresumable")
}

/// `text` with spaces in these places. `None` if there is none.
fn blanked(text: &str, places: impl Iterator<Item = Range<usize>>) -> Option<String> {
    places.fold(None, |mended: Option<String>, place| {
        let mut mended = mended.unwrap_or_else(|| text.into());
        mended.replace_range(place.clone(), &" ".repeat(place.len()));
        Some(mended)
    })
}

/// The `ron` crate may write `0.2f32`. That means 0.2, and not the `f32` that is nearest to it.
pub(crate) fn without_f32(text: &str) -> Option<String> {
    let suffix = |(offset, token): (usize, &str)| {
        let number = token
            .strip_suffix("f32")
            .filter(|number| number.replace('_', "").parse::<f64>().is_ok())?;
        Some(offset + number.len()..offset + token.len())
    };
    text.contains("f32").then(|| blanked(text, Tokens::new(text).filter_map(suffix)))?
}

/// A program writes its own names for the structs, such as `Shop(…)` and `Order(…)`.
pub(crate) fn without_struct_names(text: &str) -> Option<String> {
    let mut near = [(0, ""); 6];
    let names = Tokens::new(text).filter_map(|token| {
        near.rotate_left(1);
        near[5] = token;
        let [(_, field), _, (offset, name), (_, bracket), (_, first), (_, second)] = near;
        let is_struct = bracket == "(" && (second == ":" || first.ends_with('"'));
        let is_choice = name == "Some"
            || ["interruption", "objective", "unit"].contains(&field)
            || is_semi_resumable(name);
        (is_word(name) && is_struct && !is_choice).then_some(offset..offset + name.len())
    });
    blanked(text, names)
}

/// A season's last day is a text, which a bare `inf` is not. It means what leaving it out does.
pub(crate) fn without_endless_seasons(text: &str) -> Option<String> {
    let mut near = [(0, ""); 4];
    let fields = Tokens::new(text).filter_map(|token| {
        near.rotate_left(1);
        near[3] = token;
        let [(start, "until"), (_, ":"), (_, "inf"), (end, after)] = near else { return None };
        Some(start..end + usize::from(after == ","))
            .filter(|place| !text[place.clone()].contains('\n'))
    });
    blanked(text, fields)
}

/// The token at `offset`, with the three before it and the three after it.
fn around(text: &str, offset: usize) -> [(usize, &str); 7] {
    let mut near = [(0, ""); 7];
    for token in Tokens::new(text).chain([(usize::MAX, ""); 4]) {
        if near[4].0 > offset {
            break;
        }
        near.rotate_left(1);
        near[6] = token;
    }
    near
}

/// What the writer most likely did. `retry` gives the fault of a mended text.
pub(crate) fn cause(
    text: &str,
    fault: &Fault,
    retry: impl Fn(&str) -> Option<Fault>,
) -> Option<Fault> {
    let near = around(text, fault.offset);
    let words = near.map(|(_, token)| token);
    let is_value =
        |token: &str| token.starts_with(|c: char| c.is_ascii_digit() || "\"-.".contains(c));
    let at = |index: usize, cause: String| Some(Fault::syntax(near[index].0, cause));
    // At the top of a file, the parser takes it for the start of an attribute.
    let lead = text.trim_start();
    let first = (lead.starts_with('#') && !lead.starts_with("#!")).then(|| text.len() - lead.len());
    if let Some(offset) =
        first.or((2..=3).find(|&index| words[index] == "#").map(|index| near[index].0))
    {
        return Some(Fault::syntax(offset, "a comment starts with //, and not with #"));
    }
    for index in 1..=4 {
        let (word, next) = (words[index], &words[index + 1..]);
        let joined = word.replace('-', "_");
        if word != joined && is_word(&joined) && next[0] == ":" {
            let (start, end) = (near[index].0, near[index].0 + word.len());
            let unknown = retry(&[&text[..start], &joined, &text[end..]].concat())
                .filter(|other| other.offset == start);
            let hyphen = || format!("the name of a field has no hyphen; write {joined}");
            return at(
                index,
                unknown.map_or_else(hyphen, |other| other.cause.replacen(&joined, word, 1)),
            );
        }
    }
    if let Some(index) = (0..4).find(|&index| {
        is_semi_resumable(words[index]) && words[index + 1] == "(" && words[index + 3] == ":"
    }) {
        return at(
            index + 2,
            "the share of work to redo has no name; write it as in SemiResumable(0.5)".into(),
        );
    }
    if let Some(index) = (2..=4)
        .find(|&index| words[index + 1] == ":" && is_word(words[index]) && words[index - 1] == ",")
        && is_first_without_name(text, near[index].0)
    {
        let cause =
            "name every field, as in (machine: \"Saw\", duration: 5), or none, as in (\"Saw\", 5)";
        return at(index, cause.into());
    }
    if words[2] == "("
        && is_value(words[3])
        && fault.cause.starts_with("expected a name without quotes")
    {
        let cause = "these fields need their names, as a hole has them in (start: 1, end: 3) or (start: 1, duration: 2)";
        return at(3, cause.into());
    }
    let found = fault
        .cause
        .strip_suffix("found nothing")
        .filter(|_| is_word(words[3]) && words[3] != "None")?;
    at(
        3,
        format!(
            "{found}found the word {}; write a number in digits, and a text in double quotes",
            words[3]
        ),
    )
}

/// Whether the bracket around `offset` begins with a value, and not with the name of a field.
fn is_first_without_name(text: &str, offset: usize) -> bool {
    let (mut open, mut tokens) = (Vec::new(), Tokens::new(text));
    while let Some((_, token)) = tokens.next().filter(|&(start, _)| start < offset) {
        match token {
            "(" | "[" | "{" => open.push(
                token == "(" && tokens.clone().nth(1).is_some_and(|(_, second)| second == ","),
            ),
            ")" | "]" | "}" => _ = open.pop(),
            _ => {}
        }
    }
    open.last() == Some(&true)
}

/// A sum or a product, such as `2*60` or `8 + 1`, at the place of a fault.
pub(crate) fn arithmetic(text: &str, fault: &Fault) -> Option<Fault> {
    let is_part = |c: char| c.is_ascii_digit() || ". *+/".contains(c);
    let (before, after) = text.split_at_checked(fault.offset)?;
    let start = before.trim_end_matches(is_part).len();
    let written = &text[start..text.len() - after.trim_start_matches(is_part).len()];
    let (sum, lead) = (written.trim(), written.len() - written.trim_start().len());
    let numbers: Vec<f64> =
        sum.split(['*', '+', '/']).map(|part| part.trim().parse().ok()).collect::<Option<_>>()?;
    let result = match (&numbers[..], sum.chars().find(|c| "*+/".contains(*c))?) {
        // Any longer row of slashes is more likely a date.
        ([_, _, _, ..], '/') => return None,
        ([a, b], '*') => (a * b).to_string(),
        ([a, b], '+') => (a + b).to_string(),
        ([a, b], _) => (a / b).to_string(),
        _ => "its result".into(),
    };
    Some(Fault::syntax(
        start + lead,
        format!("a file does no arithmetic; in place of {sum} write {result}"),
    ))
}
