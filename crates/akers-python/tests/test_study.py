"""Several runs side by side."""

import json

import pytest

import akers

SHOP = {"jobs": [{"operations": [("Saw", 2)]}, {"operations": [("Saw", 3)]}]}


def test_stats_are_there_only_if_asked_for():
    result = akers.solve(SHOP, method="complete", stats=True)
    assert akers.check(SHOP, result)
    assert result.stats == {
        "method": "complete",
        "jobs": 2,
        "machines": 1,
        "operations": 2,
        "holes": 0,
        "vertices": 4,
        "arcs": 4,
    }
    assert akers.solve(SHOP).stats is None


def test_runs_are_compared_on_the_instances_that_all_have(tmp_path):
    shops, runs = tmp_path / "shops", [tmp_path / "complete", tmp_path / "improved"]
    shops.mkdir()
    for name, run in zip(["a.json", "b.json"], runs, strict=True):
        (shops / name).write_text(json.dumps(SHOP))
        for result in akers.solve_all(shops, out=run, method=run.name, stats=True):
            assert akers.check(SHOP, result)
    study = akers.summary(runs, report=tmp_path / "study.html")
    assert study.to_pandas()[["instances", "optimal", "value"]].values.tolist() == [[1, 1, 5]] * 2
    assert len(study.faults) == 1 and "lacks 1 instance" in study.faults[0]
    assert study.plots["performance-profile"] in (tmp_path / "study.html").read_text("utf-8")
    with pytest.raises(ValueError, match="no saved results"):
        akers.summary(shops)
