//! RON and JSON text as tokens, by the grammar of the `ron` crate. JSON's is a part of it.

/// Words, strings and punctuation with their offsets, without spaces, comments and attributes.
#[derive(Clone)]
pub(crate) struct Tokens<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Tokens<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    /// The next token, which may be part of an attribute.
    fn next_piece(&mut self) -> Option<(usize, &'a str)> {
        loop {
            let rest = self.text[self.offset..].trim_start_matches(is_space);
            let start = self.text.len() - rest.len();
            let comment = comment(rest);
            let length = comment.or_else(|| literal(rest)).or_else(|| word(rest))?;
            self.offset = start + length;
            if comment.is_none() {
                return Some((start, &rest[..length]));
            }
        }
    }

    /// Passes what follows the `#` of an attribute such as `#![enable(implicit_some)]`, if that is one.
    fn skip_attribute(&mut self) -> bool {
        let mut ahead = self.clone();
        let mut tokens = std::iter::from_fn(|| ahead.next_piece()).map(|(_, token)| token);
        let is_one = tokens.next() == Some("!")
            && tokens.next() == Some("[")
            && tokens.any(|token| token == "]");
        if is_one {
            *self = ahead;
        }
        is_one
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = (usize, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let token = self.next_piece()?;
            if token.1 != "#" || !self.skip_attribute() {
                return Some(token);
            }
        }
    }
}

/// 1 for a token that opens a bracket, and −1 for one that closes it.
pub(crate) fn nesting(token: &str) -> isize {
    isize::from(matches!(token, "(" | "[" | "{")) - isize::from(matches!(token, ")" | "]" | "}"))
}

/// RON's spaces, and the others of Unicode, at which its parser stops with a fault.
fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200e}' | '\u{200f}')
}

fn is_punctuation(c: char) -> bool {
    "()[]{},:#!".contains(c)
}

// Each of the following gives the length of what `text` starts with, if it is of its kind.

fn comment(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'/', b'/', ..] => Some(text.find('\n').unwrap_or(text.len())),
        [b'/', b'*', ..] => Some(block_comment(text)),
        _ => None,
    }
}

fn block_comment(text: &str) -> usize {
    let (mut depth, mut offset) = (0, 0);
    while let Some(pair) = text.as_bytes().get(offset..offset + 2) {
        let change = isize::from(pair == b"/*") - isize::from(pair == b"*/");
        depth += change;
        offset += 1 + change.unsigned_abs();
        if depth == 0 {
            return offset;
        }
    }
    text.len()
}

/// A string or a character: plain, raw or of bytes. One that is left open takes all the rest.
fn literal(text: &str) -> Option<usize> {
    let body = text.strip_prefix('b').unwrap_or(text);
    let length = match body.as_bytes() {
        [b'"', ..] => quoted(body, b'"').unwrap_or(body.len()),
        // An apostrophe in a stray word opens nothing.
        [b'\'', b'\\', ..] => quoted(body, b'\'')?,
        [b'\'', ..] => body.char_indices().nth(2).filter(|&(_, c)| c == '\'')?.0 + 1,
        [b'r', ..] => raw_string(body)?,
        _ => return None,
    };
    Some(text.len() - body.len() + length)
}

fn quoted(text: &str, quote: u8) -> Option<usize> {
    let mut escaped = false;
    let closes = |&byte: &u8| {
        let closes = byte == quote && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    };
    text.as_bytes()[1..].iter().position(closes).map(|inner| inner + 2)
}

fn raw_string(text: &str) -> Option<usize> {
    let content = text[1..].trim_start_matches('#').strip_prefix('"')?;
    let opening = text.len() - content.len();
    let closing = format!("\"{}", &text[1..opening - 1]);
    Some(content.find(&closing).map_or(text.len(), |end| opening + end + closing.len()))
}

/// A name, a number or a sign; `None` at the end of the text.
fn word(text: &str) -> Option<usize> {
    let first = text.chars().next()?;
    if is_punctuation(first) {
        return Some(1);
    }
    let lead = if text.starts_with("r#") { 2 } else { first.len_utf8() };
    let ends = |c: char| is_space(c) || is_punctuation(c) || "\"/".contains(c);
    Some(text[lead..].find(ends).map_or(text.len(), |length| lead + length))
}
