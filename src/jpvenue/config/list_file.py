"""The config's `instruments`, where it names a file."""

from pathlib import Path
from typing import Any

from msgspec import Struct, field

from jpvenue.core.reference import Instrument
from jpvenue.inputs.convert import convert
from jpvenue.inputs.nodes import Fields, line_of, located
from jpvenue.inputs.scalars import keyword


class ListFile(Struct, frozen=True):
    file: Path
    sheet: str | None = None
    defaults: dict[str, Any] = field(default_factory=dict)  # as text, like the cells that they fill


def list_file(node: str | dict[str, Any], config: Path) -> ListFile:
    if isinstance(node, str):
        return ListFile(config.parent / convert(node, Path, config, "instruments"))
    if "symbol" in map(keyword, node):
        raise located(
            config, line_of(node), "instruments: put `- ` before each one, to make a list"
        )
    written = convert(node, ListFile, config, "instruments")
    defaults = {keyword(key): value for key, value in written.defaults.items() if value is not None}
    if "symbol" in defaults:
        line = line_of(defaults["symbol"])
        raise located(config, line, "instruments.defaults: a symbol can have no default")
    # Tried once here, so that a mistake is named in the config and not at every row.
    sample = Fields(written.defaults | {"symbol": "X"})
    sample.line = line_of(node)
    convert(sample, Instrument, config, "instruments.defaults")
    return ListFile(config.parent / written.file, written.sheet, defaults)


def anchored(instruments: Any, folder: Path) -> Any:
    """With any file found from `folder`, so that the config can be written somewhere else."""
    if isinstance(instruments, str | Path):
        return str((folder / convert(instruments, Path, under="instruments")).resolve())
    if not isinstance(instruments, dict):
        return instruments
    return {
        key: anchored(value, folder) if keyword(key) == "file" else value
        for key, value in instruments.items()
    }
