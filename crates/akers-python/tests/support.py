import random
import subprocess
import sys
import sysconfig
from pathlib import Path

import akers

ROOT = Path(__file__).parents[3]
COMMAND = Path(sysconfig.get_path("scripts")) / "akers"
PAPER, WEEK = "instances/paper.ron", "instances/factory-week.ron"
# No test waits for this. A search that gets it ends only by being stopped.
FOR_EVER = 10**15
# So many seconds tell a hang from a slow machine.
PATIENCE = 120
# Two jobs with no schedule, where it takes the search to say why.
CLASH = {
    "jobs": [
        {"operations": [{"machine": "A", "duration": 2, "start": 7}, ("B", 1)]},
        {"operations": [("A", 3), {"machine": "A", "duration": 4, "start": 8}]},
    ]
}


def solved(instance, **options):
    """A result whose schedule has passed the checker."""
    result = akers.solve(instance, **options)
    reading = {name: options[name] for name in options.keys() & akers.ReadOptions.__annotations__}
    if "earlier" in options:
        # The result says when it was planned for, and may keep work from before then.
        reading.pop("now", None)
    return checked(instance, result, **reading)


def checked(instance, result, **reading):
    verdict = akers.check(instance, result, **reading)
    assert (verdict.violations, verdict.value) == ((), result.value)
    return result


def hard_shop(size=25):
    """Too large to be proved."""
    rng = random.Random(1)
    routes = [rng.sample(range(size), size) for _ in range(size)]
    return {"jobs": [{"operations": [(f"M{m}", rng.randint(1, 99)) for m in r]} for r in routes]}


def command(*arguments):
    return subprocess.run([COMMAND, *arguments], capture_output=True, text=True, timeout=PATIENCE)


def script(text):
    """Runs in an interpreter of its own, with these helpers at hand."""
    lead = f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!r})\n"
    call = [sys.executable, "-W", "error", "-c", lead + text]
    done = subprocess.run(call, capture_output=True, text=True, timeout=PATIENCE)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout
