//! XLSX, XLS and ODS as sheets.

use std::io::{self, Cursor, Read};

use calamine::{
    Data, DataRef, Reader, SheetType, SheetVisible, Sheets, open_workbook_auto_from_rs,
};
use jiff::civil::DateTime;
use jiff::{SignedDuration, Span, SpanRelativeTo};

use super::merged;
use super::sheet::{Sheet, Value};
use crate::{ReadError, ReadErrorKind};

const MOST_UNPACKED: u64 = 512 << 20;
/// A date cell with a smaller number of days is a time, or a length that is formatted as one.
const FIRST_DATE: f64 = 367.0;

type Book<'a> = Sheets<Cursor<&'a [u8]>>;

/// Whether the bytes start as a ZIP archive or as a compound file does.
pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

pub(crate) fn sheets(file: &str, bytes: &[u8]) -> Result<Vec<Sheet>, ReadError> {
    if !fits_unpacked(bytes) {
        return Err(ReadError::new(
            ReadErrorKind::Limit,
            file,
            "unpacked, the workbook is larger than the limit of 512 MiB",
        ));
    }
    let unreadable = || {
        let cause = "the file is no XLSX, XLS or ODS workbook that can be read; it may be damaged, or have a password";
        ReadError::new(ReadErrorKind::Syntax, file, cause)
    };
    // A damaged file may trip its parser, and must not end a whole batch.
    std::panic::catch_unwind(|| {
        let mut book = open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| unreadable())?;
        let (listed, mut cells) = (book.sheets_metadata().to_vec(), 0);
        let mut spans = matches!(book, Sheets::Ods(_))
            .then(|| merged::in_ods(bytes))
            .flatten()
            .into_iter()
            .flatten();
        let read = |listed: calamine::Sheet| {
            let is_hidden = listed.visible != SheetVisible::Visible;
            let mut sheet = Sheet {
                file: file.into(),
                name: Some(listed.name.clone()),
                is_hidden,
                ..Sheet::default()
            };
            fill(&mut book, &listed.name, &mut sheet, &mut cells).ok_or_else(unreadable)??;
            spans
                .next()
                .into_iter()
                .flatten()
                .for_each(|region| merged::copy_down(&mut sheet, region, &mut cells));
            Ok(sheet)
        };
        listed.into_iter().filter(|listed| listed.typ == SheetType::WorkSheet).map(read).collect()
    })
    .unwrap_or_else(|_| Err(unreadable()))
}

/// By the sizes that it states, and then by unpacking, since those may be wrong.
fn fits_unpacked(bytes: &[u8]) -> bool {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return true };
    let (mut left, parts) = (MOST_UNPACKED + 1, 0..archive.len());
    let stated = parts.filter_map(|index| archive.by_index_raw(index).ok().map(|part| part.size()));
    stated.fold(0, u64::saturating_add) <= MOST_UNPACKED
        && (0..archive.len()).all(|index| {
            if let Ok(part) = archive.by_index(index) {
                let mut part = part.take(left);
                _ = io::copy(&mut part, &mut io::sink());
                left = part.limit();
            }
            left > 0
        })
}

/// `None` if the sheet is damaged.
fn fill(
    book: &mut Book<'_>,
    name: &str,
    sheet: &mut Sheet,
    cells: &mut usize,
) -> Option<Result<(), ReadError>> {
    let mut outcome = Ok(());
    if let Sheets::Xlsx(book) = book {
        // Cell by cell, as one stray cell far out would make the whole grid huge.
        let mut reader = book.worksheet_cells_reader(name).ok()?;
        while let Some(cell) = reader.next_cell_with_formula().ok()?.filter(|_| outcome.is_ok()) {
            let value = match cell.value {
                DataRef::Empty if cell.formula.is_some() => Value::Error(
                    "a formula with no saved value; open the file in a spreadsheet and save it"
                        .into(),
                ),
                data => value(&data.into()),
            };
            outcome = sheet.push(cell.pos, value, cells);
        }
    } else {
        let range = book.worksheet_range(name).ok()?;
        let (top, left) = range.start().unwrap_or_default();
        outcome = range.used_cells().try_for_each(|(row, column, data)| {
            sheet.push((top + row as u32, left + column as u32), value(data), cells)
        });
    }
    sheet.rows.sort_by_key(|row| row.number);
    sheet.rows.iter_mut().for_each(|row| row.cells.sort_by_key(|cell| cell.0));
    let regions = match book {
        Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(name).ok(),
        Sheets::Xls(book) => book.merge_cells_by_sheet_name(name).ok(),
        _ => None,
    };
    regions.into_iter().flatten().for_each(|region| merged::copy_down(sheet, region, cells));
    Some(outcome)
}

fn value(data: &Data) -> Value {
    let as_text = || Value::of_text(&data.to_string());
    let seconds = |seconds: f64| Value::Seconds((seconds * 1e3).round() / 1e3);
    match data {
        Data::Empty => Value::Empty,
        Data::Int(number) => Value::Number(*number as f64),
        Data::Float(number) => Value::Number(*number),
        Data::String(text) => Value::of_text(text),
        Data::Bool(_) => as_text(),
        Data::Error(error) => Value::Error(format!("the error {error}").into()),
        Data::DateTime(date) if date.is_duration() || date.as_f64() < FIRST_DATE => {
            seconds(date.as_f64() * 86_400.0)
        }
        Data::DateTime(date) => {
            // Its day, and then its time afresh: the parts may have been rounded apart.
            let (year, month, day, hour, ..) = date.to_ymd_hms_milli();
            let time = (date.as_f64().fract() * 86_400e3).round() as i64;
            let time = if hour == 0 && time > 43_200_000 { 0 } else { time };
            let midnight = DateTime::new(year as i16, month as i8, day as i8, 0, 0, 0, 0);
            midnight
                .and_then(|midnight| midnight.checked_add(SignedDuration::from_millis(time)))
                .map_or_else(|_| as_text(), Value::Date)
        }
        Data::DateTimeIso(text) => text.parse().map_or_else(|_| as_text(), Value::Date),
        Data::DurationIso(text) => {
            let total =
                |span: Span| span.total((jiff::Unit::Second, SpanRelativeTo::days_are_24_hours()));
            text.parse().and_then(total).map_or_else(|_| as_text(), seconds)
        }
    }
}
