"""How `jpvenue.testing` runs `serve --end-with-stdin`, given a config and a data folder.

It has no options to parse, and loading Typer would add a quarter to each start.
"""

import sys
from pathlib import Path

from jpvenue.cli import as_a_command

if __name__ == "__main__":
    with as_a_command():
        from jpvenue.cli import serving

        config, data = map(Path, sys.argv[1:])
        serving.run(config, data, end_with_stdin=True)
