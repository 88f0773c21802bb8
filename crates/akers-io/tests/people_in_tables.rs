//! Skills, people's hours, head counts, setters and set-ups in the layouts that plants have. All are made up here.

use akers_io::{Loaded, ReadError, Role, Source, TableOptions};
use akers_model::{Calendar, Instance, Requirement, Time};

/// `⏎` is a line break.
fn csv(name: &str, text: &str) -> Source {
    Source::from_text(name, text.trim().replace('⏎', "\n"))
}

const ORDERS: &str =
    "job,machine,duration (min),setup (min),release⏎A,Saw,9,5,2026-05-04⏎A,Mill,9,5,";

/// `tables` are parted by ` + `, and each is of skills unless it starts with `shifts:` or `setups:`.
fn options(tables: &str) -> TableOptions {
    tables.split(" + ").fold(TableOptions::default(), |options, table| {
        match table.trim().split_once(": ") {
            Some(("shifts", table)) => options.shifts(csv("hours.csv", table)),
            Some(("setups", table)) => options.setups(csv("changes.csv", table)),
            _ => options.skills(csv("table.csv", table)),
        }
    })
}

fn load(orders: &str, tables: &str) -> Result<Loaded, ReadError> {
    csv("orders.csv", orders).with_tables(options(tables)).load_one()
}

fn cases(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.trim().lines().map(|line| line.trim().split_once(" => ").unwrap())
}

fn warnings(loaded: &Loaded) -> String {
    loaded.warnings().iter().map(ToString::to_string).collect()
}

fn said(loaded: Result<Loaded, ReadError>) -> String {
    loaded.map_or_else(|error| format!("error: {error}"), |loaded| warnings(&loaded))
}

fn people(shop: &Instance, needs: &[Requirement]) -> String {
    let members = needs.iter().flat_map(|need| shop.members_of(need.supplier()));
    let mut names: Vec<_> = members.map(|one| shop.member_name(one).to_string()).collect();
    names.sort();
    names.join(" ")
}

/// For each operation, its machines with who can run it there, and then who can set it.
fn manning(shop: &Instance) -> String {
    let operations = shop.operations().map(|(_, operation)| {
        let ways = operation.alternatives().enumerate().map(|(index, way)| {
            let machine = shop.machine(way.machine()).name();
            format!("{machine}({})", people(shop, &operation.needs_on(index)))
        });
        let setters = Some(people(shop, operation.prepare_needs())).filter(|own| !own.is_empty());
        ways.chain(setters.map(|own| format!("set({own})"))).collect::<Vec<_>>().join(" ")
    });
    operations.collect::<Vec<_>>().join(", ")
}

fn reads_back(loaded: &Loaded) {
    let ron = Source::from_text("again.ron", loaded.document().to_ron());
    assert_eq!(&ron.instance().unwrap(), loaded.instance());
    let book = loaded.document().to_workbook().unwrap();
    let again = Source::from_reader("again.xlsx", &*book).unwrap().instance().unwrap();
    assert_eq!(&again, loaded.instance(), "{}", loaded.document().to_ron());
}

#[test]
fn skills_in_each_layout() {
    let plain = r#"
        Name,Skill⏎Ana,Saw⏎Ana,Mill⏎Ben,Saw
        Operator,Machine⏎Ana,saw⏎,MILL⏎Ben,Saw
        operator_id,machine_type,skill_level⏎Ana,Saw,5⏎Ana,Mill,3⏎Ben,Saw,4⏎Ben,Mill,2
        Employee,Skill,Proficiency⏎Ana,Saw,Expert⏎Ana,Mill,Qualified⏎Ben,Saw,advanced⏎Ben,Mill,Trainee
        resource,skill,effective start,effective end,priority⏎Ana,Saw,,,1⏎Ana,Mill,,,2⏎Ben,Saw,,,1
        operator_id,operator_name,skills⏎OP1,Ana,Saw|Mill⏎OP2,Ben,Saw
        operator_id,operator_name,team⏎1,Ana,Red⏎2,Ben,Red + operator_id,machine⏎1,Saw⏎1,Mill⏎2,Saw
        Worker,Can run⏎Ana,"Saw, Mill"⏎Ben,Saw
        Name,Skills⏎Ana,Saw (4); Mill (3)⏎Ben,Saw: 5; Mill: 1
        Name,Skill 1,Skill 2⏎Ana,Saw,Mill⏎Ben,Saw,
        Machine,Operators⏎Saw,"Ana, Ben"⏎Mill,Ana
        Employee,Saw,Mill⏎Ana,5,3⏎Ben,4,2
        Skills matrix (0-5)⏎May⏎⏎Employee,Saw,Mill,Total⏎Ana,3,3,2⏎Ben,3,0,1⏎Total,2,1,3⏎⏎3,works alone
        ,Saw,Mill⏎Ana,x,X⏎Ben,✓,-
        Operator / Machine,Saw,Mill⏎Ana,1,1⏎Ben,1,0
        Name,Department,Age,Saw,Mill,Active⏎Ana,Wood,44,yes,yes,yes⏎Ben,Wood,31,yes,no,yes⏎Cem,Wood,50,yes,yes,no
        Machine,Ana,Ben⏎Saw,x,x⏎Mill,x,
        Name,Can run,Cannot run⏎Ana,Saw|Mill,⏎Ben,Saw,Mill
        Name,Can't run,Skills⏎Ana,,Saw|Mill⏎Ben,Mill,Saw
        Name,Skills,In training⏎Ana,Saw|Mill,⏎Ben,Saw|Mill,Mill
        Name,Machine,Expired⏎Ana,Saw,no⏎Ana,Mill,⏎Ben,Saw,no⏎Ben,Mill,yes
        Operator,Machine,Status⏎Ana,Saw,Qualified⏎Ana,Mill,Valid⏎Ben,Saw,⏎Ben,Mill,In training⏎Cem,Saw,Expired
        Machine,Operator,Trainee⏎Saw,Ana,⏎Saw,Ben,⏎Mill,Ana,Ben
        Machine,Operator,Backup operator⏎Saw,Ana,Ben⏎Mill,Ana,
        Machine,Primary,Backup⏎Saw,Ana,Ben⏎Mill,,Ana
        Machine,Operator 1,Operator 2⏎Saw,Ana,Ben⏎Mill,Ana,
        Machine,Operator,Name⏎Saw,E1,Ana⏎Saw,E2,Ben⏎Mill,E1,Ana
        Employee,Employee type,Saw,Mill⏎Ana,Temp,x,x⏎Ben,Permanent,x,
        Employee type,Employee,Saw,Mill⏎Temp,Ana,x,x⏎Temp,Ben,x,
        Machine,Ana,Ben,Min. operators⏎Saw,x,x,1⏎Mill,x,,1
        Machine,Ana,Ben,Required,Qualified operators⏎Saw,x,x,1,2⏎Mill,x,,1,1
        Machine,Ana,Ben,Operators⏎Saw,x,x,2⏎Mill,x,,1
        Name,Saw,Mill⏎Ana,4,4⏎Ben,4,1⏎Required,3,3⏎Target,3,3⏎Qualified operators,2,1
        Machine,Operator⏎Saw,"Ana, Ben"⏎Mill,Ana
        Machine,Operator⏎Saw,Ana & Ben⏎Mill,Ana
        Machine,Qualified operators⏎Saw,"Ana, Ben"⏎Mill,Ana
        Mitarbeiter;Maschine;Stufe⏎Ana;Saw;4⏎Ana;Mill;3,0⏎Ben;Saw;5
        Opérateur;Compétences⏎Ana;Saw, Mill⏎Ben;Saw
        OPERARIO	MÁQUINA	NIVEL⏎Ana	Saw	4⏎Ana	Mill	4⏎Ben	Saw	4
        Funcionário;Saw;Mill⏎Ana;sim;sim⏎Ben;sim;não
        姓名,技能⏎Ana,Saw、Mill⏎Ben,Saw"#;
    let with_setters = r"
        Name,Machine,Role⏎Ana,Saw,run⏎Ana,Mill,both⏎Ben,Saw,Operator⏎Cem,Saw,Setter
        Name,Can run,Can set⏎Ana,Saw|Mill,Mill⏎Ben,Saw,⏎Cem,,Saw
        Name,Machine,Run,Set⏎Ana,Saw,x,⏎Ana,Mill,x,x⏎Ben,Saw,x,⏎Cem,Saw,,x
        Name,Saw,Mill⏎Ana,run,run and set⏎Ben,x,⏎Cem,set,
        Name,Saw,Saw (set),Mill,Set Mill⏎Ana,x,,x,x⏎Ben,x,,,⏎Cem,,x,,
        Machine,Operators,Setter⏎Saw,Ana|Ben,Cem⏎Mill,Ana,Ana";
    let all = [
        (plain, "Saw(Ana Ben), Mill(Ana)"),
        (with_setters, "Saw(Ana Ben) set(Cem), Mill(Ana) set(Ana)"),
    ];
    let mut wrong = Vec::new();
    for (tables, right) in all {
        for table in tables.trim().lines() {
            match load(ORDERS, table) {
                Ok(loaded)
                    if (&*manning(loaded.instance()), &*warnings(&loaded)) == (right, "") =>
                {
                    reads_back(&loaded)
                }
                Ok(own) => {
                    wrong.push(format!("{table}: {} {}", manning(own.instance()), warnings(&own)))
                }
                Err(error) => wrong.push(format!("{table}: {error}")),
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn names_that_look_like_lists_or_figures_are_people() {
    let tables = r#"
        Machine,Operator⏎Saw,"Lee, Jo"⏎Mill,Ana => Saw(Lee, Jo), Mill(Ana)
        Machine,Max,Operator 2⏎Saw,4,1⏎Mill,1,4 => Saw(Max), Mill(Operator 2)"#;
    for (table, right) in cases(tables) {
        let loaded = load(ORDERS, table).unwrap();
        assert_eq!((&*manning(loaded.instance()), &*warnings(&loaded)), (right, ""));
    }
}

#[test]
fn absences_end_when_their_table_says() {
    // Ana's open hours in the first two days, and the words of any warning.
    let tables = r#"
        Name,Start,Days,Reason⏎Ana,2026-05-04,2,Vacation => |
        Name,Start,Duration (days),Reason⏎Ana,2026-05-04,1,Vacation => 24-48|
        Name,Date,Days off,Reason⏎Ana,2026-05-04,1,Vacation => 24-48|
        Name,Start,Days,Reason⏎Ana,2026-05-02,3,Vacation => 24-48|include the weekend
        Name,Start,Working days,Reason⏎Ana,2026-05-01,2,Vacation => 24-48|
        Name,Start,Days,Reason⏎Ana,2026-05-04,0.5,Vacation => 24-48|part of a day
        Name,First day,Return date,Reason⏎Ana,2026-05-01,2026-05-05,Vacation => 24-48|
        Name,From,Back on,Reason⏎Ana,2026-05-04 08:00,2026-05-05 10:00,Sick => 0-8 34-48|
        Name,From,To,Type,Status⏎Ana,2026-05-04,2026-05-04,Vacation,Rejected => 0-48|
        Name,From,To,Reason,Approved⏎Ana,2026-05-04,2026-05-04,Trip,no⏎Ana,2026-05-05,2026-05-05,Trip,yes => 0-24|
        Name,From,To,Type,Status⏎Ana,2026-05-04,2026-05-04,Vacation,Pending => 24-48|as if it were approved
        Name,From,To,Reason⏎Anna,2026-05-04,2026-05-04,Sick => 0-48|did you mean "Ana"
        Name,Date,Reason⏎Zoe,2026-05-04,Dentist => 0-48|Zoe
        Name,Mon,Tue,Wed⏎Ana,6-14,sick,6-14 => 6-14|every Tue"#;
    for (table, right) in cases(tables) {
        let loaded = load(ORDERS, &format!("Name,Skills⏎Ana,Saw|Mill + shifts: {table}"))
            .unwrap_or_else(|error| panic!("{table}: {error}"));
        let (shop, said) = (loaded.instance(), warnings(&loaded));
        let (right, words) = right.split_once('|').unwrap();
        assert_eq!(hours(shop), format!("Ana {right}"), "{table}");
        assert_eq!(open(shop.machines()[0].calendar()), "0-48", "{table}");
        assert!(said.contains(words) && said.is_empty() == words.is_empty(), "{table}: {said}");
    }
    let holidays = "Name,Skills⏎Ana,Saw|Mill + shifts: Holidays⏎Name,Date⏎May Day,2026-05-04";
    let loaded = load(ORDERS, holidays).unwrap();
    assert_eq!(
        [open(loaded.instance().machines()[0].calendar()), warnings(&loaded)],
        ["24-48", ""]
    );
}

#[test]
fn needs_name_skills_and_machines_have_theirs_by_alternative() {
    let orders = "job,machine,duration,skill⏎A,Bay,2,Welding⏎A,Saw|Mill,3,⏎B,Saw,1,Jig";
    let options =
        options("Name,Skills⏎Ana,welding|Saw⏎Ben,Welding|Mill").column(Role::Needs, "skill");
    let loaded = csv("orders.csv", orders).with_tables(options).load_one().unwrap();
    assert_eq!(manning(loaded.instance()), "Bay(Ana Ben), Saw(Ana) Mill(Ben), Saw(Jig)");
    assert_eq!((loaded.instance().resources().len(), &*warnings(&loaded)), (3, ""));
    assert!(loaded.reading().contains(&"there is one each of: Jig".into()));
    reads_back(&loaded);
}

#[test]
fn an_instance_file_takes_skills_also_for_its_set_ups() {
    let shop = r#"(clock: (origin: "2026-05-04", unit: Minutes), calendars: [(name: "days", open: [(days: "Mon", from: "8:00", to: "16:00")])],
        resources: [(name: "Ana", calendar: "days")], setups: [(name: "jaws", default: 5)],
        machines: [(name: "Lathe", count: 2, setups: "jaws"), (name: "Bay")],
        jobs: [(operations: [("Lathe", 9), (machine: "Bay", duration: 2, needs: ["Welders"])]), (operations: [("Lathe 1", 9)])])"#;
    let skills = "Name,Runs,Sets,Shift⏎ANA,Lathe|Welders,Lathe 1,⏎Ben,Lathe 2,Lathe 2,Days";
    let loaded =
        Source::from_text("shop.ron", shop).with_tables(options(skills)).load_one().unwrap();
    let shop = loaded.instance();
    assert_eq!(manning(shop), "Lathe 1(Ana) Lathe 2(Ana Ben), Bay(Ana), Lathe 1(Ana)");
    let setters: Vec<_> = shop.setups().iter().map(|table| people(shop, table.needs())).collect();
    assert_eq!(setters, ["Ana", "Ben"]);
    assert_eq!([&*hours(shop), &*warnings(&loaded)], ["Ana 8-16, Ben 8-16", ""]);
}

#[test]
fn what_is_in_doubt_about_people_is_named() {
    let tables = r"
        Name,Skills⏎Ana,Saw|Mill|Juggling => do not count: Juggling
        Name,Skills⏎Ana,Saw|Mil => did you mean
        Name,Skills⏎Ana,Saw => nobody is listed for Mill
        Name,Skills⏎Ana,Juggling => error: table.csv: no work needs any of these skills (Juggling)
        Name,Saw,Mill⏎Ana,5,2 => cell C1: nobody can run Mill alone, and A operation 2
        Name,Saw,Mill⏎Ana,3,3⏎Ben,2,1 => scale is in doubt
        Name,Saw,Mill⏎Ana,9,7⏎Ben,2,1 => those of 6 and up
        Name,Saw,Mill⏎Ana,x,x⏎Ben,x,soon => cell C3
        Name,Skill,Valid until⏎Ana,Saw|Mill,2026-01-31 => holds throughout
        Name,Skills,Shift⏎Ana,Saw|Mill,Early => no table gives the hours of Early
        Name,Skills,In training⏎Ana,Saw,Mill => nobody can run Mill alone
        Name,Skills,Status⏎Ana,Saw|Mill,Amber => cell C2: the status
        Machine,Operator⏎Saw,Ana/Ben⏎Mill,Ana/Cem => shares a part
        Machine,Ana,Manning⏎Saw,x,1⏎Mill,x,1 => numbers where others have marks
        Name,Skills⏎Ana,Saw|Mill + shifts: Name,Date,Reason⏎Zoe,2026-05-04,Holiday => hold for all machines
        Ana,Saw⏎Ben,Mill => no skills here
        Colour,Price⏎White,5 => no skills here
        Name,Skills⏎Ana,Saw|Mill + shifts: Employee,From,To,Reason⏎Anna,2026-05-04,2026-05-04,Sick => Anna";
    for (table, words) in cases(tables) {
        let said = said(load(ORDERS, table));
        assert!(said.contains(words), "{table}: {said}");
    }
    assert_eq!(said(load(ORDERS, "Name,Skills⏎Ana,Saw⏎nobody,Mill")), "");
    let choice = "job,machine,duration,setup⏎A,Saw|Mill,9,1";
    let loaded = load(choice, "Name,Saw,Mill⏎Ana,5,2").unwrap();
    assert!(manning(loaded.instance()) == "Saw(Ana)" && warnings(&loaded).contains("Mill alone"));
    let loaded = load(choice, "Name,Can set⏎Ana,Saw|Mill⏎Ben,Saw").unwrap();
    assert_eq!(manning(loaded.instance()), "Saw() Mill() set(Ana)");
    assert!(warnings(&loaded).contains("setters differ"));
}

/// Its open time in the first two days, in hours from Monday.
fn open(calendar: &Calendar) -> String {
    let (mut from, mut spans) = (0.0, Vec::new());
    let holes = calendar.holes_after(Time::ZERO).flatten();
    let holes = holes.map(|hole| [hole.start(), hole.end()].map(|time| time.as_f64() / 3600.0));
    for [start, end] in holes.take_while(|&[start, _]| start < 48.0).chain([[48.0; 2]]) {
        spans.extend((from < start).then(|| format!("{from}-{start}")));
        from = end;
    }
    spans.join(" ")
}

fn hours(shop: &Instance) -> String {
    let own = |one| format!("{} {}", shop.member_name(one), open(shop.member_calendar(one)));
    shop.members().map(own).collect::<Vec<_>>().join(", ")
}

const SHIFTS: &str =
    "shifts: Shift,Days,Start,End⏎Early,Mon-Fri,6:00,14:00⏎Late,Mon-Fri,14:00,22:00";

#[test]
fn people_have_shifts_and_absences() {
    let tables = r"
        ID,Name,Skills,Shift⏎E1,Ana,Saw|Mill,early⏎E2,Ben,Saw,Late + SHIFTS => Ana 6-14 30-38, Ben 14-22 38-46; 6-22 30-46
        SKILLS + SHIFTS + shifts: operator_id,normal_shift⏎E1,Late⏎E2,Early => Ana 14-22 38-46, Ben 6-14 30-38; 6-22 30-46
        SKILLS + SHIFTS + shifts: Team,Shift⏎Red,Late => Ana 14-22 38-46, Ben 0-48; 6-22 30-46
        SKILLS + shifts: Name,Mon,Tue⏎Ana,8-16,off⏎Ben,,6-14 => Ana 8-16, Ben 30-38; 0-48
        SKILLS + shifts: Skill,Days,Start,End⏎Saw,Mon,8:00,16:00 => Ana 8-16, Ben 8-16; 0-48
        SKILLS + shifts: Machine,Days,Start,End⏎Saw|Mill,Mon,8:00,16:00 => Ana 0-48, Ben 0-48; 8-16
        SKILLS + shifts: Absences⏎Name,From,To⏎Ana,2026-05-04,2026-05-04 => Ana 24-48, Ben 0-48; 0-48
        SKILLS + shifts: Mitarbeiter;Von;Bis;Grund⏎Ben;2026-05-04 08:00;2026-05-04 11:00;Arzt => Ana 0-48, Ben 0-8 11-48; 0-48
        SKILLS + SHIFTS + shifts: Name,2026-05-04,2026-05-05⏎Ana,Early,sick⏎Ben,Late,Late + shifts: Name,Absent on⏎Ben,2026-05-04 => Ana 6-14, Ben 38-46; 6-22 30-46";
    for (tables, right) in cases(tables) {
        let skills = "ID,Name,Skills,Team⏎E1,Ana,Saw|Mill,Red⏎E2,Ben,Saw,Blue";
        let loaded = load(ORDERS, &tables.replace("SHIFTS", SHIFTS).replace("SKILLS", skills))
            .unwrap_or_else(|error| panic!("{tables}: {error}"));
        let shop = loaded.instance();
        let own = format!("{}; {}", hours(shop), open(shop.machines()[0].calendar()));
        assert_eq!((&*own, &*warnings(&loaded)), (right, ""), "{tables}");
    }
}

#[test]
fn a_head_count_becomes_levels() {
    let orders = "job,machine,duration (min),needs,release⏎A,Bench,9,2 × Packers,2026-05-04";
    let tables = r"
        SHIFTS + shifts: Crew,Shift,Headcount⏎Packers,Early,2⏎Packers,Late,1 => Packers 1 6-22 30-46, Packers 2 6-14 30-38
        SHIFTS + shifts: Crew,Early,Late⏎Packers,2,1 => Packers 1 6-22 30-46, Packers 2 6-14 30-38
        shifts: Shift,Days,Start,End,Packers⏎Day,Mon,8:00,16:00,2⏎Night,Mon,22:00,6:00,1 => Packers 1 8-16 22-30, Packers 2 8-16
        shifts: Resource,Days,Start,End,Capacity⏎Packers,Mon,6:00,14:00,1⏎Packers,Mon,8:00,16:00,1⏎Packers,Tue,8:00,9:00,2 => Packers 1 6-16 32-33, Packers 2 8-14 32-33
        SHIFTS + shifts: Crew,Early,Late⏎Packers,2,1 + shifts: Crew,From,To,Absent⏎Packers,2026-05-05,2026-05-05,1 => Packers 1 6-22 30-38, Packers 2 6-14
        SHIFTS + shifts: Crew,Early,Late⏎Packers,2,0 + shifts: Crew,Date,People⏎Packers,2026-05-04,1 => Packers 1 6-14 30-38, Packers 2 30-38";
    for (tables, right) in cases(tables) {
        let loaded = load(orders, &tables.replace("SHIFTS", SHIFTS))
            .unwrap_or_else(|error| panic!("{tables}: {error}"));
        assert_eq!((&*hours(loaded.instance()), &*warnings(&loaded)), (right, ""), "{tables}");
        reads_back(&loaded);
    }
}

fn book(sheets: &[(&str, &str)]) -> Loaded {
    let mut book = rust_xlsxwriter::Workbook::new();
    for (name, rows) in [("Plan", ORDERS)].iter().chain(sheets) {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        (0..)
            .zip(rows.split('⏎'))
            .for_each(|(row, cells)| _ = sheet.write_row(row, 0, cells.split(',')).unwrap());
    }
    Source::from_reader("a.xlsx", &*book.save_to_buffer().unwrap()).unwrap().load_one().unwrap()
}

#[test]
fn sheets_about_people_are_found_and_a_faulty_one_is_left_out() {
    let loaded = book(&[
        ("Skills", "Name,Shift,Saw,Mill⏎Ana,Early,5,4⏎Ben,Late,3,1"),
        ("Shifts", &SHIFTS[8..]),
        ("Holidays", "Name,From,To⏎Ana,2026-05-04,2026-05-04"),
    ]);
    let shop = loaded.instance();
    assert_eq!(
        [manning(shop), hours(shop), warnings(&loaded)],
        ["Saw(Ana Ben), Mill(Ana)", "Ana 30-38, Ben 14-22 38-46", ""]
    );
    for (name, rows, words) in [
        ("Skills", "Name,Saw,Mill⏎Ana,5,1", "left out of the plan"),
        ("Operators", "Name,Phone⏎Ana,123", "--skills"),
        ("Skills", "Name,Course⏎Ana,First aid", "--skills"),
    ] {
        let loaded = book(&[(name, rows)]);
        assert_eq!(manning(loaded.instance()), "Saw(), Mill()");
        assert!(warnings(&loaded).contains(words), "{rows}: {}", warnings(&loaded));
    }
}

#[test]
fn a_column_of_setters_fills_prepare_needs_or_is_only_carried() {
    let tables = r"
        job,machine,duration,setup,Setter⏎A,Saw,9,2,Sam⏎A,Mill,9,0,- => Saw() set(Sam), Mill()|
        Auftrag;Maschine;Dauer;Rüstzeit;Einrichter⏎A;Saw;9;2;Sam => Saw() set(Sam)|
        job,machine,duration,setup,Setter⏎A,Saw,9,2,yes => Saw()|not names
        job,machine,duration,Régleur⏎A,Saw,9,Sam => Saw()|time of a set-up
        job,step,machine,duration,setup,Setter⏎A,1,Saw,9,2,Sam⏎A,1,Mill,9,2,Tom => Saw() Mill()|setters is left out";
    for (table, right) in cases(tables) {
        let (loaded, (right, words)) =
            (csv("orders.csv", table).load_one().unwrap(), right.split_once('|').unwrap());
        assert_eq!(manning(loaded.instance()), right);
        let said = warnings(&loaded);
        assert!(said.contains(words) && said.is_empty() == words.is_empty(), "{table}: {said}");
        assert_eq!(loaded.document().to_ron().contains("info"), !words.is_empty(), "{table}");
    }
}

#[test]
fn rows_of_one_step_with_different_needs_are_alternatives() {
    let tables = r"
        A,1,Bay,2,Ana⏎A,1,Bay,3,Ben => Bay(Ana) Bay(Ben)
        A,1,Bay,2,Ana⏎A,1,Bay,9, => Bay(Ana) Bay()
        A,1,Bay,2,Ana⏎A,1,Pit,3,Ben => Bay(Ana) Pit(Ben)
        A,1,Bay,2,Ana⏎A,1,Pit,3, => Bay(Ana) Pit(Ana)";
    for (rows, right) in cases(tables) {
        let table = csv("orders.csv", &format!("job,step,machine,duration,who⏎{rows}"));
        let loaded = table
            .with_tables(TableOptions::default().column(Role::Needs, "who"))
            .load_one()
            .unwrap();
        assert_eq!(manning(loaded.instance()), right);
        reads_back(&loaded);
    }
}

#[test]
fn a_set_up_becomes_prepare_and_leaves_as_much_work() {
    // For each machine its `prepare`, and then all that is left there.
    let tables = r"
        duration,setup⏎Saw,9,2 => 2/11
        duration,setup⏎Saw,0.2,0.1 => 0.1/0.3
        duration,setup⏎Saw,9,2⏎A,1,Mill,8,3⏎A,1,Pit,8, => 2/11 3/11 0/8
        duration (h),setup (min)⏎Saw,1,30 => 0.5/1.5
        duration (h),setup (min)⏎Saw,1,20 => 0/1.33333333333333
        duration (h),setup (min),release⏎Saw,1,20,2026-05-04 => 1200/4800
        duration,setup,status⏎Saw,9,2,running => 0/11
        duration,setup,status,progress⏎Saw,10,2,running,50% => 2/5
        duration,setup,status,progress⏎Saw,10,2,open,50% => 2/7
        duration,setup,progress⏎Saw,8,2,50%⏎A,1,Mill,16,4, => 0/6 0/12
        duration,setup,status,remaining time,remaining setup⏎Saw,10,2,running,10,1 => 2/11
        duration,setup,status,remaining time,remaining setup⏎Saw,10,2,running,10,2 => 0/12";
    for (table, right) in cases(tables) {
        let table = format!("job,step,machine,{}", table.replacen('⏎', "⏎A,1,", 1));
        let loaded = csv("orders.csv", &table).load_one().unwrap();
        let (shop, ticks) = (loaded.instance(), loaded.instance().ticks());
        let [stated, left] = [shop, ticks.instance()].map(|own| own.operations().next().unwrap().1);
        let own = left.alternatives().enumerate().map(|(index, way)| {
            format!("{}/{}", stated.prepare_of(index).as_f64(), ticks.time(way.duration()).as_f64())
        });
        assert_eq!(own.collect::<Vec<_>>().join(" "), right, "{table}");
        reads_back(&loaded);
    }
}
