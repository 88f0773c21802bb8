//! Schedules from other solvers, and text that stays text.

use akers_io::{BestKnown, Record, SavedResult, Source, check_saved, schedule_csv};
use akers_model::{Claim, Instance, Schedule, replay};

fn shop() -> Instance {
    let text = r#"(interruption: Resumable, machines: [(name: "@M", unavailable: [(start: 4, end: 5)])],
        jobs: [(name: "=A1,\"x\"\u{9b}", operations: [("@M", 5)]), (operations: [("@M", 0.5)])])"#;
    Source::from_text("shop", text).instance().unwrap()
}

fn violations(text: &str) -> Vec<String> {
    let verdict = check_saved(&shop(), &Source::from_text("saved", text)).unwrap();
    assert_eq!(verdict.schedule().is_some(), verdict.violations().is_empty());
    verdict.violations().to_vec()
}

const MINIMAL: &str =
    r#"[{"job": 1, "operation": 1, "start": 0}, {"job": "J2", "operation": 1, "start": 6}]"#;

#[test]
fn starts_are_enough() {
    for text in [
        MINIMAL,
        &format!(r#"{{"solver": "other", "operations": {MINIMAL}}}"#),
        "Job plan, week 13\njob;operation;start\n1;1;0\nJ2;1;6,0\nTotal;2;6\n\nChecked on Monday\n",
        "sep=;\njob;operation;start;end\n1;1;0;6\nJ2;1;6;6,5\n;;;12,5\n",
        "Plan\n\nStart; Job ;Operation\r\n0;1;1\r\n6.0;J2;1\r\n;;\r\n",
    ] {
        assert_eq!(violations(text), [""; 0]);
    }
}

#[test]
fn what_is_written_is_inert_and_reads_back() {
    let instance = shop();
    let verdict = check_saved(&instance, &Source::from_text("saved", MINIMAL)).unwrap();
    let record =
        Record::of("-x.ron", &instance, "optimal").schedule(verdict.schedule()).seconds(Some(0.5));
    let (json, csv) =
        (record.to_saved_json(), schedule_csv(&instance, verdict.schedule().unwrap()));
    assert_eq!((violations(&json), violations(&csv)), (vec![], vec![]));
    insta::assert_snapshot!([&*json, &csv, Record::CSV_HEADER, &record.to_csv_row()].concat());
}

#[test]
fn every_false_statement_is_listed() {
    let wrong_places = r#"[{"job": "J2", "operation": 1, "start": 4, "machine": "N"}, {"job": "J3", "operation": 1, "start": 0}, {"job": "J2", "operation": 0, "start": 0}]"#;
    let wrong_totals = format!(
        r#"{{"value": 6, "makespan": 7, "jobs": [{{"name": "J2", "end": 1}}], "operations": {MINIMAL}}}"#
    );
    insta::assert_snapshot!(
        [violations(wrong_places), violations(&wrong_totals)].concat().join("\n")
    );
}

fn instance(text: &str) -> Instance {
    Source::from_text("shop.ron", text).instance().unwrap()
}

fn verdict(instance: &Instance, text: &str) -> Result<Schedule, String> {
    let verdict = check_saved(instance, &Source::from_text("saved", text))
        .map_err(|error| error.to_string())?;
    verdict.schedule().cloned().ok_or(verdict.violations().join("\n"))
}

#[test]
fn names_that_a_spreadsheet_has_made_numbers_are_still_names() {
    let shop = instance(
        r#"(jobs: [(name: "002", operations: [("01", 5)]), (name: "001", operations: [("01", 1)])])"#,
    );
    assert!(verdict(&shop, "job,operation,machine,start\n2,1,1,0\n1,1,1,5\n").is_ok());
    assert!(
        verdict(&shop, "job,operation,start\n2,1,0\n1,1,1\n")
            .unwrap_err()
            .contains("while 002 operation 1 holds it")
    );
    let twins = instance(
        r#"(jobs: [(name: "01", operations: [("M", 5)]), (name: "001", operations: [("M", 1)])])"#,
    );
    assert!(
        verdict(&twins, "job,operation,start\n1,1,0\n001,1,5\n")
            .unwrap_err()
            .contains("could be several jobs")
    );
}

/// One job's operations, each as early as can be.
fn back_to_back(instance: &Instance) -> Schedule {
    let mut ready = instance.jobs()[0].release();
    let claims = instance.operations().map(|(id, operation)| {
        let placement =
            instance.machine_of(operation).calendar().place(ready, operation.work()).unwrap();
        ready = placement.end();
        Claim::new(id, placement.start())
    });
    replay(instance, claims).unwrap()
}

#[test]
fn a_schedule_that_a_spreadsheet_has_rounded_is_the_same_schedule() {
    let chain = |length: &str| {
        format!(
            r#"jobs: [(release: 0, operations: [{}])]"#,
            format!(r#"("M", {length}),"#).repeat(40)
        )
    };
    let holes = |length: &str| {
        format!(
            r#"interruption: SemiResumable(0.3), machines: [(name: "M", unavailable: [(start: {length}, duration: {length}, every: 7)])]"#
        )
    };
    for fields in [
        format!(r#"clock: (origin: "2026-03-23", unit: Hours), {}"#, chain(r#""8h 20m""#)),
        format!(r#"clock: (origin: "2026-03-23", unit: Days), {}"#, chain(r#""7h 11m 13s""#)),
        chain("1.4142135623731"),
        format!("{}, {}", holes("1.7320508075689"), chain("3.1415926535898")),
    ] {
        let shop = instance(&format!("({fields})"));
        let schedule = back_to_back(&shop);
        for (digits, delimiter, mark) in [(10, ",", "."), (10, ";", ","), (15, "\t", ",")] {
            let cell = |cell: &str| match cell.parse::<f64>() {
                Ok(number) if number.fract() != 0.0 => {
                    let decimals = digits - format!("{}", number.trunc()).len();
                    format!("{number:.decimals$}").trim_end_matches('0').replace('.', mark)
                }
                _ => cell.to_owned(),
            };
            let row =
                |row: &str| row.split(',').map(cell).collect::<Vec<_>>().join(delimiter) + "\n";
            let text: String = schedule_csv(&shop, &schedule).lines().map(row).collect();
            assert_eq!(verdict(&shop, &text).as_ref(), Ok(&schedule), "{text}");
        }
    }
}

#[test]
fn small_times_and_fixed_decimals_are_rounded_too() {
    let shop = instance(
        r#"(clock: (origin: "2026-03-23", unit: Hours), jobs: [(operations: [("M", "2m"), ("M", "18m"), ("M", "8h"), ("M", "8h"), ("M", 1)])])"#,
    );
    for starts in [
        "0 0.03333333333 0.3333333333 8.333333333 16.33333333",
        "0 0.033333333 0.333333333 8.333333333 16.333333333",
        "0 0.033333333 0.333333333 8.333333333 16.33333333",
    ] {
        let rows: String = starts
            .split(' ')
            .zip(1..)
            .map(|(start, step)| format!("J1,{step},{start}\n"))
            .collect();
        let text = format!("[Draft] plan\njob,operation,start\n{rows}");
        assert_eq!(verdict(&shop, &text), Ok(back_to_back(&shop)), "{text}");
    }
}

#[test]
fn only_a_total_is_passed_over_below_a_schedule() {
    let shop = instance(r#"(jobs: [(operations: [("M", 1)])])"#);
    let with_row = |job: &str| verdict(&shop, &format!("job,operation,start\nJ1,1,0\n{job},1,0\n"));
    assert!(["Grand Total", "Summe:", "Итого"].into_iter().all(|job| with_row(job).is_ok()));
    for job in ["Summer order", "Consumer-7"] {
        assert!(with_row(job).unwrap_err().contains("unknown job"));
    }
}

#[test]
fn a_best_known_value_is_of_one_instance_and_one_objective() {
    let table =
        BestKnown::read(&Source::from_text("best.csv", "name,best_makespan\nset,3\n")).unwrap();
    let value = |objective: &str, in_bundle| {
        let shop = instance(&format!(
            r#"(name: "x", objective: {objective}, jobs: [(operations: [("M", 1)])])"#
        ));
        Record::of("set.txt", &shop, "optimal")
            .best_known(Some(&table))
            .in_bundle(in_bundle)
            .best_known_value()
    };
    assert_eq!(
        [value("Makespan", false), value("Makespan", true), value("TotalCompletion", false)],
        [Some(3.0), None, None]
    );
}

#[test]
fn rounding_forgives_no_real_overlap() {
    let shop = instance(
        r#"(clock: (origin: "2026-03-23", unit: Hours), jobs: [(operations: [("M", "8h 20m"), ("M", 1)])])"#,
    );
    let with_start =
        |start: &str| verdict(&shop, &format!("job,operation,start\nJ1,1,0\nJ1,2,{start}\n"));
    assert!(with_start("8.333333333").is_ok());
    assert!(
        ["8.333333332", "8.33"]
            .into_iter()
            .all(|start| with_start(start).is_err_and(|fault| fault.contains("before")))
    );
    assert!(with_start("\"8,334\"").unwrap_err().contains("decimal or a thousands separator"));
}

#[test]
fn dates_in_a_zone_whose_offset_has_seconds_read_back() {
    let shop = instance(
        r#"(clock: (origin: "1970-01-01", zone: "Africa/Monrovia"), jobs: [(operations: [("M", "1h")])])"#,
    );
    let schedule = back_to_back(&shop);
    for text in [
        schedule_csv(&shop, &schedule),
        Record::of("x", &shop, "optimal").schedule(Some(&schedule)).to_saved_json(),
    ] {
        assert!(text.contains("1970-01-01T00:00:30-00:44"), "{text}");
        assert_eq!(verdict(&shop, &text).as_ref(), Ok(&schedule));
    }
}

#[test]
fn a_saved_result_is_written_again_as_it_was() {
    let shop = instance(
        r#"(clock: (origin: "2026-03-23", unit: Hours), jobs: [(name: "é", operations: [("M", "20m")])])"#,
    );
    let schedule = back_to_back(&shop);
    let record = Record::of("x.ron", &shop, "optimal")
        .schedule(Some(&schedule))
        .lower_bound(Some(1200.into()))
        .fingerprint(Some("f"));
    let saved = SavedResult::read(&Source::from_text("saved", record.to_saved_json())).unwrap();
    assert_eq!((saved.value(), saved.lower_bound()), (Some(1200.into()), Some(1200.into())));
    assert_eq!(Record::saved(&saved).to_json_line(), record.to_json_line());
    assert_eq!(Record::saved(&saved).to_csv_row(), record.to_csv_row());
}

#[test]
fn best_known_values_are_found_in_the_tables_that_people_keep() {
    let value = |text: &str| {
        let table = BestKnown::read(&Source::from_text("best.csv", text))
            .map_err(|error| error.to_string())?;
        Ok::<_, String>(table.get("./sets/lawrence/la01.txt", "la01"))
    };
    for text in [
        "la01,666\n",
        "name,value\nLA01,666\nla02,-\n",
        "instance,jobs,lower_bound,best_makespan,seed\nla01,10,600,666,\n",
        "Lawrence\n\nset;name;lower;upper\nla;la01;600,5;666,0\n",
        "instance\tUB\nother/la01\t1\nlawrence/la01\t666*\n",
        "file,best known\nla01.txt,666\nla01,1\n",
        "instance,best_lb,best_ub\nla01,600,666\n",
        "instance,best lower bound,best upper bound\nla01,600,666\n",
        "instance,best_time,ub\nla01,3,666\n",
    ] {
        assert_eq!(value(text), Ok(Some(666.0)), "{text}");
    }
    for (text, cause) in [
        ("la01,600,666\n", "best.csv:1:1: the column of best known values cannot be told"),
        ("name,lower_bound\nla01,600\n", "cannot be told"),
        ("name,best_lower_bound\nla01,600\n", "cannot be told"),
        ("name,best\nla01,good\n", "best.csv:2:1: the value of la01 must be a number"),
        ("la01,666\nla01,667\n", "listed twice"),
        ("", "expected CSV"),
    ] {
        assert!(value(text).is_err_and(|error| error.contains(cause)), "{text}");
    }
}
