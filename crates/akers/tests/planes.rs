//! The plane of each method, and the shops that the earlier methods take.

mod support;

use std::fs;

use akers_batch::app::draw_plane;
use akers_io::{Family, Source};
use akers_model::{Instance, Schedule, check};
use akers_network::{Network, Plane};
use akers_solver::{Method, Options, solve};
use support::akers;

const PAPER: &str = include_str!("../../../instances/paper.ron");
const HOLE: &str = ", unavailable: [(start: 7, duration: 2)]";
const EARLIER: [Method; 2] = [Method::Classical, Method::Temporized];

fn shop(text: &str) -> Instance {
    Source::from_text("paper", text).instance().unwrap()
}

fn solved(instance: &Instance, method: Method) -> Schedule {
    let solution = solve(instance, &Options::default().method(method)).unwrap();
    let schedule = solution.schedule().unwrap();
    assert_eq!(check(instance, schedule), []);
    schedule.clone()
}

fn drawn(instance: &Instance, method: Method, schedule: &Schedule) -> String {
    draw_plane(instance, schedule, method).unwrap()
}

fn picture(instance: &Instance, method: Method) -> String {
    drawn(instance, method, &solved(instance, method))
}

fn between<'a>(text: &'a str, from: &str, to: &str) -> &'a str {
    text.split_once(from).unwrap().1.split_once(to).unwrap().0
}

/// The points of the path, in units of which the horizontal axis has `length`.
fn path(svg: &str, length: f64) -> Vec<[f64; 2]> {
    let points = between(svg, "<polyline points=\"", "\"").split(' ');
    let points = points.map(|point| <[&str; 2]>::from(point.split_once(',').unwrap()));
    let points: Vec<_> = points.map(|point| point.map(|at| at.parse::<f64>().unwrap())).collect();
    let ([left, bottom], [right, _]) = (points[0], points[points.len() - 1]);
    let units = |pixels: f64| (pixels / (right - left) * length * 100.0).round() / 100.0;
    points.iter().map(|[x, y]| [units(x - left), units(bottom - y)]).collect()
}

fn points<const N: usize>(points: [[i32; 2]; N]) -> [[f64; 2]; N] {
    points.map(|point| point.map(f64::from))
}

#[test]
fn the_command_follows_the_method() {
    let folder = tempfile::tempdir().unwrap();
    let open = PAPER.replace(HOLE, "");
    for (text, method) in
        [(PAPER, Method::Improved), (PAPER, Method::Temporized), (&open, Method::Classical)]
    {
        fs::write(folder.path().join("paper.ron"), text).unwrap();
        let call = format!("draw paper.ron --view plane --method {}", method.name());
        let (status, svg, _) = akers(folder.path(), &call);
        assert_eq!((status, svg), (0, picture(&shop(text), method)));
    }

    let paper = shop(PAPER);
    let (plane, schedule) = (Plane::new(&paper).unwrap(), solved(&paper, Method::Improved));
    let unit = akers_render::plane(&Network::complete(&plane).unwrap(), &schedule);
    assert_eq!(drawn(&paper, Method::Improved, &schedule), unit);
}

#[test]
fn a_method_refuses_to_draw_in_the_words_in_which_it_refuses_to_solve() {
    #[track_caller]
    fn check(text: &str, method: Method) {
        let instance = shop(text);
        let refusal = solve(&instance, &Options::default().method(method)).unwrap_err();
        let schedule = solved(&instance, Method::Improved);
        assert_eq!(draw_plane(&instance, &schedule, method), Err(refusal));

        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("a.ron"), text).unwrap();
        assert_eq!(akers(folder.path(), "solve a.ron --out saved").0, 0);
        let call = format!("draw a.ron --view plane --method {}", method.name());
        let (status, svg, error) = akers(folder.path(), &call);
        assert!(status != 0 && svg.is_empty());
        assert_eq!(error.trim_end(), format!("error: a.ron: {refusal}"));
        // A saved schedule is drawn in unit cells, if any plane holds it.
        let saved = |call: &str| {
            akers(folder.path(), &format!("{call} --schedule saved/a.schedule.json")).1
        };
        assert_eq!(saved(&call), saved("draw a.ron --view plane"));
    }

    let job = r#"(operations: [("A", 1)])"#;
    check(PAPER, Method::Classical);
    check(&PAPER.replace("Instance(", "(interruption: SemiResumable(0.5),"), Method::Temporized);
    for method in EARLIER {
        check(&format!("(jobs: [{job}, {job}, {job}])"), method);
    }
}

#[test]
fn the_classical_path_is_that_of_figure_1() {
    let svg = picture(&shop(&PAPER.replace(HOLE, "")), Method::Classical);
    let figure = [[0, 0], [1, 1], [2, 1], [4, 3], [6, 3], [8, 5], [9, 6], [9, 8]];
    assert_eq!(path(&svg, 9.0), points(figure));
    assert!(svg.contains("SE(2,3) at 6") && svg.contains("F at 11") && !svg.contains("singular"));
}

#[test]
fn a_release_is_a_stretch_of_a_classical_axis_and_a_stop_on_a_temporized_one() {
    let late = shop(
        r#"(jobs: [(release: 100, operations: [("A", 4)]),
            (release: 101, operations: [(machine: "B", duration: 1, wait: 3)])])"#,
    );
    let [classical, temporized] = EARLIER.map(|method| path(&picture(&late, method), 4.0));
    assert_eq!(classical, points([[0, 0], [1, 1], [2, 2], [4, 4], [4, 5]]));
    assert_eq!(temporized, points([[0, 0], [1, 0], [2, 1], [4, 3], [4, 4]]));
}

#[test]
fn singular_and_waiting_vertices_lie_where_holes_stop_the_work() {
    let paused = shop(
        r#"(interruption: Resumable,
            machines: [(name: "A", unavailable: [(start: 1, end: 5)]), (name: "B", unavailable: [(start: 2, end: 4)])],
            jobs: [(operations: [("A", 4)]), (operations: [("B", 4)])])"#,
    );
    let plane = Plane::new(&paused).unwrap();
    let network = Network::temporized(&plane, Default::default()).unwrap();
    let vertices = network.graph().node_indices();
    let in_quarters: Vec<_> = vertices.map(|at| network.point(at).map(|at| at * 4.0)).collect();
    assert_eq!(in_quarters, points([[0, 0], [1, 1], [1, 2], [1, 2], [1, 3], [4, 4]]));

    let svg = picture(&paused, Method::Temporized);
    assert_eq!(path(&svg, 4.0), points([[0, 0], [1, 1], [1, 2], [1, 3], [2, 4], [4, 4]]));
    let ring = between(&svg, "waiting(1,1) at 4</title>", "/>");
    let centre = format!(" {},{} ", between(ring, "cx=\"", "\""), between(ring, "cy=\"", "\""));
    assert!(between(&svg, "<polyline", "/>").contains(&centre), "{centre}");
    assert!(svg.contains(">singular vertex<") && svg.contains(">waiting vertex<"));
}

#[test]
fn names_stay_text_and_odd_shops_give_sound_pictures() {
    let name = "</text><script>";
    let named = PAPER.replace(HOLE, "").replace("M2", name).replace("J2", &name.repeat(500));
    let texts = [
        &named,
        r#"(jobs: [(operations: [("M", 0)])])"#,
        r#"(jobs: [(operations: [("M", 1e-9)]), (operations: [("M", 0), ("M", 3e-9)])])"#,
        r#"(jobs: [(release: 1e12, operations: [("M", 1)]), (operations: [("M", 2)])])"#,
        r#"(clock: (origin: "2026-01-01", unit: Days), jobs: [(operations: [("M", 1e8)])])"#,
    ];
    for (text, method) in texts.into_iter().flat_map(|text| EARLIER.map(|method| (text, method))) {
        let svg = picture(&shop(text), method);
        assert!(["NaN", "inf", "<script"].iter().all(|bad| !svg.contains(bad)), "{svg}");
        assert_eq!(svg.contains("&lt;script&gt;"), text == named);
        assert!(svg.len() < 20_000);
    }
}

#[test]
fn pictures_of_large_shops_stay_small() {
    let pauses = shop(
        r#"(interruption: Resumable, machines: [(name: "M", unavailable: [(start: 1, end: 2, every: 2)])],
            jobs: [(operations: [("M", 150000)]), (operations: [("M", 5)])])"#,
    );
    let svg = drawn(&pauses, Method::Temporized, &solved(&pauses, Method::Improved));
    assert!(svg.contains("the network is left out") && svg.len() < 100_000);

    let long = Family::new(2, 1500, 10).generate(1).unwrap().instance().unwrap();
    let svg = drawn(&long, Method::Classical, &solved(&long, Method::Improved));
    assert!(svg.contains("where the network meets it") && svg.len() < 2_000_000, "{}", svg.len());
}

/// The paper's example with this kind of interruption, and these holes on every machine.
fn among_holes(interruption: &str, holes: &str) -> Instance {
    let text = ["M1", "M2", "M3", "M4"].iter().fold(PAPER.replace(HOLE, ""), |text, name| {
        text.replace(
            &format!("(name: \"{name}\")"),
            &format!("(name: \"{name}\", unavailable: [{holes}])"),
        )
    });
    shop(&text.replace("Instance(", &format!("Instance(interruption: {interruption},")))
}

#[test]
fn the_temporized_method_goes_by_how_an_operation_behaves() {
    let (pause, firm) = ("(start: 3, end: 4.5)", "(start: 3, end: 5, crossable: false)");
    for holes in
        [pause, firm, "(start: 4, end: 5, every: 5)", "(start: 0.3333333333333333, end: 2)"]
    {
        for (kind, like) in [
            ("SemiResumable(0.0)", "Resumable"),
            ("SemiResumable(1.0)", "NonPreemptive"),
            ("NonResumable", "NonPreemptive"),
        ] {
            let instance = among_holes(kind, holes);
            let schedule = solved(&instance, Method::Temporized);
            assert_eq!(schedule, solved(&among_holes(like, holes), Method::Temporized));
            assert_eq!(schedule.makespan(), solved(&instance, Method::Improved).makespan());
        }
    }
    let half = among_holes("SemiResumable(0.5)", firm);
    let [temporized, improved] =
        [Method::Temporized, Method::Improved].map(|method| solved(&half, method).makespan());
    assert_eq!(temporized, improved);
    let options = Options::default().method(Method::Temporized);
    let refusal = solve(&among_holes("SemiResumable(0.5)", pause), &options).unwrap_err();
    assert_eq!(refusal.to_string(), "the temporized method cannot model SemiResumable operations");
}

#[test]
fn an_operation_that_meets_no_hole_may_be_of_any_kind() {
    for kind in ["SemiResumable(0.0)", "SemiResumable(0.5)", "SemiResumable(1.0)", "NonResumable"] {
        // The only operation on the machine with a hole takes no time.
        let instance = shop(&format!(
            r#"(interruption: {kind}, machines: [(name: "A"), (name: "B", unavailable: [(start: 0, end: 50)])],
                jobs: [(operations: [("A", 2), ("B", 0), ("A", 1)]), (operations: [("A", 3)])])"#
        ));
        let best = solved(&instance, Method::Improved).makespan();
        assert_eq!(EARLIER.map(|method| solved(&instance, method).makespan()), [best; 2]);
    }
}
