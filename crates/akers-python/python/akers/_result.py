"""What became of an instance."""

import json
import os
from datetime import datetime, tzinfo
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Final, Literal, TypeAlias

from . import _native, _schedule, _to_pandas
from ._schedule import Changes, Miss, ScheduledJob, ScheduledMaintenance, ScheduledOperation
from ._times import date_in, zone_named

if TYPE_CHECKING:
    import pandas

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown", "error"]
Solved: TypeAlias = tuple[_native.Answer, Status, float | None, float | None]

_EXTENSIONS = ("svg", "html", "xlsx", "csv", "json")
# The chart of more operations than this would clog a notebook.
_MOST_SHOWN = 5000
_new = object.__new__


def _read_only(slot: str, doc: str) -> Any:
    """A property that runs no Python."""
    return property(attrgetter(slot), doc=doc)


class Result:
    """A schedule with its value and a lower bound, or the reason why there is none.

    Numbers count the instance's unit from its origin. A result can be pickled, and then still
    draws itself.
    """

    # All else is built only when it is asked for, which keeps a small solve cheap.
    __slots__ = ("_status", "_value", "_lower_bound", "_solved", "__dict__", "__weakref__")
    _status: Status
    _value: float | None
    _lower_bound: float | None
    # An unpickled result has the second in place of the first.
    _solved: _native.Answer | None
    _packed: tuple[str, str | None, str | None] | None

    status: Final[Status] = _read_only(
        "_status",
        """What is known. Only `solve_all` gives "error", where `solve` would raise.

        "optimal" is proved, also by each tie-break. "feasible" is valid, and `lower_bound` says how
        far off it can be. "infeasible" is proved too, and "unknown" is neither.
        """,
    )
    value: Final[float | None] = _read_only("_value", "The schedule's value under the objective.")
    lower_bound: Final[float | None] = _read_only("_lower_bound", "A value that no schedule beats.")

    def __init__(self) -> None:
        raise TypeError("a Result comes from akers.solve")

    @cached_property
    def _answer(self) -> _native.Answer:
        if self._solved is not None:
            return self._solved
        assert self._packed is not None
        return _native.Answer.unpack(self._line, self._packed)

    @cached_property
    def _context(self) -> tuple[str | None, list[str], list[str]]:
        return self._answer.context()

    @cached_property
    def _line(self) -> str:
        return self._answer.line()

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return self.to_dict()

    @cached_property
    def _zone(self) -> tzinfo | None:
        return zone_named(self._context[0])

    @property
    def name(self) -> str:
        """The instance's name."""
        return str(self._fields["name"])

    @property
    def file(self) -> str:
        """The instance's file as it was named, or "instance" if it had none."""
        return str(self._fields["file"])

    @property
    def objective(self) -> str | None:
        """What was minimised, such as "Makespan"."""
        return self._fields.get("objective")

    @property
    def then(self) -> tuple[float, ...]:
        """The values of the tie-breaks."""
        return tuple(self._fields.get("then", ()))

    @property
    def unit(self) -> str | None:
        """With a clock, the unit of the numbers, such as "Minutes"."""
        return self._fields.get("unit")

    @property
    def makespan(self) -> float | None:
        """The last end of a job."""
        return self._fields.get("makespan")

    @property
    def makespan_at(self) -> datetime | None:
        """With a clock, the date of that."""
        return date_in(self._fields.get("makespan_at"), self._zone)

    @property
    def stats(self) -> dict[str, Any] | None:
        """If asked for: the method, and the size of the instance and of its network."""
        return self._fields.get("stats")

    @property
    def seconds(self) -> float | None:
        """The solving time, without reading."""
        return self._fields.get("seconds")

    @property
    def message(self) -> str | None:
        """Why there is no schedule, or no front."""
        return self._fields.get("message")

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is probably not as it was meant. They have also gone through `warnings`."""
        return tuple(self._fields.get("warnings", ()))

    @property
    def reading(self) -> tuple[str, ...]:
        """For a table, how it was read: which column took which role, and last the totals."""
        return tuple(self._context[1])

    @property
    def front(self) -> tuple[tuple[float, float], ...] | None:
        """With `pareto`, the front of the two jobs' ends."""
        front = self._fields.get("front")
        return None if front is None else tuple(map(tuple, front))

    @property
    def changes(self) -> Changes | None:
        """With `earlier`, how the plan differs from that."""
        return _schedule.changes(self._fields["changes"]) if "changes" in self._fields else None

    @property
    def now(self) -> float | None:
        """For a shop that is under way, the instant before which nothing new starts."""
        return self._fields.get("now")

    @property
    def missed(self) -> tuple[Miss, ...]:
        """The deadlines, pins and locks that facts no longer allow to be kept."""
        return tuple(Miss(**entry) for entry in self._fields.get("missed", ()))

    @cached_property
    def operations(self) -> tuple[ScheduledOperation, ...]:
        """The work that is left, job by job. It is empty if there is none."""
        entries = self._fields.get("operations", ())
        return tuple(_schedule.operation(entry, self._zone) for entry in entries)

    @cached_property
    def jobs(self) -> tuple[ScheduledJob, ...]:
        """When each job ends, and how late."""
        return tuple(_schedule.job(entry, self._zone) for entry in self._fields.get("jobs", ()))

    @cached_property
    def maintenance(self) -> tuple[ScheduledMaintenance, ...]:
        """Where each task of maintenance lies."""
        entries = self._fields.get("maintenance", ())
        return tuple(_schedule.maintenance(entry, self._zone) for entry in entries)

    def to_dict(self) -> dict[str, Any]:
        """The line that `akers solve --format json` prints."""
        return dict(json.loads(self._line))

    def to_pandas(
        self, table: Literal["operations", "jobs", "maintenance"] = "operations"
    ) -> "pandas.DataFrame":
        """A row for each operation, job or task of maintenance.

        With a clock, the columns whose names end in `_at` are timestamps in the shop's zone.
        """
        return _to_pandas.frame(self._fields, table, self._zone)

    def to_svg(self) -> str:
        """The Gantt chart. Raises `ValueError` if there is no schedule."""
        return self._file("svg").decode()

    def to_html(self) -> str:
        """The page for planners. Raises `ValueError` if there is no schedule."""
        return self._file("html").decode()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a file, whole or not at all, and any folder that it needs.

        Args:
            path: Ends in .svg for the chart, .html for the page, .xlsx for the workbook, .csv for
                the schedule, or .json for the whole result.

        Raises:
            ValueError: For another ending, or for all but .json if there is no schedule.
            OSError: If it cannot be written, or is a file that the instance was read from.
        """
        path = os.fsdecode(path)
        extension = os.path.splitext(path)[1][1:].lower()
        if extension not in _EXTENSIONS:
            raise ValueError(f"{path}: the name must end in .{', .'.join(_EXTENSIONS)}")
        _native.write(path, self._file(extension), self._context[2])

    def _file(self, extension: str) -> bytes:
        if extension == "json":
            return _native.saved_json(self._line).encode()
        if self.value is None:
            raise ValueError(
                f"there is no schedule, as the status is {self.status}: {self.message}"
            )
        return self._answer.file(extension)

    def _repr_svg_(self) -> str | None:
        return self.to_svg() if 0 < len(self._fields.get("operations", ())) <= _MOST_SHOWN else None

    def __repr__(self) -> str:
        figures = f"{self.objective} {self.value}, lower bound {self.lower_bound}"
        said = self.message if self.value is None else figures
        return f"<akers.Result {self.name!r}: {self.status}, {said}>"

    def __getstate__(self) -> tuple[dict[str, Any], dict[str, Any]]:
        packed = self._packed if self._solved is None else self._solved.pack()
        head = {"_status": self.status, "_value": self.value, "_lower_bound": self.lower_bound}
        state = {"_line": self._line, "_context": self._context, "_packed": packed}
        return state, {**head, "_solved": None}


def result_of(solved: Solved) -> Result:
    """The only way to make one."""
    result = _new(Result)
    result._solved, result._status, result._value, result._lower_bound = solved
    return result
