//! Names for output files that are safe and never collide.

use std::collections::HashSet;
use std::path::Path;

use crate::find::{Input, STDIN, may_be_bundle};

/// File systems allow 255 bytes, and an ending must still fit.
const LONGEST_NAME: usize = 200;

/// One part of a path from any text: no separator, no leading dot, nothing that a common system forbids.
fn safe(name: &str) -> String {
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
struct Taken(HashSet<String>);

impl Taken {
    fn take(&mut self, name: String, fallback: Option<String>) -> String {
        let numbered = (2..).map(|number| format!("{name}-{number}"));
        let mut choices = [name.clone()].into_iter().chain(fallback).chain(numbered);
        choices.find(|choice| self.0.insert(choice.to_lowercase())).unwrap_or_default()
    }
}

/// Distinct file names, without an ending, for instances with these names. None can lead out of its folder.
///
/// ```
/// assert_eq!(akers_batch::file_names(["ft06", "../x", "FT06"]), ["ft06", "_x", "FT06-2"]);
/// ```
pub fn file_names<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut taken = Taken::default();
    names.into_iter().map(|name| taken.take(safe(name), None)).collect()
}

/// For each input, the `/`-separated start of its outputs' paths. A bundle's go in a folder of that name.
pub(crate) fn stems(inputs: &[Input]) -> Vec<String> {
    let parts = |input: &Input| {
        let path = if input.path == Path::new(STDIN) { Path::new("stdin") } else { &input.path };
        let mut folders: Vec<_> = path
            .iter()
            .rev()
            .take(input.depth)
            .skip(1)
            .map(|folder| format!("{}/", folder.to_string_lossy()))
            .collect();
        folders.reverse();
        let [stem, name] = [path.file_stem(), path.file_name()]
            .map(|part| safe(&part.unwrap_or_default().to_string_lossy()));
        (folders.concat(), stem, name)
    };
    let parts: Vec<_> = inputs.iter().map(parts).collect();
    let mirrored: HashSet<_> = parts
        .iter()
        .flat_map(|(folder, ..)| {
            folder.match_indices('/').map(|(end, _)| folder[..end].to_lowercase())
        })
        .collect();
    let mut taken = Taken::default();
    let stem = |(folder, stem, name): &(String, String, String)| {
        let (short, long) = (format!("{folder}{stem}"), format!("{folder}{name}"));
        // Only a text layout can be a bundle, whose folder must not be one that mirrors an input folder.
        if may_be_bundle(Path::new(name)) && mirrored.contains(&short.to_lowercase()) {
            taken.take(long + "~", None)
        } else {
            taken.take(short, Some(long))
        }
    };
    parts.iter().map(stem).collect()
}
