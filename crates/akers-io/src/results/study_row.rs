//! One row of a study's table, as JSON and as CSV.

use serde::Serialize;

use super::table::Row;
use crate::syntax::inert_json;

/// What one run has made of the instances of one folder. A mean is `None` where no instance has the figure.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StudyRow {
    /// The run's output folder, as it was given.
    pub run: String,
    /// The folder of the instances.
    pub group: String,
    /// How many of them all runs have a result for.
    pub instances: usize,
    /// How many of those this run has proved a schedule for.
    pub optimal: usize,
    /// The mean value, over the instances that all runs have a schedule for.
    pub value: Option<f64>,
    /// Their mean gap to the lower bound, in per cent of the value.
    pub gap: Option<f64>,
    /// The mean solving time.
    pub seconds: Option<f64>,
    /// The mean number of vertices.
    pub vertices: Option<f64>,
    /// The mean number of arcs.
    pub arcs: Option<f64>,
    /// The mean gap to the best known value, in per cent of that. The outer `None` is for a study that has no such values.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap_percent: Option<Option<f64>>,
}

impl StudyRow {
    /// One line of JSON, with its line end. Nothing is rounded.
    pub fn to_json_line(&self) -> String {
        // Writing this type to memory cannot fail.
        inert_json(serde_json::to_vec(self).unwrap_or_default())
    }

    /// The rows as CSV, under a header with the names of the fields.
    pub fn to_csv(rows: &[Self]) -> String {
        let more =
            if rows.iter().any(|row| row.gap_percent.is_some()) { ",gap_percent" } else { "" };
        let mut text =
            Row(format!("run,group,instances,optimal,value,gap,seconds,vertices,arcs{more}\n"));
        for Self {
            run,
            group,
            instances,
            optimal,
            value,
            gap,
            seconds,
            vertices,
            arcs,
            gap_percent,
        } in rows
        {
            text.text(Some(run)).text(Some(group)).plain(Some(instances)).plain(Some(optimal));
            [value, gap, seconds, vertices, arcs]
                .into_iter()
                .chain(gap_percent)
                .for_each(|mean| _ = text.plain(*mean));
            text.end();
        }
        text.0
    }
}
