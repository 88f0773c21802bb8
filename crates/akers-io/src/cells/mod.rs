//! From the bytes of a workbook, or the text of a CSV file, to sheets of cells. No cell has a meaning yet.

pub(crate) mod delimited;
pub(crate) mod lists;
mod merged;
pub(crate) mod sheet;
pub(crate) mod workbook;
