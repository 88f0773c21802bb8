//! Parsing RON and JSON, and turning their parsers' complaints into causes.

use std::fmt::Write;

use akers_model::printable;
use ron::extensions::Extensions;
use serde::de::DeserializeOwned;

use crate::error::Fault;
use crate::locate::{self, Step};
use crate::tokens::Tokens;
use crate::{ReadErrorKind, slips, suggest};

/// The newest format of instances and schedules that this release reads.
pub(crate) const VERSION: u32 = 1;

pub(crate) const MAX_NESTING: usize = 32;

pub(crate) const DECIMAL_COMMA: &str =
    "a comma in a number could be a decimal or a thousands separator; write 2.5 or 2500";

const NEEDS_ALPHA: &str = "SemiResumable needs the share of work to redo, as in SemiResumable(0.5), or in JSON {\"SemiResumable\": 0.5}";

/// How serde and ron start the name of a kind of value, and how people do.
const SERDES_WORDS: [(&str, &str); 15] = [
    ("sequence", "a list"),
    ("array of length", "a list of"),
    ("map", "named fields"),
    ("string ", "the text "),
    ("string", "a text in quotes"),
    ("boolean ", "the word "),
    ("boolean", "true or false"),
    ("integer", "the number"),
    ("signed integer", "the number"),
    ("unsigned integer", "the number"),
    ("floating point number", "the number"),
    ("floating point", "the number"),
    ("f64", "a number"),
    ("unit value", "nothing"),
    ("unit", "nothing"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    Ron,
    Json,
}

impl Syntax {
    /// The syntax that the first tokens belong to.
    pub(crate) fn of(text: &str) -> Option<Self> {
        let mut tokens = Tokens::new(text).map(|(_, token)| token);
        match (tokens.next()?, tokens.next()) {
            ("{" | "[", _) => Some(Self::Json),
            ("(", _) | ("Instance" | "instance" | "r#Instance", Some("(")) => Some(Self::Ron),
            // A program's own name for the struct. Prose has a space before its bracket.
            (name, Some("(")) => {
                let has_field =
                    tokens.next().is_some_and(slips::is_word) && tokens.next() == Some(":");
                (slips::is_word(name) && has_field && text.contains(&format!("{name}(")))
                    .then_some(Self::Ron)
            }
            _ => None,
        }
    }

    pub(crate) fn parse<T: DeserializeOwned>(self, text: &str) -> Result<T, Fault> {
        let parsed = match self {
            Self::Ron => parse_ron(text),
            Self::Json => serde_json::from_str(text).map_err(|error| json_fault(text, &error)),
        };
        parsed.map_err(|fault| deeper_cause(text, &fault).unwrap_or(fault))
    }
}

fn parse_ron<T: DeserializeOwned>(text: &str) -> Result<T, Fault> {
    let parse = |text: &str| ron_options().from_str(text).map_err(|error| ron_fault(text, error));
    let exact = slips::without_f32(text);
    let text = exact.as_deref().unwrap_or(text);
    let fault = match parse(text) {
        Err(fault) => fault,
        parsed => return parsed,
    };
    let bare = slips::without_struct_names(text);
    let bare = slips::without_endless_seasons(bare.as_deref().unwrap_or(text)).or(bare);
    let (text, parsed) = bare.as_deref().map_or((text, Err(fault)), |bare| (bare, parse(bare)));
    parsed
        .map_err(|fault| slips::cause(text, &fault, |mended| parse(mended).err()).unwrap_or(fault))
}

pub(crate) fn ron_options() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

/// Ends JSON text with a line end, and escapes the control characters that JSON allows raw.
pub(crate) fn inert_json(mut bytes: Vec<u8>) -> String {
    bytes.push(b'\n');
    let text = String::from_utf8(bytes).unwrap_or_default();
    if text.is_ascii() && !text.contains('\u{7f}') {
        return text;
    }
    text.chars().fold(String::with_capacity(text.len()), |mut inert, c| {
        if c < '\u{7f}' || printable(c.encode_utf8(&mut [0; 4])).len() == c.len_utf8() {
            inert.push(c);
        } else {
            _ = write!(inert, "\\u{:04x}", u32::from(c));
        }
        inert
    })
}

pub(crate) fn check_version(text: &str, version: Option<u32>) -> Result<(), Fault> {
    let Some(version) = version.filter(|&version| version != VERSION) else { return Ok(()) };
    let cause = format!(
        "the file is in format version {version}, and this release of Akers reads version {VERSION}"
    );
    Err(Fault {
        kind: ReadErrorKind::Version,
        offset: locate::offset_of(text, &[Step::Field("version")]),
        cause,
    })
}

fn line_start(text: &str, line: usize) -> usize {
    text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum()
}

/// The start of the last token that starts before `offset`.
fn token_before(text: &str, offset: usize) -> usize {
    Tokens::new(text)
        .map(|(start, _)| start)
        .take_while(|&start| start < offset)
        .last()
        .unwrap_or(0)
}

fn ron_fault(text: &str, error: ron::error::SpannedError) -> Fault {
    use ron::Error;
    let line = line_start(text, error.span.end.line);
    let end = line
        + text[line..]
            .chars()
            .take(error.span.end.col.saturating_sub(1))
            .map(char::len_utf8)
            .sum::<usize>();
    let (read, next) = (
        token_before(text, end),
        Tokens::new(text).map(|(start, _)| start).find(|&start| start >= end),
    );
    let next = next.unwrap_or(text.trim_end().len());
    let (offset, cause) = match error.code {
        Error::NoSuchStructField { expected, found, .. } => {
            (read, suggest::unknown_word("field", &found, expected.iter().copied()))
        }
        Error::MissingStructField { field, .. } => {
            (next, format!("the field \"{field}\" is missing"))
        }
        Error::DuplicateStructField { field, .. } => {
            (read, format!("the field \"{field}\" is given twice"))
        }
        Error::InvalidValueForType { expected, found } => {
            (read, wrong_kind(&expected, &found))
        }
        Error::Message(message) => (read, message),
        _ if next >= text.trim_end().len() => {
            (next, "the file ends too early; is a bracket or a quote left open?".into())
        }
        Error::ExpectedIdentifier | Error::SuggestRawIdentifier(_) => (next, "expected a name without quotes: a field, as in start: 5, or a choice such as Resumable".into()),
        Error::ExpectedString => (next, "expected a name or other text in straight double quotes".into()),
        Error::ExpectedNamedStructLike(_) => {
            (next, "expected fields in round brackets, as in (name: value)".into())
        }
        Error::ExpectedStructLike if text[read..].to_lowercase().starts_with("semi") => (read, NEEDS_ALPHA.into()),
        Error::ExpectedBoolean => (next, "expected true or false, without quotes".into()),
        Error::ExpectedArray => (next, "expected a list in square brackets".into()),
        other => (
            next,
            other.to_string().replacen("Expected", "expected", 1).replacen(
                "Unexpected",
                "unexpected",
                1,
            ),
        ),
    };
    Fault::syntax(offset, cause)
}

fn json_fault(text: &str, error: &serde_json::Error) -> Fault {
    let end = line_start(text, error.line()) + error.column();
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    // serde gives the names only inside its sentence.
    let mut quoted = message.split('`').skip(1).step_by(2);
    let cause = match (message.split(" `").next(), quoted.next()) {
        (Some("unknown field"), Some(found)) => suggest::unknown_word("field", found, quoted),
        (Some("missing field"), Some(field)) => format!("the field \"{field}\" is missing"),
        (Some("duplicate field"), Some(field)) => format!("the field \"{field}\" is given twice"),
        _ if error.is_eof() => "the file ends too early; is a bracket or a quote left open?".into(),
        _ if text.as_bytes().get(end.wrapping_sub(1)) == Some(&b'/') => {
            return Fault::syntax(end - 1, "JSON has no comments; remove this one, or use RON");
        }
        _ => in_plain_words(message),
    };
    // A list or an object of the wrong kind is refused before its bracket is read.
    let read = token_before(text, end);
    let mut near = Tokens::new(text).skip_while(|&(start, _)| start < read);
    let value = near.next().filter(|&(_, token)| token == ":").and_then(|_| near.next());
    Fault::syntax(value.map_or(read, |(start, _)| start), cause)
}

/// serde_json's other complaints.
fn in_plain_words(message: &str) -> String {
    let mismatch =
        ["invalid type: ", "invalid value: "].iter().find_map(|lead| message.strip_prefix(lead));
    if let Some((found, expected)) = mismatch.and_then(|rest| rest.rsplit_once(", expected ")) {
        return wrong_kind(expected, found);
    }
    match message.split_once(", expected ") {
        Some((length, expected)) if length.starts_with("invalid length") => wrong_kind(expected, "a list"),
        _ if message == "expected value" => "expected a value here: a number, a text in double quotes, a list, or a choice such as \"Resumable\"".into(),
        _ if message == "key must be a string" => "expected the name of a field in double quotes".into(),
        _ if message == "trailing comma" => "JSON allows no comma before a closing bracket".into(),
        _ if message == "trailing characters" => "expected the end of the file; is there a bracket too many before this?".into(),
        _ => message.replace('`', "\""),
    }
}

/// That a value is of the wrong kind, with the user's words for serde's.
fn wrong_kind(expected: &str, found: &str) -> String {
    if expected == "newtype variant" {
        return NEEDS_ALPHA.into();
    }
    let plain = |kind: &str| {
        let bare = kind
            .strip_prefix("a ")
            .or(kind.strip_prefix("an "))
            .or(kind.strip_prefix("the "))
            .unwrap_or(kind);
        let word =
            SERDES_WORDS.iter().find_map(|(theirs, ours)| Some((ours, bare.strip_prefix(theirs)?)));
        word.map_or(kind.to_owned(), |(ours, rest)| format!("{ours}{}", rest.replace('`', "")))
    };
    format!("expected {}, found {}", plain(expected), plain(found))
}

/// What the writer most likely did, where the parser saw only a stray character.
fn deeper_cause(text: &str, fault: &Fault) -> Option<Fault> {
    // Fields that a later format adds are no typos.
    let version = locate::value_at(text, &[Step::Field("version")])
        .and_then(|(_, token)| token.trim_end_matches(".0").parse().ok());
    if let Err(fault) = check_version(text, version) {
        return Some(fault);
    }
    if let Some(offset) = locate::too_deep(text, MAX_NESTING) {
        let cause = format!("brackets are nested deeper than the limit of {MAX_NESTING}");
        return Some(Fault { kind: ReadErrorKind::Limit, offset, cause });
    }
    let mut near = [(0, ""); 7];
    let mut tokens = Tokens::new(text);
    for token in tokens.by_ref() {
        near.rotate_left(1);
        near[6] = token;
        if near[5].0 > fault.offset {
            break;
        }
    }
    let is_digits = |token: &str| token.starts_with(|c: char| c.is_ascii_digit());
    let joined = |parts: &[(usize, &str)], by: &str| {
        is_digits(parts[0].1)
            && parts[1].1 == by
            && is_digits(parts[2].1)
            && parts[2].0 == parts[1].0 + 1
    };
    let needs_quotes = "a date or a length with a unit goes in quotes, as in \"2h\" or \"2026-03-23 08:30\", and needs a clock";
    if let Some(parts) =
        near.windows(4).find(|parts| !matches!(parts[0].1, "(" | "[") && joined(&parts[1..], ","))
    {
        Some(Fault::syntax(parts[1].0, DECIMAL_COMMA))
    } else if let Some(parts) = near.windows(3).find(|parts| joined(parts, ":")) {
        Some(Fault::syntax(parts[0].0, needs_quotes))
    } else {
        let not_a_number = |token: &str| {
            let digits = token.trim_end_matches("f32").trim_end_matches("f64").replace('_', "");
            is_digits(token) && digits.parse::<f64>().is_err()
        };
        let stray = near[1..5].iter().find(|(_, token)| not_a_number(token));
        slips::arithmetic(text, fault)
            .or(stray.map(|&(offset, _)| Fault::syntax(offset, needs_quotes)))
    }
}
