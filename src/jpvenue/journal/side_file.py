"""A small file beside the journal that is rewritten in place, too often to sync each time."""

import os
from pathlib import Path
from typing import TypeVar

import msgspec
from msgspec import Struct

from jpvenue.journal.database import sealed, unsealed

_Value = TypeVar("_Value", bound=Struct)


def read_side_file(path: Path, kind: type[_Value]) -> _Value | None:
    """None if it is missing or torn."""
    try:
        data = path.read_bytes()
        size = int.from_bytes(data[:4])
        return msgspec.msgpack.decode(unsealed(data[4 : 4 + size]), type=kind)
    except (FileNotFoundError, ValueError):
        return None


class SideFile:
    def __init__(self, path: Path) -> None:
        self._file = os.open(path, os.O_WRONLY | os.O_CREAT, 0o600)

    def write(self, value: Struct, synced: bool = False) -> None:
        data = sealed(msgspec.msgpack.encode(value))
        try:
            os.pwrite(self._file, len(data).to_bytes(4) + data, 0)
            if synced:
                os.fsync(self._file)
        except OSError:
            pass  # on a full disk, the journal's next commit stops the venue

    def close(self) -> None:
        os.close(self._file)
