//! A file's text, and the way from it to instances.

use std::fs::File;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash, Hasher};
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use akers_model::{Instance, Objective};

use crate::decode::{Decoded, decode};
use crate::document::fields::InstanceFile;
use crate::error::Fault;
use crate::locate::Step;
use crate::syntax::{self, Syntax};
use crate::tables::{self, Frame, Sheet, TableOptions, workbook};
use crate::tokens::Tokens;
use crate::{
    Content, Document, Encoding, Layout, Loaded, ReadError, ReadErrorKind, Warning, layout, locate,
};

/// Reads the one instance in a file of any known format. For its warnings, see [`Source::load`].
///
/// # Errors
///
/// If the file cannot be read, has a fault, or is a bundle of several.
pub fn read(path: impl AsRef<Path>) -> Result<Instance, ReadError> {
    Source::open(path)?.instance()
}

/// Choices that override what a file says or leaves open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct ReadOptions {
    layout: Option<Layout>,
    objective: Option<Objective>,
}

impl ReadOptions {
    /// Reads text layouts as this one. With `None` the content decides.
    pub fn layout(self, layout: Option<Layout>) -> Self {
        Self { layout, ..self }
    }

    /// Replaces the objective of every instance. With `None` each keeps its own.
    pub fn objective(self, objective: Option<Objective>) -> Self {
        Self { objective, ..self }
    }
}

/// The text of a file or the sheets of a workbook, with the name that messages and default instance names use.
#[derive(Clone, Debug)]
pub struct Source {
    file: String,
    text: String,
    /// See [`Decoded::doubt`].
    doubt: Option<String>,
    options: ReadOptions,
    /// Those of a workbook, which has no text, and a hash of its bytes.
    workbook: Option<Arc<(Vec<Sheet>, u64)>>,
    tables: TableOptions,
    /// Whether the text was written from a program's value, so that its lines mean nothing to anyone.
    is_value: bool,
}

impl Source {
    /// The largest file that is read: 256 MiB, some five million operations.
    pub const MAX_BYTES: u64 = 256 << 20;
    /// The deepest nesting of brackets. An instance needs seven levels.
    pub const MAX_NESTING: usize = 32;

    /// Reads a workbook, or a file in UTF-8, UTF-16 or a code page. A code page is guessed, with a [`Warning`].
    ///
    /// # Errors
    ///
    /// If it cannot be read, is too large, or is not text.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Self::open_in(path, None)
    }

    /// Reads a file in `encoding`, unless it starts with a byte-order mark. With `None` it is detected.
    ///
    /// # Errors
    ///
    /// As for [`Source::open`], and if it is not in that encoding.
    pub fn open_in(path: impl AsRef<Path>, encoding: Option<Encoding>) -> Result<Self, ReadError> {
        let name = path.as_ref().to_string_lossy().into_owned();
        let opened = File::open(&path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let (size, file) = opened.map_err(|error| io_error(&name, &error))?;
        Self::take_in(name, file, size, encoding)
    }

    /// Reads a stream as [`Source::open`] reads a file.
    ///
    /// # Errors
    ///
    /// The same.
    pub fn from_reader(name: impl Into<String>, reader: impl Read) -> Result<Self, ReadError> {
        Self::from_reader_in(name, reader, None)
    }

    /// Reads a stream as [`Source::open_in`] reads a file.
    ///
    /// # Errors
    ///
    /// The same.
    pub fn from_reader_in(
        name: impl Into<String>,
        reader: impl Read,
        encoding: Option<Encoding>,
    ) -> Result<Self, ReadError> {
        Self::take_in(name.into(), reader, 0, encoding)
    }

    /// Reads a stream that is expected to have `size` bytes.
    ///
    /// # Errors
    ///
    /// As for [`Source::open_in`].
    #[doc(hidden)]
    pub fn take_in(
        file: String,
        reader: impl Read,
        size: u64,
        encoding: Option<Encoding>,
    ) -> Result<Self, ReadError> {
        let mut bytes = Vec::new();
        if size <= Self::MAX_BYTES {
            bytes.reserve(size as usize + 1);
            reader
                .take(Self::MAX_BYTES + 1)
                .read_to_end(&mut bytes)
                .map_err(|error| io_error(&file, &error))?;
        }
        if size.max(bytes.len() as u64) > Self::MAX_BYTES {
            return Err(ReadError::new(
                ReadErrorKind::Limit,
                &file,
                "the file is larger than the limit of 256 MiB",
            ));
        }
        if workbook::is_workbook(&bytes) {
            let workbook = Some(Arc::new((
                workbook::sheets(&file, &bytes)?,
                BuildHasherDefault::<DefaultHasher>::new().hash_one(&bytes),
            )));
            return Ok(Self { workbook, ..Self::from_text(file, "") });
        }
        let Decoded { text, doubt } = decode(bytes, encoding)
            .map_err(|cause| ReadError::new(ReadErrorKind::Encoding, &file, &cause))?;
        Ok(Self { doubt, ..Self::from_text(file, text) })
    }

    /// Takes text that is already in memory.
    pub fn from_text(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            file: name.into(),
            text: text.into(),
            doubt: None,
            options: ReadOptions::default(),
            workbook: None,
            tables: TableOptions::default(),
            is_value: false,
        }
    }

    /// Takes a program's value, as JSON. Faults are placed by their path, as in `jobs[0].due`.
    #[doc(hidden)]
    pub fn from_value(name: impl Into<String>, json: impl Into<String>) -> Self {
        Self { is_value: true, ..Self::from_text(name, json) }
    }

    /// Takes a program's table.
    ///
    /// # Errors
    ///
    /// If it is too large.
    #[doc(hidden)]
    pub fn from_frame(name: &str, frame: Frame) -> Result<Self, ReadError> {
        // Only earlier plans are hashed, and those come as values.
        let workbook = Some(Arc::new((vec![frame.into_sheet(name)?], 0)));
        Ok(Self { workbook, ..Self::from_text(name, "") })
    }

    /// Sets how it is read.
    #[must_use]
    pub fn with_options(self, options: ReadOptions) -> Self {
        Self { options, ..self }
    }

    /// Sets how it is read if it is a table.
    #[must_use]
    pub fn with_tables(self, tables: TableOptions) -> Self {
        Self { tables, ..self }
    }

    /// Each instance in the file, validated and with its warnings. Only a bundle gives more than
    /// one, and nothing gives none.
    ///
    /// ```
    /// let text = r#"(calendars: [(name: "days")], jobs: [(operations: [("Saw", 2)])])"#;
    /// let loaded = akers_io::Source::from_text("shop.ron", text).load_one()?;
    /// assert!(loaded.warnings()[0].to_string().starts_with("shop.ron:1:21: no machine uses the calendar"));
    /// # Ok::<(), akers_io::ReadError>(())
    /// ```
    pub fn load(&self) -> Vec<Result<Loaded, ReadError>> {
        if let Some(table) = self.table() {
            return vec![table];
        }
        let load = |parsed: Result<Parsed, ReadError>| {
            let parsed = parsed?;
            Ok(Loaded {
                instance: self.validate(&parsed)?,
                warnings: self.warnings(&parsed),
                document: parsed.document,
                reading: Vec::new(),
            })
        };
        self.parse().into_iter().map(load).collect()
    }

    /// The one instance in the file, with its warnings.
    ///
    /// # Errors
    ///
    /// If the file has a fault, or is a bundle of several.
    pub fn load_one(&self) -> Result<Loaded, ReadError> {
        self.only(self.load())
    }

    /// [`Source::load`] without the warnings.
    pub fn instances(&self) -> Vec<Result<Instance, ReadError>> {
        if let Some(table) = self.table() {
            return vec![table.map(|loaded| loaded.instance)];
        }
        self.parse().into_iter().map(|parsed| self.validate(&parsed?)).collect()
    }

    /// [`Source::load_one`] without the warnings.
    ///
    /// # Errors
    ///
    /// The same.
    pub fn instance(&self) -> Result<Instance, ReadError> {
        self.only(self.instances())
    }

    /// Each instance as it is written, parsed but not validated, and named after the file if need be.
    /// A table is validated all the same.
    pub fn documents(&self) -> Vec<Result<Document, ReadError>> {
        if let Some(table) = self.table() {
            return vec![table.map(|loaded| loaded.document)];
        }
        self.parse().into_iter().map(|parsed| Ok(parsed?.document)).collect()
    }

    fn only<T>(&self, mut all: Vec<Result<T, ReadError>>) -> Result<T, ReadError> {
        let count = all.len();
        all.pop().filter(|_| count == 1).unwrap_or_else(|| {
            let cause = format!("the file is a bundle of {count} instances, and one is needed; convert it to split it");
            Err(ReadError::new(ReadErrorKind::Invalid, &self.file, &cause))
        })
    }

    /// Its instance, if it is a table: a workbook, or text that is named or headed as one and is nothing else.
    fn table(&self) -> Option<Result<Loaded, ReadError>> {
        let (path, text) = (Path::new(&self.file), &self.text);
        let is_named = has_extension(path, &["csv", "tsv"]);
        let is_table = self.workbook.is_some()
            || match Syntax::of(text) {
                _ if text.trim().is_empty() || self.options.layout.is_some() => false,
                // A title may start with a bracket.
                Some(_) => is_named && tables::is_instance(self, &self.tables),
                None if is_named => {
                    !layout::looks_like_one(text) || tables::is_instance(self, &self.tables)
                }
                // Its own parser says best what is wrong with it.
                None if has_extension(path, &["ron", "json"]) => false,
                None => !layout::looks_like_one(text) && tables::is_instance(self, &self.tables),
            };
        let stem = || path.file_stem().and_then(|stem| stem.to_str()).unwrap_or(&self.file);
        is_table.then(|| tables::load(self, &self.tables, (stem(), self.options.objective)))
    }

    pub(crate) fn workbook(&self) -> Option<&[Sheet]> {
        Some(&self.workbook.as_ref()?.0)
    }

    /// The fields of an instance file that needs no jobs.
    pub(crate) fn shop(&self) -> Result<InstanceFile, ReadError> {
        let text = &self.text;
        let syntax = Syntax::of(text).ok_or_else(|| {
            self.error(Fault::syntax(0, "a shop is a RON or JSON instance file, or a workbook"))
        })?;
        let parsed = syntax.parse::<InstanceFile>(text).or_else(|fault| {
            let opening = Tokens::new(text).find(|(_, token)| ["(", "{"].contains(token));
            let Some((offset, _)) = opening.filter(|_| fault.cause.contains("\"jobs\" is missing"))
            else {
                return Err(fault);
            };
            let jobs = if syntax == Syntax::Ron { "jobs: []," } else { "\"jobs\": []," };
            syntax
                .parse(&format!("{}{jobs}{}", &text[..=offset], &text[offset + 1..]))
                .map_err(|_| fault)
        });
        let checked = parsed.and_then(|file| {
            syntax::check_version(text, file.version.map(|version| version.0)).map(|()| file)
        });
        checked.map_err(|fault| self.error(fault))
    }

    pub(crate) fn fault_at(&self, path: &[Step], cause: &str) -> ReadError {
        self.warning(locate::offset_of(&self.text, path), cause).0
    }

    pub(crate) fn file(&self) -> &str {
        &self.file
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn error(&self, fault: Fault) -> ReadError {
        let Fault { kind, offset, cause } = fault;
        if !self.is_value {
            return ReadError::new(kind, &self.file, &cause).at(&self.text, offset);
        }
        let path = locate::path_at(&self.text, offset);
        let colon = if path.is_empty() { "" } else { ": " };
        ReadError::new(kind, &self.file, &format!("{path}{colon}{cause}"))
    }

    fn warning(&self, offset: usize, cause: &str) -> Warning {
        Warning(self.error(Fault { kind: ReadErrorKind::Invalid, offset, cause: cause.into() }))
    }

    /// The doubt about the encoding, at the first character that it concerns.
    pub(crate) fn encoding_warning(&self) -> Option<Warning> {
        let doubt = self.doubt.as_deref()?;
        Some(self.warning(self.text.find(|c: char| !c.is_ascii())?, doubt))
    }

    fn validate(&self, parsed: &Parsed) -> Result<Instance, ReadError> {
        parsed.document.build(self.options.objective).map_err(|invalid| {
            let offset =
                parsed.header.unwrap_or_else(|| locate::offset_of(&self.text, &invalid.path));
            self.error(Fault { kind: ReadErrorKind::Invalid, offset, cause: invalid.cause })
        })
    }

    fn warnings(&self, Parsed { document, header, doubt }: &Parsed) -> Vec<Warning> {
        // The prose around a text layout plays no part.
        let has_names = header.is_none() || !document.name().is_ascii();
        let mut warnings = Vec::from_iter(has_names.then(|| self.encoding_warning()).flatten());
        warnings.extend(
            header.zip(doubt.as_deref()).map(|(header, doubt)| self.warning(header, doubt)),
        );
        let traps = document.traps().into_iter();
        warnings.extend(
            traps.map(|trap| self.warning(locate::offset_of(&self.text, &trap.path), &trap.cause)),
        );
        warnings.sort_by_key(Warning::position);
        warnings
    }

    fn parse(&self) -> Vec<Result<Parsed, ReadError>> {
        let path = Path::new(&self.file);
        let stem = path.file_stem().and_then(|stem| stem.to_str()).unwrap_or(&self.file);
        let by_name = || match path.extension()?.to_ascii_lowercase().to_str()? {
            "ron" => Some(Syntax::Ron),
            "json" => Some(Syntax::Json),
            _ => None,
        };
        let text = &self.text;
        if text.trim().is_empty() {
            return vec![Err(self.error(Fault::syntax(0, "the file is empty")))];
        }
        let Some(syntax) =
            Syntax::of(text).or_else(|| by_name().filter(|_| !layout::looks_like_one(text)))
        else {
            let parsed = |(reading, header): (layout::Reading, _)| Parsed {
                document: reading.document,
                header: Some(header),
                doubt: reading.doubt,
            };
            let readings = layout::parse(text, stem, self.options.layout).into_iter();
            return readings
                .map(|one| one.map(parsed).map_err(|fault| self.error(fault)))
                .collect();
        };
        let parsed = syntax.parse(text).and_then(|file| {
            let document = Document::new(file, stem);
            syntax::check_version(text, document.version()).map(|()| Parsed {
                document,
                header: None,
                doubt: None,
            })
        });
        let explained = |fault: Fault| match Content::of_text(text, true) {
            Content::Schedule => Fault::syntax(0, "this is a saved schedule, not an instance"),
            _ => fault,
        };
        vec![parsed.map_err(|fault| self.error(explained(fault)))]
    }
}

/// Only what it holds counts, and not its name.
impl Hash for Source {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text.hash(state);
        self.workbook.as_ref().map(|workbook| &workbook.1).hash(state);
    }
}

struct Parsed {
    document: Document,
    /// In a text layout: the offset of its header, and any doubt about its layout.
    header: Option<usize>,
    doubt: Option<String>,
}

pub(crate) fn has_extension(path: &Path, any: &[&str]) -> bool {
    path.extension()
        .is_some_and(|extension| any.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

fn io_error(file: &str, error: &std::io::Error) -> ReadError {
    let cause = match error.kind() {
        std::io::ErrorKind::NotFound => "no such file or folder".into(),
        _ => format!("cannot read it: {error}"),
    };
    ReadError::new(ReadErrorKind::Io, file, &cause)
}
