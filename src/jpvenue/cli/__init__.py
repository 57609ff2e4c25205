"""The `jpvenue` command. Each command imports what it needs when it runs, to start quickly."""

import atexit
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from io import TextIOWrapper

from jpvenue.errors import VenueError
from jpvenue.inputs.nodes import safe


def escape_what_cannot_be_encoded() -> None:
    """Or a Japanese name would end the command, in a locale that has no such characters."""
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def main() -> None:
    with as_a_command():
        from jpvenue.cli.app import new_app

        new_app(*sys.argv[1:2])(prog_name="jpvenue")


@contextmanager
def as_a_command() -> Iterator[None]:
    """Sets the process up. A failure then ends it with one message and the right status."""
    gc.set_threshold(200_000)  # or collecting while it imports takes a tenth of its start
    atexit.register(gc.freeze)  # or collecting as it exits takes a sixth of a short run
    escape_what_cannot_be_encoded()
    try:
        yield
    except VenueError as error:
        print(f"jpvenue: {safe(str(error))}", file=sys.stderr)
        sys.exit(error.status)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:  # such as a full disk
        print(f"jpvenue: {safe(str(error))}", file=sys.stderr)
        sys.exit(VenueError.status)
