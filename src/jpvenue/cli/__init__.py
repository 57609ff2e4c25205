"""The `jpvenue` command. Each command imports what it needs when it runs, to start quickly."""

import atexit
import gc
import os
import sys
from io import TextIOWrapper

from jpvenue.errors import VenueError


def escape_what_cannot_be_encoded() -> None:
    """Or a Japanese name would end the command, in a locale that has no such characters."""
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def main() -> None:
    gc.set_threshold(100_000)  # or collecting while it imports takes a tenth of its start
    from jpvenue.cli.app import new_app
    from jpvenue.inputs.nodes import safe

    atexit.register(gc.freeze)  # or collecting as it exits takes a sixth of a short run
    escape_what_cannot_be_encoded()
    try:
        new_app(*sys.argv[1:2])(prog_name="jpvenue")
    except VenueError as error:
        print(f"jpvenue: {safe(str(error))}", file=sys.stderr)
        sys.exit(error.status)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:  # such as a full disk
        print(f"jpvenue: {safe(str(error))}", file=sys.stderr)
        sys.exit(VenueError.status)
