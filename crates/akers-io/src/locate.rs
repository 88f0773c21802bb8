//! Finding places in RON and JSON text. It runs only once a fault is known, so reading pays nothing.

/// One step into a nested value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Field(&'static str),
    Item(usize),
}

/// Words, strings and punctuation with their offsets, without spaces and comments.
#[derive(Clone)]
pub(crate) struct Tokens<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Tokens<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    fn peek(&self) -> Option<(usize, &'a str)> {
        self.clone().next()
    }

    /// Passes one item of a list and the comma after it. False at the end of the list.
    fn skip_item(&mut self) -> bool {
        let mut depth = 0;
        for (_, token) in self {
            depth += nesting(token);
            if depth < 0 || (depth == 0 && token == ",") {
                return depth == 0;
            }
        }
        false
    }

    /// Moves from the start of a value to the start of one of its parts.
    fn enter(&mut self, step: Step) -> Option<()> {
        // Names such as `Instance` and `Some` may stand before the bracket.
        while let Some((_, token)) =
            self.next().filter(|&(_, token)| token != "," && nesting(token) >= 0)
        {
            if token == "Some" {
                self.next();
            } else if nesting(token) > 0 {
                return self.seek(step);
            }
        }
        None
    }

    fn seek(&mut self, step: Step) -> Option<()> {
        for index in 0.. {
            let mut value = self.clone();
            let key = value.next()?.1.trim_matches('"');
            let keyed = value.next().is_some_and(|(_, token)| token == ":");
            match step {
                Step::Field(name) if keyed && key == name => *self = value,
                // An operation's short form is `(machine, duration)`.
                Step::Field(name)
                    if !keyed && ["machine", "duration"].get(index) == Some(&name) => {}
                Step::Item(wanted) if wanted == index => {}
                _ if self.skip_item() => continue,
                _ => return None,
            }
            break;
        }
        Some(())
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = (usize, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let rest = self.text[self.offset..].trim_start();
            let start = self.text.len() - rest.len();
            let is_comment =
                rest.starts_with("//") || rest.starts_with("/*") || rest.starts_with("#!");
            let length = match rest.chars().next()? {
                _ if rest.starts_with("/*") => block_comment(rest),
                _ if is_comment => rest.find('\n').unwrap_or(rest.len()),
                '"' => string(rest),
                first if is_punctuation(first) => 1,
                first => {
                    let tail = &rest[first.len_utf8()..];
                    first.len_utf8()
                        + tail
                            .find(|c: char| c.is_whitespace() || is_punctuation(c) || c == '/')
                            .unwrap_or(tail.len())
                }
            };
            self.offset = start + length;
            if !is_comment {
                return Some((start, &rest[..length]));
            }
        }
    }
}

fn is_punctuation(c: char) -> bool {
    "()[]{},:\"".contains(c)
}

fn nesting(token: &str) -> isize {
    isize::from(matches!(token, "(" | "[" | "{")) - isize::from(matches!(token, ")" | "]" | "}"))
}

fn string(text: &str) -> usize {
    let mut escaped = false;
    let closes = |&byte: &u8| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    };
    text.as_bytes()[1..].iter().position(closes).map_or(text.len(), |inner| inner + 2)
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

/// The first token of the value at `path`, if there is one.
pub(crate) fn value_at<'a>(text: &'a str, path: &[Step]) -> Option<(usize, &'a str)> {
    let mut tokens = Tokens::new(text);
    path.iter().try_for_each(|&step| tokens.enter(step))?;
    tokens.peek()
}

/// The offset of the value at `path` or, if it was left out, of the nearest that holds it.
pub(crate) fn offset_of(text: &str, path: &[Step]) -> usize {
    (0..=path.len())
        .rev()
        .find_map(|length| value_at(text, &path[..length]))
        .map_or(0, |(offset, _)| offset)
}

/// Where brackets first nest deeper than `limit`.
pub(crate) fn too_deep(text: &str, limit: usize) -> Option<usize> {
    let mut depth = 0;
    let passes_limit = |&(_, token): &(usize, &str)| {
        depth += nesting(token);
        depth > limit as isize
    };
    Tokens::new(text).find(passes_limit).map(|(offset, _)| offset)
}
