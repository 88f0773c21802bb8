//! XLSX, XLS and ODS as sheets.

use std::collections::HashSet;
use std::io::{self, Cursor, Read};

use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx};
use jiff::SignedDuration;
use jiff::civil::DateTime;
use memchr::memmem;

use super::merged::{self, Span};
use super::sheet::{Sheet, Value};
use super::xlsx::Extras;
use super::xml::Archive;
use super::{iso, ods};
use crate::{ReadError, ReadErrorKind};

const MOST_UNPACKED: u64 = 512 << 20;
/// A date cell with a smaller number of days is a time, or a length that is formatted as one.
const FIRST_DATE: f64 = 367.0;

/// That of the first day of the year 10000.
const NO_MORE_DATES: f64 = 2_958_466.0;

type Book<'a> = Sheets<Cursor<&'a [u8]>>;

/// Whether the bytes start as a ZIP archive or as a compound file does.
pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

pub(crate) fn sheets(file: &str, bytes: &[u8]) -> Result<Vec<Sheet>, ReadError> {
    let mut archive = Archive::new(Cursor::new(bytes)).ok();
    let hiding = archive.as_mut().map_or(Some(HashSet::new()), unpack).ok_or_else(|| {
        ReadError::new(
            ReadErrorKind::Limit,
            file,
            "unpacked, the workbook is larger than the limit of 512 MiB",
        )
    })?;
    let unreadable = || {
        let cause = "the file is no XLSX, XLS or ODS workbook that can be read; it may be damaged, or have a password";
        ReadError::new(ReadErrorKind::Syntax, file, cause)
    };
    let has = |part| archive.as_ref().map(|archive| archive.index_for_name(part).is_some());
    let is_binary = has("xl/workbook.bin");
    if has("content.xml") == Some(true)
        && let Some(archive) = &mut archive
    {
        return ods::sheets(file, archive).ok_or_else(unreadable)?;
    }
    // A damaged file may trip its parser, and must not end a whole batch.
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        let book = match is_binary {
            None => Xls::new(Cursor::new(bytes)).ok().map(Sheets::Xls),
            Some(true) => Xlsb::new(Cursor::new(bytes)).ok().map(Sheets::Xlsb),
            Some(false) => Xlsx::new(Cursor::new(bytes)).ok().map(Sheets::Xlsx),
        };
        let (mut book, mut extras) = (book.ok_or_else(unreadable)?, archive.map(Extras::of));
        let (listed, mut cells) = (book.sheets_metadata().to_vec(), 0);
        let awaits_calculation = extras.as_ref().is_some_and(|extras| extras.awaits_calculation);
        let read = |listed: calamine::Sheet| {
            let is_hidden = listed.visible != SheetVisible::Visible;
            let mut sheet = Sheet {
                file: file.into(),
                name: Some(listed.name.clone()),
                is_hidden,
                ..Sheet::default()
            };
            fill(&mut book, &mut sheet, &mut cells, awaits_calculation)
                .ok_or_else(unreadable)??;
            extras.iter_mut().for_each(|extras| extras.add_to(&mut sheet, &hiding));
            Ok(sheet)
        };
        listed.into_iter().filter(|listed| listed.typ == SheetType::WorkSheet).map(read).collect()
    }))
    .unwrap_or_else(|_| Err(unreadable()))
}

/// Looks for hidden rows in what is written to it.
#[derive(Default)]
struct Scanner {
    window: Vec<u8>,
    has_found: bool,
}

impl io::Write for Scanner {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const SIGNS: [&[u8; 9]; 2] = [b"hidden=\"1", b"hidden=\"t"];
        self.window.drain(..self.window.len().saturating_sub(SIGNS[0].len()));
        self.window.extend(bytes);
        self.has_found |= SIGNS.iter().any(|sign| memmem::find(&self.window, *sign).is_some());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The parts that may hide rows. `None` if it is too large: by the sizes that it states, or by
/// unpacking, since those may be wrong.
fn unpack(archive: &mut Archive<'_>) -> Option<HashSet<String>> {
    let (mut left, mut hiding) = (MOST_UNPACKED + 1, HashSet::new());
    let stated = (0..archive.len())
        .filter_map(|index| archive.by_index_raw(index).ok().map(|part| part.size()));
    let fits = stated.fold(0, u64::saturating_add) <= MOST_UNPACKED
        && (0..archive.len()).all(|index| {
            if let Ok(part) = archive.by_index(index) {
                let (name, mut scanner) =
                    (String::from_utf8_lossy(part.name_raw()).into_owned(), Scanner::default());
                let mut part = part.take(left);
                _ = io::copy(&mut part, &mut scanner);
                left = part.limit();
                hiding.extend(scanner.has_found.then_some(name));
            }
            left > 0
        });
    fits.then_some(hiding)
}

/// `None` if the sheet is damaged.
fn fill(
    book: &mut Book<'_>,
    sheet: &mut Sheet,
    cells: &mut usize,
    awaits_calculation: bool,
) -> Option<Result<(), ReadError>> {
    let (name, mut outcome) = (&sheet.name.clone()?, Ok(()));
    // The places of the formulas, as long as all have the zero that a program leaves in them.
    let mut zeros = awaits_calculation.then(Vec::new);
    if let Sheets::Xlsx(book) = book {
        // Cell by cell, as one stray cell far out would make the whole grid huge.
        let mut reader = book.worksheet_cells_reader(name).ok()?;
        while let Some(cell) = reader.next_cell_with_formula().ok()?.filter(|_| outcome.is_ok()) {
            let value = match cell.value {
                DataRef::Empty if cell.formula.is_some() => uncalculated(),
                data => value(&data.into()),
            };
            if cell.formula.is_some() {
                zeros = zeros.filter(|_| {
                    matches!(value, Value::Number(0.0) | Value::Seconds(0.0) | Value::Error(_))
                });
                zeros.iter_mut().for_each(|zeros| zeros.push(cell.pos));
            }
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
    for (row, column) in zeros.into_iter().flatten() {
        let index = sheet.rows.partition_point(|other| other.number < row);
        let cells = sheet.rows.get_mut(index).into_iter().flat_map(|row| &mut row.cells);
        cells
            .filter(|cell| cell.0 == column && !matches!(cell.1, Value::Error(_)))
            .for_each(|cell| cell.1 = uncalculated());
    }
    let regions = match book {
        Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(name).ok(),
        Sheets::Xls(book) => book.merge_cells_by_sheet_name(name).ok(),
        _ => None,
    };
    for region in regions.into_iter().flatten() {
        merged::copy_down(
            sheet,
            Span { top: region.start.0, bottom: region.end.0, column: region.start.1 },
            cells,
        );
    }
    Some(outcome)
}

fn uncalculated() -> Value {
    Value::Error("a formula with no saved value; open the file in a spreadsheet and save it".into())
}

fn value(data: &Data) -> Value {
    let as_text = || Value::of_text(&data.to_string());
    match data {
        Data::Empty => Value::Empty,
        Data::Int(number) => Value::Number(*number as f64),
        Data::Float(number) => Value::Number(*number),
        Data::String(text) => Value::of_text(text),
        Data::Bool(_) => as_text(),
        Data::Error(error) => Value::Error(format!("the error {error}").into()),
        Data::DateTime(date) if date.is_duration() || date.as_f64() < FIRST_DATE => {
            iso::seconds(date.as_f64() * 86_400.0)
        }
        Data::DateTime(date) if date.as_f64() >= NO_MORE_DATES => {
            Value::Error("a date after the year 9999".into())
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
        Data::DateTimeIso(text) => iso::date(text),
        Data::DurationIso(text) => iso::length(text),
    }
}
