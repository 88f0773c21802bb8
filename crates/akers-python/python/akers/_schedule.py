"""The parts of a schedule, as plain objects.

Numbers count the instance's unit from its origin. With a clock, each `_at` is the same instant as
an aware `datetime` in the shop's zone.
"""

from dataclasses import dataclass
from datetime import datetime, tzinfo
from typing import Any

from ._times import date_in


@dataclass(frozen=True, slots=True, kw_only=True)
class Placement:
    """Where work lies in time.

    Attributes:
        pieces: The periods in which it runs, between its pauses. There is at least one.
    """

    start: float
    end: float
    start_at: datetime | None
    end_at: datetime | None
    pieces: tuple[tuple[float, float], ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class ScheduledOperation(Placement):
    """An operation in a schedule.

    Attributes:
        operation: Its number in its job, from 1.
        name: Its label.
        machine: The one that was chosen.
        setup: The set-up before it.
    """

    job: str
    operation: int
    name: str | None
    machine: str
    setup: Placement | None


@dataclass(frozen=True, slots=True, kw_only=True)
class ScheduledMaintenance(Placement):
    """A task of maintenance in a schedule."""

    machine: str
    name: str


@dataclass(frozen=True, slots=True, kw_only=True)
class ScheduledJob:
    """A job in a schedule.

    Attributes:
        lateness: Its end less its due date, and so negative if it is early.
    """

    name: str
    end: float
    end_at: datetime | None
    due: float | None
    due_at: datetime | None
    lateness: float | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Changes:
    """How a plan differs from the earlier one.

    Attributes:
        now: When the earlier one was taken up.
        moved: How many operations have another start or machine.
        added: How many are new.
        later_by: For each job whose end has moved, by how much; negative if it is earlier.
    """

    now: float | None
    moved: int
    added: int
    later_by: dict[str, float]


def _placed(entry: dict[str, Any], zone: tzinfo | None) -> dict[str, Any]:
    return {
        "start": entry["start"],
        "end": entry["end"],
        "start_at": date_in(entry.get("start_at"), zone),
        "end_at": date_in(entry.get("end_at"), zone),
        "pieces": tuple(map(tuple, entry["pieces"])),
    }


def operation(entry: dict[str, Any], zone: tzinfo | None) -> ScheduledOperation:
    """From its entry in the JSON."""
    return ScheduledOperation(
        job=entry["job"],
        operation=entry["operation"],
        name=entry.get("name"),
        machine=entry["machine"],
        setup=Placement(**_placed(entry["setup"], zone)) if "setup" in entry else None,
        **_placed(entry, zone),
    )


def maintenance(entry: dict[str, Any], zone: tzinfo | None) -> ScheduledMaintenance:
    """From its entry in the JSON."""
    return ScheduledMaintenance(
        machine=entry["machine"], name=entry["name"], **_placed(entry, zone)
    )


def job(entry: dict[str, Any], zone: tzinfo | None) -> ScheduledJob:
    """From its entry in the JSON."""
    return ScheduledJob(
        name=entry["name"],
        end=entry["end"],
        end_at=date_in(entry.get("end_at"), zone),
        due=entry.get("due"),
        due_at=date_in(entry.get("due_at"), zone),
        lateness=entry.get("lateness"),
    )


def changes(entry: dict[str, Any]) -> Changes:
    """From its entry in the JSON."""
    later_by = {job["name"]: job["later_by"] for job in entry["jobs"]}
    return Changes(
        now=entry.get("now"), moved=entry["moved"], added=entry["added"], later_by=later_by
    )
