import itertools
import json

import pytest
from support import command, solved

import akers


def test_a_shop_is_that_of_the_command():
    shop = akers.generate(operations=4, holes=3, downtime=0.2, crossable=1, alpha=0.25, seed=7)
    flags = "--operations 4 --holes 3 --downtime 0.2 --crossable 1 --alpha 0.25 --seed 7"
    assert shop == json.loads(command("generate", *flags.split(), "--to", "json").stdout)
    assert [len(machine["unavailable"]) for machine in shop["machines"]] == [3, 3, 3]
    assert solved(shop).status == "optimal"


def test_the_defaults_are_those_of_the_command():
    assert akers.generate() == json.loads(command("generate", "--to", "json").stdout)


@pytest.mark.parametrize("to", ["ron", "json"])
def test_a_study_is_that_of_the_command(tmp_path, to):
    ours, theirs = tmp_path / "ours", tmp_path / "theirs"
    paths = akers.generate(operations=range(2, 4), holes=[0, 5], count=2, out=ours, to=to)
    flags = f"--operations 2,3 --holes 0,5 --count 2 --to {to}"
    assert command("generate", *flags.split(), "-o", theirs).returncode == 0
    assert len(paths) == 8
    assert paths[2] == ours / "operations=2,holes=5" / f"random-2x2-m3-k5-s0.{to}"
    for path in paths:
        assert path.read_bytes() == (theirs / path.relative_to(ours)).read_bytes()


@pytest.mark.parametrize("options", [{"holes": [1, 2]}, {"count": 2}])
def test_several_instances_need_a_folder(options):
    with pytest.raises(ValueError, match="name a folder"):
        akers.generate(**options)


@pytest.mark.parametrize(
    ("options", "kind", "cause"),
    [
        ({"holes": [5, 5]}, ValueError, "holes=5 is listed twice"),
        ({"holes": []}, ValueError, "holes needs at least one value"),
        ({"holes": -1}, ValueError, "holes must be from 0"),
        ({"holes": itertools.count()}, ValueError, "too many values"),
        ({"holes": 1, "no_holes": True}, ValueError, "without holes"),
        ({"alpha": 0.5, "interruption": "resumable"}, ValueError, "no other interruption"),
        ({"downtime": float("nan")}, ValueError, "downtime must be a share"),
        ({"count": 0}, ValueError, "count must be from 1"),
        ({"routes": "straight"}, ValueError, "routes must be one of"),
        ({"to": "csv"}, ValueError, "to must be one of"),
        ({"jobs": "2,3"}, TypeError, "jobs must be a whole number"),
        ({"hole": 1}, TypeError, "unexpected keyword argument 'hole'"),
    ],
)
def test_a_wrong_call_writes_nothing(tmp_path, options, kind, cause):
    with pytest.raises(kind, match=cause):
        akers.generate(out=tmp_path / "study", **options)
    assert not (tmp_path / "study").exists()
