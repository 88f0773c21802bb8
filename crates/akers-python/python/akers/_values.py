"""Python's values as those of a JSON file."""

import dataclasses
import sys
from collections.abc import Mapping, MappingView, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from enum import Enum
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, TypeGuard

from . import _native
from ._model import Clock, Job, Precedence, SemiResumable
from ._times import length_text, zone_of, zone_text

if TYPE_CHECKING:
    import pandas


def is_of(value: object, module: str, kind: str) -> bool:
    """Whether it is of a module's class. Who has such a value has imported that module."""
    return isinstance(value, getattr(sys.modules.get(module), kind, ()))


def is_frame(value: object) -> "TypeGuard[pandas.DataFrame]":
    """Whether it is a DataFrame."""
    return is_of(value, "pandas", "DataFrame")


def scalar(value: Any) -> Any:
    """NumPy's and pandas' scalars and other numbers as Python's own, and `None` for no value."""
    if type(value) in (str, int):
        return value
    if type(value) is float:
        return value if value == value else None
    if is_of(value, "numpy", "generic"):
        value = _of_numpy(value)
    if (pandas := sys.modules.get("pandas")) and (value is pandas.NaT or value is pandas.NA):
        return None
    if isinstance(value, date | timedelta):
        return _to_microseconds(value)
    if isinstance(value, Enum):
        return scalar(value.value)
    if isinstance(value, Integral):
        return value if isinstance(value, bool) else int(value)
    if isinstance(value, Real) or is_of(value, "decimal", "Decimal"):
        try:
            value = float(value)
        except OverflowError:
            return int(value)
        return value if value == value else None
    return value


def _to_microseconds(value: Any) -> Any:
    """To pandas two thirds of an hour are a nanosecond more, which would not fit into a shift."""
    if getattr(value, "nanoseconds", 0):
        return value.round("us")
    if odd := getattr(value, "nanosecond", 0):
        # The last of pandas' times, which stands for never, has nothing after it to be rounded to.
        is_down = odd < 500 or value == type(value).max
        return value + sys.modules["pandas"].Timedelta(-odd if is_down else 1000 - odd)
    return value


def _of_numpy(value: Any) -> Any:
    if value.dtype.kind == "f":
        # By its digits, or a float32 of 0.1 would be 0.10000000149.
        return float(str(value))
    item = value.item()
    if value.dtype.kind in "mM" and isinstance(item, int):
        # Python has nothing finer than microseconds.
        if value.dtype.name.endswith("[ns]"):
            value += sys.modules["numpy"].timedelta64(500, "ns")
        return value.astype(f"{value.dtype.kind}8[us]").item()
    return item


def is_list(value: object) -> TypeGuard[Sequence[Any]]:
    """Whether it is a list in all but name."""
    if is_of(value, "numpy", "ndarray"):
        return bool(getattr(value, "ndim", 0))
    return is_of(value, "pandas", "Series") or (
        isinstance(value, Sequence | MappingView) and not isinstance(value, str | bytes | bytearray)
    )


def to_json(name: str, value: object) -> str:
    """The JSON of a value, which messages call `name`."""
    if isinstance(value, dict) and isinstance(clock := value.get("clock"), dict):
        value = {**value, "clock": _with_zone(clock)}
    return _native.to_json(name, value, _plain)


def _with_zone(clock: dict[str, Any]) -> dict[str, Any]:
    """The text of an aware origin has only its offset, and would lose the zone."""
    return {**clock, "zone": scalar(clock.get("zone")) or zone_of(clock.get("origin"))}


def _plain(value: Any) -> Any:
    """One step nearer to what JSON has, or `NotImplemented`."""
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return _fields(value)
    value = scalar(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, datetime):
        return value.isoformat(" ")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return length_text(value)
    if isinstance(value, tzinfo):
        return zone_text(value) or NotImplemented
    if is_frame(value):
        return _entries(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, tuple) and hasattr(value, "_asdict"):
        return value._asdict()
    return list(value) if is_list(value) else NotImplemented


def _fields(value: Any) -> dict[str, Any]:
    if isinstance(value, SemiResumable):
        return {"SemiResumable": value.alpha}
    # The underscore is for `from`, which Python keeps for itself.
    named = ((f.name.removesuffix("_"), getattr(value, f.name)) for f in dataclasses.fields(value))
    fields = {name: field for name, field in named if field is not None}
    if isinstance(value, Precedence):
        return {name: _reference(field) for name, field in fields.items()}
    if isinstance(value, Job) and is_list(feeds := fields.get("feeds")) and len(feeds) == 2:
        fields["feeds"] = {"job": feeds[0], "step": feeds[1]}
    return _with_zone(fields) if isinstance(value, Clock) else fields


def _reference(pair: Any) -> Any:
    return {"job": pair[0], "operation": pair[1]} if is_list(pair) and len(pair) == 2 else pair


def schedule_of(frame: "pandas.DataFrame") -> object:
    """Its rows as a schedule has them. Those with no job are maintenance, as in a saved CSV."""
    operations: list[dict[str, Any]] = []
    tasks: list[dict[str, Any]] = []
    machines: list[dict[str, Any]] = []
    for entry in _entries(frame):
        # An empty cell makes floats of its column.
        for name in entry.keys() & {"job", "operation"}:
            if type(entry[name]) is float and entry[name].is_integer():
                entry[name] = int(entry[name])
        if "set_for" in entry and "job" not in entry:
            since = entry.get("set_since")
            machines.append({"name": entry["machine"], "set_for": entry["set_for"], "since": since})
        else:
            (operations if entry.keys() & {"job", "operation"} else tasks).append(entry)
    now = next((entry["now"] for entry in operations if "now" in entry), None)
    if not tasks and not machines and now is None:
        return operations
    return {"operations": operations, "maintenance": tasks, "machines": machines, "now": now}


def _entries(frame: "pandas.DataFrame") -> list[dict[str, Any]]:
    """A dict for each row, as the lists of a schedule or of an instance have them."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(named) if named else frame
    columns = {str(name): list(values.array) for name, values in frame.items()}
    entries = []
    for row in zip(*columns.values(), strict=True):
        entry: dict[str, Any] = {}
        for name, value in zip(columns, map(scalar, row), strict=True):
            # A saved CSV has the pieces as a text, which is for people.
            if value is None or (name.endswith("pieces") and isinstance(value, str)):
                continue
            if name.startswith("setup_"):
                entry.setdefault("setup", {})[name.removeprefix("setup_")] = value
            else:
                entry[name] = value
        entries.append(entry)
    return entries
