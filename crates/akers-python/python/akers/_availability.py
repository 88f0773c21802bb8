"""The calendar algebra alone."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any, Self, Unpack, cast, overload

from . import _native
from ._errors import InstanceError
from ._frames import Table
from ._model import Calendar, Clock, Hole, Instance, Interruption, Job, Length, Machine
from ._reading import InstanceLike, ReadOptions, load, reading
from ._schedule import Placement
from ._times import date_in, zone_named
from ._values import scalar, to_json

_MACHINE = "machine"


class Availability:
    """When a machine is open, and so when work on it ends: for a scheduler of your own.

    >>> nights = Availability([Hole(17, duration=15, every=24)])
    >>> nights.earliest_end(8, 12, "Resumable"), nights.latest_start(41, 12, "Resumable")
    (35, 14)

    A number is answered with a number, and a date with an aware `datetime`. Time starts at zero,
    or at the clock's origin. Work is non-preemptive unless an `interruption` says otherwise.

    Args:
        unavailable: Holes, in any order.
        calendar: Shifts and closed days.
        clock: Needed for those, and for dates and `timedelta`.

    Raises:
        InstanceError: For a fault in these, or later in a question.
    """

    def __init__(
        self,
        unavailable: Sequence[Hole] = (),
        *,
        calendar: Calendar | None = None,
        clock: Clock | None = None,
    ) -> None:
        name = None if calendar is None else calendar.name
        instance = Instance(
            clock=clock,
            calendars=None if calendar is None else [calendar],
            machines=[Machine(_MACHINE, calendar=name, unavailable=unavailable)],
            jobs=[Job("none", [(_MACHINE, 0)])],
        )
        self._take(load(instance, {}), _MACHINE)

    @classmethod
    def of(cls, instance: InstanceLike, machine: str, **options: Unpack[ReadOptions]) -> Self:
        """That of a machine of an instance or a shop, whose `interruption` is then the default."""
        availability = cls.__new__(cls)
        try:
            shop = load(instance, options)
        except InstanceError as error:
            if not any(cause in str(error) for cause in ("has no jobs", '"jobs" is missing')):
                raise
            # It is a shop for tables, so it gets one with no work in it.
            table = "instance", [["job", "none"], ["machine", machine], ["duration", 0.0]], ["0"]
            how = reading(cast(ReadOptions, {"shop": instance}))
            shop = _native.Shop(cast(Table, table), how, None)
        availability._take(shop, machine)
        return availability

    def _take(self, shop: _native.Shop, machine: str) -> None:
        self._shop, self._name, self._machine = shop, machine, shop.machine(machine)
        self._zone = zone_named(shop.zone())

    @overload
    def earliest_end(
        self, ready: float, duration: Length, interruption: Interruption | None = None
    ) -> float | None: ...
    @overload
    def earliest_end(
        self, ready: date | str, duration: Length, interruption: Interruption | None = None
    ) -> datetime | None: ...
    def earliest_end(
        self, ready: float | date | str, duration: Length, interruption: Interruption | None = None
    ) -> float | datetime | None:
        """When work that is ready then ends at the earliest, or `None` if it never fits.

        A later `ready` never gives an earlier end.
        """
        question = _question("ready", ready, duration, interruption)
        end = self._shop.earliest_end(self._machine, question)
        return None if end is None else self._like(ready, end)

    @overload
    def latest_start(
        self, deadline: float, duration: Length, interruption: Interruption | None = None
    ) -> float | None: ...
    @overload
    def latest_start(
        self, deadline: date | str, duration: Length, interruption: Interruption | None = None
    ) -> datetime | None: ...
    def latest_start(
        self,
        deadline: float | date | str,
        duration: Length,
        interruption: Interruption | None = None,
    ) -> float | datetime | None:
        """The latest start from which work ends by then, or `None` if even time zero is too late.

        A `date` stands for the end of that day.
        """
        question = _question("deadline", deadline, duration, interruption)
        start = self._shop.latest_start(self._machine, question)
        return None if start is None else self._like(deadline, start)

    def place(
        self, ready: float | date | str, duration: Length, interruption: Interruption | None = None
    ) -> Placement | None:
        """The start, the end and the pieces of work at its `earliest_end`."""
        pieces = self._shop.place(self._machine, _question("ready", ready, duration, interruption))
        if not pieces:
            return None
        (start, start_at), (end, end_at) = pieces[0][0], pieces[-1][1]
        return Placement(
            start=start,
            end=end,
            start_at=date_in(start_at, self._zone),
            end_at=date_in(end_at, self._zone),
            pieces=tuple((first[0], last[0]) for first, last in pieces),
        )

    def _like(self, asked: object, when: tuple[float, str | None]) -> float | datetime | None:
        is_date = not isinstance(asked, int | float) and isinstance(scalar(asked), date | str)
        if is_date and when[1] is None and not isinstance(asked, str):
            raise OverflowError("the answer lies beyond the year 9999")
        return date_in(when[1], self._zone) if is_date and when[1] else when[0]

    def __getstate__(self) -> dict[str, Any]:
        return {"instance": self._shop.to_json(), "machine": self._name}

    def __setstate__(self, state: dict[str, Any]) -> None:
        shop = _native.Shop(("instance", state["instance"]), reading({}), None)
        self._take(shop, state["machine"])


def _question(what: str, instant: object, duration: object, interruption: object) -> str:
    return to_json("work", {what: instant, "duration": duration, "interruption": interruption})
