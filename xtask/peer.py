"""What the models of the peers share: reading an Akers JSON instance, and printing an answer.

They take what the benchmark generates: whole numbers, sorted holes that do not touch, and
operations that are all non-preemptive or all resumable.
"""

import json
import sys
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Hole:
    start: int
    end: int
    crossable: bool


def holes_of(instance: dict[str, Any]) -> dict[str, list[Hole]]:
    """Each machine's holes. One is crossable only if the operations can pause over it."""
    resumable = instance.get("interruption") == "Resumable"
    return {
        machine["name"]: [
            Hole(
                hole["start"],
                hole["start"] + hole["duration"],
                resumable and hole.get("crossable", True),
            )
            for hole in machine.get("unavailable", [])
        ]
        for machine in instance["machines"]
    }


def is_traced() -> bool:
    """Whether to listen for each better schedule, which slows a solver down."""
    return sys.argv[3:] == ["trace"]


def answer(found: list[tuple[float, int]], bound: float, proved: bool, seconds: float) -> None:
    """`found` has the seconds and the value of each better schedule."""
    print(json.dumps({"found": found, "bound": bound, "proved": proved, "seconds": seconds}))
