//! CSV and TSV as a sheet.

use super::sheet::{Place, Sheet, Value};
use crate::ReadError;

const DELIMITERS: [u8; 4] = *b",;\t|";
/// The delimiter is told from so many rows.
const ROWS_TRIED: usize = 60;
/// What a spreadsheet saves for an error, in several languages, up to the mark that may end it.
const ERRORS: &str =
    "N/A NV N/D DIV/0 REF BEZUG VALUE WERT VALEUR VALOR NAME NOM NOMBRE NOME NUM ZAHL NULL";

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = csv::StringRecord> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    reader.into_records().map_while(Result::ok)
}

/// `is_header` tells a cell that has a role. The delimiter that gives most of them is the one.
pub(crate) fn sheet(
    file: &str,
    text: &str,
    is_header: impl Fn(&str) -> bool,
) -> Result<Sheet, ReadError> {
    let merit = |&delimiter: &u8| {
        let rows: Vec<_> = records(text, delimiter).take(ROWS_TRIED).collect();
        let headers = rows
            .iter()
            .filter(|row| row.len() > 1)
            .map(|row| row.iter().filter(|cell| is_header(cell)).count())
            .max();
        (headers, rows.iter().filter(|row| row.len() > 1).count(), delimiter != b',')
    };
    let delimiter = DELIMITERS.into_iter().max_by_key(merit);
    let mut sheet = Sheet { file: file.into(), delimiter, ..Sheet::default() };
    let (mut cells, mut counted, mut line) = (0, 0, 0);
    for record in records(text, delimiter.unwrap_or(b',')) {
        // The reader skips empty lines, and a spreadsheet counts them.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let start = text
            .get(start..)
            .map_or(start, |rest| text.len() - rest.trim_start_matches(['\r', '\n']).len());
        line +=
            text.as_bytes()[counted..start].iter().filter(|&&byte| byte == b'\n').count() as u32;
        counted = start;
        for (column, cell) in (0..).zip(&record) {
            if swallows_rows(cell, &text[start..], delimiter.unwrap_or(b',')) {
                let cause = "a quotation mark opens this cell, and none closes it; write one that belongs to the text twice, inside quotation marks";
                return Err(Place { sheet: &sheet, row: line, column }.error(cause));
            }
            sheet.push((line, column), value(cell), &mut cells)?;
        }
    }
    Ok(sheet)
}

/// Whether a cell of several lines, somewhere in `rest`, comes of a stray quotation mark.
fn swallows_rows(cell: &str, rest: &str, delimiter: u8) -> bool {
    cell.contains('\n')
        && (cell.starts_with(char::from(delimiter))
            || !rest.contains(&format!("\"{}\"", cell.replace('"', "\"\""))))
}

pub(super) fn value(text: &str) -> Value {
    let bare = text.trim();
    let is_code = |code: &str| {
        let word = code.trim_matches(['!', '?', '¡', '¿']);
        // Newer ones are too many to list, but all shout. A column that is too narrow shows only marks.
        ERRORS.split(' ').any(|error| error == word)
            || (code.ends_with('!')
                && word.len() > 2
                && word.chars().all(|c| c.is_uppercase() || c == '_'))
            || (code.len() > 3 && code.bytes().all(|byte| byte == b'#'))
    };
    let is_numbered = |lead: &str| {
        bare.strip_prefix(lead).is_some_and(|code| code.len() == 3 && code.parse::<u16>().is_ok())
    };
    if bare.strip_prefix('#').is_some_and(is_code)
        || ["Err:", "Fehler:", "Err :", "Erro:"].into_iter().any(is_numbered)
    {
        return Value::Error(format!("the error {}", text.trim()).into());
    }
    // Exports write ="007" to keep a number as text.
    Value::of_text(text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(text))
}
