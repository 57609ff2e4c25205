"""The `jpvenue` command. Each command imports what it needs when it runs, to start quickly."""

import os
import sys

from jpvenue.errors import VenueError


def main() -> None:
    from jpvenue.cli.app import app
    from jpvenue.inputs.nodes import safe

    try:
        app(prog_name="jpvenue")
    except VenueError as error:
        print(f"jpvenue: {safe(str(error))}", file=sys.stderr)
        sys.exit(error.status)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:  # such as a full disk
        print(f"jpvenue: {safe(str(error))}", file=sys.stderr)
        sys.exit(VenueError.status)
