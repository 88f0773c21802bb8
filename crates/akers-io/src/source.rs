//! A file's text, and the way from it to instances.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use akers_model::{Instance, Objective};

use crate::error::Fault;
use crate::syntax::{self, Syntax};
use crate::{Content, Document, Layout, ReadError, ReadErrorKind, decode, layout, locate};

/// Reads the one instance in a file of any known format.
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

/// The text of a file, with the name that messages and default instance names use.
#[derive(Clone, Debug)]
pub struct Source {
    file: String,
    text: String,
    options: ReadOptions,
}

impl Source {
    /// The largest file that is read: 256 MiB, some five million operations.
    pub const MAX_BYTES: u64 = 256 << 20;
    /// The deepest nesting of brackets. An instance needs seven levels.
    pub const MAX_NESTING: usize = 32;

    /// Reads a file in UTF-8, UTF-16 or Windows-1252.
    ///
    /// # Errors
    ///
    /// If it cannot be read, is too large, or is not text.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let name = path.as_ref().to_string_lossy().into_owned();
        let opened = File::open(&path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let (size, file) = opened.map_err(|error| io_error(&name, &error))?;
        Self::take_in(name, file, size)
    }

    /// Reads a stream as [`Source::open`] reads a file.
    ///
    /// # Errors
    ///
    /// The same.
    pub fn from_reader(name: impl Into<String>, reader: impl Read) -> Result<Self, ReadError> {
        Self::take_in(name.into(), reader, 0)
    }

    fn take_in(file: String, reader: impl Read, size: u64) -> Result<Self, ReadError> {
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
        let text = decode::decode(bytes)
            .map_err(|cause| ReadError::new(ReadErrorKind::Encoding, &file, &cause))?;
        Ok(Self::from_text(file, text))
    }

    /// Takes text that is already in memory.
    pub fn from_text(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { file: name.into(), text: text.into(), options: ReadOptions::default() }
    }

    /// Sets how it is read.
    #[must_use]
    pub fn with_options(self, options: ReadOptions) -> Self {
        Self { options, ..self }
    }

    /// Each instance in the file, validated. Only a bundle gives more than one, and nothing gives none.
    pub fn instances(&self) -> Vec<Result<Instance, ReadError>> {
        self.parse().into_iter().map(|parsed| self.validate(&parsed?)).collect()
    }

    /// The one instance in the file.
    ///
    /// # Errors
    ///
    /// If the file has a fault, or is a bundle of several.
    pub fn instance(&self) -> Result<Instance, ReadError> {
        let mut instances = self.instances();
        let count = instances.len();
        let several = || {
            ReadError::new(
                ReadErrorKind::Invalid,
                &self.file,
                &format!(
                    "the file is a bundle of {count} instances, and one is needed; convert it to split it"
                ),
            )
        };
        instances.pop().filter(|_| count == 1).unwrap_or_else(|| Err(several()))
    }

    /// Each instance as it is written, parsed but not validated, and named after the file if need be.
    pub fn documents(&self) -> Vec<Result<Document, ReadError>> {
        self.parse().into_iter().map(|parsed| parsed.map(|(document, _)| document)).collect()
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn error(&self, fault: Fault) -> ReadError {
        ReadError::new(fault.kind, &self.file, &fault.cause).at(&self.text, fault.offset)
    }

    fn validate(
        &self,
        (document, header): &(Document, Option<usize>),
    ) -> Result<Instance, ReadError> {
        document.build(self.options.objective).map_err(|invalid| {
            let offset = header.unwrap_or_else(|| locate::offset_of(&self.text, &invalid.path));
            self.error(Fault { kind: ReadErrorKind::Invalid, offset, cause: invalid.cause })
        })
    }

    /// The documents, and for those in a text layout the offset of their header.
    fn parse(&self) -> Vec<Result<(Document, Option<usize>), ReadError>> {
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
            let parsed = layout::parse(text, stem, self.options.layout).into_iter();
            return parsed
                .map(|one| {
                    one.map(|(document, header)| (document, Some(header)))
                        .map_err(|fault| self.error(fault))
                })
                .collect();
        };
        let parsed = syntax.parse(text).and_then(|file| {
            let document = Document::new(file, stem);
            syntax::check_version(text, document.version()).map(|()| (document, None))
        });
        let explained = |fault: Fault| match Content::of_text(text, true) {
            Content::Schedule => Fault::syntax(0, "this is a saved schedule, not an instance"),
            _ => fault,
        };
        vec![parsed.map_err(|fault| self.error(explained(fault)))]
    }
}

fn io_error(file: &str, error: &std::io::Error) -> ReadError {
    let cause = match error.kind() {
        std::io::ErrorKind::NotFound => "no such file or folder".into(),
        _ => format!("cannot read it: {error}"),
    };
    ReadError::new(ReadErrorKind::Io, file, &cause)
}
