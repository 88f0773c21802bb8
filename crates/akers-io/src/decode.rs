//! From bytes to text, however the file was saved.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text, with `\n` alone or `\r\n` ending its lines, or why there is none.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let text = match marked_encoding(&bytes) {
        Some((encoding, mark)) => {
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
            text.ok_or_else(|| {
                format!("the file starts as {} but is damaged further on", encoding.name())
            })?
            .into_owned()
        }
        None => String::from_utf8(bytes).or_else(|error| legacy(error.as_bytes()))?,
    };
    if text.contains('\0') {
        return Err("the file is not text in UTF-8, UTF-16 or Windows-1252".into());
    }
    // Old editors end a file with Ctrl-Z, and tools that add a mark do not look for one first.
    let trimmed = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    let text = if trimmed.len() < text.len() { trimmed.to_owned() } else { text };
    Ok(if text.contains('\n') { text } else { text.replace('\r', "\n") })
}

/// The start of a file as text, good enough to tell what it is.
pub(crate) fn glimpse(bytes: &[u8]) -> String {
    let (encoding, mark) = marked_encoding(bytes).unwrap_or((UTF_8, 0));
    encoding
        .decode_without_bom_handling(&bytes[mark..])
        .0
        .trim_start_matches('\u{feff}')
        .replace('\r', "\n")
}

/// The encoding that the first bytes give away, and the length of its mark.
fn marked_encoding(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    // Every format starts with an ASCII character, which UTF-16 pads with a zero.
    Encoding::for_bom(bytes).or(match bytes {
        [1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    })
}

fn legacy(bytes: &[u8]) -> Result<String, String> {
    // Read as Windows-1252, the UTF-8 part would turn into other names without a word.
    let is_utf8_word = |word: &[u8]| !word.is_ascii() && str::from_utf8(word).is_ok();
    let lines = || bytes.split(|&byte| byte == b'\n');
    if bytes.split(|byte| b" \"\n".contains(byte)).any(is_utf8_word) {
        let line = lines().position(|line| str::from_utf8(line).is_err()).unwrap_or_default() + 1;
        return Err(format!(
            "line {line} is not UTF-8, though other parts of the file are; save all of it as UTF-8"
        ));
    }
    Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
}
