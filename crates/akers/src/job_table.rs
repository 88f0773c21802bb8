//! The jobs of a schedule, worst first, and where the time of the late ones went.

use std::fmt::Write;

use akers_model::{Analysis, Instance, Schedule, Time, printable};

use crate::columns::aligned;

/// How many jobs are listed and explained on a terminal.
const MOST_ON_SCREEN: (usize, usize) = (15, 3);
/// Elsewhere all are listed. An explanation goes through every queue that its job has stood in.
const MOST_EXPLAINED: usize = 200;
/// A late part is followed through so many assemblies.
const MOST_PARTS: usize = 4;

pub(crate) fn job_table(
    instance: &Instance,
    schedule: &Schedule,
    now: Time,
    is_on_screen: bool,
) -> String {
    let (listed, explained) =
        if is_on_screen { MOST_ON_SCREEN } else { (usize::MAX, MOST_EXPLAINED) };
    let (order, ends) = (schedule.worst_first(instance), Vec::from_iter(schedule.job_ends()));
    let lateness = Vec::from_iter(schedule.lateness(instance));
    let late = order.partition_point(|&job| lateness[job] > Some(Time::ZERO));
    let (instant, length) = (
        |time| instance.display_instant(time).to_string(),
        |time| instance.display_length(time).to_string(),
    );
    let row = |&job: &usize| {
        let (name, due) = (printable(instance.jobs()[job].name()), instance.jobs()[job].due());
        let late =
            lateness[job].map(|late| if late > Time::ZERO { length(late) } else { "no".into() });
        [
            name.into(),
            due.map(instant).unwrap_or_default(),
            instant(ends[job]),
            late.unwrap_or_default(),
        ]
    };
    let header = ["job", "due", "end", "late"].map(String::from);
    let rows: Vec<_> = [header].into_iter().chain(order.iter().take(listed).map(row)).collect();
    let mut text = aligned(&rows, &[1, 2, 3]).concat();
    if order.len() > listed {
        _ = writeln!(
            text,
            "and {} more jobs, {} of them late",
            order.len() - listed,
            late.saturating_sub(listed)
        );
    }
    let analysis = (late > 0).then(|| Analysis::new(instance, schedule).taken_up_at(now));
    for (&job, analysis) in order[..late.min(explained)].iter().zip(analysis.iter().cycle()) {
        let (name, late) =
            (printable(instance.jobs()[job].name()), length(lateness[job].unwrap_or_default()));
        _ = writeln!(
            text,
            "\n{name} is {late} late. {}",
            analysis.delay(job).display_alone(instance)
        );
        // A late part has its own reasons, and perhaps a late part of its own.
        let chain = std::iter::successors(Some((job, analysis.delay(job))), |(_, delay)| {
            delay.late_part().map(|part| (part, analysis.delay(part)))
        });
        let mut seen = Vec::new();
        for (depth, (own, delay)) in chain.take(MOST_PARTS + 1).enumerate() {
            if seen.contains(&own) {
                break;
            }
            seen.push(own);
            let (indent, job) = ("  ".repeat(depth + 1), &instance.jobs()[own]);
            if depth > 0 {
                _ = writeln!(
                    text,
                    "{}It waits for {}, which ends at {}:",
                    &indent[2..],
                    printable(job.name()),
                    instant(ends[own])
                );
            }
            let parts =
                delay.in_words(instance).into_iter().map(|(time, what)| [length(time), what]);
            let total = [length(ends[own] - job.release()), "from its release to its end".into()];
            let rows: Vec<_> = parts.chain([total]).collect();
            aligned(&rows, &[0]).iter().for_each(|line| _ = write!(text, "{indent}{line}"));
        }
    }
    if late > explained {
        _ = writeln!(text, "\nand {} more late jobs", late - explained);
    }
    text
}
