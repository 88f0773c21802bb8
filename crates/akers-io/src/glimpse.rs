//! Telling instances from the other files in a folder.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::{Content, Source, TableOptions, decode, input, tables};

/// How much of a file is looked at.
const GLIMPSE: usize = 1 << 16;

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
        let has_extension = |wanted: &str| input::has_extension(path, &[wanted]);
        let of_table = |source: &Source| {
            if tables::is_instance(&source.input, tables) { Self::Instances } else { Self::Other }
        };
        if input::has_extension(path, &["xlsx", "xlsm", "xls", "ods"]) {
            // One that cannot be opened may well be an instance, and must not go missing without a word.
            return Ok(Source::open(path).map_or(Self::Instances, |source| of_table(&source)));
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
}
