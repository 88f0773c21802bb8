"""Solves one generated plant with PyJobShop, for `cargo xtask bench plants`.

The instance comes on standard input as JSON, and the arguments are the seconds and the workers.
It models only what the plants have: alternatives, holes that nothing crosses, one table of set-ups
by job, and one crew.
"""

import json
import sys
from typing import Any

from pyjobshop import Model


def build(plant: dict[str, Any]) -> Any:
    model = Model()
    machines = {
        machine["name"]: model.add_machine(
            [(h["start"], h["start"] + h["duration"]) for h in machine.get("unavailable", [])]
        )
        for machine in plant["machines"]
    }
    crews = [model.add_renewable(crew["capacity"]) for crew in plant.get("resources", [])]
    users: dict[str, list[tuple[Any, str]]] = {name: [] for name in machines}
    for fields in plant["jobs"]:
        job = model.add_job()
        tasks = [model.add_task(job) for _ in fields["operations"]]
        for task, operation in zip(tasks, fields["operations"], strict=True):
            for name, duration in operation["alternatives"]:
                model.add_mode(task, [machines[name], *crews], duration, [0] + [1] * len(crews))
                users[name].append((task, fields["family"]))
        for before, after in zip(tasks, tasks[1:], strict=False):
            model.add_end_before_start(before, after)
    for table in plant.get("setups", []):
        times = {(rule["from"], rule["to"]): rule["duration"] for rule in table["changes"]}
        for name, on_machine in users.items():
            for first, own in on_machine:
                for second, other in on_machine:
                    if own != other:
                        model.add_setup_time(machines[name], first, second, times[own, other])
    return model


def main() -> None:
    seconds, workers = float(sys.argv[1]), int(sys.argv[2])
    model = build(json.load(sys.stdin))
    result = model.solve(time_limit=seconds, num_workers=workers, display=False)
    value = result.objective if result.objective < float("inf") else None
    json.dump({"value": value, "bound": result.lower_bound}, sys.stdout)


if __name__ == "__main__":
    main()
