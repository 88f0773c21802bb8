from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from support import solved

import akers

ROUTES = {"A": [["Saw", 2.1], ["Mill", 4]], "B": [["Mill", 3], ["Saw", 1]]}
FRAME = pd.DataFrame(
    [(job, *operation) for job, route in ROUTES.items() for operation in route],
    columns=["job", "machine", "duration"],
)


# Steps and carried texts do not change a route.
PLAIN = {"machine", "duration", "step", "info"}


def routes(frame, **options):
    def plain(operation):
        if isinstance(operation, dict) and operation.keys() <= PLAIN:
            return [operation["machine"], operation["duration"]]
        return operation

    jobs = akers.read(frame, **options)["jobs"]
    return {job["name"]: [plain(one) for one in job["operations"]] for job in jobs}


def dues(frame, **options):
    return [str(job.due_at) for job in solved(frame, unit="h", **options).jobs]


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.convert_dtypes(),
        FRAME.astype(object),
        FRAME.astype(str),
        FRAME.astype("category"),
        FRAME.astype({"duration": "float32"}),
        FRAME.astype({"duration": "Float32"}),
        FRAME.astype({"duration": "float32"}).astype("category"),
        FRAME.assign(duration=pd.to_timedelta(FRAME["duration"], unit="min")),
        FRAME.assign(job=["A", None, "B", np.nan]),
        FRAME.assign(
            due=pd.NaT, weight=np.nan, wait=pd.NA, urgent=True, note=[{}, b"", 1j, np.inf]
        ),
        FRAME.assign(step=pd.array([1, 2, 1, 2], dtype="Int64")).iloc[[1, 0, 3, 2]],
        FRAME.set_index("job"),
        FRAME.set_index("job", drop=False),
        FRAME.set_index("job").rename_axis(None),
        FRAME.set_index(["job", "machine"]),
        FRAME.set_axis(list("wxyz")),
        FRAME.set_axis([0, 1, 0, 1]),
        FRAME.reindex(range(-1, 6)),
        FRAME.set_axis(pd.MultiIndex.from_product([list(FRAME), [""]]), axis=1),
        pd.concat({job: rows.drop(columns="job") for job, rows in FRAME.groupby("job")}),
        pd.DataFrame({"job": list(ROUTES), "route": list(ROUTES.values())}),
    ],
)
def test_one_shop_in_many_frames(frame):
    before = frame.copy()
    assert routes(frame) == ROUTES
    pd.testing.assert_frame_equal(frame, before)


def test_a_frame_is_read_as_its_file_is():
    path = "instances/joinery.csv"
    expected = solved(path)
    for frame in [pd.read_csv(path), pd.read_csv(path, parse_dates=["Release", "Due"])]:
        result = solved(frame)
        assert (result.operations, result.jobs) == (expected.operations, expected.jobs)
        assert result.reading[-1] == expected.reading[-1]


def test_a_column_for_each_machine():
    frame = pd.DataFrame({"M1": [1, 3], "M2": [2, np.nan]}, index=["A", "B"])
    assert routes(frame) == {"A": [["M1", 1], ["M2", 2]], "B": [["M1", 3]]}
    assert routes(frame.set_axis(["Saw", "Mill"], axis=1))["B"] == [["Saw", 3]]
    assert list(routes(frame.reset_index(drop=True)).values()) == list(routes(frame).values())


@pytest.mark.parametrize(
    ("jobs", "names"),
    [
        (["007", "007", "7", "7"], ["007", "7"]),
        ([1.0, np.nan, 2.0, np.nan], ["1", "2"]),
        (pd.array([1, None, 2, None], dtype="Int64"), ["1", "2"]),
        ([2**60, 2**60, 2**60 + 1, 2**60 + 1], [str(2**60), str(2**60 + 1)]),
        (pd.Categorical([2**60, None, 2**60 + 1, None]), [str(2**60), str(2**60 + 1)]),
        (["NA", "NA", "=nan", "=nan"], ["NA", "=nan"]),
    ],
)
def test_names_stay_as_they_are(jobs, names):
    assert list(routes(FRAME.assign(job=jobs))) == names


def test_an_index_is_the_jobs_only_where_that_is_plain():
    bare = FRAME.drop(columns="job")
    assert list(routes(bare.set_axis([5, 5, 6, 6]))) == ["5", "6"]
    assert list(routes(bare.set_axis(list("wxyz")))) == list("wxyz")
    unknown = FRAME.rename(columns={"job": "Thing"})
    for frame in [
        bare,
        bare.set_axis([0, 1, 0, 1]),
        unknown,
        unknown.set_axis(list("wxyz")),
        pd.concat({"week 1": unknown, "week 2": unknown}),
        pd.concat([unknown, unknown]).sort_index(),
    ]:
        with pytest.raises(akers.InstanceError, match="no column is known to be the job") as caught:
            akers.read(frame)
        assert caught.value.__notes__ == ["In Python: columns={'job': 'HEADER'}"]
    assert routes(unknown, columns={"job": "Thing"}) == ROUTES


def test_midnight_is_a_whole_day_only_among_days():
    def of(*values):
        frame = FRAME.assign(due=pd.to_datetime(pd.Series(values).repeat(2).array))
        return dues(frame, origin=date(2026, 3, 23))

    assert of("2026-03-24", None) == ["2026-03-25 00:00:00+00:00", "None"]
    assert of("2026-03-24 00:00", "2026-03-24 16:00")[0] == "2026-03-24 00:00:00+00:00"
    assert of("2026-03-24 00:00+01:00", None)[0] == "2026-03-24 00:00:00+01:00"


@pytest.mark.parametrize("zone", ["Europe/Paris", "dateutil/Europe/Paris"])
def test_aware_timestamps_are_exact_and_lend_their_zone(zone):
    twice = pd.to_datetime(["2026-10-25 00:30Z"] * 2 + ["2026-10-25 01:30Z"] * 2).tz_convert(zone)
    frame = FRAME.assign(release=pd.Timestamp("2026-10-24", tz=zone), due=twice)
    assert dues(frame) == ["2026-10-25 02:30:00+02:00", "2026-10-25 02:30:00+01:00"]
    assert dues(frame, zone="Asia/Tokyo")[0] == "2026-10-25 09:30:00+09:00"
    shop = {"clock": {"origin": "2026-10-24", "zone": "Europe/London"}}
    assert dues(frame, shop=shop)[0] == "2026-10-25 01:30:00+01:00"


def test_a_timedelta_counts_from_the_origin():
    frame = FRAME.assign(due=pd.to_timedelta(["30h", "30h", None, None]))
    assert dues(frame, origin=datetime(2026, 3, 23, 8)) == ["2026-03-24 14:00:00+00:00", "None"]


def test_lists_are_choices_and_orders_and_the_shop_come_in_code():
    routings = pd.DataFrame(
        {"product": ["bolt"], "machine": [["Saw, old", "Mill"]], "time per piece": ["10 min"]}
    )
    orders = pd.DataFrame({"order": [17, 18], "product": "bolt", "quantity": [6, 3]})
    stop = akers.Hole(date(2026, 3, 23), duration=timedelta(minutes=20))
    machines = [akers.Machine("Saw, old"), akers.Machine("Mill", unavailable=[stop])]
    shop = akers.Instance(clock=akers.Clock(date(2026, 3, 23)), machines=machines)
    result = solved(routings, orders=orders, shop=shop)
    assert [(one.job, one.machine, one.end) for one in result.operations] == [
        ("17", "Saw, old", 60),
        ("18", "Mill", 50),
    ]


@pytest.mark.parametrize(
    ("duration", "cause"),
    [
        (-1, "must be a number from 0 up"),
        (np.inf, "is not a length"),
        (10**5000, "is not a length"),
        (np.nan, "missing"),
        (-timedelta(hours=1), "must not be negative"),
        ("\ud800", "lone surrogate"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_fault_has_its_index_and_its_column(duration, cause):
    durations = pd.Series([1, 2, duration, 4], dtype=object)
    frame = FRAME.assign(duration=durations).set_axis([10, 20, 30, 40])
    with pytest.raises(akers.InstanceError, match=f'index 30, column "duration".*{cause}'):
        akers.solve(frame, unit="h")


@pytest.mark.parametrize("frame", [pd.DataFrame(), FRAME.head(0)])
def test_an_empty_frame_is_refused(frame):
    with pytest.raises(akers.InstanceError, match="there is no"):
        akers.solve(frame)


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"J1": [5, 1], "J2": [1, 5]}, index=["Saw", "Mill"]),
        pd.DataFrame({"Shelf": [5, 7], "Table": [3, 4]}, index=["M1", "M2"]),
        pd.DataFrame({"Saw": [5, 7], "M1": [5, 7], "M2": [3, 4]}),
    ],
)
def test_a_wide_frame_in_doubt_is_refused(frame):
    with pytest.raises(akers.InstanceError, match="no column is known"):
        akers.read(frame)


@pytest.mark.parametrize(
    ("cell", "machines"),
    [
        (["Saw", None], ["Saw"]),
        (["Saw", np.nan, "Mill"], ["Saw", "Mill"]),
        (["Saw, old"], ["Saw, old"]),
        (["M1/M2"], ["M1/M2"]),
        (['12" saw', "Mill"], ['12" saw', "Mill"]),
        (["Saw (old", "A|B"], ["Saw (old", "A|B"]),
        (b"Saw", ["Saw"]),
    ],
)
def test_a_list_has_the_machines_that_it_says(cell, machines):
    frame = pd.DataFrame({"job": "A", "machine": [cell], "duration": 1})
    (operation,) = routes(frame)["A"]
    choices = operation["alternatives"] if isinstance(operation, dict) else [operation]
    assert [machine for machine, _ in choices] == machines


@pytest.mark.parametrize("pairs", [[("Saw", 2)], [("Saw", 2), ("Mill", 3)], {"Saw": 2, "Mill": 3}])
def test_pairs_are_no_machines(pairs):
    with pytest.raises(akers.InstanceError, match="is a machine with a time"):
        akers.read(pd.DataFrame({"job": "A", "machine": [pairs], "duration": 1}))


def test_pairs_are_units_of_a_resource():
    frame = pd.DataFrame({"job": ["A", "B"], "machine": ["Saw", "Mill"], "duration": 1})
    shop = {"resources": [{"name": "Crew", "capacity": 3}, {"name": "Jig"}]}
    assert solved(frame.assign(needs=[[("Crew", 2)], ["Jig", ("Crew", 2)]]), shop=shop).value == 2
    assert solved(frame.assign(needs=[[("Crew", 2)], ["Crew"]]), shop=shop).value == 1


@pytest.mark.parametrize("hours", [[2 / 3] * 3, [1 / 3] * 6])
def test_nanoseconds_are_rounded_away(hours):
    lengths = pd.to_timedelta(hours, unit="h")
    assert solved(pd.DataFrame({"job": "A", "machine": "Saw", "duration": lengths})).value == 120
    for values in [lengths, lengths.to_numpy()]:
        job = akers.Job("A", [("Saw", length) for length in values])
        assert solved(akers.Instance(clock=akers.Clock(date(2026, 3, 23)), jobs=[job])).value == 120


def test_of_two_zones_neither_is_taken_in_silence():
    release = pd.Timestamp("2026-03-23 08:00", tz="Europe/Paris")
    frame = FRAME.assign(exported=release.tz_convert("UTC"), release=release, due="2026-03-24")
    with pytest.warns(akers.InstanceWarning, match="UTC"):
        akers.read(frame, unit="h")
    in_index = frame.drop(columns="exported").set_index("release")
    assert dues(in_index)[0] == "2026-03-25 00:00:00+01:00"


def test_orders_may_be_one_column_beside_their_index():
    result = solved(FRAME, orders=pd.DataFrame({"due": [5, 6]}, index=["A", "B"]))
    assert [job.due for job in result.jobs] == [5, 6]
