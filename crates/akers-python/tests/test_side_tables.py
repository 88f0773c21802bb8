"""Changeovers, shifts and skills as files and frames."""

import pandas as pd

import akers

ORDERS = pd.DataFrame(
    {
        "job": ["Door", "Frame"],
        "machine": ["Booth", "Booth"],
        "family": ["Black", "White"],
        "duration (min)": [30, 40],
    }
)


def test_a_matrix_is_a_frame_with_the_families_in_its_index():
    matrix = pd.DataFrame({"White": [0, 60], "Black": [10, 0]}, index=["White", "Black"])
    result = akers.solve(ORDERS, setups=matrix)
    assert result.makespan == 80
    assert akers.check(ORDERS, result, setups=matrix)


def test_shifts_and_holidays_add_up(tmp_path):
    week = pd.DataFrame({"Days": ["Mon-Fri"], "Start": ["8:00"], "End": ["16:00"]})
    (tmp_path / "holidays.csv").write_text("Date\n2026-05-04\n")
    options = {"shifts": [week, tmp_path / "holidays.csv"], "origin": "2026-05-04"}
    result = akers.solve(ORDERS, **options)
    assert result.makespan == 32 * 60 + 70
    assert akers.check(ORDERS, result, **options)


def test_skills_are_a_grid_with_the_people_in_its_index():
    orders = ORDERS.assign(machine=["Booth", "Oven"])
    grid = pd.DataFrame({"Booth": [5, 1], "Oven": [3, 2]}, index=["Ana", "Ben"])
    result = akers.solve(orders, skills=grid)
    assert result.makespan == 70
    assert akers.check(orders, result, skills=grid)


def test_the_last_timestamp_of_pandas_is_no_due_date():
    orders = ORDERS.assign(due=[pd.Timestamp.max, pd.Timestamp("2026-05-04 00:10")])
    result = akers.solve(orders, origin="2026-05-04")
    assert [job.due for job in result.jobs] == [None, 10]
    assert akers.check(orders, result, origin="2026-05-04")
