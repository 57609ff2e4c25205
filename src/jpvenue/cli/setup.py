"""`jpvenue init` and `jpvenue check`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jpvenue.cli.options import Json
from jpvenue.cli.output import show
from jpvenue.errors import UsageError
from jpvenue.protocols.fix.profiles import ODX, PROFILES
from jpvenue.resources import CONFIG, EXAMPLE_CONFIG, SPEC

if TYPE_CHECKING:
    from jpvenue.config.schema import Config


def init(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Write an example config, the FIX dictionaries and a matching QuickFIX initiator config."""
    from jpvenue.config.load import load_config

    files = {path.relative_to(CONFIG): path.read_bytes() for path in CONFIG.rglob("*.yaml")}
    files |= {Path(path.name): path.read_bytes() for path in (SPEC / "fix").glob("*.xml")}
    files[Path(EXAMPLE_CONFIG.name)] = _for_stock_engines(
        EXAMPLE_CONFIG.read_text("utf-8")
    ).encode()
    settings = _initiator_settings(load_config(EXAMPLE_CONFIG), folder.resolve())
    files[Path("initiator.cfg")] = settings.encode()
    for name in files:
        if (folder / name).exists():
            raise UsageError(f"{folder / name} exists already; give an empty or new folder")
    try:
        for name, content in sorted(files.items()):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
            print(f"Wrote {folder / name}")
    except OSError as error:
        raise UsageError(f"{folder} cannot be written: {error.strerror}") from None
    print(f"\nStart it with: jpvenue serve --config {folder / EXAMPLE_CONFIG.name}")


def check(file: Annotated[Path, typer.Argument(metavar="FILE")], as_json: Json = False) -> None:
    """Validate a config."""
    from jpvenue.config.load import load_config
    from jpvenue.server.tls import contexts

    config = load_config(file)
    contexts(config)
    counts = {
        name: len(getattr(config, name)) for name in ("participants", "sessions", "instruments")
    }
    show({"file": str(file), "valid": True, **counts}, as_json)


def _for_stock_engines(example: str) -> str:
    """An engine cannot follow the venue's clock, so it cannot know when the numbers would reset."""
    example = re.sub(r"protocol: (fix|drop_copy), ", r"\g<0>sequence_reset: never, ", example)
    advice = "# `sequence_reset: never` keeps its numbers from day to day, as initiator.cfg does."
    return example.replace("\nsessions:", f"\n{advice}\nsessions:")


def _initiator_settings(config: "Config", folder: Path) -> str:
    lines = [
        "[DEFAULT]",
        "ConnectionType=initiator",
        f"BeginString={ODX.begin_string}",
        f"TargetCompID={config.comp_id}",
        f"SocketConnectHost={config.listen.host}",
        f"SocketConnectPort={config.listen.fix}",
        "HeartBtInt=30",
        "ReconnectInterval=1",
        "# Neither side resets its numbers, so what a cut line loses is sent again.",
        "# If you delete the venue's data folder, delete FileStorePath with it.",
        "# QuickFIX before 1.16 needs StartTime and EndTime in place of this.",
        "NonStopSession=Y",
        f"FileStorePath={folder / 'store'}",
        f"FileLogPath={folder / 'log'}",
    ]
    for session in config.sessions:
        if session.speaks_fix and session.password is None:
            dictionary = folder / PROFILES[session.dialect].dictionary.name
            lines += ["", "[SESSION]", f"SenderCompID={session.id}", f"DataDictionary={dictionary}"]
    return "\n".join(lines) + "\n"
