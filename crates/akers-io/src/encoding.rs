//! The names of character encodings.

use std::fmt;
use std::str::FromStr;

/// Windows' numbers for code pages, which the WHATWG's list of labels lacks.
const CODE_PAGES: [(&str, &str); 10] = [
    ("932", "shift_jis"),
    ("936", "gbk"),
    ("949", "euc-kr"),
    ("950", "big5"),
    ("874", "windows-874"),
    ("65001", "utf-8"),
    ("latin-1", "latin1"),
    ("utf16", "utf-16"),
    ("macroman", "macintosh"),
    ("utf-8-sig", "utf-8"),
];

/// A character encoding, parsed from any of its usual names, such as `windows-1251`, `cp949` or `Shift_JIS`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Encoding {
    pub(crate) known: &'static encoding_rs::Encoding,
    pub(crate) yields_to_utf8: bool,
}

/// A name that is no [`Encoding`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "unknown encoding; write one such as utf-8, windows-1252, windows-1251, gbk, big5, shift_jis or cp949"
)]
#[non_exhaustive]
pub struct UnknownEncoding;

impl Encoding {
    /// This encoding for files that are not valid UTF-8, and UTF-8 for those that are. It suits
    /// files that Akers may have written itself.
    #[must_use]
    pub fn unless_utf8(self) -> Self {
        Self { yields_to_utf8: true, ..self }
    }
}

impl FromStr for Encoding {
    type Err = UnknownEncoding;

    fn from_str(name: &str) -> Result<Self, UnknownEncoding> {
        let name = name.trim().to_ascii_lowercase().replace(['_', ' '], "-");
        let page = ["cp-", "cp", "windows-", "windows", "ms"]
            .iter()
            .find_map(|lead| name.strip_prefix(lead))
            .unwrap_or(&name);
        let alias = CODE_PAGES
            .iter()
            .find(|(number, _)| *number == page)
            .map(|(_, label)| (*label).to_owned());
        let mut labels = [name.clone(), format!("windows-{page}"), name.replace('-', "")]
            .into_iter()
            .chain(alias);
        let known = labels
            .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()));
        Ok(Self { known: known.ok_or(UnknownEncoding)?, yields_to_utf8: false })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.known.name())
    }
}
