//! From the bytes of a workbook, or the text of a CSV file, to sheets of cells. No cell has a meaning yet.

pub(crate) mod delimited;
mod iso;
pub(crate) mod lists;
pub(crate) mod look;
pub(crate) mod markup;
mod merged;
mod ods;
pub(crate) mod relays;
pub(crate) mod sheet;
pub(crate) mod workbook;
mod xlsx;
mod xml;
