//! What rows that are no job shop look like. Nothing is said of a file that does not meet it in full.

use std::collections::{HashMap, HashSet};

use super::readings::Pairs;
use super::runs::{Row, Run, Word};
use super::words::{duration, whole};

const LAYOUT: &str = "a text layout starts with the numbers of jobs and of machines, and then has a row of machine and duration pairs for each job";

/// Why rows without a header are refused, if they look like anything.
pub(super) fn what_it_is(header: &Row<'_>, body: &[Row<'_>], run: &Run<'_>) -> Option<String> {
    if (is_table(header, body) || is_csv(header, body)) && run.follows_headings {
        Some(format!("this is a table with headings, which is not read; {LAYOUT}"))
    } else if header.len() > 2
        && !body.is_empty()
        && (is_table(header, body) || body.iter().chain([header]).all(|row| row.len() % 2 == 0))
    {
        Some(format!("these rows have no header; {LAYOUT}"))
    } else {
        None
    }
}

/// Why a text without rows of numbers is refused.
pub(super) fn no_instance(text: &str) -> String {
    let cells = |line: &str| {
        line.split(|c: char| c.is_whitespace() || ",;|".contains(c))
            .filter(|cell| !cell.is_empty())
            .count()
    };
    let has_digit = |line: &str| line.contains(|c: char| c.is_ascii_digit());
    let mut lines = text.lines().filter(|line| !line.trim().is_empty());
    let (first, second) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    if cells(first) > 1
        && has_digit(second)
        && lines
            .chain([second])
            .all(|line| has_digit(line) && cells(line).abs_diff(cells(first)) <= 1)
    {
        format!(
            "this is a table{}, which is not read; {LAYOUT}",
            if !first.split([' ', '\t', ',', ';']).any(|cell| cell.parse::<f64>().is_ok()) {
                " with headings"
            } else {
                ""
            }
        )
    } else {
        "this is no instance: expected RON, JSON, or a line with the numbers of jobs and machines"
            .into()
    }
}

/// Whether every row is as long as the first.
pub(super) fn is_table(first: &Row<'_>, others: &[Row<'_>]) -> bool {
    first.len() > 1 && !others.is_empty() && others.iter().all(|row| row.len() == first.len())
}

/// The same for rows whose cells are parted by commas or semicolons.
fn is_csv(first: &Row<'_>, others: &[Row<'_>]) -> bool {
    let marks =
        |row: &Row<'_>| row.iter().map(|word| word.1.matches([',', ';']).count()).sum::<usize>();
    marks(first) > 1 && others.iter().all(|row| marks(row) == marks(first))
}

/// Whether each row is pairs of a machine and something.
pub(super) fn has_pairs(rows: &[Row<'_>], machines: usize) -> bool {
    let is_machine = |&word: &Word<'_>| whole(word).is_ok_and(|machine| machine <= machines);
    rows.iter().all(|row| row.len() % 2 == 0 && row.iter().step_by(2).all(is_machine))
}

/// Whether a row is such pairs, with no machine twice.
pub(super) fn is_route(row: &Row<'_>, machines: usize) -> bool {
    let mut seen = HashSet::new();
    has_pairs(std::slice::from_ref(row), machines)
        && row.iter().step_by(2).all(|&(_, machine)| seen.insert(machine))
}

/// What shows that two tables are an open shop's. `value` is the makespan that the file claims.
pub(super) fn open_shop_sign(
    pairs: &Pairs<'_>,
    value: Option<Word<'_>>,
    run: &Run<'_>,
    stem: &str,
) -> Option<String> {
    let value = value.and_then(|word| duration(word).ok()).filter(|&value| value > 0.0);
    if run.says_open_shop || super::runs::says_open_shop(stem) {
        Some("its name or title says".into())
    } else if run.says_processing_times && run.names_machines {
        Some("it has the keywords of Taillard's open shops".into())
    } else {
        let (value, (with_routes, without)) = (value?, bounds(pairs)?);
        (without <= value && value < with_routes).then(|| {
            format!(
                "it gives a makespan of {value}, and with fixed routes none is below {with_routes}"
            )
        })
    }
}

/// Lower bounds on the makespan from each machine's work: with its least head and tail, and alone.
fn bounds(pairs: &Pairs<'_>) -> Option<(f64, f64)> {
    let mut machines: HashMap<&str, [f64; 3]> = HashMap::new();
    for job in pairs {
        let lengths =
            job.iter().map(|&[_, length]| duration(length).ok()).collect::<Option<Vec<_>>>()?;
        let (mut head, total) = (0.0, lengths.iter().sum::<f64>());
        for ([(_, machine), _], length) in job.iter().zip(lengths) {
            let [least_head, work, least_tail] =
                machines.entry(machine).or_insert([f64::INFINITY, 0.0, f64::INFINITY]);
            (*least_head, *work, *least_tail) =
                (least_head.min(head), *work + length, least_tail.min(total - head - length));
            head += length;
        }
    }
    let most = |part: fn(&[f64; 3]) -> f64| machines.values().map(part).fold(0.0, f64::max);
    Some((most(|parts| parts.iter().sum()), most(|parts| parts[1])))
}
