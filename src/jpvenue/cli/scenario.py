"""`jpvenue scenario`."""

from pathlib import Path
from typing import Annotated

import typer

from jpvenue.cli.output import one_mistake_a_line, warn
from jpvenue.errors import UsageError
from jpvenue.inputs.nodes import safe
from jpvenue.resources import CONFIG

_LOCKOUT = (
    "a scenario uses up the sequence numbers of each FIX session that it sends on. That session's "
    "own client must then log on with 141=Y, or be let in with `jpvenue ctl set-sequence`."
)


def scenario(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[FILE]...", help="Files or folders; the packaged set if left out."),
    ] = None,
    data: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Use the venue running there, not a throwaway one."),
    ] = None,
    junit: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the results there, as JUnit XML.")
    ] = None,
) -> None:
    """Run scenario files over real sockets. Status 1 if one fails."""
    from jpvenue.scenario.borrow import fix_sessions
    from jpvenue.scenario.junit import write_junit
    from jpvenue.scenario.runner import run
    from jpvenue.scenario.script import load_script

    if data is not None and not files:
        raise UsageError("with --data, name the files: what they do to that venue cannot be undone")
    scripts = [
        load_script(path) for given in files or [CONFIG / "scenarios"] for path in _in(given)
    ]
    borrowed = {name for each in scripts for _, step in each.steps for name in step.logons}
    if data is not None and not borrowed.isdisjoint(fix_sessions(data)):
        warn(_LOCKOUT)
    results = []
    for script in scripts:
        with one_mistake_a_line():
            results.append(result := run(script, data, warn))
        print(safe(f"{'FAIL' if result.failure else 'ok  '}  {result.name}"), flush=True)
        for line in result.failure:
            print(f"      {safe(line)}")
    failed = sum(bool(result.failure) for result in results)
    print(f"\n{len(results) - failed} passed, {failed} failed")
    if junit is not None:
        write_junit(junit, results)
    raise typer.Exit(int(failed > 0))


def _in(path: Path) -> list[Path]:
    found = sorted([*path.glob("*.yaml"), *path.glob("*.yml")]) if path.is_dir() else [path]
    if not found:
        raise UsageError(f"{path} holds no .yaml file")
    return found
