//! The best known value of each instance of a benchmark.

use std::collections::HashMap;

use super::cells::{Delimiter, Row};
use crate::error::Fault;
use crate::{ReadError, Source, suggest};

/// Headings of the column of values, the surest first. A lower bound is never taken for one.
const VALUES: &str = "bestknown bks best bestvalue bestmakespan bestknownvalue bestknownmakespan \
    bestknownsolution bestsolution bestobjective bestcmax bestupper bestupperbound bestub upper \
    upperbound ub optimum optimal value makespan objective";
const NAMES: [&str; 4] = ["instance", "name", "file", "problem"];
/// What tables write where nothing is known.
const UNKNOWN: [&str; 7] = ["-", "–", "?", "na", "n/a", "null", "none"];

/// Values by the names of instances, from a CSV file.
///
/// ```
/// use akers_io::{BestKnown, Source};
///
/// let table = Source::from_text("best.csv", "instance,lower,upper\nft10,900,930\n");
/// assert_eq!(BestKnown::read(&table)?.get("shops/ft10.txt", "ft10"), Some(930.0));
/// # Ok::<(), akers_io::ReadError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct BestKnown {
    values: HashMap<String, f64>,
    /// Whether their heading says that they are makespans.
    pub(super) are_makespans: bool,
}

impl BestKnown {
    /// Reads two columns, a name and a value, or any number under headings that tell which those are.
    ///
    /// # Errors
    ///
    /// If the column of values cannot be told, a value is no number, or a name has two values.
    pub fn read(source: &Source) -> Result<Self, ReadError> {
        let text = source.input.text();
        let width = |delimiter: &Delimiter| {
            delimiter.rows(text).take(100).filter(|row| row.cells().count() > 1).count()
        };
        // With a decimal comma, the rows of a table with semicolons also part at commas.
        let delimiter = Delimiter::ALL.into_iter().max_by_key(width).unwrap_or(Delimiter::ALL[0]);
        let rows: Vec<_> =
            delimiter.rows(text).skip_while(|row| row.cells().flatten().count() < 2).collect();
        let mut known = Self::default();
        known.add_all(&rows, delimiter).map_err(|fault| source.input.error(fault))?;
        Ok(known)
    }

    fn add_all(&mut self, rows: &[Row], delimiter: Delimiter) -> Result<(), Fault> {
        let first = rows.first().ok_or_else(|| {
            Fault::syntax(0, "expected CSV with the name and the best known value of each instance")
        })?;
        let has_number =
            first.cells().skip(1).flatten().any(|cell| delimiter.number(cell) != Ok(None));
        let headings = if has_number {
            vec![String::new(); first.cells().count()]
        } else {
            first.as_headings()
        };
        let [names, values] =
            columns(&headings).map_err(|cause| Fault::syntax(first.offset, cause))?;
        self.are_makespans =
            ["makespan", "cmax"].iter().any(|word| headings[values].contains(word));
        for row in &rows[usize::from(!has_number)..] {
            let is_known = |cell: &&str| !UNKNOWN.contains(&&*cell.trim().to_lowercase());
            let Some((name, cell)) = row.cell(names).zip(row.cell(values).filter(is_known)) else {
                continue;
            };
            let fault = |cause| Fault::syntax(row.offset, cause);
            if row.cells().skip(headings.len()).any(|cell| cell.is_some()) {
                return Err(fault(
                    "the row has more cells than the first; write a decimal with a point"
                        .to_owned(),
                ));
            }
            let number = delimiter.number(cell.trim().trim_end_matches('*')).map_err(fault)?;
            let value = number
                .and_then(|number| number.parse().ok())
                .filter(|value: &f64| value.is_finite());
            let value = value.ok_or_else(|| {
                fault(format!("the value of {name} must be a number, and is \"{cell}\""))
            })?;
            if let Some(other) =
                self.values.insert(key(name), value).filter(|&other| other != value)
            {
                return Err(fault(format!(
                    "{name} is listed twice, with {other} and with {value}"
                )));
            }
        }
        Ok(())
    }

    /// The value for the instance `name` of `file`. A name in the table may be the end of the file's
    /// path, the instance's own, or the former without its extension. They count in that order, and
    /// one with more folders first.
    pub fn get(&self, file: &str, name: &str) -> Option<f64> {
        self.find(file, name, false)
    }

    /// The name of a bundle's file stands for none of its members.
    pub(super) fn find(&self, file: &str, name: &str, is_in_bundle: bool) -> Option<f64> {
        let (file, name) = (key(file), key(name));
        let (folder, own) = file
            .rsplit_once('/')
            .map_or(("", &*file), |(folder, own)| (&file[..=folder.len()], own));
        let stem = own.rsplit_once('.').map_or(own, |(stem, _)| stem);
        let lasts = if is_in_bundle { &[&*name][..] } else { &[own, &name, stem] };
        let starts =
            std::iter::once(0).chain(folder.match_indices('/').map(|(index, _)| index + 1));
        let mut names = starts
            .flat_map(|start| lasts.iter().map(move |last| format!("{}{last}", &folder[start..])));
        names.find_map(|name| self.values.get(&name).copied())
    }
}

fn key(name: &str) -> String {
    suggest::folded(name).replace('\\', "/").trim_start_matches("./").to_owned()
}

/// The columns of the names and of the values.
fn columns(headings: &[String]) -> Result<[usize; 2], String> {
    let position = |wanted: &str| headings.iter().position(|heading| heading == wanted);
    let names = NAMES.into_iter().find_map(position).unwrap_or(0);
    let is_lower_bound = |heading: &String| {
        heading.contains("lower") || heading.ends_with("lb") || heading.ends_with("bound")
    };
    let only_other =
        || (headings.len() == 2 && !headings.iter().any(is_lower_bound)).then(|| 1 - names);
    let values = VALUES.split(' ').find_map(position).or_else(only_other);
    Ok([names, values.ok_or("the column of best known values cannot be told; head it best_known")?])
}
