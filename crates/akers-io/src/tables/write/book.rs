//! A workbook that is being written. Names are always written as text, so none becomes a formula.

use jiff::civil::{DateTime, Time, date};
use rust_xlsxwriter::{
    Color, DocProperties, ExcelDateTime, Format, FormatAlign, Workbook, Worksheet, XlsxError,
};
use unicode_width::UnicodeWidthStr;

use crate::cells::sheet::{MOST_ROWS, Value};

/// What does not fit into a workbook, such as too many rows or too long a name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("it does not fit into a workbook: {0}")]
pub struct WorkbookError(pub(super) String);

impl WorkbookError {
    pub(super) fn of(error: XlsxError) -> Self {
        Self(error.to_string())
    }
}

/// Spreadsheets disagree about the days before this one.
const FIRST_DAY: DateTime = date(1901, 3, 1).at(0, 0, 0, 0);

/// A date as a cell, if one can hold it exactly.
pub(super) fn date_cell(date: DateTime) -> Option<Value> {
    (date >= FIRST_DAY && date.subsec_nanosecond() == 0).then_some(Value::Date(date))
}

pub(super) struct Book {
    book: Workbook,
    /// Whether a date at midnight stands for its whole day.
    has_days: bool,
}

impl Book {
    pub(super) fn new(has_days: bool) -> Result<Self, WorkbookError> {
        let mut book = Workbook::new();
        // The same bytes on every run.
        let created = ExcelDateTime::from_ymd(2000, 1, 1).map_err(WorkbookError::of)?;
        book.set_properties(&DocProperties::new().set_creation_datetime(&created));
        Ok(Self { book, has_days })
    }

    /// Adds a sheet with a frozen header and filters, which prints one page wide.
    pub(super) fn sheet(
        &mut self,
        name: &str,
        headers: &[&str],
        rows: &[Vec<Value>],
    ) -> Result<&mut Worksheet, WorkbookError> {
        if rows.len() >= MOST_ROWS {
            return Err(WorkbookError(format!(
                "{name} would have more rows than the limit of {MOST_ROWS}"
            )));
        }
        let sheet = self.book.add_worksheet();
        fill(sheet, name, headers, rows, self.has_days).map_err(WorkbookError::of)?;
        Ok(sheet)
    }

    pub(super) fn bytes(mut self) -> Result<Vec<u8>, WorkbookError> {
        self.book.save_to_buffer().map_err(WorkbookError::of)
    }
}

fn fill(
    sheet: &mut Worksheet,
    name: &str,
    headers: &[&str],
    rows: &[Vec<Value>],
    has_days: bool,
) -> Result<(), XlsxError> {
    let head =
        Format::new().set_bold().set_font_color(Color::White).set_background_color(0x24_40_5c);
    let format = |code: &str| Format::new().set_num_format(code).set_align(FormatAlign::Left);
    let [text, day, minute, second, length] =
        ["@", "yyyy-mm-dd", "yyyy-mm-dd hh:mm", "yyyy-mm-dd hh:mm:ss", "[h]:mm"].map(format);
    let number = Format::new().set_align(FormatAlign::Left);
    sheet
        .set_name(name)?
        .set_freeze_panes(1, 0)?
        .set_landscape()
        .set_print_fit_to_pages(1, 0)
        .set_repeat_rows(0, 0)?
        .set_header("&C&A");
    sheet.autofilter(0, 0, rows.len() as u32, headers.len() as u16 - 1)?;
    for (column, header) in (0..).zip(headers) {
        // Room for the filter's button.
        let mut width = header.width() + 3;
        sheet.write_string_with_format(0, column, *header, &head)?;
        for (row, value) in (1..)
            .zip(rows)
            .filter_map(|(row, values)| Some((row, values.get(usize::from(column))?)))
        {
            let shown = match value {
                Value::Empty | Value::Error(_) => 0,
                Value::Text(words) => sheet
                    .write_string_with_format(row, column, &**words, &text)
                    .map(|_| words.width())?,
                Value::Number(value) => {
                    sheet.write_number_with_format(row, column, *value, &number).map(|_| 8)?
                }
                Value::Seconds(seconds) => sheet
                    .write_number_with_format(row, column, seconds / 86_400.0, &length)
                    .map(|_| 8)?,
                Value::Date(when) => {
                    let (format, shown) = match when.time() {
                        time if has_days && time == Time::midnight() => (&day, 10),
                        time if time.second() == 0 => (&minute, 16),
                        _ => (&second, 19),
                    };
                    let serial =
                        when.duration_since(date(1899, 12, 30).at(0, 0, 0, 0)).as_secs_f64()
                            / 86_400.0;
                    sheet.write_number_with_format(row, column, serial, format).map(|_| shown)?
                }
            };
            width = width.max(shown);
        }
        sheet.set_column_width(column, width.clamp(10, 90) as f64 + 2.0)?;
    }
    Ok(())
}
