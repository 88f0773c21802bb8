"""The `akers` command, also as `python -m akers`."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command in this process, and returns its exit status."""
    # Python's own handler would only take note, until the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["akers", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
