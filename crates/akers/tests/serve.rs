//! `akers serve` over HTTP: who gets in, and what is never lost. The page itself is tested in a browser.

mod support;

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Stdio};

use serde_json::{Value, json};
use support::{akers, command};
use tempfile::TempDir;

const ORDERS: &str =
    "Order,Step,Machine,Duration,Due\nA,10,Saw,4,4\nB,10,Saw,3,9\nC,10,Drill,1,9\n";

/// A server that this test has started. Dropping it kills it.
struct Board {
    child: Child,
    host: String,
    token: String,
}

impl Drop for Board {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

impl Board {
    fn start(here: &Path, flags: &str) -> Self {
        let mut command = command(
            here,
            &format!("serve --out board --port 0 --no-open --iterations 200 {flags}"),
        );
        let (mut child, mut line) =
            (command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap(), String::new());
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let (host, token) = line
            .trim_end()
            .strip_prefix("http://")
            .and_then(|rest| rest.split_once("/?token="))
            .unwrap_or_default();
        let board = Self { child, host: host.into(), token: token.into() };
        assert!(host.starts_with("127.0.0.1:") && token.len() >= 32, "{line}");
        board
    }

    /// The status code, the head and the body. `headers` are whole lines.
    fn raw(&self, request: &str, headers: &str, body: &str) -> (u16, String, String) {
        let (mut stream, mut answer) = (TcpStream::connect(&self.host).unwrap(), Vec::new());
        let length = if headers.contains("Content-Length") {
            String::new()
        } else {
            format!("Content-Length: {}\r\n", body.len())
        };
        stream
            .write_all(
                format!("{request} HTTP/1.1\r\n{headers}{length}Connection: close\r\n\r\n{body}")
                    .as_bytes(),
            )
            .unwrap();
        // A refusal may close the connection before the body has been read.
        _ = stream.read_to_end(&mut answer);
        let answer = String::from_utf8_lossy(&answer);
        let (head, body) = answer.split_once("\r\n\r\n").unwrap();
        (head[9..12].parse().unwrap(), head.to_lowercase(), body.into())
    }

    fn credentials(&self) -> String {
        format!("Host: {}\r\nAuthorization: Bearer {}\r\n", self.host, self.token)
    }

    fn call(&self, request: &str, body: &str) -> (u16, Value) {
        let (code, _, body) = self.raw(request, &self.credentials(), body);
        (code, serde_json::from_str(&body).unwrap())
    }

    /// Once no search runs.
    fn status(&self) -> Value {
        let mut status = self.call("GET /api/page/status", "").1;
        while !status["busy"].is_null() {
            status = self.call(&format!("GET /api/page/status?after={}", status["number"]), "").1;
        }
        status
    }

    fn act(&self, action: Value) -> (u16, Value) {
        self.call(
            "POST /api/page/do",
            &json!({ "revision": self.status()["revision"], "action": action }).to_string(),
        )
    }

    #[track_caller]
    fn must(&self, action: Value) -> Value {
        let (code, said) = self.act(action);
        assert_eq!(code, 200, "{said}");
        said["answer"].clone()
    }

    fn upload(&self, name: &str, text: &str) -> Value {
        self.call(
            &format!("POST /api/page/upload?name={name}&revision={}", self.status()["revision"]),
            text,
        )
        .1["status"]["draft"]
            .clone()
    }

    fn plan(&self) -> Value {
        self.status();
        self.call("GET /api/plan", "").1
    }

    fn ends(&self) -> Value {
        let plan = self.plan();
        Value::Object(
            plan["jobs"]
                .as_array()
                .unwrap()
                .iter()
                .map(|job| (job["name"].as_str().unwrap().into(), job["end"].clone()))
                .collect(),
        )
    }
}

fn folder() -> TempDir {
    let here = TempDir::new().unwrap();
    fs::write(here.path().join("orders.csv"), ORDERS).unwrap();
    here
}

fn breakdown(from: u32, to: u32) -> Value {
    json!({ "record": { "entry": { "breakdown": { "machine": "Saw", "from": from.to_string(), "to": to.to_string() } } } })
}

#[test]
fn only_its_own_page_with_the_token_gets_in() {
    let here = folder();
    let board = Board::start(here.path(), "orders.csv");
    board.status();
    let (host, token) = (format!("Host: {}\r\n", board.host), &board.token);
    for request in [
        "GET /api/plan",
        "GET /api/page/status",
        "GET /api/page/file/plan.html",
        "POST /api/page/do",
        "POST /api/page/upload",
        "GET /api/other",
    ] {
        let wrong = [
            String::new(),
            format!("Authorization: Bearer {}\r\n", &token[1..]),
            "Authorization: Bearer \r\n".into(),
        ];
        wrong.iter().for_each(|line| {
            assert_eq!(board.raw(request, &(host.clone() + line), "").0, 401, "{request} {line}")
        });
        for line in [
            "Origin: http://example.invalid\r\n",
            "Origin: null\r\n",
            "Origin: http://127.0.0.1:1\r\n",
            "Sec-Fetch-Site: same-site\r\n",
        ] {
            assert_eq!(
                board.raw(request, &(board.credentials() + line), "").0,
                403,
                "{request} {line}"
            );
        }
        assert_eq!(
            board.raw(request, &board.credentials().replace("127.0.0.1", "example.invalid"), "").0,
            403
        );
    }

    let (code, head, page) = board.raw(&format!("GET /?token={token}"), &host, "");
    assert!(
        code == 200
            && !page.contains(token)
            && head.contains("content-security-policy: default-src 'none'; script-src 'self';"),
        "{head}"
    );
    let cookie = head
        .lines()
        .find_map(|line| {
            line.strip_prefix("set-cookie: ")?.strip_suffix("; path=/; httponly; samesite=strict")
        })
        .unwrap();
    assert_eq!(board.raw("GET /api/plan", &format!("{host}Cookie: a=b; {cookie}\r\n"), "").0, 200);
    assert!(!board.raw("GET /?token=0", &host, "").1.contains("set-cookie"));
    for path in [
        "/board.json",
        "/../orders.csv",
        "/akers-board/web/src/../../Cargo.toml",
        "/api/page/file/..%2Fboard.json",
    ] {
        assert_eq!(board.raw(&format!("GET {path}"), &board.credentials(), "").0, 404, "{path}");
    }
}

#[test]
fn an_upload_has_a_limit_and_its_name_is_no_path() {
    let here = folder();
    let board = Board::start(here.path(), "");
    assert_eq!(board.call("GET /api/plan", "").0, 404);
    let (code, _, said) = board.raw(
        "POST /api/page/upload?name=a.csv&revision=0",
        &(board.credentials() + "Content-Length: 67108865\r\n"),
        "",
    );
    assert!(code == 413 && said.contains("64 MiB"), "{said}");
    assert_eq!(
        board.upload("..%2Forders.csv", "Order,Machine,Duration\nZ,Saw,1\n")["files"][0]["name"],
        "orders.csv"
    );
    assert_eq!(fs::read_to_string(here.path().join("orders.csv")).unwrap(), ORDERS);
}

#[test]
fn each_file_is_taken_for_what_it_looks_like() {
    let here = folder();
    let board = Board::start(here.path(), "");
    let files = [
        ("a.csv", "From \\ To,White,Black\nWhite,0,10\nBlack,60,0\n"),
        ("b.csv", ORDERS),
        ("skills.csv", "Name,Saw\nAna,x\n"),
        ("d.csv", "Holiday\n2026-05-01\n"),
        ("e.ron", "(machines: [(name: \"Saw\")])"),
        ("f.csv", "Order,Weight\nA,2\n"),
    ];
    let draft = files.map(|(name, text)| board.upload(name, text))[5].clone();
    let parts = Value::from_iter(
        draft["files"].as_array().unwrap().iter().map(|file| file["part"].clone()),
    );
    assert_eq!(parts, json!(["export", "setups", "skills", "shifts", "shop", "orders"]));
}

#[test]
fn a_restart_goes_on_from_the_stored_plan_which_other_commands_open() {
    let here = folder();
    let board = Board::start(here.path(), "orders.csv");
    assert_eq!(board.ends(), json!({ "A": 4, "B": 7, "C": 1 }));
    let offers = board.must(json!({ "move": { "job": 1, "index": 0, "machine": 0, "start": 0 } }))
        ["offers"]
        .clone();
    board.must(json!({ "keep": { "offer": offers[0] } }));
    let token = board.token.clone();
    drop(board);
    for flags in ["", "orders.csv"] {
        let board = Board::start(here.path(), flags);
        assert!(
            board.ends() == json!({ "A": 7, "B": 3, "C": 1 }) && board.token != token,
            "{}",
            board.plan()
        );
    }
    assert_eq!(akers(here.path(), "check board/board.shop.json board/board.schedule.json").0, 0);
    assert_eq!(
        akers(here.path(), "solve board/board.shop.json --from board/board.schedule.json").0,
        0
    );

    Board::start(here.path(), "").must(breakdown(0, 10));
    fs::write(here.path().join("orders.csv"), format!("{ORDERS}D,10,Saw,1,30\n")).unwrap();
    assert_eq!(Board::start(here.path(), "orders.csv").plan()["makespan"], 18);
}

#[test]
fn a_second_board_a_busy_port_and_a_later_format_are_refused() {
    let here = folder();
    let board = Board::start(here.path(), "orders.csv");
    let refusal = |flags: &str| {
        let (status, address, said) = akers(here.path(), &format!("serve --no-open {flags}"));
        assert!(status == 1 && address.is_empty(), "{said}");
        said
    };
    assert!(refusal("--out board --port 0").contains("another board is using board"));
    assert!(
        refusal(&format!("--out other --port {}", &board.host["127.0.0.1:".len()..]))
            .contains("cannot listen on port")
    );
    assert!(refusal("missing.csv --out other --port 0").contains("missing.csv: no such file"));
    drop(board);
    for (text, cause) in [(r#"{"version": 2}"#, "format version 2"), ("{", "damaged")] {
        fs::write(here.path().join("board/board.json"), text).unwrap();
        assert!(refusal("--out board --port 0").contains(cause));
        assert_eq!(fs::read_to_string(here.path().join("board/board.json")).unwrap(), text);
    }
}

#[test]
fn an_edit_that_is_stale_or_cannot_be_saved_changes_nothing() {
    let here = folder();
    let board = Board::start(here.path(), "orders.csv");
    let (before, record) = (board.plan(), here.path().join("board/board.json"));
    assert_eq!(
        board
            .call(
                "POST /api/page/do",
                &json!({ "revision": 0, "action": breakdown(0, 10) }).to_string()
            )
            .0,
        409
    );
    fs::remove_file(&record).unwrap();
    fs::create_dir(&record).unwrap();
    let (code, said) = board.act(breakdown(0, 10));
    assert!(
        code == 507 && said["error"].to_string().contains("could not be saved: cannot write"),
        "{said}"
    );
    assert_eq!((board.plan(), &board.status()["shop"]["entries"]), (before, &json!([])));
}

#[test]
fn an_input_in_its_folder_is_not_written_to() {
    let here = folder();
    let (path, text) =
        (here.path().join("board/board.shop.json"), r#"{"jobs": [{"operations": [["Saw", 1]]}]} "#);
    fs::create_dir(here.path().join("board")).unwrap();
    fs::write(&path, text).unwrap();
    let board = Board::start(here.path(), "board/board.shop.json");
    board.must(breakdown(0, 10));
    assert!(
        board.status()["notice"].to_string().contains("is an input") && board.plan()["value"] == 11
    );
    drop(board);
    for flags in ["", "--now 1", ""] {
        Board::start(here.path(), flags).status();
        assert_eq!(fs::read_to_string(&path).unwrap(), text, "{flags}");
    }
}

#[test]
fn a_copy_of_an_input_stays_guarded_after_a_restart() {
    let (here, text) = (folder(), r#"{"jobs": [{"operations": [["Saw", 1]]}]} "#);
    let copy = here.path().join("board/board.shop.json");
    fs::write(here.path().join("board.shop.json"), text).unwrap();
    Board::start(here.path(), "board.shop.json").status();
    fs::write(&copy, text).unwrap();
    Board::start(here.path(), "board/board.shop.json").status();
    let board = Board::start(here.path(), "");
    board.must(breakdown(0, 10));
    assert!(board.status()["notice"].to_string().contains("is an input"));
    assert_eq!(fs::read_to_string(&copy).unwrap(), text);
}

#[test]
fn a_lock_that_leaves_no_plan_is_named_and_can_be_lifted() {
    let here = folder();
    let board = Board::start(here.path(), "orders.csv");
    board.must(json!({ "lock": { "operations": [0, [0]], "lock": "start" } }));
    board.must(breakdown(0, 10));
    assert!(
        board.status()["shop"]["message"].to_string().contains("Saw is unavailable"),
        "{}",
        board.status()
    );
    board.must(json!({ "lock": {} }));
    let ends = board.ends();
    assert_eq!(ends["A"].as_u64().max(ends["B"].as_u64()), Some(17));
}

#[test]
fn an_export_that_reports_progress_replaces_what_was_recorded_of_it() {
    let here = folder();
    let board = Board::start(here.path(), "orders.csv");
    board.must(json!({ "now": { "now": "5", "asPlanned": true } }));
    board.must(breakdown(20, 21));
    assert_eq!(board.ends(), json!({ "B": 7 }));
    board.upload(
        "next.csv",
        "Order,Step,Machine,Duration,Due,Status\nA,10,Saw,4,4,done\nB,10,Saw,3,9,open\n",
    );
    board.must(json!({ "load": { "afresh": false } }));
    assert_eq!(
        (board.ends(), board.status()["shop"]["entries"].as_array().unwrap().len()),
        (json!({ "B": 8 }), 1)
    );
}

fn record(board: &Board, entry: Value) {
    board.must(json!({ "record": { "entry": entry } }));
}

fn rush(board: &Board) {
    board.must(json!({ "record": { "entry": { "new-order": { "job": "R", "due": "1" } }, "like": ["C", 1] } }));
}

fn next_export(board: &Board, text: &str) {
    board.upload("orders.csv", text);
    board.must(json!({ "load": { "afresh": false } }));
}

#[test]
fn a_rush_order_that_is_shipped_or_done_is_not_planned_again() {
    let here = folder();
    let board = Board::start(here.path(), "orders.csv");
    rush(&board);
    next_export(&board, &format!("{ORDERS}R,10,Drill,1,1\n"));
    next_export(&board, ORDERS);
    assert!(board.ends()["R"].is_null() && board.ends()["A"] == 4, "{}", board.ends());

    rush(&board);
    board.must(json!({ "now": { "now": "5", "asPlanned": true } }));
    next_export(
        &board,
        "Order,Step,Machine,Duration,Due,Status\nA,10,Saw,4,4,done\nB,10,Saw,3,9,open\n",
    );
    assert_eq!(board.ends(), json!({ "B": 8 }));
}

#[test]
fn progress_holds_when_done_rows_leave_an_export_that_has_no_steps() {
    let here = folder();
    fs::write(
        here.path().join("orders.csv"),
        "Order,Machine,Duration\nA,Saw,4\nA,Drill,3\nA,Mill,2\n",
    )
    .unwrap();
    let board = Board::start(here.path(), "orders.csv");
    board.must(json!({ "now": { "now": "5", "asPlanned": true } }));
    next_export(&board, "Order,Machine,Duration\nA,Drill,3\nA,Mill,2\n");
    assert_eq!(board.ends(), json!({ "A": 9 }));
}

#[test]
fn a_restart_takes_only_the_files_and_flags_that_differ() {
    let here = folder();
    let board = Board::start(here.path(), "orders.csv --now 1");
    next_export(&board, "Order,Step,Machine,Duration,Due\nZ,10,Saw,4,4\n");
    board.must(json!({ "now": { "now": "2", "asPlanned": false } }));
    drop(board);
    assert_eq!(
        Board::start(here.path(), "orders.csv --now 1 --freeze 1").ends(),
        json!({ "Z": 6 })
    );
    fs::write(here.path().join("orders.csv"), "Order,Step,Machine,Duration,Due\nY,10,Saw,1,4\n")
        .unwrap();
    assert_eq!(Board::start(here.path(), "orders.csv --now 1").ends(), json!({ "Y": 3 }));
}

#[test]
fn a_first_due_date_counts() {
    let here = folder();
    fs::write(
        here.path().join("orders.csv"),
        "Order,Machine,Duration\nA,Saw,4\nA,Drill,9\nB,Saw,3\n",
    )
    .unwrap();
    let board = Board::start(here.path(), "orders.csv");
    record(&board, json!({ "order": { "job": "B", "due": "3" } }));
    assert_eq!(board.ends(), json!({ "A": 16, "B": 3 }));
}

#[test]
fn overtime_does_not_bring_back_who_is_away() {
    let here = folder();
    let shop = r#"(clock: (origin: "2026-03-02 00:00", unit: Seconds), calendars: [(name: "Day", open: [(days: "Mon-Fri", from: "08:00", to: "16:00")])],
        resources: [(name: "Crew", levels: [(capacity: 2, calendar: "Day")], capacity: 0)],
        jobs: [(name: "A", operations: [(machine: "Saw", duration: "1h", needs: ["Crew"])]),
               (name: "B", operations: [(machine: "Drill", duration: "1h", needs: ["Crew"])])])"#;
    fs::write(here.path().join("shop.ron"), shop).unwrap();
    let board = Board::start(here.path(), "shop.ron");
    record(
        &board,
        json!({ "absence": { "who": "Crew", "count": 1, "from": "2026-03-02 00:00", "to": "2026-03-03 00:00" } }),
    );
    record(
        &board,
        json!({ "overtime": { "machines": [], "people": ["Crew"], "spans": [["2026-03-02 04:00", "2026-03-02 08:00"]] } }),
    );
    assert_eq!(board.plan()["makespan"], 6 * 3600, "{}", board.plan());
}

/// The folder in `frozen/` was written in format version 1, with an entry of each kind. Never edit it.
#[test]
fn a_board_of_version_1_still_opens() {
    let (here, frozen) =
        (folder(), Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen/v1-board")));
    fs::create_dir_all(here.path().join("board/board.store")).unwrap();
    let blobs = fs::read_dir(frozen.join("board.store"))
        .unwrap()
        .map(|file| Path::new("board.store").join(file.unwrap().file_name()));
    blobs.chain(["board.json".into()]).for_each(|name| {
        _ = fs::copy(frozen.join(&name), here.path().join("board").join(name)).unwrap()
    });
    let board = Board::start(here.path(), "");
    let (status, stored): (_, Value) = (
        board.status(),
        serde_json::from_slice(&fs::read(frozen.join("board.schedule.json")).unwrap()).unwrap(),
    );
    let entries = status["shop"]["entries"].as_array().unwrap();
    assert!(entries.len() == 10 && entries.iter().all(|entry| entry["idle"].is_null()), "{status}");
    assert_eq!(board.plan()["operations"], stored["operations"]);
    assert_eq!(akers(frozen, "check board.shop.json board.schedule.json").0, 0);
}

/// A place whose board is a copy of this folder in `frozen/`. Those were written in format version 1. Never edit them.
fn frozen_board(name: &str) -> TempDir {
    let here = TempDir::new().unwrap();
    let frozen = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen").join(name);
    for part in ["", "board.store"] {
        let copy = here.path().join("board").join(part);
        fs::create_dir_all(&copy).unwrap();
        for file in fs::read_dir(frozen.join(part)).unwrap().map(Result::unwrap) {
            if file.path().is_file() {
                fs::copy(file.path(), copy.join(file.file_name())).unwrap();
            }
        }
    }
    here
}

/// These keys of each operation in the board's plan, which has passed the checker.
#[track_caller]
fn checked_rows(board: &Board, here: &Path, keys: &[&str]) -> Value {
    let plan = board.plan();
    fs::write(here.join("shown.json"), plan.to_string()).unwrap();
    let (status, verdict, said) = akers(here, "check board/board.shop.json shown.json");
    assert_eq!(status, 0, "{verdict}{said}");
    let cells = |row: &Value| Value::from_iter(keys.iter().map(|&key| row[key].clone()));
    plan["operations"].as_array().unwrap().iter().map(cells).collect()
}

/// Its states are an export, a rush order, a report that C is done, and a lock that has been undone.
#[test]
fn a_stored_history_is_undone_and_redone() {
    let here = frozen_board("v1-board-history");
    let board = Board::start(here.path(), "");
    let rows = || checked_rows(&board, here.path(), &["job", "start", "lock"]);
    let [a, b, c, rush] = [("A", json!(2)), ("B", json!(4.5)), ("C", json!(2)), ("Rush", json!(6))]
        .map(|(job, start)| json!([job, start, null]));
    let status = board.status();
    assert!(
        status["undo"] == "C step 10 is done" && status["redo"] == "Lock A step 10",
        "{status}"
    );
    assert_eq!(rows(), json!([a, b, rush]));
    board.must(json!({ "redo": {} }));
    assert_eq!(rows(), json!([["A", 2, "machine"], b, rush]));
    for earlier in [json!([a, b, rush]), json!([a, b, c, rush]), json!([a, b, c])] {
        board.must(json!({ "undo": {} }));
        assert_eq!(rows(), earlier);
    }
    assert!(board.status()["undo"].is_null());
}

/// The draft adds D to the export. Loading it makes a new plan from all stored files, settings and entries.
#[test]
fn a_stored_draft_is_planned_with_each_of_its_parts() {
    let here = frozen_board("v1-board-history");
    let board = Board::start(here.path(), "");
    let draft = board.status()["draft"].clone();
    assert_eq!(
        Value::from_iter(draft["files"].as_array().unwrap().iter().map(|own| own["part"].clone())),
        json!(["export", "orders", "setups", "shifts", "skills", "unused"])
    );
    board.must(json!({ "load": { "afresh": false } }));
    // The shifts open at 8, B follows a set-up, C is done, and Rush is released at noon.
    assert_eq!(
        checked_rows(&board, here.path(), &["job", "start_at", "uses"]),
        json!([
            ["A", "2026-03-02T08:00:00+01:00", ["Ana"]],
            ["B", "2026-03-02T10:30:00+01:00", ["Ana"]],
            ["D", "2026-03-02T08:00:00+01:00", ["Ben"]],
            ["Rush", "2026-03-02T12:00:00+01:00", ["Ben"]],
        ])
    );
    let plan = board.plan();
    let due = |name: &str| {
        &plan["jobs"].as_array().unwrap().iter().find(|job| job["name"] == name).unwrap()["due_at"]
    };
    assert_eq!([due("A"), due("Rush")], ["2026-03-02T10:00:00+01:00", "2026-03-02T13:00:00+01:00"]);
    // In hours from 6:00 the jobs end at 4, 5.5, 3 and 8, and the last has the weight 3.
    assert_eq!(
        json!(["objective", "value", "tie_breaks", "then"].map(|key| &plan[key])),
        json!(["MaxLateness", 1, ["TotalCompletion"], [36.5]])
    );
}

/// A breakdown has met a lock. The export is in windows-1251, and has a repeated row whose times are added up.
#[test]
fn a_stored_state_without_a_plan_leads_back_to_those_with_one() {
    let here = frozen_board("v1-board-no-plan");
    // Time has gone on to 9:00 since these flags were given, so taking them in again would add a state.
    let flags = r#"--now "2026-03-02 08:00" --repeats add --encoding windows-1251"#;
    let board = Board::start(here.path(), flags);
    let status = board.status();
    assert!(status["plan"].is_null() && status["shop"]["now"] == "2026-03-02 09:00", "{status}");
    assert!(status["shop"]["message"].to_string().contains("Saw is unavailable"), "{status}");

    // Times still count from 8:00, the earlier origin. The new fitter comes at 10:00 like Ben, and not at 20:00 like Ana.
    let rows = || checked_rows(&board, here.path(), &["job", "start", "end", "lock"]);
    board.must(json!({ "undo": {} }));
    assert_eq!(rows(), json!([["Я", 2, 5, "start"], ["B", 2, 5, null]]));
    board.must(json!({ "redo": {} }));
    board.must(json!({ "lock": {} }));
    assert_eq!(rows()[0], json!(["Я", 6, 9, null]));
    for _ in 0..4 {
        board.must(json!({ "undo": {} }));
    }
    assert_eq!(rows(), json!([["Я", 2, 5, null], ["B", 5, 8, null]]));
}

#[test]
fn a_stored_sheet_and_layout_are_still_chosen() {
    let here = frozen_board("v1-board-formats");
    let board = Board::start(here.path(), "");
    assert_eq!(checked_rows(&board, here.path(), &["job", "end"]), json!([["Late", 2]]));
    board.must(json!({ "undo": {} }));
    assert_eq!(checked_rows(&board, here.path(), &["end"]), json!([[1], [4], [3], [8]]));
}

/// The board stores a whole path in `named`. In the frozen file, `/FOLDER` stands for the folder in which it was written.
#[test]
fn a_file_that_a_stored_board_names_is_not_written_to() {
    let here = frozen_board("v1-board-named");
    // The board has the current folder with its links resolved.
    let root = if cfg!(unix) { here.path().canonicalize().unwrap() } else { here.path().into() };
    let [record, input] = ["board.json", "board.shop.json"].map(|own| root.join("board").join(own));
    let [stored, text] = [&record, &input].map(|path| fs::read_to_string(path).unwrap());
    fs::write(&record, stored.replace(r#""/FOLDER/board.shop.json""#, &json!(input).to_string()))
        .unwrap();
    for flags in ["", "board/board.shop.json"] {
        let board = Board::start(here.path(), flags);
        assert_eq!(checked_rows(&board, here.path(), &["end"]), json!([[1]]));
        // The file is as it was last given, so it makes no new state.
        assert!(board.status()["undo"].is_null());
        board.must(breakdown(0, 10));
        assert!(board.status()["notice"].to_string().contains("is an input"));
        board.must(json!({ "undo": {} }));
        assert_eq!(fs::read_to_string(&input).unwrap(), text);
    }
}
