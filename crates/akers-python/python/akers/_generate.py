"""Instances from seeds."""

import json
import pathlib
from collections.abc import Iterable
from itertools import islice
from typing import Any, Literal, TypedDict, Unpack, overload

from . import _native
from ._reading import Path
from ._values import scalar

# Far more values than a study takes. It keeps an endless iterable from filling the memory.
_MOST_VALUES = 1_000_000


class GenerateOptions(TypedDict, total=False):
    """The keywords of `generate`. They are the command's flags, and each number may be a list.

    Attributes:
        jobs: By default 2.
        operations: Of each job; by default 10.
        machines: By default 3.
        alternatives: How many machines can do each operation; by default 1.
        holes: How many each machine gets, within the time that the jobs take.
        downtime: The share of that time that they close; by default 0.1.
        crossable: The share of them that work may pause over; by default 0.8.
        alpha: The share of interrupted work that is redone. It implies "semi-resumable".
        routes: "random", which is the default, "cyclic" or "shuffled".
        interruption: "mixed", which is the default, "non-preemptive", "resumable",
            "semi-resumable" or "non-resumable".
        no_holes: Leaves the machines always available.
        seed: The first seed, and no list; by default 0.
        count: How many instances each combination has, from consecutive seeds; by default 1.
    """

    jobs: int | Iterable[int] | None
    operations: int | Iterable[int] | None
    machines: int | Iterable[int] | None
    alternatives: int | Iterable[int] | None
    holes: int | Iterable[int] | None
    downtime: float | Iterable[float] | None
    crossable: float | Iterable[float] | None
    alpha: float | Iterable[float] | None
    routes: str | None
    interruption: str | None
    no_holes: bool
    seed: int
    count: int


@overload
def generate(*, out: None = None, **options: Unpack[GenerateOptions]) -> dict[str, Any]: ...
@overload
def generate(
    *, out: Path, to: Literal["ron", "json", "xlsx"] = "ron", **options: Unpack[GenerateOptions]
) -> list[pathlib.Path]: ...
def generate(
    *, out: Path | None = None, to: str = "ron", **options: Unpack[GenerateOptions]
) -> dict[str, Any] | list[pathlib.Path]:
    """Makes a random shop, as a dict shaped like the JSON file, or writes a study of many.

    Args:
        out: A folder for the instances, whose paths are then returned. With lists, each
            combination gets a folder in it, such as `operations=10,holes=5`.
        to: The format of those files.
        options: See `GenerateOptions`.

    Raises:
        ValueError: If the study cannot be made or is too large. Nothing has then been written.
    """
    if unknown := options.keys() - GenerateOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    wholes = ("jobs", "operations", "machines", "alternatives", "holes")
    shares = ("downtime", "crossable", "alpha")
    study = _native.Design(
        [[_whole(name, value) for value in _values(name, options.get(name))] for name in wholes],
        [[_share(name, value) for value in _values(name, options.get(name))] for name in shares],
        options.get("routes"),
        options.get("interruption"),
        options.get("no_holes", False),
        _whole("seed", options.get("seed", 0)),
        _whole("count", options.get("count", 1), least=1, bits=32),
    )
    if out is None:
        return dict(json.loads(study.only()))
    return [pathlib.Path(path) for path in study.write(out, to)]


def _values(name: str, given: object) -> list[object]:
    if given is None:
        return []
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        return [given]
    values: list[object] = list(islice(given, _MOST_VALUES + 1))
    if not values:
        raise ValueError(f"{name} needs at least one value")
    if len(values) > _MOST_VALUES:
        raise ValueError(f"{name} has too many values for a study")
    return values


def _whole(name: str, given: object, least: int = 0, bits: int = 64) -> int:
    value = scalar(given)
    if isinstance(value, bool) or not isinstance(value, int):
        raise TypeError(f"{name} must be a whole number, and is {given!r}")
    if not least <= value < 1 << bits:
        raise ValueError(f"{name} must be from {least} to {(1 << bits) - 1}, and is {value}")
    return value


def _share(name: str, given: object) -> float:
    # To `scalar` a NaN is no value, and here it is one that is out of range.
    value = given if isinstance(given, float) else scalar(given)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise TypeError(f"{name} must be a number, and is {given!r}")
    return float(value)
