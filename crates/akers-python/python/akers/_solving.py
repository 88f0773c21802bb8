"""Solving, bounding and checking."""

import json
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, Literal, TypeAlias, Unpack

from . import _native
from ._reading import (
    InstanceLike,
    Path,
    ReadOptions,
    ScheduleLike,
    instant_text,
    length_or_none,
    load,
    reading,
    source,
)
from ._reading import schedule as given_schedule
from ._result import Result, Solved, result_of
from ._values import is_frame

if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_native.end_idle_threads)

Method: TypeAlias = Literal["improved", "temporized", "classical", "complete"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """How far a search has come.

    Attributes:
        name: The instance's name.
        value: That of the best schedule so far.
        lower_bound: A value that no schedule beats.
    """

    name: str
    value: float | None
    lower_bound: float | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Verdict:
    """What `check` has found. It is true if the schedule is valid.

    Attributes:
        violations: Each as a sentence.
        value: That of a valid schedule, under the instance's objective.
    """

    violations: tuple[str, ...]
    value: float | None

    @property
    def valid(self) -> bool:
        """Whether there is no violation."""
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid


@dataclass(frozen=True, slots=True, kw_only=True)
class Bound:
    """What `bound` has found.

    Attributes:
        lower_bound: A value that no schedule beats, unless the instance is infeasible.
        witness: The pair of jobs, the machine or the group that gives it.
        message: Why the instance is infeasible.
    """

    status: Literal["bounded", "infeasible"]
    objective: str
    lower_bound: float | None
    witness: str | None
    message: str | None


def solve(
    instance: InstanceLike,
    *,
    time_limit: float | timedelta | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    method: Method | None = None,
    pareto: bool = False,
    stats: bool = False,
    earlier: ScheduleLike | None = None,
    freeze: float | str | timedelta | None = None,
    change_cost: float | str | timedelta | None = None,
    progress: Callable[[Progress], object] | None = None,
    **options: Unpack[ReadOptions],
) -> Result:
    """Finds the best schedule that it can: exactly for two jobs, and by search for more.

    Other threads run meanwhile, and Ctrl-C raises `KeyboardInterrupt` at once. With no
    `time_limit`, the same call gives the same schedule on any number of threads.

    Args:
        instance: A path, a dict shaped like the JSON file, a DataFrame, or an `Instance`.
        time_limit: In seconds. A search uses all of it, unless it proves its schedule optimal.
        iterations: How many moves the search makes. By default that depends on the shop's size.
        seed: Of the search.
        threads: By default one for each core.
        method: The algorithm for two jobs; by default "improved".
        pareto: Also gives the `front` of two jobs.
        stats: Also gives the `stats`, and keeps them and the seconds in saved results.
        earlier: Plans again from this schedule, which may be any that `check` takes.
        freeze: What `earlier` starts within this length from `now` keeps its machine and order.
        change_cost: Is added to the objective for each operation on another machine or in another
            order than in `earlier`. It is a length, unless the objective counts jobs.
        progress: Called on this thread from time to time, and once at the end. If it raises
            `StopIteration`, the search ends with its best so far. Other exceptions pass through.
        options: How the instance is read, and when `now` is; see `ReadOptions`.

    Raises:
        InstanceError: For a fault in the instance or in the earlier plan.
        SolveError: If the method cannot model the instance.
    """
    again = None
    if earlier is None:
        if freeze is not None or change_cost is not None:
            raise ValueError("freeze and change_cost need an earlier plan")
        given, how = source(instance, options)
    elif pareto:
        raise ValueError("pareto cannot be had with an earlier plan")
    else:
        given, how = source(instance, options, has_earlier=True)
        now = None if options.get("now") is None else instant_text(options["now"])
        plan = given_schedule("earlier plan", earlier)
        again = plan, now, length_or_none(freeze), length_or_none(change_cost)
    solved = _native.solve(
        given,
        how,
        "pareto" if pareto else "solve",
        time_limit,
        iterations,
        seed,
        method,
        threads,
        None if progress is None else _listener(progress),
        again,
        stats,
    )
    result = result_of(solved)
    if progress is not None:
        with suppress(StopIteration):
            progress(_last(result))
    return result


def solve_all(
    paths: Path | Iterable[Path],
    *,
    out: Path | None = None,
    report: bool = False,
    resume: bool = False,
    shard: tuple[int, int] | None = None,
    best_known: Path | None = None,
    time_limit: float | timedelta | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    method: Method | None = None,
    pareto: bool = False,
    stats: bool = False,
    progress: Callable[[Progress], object] | None = None,
    on_result: Callable[[Result], object] | None = None,
    **options: Unpack[ReadOptions],
) -> list[Result]:
    """Solves files, folders and bundles in parallel, as `akers solve` does.

    Results come in the order of the paths, each folder by name and at any depth. A bad file does
    not stop the others: its result has the status "error" and a `message`.

    Args:
        paths: A file or a folder, or several.
        out: A folder that also gets each schedule as JSON and CSV, and a summary.csv.
        report: Also saves pages, charts, workbooks and an index.html there.
        resume: Takes results from there where the instance, the options and the version are
            unchanged.
        shard: `(k, n)` solves the k-th of n disjoint parts, k from 1.
        best_known: A CSV of names and values, which adds `gap_percent` to `Result.to_dict`.
        on_result: Called on this thread with each result in turn. If it or `progress` raises
            `StopIteration`, running searches end with their best so far, and no more are begun.

    The rest is as for `solve`, with limits that hold for each instance.

    Raises:
        OSError: If an output cannot be written.
    """
    if isinstance(paths, Mapping) or is_frame(paths):
        raise TypeError("solve_all takes files and folders; akers.solve takes one instance in code")
    if out is None and (report or resume):
        raise ValueError("report and resume need a folder as out")
    task = "pareto" if pareto else "solve"
    listener = None if progress is None else _listener(progress)
    search = _native.Search(task, time_limit, iterations, seed, method, threads, listener)
    names = map(os.fsdecode, [paths] if isinstance(paths, str | os.PathLike) else paths)
    results: list[Result] = []

    def finished(solved: Solved) -> None:
        results.append(result := result_of(solved))
        try:
            if progress is not None:
                progress(_last(result))
        finally:
            if on_result is not None:
                on_result(result)

    _native.solve_all(
        # To the command, a hyphen is standard input.
        [os.path.join(os.curdir, name) if name == "-" else name for name in names],
        reading(options),
        search,
        finished,
        out=out,
        report=report,
        resume=resume,
        shard=shard,
        best_known=best_known,
        stats=stats,
    )
    return results


def bound(
    instance: InstanceLike,
    *,
    time_limit: float | timedelta | None = None,
    threads: int | None = None,
    **options: Unpack[ReadOptions],
) -> Bound:
    """Gives a lower bound without searching. The arguments are those of `solve`."""
    given, how = source(instance, options)
    answer, *_ = _native.solve(
        given, how, "bound", time_limit, None, 0, None, threads, None, None, False
    )
    line = json.loads(answer.line())
    return Bound(
        status=line["status"],
        objective=line["objective"],
        lower_bound=line.get("lower_bound"),
        witness=line.get("witness"),
        message=line.get("message"),
    )


def check(
    instance: InstanceLike, schedule: ScheduleLike, **options: Unpack[ReadOptions]
) -> Verdict:
    """Lists every way in which a schedule breaks the rules of an instance.

    Args:
        instance: As for `solve`.
        schedule: A `Result`, a saved file, a DataFrame or a list of dicts with a row for each
            operation, or a dict that has such lists as "operations" and "maintenance". An
            operation needs `job`, `operation` (from 1) and `start`, and `machine` where it has a
            choice, and `uses` where its needs leave one. Whatever else is given is checked too.
            In a DataFrame, as in a saved CSV, rows with no job are maintenance.
        options: How the instance is read; see `ReadOptions`.

    Raises:
        InstanceError: For a fault in the instance, or if the schedule cannot be read as one.
    """
    given = given_schedule("schedule", schedule)
    violations, value = load(instance, options, result=given).check(given)
    return Verdict(violations=tuple(violations), value=value)


def read(instance: InstanceLike, **options: Unpack[ReadOptions]) -> dict[str, Any]:
    """Validates an instance, and gives it as a dict shaped like the JSON file, to edit or save.

    Raises:
        InstanceError: For a fault in it.
    """
    return dict(json.loads(load(instance, options).to_json()))


def _listener(
    progress: Callable[[Progress], object],
) -> Callable[[str, float | None, float], object]:
    if not callable(progress):
        raise TypeError("progress must be a function that takes an akers.Progress")
    return lambda name, value, lower_bound: progress(
        Progress(name=name, value=value, lower_bound=lower_bound)
    )


def _last(result: Result) -> Progress:
    return Progress(name=result.name, value=result.value, lower_bound=result.lower_bound)
