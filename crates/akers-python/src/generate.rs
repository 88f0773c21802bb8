//! Instances from seeds.

use std::path::{Path, PathBuf};

use akers_batch::Writer;
use akers_io::{GenerateError, Member};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{chosen, of_writing};
use crate::worker::{aside, here};

fn refused(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// Random shops for every combination of some numbers.
#[pyclass(frozen, module = "akers._native")]
pub(crate) struct Design(akers_io::Design);

#[pymethods]
impl Design {
    /// `wholes` are jobs, operations, machines, alternatives and holes, and `shares` downtime,
    /// crossable and alpha. An empty list leaves the default.
    #[new]
    fn new(
        wholes: [Vec<usize>; 5],
        shares: [Vec<f64>; 3],
        routes: Option<&str>,
        interruption: Option<&str>,
        no_holes: bool,
        seed: u64,
        count: u32,
    ) -> PyResult<Self> {
        use akers_io::Design;
        let setters = [
            Design::jobs,
            Design::operations,
            Design::machines,
            Design::alternatives,
            Design::holes,
        ];
        let stated = setters.into_iter().zip(wholes).filter(|(_, values)| !values.is_empty());
        let [downtime, crossable, alpha] = shares;
        Ok(Self(
            stated
                .fold(Design::default(), |study, (set, values)| set(study, values))
                .downtime(downtime)
                .crossable(crossable)
                .alpha(alpha)
                .routes(chosen("routes", routes)?.unwrap_or_default())
                .interruptions(chosen::<akers_io::Interruptions>("interruption", interruption)?)
                .no_holes(no_holes)
                .seed(seed)
                .count(count),
        ))
    }

    /// The JSON of its only instance.
    fn only(&self, py: Python<'_>) -> PyResult<String> {
        let study = self.0.clone();
        let only = move || -> Result<_, GenerateError> {
            let mut members = study.members()?;
            let member = members.next().transpose()?.filter(|_| members.next().is_none());
            Ok(member.map(|member| member.document.to_json()))
        };
        aside(py, only)?.map_err(refused)?.ok_or_else(|| {
            refused("a list or a count makes several instances; name a folder for them with out")
        })
    }

    /// Writes its instances into a folder, and gives their paths.
    fn write(&self, py: Python<'_>, out: PathBuf, to: &str) -> PyResult<Vec<PathBuf>> {
        let bytes: fn(&Member) -> PyResult<Vec<u8>> = match to {
            "ron" => |member| Ok(member.document.to_ron().into()),
            "json" => |member| Ok(member.document.to_json().into()),
            "xlsx" => |member| member.document.to_workbook().map_err(refused),
            _ => return Err(refused(format!("to must be one of ron, json, xlsx, and is {to:?}"))),
        };
        let study = self.0.clone();
        let mut members = aside(py, move || study.members())?.map_err(refused)?;
        let (writer, mut paths) = (Writer::guarding(None::<&Path>), Vec::new());
        let save = |member: Result<Member, GenerateError>| -> PyResult<PathBuf> {
            let member = member.map_err(refused)?;
            let path = out.join(&member.folder).join(format!("{}.{to}", member.document.name()));
            writer.write_bytes(&path, &bytes(&member)?).map_err(|error| of_writing(&error))?;
            Ok(path)
        };
        while let Some(path) = here(py, || members.next().map(save))? {
            paths.push(path?);
            py.check_signals()?;
        }
        here(py, || writer.sync())?.map_err(|error| of_writing(&error))?;
        Ok(paths)
    }
}
