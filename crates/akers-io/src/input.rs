//! What a file holds: its text, or the sheets of a workbook. Nothing in it has a meaning yet.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash, Hasher};
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use crate::cells::sheet::Sheet;
use crate::cells::{markup, workbook};
use crate::decode::{Decoded, decode};
use crate::error::Fault;
use crate::locate::{self, Step};
use crate::{Encoding, ReadError, ReadErrorKind, Warning};

pub(crate) const MAX_BYTES: u64 = 256 << 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct Input {
    file: String,
    text: String,
    /// See [`Decoded::doubt`].
    doubt: Option<String>,
    /// Those of a workbook, which has no text, and a hash of its bytes.
    workbook: Option<Arc<(Vec<Sheet>, u64)>>,
    /// Whether the text was written from a program's value, so that its lines mean nothing to anyone.
    is_value: bool,
}

impl Input {
    /// Reads a stream that is expected to have `size` bytes.
    pub(crate) fn read(
        file: String,
        reader: impl Read,
        size: u64,
        encoding: Option<Encoding>,
    ) -> Result<Self, ReadError> {
        let mut bytes = Vec::new();
        if size <= MAX_BYTES {
            bytes.reserve(size as usize + 1);
            reader
                .take(MAX_BYTES + 1)
                .read_to_end(&mut bytes)
                .map_err(|error| io_error(&file, &error))?;
        }
        if size.max(bytes.len() as u64) > MAX_BYTES {
            return Err(ReadError::new(
                ReadErrorKind::Limit,
                &file,
                "the file is larger than the limit of 256 MiB",
            ));
        }
        if workbook::is_workbook(&bytes) {
            let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(&bytes);
            let workbook = Some(Arc::new((workbook::sheets(&file, &bytes)?, hash)));
            return Ok(Self { workbook, ..Self::from_text(file, "") });
        }
        let Decoded { text, doubt } = decode(bytes, encoding)
            .map_err(|cause| ReadError::new(ReadErrorKind::Encoding, &file, &cause))?;
        let sheets = markup::has_table(&text).then(|| markup::sheets(&file, &text)).transpose()?;
        // Its text stays, for its hash and for any doubt about its encoding.
        Ok(Self {
            doubt,
            workbook: sheets.map(|sheets| Arc::new((sheets, 0))),
            ..Self::from_text(file, text)
        })
    }

    pub(crate) fn from_text(file: impl Into<String>, text: impl Into<String>) -> Self {
        Self { file: file.into(), text: text.into(), ..Self::default() }
    }

    pub(crate) fn from_value(file: String, json: String) -> Self {
        Self { is_value: true, ..Self::from_text(file, json) }
    }

    pub(crate) fn from_sheet(file: &str, sheet: Sheet) -> Self {
        // Only earlier plans are hashed, and those come as values.
        Self { workbook: Some(Arc::new((vec![sheet], 0))), ..Self::from_text(file, "") }
    }

    pub(crate) fn workbook(&self) -> Option<&[Sheet]> {
        Some(&self.workbook.as_ref()?.0)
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

    pub(crate) fn warning(&self, offset: usize, cause: &str) -> Warning {
        Warning(self.error(Fault { kind: ReadErrorKind::Invalid, offset, cause: cause.into() }))
    }

    /// The doubt about the encoding, at the first character that it concerns.
    pub(crate) fn encoding_warning(&self) -> Option<Warning> {
        let doubt = self.doubt.as_deref()?;
        Some(self.warning(self.text.find(|c: char| !c.is_ascii())?, doubt))
    }
}

/// Only what it holds counts, and not its name.
impl Hash for Input {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { file: _, text, doubt: _, workbook, is_value: _ } = self;
        text.hash(state);
        workbook.as_ref().map(|workbook| &workbook.1).hash(state);
    }
}

pub(crate) fn has_extension(path: &Path, any: &[&str]) -> bool {
    path.extension()
        .is_some_and(|extension| any.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

pub(crate) fn io_error(file: &str, error: &std::io::Error) -> ReadError {
    let cause = match error.kind() {
        std::io::ErrorKind::NotFound => "no such file or folder".into(),
        _ => format!("cannot read it: {error}"),
    };
    ReadError::new(ReadErrorKind::Io, file, &cause)
}
