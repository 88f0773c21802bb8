//! The text layouts of the job-shop benchmarks, alone and in bundles.

mod runs;

use runs::{End, Row, Run, Word, runs};

use crate::Document;
use crate::error::Fault;
use crate::syntax::DECIMAL_COMMA;

const MOST_MACHINES: usize = 1_000_000;

/// A text layout. Both start with the numbers of jobs and of machines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// A row for each job, of pairs `machine duration`.
    Standard,
    /// A row of durations for each job, then a row of machines for each job.
    Taillard,
}

/// For each job, the machine's word and the duration's.
type Pairs<'a> = Vec<Vec<[Word<'a>; 2]>>;

/// Whether the text was meant as an instance, faults and all.
pub(crate) fn looks_like_one(text: &str) -> bool {
    runs(text).iter().find(|run| !run.rows.is_empty()).is_some_and(|run| {
        // After much prose, numbers are more likely a table in some notes, unless they do read.
        let reads = || instance(&run.rows[0], &run.rows[1..], run, None).is_ok();
        let introduced = run.prose_before <= 3 || run.name.is_some() || run.keywords || reads();
        introduced
            && run.rows.len() > 1
            && (2..=6).contains(&run.rows[0].len())
            && run.rows[0].iter().all(|&word| whole(word).is_ok())
    })
}

/// Each instance with the offset of its header. The list is never empty.
pub(crate) fn parse(
    text: &str,
    stem: &str,
    layout: Option<Layout>,
) -> Vec<Result<(Document, usize), Fault>> {
    let mut found = Vec::new();
    for run in runs(text) {
        // What follows a broken instance, up to the next title, is more of the same fault.
        if matches!(found.last(), Some((_, Err(_)))) && run.name.is_none() && !run.keywords {
            continue;
        }
        let (mut rows, mut name) = (&run.rows[..], run.name);
        if rows.is_empty() {
            let cause = format!(
                "the instance \"{}\" has no rows of numbers before this point",
                name.unwrap_or_default()
            );
            found.push((name, Err(Fault::syntax(run.end.0, cause))));
        }
        while let Some((header, body)) = rows.split_first() {
            let parsed =
                instance(header, body, &run, layout.or(run.keywords.then_some(Layout::Taillard)));
            rows = parsed.as_ref().map_or(&[], |&(_, used)| &body[used..]);
            found.push((name.take(), parsed.map(|(document, _)| (document, header[0].0))));
        }
    }
    if found.is_empty() {
        return vec![Err(Fault::syntax(
            0,
            "this is no instance: expected RON, JSON, or a line with the numbers of jobs and machines",
        ))];
    }
    let is_bundle = found.len() > 1;
    let named = found.into_iter().enumerate().map(|(index, (name, parsed))| {
        let name = if is_bundle {
            name.map_or_else(|| format!("{stem}-{}", index + 1), str::to_owned)
        } else {
            stem.to_owned()
        };
        parsed.map(|(document, header)| (document.with_name(name), header))
    });
    named.collect()
}

/// One instance from the first of `rows`, and how many rows it took.
fn instance(
    header: &Row<'_>,
    rows: &[Row<'_>],
    run: &Run<'_>,
    layout: Option<Layout>,
) -> Result<(Document, usize), Fault> {
    let end = run.end;
    let counts = header.iter().take(2).map(|&word| whole(word)).collect::<Result<Vec<_>, _>>()?;
    let ([jobs @ 1..=usize::MAX, machines @ 1..=MOST_MACHINES], 2 | 4..=6) =
        (<[usize; 2]>::try_from(counts).unwrap_or_default(), header.len())
    else {
        let cause = "expected the numbers of jobs and of machines, both at least 1 and the machines at most 1000000; flexible shops, with a third number, are not read";
        return Err(Fault::syntax(header[0].0, cause));
    };
    let read = |pairs: Result<(Pairs<'_>, usize), Fault>, first_machine: usize| {
        let (pairs, used) = pairs?;
        if let Some(extra) =
            rows.get(used).filter(|next| !matches!(next.len(), 2 | 6) || used + 1 == rows.len())
        {
            return Err(Fault::syntax(
                extra[0].0,
                format!("this row is beyond the {jobs} jobs that the header announces"),
            ));
        }
        Ok((document(&pairs, machines, first_machine)?, used))
    };
    let standard = || read(one_row_a_job(rows, jobs, end), 0);
    let wrapped = || read(wrapped_rows(rows, jobs, machines, end), 0);
    let taillard = || read(two_tables(rows, jobs, machines, run), 1);
    // Of two readings, the one that accounts for more rows is meant.
    let longer =
        |a: Result<(Document, usize), Fault>, b: Result<(Document, usize), Fault>| match (a, b) {
            (Ok(a), Ok(b)) if b.1 == rows.len() && a.1 < b.1 => Ok(b),
            (Err(_), Ok(b)) => Ok(b),
            (a, _) => a,
        };
    let any_standard = || match standard() {
        Ok(whole)
            if whole.1 == rows.len()
                || whole.0.operation_count() == jobs.saturating_mul(machines) =>
        {
            Ok(whole)
        }
        other => longer(other, wrapped()),
    };
    match layout {
        Some(Layout::Standard) => any_standard(),
        Some(Layout::Taillard) => taillard(),
        None => match (any_standard(), taillard()) {
            (Ok(standard), Ok(taillard)) if standard.1 == taillard.1 => Err(Fault::syntax(
                header[0].0,
                "these rows can be read in the standard layout and in Taillard's; choose with --layout standard or --layout taillard",
            )),
            (Err(_), Err(fault)) if rows.len() > jobs && rows[0].len() == machines => Err(fault),
            (standard, taillard) => longer(standard, taillard),
        },
    }
}

fn first_rows<'a, 'b>(
    rows: &'b [Row<'a>],
    count: usize,
    end: End<'_>,
) -> Result<&'b [Row<'a>], Fault> {
    rows.get(..count).ok_or_else(|| {
        let word = end
            .1
            .map(|word| format!(", at \"{}\"", word.chars().take(40).collect::<String>()))
            .unwrap_or_default();
        Fault::syntax(
            end.0,
            format!(
                "the header calls for {count} rows of numbers, and they end after {}{word}",
                rows.len()
            ),
        )
    })
}

fn one_row_a_job<'a>(
    rows: &[Row<'a>],
    jobs: usize,
    end: End<'_>,
) -> Result<(Pairs<'a>, usize), Fault> {
    let job = |row: &Row<'a>| {
        let terminator = row.iter().rev().take(2).take_while(|(_, word)| *word == "-1").count();
        let words = if terminator == 2 || row.len() % 2 == 1 {
            &row[..row.len() - terminator]
        } else {
            row
        };
        match words.as_chunks() {
            (pairs, []) => Ok(pairs.to_vec()),
            (_, [lone, ..]) => {
                words.iter().try_for_each(|&word| duration(word).map(drop))?;
                Err(Fault::syntax(
                    lone.0,
                    "the row has an odd count of numbers; each machine needs a duration",
                ))
            }
        }
    };
    Ok((first_rows(rows, jobs, end)?.iter().map(job).collect::<Result<_, _>>()?, jobs))
}

/// The standard layout with each job spread over several rows, or several jobs on one.
fn wrapped_rows<'a>(
    rows: &[Row<'a>],
    jobs: usize,
    machines: usize,
    end: End<'_>,
) -> Result<(Pairs<'a>, usize), Fault> {
    let (wanted, mut words) = (jobs.saturating_mul(2 * machines), Vec::new());
    for (index, row) in rows.iter().enumerate() {
        // A row that holds the end of one job and the start of the next is more likely a fault.
        let room = 2 * machines - words.len() % (2 * machines);
        if row.len() > room && row.len() != wanted {
            break;
        }
        words.extend(row);
        if words.len() == wanted {
            return Ok((
                words.as_chunks().0.chunks(machines).map(<[_]>::to_vec).collect(),
                index + 1,
            ));
        }
    }
    Err(Fault::syntax(end.0, "the rows do not add up to the jobs"))
}

fn two_tables<'a>(
    rows: &[Row<'a>],
    jobs: usize,
    machines: usize,
    run: &Run<'_>,
) -> Result<(Pairs<'a>, usize), Fault> {
    let rows = first_rows(rows, jobs.saturating_mul(2), run.end)?;
    if let Some(row) = rows.iter().find(|row| row.len() != machines) {
        return Err(Fault::syntax(
            row[0].0,
            format!(
                "in Taillard's layout each row has {machines} numbers, and this has {}",
                row.len()
            ),
        ));
    }
    let job = |(durations, route): (&Row<'a>, &Row<'a>)| {
        route.iter().zip(durations).map(|(&machine, &duration)| [machine, duration]).collect()
    };
    let (first, second) = rows.split_at(jobs);
    let (durations, routes) = if run.machines_first { (second, first) } else { (first, second) };
    Ok((durations.iter().zip(routes).map(job).collect(), 2 * jobs))
}

/// Machines count from `usual` unless the numbers in use show otherwise.
fn document(pairs: &Pairs<'_>, machines: usize, usual: usize) -> Result<Document, Fault> {
    let job = |pairs: &Vec<[Word<'_>; 2]>| {
        pairs.iter().map(|&[machine, length]| Ok((whole(machine)?, duration(length)?))).collect()
    };
    let jobs: Vec<Vec<_>> = pairs.iter().map(job).collect::<Result<_, Fault>>()?;
    let numbers = || jobs.iter().flatten().map(|&(machine, _)| machine);
    let first = if numbers().any(|machine| machine == 0) {
        0
    } else if numbers().any(|machine| machine == machines) {
        1
    } else {
        usual
    };
    if let Some((machine, [word, _])) =
        numbers().zip(pairs.iter().flatten()).find(|&(machine, _)| machine >= first + machines)
    {
        return Err(Fault::syntax(
            word.0,
            format!(
                "machine {machine} is not among the {machines} of the header, {first} to {}",
                first + machines - 1
            ),
        ));
    }
    Ok(Document::plain(first..first + machines, jobs))
}

fn unreadable((offset, word): Word<'_>, expected: &str) -> Fault {
    let cause = match word.matches([',', ';']).count() {
        1 if word.contains(',') && !word.ends_with(',') => {
            format!("{DECIMAL_COMMA}, and part numbers by spaces")
        }
        1.. => "numbers are parted by spaces or tabs, not by commas or semicolons".into(),
        0 => {
            format!("expected {expected}, found \"{}\"", word.chars().take(40).collect::<String>())
        }
    };
    Fault::syntax(offset, cause)
}

fn whole(word: Word<'_>) -> Result<usize, Fault> {
    let digits =
        word.1.split_once('.').filter(|(_, decimals)| decimals.bytes().all(|byte| byte == b'0'));
    digits
        .map_or(word.1, |(whole, _)| whole)
        .parse()
        .map_err(|_| unreadable(word, "a whole number from 0 up"))
}

fn duration(word: Word<'_>) -> Result<f64, Fault> {
    word.1
        .parse()
        .ok()
        .filter(|length| (0.0..=1e14).contains(length))
        .ok_or_else(|| unreadable(word, "a duration from 0 to 1e14"))
}
