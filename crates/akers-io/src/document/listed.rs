//! Things that a file lists once, and names elsewhere.

use std::collections::HashMap;

use crate::suggest;

pub(super) struct Listed<'a, T> {
    /// What one of them is called in messages.
    what: &'static str,
    names: Vec<&'a str>,
    items: HashMap<&'a str, T>,
}

impl<'a, T> Listed<'a, T> {
    pub(super) fn new(what: &'static str) -> Self {
        Self { what, names: Vec::new(), items: HashMap::new() }
    }

    pub(super) fn add(&mut self, name: &'a str, item: T) -> Result<(), String> {
        self.names.push(name);
        match self.items.insert(name, item) {
            Some(_) => Err(format!("the {} name \"{name}\" is used twice", self.what)),
            None => Ok(()),
        }
    }

    pub(super) fn find(&self, name: &str) -> Result<&T, String> {
        self.get(name).ok_or_else(|| self.unknown(self.what, name))
    }

    pub(super) fn get(&self, name: &str) -> Option<&T> {
        self.items.get(name)
    }

    pub(super) fn unknown(&self, what: &str, name: &str) -> String {
        suggest::unknown(what, name, self.names.iter().copied())
    }
}
