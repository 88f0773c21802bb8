"""A DataFrame as the cells of a table."""

import math
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING, Any, TypeAlias

from ._times import length_text, zone_of
from ._values import is_list, scalar

if TYPE_CHECKING:
    import pandas

Cell: TypeAlias = None | float | str | list[str] | tuple[float]
"""A tuple holds a length in seconds."""
Table: TypeAlias = tuple[str, list[list[Cell]], list[str]]
"""Its name, each column from its header down, and the label of each row."""

# A float keeps every digit of a whole number up to this.
_EXACT = 2**53


def table(name: str, frame: "pandas.DataFrame") -> Table:
    """Its cells. The index comes first, as far as it says anything."""
    named = [(_header(header), values) for header, values in frame.items()]
    index, headers = frame.index, [header for header, _ in named]
    levels = [
        (_header(level), index.get_level_values(position))
        for position, level in enumerate(index.names)
        if (level is None and position == 0 and _may_be_jobs(index.get_level_values(0)))
        or (level is not None and _header(level) not in headers)
    ]
    columns = [[header, *_cells(values.array)] for header, values in [*levels, *named]]
    return name, columns, [repr(label) for label in index.tolist()]


def zones(frame: "pandas.DataFrame") -> set[str]:
    """Those of its columns of aware timestamps, and of its index."""
    levels = map(frame.index.get_level_values, range(frame.index.nlevels))
    arrays = [*(values.array for _, values in frame.items()), *(level.array for level in levels)]
    return {zone for array in arrays for value in array.dropna()[:1] if (zone := zone_of(value))}


def _may_be_jobs(labels: "pandas.Index[Any]") -> bool:
    """Numbers only count rows, also after `concat`, unless each stands for a run of them."""
    if labels.dtype.kind not in "iuf":
        return True
    return not labels.is_unique and bool((labels[1:] != labels[:-1]).sum() + 1 == labels.nunique())


def _header(header: object) -> Cell:
    if isinstance(header, tuple):
        return " ".join(_text(level) for level in header).strip()
    return _cell(scalar(header))


def _cells(array: Any) -> list[Cell]:
    dtype = array.categories.dtype if hasattr(array, "categories") else array.dtype
    # `tolist` would widen a float32, and so give it digits that nobody wrote.
    is_narrow = str(dtype).lower() in ("float32", "float16", "float[pyarrow]")
    values = array.to_numpy("float32", na_value=math.nan) if is_narrow else array.tolist()
    values = [scalar(value) for value in values]
    moments = [value for value in values if isinstance(value, datetime)]
    # As pandas prints and saves them: days, unless one has a time or a zone.
    if moments and all(at.tzinfo is None and at.time() == time() for at in moments):
        values = [value.date() if isinstance(value, datetime) else value for value in values]
    return [_cell(value) for value in values]


def _cell(value: Any) -> Cell:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, timedelta):
        return (value.total_seconds(),)
    if type(value) in (int, float) and abs(value) <= _EXACT:
        return float(value)
    if isinstance(value, date):
        return str(value)
    if isinstance(value, set | frozenset):
        return sorted(map(_text, value))
    if isinstance(value, Mapping):
        value = list(value.items())
    if is_list(value):
        items = [item for item in value if scalar(item) is not None]
        if any(map(is_list, items)):
            return f"[{', '.join(map(_pair, items))}]"
        return list(map(_text, items))
    return _text(value)


def _pair(item: Any) -> str:
    """A step of a route, or units of a resource."""
    return f"({', '.join(map(_text, item))})" if is_list(item) else _text(item)


def _text(value: Any) -> str:
    value = scalar(value)
    if isinstance(value, timedelta):
        return length_text(value)
    if isinstance(value, float) and value.is_integer() and abs(value) <= _EXACT:
        return str(int(value))
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    # Python refuses to print the digits of a huge number.
    if isinstance(value, int) and value.bit_length() > 1024:
        return "inf"
    return "" if value is None else str(value)
