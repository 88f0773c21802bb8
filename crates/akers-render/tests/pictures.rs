//! Snapshots of the pictures, and names that must stay text.

use akers_io::{Family, Source};
use akers_model::{Instance, Schedule, check};
use akers_network::{Network, Plane};
use akers_render::{ReportRow, dot, gantt, plane, report, text_gantt};
use akers_solver::{Options, solve};

fn solved(instance: Instance) -> (Instance, Schedule) {
    let schedule =
        solve(&instance, &Options::default().iterations(100)).unwrap().schedule().unwrap().clone();
    assert_eq!(check(&instance, &schedule), []);
    (instance, schedule)
}

fn from_text(text: &str) -> (Instance, Schedule) {
    solved(Source::from_text("shop", text).instance().unwrap())
}

/// The Gantt chart, the plane, the DOT text and the terminal chart.
fn pictures((instance, schedule): &(Instance, Schedule)) -> [String; 4] {
    let two_jobs = Plane::new(instance).unwrap();
    let network = Network::complete(&two_jobs).unwrap();
    [
        gantt(instance, schedule),
        plane(&network, schedule),
        dot(&network),
        text_gantt(instance, schedule, 60),
    ]
}

const SHOP: &str = r#"(interruption: SemiResumable(0.5),
    machines: [(name: "Saw", unavailable: [(start: 2, end: 3), (start: 8, end: 9, crossable: false)]), (name: "Drill")],
    jobs: [(name: "Table", operations: [("Saw", 3), ("Drill", 2)]), (operations: [("Drill", 1), ("Saw", 4)])],
    precedences: [(before: (job: "J2", operation: 1), after: (job: "Table", operation: 2))])"#;

#[test]
fn snapshots() {
    for (name, picture) in
        ["gantt", "plane", "dot", "terminal"].into_iter().zip(pictures(&from_text(SHOP)))
    {
        insta::assert_snapshot!(name, picture);
    }
}

#[test]
fn the_axis_follows_the_wall_clock_through_its_change() {
    let text = r#"(clock: (origin: "2026-03-28 22:00", zone: "Europe/Paris"), jobs: [(operations: [("M", "9h")])])"#;
    let chart = &pictures(&from_text(text))[0];
    let document = roxmltree::Document::parse(chart).unwrap();
    let labels: Vec<_> = document
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .filter_map(|node| node.text())
        .collect();
    assert!(
        ["Sun 2026-03-29", "01:00", "03:00", "08:00"].iter().all(|label| labels.contains(label))
            && !labels.contains(&"02:00"),
        "{labels:?}"
    );
}

#[test]
fn names_stay_text() {
    let name = r#"</text><script a='1'>\"&amp;\\N\u{1b}[2J\u{202e}"#;
    let shop = from_text(&SHOP.replace("Saw", name).replace("Table", name).replacen(
        '(',
        &format!("(name: \"{name}\", "),
        1,
    ));
    let [chart, plane, dot, terminal] = pictures(&shop);
    for svg in [&chart, &plane] {
        let document = roxmltree::Document::parse(svg).unwrap();
        assert!(document.descendants().all(|node| !node.has_tag_name("script")));
        assert!(
            document
                .descendants()
                .any(|node| node.text().is_some_and(|text| text.contains("<script a='1'>\"&amp;")))
        );
    }
    assert!(
        dot.contains(r#"label="</text><script a='1'>\"&amp;amp;\\N\\u{1b}[2J\\u{202e}";"#),
        "{dot}"
    );
    let name = shop.0.name();
    let page = report(
        name,
        &[ReportRow::new(name, name, name).message(name).link(name, "javascript:a \"#.svg")],
    );
    assert!(!page.contains("<script a") && page.contains("href=\"javascript%3Aa%20%22%23.svg\""));
    assert!(
        [chart, plane, dot, terminal, page]
            .iter()
            .all(|text| !text.contains(['\u{1b}', '\u{202e}']))
    );
}

#[test]
fn extreme_shops_give_sound_pictures() {
    let texts = [
        r#"(jobs: [(operations: [("M", 0)])])"#,
        r#"(jobs: [(operations: [("M", 1e-9)]), (operations: [("M", 0), ("M", 3e-9)])])"#,
        r#"(jobs: [(release: 1e12, operations: [("M", 1)]), (release: 1e12, operations: [("M", 2)])])"#,
        r#"(clock: (origin: "2026-01-01", unit: Days), jobs: [(operations: [("M", 1e8)])])"#,
        r#"(interruption: Resumable, machines: [(name: "M", unavailable: [(start: 1, end: 2, every: 2)])], jobs: [(operations: [("M", 5000)])])"#,
    ];
    let large = Family::new(2, 300, 10)
        .generate(1)
        .unwrap()
        .with_mixed_interruptions(1)
        .with_random_holes(1)
        .unwrap();
    for shop in texts.into_iter().map(from_text).chain([solved(large.instance().unwrap())]) {
        let [chart, plane, _, terminal] = pictures(&shop);
        for svg in [chart, plane] {
            roxmltree::Document::parse(&svg).unwrap();
            assert!(!svg.contains("NaN") && !svg.contains("\"inf") && svg.len() < 1_000_000);
        }
        assert!(terminal.lines().all(|line| line.chars().count() <= 60), "{terminal}");
    }
}

#[test]
fn setups_waits_and_loads_are_drawn() {
    let text = r#"(resources: [(name: "<Ann>", capacity: 2)], setups: [(name: "T", default: 2)],
        machines: [(name: "Booth", setups: "T", set_for: "<red>", unavailable: [(start: 1, end: 2)])],
        jobs: [(family: "<blue>", operations: [(machine: "Booth", duration: 3, needs: ["<Ann>"], wait: 4)])])"#;
    let (instance, schedule) = from_text(text);
    let chart = gantt(&instance, &schedule);
    let document = roxmltree::Document::parse(&chart).unwrap();
    let words: String = document
        .descendants()
        .filter(|node| node.is_text())
        .filter_map(|node| node.text())
        .collect();
    for expected in ["set-up for <blue>", "wait of 4 after J1", "1 of 2 <Ann> held", "<Ann> (2)"] {
        assert!(words.contains(expected), "{expected}: {words}");
    }
    insta::assert_snapshot!(text_gantt(&instance, &schedule, 60));
}

#[test]
fn a_wait_has_an_interval_of_its_own_in_the_plane() {
    let job = r#"(operations: [(machine: "Paint", duration: 1, wait: 10), ("Pack", 1)])"#;
    let [_, picture, ..] = pictures(&from_text(&format!("(jobs: [{job}, {job}])")));
    assert_eq!(picture.matches("wait (10)").count(), 2);
}

#[test]
fn maintenance_is_drawn_with_its_window_as_far_as_the_jobs_go() {
    let text = r#"(jobs: [(operations: [("M", 4), ("M", 4)])], machines: [(name: "M", maintenance: [
        (name: "<Oil>", duration: 2, release: 3, deadline: 7, every: 100, until: 150)])])"#;
    let (instance, schedule) = from_text(text);
    let chart = gantt(&instance, &schedule);
    let document = roxmltree::Document::parse(&chart).unwrap();
    let words: String = document
        .descendants()
        .filter(|node| node.is_text())
        .filter_map(|node| node.text())
        .collect();
    for expected in ["<Oil> 1 on M", "may lie between 3 and 7", "maintenance beyond the chart: 1"] {
        assert!(words.contains(expected), "{expected}: {words}");
    }
    insta::assert_snapshot!(text_gantt(&instance, &schedule, 60));
}

#[test]
fn due_dates_and_lateness_are_drawn() {
    let text = r#"(objective: TotalTardiness, jobs: [(name: "<A>", due: 2, operations: [("M", 5)]), (due: 6, operations: [("M", 1)])])"#;
    let (instance, schedule) = from_text(text);
    let chart = gantt(&instance, &schedule);
    let document = roxmltree::Document::parse(&chart).unwrap();
    let labels: Vec<_> = document
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .filter_map(|node| node.text())
        .collect();
    assert!(
        ["<A>, 3 late", "due date", "late"].iter().all(|label| labels.contains(label)),
        "{labels:?}"
    );
}

#[test]
fn a_due_date_before_the_chart_has_only_its_line() {
    let drawn = |due: u32| {
        let text = format!(
            r#"(objective: TotalTardiness, jobs: [(release: 100, due: {due}, operations: [("M", 5)])])"#
        );
        let (instance, schedule) = from_text(&text);
        let chart = gantt(&instance, &schedule);
        ["l5 5-5 5-5-5z", ">due date<", " late&#10;due"].map(|part| chart.contains(part))
    };
    assert_eq!([drawn(102), drawn(2)], [[true; 3], [false, false, true]]);
}

#[test]
fn a_page_says_how_far_from_the_best_its_plan_can_be() {
    let (instance, schedule) = from_text(
        r#"(then: [TotalCompletion], jobs: [(name: "</script>", operations: [("M", 8)])])"#,
    );
    let page = akers_render::Page::new(&instance, &schedule);
    for (page, words) in [
        (page.clone(), "Not known"),
        (page.clone().lower_bound(6), "By 2 at most (25%)"),
        (page.clone().lower_bound(8), "Only in a tie-break"),
        (page.optimal(true), "No plan is better"),
    ] {
        let html = page.to_html();
        assert!(
            html.contains(&format!("<dd>{words}<")) && html.matches("</script>").count() == 2,
            "{words}"
        );
    }
}
