//! Telling instances from the other files in a folder.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::locate::{self, Step};
use crate::syntax::Syntax;
use crate::tokens::Tokens;
use crate::{ReadErrorKind, Source, TableOptions, decode, layout, source, tables};

/// How much of a file is looked at.
const GLIMPSE: usize = 1 << 16;

/// What a file holds, by its look. An instance with faults is still an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Content {
    /// One or more instances.
    Instances,
    /// A saved schedule or other result.
    Schedule,
    /// Anything else, such as a README.
    Other,
}

impl Content {
    /// Looks at the start of a file. A `.ron` file is taken for an instance unopened, and so is a
    /// `.json` file unless it is a result or a schema, so that a broken one is reported. A table
    /// is one if its headers make it one.
    ///
    /// # Errors
    ///
    /// If the file cannot be read.
    pub fn of_file(path: &Path) -> io::Result<Self> {
        Self::of_file_with(path, &TableOptions::default())
    }

    /// The same, where `tables` may give a table's headers their roles.
    ///
    /// # Errors
    ///
    /// If the file cannot be read.
    pub fn of_file_with(path: &Path, tables: &TableOptions) -> io::Result<Self> {
        let has_extension = |wanted: &str| source::has_extension(path, &[wanted]);
        let of_table = |source: &Source| {
            if tables::is_instance(source, tables) { Self::Instances } else { Self::Other }
        };
        if source::has_extension(path, &["xlsx", "xlsm", "xls", "ods"]) {
            return Ok(match Source::open(path) {
                Ok(source) => of_table(&source),
                Err(error) if matches!(error.kind(), ReadErrorKind::Io | ReadErrorKind::Limit) => {
                    Self::Instances
                }
                Err(_) => Self::Other,
            });
        }
        if has_extension("ron") {
            return Ok(Self::Instances);
        }
        if has_extension("md")
            || path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case("readme"))
        {
            return Ok(Self::Other);
        }
        let mut bytes = Vec::with_capacity(GLIMPSE);
        File::open(path)?.take(GLIMPSE as u64).read_to_end(&mut bytes)?;
        let text = decode::glimpse(&bytes);
        Ok(match Self::of_text(&text, has_extension("json")) {
            Self::Other if has_extension("csv") || has_extension("tsv") => {
                // Headers in a code page need the whole file's encoding.
                let whole = (!bytes.is_ascii()).then(|| Source::open(path).ok()).flatten();
                of_table(&whole.unwrap_or_else(|| Source::from_text("", text)))
            }
            content => content,
        })
    }

    pub(crate) fn of_text(text: &str, named_json: bool) -> Self {
        // This spares a folder of instances the slower look below.
        if named_json
            && !["\"status\"", "\"job\"", "\"properties\""].iter().any(|key| text.contains(key))
        {
            return Self::Instances;
        }
        let has = |path: &[Step]| locate::value_at(text, path).is_some();
        let field = |name| has(&[Step::Field(name)]);
        let in_first = |list, name| has(&[Step::Field(list), Step::Item(0), Step::Field(name)]);
        let is_instance = match Syntax::of(text) {
            // Whatever else it has is a stray field, and must be reported.
            Some(Syntax::Json)
                if in_first("jobs", "operations") && !in_first("operations", "job") =>
            {
                true
            }
            Some(Syntax::Json)
                if in_first("operations", "job")
                    || has(&[Step::Item(0), Step::Field("start")])
                    || (field("status")
                        && (field("file")
                            || in_first("jobs", "end")
                            || !["jobs", "machines", "Jobs", "Machines"]
                                .into_iter()
                                .any(field))) =>
            {
                return Self::Schedule;
            }
            Some(Syntax::Json)
                if (field("$defs") || field("properties"))
                    && !field("jobs")
                    && !field("machines") =>
            {
                false
            }
            Some(_) => {
                named_json
                    || field("jobs")
                    || field("machines")
                    || Tokens::new(text).next().is_some_and(|(_, first)| first == "Instance")
            }
            None => named_json || layout::looks_like_one(text),
        };
        if is_instance { Self::Instances } else { Self::Other }
    }
}
