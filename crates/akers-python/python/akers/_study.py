"""Several runs side by side."""

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native
from ._reading import Path

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, slots=True, kw_only=True)
class Study:
    """What `summary` has found.

    Attributes:
        rows: One for each folder of instances and each run, with the keys of the command's JSON.
        faults: Runs that contradict each other, and instances that a run lacks or has failed on.
        warnings: What else is in doubt.
        plots: The SVG of each plot, by its name.
        html: One page with the table and the plots, which needs no network.
    """

    rows: tuple[dict[str, Any], ...]
    faults: tuple[str, ...]
    warnings: tuple[str, ...]
    plots: Mapping[str, str] = field(repr=False)
    html: str = field(repr=False)

    def to_pandas(self) -> "pandas.DataFrame":
        """The rows as a DataFrame."""
        import pandas

        return pandas.DataFrame(list(self.rows))


def summary(
    runs: Path | Iterable[Path], *, best_known: Path | None = None, report: Path | None = None
) -> Study:
    """Compares runs on the instances that all have, as `akers summary --by folder` does.

    Args:
        runs: The `out` folder of `solve_all`, or those of several runs.
        best_known: A CSV of names and values, which adds `gap_percent` to each row.
        report: A file to write the page to.

    Raises:
        OSError: If a folder cannot be read, or the page cannot be written.
        ValueError: If there is no run, or one has no results.
    """
    names = [os.fsdecode(run) for run in ([runs] if isinstance(runs, str | os.PathLike) else runs)]
    if not names:
        raise ValueError("summary needs the folder of at least one run")
    rows, faults, warnings, html, plots = _native.study(names, best_known, report)
    return Study(
        rows=tuple(map(json.loads, rows)),
        faults=tuple(faults),
        warnings=tuple(warnings),
        plots=dict(plots),
        html=html,
    )
