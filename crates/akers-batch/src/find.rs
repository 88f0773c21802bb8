//! Finding the instance files under some paths.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use akers_io::{Content, TableOptions};
use rayon::prelude::*;
use walkdir::{DirEntry, WalkDir};

use crate::replace::Identity;

/// The path that stands for standard input.
pub(crate) const STDIN: &str = "-";

#[derive(Clone, Debug)]
pub(crate) struct Input {
    pub(crate) path: PathBuf,
    /// How many of the path's last parts lie below the folder that was named.
    pub(crate) depth: usize,
    /// Why it cannot be read, if that is already known.
    pub(crate) problem: Option<String>,
}

/// Whether a file is not named as RON, JSON or a workbook, which hold one instance.
pub(crate) fn may_be_bundle(path: &Path) -> bool {
    !path.extension().is_some_and(|extension| {
        ["ron", "json", "xlsx", "xls", "ods"]
            .iter()
            .any(|known| extension.eq_ignore_ascii_case(known))
    })
}

/// Whether a file that a run was given is no longer there. A name that was no text cannot be looked for.
pub(crate) fn is_gone(path: &Path) -> bool {
    path != Path::new(STDIN)
        && !path.to_string_lossy().contains(char::REPLACEMENT_CHARACTER)
        && matches!(path.try_exists(), Ok(false))
}

/// Whether it is named as the backups and locks of editors, merge tools and office programs are.
fn is_leftover(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    ["~", ".bak", ".backup", ".orig", ".rej", ".save", ".swp"].iter().any(|end| name.ends_with(end))
        || name.starts_with("~$")
        || (name.starts_with('#') && name.ends_with('#'))
}

/// The folder that a walk starts from is never hidden.
pub(crate) fn is_hidden(entry: &DirEntry) -> bool {
    entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".")
}

/// The inputs in the order of `paths`, each folder by name, and how many files were passed over.
///
/// A file that is named is always an input. Hidden files and folders, and the folder `out`, are not entered.
pub(crate) fn find(
    paths: impl IntoIterator<Item = impl AsRef<Path>>,
    out: Option<&Path>,
    tables: &TableOptions,
) -> (Vec<Input>, usize) {
    let beside: Vec<_> = tables.files().filter_map(|file| Identity::of(Path::new(file))).collect();
    let out = out.and_then(|out| out.canonicalize().ok());
    let (mut inputs, mut passed_over) = (Vec::new(), 0);
    for path in paths {
        let path = path.as_ref();
        if path == Path::new(STDIN) || !path.is_dir() {
            inputs.push(Input { path: path.into(), depth: 1, problem: None });
            continue;
        }
        let files = walk(path, out.as_deref());
        let count = files.len();
        let is_wanted = |input: &Input| {
            input.problem.is_some()
                || (!is_leftover(&input.path)
                    && (beside.is_empty()
                        || Identity::of(&input.path).is_none_or(|file| !beside.contains(&file)))
                    && Content::of_file_with(&input.path, tables)
                        .map_or(true, |content| content == Content::Instances))
        };
        let mut found: Vec<_> = files.into_par_iter().filter(is_wanted).collect();
        passed_over += count - found.len();
        if found.is_empty() {
            let problem = if count == 0 {
                "the folder is empty"
            } else {
                "no file in the folder is an instance"
            };
            found.push(Input { path: path.into(), depth: 1, problem: Some(problem.into()) });
        }
        inputs.append(&mut found);
    }
    (inputs, passed_over)
}

fn walk(folder: &Path, out: Option<&Path>) -> Vec<Input> {
    // Links may lead to one folder by many ways, or in a circle.
    let mut entered = HashSet::new();
    let is_new = |entry: &DirEntry| {
        let real = entry.file_type().is_dir().then(|| entry.path().canonicalize().ok()).flatten();
        !is_hidden(entry)
            && real.is_none_or(|real| {
                (entry.depth() == 0 || out != Some(&real)) && entered.insert(real)
            })
    };
    // Within one folder this is the order of the names, and far quicker than parsing them out.
    let by_name = |a: &DirEntry, b: &DirEntry| a.path().as_os_str().cmp(b.path().as_os_str());
    let entries =
        WalkDir::new(folder).follow_links(true).sort_by(by_name).into_iter().filter_entry(is_new);
    let input = |entry: walkdir::Result<DirEntry>| match entry {
        Ok(entry) => entry.file_type().is_file().then(|| Input {
            depth: entry.depth(),
            path: entry.into_path(),
            problem: None,
        }),
        Err(error) => {
            let path = error.path().unwrap_or(folder);
            // The walk does not filter errors, and an editor's lock is a hidden link to nowhere.
            let is_hidden =
                path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
            if error.depth() > 0 && (is_hidden || is_leftover(path)) && path != folder {
                return None;
            }
            // A link that leads nowhere matters only if it is named like an instance.
            let cause = error.io_error().filter(|_| !may_be_bundle(path) || path.is_dir())?;
            Some(Input {
                path: path.into(),
                depth: error.depth().max(1),
                problem: Some(format!("cannot read it: {cause}")),
            })
        }
    };
    entries.filter_map(input).collect()
}
