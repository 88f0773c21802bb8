//! Cells that are merged over several rows.

use super::sheet::Sheet;

/// The rows from `top` to `bottom` of one column.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) top: u32,
    pub(super) bottom: u32,
    pub(super) column: u32,
}

/// Gives each row of merged cells their value.
pub(super) fn copy_down(sheet: &mut Sheet, Span { top, bottom, column }: Span, cells: &mut usize) {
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
