"""`jpvenue certify`."""

import signal
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jpvenue.cli.options import DEFAULT_DATA, Data
from jpvenue.cli.output import one_mistake_a_line, warn
from jpvenue.errors import UsageError
from jpvenue.inputs.files import check_not_an_input, write_file
from jpvenue.inputs.nodes import safe

if TYPE_CHECKING:
    from jpvenue.certify.results import Certification, Outcome

_EXAMPLE_SESSION = "BROKER1"
_EXAMPLE_REPORT = Path("certification.html")
_DRIVER_SECONDS = 60


def certify(
    session: Annotated[
        str | None, typer.Argument(metavar="SESSION", help="The client's SenderCompID.")
    ] = None,
    driver: Annotated[
        str | None,
        typer.Option(
            metavar="COMMAND", help="A program that works the order system, in place of a person."
        ),
    ] = None,
    plan: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="The plan to follow. If left out, the packaged one for the session.",
        ),
    ] = None,
    symbol: Annotated[str | None, typer.Option(help="The instrument that the plan trades.")] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the report there, as HTML.")
    ] = None,
    junit: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the results there, as JUnit XML.")
    ] = None,
    config: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Start a throwaway venue on this config's own ports."),
    ] = None,
    example: Annotated[
        bool, typer.Option("--example", help="Run the example order system, on a throwaway venue.")
    ] = False,
    timeout: Annotated[
        int | None,
        typer.Option(
            min=1,
            metavar="SECONDS",
            help="How long to wait for each Logon. With a driver, 60 if left out.",
        ),
    ] = None,
    data: Data = DEFAULT_DATA,
) -> None:
    """Lead an order system through a plan, and judge it. Status 1 if a check fails.

    A packaged plan resets the venue, so every order on it is cancelled and its clock moves on.
    """
    from jpvenue.certify.driver import Driver
    from jpvenue.certify.example import driver_command
    from jpvenue.certify.guide import Guide
    from jpvenue.certify.stage import Stage
    from jpvenue.certify.terminal import Terminal
    from jpvenue.certify.users import PERSON_LOGON_SECONDS
    from jpvenue.ops import endpoints
    from jpvenue.scenario.own_config import as_it_listens
    from jpvenue.testing import Venue

    if example and (driver or config):
        raise UsageError("--example has its own driver and config; leave those out")
    if (session := session or (_EXAMPLE_SESSION if example else None)) is None:
        raise UsageError("name the session to certify, or try `jpvenue certify --example`")
    report = report or (_EXAMPLE_REPORT if example else None)
    check_not_an_input([report, junit], [plan, config])
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the driver is ended too
    with ExitStack() as opened:
        if example or config:
            with one_mistake_a_line():
                keys = as_it_listens(config, warn) if config else None
            venue = opened.enter_context(Venue(keys))
            data, driver = venue.data, driver_command(venue, session) if example else driver
        stage, where = Stage(data, session, symbol, plan), endpoints.find(data)
        for path in filter(None, (report, junit)):  # now, not after a person's hour of work
            write_file(path, b"")
        address = {"JPVENUE_HOST": where.host, "JPVENUE_FIX_PORT": str(where.port("fix"))}
        traded = " ".join(filter(None, map(stage.instrument.get, ("symbol", "name"))))
        print(safe(f"{stage.plan.name}: {session}, trading {traded}"))
        print()
        patience = timeout or (_DRIVER_SECONDS if driver else PERSON_LOGON_SECONDS)
        guide = Guide(stage, partial(_show_progress, not driver), patience)
        result = guide.run(partial(Driver, driver, address) if driver else Terminal)
    _finish(result, report, junit)


def _show_progress(is_for_a_person: bool, result: "Certification", outcome: "Outcome") -> None:
    count = f"{result.outcomes.index(outcome) + 1:2}/{len(result.outcomes)}"
    if outcome.status != "running":
        status = outcome.status.replace("_", " ").replace("failed", "FAILED")
        print(safe(f"{count}  {status:8}  {outcome.id:21} {outcome.title}"), flush=True)
        if outcome.status == "failed" or (outcome.status == "not_seen" and not result.stopped):
            for line in outcome.evidence.split("\n"):
                print(safe(f"{'':17}{line}"), flush=True)
    elif is_for_a_person:
        print("\n" + safe(f"{count}  {outcome.title}"), flush=True)


def _finish(result: "Certification", report: Path | None, junit: Path | None) -> None:
    from jpvenue.certify.html_report import as_html
    from jpvenue.scenario.junit import write_junit

    print(f"\n{result.tally}, in {result.seconds:.0f} s")
    for outcome in result.failures:
        print(safe(f"  {outcome.id}: {outcome.cure or outcome.evidence}"))
    if result.stopped:
        lines = f"The plan was not finished. {result.stopped}".split("\n")
        print("\n  ".join(map(safe, lines)))
    if report is not None:
        write_file(report, as_html(result).encode())
        print(safe(f"The report is {report}"))
    if junit is not None:
        write_junit(junit, result.cases())
    raise typer.Exit(int(result.verdict != "passed"))
