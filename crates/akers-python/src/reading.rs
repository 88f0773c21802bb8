//! The options by which instances are read.

use std::path::Path;

use akers_io::{Encoding, ReadError, ReadOptions, Role, Source, TableOptions};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::chosen;
use crate::given::Given;

/// The options by which instances are read.
#[pyclass(frozen, module = "akers._native")]
#[derive(Clone)]
pub(crate) struct Reading {
    pub(crate) options: ReadOptions,
    pub(crate) encoding: Option<Encoding>,
    /// Without the orders and the shop, which are opened only once the interpreter is free.
    tables: TableOptions,
    orders: Option<Given>,
    shop: Option<Given>,
}

#[pymethods]
impl Reading {
    #[new]
    #[pyo3(signature = (
        *, objective=None, layout=None, encoding=None, columns=None, orders=None, shop=None,
        sheet=None, unit=None, origin=None, zone=None, dates=None, repeats=None,
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
    fn new(
        objective: Option<&str>,
        layout: Option<&str>,
        encoding: Option<&str>,
        columns: Option<Vec<(String, String)>>,
        orders: Option<Given>,
        shop: Option<Given>,
        sheet: Option<&str>,
        unit: Option<&str>,
        origin: Option<&str>,
        zone: Option<&str>,
        dates: Option<&str>,
        repeats: Option<&str>,
    ) -> PyResult<Self> {
        let mut tables = TableOptions::default();
        for (role, header) in columns.into_iter().flatten() {
            tables = tables.column(parsed::<Role>("columns", &role)?, header);
        }
        tables = sheet.into_iter().fold(tables, TableOptions::sheet);
        tables = origin.into_iter().fold(tables, TableOptions::origin);
        tables = zone.into_iter().fold(tables, TableOptions::zone);
        tables = chosen("unit", unit)?.into_iter().fold(tables, TableOptions::unit);
        tables = chosen("dates", dates)?.into_iter().fold(tables, TableOptions::dates);
        tables = chosen("repeats", repeats)?.into_iter().fold(tables, TableOptions::repeats);
        let options = ReadOptions::default()
            .objective(chosen("objective", objective)?)
            .layout(chosen("layout", layout)?);
        let encoding = encoding.map(|name| parsed("encoding", name)).transpose()?;
        Ok(Self { options, encoding, tables, orders, shop })
    }
}

fn parsed<T: std::str::FromStr<Err: std::fmt::Display>>(option: &str, word: &str) -> PyResult<T> {
    word.parse().map_err(|error| PyValueError::new_err(format!("{option}: {error}")))
}

impl Reading {
    /// Opens what comes with an instance. Akers writes in UTF-8, whatever the instance is in.
    pub(crate) fn open_beside(&self, given: Given) -> Result<Source, ReadError> {
        given.open(self.encoding.map(Encoding::unless_utf8))
    }

    pub(crate) fn tables(&self) -> Result<TableOptions, ReadError> {
        let open = |given: &Option<Given>| given.clone().map(|it| self.open_beside(it)).transpose();
        let tables =
            open(&self.orders)?.into_iter().fold(self.tables.clone(), TableOptions::orders);
        Ok(open(&self.shop)?.into_iter().fold(tables, TableOptions::shop))
    }

    pub(crate) fn is_small(&self) -> bool {
        self.orders.iter().chain(&self.shop).all(|given| given.small_size().is_some())
    }

    /// The files that are read beside an instance's own.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.orders.iter().chain(&self.shop).filter_map(Given::path)
    }
}
