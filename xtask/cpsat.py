"""Solves an Akers JSON instance with OR-Tools CP-SAT, for the benchmark.

Usage: cpsat.py SECONDS WORKERS [trace] < instance.json

It takes the makespan or the weighted tardiness. A machine may have maintenance in place of holes,
with windows that are sorted and apart.
"""

import json
import sys
from bisect import bisect_right
from collections import defaultdict
from typing import Any

from ortools.sat.python import cp_model
from peer import Hole, answer, holes_of, is_traced

# The first start, the last start, and the time from start to end for each of them.
Window = tuple[int, int, int]


def windows(holes: list[Hole], duration: int, horizon: int) -> list[Window]:
    """Every start up to the horizon from which the operation runs to its end, in rising order."""
    opens = [0] + [hole.end for hole in holes]
    closes = [hole.start for hole in holes] + [2 * horizon + duration]
    found = []
    for first in range(bisect_right(opens, horizon)):
        paused = 0
        ending_here = []
        for last in range(first, len(opens)):
            stretch = duration + paused
            low = max(opens[first], opens[last] + 1 - stretch)
            high = min(closes[first] - 1, closes[last] - stretch, horizon - stretch)
            if low <= high:
                ending_here.append((low, high, stretch))
            if last == len(holes) or not holes[last].crossable:
                break
            if closes[first] - 1 + stretch <= closes[last]:
                break
            paused += holes[last].end - holes[last].start
        found.extend(ending_here)
    return found


def greedy_makespan(jobs: list[list[tuple[str, int]]], holes: dict[str, list[Hole]]) -> int:
    """Always schedules the next operation that can start first; the most work left breaks ties."""
    far = sum(duration for job in jobs for _, duration in job)
    far += max((calendar[-1].end for calendar in holes.values() if calendar), default=0)
    options = {step: windows(holes[step[0]], step[1], far) for job in jobs for step in set(job)}
    done, ready = [0] * len(jobs), [0] * len(jobs)
    free: dict[str, int] = defaultdict(int)

    def earliest(job: int) -> tuple[int, int, int, int]:
        step = jobs[job][done[job]]
        time = max(ready[job], free[step[0]])
        low, _, stretch = next(window for window in options[step] if window[1] >= time)
        left = sum(duration for _, duration in jobs[job][done[job] :])
        return max(low, time), -left, stretch, job

    while waiting := [job for job in range(len(jobs)) if done[job] < len(jobs[job])]:
        start, _, stretch, job = min(map(earliest, waiting))
        ready[job] = free[jobs[job][done[job]][0]] = start + stretch
        done[job] += 1
    return max(ready)


def add_operation(model: Any, options: list[Window], horizon: int) -> tuple[Any, Any, Any]:
    """Holes are gaps in the start's domain, and each possible stretch has one literal."""
    by_stretch = defaultdict(list)
    for low, high, stretch in options:
        by_stretch[stretch].append([low, high])
    domain = cp_model.Domain.from_intervals([[low, high] for low, high, _ in options])
    start = model.new_int_var_from_domain(domain, "")
    if len(by_stretch) == 1:
        stretch = options[0][2]
        return start, start + stretch, model.new_fixed_size_interval_var(start, stretch, "")
    size = model.new_int_var_from_domain(cp_model.Domain.from_values(list(by_stretch)), "")
    end = model.new_int_var(0, horizon, "")
    literals = [model.new_bool_var("") for _ in by_stretch]
    for literal, (stretch, starts) in zip(literals, by_stretch.items(), strict=True):
        allowed = cp_model.Domain.from_intervals(starts)
        model.add_linear_expression_in_domain(start, allowed).only_enforce_if(literal)
        model.add(size == stretch).only_enforce_if(literal)
    model.add_exactly_one(literals)
    return start, end, model.new_interval_var(start, size, end, "")


def build(instance: dict[str, Any]) -> Any:
    holes = holes_of(instance)
    jobs = [[(machine, p) for machine, p in job["operations"]] for job in instance["jobs"]]
    is_tardiness = instance.get("objective") == "TotalTardiness"
    # The best schedule for tardiness may be longer than a greedy one.
    tasks = {machine["name"]: machine.get("maintenance", []) for machine in instance["machines"]}
    at_releases = {
        name: holes[name] + [Hole(t["release"], t["release"] + t["duration"], False) for t in own]
        for name, own in tasks.items()
    }
    horizon = greedy_makespan(jobs, at_releases) * (3 if is_tardiness else 2) // 2

    model: Any = cp_model.CpModel()
    intervals = defaultdict(list)
    ends = []
    for job in jobs:
        previous = 0
        for machine, duration in job:
            options = windows(holes[machine], duration, horizon)
            start, end, interval = add_operation(model, options, horizon)
            model.add(start >= previous)
            intervals[machine].append(interval)
            previous = end
        ends.append(previous)
    for name, on_machine in intervals.items():
        for task in (task for task in tasks[name] if task["release"] < horizon):
            start = model.new_int_var(task["release"], task["deadline"] - task["duration"], "")
            on_machine.append(model.new_fixed_size_interval_var(start, task["duration"], ""))
        model.add_no_overlap(on_machine)

    if is_tardiness:
        costs = []
        for fields, end in zip(instance["jobs"], ends, strict=True):
            tardiness = model.new_int_var(0, horizon, "")
            model.add_max_equality(tardiness, [0, end - fields["due"]])
            costs.append(fields["weight"] * tardiness)
        model.minimize(sum(costs))
    else:
        makespan = model.new_int_var(0, horizon, "")
        model.add_max_equality(makespan, ends)
        model.minimize(makespan)
    return model


class Trace(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.found: list[tuple[float, int]] = []

    def on_solution_callback(self) -> None:
        self.found.append((self.wall_time, round(self.objective_value)))


def main() -> None:
    model = build(json.load(sys.stdin))
    solver, trace = cp_model.CpSolver(), Trace()
    solver.parameters.max_time_in_seconds = float(sys.argv[1])
    solver.parameters.num_workers = int(sys.argv[2])
    status = solver.solve(model, trace if is_traced() else None)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE, cp_model.UNKNOWN):
        sys.exit(f"CP-SAT says {solver.status_name(status)}")
    if status != cp_model.UNKNOWN:
        trace.found.append((solver.wall_time, round(solver.objective_value)))
    answer(trace.found, solver.best_objective_bound, status == cp_model.OPTIMAL, solver.wall_time)


if __name__ == "__main__":
    main()
