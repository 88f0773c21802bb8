"""Solves an Akers JSON instance with IBM's CP Optimizer, for the benchmark.

Usage: cpoptimizer.py SECONDS WORKERS [trace] < instance.json

It takes the makespan or the weighted tardiness. The free edition refuses much more than 100
operations.
"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from statistics import fmean
from typing import Any

from docplex.cp.expression import INTERVAL_MAX, INTERVAL_MIN
from docplex.cp.model import CpoModel, CpoStepFunction
from docplex.cp.solver.cpo_callback import CpoCallback
from peer import Hole, answer, holes_of, is_traced


def intensity(holes: Iterable[Hole]) -> Any:
    """100% between the holes."""
    steps = CpoStepFunction()
    steps.set_value(INTERVAL_MIN, INTERVAL_MAX, 100)
    for hole in holes:
        steps.set_value(hole.start, hole.end, 0)
    return steps


def build(instance: dict[str, Any]) -> Any:
    model, holes = CpoModel(), holes_of(instance)
    working = {name: intensity(own) for name, own in holes.items()}
    unbroken = {name: intensity(h for h in own if not h.crossable) for name, own in holes.items()}
    intervals = defaultdict(list)
    ends = []
    for job in instance["jobs"]:
        previous = None
        for machine, duration in job["operations"]:
            if any(hole.crossable for hole in holes[machine]):
                interval = model.interval_var(size=duration, intensity=working[machine])
                model.add(model.forbid_start(interval, working[machine]))
                model.add(model.forbid_end(interval, working[machine]))
            else:
                interval = model.interval_var(size=duration)
            if not all(hole.crossable for hole in holes[machine]):
                model.add(model.forbid_extent(interval, unbroken[machine]))
            if previous is not None:
                model.add(model.end_before_start(previous, interval))
            intervals[machine].append(interval)
            previous = interval
        ends.append(model.end_of(previous))
    for on_machine in intervals.values():
        model.add(model.no_overlap(on_machine))

    if instance.get("objective") == "TotalTardiness":
        jobs = zip(instance["jobs"], ends, strict=True)
        model.minimize(model.sum(j["weight"] * model.max(0, end - j["due"]) for j, end in jobs))
    else:
        model.minimize(model.max(ends))
    return model


class Trace(CpoCallback):  # type: ignore[misc]
    def __init__(self) -> None:
        self.found: list[tuple[float, int]] = []

    def invoke(self, solver: Any, event: str, result: Any) -> None:
        if event == "Solution":
            self.found.append((result.get_info("SolveTime"), round(result.get_objective_value())))


def solve(model: Any) -> Any:
    return model.solve(
        TimeLimit=float(sys.argv[1]),
        Workers=int(sys.argv[2]),
        RelativeOptimalityTolerance=0,
        LogVerbosity="Quiet",
        execfile=str(Path(sys.executable).with_name("cpoptimizer")),
    )


def main() -> None:
    model, trace = build(json.load(sys.stdin)), Trace()
    if is_traced():
        model.add_solver_callback(trace)
    result = solve(model)
    status, seconds = result.get_solve_status(), result.get_info("SolveTime")
    if status not in ("Optimal", "Feasible", "Unknown"):
        sys.exit(f"CP Optimizer says {status}")
    # Its clock ticks every 10 ms, so a short time is the mean of several runs.
    if status == "Optimal" and seconds < 0.05 and not is_traced():
        seconds = fmean(solve(model).get_info("SolveTime") for _ in range(12))
    if status != "Unknown":
        trace.found.append((seconds, round(result.get_objective_value())))
    answer(trace.found, result.get_objective_bound() or 0, status == "Optimal", seconds)


if __name__ == "__main__":
    main()
