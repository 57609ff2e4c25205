"""`jpvenue init` and `jpvenue check`."""

import re
from pathlib import Path
from typing import Annotated

import typer
from msgspec import structs

from jpvenue.cli.options import Json
from jpvenue.cli.output import one_mistake_a_line, show, warn
from jpvenue.errors import UsageError
from jpvenue.resources import CONFIG, EXAMPLE_CONFIG, ORDER_SYSTEM, SPEC


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="An empty or new folder.")],
) -> None:
    """Write example configs, plans, an order system, and QuickFIX's configs and dictionaries."""
    from jpvenue.config.initiator import initiator_settings
    from jpvenue.config.load import load_config

    files = {path.relative_to(CONFIG): path.read_bytes() for path in CONFIG.rglob("*.yaml")}
    files |= {Path(path.name): path.read_bytes() for path in (SPEC / "fix").glob("*.xml")}
    for path in ORDER_SYSTEM.glob("*.py"):
        files[path.relative_to(ORDER_SYSTEM.parent)] = path.read_bytes()
    for path in CONFIG.glob("*.yaml"):
        files[Path(path.name)] = _for_stock_engines(path.read_text("utf-8")).encode()
    example, home = load_config(EXAMPLE_CONFIG), folder.resolve()
    settings = initiator_settings(example, example.listen.fix, home, home)
    files[Path("initiator.cfg")] = settings.encode()
    for session in (each for each in example.sessions if each.speaks_fix):
        alone = structs.replace(example, sessions=(session,))
        settings = initiator_settings(alone, example.listen.fix, home, home)
        files[Path("initiators", f"{session.id}.cfg")] = settings.encode()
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


def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The config.")], as_json: Json = False
) -> None:
    """Validate a config."""
    from jpvenue.config.load import load_config
    from jpvenue.server.tls import contexts, nats_context

    with one_mistake_a_line():
        config = load_config(file, warn)
    contexts(config)
    if config.replication is not None:
        nats_context(config.replication)
    counts = {
        name: len(getattr(config, name)) for name in ("participants", "sessions", "instruments")
    }
    show({"file": str(file), "valid": True, **counts}, as_json)


def _for_stock_engines(example: str) -> str:
    """An engine cannot follow the venue's clock, so it cannot know when the numbers would reset."""
    example = re.sub(
        r"protocol: (fix|drop_copy|market_data), ", r"\g<0>sequence_reset: never, ", example
    )
    advice = "# `sequence_reset: never` keeps its numbers from day to day, as initiator.cfg does."
    return example.replace("\nsessions:", f"\n{advice}\nsessions:")
