//! Names for output files that are safe and never collide.

use std::collections::{HashMap, HashSet};

/// File systems allow 255 bytes, and an ending must still fit.
const LONGEST_NAME: usize = 200;

/// One part of a path from any text: no separator, no leading dot, nothing that a common system forbids.
pub(crate) fn safe(name: &str) -> String {
    let allowed = |c: char| if c.is_control() || "/\\:*?\"<>|".contains(c) { '_' } else { c };
    let name: String = name.trim_start_matches('.').chars().map(allowed).collect();
    if name.is_empty() {
        "instance".into()
    } else {
        name[..name.floor_char_boundary(LONGEST_NAME)].into()
    }
}

/// Hands out each name once, also where the file system ignores letter case.
#[derive(Default)]
pub(crate) struct Taken {
    names: HashSet<String>,
    /// The last number that each name was tried with, so that none is tried twice.
    numbers: HashMap<String, usize>,
}

impl Taken {
    /// Whether it was still free.
    pub(crate) fn claim(&mut self, name: &str) -> bool {
        self.names.insert(name.to_lowercase())
    }

    /// The name, with a number if it needs one.
    pub(crate) fn take(&mut self, name: String) -> String {
        let mut choice = name.clone();
        while !self.claim(&choice) {
            let number = self.numbers.entry(name.to_lowercase()).or_insert(1);
            *number += 1;
            choice = format!("{name}-{number}");
        }
        choice
    }
}

/// Distinct file names, without an ending, for instances with these names. None can lead out of its folder.
///
/// ```
/// assert_eq!(akers_batch::file_names(["ft06", "../x", "FT06"]), ["ft06", "_x", "FT06-2"]);
/// ```
pub fn file_names<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut taken = Taken::default();
    names.into_iter().map(|name| taken.take(safe(name))).collect()
}
