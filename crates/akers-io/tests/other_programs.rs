//! RON as programs write it, and as people mistype it.

use akers_io::Source;
use akers_model::Instance;

#[track_caller]
fn read(text: &str) -> Instance {
    let source = Source::from_text("shop", text);
    let (instance, document) = (source.instance().unwrap(), source.documents().remove(0).unwrap());
    let book = Source::from_reader("shop.xlsx", &*document.to_workbook().unwrap()).unwrap();
    for again in [
        Source::from_text("shop.json", document.to_json()),
        Source::from_text("shop.ron", document.to_ron()),
        book,
    ] {
        assert_eq!(again.instance().unwrap(), instance);
    }
    instance
}

#[test]
fn a_number_with_a_suffix_means_its_digits() {
    let shop = |a: &str, b: &str| {
        read(&format!(r#"(jobs: [(name: "1f32", operations: [("A", {a}), ("A", {b})])])"#))
    };
    assert_eq!(shop("0.2f32", "100000.1f32"), shop("0.2", "100000.1"));
    assert_eq!(shop("0.3f64", "2u8"), shop("0.3", "2"));
    assert_eq!(
        shop("1048576.125", "1").operations().next().unwrap().1.duration().as_f64(),
        1_048_576.125
    );
}

#[test]
fn an_infinite_limit_is_none() {
    let shop = |clock: &str, hole: &str, job: &str| {
        read(&format!(
            r#"({clock} machines: [(name: "A", unavailable: [({hole})])], jobs: [({job} operations: [("A", 1)])])"#
        ))
    };
    for clock in ["", r#"clock: (origin: "2026-03-23", unit: Hours),"#] {
        let repeating = "start: 5, end: 6, every: 9";
        assert_eq!(
            shop(clock, &format!("{repeating}, until: inf"), "due: inf, deadline: inf,"),
            shop(clock, repeating, "")
        );
        assert!(
            !shop(clock, "start: 5, end: inf", "").machines()[0].calendar().listed()[0]
                .end()
                .is_finite()
        );
    }
    let never = Source::from_text("a.ron", r#"(jobs: [(release: inf, operations: [("A", 1)])])"#);
    assert!(never.instance().unwrap_err().cause().contains("the release must be a finite number"));
}

#[test]
fn structs_may_have_any_names() {
    let named = r#"Shop(interruption: SemiResumable(0.5), machines: Some([Centre(name: "A", unavailable: [Break(start: 1, end: 2)])]),
        jobs: [Auftrag_ü(name: Some("J"), operations: [Step("A", 2), Step(machine: "A", duration: 1)])])"#;
    let plain = r#"(interruption: SemiResumable(0.5), machines: [(name: "A", unavailable: [(start: 1, end: 2)])],
        jobs: [(name: "J", operations: [("A", 2), ("A", 1)])])"#;
    assert_eq!(read(named), read(plain));
}

#[test]
fn a_slip_is_told_what_to_write() {
    for (machine, job, at, advice) in [
        ("unavailable: [(1, 3)]", "", "1, 3", "(start: 1, end: 3)"),
        ("set-for: \"x\"", "", "set-for", "write set_for"),
        (
            "",
            "dead-line: 9,",
            "dead-line",
            "unknown field \"dead-line\"; did you mean \"deadline\"?",
        ),
        (
            "",
            "operations: [(\"A\", five)],",
            "five",
            "found the word five; write a number in digits",
        ),
        ("", "operations: [(\"A\", duration: 5)],", "duration", "(machine: \"Saw\", duration: 5)"),
        ("", "interruption: SemiResumable(alpha: 0.5),", "alpha", "as in SemiResumable(0.5)"),
        ("", "operations: [(\"A\", 2*60)],", "2*60", "in place of 2*60 write 120"),
        ("", "due: 8 + 1,", "8 + 1", "write 9"),
        ("", "# a comment\n", "#", "a comment starts with //"),
    ] {
        let text = format!(
            "Shop(machines: [(name: \"A\", {machine})], jobs: [({job} operations: [(\"A\", 1)])])"
        );
        let error = Source::from_text("a.ron", &text).instance().unwrap_err();
        assert!(error.cause().contains(advice), "{error}");
        assert_eq!(error.position(), Some((1, text.find(at).unwrap() + 1)), "{error}");
    }
    for top in ["# my shop", "#shop", "\n# a comment"] {
        let text = format!("{top}\n(jobs:[(operations:[(\"A\",2)])])");
        let error = Source::from_text("a.ron", text).instance().unwrap_err();
        assert!(error.cause().contains("starts with //"), "{error}");
    }
}

#[test]
fn a_struct_may_be_named_like_an_interruption_and_a_season_may_never_end() {
    let shop = |job: &str, season: &str| {
        let text = format!(
            r#"(clock: (origin: "2026-03-23", unit: Hours), calendars: [(name: "day", open: [(days: "Mon-Fri", from: "8:00", to: "16:00", {season})])],
            machines: [(name: "A", calendar: "day")], jobs: [{job}(operations: [("A", 20)])])"#
        );
        Source::from_text("a.ron", text).instance().unwrap()
    };
    assert_eq!(shop("SemiFinished", "until: inf"), shop("", ""));
}
