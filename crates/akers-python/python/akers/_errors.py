"""Exceptions and warnings."""

import errno
import os
import re
import warnings
from collections.abc import Iterable

# The readers say which flag of the command would settle a doubt.
_COLUMN = re.compile(r'--column "([a-z-]+)=([^"]*)"')
_FLAG = re.compile(
    r"--(orders|shop|setups|shifts|skills|sheet|unit|origin|zone|dates|repeats|layout|encoding)\b"
)


class InstanceError(ValueError):
    """A fault in an instance, or in a schedule or a table that is given with it.

    The message has the place and the cause, as the command prints them. For a file that is not
    there, the exception is also a `FileNotFoundError`.

    Attributes:
        line: The line of the fault in a text file, from 1.
        column: Its column there, in characters from 1.
    """

    line: int | None = None
    column: int | None = None


class SolveError(RuntimeError):
    """The method cannot model the instance, or a calendar is beyond its limits.

    A shop with no schedule is no error: its result has the status `infeasible`.
    """


class InstanceWarning(UserWarning):
    """Something that loads, but is probably not what was meant."""


class UnreadableFileError(InstanceError, OSError):
    """A file that the system does not let be read."""

    def __str__(self) -> str:
        return str(self.args[0])


class MissingFileError(UnreadableFileError, FileNotFoundError):
    """A file that is not there."""

    def __reduce__(self) -> tuple[type, tuple[object, ...], dict[str, object]]:
        # OSError's own would leave these two out.
        state = {**vars(self), "errno": self.errno, "filename": self.filename}
        return type(self), self.args, state


def located(
    message: str, file: str, place: tuple[int, int] | None, excerpt: str | None, is_io: bool
) -> InstanceError:
    """The exception for a fault that a reader has found."""
    error = _unreadable(message, file) if is_io else InstanceError(message)
    if place:
        error.line, error.column = place
    if note := "\n".join(filter(None, [excerpt, _keywords(message)])):
        error.add_note(note)
    return error


def _unreadable(message: str, file: str) -> InstanceError:
    if os.path.isdir(file):
        return UnreadableFileError(f"{message}; akers.solve_all takes a folder")
    if os.path.exists(file):
        return UnreadableFileError(message)
    error = MissingFileError(message)
    error.errno, error.filename = errno.ENOENT, file
    return error


def _keywords(message: str) -> str | None:
    columns = [f"columns={{{role!r}: {header!r}}}" for role, header in _COLUMN.findall(message)]
    keywords = dict.fromkeys(columns + [f"{flag}=..." for flag in _FLAG.findall(message)])
    return f"In Python: {', '.join(keywords)}" if keywords else None


def warn(messages: Iterable[str], depth: int) -> None:
    """Warns on behalf of whoever is `depth` calls above the caller."""
    for message in messages:
        hint = _keywords(message)
        text = f"{message} ({hint})" if hint else message
        warnings.warn(text, InstanceWarning, stacklevel=depth + 2)
