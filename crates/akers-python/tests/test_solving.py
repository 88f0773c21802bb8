import json
import pickle
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pandas as pd
import pytest
from support import FOR_EVER, PAPER, ROOT, WEEK, checked, command, hard_shop, solved

import akers

EXAMPLES = sorted(f"instances/{path.name}" for path in (ROOT / "instances").iterdir())


def without_seconds(line):
    return {key: value for key, value in line.items() if key != "seconds"}


@pytest.mark.parametrize("path", EXAMPLES)
def test_a_result_is_the_line_of_the_command_and_so_is_that_of_its_dict(path):
    line = json.loads(command("solve", path, "--format=json", "--iterations=2000").stdout)
    result = solved(path, iterations=2000)
    assert without_seconds(result.to_dict()) == without_seconds(line)
    assert (result.status, result.value) == (line["status"], line["value"])
    assert solved(akers.read(path), iterations=2000).operations == result.operations


def test_options_reach_the_solver():
    result = solved(Path(PAPER), method="temporized", pareto=True, time_limit=timedelta(hours=1))
    line = json.loads(command("solve", PAPER, "--pareto", "--format=json").stdout)
    assert (result.status, result.value, type(result.value)) == ("optimal", 12, int)
    assert [list(point) for point in result.front] == line["front"]
    for spelling in ["TotalCompletion", "total-completion", "TOTAL_COMPLETION"]:
        assert solved(PAPER, objective=spelling).objective == "TotalCompletion"

    def plan(**options):
        return solved(hard_shop(15), iterations=2000, **options).operations

    assert plan(seed=1, threads=1) == plan(seed=1, threads=3) != plan(seed=2)
    assert solved(PAPER, time_limit=float("inf"), iterations=1e3).value == 12
    assert solved(hard_shop(), time_limit=0).status == "feasible"


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ({"time_limit": -1}, ValueError, "time_limit must be a number of seconds"),
        ({"time_limit": float("nan")}, ValueError, "time_limit"),
        ({"threads": 0}, ValueError, "threads must be a whole number from 1 to 1024"),
        ({"seed": -1}, ValueError, "seed"),
        ({"iterations": 10**100}, ValueError, "iterations"),
        ({"objective": "speed"}, ValueError, "objective must be one of makespan, total-completion"),
        ({"unit": "weeks"}, ValueError, "unit must be one of seconds, minutes, hours, days"),
        ({"encoding": "klingon"}, ValueError, "encoding"),
        ({"columns": {"mashine": "A"}}, ValueError, 'did you mean "machine"'),
        ({"timelimit": 5}, TypeError, "unexpected keyword argument 'timelimit'"),
        ({"freeze": 3}, ValueError, "earlier plan"),
        ({"progress": True}, TypeError, "progress must be a function"),
        ({"earlier": 3}, TypeError, "the earlier plan must be"),
        ({"method": "classical"}, akers.SolveError, "classical method cannot model"),
    ],
)
def test_a_wrong_option_is_named(options, kind, words):
    with pytest.raises(kind, match=words):
        akers.solve(PAPER, **options)


def test_a_shop_with_no_schedule_is_a_result():
    shop = {"jobs": [{"deadline": 3, "operations": [("Saw", 2)]}] * 2}
    result = akers.solve(shop)
    assert (result.status, result.value, result.operations) == ("infeasible", None, ())
    assert result.message in repr(result)
    assert result.to_pandas().empty and result._repr_svg_() is None
    with pytest.raises(ValueError, match="no schedule, as the status is infeasible"):
        result.save("plan.svg")
    result.save("plan.json")
    assert json.loads(Path("plan.json").read_text())["status"] == "infeasible"


def test_a_bound_has_its_witness():
    bound = akers.bound({"jobs": [{"operations": [("Saw", 2)]}] * 3})
    assert (bound.status, bound.lower_bound, bound.objective) == ("bounded", 6, "Makespan")
    assert "Saw" in bound.witness
    bound = akers.bound({"jobs": [{"deadline": 1, "operations": [("Saw", 2)]}]})
    assert (bound.status, bound.lower_bound) == ("infeasible", None) and bound.message


@pytest.mark.parametrize("path", [WEEK, "instances/service-windows.ron"])
def test_check_takes_a_schedule_in_any_form(path):
    result = solved(path, iterations=500)
    for name in ["plan.json", "plan.csv", "plan.xlsx"]:
        result.save(name)
    frames = {table: result.to_pandas(table) for table in ["operations", "maintenance"]}
    in_one = [pd.read_csv("plan.csv"), pd.concat(one for one in frames.values() if len(one))]
    for schedule in [result.to_dict(), frames, *in_one, "plan.json", Path("plan.csv"), "plan.xlsx"]:
        assert akers.check(path, schedule).value == result.value


def test_check_lists_violations_and_places_faults():
    shop = {"jobs": [{"name": name, "operations": [("Saw", 2)]} for name in "AB"]}
    rows = [{"job": "A", "operation": 1, "start": 0}, {"job": "B", "operation": 1, "start": 1}]
    verdict = akers.check(shop, rows)
    assert not verdict and verdict.value is None and "Saw" in verdict.violations[0]
    with pytest.raises(akers.InstanceError, match=r"^schedule: \[1\]: the operation has no start"):
        akers.check(shop, [rows[0], {"job": "B", "operation": 1}])
    frame = solved(shop).to_pandas()
    assert akers.check(shop, frame.set_index(["job", "operation"]))
    assert not akers.check(shop, frame.assign(start=0))


@pytest.mark.parametrize("form", ["result", "dict", "frame", "plan.xlsx"])
def test_planning_again_keeps_what_has_started(form):
    shop = {
        "clock": {"origin": "2026-03-23 08:00", "zone": "Europe/Paris", "unit": "Hours"},
        "objective": "TotalCompletion",
        "jobs": [{"name": "Table", "operations": [("Saw", 5), ("Mill", 1)]}],
    }
    first = solved(shop)
    first.save("plan.xlsx")
    earlier = {"result": first, "dict": first.to_dict(), "frame": first.to_pandas()}.get(form, form)
    shop["jobs"].append({"name": "Rush", "operations": [("Saw", 1)]})
    for now in [2, "2026-03-23 10:00", datetime(2026, 3, 23, 9, tzinfo=ZoneInfo("UTC"))]:
        again = solved(shop, earlier=earlier, now=now)
        assert [operation.start for operation in again.operations] == [0, 5, 5]
        assert again.changes == akers.Changes(now=2, moved=0, added=1, later_by={})
    with pytest.raises(akers.InstanceError, match="cannot be taken up at 99"):
        akers.solve(shop, earlier=earlier, now=99)


def test_a_start_that_cannot_be_kept_gets_a_warning():
    jobs = [{"operations": [("Saw", 5)]}]
    broken = {"machines": [{"name": "Saw", "unavailable": [{"start": 1, "end": 2}]}], "jobs": jobs}
    with pytest.warns(akers.InstanceWarning, match="planned afresh") as caught:
        again = akers.solve(broken, earlier=solved({"jobs": jobs}), now=1)
    assert [warning.filename for warning in caught] == [__file__]
    assert checked(broken, again).value == 7


def test_a_folder_is_solved_in_order_and_a_bad_file_stops_nothing():
    Path("instances/broken.ron").write_text("(jobs: [")
    heard = []
    results = akers.solve_all("instances", iterations=500, on_result=heard.append)
    assert heard == results
    assert [Path(result.file) for result in results] == sorted(Path("instances").iterdir())
    (error,) = [result for result in results if result.status == "error"]
    assert "broken.ron:1:9" in error.message and error.value is None
    for result in results:
        if result is not error:
            checked(result.file, result)


def test_a_campaign_is_saved_sharded_and_resumed():
    paths = [PAPER, Path("instances/assembly.ron")]
    Path("best.csv").write_text("instance,best\npaper,10\n")
    (first,) = akers.solve_all(paths, out="out", report=True, shard=(1, 2), best_known="best.csv")
    assert checked(PAPER, first).to_dict()["gap_percent"] == 20
    assert Path("out/paper.plan.html").read_text("utf-8") == first.to_html()
    resumed, fresh = akers.solve_all(paths, out=Path("out"), resume=True)
    assert checked(PAPER, resumed).seconds is None and checked(paths[1], fresh).seconds
    with pytest.raises(ValueError, match="shard must be"):
        akers.solve_all(paths, shard=(0, 2))
    with pytest.raises(ValueError, match="need a folder"):
        akers.solve_all(paths, resume=True)
    with pytest.raises(OSError, match="cannot write best.csv"):
        akers.solve_all(paths, out="best.csv")


def test_an_instance_is_not_overwritten_from_another_folder(monkeypatch):
    Path("in.json").write_text('{"jobs": [{"operations": [["Saw", 2]]}]}')
    result, path = solved("in.json"), Path("in.json").absolute()
    monkeypatch.chdir("..")
    with pytest.raises(OSError, match="in.json"):
        result.save(path)


@pytest.mark.parametrize("call", [akers.solve, lambda *a, **k: akers.solve_all(*a, **k)[0]])
def test_nor_after_a_change_of_folder_during_its_search(call, monkeypatch):
    path = Path("in.json").absolute()
    path.write_text(json.dumps(hard_shop()))

    def leave(_):
        monkeypatch.chdir(path.parent.parent)
        raise StopIteration

    result = checked(path, call("in.json", iterations=FOR_EVER, progress=leave))
    with pytest.raises(OSError, match="is an input"):
        result.save(path)


def test_nor_one_that_a_batch_has_read_after_such_a_change(monkeypatch):
    other, names = Path("other").absolute(), [f"{number}.json" for number in range(4)]
    other.mkdir()
    for path in [Path(folder, name) for folder in [".", other] for name in names]:
        path.write_text(json.dumps(hard_shop(4)))
    results = akers.solve_all(names, threads=1, progress=lambda _: monkeypatch.chdir(other))
    with pytest.raises(OSError, match="is an input"):
        checked(names[-1], results[-1]).save(names[-1])


@pytest.mark.parametrize("name", ["status", "value", "lower_bound"])
def test_a_results_figures_are_read_only(name):
    with pytest.raises(AttributeError):
        setattr(solved(PAPER), name, None)


@pytest.mark.parametrize("value", [0, 3, 0.1, 2.5, 2**31 + 1])
def test_whole_numbers_are_ints_as_in_json(value):
    shop, heard = {"jobs": [{"operations": [("Saw", value)]}]}, []
    result = solved(shop, progress=heard.append)
    figures = [result.value, result.lower_bound, result.makespan, heard[-1].value]
    figures += [akers.check(shop, result).value, akers.Availability([]).earliest_end(0, value)]
    assert {(type(figure), figure) for figure in figures} == {(type(value), value)}


def test_a_batch_takes_no_instance_in_code():
    with pytest.raises(TypeError, match="files and folders"):
        akers.solve_all({"jobs": []})


def test_a_missing_file_is_known_as_such_once_pickled():
    with pytest.raises(FileNotFoundError) as caught:
        akers.solve("gone.ron")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.errno, error.filename, str(error)) == (2, "gone.ron", str(caught.value))
