"""Prints data for a person or a program. Users' text never acts on the terminal."""

import json
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from jpvenue.cli.columns import aligned, cell_text, label
from jpvenue.errors import UsageError
from jpvenue.inputs.mistakes import SeveralMistakes
from jpvenue.inputs.nodes import safe

_PROGRESS_DELAY_SECONDS = 0.5
_PROGRESS_LINE_SECONDS = 2.0


def show(value: Any, as_json: bool) -> None:
    if as_json:
        print(json.dumps(value, indent=2))
    elif isinstance(value, list):
        print_table(value)
    else:
        _print_mapping(value)


def tell(news: str) -> None:
    print(f"jpvenue: {safe(news)}", file=sys.stderr, flush=True)


def warn(warning: str) -> None:
    tell(f"warning: {warning}")


@contextmanager
def one_mistake_a_line() -> Iterator[None]:
    try:
        yield
    except SeveralMistakes as several:
        for message in several.messages[:-1]:
            tell(message)
        raise UsageError(several.messages[-1]) from None


def print_table(records: Sequence[Mapping[str, Any]], indent: str = "") -> None:
    rows = [tuple(map(_cell, record.values())) for record in records]
    sys.stdout.writelines(aligned(list(records[0]) if records else [], rows, indent))


@contextmanager
def progress(task: str) -> Iterator["ProgressBar"]:
    bar = ProgressBar(task)
    try:
        yield bar
    finally:
        bar.finish()


class ProgressBar:
    """On standard error, and only once the work has proved slow. A log gets plain lines."""

    def __init__(self, task: str) -> None:
        self._task = task
        self._due: float | None = None
        self._live: Any = None

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        self._due = self._due or now + _PROGRESS_DELAY_SECONDS
        if now >= self._due and sys.stderr.isatty():
            self._draw(done, total)
            self._due = now + 0.1
        elif now >= self._due:
            filled = 20 * done // total
            print(f"{self._task} [{'#' * filled:20}] {done / total:.0%}", file=sys.stderr)
            self._due = now + _PROGRESS_LINE_SECONDS
        if done == total:
            self.finish()

    def finish(self) -> None:
        if self._live is not None:
            self._live.stop()
            self._live = None

    def _draw(self, done: int, total: int) -> None:
        if self._live is None:
            from rich.console import Console
            from rich.progress import Progress

            self._live = Progress(
                console=Console(stderr=True),
                transient=True,
                auto_refresh=False,
                redirect_stdout=False,  # or it would send the command's output to the terminal
            )
            self._live.add_task(self._task)
            self._live.start()
        self._live.update(self._live.task_ids[0], completed=done, total=total, refresh=True)


def _print_mapping(value: Mapping[str, Any]) -> None:
    tables = {
        k: v for k, v in value.items() if isinstance(v, list) and v and isinstance(v[0], dict)
    }
    width = max((len(label(key)) for key in value), default=0)
    for key, item in value.items():
        if key not in tables:
            print(f"{label(key):{width}}  {_cell(item)}")
    for key, rows in tables.items():
        print(f"\n{label(key)}")
        print_table(rows, "  ")


def _cell(value: Any) -> str:
    if value == []:
        return "-"
    if isinstance(value, list):
        return ", ".join(map(_cell, value))
    if isinstance(value, dict):
        return " ".join(f"{_cell(key)}={_cell(item)}" for key, item in value.items())
    return cell_text(value)
