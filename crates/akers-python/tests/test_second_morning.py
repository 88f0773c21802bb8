"""Planning again from facts."""

import pickle
from datetime import datetime, timedelta

import pandas as pd
import pytest

import akers
from akers import Instance, Job, Operation

ORIGIN = datetime(2026, 3, 23)


def export(statuses):
    rows = [("Shaft", 10, "Saw", 60), ("Shaft", 20, "Lathe", 120), ("Pin", 10, "Lathe", 30)]
    frame = pd.DataFrame(rows, columns=["Order", "Step", "Machine", "Duration (min)"])
    return frame.assign(Status=statuses, Customer=["Acme", "Acme", "Brix"])


def test_an_export_with_statuses_is_planned_from_now():
    first = akers.solve(export(["open"] * 3), origin=ORIGIN)
    today = export(["done", "Am Laufen", "open"])
    how = {"origin": ORIGIN, "now": ORIGIN + timedelta(hours=2)}
    with pytest.raises(akers.InstanceError, match="Am Laufen"):
        akers.solve(today, **how)
    how["statuses"] = {"Am Laufen": "running"}
    result = akers.solve(today, earlier=first, freeze=timedelta(hours=8), change_cost="1h", **how)
    rows = [(row.job, row.step, row.running, row.end) for row in result.operations]
    assert rows == [("Shaft", 20, True, 240), ("Pin", 10, False, 270)]
    assert (result.now, result.changes.machine, result.jobs[1].info) == (
        120,
        0,
        {"Customer": "Brix"},
    )
    assert list(result.to_pandas()["Customer"]) == ["Acme", "Brix"]
    assert akers.check(today, result, origin=ORIGIN, statuses=how["statuses"])
    assert akers.check(today, result.to_pandas(), **how)
    assert "Acme" in pickle.loads(pickle.dumps(result)).to_html()


def test_a_lock_in_a_frame_holds():
    shop = {"jobs": [{"name": "A", "operations": [{"alternatives": [("New", 1), ("Old", 5)]}]}]}
    plan = akers.solve(shop).to_pandas().assign(machine="Old", lock="machine")
    (row,) = akers.solve(shop, earlier=plan).operations
    assert (row.machine, row.lock) == ("Old", "machine")


def test_a_deadline_that_facts_have_broken_is_missed():
    late = Operation("Saw", 5, step=10, started=1, remaining=4, info={"Part": "7"})
    jobs = [Job("Part", [late], deadline=5, feeds=("Pump", 10))]
    jobs += [Job("Pump", [Operation("Bench", 1, step=10)])]
    shop = Instance(jobs=jobs, now=3)
    with pytest.warns(akers.InstanceWarning, match="the deadline of Part is missed by 2"):
        result = akers.solve(shop)
    assert (result.value, result.missed) == (8, (akers.Miss(limit="deadline", by=2, job="Part"),))
    assert (result.operations[0].start, result.operations[0].pieces) == (1, ((3, 7),))
    assert akers.check(shop, result)
