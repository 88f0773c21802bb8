//! Input that is odd, and legal.

use std::io::{Cursor, Write};

use akers_io::{Loaded, ReadError, Source};
use akers_model::Time;
use rust_xlsxwriter::{Format, Workbook};

fn load(text: &str) -> Result<Loaded, ReadError> {
    Source::from_text("shop.csv", text.replace('⏎', "\n")).load_one()
}

fn ods(styles: &str, rows: &str) -> Result<Source, ReadError> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    let head = ["job", "machine", "duration"].map(text).concat();
    write!(archive, r#"<office:document-content>{styles}<table:table table:name="S"><table:table-row>{head}</table:table-row>{rows}</table:table></office:document-content>"#).unwrap();
    Source::from_reader("shop.ods", &*archive.finish().unwrap().into_inner())
}

fn text(text: &str) -> String {
    format!(
        r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#
    )
}

#[test]
fn an_ods_file_costs_what_it_holds_and_keeps_its_formats() {
    let styles = r#"<number:number-style style:name="N"><number:number/><number:text> h</number:text></number:number-style><style:style style:name="c" style:data-style-name="N"/>"#;
    let rows = format!(
        r#"<table:table-row table:visibility="filter">{}{}<table:table-cell table:style-name="c" office:value-type="float" office:value="1.5"><office:annotation><text:p>9</text:p></office:annotation></table:table-cell></table:table-row>
        <table:table-row table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="16384"/></table:table-row>
        <table:table-row><table:table-cell table:number-columns-repeated="16000"/>{}</table:table-row>"#,
        text("A<text:s/>&amp; B"),
        text("Saw"),
        text("note")
    );
    let loaded = ods(styles, &rows).unwrap().load_one().unwrap();
    assert_eq!(loaded.instance().jobs()[0].name(), "A & B");
    assert!(
        loaded.reading().last().unwrap().ends_with("1.5 h of work")
            && loaded.warnings()[0].cause().contains("hidden rows 2 ")
    );

    let full = format!(
        r#"<table:table-row table:number-rows-repeated="999999">{}</table:table-row>"#,
        text("x").replacen(' ', r#" table:number-columns-repeated="9999" "#, 1)
    );
    assert!(ods("", &full).unwrap_err().cause().contains("beyond the limit"));
}

#[test]
fn html_is_read_as_browsers_read_it() {
    let page = "<HTML><style>td{}</style><TABLE border=1><TR><TD colspan=3>Week 3<TR><TH>Order<TH>Machine<TH>Duration\n<TR><TD rowspan=2>R&amp;D&nbsp;<TD><b>Saw</b><TD>2<TR><TD>Mill<TD>3</TABLE>";
    let shop = Source::from_reader("a.xls", page.as_bytes()).unwrap().instance().unwrap();
    assert_eq!((shop.jobs()[0].name(), shop.jobs()[0].operations().len()), ("R&D", 2));
}

#[test]
fn the_machines_of_a_count_share_their_holes() {
    // Copies of these would take 5 GB, and as much again in ticks.
    let holes: String =
        (0..20_000).map(|hole| format!("(start: {}.5, duration: 1),", 3 * hole)).collect();
    let text = format!(
        r#"(machines: [(name: "M", count: 10000, unavailable: [{holes}])], jobs: [(operations: [("M 7", 1)])])"#
    );
    let shop = Source::from_text("a.ron", text).instance().unwrap();
    assert_eq!(
        shop.ticks().instance().machines()[9999].calendar().holes_after(Time::ZERO).count(),
        20_000
    );
}

#[test]
fn the_limit_on_machines_counts_no_groups() {
    let shop = |last: u32| {
        let machines: String =
            (0..100).map(|group| format!(r#"(name: "G{group}x", count: 10000),"#)).collect();
        let more = if last > 0 { format!(r#"(name: "H", count: {last})"#) } else { String::new() };
        Source::from_text(
            "a.ron",
            format!(r#"(machines: [{machines}{more}], jobs: [(operations: [("G0x 1", 1)])])"#),
        )
        .instance()
    };
    assert_eq!(shop(0).unwrap().machines().len(), 1_000_000);
    assert!(shop(1).unwrap_err().cause().contains("limit"));
}

#[test]
fn numbers_and_dates_at_the_edges() {
    let due = |cell: &str| {
        load(&format!("job;machine;duration;due⏎A;Saw;2;{cell}⏎B;Saw;2;9"))
            .unwrap()
            .instance()
            .jobs()[0]
            .due()
    };
    assert_eq!(due("1 500"), Some(1500.into()));
    let never = load(
        "job,machine,duration (h),release,due⏎A,Saw,2,2026-05-04,2262-04-11 23:47:16.854775807",
    )
    .unwrap();
    assert_eq!(never.instance().jobs()[0].due(), None);

    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, ["job", "machine", "duration (h)", "release", "due"]).unwrap();
    sheet.write_row(1, 0, ["A", "Saw", "2", "2026-05-04"]).unwrap();
    sheet.write_with_format(1, 4, 3e6, &Format::new().set_num_format("yyyy-mm-dd")).unwrap();
    let error = Source::from_reader("a.xlsx", &*book.save_to_buffer().unwrap())
        .unwrap()
        .instance()
        .unwrap_err();
    assert!(
        error.cause().contains("cell E2") && error.cause().contains("after the year 9999"),
        "{error}"
    );
}

#[test]
fn weekly_maintenance_outlives_its_first_deadline() {
    let text = r#"(clock: (origin: "2026-05-13", unit: Hours), jobs: [(operations: [("M", 1)])],
        machines: [(name: "M", maintenance: [(name: "Oil", duration: 1, deadline: "2026-05-01", every: "7d", until: "2026-05-20")])])"#;
    let shop = Source::from_text("a.ron", text).instance().unwrap();
    let windows: Vec<_> = shop
        .maintenance()
        .iter()
        .map(|task| (task.name(), shop.units_of(task.deadline())))
        .collect();
    assert_eq!(windows, [("Oil 3", 72.0), ("Oil 4", 240.0)]);
}

#[test]
fn a_guess_needs_evidence() {
    let tables = "
        Order,Gauge,Coils,Plies⏎A,2,3,4 => the machine or the duration
        Order,Alpha,Beta⏎A,2,3 => nothing says so
        Order,Cutting,Welding,Width⏎A,2,3,600 => 2 machines, 5 of work
        Order,Qty,Saw (min/pc),Mill (min/pc)⏎A,10,2,3 => 50 min of work
        job,machine,Duration / h⏎A,Saw,2 => 2 h of work
        job,machine,qty,Duration (h),pcs/h⏎A,Saw,10,2,5 => 2 h of work
        job,machine,qty,Output (kg/h)⏎A,Saw,10,5 => does not count pieces
        job,machine,qty,Cycle time (s),Cavities⏎A,Press,10,6,4 => 18 s of work
        job,machine,qty,Time per piece (s),Cavities⏎A,Press,10,6,4 => per-cycle=Cavities
        job,machine,duration,Efficiency⏎A,Saw,8,80⏎B,Saw,8,0.5 => 26 of work
        job,machine,duration,Efficiency⏎A,Saw,8,high => efficiency=Efficiency
        job,machine,qty,pcs/h⏎A,Saw,10,0 => above 0
        job,step,operation,machine,duration⏎A,1,Cut on saw,Saw,2⏎A,1,Cut (laser),Laser,3 => 1 operation,
        job,operation,machine,duration⏎A,Coat,Booth,2⏎A,Coat,Booth,2 => --repeats first
        job,machine,duration⏎A,CNC,2⏎B,Lathe,2⏎C,CNC Lathe,2 => put commas
        Ticket,Part,Machine,Duration⏎7,Peg,Saw,2⏎8,Peg,Saw,2 => job=Ticket
        Ref,Part,Machine,Duration⏎7,Peg,Saw,2⏎7,Peg,Mill,2⏎8,Peg,Saw,2⏎8,Peg,Mill,2 => job=Ref
        job,machine,duration,Ship date⏎A,Saw,2,2026-05-04 => due=Ship date
        job,machine,duration⏎A,Err:502,2 => the error Err:502
        job,machine,Time (mm:ss)⏎A,Saw,04:30:00 => though the header says mm:ss";
    for (table, words) in tables.trim().lines().filter_map(|line| line.trim().split_once(" => ")) {
        let told = |loaded: Loaded| {
            loaded.reading().concat()
                + &loaded.warnings().iter().map(ToString::to_string).collect::<String>()
        };
        let said = load(table).map_or_else(|error| error.to_string(), told);
        assert!(said.contains(words), "{table}: {said}");
    }
}
