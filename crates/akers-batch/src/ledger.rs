//! What each run was given, in hidden files beside its results.
//!
//! A run writes its ledger before it solves, so that what it leaves undone can be named. Shards with
//! the same files and options share one. Nothing in it tells of the time or of earlier attempts.

use std::cell::LazyCell;
use std::collections::HashSet;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use akers_model::printable;
use xxhash_rust::xxh3::Xxh3;

use crate::output::Output;
use crate::{Shard, WriteError};

const LEAD: &str = ".akers.run-";
const HEADING: &str = "akers run 1";

pub(crate) struct Ledger {
    name: String,
    has_ended: bool,
    /// Each as `name: value`.
    pub(crate) options: Vec<String>,
    /// For each input, the start of its outputs' paths, and its file.
    pub(crate) given: Vec<(String, String)>,
}

/// Whether this is the name of a ledger. With more after it, it says that a shard has ended.
pub(crate) fn is_ledger(name: &str) -> bool {
    name.strip_prefix(LEAD).is_some_and(|hash| hash.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

/// The fields of a struct's `Debug` text, which is also what fingerprints are made from.
pub(crate) fn fields(debug: &str) -> impl Iterator<Item = String> {
    let inner = debug.split_once("{ ").map_or(debug, |(_, inner)| inner).trim_end_matches(" }");
    inner.split(", ").filter(|&field| field != "..").map(|field| match field.split_once("Some(") {
        Some((name, value)) => format!("{name}{}", value.strip_suffix(')').unwrap_or(value)),
        None => field.replace("None", "none"),
    })
}

fn escaped(text: &str) -> String {
    text.replace('%', "%25").replace('\t', "%09").replace('\n', "%0A").replace('\r', "%0D")
}

fn unescaped(text: &str) -> String {
    if !text.contains('%') {
        return text.into();
    }
    text.replace("%09", "\t").replace("%0A", "\n").replace("%0D", "\r").replace("%25", "%")
}

/// The ledgers of a folder, and the marks of the shards that have ended, in the order of their names.
fn listed(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
    let mut names: Vec<_> = names.filter(|name| name.starts_with(LEAD)).collect();
    names.sort_unstable();
    names
}

impl Ledger {
    pub(crate) fn new(options: Vec<String>, given: Vec<(String, String)>) -> Self {
        let options = options.iter().map(|option| printable(option).into_owned()).collect();
        let mut ledger = Self { name: String::new(), has_ended: false, options, given };
        let mut hash = Xxh3::new();
        hash.update(ledger.text().as_bytes());
        ledger.name = format!("{LEAD}{:016x}", hash.digest());
        ledger
    }

    /// `None` if it is gone or damaged.
    pub(crate) fn read(path: &Path) -> Option<Self> {
        let text = fs::read_to_string(path).ok().filter(|text| text.ends_with('\n'))?;
        let mut lines = text.lines();
        let has_ended = lines.next()?.strip_prefix(HEADING)? == " ended";
        let options = lines.next()?.split('\t').map(Into::into).collect();
        let pair = |line: &str| {
            line.split_once('\t').map(|(stem, file)| (unescaped(stem), unescaped(file)))
        };
        let given = lines.map(pair).collect::<Option<_>>()?;
        Some(Self { name: path.file_name()?.to_str()?.into(), has_ended, options, given })
    }

    fn text(&self) -> String {
        let state = if self.has_ended { "ended" } else { "begun" };
        let mut text = format!("{HEADING} {state}\n{}\n", self.options.join("\t"));
        for (stem, file) in &self.given {
            _ = writeln!(text, "{}\t{}", escaped(stem), escaped(file));
        }
        text
    }

    /// Those of earlier runs, and of runs that are under way.
    pub(crate) fn all_in(output: &Output) -> Vec<Self> {
        let names = listed(&output.folder);
        let ledgers = names.iter().filter(|name| is_ledger(name));
        let mut all: Vec<_> =
            ledgers.filter_map(|name| Self::read(&output.folder.join(name))).collect();
        // Whoever empties a folder with `rm *` leaves the hidden files in it.
        let mut entries = fs::read_dir(&output.folder).into_iter().flatten().flatten();
        if entries.all(|entry| entry.file_name().as_encoded_bytes().starts_with(b".")) {
            all.extract_if(.., |old| old.has_ended).for_each(|old| old.remove(output, &names));
        }
        all
    }

    fn remove(&self, output: &Output, listed: &[String]) {
        let own = listed.iter().filter(|name| name.starts_with(&self.name));
        own.for_each(|name| output.remove(name));
    }

    fn mark(&self, shard: Shard) -> String {
        format!("{}{}", self.name, shard.infix())
    }

    /// Writes it, before anything is solved.
    pub(crate) fn begin(&self, output: &Output, earlier: &[Self]) -> Result<(), WriteError> {
        // Shards whose results are about to be replaced no longer count as ended.
        let ours: HashSet<_> = self.given.iter().map(|(stem, _)| stem).collect();
        let names = LazyCell::new(|| listed(&output.folder));
        for other in earlier.iter().filter(|other| other.options != self.options) {
            if !other.given.iter().any(|(stem, _)| ours.contains(stem)) {
                continue;
            }
            let beside = output.shard.filter(|_| other.given == self.given);
            let is_spared = |name: &&String| {
                beside.is_some_and(|own| name.ends_with(&own.suffix()) && **name != other.mark(own))
            };
            let marks =
                names.iter().filter(|name| name.starts_with(&other.name) && !is_ledger(name));
            marks.filter(|name| !is_spared(name)).for_each(|name| output.remove(name));
        }
        output.write_shared(&self.name, &self.text())
    }

    /// Notes that the run has saved all its results. Once each shard has, the ledger takes the place of
    /// the others for its instances.
    pub(crate) fn end(mut self, output: &Output, earlier: &[Self]) -> Result<(), WriteError> {
        if let Some(shard) = output.shard {
            output.write_shared(&self.mark(shard), "ended\n")?;
            if !shard.all().all(|shard| output.folder.join(self.mark(shard)).exists()) {
                // Another run may have ended since, and struck these files out.
                return output.write_shared(&self.name, &self.text());
            }
        }
        self.has_ended = true;
        output.write_shared(&self.name, &self.text())?;
        let ours: HashSet<_> = self.given.iter().map(|(stem, _)| stem).collect();
        let overlaps = |other: &&Self| {
            other.name != self.name && other.given.iter().any(|(stem, _)| ours.contains(stem))
        };
        let paths: Vec<PathBuf> =
            earlier.iter().filter(overlaps).map(|other| output.folder.join(&other.name)).collect();
        let names = if paths.is_empty() { Vec::new() } else { listed(&output.folder) };
        // Read anew, since its run may have gone on.
        for mut other in paths.iter().filter_map(|path| Self::read(path)) {
            other.given.retain(|(stem, _)| !ours.contains(stem));
            if other.given.is_empty() {
                other.remove(output, &names);
            } else {
                output.write_shared(&other.name, &other.text())?;
            }
        }
        Ok(())
    }
}
