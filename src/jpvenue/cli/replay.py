"""`jpvenue replay`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from jpvenue.cli.options import Json
from jpvenue.cli.output import one_mistake_a_line, progress, warn
from jpvenue.inputs.files import check_not_an_input, write_file
from jpvenue.inputs.nodes import safe

_DIFFERENCES_SHOWN = 20


def replay(
    logs: Annotated[
        list[str],
        typer.Argument(
            metavar="LOG...", help="In any form that `decode` reads; several are merged."
        ),
    ],
    to_scenario: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write it as a scenario.")
    ] = None,
    config: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Take the sessions and instruments from this config."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Send a FIX log's requests to a throwaway venue. Status 1 if its answers differ."""
    from jpvenue.replay.setting import setting_for
    from jpvenue.replay.tape import read_tape
    from jpvenue.replay.transcribe import Transcriber
    from jpvenue.scenario.own_config import on_loopback
    from jpvenue.scenario.runner import failures
    from jpvenue.scenario.script import Script, as_yaml

    check_not_an_input([to_scenario], [*map(Path, logs), config])
    tape = read_tape(logs)
    symbols = {request.get("55") for request in tape.requests}
    with one_mistake_a_line():
        setting = setting_for(tape, on_loopback(config, symbols, warn) if config else None)
    transcriber = Transcriber(tape, setting)
    script = Script(
        config or Path("the log"), "a replayed log", setting.config, transcriber.steps()
    )
    if to_scenario is not None:
        write_file(to_scenario, as_yaml(script).encode())
    unanswered = {request.place for request in tape.requests if request not in tape.answers}
    with progress("Replaying") as bar:
        differences = [
            {"place": failure.place, "lines": failure.lines}
            for failure in failures(script, None, bar)
            if failure.step.expect is not None or failure.place not in unanswered
        ]
    found = {
        "requests": sum(1 for _ in tape.requests),
        "answered": len(tape.answers),
        "inferred": setting.inferred,
        "not_reproduced": [{"what": k, "places": v} for k, v in transcriber.stand_ins.items()],
        "left_out": dict(tape.left_out),
        "differences": differences,
    }
    lines = map(safe, _in_words(found, config is None))
    print(json.dumps(found, indent=2) if as_json else "\n".join(lines))
    raise typer.Exit(int(bool(differences)))


def _in_words(found: dict[str, Any], is_inferred: bool) -> list[str]:
    from jpvenue.replay.tape import first_few

    lines = ["Inferred", *(f"  {each}" for each in found["inferred"])]
    if found["not_reproduced"] or found["left_out"]:
        lines += ["", "Not reproduced as it happened"]
    for each in found["not_reproduced"]:
        lines.append(f"  {each['what']}: {first_few(each['places'])}")
    lines += [f"  Left out: {what} ({count:,})" for what, count in found["left_out"].items()]
    differences, requests = found["differences"], f"Requests sent: {found['requests']:,}."
    if not differences and not found["answered"]:
        return [*lines, "", f"{requests} The log has no answer to any, so nothing was compared."]
    if not differences:
        return [*lines, "", f"{requests} The answers do not differ from the log's."]
    lines += ["", "Differences: the log's answer is `expected`, and this venue's is `actual`"]
    for each in differences[:_DIFFERENCES_SHOWN]:
        lines += [f"  {each['place']}:", *(f"    {line}" for line in each["lines"])]
    shown = f" The first {_DIFFERENCES_SHOWN} are shown." * (len(differences) > _DIFFERENCES_SHOWN)
    summary = f"Differences: {len(differences):,}.{shown} A later one may follow from an earlier."
    advice = "If something inferred above is wrong, give --config."
    return [*lines, "", f"{requests} {summary}", *([advice] if is_inferred else [])]
