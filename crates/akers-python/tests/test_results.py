import copy
import pickle
from pathlib import Path
from zoneinfo import ZoneInfo

import openpyxl
import pandas as pd
import pytest
from support import PAPER, WEEK, checked, command, script, solved

import akers

FILES = ["plan.html", "gantt.svg", "schedule.csv"]


def test_saved_files_are_those_of_the_command():
    assert command("solve", WEEK, "--iterations=500", "--out=out", "--report").returncode == 0
    result = solved(WEEK, iterations=500)
    for name in FILES:
        result.save(Path("new/folder") / name)
        assert (
            Path("new/folder", name).read_bytes() == Path(f"out/factory-week.{name}").read_bytes()
        )
    result.save("plan.XLSX")
    with open("plan.XLSX", "rb") as file:
        assert "Operations" in openpyxl.load_workbook(file).sheetnames
    assert result._repr_svg_() == result.to_svg() == Path("new/folder/gantt.svg").read_text("utf-8")


def test_saving_refuses_an_input_and_an_unknown_kind():
    result, before = solved("instances/joinery.csv"), Path("instances/joinery.csv").read_bytes()
    for each in [result, pickle.loads(pickle.dumps(result))]:
        with pytest.raises(OSError, match="is an input"):
            each.save("instances/joinery.csv")
    assert Path("instances/joinery.csv").read_bytes() == before
    with pytest.raises(ValueError, match="must end in .svg, .html"):
        result.save("plan.png")


def test_timestamps_are_real_across_a_change_of_the_clocks():
    clock = {"origin": "2026-03-29", "zone": "Europe/Paris", "unit": "Hours"}
    jobs = [{"name": "007", "due": 3, "operations": [("Oven", 1), ("=Saw", 3)]}]
    result = solved({"clock": clock, "jobs": jobs})
    last = result.operations[-1]
    assert (last.job, last.operation, last.machine, last.pieces) == ("007", 2, "=Saw", ((1, 4),))
    assert (last.end_at.hour, last.end_at.tzinfo) == (5, ZoneInfo("Europe/Paris"))
    assert result.jobs[0].lateness == 1 and result.makespan_at == last.end_at

    frame = result.to_pandas()
    assert list(frame["job"]) == ["007", "007"] and str(frame["end_at"].dt.tz) == "Europe/Paris"
    assert list(frame["end_at"] - frame["start_at"]) == list(pd.to_timedelta(["1h", "3h"]))
    assert result.to_pandas("jobs")["due_at"][0] == pd.Timestamp("2026-03-29 04:00+02:00")


def test_a_frame_has_the_columns_that_apply():
    plain = ["job", "operation", "name", "machine", "start", "end", "pieces"]
    assert list(solved(PAPER).to_pandas()) == plain
    result = solved(WEEK, iterations=500)
    frame = result.to_pandas()
    setups = [operation.setup and operation.setup.start_at for operation in result.operations]
    assert (
        any(setups) and [None if at is pd.NaT else at for at in frame["setup_start_at"]] == setups
    )
    result = solved("instances/service-windows.ron", iterations=500)
    tasks = [(task.name, task.start) for task in result.maintenance]
    assert (
        tasks and list(result.to_pandas("maintenance").set_index("name")["start"].items()) == tasks
    )
    with pytest.raises(ValueError, match="table must be one of"):
        result.to_pandas("orders")


@pytest.mark.parametrize("path", [PAPER, WEEK, "instances/joinery.csv", "instances/decimals.ron"])
def test_a_pickled_result_needs_no_file_and_still_draws_itself(path):
    options = {"objective": "TotalCompletion", "iterations": 500}
    solved(path, **options).save("plan.xlsx")
    for result in [solved(path, **options), solved(path, earlier="plan.xlsx", now=1, **options)]:
        Path(path).rename("away")
        twice = copy.deepcopy(pickle.loads(pickle.dumps(result)))
        assert (twice.to_dict(), twice.reading) == (result.to_dict(), result.reading)
        assert (twice.operations, twice.value) == (result.operations, result.value)
        assert (twice.to_html(), twice.to_svg()) == (result.to_html(), result.to_svg())
        Path("away").rename(path)


def test_results_of_a_batch_can_be_pickled():
    good, bad = pickle.loads(pickle.dumps(akers.solve_all([PAPER, "missing.ron"])))
    assert checked(PAPER, good).to_svg().startswith("<svg")
    assert (bad.status, bad.message) == ("error", "missing.ron: no such file or folder")


def test_pandas_is_optional():
    assert "pip install pandas" in script("""
sys.modules["pandas"] = sys.modules["numpy"] = None
from support import WEEK, solved
result = solved(WEEK, iterations=100)
assert result.operations[0].start_at
try:
    result.to_pandas()
except ImportError as error:
    print(error)
""")
