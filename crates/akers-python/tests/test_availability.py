import pickle
import random
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from support import solved

import akers
from akers import Availability, Calendar, Clock, Hole, SemiResumable, Shift

HOUR, PARIS = timedelta(hours=1), ZoneInfo("Europe/Paris")
DAYS = Calendar("days", open=[Shift("Mon-Fri", time(8), time(17))], closed=[date(2026, 3, 30)])


@pytest.mark.parametrize("kind", [None, "Resumable", "NonResumable", SemiResumable(0.5)])
def test_the_earliest_end_is_the_solvers_and_the_latest_start_its_inverse(kind):
    rng = random.Random(1)
    for _ in range(30):
        holes = [Hole(rng.randint(0, 40), duration=rng.randint(1, 4)) for _ in range(5)]
        hours, ready, duration = Availability(holes), rng.randint(0, 30), rng.randint(1, 9)
        job = akers.Job("A", [("Saw", duration)], release=ready, interruption=kind)
        shop = akers.Instance(machines=[akers.Machine("Saw", unavailable=holes)], jobs=[job])
        end = hours.earliest_end(ready, duration, kind)
        assert end == solved(shop).value == hours.place(ready, duration, kind).end
        start = hours.latest_start(end, duration, kind)
        assert hours.earliest_end(start, duration, kind) == end
        assert hours.earliest_end(start + 0.25, duration, kind) > end


def test_dates_are_answered_with_dates_also_once_pickled():
    hours = Availability(calendar=DAYS, clock=Clock(date(2026, 3, 23), zone=PARIS, unit="Hours"))
    hours = pickle.loads(pickle.dumps(hours))
    end = hours.earliest_end(datetime(2026, 3, 27, 15), 4 * HOUR, "Resumable")
    assert (end, end.tzinfo) == (datetime(2026, 3, 31, 10, tzinfo=PARIS), PARIS)
    assert hours.latest_start(date(2026, 3, 24), "2h") == datetime(2026, 3, 24, 15, tzinfo=PARIS)
    assert hours.earliest_end(0, 2) == 10
    assert hours.place("2026-03-23 16:00", 2, "Resumable").pieces == ((16, 17), (32, 33))


def test_what_cannot_be_done_is_none():
    hours = Availability([Hole(2, duration=1, every=3)])
    assert hours.earliest_end(0, 3) is hours.place(0, 3) is hours.latest_start(1, 2) is None


def test_a_machine_of_a_shop_has_its_interruption():
    machines = [{"name": "Saw", "unavailable": [{"start": 1, "end": 2}]}]
    shop = {
        "interruption": "Resumable",
        "machines": machines,
        "jobs": [{"operations": [("Saw", 1)]}],
    }
    hours = Availability.of(shop, "Saw")
    assert (hours.earliest_end(0, 2), hours.earliest_end(0, 2, "NonPreemptive")) == (3, 4)
    with pytest.raises(ValueError, match='no machine "Mill", but there are Saw'):
        Availability.of(shop, "Mill")


@pytest.mark.parametrize(
    ("question", "cause"),
    [
        ((date(2026, 3, 1), HOUR), "the ready time 2026-03-01 is before the origin"),
        ((0, 2), "the clock has no unit"),
        ((0, -HOUR), "must not be negative"),
        ((0, HOUR, "Sometimes"), "interruption: unknown interruption"),
        ((None, HOUR), "expected a number or a date"),
    ],
)
def test_a_wrong_question_is_refused(question, cause):
    with pytest.raises(akers.InstanceError, match=cause):
        Availability(calendar=DAYS, clock=Clock(date(2026, 3, 23))).earliest_end(*question)


def test_a_shop_needs_no_jobs_and_an_answer_can_be_asked_again():
    saw = akers.Machine("Saw", calendar="days")
    shop = akers.Instance(clock=Clock(date(2026, 3, 23)), calendars=[DAYS], machines=[saw])
    for given in [shop, {"clock": shop.clock, "calendars": [DAYS], "machines": [saw]}]:
        hours = pickle.loads(pickle.dumps(Availability.of(given, "Saw")))
        assert hours.earliest_end(hours.earliest_end(0, HOUR), HOUR) == 10 * 60


def test_a_date_beyond_the_calendar_is_an_error():
    with pytest.raises(OverflowError):
        Availability(clock=Clock(date(2026, 3, 23))).earliest_end(date(9999, 12, 20), 999 * HOUR)
