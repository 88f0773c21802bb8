import dataclasses
import enum
import json
import pickle
from collections import namedtuple
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from types import MappingProxyType
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from support import command, solved

import akers
from akers import (
    Calendar,
    Change,
    Clock,
    Hole,
    Instance,
    Job,
    Machine,
    Maintenance,
    Operation,
    Precedence,
    Resource,
    SemiResumable,
    Setups,
    Shift,
)

HOUR, PARIS = timedelta(hours=1), ZoneInfo("Europe/Paris")


def with_duration(duration, **more):
    return {"jobs": [{"operations": [["Saw", duration]]}], **more}


def test_the_classes_have_the_fields_of_the_schema():
    def objects(node):
        if isinstance(node, dict) and node.get("additionalProperties") is False:
            yield frozenset(node["properties"]) - {"$schema", "version"}
        if isinstance(node, dict | list):
            for child in node.values() if isinstance(node, dict) else node:
                yield from objects(child)

    kinds = [Calendar, Change, Clock, Hole, Instance, Job, Machine, Maintenance, Operation]
    kinds += [Precedence, Resource, Setups, Shift, akers.Alternative, akers.Level]
    ours = {frozenset(f.name.rstrip("_") for f in dataclasses.fields(kind)) for kind in kinds}
    pairs = [("job", "operation", "step"), ("job", "step")]
    assert set(objects(json.loads(command("schema").stdout))) == ours | set(map(frozenset, pairs))


def test_every_class_is_read_as_its_part_of_a_file():
    rota = Shift([date(2026, 3, 28)], time(9), time(12), every=timedelta(days=14))
    days = [Shift("Mon-Fri", time(8), time(17), since=date(2026, 1, 1)), rota]
    service = Maintenance("Service", 2 * HOUR, deadline=date(2026, 3, 26), needs=[("Crew", 2)])
    stop = Hole(datetime(2026, 3, 23, 9, tzinfo=ZoneInfo("UTC")), duration=HOUR / 2)
    paint = Operation("Booth", 26 * HOUR, needs=["Crew"], interruption=SemiResumable(0.25))
    instance = Instance(
        name="week",
        then=["TotalSetup"],
        clock=Clock(datetime(2026, 3, 23, tzinfo=PARIS), unit="Hours"),
        calendars=[Calendar("days", open=days, closed=[date(2026, 3, 25)])],
        resources=[Resource("Crew", capacity=2, calendar="days")],
        setups=[Setups("colours", changes=[Change(from_="A", to="B", duration=HOUR / 4)])],
        machines=[
            Machine("Lathe", count=2, unavailable=[stop]),
            Machine("Booth", setups="colours", maintenance=[service]),
        ],
        jobs=[
            Job("A", [("Lathe", 1.5), paint], due=date(2026, 3, 27)),
            Job("B", [Operation(alternatives=[("Lathe 1", HOUR), ("Booth", "2h")])]),
        ],
        precedences=[Precedence(before=("A", 1), after=("B", 1))],
    )
    file = akers.read(pickle.loads(pickle.dumps(instance)))
    assert file["clock"]["zone"] == "Europe/Paris"
    assert file["machines"][0]["unavailable"] == [
        {"start": "2026-03-23 09:00:00+00:00", "duration": "30m"}
    ]
    assert file["setups"][0]["changes"] == [{"from": "A", "to": "B", "duration": "15m"}]
    assert file["jobs"][0]["operations"][1]["interruption"] == {"SemiResumable": 0.25}
    assert file["precedences"][0]["after"] == {"job": "B", "operation": 1}
    result = solved(instance, iterations=200)
    assert (result.name, result.jobs[0].due_at) == ("week", datetime(2026, 3, 28, tzinfo=PARIS))


class Length(enum.IntEnum):
    LONG = 3


@pytest.mark.parametrize(
    ("duration", "seconds"),
    [
        (np.int64(3), 3),
        (np.uint8(3), 3),
        (np.float32(0.1), 0.1),
        (np.float64(2.5), 2.5),
        (Decimal("0.1"), 0.1),
        (Fraction(1, 4), 0.25),
        (Length.LONG, 3),
        (1e-7, 1e-7),
        (timedelta(0), 0),
        (timedelta(days=2, minutes=10, microseconds=500), 173400.0005),
        (pd.Timedelta("90s"), 90),
        (np.timedelta64(90, "s"), 90),
        (np.timedelta64(1_500_000_000, "ns"), 1.5),
    ],
)
def test_numbers_and_lengths_of_any_kind(duration, seconds):
    clock = {"origin": np.datetime64("2026-03-23T08:00:00.000000000"), "unit": "Seconds"}
    assert solved(with_duration(duration, clock=clock)).value == seconds


def test_containers_of_any_kind_and_missing_values():
    step = namedtuple("step", "duration machine")
    jobs = [
        MappingProxyType({"name": np.str_("A"), "due": np.nan, "operations": (step(2, "Saw"),)}),
        {"release": pd.NaT, "weight": pd.NA, "operations": np.array([["Saw", 3]], dtype=object)},
        {"operations": pd.DataFrame({"machine": ["Saw"], "duration": [4]})},
    ]
    assert solved({"jobs": dict(enumerate(jobs)).values()}).value == 9


def test_names_stay_as_they_are():
    names = ['a "b" \\ c', "=1+1", "<script>", "007", "tab\there", "车床 🛠", "1,2"]
    result = solved({"jobs": [{"name": name, "operations": [(name, 1)]} for name in names]})
    assert [(one.job, one.machine) for one in result.operations] == [(name, name) for name in names]
    assert "&lt;script&gt;" in result.to_svg()


def nested(depth):
    value = []
    for _ in range(depth):
        value = [value]
    return value


CYCLE = {"jobs": []}
CYCLE["jobs"].append(CYCLE)
PLACE = r"^instance: jobs\[0\]\.operations\[0\]\[1\]: "


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        (with_duration(-2), PLACE + "the duration must not be negative"),
        (with_duration(HOUR), PLACE + '"1h" is not a number.*need a clock'),
        (with_duration(-HOUR, clock={"origin": date.min}), PLACE + "a length must not be negative"),
        (with_duration(True), PLACE + "expected a number"),
        (with_duration(float("nan")), PLACE + "expected a number"),
        (with_duration(float("inf")), PLACE + "the number is infinite"),
        (with_duration(10**30), PLACE + "the duration is out of range"),
        (with_duration(10**5000), PLACE + "the number is far too large"),
        (with_duration(Fraction(10**5000)), PLACE + "the number is far too large"),
        (with_duration("\ud800"), PLACE + "the text has a lone surrogate"),
        (with_duration(b"2"), PLACE + "expected .* found a value of type bytes"),
        (with_duration(1j), PLACE + "expected .* found a value of type complex"),
        (with_duration(nested(100_000)), "nested deeper than the limit of 32"),
        (CYCLE, "does it hold itself"),
        ({"jobs": [{1: 2}]}, r"jobs\[0\]: the name of a field is a str, and not int"),
        ({"jobs": [{"name": "A"}]}, r'jobs\[0\]: the field "operations" is missing'),
        (with_duration(1, machine=[]), 'instance: machine: unknown field.*"machines"'),
        ({}, '^instance: the field "jobs" is missing'),
        (Instance(jobs=[Job("A", [Operation("Saw")])]), r"jobs\[0\]\.operations\[0\]"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_has_its_path(instance, message):
    with pytest.raises(akers.InstanceError, match=message):
        akers.solve(instance)


def test_a_fault_in_a_file_is_that_of_the_command_also_once_pickled():
    Path("bad.ron").write_text('(jobs: [\n(operations: [("Saw", -2)])])')
    with pytest.raises(ValueError) as caught:
        akers.solve("bad.ron")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (type(error), error.line, error.column) == (akers.InstanceError, 2, 23)
    assert f"{error}\n" in command("solve", "bad.ron").stderr
    assert error.__notes__[0].startswith('2 | (operations: [("Saw", -2)])])')


def test_what_is_no_instance_is_refused():
    with pytest.raises(FileNotFoundError) as caught:
        akers.solve("gone.ron")
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, akers.InstanceError)
    assert str(error) == "gone.ron: no such file or folder"
    with pytest.raises(akers.InstanceError, match="solve_all takes a folder"):
        akers.solve("instances")
    with pytest.raises(TypeError, match="must be a path, a dict.*of type list"):
        akers.solve([1])
    for path in ["nul\0", "\ud800"]:
        with pytest.raises(ValueError):
            akers.solve(path)


def test_a_panic_is_an_ordinary_exception():
    shop = with_duration(1)

    class Meddler(Fraction):
        def __float__(self):
            shop["name"] = "changed while it is read"
            return 1.0

    shop["jobs"][0]["weight"] = Meddler()
    with pytest.raises(akers.SolveError, match="internal error"):
        akers.solve(shop)


def test_warnings_point_at_the_caller_and_stay_with_the_result():
    shop = with_duration(1, calendars=[{"name": "days"}])
    with pytest.warns(akers.InstanceWarning, match=r"calendars\[0\]\.name: no machine uses"):
        assert len(solved(shop).warnings) == 1
    Path("shop.json").write_text(json.dumps(shop))
    for call in [akers.read, akers.bound, akers.solve, akers.solve_all]:
        with pytest.warns(akers.InstanceWarning, match="shop.json:1:") as caught:
            call("shop.json")
        assert [warning.filename for warning in caught] == [__file__]
