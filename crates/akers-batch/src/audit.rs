//! Holding the results in a folder to what its runs were given.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use akers_model::printable;

use crate::find::{is_gone, may_be_bundle};
use crate::ledger::Ledger;
use crate::output::{ERROR_JSON, MEMBERS, SCHEDULE_JSON};

const MOST_NAMED_MEMBERS: usize = 10;

#[derive(Clone, Debug, Default)]
pub(crate) struct Audit {
    pub(crate) missing: Vec<PathBuf>,
    pub(crate) warnings: Vec<String>,
}

fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy()).into_owned()
}

/// A result's path without its ending.
fn stem_of(path: &Path) -> Option<PathBuf> {
    let name = path.file_name()?.to_str()?;
    let stem = name.strip_suffix(SCHEDULE_JSON).or_else(|| name.strip_suffix(ERROR_JSON))?;
    Some(path.with_file_name(stem.strip_suffix('.')?))
}

/// Two runs that start at one instant may choose one name for different instances.
fn is_another(saved: &Path, given: &Path) -> bool {
    let bytes = |path: &Path| path.is_file().then(|| fs::read(path).ok()).flatten();
    saved != given && bytes(saved).zip(bytes(given)).is_some_and(|(one, other)| one != other)
}

impl Audit {
    /// `results` are the path of each result, and the file of its instance unless it is damaged.
    pub(crate) fn of<'a>(
        ledgers: &[PathBuf],
        results: impl Iterator<Item = (&'a Path, Option<&'a Path>)>,
    ) -> Self {
        let mut audit = Self::default();
        if ledgers.is_empty() {
            return audit;
        }
        let saved: HashMap<_, _> =
            results.filter_map(|(path, file)| Some((stem_of(path)?, file))).collect();
        // If none is there, they were named from another folder or machine.
        let are_in_sight = LazyCell::new(|| saved.values().flatten().any(|f| f.exists()));
        let files = LazyCell::new(|| saved.values().flatten().copied().collect::<HashSet<_>>());
        let (mut missing, mut options) = (BTreeMap::new(), BTreeMap::<_, BTreeSet<_>>::new());
        for path in ledgers {
            let (Some(ledger), Some(folder)) = (Ledger::read(path), path.parent()) else {
                audit.warnings.push(format!(
                    "{}: this list of a run's instances is damaged, so some may be missing; solve again with --resume, or remove it",
                    shown(path)
                ));
                continue;
            };
            let mut counts = false;
            for (stem, file) in &ledger.given {
                let (stem, file) = (folder.join(stem), Path::new(file));
                let members = may_be_bundle(file).then(|| lacking(&stem, &saved)).flatten();
                let is_saved = members.as_ref().map_or_else(
                    || {
                        saved
                            .get(&stem)
                            .is_some_and(|own| own.is_none_or(|own| !is_another(own, file)))
                    },
                    Vec::is_empty,
                );
                // A later run may have been given the file by another folder, and named it otherwise.
                if !is_saved && members.is_none() && files.contains(file) {
                    continue;
                }
                // Whoever removes an instance and its results has taken it out of the campaign.
                let is_missing = !(is_saved || (is_gone(file) && *are_in_sight));
                counts |= is_saved || is_missing;
                if is_missing {
                    missing.entry(stem).or_insert((file.to_owned(), members));
                }
            }
            if counts {
                options.entry(folder).or_default().insert(ledger.options);
            }
        }
        for (file, members) in missing.into_values() {
            audit.warnings.extend(members.map(|members| of_members(&file, &members)));
            audit.missing.push(file);
        }
        audit.missing.sort_unstable();
        audit.missing.dedup();
        let mixed = options.iter().filter(|(_, runs)| runs.len() > 1);
        audit.warnings.extend(mixed.map(|(folder, runs)| of_options(folder, runs)));
        audit
    }
}

/// The members without a result, if `stem` is the folder of a bundle.
fn lacking<T>(stem: &Path, saved: &HashMap<PathBuf, T>) -> Option<Vec<String>> {
    let text = fs::read_to_string(stem.join(MEMBERS)).ok().filter(|text| text.ends_with('\n'))?;
    Some(
        text.lines()
            .map(String::from)
            .filter(|name| !saved.contains_key(&stem.join(name)))
            .collect(),
    )
}

fn of_members(file: &Path, members: &[String]) -> String {
    let (named, rest) = members.split_at(members.len().min(MOST_NAMED_MEMBERS));
    let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
    format!("{}: the bundle has no result for {}{more}", shown(file), printable(&named.join(", ")))
}

fn of_options(folder: &Path, runs: &BTreeSet<Vec<String>>) -> String {
    let own = |run: &Vec<String>| {
        let differing = run.iter().filter(|option| !runs.iter().all(|run| run.contains(option)));
        let text = differing.map(String::as_str).collect::<Vec<_>>().join(", ");
        format!("({})", if text.is_empty() { "the defaults".into() } else { printable(&text) })
    };
    format!(
        "{}: its results are mixed from runs with different options, {}; solve all again with the same options and --resume",
        shown(folder),
        runs.iter().map(own).collect::<Vec<_>>().join(" and ")
    )
}
