//! Cells that are merged over several rows.

use std::io::{BufReader, Cursor};

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};

use super::sheet::Sheet;

/// Gives each row of merged cells their value.
pub(crate) fn copy_down(
    sheet: &mut Sheet,
    Dimensions { start: (top, column), end: (bottom, _) }: Dimensions,
    cells: &mut usize,
) {
    let first = sheet.rows.partition_point(|row| row.number < top);
    let Some((head, below)) = sheet.rows[first..]
        .split_first_mut()
        .filter(|(head, _)| head.number == top && head.has(column))
    else {
        return;
    };
    for row in below
        .iter_mut()
        .take_while(|row| row.number <= bottom)
        .take(super::sheet::MOST_CELLS.saturating_sub(*cells))
    {
        *cells += 1;
        if let Err(index) = row.cells.binary_search_by_key(&column, |cell| cell.0) {
            row.cells.insert(index, (column, head.value(column).clone()));
        }
    }
}

/// Those of each sheet of an ODS file, which calamine does not tell.
pub(crate) fn in_ods(bytes: &[u8]) -> Option<Vec<Vec<Dimensions>>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let mut reader =
        quick_xml::Reader::from_reader(BufReader::new(archive.by_name("content.xml").ok()?));
    let count = |tag: &BytesStart<'_>, name: &str| {
        let value = tag.try_get_attribute(name).ok().flatten();
        value.and_then(|value| value.value.parse::<u32>().ok()).unwrap_or(1)
    };
    let (mut sheets, mut buffer) = (Vec::<Vec<_>>::new(), Vec::new());
    let (mut row, mut next_row, mut column) = (0_u32, 0_u32, 0_u32);
    loop {
        buffer.clear();
        let tag = match reader.read_event_into(&mut buffer).ok()? {
            Event::Start(tag) | Event::Empty(tag) => tag,
            Event::Eof => return Some(sheets),
            _ => continue,
        };
        match tag.name().as_ref() {
            "table:table" => {
                sheets.push(Vec::new());
                next_row = 0;
            }
            "table:table-row" => {
                (row, column) = (next_row, 0);
                next_row = row.saturating_add(count(&tag, "table:number-rows-repeated"));
            }
            "table:table-cell" | "table:covered-table-cell" => {
                if let rows @ 2.. = count(&tag, "table:number-rows-spanned") {
                    let end = (row.saturating_add(rows - 1), column);
                    sheets.last_mut()?.push(Dimensions { start: (row, column), end });
                }
                column = column.saturating_add(count(&tag, "table:number-columns-repeated"));
            }
            _ => {}
        }
    }
}
