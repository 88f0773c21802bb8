import dataclasses

import pandas as pd
from support import checked, solved

import akers
from akers import Alternative, Hole, Instance, Job, Level, Machine, Operation, Resource, Setups

SHOP = Instance(
    interruption="Resumable",
    resources=[
        Resource("Lee, Jo", groups=["Welders"], unavailable=[Hole(4, end=50)]),
        Resource("Ben", groups=["Welders"], unavailable=[Hole(0, end=4)]),
        Resource("Sam", groups=["Setters"]),
        Resource("Packers", capacity=0, levels=[Level(1, start=2)]),
    ],
    setups=[Setups("dies", default=1, needs=["Setters"])],
    machines=[Machine("Bay"), Machine("Press", setups="dies", set_for="old")],
    jobs=[
        Job("Seam", [Operation("Bay", 7, needs=["Welders"])], handover=True),
        Job(
            "Lid",
            [
                Operation(
                    alternatives=[Alternative("Press", 3, needs=["Packers"], prepare=1)],
                    prepare_needs=["Setters"],
                )
            ],
        ),
    ],
)


def test_a_result_names_its_people():
    result = solved(SHOP, iterations=500)
    seam, lid = result.operations
    assert (result.value, seam.uses, seam.prepare_uses) == (7, (("Lee, Jo", "Ben"),), ())
    assert (lid.uses, lid.prepare_uses, lid.setup.uses) == (("Packers 1",), ("Sam",), ("Sam",))
    frame = result.to_pandas()
    assert frame.loc[1, ["uses", "prepare_uses", "setup_uses"]].tolist() == [
        ["Packers 1"],
        ["Sam"],
        ["Sam"],
    ]


def test_check_is_told_of_them_in_every_form(tmp_path):
    result = checked(SHOP, akers.solve(SHOP, iterations=500))
    result.save(tmp_path / "plan.csv")
    frame, rows = result.to_pandas(), [dataclasses.asdict(row) for row in result.operations]
    for plan in (frame, rows, result.to_dict(), pd.read_csv(tmp_path / "plan.csv")):
        assert akers.check(SHOP, plan).violations == ()
    assert (
        "does not say whom it uses" in akers.check(SHOP, frame.drop(columns="uses")).violations[0]
    )
