//! JSON that is inert inside a script element. Numbers are written as they are.

use std::fmt::{Display, Write};

use akers_model::printable;

pub(super) fn text(text: &str) -> String {
    let inert = printable(text).chars().fold(String::new(), |mut inert, c| {
        match c {
            '"' | '\\' | '<' | '>' | '&' => _ = write!(inert, "\\u{:04x}", u32::from(c)),
            _ => inert.push(c),
        }
        inert
    });
    format!("\"{inert}\"")
}

pub(super) fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let items = items.into_iter().enumerate();
    items.fold("[".to_owned(), |mut list, (index, item)| {
        _ = write!(list, "{}{item}", if index > 0 { "," } else { "" });
        list
    }) + "]"
}

#[derive(Default)]
pub(super) struct Object(String);

impl Object {
    pub(super) fn with(mut self, key: &str, value: impl Display) -> Self {
        let lead = if self.0.is_empty() { "" } else { "," };
        _ = write!(self.0, "{lead}\"{key}\":{value}");
        self
    }

    pub(super) fn maybe(self, key: &str, value: Option<impl Display>) -> Self {
        value.into_iter().fold(self, |object, value| object.with(key, value))
    }
}

impl Display for Object {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{{{}}}", self.0)
    }
}
